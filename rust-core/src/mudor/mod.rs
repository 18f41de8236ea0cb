//! MUDOR, after Sakhaee, Leibnitz, Wakamiya and Murata, "Self-Adaptive and Mobility-Aware Path
//! Selection in Mobile Ad-Hoc Networks". Section numbers are the paper's. `docs/mudor-as.md` gives
//! the choices made where it is silent.

mod config;
mod discovery;
mod doppler;
mod message;
mod selection;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use self::config::Config;
use self::discovery::{Found, Seen};
use self::doppler::Doppler;
use self::message::{Message, SourceRoute};
use crate::common::{Discovery, ExpiringMap, Search, Timeout};
use crate::wire::Message as _;
use crate::{
    Address, Context, DataPacket, DropReason, LinkEvent, LinkReport, Protocol, Reception, Route,
    Time,
};

const MAX_ENTRIES: usize = 4096;

type Cx<'a> = Context<'a, Mudor>;

pub(crate) struct Mudor {
    /// The route to each data id or node that this node sends to.
    paths: ExpiringMap<Address, Path>,
    /// For each next hop and route id, the previous hop, which is where an error goes.
    relayed: ExpiringMap<(Address, u32), Address>,
    requests: ExpiringMap<Search, Seen>,
    /// The paths that have come back for each search under way.
    found: BTreeMap<Address, Found>,
    discovery: Discovery,
    searches: u32,
    /// The sender and the Doppler shift of the last frame, whose message is about to come.
    last_frame: (Address, f64),
}

struct Path {
    id: u32,
    /// Empty once it has broken.
    hops: Vec<Address>,
    /// `None` for the reverse of a route that another node has chosen.
    activity: Option<f64>,
    /// The id of this node's last search before it.
    last_search: u32,
}

pub(crate) enum Timer {
    /// A request has waited out its jitter.
    Broadcast(Search),
    RequestTimeout(Address),
    Select(Address),
}

impl Protocol for Mudor {
    const NAME: &'static str = "mudor-as";
    const SUMMARY: &'static str =
        "Doppler-aware source routing, by attractor selection (Sakhaee 2008)";
    const PORT: u16 = 6546;
    const LINK_REPORTS: &'static [LinkReport] = &[LinkReport::Heard, LinkReport::Broken];
    const ANYCAST: bool = true;

    type Config = Config;
    type Message = Message;
    type Timer = Timer;

    fn start(_cx: &mut Cx<'_>) -> Self {
        Self {
            paths: ExpiringMap::new(MAX_ENTRIES),
            relayed: ExpiringMap::new(MAX_ENTRIES),
            requests: ExpiringMap::new(MAX_ENTRIES),
            found: BTreeMap::new(),
            discovery: Discovery::default(),
            searches: 0,
            last_frame: (Address::UNSPECIFIED, 0.0),
        }
    }

    fn handle_data(&mut self, cx: &mut Cx<'_>, mut packet: DataPacket) {
        let (destination, lifetime) = (packet.destination, cx.config.route_timeout);
        if let Some(previous_hop) = packet.previous_hop {
            return self.relay(cx, previous_hop, packet);
        }
        match self.paths.renew(cx.now, &destination, lifetime) {
            Some(&mut Path { id, ref hops, .. }) if !hops.is_empty() => {
                let (next_hop, hops) = (hops[0], hops.clone());
                packet.header = SourceRoute {
                    id,
                    cursor: 0,
                    hops,
                }
                .to_bytes();
                cx.forward(packet, next_hop);
            }
            _ => {
                let (capacity, backoff) = (cx.config.buffer_size, cx.config.backoff());
                if let Some(attempt) = self.discovery.hold(cx, packet, capacity, backoff) {
                    self.request(cx, destination, attempt);
                }
            }
        }
    }

