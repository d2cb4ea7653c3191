//! Planning again: goods stay where they are, and a customer that changes vehicle or day costs something.

use crate::problem::{Days, Goods, Problem, Vehicle};

/// Whether a customer may be on a vehicle's first trip, or else on a later one.
/// The first trip of a vehicle that is under way has left its depot.
#[inline]
pub fn suits_trip(problem: &Problem, vehicle: &Vehicle, customer: usize, is_first: bool) -> bool {
    let node = &problem.nodes[customer];
    match (node.goods, vehicle.state.as_ref().filter(|_| is_first)) {
        (Goods::OnBoard, state) => state.is_some(),
        (_, None) => true,
        (Goods::AtDepot, Some(_)) => false,
        (Goods::Unbound, Some(state)) => {
            state.ended_trip_at.is_none() && !state.is_overloaded && node.release <= state.trip_departure
        }
    }
}

/// The change cost of a vehicle's visits to these nodes. A customer that is new to the plan has none.
#[inline]
pub fn change_cost(problem: &Problem, vehicle: &Vehicle, nodes: impl IntoIterator<Item = usize>) -> f64 {
    if problem.change_cost == 0.0 {
        return 0.0;
    }
    let (mut moved, mut delays) = (0, 0.0);
    for node in nodes {
        let earlier = &problem.terms_of(node).earlier_vehicles;
        moved += usize::from(!earlier.is_empty() && !earlier.contains(&vehicle.number));
        if problem.uses.days {
            delays += delay_cost(problem, vehicle, node);
        }
    }
    problem.change_cost * moved as f64 + delays
}

/// What it costs that an order which has failed gets its next visit on a vehicle's day, and not on its first.
fn delay_cost(problem: &Problem, vehicle: &Vehicle, customer: usize) -> f64 {
    let (node, rate) = (&problem.nodes[customer], problem.calendar_of(customer).delay_cost);
    if rate == 0.0 || node.occurrence.is_some_and(|at| at.position > 0) {
        return 0.0;
    }
    rate * (node.days & Days::before(vehicle.day())).len() as f64
}
