//! The fleet minimisation of SISR (Christiaens and Vanden Berghe, 2020), by absence counters:
//! the longer a customer has been left out, the more others may be left out in its place.

use super::budget::Quota;
use super::params::fleet_min::*;
use super::step::Searcher;
use crate::control::Control;
use crate::problem::WHOLLY_UNSERVED;
use crate::rules::compatibility;
use crate::solution::{ByTier, Coverage, Snapshot, Solution};

/// Tries to serve every required customer, within the `quota`. Returns the best plan that it passed.
pub fn serve_all(searcher: &mut Searcher, quota: &mut Quota, control: &Control) -> Snapshot {
    let nodes = searcher.context.problem.nodes.len();
    let (mut best, steps) = (searcher.solution.snapshot(), quota.steps);
    searcher.absences.resize(nodes, 1.0);
    while !searcher.solution.absent().is_empty() && !quota.is_spent(control) {
        if steps - quota.steps > steps / PATIENCE_DIVISOR
            && best.unserved > HOPELESS_UNSERVED + nodes / HOPELESS_DIVISOR
        {
            break;
        }
        let is_finished = searcher.step(f64::INFINITY);
        let Searcher { solution, absences, .. } = searcher;
        let (weight, change) = (weighted_change(solution, absences), solution.change());
        let serves_more = change.shortfall < -WHOLLY_UNSERVED / 2;
        if is_finished && (weight < 0.0 || (weight == 0.0 && change.cost() < 0.0) || serves_more) {
            solution.commit();
            if solution.score().shortfall < best.score.shortfall {
                best = solution.snapshot();
            }
        } else {
            solution.rollback();
        }
        count_absences(searcher, 1.0);
        quota.spend(control);
    }
    searcher.absences.clear();
    best
}

/// Raises the counters of those who are left out.
pub fn count_absences(Searcher { solution, absences, .. }: &mut Searcher, growth: f64) {
    solution.absent().iter().take(MAX_COUNTED).for_each(|&customer| absences[customer] += growth);
}

/// The step's change in shortfall in the highest rank where it has any, with each customer weighted by its absences.
pub fn weighted_change(solution: &Solution, absences: &[f64]) -> f64 {
    let (nodes, mut weight) = (&solution.problem().nodes, ByTier::default());
    for (customer, before) in solution.journal().coverages.iter().filter(|(customer, _)| nodes[*customer].is_required())
    {
        let node = &nodes[*customer];
        let shortfall = |order: &Coverage| if order.is_complete() { 0 } else { node.shortfall(order.left.total()) };
        weight
            .add(node.tier, absences[*customer] * (shortfall(solution.coverage(*customer)) - shortfall(before)) as f64);
    }
    weight.leading()
}

/// Closes one route after another while its customers fit into the rest, down to `target` routes.
/// The solution is left at the last complete plan.
pub fn close_routes(searcher: &mut Searcher, target: usize, quota: &mut Quota, control: &Control) {
    while searcher.solution.route_count() > target.max(1)
        && searcher.solution.absent().is_empty()
        && !quota.is_spent(control)
    {
        let complete = searcher.solution.snapshot();
        dissolve_short_route(searcher);
        serve_all(searcher, quota, control);
        searcher.solution.max_routes = usize::MAX;
        if !searcher.solution.absent().is_empty() {
            return searcher.solution.load(complete.routes());
        }
    }
}

/// Leaves out the customers of a short route, and lets no new route take its place.
pub fn dissolve_short_route(Searcher { solution, random, .. }: &mut Searcher) {
    let routes = solution.routes().iter().enumerate().filter(|(_, route)| !route.is_empty());
    let Some((shortest, _)) = routes.min_by_key(|&(slot, route)| {
        (is_indispensable(solution, slot), route.len() * ROUTE_LENGTH_WEIGHT + random.below(ROUTE_LENGTH_NOISE))
    }) else {
        return;
    };
    solution.dissolve(shortest);
    solution.withdraw_illegal_parts();
    solution.commit();
    solution.max_routes = solution.route_count();
}

/// Whether a route has a customer whom no other vehicle in use may serve, as when an order names its driver.
fn is_indispensable(solution: &Solution, slot: usize) -> bool {
    let problem = solution.problem();
    let has_another_vehicle = |customer: usize| {
        let mut others =
            solution.routes().iter().enumerate().filter(|&(other, route)| other != slot && !route.is_empty());
        others.any(|(_, route)| compatibility::allows(problem, &problem.vehicles[route.vehicle], customer))
    };
    (problem.uses.restrictions || problem.uses.days)
        && !solution.route(slot).inner().iter().all(|stop| has_another_vehicle(stop.node))
}
