//! The way of a data packet through a node.

use std::time::Duration;

use super::backlog::Waiting;
use super::distance::HOP;
use super::entry::{Sent, Way};
use super::{Cx, MarasPlus, Timer};
use crate::{Address, DataPacket, DropReason, Time};

/// Stale packets leave this many service times apart, so that each is out of earshot of the next.
const PACE: u32 = 4;
const LEAST_PAUSE: Duration = Duration::from_millis(2);
/// In a crowd, a packet with one hop to go joins no queue that has a longer delay than this. With
/// n hops to go, the limit is an n-th.
const OWN_QUEUE_DELAY: Duration = Duration::from_millis(80);
const RELAYED_QUEUE_DELAY: Duration = Duration::from_millis(200);

/// A packet that this node has sent.
pub(super) struct Passage {
    /// When it came to this node.
    since: Time,
    destination: Address,
    next_hop: Address,
    is_passed_on: bool,
}

impl MarasPlus {
    /// Takes a packet from an application, from a neighbour, or back from the MAC.
    pub(super) fn admit(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        let passage = self.passages.get_mut(cx.now, packet.fingerprint);
        let since = match passage.filter(|_| packet.salvages > 0) {
            // Only its acknowledgements were lost.
            Some(passage) if passage.is_passed_on => {
                return cx.discard(packet, DropReason::Duplicate);
            }
            Some(passage) => passage.since,
            None => cx.now,
        };
        match cx.config.shedding && self.is_one_too_many(cx, &packet) {
            true => cx.discard(packet, DropReason::TooLate),
            false => self.route(cx, Waiting { since, packet }),
        }
    }

    /// Whether a packet is to be dropped for the sake of others. The first to go are those that
    /// have cost the least airtime so far, and would cost the most.
    fn is_one_too_many(&self, cx: &Cx<'_>, packet: &DataPacket) -> bool {
        let overload = || {
            let entry = self.table.get(cx.now, &packet.destination);
            let way = entry.and_then(|entry| entry.best(cx, &self.links, |_| true));
            let limit = match packet.previous_hop {
                None => OWN_QUEUE_DELAY,
                Some(_) => RELAYED_QUEUE_DELAY,
            };
            way.is_some_and(|way| {
                self.load.queue_delay(cx.now) > limit * HOP.into() / way.distance.cost.into()
            })
        };
        match self.load.is_crowded(cx.now) {
            true => packet.salvages > 0 || overload(),
            // Behind a full queue, the messages of a search would expire.
            false => self.searches.iter(cx.now).next().is_some() && overload(),
        }
    }

    /// Whether a packet is the first of its kind here. The IP identification of a fast flow comes
    /// round again, but only a salvaged copy differs in its TTL or its last hop.
    pub(super) fn is_first_copy(&mut self, now: Time, packet: &DataPacket) -> bool {
        let arrival = (packet.ttl, packet.previous_hop);
        let earlier = self.arrivals.get_mut(now, packet.fingerprint);
        let is_first = earlier.is_none_or(|earlier| *earlier == arrival);
        if is_first {
            self.arrivals.insert(now, packet.fingerprint, arrival);
        }
        is_first
    }

    pub(super) fn overhear(&mut self, cx: &mut Cx<'_>, neighbour: Address, fingerprint: u64) {
        if let Some(passage) = self.passages.get_mut(cx.now, fingerprint)
            && passage.next_hop == neighbour
            && !std::mem::replace(&mut passage.is_passed_on, true)
        {
            let destination = passage.destination;
            self.links.acquit(cx.now, neighbour, true);
            if let Some(entry) = self.table.get_mut(cx.now, &destination) {
                entry.renew(cx, neighbour);
            }
            self.release(cx, destination);
        }
    }

    /// Ends the search for `target` and sends its packets, if there is now a way.
    pub(super) fn release(&mut self, cx: &mut Cx<'_>, target: Address) {
        let has_way = || {
            let entry = self.table.get(cx.now, &target);
            entry.is_some_and(|entry| entry.best(cx, &self.links, |_| true).is_some())
        };
        if self.is_searching(cx.now, target) && has_way() {
            self.searches.remove(cx.now, &target);
            for waiting in self.backlog.take_urgent(cx.now, target) {
                self.route(cx, waiting);
            }
            if self.backlog.has(target) && !self.is_pacing {
                self.pause(cx);
            }
        }
    }

    /// Sends one of the stale packets that have a way, and waits before the next.
    pub(super) fn pace(&mut self, cx: &mut Cx<'_>) {
        self.is_pacing = false;
        self.backlog.expire(cx);
        let (now, searches) = (cx.now, &self.searches);
        let has_way = |w: &Waiting| searches.get(now, &w.packet.destination).is_none();
        if let Some(waiting) = self.backlog.take_first(has_way) {
            self.route(cx, waiting);
            self.pause(cx);
        }
    }

    /// Starts to listen whether a neighbour passes the next packet on.
    pub(super) fn entrust(&mut self, cx: &Cx<'_>, neighbour: Address) {
        if cx.config.overhearing {
            self.links.entrust(cx.now, neighbour);
        }
    }

    pub(super) fn send(&mut self, cx: &mut Cx<'_>, waiting: Waiting, next_hop: Address) {
        let (now, Waiting { since, packet }) = (cx.now, waiting);
        if let Some(entry) = self.table.get_mut(now, &packet.destination) {
            let last = match cx.is_local(packet.source) {
                true => &mut entry.last_own,
                false => &mut entry.last_relayed,
            };
            *last = Some(Sent {
                time: now,
                next_hop,
            });
        }
        let passage = Passage {
            since,
            destination: packet.destination,
            next_hop,
            is_passed_on: false,
        };
        self.passages.insert(now, packet.fingerprint, passage);
        cx.forward(packet, next_hop);
    }

    fn route(&mut self, cx: &mut Cx<'_>, waiting: Waiting) {
        let destination = waiting.packet.destination;
        if waiting.is_useless(cx.now, cx.config) {
            cx.discard(waiting.packet, DropReason::TooLate);
        } else if let Some(way) = self.choose(cx, destination) {
            self.release(cx, destination);
            if !way.is_direct && !way.is_searching {
                self.entrust(cx, way.neighbour);
            }
            self.send(cx, waiting, way.neighbour);
        } else {
            self.backlog.hold(cx, waiting);
            self.search(cx, destination);
        }
    }

    fn choose(&mut self, cx: &mut Cx<'_>, destination: Address) -> Option<Way> {
        let entry = (self.table).renew(cx.now, &destination, cx.config.entry_lifetime())?;
        loop {
            let way = entry.choose(cx, &self.links)?;
            // A destination shows by its feedback that it takes what its MAC acknowledges.
            if way.is_direct && cx.config.feedback {
                let span = cx.config.feedback_interval.mul_f64(2.5);
                entry.expect_word(cx.now, way.neighbour, span);
            }
            if way.is_direct || !self.links.convict(cx.now, way.neighbour) {
                return Some(way);
            }
        }
    }

    fn pause(&mut self, cx: &mut Cx<'_>) {
        self.is_pacing = true;
        let pause = (self.load.service_time() * PACE).max(LEAST_PAUSE);
        cx.set_timer(pause, Timer::Pace);
    }
}
