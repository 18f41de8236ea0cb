//! A stored run. `docs/results.md` describes the format, which later releases must still read.

use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::envelope::read_sealed;
use crate::measure::Counts;
use crate::settings::{Config, Settings, Versions};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Ok,
    Crashed,
    Timeout,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Crashed => "crashed",
            Self::Timeout => "timeout",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) versions: Versions,
    /// A hash of the sources of the model.
    pub(crate) build: String,
    pub(crate) label: String,
    pub(crate) point: Settings,
    pub(crate) config: Config,
    pub(crate) run: u32,
    pub(crate) status: Status,
    pub(crate) wall_s: f64,
    pub(crate) time_limit_s: f64,
    /// Empty unless the status is `ok`.
    pub(crate) counts: Counts,
    /// How the run ended if it failed, and the last that it printed.
    pub(crate) log: String,
    /// Simulates it again.
    pub(crate) command: String,
}

impl Record {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        read_sealed(path)
    }
}
