use std::time::Duration;

use crate::attractor::Attractor;
use crate::common::{Schedule, backoff, hello, request_memory};

crate::parameters! {
    /// Table 3 of the thesis, then the values that it leaves open.
    pub(crate) struct Config {
        /// β of Eq. 4: how far the selected value rises above the rest.
        beta: f64 = 10, 0..=1000;
        /// γ of Eq. 4: the exponent of the activity.
        gamma: f64 = 3, 0..=20;
        /// T of Eq. 5: how long the hop count of a feedback packet is remembered.
        window: Duration = 1, 0.001..=3600;
        /// δ of Eq. 6: what the activity loses at each decay.
        decay: f64 = 0.1, 0..=1;
        /// τ of Eq. 6: the time between two decays.
        decay_interval: Duration = 1, 0.001..=3600;
        /// λ: the value at which every neighbour starts in a random vector.
        initial_value: f64 = 0.5, 0..=1000;
        /// θ: the activity below which a route is in the random-walk state.
        walk_threshold: f64 = 0.6, 0..=1;
        /// ρ: the TTL to which a route in the random-walk state cuts a packet.
        walk_range: u8 = 10, 1..=255;
        /// σ: the standard deviation of the noise η of Eq. 4.
        noise: f64 = 2, 0..=100;
        /// The time step by which each update advances Eq. 4.
        step: f64 = 1, 0.001..=1;
        /// Send straight to a destination that is a neighbour, by taking its HELLO as a reply.
        direct_delivery: bool = 1, 0..=1;
        /// Drop a neighbour as soon as the MAC gives up a frame to it.
        link_feedback: bool = 1, 0..=1;
        /// In the random-walk state, also advance Eq. 4 for each data packet.
        step_per_packet: bool = 1, 0..=1;
        /// How long a route lives without data or feedback.
        route_timeout: Duration = 10, 0.01..=3600;
        /// The mean time between two HELLOs.
        hello_interval: Duration = 1, 0.01..=3600;
        /// How many HELLOs in a row must be missed for a neighbour to be lost.
        allowed_hello_loss: u32 = 2, 1..=100;
        /// The longest random delay before a node broadcasts a route request.
        request_jitter: Duration = 0.01, 0..=1;
        /// How long a source waits for the first route reply. Each retry waits twice as long.
        request_timeout: Duration = 2.8, 0.01..=60;
        /// How often a source repeats an unanswered route request.
        request_retries: u8 = 2, 0..=10;
        /// How many hops a route request or a feedback packet may travel.
        hop_limit: u8 = 64, 1..=255;
        /// How many packets a source holds while it waits for routes.
        buffer_size: usize = 64, 1..=100_000;
    }
}

impl Config {
    /// Eq. 4, whose noise fades as the activity rises.
    pub(super) fn attractor(&self) -> Attractor {
        Attractor {
            beta: self.beta,
            gamma: self.gamma,
            noise: self.noise,
            is_noise_damped: true,
            step: self.step,
        }
    }

    pub(super) fn backoff(&self) -> impl Schedule {
        backoff(self.request_timeout, self.request_retries)
    }

    pub(super) fn neighbour_lifetime(&self) -> Duration {
        hello::silence(self.hello_interval, self.allowed_hello_loss)
    }

    pub(super) fn request_memory(&self) -> Duration {
        request_memory(self.request_timeout, self.request_jitter)
    }
}
