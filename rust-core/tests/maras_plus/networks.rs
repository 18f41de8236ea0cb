//! Whole networks on the ideal medium.

use std::time::Duration;

use bioroute_core::Time;
use bioroute_core::ideal::{Failure, Network};
use proptest::prelude::*;

use crate::bench::*;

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
fn a_relay_that_swallows_packets_costs_two_of_them() {
    for failure in [Failure::InterfaceDown, Failure::NoForwarding] {
        for (overhearing, lost) in [(1.0, 2..=2), (0.0, 40..=50)] {
            let places = [[0., 0.], [70., 30.], [70., -30.], [140., 0.]];
            let mut net = network(&[("overhearing", overhearing)], &places);
            stream(&mut net, 3, 0..3);
            let relay = net.take_log().deliveries.last().unwrap().path[1];
            net.set_failure(relay, Some(failure));
            stream(&mut net, 3, 3..8);
            let losses = net.log().losses.len();
            assert!(
                lost.contains(&losses),
                "{failure:?} {overhearing}: {losses}"
            );
        }
    }
}

#[test]
fn a_longer_way_is_found_round_a_relay_that_answers_every_search_and_forwards_nothing() {
    let places = [
        [0., 0.],
        [90., 0.],
        [180., 0.],
        [20., 90.],
        [90., 140.],
        [160., 90.],
    ];
    let mut net = network(&[], &places);
    net.set_failure(1, Some(Failure::NoForwarding));
    stream(&mut net, 2, 0..60);
    let deliveries = &net.log().deliveries;
    assert!(deliveries.len() >= 590, "{}", deliveries.len());
    assert!(
        deliveries
            .iter()
            .all(|packet| packet.path == [0, 3, 4, 5, 2])
    );
}

#[test]
fn a_chain_delivers_everything_whichever_of_its_nodes_is_louder_than_the_rest() {
    let places = [0., 90., 180., 270., 360.].map(|x| [x, 0.]);
    for loud in 0..5 {
        let mut net = network(&[], &places);
        net.set_range(loud, 300.0);
        stream(&mut net, 4, 0..10);
        net.run_until(Time::from_secs(11.0));
        let delivered = net.log().deliveries.len();
        assert!(delivered >= 100, "node {loud}: {delivered}");
    }
    let mut net = network(&[("announcements", 0.0)], &places);
    net.set_range(0, 300.0);
    stream(&mut net, 4, 0..1);
    assert_eq!(count(&net, "ANNOUNCE"), 0);
}

#[test]
fn packets_wait_for_a_relay_that_joins_late() {
    let mut net = network(&[], &[[0., 0.], [90., 0.], [180., 0.]]);
    net.set_working(1, false);
    stream(&mut net, 2, 0..20);
    net.set_working(1, true);
    stream(&mut net, 2, 20..23);
    assert_eq!(net.log().deliveries.len(), 230);
}

#[test]
fn the_only_relay_is_used_again_soon_after_it_recovers() {
    for failure in [Failure::InterfaceDown, Failure::NoForwarding] {
        let places = [0., 90., 180., 270.].map(|x| [x, 0.]);
        let mut net = network(&[("max_wait", 0.25)], &places);
        stream(&mut net, 3, 0..2);
        net.set_failure(2, Some(failure));
        stream(&mut net, 3, 2..9);
        net.set_failure(2, None);
        stream(&mut net, 3, 9..13);
        net.take_log();
        stream(&mut net, 3, 13..14);
        assert_eq!(net.log().deliveries.len(), 10, "{failure:?}");
    }
}

proptest! {
    #![proptest_config(seeded_cases(64))]

    #[test]
    fn no_choice_among_the_candidates_can_make_a_loop(
        steps in prop::collection::vec((0..8_u8, 0..16_usize, any::<u8>(), any::<u8>()), 100..300),
    ) {
        let grid = (0..16).map(|i| [f64::from(i % 4) * 70.0, f64::from(i / 4) * 70.0]);
        let mut net = network(&[], &grid.collect::<Vec<_>>());
        let destination = Network::address(15);
        for (what, node, a, b) in steps {
            match what {
                0 | 1 => net.move_node(node, [a.into(), b.into()]),
                2 => net.set_working(node, a % 3 != 0),
                3 => net.set_failure(node, (a % 2 == 0).then_some(Failure::NoForwarding)),
                4 => net.set_range(node, 100.0 + f64::from(a / 2)),
                _ => drop(net.send(node % 4, destination)),
            }
            net.run_until(net.now() + Duration::from_millis(b.into()));
            prop_assert!(!has_cycle(&net, 16, destination));
        }
    }
}
