//! The timing of HELLOs that do not synchronise.

use std::time::Duration;

use rand::{Rng, RngExt};

/// The share by which the gap between two HELLOs varies, either way.
const SPREAD: f64 = 0.1;

/// The time to the next HELLO, which is `interval` on average.
pub(crate) fn gap(interval: Duration, rng: &mut impl Rng) -> Duration {
    interval.mul_f64(1.0 + rng.random_range(-SPREAD..SPREAD))
}

/// The silence that loses a neighbour: `missed` of the longest gaps, so that jitter alone never does.
pub(crate) fn silence(interval: Duration, missed: u32) -> Duration {
    interval.mul_f64(1.0 + SPREAD) * missed
}
