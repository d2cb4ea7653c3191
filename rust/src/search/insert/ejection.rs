//! Making room for a customer on a trip that is too full or too late, by moving one of its visits to another trip.
//!
//! The visit may be anywhere on the trip, so this finds exchanges that no ruin around one place does. It joins SWAP*
//! (Vidal, 2022) with the single ejections of Nagata and Bräysy (2009). The choice is an estimate, from distances, loads
//! and windows alone: the insertions that follow it keep every rule.

use crate::problem::{Activity, Amounts, Legs, Load, Node, Problem, Shipment, min};
use crate::rules::trips::Trip;
use crate::rules::{Stop, compatibility, goods_kinds, time};
use crate::search::operator::Step;
use crate::solution::{Leeway, PricedRoute, Solution, timing};

/// A trip that may take an ejected visit.
struct Taker {
    slot: usize,
    trip: Trip,
    room: Load,
}

#[derive(Default)]
pub struct Ejection {
    /// The trips of the routes that the step has changed, since a ruin has made room there. The roomiest is first.
    takers: Vec<Taker>,
}

impl Ejection {
    /// The (slot, position) of the visit whose ejection promises most, if the whole exchange may cost less than `limit`.
    /// With `splits`, a visit may also be chosen to give up just a part of its goods.
    pub fn choose(
        &mut self,
        step: &Step,
        customer: usize,
        nearby: &[usize],
        splits: bool,
        limit: f64,
    ) -> Option<(usize, usize)> {
        let (problem, solution) = (step.context.problem, &*step.solution);
        self.takers.clear();
        for &slot in solution.journal().slots.iter().filter(|&&slot| !solution.route(slot).is_empty()) {
            let route = solution.route(slot);
            let taker = |trip: Trip| Taker { slot, trip, room: route.capacity - trip.totals.bulk() };
            self.takers.extend(route.each_trip().map(taker));
        }
        self.takers.sort_unstable_by_key(|taker| -taker.room);
        let (takers, order) = (&self.takers[..], solution.coverage(customer));
        let (most_room, limit) = (takers.first()?.room, limit - problem.visit_cost);
        let mut search =
            Search { problem, solution, takers, most_room, customer, left: order.left, splits, limit, best: None };
        for &slot in nearby.iter().filter(|&&slot| !order.is_on(slot)) {
            let route = solution.route(slot);
            for trip in
                route.each_trip().filter(|trip| trip.to > trip.from + 2 && may_serve(problem, route, trip, customer))
            {
                match step.context.in_use.timing {
                    timing::NONE => search.trip::<false>(slot, &trip),
                    _ => search.trip::<true>(slot, &trip),
                }
            }
        }
        search.best
    }
}

/// One customer's search for a visit to eject.
struct Search<'s> {
    problem: &'s Problem,
    solution: &'s Solution<'s>,
    takers: &'s [Taker],
    most_room: Load,
    customer: usize,
    left: Amounts,
    splits: bool,
    limit: f64,
    best: Option<(usize, usize)>,
}

/// Where the customer would go on a trip, if a visit made way.
struct Entry<'s> {
    slot: usize,
    route: &'s PricedRoute,
    position: usize,
    detour: f64,
    /// The (distance, duration) of the legs into the customer and out of it.
    legs: [(f64, f64); 2],
    /// By how much the trip would be overloaded in the main measure.
    excess: Load,
    /// The leg on which the trip has all its deliveries on board.
    first_leg: usize,
}

impl<'s> Search<'s> {
    /// Puts the customer at the trip's cheapest position, and tries each visit whose absence would make that valid.
    fn trip<const WINDOWS: bool>(&mut self, slot: usize, trip: &Trip) {
        let (problem, route) = (self.problem, self.solution.route(slot));
        let excess = (trip.totals + self.left).bulk() - route.capacity;
        if excess > self.most_room || (!WINDOWS && excess <= 0) {
            return;
        }
        let (node, legs, stops) = (&problem.nodes[self.customer], self.legs(route, self.customer), &route.stops);
        let (mut least, mut position) = (f64::INFINITY, 0);
        for (index, pair) in (trip.from + 1..).zip(stops[trip.from..=trip.to].windows(2)) {
            let lengths = legs.distances(pair[0].node, pair[1].node);
            let detour = lengths.0 + lengths.1 - pair[1].leg;
            let drives = || legs.durations(pair[0].node, pair[1].node, lengths);
            let is_better = detour < least && (!WINDOWS || is_nearly_in_time(node, stops, trip, index, drives()));
            (least, position) = std::hint::select_unpredictable(is_better, (detour, index), (least, position));
        }
        if position == 0 {
            return;
        }
        let (before, after) = (&stops[position - 1], &stops[position]);
        let legs = [legs.leg_from(before.node), legs.leg_to(after.node)];
        let is_in_time = || self.is_in_time(node, before, (legs[0].1, legs[1].1), after);
        let may_eject_a_part = self.splits && excess > 0 && is_in_time();
        if excess > 0
            || !is_in_time()
            || (WINDOWS && !route.load.may_load(problem, &problem.vehicles[route.vehicle], trip.from, self.visit()))
        {
            let entry = Entry { slot, route, position, detour: least, legs, excess, first_leg: trip.from };
            self.earlier_visits::<WINDOWS>(&entry, trip);
            self.later_visits::<WINDOWS>(&entry, trip);
            if may_eject_a_part {
                self.parts_of_visits::<WINDOWS>(&entry, trip);
            }
        }
    }

