//! Submits runs to Slurm as job arrays, and makes one run as an element of such an array.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Ending, Options, Task, interruption, is_missing, supervise};
use crate::settings::{Versions, program_name};
use crate::store::{Status, Store, read_sealed, write_sealed};
use crate::support::{shell_word, short_hash, write_whole};

/// Slurm's default, for a cluster that does not tell its own.
const MAX_ARRAY_SIZE: usize = 1001;

/// The runs of one job array, stored as `slurm/JOB_NAME.batch`.
#[derive(Serialize, Deserialize)]
struct Batch {
    versions: Versions,
    tasks: Vec<Task>,
}

pub(crate) fn submit(store: &Store, mut tasks: Vec<Task>, options: &Options) -> Result<()> {
    let folder = std::path::absolute(store.folder())?.join("slurm");
    let queued = queued_runs(&folder)?;
    let missing = tasks.len();
    tasks.retain(|task| !queued.contains(&(task.cell.stem.clone(), task.run)));
    eprintln!(
        "{missing} runs are missing; {} are in Slurm's queue already.",
        missing - tasks.len()
    );

    let size = max_array_size();
    while !tasks.is_empty() {
        let batch = Batch {
            versions: Versions::current(),
            tasks: tasks.drain(..size.min(tasks.len())).collect(),
        };
        let job = submit_batch(&folder, &batch, options)?;
        eprintln!("Submitted {} runs as job {job}.", batch.tasks.len());
    }
    let folder = shell_word(store.folder());
    eprintln!(
        "`{} report {folder}` shows the runs that have finished.",
        program_name()
    );
    Ok(())
}

/// Returns the job's id.
fn submit_batch(folder: &Path, batch: &Batch, options: &Options) -> Result<String> {
    let unique = format!("{folder:?} {:?}", SystemTime::now());
    let name = format!("bioroute-{}", short_hash(unique.as_bytes()));
    let (path, script) = (batch_path(folder, &name), folder.join(format!("{name}.sh")));
    write_sealed(&path, batch)?;
    let [program, path] = [std::env::current_exe()?, path].map(shell_word);
    let text = format!("#!/bin/sh\nexec {program} task {path} \"$SLURM_ARRAY_TASK_ID\"\n");
    write_whole(&script, text.as_bytes())?;

    let logs = folder.to_string_lossy().replace('%', "%%");
    let throttle = options
        .jobs
        .map(|jobs| format!("%{jobs}"))
        .unwrap_or_default();
    let mut sbatch = Command::new("sbatch");
    sbatch
        .arg(format!("--output={logs}/%A_%a.log"))
        .args(&options.sbatch)
        // These come last, so that they hold whatever the user passes.
        .args(["--parsable", "--comment", &name])
        .arg(format!("--array=0-{}{throttle}", batch.tasks.len() - 1))
        .arg(&script);
    Ok(output_of(&mut sbatch)?.trim().to_owned())
}

fn batch_path(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.batch"))
}

/// The runs of this folder that wait or run in Slurm.
fn queued_runs(folder: &Path) -> Result<BTreeSet<(String, u32)>> {
    let mut runs = BTreeSet::new();
    if !folder.exists() {
        return Ok(runs);
    }
    let queue =
        output_of(Command::new("squeue").args(["--noheader", "--array", "--format=%K %k"]))?;
    let elements: Vec<_> = queue
        .lines()
        .filter_map(|line| line.trim().split_once(' '))
        .collect();
    let names: BTreeSet<_> = elements.iter().map(|element| element.1).collect();
    for name in names
        .into_iter()
        .filter(|n| n.starts_with("bioroute-") && !n.contains('/'))
    {
        // A batch of another folder has no file here.
        let Ok(batch) = read_sealed::<Batch>(&batch_path(folder, name)) else {
            continue;
        };
        let indices = elements.iter().filter(|element| element.1 == name);
        let tasks = indices.filter_map(|element| batch.tasks.get(element.0.parse::<usize>().ok()?));
        runs.extend(tasks.map(|task| (task.cell.stem.clone(), task.run)));
    }
    Ok(runs)
}

fn max_array_size() -> usize {
    let config = output_of(Command::new("scontrol").args(["show", "config"])).unwrap_or_default();
    let line = config.lines().find(|line| line.starts_with("MaxArraySize"));
    let size = line.and_then(|line| line.split('=').nth(1)?.trim().parse().ok());
    size.filter(|&size| size > 0).unwrap_or(MAX_ARRAY_SIZE)
}

fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output();
    let output =
        output.with_context(|| format!("--slurm needs Slurm's {name}, and cannot run it"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.success(),
        "{name} ended with {}: {}",
        output.status,
        complaint.trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Makes and stores one run. A run that fails is a result, so the Slurm job still succeeds.
pub(crate) fn run_task(path: &Path, index: usize) -> Result<Ending> {
    let batch: Batch = read_sealed(path)?;
    let (submitted, here) = (&batch.versions, Versions::current());
    ensure!(
        *submitted == here,
        "the job was submitted by {submitted}, and this is {here}"
    );
    let task = batch
        .tasks
        .get(index)
        .context("the batch has no such run")?;
    let store = Store::new(
        path.ancestors()
            .nth(2)
            .context("the batch is in no folder")?,
    );
    if !is_missing(&store, task, true)? {
        return Ok(Ending::Finished);
    }
    let status = supervise::make(&store, task, &*interruption()?, |_| {})?;
    eprintln!(
        "{}: {}",
        task.name(),
        status.map_or("stopped", Status::name)
    );
    Ok(status.map_or(Ending::Interrupted, |_| Ending::Finished))
}
