//! MARAS, after chapters 3 and 4 of Asvarujanon, "An Adaptive Routing Protocol with Attractor
//! Selection for Mobile Ad Hoc Networks". Section numbers are the thesis's. `docs/maras.md` gives
//! the choices made where it is silent, and the one that goes beyond it.

mod activity;
mod config;
mod message;
mod table;
mod vector;

use self::config::Config;
use self::message::{Feedback, Message};
use self::table::Table;
use crate::common::{Attempt, Discovery, ReversePaths, Search, Timeout, hello};
use crate::{
    Address, Context, DataPacket, DropReason, LinkEvent, LinkReport, Protocol, Reception, Route,
    Time,
};

type Cx<'a> = Context<'a, Maras>;

pub(crate) struct Maras {
    table: Table,
    discovery: Discovery,
    requests: ReversePaths,
}

pub(crate) enum Timer {
    Hello,
    /// A request has waited out its jitter.
    Broadcast(Message),
    RequestTimeout(Address),
    Decay(Address),
}

impl Protocol for Maras {
    const NAME: &'static str = "maras";
    const SUMMARY: &'static str = "Routing by attractor selection (Asvarujanon 2010)";
    const PORT: u16 = 6541;
    const LINK_REPORTS: &'static [LinkReport] = &[LinkReport::Broken];

    type Config = Config;
    type Message = Message;
    type Timer = Timer;

    fn start(cx: &mut Cx<'_>) -> Self {
        cx.set_timer_within(cx.config.hello_interval, Timer::Hello);
        Self {
            table: Table::new(),
            discovery: Discovery::default(),
            requests: ReversePaths::new(),
        }
    }

    fn handle_data(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        self.table.update_neighbours(cx, packet.previous_hop);
        let destination = packet.destination;
        if packet.previous_hop.is_some() || self.table.serves_source(cx, destination) {
            self.forward(cx, packet);
        } else {
            let (capacity, backoff) = (cx.config.buffer_size, cx.config.backoff());
            if let Some(attempt) = self.discovery.hold(cx, packet, capacity, backoff) {
                self.request_route(cx, destination, attempt);
            }
        }
    }

    /// Answers every delivered packet with feedback (4.4.1).
    fn handle_delivery(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) {
        self.table.update_neighbours(cx, packet.previous_hop);
        if let Some(previous_hop) = packet.previous_hop {
            let feedback = Feedback {
                hops: 1,
                source: packet.source,
                destination: packet.destination,
            };
            cx.send(previous_hop, &Message::Feedback(feedback));
        }
    }

    fn handle_message(&mut self, cx: &mut Cx<'_>, reception: Reception, message: Message) {
        let from = reception.from;
        self.table.update_neighbours(cx, Some(from));
        match message {
            Message::Hello => {}
            Message::Request { hops, search } => self.handle_request(cx, from, hops, search),
            Message::Reply { search } => self.handle_reply(cx, from, search),
            Message::Feedback(feedback) => self.handle_feedback(cx, feedback),
        }
    }

    fn handle_timer(&mut self, cx: &mut Cx<'_>, timer: Timer) {
        self.table.update_neighbours(cx, None);
        match timer {
            Timer::Hello => {
                cx.broadcast(&Message::Hello);
                let gap = hello::gap(cx.config.hello_interval, cx.rng());
                cx.set_timer(gap, Timer::Hello);
            }
            Timer::Broadcast(request) => cx.broadcast(&request),
            Timer::RequestTimeout(target) => {
                if let Timeout::Retry(attempt) =
                    self.discovery.time_out(cx, target, cx.config.backoff())
                {
                    self.request_route(cx, target, attempt);
                }
            }
            Timer::Decay(destination) => self.table.decay(cx, destination),
        }
    }

    fn handle_link(&mut self, cx: &mut Cx<'_>, event: LinkEvent) {
        if let (LinkEvent::Broken { neighbour }, true) = (event, cx.config.link_feedback) {
            self.table.drop_neighbour(cx.now, neighbour);
        }
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        self.table.routes(now)
    }
}

