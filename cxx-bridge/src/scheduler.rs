//! The token-balance scheduler as C++ holds it. Queues are numbered as the core's classes are.

use std::time::Duration;

use bioroute_core::Time;
use bioroute_core::scheduler::{self, Admission, Class, PARAMETERS, Packet};

use crate::{Result, contain, convert, ffi};

pub(crate) struct Scheduler(scheduler::Scheduler);

pub(crate) fn describe_scheduler() -> Result<Vec<ffi::Parameter>> {
    PARAMETERS
        .iter()
        .map(|p| convert::parameter(p, p.default))
        .collect()
}

pub(crate) fn new_scheduler() -> Box<Scheduler> {
    Box::new(Scheduler(scheduler::Scheduler::default()))
}

impl Scheduler {
    pub(crate) fn set_parameter(&mut self, index: usize, value: f64) -> Result<()> {
        contain(|| self.0.set_parameter(PARAMETERS[index].key, value))?
            .map_err(|error| error.to_string())
    }

    pub(crate) fn limit(&self) -> u32 {
        self.0.limit()
    }

    pub(crate) fn admit(&mut self, now: u64, flat: &ffi::QueuedPacket) -> Result<ffi::Admission> {
        let packet = Packet {
            dscp: flat.dscp,
            protocol: flat.protocol,
            head: flat.head,
            session: flat.is_own.then_some(flat.session),
        };
        let (class, is_demoted) = match contain(|| self.0.admit(Time::from_nanos(now), &packet))? {
            Admission::Join(class) => (class, false),
            Admission::Demote => (Class::Bulk, true),
        };
        let queue = class as usize;
        Ok(ffi::Admission { queue, is_demoted })
    }

    pub(crate) fn is_stale(&self, queue: usize, waited: u64) -> Result<bool> {
        let classes = [Class::Routing, Class::RealTime, Class::Bulk];
        contain(|| {
            self.0
                .is_stale(classes[queue], Duration::from_nanos(waited))
        })
    }

    pub(crate) fn choose(&mut self, lengths: &[u32]) -> Result<usize> {
        let class = contain(|| self.0.choose(|class| lengths[class as usize] > 0))?;
        Ok(class.map_or(lengths.len(), |class| class as usize))
    }
}
