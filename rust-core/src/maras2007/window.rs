/// So many numbers in a row from far behind mean that the source has started again. Fewer are
/// packets that have wandered for long.
const RESTART_AFTER: u8 = 3;

/// Which of a flow's latest packets have reached its destination.
#[derive(Default)]
pub(super) struct DeliveryWindow {
    newest: u32,
    /// Bit *i* is for the packet `newest` − *i*.
    arrived: u128,
    /// How many packets it covers, from the first that arrived.
    span: u32,
    /// How many packets in a row have been too far behind for `arrived`.
    stragglers: u8,
}

impl DeliveryWindow {
    /// Counts a packet, and returns the delivery ratio of the last `size`, which is at most 128.
    pub(super) fn record(&mut self, sequence: u32, size: u8) -> f64 {
        let age = self.newest.checked_sub(sequence);
        let is_far_behind = age.is_some_and(|age| age >= u128::BITS);
        self.stragglers = if is_far_behind {
            self.stragglers + 1
        } else {
            0
        };
        if self.span == 0 || self.stragglers == RESTART_AFTER {
            (self.newest, self.arrived, self.span, self.stragglers) = (sequence, 1, 1, 0);
        } else if let Some(age) = age {
            if !is_far_behind {
                self.arrived |= 1 << age;
                self.span = self.span.max(age + 1);
            }
        } else {
            let advance = sequence - self.newest;
            self.arrived = self.arrived.unbounded_shl(advance) | 1;
            self.newest = sequence;
            self.span = self.span.saturating_add(advance);
        }
        let covered = self.span.min(size.into());
        f64::from((self.arrived << (u128::BITS - covered)).count_ones()) / f64::from(covered)
    }
}
