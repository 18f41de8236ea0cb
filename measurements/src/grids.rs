//! Tables of one metric, with the points of a campaign one way and its protocols the other.

use anyhow::{Result, ensure};

use crate::blocks::{Selection, compared_with, difference_cell, heading, mean_cell};
use crate::campaign::{Archive, Row, field};
use crate::markdown::table;
use crate::order::Order;

/// The heading of its row, that of its column, and its text.
type Cell = [String; 3];

pub(crate) fn grid(
    archive: &Archive,
    order: &Order<'_>,
    name: &str,
    metric: &str,
) -> Result<String> {
    let selection = Selection::new(archive, order, name, "summary.csv")?;
    let mut cells = Vec::new();
    for row in &selection.rows {
        let mut text = mean_cell(row, metric)?;
        if let failed @ 1.. = field(row, "failed")?.parse::<u32>()? {
            text += &format!(" ({failed} failed)");
        }
        cells.push([
            point(&selection, row),
            format!("`{}`", row["protocol"]),
            text,
        ]);
    }
    let keys: Vec<_> = selection.keys.iter().map(|key| heading(key)).collect();
    Ok(arrange(&keys.join(", "), &cells))
}

pub(crate) fn difference_grid(
    archive: &Archive,
    order: &Order<'_>,
    name: &str,
    label: &str,
    metric: &str,
) -> Result<String> {
    let selection = Selection::new(archive, order, name, "comparisons.csv")?;
    let mut cells = Vec::new();
    for row in selection.rows.iter().filter(|row| row["metric"] == metric) {
        if let Some((other, sign)) = compared_with(row, label) {
            let text = difference_cell(row, sign)?;
            cells.push([format!("`{other}`"), point(&selection, row), text]);
        }
    }
    ensure!(!cells.is_empty(), "no {metric} is compared with {label}");
    Ok(arrange("Protocol", &cells))
}

fn point(selection: &Selection, row: &Row) -> String {
    let values: Vec<_> = selection.keys.iter().map(|key| &*row[key]).collect();
    values.join(", ")
}

fn arrange(corner: &str, cells: &[Cell]) -> String {
    let [rows, columns] = [0, 1].map(|axis| {
        let mut headings = Vec::new();
        for cell in cells {
            if !headings.contains(&cell[axis]) {
                headings.push(cell[axis].clone());
            }
        }
        headings
    });
    let line = |row: &String| {
        let text = |column| cells.iter().find(|c| (&c[0], &c[1]) == (row, column));
        let texts = columns
            .iter()
            .map(|column| text(column).map_or("-", |c| &c[2]));
        [row.as_str()]
            .into_iter()
            .chain(texts)
            .map(str::to_owned)
            .collect()
    };
    let header = [&[corner.to_owned()], &columns[..]].concat();
    table(&header, &rows.iter().map(line).collect::<Vec<_>>())
}
