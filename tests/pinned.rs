//! Short runs of every protocol whose results are pinned, so that none changes within a version.
//!
//! After raising the version, or adding a protocol, renew the pins:
//!
//! ```sh
//! BIOROUTE_RENEW_PINS=1 cargo test --release -p bioroute --test end_to_end pinned
//! ```

use std::collections::BTreeMap;
use std::{env, fs};

use serde::{Deserialize, Serialize};

use crate::common::*;

const PINS: &str = "tests/fixtures/pinned-runs.json";
const RENEW: &str = "BIOROUTE_RENEW_PINS";
const COLUMNS: [&str; 6] = [
    "sent",
    "delivered",
    "data_transmissions",
    "control_transmissions",
    "mac_frames",
    "mean_delay_ms",
];

/// Sixteen nodes, about three hops across. Changing it changes the pins too.
const EXPERIMENT: &str = r#"runs = 1
nodes = 16
duration = 4
warmup = 4
flows = 2
field = { width = 1000, height = 1000 }

[cases.failing]
failures = { interval = 1, share = 0.4 }

[cases.moving]
mobility = { min_speed = 20, max_speed = 60 }
radio.arp = "dynamic"
calls.interval = 2

[cases.hostile]
failures = { interval = 1, share = 0.4, mode = "no-forwarding" }
loud = { share = 0.25, range_factor = 1.1 }
"#;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Pins {
    bioroute: String,
    ns3: String,
    /// Under the medium, the protocol and the case, the values of `COLUMNS`.
    runs: BTreeMap<String, String>,
}

impl Pins {
    fn measure() -> Self {
        let mut runs = BTreeMap::new();
        let mut versions = serde_json::Value::Null;
        for medium in ["wifi", "ideal"] {
            let ours = bioroute_core::registry::PROTOCOLS.iter();
            let ours =
                ours.filter(|p| medium == "wifi" || !["eara", "anthocnet"].contains(&p.base));
            let mut names: Vec<_> = ours.map(|protocol| protocol.name).collect();
            if medium == "wifi" {
                names.extend(["aodv", "aodv-tuned", "olsr", "dsdv"]);
            }
            let desk = Desk::new(EXPERIMENT);
            desk.run(&format!(
                "--set medium={medium} --protocols {}",
                names.join(",")
            ))
            .exits(0);
            for row in desk.rows() {
                let name = format!("{medium} {} {}", row["protocol"], row["case"]);
                runs.insert(name, COLUMNS.map(|column| row[column].as_str()).join(" "));
            }
            let record = desk.stored().into_values().next().unwrap();
            versions =
                serde_json::from_slice::<serde_json::Value>(&record).unwrap()["versions"].take();
        }
        let [bioroute, ns3] =
            ["bioroute", "ns3"].map(|key| versions[key].as_str().unwrap().to_owned());
        Self {
            bioroute,
            ns3,
            runs,
        }
    }

    /// The pins that `now` changes or lacks. Another release of ns-3 has other results on `wifi`.
    fn changes(&self, now: &Self) -> Vec<String> {
        let pins = self.runs.iter();
        pins.filter(|(name, _)| self.ns3 == now.ns3 || name.starts_with("ideal"))
            .filter(|(name, pin)| now.runs.get(*name) != Some(pin))
            .map(|(name, pin)| format!("{name}: {pin} is now {:?}", now.runs.get(name)))
            .collect()
    }

    /// Why `now` may not take the place of these pins, if it may not.
    fn objection(&self, now: &Self) -> Option<String> {
        let parts = |version: &str| -> Vec<u32> {
            version
                .split('.')
                .map_while(|part| part.parse().ok())
                .collect()
        };
        let (changes, version) = (self.changes(now), &self.bioroute);
        if parts(&now.bioroute) > parts(version) {
            None
        } else if !changes.is_empty() {
            Some(format!(
                "Results differ from those of {version}. If that is meant, raise the version in \
                 Cargo.toml first. The columns are {COLUMNS:?}.\n{}",
                changes.join("\n")
            ))
        } else {
            (self.ns3 != now.ns3).then(|| format!("The pins of {version} are for ns-{}.", self.ns3))
        }
    }
}

#[test]
fn results_change_only_with_the_version() {
    let now = Pins::measure();
    let text = fs::read_to_string(repository(PINS));
    let pins = text
        .ok()
        .map(|text| serde_json::from_str::<Pins>(&text).unwrap());
    if env::var_os(RENEW).is_some_and(|value| value == "1") {
        if let Some(objection) = pins.and_then(|pins| pins.objection(&now)) {
            panic!("{objection}");
        }
        let text = serde_json::to_string_pretty(&now).unwrap();
        return fs::write(repository(PINS), text + "\n").unwrap();
    }
    let renew = format!("Renew the pins: run this test with {RENEW}=1.");
    let pins = pins.expect(&renew);
    assert_eq!(pins.bioroute, now.bioroute, "{renew}");
    assert!(
        pins.changes(&now).is_empty(),
        "{}",
        pins.objection(&now).unwrap_or_default()
    );
    assert!(pins.runs.keys().eq(now.runs.keys()), "{renew}");
}

#[test]
fn a_pin_can_be_added_at_any_time_but_changed_only_in_a_later_version() {
    let pins = |bioroute: &str, ns3: &str, runs: &[(&str, &str)]| Pins {
        bioroute: bioroute.to_owned(),
        ns3: ns3.to_owned(),
        runs: runs
            .iter()
            .map(|&(name, pin)| (name.into(), pin.into()))
            .collect(),
    };
    let old = pins("0.9.0", "3.37", &[("wifi a", "1")]);
    for (now, is_allowed) in [
        (
            pins("0.9.0", "3.37", &[("wifi a", "1"), ("wifi b", "2")]),
            true,
        ),
        (pins("0.10.0", "3.37", &[("wifi a", "2")]), true),
        (pins("0.9.0", "3.37", &[("wifi a", "2")]), false),
        (pins("0.9.0", "3.37", &[]), false),
        (pins("0.9.0", "3.44", &[("wifi a", "2")]), false),
        (pins("0.8.0", "3.37", &[("wifi a", "2")]), false),
    ] {
        assert_eq!(old.objection(&now).is_none(), is_allowed, "{now:?}");
    }
}
