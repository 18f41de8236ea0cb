//! Tests that experiments lead to the worlds that they describe.

use std::collections::BTreeSet;
use std::path::Path;

use bioroute_bridge::scenario::{FlowKind, Scenario};

use super::Experiment;
use crate::world::*;

fn world(name: &str, protocol: &str, settings: &[&str], run: u32) -> Scenario {
    let mut experiment = Experiment::load(name).unwrap();
    let settings: Vec<_> = settings.iter().map(|&s| s.to_owned()).collect();
    experiment
        .apply(&[protocol.to_owned()], &settings, None)
        .unwrap();
    let cell = experiment.expand().unwrap().0.cells.pop().unwrap();
    scenario(&cell.config, run, Path::new(".")).unwrap()
}

/// The figures are those of sections 5.1.1, 5.1.4 and 5.2.2 of the thesis.
#[test]
fn the_failure_scenario_is_the_thesiss() {
    for (side, failing) in [(11_u32, 30), (13, 42), (16, 64)] {
        let nodes = side * side;
        let settings = [
            &format!("nodes={nodes}"),
            "failures.interval=100",
            "flows=2",
        ];
        let world = world("maras-failures", "maras", &settings, 1);
        for (node, position) in (0..).zip(&world.positions) {
            let tile = [position.x, position.y].map(|c| (c / 1500.0 * f64::from(side)) as u32);
            assert_eq!(tile, [node % side, node / side]);
        }
        let ends: Vec<_> = world
            .flows
            .iter()
            .flat_map(|f| [f.source, f.destination])
            .collect();
        assert_eq!(ends, [0, nodes - 1, 1, nodes - 2]);
        assert!(
            world
                .flows
                .iter()
                .all(|f| f.interval == 0.1 && f.payload == 100)
        );

        let times: Vec<_> = world.failures.iter().map(|round| round.time).collect();
        assert_eq!(
            times,
            (0..10).map(|k| f64::from(k) * 100.0).collect::<Vec<_>>()
        );
        let sets = world
            .failures
            .iter()
            .map(|r| BTreeSet::from_iter(r.nodes.clone()));
        let sets: BTreeSet<_> = sets.collect();
        assert_eq!(sets.len(), 10);
        assert!(
            sets.iter()
                .all(|s| s.len() == failing && ends.iter().all(|e| !s.contains(e)))
        );
    }
}

#[test]
fn each_node_is_the_end_of_at_most_one_random_session() {
    let world = world("maras-mobility", "maras", &["nodes=20", "flows=10"], 1);
    let ends = world.flows.iter().flat_map(|f| [f.source, f.destination]);
    assert_eq!(ends.collect::<BTreeSet<_>>().len(), 20);
}

#[test]
fn sessions_share_the_hot_spots_evenly_and_start_within_180_s() {
    let world = world(
        "sahr-hotspots",
        "sahr",
        &["flows=50", "traffic.hotspots=5"],
        1,
    );
    let sources: BTreeSet<_> = world.flows.iter().map(|f| f.source).collect();
    assert_eq!(sources.len(), 50);
    for flow in &world.flows {
        let shared = world
            .flows
            .iter()
            .filter(|f| f.destination == flow.destination);
        assert!(shared.count() == 10 && !sources.contains(&flow.destination));
    }
    let last = world.flows.iter().map(|f| f.start).fold(0.0, f64::max);
    assert!((150.0..180.0).contains(&last));
}

#[test]
fn four_times_the_nodes_get_twice_the_width_and_height() {
    let field = world("sahr-size", "sahr", &["nodes=400"], 1)
        .random_waypoint
        .field;
    assert_eq!([field.x, field.y], [6000.0, 2000.0]);
}

#[test]
fn the_world_follows_the_run_and_seed_but_not_the_protocol() {
    let parts = |protocol, settings, run| {
        let world = world("maras-failures", protocol, settings, run);
        (world.positions, world.flows, world.failures)
    };
    let first = parts("maras", &[], 1);
    assert_eq!(first, parts("olsr", &[], 1));
    assert_eq!(first.0, parts("maras", &["failures.interval=0"], 1).0);
    for other in [parts("maras", &[], 2), parts("maras", &["seed=2"], 1)] {
        assert!(first.0 != other.0 && first.1 != other.1 && first.2 != other.2);
    }
}

