//! The TOML form of an experiment.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use toml_edit::{Document, Item, TableLike};

use super::{Entrant, Experiment, Setting};
use crate::settings::{Protocol, Value};
use crate::support::line_at;

const DEFAULT_RUNS: u32 = 10;
const MAX_LABEL_LENGTH: usize = 60;

pub(super) struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
    pub(super) experiment: Experiment,
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Experiment> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut reader = Reader {
        path,
        text,
        experiment: Experiment {
            name: name.into_owned(),
            title: String::new(),
            headline: Vec::new(),
            claims: Vec::new(),
            runs: DEFAULT_RUNS,
            entrants: Vec::new(),
            settings: Vec::new(),
            cases: Vec::new(),
        },
    };
    let document = Document::parse(text).map_err(|error| reader.syntax_error(&error))?;
    // Protocols come first, since their labels are the first part of some keys.
    if let Some(protocols) = document.get("protocols") {
        reader.read_protocols(protocols)?;
    }
    // Cases come next, since claims name them.
    if let Some(cases) = document.get("cases") {
        reader.read_cases(cases, &reader.origin_of(document.as_table(), "cases"))?;
    }
    for (key, item) in document.iter() {
        let origin = reader.origin_of(document.as_table(), key);
        match (key, item.as_table_like()) {
            ("protocols" | "cases", _) => {}
            ("title", _) => {
                let title = item
                    .as_str()
                    .with_context(|| format!("{origin}: title must be text"))?;
                title.clone_into(&mut reader.experiment.title);
            }
            ("headline", _) => {
                let list = item
                    .as_array()
                    .with_context(|| format!("{origin}: headline must be a list of metrics"))?;
                let names: Result<Vec<_>> =
                    list.iter().map(|name| scalar(key, Some(name))).collect();
                names
                    .and_then(|names| reader.experiment.set_headline(&names))
                    .context(origin)?;
            }
            ("claims", _) => reader.experiment.claims = reader.read_claims(item, &origin)?,
            ("runs", _) => {
                let set = |runs| reader.experiment.set_runs(&runs);
                scalar(key, item.as_value()).and_then(set).context(origin)?;
            }
            ("sweep", Some(table)) => reader.read_table("", table, true)?,
            ("sweep", None) => bail!("{origin}: sweep must be a table, written [sweep]"),
            _ => reader.read_item(key, item, &origin, false)?,
        }
    }
    Ok(reader.experiment)
}

pub(super) fn scalar(key: &str, value: Option<&toml_edit::Value>) -> Result<Value> {
    use toml_edit::Value as Toml;
    Ok(match value {
        Some(Toml::Integer(number)) => Value::Number(*number.value() as f64),
        Some(Toml::Float(number)) => Value::Number(*number.value()),
        Some(Toml::Boolean(flag)) => Value::Flag(*flag.value()),
        Some(Toml::String(text)) => Value::Text(text.value().clone()),
        Some(Toml::Array(_)) => bail!("{key} takes one value; a list belongs under [sweep]"),
        _ => bail!("{key} takes a number, text, true or false"),
    })
}

