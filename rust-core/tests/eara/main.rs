//! EARA-QoS against section IV of its paper: one node driven by hand, then whole networks.

mod bench;
#[path = "../common/mod.rs"]
mod common;
mod discovery;
mod forwarding;
mod maintenance;
mod reinforcement;
mod repair;
