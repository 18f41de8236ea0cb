//! Parts that protocols share. Every table here has a bound and an expiry.

mod agenda;
mod discovery;
mod expiring;
pub(crate) mod hello;
mod neighbours;
mod pheromone;
mod rate;

pub(crate) use agenda::Agenda;
pub(crate) use discovery::{Attempt, Discovery, Schedule, Timeout, backoff};
pub(crate) use expiring::ExpiringMap;
pub(crate) use neighbours::Neighbours;
pub(crate) use pheromone::PheromoneTable;
pub(crate) use rate::RateLimit;
