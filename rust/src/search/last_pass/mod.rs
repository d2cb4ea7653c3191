//! What makes a plan one that a dispatcher would sign. Annealing usually finds these things, and this makes sure.

mod left_out;
mod same_place;
mod sooner;
mod splits;

pub use left_out::serve_left_out;

use super::step::Searcher;
use crate::control::Control;
use crate::solution::{Score, Solution};

/// Never makes the plan worse. Its work is bounded, and is no part of the search's steps.
/// Days are brought forward only in a plan that `is_final`, since that takes longest.
pub fn run(searcher: &mut Searcher, control: &Control, is_final: bool) {
    // Fewer visits can leave a vehicle idle, and serving someone can split an order.
    splits::join(searcher, control);
    if serve_left_out(searcher, control) {
        splits::join(searcher, control);
    }
    if is_final && searcher.context.has_choice_of_days {
        sooner::bring_forward(searcher, control);
    }
    same_place::gather(&mut searcher.solution, searcher.context);
    serve_left_out(searcher, control);
}

/// The rise in cost that is only rounding.
fn tie(solution: &Solution) -> f64 {
    0.01 * Score::ROUNDING * solution.score().routes.abs() + f64::MIN_POSITIVE
}

/// Keeps the open step if it serves more, or as much for less, or for the same where it `wins_a_tie`.
fn keep_if_better(solution: &mut Solution, wins_a_tie: bool) -> bool {
    let (change, tie) = (solution.change(), tie(solution));
    let is_better = (change.shortfall, change.cost()) < (0, if wins_a_tie { tie } else { -tie });
    if is_better {
        solution.commit()
    } else {
        solution.rollback()
    }
    is_better
}
