//! One parameter of a protocol, as an experiment sees it.

use bioroute_core::parameter;

use super::keys::Kind;
use super::value::Value;

/// A parameter of a Rust protocol, or an attribute of a rival.
pub(crate) struct Parameter {
    pub(crate) key: String,
    pub(crate) attribute: String,
    pub(crate) default: Value,
    pub(crate) kind: Kind,
    pub(crate) allowed: String,
    pub(crate) help: String,
}

impl Parameter {
    pub(super) fn of(parameter: &parameter::Parameter, default: f64) -> Self {
        let (min, max) = (parameter.min, parameter.max);
        let kind = match parameter.kind {
            parameter::Kind::Flag => Kind::Flag,
            parameter::Kind::Integer => Kind::Whole(min, max),
            parameter::Kind::Seconds => Kind::Number(min, max, "s"),
            _ => Kind::Number(min, max, ""),
        };
        Self {
            key: parameter.key.to_owned(),
            attribute: parameter.attribute(),
            default: match kind {
                Kind::Flag => Value::Flag(default != 0.0),
                _ => Value::Number(default),
            },
            kind,
            allowed: parameter.allowed(),
            help: parameter.help().to_owned(),
        }
    }
}
