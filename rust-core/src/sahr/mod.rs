//! SAHR, after section 4 of Prasad and Srinivas, "SAHR: Swarm Adaptive Hybrid Routing Protocol for
//! Mobile Ad hoc Networks". `docs/sahr.md` gives the choices made where it is silent.

mod config;
mod message;

use std::time::Duration;

use self::config::Config;
use self::message::{Confirmation, Message, Stamp, Trace};
use crate::common::{Attempt, Discovery, ExpiringMap, PheromoneTable, Timeout, backoff};
use crate::{Address, Context, DataPacket, Protocol, Reception, Route, Time};

const MAX_ENTRIES: usize = 1 << 14;

type Cx<'a> = Context<'a, Sahr>;

/// Eq. 1: the time to the destination is the sum of the times of the hops.
fn path_time(beyond_neighbour: Duration, hop_time: Duration) -> Duration {
    beyond_neighbour + hop_time
}

/// Eq. 2: 100 over the time in seconds. A time below the clock's resolution counts as 1 µs.
fn inverse_time(time: Duration) -> f64 {
    100.0 / time.as_secs_f64().max(1e-6)
}

/// Eq. 3: the pheromone indicator g.
fn pheromone(time: Duration, hops: u8) -> f64 {
    inverse_time(time) / f64::from(hops)
}

/// A source and a destination.
type Session = (Address, Address);

pub(crate) struct Sahr {
    secretions: PheromoneTable,
    discovery: Discovery,
    /// The routing cache: the neighbour that last brought each session's data.
    senders: ExpiringMap<Session, Address>,
    /// At a destination, each neighbour that has lately brought each session's data, and when its
    /// next RCSA is due. Each has its own phase, or the RCSAs would time their own queue.
    relays: ExpiringMap<(Session, Address), Time>,
    /// The RTSAs seen lately, by origin and id, and how many copies of each.
    traces: ExpiringMap<(Address, u32), u8>,
    /// The RCSAs seen lately, by destination and id.
    confirmations: ExpiringMap<(Address, u32), ()>,
    agents_sent: u32,
}

pub(crate) enum Timer {
    /// An RTSA has waited out its jitter.
    Broadcast(Trace),
    RequestTimeout(Address),
    Refresh(Session, Address),
}

impl Protocol for Sahr {
    const NAME: &'static str = "sahr";
    const SUMMARY: &'static str = "Swarm adaptive hybrid routing (Prasad and Srinivas)";
    const PORT: u16 = 6542;

    type Config = Config;
    type Message = Message;
    type Timer = Timer;

    fn start(_cx: &mut Cx<'_>) -> Self {
        Self {
            secretions: PheromoneTable::new(),
            discovery: Discovery::default(),
            senders: ExpiringMap::new(MAX_ENTRIES),
            relays: ExpiringMap::new(MAX_ENTRIES),
            traces: ExpiringMap::new(MAX_ENTRIES),
            confirmations: ExpiringMap::new(MAX_ENTRIES),
            agents_sent: 0,
        }
    }

    fn handle_data(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        // A packet that comes back from downstream does not show the way to its source.
        let is_upstream = |&sender: &Address| {
            let mut onward = self.secretions.toward(cx.now, packet.destination);
            !cx.is_local(packet.source) && onward.all(|entry| entry.0 != sender)
        };
        if let Some(sender) = packet.previous_hop.filter(is_upstream) {
            let session = (packet.source, packet.destination);
            self.senders
                .insert(cx.now, session, sender, cx.config.session_timeout);
        }
        self.forward(cx, packet);
    }

    fn handle_delivery(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) {
        let Some(relay) = packet.previous_hop else {
            return;
        };
        let session = (packet.source, packet.destination);
        let lifetime = cx.config.session_timeout;
        if self
            .relays
            .renew(cx.now, &(session, relay), lifetime)
            .is_none()
        {
            self.relays
                .insert(cx.now, (session, relay), Time::NEVER, lifetime);
            self.schedule_refresh(cx, session, relay);
        }
        let sent = packet.header[..]
            .try_into()
            .map(|bytes| Stamp(u32::from_be_bytes(bytes)));
        if sent.is_ok_and(|sent| sent.age(cx.now) > cx.config.delay_threshold) {
            self.confirm(cx, session, relay, None);
        }
    }

    fn handle_message(&mut self, cx: &mut Cx<'_>, reception: Reception, message: Message) {
        match message {
            Message::Trace(agent) => self.handle_trace(cx, reception.from, agent),
            Message::Confirmation(agent) => self.handle_confirmation(cx, reception.from, agent),
        }
    }

    fn handle_timer(&mut self, cx: &mut Cx<'_>, timer: Timer) {
        match timer {
            Timer::Broadcast(agent) => cx.broadcast(&Message::Trace(agent)),
            Timer::RequestTimeout(destination) => {
                let schedule = backoff(cx.config.request_timeout, cx.config.request_retries);
                if let Timeout::Retry(attempt) = self.discovery.time_out(cx, destination, schedule)
                {
                    self.trace(cx, destination, attempt);
                }
            }
            Timer::Refresh(session, relay) => {
                let due = self.relays.get(cx.now, &(session, relay));
                if due.is_some_and(|&due| due <= cx.now) {
                    self.confirm(cx, session, relay, None);
                    self.schedule_refresh(cx, session, relay);
                }
            }
        }
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        self.secretions.routes(now)
    }
}

