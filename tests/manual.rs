//! What the manual and the licence promise.

use std::fs;

use crate::common::*;

#[test]
fn the_reference_tables_are_those_that_the_command_prints() {
    let desk = Desk::new("");
    let protocols = bioroute_core::registry::PROTOCOLS
        .iter()
        .map(|p| (p.base, p.base));
    for (subject, page) in protocols.chain([("keys", "experiments")]) {
        let shown = desk.bioroute(&format!("show {subject}")).exits(0).out;
        let table = &shown[shown.find('|').unwrap()..];
        let text = fs::read_to_string(repository(&format!("docs/{page}.md"))).unwrap();
        assert!(
            text.contains(table),
            "paste `bioroute show {subject}` into docs/{page}.md"
        );
    }
}

#[test]
fn the_sample_experiments_in_the_manual_run() {
    for (page, index, file, expected) in [
        ("experiments", 1, "runs.csv", "maras-20"),
        ("experiments", 2, "runs.csv", "swallowing-relays"),
        ("claims", 1, "claims.csv", "fewer transmissions"),
    ] {
        let page = fs::read_to_string(repository(&format!("docs/{page}.md"))).unwrap();
        let sample = page.split("```toml\n").nth(index).unwrap();
        let desk = Desk::new(sample.split("```").next().unwrap());
        desk.run("--runs 1 --set duration=1 --set nodes=9").exits(0);
        assert!(desk.read(&format!("out/{file}")).contains(expected));
    }
}

/// ns-3 is GPL-2.0-only, which rules out Apache-2.0 among others.
#[test]
fn every_linked_crate_can_be_combined_with_gpl_2() {
    const COMPATIBLE: &[&str] = &[
        "MIT",
        "BSD-3-Clause",
        "BSL-1.0",
        "GPL-2.0-only",
        "Unlicense",
        "Zlib",
    ];
    let manifest = repository("Cargo.toml").display().to_string();
    let line =
        "tree --locked --edges normal,no-proc-macro --prefix none --format {l}@{p} --manifest-path";
    let args: Vec<_> = line.split(' ').chain([manifest.as_str()]).collect();
    let tree = Reply::of(Desk::new("").spawn(env!("CARGO"), &args))
        .exits(0)
        .says("@rand ")
        .out;
    for (licence, package) in tree.lines().filter_map(|line| line.split_once('@')) {
        let has_choice = |part: &str| {
            part.split([' ', '/', '(', ')'])
                .any(|l| COMPATIBLE.contains(&l))
        };
        assert!(
            licence.split(" AND ").all(has_choice),
            "{package}: {licence}"
        );
    }
}
