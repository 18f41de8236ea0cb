//! The protocols that an experiment can name: those of the Rust registry, and ns-3's own.

use anyhow::{Context, Result};
use bioroute_bridge::scenario::Attribute;
use bioroute_core::registry::{self, Descriptor};

use super::keys::Kind;
use super::parameter::Parameter;
use super::run_config::Config;
use super::scheduler;
use super::value::{Settings, Value};
use crate::ns3;
use crate::support::suggestion;

/// A parameter of this name follows `mobility.max_speed`, unless it is set.
const MAX_SPEED: &str = "max_speed";

/// The protocols that a user's program has added.
pub(super) fn added() -> &'static [&'static Descriptor] {
    // A clash has ended the program at its start.
    bioroute_bridge::protocols::added().unwrap_or_default()
}

/// One of ns-3's protocols, at one setting.
pub(crate) struct Rival {
    name: &'static str,
    summary: &'static str,
    /// Its name in the scenario builder.
    implementation: &'static str,
    type_name: &'static str,
    presets: &'static [(&'static str, &'static str)],
    /// See [`Protocol::cost`].
    cost: f64,
}

const AODV: Rival = Rival {
    name: "aodv",
    summary: "ns-3's AODV, as it ships",
    implementation: "aodv",
    type_name: "ns3::aodv::RoutingProtocol",
    presets: &[],
    cost: 4.0,
};

static RIVALS: &[Rival] = &[
    AODV,
    Rival {
        name: "aodv-tuned",
        summary: "ns-3's AODV at its best known setting: no HELLOs, only the destination replies",
        presets: &[("EnableHello", "false"), ("DestinationOnly", "true")],
        cost: 0.3,
        ..AODV
    },
    Rival {
        name: "olsr",
        summary: "ns-3's OLSR",
        implementation: "olsr",
        type_name: "ns3::olsr::RoutingProtocol",
        presets: &[],
        cost: 8.0,
    },
    Rival {
        name: "dsdv",
        summary: "ns-3's DSDV",
        implementation: "dsdv",
        type_name: "ns3::dsdv::RoutingProtocol",
        presets: &[],
        cost: 8.0,
    },
    Rival {
        name: "dsr",
        summary: "ns-3's DSR (at most 256 nodes)",
        implementation: "dsr",
        type_name: "ns3::dsr::DsrRouting",
        presets: &[],
        cost: 4.0,
    },
];

#[derive(Clone, Copy)]
pub(crate) enum Protocol {
    Rust(&'static Descriptor),
    Rival(&'static Rival),
}

impl Protocol {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let rust = registry::PROTOCOLS
            .iter()
            .chain(added().iter().copied())
            .map(Self::Rust);
        rust.chain(RIVALS.iter().map(Self::Rival))
    }

    /// The protocol called `name`, in any letter case.
    pub(crate) fn find(name: &str) -> Result<Self> {
        let found = Self::all().find(|protocol| protocol.name().eq_ignore_ascii_case(name.trim()));
        found.with_context(|| {
            let names: Vec<_> = Self::all().map(Self::name).collect();
            let hint = suggestion(name, names.iter().copied());
            format!(
                "unknown protocol `{name}` (there are {}){hint}",
                names.join(", ")
            )
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rust(protocol) => protocol.name,
            Self::Rival(rival) => rival.name,
        }
    }

    pub(crate) fn descriptor(self) -> Option<&'static Descriptor> {
        match self {
            Self::Rust(protocol) => Some(protocol),
            Self::Rival(_) => None,
        }
    }

    pub(crate) fn summary(self) -> &'static str {
        match self {
            Self::Rust(protocol) => protocol.summary,
            Self::Rival(rival) => rival.summary,
        }
    }

