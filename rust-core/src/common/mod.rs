//! Parts that protocols share. Every table here has a bound and an expiry.

mod agenda;
mod discovery;
mod expiring;
mod neighbours;

pub(crate) use agenda::Agenda;
pub(crate) use discovery::{Backoff, Discovery, Retry};
pub(crate) use expiring::ExpiringMap;
pub(crate) use neighbours::Neighbours;
