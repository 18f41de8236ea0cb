//! The `[[claims]]` of an experiment file.

use anyhow::{Context, Result, bail, ensure};
use toml_edit::{Item, TableLike};

use super::check_metric;
use super::file::{Reader, one_line, scalar};
use crate::plan::{CASE, Claim};
use crate::settings::{Protocol, Settings, Value};
use crate::support::suggestion;

const KEYS: [&str; 11] = [
    "text",
    "metric",
    "protocol",
    "against",
    "against_best",
    "at",
    "from",
    "relative",
    "above",
    "below",
    "used_to_calibrate",
];
const MAX_CLAIMS: usize = 100;
const MAX_TEXT_LENGTH: usize = 200;

impl Reader<'_> {
    pub(super) fn read_claims(&self, item: &Item, origin: &str) -> Result<Vec<Claim>> {
        let tables: Option<Vec<(&dyn TableLike, _)>> = match item.as_array_of_tables() {
            Some(tables) => tables.iter().map(|t| Some((t as _, t.span()))).collect(),
            None => item.as_array().and_then(|list| {
                let tables = list.iter().map(toml_edit::Value::as_inline_table);
                tables.map(|t| Some((t? as _, t?.span()))).collect()
            }),
        };
        let tables = tables.with_context(|| {
            format!("{origin}: claims must be a list of tables, each written [[claims]]")
        })?;
        ensure!(
            tables.len() <= MAX_CLAIMS,
            "{origin}: there are more claims than the limit of {MAX_CLAIMS}"
        );
        let read = |(table, span)| self.read_claim(table, self.origin(span));
        tables.into_iter().map(read).collect()
    }

    fn read_claim(&self, table: &dyn TableLike, origin: String) -> Result<Claim> {
        let mut claim = Claim::default();
        for (key, item) in table.iter() {
            self.read_claim_key(&mut claim, key, item)
                .with_context(|| self.origin_of(table, key))?;
        }
        check_whole(&claim).context(origin)?;
        Ok(claim)
    }

    fn read_claim_key(&self, claim: &mut Claim, key: &str, item: &Item) -> Result<()> {
        let text = || one_line(key, item, MAX_TEXT_LENGTH);
        let flag = || {
            item.as_bool()
                .with_context(|| format!("{key} must be true or false"))
        };
        let bound = || match scalar(key, item.as_value()) {
            Ok(Value::Number(number)) if number.is_finite() => Ok(Some(number)),
            _ => bail!("{key} must be a finite number"),
        };
        match key {
            "text" => claim.text = text()?,
            "metric" => claim.metric = check_metric(text()?)?,
            "protocol" => claim.protocol = self.find_label(&text()?)?,
            "against" => claim.against = Some(self.find_label(&text()?)?),
            "against_best" => claim.against_best = self.read_labels(key, item)?,
            "at" => claim.at = self.read_point(key, item)?,
            "from" => claim.from = self.read_point(key, item)?,
            "relative" => claim.relative = flag()?,
            "used_to_calibrate" => claim.used_to_calibrate = flag()?,
            "above" => claim.above = bound()?,
            "below" => claim.below = bound()?,
            _ => bail!(
                "a claim has no key `{key}` (it has {}){}",
                KEYS.join(", "),
                suggestion(key, KEYS.into_iter())
            ),
        }
        Ok(())
    }

    /// One label, or a list of them.
    fn read_labels(&self, key: &str, item: &Item) -> Result<Vec<String>> {
        let names: Option<Vec<_>> = match item.as_array() {
            Some(list) => list.iter().map(toml_edit::Value::as_str).collect(),
            None => item.as_str().map(|name| vec![name]),
        };
        let names = names.filter(|names| !names.is_empty());
        let names =
            names.with_context(|| format!("{key} must be a label in quotes, or a list of them"))?;
        names
            .iter()
            .map(|name| self.find_label(name.trim()))
            .collect()
    }

    /// A label of the file, or the name of any protocol, since `--protocols` can add one.
    fn find_label(&self, name: &str) -> Result<String> {
        let labels = self.experiment.entrants.iter().map(|e| e.label.as_str());
        let label = labels.clone().find(|l| l.eq_ignore_ascii_case(name));
        let found = label.or_else(|| Protocol::find(name).ok().map(|p| p.name()));
        found.map(str::to_owned).with_context(|| {
            let hint = suggestion(name, labels);
            format!("a claim names `{name}`, which is no label or protocol here{hint}")
        })
    }

    fn read_point(&self, name: &str, item: &Item) -> Result<Settings> {
        let table = item.as_table_like();
        let table = table.with_context(|| format!("{name} must be a table, as {{ flows = 2 }}"))?;
        let mut point = Settings::new();
        self.add_to_point(&mut point, "", table)?;
        Ok(point)
    }

    fn add_to_point(
        &self,
        point: &mut Settings,
        prefix: &str,
        table: &dyn TableLike,
    ) -> Result<()> {
        for (key, item) in table.iter() {
            let key = format!("{prefix}{key}");
            if let Some(table) = item.as_table_like() {
                self.add_to_point(point, &format!("{key}."), table)?;
                continue;
            }
            ensure!(
                !item.is_array(),
                "{key} takes one value here; without it, the claim is judged at each"
            );
            let value = scalar(&key, item.as_value())?;
            let (key, value) = if key == CASE {
                (
                    key,
                    Value::Text(self.experiment.find_case(&value)?.name.clone()),
                )
            } else {
                let (key, kind) = self.experiment.resolve(&key)?;
                let value = kind.check(&key, &value)?;
                (key, value)
            };
            ensure!(!point.contains_key(&key), "{key} is set twice");
            point.insert(key, value);
        }
        Ok(())
    }
}

fn check_whole(claim: &Claim) -> Result<()> {
    for (key, value) in [
        ("text", &claim.text),
        ("metric", &claim.metric),
        ("protocol", &claim.protocol),
    ] {
        ensure!(!value.is_empty(), "a claim needs {key} = \"...\"");
    }
    match (claim.above, claim.below) {
        (None, None) => bail!("a claim needs a bound: above, below or both"),
        (Some(above), Some(below)) if above >= below => {
            bail!("nothing is both above {above} and below {below}")
        }
        _ => {}
    }
    ensure!(
        claim.rivals().all(|rival| *rival != claim.protocol),
        "a claim compares {} against itself; to compare two points, use `from` alone",
        claim.protocol
    );
    let stays = |(key, value)| claim.at.get(key) == Some(value);
    ensure!(
        claim.from.is_empty() || !claim.from.iter().all(stays),
        "`from` and `at` are the same point"
    );
    ensure!(
        !claim.relative || claim.comparisons() == 1,
        "a relative claim needs `against` or `from`, and not both"
    );
    Ok(())
}
