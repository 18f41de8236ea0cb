//! MARAS on the bench. Messages are built here byte by byte from `docs/wire-formats.md`, so the
//! tests also hold the format.

use bioroute_core::registry::Settings;

pub(crate) use crate::common::*;

pub(crate) const HELLO: [u8; 1] = [0x11];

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
    settings_of("maras", changes)
}

impl Bench {
    pub(crate) fn new(changes: &[(&str, f64)], seed: u64) -> Self {
        Self::of(&settings(changes), seed)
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
}
