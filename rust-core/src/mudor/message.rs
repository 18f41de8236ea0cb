//! The three messages, and the source route in data packets. `docs/wire-formats.md` shows them.
//!
//! A node writes into a path the address that it hears its neighbour by, not one of its own. The
//! path then holds on nodes with several interfaces.

use super::doppler::Doppler;
use crate::Address;
use crate::common::Search;
use crate::wire::{self, Malformed, Reader, Writer};

const REQUEST: u8 = 0x61;
const REPLY: u8 = 0x62;
const ERROR: u8 = 0x63;
const SOURCE_ROUTE: u8 = 0x64;

/// A request, or the first part of a reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trace {
    /// Its target is the data id.
    pub(super) search: Search,
    /// PHDV: the greatest Doppler value so far.
    pub(super) bottleneck: Doppler,
    /// The way back to the requester, from its far end.
    pub(super) way_back: Vec<Address>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    Request(Trace),
    /// With the way from its sender to the provider, from its far end.
    Reply(Trace, Vec<Address>),
    /// The route with this id is broken.
    Error(u32),
}

impl wire::Message for Message {
    fn kind(&self) -> &'static str {
        match self {
            Self::Request(_) => "RREQ",
            Self::Reply(..) => "RREP",
            Self::Error(_) => "RERR",
        }
    }

    fn write(&self, writer: &mut Writer) {
        match self {
            Self::Request(trace) => trace.write(writer.u8(REQUEST)),
            Self::Reply(trace, way_on) => trace.write(writer.u8(REPLY)).path(way_on),
            Self::Error(route) => writer.u8(ERROR).u32(*route),
        };
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(match reader.u8()? {
            REQUEST => Self::Request(Trace::read(reader)?),
            REPLY => Self::Reply(Trace::read(reader)?, reader.node_path()?),
            ERROR => Self::Error(reader.u32()?),
            other => return Err(Malformed::UnknownType(other)),
        })
    }
}

impl Trace {
    fn write<'a>(&self, writer: &'a mut Writer) -> &'a mut Writer {
        self.search
            .write(writer)
            .u32(self.bottleneck.0)
            .path(&self.way_back)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            search: Search::read(reader)?,
            bottleneck: Doppler(reader.u32()?),
            way_back: reader.node_path()?,
        })
    }
}

/// What a data packet carries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct SourceRoute {
    /// Drawn at random, to name the route in errors.
    pub(super) id: u32,
    /// The index of the hop that the packet is on.
    pub(super) cursor: u8,
    /// The far end of each hop. Behind the cursor, relays have put the near end in its place.
    pub(super) hops: Vec<Address>,
}

impl wire::Message for SourceRoute {
    fn kind(&self) -> &'static str {
        "SOURCE_ROUTE"
    }

    fn write(&self, writer: &mut Writer) {
        writer
            .u8(SOURCE_ROUTE)
            .u32(self.id)
            .u8(self.cursor)
            .path(&self.hops);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        let route = match reader.u8()? {
            SOURCE_ROUTE => Self {
                id: reader.u32()?,
                cursor: reader.u8()?,
                hops: reader.node_path()?,
            },
            other => return Err(Malformed::UnknownType(other)),
        };
        match usize::from(route.cursor) < route.hops.len() {
            true => Ok(route),
            false => Err(Malformed::Field("cursor")),
        }
    }
}
