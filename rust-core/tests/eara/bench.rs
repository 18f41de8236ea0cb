//! EARA on the bench. Messages are built here byte by byte from `docs/wire-formats.md`.

use std::time::Duration;

use bioroute_core::LinkEvent;

pub(crate) use crate::common::*;

pub(crate) const ERROR: [u8; 5] = [0x45, 10, 0, 0, TARGET];

fn path(nodes: &[u8]) -> Vec<u8> {
    let addresses = nodes.iter().flat_map(|&node| [10, 0, 0, node]);
    [nodes.len() as u8].into_iter().chain(addresses).collect()
}

fn search(id: u8, origin: u8) -> [u8; 12] {
    [0, 0, 0, id, 10, 0, 0, origin, 10, 0, 0, TARGET]
}

pub(crate) fn hello(heard: &[u8]) -> Vec<u8> {
    [vec![0x41], path(heard)].concat()
}

pub(crate) fn request(id: u8, origin: u8, epoch: u8, hops: u8) -> Vec<u8> {
    [&[0x42][..], &search(id, origin), &[0, 0, 0, epoch, hops]].concat()
}

pub(crate) fn reply(id: u8, origin: u8, epoch: u8, hops: u8) -> Vec<u8> {
    [&[0x43][..], &search(id, origin), &[0, 0, 0, epoch, hops]].concat()
}

pub(crate) fn signal(sequence: u8, thousandths: u32) -> Vec<u8> {
    [
        &[0x44, 10, 0, 0, TARGET, 0, 0, 0, sequence][..],
        &thousandths.to_be_bytes(),
    ]
    .concat()
}

/// A repair signal of round 1 for the data of `SOURCE`, with its sender's and its repairer's hops.
pub(crate) fn repair(thousandths: u32, epoch: u8, hops: [u8; 2], stack: &[u8]) -> Vec<u8> {
    [
        &[0x48, 10, 0, 0, SOURCE, 10, 0, 0, TARGET, 0, 0, 0, 1][..],
        &thousandths.to_be_bytes(),
        &[0, 0, 0, epoch],
        &hops,
        &path(stack),
    ]
    .concat()
}

pub(crate) fn ant(nest_hops: u8, stack: &[u8]) -> Vec<u8> {
    [vec![0x46, 10, 0, 0, TARGET, nest_hops], path(stack)].concat()
}

pub(crate) fn returning_ant(epoch: u8, hops: u8, stack: &[u8]) -> Vec<u8> {
    [
        vec![0x47, 10, 0, 0, TARGET, 0, 0, 0, epoch, hops],
        path(stack),
    ]
    .concat()
}

impl Bench {
    /// A node whose neighbours 2 to 6 hear it. Unless `changes` say so, none times out, no ant is
    /// sent and nothing decays.
    pub(crate) fn new(changes: &[(&str, f64)]) -> Self {
        let calm = [
            ("allowed_hello_loss", 100.0),
            ("decay_interval", 3600.0),
            ("ant_interval", 3600.0),
        ];
        let mut bench = Self::of(&settings_of("eara", &[&calm, changes].concat()), 1);
        (2..=6).for_each(|neighbour| bench.hear(neighbour, &hello(&[ME])));
        bench
    }

    /// A relay between 2, towards the source, and 3 and 4, which are two hops from the target.
    pub(crate) fn relay(changes: &[(&str, f64)]) -> Self {
        let mut bench = Self::new(changes);
        bench.hear(2, &request(1, SOURCE, 0, 1));
        bench.run_until(0.02);
        bench.hear(3, &reply(1, SOURCE, 5, 2));
        bench.hear(4, &reply(1, SOURCE, 5, 2));
        bench.run_until(0.04);
        bench
    }

    pub(crate) fn report_busy(&mut self, seconds: u64) {
        let duration = Duration::from_secs(seconds);
        self.report(LinkEvent::Busy { duration });
    }

    pub(crate) fn report_queue(&mut self, neighbour: u8, bytes: u32) {
        let neighbour = ip(neighbour);
        self.report(LinkEvent::Queue { neighbour, bytes });
    }

    pub(crate) fn next_hops(&self) -> Vec<u8> {
        (2..=6).filter(|&node| self.value(node).is_some()).collect()
    }
}
