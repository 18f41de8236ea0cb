//! What a node knows of one destination: the candidate set, and the choice among it.

use super::Cx;
use crate::common::Distance;
use crate::{Address, Route, Time};

const MAX_CANDIDATES: usize = 16;

/// A place in the order that keeps routes free of loops: data only ever goes to a lesser one. The
/// address lets a node turn to half of the neighbours that are as far away as itself.
pub(super) type Place = (Distance, Address);

/// This node's place, were it at `distance`. Its neighbours know it by no lesser address.
pub(super) fn own_place(cx: &Cx<'_>, distance: Distance) -> Place {
    let least = cx.addresses().iter().min();
    (distance, least.copied().unwrap_or(Address::UNSPECIFIED))
}

struct Candidate {
    neighbour: Address,
    /// The neighbour's own.
    distance: Distance,
    expiry: Time,
}

pub(super) struct Entry {
    destination: Address,
    /// The least distance that this node has advertised. Every candidate is nearer.
    bound: Distance,
    candidates: Vec<Candidate>,
    /// The routing vector: a state value for each candidate.
    values: Vec<f64>,
    activity: f64,
    /// This node's distance by the way that its last packet took.
    last_used: Distance,
    /// What it has carried since it last passed feedback on.
    pub(super) traffic: Traffic,
    /// The offer that waits out its delay, and the neighbour that it is meant for.
    pub(super) offer: Option<(Distance, Address)>,
    pub(super) is_feedback_due: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Traffic {
    None,
    Own,
    Relayed,
}

impl Entry {
    pub(super) fn new(destination: Address) -> Self {
        Self {
            destination,
            bound: Distance::UNKNOWN,
            candidates: Vec::new(),
            values: Vec::new(),
            activity: 1.0,
            last_used: Distance::UNKNOWN,
            traffic: Traffic::None,
            offer: None,
            is_feedback_due: false,
        }
    }

    pub(super) fn bound(&self) -> Distance {
        self.bound
    }

    /// Takes note of a neighbour's advertisement, and says whether that makes it a candidate.
    pub(super) fn learn(&mut self, cx: &Cx<'_>, neighbour: Address, distance: Distance) -> bool {
        self.expire(cx.now);
        if (distance, neighbour) >= own_place(cx, self.bound) || distance.hops == u8::MAX {
            return false;
        }
        let candidate = Candidate {
            neighbour,
            distance,
            expiry: cx.now + cx.config.route_timeout,
        };
        match self
            .candidates
            .iter_mut()
            .find(|c| c.neighbour == neighbour)
        {
            Some(known) if distance.epoch < known.distance.epoch => return false,
            Some(known) => *known = candidate,
            None => {
                self.candidates.push(candidate);
                self.values.push(0.0);
            }
        }
        let farthest = self.candidates.iter().max_by_key(|c| c.distance);
        if let Some(farthest) = farthest.filter(|_| self.candidates.len() > MAX_CANDIDATES) {
            self.forget(farthest.neighbour);
        }
        true
    }

    pub(super) fn forget(&mut self, neighbour: Address) {
        self.retain(|candidate| candidate.neighbour != neighbour);
    }

    /// The least distance that this node could advertise, without a way through `except`.
    pub(super) fn distance(&self, now: Time, except: Option<Address>) -> Option<Distance> {
        let usable = |c: &&Candidate| now < c.expiry && Some(c.neighbour) != except;
        let distances = self.candidates.iter().filter(usable).map(|c| c.distance);
        distances.min().map(Distance::one_further)
    }

    /// Takes note that neighbours may now rely on this node at `distance`.
    pub(super) fn advertise(&mut self, cx: &Cx<'_>, distance: Distance) {
        self.bound = self.bound.min(distance);
        let place = own_place(cx, self.bound);
        self.retain(|candidate| (candidate.distance, candidate.neighbour) < place);
    }

    /// The distance that an answer to this node's query must beat: that of the route it has lost.
    pub(super) fn ask(&mut self, cx: &Cx<'_>) -> Distance {
        self.advertise(cx, self.last_used);
        self.bound
    }

    /// The next hop for a packet. A link that `is_proven` keeps its candidate alive.
    pub(super) fn choose(
        &mut self,
        cx: &mut Cx<'_>,
        is_proven: impl Fn(Address) -> bool,
    ) -> Option<Address> {
        self.expire(cx.now);
        let hops = |index: &usize| self.candidates[*index].distance.hops;
        let shortest =
            (0..self.candidates.len()).min_by_key(|i| (hops(i), self.candidates[*i].distance))?;
        let index = match cx.config.attractor {
            true => self.select(cx, shortest),
            false => shortest,
        };
        let chosen = &mut self.candidates[index];
        if is_proven(chosen.neighbour) {
            chosen.expiry = cx.now + cx.config.route_timeout;
        }
        self.last_used = chosen.distance.one_further();
        Some(chosen.neighbour)
    }

    /// Rates the selected candidate, advances the vector by one step, and selects again.
    fn select(&mut self, cx: &mut Cx<'_>, shortest: usize) -> usize {
        let dynamics = cx.config.dynamics();
        let selected = self.selected().unwrap_or_else(|| {
            self.values[shortest] = dynamics.high_value(1.0);
            shortest
        });
        let [hops, least] = [selected, shortest].map(|i| self.candidates[i].distance.hops);
        let activity = activity(hops - least);
        if std::mem::replace(&mut self.activity, activity) != activity {
            cx.trace_activity(self.destination, activity);
        }
        dynamics.update(&mut self.values, activity, cx.rng());
        self.selected().unwrap_or(shortest)
    }

    /// The candidate with the greatest value, unless all values are 0.
    fn selected(&self) -> Option<usize> {
        let values = self.values.iter().enumerate().filter(|(_, v)| **v > 0.0);
        values.max_by(|a, b| a.1.total_cmp(b.1)).map(|(i, _)| i)
    }

    fn expire(&mut self, now: Time) {
        self.retain(|candidate| now < candidate.expiry);
    }

    /// Removes candidates. With the selected one goes the whole vector, so that the next packet
    /// starts from the shortest way.
    fn retain(&mut self, keep: impl Fn(&Candidate) -> bool) {
        if self.selected().is_some_and(|i| !keep(&self.candidates[i])) {
            self.values.fill(0.0);
        }
        let mut verdicts = self.candidates.iter().map(&keep);
        self.values.retain(|_| verdicts.next() == Some(true));
        self.candidates.retain(keep);
    }

    pub(super) fn route(&self, now: Time) -> Option<Route> {
        let pairs = self.candidates.iter().zip(&self.values);
        let mut alive: Vec<_> = pairs.filter(|(c, _)| now < c.expiry).collect();
        alive.sort_by_key(|(c, _)| (c.distance.hops, c.distance));
        let candidates: Vec<_> = alive.iter().map(|&(c, &v)| (c.neighbour, v)).collect();
        (!candidates.is_empty())
            .then(|| Route::new(self.destination, Some(self.activity), candidates))
    }
}

/// It halves with each hop that the selected way is longer than the shortest.
fn activity(extra_hops: u8) -> f64 {
    0.5_f64.powi(extra_hops.into())
}
