//! Attractor selection among M alternatives.
//!
//! Equation numbers are those of Asvarujanon, "An Adaptive Routing Protocol with Attractor
//! Selection for Mobile Ad Hoc Networks".

use std::f64::consts::FRAC_1_SQRT_2;

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

/// The constants of Eq. 4, and the step it is integrated with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attractor {
    pub(crate) beta: f64,
    pub(crate) gamma: f64,
    /// The standard deviation of the white noise η over one unit of time.
    pub(crate) noise: f64,
    /// Whether η is scaled by 1 − α. The thesis does that, and the earlier papers do not.
    pub(crate) is_noise_damped: bool,
    pub(crate) step: f64,
}

impl Attractor {
    /// φ(α) = βα^γ + φ*, so that s(α) of Eq. 4 is α φ(α). The selected value settles here.
    pub(crate) fn high_value(&self, activity: f64) -> f64 {
        self.beta * activity.powf(self.gamma) + FRAC_1_SQRT_2
    }

    /// Advances `values` by one Euler-Maruyama step of Eq. 4.
    ///
    /// Values stay at or above 0. A negative one could bring the denominator of the drift to 0.
    pub(crate) fn update(&self, values: &mut [f64], activity: f64, rng: &mut impl Rng) {
        let max = values.iter().copied().fold(0.0, f64::max);
        let synthesis = activity * self.high_value(activity);
        let damping = 1.0 - activity * f64::from(self.is_noise_damped);
        let deviation = damping * self.noise * self.step.sqrt();
        for value in values {
            let change = drift(synthesis, activity, max, *value) * self.step
                + deviation * rng.sample::<f64, _>(StandardNormal);
            *value = (*value + change).max(0.0);
        }
    }
}

/// Eq. 4 without its noise: s(α) / (1 + max² − m²) − d(α) m.
fn drift(synthesis: f64, degradation: f64, max: f64, value: f64) -> f64 {
    synthesis / (1.0 + (max - value) * (max + value)) - degradation * value
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_pcg::Pcg64;

    use super::*;

    fn attractor(beta: f64, noise: f64, step: f64) -> Attractor {
        Attractor {
            beta,
            gamma: 3.0,
            noise,
            is_noise_damped: true,
            step,
        }
    }

    /// H = φ and L = (√(4 + φ²) − φ) / 2, worked out separately.
    #[test]
    fn settles_at_the_fixed_points() {
        let rng = &mut Pcg64::seed_from_u64(1);
        for (beta, activity, high, low) in [
            (10.0, 0.5, 1.957107, 0.420577),
            (10.0, 1.0, 10.707107, 0.092595),
            (50.0, 0.5, 6.957107, 0.140885),
            (50.0, 1.0, 50.707107, 0.019713),
        ] {
            for step in [1.0, 0.1] {
                let mut values = [0.0, 1.0, 0.3, 0.0];
                for _ in 0..2000 {
                    attractor(beta, 0.0, step).update(&mut values, activity, rng);
                }
                for (value, expected) in values.iter().zip([low, high, low, low]) {
                    assert!(
                        (value - expected).abs() < 1e-6,
                        "{beta} {activity} {values:?}"
                    );
                }
            }
        }
    }

    /// At α = 0 nothing drifts, so the limit is approached at a small α. The two fixed points
    /// merge there, which makes the approach slow.
    #[test]
    fn high_and_low_meet_as_activity_vanishes() {
        let rng = &mut Pcg64::seed_from_u64(1);
        let mut values = [10.0, 0.0];
        for _ in 0..1_000_000 {
            attractor(10.0, 0.0, 1.0).update(&mut values, 0.002, rng);
        }
        assert!((values[0] - FRAC_1_SQRT_2).abs() < 1e-6, "{values:?}");
        assert!((values[1] - FRAC_1_SQRT_2).abs() < 1e-3, "{values:?}");
    }

    #[test]
    fn noise_scales_with_the_root_of_the_step_and_if_damped_with_inactivity() {
        let rng = &mut Pcg64::seed_from_u64(2);
        for (is_noise_damped, expected) in [(true, 0.6 * 2.0 * 0.5), (false, 2.0 * 0.5)] {
            let mut values = vec![100.0; 50_000];
            let attractor = Attractor {
                is_noise_damped,
                ..attractor(10.0, 2.0, 0.25)
            };
            attractor.update(&mut values, 0.4, rng);
            let mean = values.iter().sum::<f64>() / 50_000.0;
            let variance = values.iter().map(|v| (v - mean).powi(2)).sum::<f64>() / 50_000.0;
            assert!((variance.sqrt() - expected).abs() < 0.01, "{variance}");
        }
    }

    /// The share of trials that have changed choice as α falls by 0.1 a step, among 30 neighbours.
    /// The expected shares are from a separate simulation of 20,000 trials.
    #[test]
    fn the_choice_starts_to_change_below_an_activity_of_0_6() {
        const TRIALS: u32 = 10_000;
        let rng = &mut Pcg64::seed_from_u64(3);
        for (noise, expected) in [
            (1.0, [0.00, 0.00, 0.01, 0.20, 0.58]),
            (2.0, [0.00, 0.03, 0.39, 0.76, 0.92]),
        ] {
            let mut changed = [0; 7];
            for _ in 0..TRIALS {
                let mut values = [0.092595; 30];
                values[0] = 10.707107;
                let mut has_changed = false;
                for (tenths, count) in (3..=9).rev().zip(&mut changed) {
                    attractor(10.0, noise, 1.0).update(&mut values, f64::from(tenths) / 10.0, rng);
                    has_changed |= values.iter().any(|&value| value > values[0]);
                    *count += u32::from(has_changed);
                }
            }
            for (count, share) in changed[2..].iter().zip(expected) {
                let measured = f64::from(*count) / f64::from(TRIALS);
                assert!((measured - share).abs() < 0.025, "σ {noise}: {changed:?}");
            }
        }
    }

    #[test]
    fn values_stay_finite_and_not_negative_under_the_strongest_noise() {
        let rng = &mut Pcg64::seed_from_u64(4);
        let mut values = [0.5; 8];
        for _ in 0..10_000 {
            attractor(1000.0, 100.0, 1.0).update(&mut values, rng.random(), rng);
            assert!(values.iter().all(|v| v.is_finite() && *v >= 0.0));
        }
    }
}
