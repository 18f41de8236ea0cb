//! EARA-QoS, after Liu, Kwiatkowska and Constantinou, "A Biologically Inspired QoS Routing
//! Algorithm for Mobile Ad Hoc Networks". Section numbers are the paper's, and its IV-G is
//! [`crate::scheduler`]. `docs/eara.md` gives the choices made where it is silent.

mod ants;
mod config;
mod connectivity;
mod discovery;
mod equations;
mod mac;
mod message;
mod reinforcement;
mod repair;
mod table;
mod upstream;

use self::config::Config;
use self::connectivity::Connectivity;
use self::discovery::Request;
use self::mac::Mac;
use self::message::Message;
use self::reinforcement::Round;
use self::repair::WaysBack;
use self::table::Entry;
use self::upstream::Upstream;
use crate::common::{Discovery, ExpiringMap, RateLimit, Search, Timeout, draw};
use crate::{
    Address, Context, DataPacket, DropReason, LinkEvent, LinkReport, Protocol, Reception, Route,
    Time,
};

const MAX_ENTRIES: usize = 4096;

type Cx<'a> = Context<'a, Eara>;

pub(crate) struct Eara {
    table: ExpiringMap<Address, Entry>,
    mac: Mac,
    connectivity: Connectivity,
    discovery: Discovery,
    requests: ExpiringMap<Search, Request>,
    upstream: Upstream,
    ways_back: WaysBack,
    rounds: ExpiringMap<Address, Round>,
    errors: RateLimit,
    /// The last numbers that this node gave to a request, a reply and a reinforcement signal.
    searches: u32,
    epoch: u32,
    signals: u32,
}

pub(crate) enum Timer {
    /// A message has waited out its jitter.
    Send(Address, Message),
    /// So has the reply to this search, which is made up only then.
    Reply(Search),
    RequestTimeout(Address),
    Hello,
    Decay,
    Ants,
}

