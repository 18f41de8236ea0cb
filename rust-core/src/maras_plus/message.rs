//! The five messages. `docs/wire-formats.md` shows their layout.

use crate::Address;
use crate::common::{Distance, Search};
use crate::wire::{self, Malformed, Reader, Writer};

const REQUEST: u8 = 0x71;
const REPLY: u8 = 0x72;
const FEEDBACK: u8 = 0x73;
const QUERY: u8 = 0x74;
const OFFER: u8 = 0x75;

/// Each distance is the sender's own, to the destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    Request(Request),
    Reply(Search, Distance),
    Feedback(Address, Distance),
    /// Asks for a route that is nearer than this.
    Query(Address, Distance),
    Offer(Address, Distance),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Request {
    pub(super) search: Search,
    /// The newest epoch that a node on its way knows. The reply must be newer.
    pub(super) epoch: u32,
    /// The links travelled, with the one it is on.
    pub(super) hops: u8,
    /// How many floods this search has made before.
    pub(super) retry: u8,
}

impl wire::Message for Message {
    fn kind(&self) -> &'static str {
        match self {
            Self::Request(_) => "RREQ",
            Self::Reply(..) => "RREP",
            Self::Feedback(..) => "FEEDBACK",
            Self::Query(..) => "QUERY",
            Self::Offer(..) => "OFFER",
        }
    }

    fn write(&self, writer: &mut Writer) {
        match *self {
            Self::Request(request) => {
                let writer = request.search.write(writer.u8(REQUEST));
                writer.u32(request.epoch).u8(request.hops).u8(request.retry)
            }
            Self::Reply(search, distance) => distance.write(search.write(writer.u8(REPLY))),
            Self::Feedback(to, distance) => distance.write(writer.u8(FEEDBACK).address(to)),
            Self::Query(to, distance) => distance.write(writer.u8(QUERY).address(to)),
            Self::Offer(to, distance) => distance.write(writer.u8(OFFER).address(to)),
        };
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(match reader.u8()? {
            REQUEST => Self::Request(Request {
                search: Search::read(reader)?,
                epoch: reader.u32()?,
                hops: reader.hops()?,
                retry: reader.u8()?,
            }),
            REPLY => Self::Reply(Search::read(reader)?, Distance::read(reader)?),
            FEEDBACK => Self::Feedback(reader.address()?, Distance::read(reader)?),
            QUERY => Self::Query(reader.address()?, Distance::read(reader)?),
            OFFER => Self::Offer(reader.address()?, Distance::read(reader)?),
            other => return Err(Malformed::UnknownType(other)),
        })
    }
}
