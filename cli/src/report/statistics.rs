//! Means with 95% Student-t intervals.

use distrs::StudentsT;

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) count: usize,
    pub(super) mean: f64,
    /// Half the width of the interval. One value gives none.
    pub(super) margin: Option<f64>,
}

impl Estimate {
    pub(super) fn of(values: &[f64]) -> Option<Self> {
        let (count, n) = (values.len(), values.len() as f64);
        let mean = values.iter().sum::<f64>() / n;
        let variance = values.iter().map(|v| (v - mean).powi(2)).sum::<f64>() / (n - 1.0);
        let margin = (count > 1).then(|| StudentsT::ppf(0.975, n - 1.0) * (variance / n).sqrt());
        (count > 0).then_some(Self {
            count,
            mean,
            margin,
        })
    }

    /// `a` less `b`, over the run numbers that both have. Both are sorted by run number.
    pub(super) fn of_differences(a: &[(u32, f64)], b: &[(u32, f64)]) -> Option<Self> {
        let difference = |&(run, value): &(u32, f64)| {
            let partner = b.binary_search_by_key(&run, |other| other.0).ok()?;
            Some(value - b[partner].1)
        };
        Self::of(&a.iter().filter_map(difference).collect::<Vec<_>>())
    }

    pub(super) fn excludes_zero(self) -> bool {
        self.margin.is_some_and(|margin| self.mean.abs() > margin)
    }

    /// Such as `0.88 ± 0.05`.
    pub(super) fn format(self, decimals: usize) -> String {
        match self.margin {
            Some(margin) => format!("{:.decimals$} ± {margin:.decimals$}", self.mean),
            None => format!("{:.decimals$}", self.mean),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The quantiles are those of the usual table of Student's t.
    #[test]
    fn the_interval_uses_students_t() {
        for (count, quantile) in [
            (2, 12.7062),
            (3, 4.3027),
            (5, 2.7764),
            (10, 2.2622),
            (100, 1.9842),
        ] {
            // 1, 2, ..., n have the variance n (n + 1) / 12.
            let values: Vec<_> = (1..=count).map(f64::from).collect();
            let estimate = Estimate::of(&values).unwrap();
            let error = (f64::from(count + 1) / 12.0).sqrt();
            assert_eq!(estimate.mean, f64::from(count + 1) / 2.0);
            assert!(
                (estimate.margin.unwrap() / error - quantile).abs() < 2e-4,
                "{count}"
            );
        }
    }

    #[test]
    fn one_value_has_no_interval_and_none_has_no_mean() {
        assert_eq!(Estimate::of(&[3.0]).unwrap().format(1), "3.0");
        assert!(Estimate::of(&[]).is_none());
    }

    #[test]
    fn differences_pair_runs_by_number_not_by_place() {
        let a = [(1, 10.0), (2, 500.0), (3, 31.0), (5, 53.0)];
        let b = [(1, 9.0), (3, 29.0), (4, -7.0), (5, 50.0)];
        let estimate = Estimate::of_differences(&a, &b).unwrap();
        // 1, 2 and 3: the margin is 4.3027 / √3.
        assert_eq!(
            (estimate.count, estimate.format(3)),
            (3, "2.000 ± 2.484".to_owned())
        );
        assert!(!estimate.excludes_zero());
    }
}
