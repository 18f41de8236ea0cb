//! AntHocNet, after Di Caro, Ducatelle and Gambardella (2004), whose sections the comments cite.
//! `docs/anthocnet.md` gives the departures from the paper, and the choices where it is silent.
//!
//! This file routes data and keeps the neighbours. [`ants`] lays the pheromone, and [`failure`]
//! takes it away.

mod ants;
mod config;
mod equations;
mod failure;
mod filter;
mod mac;
mod message;
mod repairs;

use self::config::Config;
use self::equations::Cost;
use self::filter::Filter;
use self::mac::{Frame, Mac};
use self::message::{Message, Purpose};
use self::repairs::Repairs;
use crate::common::{Attempt, Discovery, ExpiringMap, Neighbours, PheromoneTable, Timeout, hello};
use crate::{
    Address, Context, DataPacket, DropReason, LinkEvent, LinkReport, Protocol, Reception, Route,
    Time,
};

const MAX_DESTINATIONS: usize = 4096;
const MAX_NOTICES: usize = 1 << 14;

type Cx<'a> = Context<'a, AntHocNet>;

pub(crate) struct AntHocNet {
    /// With each value, the cost of the path as last sampled.
    pheromone: PheromoneTable<Cost>,
    neighbours: Neighbours,
    mac: Mac,
    filter: Filter,
    setups: Discovery,
    repairs: Repairs,
    /// For each destination of this node's own data, the packets since the last proactive ant.
    sessions: ExpiringMap<Address, u32>,
    /// The destinations to which this node has sent or relayed data lately.
    in_use: ExpiringMap<Address, ()>,
    /// The sender and id of each notice heard lately.
    notices: ExpiringMap<(Address, u32), ()>,
    last_id: u32,
}

pub(crate) enum Timer {
    Hello,
    /// A message has waited out its jitter.
    Send(Address, Message),
    SetupTimeout(Address),
    RepairTimeout(Address),
}

impl Protocol for AntHocNet {
    const NAME: &'static str = "anthocnet";
    const SUMMARY: &'static str = "Hybrid multipath routing by ants (Di Caro et al. 2004)";
    const PORT: u16 = 6543;
    const LINK_REPORTS: &'static [LinkReport] = &[
        LinkReport::Broken,
        LinkReport::Acknowledged,
        LinkReport::Queue,
    ];

    type Config = Config;
    type Message = Message;
    type Timer = Timer;

    fn start(cx: &mut Cx<'_>) -> Self {
        cx.set_timer_within(cx.config.hello_interval, Timer::Hello);
        Self {
            pheromone: PheromoneTable::new(),
            neighbours: Neighbours::default(),
            mac: Mac::new(),
            filter: Filter::new(),
            setups: Discovery::default(),
            repairs: Repairs::default(),
            sessions: ExpiringMap::new(MAX_DESTINATIONS),
            in_use: ExpiringMap::new(MAX_DESTINATIONS),
            notices: ExpiringMap::new(MAX_NOTICES),
            last_id: 0,
        }
    }

    fn handle_data(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        let (destination, previous_hop) = (packet.destination, packet.previous_hop);
        self.update_neighbours(cx, previous_hop);
        self.mark_direct_link(cx, destination);
        if self.pheromone.toward(cx.now, destination).next().is_none() {
            return self.handle_no_path(cx, packet);
        }
        self.release(cx, destination);
        self.forward(cx, packet);
        if previous_hop.is_none() {
            self.sample_session(cx, destination);
        }
    }

    fn handle_delivery(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) {
        self.update_neighbours(cx, packet.previous_hop);
    }

    fn handle_message(&mut self, cx: &mut Cx<'_>, reception: Reception, message: Message) {
        let from = reception.from;
        self.update_neighbours(cx, Some(from));
        match message {
            Message::Hello => {
                self.neighbours
                    .hear(cx.now, from, cx.config.neighbour_lifetime());
                self.mark_direct_link(cx, from);
                if self.pheromone.get(cx.now, (from, from)).is_some() {
                    self.release(cx, from);
                }
            }
            Message::Forward(ant) => self.handle_forward(cx, from, ant),
            Message::Backward(ant) => self.handle_backward(cx, from, ant),
            Message::Notification(notice) | Message::Warning(notice) => {
                self.handle_notice(cx, from, &notice);
            }
        }
    }

    fn handle_timer(&mut self, cx: &mut Cx<'_>, timer: Timer) {
        self.update_neighbours(cx, None);
        match timer {
            Timer::Hello => {
                cx.broadcast(&Message::Hello);
                let gap = hello::gap(cx.config.hello_interval, cx.rng());
                cx.set_timer(gap, Timer::Hello);
            }
            Timer::Send(to, message) => self.send(cx, to, &message),
            Timer::SetupTimeout(destination) => {
                let backoff = cx.config.backoff();
                if let Timeout::Retry(attempt) = self.setups.time_out(cx, destination, backoff) {
                    self.set_up_path(cx, destination, attempt);
                }
            }
            Timer::RepairTimeout(destination) => self.time_out_repair(cx, destination),
        }
    }

    fn handle_link(&mut self, cx: &mut Cx<'_>, event: LinkEvent) {
        match event {
            LinkEvent::Broken { neighbour } => {
                let data_failed = self.mac.settle(cx.now, neighbour) == Some(Frame::Data);
                // It leaves the table first, or a repair ant for it would take the broken link.
                self.neighbours.remove(neighbour);
                self.lose_neighbours(cx, &[neighbour], data_failed);
                self.update_neighbours(cx, None);
            }
            LinkEvent::Acknowledged {
                neighbour,
                service_time,
                ..
            } => {
                self.mac.settle(cx.now, neighbour);
                self.mac.record_delay(cx, service_time);
                self.update_neighbours(cx, Some(neighbour));
            }
            LinkEvent::Queue { neighbour, bytes } => {
                self.mac.record_queue(cx.now, neighbour, bytes)
            }
            _ => {}
        }
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        self.pheromone.routes(now)
    }
}

