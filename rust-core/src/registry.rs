//! The list of protocols. Everything else finds a protocol here, by name.

use crate::anthocnet::AntHocNet;
use crate::aodv::Aodv;
use crate::eara::Eara;
use crate::maras::Maras;
use crate::maras_plus::MarasPlus;
use crate::maras2007::Maras2007;
use crate::mudor::Mudor;
use crate::parameter::{Parameter, ParameterError, Parameters};
use crate::router::{Node, boot};
use crate::sahr::Sahr;
use crate::{Address, LinkReport, Protocol, Time};

/// Every protocol of this build.
pub static PROTOCOLS: &[Descriptor] = &[
    Descriptor::of::<Maras>(),
    Descriptor::of::<Maras>().variant(
        "maras-literal",
        "MARAS in the narrowest reading of the thesis, which loses most packets under failures",
        &[
            ("direct_delivery", 0.0),
            ("link_feedback", 0.0),
            ("step_per_packet", 0.0),
        ],
    ),
    Descriptor::of::<Maras2007>(),
    Descriptor::of::<MarasPlus>(),
    Descriptor::of::<Mudor>(),
    Descriptor::of::<Mudor>().variant(
        "mudor-r",
        "MUDOR with a random choice of path",
        &[("selection", 1.0)],
    ),
    Descriptor::of::<Mudor>().variant(
        "mudor-min",
        "MUDOR with the path of the lowest Doppler value",
        &[("selection", 2.0)],
    ),
    Descriptor::of::<Eara>(),
    Descriptor::of::<Sahr>(),
    Descriptor::of::<Aodv>(),
    Descriptor::of::<Aodv>().variant("aodv-l", "AODV with local repair", &[("local_repair", 1.0)]),
    Descriptor::of::<Aodv>().variant(
        "aodv-li",
        "AODV with local repair and replies by intermediate nodes",
        &[("local_repair", 1.0), ("intermediate_replies", 1.0)],
    ),
    Descriptor::of::<AntHocNet>(),
    #[cfg(feature = "tutorial")]
    Descriptor::of::<crate::tutorial::Gradient>(),
];

/// The protocol called `name`.
pub fn find(name: &str) -> Option<&'static Descriptor> {
    PROTOCOLS.iter().find(|protocol| protocol.name == name)
}

type Boot = fn(&[f64], u64, Time, &[Address]) -> Box<dyn Node>;

/// What a host needs to know about a protocol.
#[derive(Debug)]
pub struct Descriptor {
    /// The name in experiments and results.
    pub name: &'static str,
    /// [`Protocol::NAME`]. It differs from `name` for a variant.
    pub base: &'static str,
    /// [`Protocol::SUMMARY`].
    pub summary: &'static str,
    /// [`Protocol::PORT`].
    pub port: u16,
    /// [`Protocol::LINK_REPORTS`].
    pub link_reports: &'static [LinkReport],
    /// [`Protocol::ANYCAST`].
    pub anycast: bool,
    /// Its parameters.
    pub parameters: &'static [Parameter],
    /// The defaults in which a variant differs from its base.
    presets: &'static [(&'static str, f64)],
    pub(crate) boot: Boot,
}

impl Descriptor {
    /// Describes `P`.
    pub const fn of<P: Protocol>() -> Self {
        Self {
            name: P::NAME,
            base: P::NAME,
            presets: &[],
            summary: P::SUMMARY,
            port: P::PORT,
            link_reports: P::LINK_REPORTS,
            anycast: P::ANYCAST,
            parameters: P::Config::ALL,
            boot: boot::<P>,
        }
    }

    /// The same protocol under another name, with other defaults for some parameters.
    pub const fn variant(
        self,
        name: &'static str,
        summary: &'static str,
        presets: &'static [(&'static str, f64)],
    ) -> Self {
        Self {
            name,
            summary,
            presets,
            ..self
        }
    }

    /// The default of one of its parameters.
    pub fn default_of(&self, parameter: &Parameter) -> f64 {
        let preset = self.presets.iter().find(|preset| preset.0 == parameter.key);
        preset.map_or(parameter.default, |preset| preset.1)
    }

    /// The protocol with every parameter at its default.
    pub fn defaults(&'static self) -> Settings {
        Settings {
            protocol: self,
            values: self.parameters.iter().map(|p| self.default_of(p)).collect(),
        }
    }
}

/// A protocol and an allowed value for each of its parameters.
#[derive(Clone, Debug)]
pub struct Settings {
    protocol: &'static Descriptor,
    values: Vec<f64>,
}

impl Settings {
    /// The protocol.
    pub fn protocol(&self) -> &'static Descriptor {
        self.protocol
    }

    /// Sets one parameter, or says why not and leaves it as it was.
    pub fn set(&mut self, key: &str, value: f64) -> Result<(), ParameterError> {
        crate::parameter::set(self.protocol.parameters, &mut self.values, key, value)
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }
}
