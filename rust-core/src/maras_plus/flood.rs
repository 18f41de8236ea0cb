//! The last resort: a thinned flood, and the destination's reply.
//!
//! The reply retraces the request. Where that fails, as over a one-way link, it is flooded too.

use std::time::Duration;

use super::distance::{Distance, HOP};
use super::links::Standing;
use super::message::{Message, Request};
use super::{Cx, MarasPlus, Timer};
use crate::Address;
use crate::common::Search;

/// The cost of a link to a neighbour that is shunned.
const DOUBTFUL_LINK: u16 = 8 * HOP;
/// Later retries of a search are thinned no less than this one.
const LAST_THINNED_RETRY: u8 = 7;

/// A request that this node has heard.
pub(super) struct Flood {
    /// The copy that came the cheapest way, with the cost of its last link, and its sender.
    request: Request,
    sender: Address,
    copies: u8,
    is_answered: bool,
}

impl MarasPlus {
    pub(super) fn flood(&mut self, cx: &mut Cx<'_>, target: Address, retry: u8, is_wary: bool) {
        // The answer to another node's search will come here too.
        if retry > 0 && self.others_searching.get(cx.now, &target).is_some() {
            return;
        }
        if let Some(search) = Search::next(cx, &mut self.floods_started, target) {
            cx.broadcast(&Message::Request(Request {
                search,
                epoch: self.known_epoch(cx, target),
                hops: 1,
                retry,
                cost: 0,
                wants_announcement: cx.config.announcements && (retry > 0 || is_wary),
            }));
        }
    }

    pub(super) fn handle_request(&mut self, cx: &mut Cx<'_>, sender: Address, request: Request) {
        let (now, config, search) = (cx.now, cx.config, request.search);
        if request.hops == 1 {
            self.note_search(now, sender, search.target, config.flood_wait(request.retry));
        }
        let link_cost = match self.links.standing(now, sender) {
            Standing::Deaf => DOUBTFUL_LINK,
            _ => config.link_cost(now, &self.links, sender),
        };
        let request = Request {
            cost: request.cost.saturating_add(link_cost),
            ..request
        };
        if let Some(flood) = self.floods.get_mut(now, &search) {
            flood.copies = flood.copies.saturating_add(1);
            if request.cost < flood.request.cost {
                (flood.request, flood.sender) = (request, sender);
            }
            return;
        }
        let flood = Flood {
            request,
            sender,
            copies: 1,
            is_answered: false,
        };
        let memory = config.flood_memory();
        if cx.is_local(search.origin) || self.floods.insert(now, search, flood, memory).is_none() {
            return;
        }
        if request.wants_announcement {
            let span = config.request_timeout * 4;
            self.others_searching.insert(now, search.target, (), span);
        }
        // The target lets the flood round it die down, and so also hears the cheapest way.
        let delay = match cx.is_local(search.target) {
            true => config.broadcast_jitter * 2,
            false => flood_delay(cx, link_cost),
        };
        cx.set_timer(delay, Timer::Flood(search));
    }

    /// Answers a request, passes it on, or finds that enough neighbours have done so.
    pub(super) fn decide_on_flood(&mut self, cx: &mut Cx<'_>, search: Search) {
        let Some(flood) = self.floods.get(cx.now, &search) else {
            return;
        };
        let (request, sender) = (flood.request, flood.sender);
        let is_covered =
            (cx.config).is_covered(flood.copies, request.retry.min(LAST_THINNED_RETRY));
        if cx.is_local(search.target) {
            let distance = self.own_advert(search.target, request.epoch).distance;
            // The MAC repeats a reply, and so gets it past a hidden node that spoils all broadcasts.
            self.reply(cx, sender, search, distance);
            if request.wants_announcement {
                self.announce(cx, search.target, distance);
            }
        } else if request.hops < cx.config.hop_limit && !is_covered {
            cx.broadcast(&Message::Request(Request {
                epoch: request.epoch.max(self.known_epoch(cx, search.target)),
                hops: request.hops + 1,
                ..request
            }));
        }
    }

    pub(super) fn handle_reply(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        search: Search,
        distance: Distance,
    ) {
        let flood = self.floods.get_mut(cx.now, &search);
        let way_back = flood.and_then(|flood| {
            (!std::mem::replace(&mut flood.is_answered, true)).then_some(flood.sender)
        });
        self.learn(cx, from, search.target, distance);
        if let Some(own) = self.join_epoch(cx, search.target, distance.epoch, way_back)
            && let Some(way_back) = way_back
        {
            self.reply(cx, way_back, search, own);
        }
        self.release(cx, search.target);
    }

