//! The neighbour vector and the routing vector of one destination (4.2).

use rand::{Rng, RngExt};

use crate::Address;
use crate::attractor::Attractor;

/// A state value for each neighbour.
///
/// Neighbours stand in random order and the first of equal maxima wins. So a tie favours no
/// address, yet falls the same way for every packet.
#[derive(Default)]
pub(super) struct RoutingVector {
    neighbours: Vec<Address>,
    values: Vec<f64>,
}

impl RoutingVector {
    pub(super) fn add(&mut self, neighbour: Address, value: f64, rng: &mut impl Rng) {
        let index = rng.random_range(0..=self.values.len());
        self.neighbours.insert(index, neighbour);
        self.values.insert(index, value);
    }

    pub(super) fn remove(&mut self, neighbour: Address) {
        if let Some(index) = self.position(neighbour) {
            self.neighbours.remove(index);
            self.values.remove(index);
        }
    }

    /// Sets `next_hop` to 1 and all others to 0, as a route reply does (4.1).
    pub(super) fn point_to(&mut self, next_hop: Address) {
        for (neighbour, value) in self.neighbours.iter().zip(&mut self.values) {
            *value = f64::from(*neighbour == next_hop);
        }
    }

    pub(super) fn update(&mut self, attractor: Attractor, activity: f64, rng: &mut impl Rng) {
        attractor.update(&mut self.values, activity, rng);
    }

    /// The neighbour with the maximum value. The previous hop is set to 0 and left out (4.3).
    pub(super) fn select(&mut self, previous_hop: Option<Address>) -> Option<Address> {
        if let Some(index) = previous_hop.and_then(|hop| self.position(hop)) {
            self.values[index] = 0.0;
        }
        self.iter()
            .filter(|&(neighbour, _)| Some(neighbour) != previous_hop)
            .reduce(|best, other| if other.1 > best.1 { other } else { best })
            .map(|(neighbour, _)| neighbour)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Address, f64)> {
        let values = self.values.iter().copied();
        self.neighbours.iter().copied().zip(values)
    }

    fn position(&self, neighbour: Address) -> Option<usize> {
        self.neighbours.iter().position(|&n| n == neighbour)
    }
}
