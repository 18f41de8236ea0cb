//! The ideal medium: a deterministic network in memory, for testing protocols without ns-3.
//!
//! A frame reaches every working node within range after a fixed latency. Nothing collides or
//! queues, so the only link reports are `Acknowledged` and `Broken`.

mod log;

use std::collections::BTreeMap;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub use self::log::{Delivery, Log, Loss, Transmission};
use crate::common::Agenda;
use crate::registry::Settings;
use crate::{Action, Address, DataPacket, LinkEvent, LinkReport, Reception, Router, Time};

/// About the time that a small frame takes at 2 Mbit/s.
const LATENCY: Duration = Duration::from_millis(1);
const FIRST_ADDRESS: u32 = Address::new(10, 0, 0, 1).to_bits();

struct Node {
    router: Router,
    addresses: Vec<Address>,
    position: [f64; 2],
    is_working: bool,
    /// The earliest `Timeout` that is on the agenda for this node.
    wake_up: Time,
}

enum Event {
    Timeout,
    Message(Reception, Vec<u8>),
    Data(DataPacket),
    Link(LinkEvent),
}

/// Nodes that run one protocol, numbered from 0 in the order they were added.
pub struct Network {
    settings: Settings,
    range: f64,
    seeds: Pcg64,
    now: Time,
    nodes: Vec<Node>,
    agenda: Agenda<(usize, Event)>,
    /// The nodes that each packet under way has visited.
    paths: BTreeMap<u64, Vec<usize>>,
    log: Log,
}

impl Network {
    /// An empty network whose radios reach `range`.
    pub fn new(settings: Settings, range: f64, seed: u64) -> Self {
        Self {
            settings,
            range,
            seeds: Pcg64::seed_from_u64(seed),
            now: Time::ZERO,
            nodes: Vec::new(),
            agenda: Agenda::default(),
            paths: BTreeMap::new(),
            log: Log::default(),
        }
    }

    /// The main address of a node.
    pub fn address(node: usize) -> Address {
        Address::from_bits(FIRST_ADDRESS + node as u32)
    }

    /// Boots a node at `position`, and returns its number.
    pub fn add_node(&mut self, position: [f64; 2]) -> usize {
        let node = self.nodes.len();
        let addresses = vec![Self::address(node)];
        self.nodes.push(Node {
            router: Router::new(&self.settings, self.seeds.next_u64(), self.now, &addresses),
            addresses,
            position,
            is_working: true,
            wake_up: Time::NEVER,
        });
        self.drain(node);
        node
    }

    /// Gives a node a further address. Give several nodes the same one for anycast.
    pub fn add_address(&mut self, node: usize, address: Address) {
        let Node {
            router, addresses, ..
        } = &mut self.nodes[node];
        addresses.push(address);
        router.handle_addresses(self.now, addresses);
        self.drain(node);
    }

    /// Puts a node somewhere else.
    pub fn move_node(&mut self, node: usize, position: [f64; 2]) {
        self.nodes[node].position = position;
    }

    /// Switches a node's radio off or on. Its protocol runs on and is not told.
    pub fn set_working(&mut self, node: usize, is_working: bool) {
        self.nodes[node].is_working = is_working;
    }

    /// Has `node` send one data packet now, and returns the number that the log knows it by.
    pub fn send(&mut self, node: usize, destination: Address) -> u64 {
        let id = self.log.sent;
        self.log.sent += 1;
        let packet = DataPacket::new(id, Self::address(node), destination);
        self.agenda.push(self.now, (node, Event::Data(packet)));
        id
    }

    /// Runs every event up to and including `end`.
    pub fn run_until(&mut self, end: Time) {
        while let Some((time, (node, event))) = self.agenda.pop_due(end) {
            self.now = time;
            self.dispatch(node, event);
            self.drain(node);
        }
        self.now = self.now.max(end);
    }

    /// The current time.
    pub fn now(&self) -> Time {
        self.now
    }

    /// A node's router, for a look at its routes.
    pub fn router(&self, node: usize) -> &Router {
        &self.nodes[node].router
    }

