//! What the engine works out once about a problem: which features it uses, and who is near whom.

use super::tour::Tour;
use crate::control::Control;
use crate::problem::{Load, Neighbours, Problem};

const NEIGHBOURS: usize = 64;

/// How much of the timing model a problem needs. Each level includes those before it.
pub mod timing {
    pub const NONE: u8 = 0;
    pub const WINDOWS: u8 = 1;
    pub const DURATIONS: u8 = 2;
    pub const PENALTIES: u8 = 3;
}

/// A problem, prepared for searching.
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub neighbours: Neighbours,
    /// A level from [`timing`].
    pub timing: u8,
    /// Whether the load on each leg matters: with pickups, or fuel that depends on it.
    pub tracks_cargo: bool,
    /// Whether time costs something, or durations are limited.
    pub tracks_duration: bool,
    /// Whether a penalty curve that has lost no hinge gives the whole timing cost.
    pub trusts_curves: bool,
    pub can_split: bool,
    /// Whether shares can move between routes without changing any cost or time.
    pub can_relay: bool,
    pub has_optional: bool,
    /// Whether part of a route can be driven backwards for the same distance, with no window in the way.
    pub is_reversible: bool,
    pub greatest_capacity: Load,
    /// For each node, the distance to the nearest depot in use.
    pub remoteness: Vec<f64>,
    /// An empty tour of each vehicle type.
    pub blanks: Vec<Tour>,
}

impl<'a> Context<'a> {
    pub fn new(problem: &'a Problem, control: &Control) -> Self {
        let (customers, vehicles) = (&problem.nodes[problem.customers()], &problem.vehicles);
        let tracks_duration = vehicles.iter().any(|v| v.time_cost > 0.0 || v.max_duration.is_finite());
        let timing = if problem.has_soft_windows() {
            timing::PENALTIES
        } else if tracks_duration {
            timing::DURATIONS
        } else if customers.iter().any(|c| c.last.is_finite()) || vehicles.iter().any(|v| v.end_by.is_finite()) {
            timing::WINDOWS
        } else {
            timing::NONE
        };
        let tracks_cargo = customers.iter().any(|c| c.pickup > 0) || vehicles.iter().any(|v| v.load_cost != 0.0);
        let can_split = customers.iter().any(|c| c.max_visits > 1);
        let mut homes: Vec<_> = vehicles.iter().map(|vehicle| vehicle.start).collect();
        homes.sort_unstable();
        homes.dedup();
        let remoteness = |node| homes.iter().map(|&home| problem.travel.closeness(home, node)).fold(f64::MAX, f64::min);
        let mut context = Self {
            problem,
            neighbours: Neighbours::new(problem, NEIGHBOURS, control),
            timing,
            tracks_cargo,
            tracks_duration,
            trusts_curves: !tracks_duration && problem.waits_by_choice,
            can_split,
            can_relay: can_split && !tracks_cargo && (problem.handling_time == 0.0 || timing == timing::NONE),
            has_optional: customers.iter().any(|c| !c.is_required()),
            is_reversible: problem.travel.is_symmetric()
                && customers.iter().all(|c| c.first <= 0.0 || c.last.is_infinite()),
            greatest_capacity: vehicles.iter().filter(|v| v.count > 0).map(|v| v.capacity).max().unwrap_or(0),
            remoteness: (0..problem.nodes.len()).map(remoteness).collect(),
            blanks: Vec::new(),
        };
        context.blanks = (0..vehicles.len()).map(|vehicle| Tour::blank(&context, vehicle)).collect();
        context
    }

    /// The number of customers.
    pub fn size(&self) -> usize {
        self.problem.customers().len()
    }
}
