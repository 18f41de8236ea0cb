//! The properties, each of which panics if one of the protocols lacks it.

use std::collections::BTreeSet;
use std::time::Duration;

use bioroute_core::ideal::Network;
use bioroute_core::registry::Descriptor;
use bioroute_core::{Action, Address, DataPacket, LinkEvent, Reception, Router, Time};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::{IndexedMutRandom, IndexedRandom};
use rand::{RngExt, SeedableRng};

/// Has a property test try the same cases on every run.
fn seeded_cases() -> ProptestConfig {
    ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn host(number: u8) -> Address {
    Address::new(10, 0, 0, number)
}

fn drain(router: &mut Router) -> Vec<Action> {
    std::iter::from_fn(|| router.poll_action()).collect()
}

/// Real messages of the protocol, from four nodes in a chain that pass them to each other.
fn real_messages(protocol: &'static Descriptor) -> Vec<Vec<u8>> {
    let boot = |n: u8| Router::new(&protocol.defaults(), n.into(), Time::ZERO, &[host(n)]);
    let mut routers = [1, 2, 3, 4].map(boot);
    let mut messages = BTreeSet::new();
    for step in 0..600_u64 {
        let now = Time::from_nanos(step * 10_000_000);
        if step % 100 == 0 {
            routers[0].handle_data(now, DataPacket::new(step, host(1), host(4)));
        }
        for index in 0..4_usize {
            let me = host(index as u8 + 1);
            routers[index].handle_timeout(now);
            for action in drain(&mut routers[index]) {
                match action {
                    Action::Send { to, ttl, bytes, .. } => {
                        for other in (0..4_usize).filter(|other| other.abs_diff(index) == 1) {
                            if to.is_broadcast() || to == host(other as u8 + 1) {
                                let reception = Reception::new(me, ttl);
                                routers[other]
                                    .handle_message(now, reception, &bytes)
                                    .unwrap();
                            }
                        }
                        messages.insert(bytes);
                    }
                    Action::Forward {
                        mut packet,
                        next_hop,
                    } => {
                        packet.previous_hop = Some(me);
                        match usize::from(next_hop.octets()[3]) - 1 {
                            3 => routers[3].handle_delivery(now, &packet),
                            relay => routers[relay].handle_data(now, packet),
                        }
                    }
                    _ => {}
                }
            }
        }
    }
    messages
        .into_iter()
        .filter(|bytes| !bytes.is_empty())
        .collect()
}

#[derive(Clone, Debug)]
enum Input {
    Bytes(u8, Vec<u8>),
    /// A real message, replayed, with some bytes overwritten.
    Replay(u8, prop::sample::Index, Vec<(prop::sample::Index, u8)>),
    Data(Option<u8>, u8, u8, Vec<u8>),
    Broken(u8),
    Addresses(Vec<u8>),
    Wait(u64),
}

fn input() -> impl Strategy<Value = Input> {
    let node = || 1..7_u8;
    let bytes = |most| prop::collection::vec(any::<u8>(), 0..most);
    let byte = prop_oneof![0..7_u8, Just(255), any::<u8>()];
    let edits = prop::collection::vec((any::<prop::sample::Index>(), byte), 0..3);
    prop_oneof![
        1 => (node(), bytes(40)).prop_map(|(from, bytes)| Input::Bytes(from, bytes)),
        8 => (node(), any::<prop::sample::Index>(), edits).prop_map(|(a, b, c)| Input::Replay(a, b, c)),
        4 => (prop::option::of(node()), node(), any::<u8>(), bytes(12))
            .prop_map(|(a, b, c, d)| Input::Data(a, b, c, d)),
        1 => node().prop_map(Input::Broken),
        1 => prop::collection::vec(node(), 0..3).prop_map(Input::Addresses),
        3 => (0..1500_u64).prop_map(Input::Wait),
    ]
}

fn run_timers(router: &mut Router, end: Time) {
    while let Some(due) = router.poll_timeout().filter(|&due| due <= end) {
        router.handle_timeout(due);
    }
}

/// A network of up to 16 nodes in which a node moves, fails, recovers or sends every 100 ms.
fn churn(protocol: &'static Descriptor, seed: u64, steps: &[(u8, usize, u8, u8)]) -> Network {
    let mut network = Network::new(protocol.defaults(), 100.0, seed);
    for node in 0..16 {
        network.add_node([f64::from(node % 4) * 70.0, f64::from(node / 4) * 70.0]);
    }
    for &(what, node, a, b) in steps {
        match what {
            0 => network.move_node(node, [a.into(), b.into()]),
            1 => network.set_working(node, a % 3 != 0),
            _ => drop(network.send(node % 4, Network::address(12 + usize::from(a % 5)))),
        }
        network.run_until(network.now() + Duration::from_millis(100));
    }
    network.run_until(network.now() + Duration::from_secs(60));
    network
}

#[doc(hidden)]
pub fn any_events_leave_one_verdict_for_each_packet_and_sane_routes(
    protocols: &'static [Descriptor],
) {
    proptest!(seeded_cases(), |(inputs in prop::collection::vec(input(), 0..300))| {
        for protocol in protocols {
            let messages = real_messages(protocol);
            let mut router = Router::new(&protocol.defaults(), 1, Time::ZERO, &[host(2)]);
            let (mut now, mut packets, mut refused) = (Time::ZERO, 0, 0);
            for input in inputs.iter().cloned() {
                let mut hear = |from, bytes: &[u8]| {
                    let result = router.handle_message(now, Reception::new(host(from), 5), bytes);
                    refused += u64::from(result.is_err());
                };
                match input {
                    Input::Bytes(from, bytes) => hear(from, &bytes),
                    Input::Replay(..) if messages.is_empty() => {}
                    Input::Replay(from, which, edits) => {
                        let mut bytes = which.get(&messages).clone();
                        edits.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
                        hear(from, &bytes);
                    }
                    Input::Data(previous_hop, destination, ttl, header) => {
                        let mut packet = DataPacket::new(packets, host(1), host(destination));
                        (packet.previous_hop, packet.ttl) = (previous_hop.map(host), ttl);
                        packet.header = header;
                        router.handle_data(now, packet);
                        packets += 1;
                    }
                    Input::Broken(node) => {
                        router.handle_link(now, LinkEvent::Broken { neighbour: host(node) });
                    }
                    Input::Addresses(own) => {
                        router.handle_addresses(now, &own.into_iter().map(host).collect::<Vec<_>>());
                    }
                    Input::Wait(millis) => {
                        now = now + Duration::from_millis(millis);
                        run_timers(&mut router, now);
                    }
                }
                for route in router.routes(now) {
                    prop_assert!(route.activity.is_none_or(|a| (0.0..=1.0).contains(&a)));
                    prop_assert!(route.candidates.iter().all(|c| c.1.is_finite()));
                }
            }
            now = now + Duration::from_secs(120);
            run_timers(&mut router, now);
            let verdict = |action| match action {
                Action::Forward { packet, .. } | Action::Drop { packet, .. } => Some(packet.id),
                _ => None,
            };
            let mut decided: Vec<_> = drain(&mut router).into_iter().filter_map(verdict).collect();
            decided.sort_unstable();
            prop_assert_eq!(
                decided, (0..packets).collect::<Vec<_>>(),
                "{} must forward or discard each packet once", protocol.name
            );
            prop_assert_eq!(router.malformed_messages(), refused);
            prop_assert_eq!(router.routes(now), [], "{} keeps routes for ever", protocol.name);
        }
    });
}

#[doc(hidden)]
pub fn a_changing_network_accounts_for_every_packet_and_repeats_exactly(
    protocols: &'static [Descriptor],
) {
    let steps = prop::collection::vec((0..8_u8, 0..16_usize, any::<u8>(), any::<u8>()), 0..150);
    proptest!(seeded_cases(), |(seed in any::<u64>(), steps in steps)| {
        for protocol in protocols {
            let network = churn(protocol, seed, &steps);
            let log = network.log();
            prop_assert_eq!((log.deliveries.len() + log.losses.len()) as u64, log.sent);
            prop_assert!(log == churn(protocol, seed, &steps).log());
        }
    });
}

#[doc(hidden)]
pub fn a_message_cut_short_is_counted_and_changes_nothing(protocols: &'static [Descriptor]) {
    for protocol in protocols {
        let mut router = Router::new(&protocol.defaults(), 1, Time::ZERO, &[host(2)]);
        let messages = real_messages(protocol);
        // A user's protocol may have no messages. For a built-in one, none means that nothing is tested.
        let is_built_in = bioroute_core::registry::find(protocol.name).is_some();
        assert!(!is_built_in || !messages.is_empty(), "{}", protocol.name);
        drain(&mut router);
        let mut count = 0;
        for bytes in &messages {
            for length in 0..bytes.len() {
                let reception = Reception::new(host(1), 1);
                let result = router.handle_message(Time::ZERO, reception, &bytes[..length]);
                assert!(
                    result.is_err(),
                    "{} takes {:?}",
                    protocol.name,
                    &bytes[..length]
                );
                count += 1;
            }
        }
        assert_eq!(router.malformed_messages(), count);
        assert_eq!(
            (drain(&mut router), router.routes(Time::ZERO)),
            (vec![], vec![])
        );
    }
}

#[doc(hidden)]
pub fn a_parameter_out_of_range_is_refused_with_its_name_and_range(
    protocols: &'static [Descriptor],
) {
    for protocol in protocols {
        for parameter in protocol.parameters {
            let mut settings = protocol.defaults();
            settings.set(parameter.key, parameter.default).unwrap();
            for value in [parameter.min - 1.0, parameter.max + 1.0, f64::NAN] {
                let error = settings.set(parameter.key, value).unwrap_err().to_string();
                assert!(error.contains(parameter.key) && error.contains(&parameter.allowed()));
            }
        }
    }
}

#[doc(hidden)]
pub fn a_network_runs_with_any_one_parameter_at_either_end_of_its_range(
    protocols: &'static [Descriptor],
) {
    for protocol in protocols {
        for parameter in protocol.parameters {
            for value in [parameter.min, parameter.max] {
                let mut settings = protocol.defaults();
                settings.set(parameter.key, value).unwrap();
                let mut network = Network::new(settings, 100.0, 1);
                for node in 0..4 {
                    network.add_node([f64::from(node) * 45.0, 0.0]);
                }
                for second in 1..=5 {
                    network.send(0, Network::address(3));
                    network.run_until(Time::from_secs(second.into()));
                }
                let frames = network.log().transmissions.len();
                assert!(
                    frames < 50_000,
                    "{}: {} = {value}",
                    protocol.name,
                    parameter.key
                );
            }
        }
    }
}

/// It is all over before anything expires, so a table without a bound would go on growing.
#[doc(hidden)]
pub fn endless_new_nodes_and_messages_do_not_take_endless_memory(protocols: &'static [Descriptor]) {
    for protocol in protocols.iter().filter(|p| p.name == p.base) {
        let mut messages = real_messages(protocol);
        messages.dedup_by_key(|bytes| bytes[0]); // One of each type.
        let mut router = Router::new(&protocol.defaults(), 1, Time::ZERO, &[host(2)]);
        let rng = &mut rand_pcg::Pcg64::seed_from_u64(1);
        let mut now = Time::ZERO;
        let mut overload = || {
            for id in 0..100_000 {
                now = now + Duration::from_nanos(500);
                run_timers(&mut router, now);
                let neighbour = host(rng.random_range(3..20));
                if let Some(mut bytes) = messages.choose(rng).cloned() {
                    for _ in 0..4 {
                        *bytes.choose_mut(rng).unwrap() = rng.random();
                    }
                    let _ = router.handle_message(now, Reception::new(neighbour, 9), &bytes);
                }
                let [source, destination] = [(); 2].map(|()| rng.random::<u32>().into());
                let mut packet = DataPacket::new(id, source, destination);
                packet.previous_hop = Some(neighbour).filter(|_| id % 2 == 0);
                router.handle_delivery(now, &packet);
                router.handle_data(now, packet);
                drain(&mut router);
            }
        };
        let [first, _, third] =
            [(); 3].map(|()| allocation_counter::measure(&mut overload).bytes_current);
        assert!(
            third <= first / 20,
            "{}: {first} bytes at first, and still {third} more",
            protocol.name
        );
    }
}
