//! Parts that protocols share. Every table here has a bound and an expiry.

mod agenda;
mod choice;
mod discovery;
mod distance;
mod expiring;
pub(crate) mod hello;
mod neighbours;
mod pheromone;
mod rate;
mod search;

pub(crate) use agenda::Agenda;
pub(crate) use choice::draw;
pub(crate) use discovery::{Attempt, Discovery, Schedule, Timeout, backoff};
pub(crate) use distance::Distance;
pub use expiring::ExpiringMap;
pub(crate) use neighbours::Neighbours;
pub(crate) use pheromone::PheromoneTable;
pub(crate) use rate::RateLimit;
pub(crate) use search::{ReversePaths, Search, request_memory};