impl Reader<'_> {
    pub(super) fn origin(&self, span: Option<Range<usize>>) -> String {
        let line = line_at(self.text, span.map_or(0, |span| span.start));
        format!("{}:{line}", self.path.display())
    }

    pub(super) fn origin_of(&self, table: &dyn TableLike, key: &str) -> String {
        self.origin(table.key(key).and_then(toml_edit::Key::span))
    }

    fn syntax_error(&self, error: &toml_edit::TomlError) -> anyhow::Error {
        let start = error.span().map_or(0, |span| span.start);
        let line = self.text.lines().nth(line_at(self.text, start) - 1);
        let line: String = line.unwrap_or_default().chars().take(200).collect();
        let hint = match line.chars().find(|c| !c.is_ascii()) {
            Some(c) => format!(
                "\n  The line has the character U+{:04X}; TOML needs plain quotes, spaces and signs.",
                u32::from(c)
            ),
            None => String::new(),
        };
        let (origin, message) = (self.origin(error.span()), error.message());
        anyhow!("{origin}: not valid TOML: {message}\n  {line}{hint}")
    }

    fn read_table(&mut self, prefix: &str, table: &dyn TableLike, is_swept: bool) -> Result<()> {
        for (key, item) in table.iter() {
            let origin = self.origin_of(table, key);
            self.read_item(&format!("{prefix}{key}"), item, &origin, is_swept)?;
        }
        Ok(())
    }

    fn read_item(&mut self, key: &str, item: &Item, origin: &str, is_swept: bool) -> Result<()> {
        if let Some(table) = item.as_table_like() {
            return self.read_table(&format!("{key}."), table, is_swept);
        }
        let setting = self.read_setting(key, item, origin, is_swept)?;
        let settings = &mut self.experiment.settings;
        match settings.iter().position(|s| s.key == setting.key) {
            None => settings.push(setting),
            // A sweep takes the place of a plain value, whichever comes first.
            Some(index) if settings[index].is_swept != is_swept => {
                if is_swept {
                    settings.remove(index);
                    settings.push(setting);
                }
            }
            Some(index) => bail!(
                "{origin}: {key} is already set at {}",
                settings[index].origin
            ),
        }
        Ok(())
    }

    pub(super) fn read_setting(
        &self,
        key: &str,
        item: &Item,
        origin: &str,
        swept: bool,
    ) -> Result<Setting> {
        let read = || {
            self.experiment.resolve(key)?;
            let values = match item.as_array().filter(|_| swept) {
                Some(list) => list
                    .iter()
                    .map(|v| scalar(key, Some(v)))
                    .collect::<Result<_>>()?,
                None => vec![scalar(key, item.as_value())?],
            };
            self.experiment.check(key, &values, swept, origin)
        };
        Ok(Setting {
            folder: self.path.parent().unwrap_or(Path::new("")).to_owned(),
            ..read().context(origin.to_owned())?
        })
    }

    fn read_protocols(&mut self, item: &Item) -> Result<()> {
        let expected = |origin| {
            anyhow!("{origin}: protocols must be a list of names, or of tables that have a name")
        };
        let mut entrants = Vec::new();
        if let Some(tables) = item.as_array_of_tables() {
            for table in tables {
                let origin = self.origin(table.span());
                entrants.push((self.read_entrant(table, &origin)?, origin));
            }
        } else {
            for value in item
                .as_array()
                .ok_or_else(|| expected(self.origin(item.span())))?
            {
                let origin = self.origin(value.span());
                let entrant = match (value.as_str(), value.as_inline_table()) {
                    (Some(name), _) => Entrant::new(Protocol::find(name).context(origin.clone())?),
                    (_, Some(table)) => self.read_entrant(table, &origin)?,
                    _ => return Err(expected(origin)),
                };
                entrants.push((entrant, origin));
            }
        }
        for (entrant, origin) in entrants {
            self.experiment.add_entrant(entrant).context(origin)?;
        }
        Ok(())
    }

    fn read_entrant(&self, table: &dyn TableLike, origin: &str) -> Result<Entrant> {
        let origin_of = |key| self.origin_of(table, key);
        let name = table.get("name").and_then(Item::as_str);
        let name = name.with_context(|| format!("{origin}: a protocol needs name = \"...\""))?;
        let mut entrant = Entrant::new(Protocol::find(name).context(origin_of("name"))?);
        for (key, item) in table.iter().filter(|(key, _)| *key != "name") {
            let origin = origin_of(key);
            if key == "label" {
                entrant.label = check_label(item, entrant.protocol).context(origin)?;
                continue;
            }
            let owner = format!("{}.", entrant.protocol.name());
            let mut setting = self.read_setting(&format!("{owner}{key}"), item, &origin, false)?;
            setting.key = setting.key.split_off(owner.len());
            let is_new = entrant.parameters.iter().all(|p| p.key != setting.key);
            ensure!(is_new, "{origin}: {key} is set twice");
            entrant.parameters.push(setting);
        }
        Ok(entrant)
    }
}

pub(super) fn one_line(key: &str, item: &Item, max_length: usize) -> Result<String> {
    let text = item
        .as_str()
        .with_context(|| format!("{key} must be in quotes"))?
        .trim();
    ensure!(
        (1..=max_length).contains(&text.chars().count()) && !text.contains(char::is_control),
        "{key} is one line of 1 to {max_length} characters"
    );
    Ok(text.to_owned())
}

fn check_label(item: &Item, protocol: Protocol) -> Result<String> {
    let label = one_line("a label", item, MAX_LABEL_LENGTH)?;
    let is_other = Protocol::find(&label).is_ok_and(|other| other.name() != protocol.name());
    ensure!(
        !is_other,
        "the label `{label}` is the name of another protocol"
    );
    Ok(label)
}
