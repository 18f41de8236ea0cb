//! Route maintenance (IV-C and Fig. 5).

use std::time::Duration;

use super::config::Anchor;
use super::message::{Flow, Label, Message, Standing};
use super::vector::Vector;
use super::{Connection, Cx, Maras2007, SEQUENCE_LIFETIME, Timer};
use crate::{Address, DataPacket, DropReason};

/// Longer than a packet and its acknowledgement take, unless a search takes longer too.
const TRAIL_LIFETIME: Duration = Duration::from_secs(10);
const MAX_PROBES: usize = 1024;

impl Maras2007 {
    pub(super) fn originate(&mut self, cx: &mut Cx<'_>, flow: Flow, mut packet: DataPacket) {
        let Some(next) = self
            .sequences
            .renew_or_insert(cx.now, flow, SEQUENCE_LIFETIME, || 0)
        else {
            return cx.discard(packet, DropReason::BufferFull);
        };
        let sequence = std::mem::replace(next, next.wrapping_add(1));
        packet.header = Label { flow, sequence }.to_bytes();
        self.relay(cx, packet);
    }

    /// Forwards a packet, after a probe if the neighbour set is out of date.
    pub(super) fn relay(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        let Some(label) = Label::of(&packet) else {
            return cx.discard(packet, DropReason::NoRoute);
        };
        let (now, config, flow) = (cx.now, cx.config, label.flow);
        // Only the first visit counts, so an acknowledgement skips any loop of its packet.
        let round_trip = TRAIL_LIFETIME.max(config.request_memory());
        self.trails
            .renew_or_insert(now, label, round_trip, || packet.previous_hop);
        if let Some(waiting) = self.probing.get_mut(&flow) {
            return match waiting.len() < config.buffer_size {
                true => waiting.push(packet),
                false => cx.discard(packet, DropReason::BufferFull),
            };
        }

        let level = self.levels.renew(cx, flow);
        let blank = || Connection {
            vector: Vector::blank(cx, level),
            fresh_until: now,
        };
        let lifetime = config.probe_wait + config.removal_delay;
        match self.connections.renew_or_insert(now, flow, lifetime, blank) {
            Some(connection) if now < connection.fresh_until => self.forward(cx, flow, packet),
            Some(connection) if self.probing.len() < MAX_PROBES => {
                connection.fresh_until = now + config.probe_interval;
                connection.vector.begin_probe();
                self.probing.insert(flow, vec![packet]);
                cx.broadcast(&match config.anchor() {
                    Anchor::Destination => Message::LevelProbe(flow, level),
                    Anchor::Source => Message::Probe(flow),
                });
                cx.set_timer(config.probe_wait, Timer::ProbeEnd(flow));
            }
            _ => cx.discard(packet, DropReason::BufferFull),
        }
    }

    /// Answers at a random time, so that the neighbours do not all send at once.
    pub(super) fn answer_probe(&mut self, cx: &mut Cx<'_>, from: Address, flow: Flow) {
        let standing = Standing {
            level: self.levels.renew(cx, flow),
            is_destination: cx.is_local(flow.destination),
        };
        let delay = cx.jitter(cx.config.probe_wait.mul_f64(cx.config.reply_spread));
        if self.replies.admit(cx.now, MAX_PROBES) {
            cx.set_timer(
                delay,
                Timer::Send(from, Message::ProbeReply(flow, standing)),
            );
        }
    }

    pub(super) fn end_probe(&mut self, cx: &mut Cx<'_>, flow: Flow) {
        if let Some(connection) = self.connections.get_mut(cx.now, &flow) {
            connection.vector.end_probe(self.levels.get(cx, flow));
        }
        for packet in self.probing.remove(&flow).unwrap_or_default() {
            self.forward(cx, flow, packet);
        }
    }

    pub(super) fn handle_ack(&mut self, cx: &mut Cx<'_>, label: Label, activity: f64) {
        let flow = label.flow;
        let Some(previous_hop) = self.trails.remove(cx.now, &label) else {
            return;
        };
        if let Some(connection) = self.connections.get_mut(cx.now, &flow) {
            connection.vector.acknowledge(activity);
            cx.trace_activity(flow.destination, activity);
        }
        if let Some(previous_hop) = previous_hop {
            cx.send(previous_hop, &Message::Ack(label, activity));
        }
    }

    fn forward(&mut self, cx: &mut Cx<'_>, flow: Flow, packet: DataPacket) {
        let Some(Connection { vector, .. }) = self.connections.get_mut(cx.now, &flow) else {
            return cx.discard(packet, DropReason::NoRoute);
        };
        let before = vector.activity;
        let next_hop = vector.select(cx);
        if vector.activity != before {
            cx.trace_activity(flow.destination, vector.activity);
        }
        let lifetime = vector.lifetime(cx.config);
        self.connections.renew(cx.now, &flow, lifetime);
        match next_hop {
            Some(next_hop) => cx.forward(packet, next_hop),
            None => cx.discard(packet, DropReason::NoRoute),
        }
    }
}
