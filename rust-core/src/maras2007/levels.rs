//! Hop levels, from which a node tells its candidate set (IV-C).

use super::config::Anchor;
use super::message::{Flow, Message};
use super::{Cx, MAX_FLOWS, Timer};
use crate::common::{ExpiringMap, Search};

/// Whether a neighbour at `level` is a candidate for a node at level `own`.
pub(super) fn is_candidate(anchor: Anchor, own: Option<u8>, level: Option<u8>) -> bool {
    own.zip(level).is_some_and(|(own, level)| match anchor {
        Anchor::Destination => level < own,
        Anchor::Source => level > own,
    })
}

/// This node's hops from the anchor of each flow.
pub(super) struct Levels {
    levels: ExpiringMap<Flow, u8>,
    /// The searches whose destination's flood has been here.
    floods: ExpiringMap<Search, ()>,
}

impl Levels {
    pub(super) fn new() -> Self {
        Self {
            levels: ExpiringMap::new(MAX_FLOWS),
            floods: ExpiringMap::new(MAX_FLOWS),
        }
    }

    pub(super) fn get(&self, cx: &Cx<'_>, flow: Flow) -> Option<u8> {
        self.levels.get(cx.now, &flow).copied()
    }

    /// The level for a flow that is still in use.
    pub(super) fn renew(&mut self, cx: &Cx<'_>, flow: Flow) -> Option<u8> {
        let lifetime = cx.config.level_timeout;
        self.levels.renew(cx.now, &flow, lifetime).copied()
    }

    /// Takes note of the first copy of a route request. Its destination starts a flood of its own.
    pub(super) fn hear_request(&mut self, cx: &mut Cx<'_>, search: Search, hops: u8) {
        match cx.config.anchor() {
            Anchor::Source => self.set(cx, Flow::of(search), hops),
            Anchor::Destination if cx.is_local(search.target) => self.join_flood(cx, search, 0),
            Anchor::Destination => {}
        }
    }

    /// The first copy of a flood replaces the level of any earlier one. Later copies can lower it.
    pub(super) fn hear_flood(&mut self, cx: &mut Cx<'_>, search: Search, sender_level: u8) {
        if self.floods.get(cx.now, &search).is_some() {
            self.hear_neighbour(cx, Flow::of(search), Some(sender_level));
        } else if let Some(level) = beyond(cx, Flow::of(search), sender_level) {
            self.join_flood(cx, search, level);
        }
    }

    /// A node is at most one hop farther from the destination than a neighbour. This gives a level
    /// to one that slept through the flood.
    pub(super) fn hear_neighbour(&mut self, cx: &Cx<'_>, flow: Flow, its_level: Option<u8>) {
        if let Some(level) = its_level.and_then(|level| beyond(cx, flow, level))
            && self.get(cx, flow).is_none_or(|own| level < own)
        {
            self.set(cx, flow, level);
        }
    }

    /// Passes the flood on, with the lowest level that its copies have given by now.
    pub(super) fn announce(&self, cx: &mut Cx<'_>, search: Search) {
        let level = self.get(cx, Flow::of(search));
        if let Some(level) = level.filter(|&level| level < cx.config.hop_limit) {
            cx.broadcast(&Message::Level(search, level));
        }
    }

    fn join_flood(&mut self, cx: &mut Cx<'_>, search: Search, level: u8) {
        let memory = cx.config.request_memory();
        if self.floods.insert_new(cx.now, search, (), memory) {
            self.set(cx, Flow::of(search), level);
            cx.set_timer_within(cx.config.request_jitter, Timer::Announce(search));
        }
    }

    fn set(&mut self, cx: &Cx<'_>, flow: Flow, level: u8) {
        self.levels
            .insert(cx.now, flow, level, cx.config.level_timeout);
    }
}

/// The level that a neighbour's offers this node, if levels count from the destination.
fn beyond(cx: &Cx<'_>, flow: Flow, level: u8) -> Option<u8> {
    let is_offer = cx.config.anchor() == Anchor::Destination
        && level < cx.config.hop_limit
        && !cx.is_local(flow.destination);
    is_offer.then(|| level + 1)
}
