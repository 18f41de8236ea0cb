//! The ideal medium beside `wifi`, and the traffic and metrics of the later papers.

use crate::common::*;

const PAIR: &str = "runs = 1\nnodes = 2\nduration = 20\nfield = { width = 100, height = 100 }\n";

#[test]
fn on_a_lightly_loaded_static_network_the_media_agree_on_reachability() {
    let desk = Desk::new(
        "protocols = ['maras-2007', 'mudor-as', 'aodv-std']\nruns = 10\nnodes = 12\nduration = 10\n\
         placement = 'random'\ntraffic.rate = 1\nradio.range = 480\nsweep.medium = ['wifi', 'ideal']",
    );
    desk.run("").exits(0).says("802.11b and the ideal medium");
    let reached = |row: &Row| (row["run"].clone(), number(row, "delivered") > 0.0);
    let rows = desk.rows();
    let groups: Vec<Vec<_>> = rows
        .chunks(10)
        .map(|runs| runs.iter().map(reached).collect())
        .collect();
    assert_eq!([&rows[0]["medium"], &rows[59]["medium"]], ["wifi", "ideal"]);
    assert!(groups.iter().all(|group| *group == groups[0]), "{groups:?}");
    assert!((2..=8).contains(&groups[0].iter().filter(|run| run.1).count()));
}

/// Section V of Leibnitz, Wakamiya and Murata expects nearly equal results at q = 1.
#[test]
fn without_churn_maras_2007_delivers_nearly_as_much_as_its_reference() {
    let desk = Desk::new("");
    let options = "--set churn.stay=1 --set nodes=120 --set duration=500 --runs 20 --out out";
    desk.bioroute(&format!("run maras2007-churn {options}"))
        .exits(0);
    let summary = desk.table("summary.csv");
    let [maras, reference] = [0, 1].map(|row| number(&summary[row], "delivery_ratio_mean"));
    assert!(reference > 0.9 && maras > reference - 0.015, "{maras}");
}

#[test]
fn the_ideal_medium_refuses_what_needs_a_mac_and_says_why() {
    let desk = Desk::new(&format!("medium = 'ideal'\nprotocols = ['maras']\n{PAIR}"));
    for (options, reason) in [
        ("--protocols eara", "measures the MAC"),
        ("--protocols olsr", "runs only on wifi"),
        ("--set transfers.interval=5", "no TCP"),
        ("--set maras.scheduler=true", "no queue to schedule"),
        (
            "--set ns3::WifiMacQueue::MaxDelay=1s",
            "no effect without ns-3",
        ),
        ("--set traffic.providers=0.5", "maras has no anycast"),
        ("--set flows=0", "there is no traffic"),
        (
            "--set headline=[delivery_rate]",
            "did you mean `delivery_ratio`",
        ),
    ] {
        desk.run(options).exits(2).says(reason);
    }
    desk.run("--protocols maras,maras-2007,mudor-r,sahr,aodv-std,aodv-li --replay")
        .exits(0)
        .says("the ideal medium");
    assert_eq!(column(&desk.rows(), "delivered"), "200 200 200 200 200 200");
    assert!(
        desk.read("out/plots/delivery_ratio.svg")
            .contains("(ideal medium)")
    );
    assert!(desk.read("out/report.html").contains("id=\"player\""));
}

#[test]
fn each_hop_on_the_ideal_medium_takes_the_hop_delay() {
    let desk = Desk::new(&format!(
        "medium = 'ideal'\nprotocols = ['aodv-std']\n{PAIR}sweep.ideal.hop_delay = [0.001, 0.02]"
    ));
    desk.run("").exits(0);
    let rows = desk.rows();
    assert_eq!(column(&rows, "delay_p50_ms"), "1 20");
    // One RREQ finds the one path.
    assert_eq!(column(&rows, "probes_per_path"), "1 1");
    desk.bioroute("run e.toml --out other --set medium=wifi --set duration=1")
        .exits(0)
        .says("ideal.hop_delay has no effect");
}

