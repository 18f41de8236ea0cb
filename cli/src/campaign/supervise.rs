//! Makes one run in a worker process, and stores what became of it.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::worker::{Job, MARK, Message, Output};
use super::{TICK, Task};
use crate::settings::{Versions, build, program_name};
use crate::store::{Record, Slot, Status, Store, write_sealed};
use crate::support::{shell_word, this_program};

const LOG_LINES: usize = 100;
const LOG_LINE_LENGTH: usize = 1000;

enum End {
    Done(Box<Output>),
    Failed(Status, String),
    Stopped,
}

/// Returns the status of the run, or `None` if it was stopped and so says nothing.
pub(super) fn make(
    store: &Store,
    task: &Task,
    stop: &AtomicBool,
    advance: impl Fn(f64),
) -> Result<Option<Status>> {
    let (cell, started) = (&task.cell, Instant::now());
    let mut job = Job::new(store.folder(), cell.config.clone(), task.run);
    job.record = task.is_recorded();
    let (mut child, lines) = start(&job).context("cannot start a worker process")?;

    let mut log = VecDeque::new();
    let mut output = None;
    let mut overdue = None;
    let cut_short = loop {
        match lines.recv_timeout(TICK) {
            Ok(line) => match line
                .strip_prefix(MARK)
                .and_then(|m| serde_json::from_str(m).ok())
            {
                Some(Message::Progress(time)) => advance(time / cell.config.end_time()),
                Some(Message::Done(done)) => output = Some(done),
                None if line.is_empty() => {}
                None => {
                    log.push_back(line.chars().take(LOG_LINE_LENGTH).collect::<String>());
                    log.drain(..log.len().saturating_sub(LOG_LINES));
                }
            },
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break None,
        }
        if let Some(output) = output.take() {
            break Some(End::Done(output));
        } else if stop.load(Ordering::Relaxed) {
            break Some(End::Stopped);
        } else if started.elapsed() > task.time_limit
            // After Ctrl-Z, the result may be waiting in the pipe.
            && overdue.get_or_insert_with(Instant::now).elapsed() > 5 * TICK
        {
            let limit = humantime::format_duration(task.time_limit);
            break Some(End::Failed(
                Status::Timeout,
                format!("Stopped at its time limit, {limit}."),
            ));
        }
    };
    if matches!(cut_short, Some(End::Stopped | End::Failed(..))) {
        child.kill()?;
    }
    drop(lines);
    let exit = child.wait()?;
    let end = cut_short.unwrap_or_else(|| match exit.signal() {
        // Someone ended the run on purpose, as `scancel` and `pkill` do.
        Some(SIGINT | SIGTERM) => End::Stopped,
        _ => End::Failed(Status::Crashed, format!("The worker ended with {exit}.")),
    });

    let (status, counts, replay) = match end {
        End::Stopped => return Ok(None),
        End::Failed(status, cause) => {
            log.push_back(cause);
            (status, Default::default(), None)
        }
        End::Done(output) => (Status::Ok, output.counts, output.replay),
    };
    let path = store.run_path(cell, task.run);
    let record = Record {
        versions: Versions::current(),
        build: build()?,
        label: cell.label.clone(),
        point: cell.point.clone(),
        config: cell.config.clone(),
        run: task.run,
        status,
        wall_s: started.elapsed().as_secs_f64(),
        time_limit_s: task.time_limit.as_secs_f64(),
        counts,
        log: Vec::from(log).join("\n"),
        command: format!("{} repeat {}", program_name(), shell_word(&path)),
    };
    // A finished run is never replaced, as when it was made again only for its replay.
    let stored = store.load_run(cell, task.run)?;
    if !matches!(stored, Slot::Stored(stored) if stored.status == Status::Ok) {
        write_sealed(&path, &record)?;
    }
    if let Some(replay) = replay {
        write_sealed(&store.replay_path(cell), &replay)?;
    }
    Ok(Some(status))
}

/// Starts a worker, and returns it with the lines that it prints on either stream.
fn start(job: &Job) -> Result<(Child, Receiver<String>)> {
    let (reader, writer) = std::io::pipe()?;
    let mut child = Command::new(this_program()?)
        .arg("worker")
        .stdin(Stdio::piped())
        .stdout(writer.try_clone()?)
        .stderr(writer)
        // Ctrl-C goes to the campaign alone, which then stops its workers.
        .process_group(0)
        .spawn()?;
    // A worker that dies before it has read the job is recorded as crashed.
    let _ = serde_json::to_writer(child.stdin.take().context("no pipe")?, job);
    let (sender, lines) = mpsc::sync_channel(1024);
    thread::spawn(move || {
        for line in BufReader::new(reader).split(b'\n').map_while(Result::ok) {
            // Reading goes on to the end, so that a worker never blocks on a full pipe.
            let _ = sender.send(String::from_utf8_lossy(&line).into_owned());
        }
    });
    Ok((child, lines))
}
