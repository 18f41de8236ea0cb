use std::collections::VecDeque;
use std::time::Duration;

use crate::Time;

/// Lets at most so many events pass in any second.
#[derive(Default)]
pub(crate) struct RateLimit {
    recent: VecDeque<Time>,
}

impl RateLimit {
    /// Counts an event, if fewer than `limit` have passed in the last second.
    pub(crate) fn admit(&mut self, now: Time, limit: usize) -> bool {
        let old = self
            .recent
            .partition_point(|&time| now - time >= Duration::from_secs(1));
        self.recent.drain(..old);
        let has_room = self.recent.len() < limit;
        self.recent.extend(has_room.then_some(now));
        has_room
    }
}
