//! Plays a run's movement and failures back, in order of time.

use bioroute_bridge::scenario::{Course, FailureRound, Scenario};
use bioroute_core::Time;

pub(crate) enum Change {
    /// A node, its position and its velocity.
    Course(usize, [f64; 2], [f64; 2]),
    /// Whether each node works.
    Working(Vec<bool>),
}

pub(crate) struct Changes<'a> {
    nodes: usize,
    courses: &'a [Course],
    rounds: &'a [FailureRound],
}

impl<'a> Changes<'a> {
    pub(crate) fn new(scenario: &'a Scenario, courses: &'a [Course]) -> Self {
        Self {
            nodes: scenario.positions.len(),
            courses,
            rounds: &scenario.failures,
        }
    }

    /// The next change, unless it comes after `end`.
    pub(crate) fn pop_due(&mut self, end: Time) -> Option<(Time, Change)> {
        let time = |seconds: Option<f64>| seconds.map_or(Time::NEVER, Time::from_secs);
        let course_time = time(self.courses.first().map(|course| course.time));
        let round_time = time(self.rounds.first().map(|round| round.time));
        if course_time <= round_time.min(end) {
            let Course {
                node,
                position,
                velocity,
                ..
            } = *self.courses.split_off_first()?;
            let [position, velocity] = [position, velocity].map(|point| [point.x, point.y]);
            Some((
                course_time,
                Change::Course(node as usize, position, velocity),
            ))
        } else if round_time <= end {
            let mut is_working = vec![true; self.nodes];
            for &node in &self.rounds.split_off_first()?.nodes {
                is_working[node as usize] = false;
            }
            Some((round_time, Change::Working(is_working)))
        } else {
            None
        }
    }
}
