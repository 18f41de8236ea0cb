//! The six messages. `docs/wire-formats.md` shows their layout.

use std::time::Duration;

use super::distance::Distance;
use crate::Address;
use crate::common::Search;
use crate::wire::{self, Malformed, Reader, Writer};

const REQUEST: u8 = 0x71;
const REPLY: u8 = 0x72;
const FEEDBACK: u8 = 0x73;
const QUERY: u8 = 0x74;
const OFFER: u8 = 0x75;
const ANNOUNCEMENT: u8 = 0x76;

/// The unit of `Advert::relayed` on the air. 0 stands for none, and 1 for less than one unit.
const TICK_MS: u32 = 10;

/// Each distance is the sender's own, to the destination.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    Request(Request),
    Reply(Search, Distance),
    Feedback(Advert),
    Query(Query),
    Offer(Advert),
    /// A reply that is flooded.
    Announcement(Address, Distance),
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
    /// The cost of the links before the one it is on.
    pub(super) cost: u16,
    pub(super) wants_announcement: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Advert {
    pub(super) destination: Address,
    pub(super) distance: Distance,
    /// How long ago the sender last got another node's packet for this destination to its next hop.
    pub(super) relayed: Option<Duration>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Query {
    pub(super) destination: Address,
    /// An offer must be nearer than this.
    pub(super) limit: Distance,
    /// The neighbours that the sender will not use.
    pub(super) shunned: Vec<Address>,
}

impl wire::Message for Message {
    fn kind(&self) -> &'static str {
        match self {
            Self::Request(_) => "RREQ",
            Self::Reply(..) => "RREP",
            Self::Feedback(_) => "FEEDBACK",
            Self::Query(_) => "QUERY",
            Self::Offer(_) => "OFFER",
            Self::Announcement(..) => "ANNOUNCE",
        }
    }

    fn write(&self, writer: &mut Writer) {
        match self {
            Self::Request(request) => request
                .search
                .write(writer.u8(REQUEST))
                .u32(request.epoch)
                .u8(request.hops)
                .u8(request.retry)
                .u16(request.cost)
                .u8(request.wants_announcement.into()),
            Self::Reply(search, distance) => distance.write(search.write(writer.u8(REPLY))),
            Self::Feedback(advert) => advert.write(writer.u8(FEEDBACK)),
            Self::Query(query) => {
                let writer = writer.u8(QUERY).address(query.destination);
                query.limit.write(writer).path(&query.shunned)
            }
            Self::Offer(advert) => advert.write(writer.u8(OFFER)),
            Self::Announcement(to, distance) => {
                distance.write(writer.u8(ANNOUNCEMENT).address(*to))
            }
        };
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(match reader.u8()? {
            REQUEST => Self::Request(Request {
                search: Search::read(reader)?,
                epoch: reader.u32()?,
                hops: reader.hops()?,
                retry: reader.u8()?,
                cost: reader.u16()?,
                wants_announcement: reader.flag("announce")?,
            }),
            REPLY => Self::Reply(Search::read(reader)?, Distance::read(reader)?),
            FEEDBACK => Self::Feedback(Advert::read(reader)?),
            QUERY => Self::Query(Query {
                destination: reader.address()?,
                limit: Distance::read(reader)?,
                shunned: reader.path()?,
            }),
            OFFER => Self::Offer(Advert::read(reader)?),
            ANNOUNCEMENT => Self::Announcement(reader.address()?, Distance::read(reader)?),
            other => return Err(Malformed::UnknownType(other)),
        })
    }
}

impl Advert {
    fn write(self, writer: &mut Writer) -> &mut Writer {
        let writer = self.distance.write(writer.address(self.destination));
        let ticks = self
            .relayed
            .map(|ago| ago.as_millis() / u128::from(TICK_MS) + 1);
        writer.u8(ticks.and_then(|ticks| ticks.try_into().ok()).unwrap_or(0))
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            destination: reader.address()?,
            distance: Distance::read(reader)?,
            relayed: (reader.u8()?.checked_sub(1))
                .map(|ticks| Duration::from_millis(ticks.into()) * TICK_MS),
        })
    }
}
