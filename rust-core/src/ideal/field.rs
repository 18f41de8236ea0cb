use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Time;

/// How far nodes may move before the grid is sorted again, as a share of the range.
const SLACK: f64 = 0.1;

type Cell = [i32; 2];

/// A straight line at a constant speed.
#[derive(Clone, Copy)]
struct Course {
    since: f64,
    position: [f64; 2],
    velocity: [f64; 2],
}

impl Course {
    fn at(&self, time: f64) -> [f64; 2] {
        [0, 1].map(|axis| self.position[axis] + self.velocity[axis] * (time - self.since))
    }
}

/// Where nodes are, and which of them can hear each other. Time must not run backwards.
pub struct Field {
    range: f64,
    courses: Vec<Course>,
    is_working: Vec<bool>,
    /// The nodes, sorted by the cell that each was in at `sorted_at`.
    grid: Vec<(Cell, usize)>,
    sorted_at: Option<f64>,
    top_speed: f64,
}

impl Field {
    /// An empty field on which radios reach `range`.
    pub fn new(range: f64) -> Self {
        Self {
            range,
            courses: Vec::new(),
            is_working: Vec::new(),
            grid: Vec::new(),
            sorted_at: None,
            top_speed: 0.0,
        }
    }

    /// Adds a node that stands at `position`, and returns its number.
    pub fn add_node(&mut self, position: [f64; 2]) -> usize {
        self.courses.push(Course {
            since: 0.0,
            position,
            velocity: [0.0; 2],
        });
        self.is_working.push(true);
        self.sorted_at = None;
        self.courses.len() - 1
    }

    /// Has a node move on from `position` at `velocity`.
    pub fn set_course(&mut self, now: Time, node: usize, position: [f64; 2], velocity: [f64; 2]) {
        let since = now.as_secs();
        let is_jump = distance(self.courses[node].at(since), position) > 1e-6 * self.range;
        self.sorted_at = self.sorted_at.filter(|_| !is_jump);
        self.top_speed = self.top_speed.max(distance([0.0; 2], velocity));
        self.courses[node] = Course {
            since,
            position,
            velocity,
        };
    }

    /// Switches a node's radio off or on.
    pub fn set_working(&mut self, node: usize, is_working: bool) {
        self.is_working[node] = is_working;
    }

    /// The fewest hops over working nodes from `source` to any of `targets`, if there is a way.
    pub fn shortest_path(&mut self, now: Time, source: usize, targets: &[usize]) -> Option<u32> {
        let (time, range) = (now.as_secs(), self.range);
        let ends: Vec<_> = targets.iter().map(|&t| self.courses[t].at(time)).collect();
        // A*: no path is shorter than the straight line in hops of the full range.
        let mut hops = vec![u32::MAX; self.courses.len()];
        let mut open = BinaryHeap::from([Reverse((0, 0, source))]);
        hops[source] = 0;
        while let Some(Reverse((_, _, node))) = open.pop() {
            if targets.contains(&node) {
                return Some(hops[node]);
            }
            let next = hops[node] + 1;
            for neighbour in self.neighbours(now, node) {
                if next < hops[neighbour] {
                    hops[neighbour] = next;
                    let place = self.courses[neighbour].at(time);
                    let gaps = ends.iter().map(|&end| distance(place, end));
                    let left = gaps.fold(f64::INFINITY, f64::min) / range;
                    let bound = next.saturating_add(left.ceil() as u32);
                    open.push(Reverse((bound, left.to_bits(), neighbour)));
                }
            }
        }
        None
    }

    pub(super) fn is_working(&self, node: usize) -> bool {
        self.is_working.get(node) == Some(&true)
    }

    /// Whether a frame from `sender` reaches `receiver`, which need not exist.
    pub(super) fn reaches(&self, now: Time, sender: usize, receiver: usize) -> bool {
        self.is_working(sender)
            && self.hears(
                now.as_secs(),
                receiver,
                self.courses[sender].at(now.as_secs()),
            )
            && sender != receiver
    }

