//! What must hold for every protocol in the registry, and for those that are added to it.

use bioroute_core::registry::{Descriptor, PROTOCOLS, check_additions};
use bioroute_core::{Address, FloodId, Router, Time};

bioroute_conformance::tests!(PROTOCOLS);

fn host(number: u8) -> Address {
    Address::new(10, 0, 0, number)
}

#[test]
fn a_broadcast_is_new_once() {
    let mut router = Router::new(&PROTOCOLS[0].defaults(), 1, Time::ZERO, &[host(2)]);
    let id = |identification| FloodId {
        source: host(1),
        destination: host(255),
        protocol: 17,
        identification,
        offset: 0,
    };
    let seen = [(0.0, 1), (0.1, 1), (0.1, 2), (9.0, 1)]
        .map(|(time, number)| router.handle_flood(Time::from_secs(time), id(number)));
    assert_eq!(seen, [true, false, true, true]);
}

/// A protocol with no messages, which neither forwards a packet nor gives it up.
mod swallower {
    use bioroute_core::wire::{Malformed, Message, Reader, Writer};
    use bioroute_core::{Context, DataPacket, Protocol, Reception, Route, Time};

    bioroute_core::parameters! {
        pub(crate) struct Config {
            /// It has no effect.
            _size: u8 = 1, 1..=9;
        }
    }

    pub(crate) struct Swallower;

    impl Message for Swallower {
        fn kind(&self) -> &'static str {
            "NOTHING"
        }
        fn write(&self, _: &mut Writer) {}
        fn read(_: &mut Reader<'_>) -> Result<Self, Malformed> {
            Ok(Self)
        }
    }

    impl Protocol for Swallower {
        const NAME: &'static str = "swallower";
        const SUMMARY: &'static str = "";
        const PORT: u16 = 7000;
        type Config = Config;
        type Message = Self;
        type Timer = ();

        fn start(_: &mut Context<'_, Self>) -> Self {
            Self
        }
        fn handle_data(&mut self, _: &mut Context<'_, Self>, _: DataPacket) {}
        fn handle_message(&mut self, _: &mut Context<'_, Self>, _: Reception, _: Self) {}
        fn handle_timer(&mut self, _: &mut Context<'_, Self>, (): ()) {}
        fn routes(&self, _: Time) -> Vec<Route> {
            Vec::new()
        }
    }
}

const SWALLOWER: Descriptor = Descriptor::of::<swallower::Swallower>();

#[test]
#[should_panic(expected = "swallower must forward or discard each packet once")]
fn a_protocol_that_swallows_packets_does_not_conform() {
    static FAULTY: &[Descriptor] = &[SWALLOWER];
    bioroute_conformance::any_events_leave_one_verdict_for_each_packet_and_sane_routes(FAULTY);
}

#[test]
fn an_addition_that_clashes_is_refused_with_the_cause() {
    let own = |name, port| {
        let mut protocol = SWALLOWER;
        (protocol.name, protocol.base, protocol.port) = (name, name, port);
        protocol
    };
    let variant = |presets| SWALLOWER.variant("other", "", presets);
    let check = |added: &[Descriptor]| check_additions(&added.iter().collect::<Vec<_>>());
    assert_eq!(
        check(&[SWALLOWER, variant(&[("_size", 2.0)]), own("mine", 7001)]),
        Ok(())
    );
    for (added, cause) in [
        (
            vec![own("maras", 7001)],
            "clashes with the protocol `maras`",
        ),
        (vec![own("maras2007", 7001)], "the protocol `maras-2007`"),
        (vec![SWALLOWER, SWALLOWER], "the protocol `swallower`"),
        (vec![own("mine", 654)], "`aodv-std` both use UDP port 654"),
        (vec![SWALLOWER, own("mine", 7000)], "both use UDP port 7000"),
        (vec![own("mine", 0)], "port 0"),
        (vec![own("a/b", 7001)], "only a-z"),
        (vec![own("", 7001)], "start with a letter"),
        (vec![variant(&[])], "list that protocol too"),
        (
            vec![SWALLOWER, variant(&[("sise", 2.0)])],
            "no parameter `sise`",
        ),
        (vec![SWALLOWER, variant(&[("_size", 10.0)])], "out of range"),
    ] {
        let error = check(&added).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
