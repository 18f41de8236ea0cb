//! Finds this program, so that it can start itself again.

use std::path::PathBuf;

use anyhow::{Context, Result};

/// The running executable, even if a rebuild has replaced its file since.
pub(crate) fn this_program() -> Result<PathBuf> {
    let link = PathBuf::from(format!("/proc/{}/exe", std::process::id()));
    match (std::env::current_exe(), link.exists()) {
        (Ok(path), _) if path.exists() && same_file(&path, &link) => Ok(path),
        (_, true) => Ok(link),
        (path, false) => path.context("cannot find the bioroute executable"),
    }
}

fn same_file(a: &std::path::Path, b: &std::path::Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &std::path::Path| path.metadata().map(|m| (m.dev(), m.ino())).ok();
    identity(a) == identity(b)
}
