use std::time::Duration;

use crate::attractor::Attractor;
use crate::common::{Schedule, backoff, request_memory};

crate::parameters! {
    /// The paper gives the speed, and leaves the rest open.
    pub(crate) struct Config {
        /// The choice of path: 0 by attractor selection, 1 at random, 2 the lowest Doppler value.
        selection: u8 = 0, 0..=2;
        /// The highest speed of any node in m/s, from which Eq. 6 gives DVmax.
        max_speed: f64 = 14, 0.001..=10_000;
        /// c of Eq. 2: how far the selected value rises above the rest.
        gain: f64 = 50, 0..=1000;
        /// k of Eq. 2: the exponent of the activity.
        exponent: f64 = 3, 0..=20;
        /// ρ of Eq. 7: the rate at which the activity adapts.
        adaptation_rate: f64 = 0.5, 0.001..=1;
        /// σ: the standard deviation of the noise η of Eq. 2.
        noise: f64 = 6, 0..=100;
        /// For how many steps one path must keep the highest value to be selected.
        settle_steps: u32 = 100, 1..=10_000;
        /// After how many steps the path that is then highest is selected in any case.
        max_steps: u32 = 2000, 1..=100_000;
        /// How long a requester collects paths after the first reply.
        collect_time: Duration = 0.25, 0..=60;
        /// How long a route lives without data.
        route_timeout: Duration = 10, 0.01..=3600;
        /// The longest random delay before a node broadcasts a route request.
        request_jitter: Duration = 0.01, 0..=1;
        /// How long a requester waits for the first route reply. Each retry waits twice as long.
        request_timeout: Duration = 2.8, 0.01..=60;
        /// How often a requester repeats an unanswered route request.
        request_retries: u8 = 2, 0..=10;
        /// How many hops a path may have.
        hop_limit: u8 = 9, 1..=64;
        /// How many packets a requester holds while it waits for routes.
        buffer_size: usize = 64, 1..=100_000;
    }
}

impl Config {
    /// Eq. 2, in steps of one unit of time.
    pub(super) fn attractor(&self) -> Attractor {
        Attractor {
            beta: self.gain,
            gamma: self.exponent,
            noise: self.noise,
            is_noise_damped: false,
            step: 1.0,
        }
    }

    pub(super) fn backoff(&self) -> impl Schedule {
        backoff(self.request_timeout, self.request_retries)
    }

    pub(super) fn request_memory(&self) -> Duration {
        request_memory(self.request_timeout, self.request_jitter)
    }
}