    /// Tries each visit that could stay, and hand just the excess to another trip.
    fn parts_of_visits<const WINDOWS: bool>(&mut self, entry: &Entry, trip: &Trip) {
        let rise = entry.route.rate * entry.detour + self.problem.visit_cost;
        for position in trip.from + 1..trip.to {
            let visit = &entry.route.stops[position];
            let can_spare_it = self.problem.nodes[visit.node].max_visits > 1 && visit.amounts.bulk() > entry.excess;
            if can_spare_it && rise < self.limit {
                self.find_taker::<WINDOWS>(
                    entry,
                    position,
                    visit.amounts.min(Amounts::new(entry.excess, entry.excess)),
                    rise,
                );
            }
        }
    }

    /// Walks back from the entry, with the `latest` arrival at the `next` stop that keeps all later windows.
    #[inline(always)]
    fn earlier_visits<const WINDOWS: bool>(&mut self, entry: &Entry, trip: &Trip) {
        let (problem, stops, node) = (self.problem, &entry.route.stops, &self.problem.nodes[self.customer]);
        let (roads, tolerance) = (problem.roads(&problem.vehicles[entry.route.vehicle]), problem.tolerance);
        let (mut next, mut onward) = (self.customer, entry.legs[0]);
        let mut latest = min(node.window.last, stops[entry.position].latest - entry.legs[1].1 - node.service);
        for position in (trip.from + 1..entry.position).rev() {
            let (before, visit) = (&stops[position - 1], &stops[position]);
            if WINDOWS && tolerance.exceeds(problem.nodes[next].window.first, latest) {
                return;
            }
            if self.is_of_a_size_to_eject(entry, visit) {
                let past = roads.leg(before.node, next);
                if !WINDOWS || !tolerance.exceeds(before.leave + past.1, latest) {
                    self.eject::<WINDOWS>(entry, position, visit.leg + onward.0 - past.0);
                }
            }
            if WINDOWS {
                latest = min(problem.nodes[visit.node].window.last, latest - onward.1 - visit.stay);
            }
            (next, onward) = (visit.node, (visit.leg, visit.drive));
        }
    }

    /// Walks on from the entry, with the soonest `arrival` at the `previous` stop.
    #[inline(always)]
    fn later_visits<const WINDOWS: bool>(&mut self, entry: &Entry, trip: &Trip) {
        let (problem, stops) = (self.problem, &entry.route.stops);
        let (roads, tolerance) = (problem.roads(&problem.vehicles[entry.route.vehicle]), problem.tolerance);
        let (mut previous, mut inward) = (self.customer, entry.legs[1]);
        let (mut arrival, mut stay) =
            (stops[entry.position - 1].leave + entry.legs[0].1, problem.nodes[previous].service);
        for (position, pair) in (entry.position..).zip(stops[entry.position..=trip.to].windows(2)) {
            let (visit, after) = (&pair[0], &pair[1]);
            let start = if WINDOWS { time::start(&problem.nodes[previous], arrival, tolerance) } else { Some(0.0) };
            let Some(leave) = start.map(|start| start + stay) else { return };
            if self.is_of_a_size_to_eject(entry, visit) {
                let past = roads.leg(previous, after.node);
                if !WINDOWS || !tolerance.exceeds(leave + past.1, after.latest) {
                    self.eject::<WINDOWS>(entry, position, inward.0 + after.leg - past.0);
                }
            }
            (arrival, stay) = (leave + inward.1, visit.stay);
            (previous, inward) = (visit.node, (after.leg, after.drive));
        }
    }

