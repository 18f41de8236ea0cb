//! Runs any [`Protocol`] for a host, and does the work that is the same for all of them.

use std::collections::VecDeque;
use std::time::Duration;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use crate::common::{Agenda, ExpiringMap};
use crate::context::Resources;
use crate::parameter::{ParameterError, Parameters};
use crate::registry::Settings;
use crate::wire::{Malformed, Message};
use crate::{
    Action, Address, Context, DataPacket, DropReason, LinkEvent, Protocol, Reception, Route, Time,
};

/// How long a flooded packet is remembered: `PATH_DISCOVERY_TIME` of RFC 3561.
const FLOOD_MEMORY: Duration = Duration::from_millis(5600);
const MAX_DESTINATIONS: usize = 4096;
const MAX_FLOODS: usize = 1 << 16;

/// The IP header fields that tell one broadcast packet from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FloodId {
    /// The IP source.
    pub source: Address,
    /// The broadcast address.
    pub destination: Address,
    /// The IP protocol number.
    pub protocol: u8,
    /// The IP identification.
    pub identification: u16,
    /// The fragment offset.
    pub offset: u16,
}

/// One node's running protocol, as a host sees it.
///
/// After each `handle_*` call the host drains [`Self::poll_action`] and arranges to call
/// [`Self::handle_timeout`] at [`Self::poll_timeout`]. Time must not run backwards.
pub struct Router {
    settings: Settings,
    node: Box<dyn Node>,
    floods: ExpiringMap<FloodId, ()>,
    malformed: u64,
}

impl Router {
    /// Boots a node that holds `addresses`. The same `seed` and events give the same actions.
    pub fn new(settings: &Settings, seed: u64, now: Time, addresses: &[Address]) -> Self {
        Self {
            node: (settings.protocol().boot)(settings.values(), seed, now, addresses),
            settings: settings.clone(),
            floods: ExpiringMap::new(MAX_FLOODS),
            malformed: 0,
        }
    }

    /// Changes a parameter from now on.
    pub fn set_parameter(&mut self, key: &str, value: f64) -> Result<(), ParameterError> {
        self.settings.set(key, value)?;
        self.node.configure(self.settings.values());
        Ok(())
    }

    /// Takes a unicast packet for another node. Exactly one `Forward` or `Drop` follows, at once
    /// or later.
    pub fn handle_data(&mut self, now: Time, packet: DataPacket) {
        self.node.handle(now, Event::Data(packet));
    }

    /// Whether the host is to hand a packet that the MAC gives up to [`Self::handle_data`] again.
    pub fn salvages(&self) -> bool {
        self.node.salvages()
    }

    /// Whether the host is to deliver a unicast packet, or a fragment, that a neighbour has brought
    /// to this node. If not, it is a copy of an earlier one, and is dropped in silence.
    pub fn accepts(&mut self, now: Time, packet: &DataPacket) -> bool {
        self.node.accepts(now, packet)
    }

    /// Takes note of a unicast packet that the host delivers here.
    pub fn handle_delivery(&mut self, now: Time, packet: &DataPacket) {
        self.node.handle(now, Event::Delivery(packet));
    }

    /// Takes note of a broadcast data packet, and says whether it is new here. A host delivers and
    /// repeats only new ones.
    pub fn handle_flood(&mut self, now: Time, id: FloodId) -> bool {
        self.floods.insert_new(now, id, (), FLOOD_MEMORY)
    }

    /// Takes the payload of a UDP datagram on the protocol's port, and returns the kind of message.
    /// Bytes that are no message are counted and change nothing else.
    pub fn handle_message(
        &mut self,
        now: Time,
        reception: Reception,
        bytes: &[u8],
    ) -> Result<&'static str, Malformed> {
        let kind = self.node.receive(now, reception, bytes);
        self.malformed += u64::from(kind.is_err());
        kind
    }

    /// Takes a report from the link layer.
    pub fn handle_link(&mut self, now: Time, event: LinkEvent) {
        self.node.handle(now, Event::Link(event));
    }

    /// Takes the addresses of the interfaces that are now up, the main address first.
    pub fn handle_addresses(&mut self, now: Time, addresses: &[Address]) {
        self.node.handle(now, Event::Addresses(addresses));
    }

    /// Runs the timers that are due.
    pub fn handle_timeout(&mut self, now: Time) {
        self.node.handle(now, Event::Timeout);
    }

    /// The next piece of work for the host.
    pub fn poll_action(&mut self) -> Option<Action> {
        self.node.poll_action()
    }

    /// When the next timer is due.
    pub fn poll_timeout(&self) -> Option<Time> {
        self.node.poll_timeout()
    }

    /// The routing table at `now`.
    pub fn routes(&self, now: Time) -> Vec<Route> {
        self.node.routes(now)
    }

    /// How many control messages were malformed.
    pub fn malformed_messages(&self) -> u64 {
        self.malformed
    }
}

