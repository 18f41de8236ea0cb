//! The route table (6.2).
//!
//! Routes stay free of loops because a node's sequence number for a destination never falls, and
//! rises past all it has heard whenever its route ends, by a break or by expiry.

use std::collections::BTreeSet;
use std::time::Duration;

use super::Cx;
use super::message::Sequence;
use crate::common::ExpiringMap;
use crate::{Address, Route, Time};

const MAX_ROUTES: usize = 1 << 14;
const MAX_PRECURSORS: usize = 256;
/// A reply may ask for a lifetime of weeks. It gets at most this many times `MY_ROUTE_TIMEOUT`.
const MAX_LIFETIME_FACTOR: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Valid,
    Invalid,
    /// Invalid, but the next packet is to start a local repair, so nobody has been told.
    Repairable,
}

pub(super) struct Entry {
    pub(super) next_hop: Address,
    pub(super) hops: u8,
    pub(super) sequence: Option<Sequence>,
    /// Whether `sequence` came with this route. One to a neighbour is learnt without.
    pub(super) is_vouched_for: bool,
    /// Whether `sequence` is already past every number that a message has brought. Raising it
    /// again would put it past the destination's own, whose next request would then be refused.
    is_raised: bool,
    pub(super) state: State,
    /// When a valid route expires.
    pub(super) end: Time,
    pub(super) precursors: BTreeSet<Address>,
}

/// A route that a message offers.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub(super) destination: Address,
    pub(super) next_hop: Address,
    pub(super) hops: u8,
    pub(super) sequence: Sequence,
    pub(super) lifetime: Duration,
}

impl Entry {
    pub(super) fn add_precursor(&mut self, neighbour: Address) {
        if self.precursors.len() < MAX_PRECURSORS {
            self.precursors.insert(neighbour);
        }
    }

    pub(super) fn invalidate(&mut self) {
        self.state = State::Invalid;
        if !std::mem::replace(&mut self.is_raised, true) {
            self.sequence = self.sequence.map(Sequence::next);
        }
    }

    fn is_valid(&self, now: Time) -> bool {
        self.state == State::Valid && now < self.end
    }
}

pub(super) struct Table {
    entries: ExpiringMap<Address, Entry>,
}

impl Table {
    pub(super) fn new() -> Self {
        Self {
            entries: ExpiringMap::new(MAX_ROUTES),
        }
    }

    /// The entry for `destination`, in any state.
    pub(super) fn get(&mut self, now: Time, destination: Address) -> Option<&mut Entry> {
        let entry = self.entries.get_mut(now, &destination)?;
        if entry.state == State::Valid && entry.end <= now {
            entry.invalidate();
            entry.precursors.clear();
        }
        Some(entry)
    }

    pub(super) fn valid(&mut self, now: Time, destination: Address) -> Option<&mut Entry> {
        self.get(now, destination)
            .filter(|entry| entry.is_valid(now))
    }

    /// Keeps a valid route for at least `lifetime`, and any entry for `DELETE_PERIOD` after that.
    pub(super) fn keep(&mut self, cx: &Cx<'_>, destination: Address, lifetime: Duration) {
        let mut left = Duration::ZERO;
        if let Some(entry) = self.valid(cx.now, destination) {
            entry.end = entry.end.max(cx.now + lifetime);
            left = entry.end - cx.now;
        }
        self.entries
            .renew(cx.now, &destination, left + cx.config.delete_period());
    }

    /// Takes an offer that is fresher or, equally fresh, shorter or in place of an invalid route.
    pub(super) fn consider(&mut self, cx: &Cx<'_>, offer: Offer) {
        let Some(entry) = self.get_or_add(cx, offer.destination) else {
            return;
        };
        let is_better = entry.sequence.is_none_or(|known| {
            let is_poor = entry.state != State::Valid || offer.hops < entry.hops;
            offer.sequence.is_newer_than(known) || (offer.sequence == known && is_poor)
        });
        let is_same = entry.state == State::Valid
            && (entry.sequence, entry.next_hop, entry.hops)
                == (Some(offer.sequence), offer.next_hop, offer.hops);
        entry.is_raised &= entry
            .sequence
            .is_some_and(|known| known.is_newer_than(offer.sequence));
        if is_better || is_same {
            (entry.sequence, entry.is_vouched_for) = (Some(offer.sequence), true);
            let lifetime = offer
                .lifetime
                .min(cx.config.my_route_timeout() * MAX_LIFETIME_FACTOR);
            self.route(cx, offer.destination, offer.next_hop, offer.hops, lifetime);
        }
    }

    /// Takes the route to a neighbour that has just been heard (6.5, 6.7).
    pub(super) fn add_neighbour(&mut self, cx: &Cx<'_>, neighbour: Address) {
        if let Some(entry) = self.get_or_add(cx, neighbour) {
            entry.is_vouched_for &= entry.state == State::Valid && entry.next_hop == neighbour;
            self.route(cx, neighbour, neighbour, 1, cx.config.active_route_timeout);
        }
    }

    /// The destinations whose valid routes lead through `neighbour`.
    pub(super) fn through(&self, now: Time, neighbour: Address) -> Vec<Address> {
        let entries = self.entries.iter(now);
        let entries =
            entries.filter(|(_, entry)| entry.is_valid(now) && entry.next_hop == neighbour);
        entries.map(|(&destination, _)| destination).collect()
    }

    /// The valid routes, weighted by the inverse of their length.
    pub(super) fn routes(&self, now: Time) -> Vec<Route> {
        let route = |(&destination, entry): (&Address, &Entry)| {
            let candidate = (entry.next_hop, 1.0 / f64::from(entry.hops));
            entry
                .is_valid(now)
                .then(|| Route::new(destination, None, vec![candidate]))
        };
        self.entries.iter(now).filter_map(route).collect()
    }

    fn route(&mut self, cx: &Cx<'_>, to: Address, next_hop: Address, hops: u8, lifetime: Duration) {
        if let Some(entry) = self.get(cx.now, to) {
            let kept = if entry.state == State::Valid {
                entry.end
            } else {
                cx.now
            };
            entry.end = kept.max(cx.now + lifetime);
            (entry.next_hop, entry.hops, entry.state) = (next_hop, hops, State::Valid);
        }
        self.keep(cx, to, lifetime);
    }

    fn get_or_add(&mut self, cx: &Cx<'_>, destination: Address) -> Option<&mut Entry> {
        if self.entries.get(cx.now, &destination).is_none() {
            let entry = Entry {
                next_hop: destination,
                hops: 1,
                sequence: None,
                is_vouched_for: false,
                is_raised: false,
                state: State::Invalid,
                end: cx.now,
                precursors: BTreeSet::new(),
            };
            self.entries
                .insert(cx.now, destination, entry, cx.config.delete_period());
        }
        self.get(cx.now, destination)
    }
}
