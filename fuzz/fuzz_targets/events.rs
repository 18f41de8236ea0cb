//! Any messages, packets and parameters in any order, against every protocol. None may panic, lose
//! track of a packet, or put a number that is not finite into a route.

#![no_main]

use std::collections::BTreeSet;
use std::time::Duration;

use bioroute_core::registry::PROTOCOLS;
use bioroute_core::{Action, Address, DataPacket, LinkEvent, Reception, Router, Time};
use libfuzzer_sys::arbitrary::{self, Arbitrary};

#[derive(Arbitrary, Debug)]
enum Input {
    Message(u8, u8, Vec<u8>),
    /// The last message that the node sent comes back from a neighbour, with one byte changed.
    Echo(u8, u8, u8),
    Data(Option<u8>, u8, u8, u8, Vec<u8>),
    Delivery(u8, u8, Vec<u8>),
    Broken(u8),
    Addresses(Vec<u8>),
    Parameter(u8, u8),
    Wait(u8),
}

/// Small addresses are ones that the fuzzer also finds in the bytes of a message.
fn host(number: u8) -> Address {
    Address::new(0, 0, 0, 1 + number % 8)
}

libfuzzer_sys::fuzz_target!(|case: (u8, Vec<Input>)| {
    let protocol = &PROTOCOLS[usize::from(case.0) % PROTOCOLS.len()];
    let mut router = Router::new(&protocol.defaults(), 1, Time::ZERO, &[host(0)]);
    let (mut now, mut held, mut last_sent) = (Time::ZERO, BTreeSet::new(), vec![0]);
    for (id, input) in (0..).zip(case.1) {
        match input {
            Input::Message(from, ttl, bytes) => {
                let _ = router.handle_message(now, Reception::new(host(from), ttl), &bytes);
            }
            Input::Echo(from, at, change) => {
                let mut bytes = last_sent.clone();
                bytes[usize::from(at) % last_sent.len()] ^= change;
                let _ = router.handle_message(now, Reception::new(host(from), 1), &bytes);
            }
            Input::Data(previous_hop, source, destination, ttl, header) => {
                let mut packet = DataPacket::new(id, host(source), host(destination));
                (packet.previous_hop, packet.ttl) = (previous_hop.map(host), ttl);
                packet.header = header;
                held.insert(id);
                router.handle_data(now, packet);
            }
            Input::Delivery(previous_hop, source, header) => {
                let mut packet = DataPacket::new(id, host(source), host(0));
                (packet.previous_hop, packet.header) = (Some(host(previous_hop)), header);
                router.handle_delivery(now, &packet);
            }
            Input::Broken(node) => {
                let neighbour = host(node);
                router.handle_link(now, LinkEvent::Broken { neighbour });
            }
            Input::Addresses(own) => {
                router.handle_addresses(now, &own.into_iter().map(host).collect::<Vec<_>>());
            }
            Input::Parameter(index, level) => {
                let p = protocol.parameters[usize::from(index) % protocol.parameters.len()];
                let value = p.min + (p.max - p.min) * f64::from(level) / 255.0;
                let _ =
                    router.set_parameter(p.key, if level % 2 == 0 { value } else { value.round() });
            }
            Input::Wait(steps) => {
                now = now + Duration::from_millis(u64::from(steps).pow(2));
                router.handle_timeout(now);
            }
        }
        while let Some(action) = router.poll_action() {
            match action {
                Action::Forward { packet, .. } | Action::Drop { packet, .. } => {
                    assert!(held.remove(&packet.id));
                }
                Action::Send { bytes, .. } => last_sent = bytes,
                _ => {}
            }
        }
        for route in router.routes(now) {
            assert!(route.activity.is_none_or(|a| (0.0..=1.0).contains(&a)));
            assert!(route.candidates.iter().all(|c| c.1.is_finite()));
        }
    }
});
