//! Route discovery (IV-C).

use rand::RngExt;

use super::message::Message;
use super::table::Entry;
use super::{Cx, Eara, Timer, equations};
use crate::common::{Attempt, Distance, Search};
use crate::{Address, DropReason, Protocol, scheduler};

const MAX_SENDERS: usize = 256;

/// What the message cache holds of one request.
#[derive(Default)]
pub(super) struct Request {
    /// The neighbours that it was heard from, which are the reverse paths.
    senders: Vec<Address>,
    /// Whether this node has broadcast it, and so is on a reverse path of its neighbours.
    is_relayed: bool,
    /// The distance in the last reply that this node passed on.
    answered: Option<Distance>,
    /// Whether a reply waits out its jitter.
    is_reply_due: bool,
}

impl Eara {
    pub(super) fn request(&mut self, cx: &mut Cx<'_>, target: Address, attempt: Attempt) {
        cx.set_timer(attempt.wait, Timer::RequestTimeout(target));
        if let Some(search) = Search::next(cx, &mut self.searches, target) {
            self.requests.insert(
                cx.now,
                search,
                Request::default(),
                cx.config.reverse_timeout,
            );
            self.relay_request(cx, search, 0, 1);
        }
    }

    pub(super) fn handle_request(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        search: Search,
        known_epoch: u32,
        hops: u8,
    ) {
        if cx.is_local(search.origin) || !self.connectivity.is_usable(cx, from) {
            return;
        }
        self.ways_back.note(cx, from, search, hops);
        let lifetime = cx.config.reverse_timeout;
        let Some(request) =
            self.requests
                .renew_or_insert(cx.now, search, lifetime, Request::default)
        else {
            return;
        };
        if request.senders.contains(&from) || request.senders.len() >= MAX_SENDERS {
            return;
        }
        request.senders.push(from);
        let is_first = request.senders.len() == 1;
        if cx.is_local(search.target) {
            if is_first {
                self.epoch = self.epoch.max(known_epoch).saturating_add(1);
            }
            cx.send(
                from,
                &Message::Reply(
                    search,
                    Distance {
                        epoch: self.epoch,
                        hops: 0,
                    },
                ),
            );
        } else if is_first {
            self.answer_or_gossip(cx, from, search, known_epoch, hops);
        }
    }

    /// A route of a reply that has failed the asker may lead back through it, and is no answer.
    fn answer_or_gossip(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        search: Search,
        known_epoch: u32,
        hops: u8,
    ) {
        let entry = self.table.get(cx.now, &search.target);
        let distance = entry.and_then(|entry| entry.distance(|link| link.neighbour != from));
        if let Some(distance) = distance.filter(|distance| distance.epoch > known_epoch) {
            self.table
                .renew(cx.now, &search.target, cx.config.route_timeout);
            return cx.set_timer_within(
                cx.config.broadcast_jitter,
                Timer::Send(from, Message::Reply(search, distance)),
            );
        }
        let probability = equations::gossip_probability(cx.config, self.mac.utilisation(cx.config));
        if hops < cx.config.hop_limit && cx.rng().random_bool(probability) {
            self.relay_request(cx, search, known_epoch, hops + 1);
        }
    }

    fn relay_request(&mut self, cx: &mut Cx<'_>, search: Search, known_epoch: u32, hops: u8) {
        let own_epoch = self
            .table
            .get(cx.now, &search.target)
            .map_or(0, |entry| entry.rank.epoch);
        let known_epoch = known_epoch.max(own_epoch);
        if let Some(request) = self.requests.get_mut(cx.now, &search) {
            request.is_relayed = true;
            let message = Message::Request {
                search,
                known_epoch,
                hops,
            };
            cx.set_timer_within(
                cx.config.broadcast_jitter,
                Timer::Send(Address::BROADCAST, message),
            );
        }
    }

    pub(super) fn handle_reply(
        &mut self,
        cx: &mut Cx<'_>,
        from: Address,
        search: Search,
        distance: Distance,
    ) {
        let (target, offered) = (search.target, distance.one_further());
        let request = self
            .requests
            .get_mut(cx.now, &search)
            .filter(|request| request.is_relayed);
        let Some(request) = request.filter(|_| self.connectivity.is_usable(cx, from)) else {
            return;
        };
        let blank = || Entry::new(target, offered);
        let Some(entry) =
            self.table
                .renew_or_insert(cx.now, target, cx.config.route_timeout, blank)
        else {
            return;
        };
        entry.learn_from_reply(cx, from, offered);
        let is_news = request.answered != Some(entry.rank) && !cx.is_local(search.origin);
        if is_news && !std::mem::replace(&mut request.is_reply_due, true) {
            cx.set_timer_within(cx.config.broadcast_jitter, Timer::Reply(search));
        }
        self.release(cx, target);
    }

    /// Sends a reply to all the senders of a request, but for those that are nearer the target.
    pub(super) fn pass_reply_on(&mut self, cx: &mut Cx<'_>, search: Search) {
        let Some(request) = self.requests.get_mut(cx.now, &search) else {
            return;
        };
        request.is_reply_due = false;
        let entry = self.table.get(cx.now, &search.target);
        let Some((entry, distance)) =
            entry.and_then(|entry| Some((entry, entry.distance(|_| true)?)))
        else {
            return;
        };
        request.answered = Some(entry.rank);
        let is_upstream =
            |sender: &&Address| entry.open_links().all(|link| link.neighbour != **sender);
        let mut upstream = request.senders.iter().filter(is_upstream);
        let to = match (upstream.next(), upstream.next()) {
            (None, _) => return,
            (Some(&only), None) => only,
            _ => Address::BROADCAST,
        };
        self.send(cx, to, &Message::Reply(search, distance));
    }

    /// Sends the packets that wait for `target`, if there is now a way.
    pub(super) fn release(&mut self, cx: &mut Cx<'_>, target: Address) {
        if self
            .table
            .get(cx.now, &target)
            .and_then(Entry::best_pheromone)
            .is_some()
        {
            let limit = cx.config.real_time_wait;
            for (since, packet) in self.discovery.finish_timed(target) {
                let is_late = !limit.is_zero() && cx.now - since > limit;
                match is_late && scheduler::is_real_time(packet.dscp) {
                    true => cx.discard(packet, DropReason::DiscoveryFailed),
                    false => self.handle_data(cx, packet),
                }
            }
        }
    }
}
