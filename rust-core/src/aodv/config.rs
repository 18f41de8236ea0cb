use std::time::Duration;

crate::parameters! {
    /// The switches, then the values of section 10 of RFC 3561.
    pub(crate) struct Config {
        /// Repair a broken route from the node before the break (6.12).
        local_repair: bool = 0, 0..=1;
        /// Let a node with a fresh route answer a request (6.6.2). Off sets the D flag.
        intermediate_replies: bool = 0, 0..=1;
        /// Have such a node also tell the destination of the way back (6.6.3).
        gratuitous_replies: bool = 1, 0..=1;
        /// Take the MAC's retry limit as a broken link (6.10).
        link_feedback: bool = 1, 0..=1;
        /// Send HELLOs while on an active route (6.9). Devices other than Wi-Fi need them.
        hello: bool = 0, 0..=1;
        /// With `hello`, also send them while on no active route, so that every node does.
        idle_hello: bool = 0, 0..=1;
        /// HELLO_INTERVAL.
        hello_interval: Duration = 1, 0.01..=3600;
        /// ALLOWED_HELLO_LOSS.
        allowed_hello_loss: u32 = 2, 1..=100;
        /// ACTIVE_ROUTE_TIMEOUT: how long a route stays valid without use.
        active_route_timeout: Duration = 3, 0.01..=3600;
        /// NODE_TRAVERSAL_TIME: a cautious estimate of the time for one hop.
        node_traversal_time: Duration = 0.04, 0.001..=10;
        /// NET_DIAMETER: the most hops between two nodes.
        net_diameter: u8 = 35, 1..=255;
        /// TTL_START: the first ring of a search. Set it to the diameter for no rings.
        ttl_start: u8 = 1, 1..=255;
        /// TTL_INCREMENT: how much wider each ring is than the last.
        ttl_increment: u8 = 2, 1..=255;
        /// TTL_THRESHOLD: the widest ring before the whole network is searched.
        ttl_threshold: u8 = 7, 1..=100;
        /// RREQ_RETRIES: how often a search of the whole network is repeated.
        request_retries: u8 = 2, 0..=10;
        /// RREQ_RATELIMIT: the most requests that a node starts in a second.
        request_rate_limit: usize = 10, 1..=10_000;
        /// RERR_RATELIMIT: the most route errors that a node sends in a second.
        error_rate_limit: usize = 10, 1..=10_000;
        /// The longest random delay before a node broadcasts a request or an error.
        broadcast_jitter: Duration = 0.01, 0..=1;
        /// How many packets a node holds while it waits for routes.
        buffer_size: usize = 64, 1..=100_000;
    }
}

const TIMEOUT_BUFFER: u32 = 2;
const LOCAL_ADD_TTL: u8 = 2;

impl Config {
    pub(super) fn net_traversal_time(&self) -> Duration {
        self.node_traversal_time * 2 * self.net_diameter.into()
    }

    pub(super) fn path_discovery_time(&self) -> Duration {
        self.net_traversal_time() * 2
    }

    pub(super) fn my_route_timeout(&self) -> Duration {
        self.active_route_timeout * 2
    }

    pub(super) fn hello_lifetime(&self) -> Duration {
        self.hello_interval * self.allowed_hello_loss
    }

    pub(super) fn delete_period(&self) -> Duration {
        self.active_route_timeout.max(self.hello_interval) * 5
    }

    /// MinimalLifetime of 6.5, for a reverse route of `hops`.
    pub(super) fn reverse_lifetime(&self, hops: u8) -> Duration {
        let travelled = self.node_traversal_time * 2 * hops.into();
        self.path_discovery_time().saturating_sub(travelled)
    }

    /// Whether a route of `hops` is within MAX_REPAIR_TTL.
    pub(super) fn can_repair(&self, hops: u8) -> bool {
        self.local_repair && f64::from(hops) <= 0.3 * f64::from(self.net_diameter)
    }

    fn ring(&self, ttl: u8) -> (u8, Duration) {
        (
            ttl,
            self.node_traversal_time * 2 * (u32::from(ttl) + TIMEOUT_BUFFER),
        )
    }

    /// The TTL and the wait of each attempt of a search: rings (6.4), then the whole network with
    /// binary backoff (6.3). The first ring is a little wider than the last route known.
    pub(super) fn search(&self, last_hops: Option<u8>, attempt: u8) -> Option<(u8, Duration)> {
        let step = self.ttl_increment;
        let first = last_hops.map_or(self.ttl_start, |hops| hops.saturating_add(step));
        let widest = self.ttl_threshold.max(first).min(self.net_diameter - 1);
        let mut rings = (first..=widest).step_by(step.into());
        let Some(retry) = usize::from(attempt).checked_sub(rings.len()) else {
            return rings.nth(attempt.into()).map(|ttl| self.ring(ttl));
        };
        (retry <= self.request_retries.into())
            .then(|| (self.net_diameter, self.net_traversal_time() * (1 << retry)))
    }

    /// The TTL and the wait of the one attempt of a local repair (6.12).
    pub(super) fn repair(&self, last_hops: u8, hops_to_source: u8) -> (u8, Duration) {
        self.ring(
            last_hops
                .max(hops_to_source / 2)
                .saturating_add(LOCAL_ADD_TTL),
        )
    }
}