    /// Floods a reply that the MAC could not get to `neighbour`.
    pub(super) fn rescue_reply(&mut self, cx: &mut Cx<'_>, neighbour: Address) {
        if let Some((target, distance)) = self.replies.remove(cx.now, &neighbour)
            && cx.config.announcements
        {
            self.announce(cx, target, distance);
        }
    }

    /// Starts an announcement, unless that of this epoch has been here already.
    fn announce(&mut self, cx: &mut Cx<'_>, target: Address, distance: Distance) {
        let (round, memory) = ((target, distance.epoch), cx.config.flood_memory());
        if self
            .announcements
            .insert_new(cx.now, round, u8::MAX, memory)
        {
            cx.broadcast(&Message::Announcement(target, distance));
        }
    }

    pub(super) fn handle_announcement(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        target: Address,
        distance: Distance,
    ) {
        if cx.is_local(target) {
            return;
        }
        self.learn(cx, from, target, distance);
        let (round, memory) = ((target, distance.epoch), cx.config.flood_memory());
        let is_first = self.announcements.insert_new(cx.now, round, 0, memory);
        if self.links.standing(cx.now, from) != Standing::Good {
            if is_first {
                let timer = Timer::DoubtfulAnnouncement(target, distance.epoch);
                cx.set_timer(cx.config.broadcast_jitter * 4, timer);
            }
        } else if let Some(copies) = self.announcements.get_mut(cx.now, &round) {
            *copies = copies.saturating_add(1);
            if *copies == 1 {
                let delay = flood_delay(cx, cx.config.link_cost(cx.now, &self.links, from));
                cx.set_timer(delay, Timer::Announcement(target, distance.epoch));
            }
        }
        self.release(cx, target);
    }

    pub(super) fn pass_announcement_on(&mut self, cx: &mut Cx<'_>, target: Address, epoch: u32) {
        let copies = self.announcements.get(cx.now, &(target, epoch));
        if copies.is_some_and(|&copies| !cx.config.is_covered(copies, 1))
            && let Some(own) = self.join_epoch(cx, target, epoch, None)
        {
            cx.broadcast(&Message::Announcement(target, own));
        }
    }

    /// Acts on an announcement that has come only from neighbours that are shunned.
    pub(super) fn weigh_doubtful_announcement(
        &mut self,
        cx: &mut Cx<'_>,
        target: Address,
        epoch: u32,
    ) {
        if self.announcements.get(cx.now, &(target, epoch)) == Some(&0) {
            match self.is_searching(cx.now, target) {
                // The other neighbours may have heard it, and kept quiet.
                true => {
                    self.query(cx, Address::BROADCAST, target);
                    self.try_suspect(cx, target);
                }
                false => self.pass_announcement_on(cx, target, epoch),
            }
        }
    }

    fn reply(&mut self, cx: &mut Cx<'_>, to: Address, search: Search, distance: Distance) {
        let memory = cx.config.flood_memory();
        self.replies
            .insert(cx.now, to, (search.target, distance), memory);
        cx.send(to, &Message::Reply(search, distance));
    }

    /// Commits this node to its best way that is as new as `epoch`, and does not lead through `except`.
    /// With none, it goes by a shunned neighbour: only packets that come here can clear that one.
    fn join_epoch(
        &mut self,
        cx: &Cx<'_>,
        target: Address,
        epoch: u32,
        except: Option<Address>,
    ) -> Option<Distance> {
        let entry = self.table.get_mut(cx.now, &target)?;
        let is_allowed = |neighbour| Some(neighbour) != except;
        let way = entry.best(cx, &self.links, |way| {
            way.distance.epoch >= epoch && is_allowed(way.neighbour)
        });
        let distance = way.map(|way| way.distance).or_else(|| {
            let nearest = entry.nearest(cx.now, is_allowed);
            nearest
                .filter(|nearest| nearest.epoch >= epoch)?
                .over(DOUBTFUL_LINK)
        })?;
        entry.advertise(cx, distance);
        Some(distance)
    }

    fn known_epoch(&self, cx: &Cx<'_>, target: Address) -> u32 {
        let entry = self.table.get(cx.now, &target);
        entry.map_or(0, |entry| entry.bound().epoch)
    }
}

/// A copy that came over a poor link waits longer, so that one over a good link can overtake it.
fn flood_delay(cx: &mut Cx<'_>, link_cost: u16) -> Duration {
    let slot = cx.config.broadcast_jitter;
    let extra_hops = f64::from(link_cost.saturating_sub(HOP)) / f64::from(HOP);
    cx.jitter(slot) + slot.mul_f64(extra_hops.min(2.0) / 2.0)
}
