//! Searching with a margin. Windows are narrowed, and opened again just where that lets more orders be served.

use std::collections::BTreeMap;

use super::context::Switches;
use super::params::margin::*;
use super::solve_until;
use crate::check::{check, margin};
use crate::control::Control;
use crate::problem::{Amounts, Problem, Route, max};
use crate::record::StatedPlan;

/// The problem for the rest of the search, and the routes to go on from.
pub(super) fn settle(
    problem: &Problem,
    initial: &[Route],
    switches: Switches,
    control: &Control,
) -> (Problem, Vec<Route>) {
    // Goods on board cannot change vehicle to gain their margin.
    let under_way: Vec<_> =
        initial.iter().filter(|route| problem.vehicles[route.vehicle].is_under_way()).cloned().collect();
    let mut starts = margin::starts_on(problem, control.margin, &under_way);
    starts.extend(problem.customers().map(|customer| (customer, soonest_arrival(problem, customer))));
    let narrowed = margin::narrowed(problem, control.margin, starts.iter().copied());
    let mut routes = initial.to_vec();
    for share in [TRIAL_SHARE, NARROWED_SHARE] {
        routes = solve_until(&narrowed, &routes, switches, control, share);
        if !leaves_out_any(problem, &routes) {
            return (narrowed, routes);
        }
    }
    let checked = check(problem, &StatedPlan::of(problem, routes.clone()));
    // Giving up a whole margin costs more than several routes, so that it is done to serve an order and not to save.
    let route_cost = (checked.cost.total() - checked.cost.skipped) / routes.len().max(1) as f64;
    let priced = margin::priced(problem, control.margin, ROUTES_A_MARGIN * max(route_cost, 1.0) / control.margin);
    let fuller = solve_until(&priced, &routes, switches, control, PRICED_SHARE);
    // The costs so far were not the true ones.
    control.history().clear();
    if moved(problem, &fuller) == moved(problem, &routes) {
        return (narrowed, routes);
    }
    starts.extend(margin::starts_on(problem, control.margin, &fuller));
    (margin::narrowed(problem, control.margin, starts), fuller)
}

/// By the direct leg, at the usual pace.
fn soonest_arrival(problem: &Problem, customer: usize) -> f64 {
    let in_fleet = problem.vehicles.iter().filter(|vehicle| vehicle.count > 0);
    let arrivals = in_fleet.map(|vehicle| vehicle.depart_from + problem.roads(vehicle).leg(vehicle.start, customer).1);
    arrivals.fold(f64::INFINITY, f64::min)
}

fn leaves_out_any(problem: &Problem, routes: &[Route]) -> bool {
    let ordered = problem.customers().map(|customer| (customer, problem.nodes[customer].order()));
    !moved(problem, routes).into_iter().eq(ordered)
}

/// What the routes move, by customer.
fn moved(problem: &Problem, routes: &[Route]) -> BTreeMap<usize, Amounts> {
    let mut moved = BTreeMap::new();
    for visit in routes.iter().flat_map(|route| &route.activities).filter(|at| !problem.is_depot(at.node)) {
        *moved.entry(visit.node).or_default() += visit.amounts();
    }
    moved
}
