//! Which nodes are down, and when.

use bioroute_bridge::scenario::FailureRound;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use crate::config::Config;

/// How many nodes are down in each round.
pub(crate) fn failing_nodes(config: &Config, nodes: u32) -> u32 {
    (f64::from(nodes) * config.number("failures.share") + 1e-9) as u32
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
        failing_nodes(config, nodes) as usize,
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
    };
    times
        .take_while(|&time| time < duration)
        .map(round)
        .collect()
}