    #[inline(always)]
    fn is_of_a_size_to_eject(&self, entry: &Entry, visit: &Stop) -> bool {
        (entry.excess..=self.most_room).contains(&visit.amounts.bulk())
    }

    /// Tries the visit at `position`, whose absence `saves` so much distance.
    #[inline(always)]
    fn eject<const WINDOWS: bool>(&mut self, entry: &Entry, position: usize, saves: f64) {
        let rise = entry.route.rate * (entry.detour - saves);
        let (problem, route) = (self.problem, entry.route);
        let makes_room = || {
            let (vehicle, ejected) = (&problem.vehicles[route.vehicle], route.stops[position].activity());
            route.load.may_exchange(problem, vehicle, entry.first_leg, self.visit(), ejected)
        };
        if rise < self.limit && (!WINDOWS || makes_room()) {
            self.find_taker::<WINDOWS>(entry, position, route.stops[position].amounts, rise);
        }
    }

    /// Keeps the visit as the best if a taker has a place for these `amounts` of it that, with its own trip's `rise`, beats the limit.
    fn find_taker<const WINDOWS: bool>(&mut self, entry: &Entry, position: usize, amounts: Amounts, rise: f64) {
        let (problem, visit) = (self.problem, &entry.route.stops[position]);
        let node = &problem.nodes[visit.node];
        if node.shipment != Shipment::None || problem.groups.index_of(visit.node).is_some() {
            return;
        }
        let leeway = if problem.uses.days { self.solution.leeway_if_moved(visit.node) } else { Leeway::ANY };
        for Taker { slot, trip, .. } in self.takers.iter().take_while(|taker| amounts.bulk() <= taker.room) {
            let (route, is_own) = (self.solution.route(*slot), *slot == entry.slot);
            if (is_own && (trip.from..trip.to).contains(&position))
                || !leeway.admits(&problem.vehicles[route.vehicle])
                || !may_serve(problem, route, trip, visit.node)
            {
                continue;
            }
            if WINDOWS
                && !route.load.may_load(
                    problem,
                    &problem.vehicles[route.vehicle],
                    trip.from,
                    Activity::new(visit.node, amounts),
                )
            {
                continue;
            }
            let (legs, mut least) = (self.legs(route, visit.node), f64::INFINITY);
            for pair in route.stops[trip.from..=trip.to].windows(2) {
                let lengths = legs.distances(pair[0].node, pair[1].node);
                let cost = rise + route.rate * (lengths.0 + lengths.1 - pair[1].leg);
                let drives = || legs.durations(pair[0].node, pair[1].node, lengths);
                if !WINDOWS || (cost < self.limit && self.is_in_time(node, &pair[0], drives(), &pair[1])) {
                    least = min(cost, least);
                }
            }
            if least < self.limit {
                (self.best, self.limit) = (Some((entry.slot, position)), least);
            }
        }
    }

    /// The visit that is to be made room for.
    #[inline(always)]
    fn visit(&self) -> Activity {
        Activity::new(self.customer, self.left)
    }

    #[inline(always)]
    fn legs(&self, route: &PricedRoute, customer: usize) -> Legs<'s> {
        self.problem.roads(&self.problem.vehicles[route.vehicle]).around(customer)
    }

    #[inline(always)]
    fn is_in_time(&self, node: &Node, before: &Stop, drives: (f64, f64), after: &Stop) -> bool {
        time::start_range(node, before.leave, drives, after.latest, self.problem.tolerance).is_some()
    }
}

/// Whether one ejection might make a visit at `position` be in time. It can mend the times on one side only, and there
/// the stop beyond the next must be in order with the visit's window.
#[inline(always)]
fn is_nearly_in_time(node: &Node, stops: &[Stop], trip: &Trip, position: usize, drives: (f64, f64)) -> bool {
    let (first, last) = (node.window.first, node.window.last);
    match (stops[position - 1].leave + drives.0 <= last, first + node.service + drives.1 <= stops[position].latest) {
        (true, true) => true,
        (true, false) => position < trip.to && first <= stops[position + 1].latest,
        (false, true) => position > trip.from + 1 && stops[position - 2].leave <= last,
        (false, false) => false,
    }
}

#[inline(always)]
fn may_serve(problem: &Problem, route: &PricedRoute, trip: &Trip, customer: usize) -> bool {
    let vehicle = || &problem.vehicles[route.vehicle];
    (!problem.uses.restrictions || compatibility::allows(problem, vehicle(), customer))
        && (!problem.uses.goods_kinds || goods_kinds::may_join(problem, vehicle(), &route.stops, trip, customer))
}
