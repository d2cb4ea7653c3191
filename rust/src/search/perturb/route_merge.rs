//! Route removal for a mixed fleet. A larger vehicle pays only once it replaces whole routes, and strings are too short for that.

use crate::problem::{Activity, Load};
use crate::search::operator::{Operator, Step};
use crate::search::params::type_change::MERGE_OVERFILL;

/// Gives the seed's route an idle vehicle that carries more, and dissolves about as many nearby routes as that makes room for.
#[derive(Default)]
pub struct RouteMerge {
    draft: Vec<Activity>,
}

impl Operator for RouteMerge {
    fn apply(&mut self, step: &mut Step) -> bool {
        let (slot, position) = step.random_visit(step.seed);
        let (vehicles, days) = (&step.context.problem.vehicles, step.solution.vehicle_in(slot).days);
        let (larger, route) = (&vehicles[step.random_type(days)], step.solution.route(slot));
        let could_pay = larger.capacity > route.capacity && vehicles[route.vehicle].fixed_cost > 0.0;
        if !could_pay || step.solution.idle(larger.number) == 0 || vehicles[route.vehicle].is_under_way() {
            return false;
        }
        let mut room = larger.capacity.saturating_mul(route.trips.len().max(1) as Load) - route.totals.bulk();
        self.draft.clear();
        self.draft.extend(route.activities());
        step.solution.assign(slot, larger.number, &self.draft, position);
        for customer in step.context.near(step.seed) {
            let Some(other) = step.solution.coverage(customer).routes.first().map(|&other| other as usize) else {
                continue;
            };
            let load = step.solution.route(other).totals.bulk();
            if !step.solution.journal().has_touched(other) && step.solution.vehicle_in(other).days == days {
                if load > MERGE_OVERFILL.saturating_mul(room) {
                    break;
                }
                room -= load;
                step.solution.dissolve(other);
            }
        }
        true
    }
}
