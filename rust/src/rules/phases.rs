//! Phases: within a trip, no visit comes after one of a higher phase.

use std::ops::RangeInclusive;

use super::trips::Trip;
use super::{Conflict, Conflicts, Stop};
use crate::problem::{Problem, Vehicle};

/// The phase that a vehicle's present trip has reached, if it is under way.
fn reached(vehicle: &Vehicle) -> Option<i32> {
    vehicle.state.as_ref()?.phase
}

/// The visits among a route's `nodes` that come after one of a higher phase.
pub fn conflicts(problem: &Problem, vehicle: &Vehicle, nodes: impl Iterator<Item = usize>) -> Conflicts {
    let (mut found, mut highest, mut highest_at) = (Conflicts::new(), reached(vehicle), None);
    for (index, node) in nodes.enumerate() {
        let phase = Some(problem.relations_of(node).phase);
        if problem.is_depot(node) {
            highest = None;
        } else if phase < highest {
            found.push(Conflict { index, other: highest_at });
        } else {
            (highest, highest_at) = (phase, Some(index));
        }
    }
    found
}

/// The positions on a valid trip at which a visit to a customer keeps the phases in order.
pub fn positions(
    problem: &Problem,
    vehicle: &Vehicle,
    stops: &[Stop],
    trip: &Trip,
    customer: usize,
) -> RangeInclusive<usize> {
    let (own, first) = (problem.relations_of(customer).phase, trip.from + 1);
    if trip.from == 0 && Some(own) < reached(vehicle) {
        return first..=trip.from;
    }
    let (visits, phase_of) = (&stops[first..trip.to], |stop: &Stop| problem.relations_of(stop.node).phase);
    first + visits.partition_point(|stop| phase_of(stop) < own)
        ..=first + visits.partition_point(|stop| phase_of(stop) <= own)
}
