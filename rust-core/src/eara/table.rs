//! The routing table and the pheromone table in one: for a destination, a list of links.

use super::{Cx, equations};
use crate::common::Distance;
use crate::{Address, Time};

const MAX_LINKS: usize = 256;

pub(super) struct Link {
    pub(super) neighbour: Address,
    pub(super) pheromone: f64,
    /// To the destination, with this link.
    hops: u8,
    /// Of the last reinforcement signal.
    sequence: u32,
    /// Whether the pheromone is above L.
    is_open: bool,
    /// Whether it has carried data since the last decay.
    is_busy: bool,
    /// After a failure, only a newer or shorter reply, or a signal, opens it before this.
    shut_until: Time,
}

impl Link {
    fn set_pheromone(&mut self, cx: &mut Cx<'_>, destination: Address, pheromone: f64) {
        let (lower, upper) = (cx.config.lower_pheromone, cx.config.upper_pheromone);
        self.pheromone = pheromone.min(upper).max(lower);
        self.is_open = self.pheromone > lower;
        cx.trace_pheromone(destination, self.neighbour, self.pheromone);
    }
}

/// All that a node knows of the ways to one destination.
pub(super) struct Entry {
    destination: Address,
    /// The least distance that replies have given. Their links all lead to nodes nearer than this.
    pub(super) rank: Distance,
    links: Vec<Link>,
    /// Until when its last data makes it worth an ant.
    pub(super) used_until: Time,
}

impl Entry {
    pub(super) fn new(destination: Address, rank: Distance) -> Self {
        Self {
            destination,
            rank,
            links: Vec::new(),
            used_until: Time::ZERO,
        }
    }

    /// The links that may carry data.
    pub(super) fn open_links(&self) -> impl Iterator<Item = &Link> + Clone {
        self.links.iter().filter(|link| link.is_open)
    }

    pub(super) fn best_pheromone(&self) -> Option<f64> {
        self.open_links()
            .map(|link| link.pheromone)
            .reduce(f64::max)
    }

    /// The distance over those open links that `is_allowed`. It is never below the rank.
    pub(super) fn distance(&self, is_allowed: impl Fn(&Link) -> bool) -> Option<Distance> {
        let hops = self
            .open_links()
            .filter(|link| is_allowed(link))
            .map(|link| link.hops);
        let hops = hops.min()?.max(self.rank.hops);
        Some(Distance { hops, ..self.rank })
    }

    /// Records the path of a reply, unless it is older or longer than those known (IV-C).
    pub(super) fn learn_from_reply(
        &mut self,
        cx: &mut Cx<'_>,
        neighbour: Address,
        offered: Distance,
    ) {
        if offered < self.rank {
            self.keep_only(cx, neighbour);
            if let Some(link) = self.link(neighbour) {
                link.shut_until = Time::ZERO;
            }
            self.rank = offered;
        }
        if offered == self.rank {
            self.open(cx, neighbour, offered.hops);
        }
    }

    pub(super) fn keep_only(&mut self, cx: &mut Cx<'_>, neighbour: Address) {
        for link in self
            .links
            .extract_if(.., |link| link.neighbour != neighbour)
        {
            cx.trace_pheromone(self.destination, link.neighbour, 0.0);
        }
    }

    /// Gives a link at least τ₀, unless it has failed within T_err.
    pub(super) fn open(&mut self, cx: &mut Cx<'_>, neighbour: Address, hops: u8) {
        let destination = self.destination;
        if let Some(link) = self
            .link_or_new(neighbour, hops)
            .filter(|link| link.shut_until <= cx.now)
        {
            link.hops = hops;
            link.set_pheromone(
                cx,
                destination,
                link.pheromone.max(cx.config.initial_pheromone),
            );
        }
    }

    /// Sets a link to L (IV-F), and says whether it was the last open one.
    pub(super) fn shut(&mut self, cx: &mut Cx<'_>, neighbour: Address) -> bool {
        let destination = self.destination;
        let Some(link) = self.link(neighbour).filter(|link| link.is_open) else {
            return false;
        };
        link.shut_until = cx.now + cx.config.error_time;
        link.set_pheromone(cx, destination, 0.0);
        self.best_pheromone().is_none()
    }

    /// Applies a reinforcement signal to a known link, and says whether it counted.
    pub(super) fn reinforce(
        &mut self,
        cx: &mut Cx<'_>,
        neighbour: Address,
        sequence: u32,
        offered: f64,
    ) -> bool {
        let destination = self.destination;
        let Some(link) = self.link(neighbour) else {
            return false;
        };
        let order = sequence.cmp(&link.sequence);
        let Some(pheromone) = equations::reinforced(link.pheromone, offered, order) else {
            return false;
        };
        link.sequence = sequence;
        link.set_pheromone(cx, destination, pheromone);
        true
    }

    /// Applies a repair signal, whose link may be new, and says whether that link is now open.
    pub(super) fn adopt(
        &mut self,
        cx: &mut Cx<'_>,
        neighbour: Address,
        hops: u8,
        sequence: u32,
        offered: f64,
    ) -> bool {
        self.link_or_new(neighbour, hops);
        if !self.reinforce(cx, neighbour, sequence, offered) {
            return false;
        }
        self.link(neighbour).is_some_and(|link| {
            link.hops = hops;
            link.is_open
        })
    }

    /// Whether data has left within the time for which its senders are remembered.
    pub(super) fn carries_data(&self, cx: &Cx<'_>) -> bool {
        let config = cx.config;
        cx.now + config.route_timeout.saturating_sub(config.reverse_timeout) < self.used_until
    }

    pub(super) fn note_data(&mut self, neighbour: Address, used_until: Time) {
        self.used_until = used_until;
        if let Some(link) = self.link(neighbour) {
            link.is_busy = true;
        }
    }

    /// Applies Eq. 13 to the links that have carried no data since the last call.
    pub(super) fn decay(&mut self, cx: &mut Cx<'_>) {
        for link in &mut self.links {
            if !std::mem::take(&mut link.is_busy) && link.is_open {
                let pheromone = equations::decayed(cx.config, link.pheromone);
                link.set_pheromone(cx, self.destination, pheromone);
            }
        }
    }

    /// A new link is shut. There is none if the entry is full.
    fn link_or_new(&mut self, neighbour: Address, hops: u8) -> Option<&mut Link> {
        if self.link(neighbour).is_none() && self.links.len() < MAX_LINKS {
            self.links.push(Link {
                neighbour,
                pheromone: 0.0,
                hops,
                sequence: 0,
                is_open: false,
                is_busy: false,
                shut_until: Time::ZERO,
            });
        }
        self.link(neighbour)
    }

    fn link(&mut self, neighbour: Address) -> Option<&mut Link> {
        self.links
            .iter_mut()
            .find(|link| link.neighbour == neighbour)
    }
}
