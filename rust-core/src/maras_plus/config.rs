use std::time::Duration;

use crate::attractor::Attractor;
use crate::common::{Schedule, backoff};

crate::parameters! {
    /// The switches of the mechanisms, then the values.
    pub(crate) struct Config {
        /// Choose by attractor selection. If false, take the candidate with the fewest hops.
        attractor: bool = 1, 0..=1;
        /// Drop a neighbour as soon as the MAC fails to reach it.
        link_feedback: bool = 1, 0..=1;
        /// Route a packet again that the MAC gave up. This needs link feedback.
        salvage: bool = 1, 0..=1;
        /// Ask the neighbours for a route before flooding.
        local_query: bool = 1, 0..=1;
        /// Offer a shorter way to a neighbour whose feedback shows a longer one.
        shortcuts: bool = 1, 0..=1;
        /// Pass a request on only if few neighbours have done so.
        thinning: bool = 1, 0..=1;
        /// Have a destination send feedback while data arrives.
        feedback: bool = 1, 0..=1;
        /// The least time between two rounds of feedback.
        feedback_interval: Duration = 1, 0.1..=3600;
        /// β of the thesis's Eq. 4: how far the selected value rises above the rest.
        beta: f64 = 10, 0..=1000;
        /// γ of that equation: the exponent of the activity.
        gamma: f64 = 3, 0..=20;
        /// σ: the standard deviation of its noise.
        noise: f64 = 2, 0..=100;
        /// How long a candidate lives that is neither heard from nor sent data.
        route_timeout: Duration = 5, 0.5..=20;
        /// The longest random delay before a broadcast, in which it can still be called off.
        broadcast_jitter: Duration = 0.02, 0..=0.1;
        /// How many copies of a first flood silence a node. Each retry takes one more.
        flood_copies: u8 = 3, 2..=100;
        /// How long a node waits for the reply to its first flood. This doubles three times.
        request_timeout: Duration = 0.5, 0.01..=10;
        /// How often a node repeats an unanswered flood.
        request_retries: u8 = 7, 0..=20;
        /// How many hops a request may travel.
        hop_limit: u8 = 64, 1..=254;
        /// How many packets a node holds while it waits for routes.
        buffer_size: usize = 64, 1..=100_000;
    }
}

impl Config {
    /// The thesis's Eq. 4.
    pub(super) fn dynamics(&self) -> Attractor {
        Attractor {
            beta: self.beta,
            gamma: self.gamma,
            noise: self.noise,
            is_noise_damped: true,
            step: 1.0,
        }
    }

    /// The number of a search's first flood among its attempts.
    pub(super) fn first_flood(&self) -> u8 {
        self.local_query.into()
    }

    /// A query waits out both slots of offers, and the time that the MAC takes.
    pub(super) fn schedule(&self) -> impl Schedule {
        const MAC_TIME: Duration = Duration::from_millis(40);
        let floods = backoff(self.request_timeout, self.request_retries);
        move |attempt: u8| match attempt.checked_sub(self.first_flood()) {
            None => Some(self.broadcast_jitter * 2 + MAC_TIME),
            Some(retry) => floods(retry).map(|wait| wait.min(self.request_timeout * 8)),
        }
    }

    /// A node remembers what it has advertised for longer than its neighbours do.
    pub(super) fn entry_lifetime(&self) -> Duration {
        self.route_timeout * 4
    }
}
