//! Which nodes are down, and when.

use bioroute_bridge::scenario::{FailureMode, FailureRound};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use super::share_of;
use crate::settings::Config;

pub(super) fn mode(config: &Config) -> FailureMode {
    match config.text("failures.mode").as_str() {
        "interface-down" => FailureMode::InterfaceDown,
        "no-forwarding" => FailureMode::NoForwarding,
        _ => FailureMode::Silent,
    }
}

/// The time between two rounds of either model, if there are any.
pub(crate) fn round_interval(config: &Config) -> Option<f64> {
    match config.number("churn.stay") < 1.0 {
        true => Some(1.0),
        false => Some(config.number("failures.interval")).filter(|&interval| interval > 0.0),
    }
}

/// Only `relays` fail: a fresh share in each round, or each by itself under churn.
pub(super) fn rounds(
    config: &Config,
    nodes: u32,
    relays: &[u32],
    rng: &mut Pcg64,
) -> Vec<FailureRound> {
    let Some(interval) = round_interval(config) else {
        return Vec::new();
    };
    let (stay, count) = (
        config.number("churn.stay"),
        share_of(config, "failures.share", nodes) as usize,
    );
    let mut is_down = vec![false; relays.len()];
    let mut draw = || match stay < 1.0 {
        true => {
            is_down
                .iter_mut()
                .for_each(|is_down| *is_down ^= !rng.random_bool(stay));
            let states = relays.iter().zip(&is_down);
            states
                .filter_map(|(&node, is_down)| is_down.then_some(node))
                .collect()
        }
        false => relays.sample(rng, count).copied().collect(),
    };
    let (warmup, duration) = (config.number("warmup"), config.number("duration"));
    let times = (0..).map(|round| f64::from(round) * interval);
    let round = |time| FailureRound {
        time: warmup + time,
        nodes: draw(),
        absent: Vec::new(),
    };
    times
        .take_while(|&time| time < duration)
        .map(round)
        .collect()
}

/// Keeps some `relays` out of the network from the start of the run until they join.
pub(super) fn add_latecomers(
    rounds: &mut Vec<FailureRound>,
    config: &Config,
    nodes: u32,
    relays: &[u32],
    rng: &mut Pcg64,
) {
    let count = share_of(config, "joining.share", nodes) as usize;
    if count == 0 {
        return;
    }
    let latecomers: Vec<_> = relays.sample(rng, count).copied().collect();
    let joining = config.number("warmup") + config.number("joining.time");
    // The start and the joining are each a round, in which the failed nodes stay as they are.
    for time in [0.0, joining] {
        let place = rounds.partition_point(|round| round.time <= time);
        let before = rounds[..place].last();
        if before.is_none_or(|round| round.time < time) {
            let nodes = before.map(|round| round.nodes.clone()).unwrap_or_default();
            let absent = Vec::new();
            rounds.insert(
                place,
                FailureRound {
                    time,
                    nodes,
                    absent,
                },
            );
        }
    }
    for round in rounds.iter_mut().take_while(|round| round.time < joining) {
        round.absent.clone_from(&latecomers);
    }
}
