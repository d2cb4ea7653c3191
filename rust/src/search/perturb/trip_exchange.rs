//! Moving a whole trip to another time of day or another vehicle, or swapping two (Olivera and Viera, 2007).
//! That seldom changes the distance, but it decides which trips have time to grow.

use smallvec::SmallVec;

use crate::problem::{Activity, Problem, Vehicle};
use crate::rules::time::Timer;
use crate::rules::{self, trips};
use crate::search::operator::{Operator, Step};
use crate::search::params::trip_exchange::*;
use crate::solution::PricedRoute;

/// Relocates or swaps the seed's trip, at the cheapest of a few random places.
#[derive(Default)]
pub struct TripExchange {
    drafts: [Vec<Activity>; 2],
    timer: Timer,
}

/// The seed's trip goes before trip `index` of the route in `slot`, or in its place if they swap.
#[derive(Clone, Copy)]
struct Place {
    slot: usize,
    index: usize,
    swaps: bool,
}

impl Operator for TripExchange {
    fn apply(&mut self, step: &mut Step) -> bool {
        let (slot, position) = step.random_visit(step.seed);
        let (problem, own) = (step.context.problem, step.solution.route(slot));
        // The first trip of a vehicle that is under way cannot move, and may be empty.
        let is_under_way = |route: &PricedRoute| problem.vehicles[route.vehicle].is_under_way();
        let (trip, is_free) = (own.trips.partition_point(|trip| trip.to < position), !is_under_way(own));
        let (mut best, mut least, mut last) = (None, f64::INFINITY, None);
        for _ in (0..TRIES).take_while(|_| is_free) {
            let other = step.random.below(step.solution.routes().len());
            let (route, swaps) = (step.solution.route(other), step.random.chance(0.5));
            let place = Place { slot: other, index: step.random.below(route.trips.len() + usize::from(!swaps)), swaps };
            let has_room =
                swaps || other == slot || trips::may_make(&problem.vehicles[route.vehicle], route.trips.len() + 1);
            let is_idle = other == slot && (place.index == trip || (!swaps && place.index == trip + 1));
            if route.is_empty() || is_under_way(route) || !has_room || is_idle {
                continue;
            }
            self.draft(problem, (slot, own, trip), route, place);
            let sides = self.drafts.iter().zip([own, route]).take(if other == slot { 1 } else { 2 });
            let rises = sides.map(|(draft, old)| {
                Some(rules::cost(problem, &problem.vehicles[old.vehicle], draft, &mut self.timer)? - old.cost)
            });
            if let Some(rise) = rises.sum::<Option<f64>>().filter(|&rise| rise < least) {
                (best, least) = (Some(place), rise);
            }
            last = Some(place);
        }
        let Some(place) = best.or_else(|| last.filter(|_| step.random.chance(FORCE_CHANCE))) else { return false };
        self.draft(problem, (slot, own, trip), step.solution.route(place.slot), place);
        for (draft, slot) in self.drafts.iter().zip([slot, place.slot]).take(if place.slot == slot { 1 } else { 2 }) {
            step.solution.assign(slot, step.solution.route(slot).vehicle, draft, 1 + step.random.below(draft.len()));
        }
        true
    }
}

/// A trip, by its route and its index there.
type TripOf<'a> = (&'a PricedRoute, usize);

impl TripExchange {
    fn draft(
        &mut self,
        problem: &Problem,
        (slot, own, trip): (usize, &PricedRoute, usize),
        other: &PricedRoute,
        place: Place,
    ) {
        let [mut first, mut second] = [own, other]
            .map(|route| (0..route.trips.len()).map(|index| (route, index)).collect::<SmallVec<[TripOf; 8]>>());
        match (place.slot == slot, place.swaps) {
            (true, true) => first.swap(trip, place.index),
            (true, false) => {
                let moved = first.remove(trip);
                first.insert(place.index - usize::from(trip < place.index), moved);
            }
            (false, true) => std::mem::swap(&mut first[trip], &mut second[place.index]),
            (false, false) => second.insert(place.index, first.remove(trip)),
        }
        join(problem, &problem.vehicles[own.vehicle], &first, &mut self.drafts[0]);
        join(problem, &problem.vehicles[other.vehicle], &second, &mut self.drafts[1]);
    }
}

/// Puts trips one after another.
fn join(problem: &Problem, vehicle: &Vehicle, trips: &[TripOf], draft: &mut Vec<Activity>) {
    draft.clear();
    for &(route, index) in trips {
        let stops = &route.stops[route.trips[index].from + 1..route.trips[index].to];
        trips::append(problem, vehicle, draft, stops.iter().map(|stop| stop.activity()));
    }
}
