//! The envelope of every stored file: JSON with a format version and a checksum.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::support::{short_hash, write_whole};

/// The version of all stored files.
const FORMAT: u64 = 1;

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
