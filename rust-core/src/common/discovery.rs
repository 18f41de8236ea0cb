use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use crate::{Address, Context, DataPacket, DropReason, Protocol, Time};

const MAX_SEARCHES: usize = 1024;

/// How often a route request is repeated. Each wait is twice the last (RFC 3561, 6.3).
#[derive(Clone, Copy)]
pub(crate) struct Backoff {
    pub(crate) first_wait: Duration,
    pub(crate) retries: u8,
}

/// The protocol is to flood a request now, and to call [`Discovery::time_out`] after `wait`.
#[must_use]
pub(crate) struct Retry {
    pub(crate) wait: Duration,
}

struct Search {
    retries: u8,
    deadline: Time,
}

/// The route discoveries under way at a source, and the packets that wait for them.
#[derive(Default)]
pub(crate) struct Discovery {
    searches: BTreeMap<Address, Search>,
    waiting: VecDeque<DataPacket>,
}

impl Discovery {
    /// Keeps `packet`, dropping the oldest beyond `capacity`, and starts a search if none runs.
    pub(crate) fn hold<P: Protocol>(
        &mut self,
        cx: &mut Context<'_, P>,
        packet: DataPacket,
        capacity: usize,
        backoff: Backoff,
    ) -> Option<Retry> {
        let destination = packet.destination;
        let is_searching = self.searches.contains_key(&destination);
        if !is_searching && self.searches.len() >= MAX_SEARCHES {
            cx.discard(packet, DropReason::BufferFull);
            return None;
        }
        self.waiting.push_back(packet);
        let excess = self.waiting.len().saturating_sub(capacity);
        for oldest in self.waiting.drain(..excess) {
            cx.discard(oldest, DropReason::BufferFull);
        }
        (!is_searching).then(|| self.attempt(cx.now, destination, 0, backoff))
    }

    /// Repeats a search whose wait is over, or gives it and its packets up.
    pub(crate) fn time_out<P: Protocol>(
        &mut self,
        cx: &mut Context<'_, P>,
        destination: Address,
        backoff: Backoff,
    ) -> Option<Retry> {
        let search = self.searches.get(&destination)?;
        if cx.now < search.deadline {
            return None;
        }
        if search.retries < backoff.retries {
            return Some(self.attempt(cx.now, destination, search.retries + 1, backoff));
        }
        for packet in self.finish(destination) {
            cx.discard(packet, DropReason::DiscoveryFailed);
        }
        None
    }

    /// Ends the search for `destination`, if any, and returns its packets, the oldest first.
    pub(crate) fn finish(&mut self, destination: Address) -> VecDeque<DataPacket> {
        if self.searches.remove(&destination).is_none() {
            return VecDeque::new();
        }
        let packets = std::mem::take(&mut self.waiting).into_iter();
        let (released, waiting) = packets.partition(|packet| packet.destination == destination);
        self.waiting = waiting;
        released
    }

    fn attempt(&mut self, now: Time, destination: Address, retries: u8, backoff: Backoff) -> Retry {
        let factor = 2_u32.saturating_pow(retries.into());
        let wait = backoff.first_wait.saturating_mul(factor);
        let deadline = now + wait;
        self.searches
            .insert(destination, Search { retries, deadline });
        Retry { wait }
    }
}
