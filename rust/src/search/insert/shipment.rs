//! Inserting both ends of a shipment: for each place of the sender, a walk along the trip tries the receiver.

use super::draft::Drafts;
use super::insertion::{Additions, Target};
use super::new_trip;
use crate::problem::{Activity, Problem, max, min};
use crate::random::Random;
use crate::rules::trips::Trip;
use crate::rules::{compatibility, limits, load, replanning, time};
use crate::search::operator::Step;
use crate::solution::{InUse, PricedRoute, Solution, timing};

pub struct PairInsertion {
    pub target: Target,
    pub activities: Additions,
    pub cost: f64,
}

/// One shipment's search for its cheapest insertion.
pub struct ShipmentScan<'s, 'a> {
    problem: &'a Problem,
    in_use: &'a InUse<'a>,
    solution: &'s Solution<'a>,
    random: &'s mut Random,
    drafts: &'s mut Drafts,
    ends: [Activity; 2],
    blink: f64,
    /// Whether the walk itself covers every rule and cost, so that no draft is needed.
    is_walk_exact: bool,
    limit: f64,
    best: Option<PairInsertion>,
}

impl<'s, 'a> ShipmentScan<'s, 'a> {
    pub fn new(
        step: &'s mut Step<'_, 'a>,
        drafts: &'s mut Drafts,
        (sender, receiver): (usize, usize),
        blink: f64,
        limit: f64,
    ) -> Self {
        let (problem, timing) = (step.context.problem, step.context.in_use.timing);
        let is_walk_exact = timing <= timing::WINDOWS && !problem.uses.measures && !problem.uses.releases;
        let ends = [problem.whole(sender), problem.whole(receiver)];
        Self {
            problem,
            in_use: &step.context.in_use,
            solution: step.solution,
            random: step.random,
            drafts,
            ends,
            blink,
            is_walk_exact,
            limit,
            best: None,
        }
    }

    /// Scans the routes in `slots`, then a new route of each idle type.
    pub fn best(mut self, slots: &[usize]) -> Option<PairInsertion> {
        let (problem, solution, customers) = (self.problem, self.solution, self.ends.map(|end| end.node));
        let is_permitted = |route: &PricedRoute| {
            let vehicle = &problem.vehicles[route.vehicle];
            customers.iter().all(|&end| compatibility::allows(problem, vehicle, end))
                && limits::may_make_stops(vehicle, route.visits() + 2)
        };
        let routes = || {
            slots
                .iter()
                .map(|&slot| (slot as u32, solution.route(slot)))
                .filter(|(_, route)| !route.is_empty() && is_permitted(route))
        };
        for (slot, route) in routes() {
            route.trips.iter().for_each(|trip| self.trip(Target::Route(slot), route, trip, 0.0));
        }
        let idle =
            || solution.empty_routes().iter().filter(|route| solution.can_open(route.vehicle) && is_permitted(route));
        let under_way =
            idle().filter(|route| problem.vehicles[route.vehicle].is_under_way()).map(|route| (None, route));
        for (slot, route) in routes().map(|(slot, route)| (Some(slot as usize), route)).chain(under_way) {
            for place in new_trip::places(problem, route, &customers, self.limit) {
                if place.least_cost < self.limit {
                    self.price(
                        Target::new_trip(slot, route, place.reload),
                        route,
                        place.reload.around(place.position, &self.ends),
                        None,
                    );
                }
            }
        }
        for route in idle() {
            self.trip(
                Target::NewRoute(route.vehicle as u32),
                route,
                &route.trips[0],
                problem.vehicles[route.vehicle].fixed_cost,
            );
        }
        self.best
    }

