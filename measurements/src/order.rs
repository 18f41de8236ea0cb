//! The words of a mark.

use crate::campaign::Row;

pub(crate) struct Order<'a> {
    pub(crate) words: Vec<&'a str>,
    filters: Vec<(&'a str, &'a str)>,
}

impl<'a> Order<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let words = text.split_whitespace();
        Self {
            words: words.clone().filter(|word| !word.contains('=')).collect(),
            filters: words.filter_map(|word| word.split_once('=')).collect(),
        }
    }

    pub(crate) fn keeps(&self, row: &Row) -> bool {
        self.filters.iter().all(|(column, wanted)| {
            let value = row.get(*column).map(String::as_str);
            wanted.split(',').any(|wanted| value == Some(wanted))
        })
    }
}
