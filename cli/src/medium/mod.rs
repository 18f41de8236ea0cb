//! Simulates a world on ns-3's Wi-Fi or on the ideal medium. Both report each packet's fate alike.
//!
//! It must not know which figures are made from that report, or that there are other runs.

mod ideal;

use anyhow::Result;
use bioroute_bridge::scenario::{Outcome, Scenario};

use crate::ns3;
use crate::settings::Config;

/// Which channel and scheduler carry the runs. The results are the same.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    /// bioroute's.
    Fast,
    /// ns-3's own.
    Stock,
}

/// Makes one run, and calls `progress` with the simulated time now and then.
pub(crate) fn simulate(
    config: &Config,
    scenario: &Scenario,
    progress: extern "C" fn(f64),
) -> Result<Outcome> {
    match config.is_ideal() {
        true => ideal::simulate(config, scenario, |time| progress(time)),
        false => ns3::simulate(scenario, progress),
    }
}