    pub(crate) fn implementation(self) -> &'static str {
        match self {
            Self::Rust(protocol) => protocol.base,
            Self::Rival(rival) => rival.implementation,
        }
    }

    /// A guess at the wall time per simulated second at 256 nodes. It serves for time limits, and
    /// for estimates until the first runs have been timed.
    pub(crate) fn cost(self) -> f64 {
        match self {
            Self::Rust(_) => 0.4,
            Self::Rival(rival) => rival.cost,
        }
    }

    /// The full name of a rival's attribute.
    pub(crate) fn full_name(self, key: &str) -> Option<String> {
        match self {
            Self::Rival(rival) if !scheduler::is_key(key) => {
                Some(format!("{}::{key}", rival.type_name))
            }
            _ => None,
        }
    }

    /// Any protocol takes the scheduler's parameters, but only EARA has it by default and lists them.
    pub(crate) fn parameters(self) -> Vec<Parameter> {
        match self {
            Self::Rust(protocol) => {
                let own = protocol
                    .parameters
                    .iter()
                    .map(|p| Parameter::of(p, protocol.default_of(p)));
                own.chain(scheduler::parameters(true).filter(|_| protocol.base == "eara"))
                    .collect()
            }
            Self::Rival(rival) => rival_parameters(rival),
        }
    }

    /// The parameter called `key`, by its key or its attribute name, in any letter case.
    pub(crate) fn parameter(self, key: &str) -> Result<Parameter> {
        let (mut all, name) = (self.parameters(), self.name());
        all.extend(scheduler::parameters(false));
        let hint = suggestion(key, all.iter().map(|parameter| parameter.key.as_str()));
        let is_it = |p: &Parameter| {
            p.key
                .replace('_', "")
                .eq_ignore_ascii_case(&key.replace('_', ""))
        };
        all.into_iter().find(is_it).with_context(|| {
            format!("{name} has no parameter `{key}` (see `bioroute show {name}`){hint}")
        })
    }

    /// The parameters that every run records.
    pub(crate) fn defaults(self) -> Settings {
        match self {
            Self::Rust(_) => self
                .parameters()
                .into_iter()
                .filter(|p| p.key != MAX_SPEED)
                .map(|p| (p.key, p.default))
                .collect(),
            Self::Rival(rival) => {
                let preset = |&(key, value): &(&str, &str)| (key.into(), Value::Text(value.into()));
                rival.presets.iter().map(preset).collect()
            }
        }
    }

    /// The parameters in `config` that are the routing protocol's own.
    pub(crate) fn routing_parameters(self, config: &Config) -> Settings {
        let mut parameters = config.parameters.clone();
        parameters.retain(|key, _| !scheduler::is_key(key));
        let declared = self
            .descriptor()
            .and_then(|d| d.parameters.iter().find(|p| p.key == MAX_SPEED));
        let speed = config.number("mobility.max_speed");
        if declared.is_some_and(|parameter| parameter.check(speed).is_ok()) {
            parameters
                .entry(MAX_SPEED.to_owned())
                .or_insert(Value::Number(speed));
        }
        parameters
    }

    /// Parameters as ns-3 takes them. It reads a time without a unit as seconds.
    pub(crate) fn attributes(self, parameters: &Settings) -> Vec<Attribute> {
        let attribute = |(key, value): (&String, &Value)| Attribute {
            name: self.parameter(key).map_or(key.clone(), |p| p.attribute),
            value: value.to_string(),
        };
        parameters.iter().map(attribute).collect()
    }
}

fn rival_parameters(rival: &Rival) -> Vec<Parameter> {
    let prefix = format!("{}::", rival.type_name);
    let parameters = ns3::attributes().iter().filter_map(|info| {
        let name = info.name.strip_prefix(&prefix)?;
        let preset = rival.presets.iter().find(|preset| preset.0 == name);
        Some(Parameter {
            key: name.to_owned(),
            attribute: name.to_owned(),
            default: Value::Text(preset.map_or(info.initial.as_str(), |p| p.1).to_owned()),
            kind: Kind::Text,
            allowed: info.allowed.clone(),
            help: info.help.clone(),
        })
    });
    parameters.collect()
}
