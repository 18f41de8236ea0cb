//! The four MARAS messages. `docs/wire-formats.md` shows their layout.

use crate::Address;
use crate::common::Search;
use crate::wire::{self, Malformed, Reader, Writer};

const HELLO: u8 = 0x11;
const REQUEST: u8 = 0x12;
const REPLY: u8 = 0x13;
const FEEDBACK: u8 = 0x14;

/// In each message, `hops` counts the links travelled, with the one it is on: it is never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    Hello,
    Request { hops: u8, search: Search },
    Reply { search: Search },
    Feedback(Feedback),
}

/// Says that a data packet from `source` reached `destination` (4.4.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Feedback {
    pub(super) hops: u8,
    pub(super) source: Address,
    pub(super) destination: Address,
}

impl wire::Message for Message {
    fn kind(&self) -> &'static str {
        match self {
            Self::Hello => "HELLO",
            Self::Request { .. } => "RREQ",
            Self::Reply { .. } => "RREP",
            Self::Feedback(_) => "FEEDBACK",
        }
    }

    fn write(&self, writer: &mut Writer) {
        match *self {
            Self::Hello => writer.u8(HELLO),
            Self::Request { hops, search } => search.write(writer.u8(REQUEST).u8(hops)),
            Self::Reply { search } => search.write(writer.u8(REPLY)),
            Self::Feedback(feedback) => writer
                .u8(FEEDBACK)
                .u8(feedback.hops)
                .address(feedback.source)
                .address(feedback.destination),
        };
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(match reader.u8()? {
            HELLO => Self::Hello,
            REQUEST => Self::Request {
                hops: reader.hops()?,
                search: Search::read(reader)?,
            },
            REPLY => Self::Reply {
                search: Search::read(reader)?,
            },
            FEEDBACK => Self::Feedback(Feedback {
                hops: reader.hops()?,
                source: reader.address()?,
                destination: reader.address()?,
            }),
            other => return Err(Malformed::UnknownType(other)),
        })
    }
}
