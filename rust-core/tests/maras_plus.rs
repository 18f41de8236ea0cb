//! Each mechanism of `maras-plus`, with its switch on and off.

mod common;

use std::time::Duration;

use bioroute_core::Time;
use bioroute_core::ideal::Network;
use common::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const FEEDBACK: u8 = 0x73;
const QUERY: u8 = 0x74;
const OFFER: u8 = 0x75;

fn advert(kind: u8, epoch: u8, hops: u8) -> Vec<u8> {
    vec![kind, 10, 0, 0, TARGET, 0, 0, 0, epoch, hops]
}

fn bench(changes: &[(&str, f64)], seed: u64) -> Bench {
    Bench::of(&settings_of("maras-plus", changes), seed)
}

fn network(changes: &[(&str, f64)], places: &[[f64; 2]]) -> Network {
    let mut network = Network::new(settings_of("maras-plus", changes), 100.0, 1);
    for &place in places {
        network.add_node(place);
    }
    network
}

/// Nodes 1 and 2 each join 0 to 3. The one in use fails at 3 s, and the other has just come.
fn lose_the_relay(changes: &[(&str, f64)]) -> Network {
    let mut net = network(changes, &[[0., 0.], [70., 30.], [70., -30.], [140., 0.]]);
    net.set_working(2, false);
    stream(&mut net, 3, 0..1);
    net.set_working(2, true);
    stream(&mut net, 3, 1..3);
    net.set_working(1, false);
    net.take_log();
    stream(&mut net, 3, 3..10);
    net
}

#[test]
fn a_neighbour_stands_in_for_a_failed_relay_with_no_loss_and_no_flood() {
    let net = lose_the_relay(&[]);
    let log = net.log();
    assert_eq!(log.deliveries.len(), 70);
    assert!(log.deliveries.iter().all(|packet| packet.path == [0, 2, 3]));
    assert_eq!(
        ["QUERY", "OFFER", "RREQ"].map(|k| count(&net, k)),
        [1, 1, 0]
    );
}

#[test]
fn each_part_of_the_repair_is_missed_when_it_is_off() {
    let losses = |switch| lose_the_relay(&[(switch, 0.0)]).log().losses.len();
    assert_eq!(losses("salvage"), 1);
    // The last feedback is less than 1 s old, and its candidate lives for 5 s.
    assert!((40..=50).contains(&losses("link_feedback")));
    for switch in ["local_query", "feedback"] {
        assert!(count(&lose_the_relay(&[(switch, 0.0)]), "RREQ") > 0);
    }
}

#[test]
fn only_a_path_in_use_sends_feedback_and_only_once_an_interval() {
    let mut net = network(
        &[],
        &[[0., 0.], [90., 0.], [180., 0.], [270., 0.], [90., 50.]],
    );
    net.run_until(Time::from_secs(5.0));
    assert_eq!(net.log().transmissions, []);
    stream(&mut net, 3, 5..15);
    let rounds = |node| {
        let frames = net.log().transmissions.iter();
        frames
            .filter(|f| f.kind == "FEEDBACK" && f.node == node)
            .count()
    };
    assert_eq!([0, 1, 2, 3, 4].map(rounds), [10, 10, 10, 10, 0]);
    net.run_until(Time::from_secs(16.0));
    net.take_log();
    net.run_until(Time::from_secs(60.0));
    assert_eq!(net.log().transmissions, []);
}

#[test]
fn a_node_that_comes_between_two_others_shortens_the_path() {
    for (shortcuts, expected) in [(1.0, &[0, 4, 3][..]), (0.0, &[0, 1, 2, 3])] {
        let places = [[0., 0.], [45., 80.], [135., 80.], [180., 0.], [90., -500.]];
        let mut net = network(&[("shortcuts", shortcuts)], &places);
        stream(&mut net, 3, 0..2);
        net.move_node(4, [90.0, -20.0]);
        stream(&mut net, 3, 2..8);
        assert_eq!(net.log().deliveries.last().unwrap().path, expected);
    }
}

