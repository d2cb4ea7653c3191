//! Searching with a margin. Windows are narrowed, and opened again just where that lets more orders be served.

use super::context::{Context, Switches};
use super::params::margin::*;
use super::solve_until;
use super::step::Searcher;
use crate::check::{check, margin};
use crate::control::Control;
use crate::problem::{Amounts, Problem, Route, max};
use crate::record::StatedPlan;
use crate::rules::{self, time::Timer};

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
    let context = Context::new(problem, switches, control);
    let rate = |routes: &[Route]| {
        let mut searcher = Searcher::new(&context, control.seed);
        searcher.solution.load(routes);
        searcher.solution.snapshot()
    };
    let before = rate(&routes).score;
    // No order that an earlier plan had is lost for the sake of a margin.
    let start = if rate(initial).score.shortfall < before.shortfall { initial } else { &routes };
    let mut fuller = solve_until(&priced, start, switches, control, PRICED_SHARE);
    let mut rated = rate(&fuller);
    if rated.unserved > 0 {
        // Such prices can hide a way to serve everyone that a plain search finds.
        let plain = solve_until(problem, &fuller, switches, control, PLAIN_SHARE);
        if rate(&plain).score.shortfall < rated.score.shortfall {
            fuller = solve_until(&priced, &plain, switches, control, PRICED_AGAIN_SHARE);
            rated = rate(&fuller);
        }
    }
    // The costs so far were not the true ones.
    control.history().clear();
    let after = rated.score;
    if after.shortfall > before.shortfall || (after.shortfall == before.shortfall && after.skipped >= before.skipped) {
        return (narrowed, routes);
    }
    (opened_for(problem, control.margin, starts, &fuller), fuller)
}

/// The narrowed problem that admits these `starts`, and in which all the `routes` are valid.
fn opened_for(problem: &Problem, width: f64, mut starts: Vec<(usize, f64)>, routes: &[Route]) -> Problem {
    starts.extend(margin::starts_on(problem, width, routes));
    let (opened, mut timer) = (margin::narrowed(problem, width, starts.iter().copied()), Timer::default());
    // Under traffic or rests, the quick timing can miss the one timing that is left. Such a route gets its whole windows.
    let is_lost =
        |route: &&Route| rules::cost(&opened, &opened.vehicles[route.vehicle], &route.activities, &mut timer).is_none();
    let visits = routes.iter().filter(is_lost).flat_map(|route| &route.activities);
    for customer in visits.map(|visit| visit.node).filter(|&node| !problem.is_depot(node)) {
        let windows = problem.terms_of(customer).windows.iter().chain([&problem.nodes[customer].window]);
        starts.extend(windows.filter(|window| window.last.is_finite()).map(|window| (customer, window.last)));
    }
    margin::narrowed(problem, width, starts)
}

/// By the direct leg, at the usual pace.
fn soonest_arrival(problem: &Problem, customer: usize) -> f64 {
    let in_fleet = problem.vehicles.iter().filter(|vehicle| vehicle.count > 0);
    let arrivals = in_fleet.map(|vehicle| vehicle.depart_from + problem.roads(vehicle).leg(vehicle.start, customer).1);
    arrivals.fold(f64::INFINITY, f64::min)
}

/// Optional orders count too.
fn leaves_out_any(problem: &Problem, routes: &[Route]) -> bool {
    let mut moved = vec![None; problem.nodes.len()];
    for visit in routes.iter().flat_map(|route| &route.activities) {
        *moved[visit.node].get_or_insert(Amounts::ZERO) += visit.amounts();
    }
    problem.customers().any(|customer| moved[customer] != Some(problem.nodes[customer].order()))
}
