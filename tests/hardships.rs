//! The ways of failing, one-way links and nodes that join late, on both media.

use crate::common::*;

/// A source, a relay and a destination, 400 m apart.
fn chain(settings: &str) -> Desk {
    let desk = Desk::new(&format!("runs = 1\nmobility.file = 'm.tcl'\n{settings}"));
    desk.place(&[(0.0, 0.0), (400.0, 0.0), (800.0, 0.0)]);
    desk
}

const BOTH_MEDIA: &str = "protocols = ['aodv-std']\nsweep.medium = ['wifi', 'ideal']\n";

#[test]
fn a_relay_that_does_not_forward_still_takes_part_in_any_protocol() {
    let desk = chain(
        "duration = 2\nwarmup = 16\nfailures = { interval = 10, share = 0.4, mode = 'no-forwarding' }\n\
         protocols = ['aodv-std']\n",
    );
    for options in ["--protocols aodv-std,aodv,olsr,dsdv", "--set medium=ideal"] {
        desk.run(options).exits(0);
        for row in desk.rows() {
            // The source has a route, and sends each packet into the relay.
            assert_eq!(
                [&row["delivered"], &row["reachable_ratio"]],
                ["0", "0"],
                "{row:?}"
            );
            assert_eq!(
                [&row["lost_node_failed"], &row["data_transmissions"]],
                ["20", "20"],
                "{row:?}"
            );
        }
        std::fs::remove_dir_all(desk.path("out")).unwrap();
    }
    desk.run("--protocols dsr").exits(0);
    assert_eq!(desk.rows()[0]["delivered"], "0");
}

/// With q = 0 the relay fails in every other second.
#[test]
fn a_relay_whose_interface_is_down_acknowledges_and_a_silent_one_does_not() {
    let desk = chain(&format!(
        "duration = 3\nchurn.stay = 0\n{BOTH_MEDIA}sweep.failures.mode = ['silent', 'interface-down']"
    ));
    desk.run("").exits(0);
    for row in desk.rows() {
        let [link, node] = ["lost_link", "lost_node_failed"].map(|name| number(&row, name));
        match row["failures.mode"].as_str() {
            "silent" => assert!(link >= 1.0 && node == 0.0, "{row:?}"),
            _ => assert!(link == 0.0 && node >= 9.0, "{row:?}"),
        }
        assert!(number(&row, "delivered") > 0.0, "{row:?}");
        assert_eq!(number(&row, "reachable_ratio"), 1.0 / 3.0);
    }
}

#[test]
fn every_protocol_runs_through_interfaces_that_go_down_and_up() {
    let desk = Desk::new(SMALL);
    let ours = bioroute_core::registry::PROTOCOLS.iter().map(|p| p.name);
    let all: Vec<_> = ours.chain(["aodv", "olsr", "dsdv", "dsr"]).collect();
    let options = "--runs 1 --set duration=6 --set failures.interval=1 --set calls.interval=2 \
                   --set failures.mode=interface-down --set joining.share=0.2 --set joining.time=2.5";
    desk.run(&format!("{options} --protocols {}", all.join(",")))
        .exits(0);
    assert_eq!(
        column(&desk.rows(), "status"),
        vec!["ok"; all.len()].join(" ")
    );
}

#[test]
fn a_relay_that_joins_late_is_of_use_from_then_on() {
    let desk = chain(&format!(
        "duration = 10\nwarmup = 3\njoining = {{ share = 0.4, time = 4 }}\n{BOTH_MEDIA}"
    ));
    desk.run("").exits(0);
    for row in desk.rows() {
        assert_eq!(row["reachable_ratio"], "0.6");
        // Packets that waited for the relay arrive, but late.
        let [delivered, in_time, late] =
            ["delivery_ratio", "in_time_ratio", "late_ratio"].map(|name| number(&row, name));
        assert!(in_time > 0.1 && in_time <= 0.63 && late > 0.0, "{row:?}");
        assert!((in_time + late - delivered).abs() < 1e-9);
    }
    desk.run("--set joining.share=0.7")
        .exits(2)
        .says("end points never join late");
}

/// The destination hears a loud source's RREQ first, and its RREP cannot get back that way.
#[test]
fn a_loud_node_is_heard_as_far_as_its_factor_says_and_hears_no_farther() {
    let desk = chain(&format!(
        "duration = 2\nloud.sources = true\n{BOTH_MEDIA}sweep.loud.range_factor = [1.54, 1.6]"
    ));
    desk.run("").exits(0);
    let rows = desk.rows();
    assert_eq!(column(&rows, "reachable_ratio"), "1 1 1 1");
    assert_eq!(column(&rows, "mean_hops"), "2 2  ");
}

#[test]
fn two_loud_nodes_have_a_link_in_both_directions() {
    let desk = chain(&format!("duration = 2\nloud.share = 1\n{BOTH_MEDIA}"));
    desk.run("").exits(0);
    for row in desk.rows() {
        assert_eq!([&row["mean_hops"], &row["path_stretch"]], ["1", "1"]);
    }
}

#[test]
fn a_key_that_lacks_its_cause_draws_a_warning() {
    let desk = chain(&format!(
        "duration = 1\nfailures.mode = 'no-forwarding'\njoining.time = 1\nloud.range_factor = 3\n{BOTH_MEDIA}"
    ));
    let mut reply = desk.run("").exits(0);
    for key in ["failures.mode", "joining.time", "loud.range_factor"] {
        reply = reply.says(&format!("{key} has no effect"));
    }
}
