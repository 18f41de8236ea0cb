//! The tables of claims and their verdicts, from `claims.csv`.

use std::collections::BTreeSet;

use anyhow::Result;

use crate::campaign::{Archive, Row, run_count};
use crate::markdown::table;
use crate::order::Order;

/// The rows of one claim against one rival, a row for each point. There is at least one.
type Findings = Vec<Row>;

/// `paper` or `best`, or nothing for a claim with one verdict.
fn rival(row: &Row) -> &str {
    row.get("rival").map_or("", String::as_str)
}

/// The findings of a campaign, with the keys of their points as further columns.
fn findings(archive: &Archive, order: &Order<'_>, name: &str) -> Result<Vec<Findings>> {
    let mut rows = archive.table(name, "claims.csv")?.rows;
    for row in &mut rows {
        let point = row["point"].clone();
        let pairs = point.split(", ").filter_map(|pair| pair.split_once(" = "));
        row.extend(pairs.map(|(key, value)| (key.to_owned(), value.to_owned())));
    }
    let those_run = |rows: &[Row]| {
        let was_run = |row: &&Row| row["runs"] != "0" && order.keeps(row);
        let kept: Vec<_> = rows.iter().filter(was_run).cloned().collect();
        let mut none = rows[0].clone();
        for (column, text) in [
            ("verdict", "not run"),
            ("point", ""),
            ("measured", ""),
            ("runs", "0"),
        ] {
            none.insert(column.to_owned(), text.to_owned());
        }
        if kept.is_empty() { vec![none] } else { kept }
    };
    Ok(rows
        .chunk_by(|a, b| a["claim"] == b["claim"] && rival(a) == rival(b))
        .map(those_run)
        .collect())
}

pub(crate) fn claims(archive: &Archive, order: &Order<'_>, name: &str) -> Result<String> {
    let findings = findings(archive, order, name)?;
    let pairs = |row: &Row| -> Vec<String> {
        row["point"]
            .split_terminator(", ")
            .map(str::to_owned)
            .collect()
    };
    let points: Vec<_> = findings.iter().flatten().map(pairs).collect();
    let is_everywhere = |pair: &String| points.iter().all(|p| p.is_empty() || p.contains(pair));
    let mut lines = Vec::new();
    for (index, row) in findings.iter().flat_map(|rows| rows.iter().enumerate()) {
        let role = match rival(row) {
            "paper" => " (the paper's kind of rival)",
            "best" => " (our best rival)",
            _ => "",
        };
        let claim = format!("{}{role}<br><sub>`{}`</sub>", row["claim"], row["test"]);
        let mut point = pairs(row);
        point.retain(|pair| !is_everywhere(pair));
        lines.push(vec![
            if index == 0 { claim } else { String::new() },
            point.join(", "),
            format!("**{}**", row["verdict"]),
            run_count(row)?,
            // The CSV guards text that starts with a minus sign from spreadsheets.
            row["measured"].trim_start_matches('\'').to_owned(),
        ]);
    }
    Ok(table(
        &["Claim", "Point", "Verdict", "Runs", "Measured"],
        &lines,
    ))
}

/// Such as `holds`, or `holds at 1 of 3 points; undecided at 2 of 3 points`.
fn tally(findings: &Findings) -> String {
    let mut verdicts: Vec<_> = findings.iter().map(|row| &row["verdict"]).collect();
    verdicts.sort();
    let count = |same: &[&String]| match findings.len() {
        1 => same[0].clone(),
        points => format!("{} at {} of {points} points", same[0], same.len()),
    };
    let counts: Vec<_> = verdicts.chunk_by(PartialEq::eq).map(count).collect();
    counts.join("; ")
}

pub(crate) fn verdicts(archive: &Archive, text: &str) -> Result<String> {
    let mut lines = Vec::new();
    for (mut title, rest) in text.lines().filter_map(|line| line.split_once(": ")) {
        let order = Order::new(rest);
        for name in &order.words {
            let findings = findings(archive, &order, name)?;
            for claim in findings.chunk_by(|a, b| a[0]["claim"] == b[0]["claim"]) {
                let cell = |is_best: bool| {
                    let is_wanted = |rows: &&Findings| (rival(&rows[0]) == "best") == is_best;
                    claim.iter().find(is_wanted).map(tally).unwrap_or_default()
                };
                let rows = claim.iter().flatten().filter(|row| row["runs"] != "0");
                let media: BTreeSet<_> = rows.map(|row| row["medium"].as_str()).collect();
                lines.push(vec![
                    std::mem::take(&mut title).to_owned(),
                    claim[0][0]["claim"].clone(),
                    Vec::from_iter(media).join(", "),
                    cell(false),
                    cell(true),
                ]);
            }
        }
    }
    let header = [
        "Paper",
        "Claim",
        "Medium",
        "On the paper's terms",
        "Against our best rival",
    ];
    Ok(table(&header, &lines))
}
