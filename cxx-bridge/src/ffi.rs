//! What the shim sees. Addresses are numbers in host order, and times are nanoseconds.

#![allow(unreachable_pub, reason = "cxx makes every shared type `pub`")]

pub(crate) use self::bridge::*;
use crate::convert::describe_protocol;
use crate::protocols::{linked_protocol_names, protocol_names};
use crate::router::{Router, new_router};
use crate::scheduler::{Scheduler, describe_scheduler, new_scheduler};

#[cxx::bridge(namespace = "ns3::bioroute::ffi")]
mod bridge {
    enum ParameterKind {
        Real,
        Integer,
        Flag,
        Seconds,
    }

    struct Parameter {
        attribute: String,
        help: String,
        allowed: String,
        kind: ParameterKind,
        initial: f64,
        min: f64,
        max: f64,
    }

    #[derive(Debug)]
    enum LinkReport {
        Broken,
        Acknowledged,
        Heard,
        Busy,
        Queue,
        Overheard,
    }

    struct Protocol {
        /// The protocol that this is a variant of, or its own name.
        base: String,
        port: u16,
        link_reports: Vec<LinkReport>,
        parameters: Vec<Parameter>,
    }

    #[derive(Default)]
    struct DataPacket {
        id: u64,
        fingerprint: u64,
        source: u32,
        destination: u32,
        /// 0 for none.
        previous_hop: u32,
        ttl: u8,
        dscp: u8,
        size: u32,
        header: Vec<u8>,
        salvages: u8,
    }

    struct FloodId {
        source: u32,
        destination: u32,
        protocol: u8,
        identification: u16,
        offset: u16,
    }

    /// A `LinkEvent`. The fields that its kind lacks are 0.
    struct LinkEvent {
        kind: LinkReport,
        neighbour: u32,
        nanos: u64,
        service_nanos: u64,
        bytes: u32,
        signal_dbm: f64,
        doppler_shift: f64,
        fingerprint: u64,
    }

    #[derive(Debug)]
    enum ActionKind {
        /// There is no more work.
        None,
        /// `packet` goes to `peer` with `ttl`, and `bytes` as its header.
        Forward,
        /// `packet` is lost for the reason `label`.
        Drop,
        /// `packet` is no longer needed, since a copy of it has gone on.
        Release,
        /// The message `bytes`, of the kind `label`, goes to `peer` with `ttl`.
        Send,
        /// The next hop to `destination` is now `peer`.
        TraceNextHop,
        /// The activity for `destination` is now `value`.
        TraceActivity,
        /// The pheromone for `destination` towards `peer` is now `value`.
        TracePheromone,
    }

    struct Action<'a> {
        kind: ActionKind,
        packet: u64,
        peer: u32,
        destination: u32,
        ttl: u8,
        value: f64,
        label: &'a str,
        bytes: Vec<u8>,
    }

    struct Candidate {
        neighbour: u32,
        weight: f64,
    }

    struct Route {
        destination: u32,
        /// NaN for none.
        activity: f64,
        candidates: Vec<Candidate>,
    }

    /// A `scheduler::Packet`. Its `session` counts only if it `is_own`.
    struct QueuedPacket {
        dscp: u8,
        protocol: u8,
        head: [u8; 4],
        is_own: bool,
        session: u32,
    }

    struct Admission {
        queue: usize,
        /// Whether the packet is to be marked as best effort.
        is_demoted: bool,
    }

    extern "Rust" {
        fn describe_scheduler() -> Result<Vec<Parameter>>;

        type Scheduler;

        fn new_scheduler() -> Box<Scheduler>;
        fn set_parameter(&mut self, index: usize, value: f64) -> Result<()>;
        fn limit(&self) -> u32;
        fn admit(&mut self, now: u64, packet: &QueuedPacket) -> Result<Admission>;
        fn is_stale(&self, queue: usize, waited: u64) -> Result<bool>;
        /// Returns the queue that sends next, or the number of queues if all are empty.
        fn choose(&mut self, lengths: &[u32]) -> Result<usize>;
    }

    extern "Rust" {
        /// The names in the registry.
        fn protocol_names() -> Result<Vec<String>>;
        /// Those of them that come from the crates that CMake has linked.
        fn linked_protocol_names() -> Result<Vec<String>>;
        fn describe_protocol(name: &str) -> Result<Protocol>;

        type Router;

        /// `values` has one entry for each of the protocol's parameters.
        fn new_router(
            protocol: &str,
            values: &[f64],
            seed: u64,
            now: u64,
            addresses: &[u32],
        ) -> Result<Box<Router>>;
        fn set_parameter(&mut self, index: usize, value: f64) -> Result<()>;

        fn handle_data(&mut self, now: u64, packet: DataPacket) -> Result<()>;
        fn accepts(&mut self, now: u64, packet: DataPacket) -> Result<bool>;
        fn handle_delivery(&mut self, now: u64, packet: DataPacket) -> Result<()>;
        fn handle_flood(&mut self, now: u64, id: &FloodId) -> Result<bool>;
        /// Returns the kind of message, or an empty string if it is malformed.
        fn handle_message(
            &mut self,
            now: u64,
            from: u32,
            ttl: u8,
            bytes: &[u8],
        ) -> Result<&'static str>;
        fn handle_link(&mut self, now: u64, event: &LinkEvent) -> Result<()>;
        fn handle_addresses(&mut self, now: u64, addresses: &[u32]) -> Result<()>;
        fn handle_timeout(&mut self, now: u64) -> Result<()>;

        /// Whether to route a packet again that has been salvaged here so many times before.
        fn salvages(&self, before: u8) -> Result<bool>;
        /// False while the protocol has a parameter `link_feedback` that is off.
        fn heeds_breaks(&self) -> bool;
        fn has_action(&mut self) -> bool;
        fn poll_action(&mut self) -> Result<Action<'static>>;
        /// The greatest number if no timer is set.
        fn poll_timeout(&self) -> u64;
        fn routes(&self, now: u64) -> Result<Vec<Route>>;
        fn malformed_messages(&self) -> u64;
    }
}
