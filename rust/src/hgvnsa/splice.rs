//! Quick lower bounds on the cost of a route that is put together from pieces of others.
//! Without windows they take constant time; with them, time in proportion to what moves.

use super::route::{Clock, Mark, PricedRoute, margin, with_margin};
use crate::problem::{Load, Problem, Vehicle, Visit, max};
use crate::rules::{load, penalties};

/// A route under construction. With `TIMED`, the bound costs more to find, and counts windows too.
pub struct Splice<'a, const TIMED: bool> {
    problem: &'a Problem,
    here: usize,
    visits: usize,
    driven: f64,
    delivered: Load,
    collected: Load,
    moment: f64,
    clock: Clock,
}

impl<'a, const TIMED: bool> Splice<'a, TIMED> {
    /// Starts with the first `count` visits of `route`.
    #[inline(always)]
    pub fn head(problem: &'a Problem, route: &PricedRoute, count: usize) -> Self {
        let Mark { from, driven_from, delivered, collected, moment, head, .. } = route.marks[count];
        Self { problem, here: from, visits: count, driven: driven_from, delivered, collected, moment, clock: head }
    }

    /// Appends one visit.
    #[inline(always)]
    pub fn visit(mut self, visit: &Visit) -> Self {
        if TIMED {
            self.serve(self.here, visit);
        }
        self.driven += self.problem.travel.distance(self.here, visit.node);
        self.moment += (visit.delivery - visit.pickup) as f64 * self.driven;
        self.delivered += visit.delivery;
        self.collected += visit.pickup;
        (self.here, self.visits) = (visit.node, self.visits + 1);
        self
    }

    /// Appends visits `from..to` of `route`; backwards only where distances are symmetric.
    #[inline(always)]
    pub fn run(mut self, route: &PricedRoute, from: usize, to: usize, backwards: bool) -> Self {
        let mut here = self.here;
        for index in (from..to).take_while(|_| TIMED) {
            let visit = &route.visits[if backwards { from + to - 1 - index } else { index }];
            self.serve(here, visit);
            here = visit.node;
        }
        self.haul(route, from, to, backwards)
    }

    /// Ends with the visits of `route` from `from` on, and gives the bound.
    /// Untimed, it counts only the penalties that the head and the tail cannot avoid.
    #[inline(always)]
    pub fn tail(self, vehicle: &Vehicle, route: &PricedRoute, from: usize) -> f64 {
        let penalty = if TIMED {
            self.least_penalty(route, from)
        } else {
            with_margin(self.clock.penalty + route.marks[from].early_after)
        };
        let (problem, whole) = (self.problem, self.haul(route, from, route.visits.len(), false));
        if whole.visits == 0 {
            return 0.0;
        }
        if !load::fits(vehicle, whole.delivered.max(whole.collected)) {
            return f64::INFINITY;
        }
        let distance = whole.driven + problem.travel.distance(whole.here, vehicle.end);
        let work = whole.moment + whole.collected as f64 * distance;
        (vehicle.haul_cost(distance, work) + problem.visit_cost * whole.visits as f64) * (1.0 - 1e-11) + penalty
    }

    /// A bound on all penalties, with the visits of `route` from `from` on as the tail.
    #[inline(always)]
    pub fn least_penalty(&self, route: &PricedRoute, from: usize) -> f64 {
        let (problem, mark, mut clock) = (self.problem, &route.marks[from], self.clock);
        let drive = problem.travel.leg(self.here, mark.to).1;
        if clock.leave + drive > mark.latest + margin(problem) {
            return f64::INFINITY;
        }
        // At the joint, the tail may force the visit before it to start early, and the head decides the one after it.
        let (before, mut early_after) = (&problem.nodes[self.here], mark.early_after);
        if self.visits > 0 {
            clock.penalty += max(penalties::of(before, mark.latest - drive - before.service).0 - clock.early, 0.0);
        }
        if let Some(visit) = route.visits.get(from) {
            clock.serve(problem, drive, visit);
            early_after = max(early_after - clock.early, route.marks[from + 1].early_after);
        }
        with_margin(clock.penalty + early_after)
    }

    #[inline(always)]
    fn serve(&mut self, from: usize, visit: &Visit) {
        self.clock.serve(self.problem, self.problem.travel.leg(from, visit.node).1, visit);
    }

    #[inline(always)]
    fn haul(mut self, route: &PricedRoute, from: usize, to: usize, backwards: bool) -> Self {
        if from == to {
            return self;
        }
        let (first, last) = (&route.marks[from], &route.marks[to]);
        let (delivered, collected) = (last.delivered - first.delivered, last.collected - first.collected);
        let (net, moment) = ((delivered - collected) as f64, last.moment - first.moment);
        let (entry, exit) = if backwards { (last.from, first.to) } else { (first.to, last.from) };
        let arrival = self.driven + self.problem.travel.distance(self.here, entry);
        self.moment += if backwards {
            net * (arrival + last.driven_from) - moment
        } else {
            moment + net * (arrival - first.driven_to)
        };
        self.driven = arrival + last.driven_from - first.driven_to;
        self.delivered += delivered;
        self.collected += collected;
        (self.here, self.visits) = (exit, self.visits + to - from);
        self
    }
}
