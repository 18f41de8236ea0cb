//! MARAS, after Leibnitz, Wakamiya and Murata, "A Bio-Inspired Robust Routing Protocol for Mobile
//! Ad Hoc Networks". Section numbers are the paper's. `docs/maras-2007.md` gives the choices made
//! where it is silent.

mod config;
mod forwarding;
mod levels;
mod message;
mod vector;
mod window;

use std::collections::BTreeMap;
use std::time::Duration;

use self::config::Config;
use self::levels::Levels;
use self::message::{Flow, Label, Message};
use self::vector::Vector;
use self::window::DeliveryWindow;
use crate::common::{Attempt, Discovery, ExpiringMap, RateLimit, ReversePaths, Search, Timeout};
use crate::{Address, Context, DataPacket, Protocol, Reception, Route, Time};

const MAX_FLOWS: usize = 4096;
const MAX_TRAILS: usize = 1 << 14;
/// How long the ends of a silent flow keep its numbers.
const SEQUENCE_LIFETIME: Duration = Duration::from_secs(600);

type Cx<'a> = Context<'a, Maras2007>;

pub(crate) struct Maras2007 {
    connections: ExpiringMap<Flow, Connection>,
    levels: Levels,
    /// The packets that wait for the replies to a probe.
    probing: BTreeMap<Flow, Vec<DataPacket>>,
    /// Where each numbered packet first came from, which is where its acknowledgement goes.
    trails: ExpiringMap<Label, Option<Address>>,
    /// The next number of each flow that starts here.
    sequences: ExpiringMap<Flow, u32>,
    windows: ExpiringMap<Flow, DeliveryWindow>,
    discovery: Discovery,
    requests: ReversePaths,
    /// Bounds the probe replies that wait out their jitter.
    replies: RateLimit,
}

struct Connection {
    vector: Vector,
    /// When the replies to the last probe go out of date.
    fresh_until: Time,
}

pub(crate) enum Timer {
    /// A message has waited out its jitter.
    Send(Address, Message),
    /// So has the destination's flood for this search.
    Announce(Search),
    RequestTimeout(Address),
    ProbeEnd(Flow),
}

impl Protocol for Maras2007 {
    const NAME: &'static str = "maras-2007";
    const SUMMARY: &'static str = "Routing by attractor selection, for each flow (Leibnitz 2007)";
    const PORT: u16 = 6545;

    type Config = Config;
    type Message = Message;
    type Timer = Timer;

    fn start(_cx: &mut Cx<'_>) -> Self {
        Self {
            connections: ExpiringMap::new(MAX_FLOWS),
            levels: Levels::new(),
            probing: BTreeMap::new(),
            trails: ExpiringMap::new(MAX_TRAILS),
            sequences: ExpiringMap::new(MAX_FLOWS),
            windows: ExpiringMap::new(MAX_FLOWS),
            discovery: Discovery::default(),
            requests: ReversePaths::new(),
            replies: RateLimit::default(),
        }
    }

    fn handle_data(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        let destination = packet.destination;
        if packet.previous_hop.is_some() {
            return self.relay(cx, packet);
        }
        let own = cx.addresses().first().map(|&source| Flow {
            source,
            destination,
        });
        if let Some(flow) = own.filter(|flow| self.connections.get(cx.now, flow).is_some()) {
            return self.originate(cx, flow, packet);
        }
        let (capacity, backoff) = (cx.config.buffer_size, cx.config.backoff());
        if let Some(attempt) = self.discovery.hold(cx, packet, capacity, backoff) {
            self.request_route(cx, destination, attempt);
        }
    }

    /// Measures the activity, and acknowledges the packet with it (IV-C).
    fn handle_delivery(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) {
        let (Some(previous_hop), Some(label)) = (packet.previous_hop, Label::of(packet)) else {
            return;
        };
        let Label { flow, sequence } = label;
        let blank = DeliveryWindow::default;
        if let Some(window) = self
            .windows
            .renew_or_insert(cx.now, flow, SEQUENCE_LIFETIME, blank)
        {
            let activity = window.record(sequence, cx.config.window);
            cx.send(previous_hop, &Message::Ack(label, activity));
        }
    }

    fn handle_message(&mut self, cx: &mut Cx<'_>, reception: Reception, message: Message) {
        let from = reception.from;
        match message {
            Message::Request { hops, search } => self.handle_request(cx, from, hops, search),
            Message::Reply { search } => self.handle_reply(cx, from, search),
            Message::Level(search, level) => self.levels.hear_flood(cx, search, level),
            Message::Probe(flow) => self.answer_probe(cx, from, flow),
            Message::LevelProbe(flow, level) => {
                self.levels.hear_neighbour(cx, flow, level);
                self.answer_probe(cx, from, flow);
            }
            Message::ProbeReply(flow, standing) => {
                self.levels.hear_neighbour(cx, flow, standing.level);
                if let Some(connection) = self.connections.get_mut(cx.now, &flow) {
                    connection.vector.hear_reply(from, standing);
                }
            }
            Message::Ack(label, activity) => self.handle_ack(cx, label, activity),
        }
    }

    fn handle_timer(&mut self, cx: &mut Cx<'_>, timer: Timer) {
        match timer {
            Timer::Send(to, message) => cx.send(to, &message),
            Timer::Announce(search) => self.levels.announce(cx, search),
            Timer::RequestTimeout(target) => {
                let backoff = cx.config.backoff();
                if let Timeout::Retry(attempt) = self.discovery.time_out(cx, target, backoff) {
                    self.request_route(cx, target, attempt);
                }
            }
            Timer::ProbeEnd(flow) => self.end_probe(cx, flow),
        }
    }

    /// One route for each flow, so a destination can appear several times.
    fn routes(&self, now: Time) -> Vec<Route> {
        let connections = self.connections.iter(now);
        connections
            .map(|(flow, c)| c.vector.route(flow.destination))
            .collect()
    }
}

/// Route set-up (IV-B).
impl Maras2007 {
    fn request_route(&mut self, cx: &mut Cx<'_>, target: Address, attempt: Attempt) {
        cx.set_timer(attempt.wait, Timer::RequestTimeout(target));
        let memory = cx.config.request_memory().max(attempt.wait);
        if let Some(search) = self.requests.start(cx, target, memory) {
            self.levels.hear_request(cx, search, 0);
            broadcast_request(cx, 1, search);
        }
    }

    fn handle_request(&mut self, cx: &mut Cx<'_>, from: Address, hops: u8, search: Search) {
        let config = cx.config;
        if hops > config.hop_limit
            || !self
                .requests
                .hear(cx, from, search, config.request_memory())
        {
            return;
        }
        self.levels.hear_request(cx, search, hops);
        if cx.is_local(search.target) {
            cx.send(from, &Message::Reply { search });
        } else if hops < config.hop_limit {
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
        let flow = Flow::of(search);
        let vector = Vector::toward(cx, self.levels.get(cx, flow), from);
        let (lifetime, fresh_until) = (vector.lifetime(cx.config), cx.now);
        cx.trace_activity(flow.destination, vector.activity);
        self.connections.insert(
            cx.now,
            flow,
            Connection {
                vector,
                fresh_until,
            },
            lifetime,
        );
        if cx.is_local(search.origin) {
            for packet in self.discovery.finish(search.target) {
                self.originate(cx, flow, packet);
            }
        }
    }
}

fn broadcast_request(cx: &mut Cx<'_>, hops: u8, search: Search) {
    cx.set_timer_within(
        cx.config.request_jitter,
        Timer::Send(Address::BROADCAST, Message::Request { hops, search }),
    );
}
