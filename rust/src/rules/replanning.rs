//! Planning again: goods stay where they are, and a customer that changes vehicle costs something.

use crate::problem::{Goods, Problem, Vehicle};

/// Whether a customer may be on a vehicle's first trip, or else on a later one.
/// The first trip of a vehicle with a locked prefix has left its depot.
#[inline]
pub fn suits_trip(problem: &Problem, vehicle: &Vehicle, customer: usize, is_first: bool) -> bool {
    match problem.nodes[customer].goods {
        Goods::OnBoard => is_first,
        Goods::AtDepot => !is_first || vehicle.locked.is_empty(),
        Goods::Unbound => !is_first || !vehicle.is_heading_in,
    }
}

/// The change cost of a vehicle's visits to these nodes. A customer that is new to the plan has none.
#[inline]
pub fn change_cost(problem: &Problem, vehicle: &Vehicle, nodes: impl IntoIterator<Item = usize>) -> f64 {
    if problem.change_cost == 0.0 {
        return 0.0;
    }
    let is_moved = |&node: &usize| {
        let earlier = &problem.terms_of(node).earlier_vehicles;
        !earlier.is_empty() && !earlier.contains(&vehicle.number)
    };
    problem.change_cost * nodes.into_iter().filter(is_moved).count() as f64
}
