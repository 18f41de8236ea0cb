//! ns-2 movement traces, as setdest, BonnMotion and SUMO write them.
//!
//! ns-3's `Ns2MobilityHelper` passes over a line that it cannot read, and the node then stands
//! still. Here every line is understood, or refused with its number.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bioroute_bridge::scenario::{Point, Waypoint};

use crate::settings::keys::MAX_NODES;

const MAX_FILE_MIB: u64 = 256;
/// The greatest time in seconds, and the greatest coordinate in metres.
const MAX_NUMBER: f64 = 1e8;
/// The least time between two waypoints, which is also how long a jump takes.
const INSTANT: f64 = 1e-6;

pub(crate) struct Trace {
    pub(crate) starts: Vec<Point>,
    pub(crate) waypoints: Vec<Waypoint>,
}

#[derive(Clone, Copy)]
enum Order {
    /// Set the coordinate with this index.
    Jump(usize, f64),
    /// Head for a place at a speed.
    Head([f64; 2], f64),
}

#[derive(Default)]
struct Node {
    start: [Option<f64>; 2],
    orders: Vec<(f64, Order)>,
}

impl Trace {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &Self::read_text(path)?)
    }

    pub(crate) fn read_text(path: &Path) -> Result<String> {
        crate::support::read_text(path, MAX_FILE_MIB)
    }

    pub(crate) fn parse(path: &Path, text: &str) -> Result<Self> {
        let name = path.display();
        let mut nodes = BTreeMap::new();
        for (number, line) in (1..).zip(text.lines()) {
            read_line(line, &mut nodes).with_context(|| format!("{name}:{number}"))?;
        }
        ensure!(nodes.len() >= 2, "{name} places fewer than two nodes");
        let mut trace = Self {
            starts: Vec::new(),
            waypoints: Vec::new(),
        };
        for (expected, (id, node)) in (0..).zip(nodes) {
            ensure!(
                id == expected,
                "{name} has no node {expected}; nodes count from 0, with no gap"
            );
            let [Some(x), Some(y)] = node.start else {
                bail!(
                    "{name} gives node {id} no start: it needs `$node_({id}) set X_` and `set Y_`"
                );
            };
            trace.starts.push(Point { x, y });
            let waypoint = |(time, [x, y]): (f64, [f64; 2])| Waypoint {
                node: id,
                time,
                position: Point { x, y },
            };
            trace
                .waypoints
                .extend(path_of([x, y], node.orders).into_iter().map(waypoint));
        }
        Ok(trace)
    }
}

