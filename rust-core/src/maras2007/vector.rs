//! A node's state vector for one flow, and the neighbours that it ranges over.

use std::time::Duration;

use rand::RngExt;

use super::config::{Anchor, Config};
use super::message::Standing;
use super::{Cx, levels};
use crate::common::draw;
use crate::{Address, Route, Time};

const MAX_MEMBERS: usize = 1024;

struct Member {
    neighbour: Address,
    standing: Standing,
    value: f64,
    /// Whether it has answered the latest probe.
    has_replied: bool,
}

pub(super) struct Vector {
    members: Vec<Member>,
    anchor: Anchor,
    /// This node's own hop level.
    level: Option<u8>,
    pub(super) activity: f64,
    /// When the first packet since the last acknowledgement left.
    unanswered_since: Option<Time>,
    /// The time up to which Eq. 7 has been applied.
    decayed_to: Time,
}

impl Vector {
    /// The vector of a node that data has reached by chance. Noise alone will decide.
    pub(super) fn blank(cx: &Cx<'_>, level: Option<u8>) -> Self {
        Self {
            members: Vec::new(),
            anchor: cx.config.anchor(),
            level,
            activity: 0.0,
            unanswered_since: None,
            decayed_to: cx.now,
        }
    }

    /// The vector that a route reply sets up: probability 1 for its sender (IV-B).
    pub(super) fn toward(cx: &Cx<'_>, level: Option<u8>, next_hop: Address) -> Self {
        let member = Member {
            neighbour: next_hop,
            standing: Standing {
                level: None,
                is_destination: false,
            },
            value: cx.config.attractor().high_value(1.0),
            has_replied: true,
        };
        Self {
            members: vec![member],
            activity: 1.0,
            ..Self::blank(cx, level)
        }
    }

    pub(super) fn begin_probe(&mut self) {
        for member in &mut self.members {
            member.has_replied = false;
        }
    }

    pub(super) fn hear_reply(&mut self, neighbour: Address, standing: Standing) {
        if let Some(member) = self.members.iter_mut().find(|m| m.neighbour == neighbour) {
            (member.standing, member.has_replied) = (standing, true);
        } else if self.members.len() < MAX_MEMBERS {
            self.members.push(Member {
                neighbour,
                standing,
                value: 0.0,
                has_replied: true,
            });
        }
    }

    /// Removes the neighbours that have not answered. If none has, the probe was probably lost.
    pub(super) fn end_probe(&mut self, level: Option<u8>) {
        self.level = level;
        if self.members.iter().any(|member| member.has_replied) {
            self.members.retain(|member| member.has_replied);
        }
    }

    pub(super) fn acknowledge(&mut self, activity: f64) {
        (self.activity, self.unanswered_since) = (activity, None);
    }

    /// Advances Eqs. 7 and 1, and draws the next hop as Fig. 5 does.
    pub(super) fn select(&mut self, cx: &mut Cx<'_>) -> Option<Address> {
        let config = cx.config;
        if cx.now - *self.unanswered_since.get_or_insert(cx.now) > config.ack_timeout {
            // What one more loss in its window would tell the destination, on average.
            self.activity *= 1.0 - 1.0 / f64::from(config.window);
        }
        let factor = decay_factor(config.decay, cx.now - self.decayed_to);
        self.decayed_to = cx.now;
        for member in &mut self.members {
            member.value *= factor;
        }

        let is_eligible = self.eligibility();
        let mut members: Vec<_> = self.members.iter_mut().filter(|m| is_eligible(m)).collect();
        let mut values: Vec<_> = members.iter().map(|member| member.value).collect();
        config
            .attractor()
            .update(&mut values, self.activity, cx.rng());
        for (member, &value) in members.iter_mut().zip(&values) {
            member.value = value;
        }
        let index = match values.iter().any(|&value| value > 0.0) {
            true => draw(values.iter().copied().enumerate(), cx.rng())?,
            false => cx.rng().random_range(0..values.len().max(1)),
        };
        members.get(index).map(|member| member.neighbour)
    }

    /// How long it lives without use: until Eq. 7 has kept all values low for long enough.
    pub(super) fn lifetime(&self, config: &Config) -> Duration {
        let most = self.members.iter().map(|m| m.value).fold(0.0, f64::max);
        let decay_time = (most / config.removal_threshold).ln().max(0.0) / config.decay;
        Duration::from_secs_f64(decay_time) + config.removal_delay
    }

    /// The probabilities p of Eq. 6.
    pub(super) fn route(&self, destination: Address) -> Route {
        let is_eligible = self.eligibility();
        let members = self.members.iter().filter(move |m| is_eligible(m));
        let (count, sum) = (
            members.clone().count(),
            members.clone().map(|m| m.value).sum::<f64>(),
        );
        let probability = |value| {
            if sum > 0.0 {
                value / sum
            } else {
                1.0 / count as f64
            }
        };
        let candidates = members.map(|member| (member.neighbour, probability(member.value)));
        Route::new(destination, Some(self.activity), candidates.collect())
    }

    /// The destination if it is a neighbour, or else the candidate set, or else all neighbours.
    fn eligibility(&self) -> impl Fn(&Member) -> bool + Copy + use<> {
        let (anchor, own) = (self.anchor, self.level);
        let rank = move |member: &Member| {
            let Standing {
                level,
                is_destination,
            } = member.standing;
            (is_destination, levels::is_candidate(anchor, own, level))
        };
        let best = self.members.iter().map(rank).max();
        move |member| Some(rank(member)) == best
    }
}

/// Eq. 7, solved: what is left of a state value after `elapsed`.
fn decay_factor(rate: f64, elapsed: Duration) -> f64 {
    (-rate * elapsed.as_secs_f64()).exp()
}
