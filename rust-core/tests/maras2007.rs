//! MARAS 2007 against section IV of its paper. Messages are built here byte by byte from
//! `docs/wire-formats.md`.

mod common;

use bioroute_core::ideal::Network;
use common::*;

const FLOW: [u8; 8] = [10, 0, 0, SOURCE, 10, 0, 0, TARGET];
const NO_LEVEL: u8 = 255;

fn message(kind: &[u8], rest: &[u8]) -> Vec<u8> {
    [kind, &FLOW, rest].concat()
}

fn ack(sequence: u8, millionths: u32) -> Vec<u8> {
    message(
        &[0x55],
        &[[0, 0, 0, sequence], millionths.to_be_bytes()].concat(),
    )
}

/// A relay at hop level 2, between 2, towards the source, and 3.
fn relay(changes: &[(&str, f64)]) -> Bench {
    let changes = [&[("probe_interval", 3600.0)], changes].concat();
    let mut bench = Bench::of(&settings_of("maras-2007", &changes), 1);
    bench.hear(2, &message(&[0x51, 2, 0, 0, 0, 1], &[]));
    bench.hear(3, &message(&[0x52, 0, 0, 0, 1], &[]));
    bench
}

fn pass(bench: &mut Bench, source: u8, sequence: u8) {
    let mut packet = bench.packet(Some(2), 60);
    packet.header = vec![10, 0, 0, source, 0, 0, 0, sequence];
    bench.router.handle_data(bench.now, packet);
    bench.drain();
}

/// Has the first packet probe, and neighbours answer with their levels.
fn probe(bench: &mut Bench, replies: &[(u8, u8)]) {
    pass(bench, SOURCE, 0);
    for &(neighbour, level) in replies {
        bench.hear(
            neighbour,
            &message(&[0x54], &[level, (neighbour == TARGET).into()]),
        );
    }
    bench.run_until(bench.now.as_secs() + 0.05);
}

/// The share of 2000 packets that each neighbour gets, while each is acknowledged with an activity.
fn shares<const N: usize>(bench: &mut Bench, millionths: u32, neighbours: [u8; N]) -> [f64; N] {
    bench.actions.clear();
    for sequence in (0..200).cycle().take(2000) {
        pass(bench, SOURCE, sequence);
        bench.hear(3, &ack(sequence, millionths));
    }
    let hops = bench.forwarded();
    neighbours.map(|node| hops.iter().filter(|hop| hop.1 == node).count() as f64 / 2000.0)
}

#[test]
fn a_reply_gives_its_sender_probability_1() {
    let bench = relay(&[]);
    assert_eq!((bench.value(3), bench.activity()), (Some(1.0), 1.0));
    assert_eq!(bench.sent("RREP")[0].1, 2);
}

