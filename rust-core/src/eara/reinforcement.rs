//! Positive and negative reinforcement (IV-D), and what a link failure sets off (IV-F).

use super::message::{Message, PHEROMONE_SCALE};
use super::{Cx, Eara, equations};
use crate::{Address, Time};

/// A new path brings the next round forward, but only to this share of the interval.
const EARLIEST_ROUND: f64 = 0.1;
/// The most error signals that a node sends in a second.
const ERROR_RATE_LIMIT: usize = 50;

/// The latest round of reinforcement for a destination, at it or at a relay.
#[derive(Default)]
pub(super) struct Round {
    sequence: u32,
    began: Option<Time>,
    /// Whether a new path has shown since.
    has_news: bool,
}

impl Eara {
    /// Starts a round at the destination, if it has seen a new path or the last round is old.
    pub(super) fn pull(&mut self, cx: &mut Cx<'_>, destination: Address, is_news: bool) {
        let config = cx.config;
        let Some(round) =
            self.rounds
                .renew_or_insert(cx.now, destination, config.route_timeout, Round::default)
        else {
            return;
        };
        round.has_news |= is_news;
        let share = if round.has_news { EARLIEST_ROUND } else { 1.0 };
        let wait = config.reinforce_interval.mul_f64(share);
        if round.began.is_none_or(|began| cx.now - began >= wait) {
            self.signals = self.signals.saturating_add(1);
            *round = Round {
                sequence: self.signals,
                began: Some(cx.now),
                has_news: false,
            };
            self.reinforce_upstream(cx, destination);
            self.upstream.end_round(cx.now, destination);
        }
    }

    /// Passes a signal on once for each sequence number, and again if it raises the best pheromone.
    pub(super) fn handle_reinforcement(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        destination: Address,
        sequence: u32,
        pheromone: f64,
    ) {
        let Some(entry) = self.table.get_mut(cx.now, &destination) else {
            return;
        };
        let before = entry.best_pheromone();
        if !entry.reinforce(cx, from, sequence, pheromone) {
            return;
        }
        let has_risen = entry.best_pheromone() > before;
        let lifetime = cx.config.route_timeout;
        let Some(round) =
            self.rounds
                .renew_or_insert(cx.now, destination, lifetime, Round::default)
        else {
            return;
        };
        if sequence > round.sequence {
            round.sequence = sequence;
            self.reinforce_upstream(cx, destination);
            self.upstream.end_round(cx.now, destination);
        } else if has_risen {
            self.reinforce_upstream(cx, destination);
        }
        self.release(cx, destination);
    }

    /// Signals each neighbour that brings data.
    fn reinforce_upstream(&self, cx: &mut Cx<'_>, destination: Address) {
        let Some(sequence) = self.round_sequence(cx, destination) else {
            return;
        };
        for feeder in self.upstream.feeders(cx.now, destination) {
            if let Some(pheromone) =
                self.signal_strength(cx, destination, feeder.extra_hops, feeder.packet_gap)
            {
                let signal = Message::Reinforcement {
                    destination,
                    sequence,
                    pheromone,
                };
                cx.send(feeder.neighbour, &signal);
            }
        }
    }

    pub(super) fn round_sequence(&self, cx: &Cx<'_>, destination: Address) -> Option<u32> {
        Some(self.rounds.get(cx.now, &destination)?.sequence)
    }

    /// Eq. 7 at the destination, and Eq. 8 elsewhere. A signal stays above L, which would shut its link.
    pub(super) fn signal_strength(
        &self,
        cx: &Cx<'_>,
        destination: Address,
        extra_hops: u8,
        packet_gap: f64,
    ) -> Option<f64> {
        let config = cx.config;
        let (best, load) = match cx.is_local(destination) {
            true => (config.upper_pheromone, 0.0),
            false => (
                self.table.get(cx.now, &destination)?.best_pheromone()?,
                self.mac.queue_load(config),
            ),
        };
        let pheromone = equations::reinforcement(config, best, extra_hops, packet_gap, load);
        Some(pheromone.max(config.lower_pheromone + 1.0 / PHEROMONE_SCALE))
    }

    /// Shuts the links to a neighbour, and pulls the data that it brought over other links.
    pub(super) fn handle_failure(&mut self, cx: &mut Cx<'_>, neighbour: Address) {
        let flows = self.upstream.forget(cx.now, neighbour);
        for flows in flows.chunk_by(|a, b| a.0 == b.0) {
            self.reinforce_upstream(cx, flows[0].0);
        }
        let entries = self.table.iter_mut(cx.now);
        let cut_off: Vec<_> = entries
            .filter_map(|(&key, entry)| entry.shut(cx, neighbour).then_some(key))
            .collect();
        for destination in cut_off {
            self.warn_upstream(cx, destination);
        }
        for (destination, source) in flows {
            self.repair(cx, source, destination, neighbour);
        }
    }

    pub(super) fn handle_error(&mut self, cx: &mut Cx<'_>, from: Address, destination: Address) {
        if self
            .table
            .get_mut(cx.now, &destination)
            .is_some_and(|entry| entry.shut(cx, from))
        {
            self.warn_upstream(cx, destination);
        }
    }

    fn warn_upstream(&mut self, cx: &mut Cx<'_>, destination: Address) {
        for feeder in self.upstream.feeders(cx.now, destination) {
            self.warn(cx, feeder.neighbour, destination);
        }
    }

    pub(super) fn warn(&mut self, cx: &mut Cx<'_>, neighbour: Address, destination: Address) {
        if self.errors.admit(cx.now, ERROR_RATE_LIMIT) {
            cx.send(neighbour, &Message::Error(destination));
        }
    }
}
