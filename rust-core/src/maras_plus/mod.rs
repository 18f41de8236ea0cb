//! Attractor selection among the neighbours that are known to be nearer the destination.
//!
//! Feedback is broadcast along each path in use, so the nodes beside it learn their distance. When
//! a link breaks, one of them stands in. `docs/maras-plus.md` explains the design.

mod config;
mod entry;
mod feedback;
mod flood;
mod message;

use self::config::Config;
use self::entry::{Entry, Traffic};
use self::flood::Flood;
use self::message::Message;
use crate::common::{Attempt, Discovery, Distance, ExpiringMap, Search, Timeout};
use crate::{
    Address, Context, DataPacket, LinkEvent, LinkReport, Protocol, Reception, Route, Time,
};

const MAX_ENTRIES: usize = 4096;

type Cx<'a> = Context<'a, MarasPlus>;

pub(crate) struct MarasPlus {
    table: ExpiringMap<Address, Entry>,
    discovery: Discovery,
    floods: ExpiringMap<Search, Flood>,
    /// This node's addresses for which a round of feedback is recent.
    rounds: ExpiringMap<Address, ()>,
    /// The neighbours that have acknowledged a frame lately.
    proven: ExpiringMap<Address, ()>,
    /// The last numbers that this node gave to a flood, and to an advertisement of itself.
    searches: u32,
    epoch: u32,
}

pub(crate) enum Timer {
    SearchTimeout(Address),
    /// Each of the others ends the delay before a message.
    Round(Address),
    Feedback(Address),
    Offer(Address),
    Flood(Search),
}

impl Protocol for MarasPlus {
    const NAME: &'static str = "maras-plus";
    const SUMMARY: &'static str = "Attractor selection with overheard distances and local repair";
    const PORT: u16 = 6547;
    const LINK_REPORTS: &'static [LinkReport] = &[LinkReport::Broken, LinkReport::Acknowledged];

    type Config = Config;
    type Message = Message;
    type Timer = Timer;

    fn start(_: &mut Cx<'_>) -> Self {
        Self {
            table: ExpiringMap::new(MAX_ENTRIES),
            discovery: Discovery::default(),
            floods: ExpiringMap::new(MAX_ENTRIES),
            rounds: ExpiringMap::new(MAX_ENTRIES),
            proven: ExpiringMap::new(MAX_ENTRIES),
            searches: 0,
            epoch: 0,
        }
    }

    fn salvages(config: &Config) -> bool {
        config.salvage && config.link_feedback
    }

    fn handle_data(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        let (now, config, destination) = (cx.now, cx.config, packet.destination);
        if let Some(entry) = self.table.renew(now, &destination, config.entry_lifetime())
            && let Some(next_hop) = entry.choose(cx, |hop| self.proven.get(now, &hop).is_some())
        {
            entry.traffic = entry.traffic.max(match cx.is_local(packet.source) {
                true => Traffic::Own,
                false => Traffic::Relayed,
            });
            return cx.forward(packet, next_hop);
        }
        if let Some(attempt) =
            self.discovery
                .hold(cx, packet, config.buffer_size, config.schedule())
        {
            self.search(cx, destination, attempt);
        }
    }

    fn handle_delivery(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) {
        self.start_round(cx, packet.destination);
    }

    fn handle_message(&mut self, cx: &mut Cx<'_>, reception: Reception, message: Message) {
        let from = reception.from;
        match message {
            Message::Request(request) => self.handle_request(cx, from, request),
            Message::Reply(search, distance) => self.handle_reply(cx, from, search, distance),
            Message::Feedback(to, distance) => self.handle_feedback(cx, from, to, distance),
            Message::Query(to, limit) => self.handle_query(cx, from, to, limit),
            Message::Offer(to, distance) => self.handle_offer(cx, from, to, distance),
        }
    }

    fn handle_timer(&mut self, cx: &mut Cx<'_>, timer: Timer) {
        match timer {
            Timer::SearchTimeout(target) => {
                let schedule = cx.config.schedule();
                if let Timeout::Retry(attempt) = self.discovery.time_out(cx, target, schedule) {
                    self.search(cx, target, attempt);
                }
            }
            Timer::Round(address) => {
                let distance = self.next_epoch(0);
                cx.broadcast(&Message::Feedback(address, distance));
            }
            Timer::Feedback(destination) => self.pass_feedback_on(cx, destination),
            Timer::Offer(destination) => self.make_offer(cx, destination),
            Timer::Flood(search) => self.decide_on_flood(cx, search),
        }
    }

    fn handle_link(&mut self, cx: &mut Cx<'_>, event: LinkEvent) {
        match event {
            LinkEvent::Broken { neighbour } if cx.config.link_feedback => {
                self.proven.remove(cx.now, &neighbour);
                self.table
                    .values_mut(cx.now)
                    .for_each(|entry| entry.forget(neighbour));
            }
            LinkEvent::Acknowledged { neighbour, .. } if cx.config.link_feedback => {
                self.proven
                    .insert(cx.now, neighbour, (), cx.config.route_timeout);
            }
            _ => {}
        }
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        let entries = self.table.iter(now);
        entries.filter_map(|(_, entry)| entry.route(now)).collect()
    }
}

impl MarasPlus {
    fn search(&mut self, cx: &mut Cx<'_>, target: Address, attempt: Attempt) {
        cx.set_timer(attempt.wait, Timer::SearchTimeout(target));
        match attempt.number.checked_sub(cx.config.first_flood()) {
            None => self.query(cx, target),
            Some(retry) => self.flood(cx, target, retry),
        }
    }

    /// Sends the packets that wait for `target`, if there is now a way.
    fn release(&mut self, cx: &mut Cx<'_>, target: Address) {
        let entry = self.table.get(cx.now, &target);
        if entry.is_some_and(|entry| entry.distance(cx.now, None).is_some()) {
            for packet in self.discovery.finish(target) {
                self.handle_data(cx, packet);
            }
        }
    }

    /// This node's distance to itself, in an epoch after its last one and after `known`.
    fn next_epoch(&mut self, known: u32) -> Distance {
        self.epoch = self.epoch.max(known).saturating_add(1);
        Distance {
            epoch: self.epoch,
            hops: 0,
        }
    }
}
