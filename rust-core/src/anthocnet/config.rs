use std::time::Duration;

use crate::common::{Schedule, backoff, hello};

crate::parameters! {
    /// The paper's parameters, then the values that it leaves open. `docs/anthocnet.md` says
    /// where each default comes from.
    pub(crate) struct Config {
        /// The exponent of the pheromone when an ant draws its next hop.
        ant_exponent: f64 = 1, 0..=100;
        /// The exponent of the pheromone when a data packet draws its next hop.
        data_exponent: f64 = 2, 0..=100;
        /// An ant passes with at most this multiple of the hops and delay of its generation's best.
        acceptance: f64 = 1.5, 0..=100;
        /// α: the weight of the old value in the running average of the MAC delay.
        mac_memory: f64 = 0.7, 0..=1;
        /// γ: the weight of the old value in the running average of the pheromone.
        pheromone_memory: f64 = 0.7, 0..=1;
        /// T_hop: the time for one hop in an idle network.
        hop_time: Duration = 0.003, 0.000001..=1;
        /// A source sends one proactive ant for this many data packets, or none if 0.
        packets_per_ant: u32 = 5, 0..=100_000;
        /// The chance, at each node, that a proactive ant is broadcast although it has a trail.
        exploration: f64 = 0.1, 0..=1;
        /// How often a proactive ant may be broadcast on its way.
        proactive_broadcasts: u8 = 2, 0..=255;
        /// How often a repair ant may be broadcast on its way.
        repair_broadcasts: u8 = 2, 1..=255;
        /// How long a repair waits, as a multiple of the delay of the lost path.
        repair_patience: f64 = 5, 0..=1000;
        /// The mean time between two HELLOs.
        hello_interval: Duration = 1, 0.01..=3600;
        /// How many HELLOs in a row must be missed for a neighbour to be lost.
        allowed_hello_loss: u32 = 2, 1..=100;
        /// The most ants of one generation that a node forwards, or a destination answers.
        ants_per_generation: u8 = 3, 1..=255;
        /// How many hops an ant may travel.
        hop_limit: u8 = 64, 1..=255;
        /// How long pheromone lives after the last backward ant.
        pheromone_lifetime: Duration = 30, 0.01..=3600;
        /// How long a node remembers a generation of ants, a notification or a warning.
        message_memory: Duration = 10, 1..=3600;
        /// A node repairs a lost path only if it has sent data to its destination this recently.
        repair_window: Duration = 3, 0..=3600;
        /// Whether a relay with no path for a packet warns the previous hop. Not in the paper.
        dead_end_warnings: bool = 0, 0..=1;
        /// The longest random delay before a broadcast, and before each later hop of that ant.
        jitter: Duration = 0.02, 0..=1;
        /// How long a source waits for the first backward ant. Each retry waits twice as long.
        setup_timeout: Duration = 1, 0.01..=60;
        /// How often a source repeats an unanswered path setup.
        setup_retries: u8 = 2, 0..=10;
        /// How many packets a node holds for all its path setups, and for each repair.
        buffer_size: usize = 64, 1..=100_000;
    }
}

impl Config {
    pub(super) fn backoff(&self) -> impl Schedule {
        backoff(self.setup_timeout, self.setup_retries)
    }

    pub(super) fn neighbour_lifetime(&self) -> Duration {
        hello::silence(self.hello_interval, self.allowed_hello_loss)
    }
}
