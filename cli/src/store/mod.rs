//! The folder of a campaign: where each thing is kept, and what to do when one is damaged.
//!
//! It must not know how runs are made, or what is reported about them.

mod envelope;
mod stored_run;

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use self::envelope::NewerFormat;
pub(crate) use self::envelope::{read_sealed, write_sealed};
pub(crate) use self::stored_run::{Record, Status};
use crate::plan::{Cell, Plan, Traces};
use crate::support::write_whole;

/// What the folder holds for one run.
pub(crate) enum Slot {
    Empty,
    /// With the reason.
    Damaged(String),
    Stored(Box<Record>),
}

pub(crate) struct Store {
    folder: PathBuf,
}

impl Store {
    pub(crate) fn new(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
        }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn run_path(&self, cell: &Cell, run: u32) -> PathBuf {
        self.folder.join(format!("{}-{run}.json", cell.stem))
    }

    pub(crate) fn replay_path(&self, cell: &Cell) -> PathBuf {
        self.folder.join(format!("replays/{}.replay", cell.stem))
    }

    fn plan_path(&self) -> PathBuf {
        self.folder.join("campaign.plan")
    }

    /// Creates the folder, and keeps other campaigns out until the file is closed.
    pub(crate) fn lock(&self) -> Result<File> {
        let folder = self.folder.display();
        let file = fs::create_dir_all(&self.folder)
            .and_then(|()| File::create(self.folder.join(".lock")))
            .with_context(|| format!("cannot use {folder} for the results"))?;
        // Some cluster file systems have no locks. Two campaigns there only repeat work.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another campaign is running in {folder}; wait for it, or choose another --out");
        }
        Ok(file)
    }

    pub(crate) fn load_run(&self, cell: &Cell, run: u32) -> Result<Slot> {
        let path = self.run_path(cell, run);
        if !path.exists() {
            return Ok(Slot::Empty);
        }
        Ok(match Record::read(&path) {
            Ok(record) if record.run == run && record.config == cell.config => {
                Slot::Stored(Box::new(record))
            }
            Ok(_) => Slot::Damaged(format!("{} holds another run", path.display())),
            Err(error) if error.is::<NewerFormat>() => return Err(error),
            Err(error) => Slot::Damaged(format!("{error:#}")),
        })
    }

    /// Keeps a damaged file under another name.
    pub(crate) fn set_aside(&self, cell: &Cell, run: u32) -> Result<()> {
        let path = self.run_path(cell, run);
        fs::rename(&path, path.with_extension("damaged"))
            .with_context(|| format!("cannot rename {}", path.display()))
    }

    pub(crate) fn save_traces(&self, traces: &Traces) -> Result<()> {
        for (name, text) in traces {
            write_whole(&self.folder.join(name), text.as_bytes())?;
        }
        Ok(())
    }

    pub(crate) fn save_plan(&self, plan: &Plan) -> Result<()> {
        write_sealed(&self.plan_path(), plan)
    }

    /// The stored plan. If that is lost, the smallest plan that covers the stored runs.
    pub(crate) fn load_plan(&self) -> Result<Option<Plan>> {
        match read_sealed(&self.plan_path()) {
            Ok(plan) => Ok(Some(plan)),
            Err(error) if error.is::<NewerFormat>() => Err(error),
            Err(_) => self.rebuild_plan(),
        }
    }

    fn rebuild_plan(&self) -> Result<Option<Plan>> {
        let mut plans = BTreeMap::<String, Plan>::new();
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let stem = name.strip_suffix(".json").and_then(|n| n.rsplit_once('-'));
            let Some((stem, _)) = stem else { continue };
            let record = match Record::read(&entry.path()) {
                Ok(record) => record,
                Err(error) if error.is::<NewerFormat>() => return Err(error),
                Err(_) => continue,
            };
            let run = record.run;
            let plan = plans.entry(stem.to_owned());
            let cell = &mut plan.or_insert_with(|| self.plan_for(stem, record)).cells[0];
            cell.runs = cell.runs.max(run);
        }
        let mut plans = plans.into_values();
        let whole = plans
            .next()
            .map(|first| plans.try_fold(first, |a, b| a.extended_by(&b)));
        let mixed = || {
            format!(
                "{} holds runs that do not belong together",
                self.folder.display()
            )
        };
        whole.transpose().with_context(mixed)
    }

    fn plan_for(&self, stem: &str, record: Record) -> Plan {
        let name = self.folder.file_name().unwrap_or_default();
        let axes = record.point.keys().cloned().collect();
        let mut cell = Cell::new(record.label, record.point, record.config, record.run);
        stem.clone_into(&mut cell.stem);
        cell.replay = self.replay_path(&cell).exists();
        Plan {
            name: name.to_string_lossy().into_owned(),
            title: String::new(),
            headline: Vec::new(),
            claims: Vec::new(),
            commands: Vec::new(),
            versions: record.versions,
            build: record.build,
            axes,
            cells: vec![cell],
        }
    }
}
