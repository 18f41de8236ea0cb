//! The messages. `docs/wire-formats.md` shows their layout.

use crate::common::Search;
use crate::wire::{self, Malformed, Reader, Writer};
use crate::{Address, DataPacket};

const REQUEST: u8 = 0x51;
const REPLY: u8 = 0x52;
const PROBE: u8 = 0x53;
const PROBE_REPLY: u8 = 0x54;
const ACK: u8 = 0x55;
const LEVEL: u8 = 0x56;
const LEVEL_PROBE: u8 = 0x57;

const NO_LEVEL: u8 = 255;
/// The activity travels in millionths.
const ACTIVITY_SCALE: f64 = 1e6;

/// A connection between a source and a destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Flow {
    pub(super) source: Address,
    pub(super) destination: Address,
}

impl Flow {
    pub(super) fn of(search: Search) -> Self {
        Self {
            source: search.origin,
            destination: search.target,
        }
    }

    fn write(self, writer: &mut Writer) -> &mut Writer {
        writer.address(self.source).address(self.destination)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            source: reader.address()?,
            destination: reader.address()?,
        })
    }
}

/// Where a node stands in relation to a flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Standing {
    /// Its hop level, if it has one.
    pub(super) level: Option<u8>,
    pub(super) is_destination: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Message {
    Request {
        hops: u8,
        search: Search,
    },
    Reply {
        search: Search,
    },
    /// The destination's flood, with its sender's level.
    Level(Search, u8),
    Probe(Flow),
    /// A probe with its sender's level, which is counted from the destination.
    LevelProbe(Flow, Option<u8>),
    ProbeReply(Flow, Standing),
    /// With the activity.
    Ack(Label, f64),
}

impl wire::Message for Message {
    fn kind(&self) -> &'static str {
        match self {
            Self::Request { .. } => "RREQ",
            Self::Reply { .. } => "RREP",
            Self::Level(..) => "LEVEL",
            Self::Probe(_) | Self::LevelProbe(..) => "PROBE",
            Self::ProbeReply(..) => "PROBE_REPLY",
            Self::Ack(..) => "ACK",
        }
    }

    fn write(&self, writer: &mut Writer) {
        match *self {
            Self::Request { hops, search } => search.write(writer.u8(REQUEST).u8(hops)),
            Self::Reply { search } => search.write(writer.u8(REPLY)),
            Self::Level(search, level) => search.write(writer.u8(LEVEL)).u8(level),
            Self::Probe(flow) => flow.write(writer.u8(PROBE)),
            Self::LevelProbe(flow, level) => flow
                .write(writer.u8(LEVEL_PROBE))
                .u8(level.unwrap_or(NO_LEVEL)),
            Self::ProbeReply(flow, standing) => flow
                .write(writer.u8(PROBE_REPLY))
                .u8(standing.level.unwrap_or(NO_LEVEL))
                .u8(standing.is_destination.into()),
            Self::Ack(Label { flow, sequence }, activity) => flow
                .write(writer.u8(ACK))
                .u32(sequence)
                .u32((activity * ACTIVITY_SCALE).round() as u32),
        };
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(match reader.u8()? {
            REQUEST => Self::Request {
                hops: reader.hops()?,
                search: Search::read(reader)?,
            },
            REPLY => Self::Reply {
                search: Search::read(reader)?,
            },
            LEVEL => Self::Level(
                Search::read(reader)?,
                read_level(reader)?.ok_or(Malformed::Field("level"))?,
            ),
            PROBE => Self::Probe(Flow::read(reader)?),
            LEVEL_PROBE => Self::LevelProbe(Flow::read(reader)?, read_level(reader)?),
            PROBE_REPLY => Self::ProbeReply(
                Flow::read(reader)?,
                Standing {
                    level: read_level(reader)?,
                    is_destination: reader.flag("is_destination")?,
                },
            ),
            ACK => Self::Ack(
                Label {
                    flow: Flow::read(reader)?,
                    sequence: reader.u32()?,
                },
                Some(f64::from(reader.u32()?) / ACTIVITY_SCALE)
                    .filter(|&activity| activity <= 1.0)
                    .ok_or(Malformed::Field("activity"))?,
            ),
            other => return Err(Malformed::UnknownType(other)),
        })
    }
}

fn read_level(reader: &mut Reader<'_>) -> Result<Option<u8>, Malformed> {
    Ok(Some(reader.u8()?).filter(|&level| level != NO_LEVEL))
}

/// What a data packet carries. It names the flow's source as its route request did, which need
/// not be the packet's IP source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    pub(super) flow: Flow,
    pub(super) sequence: u32,
}

impl Label {
    pub(super) fn of(packet: &DataPacket) -> Option<Self> {
        let (&[source, sequence], []) = packet.header.as_chunks() else {
            return None;
        };
        let flow = Flow {
            source: source.into(),
            destination: packet.destination,
        };
        let sequence = u32::from_be_bytes(sequence);
        Some(Self { flow, sequence })
    }

    pub(super) fn to_bytes(self) -> Vec<u8> {
        [self.flow.source.octets(), self.sequence.to_be_bytes()].concat()
    }
}
