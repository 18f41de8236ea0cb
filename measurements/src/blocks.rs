//! What each kind of mark stands for.
//!
//! | Mark | Gives |
//! | --- | --- |
//! | `scale CAMPAIGN` | Its scale and its commands |
//! | `plots CAMPAIGN FILE...` | These plots |
//! | `means CAMPAIGN METRIC...` | A row for each point and protocol |
//! | `differences CAMPAIGN LABEL METRIC...` | Each other protocol less that one, paired |
//! | `grid CAMPAIGN METRIC` | A row for each point, and a column for each protocol |
//! | `difference-grid CAMPAIGN LABEL METRIC` | Each other protocol less that one, with a column for each point |
//! | `losses CAMPAIGN` | Where the packets went |
//! | `claims CAMPAIGN` | Each claim against each rival, at each point that was run |
//! | `verdicts`, and lines of `TITLE: CAMPAIGN...` | A row for each claim, with its verdicts |
//!
//! A word `COLUMN=A,B` keeps only the rows that have one of these values.

use anyhow::{Context, Result, bail, ensure};

use crate::campaign::{Archive, KEPT, Row, field, run_count};
use crate::claims::{claims, verdicts};
use crate::grids::{difference_grid, grid};
use crate::markdown::{estimate, table};
use crate::order::Order;

const HEADINGS: &[(&str, &str)] = &[
    ("delivery_ratio", "Delivered"),
    ("tx_per_delivered", "Transmissions"),
    ("control_per_delivered", "Control packets"),
    ("mean_hops", "Hops"),
    ("mean_delay_ms", "Delay, ms"),
    ("jitter_ms", "Jitter, ms"),
    ("case", "Case"),
    ("in_time_ratio", "In time"),
    ("reachable_ratio", "Reachable"),
    ("duplicate_ratio", "Duplicates"),
    ("late_ratio", "Late"),
    ("path_stretch", "Stretch"),
    ("probe_packets", "Probes"),
    ("tcp_goodput_kbps", "TCP, kbit/s"),
    ("voice_delivery_ratio", "Voice delivered"),
    ("voice_late_ratio", "Voice late"),
];

pub(crate) fn render(archive: &Archive, page: &str, text: &str) -> Result<String> {
    let order = Order::new(text);
    match order.words[..] {
        ["scale", name] => Ok(format!(
            "{}:\n\n```sh\n{}\n```",
            archive.scale(name)?,
            archive.commands(name).join("\n")
        )),
        ["plots", name, ref files @ ..] => plots(archive, page, name, files),
        ["means", name, ref metrics @ ..] => means(archive, &order, name, metrics),
        ["differences", name, label, ref metrics @ ..] => {
            differences(archive, &order, name, label, metrics)
        }
        ["grid", name, metric] => grid(archive, &order, name, metric),
        ["difference-grid", name, label, metric] => {
            difference_grid(archive, &order, name, label, metric)
        }
        ["losses", name] => losses(archive, &order, name),
        ["claims", name] => claims(archive, &order, name),
        ["verdicts", ..] => verdicts(archive, text),
        _ => bail!("no such kind of mark"),
    }
}

fn number(row: &Row, column: &str) -> Result<Option<f64>> {
    Ok(field(row, column)?.parse().ok())
}

pub(crate) fn heading(column: &str) -> String {
    let known = HEADINGS.iter().find(|heading| heading.0 == column);
    known.map_or_else(|| format!("`{column}`"), |heading| heading.1.to_owned())
}

/// The rows that an order keeps, and the columns that tell them apart.
pub(crate) struct Selection {
    pub(crate) keys: Vec<String>,
    pub(crate) rows: Vec<Row>,
}

impl Selection {
    pub(crate) fn new(
        archive: &Archive,
        order: &Order<'_>,
        name: &str,
        file: &str,
    ) -> Result<Self> {
        let table = archive.table(name, file)?;
        let (mut keys, mut rows) = (table.axes, table.rows);
        rows.retain(|row| order.keeps(row));
        ensure!(!rows.is_empty(), "no row is left");
        keys.retain(|key| rows.iter().any(|row| row[key] != rows[0][key]));
        Ok(Self { keys, rows })
    }

    fn header(&self, rest: impl IntoIterator<Item = String>) -> Vec<String> {
        let keys = self.keys.iter().map(|key| heading(key));
        keys.chain(["Protocol".to_owned()]).chain(rest).collect()
    }

    /// The first cells of a line.
    fn start(&self, row: &Row, label: &str) -> Vec<String> {
        let point = self.keys.iter().map(|key| row[key].clone());
        point.chain([format!("`{label}`")]).collect()
    }
}

fn headings(first: &str, metrics: &[&str]) -> Vec<String> {
    let metrics = metrics.iter().map(|metric| heading(metric));
    [first.to_owned()].into_iter().chain(metrics).collect()
}

