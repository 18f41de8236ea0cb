//! Whole networks on the ideal medium.

use bioroute_core::Time;
use bioroute_core::ideal::Network;

use crate::bench::*;

#[test]
fn a_chain_costs_one_flood_and_two_frames_per_packet_and_hop() {
    let mut network = Network::new(settings(&[]), 100.0, 1);
    for node in 0..6 {
        network.add_node([80.0 * f64::from(node), 0.0]);
    }
    stream(&mut network, 5, 0..30);
    assert_eq!(network.log().deliveries.len(), 300);
    let counts = ["RREQ", "RREP", "DATA", "FEEDBACK"].map(|kind| count(&network, kind));
    assert_eq!(counts, [5, 5, 1500, 1500]);
}

#[test]
fn traffic_finds_its_way_round_a_failed_relay_with_no_new_flood() {
    // Without the MAC's report, the relay counts as a neighbour for 1.1 to 2.2 s more.
    let readings = [("maras", 1..=1), ("maras-literal", 11..=22)];
    for (seed, (name, losses)) in (0..40).zip(readings.iter().cycle()) {
        let mut network = Network::new(settings_of(name, &[]), 100.0, seed);
        for position in [[0.0, 0.0], [70.0, 60.0], [70.0, -60.0], [140.0, 0.0]] {
            network.add_node(position);
        }
        stream(&mut network, 3, 0..5);
        let relay = network.log().deliveries[0].path[1];
        let requests = count(&network, "RREQ");
        network.set_working(relay, false);
        stream(&mut network, 3, 5..15);
        let log = network.log();
        assert!(losses.contains(&log.losses.len()), "{name}, seed {seed}");
        assert_eq!(log.deliveries.last().unwrap().path, [0, 3 - relay, 3]);
        assert_eq!(count(&network, "RREQ"), requests);
    }
}

/// The relay stays a neighbour but leads nowhere, so only decay and noise can move the source.
#[test]
fn noise_moves_traffic_off_a_neighbour_that_has_stopped_delivering() {
    let recovers = |noise: f64, seed: u64| {
        let mut network = Network::new(settings(&[("noise", noise)]), 100.0, seed);
        for position in [[0.0, 0.0], [70.0, 60.0], [70.0, -60.0], [140.0, 0.0]] {
            network.add_node(position);
        }
        stream(&mut network, 3, 0..5);
        network.move_node(network.log().deliveries[0].path[1], [-90.0, 0.0]);
        stream(&mut network, 3, 5..40);
        network.log().deliveries.last().unwrap().packet == 399
    };
    assert!((0..20).all(|seed| recovers(2.0, seed)));
    assert!((0..20).all(|seed| !recovers(0.0, seed)));
}

#[test]
fn an_anycast_address_is_served_by_its_nearer_holder() {
    let mut network = Network::new(settings(&[("request_jitter", 0.0)]), 100.0, 1);
    for x in [0.0, 80.0, 160.0, -80.0, -160.0, -240.0] {
        network.add_node([x, 0.0]);
    }
    let service = "10.9.9.9".parse().unwrap();
    network.add_address(2, service);
    network.add_address(5, service);
    for second in 1..=3 {
        network.send(0, service);
        network.run_until(Time::from_secs(second.into()));
    }
    let paths: Vec<_> = network.log().deliveries.iter().map(|d| &d.path).collect();
    assert_eq!(paths, [&[0, 1, 2]; 3]);
}
