//! One route's loads, timing and cost. Both engines are held to what this module says.

mod on_arrival;
mod reach;
mod report;
mod timer;
mod waiting;

pub use reach::{Measure, least};
pub use report::{Fault, Report, Rule, Times, report};
pub use timer::Timer;

use crate::problem::{Load, Problem, Vehicle};

/// The slack in comparing times and distances: sums of tenths are not exact in floating point.
pub const TOLERANCE: f64 = 1e-7;

/// A call at a customer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Visit {
    /// The customer's node.
    pub node: usize,
    /// Goods taken off.
    pub delivery: Load,
    /// Goods put on.
    pub pickup: Load,
}

impl Visit {
    /// All that the visit moves.
    #[inline]
    pub fn amount(&self) -> Load {
        self.delivery + self.pickup
    }
}

/// One vehicle's visits, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Route {
    /// The vehicle type.
    pub vehicle: usize,
    /// Its visits.
    pub visits: Vec<Visit>,
}

/// The cost that does not depend on timing, or `None` if the load, a road or the distance forbids the route.
pub fn haul_cost(problem: &Problem, vehicle: &Vehicle, visits: &[Visit]) -> Option<f64> {
    if visits.is_empty() {
        return Some(0.0);
    }
    let mut load: Load = visits.iter().map(|visit| visit.delivery).sum();
    let (mut here, mut distance, mut work, mut peak) = (vehicle.start, 0.0, 0.0, load);
    for visit in visits {
        let length = problem.travel.distance(here, visit.node);
        distance += length;
        work += load as f64 * length;
        load += visit.pickup - visit.delivery;
        peak = peak.max(load);
        here = visit.node;
    }
    let length = problem.travel.distance(here, vehicle.end);
    distance += length;
    work += load as f64 * length;
    let is_allowed = peak <= vehicle.capacity && distance.is_finite() && distance <= vehicle.max_distance + TOLERANCE;
    is_allowed.then(|| vehicle.driving_cost(distance, work) + problem.visit_cost * visits.len() as f64)
}

/// The whole cost of a route under its best timing, or `None` if it breaks a rule.
pub fn cost(problem: &Problem, vehicle: &Vehicle, visits: &[Visit], timer: &mut Timer) -> Option<f64> {
    if visits.is_empty() {
        return Some(0.0);
    }
    let haul = haul_cost(problem, vehicle, visits)?;
    timer.load(problem, vehicle, visits);
    Some(haul + timer.best(problem.waits_by_choice)?)
}

/// Makes two visits to one customer into one, in the earlier place.
pub fn merge_repeats(visits: &mut Vec<Visit>) {
    for later in (1..visits.len()).rev() {
        if let Some(earlier) = visits[..later].iter().position(|visit| visit.node == visits[later].node) {
            let repeat = visits.remove(later);
            visits[earlier].delivery += repeat.delivery;
            visits[earlier].pickup += repeat.pickup;
        }
    }
}
