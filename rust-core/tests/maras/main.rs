//! MARAS against the rules of the thesis: one node driven by hand, then whole networks.

mod bench;
#[path = "../common/mod.rs"]
mod common;
mod discovery;
mod forwarding;
mod networks;
