//! The `[cases.NAME]` of an experiment file: points that each set several keys, and form no grid.

use anyhow::{Context, Result, bail, ensure};
use toml_edit::{Item, TableLike};

use super::file::Reader;
use super::{Experiment, Setting};
use crate::plan::CASE;
use crate::settings::Value;
use crate::support::suggestion;

const MAX_NAME_LENGTH: usize = 30;

#[derive(Clone)]
pub(super) struct Case {
    pub(super) name: String,
    /// Each takes the place of the experiment's own. None is swept.
    pub(super) settings: Vec<Setting>,
}

impl Reader<'_> {
    pub(super) fn read_cases(&mut self, item: &Item, origin: &str) -> Result<()> {
        let expected =
            |origin: &str| format!("{origin}: each case is a table, written [cases.NAME]");
        let cases = item.as_table_like().filter(|cases| !cases.is_empty());
        let cases = cases.with_context(|| expected(origin))?;
        for (name, item) in cases.iter() {
            let origin = self.origin_of(cases, name);
            let table = item.as_table_like().with_context(|| expected(&origin))?;
            self.check_case_name(name).context(origin)?;
            let mut case = Case {
                name: name.to_owned(),
                settings: Vec::new(),
            };
            self.add_to_case(&mut case, "", table)?;
            self.experiment.cases.push(case);
        }
        Ok(())
    }

    fn check_case_name(&self, name: &str) -> Result<()> {
        let is_plain = |c: char| c.is_alphanumeric() || "-_.".contains(c);
        ensure!(
            (1..=MAX_NAME_LENGTH).contains(&name.chars().count()) && name.chars().all(is_plain),
            "the name of a case has 1 to {MAX_NAME_LENGTH} letters, digits, hyphens, underscores or dots"
        );
        let mut names = self.experiment.cases.iter().map(|case| &case.name);
        ensure!(
            !names.any(|other| other.eq_ignore_ascii_case(name)),
            "the case `{name}` is listed twice"
        );
        Ok(())
    }

    fn add_to_case(&self, case: &mut Case, prefix: &str, table: &dyn TableLike) -> Result<()> {
        for (name, item) in table.iter() {
            let (key, origin) = (format!("{prefix}{name}"), self.origin_of(table, name));
            if let Some(table) = item.as_table_like() {
                self.add_to_case(case, &format!("{key}."), table)?;
                continue;
            }
            let setting = self.read_setting(&key, item, &origin, false)?;
            if let Some(first) = case.settings.iter().find(|s| s.key == setting.key) {
                bail!("{origin}: {key} is already set at {}", first.origin);
            }
            case.settings.push(setting);
        }
        Ok(())
    }
}

impl Experiment {
    pub(super) fn find_case(&self, name: &Value) -> Result<&Case> {
        let name = name.to_string();
        let names: Vec<_> = self.cases.iter().map(|case| case.name.as_str()).collect();
        ensure!(!names.is_empty(), "{} has no [cases.NAME]", self.name);
        let found = self
            .cases
            .iter()
            .find(|c| c.name.eq_ignore_ascii_case(&name));
        found.with_context(|| {
            let hint = suggestion(&name, names.iter().copied());
            format!(
                "there is no {CASE} `{name}` (there are {}){hint}",
                names.join(", ")
            )
        })
    }

    /// Keeps only the cases that have these names.
    pub(super) fn select_cases(&mut self, names: &[Value]) -> Result<()> {
        ensure!(!names.is_empty(), "the list of cases is empty");
        let mut chosen: Vec<Case> = Vec::new();
        for name in names {
            let case = self.find_case(name)?;
            let is_new = chosen.iter().all(|other| other.name != case.name);
            ensure!(is_new, "the case `{name}` is listed twice");
            chosen.push(case.clone());
        }
        self.cases = chosen;
        Ok(())
    }

    pub(super) fn case_settings(&self) -> impl Iterator<Item = &Setting> {
        self.cases.iter().flat_map(|case| &case.settings)
    }

    /// This experiment with the settings of `case` in place of its own.
    pub(super) fn within(&self, case: &Case) -> Result<Self> {
        let mut experiment = self.clone();
        for setting in &case.settings {
            let Setting { key, origin, .. } = setting;
            if let Some(swept) = self.setting(key).filter(|own| own.is_swept) {
                bail!(
                    "{origin}: a case cannot set {key}, which is swept at {}",
                    swept.origin
                );
            }
            experiment.settings.retain(|own| own.key != *key);
            experiment.settings.push(setting.clone());
        }
        Ok(experiment)
    }
}
