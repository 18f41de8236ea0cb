//! Feedback, which tells the nodes on and beside a path that packets arrive, and at what cost.

use std::time::Duration;

use super::distance::{Distance, HOP};
use super::entry::{Entry, Sent};
use super::links::Links;
use super::message::{Advert, Message};
use super::{Cx, MarasPlus, Timer};
use crate::Address;

/// From this cost on, a neighbour of a source could know a better way than those that it hears itself.
const LEAST_COST_TO_SHORTEN: u16 = HOP * 5 / 2;

impl MarasPlus {
    /// Starts a round of feedback for one of this node's addresses, unless one is recent.
    pub(super) fn start_round(&mut self, cx: &mut Cx<'_>, address: Address) {
        let interval = cx.config.feedback_interval;
        if cx.config.feedback && self.rounds.insert_new(cx.now, address, (), interval) {
            cx.set_timer_within(cx.config.broadcast_jitter, Timer::Round(address));
        }
    }

    pub(super) fn handle_feedback(&mut self, cx: &mut Cx<'_>, from: Address, advert: Advert) {
        let (destination, distance) = (advert.destination, advert.distance);
        if self.take_advert(cx, from, advert)
            && let Some(entry) = self.table.get_mut(cx.now, &destination)
        {
            let is_since = |sent: Option<Sent>| sent.is_some_and(|s| s.time >= entry.last_feedback);
            let is_far = distance.cost.saturating_add(HOP) >= LEAST_COST_TO_SHORTEN
                || cx.config.link_cost(cx.now, &self.links, from) >= 2 * HOP;
            let is_on_path = is_since(entry.last_relayed) || (is_since(entry.last_own) && is_far);
            let is_new = distance.epoch > entry.bound().epoch;
            if is_on_path && is_new && !std::mem::replace(&mut entry.is_feedback_due, true) {
                cx.set_timer_within(cx.config.broadcast_jitter, Timer::Feedback(destination));
            }
        }
        if cx.config.shortcuts {
            self.consider_shortcut(cx, from, destination, distance);
        }
    }

    /// Advertising a new epoch ends the candidates of older ones, so a node waits for the feedback
    /// of a way that is about as good as its best.
    pub(super) fn pass_feedback_on(&mut self, cx: &mut Cx<'_>, destination: Address) {
        let (links, now) = (&self.links, cx.now);
        let Some(entry) = self.table.get_mut(now, &destination) else {
            return;
        };
        entry.is_feedback_due = false;
        let epoch = entry.bound().epoch;
        if let Some(best) = entry.best(cx, links, |_| true)
            && let Some(new) = entry.best(cx, links, |way| way.distance.epoch > epoch)
            && new.distance.cost - best.distance.cost <= HOP / 2
        {
            entry.last_feedback = now;
            let advert = advertise(cx, links, entry, destination, new.distance);
            cx.broadcast(&Message::Feedback(advert));
        }
    }

    /// Takes note of feedback or an offer, and says whether its sender is a candidate.
    pub(super) fn take_advert(&mut self, cx: &mut Cx<'_>, from: Address, advert: Advert) -> bool {
        if let Some(ago) = advert.relayed {
            self.links.take_word(cx.now, from, ago);
        }
        let is_candidate = self.learn(cx, from, advert.destination, advert.distance);
        self.release(cx, advert.destination);
        is_candidate
    }

    /// Takes note of a neighbour's distance, and says whether that makes it a candidate.
    pub(super) fn learn(
        &mut self,
        cx: &Cx<'_>,
        from: Address,
        destination: Address,
        distance: Distance,
    ) -> bool {
        let (lifetime, blank) = (cx.config.entry_lifetime(), || Entry::new(destination));
        !cx.is_local(destination)
            && (self.table)
                .renew_or_insert(cx.now, destination, lifetime, blank)
                .is_some_and(|entry| entry.learn(cx, from, distance))
    }

    /// This node's advertisement of one of its own addresses, in an epoch after `known`.
    pub(super) fn own_advert(&mut self, destination: Address, known: u32) -> Advert {
        self.epoch = self.epoch.max(known).saturating_add(1);
        Advert {
            destination,
            distance: Distance {
                epoch: self.epoch,
                cost: 0,
            },
            relayed: None,
        }
    }
}

/// Commits a node to `distance`, and makes the advertisement of it.
pub(super) fn advertise(
    cx: &Cx<'_>,
    links: &Links,
    entry: &mut Entry,
    destination: Address,
    distance: Distance,
) -> Advert {
    entry.advertise(cx, distance);
    Advert {
        destination,
        distance,
        relayed: relayed(cx, links, entry),
    }
}

/// How long ago this node last relayed a packet, as far as its next hop's acknowledgements bear that out.
pub(super) fn relayed(cx: &Cx<'_>, links: &Links, entry: &Entry) -> Option<Duration> {
    let sent = entry.last_relayed?;
    let acknowledged = links.last_acknowledged(cx.now, sent.next_hop)?;
    Some(cx.now - sent.time.min(acknowledged))
}
