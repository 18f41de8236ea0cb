//! The layers of `cli/src`, as `docs/architecture.md` draws them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each layer from the bottom up, with the layers that it may import beside `support`.
const LAYERS: &[(&str, &[&str])] = &[
    ("support", &[]),
    ("ns3", &[]),
    ("settings", &["ns3"]),
    ("world", &["settings"]),
    ("medium", &["ns3", "settings", "world"]),
    ("measure", &["settings", "world"]),
    ("plan", &["settings"]),
    (
        "experiment",
        &["ns3", "settings", "world", "measure", "plan"],
    ),
    ("store", &["settings", "measure", "plan"]),
    ("report", &["settings", "measure", "plan", "store"]),
    (
        "campaign",
        &[
            "settings", "world", "medium", "measure", "plan", "store", "report",
        ],
    ),
    (
        "command",
        &[
            "settings",
            "medium",
            "plan",
            "experiment",
            "store",
            "report",
            "campaign",
        ],
    ),
];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

/// The name and the code of each module in a layer, without its lines of comment.
fn modules(layer: &str) -> BTreeMap<String, String> {
    let paths = entries(&source().join(layer));
    let paths = paths.inspect(|path| assert!(path.is_file(), "{path:?} would go unchecked"));
    let module = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let code = text.lines().filter(|line| !line.trim().starts_with("//"));
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        (name, code.collect::<Vec<_>>().join("\n"))
    };
    paths
        .filter(|path| path.extension().is_some_and(|e| e == "rs"))
        .map(module)
        .collect()
}

/// The names that follow `root` in the paths of `code`. `root{a::b, c}` gives `a` and `c`.
fn named_after<'a>(root: &str, code: &'a str) -> BTreeSet<&'a str> {
    let first_word = |text: &'a str| {
        let mut words = text
            .trim_start()
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        words.next().unwrap_or_default()
    };
    let mut names = BTreeSet::new();
    for path in code.split(root).skip(1) {
        if !path.starts_with('{') {
            names.insert(first_word(path));
            continue;
        }
        let mut depth = 0;
        for (at, c) in path.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, '{' | ',') if !path[at + 1..].trim_start().starts_with('}') => {
                    names.insert(first_word(&path[at + 1..]));
                }
                _ => {}
            }
        }
    }
    names
}

#[test]
fn imports_are_found_in_every_form() {
    let code = "use crate::{a::{b, c},\n d,\n}; fn f() { crate::e::g(h, i) }";
    assert_eq!(named_after("crate::", code), ["a", "d", "e"].into());
}

#[test]
fn every_folder_is_a_layer_that_says_what_it_must_not_know() {
    let found = entries(&source()).map(|path| path.file_name().unwrap().to_owned());
    let expected = LAYERS
        .iter()
        .map(|layer| layer.0)
        .chain(["lib.rs", "main.rs"]);
    assert_eq!(
        found.collect::<BTreeSet<_>>(),
        expected.map(Into::into).collect()
    );
    for (layer, _) in LAYERS {
        let text = fs::read_to_string(source().join(layer).join("mod.rs")).unwrap();
        let mut comment = text.lines().take_while(|line| line.starts_with("//!"));
        assert!(
            comment.any(|line| line.contains("must not know")),
            "{layer}"
        );
    }
}

#[test]
fn a_layer_imports_only_the_lower_layers_that_it_may_know() {
    for (height, &(layer, allowed)) in LAYERS.iter().enumerate() {
        let is_below = |other: &&str| LAYERS[..height].iter().any(|lower| lower.0 == *other);
        assert!(allowed.iter().all(is_below), "{layer} looks upward");
        for (module, code) in modules(layer) {
            let way_out = if module == "mod" {
                "super::"
            } else {
                "super::super::"
            };
            assert!(
                !code.contains(way_out),
                "{layer}/{module}.rs must name other layers by `crate::`"
            );
            for other in named_after("crate::", &code) {
                assert!(
                    other == "support" || allowed.contains(&other),
                    "{layer}/{module}.rs must not know `{other}`"
                );
            }
        }
    }
}

/// A layer's `mod.rs` is left out: it declares the other files, and holds the types that they share.
#[test]
fn the_files_of_a_layer_import_each_other_in_no_circle() {
    for (layer, _) in LAYERS {
        let mut left = modules(layer);
        left.remove("mod");
        while !left.is_empty() {
            let is_lowest = |code| {
                !named_after("super::", code)
                    .iter()
                    .any(|name| left.contains_key(*name))
            };
            let lowest = left.iter().find(|(_, code)| is_lowest(code));
            let Some((lowest, _)) = lowest else {
                panic!("{layer} has a circle among {:?}", left.keys());
            };
            left.remove(&lowest.clone());
        }
    }
}
