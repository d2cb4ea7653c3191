//! Rides: how long a customer's goods may be on board.
//!
//! A delivery rides from when its trip leaves the depot. A pickup rides until its receiver's visit starts, or else until
//! the next reload starts or the route ends. Positions count as a route's stops do: 0 is the departure.

use super::Call;
use crate::problem::{Problem, Shipment, VehicleState};

/// The end of a ride that goes on.
const ONGOING: usize = usize::MAX;

/// At most `longest` passes from leaving the stop at `from` to the start of the stop at `to`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Ride {
    pub from: usize,
    pub to: usize,
    pub longest: f64,
    /// Whose limit it is. There is none for the pickups that a vehicle under way has on board already.
    pub customer: Option<usize>,
}

/// Lists the limited rides of a route, whose last call is its end. With a `state`, its first trip has begun.
#[inline]
pub fn list(
    problem: &Problem,
    mut state: Option<&VehicleState>,
    calls: impl Iterator<Item = Call>,
    rides: &mut Vec<Ride>,
) {
    let (mut trip_from, mut first_of_trip, mut last) = (0, 0, None);
    rides.clear();
    let carried = state.and_then(|state| Some(state.hand_in_by? - state.free_at));
    rides.extend(carried.map(|longest| Ride { from: 0, to: ONGOING, longest, customer: None }));
    for (position, call) in (1..).zip(calls) {
        last = Some((position, call.waives_ride));
        if problem.is_depot(call.node) {
            end_all(&mut rides[first_of_trip..], position);
            (trip_from, first_of_trip, state) = (position, rides.len(), None);
            continue;
        }
        let Some(node) = problem.nodes.get(call.node) else { continue };
        if let Shipment::ReceivesFrom(sender) = node.shipment
            && let Some(ride) = rides[first_of_trip..].iter_mut().rfind(|ride| ride.customer == Some(sender))
        {
            ride.to = position;
        }
        if call.waives_ride {
            continue;
        }
        let customer = Some(call.node);
        let due = state.and_then(|state| state.deliveries_due.iter().find(|entry| entry.0 == call.node));
        let longest = state.map_or(node.max_ride, |state| {
            due.map_or(state.trip_departure + node.max_ride, |entry| entry.1) - state.free_at
        });
        if longest.is_finite() && (due.is_some() || delivers(problem, &call)) {
            rides.push(Ride { from: trip_from, to: position, longest, customer });
        }
        if node.max_ride.is_finite() && collects(problem, &call) {
            rides.push(Ride { from: position, to: ONGOING, longest: node.max_ride, customer });
        }
    }
    if let Some((end, is_waived)) = last {
        end_all(&mut rides[first_of_trip..], end);
        if is_waived {
            rides.retain(|ride| ride.customer.is_some());
        }
    }
}

fn end_all(rides: &mut [Ride], position: usize) {
    rides.iter_mut().for_each(|ride| ride.to = ride.to.min(position));
}

/// Whether a visit takes anything off, in any measure. A shipment of no size counts too.
#[inline]
fn delivers(problem: &Problem, call: &Call) -> bool {
    call.has_delivery
        || matches!(problem.nodes[call.node].shipment, Shipment::ReceivesFrom(_))
        || problem.terms_of(call.node).extra.iter().any(|(delivery, _)| delivery.flat > 0.0)
}

/// Whether it puts anything on.
#[inline]
fn collects(problem: &Problem, call: &Call) -> bool {
    call.has_pickup
        || matches!(problem.nodes[call.node].shipment, Shipment::SendsTo(_))
        || problem.terms_of(call.node).extra.iter().any(|(_, pickup)| pickup.flat > 0.0)
}
