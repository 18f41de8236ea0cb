//! A routing protocol in a crate of its own.

mod protocol;

use bioroute_core::registry::Descriptor;

/// The protocols of this crate. CMake looks for them under this name.
pub static PROTOCOLS: &[Descriptor] = &[Descriptor::of::<protocol::Gradient>()];
