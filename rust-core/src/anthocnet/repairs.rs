//! The local repairs under way at a node, and the packets that wait for them.

use std::collections::{BTreeMap, VecDeque};

use super::Cx;
use crate::{Address, DataPacket, DropReason, Time};

const MAX_REPAIRS: usize = 256;

struct Repair {
    deadline: Time,
    waiting: VecDeque<DataPacket>,
}

#[derive(Default)]
pub(super) struct Repairs(BTreeMap<Address, Repair>);

impl Repairs {
    /// Starts a repair or moves its deadline, and says whether there was room. The caller is to
    /// call [`Self::time_out`] at `deadline`.
    pub(super) fn start(&mut self, destination: Address, deadline: Time) -> bool {
        let has_room = self.0.len() < MAX_REPAIRS || self.0.contains_key(&destination);
        if has_room {
            let waiting = self.finish(destination);
            self.0.insert(destination, Repair { deadline, waiting });
        }
        has_room
    }

    /// Keeps `packet`, dropping the oldest of a full buffer, or hands it back if no repair runs.
    pub(super) fn hold(&mut self, cx: &mut Cx<'_>, packet: DataPacket) -> Result<(), DataPacket> {
        let Some(Repair { waiting, .. }) = self.0.get_mut(&packet.destination) else {
            return Err(packet);
        };
        waiting.push_back(packet);
        let excess = waiting.len().saturating_sub(cx.config.buffer_size);
        for oldest in waiting.drain(..excess) {
            cx.discard(oldest, DropReason::BufferFull);
        }
        Ok(())
    }

    /// Gives up a repair that is overdue, if there is one, and returns its packets.
    pub(super) fn time_out(
        &mut self,
        now: Time,
        destination: Address,
    ) -> Option<VecDeque<DataPacket>> {
        let is_overdue = self.0.get(&destination)?.deadline <= now;
        is_overdue.then(|| self.finish(destination))
    }

    /// Ends the repair for `destination`, if any, and returns its packets, the oldest first.
    pub(super) fn finish(&mut self, destination: Address) -> VecDeque<DataPacket> {
        let repair = self.0.remove(&destination);
        repair.map(|repair| repair.waiting).unwrap_or_default()
    }
}
