//! Writes the measured figures into the manual, so that none is typed by hand.
//!
//! A page marks each place with `<!-- measured: KIND WORD... -->` and `<!-- end -->`, and `blocks`
//! says what goes between them. `./dev measure` runs the campaigns of `campaigns.txt`, and then this.

mod blocks;
mod campaign;
mod claims;
mod grids;
mod markdown;
mod order;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::campaign::{Archive, KEPT};

const START: &str = "<!-- measured:";
const END: &str = "<!-- end -->";

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// The pages that can hold marks, relative to the repository's root.
fn pages() -> Result<Vec<String>> {
    let mut pages = vec!["README.md".to_owned()];
    for folder in ["docs", KEPT] {
        for entry in fs::read_dir(root().join(folder))? {
            pages.push(format!("{folder}/{}", entry?.file_name().display()));
        }
    }
    pages.retain(|page| page.ends_with(".md"));
    Ok(pages)
}

fn main() -> Result<()> {
    let fresh = std::env::args_os().nth(1);
    let archive = Archive::open(root(), fresh.map(Into::into))?;
    for page in pages()? {
        let path = root().join(&page);
        let text = fill(&archive, &page, &fs::read_to_string(&path)?).context(page)?;
        fs::write(path, text)?;
    }
    Ok(())
}

/// The text of `page` with each marked place written anew.
fn fill(archive: &Archive, page: &str, mut text: &str) -> Result<String> {
    let mut filled = String::new();
    while let Some((before, rest)) = text.split_once(START) {
        let (order, rest) = rest.split_once("-->").context("a mark is not closed")?;
        let (_, after) = rest
            .split_once(END)
            .filter(|(old, _)| !old.contains(START))
            .with_context(|| format!("`{}` has no {END}", order.trim()))?;
        let block = blocks::render(archive, page, order).context(order.trim().to_owned())?;
        filled += &format!("{before}{START}{order}-->\n{block}\n{END}");
        text = after;
    }
    Ok(filled + text)
}

#[cfg(test)]
mod tests;
