//! The steps of a search for a way, from asking the neighbours to flooding again and again.

use std::time::Duration;

use super::backlog::Waiting;
use super::links::Standing;
use super::{Cx, MarasPlus, Timer};
use crate::{Address, DropReason, Time};

#[derive(Clone, Copy)]
enum Step {
    Query,
    /// Where many frames are lost, the neighbours are asked twice.
    SecondQuery,
    /// With the number of earlier floods.
    Flood(u8),
}

pub(super) struct Pending {
    step: Step,
    deadline: Time,
    /// A packet has come since the last step.
    is_wanted: bool,
}

impl MarasPlus {
    pub(super) fn is_searching(&self, now: Time, target: Address) -> bool {
        self.searches.get(now, &target).is_some()
    }

    /// Starts a search, unless one is under way.
    pub(super) fn search(&mut self, cx: &mut Cx<'_>, target: Address) {
        match self.searches.get_mut(cx.now, &target) {
            Some(pending) => pending.is_wanted = true,
            None if cx.config.local_query => self.take_step(cx, target, Step::Query),
            None => self.take_step(cx, target, Step::Flood(0)),
        }
    }

    /// Takes note that a neighbour will keep its packets for `target` for a while.
    pub(super) fn note_search(
        &mut self,
        now: Time,
        neighbour: Address,
        target: Address,
        wait: Duration,
    ) {
        self.links.excuse(now, neighbour);
        if let Some(entry) = self.table.get_mut(now, &target) {
            entry.note_search(neighbour, now + wait);
        }
    }

    pub(super) fn handle_search_timeout(&mut self, cx: &mut Cx<'_>, target: Address) {
        let pending = self.searches.get(cx.now, &target);
        let Some(&Pending {
            step, is_wanted, ..
        }) = pending.filter(|pending| pending.deadline <= cx.now)
        else {
            return;
        };
        self.backlog.expire(cx);
        // A neighbour's time of being shunned may be over.
        self.release(cx, target);
        if !self.is_searching(cx.now, target) {
            return;
        }
        let next = match step {
            _ if !is_wanted && !self.backlog.has(target) => None,
            Step::Query if self.links.is_lossy() => Some(Step::SecondQuery),
            Step::Query | Step::SecondQuery => Some(Step::Flood(0)),
            Step::Flood(retry) => {
                (retry < cx.config.request_retries).then_some(Step::Flood(retry + 1))
            }
        };
        match next {
            Some(step) => self.take_step(cx, target, step),
            None => {
                self.searches.remove(cx.now, &target);
                self.backlog
                    .give_up(cx, target, DropReason::DiscoveryFailed);
            }
        }
    }

    fn take_step(&mut self, cx: &mut Cx<'_>, target: Address, step: Step) {
        let wait = match step {
            Step::Query | Step::SecondQuery => cx.config.query_wait(self.load.service_time()),
            Step::Flood(retry) => cx.config.flood_wait(retry),
        };
        let pending = Pending {
            step,
            deadline: cx.now + wait,
            is_wanted: false,
        };
        let lifetime = wait + Duration::from_secs(1);
        if (self.searches.insert(cx.now, target, pending, lifetime)).is_none() {
            return self.backlog.give_up(cx, target, DropReason::BufferFull);
        }
        cx.set_timer(wait, Timer::SearchTimeout(target));

        match step {
            Step::Query => return self.query(cx, Address::BROADCAST, target),
            Step::SecondQuery => self.query(cx, Address::BROADCAST, target),
            Step::Flood(retry) => {
                let doubtful = [Standing::Deaf, Standing::Swallowing];
                let is_wary = self.nearest_shunned(cx.now, target, &doubtful).is_some();
                self.flood(cx, target, retry, is_wary);
            }
        }
        // No other way has turned up, so a neighbour that failed gets another chance.
        let unreachable = [Standing::Silent, Standing::Deaf];
        if let Some(neighbour) = self.nearest_shunned(cx.now, target, &unreachable) {
            self.query(cx, neighbour, target);
        }
        self.try_suspect(cx, target);
    }

    /// Gives one packet to a neighbour that has swallowed others. That can cost the packet, so it
    /// waits for the first flood to fail, unless the packet cannot wait that long.
    pub(super) fn try_suspect(&mut self, cx: &mut Cx<'_>, target: Address) {
        let Some(&Pending { step, deadline, .. }) = self.searches.get(cx.now, &target) else {
            return;
        };
        self.backlog.expire(cx);
        let is_due = |waiting: &Waiting| match step {
            _ if waiting.packet.destination != target => false,
            Step::Flood(0) => waiting.is_useless(deadline, cx.config),
            step => matches!(step, Step::Flood(_)),
        };
        if let Some(suspect) = self.nearest_shunned(cx.now, target, &[Standing::Swallowing])
            && let Some(waiting) = self.backlog.take_first(is_due)
        {
            self.entrust(cx, suspect);
            self.send(cx, waiting, suspect);
        }
    }

    fn nearest_shunned(&self, now: Time, target: Address, kinds: &[Standing]) -> Option<Address> {
        let shunned = self.table.get(now, &target)?.shunned(now, &self.links);
        shunned.iter().find(|c| kinds.contains(&c.1)).map(|c| c.0)
    }
}
