//! The equations. The paper does not number them, so each is cited by its section. The draw of a
//! next hop (§3.2) is `PheromoneTable::draw`.

use std::time::Duration;

/// What a path costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cost {
    pub(super) hops: u8,
    pub(super) delay: Duration,
}

impl Cost {
    /// The cost with one more hop, which takes `delay`.
    pub(super) fn extended(self, delay: Duration) -> Self {
        Self {
            hops: self.hops.saturating_add(1),
            delay: self.delay.saturating_add(delay),
        }
    }
}

/// §3.1: T̂_mac ← α T̂_mac + (1 − α) t_mac.
pub(super) fn average_mac_delay(average: Duration, sample: Duration, alpha: f64) -> Duration {
    average.mul_f64(alpha) + sample.mul_f64(1.0 - alpha)
}

/// §3.1: T̂ = (Q_mac + 1) T̂_mac, the time that a new packet needs to reach the next node.
pub(super) fn hop_delay(queued_frames: u32, mac_delay: Duration) -> Duration {
    mac_delay.saturating_mul(queued_frames.saturating_add(1))
}

/// §3.1: τ_id = ((T̂_i→d + h T_hop) / 2)⁻¹, per second. The paper's formula prints T̂_s→d, but the
/// sentence that introduces it defines T̂_i→d.
pub(super) fn path_pheromone(cost: Cost, hop_time: Duration) -> f64 {
    2.0 / (cost.delay.as_secs_f64() + f64::from(cost.hops) * hop_time.as_secs_f64())
}

/// §3.1: T ← γ T + (1 − γ) τ.
pub(super) fn average_pheromone(average: f64, sample: f64, gamma: f64) -> f64 {
    gamma * average + (1.0 - gamma) * sample
}

/// §3.1: h ≤ a h_best and T̂ ≤ a T̂_best.
pub(super) fn is_acceptable(cost: Cost, best: Cost, factor: f64) -> bool {
    f64::from(cost.hops) <= factor * f64::from(best.hops)
        && cost.delay.as_secs_f64() <= factor * best.delay.as_secs_f64()
}
