//! Whole networks on the ideal medium.

use bioroute_core::ideal::Network;

use crate::bench::*;

fn network(
    changes: &[(&str, f64)],
    seed: u64,
    positions: impl IntoIterator<Item = [f64; 2]>,
) -> Network {
    let mut network = Network::new(settings(changes), 100.0, seed);
    for position in positions {
        network.add_node(position);
    }
    network
}

/// `side`² nodes on a square that is about three ranges wide.
fn grid(side: u32, seed: u64) -> Network {
    let gap = 294.0 / f64::from(side);
    let position = |node| [node % side, node / side].map(|step| f64::from(step) * gap);
    network(&[], seed, (0..side * side).map(position))
}

#[test]
fn a_chain_costs_one_setup_and_an_ant_for_every_five_packets() {
    let chain = (0..6).map(|node| [80.0 * f64::from(node), 0.0]);
    let mut network = network(&[("exploration", 0.0), ("jitter", 0.0)], 1, chain);
    stream(&mut network, 5, 0..30);
    assert_eq!(network.log().deliveries.len(), 300);
    // The first packet waits for the setup, and the other 299 bring 59 ants.
    let kinds = ["REACTIVE_ANT", "PROACTIVE_ANT", "BACKWARD_ANT", "DATA"];
    assert_eq!(kinds.map(|kind| count(&network, kind)), [5, 295, 300, 1500]);
}

#[test]
fn only_exploring_ants_find_a_relay_that_comes_later() {
    let uses_newcomer = |exploration, seed| {
        let chain = [[0.0, 0.0], [70.0, 60.0], [140.0, 0.0]];
        let mut network = network(&[("exploration", exploration)], seed, chain);
        stream(&mut network, 2, 0..2);
        let newcomer = network.add_node([70.0, -60.0]);
        stream(&mut network, 2, 2..60);
        network
            .log()
            .deliveries
            .iter()
            .any(|d| d.path.contains(&newcomer))
    };
    assert!((0..5).all(|seed| uses_newcomer(0.1, seed) && !uses_newcomer(0.0, seed)));
}

#[test]
fn a_relay_repairs_a_path_with_no_new_setup() {
    for seed in 0..10 {
        let chain = [[-80.0, 0.0], [0.0, 0.0], [70.0, 60.0], [140.0, 0.0]];
        let mut network = network(&[("packets_per_ant", 0.0)], seed, chain);
        stream(&mut network, 3, 0..2);
        network.add_node([70.0, -60.0]);
        network.set_working(2, false);
        let setup = count(&network, "REACTIVE_ANT");
        stream(&mut network, 3, 2..5);
        let log = network.log();
        assert_eq!(
            (log.deliveries.len(), log.losses.len()),
            (49, 1),
            "seed {seed}"
        );
        assert_eq!(log.deliveries.last().unwrap().path, [0, 1, 4, 3]);
        assert_eq!(count(&network, "REACTIVE_ANT"), setup);
    }
}

#[test]
fn a_dense_network_delivers_everything_after_a_bounded_flood() {
    for side in [11, 16] {
        let (mut network, nodes) = (grid(side, 1), (side * side) as usize);
        stream(&mut network, nodes - 1, 0..40);
        let log = network.log();
        assert_eq!((log.deliveries.len(), log.losses.len()), (400, 0));
        assert!(count(&network, "REACTIVE_ANT") <= 3 * nodes);
    }
}

#[test]
fn traffic_survives_the_failure_of_a_relay_in_use_every_second() {
    let mut network = grid(11, 1);
    for second in 0..30 {
        stream(&mut network, 120, second..second + 1);
        let path = &network.log().deliveries.last().unwrap().path;
        network.set_working(path[path.len() / 2], false);
    }
    // Each failure may cost the packet that reveals it.
    assert!(network.log().deliveries.len() >= 300 - 30);
}
