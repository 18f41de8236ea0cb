//! `bioroute list` and `bioroute show`. The tables are Markdown, and the manual holds the same.

use anyhow::{Result, bail};
use comfy_table::{Table, presets};

use crate::experiment::{BUILT_IN, Experiment, find_built_in};
use crate::settings::{Protocol, keys};
use crate::support::suggestion;

pub(crate) fn list() -> String {
    let mut experiments = Table::new();
    for (name, _) in BUILT_IN {
        let title = Experiment::load(name).map(|experiment| experiment.title);
        experiments.add_row([name.to_string(), title.unwrap_or_default()]);
    }
    let mut protocols = Table::new();
    for protocol in Protocol::all() {
        protocols.add_row([protocol.name(), protocol.summary()]);
    }
    let [experiments, protocols] =
        [experiments, protocols].map(|mut table| table.load_style(presets::NOTHING).trim_fmt());
    format!("Experiments\n{experiments}\n\nProtocols\n{protocols}")
}

pub(crate) fn show(name: &str) -> Result<String> {
    if name == "keys" {
        let row = |key: &keys::Key| {
            let default = Some(key.default().to_string()).filter(|text| !text.is_empty());
            let default = default.unwrap_or("none".to_owned());
            [
                format!("`{}`", key.name),
                default,
                key.kind.allowed(),
                key.help.to_owned(),
            ]
        };
        return Ok(markdown(
            ["Key", "Default", "Allowed", "Meaning"],
            keys::ALL.iter().map(row),
        ));
    }
    if let Some((_, text)) = find_built_in(name) {
        return Ok(text.to_owned());
    }
    let Ok(protocol) = Protocol::find(name) else {
        let names = BUILT_IN.iter().map(|built_in| built_in.0);
        let names = names
            .chain(Protocol::all().map(Protocol::name))
            .chain(["keys"]);
        bail!(
            "there is no experiment or protocol `{name}`{}",
            suggestion(name, names)
        );
    };
    let rows = protocol.parameters().into_iter().map(|parameter| {
        let (key, attribute) = (
            format!("`{}`", parameter.key),
            format!("`{}`", parameter.attribute),
        );
        [
            key,
            attribute,
            parameter.default.to_string(),
            parameter.allowed,
            parameter.help,
        ]
    });
    let table = markdown(["Key", "Attribute", "Default", "Allowed", "Meaning"], rows);
    Ok(format!(
        "{}: {}\n\n{table}",
        protocol.name(),
        protocol.summary()
    ))
}

fn markdown<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let mut table = Table::new();
    table.load_style(presets::ASCII_MARKDOWN).set_header(header);
    table.add_rows(rows).to_string()
}
