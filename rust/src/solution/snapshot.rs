//! Plans at rest: saving them, and loading any list of routes, however stale, into a solution.

use super::{Score, Solution};
use crate::control::Control;
use crate::problem::{Activity, Amounts, Problem, Route};
use crate::rules::splitting;

/// A saved plan.
#[derive(Clone, Default)]
pub struct Snapshot {
    /// By slot, so some are empty.
    slots: Vec<Route>,
    pub score: Score,
    pub unserved: usize,
}

impl Snapshot {
    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.slots.iter().filter(|route| !route.activities.is_empty())
    }

    pub fn keep_better(&mut self, other: &Self) {
        if other.score.beats(&self.score) {
            self.clone_from(other);
        }
    }

    /// Tells the search's caller that this is the best plan so far.
    pub fn report(&self, problem: &Problem, control: &Control) {
        if control.is_muted() {
            return;
        }
        let nodes = |route: &Route| {
            let (vehicle, stops) = (&problem.vehicles[route.vehicle], route.activities.iter().map(|at| at.node));
            [vehicle.start].into_iter().chain(stops).chain([vehicle.end]).collect()
        };
        control.record_outline(self.routes().map(nodes).collect());
        control.record(self.score.cost(), self.unserved);
    }

    /// Brings a snapshot of `solution` up to date, given the slots changed since.
    pub fn update(&mut self, solution: &Solution, slots: impl Iterator<Item = usize>) {
        self.slots.resize_with(solution.routes.len(), Route::default);
        for slot in slots {
            let (saved, route) = (&mut self.slots[slot], &solution.routes[slot]);
            saved.vehicle = route.vehicle;
            saved.activities.clear();
            saved.activities.extend(route.activities());
        }
        (self.score, self.unserved) = (solution.score.clone(), solution.absent.len());
    }
}

impl Solution<'_> {
    pub fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::default();
        snapshot.update(self, 0..self.routes.len());
        snapshot
    }

    /// Replaces the plan by as much of `routes` as is valid, and commits. Earlier routes have first claim.
    pub fn load<'r>(&mut self, routes: impl IntoIterator<Item = &'r Route>) {
        let problem = self.problem();
        for slot in 0..self.routes.len() {
            if !self.routes[slot].is_empty() {
                self.dissolve(slot);
            }
        }
        self.commit();
        let (mut draft, mut last_seen) = (Vec::new(), vec![usize::MAX; self.coverages.len()]);
        for (number, route) in routes.into_iter().enumerate() {
            draft.clear();
            for activity in &route.activities {
                if problem.is_depot(activity.node) {
                    draft.extend(problem.uses.trips.then_some(activity));
                } else {
                    let is_repeat = std::mem::replace(&mut last_seen[activity.node], number) == number;
                    draft.extend(self.legal_part(activity, if is_repeat { &draft } else { &[] }));
                }
            }
            let is_on_its_day = |&other: &usize| {
                !problem.uses.days || problem.vehicles[other].days == problem.vehicles[route.vehicle].days
            };
            let mut types = std::iter::once(route.vehicle).chain((0..self.idle.len()).filter(is_on_its_day));
            if let Some(vehicle) = types.find(|&vehicle| self.can_open(vehicle)).filter(|_| !draft.is_empty()) {
                let slot = self.open(vehicle);
                self.assign(slot, vehicle, &draft, draft.len());
            }
        }
        self.withdraw_illegal_parts();
        self.commit();
        self.rescore();
    }

    /// The legal part of a visit, given what its customer has left after the plan and the route's `earlier` activities.
    fn legal_part(&self, visit: &Activity, earlier: &[Activity]) -> Option<Activity> {
        let (problem, order) = (self.problem(), &self.coverages[visit.node]);
        let (node, is_same) = (&problem.nodes[visit.node], |other: &&Activity| other.node == visit.node);
        let is_on_trip =
            earlier.iter().rev().take_while(|other| !problem.is_depot(other.node)).any(|other| is_same(&other));
        let visits = order.routes.len() + earlier.iter().filter(is_same).count();
        let left = order.left - earlier.iter().filter(is_same).map(Activity::amounts).sum::<Amounts>();
        let amounts = splitting::shares(problem, node, left, if node.max_visits == 1 { left } else { visit.amounts() });
        let is_legal_part =
            splitting::allows_another_visit(node, visits) && amounts.total() >= splitting::least_part(node);
        (!is_on_trip && (is_legal_part || (visits == 0 && amounts == left))).then(|| Activity::new(visit.node, amounts))
    }
}
