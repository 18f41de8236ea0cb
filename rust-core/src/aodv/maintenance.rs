//! HELLOs, broken links, route errors and local repair (6.9 to 6.12).

use std::collections::BTreeSet;

use super::message::{Message, Reply, RouteError};
use super::table::State;
use super::{Aodv, Cx, Timer, broadcast};
use crate::Address;

impl Aodv {
    pub(super) fn send_hello(&mut self, cx: &mut Cx<'_>) {
        // Never late, so that the allowed number of HELLOs fits into a neighbour's wait.
        let interval = cx.config.hello_interval;
        let gap = interval - cx.jitter(interval / 10);
        cx.set_timer(gap, Timer::Hello);
        self.hear(cx, None, false);
        let is_quiet = self
            .last_broadcast
            .is_none_or(|last| cx.now - last >= interval);
        let is_wanted = cx.config.idle_hello || cx.now < self.active_until;
        if cx.config.hello && is_wanted && is_quiet {
            for address in cx.addresses().to_vec() {
                cx.broadcast(&Message::Reply(Reply {
                    wants_ack: false,
                    hops: 0,
                    destination: address,
                    sequence: self.sequence,
                    origin: address,
                    lifetime: cx.config.hello_lifetime(),
                }));
            }
        }
    }

    /// Starts to listen for a next hop, if nothing else would show its loss (6.10). It may never
    /// have sent a HELLO, since any other broadcast stands in for one.
    pub(super) fn watch(&mut self, cx: &Cx<'_>, next_hop: Address) {
        if cx.config.hello && !cx.config.link_feedback && !self.neighbours.contains(next_hop) {
            self.neighbours
                .hear(cx.now, next_hop, cx.config.hello_lifetime());
        }
    }

    /// Breaks the links to neighbours whose HELLOs have stopped, and takes note of one just heard.
    pub(super) fn hear(&mut self, cx: &mut Cx<'_>, from: Option<Address>, is_hello: bool) {
        if let Some(from) = from.filter(|&from| is_hello || self.neighbours.contains(from)) {
            self.neighbours
                .hear(cx.now, from, cx.config.hello_lifetime());
        }
        for neighbour in self.neighbours.expire(cx.now) {
            self.break_link(cx, neighbour);
        }
    }

    /// Case (i) of 6.11. A route that others use and that can be repaired is not reported yet.
    pub(super) fn break_link(&mut self, cx: &mut Cx<'_>, neighbour: Address) {
        let mut lost = self.table.through(cx.now, neighbour);
        lost.retain(|&destination| {
            self.table.get(cx.now, destination).is_some_and(|entry| {
                entry.invalidate();
                if cx.config.can_repair(entry.hops) && !entry.precursors.is_empty() {
                    entry.state = State::Repairable;
                }
                entry.state == State::Invalid
            })
        });
        self.report(cx, &lost, false);
    }

    /// Case (ii) of 6.11: a packet has come for which there is no route.
    pub(super) fn refuse(
        &mut self,
        cx: &mut Cx<'_>,
        destination: Address,
        sender: Option<Address>,
    ) {
        let sequence = self
            .table
            .get(cx.now, destination)
            .and_then(|entry| entry.sequence);
        let error = RouteError {
            no_delete: false,
            unreachable: vec![(destination, sequence.unwrap_or_default())],
        };
        self.send_error(cx, sender, error);
    }

    /// Case (iii) of 6.11.
    pub(super) fn handle_error(&mut self, cx: &mut Cx<'_>, from: Address, error: &RouteError) {
        let mut affected = Vec::new();
        for &(destination, sequence) in &error.unreachable {
            let entry = self.table.valid(cx.now, destination);
            let Some(entry) = entry.filter(|entry| entry.next_hop == from) else {
                continue;
            };
            if !error.no_delete {
                entry.invalidate();
                entry.sequence = Some(entry.sequence.map_or(sequence, |own| own.newest(sequence)));
            }
            affected.push(destination);
        }
        self.report(cx, &affected, error.no_delete);
    }

    /// A search has failed. If it was for a route that could be repaired, the break is reported now.
    pub(super) fn abandon_repair(&mut self, cx: &mut Cx<'_>, destination: Address) {
        let entry = self.table.get(cx.now, destination);
        if let Some(entry) = entry.filter(|entry| entry.state == State::Repairable) {
            entry.state = State::Invalid;
            self.report(cx, &[destination], false);
        }
    }

    /// Tells the precursors if a route that was `repaired` from this many hops is now longer.
    pub(super) fn report_if_longer(
        &mut self,
        cx: &mut Cx<'_>,
        destination: Address,
        repaired: Option<u8>,
    ) {
        let hops = self
            .table
            .valid(cx.now, destination)
            .map(|entry| entry.hops);
        if hops.zip(repaired).is_some_and(|(new, old)| new > old) {
            self.report(cx, &[destination], true);
        }
    }

    /// Sends route errors for those of `destinations` that have precursors.
    fn report(&mut self, cx: &mut Cx<'_>, destinations: &[Address], no_delete: bool) {
        let (mut unreachable, mut precursors) = (Vec::new(), BTreeSet::new());
        for &destination in destinations {
            let entry = self.table.get(cx.now, destination);
            if let Some(entry) = entry.filter(|entry| !entry.precursors.is_empty()) {
                unreachable.push((destination, entry.sequence.unwrap_or_default()));
                precursors.extend(&entry.precursors);
                entry.precursors.retain(|_| no_delete);
            }
        }
        let only = precursors
            .first()
            .copied()
            .filter(|_| precursors.len() == 1);
        for part in unreachable.chunks(u8::MAX.into()) {
            let unreachable = part.to_vec();
            self.send_error(
                cx,
                only,
                RouteError {
                    no_delete,
                    unreachable,
                },
            );
        }
    }

    fn send_error(&mut self, cx: &mut Cx<'_>, to: Option<Address>, error: RouteError) {
        if self.error_limit.admit(cx.now, cx.config.error_rate_limit) {
            match to {
                Some(neighbour) => cx.send(neighbour, &Message::Error(error)),
                None => broadcast(cx, 1, Message::Error(error)),
            }
        }
    }
}
