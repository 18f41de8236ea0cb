//! AntHocNet against the rules of its manual page: one node driven by hand, then whole networks.

mod ants;
mod bench;
#[path = "../common/mod.rs"]
mod common;
mod failure;
mod networks;
mod pheromone;
