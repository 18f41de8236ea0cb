//! Parameters, declared once. The ns-3 attributes, the experiment keys and the reference tables
//! of the manual all come from these declarations.

use std::time::Duration;

/// What a parameter's number means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Any number in the range.
    Real,
    /// A whole number.
    Integer,
    /// 0 for off, 1 for on.
    Flag,
    /// A span of time, in seconds.
    Seconds,
}

/// The declaration of one parameter. Values of every kind travel as `f64`.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// The name in experiment files, in snake case.
    pub key: &'static str,
    /// What the number means.
    pub kind: Kind,
    /// The value unless the user sets one.
    pub default: f64,
    /// The lowest value allowed.
    pub min: f64,
    /// The highest value allowed.
    pub max: f64,
    /// The declaration's doc comment.
    pub doc: &'static str,
}

impl Parameter {
    /// One line on what it does.
    pub fn help(&self) -> &'static str {
        self.doc.trim()
    }

    /// The name of its ns-3 attribute: the key in camel case.
    pub fn attribute(&self) -> String {
        let capitalise = |word: &str| {
            let mut letters = word.chars();
            let first = letters.next().map(|letter| letter.to_ascii_uppercase());
            first.into_iter().chain(letters).collect::<String>()
        };
        self.key.split('_').map(capitalise).collect()
    }

    /// The values allowed, in words.
    pub fn allowed(&self) -> String {
        let Self { min, max, .. } = self;
        match self.kind {
            Kind::Real => format!("{min} to {max}"),
            Kind::Integer => format!("a whole number from {min} to {max}"),
            Kind::Flag => "true or false".to_owned(),
            Kind::Seconds => format!("{min} to {max} s"),
        }
    }

    /// Refuses a value that is not allowed.
    pub fn check(&self, value: f64) -> Result<(), ParameterError> {
        let whole = matches!(self.kind, Kind::Integer | Kind::Flag);
        if (self.min..=self.max).contains(&value) && !(whole && value.fract() != 0.0) {
            return Ok(());
        }
        Err(ParameterError::OutOfRange {
            key: self.key,
            value,
            allowed: self.allowed(),
        })
    }
}

/// Sets the one of `values` that is declared as `key`, or says why not.
pub(crate) fn set(
    declared: &[Parameter],
    values: &mut [f64],
    key: &str,
    value: f64,
) -> Result<(), ParameterError> {
    let (parameter, slot) = declared
        .iter()
        .zip(values)
        .find(|(parameter, _)| parameter.key == key)
        .ok_or_else(|| ParameterError::Unknown(key.to_owned()))?;
    parameter.check(value)?;
    *slot = value;
    Ok(())
}

/// A setting that a protocol refuses.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    /// The protocol has no parameter of this name.
    #[error("there is no parameter `{0}`")]
    Unknown(String),
    /// The value is not allowed.
    #[error("{key} = {value} is out of range (allowed: {allowed})")]
    OutOfRange {
        /// The parameter.
        key: &'static str,
        /// The value given.
        value: f64,
        /// The values allowed, in words.
        allowed: String,
    },
}

/// A protocol's parameters. [`parameters!`](crate::parameters) implements it.
pub trait Parameters {
    /// The declarations.
    const ALL: &'static [Parameter];

    /// Takes one checked value for each of [`Self::ALL`], in order.
    fn from_values(values: &[f64]) -> Self;
}

/// A type that a parameter can have.
pub trait Field {
    /// What its number means.
    const KIND: Kind;

    /// Converts a checked value.
    fn from_value(value: f64) -> Self;
}

macro_rules! field {
    ($type:ty, $kind:ident, $convert:expr) => {
        impl Field for $type {
            const KIND: Kind = Kind::$kind;

            fn from_value(value: f64) -> Self {
                $convert(value)
            }
        }
    };
}

field!(f64, Real, |value| value);
field!(u8, Integer, |value| value as u8);
field!(u32, Integer, |value| value as u32);
field!(usize, Integer, |value| value as usize);
field!(bool, Flag, |value| value != 0.0);
field!(Duration, Seconds, Duration::from_secs_f64);

/// Declares a struct of parameters, each with its help, type, default and range.
///
/// ```
/// use bioroute_core::parameter::Parameters;
/// use std::time::Duration;
///
/// bioroute_core::parameters! {
///     struct Config {
///         /// Time between two beacons.
///         beacon_interval: Duration = 1, 0.01..=60;
///     }
/// }
/// assert_eq!(Config::ALL[0].attribute(), "BeaconInterval");
/// assert_eq!(Config::ALL[0].allowed(), "0.01 to 60 s");
/// ```
#[macro_export]
macro_rules! parameters {
    (
        $(#[$meta:meta])*
        $vis:vis struct $name:ident {
            $(
                $(#[doc = $doc:literal])+
                $key:ident: $type:ty = $default:literal, $min:literal..=$max:literal;
            )*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug)]
        $vis struct $name {
            $($(#[doc = $doc])+ $vis $key: $type,)*
        }

        impl $crate::parameter::Parameters for $name {
            const ALL: &'static [$crate::parameter::Parameter] = &[$(
                $crate::parameter::Parameter {
                    key: stringify!($key),
                    kind: <$type as $crate::parameter::Field>::KIND,
                    default: $default as f64,
                    min: $min as f64,
                    max: $max as f64,
                    doc: concat!($($doc),+),
                },
            )*];

            fn from_values(values: &[f64]) -> Self {
                let &[$($key),*] = values else {
                    panic!("expected one value for each parameter");
                };
                Self {
                    $($key: $crate::parameter::Field::from_value($key),)*
                }
            }
        }
    };
}
