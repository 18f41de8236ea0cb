//! What a node knows of its own MAC.

use std::time::Duration;

use super::Cx;
use super::equations::{average_mac_delay, hop_delay};
use crate::common::ExpiringMap;
use crate::{Address, Time};

const MAX_BACKLOGS: usize = 4096;
/// Far longer than a MAC keeps a frame.
const BACKLOG_LIFETIME: Duration = Duration::from_secs(10);

/// What waits for one neighbour.
#[derive(Default)]
struct Backlog {
    bytes: u32,
    frames: u32,
}

pub(super) struct Mac {
    /// T̂_mac, once a frame has been acknowledged.
    delay: Option<Duration>,
    backlogs: ExpiringMap<Address, Backlog>,
}

impl Mac {
    pub(super) fn new() -> Self {
        Self {
            delay: None,
            backlogs: ExpiringMap::new(MAX_BACKLOGS),
        }
    }

    pub(super) fn record_delay(&mut self, cx: &Cx<'_>, sample: Duration) {
        let alpha = cx.config.mac_memory;
        self.delay = Some(average_mac_delay(self.delay(cx), sample, alpha));
    }

    /// E2 needs frames and a report gives bytes, but each report is of one frame that came or went.
    pub(super) fn record_queue(&mut self, now: Time, neighbour: Address, bytes: u32) {
        let old = self.backlogs.remove(now, &neighbour).unwrap_or_default();
        if bytes > 0 {
            let change = bytes.cmp(&old.bytes) as i32;
            let frames = old.frames.saturating_add_signed(change).max(1);
            let backlog = Backlog { bytes, frames };
            self.backlogs
                .insert(now, neighbour, backlog, BACKLOG_LIFETIME);
        }
    }

    /// The time that a packet sent now would need to reach a neighbour.
    pub(super) fn hop_delay(&self, cx: &Cx<'_>) -> Duration {
        let frames = self.backlogs.iter(cx.now).map(|(_, b)| b.frames).sum();
        hop_delay(frames, self.delay(cx))
    }

    fn delay(&self, cx: &Cx<'_>) -> Duration {
        self.delay.unwrap_or(cx.config.hop_time)
    }
}
