//! The token-balance scheduler, as parameters that any protocol takes.

use bioroute_bridge::scenario::Attribute;
use bioroute_core::scheduler::PARAMETERS;

use super::keys::Kind;
use super::parameter::Parameter;
use super::run_config::Config;
use super::value::Value;

const SWITCH: &str = "scheduler";
const CLASS: &str = "TokenBalanceQueueDisc";

pub(super) fn is_key(key: &str) -> bool {
    key.starts_with(SWITCH)
}

/// The switch, and then the scheduler's own parameters.
pub(super) fn parameters(is_on: bool) -> impl Iterator<Item = Parameter> {
    let switch = Parameter {
        key: SWITCH.to_owned(),
        attribute: "Scheduler".to_owned(),
        default: Value::Flag(is_on),
        kind: Kind::Flag,
        allowed: Kind::Flag.allowed(),
        help: "Put the token-balance scheduler above the MAC.".to_owned(),
    };
    let own = PARAMETERS.iter().map(|parameter| Parameter {
        key: format!("{SWITCH}_{}", parameter.key),
        attribute: format!("{CLASS}::{}", parameter.attribute()),
        ..Parameter::of(parameter, parameter.default)
    });
    [switch].into_iter().chain(own)
}

/// The scheduler's parameters in `config`, as ns-3 takes them.
pub(crate) fn attributes(config: &Config) -> impl Iterator<Item = Attribute> {
    parameters(false).skip(1).filter_map(|parameter| {
        Some(Attribute {
            name: format!("ns3::bioroute::{}", parameter.attribute),
            value: config.parameters.get(&parameter.key)?.to_string(),
        })
    })
}
