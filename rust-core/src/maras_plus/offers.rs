//! Repair within one hop: a node asks its neighbours for a way, or they offer it a better one.

use std::time::Duration;

use super::distance::{Distance, HOP};
use super::entry::{Entry, Offer, Place, Way, own_place};
use super::feedback::{advertise, relayed};
use super::links::{Links, Standing};
use super::message::{Advert, Message, Query};
use super::{Cx, MarasPlus, Timer};
use crate::Address;

/// The least saving that is worth an offer that nobody asked for.
const SHORTCUT_SAVING: u16 = HOP * 3 / 4;
/// A neighbour that is shunned answers only if it has relayed within this time, which may clear it.
const LATELY: Duration = Duration::from_secs(2);

impl MarasPlus {
    /// Asks one neighbour, or all, for a way to `destination`.
    pub(super) fn query(&mut self, cx: &mut Cx<'_>, to: Address, destination: Address) {
        let mut query = Query {
            destination,
            limit: Distance::UNKNOWN,
            shunned: Vec::new(),
        };
        if let Some(entry) = self.table.get_mut(cx.now, &destination) {
            query.limit = entry.ask(cx);
            // A silent neighbour is welcome again if it answers.
            let shunned = entry.shunned(cx.now, &self.links).into_iter();
            let shunned = shunned.filter(|&(_, standing)| standing != Standing::Silent);
            query
                .shunned
                .extend(shunned.map(|(neighbour, _)| neighbour));
        }
        cx.send(to, &Message::Query(query));
    }

    pub(super) fn handle_query(&mut self, cx: &mut Cx<'_>, from: Address, query: Query) {
        let (destination, limit) = (query.destination, query.limit);
        let wait = cx.config.query_wait(self.load.service_time());
        self.note_search(cx.now, from, destination, wait);
        if let Some(entry) = self.table.get_mut(cx.now, &destination) {
            entry.check_bound(from, limit);
        }
        let links = &self.links;
        let is_shunned = query.shunned.iter().any(|&address| cx.is_local(address));
        if cx.is_local(destination) {
            let advert = self.own_advert(destination, limit.epoch);
            cx.broadcast(&Message::Offer(advert));
        } else if let Some(entry) = self.table.get_mut(cx.now, &destination)
            && let Some(way) = way_for(cx, links, entry, (limit, from))
            && (!is_shunned || relayed(cx, links, entry).is_some_and(|ago| ago < LATELY))
        {
            // The worse the asker's way would become, the longer an offer waits for a better one.
            let link_cost = cx.config.link_cost(cx.now, links, from);
            let extra = (way.distance.cost.saturating_add(link_cost)).saturating_sub(limit.cost);
            let slots = (f64::from(extra) / f64::from(HOP)).min(1.0);
            let slot = cx.config.broadcast_jitter;
            let delay = slot.mul_f64(slots) + cx.jitter(slot);
            let offer = Offer {
                distance: way.distance,
                asker: (limit, from),
                shunned: query.shunned,
            };
            if entry.offer.replace(offer).is_none() {
                cx.set_timer(delay, Timer::Offer(destination));
            }
        }
    }

    /// Offers a way to a neighbour whose feedback shows a worse one.
    pub(super) fn consider_shortcut(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        destination: Address,
        theirs: Distance,
    ) {
        let links = &self.links;
        if let Some(entry) = self.table.get_mut(cx.now, &destination)
            && entry.offer.is_none()
            && let Some(way) = way_for(cx, links, entry, (theirs, from))
            && let Some(offered) = way.distance.over(cx.config.link_cost(cx.now, links, from))
            && offered.cost.saturating_add(SHORTCUT_SAVING) <= theirs.cost
        {
            entry.offer = Some(Offer {
                distance: way.distance,
                asker: (theirs, from),
                shunned: Vec::new(),
            });
            cx.set_timer_within(cx.config.broadcast_jitter, Timer::Offer(destination));
        }
    }

    pub(super) fn make_offer(&mut self, cx: &mut Cx<'_>, destination: Address) {
        if let Some(entry) = self.table.get_mut(cx.now, &destination)
            && let Some(offer) = entry.offer.take()
            && let Some(way) = way_for(cx, &self.links, entry, offer.asker)
        {
            let advert = advertise(cx, &self.links, entry, destination, way.distance);
            cx.broadcast(&Message::Offer(advert));
        }
    }

    /// Another node's offer calls off this node's, if it is about as good and the asker would take it.
    pub(super) fn handle_offer(&mut self, cx: &mut Cx<'_>, from: Address, advert: Advert) {
        if let Some(entry) = self.table.get_mut(cx.now, &advert.destination) {
            entry.offer.take_if(|own| {
                (advert.distance, from) < own.asker
                    && advert.distance.cost <= own.distance.cost.saturating_add(HOP / 2)
                    && !own.shunned.contains(&from)
            });
        }
        self.take_advert(cx, from, advert);
    }
}

/// This node's best way that avoids the asker, and would make it the asker's candidate.
fn way_for(cx: &Cx<'_>, links: &Links, entry: &Entry, asker: Place) -> Option<Way> {
    entry.best(cx, links, |way| {
        way.neighbour != asker.1 && own_place(cx, way.distance) < asker
    })
}
