//! Experiments that list named cases.

use crate::common::*;

/// Two nodes within range, which deliver all that they send.
const CASES: &str = r#"medium = "ideal"
protocols = ["aodv-std", "maras"]
runs = 2
nodes = 2
duration = 2
field = { width = 100, height = 100 }
traffic.rate = 5

[cases.plain]

[cases.long-and-busy]
duration = 4
traffic.rate = 20

[cases."802.11ax"]
maras.hello_interval = 0.1
"#;

#[test]
fn each_case_is_a_point_with_its_own_settings() {
    let desk = Desk::new(CASES);
    desk.run("--runs 1").exits(0).says("long-and-busy");
    let rows = desk.rows();
    assert_eq!(
        column(&rows, "case"),
        "plain plain long-and-busy long-and-busy 802.11ax 802.11ax"
    );
    assert_eq!(column(&rows, "sent"), "10 10 80 80 10 10");
    let probes = |row: usize| number(&rows[row], "probe_packets");
    assert!(probes(4) == probes(0) && probes(5) > probes(1) + 30.0);

    let mut pairs = desk.table("comparisons.csv");
    pairs.retain(|row| row["metric"] == "delivery_ratio");
    assert_eq!(column(&pairs, "case"), "plain long-and-busy 802.11ax");
    let page = desk.read("out/report.html");
    assert!(page.contains("But in the case long-and-busy</h3><dl><div><dt>duration</dt><dd>4 s"));
    assert!(!page.contains("But in the case plain"));
}

#[test]
fn two_cases_that_are_alike_both_have_their_runs() {
    let desk = Desk::new(&format!("{CASES}[cases.again]"));
    desk.run("").exits(0);
    assert_eq!(
        column(&desk.table("summary.csv"), "runs"),
        ["2"; 8].join(" ")
    );
    std::fs::remove_file(desk.path("out/campaign.plan")).unwrap();
    desk.bioroute("report out").exits(0).says("long-and-busy");
}

#[test]
fn a_plot_names_each_of_a_dozen_cases() {
    let names: Vec<_> = (0..12).map(|n| format!("a-long-name-{n}")).collect();
    let tables: String = names.iter().map(|n| format!("[cases.{n}]\n")).collect();
    let desk = Desk::new(&format!("{CASES}{tables}"));
    desk.run("--runs 1 --protocols maras").exits(0);
    let plot = desk.read("out/plots/delivery_ratio.svg");
    assert!(
        names.iter().all(|name| plot.contains(&format!("{name}\n"))),
        "{plot}"
    );
}

#[test]
fn a_sweep_is_run_and_plotted_in_each_case() {
    let desk = Desk::new(&format!("{CASES}[sweep]\ntraffic.payload = [10, 20]"));
    desk.run("--runs 1 --protocols maras").exits(0);
    assert_eq!(column(&desk.rows(), "traffic.payload"), "10 20 10 20 10 20");
    assert!(
        desk.path("out/plots/delivery_ratio-case-plain.svg")
            .exists()
    );
}

#[test]
fn the_command_line_picks_cases_and_overrides_them() {
    let desk = Desk::new(CASES);
    let run = |options: &str| desk.run(&format!("--runs 1 --protocols maras {options}"));
    run("--set case=Long-And-Busy --set duration=1").exits(0);
    run("--set case=[802.11ax,plain] --set duration=1").exits(0);
    assert_eq!(column(&desk.rows(), "sent"), "20 5 5");
    run("--set duration=1")
        .exits(0)
        .says("All runs are stored already");
    run("--set case=plain")
        .exits(2)
        .says("duration is 1 there, and 2 here");
    run("--set case=plane")
        .exits(2)
        .says("did you mean `plain`?");
    run("--set case=[]").exits(2).says("is empty");
    run("--set case=[plain,plain]")
        .exits(2)
        .says("listed twice");
}

#[test]
fn a_claim_is_judged_in_each_case_or_in_the_one_that_it_names() {
    let claim = "[[claims]]\ntext = 't'\nmetric = 'probe_packets'\nprotocol = 'maras'\nabove = 0\n";
    let desk = Desk::new(&format!(
        "{CASES}{claim}against = 'aodv-std'\n{claim}at.case = '802.11AX'\nfrom.case = 'plain'"
    ));
    desk.run("").exits(0);
    let rows = desk.table("claims.csv");
    assert_eq!(
        column(&rows, "point"),
        "case = plain case = long-and-busy case = 802.11ax case = 802.11ax"
    );
    // Two nodes send 9 more HELLOs in each of two seconds.
    assert!((number(&rows[3], "tested") - 36.0).abs() < 3.0, "{rows:?}");
}

#[test]
fn a_bad_case_is_refused_with_its_line_before_any_run() {
    for (text, message) in [
        ("[cases.x]\nduraton = 1", "e.toml:18: unknown key `duraton`"),
        ("[cases.x]\nduration = [1, 2]", "takes one value"),
        (
            "[cases.x]\nflows = 2",
            "in the case `x`: there are too few nodes",
        ),
        ("[cases.x]\nflows = 2", "flows = 2 (e.toml:18)"),
        (
            "[cases.x]\nflows = 1\n[sweep]\nflows = [1]",
            "which is swept at e.toml:20",
        ),
        (
            "[cases.x]\nmaras.noise = 1\nMARAS.Noise = 2",
            "already set at e.toml:18",
        ),
        (
            "[cases.x]\nmedium = 'wifi'\n'ns3::WifiMacQueue::MaxSize' = 'big'",
            "ns-3 refuses",
        ),
        ("[cases.PLAIN]", "listed twice"),
        ("[cases.'<b>']", "the name of a case"),
        ("[cases]\nx = 1", "each case is a table"),
        ("[[claims]]\nat.case = 'busy'", "there is no case `busy`"),
    ] {
        let desk = Desk::new(&format!("{CASES}{text}"));
        desk.run("").exits(2).says(message);
        assert!(!desk.path("out").exists());
    }
    let desk = Desk::new(SMALL);
    desk.run("--set case=x")
        .exits(2)
        .says("has no [cases.NAME]");
}
