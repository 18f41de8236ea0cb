use std::time::Duration;

use crate::attractor::Attractor;
use crate::common::{Schedule, backoff, request_memory};

crate::parameters! {
    /// The paper gives β and γ, and leaves the rest open.
    pub(crate) struct Config {
        /// The candidates: 0 the neighbours nearer the destination, 1 those farther from the source.
        candidate_set: u8 = 0, 0..=1;
        /// β of Eq. 2: how far the selected value rises above the rest.
        beta: f64 = 50, 0..=1000;
        /// γ of Eq. 2: the exponent of the activity.
        gamma: f64 = 3, 0..=20;
        /// σ: the standard deviation of the noise η of Eq. 1.
        noise: f64 = 0.1, 0..=100;
        /// The step by which Eq. 1 advances for each packet.
        step: f64 = 1, 0.001..=1;
        /// How many of a flow's latest packets the delivery ratio covers.
        window: u8 = 20, 1..=128;
        /// How long a node goes without an acknowledgement before each packet lowers its activity.
        ack_timeout: Duration = 0.5, 0..=3600;
        /// δ of Eq. 7: the rate at which state values decay, per second.
        decay: f64 = 0.1, 0.001..=100;
        /// The value below which a whole vector must stay to be removed.
        removal_threshold: f64 = 0.1, 0.001..=100;
        /// How long it must stay there.
        removal_delay: Duration = 5, 0.1..=3600;
        /// How long the replies to a probe serve before a packet causes another.
        probe_interval: Duration = 1, 0.01..=3600;
        /// How long packets wait for the replies to a probe.
        probe_wait: Duration = 0.05, 0.005..=10;
        /// The share of that wait within which a neighbour replies, at a random time.
        reply_spread: f64 = 0.5, 0..=1;
        /// How long a node keeps its hop level for a flow that does not probe it.
        level_timeout: Duration = 10_000, 1..=1e6;
        /// The longest random delay before a node passes a flood on.
        request_jitter: Duration = 0.01, 0..=1;
        /// How long a source waits for the first route reply. Each retry waits twice as long.
        request_timeout: Duration = 2.8, 0.01..=60;
        /// How often a source repeats an unanswered route request.
        request_retries: u8 = 2, 0..=10;
        /// How many hops a flood may travel.
        hop_limit: u8 = 64, 1..=254;
        /// How many packets a node holds for routes, and how many for each flow's probe.
        buffer_size: usize = 64, 1..=100_000;
    }
}

/// The end of a flow from which hop levels are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Destination,
    Source,
}

impl Config {
    pub(super) fn anchor(&self) -> Anchor {
        match self.candidate_set {
            0 => Anchor::Destination,
            _ => Anchor::Source,
        }
    }

    /// Eqs. 1 to 3.
    pub(super) fn attractor(&self) -> Attractor {
        Attractor {
            beta: self.beta,
            gamma: self.gamma,
            noise: self.noise,
            is_noise_damped: false,
            step: self.step,
        }
    }

    pub(super) fn backoff(&self) -> impl Schedule {
        backoff(self.request_timeout, self.request_retries)
    }

    pub(super) fn request_memory(&self) -> Duration {
        request_memory(self.request_timeout, self.request_jitter)
    }
}
