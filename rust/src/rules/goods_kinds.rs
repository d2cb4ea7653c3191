//! Incompatible goods: two kinds that are paired never share a trip.

use super::trips::Trip;
use super::{Conflict, Conflicts, Stop};
use crate::problem::{Kinds, Problem, Vehicle};

/// The kinds that a vehicle's present trip has had on board, if it is under way.
fn carried(vehicle: &Vehicle) -> Kinds {
    vehicle.state.as_ref().map_or(0, |state| state.goods_kinds)
}

/// Whether two customers may not share a trip.
pub fn are_incompatible(problem: &Problem, one: usize, other: usize) -> bool {
    problem.relations_of(one).incompatible_kinds & problem.relations_of(other).kind != 0
}

/// The visits among a route's `nodes` whose goods may not be with those of an earlier visit on their trip.
pub fn conflicts(problem: &Problem, vehicle: &Vehicle, nodes: impl Iterator<Item = usize> + Clone) -> Conflicts {
    let (mut found, mut kinds, mut trip_begins) = (Conflicts::new(), carried(vehicle), 0);
    for (index, node) in nodes.clone().enumerate() {
        let own = problem.relations_of(node);
        if problem.is_depot(node) {
            (kinds, trip_begins) = (0, index + 1);
        } else if own.incompatible_kinds & kinds != 0 {
            let mut earlier = nodes.clone().enumerate().take(index).skip(trip_begins);
            let other = earlier.find(|&(_, other)| are_incompatible(problem, node, other));
            found.push(Conflict { index, other: other.map(|(index, _)| index) });
        }
        kinds |= own.kind;
    }
    found
}

/// Whether a customer's goods may be with all the others of a trip.
pub fn may_join(problem: &Problem, vehicle: &Vehicle, stops: &[Stop], trip: &Trip, customer: usize) -> bool {
    let incompatible = problem.relations_of(customer).incompatible_kinds;
    let suits = |stop: &Stop| problem.relations_of(stop.node).kind & incompatible == 0;
    incompatible == 0
        || ((trip.from > 0 || carried(vehicle) & incompatible == 0) && stops[trip.from + 1..trip.to].iter().all(suits))
}
