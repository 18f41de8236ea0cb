//! Draws the placement, traffic and failures of a run.
//!
//! Each has a random stream of its own that depends on the seed and the run number alone. So every
//! protocol meets the same world, and changing the failures, say, moves no node.
//!
//! It must not know how a medium simulates the world, or what is measured in it.

mod failures;
mod movement_trace;
mod placement;
mod playback;
mod radio;
mod traffic;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use bioroute_bridge::scenario::{Attribute, RandomWaypoint, Scenario};
use rand::SeedableRng;
use rand_pcg::Pcg64;

pub(crate) use self::failures::round_interval;
pub(crate) use self::movement_trace::Trace;
pub(crate) use self::placement::field;
pub(crate) use self::playback::{Change, Changes};
pub(crate) use self::radio::{WifiStandard, has_loud_nodes};
pub(crate) use self::traffic::end_points;
use crate::settings::{Config, Protocol, is_attribute};

/// The bits from 2 to 23 are the run number's.
#[derive(Clone, Copy)]
enum Stream {
    Placement = 0,
    Sessions = 1,
    Failures = 2,
    Movement = 3,
    Calls = 1 << 24,
    Transfers = 2 << 24,
    Loudness = 3 << 24,
    Joining = 4 << 24,
}

/// The scenario of one run. A movement trace is looked for in `folder`.
pub(crate) fn scenario(config: &Config, run: u32, folder: &Path) -> Result<Scenario> {
    let seed = u64::from(config.count("seed")) << 32 | u64::from(run) << 2;
    let rng = |stream: Stream| Pcg64::seed_from_u64(seed | stream as u64);
    let random_waypoint = random_waypoint(config);
    let (positions, mut waypoints) = match config.text("mobility.file").as_str() {
        "" => (
            placement::positions(config, field(config), &mut rng(Stream::Placement)),
            Vec::new(),
        ),
        file => Trace::read(&folder.join(file)).map(|trace| (trace.starts, trace.waypoints))?,
    };
    if config.is_ideal() && random_waypoint.max_speed > 0.0 {
        let seeds = &mut rng(Stream::Movement);
        waypoints = placement::waypoints(&random_waypoint, &positions, config.end_time(), seeds);
    }

    let nodes = positions.len() as u32;
    let (mut flows, providers) = traffic::sessions(config, nodes, &mut rng(Stream::Sessions));
    let ends = flows
        .iter()
        .flat_map(|flow| [flow.source, flow.destination]);
    let ends: BTreeSet<_> = ends.chain(providers.iter().copied()).collect();
    let relays: Vec<_> = (0..nodes).filter(|node| !ends.contains(node)).collect();
    let radio = radio::radio(config, nodes, &flows, &mut rng(Stream::Loudness))?;
    let mut failures = failures::rounds(config, nodes, &relays, &mut rng(Stream::Failures));
    failures::add_latecomers(
        &mut failures,
        config,
        nodes,
        &relays,
        &mut rng(Stream::Joining),
    );
    flows.extend(traffic::calls(config, nodes, &mut rng(Stream::Calls)));
    flows.extend(traffic::transfers(
        config,
        nodes,
        &mut rng(Stream::Transfers),
    ));

    let protocol = Protocol::find(&config.protocol)?;
    let attributes = config.settings.iter().filter(|(key, _)| is_attribute(key));
    let attributes = attributes.map(|(name, value)| Attribute {
        name: name.clone(),
        value: value.to_string(),
    });
    Ok(Scenario {
        seed: config.count("seed"),
        run,
        duration: config.end_time(),
        positions,
        random_waypoint,
        waypoints,
        radio,
        failures,
        failure_mode: failures::mode(config),
        flows,
        providers,
        scheduler: config.has_scheduler(),
        protocol: protocol.implementation().to_owned(),
        protocol_attributes: protocol.attributes(&protocol.routing_parameters(config)),
        attributes: attributes
            .chain(crate::settings::scheduler_attributes(config))
            .collect(),
        stock: false,
        record_until: 0.0,
    })
}

fn random_waypoint(config: &Config) -> RandomWaypoint {
    let moves = matches!(
        config.text("mobility.model").as_str(),
        "auto" | "random-waypoint"
    );
    RandomWaypoint {
        field: field(config),
        min_speed: config.number("mobility.min_speed"),
        max_speed: if moves {
            config.number("mobility.max_speed")
        } else {
            0.0
        },
        pause: config.number("mobility.pause"),
    }
}

/// How many of `nodes` nodes make up the share that `key` gives, rounded down.
pub(crate) fn share_of(config: &Config, key: &str, nodes: u32) -> u32 {
    (f64::from(nodes) * config.number(key) + 1e-9) as u32
}
