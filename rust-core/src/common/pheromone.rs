use std::time::Duration;

use super::{ExpiringMap, draw};
use crate::{Address, Context, Protocol, Route, Time};

const MAX_ENTRIES: usize = 1 << 14;

/// For each destination and neighbour, how good it is to go that way. An entry is the pheromone,
/// which is above 0, and whatever else the protocol keeps with it.
pub(crate) struct PheromoneTable<T = ()> {
    entries: ExpiringMap<(Address, Address), (f64, T)>,
}

impl<T> PheromoneTable<T> {
    pub(crate) fn new() -> Self {
        Self {
            entries: ExpiringMap::new(MAX_ENTRIES),
        }
    }

    /// Sets an entry for `lifetime`, and traces it.
    pub(crate) fn set<P: Protocol>(
        &mut self,
        cx: &mut Context<'_, P>,
        (destination, neighbour): (Address, Address),
        entry: (f64, T),
        lifetime: Duration,
    ) {
        let (key, pheromone) = ((destination, neighbour), entry.0);
        if self.entries.insert(cx.now, key, entry, lifetime).is_some() {
            cx.trace_pheromone(destination, neighbour, pheromone);
        }
    }

    /// Replaces an entry, if there is one, and traces it. Its lifetime runs on.
    pub(crate) fn amend<P: Protocol>(
        &mut self,
        cx: &mut Context<'_, P>,
        (destination, neighbour): (Address, Address),
        entry: (f64, T),
    ) {
        if let Some(slot) = self.entries.get_mut(cx.now, &(destination, neighbour)) {
            cx.trace_pheromone(destination, neighbour, entry.0);
            *slot = entry;
        }
    }

    /// Removes an entry, if there is one, and traces its pheromone as 0.
    pub(crate) fn remove<P: Protocol>(
        &mut self,
        cx: &mut Context<'_, P>,
        (destination, neighbour): (Address, Address),
    ) {
        let key = (destination, neighbour);
        if self.entries.remove(cx.now, &key).is_some() {
            cx.trace_pheromone(destination, neighbour, 0.0);
        }
    }

    /// The entry for a destination and a neighbour.
    pub(crate) fn get(&self, now: Time, key: (Address, Address)) -> Option<&(f64, T)> {
        self.entries.get(now, &key)
    }

    /// The destination and the neighbour of every entry, in that order.
    pub(crate) fn keys(&self, now: Time) -> impl Iterator<Item = (Address, Address)> {
        self.entries.iter(now).map(|(key, _)| *key)
    }

    /// The neighbours that lead to `destination`, with their entries.
    pub(crate) fn toward(
        &self,
        now: Time,
        destination: Address,
    ) -> impl Iterator<Item = (Address, &(f64, T))> + Clone {
        let keys = (destination, Address::UNSPECIFIED)..=(destination, Address::BROADCAST);
        let entries = self.entries.range(now, keys);
        entries.map(|(key, entry)| (key.1, entry))
    }

    /// The neighbour with the most pheromone for `destination`, among those that `is_allowed`.
    pub(crate) fn best(
        &self,
        now: Time,
        destination: Address,
        is_allowed: impl Fn(Address) -> bool,
    ) -> Option<Address> {
        let allowed = self.toward(now, destination).filter(|e| is_allowed(e.0));
        allowed.max_by(|a, b| a.1.0.total_cmp(&b.1.0)).map(|e| e.0)
    }

    /// Draws among the neighbours that `is_allowed`, in proportion to pheromone ^ `exponent`.
    pub(crate) fn draw<P: Protocol>(
        &self,
        cx: &mut Context<'_, P>,
        destination: Address,
        exponent: f64,
        is_allowed: impl Fn(Address) -> bool + Copy,
    ) -> Option<Address> {
        let allowed = self
            .toward(cx.now, destination)
            .filter(move |e| is_allowed(e.0));
        // Relative to the greatest, so that no power overflows.
        let most = allowed.clone().map(|e| e.1.0).fold(0.0, f64::max);
        let weights = allowed.map(|(neighbour, e)| (neighbour, (e.0 / most).powf(exponent)));
        draw(weights, cx.rng())
    }

    pub(crate) fn routes(&self, now: Time) -> Vec<Route> {
        let mut destinations: Vec<_> = self.keys(now).map(|key| key.0).collect();
        destinations.dedup();
        let route = |destination| {
            let candidates = self.toward(now, destination).map(|(hop, e)| (hop, e.0));
            Route::new(destination, None, candidates.collect())
        };
        destinations.into_iter().map(route).collect()
    }
}