impl Protocol for Eara {
    const NAME: &'static str = "eara";
    const SUMMARY: &'static str = "Cross-layer ant routing with service classes (Liu et al.)";
    const PORT: u16 = 6544;
    const LINK_REPORTS: &'static [LinkReport] = &[
        LinkReport::Broken,
        LinkReport::Acknowledged,
        LinkReport::Busy,
        LinkReport::Queue,
    ];

    type Config = Config;
    type Message = Message;
    type Timer = Timer;

    fn start(cx: &mut Cx<'_>) -> Self {
        let config = cx.config;
        for (interval, timer) in [
            (config.hello_interval, Timer::Hello),
            (config.decay_interval, Timer::Decay),
            (config.ant_interval, Timer::Ants),
        ] {
            cx.set_timer_within(interval, timer);
        }
        Self {
            table: ExpiringMap::new(MAX_ENTRIES),
            mac: Mac::default(),
            connectivity: Connectivity::default(),
            discovery: Discovery::default(),
            requests: ExpiringMap::new(MAX_ENTRIES),
            upstream: Upstream::new(),
            ways_back: WaysBack::new(),
            rounds: ExpiringMap::new(MAX_ENTRIES),
            errors: RateLimit::default(),
            searches: 0,
            epoch: 0,
            signals: 0,
        }
    }

    fn handle_data(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        let (destination, previous_hop) = (packet.destination, packet.previous_hop);
        self.catch_up(cx);
        if let Some(neighbour) = previous_hop {
            self.connectivity.hear(cx, neighbour);
            self.upstream.note(cx, neighbour, &packet);
        }
        if let Some(next_hop) = self.choose(cx, destination, previous_hop) {
            cx.forward(packet, next_hop);
        } else if let Some(neighbour) = previous_hop {
            self.warn(cx, neighbour, destination);
            cx.discard(packet, DropReason::NoRoute);
        } else {
            let (capacity, retries) = (cx.config.buffer_size, cx.config.retries());
            if let Some(attempt) = self.discovery.hold(cx, packet, capacity, retries) {
                self.request(cx, destination, attempt);
            }
        }
    }

    fn handle_delivery(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) {
        if let Some(neighbour) = packet.previous_hop {
            self.catch_up(cx);
            self.connectivity.hear(cx, neighbour);
            let is_news = self.upstream.note(cx, neighbour, packet);
            self.pull(cx, packet.destination, is_news);
        }
    }

    fn handle_message(&mut self, cx: &mut Cx<'_>, reception: Reception, message: Message) {
        let from = reception.from;
        self.catch_up(cx);
        self.connectivity.hear(cx, from);
        match message {
            Message::Hello(heard) => {
                if self.connectivity.read_hello(cx, from, &heard) {
                    self.handle_failure(cx, from);
                }
            }
            Message::Request {
                search,
                known_epoch,
                hops,
            } => self.handle_request(cx, from, search, known_epoch, hops),
            Message::Reply(search, distance) => self.handle_reply(cx, from, search, distance),
            Message::Reinforcement {
                destination,
                sequence,
                pheromone,
            } => {
                self.handle_reinforcement(cx, from, destination, sequence, pheromone);
            }
            Message::Error(destination) => self.handle_error(cx, from, destination),
            Message::Repair(repair) => self.handle_repair(cx, from, repair),
            Message::Ant {
                destination,
                nest_hops,
                stack,
            } => self.handle_ant(cx, from, destination, nest_hops, stack),
            Message::ReturningAnt {
                destination,
                distance,
                stack,
            } => {
                self.handle_returning_ant(cx, from, destination, distance, stack);
            }
        }
    }

    fn handle_timer(&mut self, cx: &mut Cx<'_>, timer: Timer) {
        self.catch_up(cx);
        match timer {
            Timer::Send(to, message) => self.send(cx, to, &message),
            Timer::Reply(search) => self.pass_reply_on(cx, search),
            Timer::RequestTimeout(target) => {
                let retries = cx.config.retries();
                if let Timeout::Retry(attempt) = self.discovery.time_out(cx, target, retries) {
                    self.request(cx, target, attempt);
                }
            }
            Timer::Hello => self.connectivity.greet(cx),
            Timer::Decay => {
                self.table
                    .values_mut(cx.now)
                    .for_each(|entry| entry.decay(cx));
                cx.set_timer(cx.config.decay_interval, Timer::Decay);
            }
            Timer::Ants => {
                self.launch_ants(cx);
                cx.set_timer(cx.config.ant_interval, Timer::Ants);
            }
        }
    }

    fn handle_link(&mut self, cx: &mut Cx<'_>, event: LinkEvent) {
        self.mac.advance(cx.now, cx.config);
        match event {
            LinkEvent::Broken { neighbour } => {
                self.connectivity.doubt(neighbour);
                self.handle_failure(cx, neighbour);
            }
            LinkEvent::Acknowledged {
                neighbour, delay, ..
            } => {
                self.mac.note_delay(cx.now, neighbour, delay);
                self.connectivity.hear(cx, neighbour);
                self.connectivity.confirm(neighbour);
            }
            LinkEvent::Busy { duration } => self.mac.note_busy(cx.now, duration),
            LinkEvent::Queue { neighbour, bytes } => self.mac.note_queue(neighbour, bytes),
            _ => {}
        }
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        let route = |(&destination, entry): (_, &Entry)| {
            let links = entry
                .open_links()
                .map(|link| (link.neighbour, link.pheromone));
            Route::new(destination, None, links.collect())
        };
        let routes = self.table.iter(now).map(route);
        routes
            .filter(|route| !route.candidates.is_empty())
            .collect()
    }
}

impl Eara {
    /// Applies what the passing of time has changed.
    fn catch_up(&mut self, cx: &mut Cx<'_>) {
        self.mac.advance(cx.now, cx.config);
        for neighbour in self.connectivity.expire(cx.now) {
            self.handle_failure(cx, neighbour);
        }
    }

    /// Draws the next hop by Eq. 5.
    fn choose(
        &mut self,
        cx: &mut Cx<'_>,
        destination: Address,
        previous_hop: Option<Address>,
    ) -> Option<Address> {
        let (config, mac) = (cx.config, &self.mac);
        let entry = self.table.get(cx.now, &destination)?;
        let links = entry
            .open_links()
            .filter(|link| Some(link.neighbour) != previous_hop);
        let weights = links.map(|link| {
            (
                link.neighbour,
                mac.weight(config, link.neighbour, link.pheromone),
            )
        });
        let next_hop = draw(weights, cx.rng())?;
        self.table
            .renew(cx.now, &destination, config.route_timeout)?
            .note_data(next_hop, cx.now + config.route_timeout);
        Some(next_hop)
    }

    fn send(&mut self, cx: &mut Cx<'_>, to: Address, message: &Message) {
        if to.is_broadcast() {
            self.connectivity.note_broadcast(cx.now);
        }
        cx.send(to, message);
    }
}
