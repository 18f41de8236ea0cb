//! The protocols of this program: the built-in ones, and those of users' crates.

use std::sync::OnceLock;

use bioroute_core::registry::{self, Descriptor};

use crate::Result;

static ADDED: OnceLock<Result<Vec<&'static Descriptor>>> = OnceLock::new();

#[cfg(feature = "linked-crates")]
unsafe extern "Rust" {
    /// Defined by the crate that `cmake/crates.cmake` writes. A C++ program has no Rust `main`
    /// that could call [`add`], and makes its TypeIds before its own `main`.
    safe fn bioroute_linked_protocols() -> Vec<&'static Descriptor>;
}

#[cfg(not(feature = "linked-crates"))]
fn bioroute_linked_protocols() -> Vec<&'static Descriptor> {
    Vec::new()
}

fn checked(protocols: Vec<&'static Descriptor>) -> Result<Vec<&'static Descriptor>> {
    registry::check_additions(&protocols).map(|()| protocols)
}

/// Adds protocols, or says why they clash. Call it once, before anything asks for [`added`].
pub fn add(protocols: &'static [Descriptor]) -> Result<()> {
    let protocols = checked(protocols.iter().collect())?;
    ADDED
        .set(Ok(protocols))
        .map_err(|_| "the protocols are in use, and no more can be added".to_owned())
}

/// The protocols that are not built in, or why they clash.
pub fn added() -> Result<&'static [&'static Descriptor]> {
    let added = ADDED.get_or_init(|| checked(bioroute_linked_protocols()));
    added.as_deref().map_err(String::clone)
}

pub(crate) fn find(name: &str) -> Result<&'static Descriptor> {
    // ns-3 asks for the built-in ones before the command's `main` has added any.
    if let Some(protocol) = registry::find(name) {
        return Ok(protocol);
    }
    let found = added()?.iter().find(|protocol| protocol.name == name);
    found.copied().ok_or_else(|| {
        let names = protocol_names().unwrap_or_default().join(", ");
        format!("there is no protocol `{name}` in the registry (there are {names})")
    })
}

pub(crate) fn protocol_names() -> Result<Vec<String>> {
    let all = registry::PROTOCOLS.iter().chain(added()?.iter().copied());
    Ok(all.map(|protocol| protocol.name.to_owned()).collect())
}

pub(crate) fn linked_protocol_names() -> Result<Vec<String>> {
    let linked = checked(bioroute_linked_protocols())?;
    Ok(linked
        .iter()
        .map(|protocol| protocol.name.to_owned())
        .collect())
}
