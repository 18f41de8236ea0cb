//! The message cache for data: which neighbours have lately brought packets for a destination.

use super::{Cx, equations};
use crate::common::ExpiringMap;
use crate::{Address, DataPacket, Time};

const MAX_ENTRIES: usize = 1 << 14;

struct Arrivals {
    /// The highest TTL, which stands for the fewest hops from the source.
    ttl: u8,
    /// The TTL that was highest in the round before. Older ones are forgotten.
    earlier_ttl: u8,
    /// Halved at each round of reinforcement.
    packets: f64,
}

impl Arrivals {
    fn best_ttl(&self) -> u8 {
        self.ttl.max(self.earlier_ttl)
    }
}

/// A neighbour that brings data, with its Δh of Eq. 9 and its n̂ of Eq. 10.
pub(super) struct Feeder {
    pub(super) neighbour: Address,
    pub(super) extra_hops: u8,
    pub(super) packet_gap: f64,
}

pub(super) struct Upstream {
    /// By destination, neighbour and source.
    arrivals: ExpiringMap<[Address; 3], Arrivals>,
}

impl Upstream {
    pub(super) fn new() -> Self {
        Self {
            arrivals: ExpiringMap::new(MAX_ENTRIES),
        }
    }

    /// Counts a packet, and says whether it shows a new or a shorter path.
    pub(super) fn note(&mut self, cx: &Cx<'_>, neighbour: Address, packet: &DataPacket) -> bool {
        let key = [packet.destination, neighbour, packet.source];
        let blank = || Arrivals {
            ttl: 0,
            earlier_ttl: 0,
            packets: 0.0,
        };
        let arrivals = self
            .arrivals
            .renew_or_insert(cx.now, key, cx.config.reverse_timeout, blank);
        arrivals.is_some_and(|arrivals| {
            let is_news = packet.ttl > arrivals.best_ttl();
            arrivals.ttl = arrivals.ttl.max(packet.ttl);
            arrivals.packets += 1.0;
            is_news
        })
    }

    /// With several sources, a neighbour's Δh is its least for any of them.
    pub(super) fn feeders(&self, now: Time, destination: Address) -> Vec<Feeder> {
        let all: Vec<_> = self.toward(now, destination).collect();
        let total = all.iter().map(|entry| entry.1.packets).sum();
        let extra_hops = |&(&[.., source], arrivals): &(&[Address; 3], &Arrivals)| {
            let rivals = all.iter().filter(|entry| entry.0[2] == source);
            let best = rivals.map(|entry| entry.1.best_ttl()).max().unwrap_or(0);
            equations::extra_hops(arrivals.best_ttl(), best)
        };
        let feeder = |entries: &[(&[Address; 3], &Arrivals)]| Feeder {
            neighbour: entries[0].0[1],
            extra_hops: entries.iter().map(extra_hops).min().unwrap_or(0),
            packet_gap: equations::packet_gap(entries.iter().map(|e| e.1.packets).sum(), total),
        };
        all.chunk_by(|a, b| a.0[1] == b.0[1]).map(feeder).collect()
    }

    /// Lets the packets counted so far weigh less than those to come.
    pub(super) fn end_round(&mut self, now: Time, destination: Address) {
        let keys: Vec<_> = self
            .toward(now, destination)
            .map(|entry| *entry.0)
            .collect();
        for key in keys {
            if let Some(arrivals) = self.arrivals.get_mut(now, &key) {
                arrivals.packets /= 2.0;
                if arrivals.ttl > 0 {
                    arrivals.earlier_ttl = std::mem::take(&mut arrivals.ttl);
                }
            }
        }
    }

    /// Forgets a neighbour, and returns the destination and source of each flow that it brought.
    pub(super) fn forget(&mut self, now: Time, neighbour: Address) -> Vec<(Address, Address)> {
        let keys = self.arrivals.iter(now).map(|entry| *entry.0);
        let keys: Vec<_> = keys.filter(|key| key[1] == neighbour).collect();
        for key in &keys {
            self.arrivals.remove(now, key);
        }
        keys.iter().map(|key| (key[0], key[2])).collect()
    }

    fn toward(
        &self,
        now: Time,
        destination: Address,
    ) -> impl Iterator<Item = (&[Address; 3], &Arrivals)> {
        let bound = |address| [destination, address, address];
        self.arrivals
            .range(now, bound(Address::UNSPECIFIED)..=bound(Address::BROADCAST))
    }
}
