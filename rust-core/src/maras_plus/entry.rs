//! What a node knows of one destination: the candidate set, and the choice among it.

use std::time::Duration;

use super::Cx;
use super::distance::{Distance, HOP};
use super::links::{Links, Standing};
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
    /// It has lost its way, and keeps packets while it looks for another.
    searching_until: Time,
}

/// A next hop that can be used, and this node's distance through it.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub(super) neighbour: Address,
    pub(super) distance: Distance,
    /// The neighbour is the destination.
    pub(super) is_direct: bool,
    pub(super) is_searching: bool,
    index: usize,
}

/// The last packet that a node sent towards a destination.
#[derive(Clone, Copy)]
pub(super) struct Sent {
    pub(super) time: Time,
    pub(super) next_hop: Address,
}

/// An offer that waits out its delay.
pub(super) struct Offer {
    pub(super) distance: Distance,
    /// The place of the neighbour that it is meant for.
    pub(super) asker: Place,
    /// Those whose offers the asker would not take.
    pub(super) shunned: Vec<Address>,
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
    pub(super) last_own: Option<Sent>,
    pub(super) last_relayed: Option<Sent>,
    /// When it last passed feedback on.
    pub(super) last_feedback: Time,
    pub(super) is_feedback_due: bool,
    pub(super) offer: Option<Offer>,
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
            last_own: None,
            last_relayed: None,
            last_feedback: Time::ZERO,
            is_feedback_due: false,
            offer: None,
        }
    }

    pub(super) fn bound(&self) -> Distance {
        self.bound
    }

    /// Takes note of a neighbour's advertisement, and says whether that makes it a candidate.
    pub(super) fn learn(&mut self, cx: &Cx<'_>, neighbour: Address, distance: Distance) -> bool {
        self.expire(cx.now);
        if (distance, neighbour) >= own_place(cx, self.bound) {
            return false;
        }
        let candidate = Candidate {
            neighbour,
            distance,
            expiry: cx.now + cx.config.route_timeout,
            searching_until: Time::ZERO,
        };
        match self.candidate(neighbour) {
            Some(known) if distance.epoch < known.distance.epoch => return false,
            Some(known) => *known = candidate,
            None => {
                self.candidates.push(candidate);
                self.values.push(0.0);
            }
        }
        let farthest = self.candidates.iter().max_by_key(|c| c.distance);
        if let Some(farthest) = farthest.filter(|_| self.candidates.len() > MAX_CANDIDATES) {
            let farthest = farthest.neighbour;
            self.retain(|candidate| candidate.neighbour != farthest);
        }
        true
    }

    /// Keeps a candidate alive that has passed a packet on.
    pub(super) fn renew(&mut self, cx: &Cx<'_>, neighbour: Address) {
        if let Some(candidate) = self.candidate(neighbour).filter(|c| cx.now < c.expiry) {
            candidate.expiry = cx.now + cx.config.route_timeout;
        }
    }

    /// Has a candidate expire after `span`, unless it advertises again.
    pub(super) fn expect_word(&mut self, now: Time, neighbour: Address, span: Duration) {
        if let Some(candidate) = self.candidate(neighbour) {
            candidate.expiry = candidate.expiry.min(now + span);
        }
    }

    pub(super) fn note_search(&mut self, neighbour: Address, until: Time) {
        if let Some(candidate) = self.candidate(neighbour) {
            candidate.searching_until = until;
        }
    }

    /// Removes a candidate whose bound is now greater than it advertised. It has restarted, and
    /// might take this node as its own next hop.
    pub(super) fn check_bound(&mut self, neighbour: Address, bound: Distance) {
        self.retain(|candidate| candidate.neighbour != neighbour || bound <= candidate.distance);
    }

    /// The least distance of a candidate that is `wanted`, even if it is shunned.
    pub(super) fn nearest(&self, now: Time, wanted: impl Fn(Address) -> bool) -> Option<Distance> {
        let candidates = self.candidates.iter();
        let alive = candidates.filter(|c| now < c.expiry && wanted(c.neighbour));
        alive.map(|c| c.distance).min()
    }

    /// The cheapest of the ways that are `wanted`, and of equal ones the newest.
    pub(super) fn best(
        &self,
        cx: &Cx<'_>,
        links: &Links,
        wanted: impl Fn(&Way) -> bool,
    ) -> Option<Way> {
        let ways = (0..self.candidates.len()).filter_map(|index| self.way(cx, links, index));
        ways.filter(wanted)
            .min_by_key(|way| (way.distance.cost, way.distance))
    }

    /// The candidates that cannot be used for now and why, the nearest first.
    pub(super) fn shunned(&self, now: Time, links: &Links) -> Vec<(Address, Standing)> {
        let mut alive: Vec<_> = self.candidates.iter().filter(|c| now < c.expiry).collect();
        alive.sort_by_key(|c| c.distance.cost);
        let standings = alive.iter().map(|c| (c.neighbour, c.standing(now, links)));
        standings.filter(|c| c.1 != Standing::Good).collect()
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

    /// The way for a packet.
    pub(super) fn choose(&mut self, cx: &mut Cx<'_>, links: &Links) -> Option<Way> {
        self.expire(cx.now);
        let best = self.best(cx, links, |_| true)?;
        let way = match cx.config.attractor {
            true => self.select(cx, links, best),
            false => best,
        };
        self.last_used = way.distance;
        Some(way)
    }

    /// Rates the selected way, advances the vector by one step, and selects again.
    fn select(&mut self, cx: &mut Cx<'_>, links: &Links, best: Way) -> Way {
        let dynamics = cx.config.dynamics();
        let selected = self.selected().and_then(|index| self.way(cx, links, index));
        let selected = selected.unwrap_or_else(|| {
            self.values.fill(0.0);
            self.values[best.index] = dynamics.high_value(1.0);
            best
        });
        let activity = activity(
            links.delivery(cx.now, selected.neighbour),
            selected.distance.cost - best.distance.cost,
        );
        if std::mem::replace(&mut self.activity, activity) != activity {
            cx.trace_activity(self.destination, activity);
        }
        dynamics.update(&mut self.values, activity, cx.rng());
        // Noise may move the choice to any way that is no dearer.
        for index in 0..self.values.len() {
            let way = self.way(cx, links, index);
            if way.is_none_or(|way| way.distance.cost > selected.distance.cost) {
                self.values[index] = 0.0;
            }
        }
        let selected = self.selected().and_then(|index| self.way(cx, links, index));
        selected.unwrap_or(best)
    }

    /// The candidate with the greatest value, unless all values are 0.
    fn selected(&self) -> Option<usize> {
        let values = self.values.iter().enumerate().filter(|(_, v)| **v > 0.0);
        values.max_by(|a, b| a.1.total_cmp(b.1)).map(|(i, _)| i)
    }

    fn way(&self, cx: &Cx<'_>, links: &Links, index: usize) -> Option<Way> {
        let candidate = &self.candidates[index];
        if cx.now >= candidate.expiry || candidate.standing(cx.now, links) != Standing::Good {
            return None;
        }
        let link_cost = cx.config.link_cost(cx.now, links, candidate.neighbour);
        Some(Way {
            neighbour: candidate.neighbour,
            distance: candidate.distance.over(link_cost)?,
            is_direct: candidate.distance.cost == 0,
            is_searching: cx.now < candidate.searching_until,
            index,
        })
    }

    fn candidate(&mut self, neighbour: Address) -> Option<&mut Candidate> {
        let mut candidates = self.candidates.iter_mut();
        candidates.find(|c| c.neighbour == neighbour)
    }

    fn expire(&mut self, now: Time) {
        self.retain(|candidate| now < candidate.expiry);
    }

    /// Removes candidates. With the selected one goes the whole vector, so that the next packet
    /// starts from the best way.
    fn retain(&mut self, keep: impl Fn(&Candidate) -> bool) {
        if self.selected().is_some_and(|i| !keep(&self.candidates[i])) {
            self.values.fill(0.0);
        }
        let mut verdicts = self.candidates.iter().map(&keep);
        self.values.retain(|_| verdicts.next() == Some(true));
        self.candidates.retain(keep);
    }

    pub(super) fn route(&self, now: Time, links: &Links) -> Option<Route> {
        let pairs = self.candidates.iter().zip(&self.values);
        let is_usable = |c: &Candidate| now < c.expiry && c.standing(now, links) == Standing::Good;
        let mut usable: Vec<_> = pairs.filter(|(c, _)| is_usable(c)).collect();
        usable.sort_by_key(|(c, _)| (c.distance.cost, c.distance));
        let candidates: Vec<_> = usable.iter().map(|&(c, &v)| (c.neighbour, v)).collect();
        (!candidates.is_empty())
            .then(|| Route::new(self.destination, Some(self.activity), candidates))
    }
}

impl Candidate {
    /// A destination need not pass anything on.
    fn standing(&self, now: Time, links: &Links) -> Standing {
        match links.standing(now, self.neighbour) {
            Standing::Swallowing if self.distance.cost == 0 => Standing::Good,
            standing => standing,
        }
    }
}

/// The share that the next hop delivers, quartered for each hop's worth of cost above the best way's.
fn activity(delivery: f64, extra_cost: u16) -> f64 {
    delivery * 0.25_f64.powf(f64::from(extra_cost) / f64::from(HOP))
}
