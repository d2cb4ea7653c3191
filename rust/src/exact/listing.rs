//! Lists every route that serves its customers whole, for set partitioning.

use crate::rules::haul_cost;
use crate::rules::time::PlainTimer;
use std::collections::HashMap;

use super::walk::Walk;
use crate::control::Control;
use crate::problem::Problem;

/// Beyond this, the arc formulation is the better bet.
const MAX_ROUTES: usize = 60_000;

/// A vehicle type, a cost, and the customers in order.
pub type Listed = (usize, f64, Vec<usize>);

/// For each type and set of customers, the cheapest route, if a plan with it may cost `ceiling` or less.
/// `None` if there are too many, or `control` stops it.
pub fn list_routes(problem: &Problem, ceiling: f64, control: &Control) -> Option<Vec<Listed>> {
    let (mut best, mut timer) = (HashMap::<(usize, u64), Listed>::new(), PlainTimer::default());
    Walk::new(problem, ceiling, false, control)?.through_routes(&mut |kind, visits, prefix, ceiling| {
        let vehicle = &problem.vehicles[kind];
        let least = best.get(&(kind, prefix.set)).map_or(ceiling, |best| best.1);
        let cost = haul_cost(problem, vehicle, visits).filter(|&haul| haul < least).and_then(|haul| {
            timer.load(problem, vehicle, visits);
            Some(haul + timer.best(problem.waits_by_choice)?)
        });
        if let Some(cost) = cost.filter(|&cost| cost < least) {
            best.insert((kind, prefix.set), (kind, cost, visits.iter().map(|visit| visit.node).collect()));
        }
        best.len() <= MAX_ROUTES
    })?;
    let mut listed: Vec<_> = best.into_values().collect();
    listed.sort_by(|a, b| (a.0, &a.2).cmp(&(b.0, &b.2)));
    Some(listed)
}
