//! The command with this crate's protocol, run as a user runs it.

#![cfg(feature = "command")]

use std::path::Path;
use std::process::Command;
use std::{fs, io};

#[test]
fn the_protocol_delivers_on_both_media_and_each_run_records_its_build() -> io::Result<()> {
    for medium in ["wifi", "ideal"] {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("gradient-{medium}"));
        let _ = fs::remove_dir_all(&folder);
        let line = format!(
            "run quickstart --protocols gradient --runs 1 --set medium={medium} --set nodes=25 \
             --set duration=5 --set failures.interval=0 --set gradient.beacon_interval=2 --out"
        );
        let mut command = Command::new(env!("CARGO_BIN_EXE_gradient"));
        assert!(
            command
                .args(line.split(' '))
                .arg(&folder)
                .status()?
                .success()
        );

        let mut paths = fs::read_dir(&folder)?.flatten().map(|entry| entry.path());
        let path = paths.find(|path| path.extension().is_some_and(|e| e == "json"));
        let run: serde_json::Value = serde_json::from_slice(&fs::read(path.unwrap())?)?;
        let count = |name: &str| run["counts"][name].as_u64().unwrap();
        assert!(count("delivered") > count("sent") / 2, "{run}");
        assert!(run["build"].as_str().unwrap().contains('+'), "{run}");
    }
    Ok(())
}
