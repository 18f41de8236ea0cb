//! The neighbour list and the route entries (4.2), kept in step with each other.

use super::activity::Activity;
use super::vector::RoutingVector;
use super::{Cx, Timer};
use crate::common::{ExpiringMap, Neighbours};
use crate::{Address, Route, Time};

const MAX_ROUTES: usize = 4096;
const MAX_PRECURSORS: usize = 4096;

/// What a node knows about one destination.
pub(super) struct Entry {
    pub(super) vector: RoutingVector,
    pub(super) activity: Activity,
    /// For each source, the neighbour that last brought its data.
    pub(super) precursors: ExpiringMap<Address, Address>,
    /// Until when this node's own session with the destination counts as running.
    pub(super) session_end: Time,
    next_decay: Time,
}

impl Entry {
    /// Advances the vector by one step of Eq. 4.
    pub(super) fn step(&mut self, cx: &mut Cx<'_>) {
        self.vector
            .update(cx.config.attractor(), self.activity.value(), cx.rng());
    }

    /// Takes a step at a new activity, as every feedback packet and every decay does (4.4.3).
    pub(super) fn update(&mut self, cx: &mut Cx<'_>, destination: Address) {
        self.step(cx);
        cx.trace_activity(destination, self.activity.value());
    }

    fn schedule_decay(&mut self, cx: &mut Cx<'_>, destination: Address) {
        self.next_decay = cx.now + cx.config.decay_interval;
        cx.set_timer(cx.config.decay_interval, Timer::Decay(destination));
    }
}

pub(super) struct Table {
    neighbours: Neighbours,
    entries: ExpiringMap<Address, Entry>,
}

impl Table {
    pub(super) fn new() -> Self {
        Self {
            neighbours: Neighbours::default(),
            entries: ExpiringMap::new(MAX_ROUTES),
        }
    }

    /// Drops silent neighbours and their state values (4.4.5), then takes note of one just heard.
    pub(super) fn update_neighbours(&mut self, cx: &mut Cx<'_>, heard: Option<Address>) {
        let now = cx.now;
        for lost in self.neighbours.expire(now) {
            self.drop_neighbour(now, lost);
        }
        let lifetime = cx.config.neighbour_lifetime();
        if let Some(new) = heard.filter(|&node| self.neighbours.hear(now, node, lifetime)) {
            for entry in self.entries.values_mut(now) {
                entry.vector.add(new, 0.0, cx.rng());
            }
        }
    }

    /// Forgets a neighbour and its state values, until it is heard again.
    pub(super) fn drop_neighbour(&mut self, now: Time, neighbour: Address) {
        self.neighbours.remove(neighbour);
        for entry in self.entries.values_mut(now) {
            entry.vector.remove(neighbour);
        }
    }

    pub(super) fn is_neighbour(&self, node: Address) -> bool {
        self.neighbours.contains(node)
    }

    /// Whether a source can send without a flood. A running session never floods again, but a new
    /// one does not start on a vector that others' packets keep alive in the random-walk state.
    pub(super) fn serves_source(&self, cx: &Cx<'_>, destination: Address) -> bool {
        self.entries.get(cx.now, &destination).is_some_and(|entry| {
            let activity = &entry.activity;
            let is_good = activity.value() > 0.0 && !activity.is_below(cx.config.walk_threshold);
            is_good || cx.now < entry.session_end
        })
    }

    /// The entry for `destination`, which lives on because it is used.
    pub(super) fn renew(&mut self, cx: &Cx<'_>, destination: Address) -> Option<&mut Entry> {
        self.entries
            .renew(cx.now, &destination, cx.config.route_timeout)
    }

    /// Like [`Self::renew`], but sets up a random vector where there is no entry (4.1).
    pub(super) fn renew_or_guess(
        &mut self,
        cx: &mut Cx<'_>,
        destination: Address,
    ) -> Option<&mut Entry> {
        if self.entries.get(cx.now, &destination).is_some() {
            return self.renew(cx, destination);
        }
        let entry = self.create(cx, destination)?;
        // At α = 0 this step is pure noise, which is what makes the equal values random.
        entry.update(cx, destination);
        Some(entry)
    }

    /// Sets the route up through `next_hop` at full activity, as a route reply does (4.1).
    pub(super) fn establish(&mut self, cx: &mut Cx<'_>, destination: Address, next_hop: Address) {
        let entry = match self.renew(cx, destination) {
            Some(entry) => Some(entry),
            None => self.create(cx, destination),
        };
        if let Some(entry) = entry {
            entry.vector.point_to(next_hop);
            entry.activity = Activity::new(1.0);
            cx.trace_activity(destination, 1.0);
        }
    }

    /// Applies Eq. 6, unless the timer is left over from an entry that has expired.
    pub(super) fn decay(&mut self, cx: &mut Cx<'_>, destination: Address) {
        let entry = self.entries.get_mut(cx.now, &destination);
        if let Some(entry) = entry.filter(|entry| entry.next_decay <= cx.now) {
            entry.activity.decay(cx.config.decay);
            entry.update(cx, destination);
            entry.schedule_decay(cx, destination);
        }
    }

    pub(super) fn routes(&self, now: Time) -> Vec<Route> {
        let describe = |(&destination, entry): (&Address, &Entry)| {
            let activity = Some(entry.activity.value());
            Route::new(destination, activity, entry.vector.iter().collect())
        };
        self.entries.iter(now).map(describe).collect()
    }

    fn create(&mut self, cx: &mut Cx<'_>, destination: Address) -> Option<&mut Entry> {
        let entry = Entry {
            vector: RoutingVector::default(),
            activity: Activity::new(0.0),
            precursors: ExpiringMap::new(MAX_PRECURSORS),
            session_end: Time::ZERO,
            next_decay: Time::NEVER,
        };
        let lifetime = cx.config.route_timeout;
        let entry = self.entries.insert(cx.now, destination, entry, lifetime)?;
        for neighbour in self.neighbours.iter() {
            entry
                .vector
                .add(neighbour, cx.config.initial_value, cx.rng());
        }
        entry.schedule_decay(cx, destination);
        Some(entry)
    }
}