impl Sahr {
    /// Sends a packet to the best neighbour. A node that has none, source or not, floods an RTSA.
    fn forward(&mut self, cx: &mut Cx<'_>, mut packet: DataPacket) {
        let (config, destination) = (cx.config, packet.destination);
        let is_onward = |neighbour| Some(neighbour) != packet.previous_hop;
        let choose = |cx: &mut Cx<'_>, is_allowed: &dyn Fn(Address) -> bool| match config.stochastic
        {
            true => self.secretions.draw(cx, destination, 1.0, is_allowed),
            false => self.secretions.best(cx.now, destination, is_allowed),
        };
        // A repair may find that the only way on leads back through the previous hop.
        if let Some(next_hop) = choose(cx, &is_onward).or_else(|| choose(cx, &|_| true)) {
            if packet.header.is_empty() {
                packet.header = Stamp::of(cx.now).0.to_be_bytes().to_vec();
            }
            return cx.forward(packet, next_hop);
        }
        let schedule = backoff(config.request_timeout, config.request_retries);
        if let Some(attempt) = self
            .discovery
            .hold(cx, packet, config.buffer_size, schedule)
        {
            self.trace(cx, destination, attempt);
        }
    }

    fn schedule_refresh(&mut self, cx: &mut Cx<'_>, session: Session, relay: Address) {
        if let Some(due) = self.relays.get_mut(cx.now, &(session, relay)) {
            *due = cx.now + cx.config.refresh_interval;
            cx.set_timer(cx.config.refresh_interval, Timer::Refresh(session, relay));
        }
    }

    fn next_id(&mut self) -> u32 {
        self.agents_sent = self.agents_sent.wrapping_add(1);
        self.agents_sent
    }

    fn trace(&mut self, cx: &mut Cx<'_>, destination: Address, attempt: Attempt) {
        cx.set_timer(attempt.wait, Timer::RequestTimeout(destination));
        if let Some(&origin) = cx.addresses().first() {
            let (id, path) = (self.next_id(), Vec::new());
            broadcast(
                cx,
                Trace {
                    id,
                    origin,
                    destination,
                    path,
                },
            );
        }
    }

    fn handle_trace(&mut self, cx: &mut Cx<'_>, from: Address, mut agent: Trace) {
        let key = (agent.origin, agent.id);
        let is_destination = cx.is_local(agent.destination);
        let wanted = if is_destination { cx.config.paths } else { 1 };
        let copies = self.traces.get(cx.now, &key).copied().unwrap_or(0);
        if cx.is_local(agent.origin)
            || copies >= wanted
            || self
                .traces
                .insert(cx.now, key, copies + 1, cx.config.agent_memory())
                .is_none()
        {
            return;
        }
        if is_destination {
            self.confirm(
                cx,
                (agent.origin, agent.destination),
                from,
                Some(agent.path),
            );
        } else if agent.path.len() + 1 < cx.config.hop_limit.into() {
            agent.path.push(from);
            broadcast(cx, agent);
        }
    }

    /// Starts an RCSA at the destination.
    fn confirm(
        &mut self,
        cx: &mut Cx<'_>,
        session: Session,
        to: Address,
        path: Option<Vec<Address>>,
    ) {
        let agent = Confirmation {
            id: self.next_id(),
            source: session.0,
            destination: session.1,
            hops: 1,
            elapsed: Duration::ZERO,
            sent: Stamp::of(cx.now),
            path,
        };
        cx.send(to, &Message::Confirmation(agent));
    }

    fn handle_confirmation(&mut self, cx: &mut Cx<'_>, from: Address, mut agent: Confirmation) {
        let (key, destination) = ((agent.destination, agent.id), agent.destination);
        let memory = cx.config.agent_memory();
        // An agent comes twice if looping data has left the routing caches in a circle.
        if cx.is_local(destination)
            || self.confirmations.get(cx.now, &key).is_some()
            || self.confirmations.insert(cx.now, key, (), memory).is_none()
        {
            return;
        }
        agent.elapsed = path_time(agent.elapsed, agent.sent.age(cx.now));
        let entry = (pheromone(agent.elapsed, agent.hops), ());
        self.secretions
            .set(cx, (destination, from), entry, cx.config.entry_lifetime());

        let onward = match &mut agent.path {
            Some(path) => path.pop(),
            None => self
                .senders
                .get(cx.now, &(agent.source, destination))
                .copied(),
        };
        if let Some(neighbour) = onward.filter(|_| agent.hops < cx.config.hop_limit) {
            (agent.hops, agent.sent) = (agent.hops + 1, Stamp::of(cx.now));
            cx.send(neighbour, &Message::Confirmation(agent));
        }
        if self.secretions.toward(cx.now, destination).next().is_some() {
            for packet in self.discovery.finish(destination) {
                self.forward(cx, packet);
            }
        }
    }
}

fn broadcast(cx: &mut Cx<'_>, agent: Trace) {
    let delay = cx.jitter(cx.config.request_jitter);
    cx.set_timer(delay, Timer::Broadcast(agent));
}
