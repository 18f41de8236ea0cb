//! The last resort: a thinned flood, and the destination's reply.

use super::message::{Message, Request};
use super::{Cx, MarasPlus, Timer};
use crate::Address;
use crate::common::{Distance, Search, request_memory};

/// A request that this node has heard.
pub(super) struct Flood {
    /// The copy that came the shortest way, and its sender.
    request: Request,
    sender: Address,
    copies: u8,
    is_answered: bool,
}

impl MarasPlus {
    pub(super) fn flood(&mut self, cx: &mut Cx<'_>, target: Address, retry: u8) {
        if let Some(search) = Search::next(cx, &mut self.searches, target) {
            cx.broadcast(&Message::Request(Request {
                search,
                epoch: self.known_epoch(cx, target),
                hops: 1,
                retry,
            }));
        }
    }

    pub(super) fn handle_request(&mut self, cx: &mut Cx<'_>, sender: Address, request: Request) {
        let (config, search) = (cx.config, request.search);
        if let Some(flood) = self.floods.get_mut(cx.now, &search) {
            flood.copies = flood.copies.saturating_add(1);
            if request.hops < flood.request.hops {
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
        let memory = request_memory(config.request_timeout, config.broadcast_jitter);
        if !cx.is_local(search.origin)
            && self.floods.insert(cx.now, search, flood, memory).is_some()
        {
            // The target lets the flood round it die down, and so also hears the shortest way.
            let delay = match cx.is_local(search.target) {
                true => config.broadcast_jitter * 2,
                false => cx.jitter(config.broadcast_jitter),
            };
            cx.set_timer(delay, Timer::Flood(search));
        }
    }

    /// Answers a request, passes it on, or finds that enough neighbours have done so.
    pub(super) fn decide_on_flood(&mut self, cx: &mut Cx<'_>, search: Search) {
        let config = cx.config;
        let Some(&Flood {
            request,
            sender,
            copies,
            ..
        }) = self.floods.get(cx.now, &search)
        else {
            return;
        };
        let is_covered =
            config.thinning && copies >= config.flood_copies.saturating_add(request.retry);
        if cx.is_local(search.target) {
            let distance = self.next_epoch(request.epoch);
            cx.send(sender, &Message::Reply(search, distance));
        } else if request.hops < config.hop_limit && !is_covered {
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
        if let Some(entry) = self.table.get_mut(cx.now, &search.target)
            && let Some(distance) = entry.distance(cx.now, way_back)
        {
            entry.advertise(cx, distance);
            if let Some(way_back) = way_back {
                cx.send(way_back, &Message::Reply(search, distance));
            }
        }
        self.release(cx, search.target);
    }

    fn known_epoch(&self, cx: &Cx<'_>, target: Address) -> u32 {
        let entry = self.table.get(cx.now, &target);
        entry.map_or(0, |entry| entry.bound().epoch)
    }
}
