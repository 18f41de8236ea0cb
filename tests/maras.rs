//! The readings of MARAS in its thesis's failure scenario.

use crate::common::*;

/// Section 5.2.1 describes paths about twice as long as AODV's, and an almost constant overhead.
#[test]
fn maras_survives_frequent_failures_as_its_thesis_describes() {
    let desk = Desk::new(
        "medium = 'ideal'\nprotocols = [{ name = 'maras', walk_range = 20 }, 'aodv-std']\n\
         runs = 3\nnodes = 256\nduration = 400\nsweep.failures.interval = [100, 11.11]",
    );
    desk.run("").exits(0);
    let summary = desk.table("summary.csv");
    let mean = |protocol: &str, interval: &str, metric: &str| {
        let is_it =
            |row: &&Row| row["protocol"] == protocol && row["failures.interval"] == interval;
        number(
            summary.iter().find(is_it).unwrap(),
            &format!("{metric}_mean"),
        )
    };
    let delivered = mean("maras", "11.11", "delivery_ratio");
    assert!(delivered >= 0.85, "{delivered}");
    let [ours, rivals] = ["maras", "aodv-std"].map(|name| mean(name, "11.11", "mean_hops"));
    assert!((1.6..=2.5).contains(&(ours / rivals)), "{ours} {rivals}");
    let [rare, frequent] = ["100", "11.11"].map(|gap| mean("maras", gap, "tx_per_delivered"));
    assert!(frequent / rare <= 1.35, "{rare} {frequent}");
}

/// The counts are those of bioroute 0.2.0 for `maras`, in a still network and in a moving one.
#[test]
fn maras_literal_repeats_the_runs_of_version_0_2_0() {
    let desk = Desk::new(
        "medium = 'ideal'\nprotocols = ['maras-literal']\nruns = 1\nnodes = 36\nflows = 2\n\
         duration = 40\nfailures.interval = 8\nsweep.mobility.max_speed = [0, 10]",
    );
    desk.run("").exits(0);
    let rows = desk.rows();
    for (name, counts) in [
        ("delivered", "265 260"),
        ("data_transmissions", "6305 9195"),
        ("control_transmissions", "2765 3143"),
        ("lost_link", "150 182"),
        ("lost_ttl", "385 357"),
    ] {
        assert_eq!(column(&rows, name), counts, "{name}");
    }
}