fn plots(archive: &Archive, page: &str, name: &str, files: &[&str]) -> Result<String> {
    let folder = &page[..page.rfind('/').map_or(0, |slash| slash + 1)];
    let plots = format!("{KEPT}/{name}/plots");
    let plots = plots.trim_start_matches(folder);
    let image = |file: &&str| {
        archive.keep(name, &format!("plots/{file}.svg"))?;
        Ok(format!("![{file}]({plots}/{file}.svg)"))
    };
    Ok(files
        .iter()
        .map(image)
        .collect::<Result<Vec<_>>>()?
        .join("\n"))
}

fn means(archive: &Archive, order: &Order<'_>, name: &str, metrics: &[&str]) -> Result<String> {
    let selection = Selection::new(archive, order, name, "summary.csv")?;
    let mut lines = Vec::new();
    for row in &selection.rows {
        let mut line = selection.start(row, &row["protocol"]);
        line.push(run_count(row)?);
        for metric in metrics {
            line.push(mean_cell(row, metric)?);
        }
        lines.push(line);
    }
    Ok(table(&selection.header(headings("Runs", metrics)), &lines))
}

/// A metric in a row of summary.csv, with its number of runs if some have no value.
pub(crate) fn mean_cell(row: &Row, metric: &str) -> Result<String> {
    let runs = number(row, "runs")?;
    let part = |part: &str| number(row, &format!("{metric}_{part}"));
    let (mean, margin, count) = (part("mean")?, part("ci95")?, part("n")?);
    let mut cell = mean.map_or("-".to_owned(), |mean| estimate(mean, margin, false));
    if let Some(count) = count.filter(|&count| Some(count) != runs) {
        cell += &format!(" (n={count})");
    }
    Ok(cell)
}

/// The protocol that a row of comparisons.csv compares with `label`, and the sign that turns the
/// row's difference into that protocol less `label`.
pub(crate) fn compared_with<'a>(row: &'a Row, label: &str) -> Option<(&'a str, f64)> {
    match [&row["protocol"], &row["against"]] {
        [first, other] if first == label => Some((other, -1.0)),
        [other, second] if second == label => Some((other, 1.0)),
        _ => None,
    }
}

pub(crate) fn difference_cell(row: &Row, sign: f64) -> Result<String> {
    let (difference, margin) = (number(row, "difference")?, number(row, "ci95")?);
    Ok(difference.map_or("-".to_owned(), |d| estimate(sign * d, margin, true)))
}

fn differences(
    archive: &Archive,
    order: &Order<'_>,
    name: &str,
    label: &str,
    metrics: &[&str],
) -> Result<String> {
    let selection = Selection::new(archive, order, name, "comparisons.csv")?;
    let mut lines = Vec::new();
    let is_same_pair = |a: &Row, b: &Row| {
        let keys = selection.keys.iter().map(String::as_str);
        keys.chain(["protocol", "against"]).all(|k| a[k] == b[k])
    };
    for rows in selection.rows.chunk_by(is_same_pair) {
        let Some((other, sign)) = compared_with(&rows[0], label) else {
            continue;
        };
        let mut line = selection.start(&rows[0], other);
        line.push(field(&rows[0], "pairs")?.to_owned());
        for metric in metrics {
            let row = rows.iter().find(|row| row["metric"] == *metric);
            let row = row.with_context(|| format!("there is no metric {metric}"))?;
            line.push(difference_cell(row, sign)?);
        }
        lines.push(line);
    }
    ensure!(!lines.is_empty(), "nothing is compared with {label}");
    Ok(table(&selection.header(headings("Pairs", metrics)), &lines))
}

fn losses(archive: &Archive, order: &Order<'_>, name: &str) -> Result<String> {
    let selection = Selection::new(archive, order, name, "runs.csv")?;
    let total = |rows: &[Row], column: &str| -> f64 {
        let counts = rows
            .iter()
            .filter_map(|row| row[column].parse::<f64>().ok());
        counts.sum()
    };
    let columns = selection.rows[0].keys().map(String::as_str);
    let lost = columns.filter(|&column| column.starts_with("lost_") || column == "under_way");
    let fates: Vec<_> = ["delivered"]
        .into_iter()
        .chain(lost.filter(|column| total(&selection.rows, column) > 0.0))
        .collect();
    let start = |row: &Row| selection.start(row, &row["protocol"]);
    let line = |rows: &[Row]| {
        let share =
            |fate: &&str| format!("{:.1}%", 100.0 * total(rows, fate) / total(rows, "sent"));
        [start(&rows[0]), fates.iter().map(share).collect()].concat()
    };
    let samples = selection.rows.chunk_by(|a, b| start(a) == start(b));
    let header = selection.header(fates.iter().map(|fate| heading(fate)));
    Ok(table(&header, &samples.map(line).collect::<Vec<_>>()))
}