    fn trip(&mut self, target: Target, route: &PricedRoute, trip: &Trip, fixed_cost: f64) {
        let (problem, [sent, received], stops) = (self.problem, self.ends, &route.stops);
        let (vehicle, tolerance) = (&problem.vehicles[route.vehicle], problem.tolerance.strict());
        if !self.ends.iter().all(|end| replanning::suits_trip(problem, vehicle, end.node, trip.from == 0)) {
            return;
        }
        let [sender, receiver] = self.ends.map(|end| &problem.nodes[end.node]);
        let [sender_legs, receiver_legs] = self.ends.map(|end| problem.roads(vehicle).around(end.node));
        let [sending, receiving] = self.ends.map(|end| time::stay(problem, end.node, end.amount()));
        let relief = if problem.waits_by_choice { 0.0 } else { route.timing_cost };
        let change_cost = replanning::change_cost(problem, vehicle, self.ends.map(|end| end.node));
        let base = fixed_cost + 2.0 * problem.visit_cost + change_cost - relief;
        // What the route's pay rises by at least, if it drives for so much longer.
        let pay = |longer: f64| max(route.least_rise_in_pay(vehicle, sending + receiving, longer) + relief, 0.0);
        let has_room = |leg: usize| load::fits(vehicle, route.load.legs[leg].0.load + sent.pickup);
        // For each position, the receiver's least detour there or later: it bounds what a walk can still find.
        let mut least_later = std::mem::take(&mut self.drafts.detours);
        least_later.clear();
        least_later.resize(trip.to + 2, f64::INFINITY);
        for (position, pair) in stops[..=trip.to].windows(2).enumerate().skip(trip.from).rev() {
            let is_in_time = !tolerance.exceeds(pair[0].leave, receiver.window.last)
                && !tolerance.exceeds(receiver.window.first, pair[1].latest);
            let lengths = receiver_legs.distances(pair[0].node, pair[1].node);
            let detour = if is_in_time { lengths.0 + lengths.1 - pair[1].leg } else { f64::INFINITY };
            least_later[position + 1] = min(detour, least_later[position + 2]);
        }
        let too_soon = stops[trip.from + 1..=trip.to]
            .partition_point(|stop| tolerance.exceeds(sender.window.first + sending, stop.latest));
        for first in trip.from + 1 + too_soon..=trip.to {
            let (before, after) = (&stops[first - 1], &stops[first]);
            if tolerance.exceeds(before.leave, sender.window.last) {
                break;
            }
            let lengths = sender_legs.distances(before.node, after.node);
            let drives = sender_legs.durations(before.node, after.node, lengths);
            let Some(start) = time::start(sender, before.leave + drives.0, tolerance).filter(|_| has_room(first - 1))
            else {
                continue;
            };
            // The walk is at `here`, which it leaves at `now`, with `detour` driven beyond the route as it was.
            let (mut here, mut now, mut detour, mut drive_on) = (sent.node, start + sending, lengths.0, drives.1);
            let mut longer = drives.0;
            for (second, next) in stops.iter().enumerate().take(trip.to + 1).skip(first) {
                let by_receiver = receiver_legs.distances(here, next.node);
                let distance = detour + by_receiver.0 + by_receiver.1 - next.leg;
                if base + route.rate * distance < self.limit {
                    let drives = receiver_legs.durations(here, next.node, by_receiver);
                    let arrival =
                        time::start(receiver, now + drives.0, tolerance).map(|start| start + receiving + drives.1);
                    if arrival.is_some_and(|arrival| !tolerance.exceeds(arrival, next.latest))
                        && base + route.rate * distance + pay(longer + drives.0 + drives.1 - next.drive) < self.limit
                        && limits::may_surely_drive(vehicle, route.distance + distance)
                    {
                        let known =
                            (self.is_walk_exact && vehicle.load_cost == 0.0).then_some(base + route.rate * distance);
                        self.price(target, route, Additions::from_slice(&[(first, sent), (second, received)]), known);
                    }
                }
                if second == first {
                    (detour, longer) = (detour + lengths.1 - next.leg, longer + drives.1 - next.drive);
                }
                let may_pass = second < trip.to && !tolerance.exceeds(now + drive_on, next.latest) && has_room(second);
                if !(may_pass
                    && base + route.rate * (detour + least_later[second + 1]) < self.limit
                    && !tolerance.exceeds(now, receiver.window.last))
                {
                    break;
                }
                now = max(now + drive_on, problem.nodes[next.node].window.first) + next.stay;
                (here, drive_on) = (next.node, stops[second + 1].drive);
            }
        }
        self.drafts.detours = least_later;
    }

    fn price(&mut self, target: Target, route: &PricedRoute, activities: Additions, known: Option<f64>) {
        if !self.random.chance(self.blink)
            && let Some(cost) = known.or_else(|| self.drafts.rise(self.in_use, route, &activities, self.limit))
        {
            (self.best, self.limit) = (Some(PairInsertion { target, activities, cost }), cost);
        }
    }
}
