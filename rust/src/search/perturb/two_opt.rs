//! 2-opt (Croes, 1958): a run of one route is driven backwards.

use crate::problem::Activity;
use crate::search::operator::{Operator, Step};
use crate::search::params::two_opt::*;
use crate::solution::timing;

/// Reverses the run from the seed to a near neighbour on the same route, or else the whole route.
#[derive(Default)]
pub struct TwoOpt {
    draft: Vec<Activity>,
}

impl Operator for TwoOpt {
    fn apply(&mut self, step: &mut Step) -> bool {
        let (slot, position) = step.random_visit(step.seed);
        let (context, route, random) = (step.context, step.solution.route(slot), &mut *step.random);
        let mates = context.near(step.seed).filter(|&other| step.solution.coverage(other).is_on(slot));
        let mate = mates
            .map(|mate| route.position(mate))
            .filter(|mate| mate.abs_diff(position) > 1)
            .nth(random.below(NEAREST_MATES));
        let offset = random.below(2);
        let run = mate
            .filter(|_| random.chance(MATE_CHANCE))
            .map_or(0..route.len(), |mate| mate.min(position) - offset..mate.max(position) - offset);
        let is_unlikely = run.len() > SHORT_RUN && !context.is_reversible && context.in_use.timing != timing::NONE;
        if !(is_unlikely && random.chance(LONG_RUN_SKIP_CHANCE)) {
            self.draft.clear();
            self.draft.extend(route.activities());
            self.draft[run].reverse();
            step.solution.assign(slot, route.vehicle, &self.draft, position);
        }
        true
    }
}
