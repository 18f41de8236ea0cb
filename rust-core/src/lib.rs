//! Bio-inspired MANET routing protocols, as state machines with no I/O and no clock.
//!
//! Two types matter. A [`Protocol`] is one node's routing logic: implement it to add a protocol.
//! A [`Router`] runs a protocol for a host, which passes events in through `handle_*` and takes
//! [`Action`]s out through `poll_*`. There are two hosts: the ns-3 shim, and the in-memory
//! network of [`ideal`].
//!
//! ```
//! use bioroute_core::{Time, ideal::Network, registry};
//!
//! let maras = registry::find("maras").unwrap();
//! let mut network = Network::new(maras.defaults(), 100.0, 1);
//! let [a, _, c] = [0.0, 80.0, 160.0].map(|x| network.add_node([x, 0.0]));
//! network.send(a, Network::address(c));
//! network.run_until(Time::from_secs(1.0));
//! assert_eq!(network.log().deliveries[0].path, [0, 1, 2]);
//! ```

#![forbid(unsafe_code)]

mod anthocnet;
mod aodv;
mod attractor;
mod common;
mod context;
mod eara;
mod event;
pub mod ideal;
mod maras;
mod maras2007;
mod maras_plus;
mod mudor;
pub mod parameter;
mod protocol;
pub mod registry;
mod router;
mod sahr;
pub mod scheduler;
mod time;
#[cfg(feature = "tutorial")]
#[path = "../../examples/own-protocol/src/protocol.rs"]
mod tutorial;
pub mod wire;

// The tutorial's protocol names this crate as any other crate does.
#[cfg(feature = "tutorial")]
extern crate self as bioroute_core;

pub use common::ExpiringMap;
pub use context::Context;
pub use event::{Action, DataPacket, DropReason, LinkEvent, LinkReport, Reception, Route};
pub use protocol::Protocol;
pub use router::{FloodId, Router};
pub use time::Time;

/// A node's address. An address that several nodes hold is an anycast address.
pub type Address = std::net::Ipv4Addr;

/// Whether a node could hold `address`.
fn is_node(address: Address) -> bool {
    !(address.is_unspecified() || address.is_broadcast() || address.is_multicast())
}
