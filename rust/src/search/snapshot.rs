//! Plans at rest: saving them, and loading any list of routes, however stale, into a state.

use super::journal::Score;
use super::state::State;
use crate::route::{Route, Visit};

/// A saved plan. Its routes may include empty ones.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub routes: Vec<Route>,
    pub score: Score,
    pub unserved: usize,
}

impl Snapshot {
    pub fn in_use(&self) -> impl Iterator<Item = &Route> {
        self.routes.iter().filter(|route| !route.visits.is_empty())
    }

    pub fn keep_better(&mut self, other: &Self) {
        if other.score.beats(&self.score) {
            self.clone_from(other);
        }
    }

    /// Brings a snapshot of `state` up to date, given the slots changed since.
    pub fn update(&mut self, state: &State, slots: impl Iterator<Item = usize>) {
        self.routes.resize_with(state.tours.len(), Route::default);
        for slot in slots {
            let (route, tour) = (&mut self.routes[slot], &state.tours[slot]);
            route.vehicle = tour.vehicle;
            route.visits.clear();
            route.visits.extend(tour.visits());
        }
        (self.score, self.unserved) = (state.score, state.absent.len());
    }
}

impl State<'_> {
    pub fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::default();
        snapshot.update(self, 0..self.tours.len());
        snapshot
    }

    /// Replaces the plan by as much of `routes` as is valid; earlier routes have first claim.
    pub fn load<'r>(&mut self, routes: impl IntoIterator<Item = &'r Route>) {
        (0..self.tours.len()).for_each(|slot| {
            if !self.tours[slot].is_empty() {
                self.dissolve(slot)
            }
        });
        self.commit();
        let mut visits = Vec::new();
        let mut seen = vec![usize::MAX; self.orders.len()];
        for (number, route) in routes.into_iter().enumerate() {
            visits.clear();
            let distinct =
                route.visits.iter().filter(|visit| std::mem::replace(&mut seen[visit.node], number) != number);
            visits.extend(distinct.filter_map(|visit| self.clip(visit)));
            let mut types = std::iter::once(route.vehicle).chain(0..self.used.len());
            if let Some(vehicle) = types.find(|&vehicle| self.can_open(vehicle)).filter(|_| !visits.is_empty()) {
                let slot = self.open(vehicle);
                self.assign(slot, vehicle, &visits, visits.len());
            }
        }
        self.tidy();
        self.commit();
        self.rescore();
    }

    /// The legal part of a visit, given what its customer has left.
    fn clip(&self, visit: &Visit) -> Option<Visit> {
        let (problem, order) = (self.context.problem, &self.orders[visit.node]);
        let node = &problem.nodes[visit.node];
        let wanted = if node.max_visits == 1 { order.left } else { (visit.delivery, visit.pickup) };
        let (delivery, pickup) = (problem.share(order.left.0, wanted.0), problem.share(order.left.1, wanted.1));
        let is_whole = order.tours.is_empty() && (delivery, pickup) == order.left;
        let is_legal = is_whole || (order.tours.len() < node.max_visits && delivery + pickup >= node.min_split.max(1));
        is_legal.then_some(Visit { node: visit.node, delivery, pickup })
    }
}