    /// The nodes that a frame from `sender` reaches.
    pub(super) fn neighbours(&mut self, now: Time, sender: usize) -> Vec<usize> {
        if !self.is_working(sender) {
            return Vec::new();
        }
        let time = now.as_secs();
        self.sort_grid(time);
        let place = self.courses[sender].at(time);
        let [column, row] = self.cell(place);
        let mut found = Vec::new();
        for column in column - 1..=column + 1 {
            let from = |row| self.grid.partition_point(|entry| entry.0 < [column, row]);
            let nodes = self.grid[from(row - 1)..from(row + 2)].iter().map(|e| e.1);
            found.extend(nodes.filter(|&node| node != sender && self.hears(time, node, place)));
        }
        found
    }

    /// The speed at which two nodes approach each other.
    pub(super) fn closing_speed(&self, now: Time, a: usize, b: usize) -> f64 {
        let (a, b) = (&self.courses[a], &self.courses[b]);
        let (from, to) = (a.at(now.as_secs()), b.at(now.as_secs()));
        let part = |axis: usize| (to[axis] - from[axis]) * (a.velocity[axis] - b.velocity[axis]);
        match part(0) + part(1) {
            0.0 => 0.0,
            along => along / distance(from, to),
        }
    }

    fn hears(&self, time: f64, node: usize, sender: [f64; 2]) -> bool {
        self.is_working(node)
            && squared_distance(self.courses[node].at(time), sender) <= self.range * self.range
    }

    fn cell(&self, position: [f64; 2]) -> Cell {
        let side = self.range * (1.0 + 1.1 * SLACK);
        position.map(|coordinate| (coordinate / side).floor().clamp(-1e9, 1e9) as i32)
    }

    fn sort_grid(&mut self, time: f64) {
        let is_fresh = |then| (time - then) * self.top_speed <= SLACK * self.range;
        if !self.sorted_at.is_some_and(is_fresh) {
            let cells = self.courses.iter().map(|course| self.cell(course.at(time)));
            self.grid = cells.zip(0..).collect();
            self.grid.sort_unstable();
            self.sorted_at = Some(time);
        }
    }
}

fn squared_distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    squared_distance(a, b).sqrt()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    const NODES: usize = 80;

    /// Calls `check` at many times, while nodes drive, jump and fail.
    fn on_a_busy_field(mut check: impl FnMut(&mut Field, Time)) {
        let rng = &mut Pcg64::seed_from_u64(1);
        let pair = |rng: &mut Pcg64, most: f64| [(); 2].map(|()| rng.random_range(-most..most));
        let mut field = Field::new(100.0);
        for _ in 0..NODES {
            field.add_node(pair(rng, 300.0));
        }
        for step in 0..300 {
            let (now, node) = (
                Time::from_secs(f64::from(step) / 10.0),
                step as usize % NODES,
            );
            let position = match step % 50 {
                0 => pair(rng, 300.0),
                _ => field.courses[node].at(now.as_secs()),
            };
            field.set_course(now, node, position, pair(rng, 15.0));
            field.set_working(rng.random_range(0..NODES), rng.random_bool(0.8));
            check(&mut field, now);
        }
    }

    #[test]
    fn the_grid_finds_the_same_neighbours_as_a_look_at_every_node() {
        on_a_busy_field(|field, now| {
            for node in 0..NODES {
                let mut found = field.neighbours(now, node);
                found.sort_unstable();
                let all = (0..NODES).filter(|&other| field.reaches(now, node, other));
                assert_eq!(found, all.collect::<Vec<_>>());
            }
        });
    }

    #[test]
    fn the_shortest_path_is_that_of_a_breadth_first_search() {
        let mut lengths = std::collections::BTreeSet::new();
        on_a_busy_field(|field, now| {
            let mut hops = [None; NODES];
            hops[0] = Some(0);
            let mut queue = std::collections::VecDeque::from([0]);
            while let Some(node) = queue.pop_front() {
                for other in (0..NODES).filter(|&other| field.reaches(now, node, other)) {
                    if hops[other].is_none() {
                        hops[other] = hops[node].map(|hops| hops + 1);
                        queue.push_back(other);
                    }
                }
            }
            for targets in [&[1][..], &[2], &[3, 4, 5]] {
                let expected = targets.iter().filter_map(|&target| hops[target]).min();
                assert_eq!(field.shortest_path(now, 0, targets), expected);
                lengths.insert(expected);
            }
        });
        assert!(lengths.len() > 6 && lengths.contains(&None), "{lengths:?}");
    }
}
