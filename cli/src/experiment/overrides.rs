//! What the command line changes in an experiment.

use anyhow::{Context, Result};

use super::file::scalar;
use super::{Entrant, Experiment};
use crate::plan::CASE;
use crate::settings::{Protocol, Value};

impl Experiment {
    /// Applies `--protocols`, `--set` and `--runs`.
    pub(crate) fn apply(
        &mut self,
        protocols: &[String],
        settings: &[String],
        runs: Option<u32>,
    ) -> Result<()> {
        for setting in settings {
            let origin = format!("--set {setting}");
            self.apply_setting(setting, &origin).context(origin)?;
        }
        if !protocols.is_empty() {
            self.select(protocols).context("--protocols")?;
        }
        if let Some(runs) = runs {
            self.set_runs(&Value::Number(runs.into()))
                .context("--runs")?;
        }
        Ok(())
    }

    fn apply_setting(&mut self, setting: &str, origin: &str) -> Result<()> {
        let (key, text) = setting.split_once('=').context("expected KEY=VALUE")?;
        let (key, (values, is_swept)) = (key.trim(), parse_values(text.trim()));
        if let ("runs", [value]) = (key, &values[..]) {
            return self.set_runs(value);
        }
        if key == "headline" {
            return self.set_headline(&values);
        }
        if key == CASE {
            return self.select_cases(&values);
        }
        let mut setting = self.check(key, &values, is_swept, origin)?;
        for case in &mut self.cases {
            case.settings.retain(|own| own.key != setting.key);
        }
        match self.settings.iter_mut().find(|s| s.key == setting.key) {
            Some(old) => {
                // The key stays a column of the results, and the run stays part of the sweep.
                setting.is_swept |= old.is_swept;
                *old = setting;
            }
            None => self.settings.push(setting),
        }
        Ok(())
    }

    fn select(&mut self, names: &[String]) -> Result<()> {
        let mut offered = std::mem::take(&mut self.entrants);
        for name in names.iter().map(|name| name.trim()) {
            let entrant = match offered
                .iter()
                .position(|e| e.label.eq_ignore_ascii_case(name))
            {
                Some(index) => offered.remove(index),
                None => Entrant::new(Protocol::find(name)?),
            };
            self.add_entrant(entrant)?;
        }
        Ok(())
    }
}

/// The value of a `--set`, and whether it is a list. What is not TOML is text.
fn parse_values(text: &str) -> (Vec<Value>, bool) {
    let one = |text: &str| {
        let toml = text
            .parse()
            .ok()
            .and_then(|value| scalar("", Some(&value)).ok());
        let number = || text.parse().ok().map(Value::Number);
        toml.or_else(number).unwrap_or(Value::Text(text.to_owned()))
    };
    match text
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
    {
        Some(list) => {
            let items = list
                .split(',')
                .map(str::trim)
                .filter(|item| !item.is_empty());
            (items.map(one).collect(), true)
        }
        None => (vec![one(text)], false),
    }
}