fn read_line(line: &str, nodes: &mut BTreeMap<u32, Node>) -> Result<()> {
    let code = line.split('#').next().unwrap_or_default();
    let code = code.trim().trim_end_matches(';').trim_end();
    let (time, command) = match code.split_once('"') {
        None => (None, code),
        Some((head, quoted)) => match (&words(head)[..], quoted.strip_suffix('"')) {
            (["$ns_", "at", time], Some(command)) => (Some(number(time, 0.0)?), command),
            _ => bail!("expected `$ns_ at TIME \"COMMAND\"`, with both quotes"),
        },
    };
    let coordinate = |text| number(text, -MAX_NUMBER);
    let (node, order) = match words(command)[..] {
        // setdest also writes the hop counts that ns-2 uses for its statistics.
        [] | ["$god_", "set-dist", _, _, _] | ["set", "god_", "[God", "instance]"] => return Ok(()),
        [node, "set", "X_", x] => (node, Order::Jump(0, coordinate(x)?)),
        [node, "set", "Y_", y] => (node, Order::Jump(1, coordinate(y)?)),
        [_, "set", "Z_", z] if coordinate(z)? == 0.0 => return Ok(()),
        [_, "set", "Z_", z] => bail!("Z_ is {z}, but the field is flat: it must be 0"),
        [node, "setdest", x, y, speed] => (
            node,
            Order::Head([coordinate(x)?, coordinate(y)?], number(speed, 0.0)?),
        ),
        _ => bail!(
            "expected `$node_(N) set X_ VALUE` or `$ns_ at TIME \"$node_(N) setdest X Y SPEED\"`, \
             but found {:?}",
            code.chars().take(100).collect::<String>()
        ),
    };
    let id = node
        .strip_prefix("$node_(")
        .and_then(|rest| rest.strip_suffix(')'));
    let id = id
        .and_then(|id| id.parse().ok())
        .filter(|&id| id < MAX_NODES);
    let id = id.with_context(|| {
        format!("expected $node_(N) with N below {MAX_NODES}, but found `{node}`")
    })?;
    let node = nodes.entry(id).or_default();
    match (time, order) {
        (None, Order::Jump(axis, value)) => {
            let earlier = node.start[axis].replace(value);
            ensure!(
                earlier.is_none_or(|e| e == value),
                "node {id} already has another start"
            );
        }
        _ => node.orders.push((time.unwrap_or(0.0), order)),
    }
    Ok(())
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

fn number(text: &str, min: f64) -> Result<f64> {
    let number = text.parse().ok().filter(|n| (min..=MAX_NUMBER).contains(n));
    number.with_context(|| {
        format!("`{text}` is not a number from {min} to {MAX_NUMBER}, written as in 1234.5")
    })
}

/// The times and places between which a node moves in straight lines. The times rise strictly.
fn path_of(start: [f64; 2], mut orders: Vec<(f64, Order)>) -> Vec<(f64, [f64; 2])> {
    orders.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut path = vec![(0.0, start)];
    // When and where the leg that is under way would end.
    let mut leg: Option<(f64, [f64; 2])> = None;
    for (time, order) in orders {
        let (since, from) = path[path.len() - 1];
        let mut here = from;
        if let Some((arrival, to)) = leg.take() {
            let done = ((time - since) / (arrival - since)).clamp(0.0, 1.0);
            here = [0, 1].map(|axis| from[axis] + done * (to[axis] - from[axis]));
            if arrival < time {
                path.push((arrival, to));
            }
        }
        if time >= path[path.len() - 1].0 + INSTANT {
            path.push((time, here));
        }
        let now = path[path.len() - 1].0;
        match order {
            Order::Jump(axis, value) => {
                here[axis] = value;
                path.push((now + INSTANT, here));
            }
            Order::Head(to, speed) if speed > 0.0 => {
                let length = ((to[0] - here[0]).hypot(to[1] - here[1]) / speed).max(INSTANT);
                // A crawl is cut short, so that its end stays within ns-3's range of time.
                let share = (MAX_NUMBER / length).min(1.0);
                let to = [0, 1].map(|axis| here[axis] + share * (to[axis] - here[axis]));
                leg = Some((now + length.min(MAX_NUMBER), to));
            }
            Order::Head(..) => {}
        }
    }
    path.extend(leg);
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    const STARTS: &str = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 0.0\n\
                          $node_(1) set X_ -5.5\n$node_(1) set Y_ 1e2\n";

    fn path(orders: &str) -> Result<Vec<[f64; 3]>> {
        let trace = Trace::parse(Path::new("t"), &format!("{STARTS}{orders}"))?;
        let own = trace.waypoints.iter().filter(|w| w.node == 0);
        Ok(own.map(|w| [w.time, w.position.x, w.position.y]).collect())
    }

    #[test]
    fn a_node_waits_travels_and_waits_again() {
        let orders = "$ns_ at 20 \"$node_(0) setdest 30 0 8\"\n\
                      $ns_ at 2.0 \"$god_ set-dist 0 1 2\"\n\
                      # $ns_ at 3 \"$node_(0) setdest 1 1 1\"\n\
                      $ns_ at 2.0 \"$node_(0) setdest 30 40 10\"";
        let expected = [
            [0., 0., 0.],
            [2., 0., 0.],
            [7., 30., 40.],
            [20., 30., 40.],
            [25., 30., 0.],
        ];
        assert_eq!(path(orders).unwrap(), expected);
    }

    #[test]
    fn a_new_order_turns_or_stops_a_node_where_it_is() {
        let orders = "$ns_ at 0 \"$node_(0) setdest 100 0 10\"\n\
                      $ns_ at 5 \"$node_(0) setdest 50 80 20\"\n\
                      $ns_ at 6 \"$node_(0) setdest 0 0 0\"";
        assert_eq!(
            path(orders).unwrap(),
            [[0., 0., 0.], [5., 50., 0.], [6., 50., 20.]]
        );
    }

    #[test]
    fn times_rise_strictly_through_jumps_crawls_and_orders_at_one_instant() {
        let orders = "$ns_ at 1 \"$node_(0) set X_ 7\"\n$ns_ at 1 \"$node_(0) set Y_ 8\"\n\
                      $ns_ at 1 \"$node_(0) setdest 7 8 1\"\n\
                      $ns_ at 1 \"$node_(0) setdest 1007 8 1e-30\"";
        let path = path(orders).unwrap();
        assert!(path.windows(2).all(|pair| pair[1][0] - pair[0][0] > 1e-7));
        let [time, x, y] = path[path.len() - 1];
        assert!(time < 2e8 && x == 7.0 && y == 8.0);
    }

    #[test]
    fn a_line_that_is_not_understood_is_refused_with_its_number() {
        for (line, cause) in [
            (
                "$ns_ at 1 \"$node_(0) setdest 1,5 2 3\"",
                "`1,5` is not a number",
            ),
            ("$ns_ at 1 \"$node_(0) setdest 1 2 3", "both quotes"),
            ("$ns_ at -1 \"$node_(0) setdest 1 2 3\"", "`-1`"),
            ("$ns_ at 1 \"$node_(0) setdest 1 2 nan\"", "`nan`"),
            ("$ns_ at 1 \"$node_(0) setdest 1 2\"", "expected"),
            ("$node_(10000) set X_ 1", "below 10000"),
            ("$node_(0) set X_ 1", "another start"),
            ("$node_(0) set Z_ 3", "flat"),
        ] {
            let error = format!("{:#}", path(line).unwrap_err());
            assert!(
                error.starts_with("t:6: ") && error.contains(cause),
                "{error}"
            );
        }
        assert!(
            path("$node_(3) set X_ 1")
                .unwrap_err()
                .to_string()
                .contains("no node 2")
        );
        assert!(
            path("$node_(2) set X_ 1")
                .unwrap_err()
                .to_string()
                .contains("no start")
        );
    }
}
