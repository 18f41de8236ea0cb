//! Which software makes the runs.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A hash of the sources of the model. It tells apart builds that have the same version.
pub(crate) const BUILD: &str = env!("BIOROUTE_BUILD");

/// The software that made a run. Runs of different versions are never mixed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Versions {
    pub(crate) bioroute: String,
    pub(crate) ns3: String,
}

impl Versions {
    pub(crate) fn current() -> Self {
        Self {
            bioroute: env!("CARGO_PKG_VERSION").to_owned(),
            ns3: crate::ns3::version(),
        }
    }
}

impl fmt::Display for Versions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bioroute {} on ns-{}", self.bioroute, self.ns3)
    }
}
