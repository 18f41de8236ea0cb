//! The packets that wait at a node.

use std::collections::VecDeque;
use std::time::Duration;

use super::Cx;
use super::config::Config;
use crate::{Address, DataPacket, DropReason, Time};

/// A packet that has waited this long is late in any case, and need not hold up newer ones.
const STALE: Duration = Duration::from_millis(250);
/// So few stale packets hold nothing up, and keep their order.
const SMALL_BURST: usize = 4;

pub(super) struct Waiting {
    /// When it came to this node.
    pub(super) since: Time,
    pub(super) packet: DataPacket,
}

impl Waiting {
    pub(super) fn is_useless(&self, time: Time, config: &Config) -> bool {
        time - self.since > config.max_wait_of(&self.packet)
    }
}

/// The oldest first.
#[derive(Default)]
pub(super) struct Backlog(VecDeque<Waiting>);

impl Backlog {
    /// Keeps a packet, and drops the oldest if there are too many.
    pub(super) fn hold(&mut self, cx: &mut Cx<'_>, waiting: Waiting) {
        let place = self.0.partition_point(|other| other.since <= waiting.since);
        self.0.insert(place, waiting);
        let excess = self.0.len().saturating_sub(cx.config.buffer_size);
        for oldest in self.0.drain(..excess) {
            cx.discard(oldest.packet, DropReason::BufferFull);
        }
    }

    pub(super) fn has(&self, destination: Address) -> bool {
        self.0.iter().any(|w| w.packet.destination == destination)
    }

    /// Drops the packets that have waited too long to be of use.
    pub(super) fn expire(&mut self, cx: &mut Cx<'_>) {
        for waiting in self.take(|waiting| waiting.is_useless(cx.now, cx.config)) {
            cx.discard(waiting.packet, DropReason::TooLate);
        }
    }

    pub(super) fn give_up(&mut self, cx: &mut Cx<'_>, destination: Address, reason: DropReason) {
        for waiting in self.take(|waiting| waiting.packet.destination == destination) {
            cx.discard(waiting.packet, reason);
        }
    }

    /// The packets for a destination that are to go at once, now that there is a way.
    pub(super) fn take_urgent(&mut self, now: Time, destination: Address) -> VecDeque<Waiting> {
        let is_for = |waiting: &Waiting| waiting.packet.destination == destination;
        let is_stale = |waiting: &Waiting| now - waiting.since > STALE;
        let stale = self.0.iter().filter(|w| is_for(w) && is_stale(w)).count();
        self.take(|waiting| is_for(waiting) && (stale <= SMALL_BURST || !is_stale(waiting)))
    }

    /// The oldest packet that is `wanted`.
    pub(super) fn take_first(&mut self, wanted: impl Fn(&Waiting) -> bool) -> Option<Waiting> {
        let index = self.0.iter().position(wanted)?;
        self.0.remove(index)
    }

    fn take(&mut self, wanted: impl Fn(&Waiting) -> bool) -> VecDeque<Waiting> {
        let taken;
        (taken, self.0) = std::mem::take(&mut self.0).into_iter().partition(wanted);
        taken
    }
}
