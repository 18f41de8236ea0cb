//! Local foraging ants (IV-E).

use rand::seq::IndexedRandom;

use super::message::Message;
use super::table::{Entry, Link};
use super::{Cx, Eara};
use crate::Address;
use crate::common::Distance;

impl Eara {
    /// Sends an ant for each destination in use whose trails have all fallen below τ₀.
    pub(super) fn launch_ants(&mut self, cx: &mut Cx<'_>) {
        let initial = cx.config.initial_pheromone;
        for (&destination, entry) in self.table.iter(cx.now) {
            if cx.now < entry.used_until && entry.best_pheromone().is_none_or(|best| best < initial)
            {
                self.walk(cx, destination, entry.rank.hops, &[]);
            }
        }
    }

    pub(super) fn handle_ant(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        destination: Address,
        nest_hops: u8,
        mut stack: Vec<Address>,
    ) {
        let config = cx.config;
        if self.mac.utilisation(config) > config.congestion_threshold
            || !self.connectivity.is_usable(cx, from)
        {
            return;
        }
        stack.push(from);
        let entry = self.table.get(cx.now, &destination);
        if entry.is_some_and(|entry| may_lead_back(entry, nest_hops, &stack)) {
            return;
        }
        let is_trail = |link: &Link| link.pheromone > config.ant_pheromone;
        let find = match cx.is_local(destination) {
            true => Some(Distance {
                epoch: self.epoch,
                hops: 0,
            }),
            false => entry.and_then(|entry| entry.distance(is_trail)),
        };
        match find.filter(|distance| distance.hops <= nest_hops) {
            Some(distance) => send_home(cx, destination, distance, stack),
            None if stack.len() < config.ant_hop_limit.into() => {
                self.walk(cx, destination, nest_hops, &stack)
            }
            None => {}
        }
    }

    pub(super) fn handle_returning_ant(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        destination: Address,
        distance: Distance,
        stack: Vec<Address>,
    ) {
        let distance = distance.one_further();
        let blank = || Entry::new(destination, distance);
        if let Some(entry) =
            self.table
                .renew_or_insert(cx.now, destination, cx.config.route_timeout, blank)
        {
            entry.open(cx, from, distance.hops);
            send_home(cx, destination, distance, stack);
            self.release(cx, destination);
        }
    }

    /// Moves an ant to a random neighbour that it has not visited.
    fn walk(&self, cx: &mut Cx<'_>, destination: Address, nest_hops: u8, stack: &[Address]) {
        let fresh: Vec<_> = self
            .connectivity
            .usable(cx)
            .filter(|node| !stack.contains(node))
            .collect();
        if let Some(&next) = fresh.choose(cx.rng()) {
            let stack = stack.to_vec();
            cx.send(
                next,
                &Message::Ant {
                    destination,
                    nest_hops,
                    stack,
                },
            );
        }
    }
}

/// Whether data from here may flow to the ant's nest. A trail through here could then close a loop.
fn may_lead_back(entry: &Entry, nest_hops: u8, stack: &[Address]) -> bool {
    entry
        .open_links()
        .any(|link| stack.contains(&link.neighbour))
        || entry
            .distance(|_| true)
            .is_some_and(|own| own.hops > nest_hops)
}

fn send_home(cx: &mut Cx<'_>, destination: Address, distance: Distance, mut stack: Vec<Address>) {
    if let Some(previous) = stack.pop() {
        cx.send(
            previous,
            &Message::ReturningAnt {
                destination,
                distance,
                stack,
            },
        );
    }
}
