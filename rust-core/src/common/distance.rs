use std::cmp::{Ordering, Reverse};

use crate::wire::{Malformed, Reader, Writer};

/// How far a node is from a destination, and as of which of the destination's announcements.
///
/// The lesser of two is the newer, or else the shorter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Distance {
    /// The sequence number of the announcement.
    pub(crate) epoch: u32,
    pub(crate) hops: u8,
}

impl Distance {
    pub(crate) fn one_further(self) -> Self {
        let hops = self.hops.saturating_add(1);
        Self { hops, ..self }
    }

    pub(crate) fn write(self, writer: &mut Writer) -> &mut Writer {
        writer.u32(self.epoch).u8(self.hops)
    }

    pub(crate) fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            epoch: reader.u32()?,
            hops: reader.u8()?,
        })
    }
}

impl Ord for Distance {
    fn cmp(&self, other: &Self) -> Ordering {
        (Reverse(self.epoch), self.hops).cmp(&(Reverse(other.epoch), other.hops))
    }
}

impl PartialOrd for Distance {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
