//! Who may serve: a vehicle needs all of a customer's skills, and must be among its allowed vehicles if it lists any.

use super::days;
pub use crate::problem::Objection;
use crate::problem::{Problem, Vehicle};

/// The first objection, if there is any.
#[inline(never)]
pub fn objection(problem: &Problem, vehicle: &Vehicle, customer: usize) -> Option<Objection> {
    problem.terms_of(customer).objection(vehicle)
}

/// Whether there is none, and in an unrolled week the vehicle's day suits the customer too.
#[inline(always)]
pub fn allows(problem: &Problem, vehicle: &Vehicle, customer: usize) -> bool {
    let is_able = match problem.nodes[customer].barred.checked_shr(vehicle.kind as u32) {
        Some(bits) => bits & 1 == 0,
        None => objection(problem, vehicle, customer).is_none(),
    };
    is_able && (!problem.uses.days || days::admits(problem, vehicle, customer))
}
