//! A stored run. `docs/results.md` describes the format, which later releases must still read.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::config::{Config, Settings, Versions};
use crate::files::{short_hash, write_whole};

/// The version of all stored files.
const FORMAT: u64 = 1;

/// What the probe counted, by name. A count that is newer than a run is absent from it.
pub(crate) type Counts = BTreeMap<String, u64>;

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

/// A file from a later release. It is not damaged, and must not be replaced.
#[derive(Debug)]
pub(crate) struct NewerFormat(u64);

impl std::fmt::Display for NewerFormat {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "its format is {}, and this bioroute reads up to {FORMAT}: upgrade",
            self.0
        )
    }
}

impl std::error::Error for NewerFormat {}

/// Stores a struct as JSON, with the format version and a checksum beside its fields.
pub(crate) fn write_sealed(path: &Path, contents: &impl Serialize) -> Result<()> {
    let mut json = serde_json::to_value(contents)?;
    json["format"] = FORMAT.into();
    json["checksum"] = short_hash(json.to_string().as_bytes()).into();
    write_whole(path, format!("{json}\n").as_bytes())
}

pub(crate) fn read_sealed<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let read = || {
        let mut json: serde_json::Map<_, _> = serde_json::from_slice(&fs::read(path)?)?;
        let format = json.get("format").and_then(serde_json::Value::as_u64);
        let format = format.context("it has no format version")?;
        ensure!(format <= FORMAT, NewerFormat(format));
        let checksum = json.remove("checksum").unwrap_or_default();
        let json = serde_json::Value::Object(json);
        let is_intact = checksum == short_hash(json.to_string().as_bytes());
        ensure!(is_intact, "its checksum does not match its contents");
        Ok(serde_json::from_value(json)?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
