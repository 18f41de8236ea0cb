//! The figures of a run, each a ratio of the probe's counts.

use crate::record::Counts;

pub(super) struct Metric {
    /// The name of its column.
    pub(super) key: &'static str,
    /// With its unit, as on an axis.
    pub(super) title: &'static str,
    /// Short enough for a table.
    pub(super) heading: &'static str,
    pub(super) decimals: usize,
    /// The greatest value that it can take.
    pub(super) max: f64,
    sum_of: &'static [&'static str],
    over: &'static str,
    scale: f64,
}

const PER_DELIVERED: Metric = Metric {
    key: "tx_per_delivered",
    title: "IP transmissions per delivered packet",
    heading: "tx/delivered",
    decimals: 1,
    max: f64::INFINITY,
    sum_of: &["data_transmissions", "control_transmissions"],
    over: "delivered",
    scale: 1.0,
};

pub(super) static METRICS: &[Metric] = &[
    Metric {
        key: "delivery_ratio",
        title: "Delivery ratio",
        heading: "delivery",
        decimals: 3,
        max: 1.0,
        sum_of: &["delivered"],
        over: "sent",
        scale: 1.0,
    },
    PER_DELIVERED,
    Metric {
        key: "mean_hops",
        title: "Path length (hops)",
        heading: "hops",
        decimals: 2,
        sum_of: &["hops"],
        ..PER_DELIVERED
    },
    Metric {
        key: "mean_delay_ms",
        title: "Delay (ms)",
        heading: "delay ms",
        sum_of: &["delay_ns"],
        scale: 1e6,
        ..PER_DELIVERED
    },
    Metric {
        key: "jitter_ms",
        title: "Jitter (ms)",
        heading: "jitter ms",
        sum_of: &["jitter_ns"],
        over: "jitter_samples",
        scale: 1e6,
        ..PER_DELIVERED
    },
    Metric {
        key: "control_per_delivered",
        title: "Control packets per delivered packet",
        heading: "control/delivered",
        sum_of: &["control_transmissions"],
        ..PER_DELIVERED
    },
];

/// Where the packets are that were not delivered: the name of the count, and a heading.
pub(super) const LOSSES: &[(&str, &str)] = &[
    ("lost_no_route", "No route"),
    ("lost_ttl", "TTL spent"),
    ("lost_link", "Link broken"),
    ("lost_queue", "Queue"),
    ("lost_arp", "ARP"),
    ("lost_node_failed", "Node failed"),
    ("lost_unreported", "Unreported"),
    ("under_way", "Under way"),
];

impl Metric {
    /// `None` where the value does not exist, as for the delay when nothing arrived.
    pub(super) fn value(&self, counts: &Counts) -> Option<f64> {
        let sum: u64 = self
            .sum_of
            .iter()
            .map(|&name| counts.get(name))
            .sum::<Option<_>>()?;
        let over = counts.get(self.over).filter(|&&count| count > 0)?;
        Some(sum as f64 / *over as f64 / self.scale)
    }
}
