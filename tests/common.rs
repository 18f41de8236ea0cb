use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub(crate) const BIOROUTE: &str = env!("CARGO_BIN_EXE_bioroute");

/// Nine nodes, three hops across, for two seconds.
pub(crate) const SMALL: &str = r#"title = "Small"
protocols = ["maras", "aodv-tuned"]
runs = 2
nodes = 9
duration = 2

[field]
width = 900
height = 900
"#;

pub(crate) type Row = BTreeMap<String, String>;

/// A folder to work in, which holds `e.toml`. Results go to `out`.
pub(crate) struct Desk {
    folder: TempDir,
    pub(crate) environment: Vec<(&'static str, PathBuf)>,
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Reply {
    pub(crate) fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        Self {
            code: output.status.code(),
            out: String::from_utf8_lossy(&output.stdout).into_owned(),
            err: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        let all = format!("{}\n{}", self.out, self.err);
        assert!(all.contains(text), "expected {text:?} in:\n{all}");
        self
    }
}

impl Desk {
    pub(crate) fn new(experiment: &str) -> Self {
        // The name tries the quoting of every command that holds a path.
        let folder = TempDir::with_prefix("it's 100% $(a desk) ").unwrap();
        fs::write(folder.path().join("e.toml"), experiment).unwrap();
        let environment = Vec::new();
        Self {
            folder,
            environment,
        }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes the movement trace `m.tcl`, in which nodes stand at these places.
    pub(crate) fn place(&self, places: &[(f64, f64)]) {
        let start = |(n, (x, y))| format!("$node_({n}) set X_ {x}\n$node_({n}) set Y_ {y}\n");
        self.write(
            "m.tcl",
            places
                .iter()
                .copied()
                .enumerate()
                .map(start)
                .collect::<String>(),
        );
    }

    pub(crate) fn spawn(&self, program: &str, args: &[impl AsRef<std::ffi::OsStr>]) -> Child {
        let mut command = Command::new(program);
        command.args(args).current_dir(&self.folder);
        command.envs(self.environment.clone());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let child = command.spawn();
        child.unwrap_or_else(|error| panic!("{program}: {error}; `./dev test` installs it"))
    }

    pub(crate) fn bioroute(&self, line: &str) -> Reply {
        Reply::of(self.spawn(BIOROUTE, &shlex::split(line).unwrap()))
    }

    pub(crate) fn start(&self, options: &str) -> Child {
        let line = format!("run e.toml --out out {options}");
        self.spawn(BIOROUTE, &shlex::split(&line).unwrap())
    }

    pub(crate) fn run(&self, options: &str) -> Reply {
        Reply::of(self.start(options))
    }

    pub(crate) fn table(&self, name: &str) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.path("out").join(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    /// The rows of `runs.csv`, without the one column that differs from time to time.
    pub(crate) fn rows(&self) -> Vec<Row> {
        let mut rows = self.table("runs.csv");
        rows.iter_mut().for_each(|row| drop(row.remove("wall_s")));
        rows
    }

    /// The stored runs, with their contents.
    pub(crate) fn stored(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let entries = fs::read_dir(self.path("out")).into_iter().flatten();
        let paths = entries.map(|entry| entry.unwrap().path());
        let runs = paths.filter(|path| path.extension().is_some_and(|e| e == "json"));
        runs.map(|path| (path.clone(), fs::read(path).unwrap()))
            .collect()
    }

    /// The live worker processes that were started from this folder.
    pub(crate) fn workers(&self) -> Vec<u32> {
        let is_ours = |id: &u32| {
            let process = Path::new("/proc").join(id.to_string());
            fs::read(process.join("cmdline")).is_ok_and(|line| line.ends_with(b"\0worker\0"))
                && fs::read_link(process.join("cwd")).is_ok_and(|cwd| cwd == self.folder.path())
        };
        let entries = fs::read_dir("/proc").unwrap().flatten();
        entries
            .filter_map(|e| e.file_name().to_str()?.parse().ok())
            .filter(is_ours)
            .collect()
    }
}

pub(crate) fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

pub(crate) fn column(rows: &[Row], name: &str) -> String {
    rows.iter()
        .map(|row| row[name].as_str())
        .collect::<Vec<_>>()
        .join(" ")
}

pub(crate) fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub(crate) fn kill(signal: &str, process: u32) {
    let line = format!("kill -{signal} {process}");
    assert!(
        Command::new("sh")
            .args(["-c", &line])
            .status()
            .unwrap()
            .success()
    );
}

/// The limit only keeps a broken test from hanging.
#[track_caller]
pub(crate) fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(180), "waited in vain");
        std::thread::sleep(Duration::from_millis(50));
    }
}
