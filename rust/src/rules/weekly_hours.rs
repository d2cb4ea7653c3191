//! Weekly hours: one vehicle's routes last at most its `max_total_duration` together.
//!
//! A route's cheapest timing may wait longer than it must. So the search counts each route's shortest duration, and
//! `check::weekly_hours` then gives up as much waiting as the limit needs.

use super::time::{Call, Timer};
use crate::problem::{Problem, Surcharge, Vehicle};

/// Finds the shortest durations of a problem's routes.
pub struct Shortest {
    /// The problem in which a route's timing costs just its duration.
    pub problem: Problem,
    timer: Timer,
}

impl Shortest {
    /// For the routes of this problem.
    pub fn new(problem: &Problem) -> Self {
        let by_the_hour = |vehicle: &Vehicle| Vehicle {
            time_cost: 1.0,
            driving_cost: 0.0,
            surcharge: Surcharge::default(),
            ..vehicle.clone()
        };
        let mut problem = Problem { vehicles: problem.vehicles.iter().map(by_the_hour).collect(), ..problem.clone() };
        problem.nodes.iter_mut().for_each(|node| (node.early, node.late) = (0.0, 0.0));
        Self { problem: problem.prepared(), timer: Timer::remembering() }
    }

    /// That of a route of this vehicle type. It is infinite if the route has no valid timing.
    /// For a vehicle that is under way, it is that of its whole day.
    pub fn duration(&mut self, vehicle: usize, calls: impl Iterator<Item = Call>) -> f64 {
        let vehicle = &self.problem.vehicles[vehicle];
        vehicle.worked() + self.timer.least_cost(&self.problem, vehicle, calls, f64::INFINITY).unwrap_or(f64::INFINITY)
    }
}

/// How long a vehicle works although it gets no route: one that is under way has worked already.
pub fn duration_without_a_route(vehicle: &Vehicle) -> f64 {
    vehicle.state.as_ref().map_or(0.0, |state| state.duration_if_idle)
}

/// Whether any valid route of a vehicle fits into the hours that it has `left`.
#[inline]
pub fn always_fits(vehicle: &Vehicle, left: f64) -> bool {
    left >= vehicle.worked() + vehicle.longest_day()
}