    /// All that has happened.
    pub fn log(&self) -> &Log {
        &self.log
    }

    fn dispatch(&mut self, index: usize, event: Event) {
        let (now, node) = (self.now, &mut self.nodes[index]);
        match event {
            Event::Timeout if node.wake_up == now => {
                node.wake_up = Time::NEVER;
                node.router.handle_timeout(now);
            }
            Event::Timeout => {}
            Event::Message(reception, bytes) => {
                // The router counts what is malformed.
                let _ = node.router.handle_message(now, reception, &bytes);
            }
            Event::Link(event) => node.router.handle_link(now, event),
            Event::Data(mut packet) => {
                self.paths.entry(packet.id).or_default().push(index);
                if node.addresses.contains(&packet.destination) {
                    node.router.handle_delivery(now, &packet);
                    self.log.deliveries.push(Delivery {
                        time: now,
                        packet: packet.id,
                        path: self.paths.remove(&packet.id).unwrap_or_default(),
                    });
                } else {
                    packet.ttl -= u8::from(packet.previous_hop.is_some());
                    node.router.handle_data(now, packet);
                }
            }
        }
    }

    /// Carries out a node's actions, and books its next timeout.
    fn drain(&mut self, node: usize) {
        let sender = Self::address(node);
        while let Some(action) = self.nodes[node].router.poll_action() {
            match action {
                Action::Forward {
                    mut packet,
                    next_hop,
                } => match self.transmit(node, next_hop, "DATA").first() {
                    Some(&receiver) => {
                        packet.previous_hop = Some(sender);
                        self.schedule(receiver, Event::Data(packet));
                    }
                    None => self.lose(packet.id, "link_broken"),
                },
                Action::Drop { packet, reason } => self.lose(packet.id, reason.name()),
                Action::Send {
                    to,
                    ttl,
                    kind,
                    bytes,
                } => {
                    for receiver in self.transmit(node, to, kind) {
                        let reception = Reception::new(sender, ttl);
                        self.schedule(receiver, Event::Message(reception, bytes.clone()));
                    }
                }
                Action::TraceNextHop { .. }
                | Action::TraceActivity { .. }
                | Action::TracePheromone { .. } => {}
            }
        }
        let state = &mut self.nodes[node];
        if let Some(due) = state.router.poll_timeout().filter(|&t| t < state.wake_up) {
            state.wake_up = due;
            self.agenda.push(due, (node, Event::Timeout));
        }
    }

    /// Puts a frame on the air, and returns the nodes that take it.
    fn transmit(&mut self, node: usize, to: Address, kind: &'static str) -> Vec<usize> {
        if !self.nodes[node].is_working {
            return Vec::new();
        }
        self.log.transmissions.push(Transmission {
            time: self.now,
            node,
            to,
            kind,
        });
        let [x, y] = self.nodes[node].position;
        let takes_frame = |&other: &usize| {
            let Node { position, .. } = self.nodes[other];
            other != node
                && (to.is_broadcast() || to == Self::address(other))
                && self.nodes[other].is_working
                && (position[0] - x).hypot(position[1] - y) <= self.range
        };
        let receivers: Vec<_> = (0..self.nodes.len()).filter(takes_frame).collect();
        let (neighbour, delay) = (to, LATENCY);
        let (report, event) = match receivers[..] {
            [] => (LinkReport::Broken, LinkEvent::Broken { neighbour }),
            _ => (
                LinkReport::Acknowledged,
                LinkEvent::Acknowledged {
                    neighbour,
                    delay,
                    service_time: delay,
                },
            ),
        };
        if !to.is_broadcast() && self.settings.protocol().link_reports.contains(&report) {
            self.schedule(node, Event::Link(event));
        }
        receivers
    }

    fn schedule(&mut self, node: usize, event: Event) {
        self.agenda.push(self.now + LATENCY, (node, event));
    }

    fn lose(&mut self, packet: u64, reason: &'static str) {
        self.log.losses.push(Loss {
            time: self.now,
            packet,
            path: self.paths.remove(&packet).unwrap_or_default(),
            reason,
        });
    }
}
