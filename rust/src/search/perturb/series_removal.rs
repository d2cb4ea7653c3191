//! Removing whole series. While some of a customer's visits stay, the others can seldom change their day or vehicle.

use crate::search::operator::{Operator, Step};
use crate::search::params::days::{REMOVAL_CHANCE, REMOVAL_STEP_CHANCE};

/// On top of another perturbation: makes the series of the nodes that it has left incomplete a part of the step, and
/// takes some of them off their routes.
#[derive(Default)]
pub struct SeriesRemoval;

impl Operator for SeriesRemoval {
    fn apply(&mut self, step: &mut Step) -> bool {
        let (problem, removes_any) = (step.context.problem, step.random.chance(REMOVAL_STEP_CHANCE));
        for index in 0..step.solution.journal().coverages.len() {
            let customer = step.solution.journal().coverages[index].0;
            let series = problem.week.series_with(customer);
            if series.is_empty() || step.solution.coverage(customer).is_complete() {
                continue;
            }
            let is_removed = removes_any && step.random.chance(REMOVAL_CHANCE);
            for &member in series {
                if is_removed {
                    step.solution.withdraw(member);
                }
                if !step.solution.coverage(member).is_complete() {
                    step.solution.include(member);
                }
            }
        }
        true
    }
}
