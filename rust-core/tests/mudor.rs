//! MUDOR against section 3 of its paper. Messages are built here byte by byte from
//! `docs/wire-formats.md`.

mod common;

use bioroute_core::ideal::Network;
use bioroute_core::{Action, Address, LinkEvent, Time};
use common::*;

const DATA_ID: Address = Address::new(10, 255, 0, 1);

fn trace(kind: u8, metres_per_second: u32, paths: &[&[u8]]) -> Vec<u8> {
    let mut bytes = vec![kind, 0, 0, 0, 1, 10, 0, 0, SOURCE, 10, 0, 0, TARGET];
    bytes.extend((1000 * metres_per_second).to_be_bytes());
    for path in paths {
        bytes.push(path.len() as u8);
        bytes.extend(path.iter().flat_map(|&node| [10, 0, 0, node]));
    }
    bytes
}

/// Hears a message from a neighbour that closes in at `speed`, and waits out any jitter.
fn hear(bench: &mut Bench, from: u8, speed: f64, bytes: &[u8]) {
    let event = LinkEvent::Heard {
        neighbour: ip(from),
        signal_dbm: -70.0,
        doppler_shift: speed / 299_792_458.0,
    };
    bench.router.handle_link(bench.now, event);
    bench.hear(from, bytes);
    bench.run_until(bench.now.as_secs() + 0.02);
}

fn payloads(bench: &Bench, kind: &str) -> Vec<Vec<u8>> {
    bench.sent(kind).into_iter().map(|sent| sent.2).collect()
}

#[test]
fn a_request_carries_its_bottleneck_and_passes_only_if_it_is_the_best_so_far() {
    let bench = &mut Bench::of(&settings_of("mudor-as", &[]), 1);
    hear(bench, 2, -10.0, &trace(0x61, 5, &[&[SOURCE]])); // Receding: 20.
    hear(bench, 3, 10.0, &trace(0x61, 5, &[&[SOURCE]])); // Approaching: 10.
    hear(bench, 4, 1.0, &trace(0x61, 10, &[&[SOURCE]])); // No better.
    hear(bench, 5, 1.0, &trace(0x61, 7, &[&[SOURCE]]));
    let expected =
        [(20, 2), (10, 3), (7, 5)].map(|(value, from)| trace(0x61, value, &[&[SOURCE, from]]));
    assert_eq!(payloads(bench, "RREQ"), expected);
}

#[test]
fn a_provider_answers_each_better_request_and_passes_none_on() {
    let bench = &mut Bench::of(&settings_of("mudor-as", &[]), 1);
    bench
        .router
        .handle_addresses(bench.now, &[ip(ME), ip(TARGET)]);
    for (from, value) in [(2, 9), (3, 12), (4, 3)] {
        hear(bench, from, 0.0, &trace(0x61, value, &[&[SOURCE]]));
    }
    assert_eq!(
        payloads(bench, "RREP"),
        [9, 3].map(|value| trace(0x62, value, &[&[SOURCE], &[]]))
    );
    assert_eq!(bench.sent("RREQ"), []);
}

#[test]
fn a_reply_retraces_its_path_and_can_only_get_worse() {
    let bench = &mut Bench::of(&settings_of("mudor-as", &[]), 1);
    hear(bench, 3, -4.0, &trace(0x62, 5, &[&[SOURCE, 2], &[9]]));
    hear(bench, 3, 4.0, &trace(0x62, 5, &[&[SOURCE, 2], &[9]]));
    assert_eq!(
        payloads(bench, "RREP"),
        [8, 5].map(|value| trace(0x62, value, &[&[SOURCE], &[9, 3]]))
    );
    assert!(bench.sent("RREP").iter().all(|sent| sent.1 == 2));
}

#[test]
fn a_relay_follows_the_bytes_of_the_source_route_and_reports_its_break() {
    let bench = &mut Bench::of(&settings_of("mudor-as", &[]), 1);
    let route = |cursor, first| vec![0x64, 0, 0, 0, 7, cursor, 2, 10, 0, 0, first, 10, 0, 0, 5];
    let mut packet = bench.packet(Some(2), 60);
    packet.header = route(0, ME);
    bench.router.handle_data(bench.now, packet);
    bench.break_link(5);
    let is_it = |action: &Action| matches!(action, Action::Forward { packet, next_hop } if packet.header == route(1, 2) && *next_hop == ip(5));
    assert!(bench.actions.iter().any(|action| is_it(&action.1)));
    assert_eq!(bench.sent("RERR"), [(0.0, 2, vec![0x63, 0, 0, 0, 7])]);
}

/// Fig. 3: provider 1 is one hop away and oncoming; provider 3 keeps pace.
fn road(protocol: &str, seed: u64) -> Network {
    let mut network = Network::new(settings_of(protocol, &[]), 100.0, seed);
    for (x, y, speed) in [
        (0.0, 0.0, 14.0),
        (80.0, 5.0, -14.0),
        (-80.0, 0.0, 14.0),
        (-160.0, 0.0, 14.0),
    ] {
        let node = network.add_node([x, y]);
        network.set_course(node, [x, y], [speed, 0.0]);
    }
    network.add_address(1, DATA_ID);
    network.add_address(3, DATA_ID);
    network
}

#[test]
fn a_path_that_moves_with_the_requester_beats_a_shorter_oncoming_one() {
    let wins = |protocol| {
        let is_win = |&seed: &u64| {
            let mut network = road(protocol, seed);
            network.send(0, DATA_ID);
            network.run_until(Time::from_secs(1.0));
            network.log().deliveries[0].path == [0, 2, 3]
        };
        (0..200).filter(is_win).count()
    };
    assert_eq!(wins("mudor-min"), 200);
    assert!(wins("mudor-as") >= 190, "{}", wins("mudor-as"));
    assert!((80..=120).contains(&wins("mudor-r")));
}

#[test]
fn a_break_costs_one_packet_and_starts_a_new_discovery() {
    let mut network = road("mudor-min", 1);
    for step in 1..=10 {
        network.set_working(3, step < 5);
        network.send(0, DATA_ID);
        network.run_until(Time::from_secs(f64::from(step) * 0.4));
    }
    let log = network.log();
    let ends: Vec<_> = log
        .deliveries
        .iter()
        .map(|d| *d.path.last().unwrap())
        .collect();
    assert_eq!(
        (ends, log.losses.len()),
        (vec![3, 3, 3, 3, 1, 1, 1, 1, 1], 1)
    );
}

#[test]
fn unicast_works_and_the_answer_needs_no_flood_of_its_own() {
    let mut network = road("mudor-as", 1);
    stream(&mut network, 3, 0..1);
    let requests = count(&network, "RREQ");
    network.send(3, Network::address(0));
    network.run_until(Time::from_secs(2.0));
    assert_eq!(network.log().deliveries[10].path, [3, 2, 0]);
    assert_eq!(count(&network, "RREQ"), requests);
}
