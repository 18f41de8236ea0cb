//! MARAS 2007 on the bench. Messages are built here byte by byte from `docs/wire-formats.md`.

pub(crate) use crate::common::*;

pub(crate) const NO_LEVEL: u8 = 255;
const FLOW: [u8; 8] = [10, 0, 0, SOURCE, 10, 0, 0, TARGET];

pub(crate) fn message(kind: &[u8], rest: &[u8]) -> Vec<u8> {
    [kind, &FLOW, rest].concat()
}

pub(crate) fn ack(sequence: u8, millionths: u32) -> Vec<u8> {
    message(
        &[0x55],
        &[[0, 0, 0, sequence], millionths.to_be_bytes()].concat(),
    )
}

pub(crate) fn request(hops: u8) -> Vec<u8> {
    message(&[0x51, hops, 0, 0, 0, 1], &[])
}

/// The destination's flood for search `id`, from a node at `level`.
pub(crate) fn flood(id: u8, level: u8) -> Vec<u8> {
    message(&[0x56, 0, 0, 0, id], &[level])
}

/// A node that probes only once.
pub(crate) fn node(changes: &[(&str, f64)]) -> Bench {
    let changes = [&[("probe_interval", 3600.0)], changes].concat();
    Bench::of(&settings_of("maras-2007", &changes), 1)
}

/// A relay between 2 and 3. It is 2 hops from the source, and 4 from the destination.
pub(crate) fn relay(changes: &[(&str, f64)]) -> Bench {
    let mut bench = node(changes);
    bench.hear(2, &request(2));
    bench.hear(3, &flood(1, 3));
    bench.hear(3, &message(&[0x52, 0, 0, 0, 1], &[]));
    bench
}

pub(crate) fn pass(bench: &mut Bench, source: u8, sequence: u8) {
    let mut packet = bench.packet(Some(2), 60);
    packet.header = vec![10, 0, 0, source, 0, 0, 0, sequence];
    bench.router.handle_data(bench.now, packet);
    bench.drain();
}

/// Has the first packet probe, and neighbours answer with their levels.
pub(crate) fn probe(bench: &mut Bench, replies: &[(u8, u8)]) {
    pass(bench, SOURCE, 0);
    for &(neighbour, level) in replies {
        bench.hear(
            neighbour,
            &message(&[0x54], &[level, (neighbour == TARGET).into()]),
        );
    }
    bench.run_until(bench.now.as_secs() + 0.05);
}
