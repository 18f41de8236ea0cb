//! Local repair (IV-D and Fig. 2(c)): a node that has lost an upstream link sends a reinforcement
//! signal back along another way by which the source's request came, and so lays a new path.

use super::message::{Message, Repair};
use super::table::Entry;
use super::{Cx, Eara};
use crate::Address;
use crate::common::{Distance, ExpiringMap, Search};

const MAX_ENTRIES: usize = 1 << 14;

/// The part of the message cache that outlives a search: who passed its request on.
pub(super) struct WaysBack {
    /// By destination, source and neighbour: the request's id, and its hops from the source.
    senders: ExpiringMap<[Address; 3], Distance>,
}

impl WaysBack {
    pub(super) fn new() -> Self {
        Self {
            senders: ExpiringMap::new(MAX_ENTRIES),
        }
    }

    pub(super) fn note(&mut self, cx: &Cx<'_>, neighbour: Address, search: Search, hops: u8) {
        let (key, epoch) = ([search.target, search.origin, neighbour], search.id);
        let lifetime = cx.config.repair_memory;
        self.senders
            .insert(cx.now, key, Distance { epoch, hops }, lifetime);
    }

    /// The senders of a flow's requests: those of the newest first, and then by the fewest hops.
    fn ranked(&self, cx: &Cx<'_>, repair: &Repair) -> Vec<(Distance, Address)> {
        let bound = |neighbour| [repair.destination, repair.source, neighbour];
        let keys = bound(Address::UNSPECIFIED)..=bound(Address::BROADCAST);
        let senders = self.senders.range(cx.now, keys);
        let mut senders: Vec<_> = senders
            .map(|(&[.., neighbour], &distance)| (distance, neighbour))
            .collect();
        senders.sort_unstable();
        senders
    }
}

impl Eara {
    /// Starts a repair for the data that `lost` brought, if this node still has a way on.
    pub(super) fn repair(
        &self,
        cx: &mut Cx<'_>,
        source: Address,
        destination: Address,
        lost: Address,
    ) {
        let Some(distance) = self.distance_to(cx, destination) else {
            return;
        };
        let repair = Repair {
            source,
            destination,
            sequence: self.round_sequence(cx, destination).unwrap_or(0),
            pheromone: 0.0,
            distance,
            repairer_hops: distance.hops,
            stack: Vec::new(),
        };
        // Those that bring data already get the usual signal.
        let feeders = self.upstream.feeders(cx.now, destination);
        self.pass_repair_on(cx, repair, |neighbour| {
            neighbour != lost && feeders.iter().all(|feeder| feeder.neighbour != neighbour)
        });
    }

    pub(super) fn handle_repair(&mut self, cx: &mut Cx<'_>, from: Address, mut repair: Repair) {
        let (destination, offered) = (repair.destination, repair.distance.one_further());
        if cx.is_local(destination) || !self.connectivity.is_usable(cx, from) {
            return;
        }
        let blank = || Entry::new(destination, offered);
        let entry = self
            .table
            .renew_or_insert(cx.now, destination, cx.config.route_timeout, blank);
        // A newer search has laid paths since, of which the signal's own may be a part.
        let Some(entry) = entry.filter(|entry| entry.rank.epoch <= offered.epoch) else {
            return;
        };
        let repairer = Distance {
            hops: repair.repairer_hops,
            ..offered
        };
        let own = entry.distance(|_| true);
        let has_arrived = cx.is_local(repair.source) || (own.is_some() && entry.carries_data(cx));
        // A node that is nearer than the repairer may be downstream of it, and must not link back.
        if own.is_none() && entry.rank < repairer {
            return;
        }
        if own.is_none_or(|own| own > repairer) {
            if !entry.adopt(cx, from, offered.hops, repair.sequence, repair.pheromone) {
                return;
            }
            if !has_arrived {
                // Its other links may lead back to the nodes that the signal has yet to reach.
                entry.keep_only(cx, from);
            }
        }
        let hops = entry
            .distance(|_| true)
            .map_or(offered.hops, |own| own.hops);
        self.release(cx, destination);
        repair.stack.push(from);
        if !has_arrived && repair.stack.len() < cx.config.hop_limit.into() {
            repair.distance.hops = hops;
            self.pass_repair_on(cx, repair, |_| true);
        }
    }

    /// Sends the signal to one neighbour towards the source, with the pheromone of Eq. 7 or 8.
    fn pass_repair_on(
        &self,
        cx: &mut Cx<'_>,
        mut repair: Repair,
        is_allowed: impl Fn(Address) -> bool,
    ) {
        let destination = repair.destination;
        let entry = self.table.get(cx.now, &destination);
        let is_upstream = |neighbour| {
            let mut links = entry.iter().flat_map(|entry| entry.open_links());
            is_allowed(neighbour)
                && !repair.stack.contains(&neighbour)
                && links.all(|link| link.neighbour != neighbour)
        };
        let mut senders = self.ways_back.ranked(cx, &repair);
        senders.retain(|sender| self.connectivity.usable(cx).any(|node| node == sender.1));
        let Some(&(distance, next)) = senders.iter().find(|sender| is_upstream(sender.1)) else {
            return;
        };
        // Eq. 9, from the requests, since no data may have come this way.
        let extra_hops = distance.hops.saturating_sub(senders[0].0.hops);
        let feeders = self.upstream.feeders(cx.now, destination);
        let packet_gap = match feeders.iter().find(|feeder| feeder.neighbour == next) {
            Some(feeder) => feeder.packet_gap,
            None if feeders.is_empty() => 0.0,
            None => 1.0,
        };
        if let Some(pheromone) = self.signal_strength(cx, destination, extra_hops, packet_gap) {
            repair.pheromone = pheromone;
            cx.send(next, &Message::Repair(repair));
        }
    }

    fn distance_to(&self, cx: &Cx<'_>, destination: Address) -> Option<Distance> {
        match cx.is_local(destination) {
            true => Some(Distance {
                epoch: self.epoch,
                hops: 0,
            }),
            false => self.table.get(cx.now, &destination)?.distance(|_| true),
        }
    }
}