impl AntHocNet {
    /// Drops the neighbours whose HELLOs have stopped (§3.3), and adds the one just `heard` if it is
    /// new. Only a HELLO renews a neighbour.
    fn update_neighbours(&mut self, cx: &mut Cx<'_>, heard: Option<Address>) {
        let lost = self.neighbours.expire(cx.now);
        if !lost.is_empty() {
            self.lose_neighbours(cx, &lost, false);
        }
        if let Some(neighbour) = heard.filter(|&node| !self.neighbours.contains(node)) {
            self.neighbours
                .hear(cx.now, neighbour, cx.config.neighbour_lifetime());
        }
    }

    /// Sends a message now.
    fn send(&mut self, cx: &mut Cx<'_>, to: Address, message: &Message) {
        if !to.is_broadcast() {
            self.mac.record_unicast(cx.now, to, Frame::Control);
        }
        cx.send(to, message);
    }

    /// Enters a neighbour as a destination, if it is not one yet (§3.3).
    fn mark_direct_link(&mut self, cx: &mut Cx<'_>, destination: Address) {
        let key = (destination, destination);
        if self.neighbours.contains(destination) && self.pheromone.get(cx.now, key).is_none() {
            let cost = Cost::default().extended(self.mac.hop_delay(cx));
            self.deposit(cx, destination, destination, cost);
        }
    }

    /// Stochastic data routing (§3.2): P_nd = T_nd² / Σ T_id², at the default exponent.
    fn forward(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        let (config, destination) = (cx.config, packet.destination);
        self.in_use
            .insert(cx.now, destination, (), config.repair_window);
        match self
            .pheromone
            .draw(cx, destination, config.data_exponent, |_| true)
        {
            Some(next_hop) => {
                self.mac.record_unicast(cx.now, next_hop, Frame::Data);
                cx.forward(packet, next_hop);
            }
            None => cx.discard(packet, DropReason::NoRoute),
        }
    }

    /// A packet waits for a repair under way. Otherwise a source sets up a path, and a relay is a
    /// dead end.
    fn handle_no_path(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        let Err(packet) = self.repairs.hold(cx, packet) else {
            return;
        };
        let destination = packet.destination;
        if let Some(previous_hop) = packet.previous_hop {
            cx.discard(packet, DropReason::NoRoute);
            if cx.config.dead_end_warnings {
                self.warn(cx, previous_hop, destination);
            }
        } else {
            let (capacity, backoff) = (cx.config.buffer_size, cx.config.backoff());
            if let Some(attempt) = self.setups.hold(cx, packet, capacity, backoff) {
                self.set_up_path(cx, destination, attempt);
            }
        }
    }

    fn set_up_path(&mut self, cx: &mut Cx<'_>, destination: Address, attempt: Attempt) {
        cx.set_timer(attempt.wait, Timer::SetupTimeout(destination));
        self.launch(cx, Purpose::Reactive, destination);
    }

    /// Sends the packets that waited for a path to `destination`.
    fn release(&mut self, cx: &mut Cx<'_>, destination: Address) {
        let repaired = self.repairs.finish(destination);
        for packet in repaired.into_iter().chain(self.setups.finish(destination)) {
            self.forward(cx, packet);
        }
    }

    /// Counts a packet of this node's own, and sends a proactive ant when one is due.
    fn sample_session(&mut self, cx: &mut Cx<'_>, destination: Address) {
        let config = cx.config;
        let packets = self.sessions.get(cx.now, &destination).map_or(1, |n| n + 1);
        let Some(packets) = packets.checked_rem(config.packets_per_ant) else {
            return;
        };
        self.sessions
            .insert(cx.now, destination, packets, config.pheromone_lifetime);
        if packets == 0 {
            self.launch(cx, Purpose::Proactive, destination);
        }
    }

    /// A new number for a generation or a notice.
    fn next_id(&mut self) -> u32 {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }
}
