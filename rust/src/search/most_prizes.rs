//! Choosing whom to leave out, where each skip cost is more than the whole plan costs.
//!
//! No temperature that suits the routes ever gives up such a prize, so annealing stays with its first choice. This
//! borrows the absence counters of `fleet_min`: the longer a customer has been left out, the more its prize counts.

use super::budget::Quota;
use super::params::most_prizes::{COUNTING_INTERVAL, MAX_CUSTOMERS};
use super::step::Searcher;
use crate::control::Control;
use crate::problem::Problem;
use crate::solution::{Coverage, Score, Snapshot, Solution};

/// Whether no saving on the routes of a plan with this `score` could make up for any skip cost.
pub fn prizes_come_first(problem: &Problem, score: &Score) -> bool {
    let mut prizes = problem.nodes[problem.customers()].iter().map(|node| node.skip_cost).filter(|&prize| prize > 0.0);
    prizes.all(|prize| prize > score.routes)
}

/// Whether a small problem's plan skips such a prize, and serves everyone who must be served.
pub fn applies(solution: &Solution) -> bool {
    let (problem, score) = (solution.problem(), solution.score());
    let is_small = problem.customers().len() <= MAX_CUSTOMERS;
    is_small && score.skipped > 0.0 && solution.absent().is_empty() && prizes_come_first(problem, score)
}

/// Searches within the `quota`. Returns the best plan that it passed.
pub fn run(searcher: &mut Searcher, quota: &mut Quota, control: &Control) -> Snapshot {
    let problem = searcher.context.problem;
    let (mut best, mut absences) = (searcher.solution.snapshot(), vec![1.0; problem.nodes.len()]);
    while searcher.solution.score().skipped > 0.0 && !quota.is_spent(control) {
        let is_finished = searcher.step(f64::INFINITY);
        let solution = &mut searcher.solution;
        let (weight, change) = (weighted_change(solution, &absences), solution.change());
        let is_better = weight < 0.0 || change.skipped < 0.0 || (weight == 0.0 && change.routes < 0.0);
        if is_finished && change.shortfall == 0 && is_better {
            solution.commit();
            if solution.score().beats(&best.score) {
                best = solution.snapshot();
            }
        } else {
            solution.rollback();
        }
        if quota.steps.is_multiple_of(COUNTING_INTERVAL) {
            let skipped = problem.customers().filter(|&customer| !solution.coverage(customer).is_complete());
            skipped.for_each(|customer| absences[customer] += 1.0);
        }
        quota.spend(control);
    }
    best
}

/// The step's change in skip costs, with each weighted by its customer's absences.
fn weighted_change(solution: &Solution, absences: &[f64]) -> f64 {
    let change = |(customer, before): &(usize, Coverage)| {
        let prize = absences[*customer] * solution.problem().nodes[*customer].skip_cost;
        match (before.is_complete(), solution.coverage(*customer).is_complete()) {
            (true, false) => prize,
            (false, true) => -prize,
            _ => 0.0,
        }
    };
    solution.journal().coverages.iter().map(change).sum()
}