#[test]
fn any_number_of_tiled_nodes_spans_the_field_from_corner_to_corner() {
    for nodes in 5..60 {
        let world = world("quickstart", "maras", &[&format!("nodes={nodes}")], 1);
        let (first, last) = (world.positions[0], world.positions[nodes - 1]);
        assert_eq!(world.positions.len(), nodes);
        assert!(first.x.max(first.y) < 750.0 && last.x.min(last.y) >= 750.0);
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[track_caller]
fn assert_within(share: f64, value: f64, expected: f64) {
    assert!((value / expected - 1.0).abs() < share, "{value}");
}

/// The mean of a log-normal length is exp(μ + σ²/2), which is 39.8 s.
#[test]
fn calls_and_transfers_are_those_of_lius_paper() {
    let world = world("eara-conference", "aodv", &["duration=50000"], 1);
    let of = |kind| world.flows.iter().filter(move |flow| flow.kind == kind);
    let voice: Vec<_> = of(FlowKind::Voice).collect();
    assert_within(0.05, voice.len() as f64, 2.0 * 5000.0);
    assert_within(0.05, mean(voice.iter().map(|f| f.end - f.start)), 39.8);
    for call in voice.chunks(2) {
        assert_eq!(
            [call[0].source, call[0].destination],
            [call[1].destination, call[1].source]
        );
        assert_eq!(8.0 * f64::from(call[0].payload) / call[0].interval, 9600.0);
    }
    assert_within(0.08, of(FlowKind::Bulk).count() as f64, 50_000.0 / 30.0);
    assert_within(
        0.05,
        mean(of(FlowKind::Bulk).map(|f| f.payload.into())),
        2.55e6,
    );
    assert!(world.flows.iter().all(|f| f.source != f.destination));
}

#[test]
fn a_poisson_number_of_nodes_has_its_mean_as_its_variance() {
    let count = |run| {
        let world = world(
            "maras2007-churn",
            "maras-2007",
            &["nodes=120", "duration=1"],
            run,
        );
        world.positions.len() as f64
    };
    let counts: Vec<_> = (1..=500).map(count).collect();
    assert_within(0.02, mean(counts.iter().copied()), 120.0);
    assert_within(
        0.2,
        mean(counts.iter().map(|count| (count - 120.0).powi(2))),
        120.0,
    );
}

#[test]
fn under_churn_a_node_keeps_its_state_for_200_steps_on_average() {
    let world = world(
        "maras2007-churn",
        "maras-2007",
        &["nodes=120", "churn.stay=0.995"],
        1,
    );
    let sets: Vec<BTreeSet<_>> = world
        .failures
        .iter()
        .map(|r| r.nodes.iter().collect())
        .collect();
    let changes = sets
        .windows(2)
        .map(|pair| pair[0].symmetric_difference(&pair[1]).count() as f64);
    let relays = world.positions.len() as f64 - 2.0;
    assert_eq!(sets.len(), 10_000);
    assert_within(0.05, relays / mean(changes), 200.0);
    assert!(sets.iter().all(|set| !set.contains(&world.flows[0].source)));
}

#[test]
fn sakhaees_nodes_all_move_at_14_and_one_in_a_hundred_is_a_provider() {
    let world = world(
        "mudor-range",
        "mudor-as",
        &["duration=300", "traffic.providers=0.01"],
        1,
    );
    assert_eq!(world.providers.len(), 50);
    assert!(!world.providers.contains(&world.flows[0].source));
    for leg in world.waypoints.chunks(2) {
        let (from, to) = (leg[0].position, leg[1].position);
        let speed = (to.x - from.x).hypot(to.y - from.y) / (leg[1].time - leg[0].time);
        assert_within(1e-9, speed, 14.0);
    }
    assert_eq!(
        world.waypoints.iter().filter(|w| w.time >= 300.0).count(),
        5000
    );
}

#[test]
fn latecomers_and_loud_nodes_change_nothing_else_in_the_world() {
    let plain = [
        "nodes=40",
        "flows=2",
        "warmup=5",
        "duration=30",
        "failures.interval=10",
    ];
    let more = ["joining.share=0.5", "joining.time=12", "loud.share=0.25"];
    let before = world("maras-failures", "maras", &plain, 1);
    let after = world("maras-failures", "maras", &[&plain[..], &more].concat(), 1);
    assert_eq!(
        (&before.positions, &before.flows),
        (&after.positions, &after.flows)
    );
    assert_eq!((before.radio.loud.len(), after.radio.loud.len()), (0, 10));

    let down = |round: usize| &before.failures[round].nodes[..];
    let rounds = after.failures.iter();
    let rounds: Vec<_> = rounds
        .map(|r| (r.time, &r.nodes[..], r.absent.len()))
        .collect();
    let expected = [
        (0.0, &[][..], 20),
        (5.0, down(0), 20),
        (15.0, down(1), 20),
        (17.0, down(1), 0),
        (25.0, down(2), 0),
    ];
    assert_eq!(rounds, expected);
    assert!(
        after.failures[0]
            .absent
            .iter()
            .all(|node| (2..38).contains(node))
    );
}
