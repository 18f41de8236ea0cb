//! How far a node is from a destination, in the order that keeps routes free of loops.

use std::cmp::{Ordering, Reverse};

use crate::wire::{Malformed, Reader, Writer};

/// The cost of a link that is neither slow nor lossy. No link costs less.
pub(super) const HOP: u16 = 16;

/// The cost of a node's way to a destination, as of one of the destination's announcements.
///
/// The lesser of two is the newer, or else the cheaper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Distance {
    /// The sequence number of the announcement.
    pub(super) epoch: u32,
    pub(super) cost: u16,
}

impl Distance {
    /// The greatest.
    pub(super) const UNKNOWN: Self = Self {
        epoch: 0,
        cost: u16::MAX,
    };

    /// The distance over one more link, unless it is too great to be told.
    pub(super) fn over(self, link_cost: u16) -> Option<Self> {
        let cost = self.cost.checked_add(link_cost)?;
        Some(Self { cost, ..self })
    }

    pub(super) fn write(self, writer: &mut Writer) -> &mut Writer {
        writer.u32(self.epoch).u16(self.cost)
    }

    pub(super) fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            epoch: reader.u32()?,
            cost: reader.u16()?,
        })
    }
}

impl Ord for Distance {
    fn cmp(&self, other: &Self) -> Ordering {
        (Reverse(self.epoch), self.cost).cmp(&(Reverse(other.epoch), other.cost))
    }
}

impl PartialOrd for Distance {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