/// Node 0 reaches 3 over 1 and 2. At 10 s node 3 jumps into its range, and at 15 s out of all.
#[test]
fn stretch_breaks_and_the_timeline_follow_from_the_movement_on_both_media() {
    let desk = Desk::new(
        "protocols = ['mudor-min']\nruns = 1\nduration = 20\nmobility.file = 'm.tcl'\n\
         sweep.medium = ['wifi', 'ideal']",
    );
    let starts = [(0, 0), (400, 0), (500, 400), (700, 700)]
        .into_iter()
        .enumerate();
    let mut trace: String = starts
        .map(|(n, (x, y))| format!("$node_({n}) set X_ {x}\n$node_({n}) set Y_ {y}\n"))
        .collect();
    trace +=
        "$ns_ at 10 \"$node_(3) setdest 100 400 1e6\"\n$ns_ at 15 \"$node_(3) setdest 9000 0 1e6\"";
    desk.write("m.tcl", trace);
    desk.run("--protocols mudor-as")
        .exits(2)
        .says("set mudor-as.max_speed");
    desk.run("").exits(0);
    for row in desk.rows() {
        assert_eq!(
            (number(&row, "delivered"), number(&row, "mean_hops")),
            (150.0, 3.0)
        );
        assert_eq!(number(&row, "path_stretch"), 450.0 / (100.0 * 3.0 + 50.0));
        // The requester collects replies for 0.25 s.
        assert!(
            (14.65..14.75).contains(&number(&row, "path_lifetime_s")),
            "{row:?}"
        );
    }
    let expected = format!("{}0 0 0 0 0", "1 ".repeat(15));
    for medium in desk.table("timeline.csv").chunks(20) {
        assert_eq!(column(medium, "delivery_ratio_mean"), expected);
        assert_eq!(medium[19]["time_s"], "19.5");
    }
}

/// With q = 0 the only relay is down in every other second.
#[test]
fn churn_switches_nodes_off_and_on_on_both_media() {
    let desk = Desk::new(
        "protocols = [{ name = 'maras-literal', allowed_hello_loss = 10 }]\nruns = 1\nduration = 10\nwarmup = 1\n\
         churn.stay = 0\nmobility.file = 'm.tcl'\nsweep.medium = ['wifi', 'ideal']",
    );
    let line = |n: u32| format!("$node_({n}) set X_ {}\n$node_({n}) set Y_ 0\n", 400 * n);
    desk.write("m.tcl", (0..3).map(line).collect::<String>());
    desk.run("--set maras-literal.request_timeout=0.6").exits(0);
    for row in desk.rows() {
        // The packets of the first second wait for the route, and a MAC's retries save a few more.
        assert!(
            (59.0..=64.0).contains(&number(&row, "delivered")),
            "{row:?}"
        );
    }
}

#[test]
fn each_class_has_its_metrics_and_the_scheduler_serves_any_protocol() {
    let desk = Desk::new(&format!(
        "headline = ['voice_delay_p95_ms', 'tcp_goodput_kbps']\n{PAIR}\
         protocols = ['aodv-tuned', {{ name = 'aodv-tuned', label = 'classes', scheduler = true }}, 'eara']\n\
         calls.interval = 5\ntraffic.deadline = 0.05\n\
         transfers = {{ interval = 2, min_bytes = 5000000 }}"
    ));
    desk.run("").exits(0).says("voice p95 ms");
    let rows = desk.rows();
    for row in &rows {
        // A segment takes 5.1 ms, and every second one draws an acknowledgement of 1.2 ms.
        assert!(
            (700.0..1450.0).contains(&number(row, "tcp_goodput_kbps")),
            "{row:?}"
        );
        for class in ["cbr", "voice", "bulk"] {
            let delays =
                ["p50", "p95", "p99"].map(|p| number(row, &format!("{class}_delay_{p}_ms")));
            assert!(delays.is_sorted() && number(row, &format!("{class}_path_stretch")) == 1.0);
        }
    }
    let late = |row: usize| number(&rows[row], "voice_late_ratio");
    assert!(late(0) > 0.5 && late(1) < 0.1 && late(2) < 0.2, "{rows:?}");
}

/// The receiver leaves at 5 s. Each packet before that takes an RTS, a CTS, itself and an ACK.
#[test]
fn an_unanswered_rts_is_sent_seven_times() {
    let desk = Desk::new(
        "protocols = [{ name = 'sahr', refresh_interval = 60 }]\nruns = 1\nduration = 10\n\
         mobility.file = 'm.tcl'\nradio.rts_cts = true",
    );
    desk.write(
        "m.tcl",
        "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 100\n$node_(1) set Y_ 0\n\
         $ns_ at 5 \"$node_(1) setdest 9000 0 1e6\"",
    );
    desk.run("").exits(0);
    let row = &desk.rows()[0];
    let [delivered, lost, frames] =
        ["delivered", "lost_link", "mac_frames"].map(|name| number(row, name));
    assert!(delivered == 50.0 && lost >= 49.0, "{row:?}");
    assert!((frames - (4.0 * 50.0 + 7.0 * lost)).abs() < 15.0, "{row:?}");
}
