//! The control packets. `docs/wire-formats.md` shows their layout.

use crate::Address;
use crate::common::{Distance, Search};
use crate::wire::{self, Malformed, Reader, Writer};

const HELLO: u8 = 0x41;
const REQUEST: u8 = 0x42;
const REPLY: u8 = 0x43;
const REINFORCEMENT: u8 = 0x44;
const ERROR: u8 = 0x45;
const ANT: u8 = 0x46;
const RETURNING_ANT: u8 = 0x47;
const REPAIR: u8 = 0x48;

/// Pheromone travels in thousandths.
pub(super) const PHEROMONE_SCALE: f64 = 1e3;

/// A reinforcement signal that lays a new path, from a node that has lost an upstream link.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Repair {
    /// Whose data the lost link brought.
    pub(super) source: Address,
    pub(super) destination: Address,
    pub(super) sequence: u32,
    pub(super) pheromone: f64,
    /// From the sender to the destination.
    pub(super) distance: Distance,
    /// The hops to the destination from the node that repairs.
    pub(super) repairer_hops: u8,
    /// From the node that repairs to the node before the sender.
    pub(super) stack: Vec<Address>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Message {
    /// With the nodes that its sender hears.
    Hello(Vec<Address>),
    Request {
        search: Search,
        /// The newest reply of the target that has already failed the nodes on the way.
        known_epoch: u32,
        hops: u8,
    },
    Reply(Search, Distance),
    Reinforcement {
        destination: Address,
        sequence: u32,
        pheromone: f64,
    },
    /// The reinforcement signal with the tag ROUTE_RERR, for this destination.
    Error(Address),
    Repair(Repair),
    Ant {
        destination: Address,
        nest_hops: u8,
        /// From the nest to the node before the sender.
        stack: Vec<Address>,
    },
    ReturningAnt {
        destination: Address,
        distance: Distance,
        /// From the nest to the node before the receiver.
        stack: Vec<Address>,
    },
}

impl wire::Message for Message {
    fn kind(&self) -> &'static str {
        match self {
            Self::Hello(_) => "HELLO",
            Self::Request { .. } => "RQ",
            Self::Reply(..) => "RP",
            Self::Reinforcement { .. } => "RS",
            Self::Error(_) => "RS_ERROR",
            Self::Repair(_) => "RS_REPAIR",
            Self::Ant { .. } => "LFA",
            Self::ReturningAnt { .. } => "LFA_RETURN",
        }
    }

    fn write(&self, writer: &mut Writer) {
        match self {
            Self::Hello(heard) => writer.u8(HELLO).path(heard),
            Self::Request {
                search,
                known_epoch,
                hops,
            } => search.write(writer.u8(REQUEST)).u32(*known_epoch).u8(*hops),
            Self::Reply(search, distance) => distance.write(search.write(writer.u8(REPLY))),
            Self::Reinforcement {
                destination,
                sequence,
                pheromone,
            } => writer
                .u8(REINFORCEMENT)
                .address(*destination)
                .u32(*sequence)
                .u32(to_thousandths(*pheromone)),
            Self::Error(destination) => writer.u8(ERROR).address(*destination),
            Self::Repair(repair) => repair.write(writer.u8(REPAIR)),
            Self::Ant {
                destination,
                nest_hops,
                stack,
            } => writer
                .u8(ANT)
                .address(*destination)
                .u8(*nest_hops)
                .path(stack),
            Self::ReturningAnt {
                destination,
                distance,
                stack,
            } => distance
                .write(writer.u8(RETURNING_ANT).address(*destination))
                .path(stack),
        };
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(match reader.u8()? {
            HELLO => Self::Hello(reader.path()?),
            REQUEST => Self::Request {
                search: Search::read(reader)?,
                known_epoch: reader.u32()?,
                hops: reader.hops()?,
            },
            REPLY => Self::Reply(Search::read(reader)?, Distance::read(reader)?),
            REINFORCEMENT => Self::Reinforcement {
                destination: reader.address()?,
                sequence: reader.u32()?,
                pheromone: read_pheromone(reader)?,
            },
            ERROR => Self::Error(reader.address()?),
            REPAIR => Self::Repair(Repair::read(reader)?),
            ANT => Self::Ant {
                destination: reader.address()?,
                nest_hops: reader.u8()?,
                stack: reader.node_path()?,
            },
            RETURNING_ANT => Self::ReturningAnt {
                destination: reader.address()?,
                distance: Distance::read(reader)?,
                stack: reader.node_path()?,
            },
            other => return Err(Malformed::UnknownType(other)),
        })
    }
}

impl Repair {
    fn write<'a>(&self, writer: &'a mut Writer) -> &'a mut Writer {
        writer
            .address(self.source)
            .address(self.destination)
            .u32(self.sequence)
            .u32(to_thousandths(self.pheromone));
        self.distance
            .write(writer)
            .u8(self.repairer_hops)
            .path(&self.stack)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            source: reader.address()?,
            destination: reader.address()?,
            sequence: reader.u32()?,
            pheromone: read_pheromone(reader)?,
            distance: Distance::read(reader)?,
            repairer_hops: reader.u8()?,
            stack: reader.node_path()?,
        })
    }
}

fn to_thousandths(pheromone: f64) -> u32 {
    (pheromone * PHEROMONE_SCALE).round() as u32
}

fn read_pheromone(reader: &mut Reader<'_>) -> Result<f64, Malformed> {
    Ok(f64::from(reader.u32()?) / PHEROMONE_SCALE)
}
