//! The messages of section 5 of RFC 3561.

use std::time::Duration;

use crate::Address;
use crate::wire::{self, Malformed, Reader, Writer};

const RREQ: u8 = 1;
const RREP: u8 = 2;
const RERR: u8 = 3;
const RREP_ACK: u8 = 4;

const GRATUITOUS: u8 = 0x20;
const DESTINATION_ONLY: u8 = 0x10;
const UNKNOWN_SEQUENCE: u8 = 0x08;
const ACK_REQUIRED: u8 = 0x40;
const NO_DELETE: u8 = 0x80;

/// A destination sequence number. It wraps round, so it has no total order (6.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sequence(pub(super) u32);

impl Sequence {
    pub(super) fn next(self) -> Self {
        Self(self.0.wrapping_add(1))
    }

    pub(super) fn is_newer_than(self, other: Self) -> bool {
        self.0.wrapping_sub(other.0).cast_signed() > 0
    }

    pub(super) fn newest(self, other: Self) -> Self {
        if other.is_newer_than(self) {
            other
        } else {
            self
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(super) gratuitous: bool,
    pub(super) destination_only: bool,
    pub(super) hops: u8,
    pub(super) id: u32,
    pub(super) destination: Address,
    pub(super) destination_sequence: Option<Sequence>,
    pub(super) origin: Address,
    pub(super) origin_sequence: Sequence,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reply {
    pub(super) wants_ack: bool,
    pub(super) hops: u8,
    pub(super) destination: Address,
    pub(super) sequence: Sequence,
    pub(super) origin: Address,
    pub(super) lifetime: Duration,
}

impl Reply {
    /// The RFC leaves a HELLO's origin open. ns-3, like others, repeats the destination there.
    pub(super) fn is_hello(&self) -> bool {
        self.origin == self.destination
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RouteError {
    /// The route has been repaired, and is only longer.
    pub(super) no_delete: bool,
    /// From 1 to 255 of them.
    pub(super) unreachable: Vec<(Address, Sequence)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Message {
    Request(Request),
    Reply(Reply),
    Error(RouteError),
    ReplyAck,
}

fn flag(is_set: bool, bit: u8) -> u8 {
    if is_set { bit } else { 0 }
}

impl wire::Message for Message {
    fn kind(&self) -> &'static str {
        match self {
            Self::Request(_) => "RREQ",
            Self::Reply(reply) if reply.is_hello() => "HELLO",
            Self::Reply(_) => "RREP",
            Self::Error(_) => "RERR",
            Self::ReplyAck => "RREP-ACK",
        }
    }

    fn write(&self, writer: &mut Writer) {
        match self {
            Self::Request(request) => {
                let flags = flag(request.gratuitous, GRATUITOUS)
                    | flag(request.destination_only, DESTINATION_ONLY)
                    | flag(request.destination_sequence.is_none(), UNKNOWN_SEQUENCE);
                writer
                    .u8(RREQ)
                    .u8(flags)
                    .u8(0)
                    .u8(request.hops)
                    .u32(request.id);
                let sequence = request.destination_sequence.unwrap_or_default();
                writer.address(request.destination).u32(sequence.0);
                writer
                    .address(request.origin)
                    .u32(request.origin_sequence.0);
            }
            Self::Reply(reply) => {
                let lifetime = reply.lifetime.as_millis().try_into().unwrap_or(u32::MAX);
                writer
                    .u8(RREP)
                    .u8(flag(reply.wants_ack, ACK_REQUIRED))
                    .u8(0)
                    .u8(reply.hops);
                writer.address(reply.destination).u32(reply.sequence.0);
                writer.address(reply.origin).u32(lifetime);
            }
            Self::Error(error) => {
                let count = error.unreachable.len() as u8;
                writer
                    .u8(RERR)
                    .u8(flag(error.no_delete, NO_DELETE))
                    .u8(0)
                    .u8(count);
                for &(destination, sequence) in &error.unreachable {
                    writer.address(destination).u32(sequence.0);
                }
            }
            Self::ReplyAck => {
                writer.u8(RREP_ACK).u8(0);
            }
        }
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        let (kind, flags) = (reader.u8()?, reader.u8()?);
        let has = |bit| flags & bit != 0;
        let mut count = || reader.u8().and_then(|_reserved| reader.u8());
        let message = match kind {
            RREQ => Self::Request(Request {
                gratuitous: has(GRATUITOUS),
                destination_only: has(DESTINATION_ONLY),
                hops: count()?,
                id: reader.u32()?,
                destination: reader.address()?,
                destination_sequence: Some(Sequence(reader.u32()?))
                    .filter(|_| !has(UNKNOWN_SEQUENCE)),
                origin: reader.address()?,
                origin_sequence: Sequence(reader.u32()?),
            }),
            RREP => Self::Reply(Reply {
                wants_ack: has(ACK_REQUIRED),
                hops: count()?,
                destination: reader.address()?,
                sequence: Sequence(reader.u32()?),
                origin: reader.address()?,
                lifetime: Duration::from_millis(reader.u32()?.into()),
            }),
            RERR => Self::Error(RouteError {
                no_delete: has(NO_DELETE),
                unreachable: match count()? {
                    0 => return Err(Malformed::Field("DestCount")),
                    count => (0..count)
                        .map(|_| Ok((reader.address()?, Sequence(reader.u32()?))))
                        .collect::<Result<_, _>>()?,
                },
            }),
            RREP_ACK => Self::ReplyAck,
            other => return Err(Malformed::UnknownType(other)),
        };
        skip_extensions(reader)?;
        Ok(message)
    }
}

/// An extension of a type from 128 up may not be skipped (section 9).
fn skip_extensions(reader: &mut Reader<'_>) -> Result<(), Malformed> {
    while !reader.is_empty() {
        if reader.u8()? >= 128 {
            return Err(Malformed::Field("extension"));
        }
        (0..reader.u8()?).try_for_each(|_| reader.u8().map(drop))?;
    }
    Ok(())
}
