use std::time::Duration;

use rand::RngExt;

use super::ExpiringMap;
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
        let mut left = weights.clone().map(|w| w.1).sum::<f64>() * cx.rng().random::<f64>();
        let mut chosen = None;
        for (neighbour, weight) in weights {
            chosen = Some(neighbour);
            left -= weight;
            if left < 0.0 {
                break;
            }
        }
        chosen
    }

    pub(crate) fn routes(&self, now: Time) -> Vec<Route> {
        let entries: Vec<_> = self.entries.iter(now).collect();
        let route = |group: &[(&(Address, Address), &(f64, T))]| {
            let candidates = group.iter().map(|(key, entry)| (key.1, entry.0));
            Route::new(group[0].0.0, None, candidates.collect())
        };
        entries.chunk_by(|a, b| a.0.0 == b.0.0).map(route).collect()
    }
}
