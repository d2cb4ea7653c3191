//! The fleet minimisation of SISR (Christiaens and Vanden Berghe, 2020), by absence counters:
//! the longer a customer has been left out, the more others may be left out in its place.

use super::params::fleet_min::*;
use super::step::Searcher;
use crate::control::Control;
use crate::problem::WHOLLY_UNSERVED;
use crate::solution::{ByTier, Coverage, Snapshot, Solution};

/// Tries for at most `steps` to serve every required customer, and takes off those it used.
/// Returns the best plan that it passed.
pub fn serve_all(searcher: &mut Searcher, steps: &mut u64, control: &Control) -> Snapshot {
    let nodes = searcher.context.problem.nodes.len();
    let (mut best, mut done) = (searcher.solution.snapshot(), 0);
    searcher.absences.resize(nodes, 1.0);
    while !searcher.solution.absent().is_empty() && done < *steps && !control.must_stop() {
        if done > *steps / PATIENCE_DIVISOR && best.unserved > HOPELESS_UNSERVED + nodes / HOPELESS_DIVISOR {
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
        solution.absent().iter().take(MAX_COUNTED).for_each(|&customer| absences[customer] += 1.0);
        done += 1;
        control.count(1);
    }
    *steps -= done;
    searcher.absences.clear();
    best
}

/// The step's change in shortfall in the highest rank where it has any, with each customer weighted by its absences.
fn weighted_change(solution: &Solution, absences: &[f64]) -> f64 {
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
pub fn close_routes(searcher: &mut Searcher, target: usize, steps: &mut u64, control: &Control) {
    while searcher.solution.route_count() > target.max(1)
        && searcher.solution.absent().is_empty()
        && *steps > 0
        && !control.must_stop()
    {
        let Searcher { solution, random, .. } = searcher;
        let complete = solution.snapshot();
        let routes = solution.routes().iter().enumerate().filter(|(_, route)| !route.is_empty());
        let Some((shortest, _)) =
            routes.min_by_key(|(_, route)| route.len() * ROUTE_LENGTH_WEIGHT + random.below(ROUTE_LENGTH_NOISE))
        else {
            return;
        };
        solution.dissolve(shortest);
        solution.withdraw_illegal_parts();
        solution.commit();
        solution.max_routes = solution.route_count();
        serve_all(searcher, steps, control);
        searcher.solution.max_routes = usize::MAX;
        if !searcher.solution.absent().is_empty() {
            return searcher.solution.load(complete.routes());
        }
    }
}
