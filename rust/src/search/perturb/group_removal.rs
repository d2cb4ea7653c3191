//! Removing whole groups. A customer whose group stays where it is can only move within that route.

use crate::search::operator::{Operator, Step};
use crate::search::params::groups::*;

/// On top of another perturbation: makes the groups of the customers that it has left incomplete a part of the step,
/// and takes some of them off their routes.
#[derive(Default)]
pub struct GroupRemoval {
    /// The indices of the groups dealt with.
    seen: Vec<usize>,
}

impl Operator for GroupRemoval {
    fn apply(&mut self, step: &mut Step) -> bool {
        let groups = &step.context.problem.groups;

        self.seen.clear();
        for index in 0..step.solution.journal().coverages.len() {
            let customer = step.solution.journal().coverages[index].0;
            let Some(group) = groups.index_of(customer).filter(|group| !self.seen.contains(group)) else { continue };
            if step.solution.coverage(customer).is_complete() {
                continue;
            }
            self.seen.push(group);
            let members = groups.members_with(customer);
            let is_removed = step.random.chance(REMOVAL_CHANCE * (USUAL_SIZE / members.len() as f64).min(1.0));
            for &member in members {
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