#[test]
fn a_thinned_flood_crosses_a_dense_network_with_under_a_third_of_its_nodes() {
    let grid = (0..256).map(|i| [f64::from(i % 16) * 18.0, f64::from(i / 16) * 18.0]);
    let places: Vec<_> = grid.collect();
    let [thinned, whole] = [1.0, 0.0].map(|thinning| {
        let mut net = network(&[("thinning", thinning)], &places);
        stream(&mut net, 255, 0..1);
        assert_eq!(net.log().deliveries.len(), 10);
        count(&net, "RREQ")
    });
    assert!(thinned < 85 && whole == 255, "{thinned} and {whole}");
}

#[test]
fn an_offer_needs_a_nearer_way_that_avoids_the_asker_and_is_called_off_by_its_like() {
    // This node has the least address, so it also answers an asker that is as far away as itself.
    for (asker, limit, rival, offers) in [
        (7, 4, None, 1),
        (7, 3, None, 1),
        (7, 2, None, 0),
        (5, 4, None, 0),
        (7, 4, Some((9, 3)), 0),
        (7, 4, Some((9, 4)), 1),
        (7, 4, Some((8, 2)), 1),
    ] {
        let mut node = bench(&[], 1);
        node.hear(5, &advert(FEEDBACK, 9, 2));
        node.hear(asker, &advert(QUERY, 9, limit));
        if let Some((epoch, hops)) = rival {
            node.hear(8, &advert(OFFER, epoch, hops));
        }
        node.run_until(1.0);
        let sent: Vec<_> = node.sent("OFFER").into_iter().map(|m| m.2).collect();
        assert_eq!(
            sent,
            vec![advert(OFFER, 9, 3); offers],
            "{asker} {limit} {rival:?}"
        );
    }
}

#[test]
fn a_shortcut_must_save_a_hop_however_new_it_is() {
    for (hops, offers) in [(4, 0), (5, 1)] {
        let mut node = bench(&[], 1);
        node.hear(5, &advert(OFFER, 9, 2));
        node.hear(7, &advert(FEEDBACK, 8, hops));
        node.run_until(1.0);
        assert_eq!(node.sent("OFFER").len(), offers);
    }
}

/// How many of 20 packets take node 5, which was the only candidate until node 6 offered `hops`.
fn packets_on_the_old_way(changes: &[(&str, f64)], hops: u8, seed: u64) -> usize {
    let mut node = bench(changes, seed);
    node.hear(5, &advert(OFFER, 1, 3));
    node.route(None, 64);
    node.hear(6, &advert(OFFER, 1, hops));
    (0..20)
        .filter(|_| node.route(None, 64) == Some((5, 64)))
        .count()
}

#[test]
fn noise_leaves_a_longer_way_and_never_one_that_is_as_short_as_any() {
    let mean = |changes, hops| {
        (0..100)
            .map(|seed| packets_on_the_old_way(changes, hops, seed))
            .sum::<usize>()
            / 100
    };
    assert_eq!(mean(&[], 3), 20);
    assert!((2..12).contains(&mean(&[], 2)));
    assert_eq!(mean(&[("noise", 0.0)], 2), 20);
    assert_eq!(mean(&[("attractor", 0.0)], 2), 0);
}

#[test]
fn activity_halves_for_each_hop_more_than_the_shortest_way() {
    for (hops, expected) in [(3, 1.0), (2, 0.5), (0, 0.125)] {
        let mut node = bench(&[], 1);
        node.hear(5, &advert(OFFER, 1, 3));
        node.route(None, 64);
        node.hear(6, &advert(OFFER, 1, hops));
        node.route(None, 64);
        assert_eq!(node.activity(), expected);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_choice_among_the_candidates_can_make_a_loop(
        steps in prop::collection::vec((0..6_u8, 0..16_usize, any::<u8>(), any::<u8>()), 100..300),
    ) {
        let grid = (0..16).map(|i| [f64::from(i % 4) * 70.0, f64::from(i / 4) * 70.0]);
        let mut net = network(&[], &grid.collect::<Vec<_>>());
        let destination = Network::address(15);
        for (what, node, a, b) in steps {
            match what {
                0 | 1 => net.move_node(node, [a.into(), b.into()]),
                2 => net.set_working(node, a % 3 != 0),
                _ => drop(net.send(node % 4, destination)),
            }
            net.run_until(net.now() + Duration::from_millis(b.into()));
            prop_assert!(!has_cycle(&net, 16, destination));
        }
    }
}
