//! A member of the population: a decoded chromosome.

use smallvec::SmallVec;

use super::path::Path;
use crate::problem::{Load, Problem, Vehicle};
use crate::route::Visit;

/// A gain smaller than this share of the cost is rounding, not an improvement.
pub(super) const IMPROVES: f64 = 1.0 - 1e-9;

/// Routes, and what they leave unserved.
#[derive(Clone, Default)]
pub struct Individual {
    /// Emptied paths keep their slots, and their buffers.
    pub(super) paths: Vec<Path>,
    /// For each node, the (path, position) of its visits, by path.
    pub(super) places: Vec<SmallVec<[(u32, u32); 2]>>,
    /// What is left of the customers that did not fit.
    pub(super) leftovers: Vec<Visit>,
    pub(super) shortfall: i64,
    /// Whether its last search found nothing.
    pub(super) is_stalled: bool,
}

impl Individual {
    /// The routes in use.
    pub fn routes(&self) -> impl Iterator<Item = &[Visit]> {
        self.paths.iter().map(|path| &path.visits[..]).filter(|visits| !visits.is_empty())
    }

    /// The total cost.
    pub fn cost(&self) -> f64 {
        self.paths.iter().fold(0.0, |total, path| total + path.cost)
    }

    /// 1 / cost, divided further for each customer left short.
    pub fn fitness(&self) -> f64 {
        1.0 / (self.cost().max(1e-12) * (1 + self.leftovers.len()) as f64)
    }

    pub(super) fn unserved(&self) -> usize {
        self.leftovers.len()
    }

    pub(super) fn is_decoded(&self) -> bool {
        !self.places.is_empty()
    }

    pub(super) fn beats(&self, other: &Self) -> bool {
        (self.shortfall, self.cost()) < (other.shortfall, other.cost() * IMPROVES)
    }

    pub(super) fn clear(&mut self, problem: &Problem, vehicle: &Vehicle) {
        self.paths.iter_mut().for_each(|path| path.set(problem, vehicle, &[], 0.0));
        self.places.resize(problem.nodes.len(), SmallVec::new());
        self.places.iter_mut().for_each(SmallVec::clear);
        self.leftovers.clear();
        (self.shortfall, self.is_stalled) = (0, false);
    }

    /// Like `clone_from`, but it keeps every buffer.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.paths.resize_with(other.paths.len(), Path::default);
        self.paths.iter_mut().zip(&other.paths).for_each(|(path, source)| path.copy_from(source));
        self.places.clone_from(&other.places);
        self.leftovers.clone_from(&other.leftovers);
        (self.shortfall, self.is_stalled) = (other.shortfall, other.is_stalled);
    }

    pub(super) fn set_path(&mut self, problem: &Problem, vehicle: &Vehicle, slot: usize, visits: &[Visit], cost: f64) {
        for visit in &self.paths[slot].visits {
            self.places[visit.node].retain(|place| place.0 as usize != slot);
        }
        for (position, visit) in visits.iter().enumerate() {
            let places = &mut self.places[visit.node];
            places.insert(places.partition_point(|place| (place.0 as usize) < slot), (slot as u32, position as u32));
        }
        self.paths[slot].set(problem, vehicle, visits, cost);
    }

    pub(super) fn leave_out(&mut self, problem: &Problem, node: usize, (delivery, pickup): (Load, Load)) {
        self.leftovers.push(Visit { node, delivery, pickup });
        self.shortfall += problem.nodes[node].shortfall(delivery + pickup);
    }
}
