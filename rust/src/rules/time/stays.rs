//! How long an activity lasts, and what the time at visits costs.

use super::Call;
use crate::problem::{Activity, Load, Problem, Stay, Vehicle};

/// How long a visit that moves `amount` lasts at the least, whichever vehicle makes it and wherever that comes from.
#[inline(always)]
pub fn stay(problem: &Problem, customer: usize, amount: Load) -> f64 {
    problem.nodes[customer].service + amount as f64 * problem.handling_time
}

/// The service and the setup of a visit by this vehicle, which comes `from` a node by a leg of this `length`.
/// The setup is for parking and finding the door, so orders at one address share it.
#[inline]
pub fn stay_of(problem: &Problem, vehicle: &Vehicle, from: usize, customer: usize, length: f64) -> Stay {
    let (node, terms) = (&problem.nodes[customer], problem.terms_of(customer));
    let usual = Stay { service: node.service, setup: node.setup };
    let own = terms.stays.get(vehicle.kind).copied().unwrap_or(usual);
    let has_moved = match terms.address {
        Some(address) => !problem.has_node(from) || problem.terms_of(from).address != Some(address),
        None => length > 0.0,
    };
    if has_moved { own } else { Stay { setup: 0.0, ..own } }
}

/// What such a visit takes beyond the least [`stay`]. It is zero at a depot, and at the end of an open route.
#[inline(always)]
pub fn extra_stay(problem: &Problem, vehicle: &Vehicle, from: usize, node: usize, length: f64) -> f64 {
    if !problem.uses.varying_stays || !problem.has_node(node) {
        return 0.0;
    }
    let Stay { service, setup } = stay_of(problem, vehicle, from, node, length);
    (service - problem.nodes[node].service) + setup
}

/// How long any activity lasts, after a leg of this `length` that comes `from` a node.
#[inline(always)]
pub fn stay_at(problem: &Problem, vehicle: &Vehicle, from: usize, activity: &Activity, length: f64) -> f64 {
    if problem.is_depot(activity.node) {
        return vehicle.reload_time;
    }
    stay(problem, activity.node, activity.amount()) + extra_stay(problem, vehicle, from, activity.node, length)
}

/// The most that can be handled in `time`.
#[inline(always)]
pub fn handled_in(problem: &Problem, time: f64) -> Load {
    if problem.handling_time > 0.0 { (time / problem.handling_time) as Load } else { Load::MAX }
}

/// The pay for the time that a route spends at its visits.
#[inline(always)]
pub fn service_pay(problem: &Problem, vehicle: &Vehicle, calls: impl Iterator<Item = Call>) -> f64 {
    if vehicle.service_cost == 0.0 {
        return 0.0;
    }
    vehicle.service_cost * calls.filter(|call| !problem.is_depot(call.node)).map(|call| call.stay).sum::<f64>()
}
