//! Control messages as bytes.
//!
//! Parsing never panics and never reads past the end: any bytes give either a message or
//! [`Malformed`]. Numbers are in network byte order.

use std::time::Duration;

use crate::Address;

/// Why some bytes are not a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Malformed {
    /// The bytes end within the message.
    #[error("the message is cut short")]
    Truncated,
    /// The bytes go on after the message.
    #[error("bytes follow the message")]
    TrailingBytes,
    /// The type is not one of the protocol's.
    #[error("unknown message type {0}")]
    UnknownType(u8),
    /// The named field holds a value that no node would send.
    #[error("impossible value in field `{0}`")]
    Field(&'static str),
}

/// A protocol's control messages.
pub trait Message: Sized {
    /// The kind of message, as traces name it.
    fn kind(&self) -> &'static str;

    /// Appends the message to `writer`.
    fn write(&self, writer: &mut Writer);

    /// Takes one message from `reader`.
    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed>;

    /// The message as a UDP payload.
    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer(Vec::with_capacity(32));
        self.write(&mut writer);
        writer.0
    }

    /// Parses a UDP payload, which must hold exactly one message.
    fn from_bytes(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader(bytes);
        let message = Self::read(&mut reader)?;
        match reader.0 {
            [] => Ok(message),
            _ => Err(Malformed::TrailingBytes),
        }
    }
}

/// Takes fields from the front of a byte string.
#[derive(Debug)]
pub struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    /// Takes one byte.
    pub fn u8(&mut self) -> Result<u8, Malformed> {
        self.take().map(u8::from_be_bytes)
    }

    /// Takes one byte as a count of the links travelled, which is never 0.
    pub(crate) fn hops(&mut self) -> Result<u8, Malformed> {
        match self.u8()? {
            0 => Err(Malformed::Field("hops")),
            hops => Ok(hops),
        }
    }

    /// Takes one byte that is 0 or 1, as the field `name`.
    pub(crate) fn flag(&mut self, name: &'static str) -> Result<bool, Malformed> {
        match self.u8()? {
            byte @ (0 | 1) => Ok(byte == 1),
            _ => Err(Malformed::Field(name)),
        }
    }

    /// Takes two bytes as a number.
    pub(crate) fn u16(&mut self) -> Result<u16, Malformed> {
        self.take().map(u16::from_be_bytes)
    }

    /// Takes four bytes as a number.
    pub fn u32(&mut self) -> Result<u32, Malformed> {
        self.take().map(u32::from_be_bytes)
    }

    /// Takes four bytes as a span in microseconds.
    pub(crate) fn micros(&mut self) -> Result<Duration, Malformed> {
        Ok(Duration::from_micros(self.u32()?.into()))
    }

    /// Takes four bytes as an address.
    pub fn address(&mut self) -> Result<Address, Malformed> {
        self.u32().map(Address::from)
    }

    /// Takes a count in one byte, and then that many addresses.
    pub fn path(&mut self) -> Result<Vec<Address>, Malformed> {
        let length = 4 * usize::from(self.u8()?);
        let (field, rest) = self
            .0
            .split_at_checked(length)
            .ok_or(Malformed::Truncated)?;
        self.0 = rest;
        Ok(field
            .as_chunks::<4>()
            .0
            .iter()
            .map(|&bytes| bytes.into())
            .collect())
    }

    /// Like [`Self::path`], but refuses an address that no node could hold.
    pub(crate) fn node_path(&mut self) -> Result<Vec<Address>, Malformed> {
        let path = self.path()?;
        match path.iter().all(|&address| crate::is_node(address)) {
            true => Ok(path),
            false => Err(Malformed::Field("path")),
        }
    }

    /// Whether all bytes have been taken.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (field, rest) = self.0.split_first_chunk().ok_or(Malformed::Truncated)?;
        self.0 = rest;
        Ok(*field)
    }
}

/// Appends fields to a byte string.
#[derive(Debug)]
pub struct Writer(Vec<u8>);

impl Writer {
    /// Appends one byte.
    pub fn u8(&mut self, value: u8) -> &mut Self {
        self.0.push(value);
        self
    }

    /// Appends a number as two bytes.
    pub(crate) fn u16(&mut self, value: u16) -> &mut Self {
        self.0.extend(value.to_be_bytes());
        self
    }

    /// Appends a number as four bytes.
    pub fn u32(&mut self, value: u32) -> &mut Self {
        self.0.extend(value.to_be_bytes());
        self
    }

    /// Appends a span in microseconds, or the longest that four bytes hold.
    pub(crate) fn micros(&mut self, span: Duration) -> &mut Self {
        self.u32(span.as_micros().try_into().unwrap_or(u32::MAX))
    }

    /// Appends an address as four bytes.
    pub fn address(&mut self, address: Address) -> &mut Self {
        self.u32(address.into())
    }

    /// Appends a count in one byte, and then the addresses. Any beyond 255 are left out.
    pub fn path(&mut self, path: &[Address]) -> &mut Self {
        let count = u8::try_from(path.len()).unwrap_or(u8::MAX);
        let addresses = path[..count.into()].iter();
        addresses.fold(self.u8(count), |writer, &address| writer.address(address))
    }
}
