//! Who may serve: a vehicle needs all of a customer's skills, and must be among its allowed vehicles if it lists any.

pub use crate::problem::Objection;
use crate::problem::{Problem, Vehicle};

/// The first objection, if there is any.
#[inline(never)]
pub fn objection(problem: &Problem, vehicle: &Vehicle, customer: usize) -> Option<Objection> {
    problem.terms_of(customer).objection(vehicle)
}

/// Whether there is none.
#[inline(always)]
pub fn allows(problem: &Problem, vehicle: &Vehicle, customer: usize) -> bool {
    match problem.nodes[customer].barred.checked_shr(vehicle.number as u32) {
        Some(bits) => bits & 1 == 0,
        None => objection(problem, vehicle, customer).is_none(),
    }
}
