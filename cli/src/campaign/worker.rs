//! The process that makes one run. It reads a [`Job`] from standard input and prints [`Message`]s.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::measure::{Counts, Replay};
use crate::medium::{self, Engine};
use crate::settings::Config;
use crate::{measure, world};

/// Starts each message, which tells it from whatever ns-3 prints.
pub(crate) const MARK: &str = "@bioroute ";

/// How much of a run a replay shows, in seconds.
const REPLAY_LENGTH: f64 = 120.0;

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    /// Where any movement trace is.
    folder: PathBuf,
    config: Config,
    run: u32,
    pub(crate) record: bool,
    /// The process that waits for the result.
    parent: u32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Output {
    pub(crate) counts: Counts,
    pub(crate) replay: Option<Replay>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Message {
    /// The simulated time.
    Progress(f64),
    Done(Box<Output>),
}

impl Job {
    pub(crate) fn new(folder: &Path, config: Config, run: u32) -> Self {
        Self {
            folder: folder.to_owned(),
            config,
            run,
            record: false,
            parent: std::process::id(),
        }
    }

    pub(crate) fn simulate(&self, engine: Engine, report_progress: bool) -> Result<Output> {
        extern "C" fn silent(_time: f64) {}
        extern "C" fn report(time: f64) {
            // Nobody is waiting for a run whose messages cannot be sent.
            if send(&Message::Progress(time)).is_err() {
                std::process::abort();
            }
        }
        let mut scenario = world::scenario(&self.config, self.run, &self.folder)?;
        scenario.stock = engine == Engine::Stock;
        if self.record {
            let end = self.config.number("warmup") + REPLAY_LENGTH;
            scenario.record_until = scenario.duration.min(end);
        }
        let progress = if report_progress { report } else { silent };
        let outcome = medium::simulate(&self.config, &scenario, progress)?;
        Ok(Output {
            counts: measure::counts(&self.config, &scenario, &outcome),
            replay: self.record.then(|| Replay::new(&scenario, outcome)),
        })
    }
}

pub(crate) fn serve(engine: Engine) -> Result<()> {
    let job: Job = serde_json::from_reader(std::io::stdin().lock())?;
    die_with(job.parent)?;
    send(&Message::Done(Box::new(job.simulate(engine, true)?)))
}

/// Has the kernel end this process when its campaign ends, even by `kill -9`.
fn die_with(parent: u32) -> Result<()> {
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
    anyhow::ensure!(
        std::os::unix::process::parent_id() == parent,
        "the campaign has ended"
    );
    Ok(())
}

fn send(message: &Message) -> Result<()> {
    let line = serde_json::to_string(message)?;
    Ok(writeln!(std::io::stdout(), "\n{MARK}{line}")?)
}
