//! Preferred vehicles: a visit by any other type costs more.

use crate::problem::{Problem, Vehicle};

/// Whether a customer prefers other types to this one, which may have left the fleet.
#[inline]
pub fn is_unpreferred(problem: &Problem, vehicle: usize, customer: usize) -> bool {
    problem
        .terms_of(customer)
        .preferred_vehicles
        .as_ref()
        .is_some_and(|preferred| preferred.get(vehicle) != Some(&true))
}

/// What a vehicle's visits to these nodes cost for that.
#[inline]
pub fn cost(problem: &Problem, vehicle: &Vehicle, nodes: impl Iterator<Item = usize>) -> f64 {
    if problem.unpreferred_cost == 0.0 {
        return 0.0;
    }
    problem.unpreferred_cost * nodes.filter(|&node| is_unpreferred(problem, vehicle.kind, node)).count() as f64
}
