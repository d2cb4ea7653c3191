//! Undoing splits that save nothing.

use super::{keep_if_better, tie};
use crate::control::Control;
use crate::search::params::last_pass::*;
use crate::search::step::Searcher;

/// Each split order is served again whole, and without each one of its visits. Then ruins around it make room for that.
pub fn join(searcher: &mut Searcher, control: &Control) {
    let (context, tie) = (searcher.context, tie(&searcher.solution));
    let has_a_spare_visit = |searcher: &Searcher, customer: usize| {
        let (coverage, order) = (searcher.solution.coverage(customer), context.problem.nodes[customer].order());
        let fewest = (order.bulk() as u64).div_ceil(context.greatest_capacity.max(1) as u64).max(1);
        coverage.is_complete() && (fewest + 1..=MOST_JOINED).contains(&(coverage.routes.len() as u64))
    };
    let settle = |searcher: &mut Searcher, ruined: Option<usize>| {
        if searcher.finish_step(ruined, tie) {
            // Equally good plans are taken too, since one of them may have the room.
            let added = searcher.solution.added_splits();
            keep_if_better(&mut searcher.solution, added < 0 || (added == 0 && ruined.is_some()));
        } else {
            searcher.solution.rollback();
        }
    };
    let mut split: Vec<_> =
        context.problem.customers().filter(|&customer| has_a_spare_visit(searcher, customer)).collect();
    for &customer in split.iter().take(MOST_TRIED).take_while(|_| !control.is_interrupted()) {
        searcher.solution.withdraw(customer);
        settle(searcher, None);
        for slot in searcher.solution.coverage(customer).routes.clone().into_iter().map(|slot| slot as usize) {
            if has_a_spare_visit(searcher, customer) && searcher.solution.coverage(customer).is_on(slot) {
                searcher.solution.remove_visit(slot, customer);
                settle(searcher, None);
            }
        }
    }
    for _ in (0..(RUINS_A_SPLIT * split.len()).clamp(LEAST_RUINS, MOST_RUINS)).take_while(|_| !control.is_interrupted())
    {
        if split.is_empty() {
            return;
        }
        let index = searcher.random.below(split.len());
        if !has_a_spare_visit(searcher, split[index]) {
            split.swap_remove(index);
            continue;
        }
        if searcher.random.chance(WITHDRAW_CHANCE) {
            searcher.solution.withdraw(split[index]);
        }
        settle(searcher, Some(split[index]));
    }
}
