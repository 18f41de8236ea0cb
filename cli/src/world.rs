//! Draws the placement, traffic and failures of a run (section 5.1 of Asvarujanon's thesis).
//!
//! Each has a random stream of its own that depends on the seed and the run number alone. So every
//! protocol meets the same world, and changing the failures, say, moves no node.

use std::path::Path;

use anyhow::Result;
use bioroute_bridge::scenario::{
    Attribute, FailureRound, Flow, Point, Propagation, Radio, RandomWaypoint, Scenario,
};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::config::Config;
use crate::experiment::{Protocol, Trace, is_attribute};

#[derive(Clone, Copy)]
enum Stream {
    Placement,
    Traffic,
    Failures,
}

fn rng(config: &Config, run: u32, stream: Stream) -> Pcg64 {
    let seed = u64::from(config.count("seed")) << 32 | u64::from(run) << 2 | stream as u64;
    Pcg64::seed_from_u64(seed)
}

/// The scenario of one run. A movement trace is looked for in `folder`.
pub(crate) fn scenario(config: &Config, run: u32, folder: &Path) -> Result<Scenario> {
    let field = field(config);
    let trace = match config.text("mobility.file").as_str() {
        "" => None,
        file => Some(Trace::read(&folder.join(file))?),
    };
    let flows = flows(config, &mut rng(config, run, Stream::Traffic));
    let protocol = Protocol::find(&config.protocol)?;
    let attributes = config.settings.iter().filter(|(key, _)| is_attribute(key));
    let moves = matches!(
        config.text("mobility.model").as_str(),
        "auto" | "random-waypoint"
    );
    Ok(Scenario {
        seed: config.count("seed"),
        run,
        duration: config.end_time(),
        positions: match &trace {
            Some(trace) => trace.starts.clone(),
            None => positions(config, field, &mut rng(config, run, Stream::Placement)),
        },
        random_waypoint: RandomWaypoint {
            field,
            min_speed: config.number("mobility.min_speed"),
            max_speed: if moves {
                config.number("mobility.max_speed")
            } else {
                0.0
            },
            pause: config.number("mobility.pause"),
        },
        waypoints: trace.map(|trace| trace.waypoints).unwrap_or_default(),
        radio: radio(config),
        failures: failures(config, &flows, &mut rng(config, run, Stream::Failures)),
        flows,
        protocol: protocol.implementation().to_owned(),
        protocol_attributes: protocol.attributes(&config.parameters),
        attributes: attributes
            .map(|(name, value)| Attribute {
                name: name.clone(),
                value: value.to_string(),
            })
            .collect(),
        stock: false,
        record_until: 0.0,
    })
}

fn field(config: &Config) -> Point {
    let scale = match config.number("field.for_nodes") {
        0.0 => 1.0,
        nodes => (config.number("nodes") / nodes).sqrt(),
    };
    Point {
        x: scale * config.number("field.width"),
        y: scale * config.number("field.height"),
    }
}

fn radio(config: &Config) -> Radio {
    Radio {
        propagation: match config.text("radio.propagation").as_str() {
            "two-ray" => Propagation::TwoRay,
            "unit-disk" => Propagation::UnitDisk,
            _ => Propagation::Friis,
        },
        range: config.number("radio.range"),
        mode: format!(
            "DsssRate{}Mbps",
            config.text("radio.rate").replace('.', "_")
        ),
        rts_cts: config.flag("radio.rts_cts"),
        static_arp: config.text("radio.arp") == "static",
    }
}

fn positions(config: &Config, field: Point, rng: &mut Pcg64) -> Vec<Point> {
    let nodes = config.count("nodes");
    let mut in_tile = |column: u32, columns: u32, row: u32, rows: u32| Point {
        x: (f64::from(column) + rng.random::<f64>()) * field.x / f64::from(columns),
        y: (f64::from(row) + rng.random::<f64>()) * field.y / f64::from(rows),
    };
    if config.text("placement") == "random" {
        return (0..nodes).map(|_| in_tile(0, 1, 0, 1)).collect();
    }
    // Rows of near-square tiles. If the nodes do not divide evenly, some rows get one tile more.
    let rows = ((f64::from(nodes) * field.y / field.x).sqrt().round() as u32).clamp(1, nodes);
    let mut positions = Vec::new();
    for row in 0..rows {
        let columns = (row + 1) * nodes / rows - row * nodes / rows;
        positions.extend((0..columns).map(|column| in_tile(column, columns, row, rows)));
    }
    positions
}

/// How many nodes receive traffic.
pub(crate) fn destinations(config: &Config) -> u32 {
    match config.count("traffic.hotspots") {
        0 => config.count("flows"),
        hotspots => hotspots.min(config.count("flows")),
    }
}

fn flows(config: &Config, rng: &mut Pcg64) -> Vec<Flow> {
    let mut nodes: Vec<u32> = (0..config.count("nodes")).collect();
    if config.text("traffic.endpoints") == "random" {
        nodes.shuffle(rng);
    }
    let interval = 1.0 / config.number("traffic.rate");
    let spread = interval.max(config.number("traffic.stagger") * config.number("duration"));
    let destinations = nodes.iter().rev().take(destinations(config) as usize);
    let pairs = nodes.iter().zip(destinations.cycle());
    let flow = |(&source, &destination)| Flow {
        source,
        destination,
        // Sources that started at one instant would stay in step, and collide, for ever.
        start: config.number("warmup") + spread * rng.random::<f64>(),
        interval,
        payload: config.count("traffic.payload"),
    };
    pairs
        .take(config.count("flows") as usize)
        .map(flow)
        .collect()
}

/// How many nodes are down in each round.
pub(crate) fn failing_nodes(config: &Config) -> u32 {
    (config.number("nodes") * config.number("failures.share") + 1e-9) as u32
}

fn failures(config: &Config, flows: &[Flow], rng: &mut Pcg64) -> Vec<FailureRound> {
    let (nodes, interval) = (config.count("nodes"), config.number("failures.interval"));
    if interval == 0.0 {
        return Vec::new();
    }
    let is_relay = |node: &u32| {
        flows
            .iter()
            .all(|f| ![f.source, f.destination].contains(node))
    };
    let relays: Vec<u32> = (0..nodes).filter(is_relay).collect();
    let count = failing_nodes(config) as usize;
    let times = (0..).map(|round| f64::from(round) * interval);
    let round = |time| FailureRound {
        time: config.number("warmup") + time,
        nodes: relays.sample(rng, count).copied().collect(),
    };
    times
        .take_while(|&time| time < config.number("duration"))
        .map(round)
        .collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::experiment::Experiment;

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
}
