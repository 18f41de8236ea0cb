use std::time::Duration;

use crate::common::Schedule;

crate::parameters! {
    /// Table I, in its order, and then what the paper leaves open.
    pub(crate) struct Config {
        /// U: the upper bound of the pheromone.
        upper_pheromone: f64 = 50, 0.001..=1e6;
        /// L: the pheromone at or below which a link carries no data.
        lower_pheromone: f64 = 0.1, 0..=1e6;
        /// τ₀: the pheromone of a new path.
        initial_pheromone: f64 = 1, 0.001..=1e6;
        /// α of Eq. 5: the weight of the pheromone.
        pheromone_weight: f64 = 1, 0..=10;
        /// β of Eq. 5: the weight of the MAC delay.
        delay_weight: f64 = 1, 0..=10;
        /// α′ of Eqs. 7 and 8: the weight of extra hops from the source.
        hop_weight: f64 = 1, 0..=100;
        /// β′ of Eqs. 7 and 8: the weight of a link's share of the packets.
        packet_weight: f64 = 1, 0..=100;
        /// γ′ of Eq. 8: the weight of the reinforcing node's queue.
        reinforcement_queue_weight: f64 = 1, 0..=100;
        /// ρ of Eq. 13: the share that an idle link's pheromone loses at each decay.
        decay: f64 = 0.05, 0.001..=1;
        /// a of Eq. 4. It cancels out in Eq. 5.
        delay_coefficient: f64 = 1, 0.001..=1000;
        /// σ of Eq. 6: how fast a busy medium thins the flood of requests.
        flooding_coefficient: f64 = 1, 0..=100;
        /// T_err: how long a failed link stays shut to ants, and to replies that bring no news.
        error_time: Duration = 5, 0..=3600;
        /// T_ant: the time between two foraging ants.
        ant_interval: Duration = 1, 0.01..=3600;
        /// T_mac: the window of Eqs. 1 and 4.
        mac_window: Duration = 10, 0.1..=600;
        /// T_decay: the time between two decays.
        decay_interval: Duration = 1, 0.01..=3600;
        /// T_hello: the mean time between two HELLOs.
        hello_interval: Duration = 1, 0.01..=3600;
        /// How long a source waits for a reply.
        request_timeout: Duration = 1, 0.01..=10;
        /// How long a route lives without data, replies or ants.
        route_timeout: Duration = 10, 0.01..=3600;
        /// How long the senders of a request, and of data, are remembered.
        reverse_timeout: Duration = 3, 0.5..=3600;
        /// How often a source repeats an unanswered request.
        request_retries: u8 = 10, 0..=100;
        /// γ of Eq. 5: the weight of a link's queue.
        queue_weight: f64 = 1, 0..=10;
        /// q_max of Eq. 2: the bytes at which the queue counts as full.
        queue_capacity: u32 = 50_000, 1..=1e9;
        /// The time between two rounds of reinforcement while the paths stay the same.
        reinforce_interval: Duration = 2, 0.01..=3600;
        /// How long the senders of a request are remembered for local repair; 0 for no such repair.
        repair_memory: Duration = 300, 0..=1e6;
        /// τ_ant: the pheromone above which a node is a find for an ant.
        ant_pheromone: f64 = 1, 0..=1e6;
        /// φ′: the utilisation above which an ant dies.
        congestion_threshold: f64 = 0.7, 0..=1;
        /// How many hops an ant may walk.
        ant_hop_limit: u8 = 4, 1..=64;
        /// List the nodes heard in each HELLO, and route only over links that work both ways.
        two_way_check: bool = 1, 0..=1;
        /// How many HELLOs in a row must be missed for a neighbour to be lost.
        allowed_hello_loss: u32 = 2, 1..=100;
        /// The longest random delay before a node passes a request or a reply on.
        broadcast_jitter: Duration = 0.01, 0..=0.1;
        /// How many hops a request or a repair signal may travel.
        hop_limit: u8 = 64, 1..=254;
        /// How long a real-time packet may wait for a route before it is dropped; 0 for no limit.
        real_time_wait: Duration = 0.1, 0..=3600;
        /// How many packets a source holds while it waits for routes.
        buffer_size: usize = 64, 1..=100_000;
    }
}

impl Config {
    /// Every attempt waits equally long.
    pub(super) fn retries(&self) -> impl Schedule {
        |attempt| (attempt <= self.request_retries).then_some(self.request_timeout)
    }
}
