//! The values that pass between a host and a protocol.

use std::time::Duration;

use crate::Address;

/// In m/s.
pub(crate) const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// What a protocol sees of a data packet. The payload stays with the host.
///
/// The value is the right to decide the packet's fate, which is why it is not `Clone`: a protocol
/// forwards it, discards it, or holds the packet by keeping it.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataPacket {
    /// The host's handle for the payload. It is not on the air and differs from node to node.
    pub id: u64,
    /// A digest of what stays the same from hop to hop, such as the IP identification. Every node
    /// finds the same one for a packet, so it shows a copy for what it is.
    pub fingerprint: u64,
    /// The IP source.
    pub source: Address,
    /// The IP destination.
    pub destination: Address,
    /// The neighbour that sent it, or `None` if it enters the routed network at this node or has
    /// come back from its MAC.
    pub previous_hop: Option<Address>,
    /// The TTL it leaves with. The host has already subtracted this hop; a protocol may lower it.
    pub ttl: u8,
    /// The service class, as a DSCP value.
    pub dscp: u8,
    /// The size of the IP packet in bytes, without `header`.
    pub size: u32,
    /// Bytes that the protocol carries in the packet, on the air. Empty costs nothing.
    pub header: Vec<u8>,
    /// How often this node's MAC has given it up, if the protocol [salvages](crate::Protocol::salvages).
    pub salvages: u8,
}

impl DataPacket {
    /// How often one node routes a packet again. Without a limit, a link that passes short frames
    /// and no long ones would be found and tried again and again.
    pub const MAX_SALVAGES: u8 = 4;

    /// A 128-byte best-effort packet with TTL 64, at its source.
    pub fn new(id: u64, source: Address, destination: Address) -> Self {
        Self {
            id,
            fingerprint: id,
            source,
            destination,
            previous_hop: None,
            ttl: 64,
            dscp: 0,
            size: 128,
            header: Vec::new(),
            salvages: 0,
        }
    }
}

/// How a control message arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reception {
    /// The neighbour that sent it.
    pub from: Address,
    /// The TTL in its IP header.
    pub ttl: u8,
}

impl Reception {
    /// A message from the neighbour `from` whose IP header held `ttl`.
    pub fn new(from: Address, ttl: u8) -> Self {
        Self { from, ttl }
    }
}

/// What a node's own MAC and radio can tell its routing protocol.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LinkEvent {
    /// A neighbour has left so many attempts of the MAC or of ARP unanswered that it counts as lost.
    Broken {
        /// The neighbour that did not answer.
        neighbour: Address,
    },
    /// A frame was acknowledged.
    Acknowledged {
        /// The neighbour that answered.
        neighbour: Address,
        /// The time from the first attempt (its RTS, if there was one) to the acknowledgement.
        delay: Duration,
        /// The same, but from when the frame was first in the queue: with the wait for the medium.
        service_time: Duration,
    },
    /// A frame was decoded, whoever it was meant for.
    Heard {
        /// The neighbour that sent it.
        neighbour: Address,
        /// Its signal strength.
        signal_dbm: f64,
        /// Observed over nominal carrier frequency, less 1: positive when the two nodes approach.
        doppler_shift: f64,
    },
    /// A data packet was decoded that a neighbour sent to another node, or to this one.
    Overheard {
        /// The neighbour that sent it.
        neighbour: Address,
        /// Its [`DataPacket::fingerprint`].
        fingerprint: u64,
    },
    /// The MAC was found sending, receiving, deferring or holding a frame. It is sampled.
    Busy {
        /// The time that the sample stands for.
        duration: Duration,
    },
    /// The interface's queue, of the MAC and any queue disc together, grew or shrank.
    Queue {
        /// The neighbour whose share changed.
        neighbour: Address,
        /// The bytes now waiting for that neighbour.
        bytes: u32,
    },
}

/// A kind of [`LinkEvent`] that a protocol can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkReport {
    /// [`LinkEvent::Broken`].
    Broken,
    /// [`LinkEvent::Acknowledged`].
    Acknowledged,
    /// [`LinkEvent::Heard`].
    Heard,
    /// [`LinkEvent::Busy`].
    Busy,
    /// [`LinkEvent::Queue`].
    Queue,
    /// [`LinkEvent::Overheard`].
    Overheard,
}

/// Why a protocol gave a data packet up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DropReason {
    /// There was no neighbour to send it to.
    NoRoute,
    /// No route request was answered.
    DiscoveryFailed,
    /// The buffer for packets that wait for a route overflowed.
    BufferFull,
    /// Its TTL ran out.
    TtlExpired,
    /// It has waited too long, or would have to on an overloaded channel.
    TooLate,
    /// A copy of it has gone on. This is no loss, and a host does not report it as one.
    Duplicate,
}

impl DropReason {
    /// The reason as it stands in traces and results.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoRoute => "no_route",
            Self::DiscoveryFailed => "discovery_failed",
            Self::BufferFull => "buffer_full",
            Self::TtlExpired => "ttl_expired",
            Self::TooLate => "too_late",
            Self::Duplicate => "duplicate",
        }
    }
}

/// Work for the host.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Send a data packet on, with its `ttl` and `header` as they now are.
    Forward {
        /// The packet.
        packet: DataPacket,
        /// The neighbour to send it to.
        next_hop: Address,
    },
    /// Free a data packet.
    Drop {
        /// The packet.
        packet: DataPacket,
        /// Why it is lost.
        reason: DropReason,
    },
    /// Send a control message in UDP, over one hop.
    Send {
        /// A neighbour, or [`Address::BROADCAST`] for all neighbours on all interfaces.
        to: Address,
        /// The TTL for the IP header.
        ttl: u8,
        /// The kind of message, for traces.
        kind: &'static str,
        /// The UDP payload.
        bytes: Vec<u8>,
    },
    /// Trace that data for a destination now takes another next hop.
    TraceNextHop {
        /// The destination.
        destination: Address,
        /// The new next hop.
        next_hop: Address,
    },
    /// Trace the protocol's confidence in its route to a destination.
    TraceActivity {
        /// The destination.
        destination: Address,
        /// The activity.
        activity: f64,
    },
    /// Trace the pheromone for a destination on one link.
    TracePheromone {
        /// The destination.
        destination: Address,
        /// The other end of the link.
        neighbour: Address,
        /// The pheromone.
        pheromone: f64,
    },
}

/// One destination of a routing table, for printing and plotting.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The destination.
    pub destination: Address,
    /// The protocol's confidence in the route, if it has such a measure.
    pub activity: Option<f64>,
    /// The neighbours that may be chosen, each with its weight, the best first.
    pub candidates: Vec<(Address, f64)>,
}

impl Route {
    /// A route whose `candidates` come in any order. The heaviest is the best.
    pub fn new(
        destination: Address,
        activity: Option<f64>,
        mut candidates: Vec<(Address, f64)>,
    ) -> Self {
        candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self {
            destination,
            activity,
            candidates,
        }
    }
}