    /// Keeps the way back, so that a provider answers over the path that the requester chose.
    fn handle_delivery(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) {
        let route = SourceRoute::from_bytes(&packet.header).ok();
        let Some((
            previous_hop,
            SourceRoute {
                id,
                cursor,
                mut hops,
            },
        )) = packet.previous_hop.zip(route)
        else {
            return;
        };
        let keeps_own = self
            .paths
            .get(cx.now, &packet.source)
            .is_some_and(|own| own.id == id || (own.activity.is_some() && !own.hops.is_empty()));
        if !keeps_own {
            hops.truncate(cursor.into());
            hops.push(previous_hop);
            hops.reverse();
            let path = Path {
                id,
                hops,
                activity: None,
                last_search: 0,
            };
            self.paths
                .insert(cx.now, packet.source, path, cx.config.route_timeout);
        }
    }

    fn handle_message(&mut self, cx: &mut Cx<'_>, reception: Reception, message: Message) {
        let from = reception.from;
        // PDV. A device that measures no shift is taken to stand still.
        let (sender, shift) = self.last_frame;
        let doppler = Doppler::of_shift(if sender == from { shift } else { 0.0 });
        match message {
            Message::Request(trace) => self.handle_request(cx, from, doppler, trace),
            Message::Reply(trace, way_on) => self.handle_reply(cx, from, doppler, trace, way_on),
            Message::Error(route) => self.break_routes(cx, from, route..=route),
        }
    }

    fn handle_timer(&mut self, cx: &mut Cx<'_>, timer: Timer) {
        match timer {
            Timer::Broadcast(search) => self.broadcast(cx, search),
            Timer::RequestTimeout(target) if !self.found.contains_key(&target) => {
                let backoff = cx.config.backoff();
                if let Timeout::Retry(attempt) = self.discovery.time_out(cx, target, backoff) {
                    self.request(cx, target, attempt);
                }
            }
            Timer::RequestTimeout(_) => {}
            Timer::Select(target) => self.select(cx, target),
        }
    }

    fn handle_link(&mut self, cx: &mut Cx<'_>, event: LinkEvent) {
        match event {
            LinkEvent::Heard {
                neighbour,
                doppler_shift,
                ..
            } => {
                self.last_frame = (neighbour, doppler_shift);
            }
            LinkEvent::Broken { neighbour } => self.break_routes(cx, neighbour, 0..=u32::MAX),
            _ => {}
        }
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        let route = |(&destination, path): (_, &Path)| {
            Some(Route::new(
                destination,
                path.activity,
                vec![(*path.hops.first()?, 1.0)],
            ))
        };
        self.paths.iter(now).filter_map(route).collect()
    }
}

impl Mudor {
    fn relay(&mut self, cx: &mut Cx<'_>, previous_hop: Address, mut packet: DataPacket) {
        let Ok(mut route) = SourceRoute::from_bytes(&packet.header) else {
            return cx.discard(packet, DropReason::NoRoute);
        };
        let here = usize::from(route.cursor);
        let Some(&next_hop) = route.hops.get(here + 1) else {
            // The route ends here, and this node no longer holds the data.
            cx.send(previous_hop, &Message::Error(route.id));
            return cx.discard(packet, DropReason::NoRoute);
        };
        route.hops[here] = previous_hop;
        route.cursor += 1;
        packet.header = route.to_bytes();
        let lifetime = cx.config.route_timeout;
        self.relayed
            .insert(cx.now, (next_hop, route.id), previous_hop, lifetime);
        cx.forward(packet, next_hop);
    }

    /// Ends the routes with these ids that go through `next_hop`, and tells their sources.
    fn break_routes(&mut self, cx: &mut Cx<'_>, next_hop: Address, ids: RangeInclusive<u32>) {
        for path in self.paths.values_mut(cx.now) {
            if ids.contains(&path.id) && path.hops.first() == Some(&next_hop) {
                path.hops.clear();
            }
        }
        let keys = (next_hop, *ids.start())..=(next_hop, *ids.end());
        let broken: Vec<_> = self
            .relayed
            .range(cx.now, keys)
            .map(|(&k, &hop)| (k, hop))
            .collect();
        for (key, previous_hop) in broken {
            self.relayed.remove(cx.now, &key);
            cx.send(previous_hop, &Message::Error(key.1));
        }
    }
}
