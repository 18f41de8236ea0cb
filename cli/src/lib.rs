//! The `bioroute` command as a library. Its whole interface is [`run`].
//!
//! Each module is a layer. `docs/architecture.md` draws them, and `tests/layers.rs` checks that
//! none imports a layer that it must not know.

mod campaign;
mod command;
mod experiment;
mod measure;
mod medium;
mod ns3;
mod plan;
mod report;
mod settings;
mod store;
mod support;
mod world;

pub use self::command::run;
#[doc(hidden)]
pub use self::{command::main, medium::Engine};
