//! Which ants a node lets through.

use super::Cx;
use super::equations::{Cost, is_acceptable};
use super::message::{BackwardAnt, ForwardAnt, Generation};
use crate::Address;
use crate::common::ExpiringMap;

const MAX_GENERATIONS: usize = 1 << 14;
const MAX_RETURNS: usize = 1 << 14;

/// The accepted ants of one generation.
#[derive(Default)]
struct Accepted {
    /// The fewest hops and the least delay, which may be those of different ants.
    best: Cost,
    /// One for each ant.
    first_hops: Vec<Option<Address>>,
}

pub(super) struct Filter {
    generations: ExpiringMap<Generation, Accepted>,
    /// The backward ants that have passed, each known by its path.
    returns: ExpiringMap<(Generation, Vec<Address>), ()>,
}

impl Filter {
    pub(super) fn new() -> Self {
        Self {
            generations: ExpiringMap::new(MAX_GENERATIONS),
            returns: ExpiringMap::new(MAX_RETURNS),
        }
    }

    /// Expects backward ants for a generation that starts at this node.
    pub(super) fn open(&mut self, cx: &Cx<'_>, generation: Generation) {
        let memory = cx.config.message_memory;
        self.generations
            .insert(cx.now, generation, Accepted::default(), memory);
    }

    /// The first ant of a generation passes. A later one must compare well with the best so far,
    /// and is judged by another factor if it left the source by a new first hop.
    pub(super) fn admit_forward(&mut self, cx: &Cx<'_>, ant: &ForwardAnt) -> bool {
        let (config, cost, first_hop) = (cx.config, ant.cost(), ant.first_hop());
        let Some(accepted) = self.generations.get_mut(cx.now, &ant.generation) else {
            let first = Accepted {
                best: cost,
                first_hops: vec![first_hop],
            };
            let memory = config.message_memory;
            return self
                .generations
                .insert(cx.now, ant.generation, first, memory)
                .is_some();
        };
        let factor = if accepted.first_hops.contains(&first_hop) {
            config.acceptance
        } else {
            config.new_hop_acceptance
        };
        let has_room = accepted.first_hops.len() < config.ants_per_generation.into();
        let passes = has_room && is_acceptable(cost, accepted.best, factor);
        if passes {
            accepted.first_hops.push(first_hop);
            accepted.best.hops = accepted.best.hops.min(cost.hops);
            accepted.best.delay = accepted.best.delay.min(cost.delay);
        }
        passes
    }

    /// A backward ant passes once, and only where its generation has been lately.
    pub(super) fn admit_backward(&mut self, cx: &Cx<'_>, ant: &BackwardAnt) -> bool {
        let (key, memory) = ((ant.generation, ant.path.clone()), cx.config.message_memory);
        self.generations.get(cx.now, &ant.generation).is_some()
            && self.returns.get(cx.now, &key).is_none()
            && self.returns.insert(cx.now, key, (), memory).is_some()
    }
}