/// With β = 10 and α = 0.5, H = 1.957107 and L = 0.420577, so H / (H + 2L) = 0.699.
#[test]
fn the_next_hop_is_drawn_from_the_normalised_vector() {
    let bench = &mut relay(&[("beta", 10.0), ("noise", 0.0)]);
    probe(
        bench,
        &[(2, 1), (3, 3), (4, 3), (5, 4), (6, 2), (7, NO_LEVEL)],
    );
    let shares = shares(bench, 500_000, [3, 4, 5]);
    assert!((bench.value(3).unwrap() - 0.699402).abs() < 1e-5);
    assert!((shares[0] - 0.699).abs() < 0.03 && (shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
}

#[test]
fn the_lower_the_activity_the_more_random_the_choice() {
    let bench = &mut relay(&[]);
    probe(bench, &[(3, 3), (4, 3), (5, 3)]);
    assert!(shares(bench, 1_000_000, [3])[0] > 0.98);
    assert!(
        shares(bench, 50_000, [3, 4, 5])
            .iter()
            .all(|share| (0.2..0.5).contains(share))
    );
}

#[test]
fn with_no_candidate_all_neighbours_serve_and_the_destination_beats_all() {
    let bench = &mut relay(&[]);
    probe(bench, &[(2, 1), (6, 2), (7, NO_LEVEL)]);
    assert!(
        shares(bench, 50_000, [2, 6, 7])
            .iter()
            .all(|&share| share > 0.2)
    );
    assert_eq!(bench.value(3), None);

    let bench = &mut relay(&[]);
    probe(bench, &[(3, 3), (TARGET, 2)]);
    assert_eq!(shares(bench, 0, [TARGET]), [1.0]);
}

#[test]
fn the_destination_acknowledges_with_the_delivery_ratio_of_its_window() {
    let mut bench = Bench::of(&settings_of("maras-2007", &[("window", 4.0)]), 1);
    for sequence in [0, 1, 3, 2, 7] {
        let mut packet = bench.packet(Some(2), 60);
        packet.header = vec![10, 0, 0, SOURCE, 0, 0, 0, sequence];
        bench.router.handle_delivery(bench.now, &packet);
    }
    bench.drain();
    let expected = [
        (0, 1_000_000),
        (1, 1_000_000),
        (3, 750_000),
        (2, 1_000_000),
        (7, 250_000),
    ];
    let acks: Vec<_> = bench.sent("ACK").into_iter().map(|sent| sent.2).collect();
    assert_eq!(
        acks,
        expected.map(|(sequence, activity)| ack(sequence, activity))
    );
}

#[test]
fn an_acknowledgement_retraces_its_packet_and_without_one_the_activity_falls() {
    let bench = &mut relay(&[]);
    probe(bench, &[(3, 3)]);
    bench.hear(3, &ack(0, 800_000));
    bench.hear(3, &ack(9, 100_000)); // No such packet has passed.
    assert_eq!(bench.sent("ACK"), [(0.05, 2, ack(0, 800_000))]);
    (1..=20).for_each(|sequence| pass(bench, SOURCE, sequence));
    assert_eq!(bench.activity(), 0.8, "none is overdue");
    bench.run_until(0.56);
    (21..=22).for_each(|sequence| pass(bench, SOURCE, sequence));
    assert!((bench.activity() - 0.8 * 0.95 * 0.95).abs() < 1e-12);
}

#[test]
fn each_flow_has_a_vector_of_its_own() {
    let bench = &mut relay(&[]);
    pass(bench, 101, 0);
    let routes = bench.router.routes(bench.now);
    assert_eq!(
        routes
            .iter()
            .map(|r| r.activity.unwrap())
            .collect::<Vec<_>>(),
        [1.0, 0.0]
    );
}

/// 50.707 falls to 0.1 in ln(507.07) / 0.1 = 62.29 s, and must stay there for 5 s.
#[test]
fn an_unused_vector_decays_by_equation_7_and_is_removed() {
    let mut bench = relay(&[]);
    bench.run_until(67.28);
    assert!(bench.entry().is_some());
    bench.run_until(67.30);
    assert!(bench.entry().is_none());
}

#[test]
fn traffic_goes_round_a_sleeping_relay_with_no_new_flood() {
    for seed in 0..10 {
        let mut network = Network::new(settings_of("maras-2007", &[]), 100.0, seed);
        for position in [[0.0, 0.0], [70.0, 60.0], [70.0, -60.0], [140.0, 0.0]] {
            network.add_node(position);
        }
        stream(&mut network, 3, 0..5);
        let (relay, requests) = (network.log().deliveries[0].path[1], count(&network, "RREQ"));
        network.set_working(relay, false);
        stream(&mut network, 3, 5..15);
        assert!(
            network.log().losses.len() <= 10,
            "it is missed at the next probe"
        );
        assert_eq!(
            network.log().deliveries.last().unwrap().path,
            [0, 3 - relay, 3]
        );
        assert_eq!(count(&network, "RREQ"), requests);
    }
}
