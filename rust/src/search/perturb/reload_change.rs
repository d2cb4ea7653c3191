//! Changing where a ruined route reloads. Insertion only adds trips of one customer, and a ruin only drops empty ones.

use crate::problem::Activity;
use crate::rules::trips;
use crate::search::operator::{Operator, Step};

/// At one of the ruin's gaps: drops the nearest reload, moves it there, adds one there, or changes its depot.
#[derive(Default)]
pub struct ReloadChange {
    draft: Vec<Activity>,
}

impl Operator for ReloadChange {
    fn apply(&mut self, step: &mut Step) -> bool {
        if step.gaps.is_empty() {
            return false;
        }
        let (slot, gap) = step.random.pick(step.gaps);
        let route = step.solution.route(slot);
        let (vehicle, gap) = (&step.context.problem.vehicles[route.vehicle], gap.min(route.len() + 1));
        if route.is_empty() || !trips::may_make(vehicle, 2) {
            return false;
        }
        let reloads = route.trips[1..].iter().map(|trip| trip.from);
        let nearest = reloads.min_by_key(|position| position.abs_diff(gap));
        let (dropped, added) = match (nearest, step.random.below(4)) {
            (Some(old), 0) => (Some(old), None),
            (Some(old), 1) if vehicle.reload_depots.len() > 1 => (Some(old), Some(old)),
            (_, 2) | (None, _) if trips::may_make(vehicle, route.trips.len() + 1) => (None, Some(gap)),
            (Some(old), _) => (Some(old), Some(gap)),
            (None, _) => return false,
        };
        self.draft.clear();
        for (position, activity) in (1..).zip(route.activities()) {
            if Some(position) == added {
                self.draft.push(Activity::reload(step.random.pick(&vehicle.reload_depots)));
            }
            self.draft.extend((Some(position) != dropped).then_some(activity));
        }
        step.solution.assign(slot, vehicle.number, &self.draft, gap);
        true
    }
}
