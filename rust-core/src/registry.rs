//! The list of built-in protocols, and the [`Descriptor`] by which a host knows any protocol.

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

/// The built-in protocols. A crate of your own lists its protocols in the same way.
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

/// The built-in protocol called `name`.
pub fn find(name: &str) -> Option<&'static Descriptor> {
    PROTOCOLS.iter().find(|protocol| protocol.name == name)
}

/// Says why the protocols of other crates cannot stand beside the built-in ones, if they cannot.
#[doc(hidden)]
pub fn check_additions(added: &[&Descriptor]) -> Result<(), String> {
    // ns-3 knows `my-2` and `my2` alike, as `My2`.
    let letters = |name: &str| name.replace('-', "");
    for (index, protocol) in added.iter().enumerate() {
        let Descriptor {
            name, base, port, ..
        } = **protocol;
        protocol.check()?;
        for other in PROTOCOLS.iter().chain(added[..index].iter().copied()) {
            let taken = other.name;
            if letters(taken) == letters(name) {
                return Err(format!(
                    "the name `{name}` clashes with the protocol `{taken}`; choose another NAME"
                ));
            }
            if other.port == port && other.base != base {
                return Err(format!(
                    "`{name}` and `{taken}` both use UDP port {port}; choose another PORT"
                ));
            }
        }
        if !added
            .iter()
            .any(|other| (other.name, other.base, other.port) == (base, base, port))
        {
            return Err(format!(
                "`{name}` is a variant of `{base}`, so list that protocol too"
            ));
        }
    }
    Ok(())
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

    /// Finds the faults of a declaration that the compiler cannot.
    fn check(&self) -> Result<(), String> {
        let name = self.name;
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        if !name.starts_with(|c: char| c.is_ascii_lowercase()) || !name.chars().all(is_plain) {
            return Err(format!(
                "the name `{name}` must start with a letter, and have only a-z, 0-9 and hyphens"
            ));
        }
        if self.port == 0 {
            return Err(format!(
                "`{name}` cannot use UDP port 0; choose another PORT"
            ));
        }
        let mut values = vec![0.0; self.parameters.len()];
        let defaults = self.parameters.iter().map(|p| (p.key, p.default));
        for (key, value) in defaults.chain(self.presets.iter().copied()) {
            crate::parameter::set(self.parameters, &mut values, key, value)
                .map_err(|error| format!("in the defaults of `{name}`, {error}"))?;
        }
        Ok(())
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