pub(crate) enum Event<'a> {
    Data(DataPacket),
    Delivery(&'a DataPacket),
    Link(LinkEvent),
    Addresses(&'a [Address]),
    Timeout,
}

/// A [`Protocol`] with its associated types hidden.
pub(crate) trait Node {
    fn configure(&mut self, values: &[f64]);
    fn salvages(&self) -> bool;
    fn accepts(&mut self, now: Time, packet: &DataPacket) -> bool;
    fn handle(&mut self, now: Time, event: Event<'_>);
    fn receive(
        &mut self,
        now: Time,
        reception: Reception,
        bytes: &[u8],
    ) -> Result<&'static str, Malformed>;
    fn poll_action(&mut self) -> Option<Action>;
    fn poll_timeout(&self) -> Option<Time>;
    fn routes(&self, now: Time) -> Vec<Route>;
}

struct Running<P: Protocol> {
    protocol: P,
    config: P::Config,
    resources: Resources<P::Timer>,
}

pub(crate) fn boot<P: Protocol>(
    values: &[f64],
    seed: u64,
    now: Time,
    addresses: &[Address],
) -> Box<dyn Node> {
    let config = P::Config::from_values(values);
    let mut resources = Resources {
        addresses: addresses.to_vec(),
        rng: Pcg64::seed_from_u64(seed),
        timers: Agenda::default(),
        actions: VecDeque::new(),
        last_hops: ExpiringMap::new(MAX_DESTINATIONS),
    };
    let protocol = P::start(&mut Context {
        now,
        config: &config,
        resources: &mut resources,
    });
    Box::new(Running {
        protocol,
        config,
        resources,
    })
}

impl<P: Protocol> Running<P> {
    fn split(&mut self, now: Time) -> (&mut P, Context<'_, P>) {
        let cx = Context {
            now,
            config: &self.config,
            resources: &mut self.resources,
        };
        (&mut self.protocol, cx)
    }
}

impl<P: Protocol> Node for Running<P> {
    fn configure(&mut self, values: &[f64]) {
        self.config = P::Config::from_values(values);
    }

    fn salvages(&self) -> bool {
        P::salvages(&self.config)
    }

    fn accepts(&mut self, now: Time, packet: &DataPacket) -> bool {
        let (protocol, mut cx) = self.split(now);
        protocol.accepts(&mut cx, packet)
    }

    fn handle(&mut self, now: Time, event: Event<'_>) {
        let (protocol, mut cx) = self.split(now);
        match event {
            Event::Data(packet) if packet.ttl == 0 => cx.discard(packet, DropReason::TtlExpired),
            Event::Data(packet) => protocol.handle_data(&mut cx, packet),
            Event::Delivery(packet) => protocol.handle_delivery(&mut cx, packet),
            Event::Link(event) => protocol.handle_link(&mut cx, event),
            Event::Addresses(addresses) => {
                addresses.clone_into(&mut cx.resources.addresses);
                protocol.handle_interfaces(&mut cx);
            }
            Event::Timeout => {
                while let Some((_, timer)) = cx.resources.timers.pop_due(now) {
                    protocol.handle_timer(&mut cx, timer);
                }
            }
        }
    }

    fn receive(
        &mut self,
        now: Time,
        reception: Reception,
        bytes: &[u8],
    ) -> Result<&'static str, Malformed> {
        let message = P::Message::from_bytes(bytes)?;
        let kind = message.kind();
        let (protocol, mut cx) = self.split(now);
        // A node with two interfaces on one channel hears itself, and is not its own neighbour.
        let from = reception.from;
        if crate::is_node(from) && !cx.is_local(from) {
            protocol.handle_message(&mut cx, reception, message);
        }
        Ok(kind)
    }

    fn poll_action(&mut self) -> Option<Action> {
        self.resources.actions.pop_front()
    }

    fn poll_timeout(&self) -> Option<Time> {
        self.resources.timers.next_time()
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        self.protocol.routes(now)
    }
}