/// Route establishment (4.1).
impl Maras {
    fn request_route(&mut self, cx: &mut Cx<'_>, target: Address, attempt: Attempt) {
        cx.set_timer(attempt.wait, Timer::RequestTimeout(target));
        let memory = cx.config.request_memory().max(attempt.wait);
        if let Some(search) = self.requests.start(cx, target, memory) {
            broadcast_request(cx, 1, search);
        }
    }

    fn handle_request(&mut self, cx: &mut Cx<'_>, from: Address, hops: u8, search: Search) {
        if !self
            .requests
            .hear(cx, from, search, cx.config.request_memory())
        {
            return;
        }
        if cx.is_local(search.target) {
            cx.send(from, &Message::Reply { search });
        } else if hops < cx.config.hop_limit {
            broadcast_request(cx, hops + 1, search);
        }
    }

    fn handle_reply(&mut self, cx: &mut Cx<'_>, from: Address, search: Search) {
        if !self
            .requests
            .pass_back(cx, search, &Message::Reply { search })
        {
            return;
        }
        self.table.establish(cx, search.target, from);
        self.release(cx, search.target);
    }

    /// Sends the packets that waited for a route to `destination`.
    fn release(&mut self, cx: &mut Cx<'_>, destination: Address) {
        for packet in self.discovery.finish(destination) {
            self.forward(cx, packet);
        }
    }
}

fn broadcast_request(cx: &mut Cx<'_>, hops: u8, search: Search) {
    cx.set_timer_within(
        cx.config.request_jitter,
        Timer::Broadcast(Message::Request { hops, search }),
    );
}

/// Forwarding (4.3) and route maintenance (4.4).
impl Maras {
    fn forward(&mut self, cx: &mut Cx<'_>, mut packet: DataPacket) {
        let (config, destination) = (cx.config, packet.destination);
        // AODV's HELLO is a route reply from its sender. Applying it only when data comes spares an
        // entry for every neighbour.
        if config.direct_delivery && self.table.is_neighbour(destination) {
            self.table.establish(cx, destination, destination);
        }
        let Some(entry) = self.table.renew_or_guess(cx, destination) else {
            return cx.discard(packet, DropReason::NoRoute);
        };
        if packet.previous_hop.is_none() {
            entry.session_end = cx.now + config.route_timeout;
        }
        // Feedback ends at the source, even if the walk has led the packet back there.
        if let Some(hop) = packet.previous_hop.filter(|_| !cx.is_local(packet.source)) {
            let precursors = &mut entry.precursors;
            precursors.insert(cx.now, packet.source, hop, config.route_timeout);
        }
        let is_walking = entry.activity.is_below(config.walk_threshold);
        if is_walking && config.step_per_packet {
            entry.step(cx);
        }
        let Some(next_hop) = entry.vector.select(packet.previous_hop) else {
            return cx.discard(packet, DropReason::NoRoute);
        };
        if is_walking {
            packet.ttl = packet.ttl.min(config.walk_range);
        }
        cx.forward(packet, next_hop);
    }

    fn handle_feedback(&mut self, cx: &mut Cx<'_>, feedback: Feedback) {
        let Feedback {
            hops,
            source,
            destination,
        } = feedback;
        let Some(entry) = self.table.renew(cx, destination) else {
            return;
        };
        entry
            .activity
            .apply_feedback(cx.now, hops, cx.config.window);
        entry.update(cx, destination);
        // A looping data packet can leave the precursors in a circle, hence the limit.
        let precursor = entry.precursors.get(cx.now, &source);
        if let Some(&precursor) = precursor.filter(|_| hops < cx.config.hop_limit) {
            let hops = hops + 1;
            cx.send(precursor, &Message::Feedback(Feedback { hops, ..feedback }));
        }
        self.release(cx, destination);
    }
}
