//! The protocols that a user's program adds to the command.

use anyhow::{Error, Result, ensure};
use bioroute_core::registry::Descriptor;

use super::protocols::Protocol;
use super::{keys, scheduler};

/// The port of the first flow, as in `ns3-module/scenario/bioroute-stack.h`.
const FIRST_FLOW_PORT: u16 = 10_000;

/// Adds protocols, unless one clashes with another, with a key, or with a name that is `taken`.
pub(crate) fn add_protocols(
    added: &'static [Descriptor],
    taken: impl Iterator<Item = &'static str>,
) -> Result<()> {
    bioroute_bridge::protocols::add(added).map_err(Error::msg)?;
    let taken: Vec<_> = taken.collect();
    for protocol in added {
        let parameters: Vec<_> = protocol.parameters.iter().map(|p| p.key).collect();
        check(protocol.name, protocol.port, &parameters, &taken)?;
    }
    Ok(())
}

/// Refuses the clashes that only the command can know of.
fn check(name: &str, port: u16, parameters: &[&str], taken: &[&str]) -> Result<()> {
    let rivals = Protocol::all().filter(|p| p.descriptor().is_none());
    let tables = keys::ALL
        .iter()
        .filter_map(|key| key.name.split('.').next());
    // `mudor` would have the TypeId of `mudor-as`.
    let mut reserved = rivals
        .map(Protocol::name)
        .chain(tables)
        .chain(["ns3", "mudor"]);
    ensure!(
        !taken.contains(&name) && !reserved.any(|other| other == name),
        "the name `{name}` is taken by a protocol, an experiment or a key; choose another NAME"
    );
    ensure!(
        port < FIRST_FLOW_PORT,
        "`{name}` uses UDP port {port}, which a flow may need; choose a PORT below {FIRST_FLOW_PORT}"
    );
    for key in parameters {
        ensure!(
            !scheduler::is_key(key),
            "`{name}` has a parameter `{key}`, which would be taken for the scheduler's; rename it"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clash_with_the_command_is_refused_with_its_cause() {
        check("mine", 9999, &["size"], &["quickstart"]).unwrap();
        for (name, port, parameter, cause) in [
            ("olsr", 7000, "size", "`olsr` is taken"),
            ("radio", 7000, "size", "`radio` is taken"),
            ("quickstart", 7000, "size", "`quickstart` is taken"),
            ("mine", 10_000, "size", "PORT below 10000"),
            ("mine", 7000, "scheduler_gain", "`scheduler_gain`"),
        ] {
            let error = check(name, port, &[parameter], &["quickstart"]).unwrap_err();
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
}
