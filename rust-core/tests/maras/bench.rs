//! One router, with the test playing its neighbours. Messages are built here byte by byte from
//! `docs/wire-formats.md`, so the tests also hold the format.

use bioroute_core::registry::{self, Settings};
use bioroute_core::{Action, Address, DataPacket, Reception, Route, Router, Time};

pub(crate) const ME: u8 = 1;
pub(crate) const SOURCE: u8 = 100;
pub(crate) const TARGET: u8 = 200;
pub(crate) const HELLO: [u8; 1] = [0x11];

pub(crate) fn ip(host: u8) -> Address {
    Address::new(10, 0, 0, host)
}

pub(crate) fn request(hops: u8, id: u8, origin: u8, target: u8) -> Vec<u8> {
    vec![0x12, hops, 0, 0, 0, id, 10, 0, 0, origin, 10, 0, 0, target]
}

pub(crate) fn reply(id: u8, origin: u8, target: u8) -> Vec<u8> {
    vec![0x13, 0, 0, 0, id, 10, 0, 0, origin, 10, 0, 0, target]
}

pub(crate) fn feedback(hops: u8, source: u8) -> Vec<u8> {
    vec![0x14, hops, 10, 0, 0, source, 10, 0, 0, TARGET]
}

pub(crate) fn settings(changes: &[(&str, f64)]) -> Settings {
    let mut settings = registry::find("maras").unwrap().defaults();
    for &(key, value) in changes {
        settings.set(key, value).unwrap();
    }
    settings
}

pub(crate) struct Bench {
    pub(crate) router: Router,
    pub(crate) now: Time,
    /// Every action so far, with its time in seconds.
    pub(crate) actions: Vec<(f64, Action)>,
    packets: u64,
}

impl Bench {
    pub(crate) fn new(changes: &[(&str, f64)], seed: u64) -> Self {
        Self {
            router: Router::new(&settings(changes), seed, Time::ZERO, &[ip(ME)]),
            now: Time::ZERO,
            actions: Vec::new(),
            packets: 0,
        }
    }

    /// A relay between 2, towards the source, and 3, towards the target; 4 and 5 are also near.
    /// Its neighbours never time out.
    pub(crate) fn relay(changes: &[(&str, f64)], seed: u64) -> Self {
        let changes = [&[("allowed_hello_loss", 100.0)], changes].concat();
        let mut bench = Self::new(&changes, seed);
        bench.hear(4, &HELLO);
        bench.hear(5, &HELLO);
        bench.hear(2, &request(1, 1, SOURCE, TARGET));
        bench.hear(3, &reply(1, SOURCE, TARGET));
        bench
    }

    pub(crate) fn hear(&mut self, from: u8, bytes: &[u8]) {
        let reception = Reception::new(ip(from), 1);
        self.router
            .handle_message(self.now, reception, bytes)
            .unwrap();
        self.drain();
    }

    pub(crate) fn packet(&mut self, previous_hop: Option<u8>, ttl: u8) -> DataPacket {
        let source = previous_hop.map_or(ME, |_| SOURCE);
        let mut packet = DataPacket::new(self.packets, ip(source), ip(TARGET));
        self.packets += 1;
        packet.previous_hop = previous_hop.map(ip);
        packet.ttl = ttl;
        packet
    }

    /// Routes a packet, and returns its next hop and TTL if it leaves at once.
    pub(crate) fn route(&mut self, previous_hop: Option<u8>, ttl: u8) -> Option<(u8, u8)> {
        let packet = self.packet(previous_hop, ttl);
        let before = self.forwarded().len();
        self.router.handle_data(self.now, packet);
        self.drain();
        self.forwarded()
            .get(before)
            .map(|&(_, hop, ttl)| (hop, ttl))
    }

    pub(crate) fn run_until(&mut self, seconds: f64) {
        let end = Time::from_secs(seconds);
        while let Some(due) = self.router.poll_timeout().filter(|&due| due <= end) {
            self.now = due;
            self.router.handle_timeout(due);
            self.drain();
        }
        self.now = end;
    }

    pub(crate) fn drain(&mut self) {
        while let Some(action) = self.router.poll_action() {
            self.actions
                .push((self.now.as_nanos() as f64 / 1e9, action));
        }
    }

    /// The time, the last byte of the receiver and the bytes of each message of one kind.
    pub(crate) fn sent(&self, wanted: &str) -> Vec<(f64, u8, Vec<u8>)> {
        let pick = |(time, action): &(f64, Action)| match action {
            Action::Send {
                to, kind, bytes, ..
            } if *kind == wanted => Some((*time, to.octets()[3], bytes.clone())),
            _ => None,
        };
        self.actions.iter().filter_map(pick).collect()
    }

    /// The id, next hop and TTL of each packet forwarded.
    pub(crate) fn forwarded(&self) -> Vec<(u64, u8, u8)> {
        let pick = |(_, action): &(f64, Action)| match action {
            Action::Forward { packet, next_hop } => {
                Some((packet.id, next_hop.octets()[3], packet.ttl))
            }
            _ => None,
        };
        self.actions.iter().filter_map(pick).collect()
    }

    /// The id and reason of each packet dropped.
    pub(crate) fn dropped(&self) -> Vec<(u64, &'static str)> {
        let pick = |(_, action): &(f64, Action)| match action {
            Action::Drop { packet, reason } => Some((packet.id, reason.name())),
            _ => None,
        };
        self.actions.iter().filter_map(pick).collect()
    }

    pub(crate) fn entry(&self) -> Option<Route> {
        self.router.routes(self.now).pop()
    }

    pub(crate) fn activity(&self) -> f64 {
        self.entry().unwrap().activity.unwrap()
    }

    pub(crate) fn value(&self, neighbour: u8) -> Option<f64> {
        let candidates = self.entry().unwrap().candidates;
        let found = candidates.iter().find(|c| c.0 == ip(neighbour));
        found.map(|c| c.1)
    }
}
