//! The insertion scan: where a customer can go, with how much, at what price.
//!
//! One generic scan is compiled for each level of timing and of loading, so a problem pays only for the rules that it uses.

use super::days::{empty_routes_of, types_worth_opening};
use super::draft::Drafts;
use super::group::Choice;
use super::insertion::{Insertion, Target};
use crate::problem::{Activity, Amounts, Legs, Node, max, min};
use crate::random::Random;
use crate::rules::trips::{self, Trip};
use crate::rules::{self, compatibility, limits, load, replanning, time};
use crate::search::context::Context;
use crate::solution::{PricedRoute, Solution, loading, timing};

/// One customer's search for insertions.
pub struct Scan<'a> {
    pub context: &'a Context<'a>,
    pub solution: &'a Solution<'a>,
    pub drafts: &'a mut Drafts,
    pub random: &'a mut Random,
    pub customer: usize,
    pub node: &'a Node,
    pub choice: &'a Choice,
    /// For the vehicle of the route in hand.
    pub legs: Legs<'a>,
    /// What a visit by that vehicle costs before any driving.
    pub visit_cost: f64,
    pub left: Amounts,
    pub visits: usize,
    /// The chance of overlooking a position, which varies the result.
    pub blink: f64,
    /// Whether a new visit may take all that is left, or a part of it.
    pub wants_whole: bool,
    pub wants_parts: bool,
    /// Whether full routes are listed too, in case a relay can make room.
    pub wants_full: bool,
    /// What a part must leave of the limit, for the visit that takes the rest.
    pub rest_cost: f64,
    /// The most that any one part may take.
    pub most: Amounts,
    /// The cheapest insertion of everything, and the cost that any other must beat.
    pub whole: Option<Insertion>,
    pub limit: f64,
    /// Each trip's best insertion of a part.
    pub parts: &'a mut Vec<Insertion>,
}

/// The positions `from..=to` of a route, and what a visit there costs before any driving.
#[derive(Clone, Copy)]
struct Stretch<'r> {
    target: Target,
    route: &'r PricedRoute,
    from: usize,
    to: usize,
    base: f64,
}

impl Scan<'_> {
    /// Scans the routes in `slots`, then a new route of each idle type.
    #[inline]
    pub fn routes(&mut self, slots: &[usize]) {
        use loading::{LEGS, TOTALS, TRIPS};
        use timing::{DURATIONS, NONE, TIMER, WINDOWS};
        match (self.context.in_use.timing, self.context.in_use.loading) {
            (NONE, TOTALS) => self.each::<NONE, TOTALS>(slots),
            (NONE, _) => self.each::<NONE, LEGS>(slots),
            (WINDOWS, TOTALS) => self.each::<WINDOWS, TOTALS>(slots),
            (WINDOWS, LEGS) => self.each::<WINDOWS, LEGS>(slots),
            (WINDOWS, _) => self.each::<WINDOWS, TRIPS>(slots),
            (DURATIONS, TOTALS) => self.each::<DURATIONS, TOTALS>(slots),
            (DURATIONS, LEGS) => self.each::<DURATIONS, LEGS>(slots),
            (DURATIONS, _) => self.each::<DURATIONS, TRIPS>(slots),
            (_, TOTALS) => self.each::<TIMER, TOTALS>(slots),
            (_, LEGS) => self.each::<TIMER, LEGS>(slots),
            (_, _) => self.each::<TIMER, TRIPS>(slots),
        }
    }

    #[inline(never)]
    fn each<const TIMING: u8, const LOADING: u8>(&mut self, slots: &[usize]) {
        let (problem, solution, vehicles_differ) = (self.context.problem, self.solution, self.context.vehicles_differ);
        for &slot in slots {
            let (route, target) = (solution.route(slot), Target::Route(slot as u32));
            let suits = |scan: &Self, is_first_trip: bool| {
                !problem.uses.states
                    || replanning::suits_trip(problem, &problem.vehicles[route.vehicle], scan.customer, is_first_trip)
            };
            if LOADING != loading::TRIPS {
                if self.may_take::<LOADING>(route, route.totals)
                    && !route.is_empty()
                    && (!vehicles_differ || self.turn_to(route))
                {
                    let (from, to) = (1, route.len() + 1);
                    self.positions::<TIMING, LOADING>(Stretch { target, route, from, to, base: self.visit_cost });
                }
            } else if !route.is_empty() && (!vehicles_differ || self.turn_to(route)) {
                for trip in &route.trips {
                    if !(self.may_take::<LOADING>(route, trip.totals) && self.may_hold(route, trip)) {
                        continue;
                    }
                    let is_on_trip = self.visits > 0
                        && route.stops[trip.from..trip.to].iter().any(|stop| stop.node == self.customer);
                    if !is_on_trip && suits(self, trip.from == 0) {
                        let (from, to) = self.open_positions(route, trip);
                        if from <= to {
                            self.positions::<TIMING, LOADING>(Stretch {
                                target,
                                route,
                                from,
                                to,
                                base: self.visit_cost,
                            });
                        }
                    }
                }
            }
        }
        let few_types = types_worth_opening(solution, self.choice.leeway);
        for route in empty_routes_of(solution, few_types.as_deref()) {
            let vehicle = &problem.vehicles[route.vehicle];
            if vehicle.fixed_cost < self.limit
                && self.choice.may_open(vehicle)
                && solution.can_open(route.vehicle)
                && (!vehicles_differ || self.turn_to(route))
            {
                let (target, base) = (Target::NewRoute(route.vehicle as u32), self.visit_cost + vehicle.fixed_cost);
                let suits_first_trip = || {
                    replanning::suits_trip(problem, vehicle, self.customer, true)
                        && self.open_positions(route, &route.trips[0]) == (1, 1)
                };
                if !problem.uses.states || suits_first_trip() {
                    self.positions::<TIMING, LOADING>(Stretch { target, route, from: 1, to: 1, base });
                }
                if LOADING == loading::TRIPS && vehicle.is_under_way() {
                    self.new_trips(None, route);
                }
            }
        }
        // New trips are the dearest to price, so they come last, under the lowest limit.
        for &slot in slots.iter().filter(|_| LOADING == loading::TRIPS && problem.uses.trips) {
            let route = solution.route(slot);
            let vehicle = &problem.vehicles[route.vehicle];
            let may_reload = !route.is_empty() && trips::may_make(vehicle, route.trips.len() + 1);
            if may_reload && self.may_pay_for_a_trip(route) && (!vehicles_differ || self.turn_to(route)) {
                self.new_trips(Some(slot), route);
            }
        }
    }

    /// The first and the last position on a trip that the rules between orders leave open.
    #[inline(always)]
    fn open_positions(&self, route: &PricedRoute, trip: &Trip) -> (usize, usize) {
        let problem = self.context.problem;
        if !problem.uses.relations() {
            return (trip.from + 1, trip.to);
        }
        rules::positions_without_conflict(problem, &problem.vehicles[route.vehicle], &route.stops, trip, self.customer)
            .into_inner()
    }

    /// Whether a trip may have room in each further measure: it starts with all its deliveries.
    #[inline(always)]
    fn may_hold(&self, route: &PricedRoute, trip: &Trip) -> bool {
        let problem = self.context.problem;
        let visit = Activity::new(self.customer, self.left);
        self.wants_parts || route.load.may_load(problem, &problem.vehicles[route.vehicle], trip.from, visit)
    }

    /// A quick test for a vehicle with one depot, whose new trip is the same wherever in its day it comes.
    #[inline(always)]
    fn may_pay_for_a_trip(&self, route: &PricedRoute) -> bool {
        let (problem, vehicle) = (self.context.problem, &self.context.problem.vehicles[route.vehicle]);
        if vehicle.reload_depots != [vehicle.start] || vehicle.end != vehicle.start || !problem.waits_by_choice {
            return true;
        }
        let roads = problem.roads(vehicle);
        let (out, back) = (roads.leg(vehicle.start, self.customer), roads.leg(self.customer, vehicle.start));
        let (service, driving) = (self.node.service + vehicle.reload_time, out.1 + back.1);
        let duration = route.duration.without_waiting(service + driving);
        let timing_cost = max(route.least_rise_in_pay(vehicle, service, driving), 0.0);
        route.rate * (out.0 + back.0) + timing_cost < self.limit && time::may_last(vehicle, duration, problem.tolerance)
    }

    /// Takes up a route's own roads and cost of a visit; false if its vehicle may not make the visit.
    fn turn_to(&mut self, route: &PricedRoute) -> bool {
        let (problem, vehicle) = (self.context.problem, &self.context.problem.vehicles[route.vehicle]);
        if problem.uses.own_travel {
            self.legs = problem.roads(vehicle).around(self.customer);
        }
        let assignment_cost = rules::assignment_cost(problem, vehicle, [self.customer].into_iter());
        self.visit_cost = problem.visit_cost + assignment_cost + vehicle.service_cost * self.node.service;
        compatibility::allows(problem, vehicle, self.customer)
            && limits::may_make_stops(vehicle, route.visits() + 1)
            && self.choice.suits(problem, vehicle)
    }

    /// Whether a trip that moves `totals` may have room: it starts with all its deliveries, and ends with all its pickups.
    #[inline(always)]
    fn may_take<const LOADING: u8>(&self, route: &PricedRoute, totals: Amounts) -> bool {
        let (room, left) = (load::room(route.capacity, totals.delivery, totals.pickup), self.left);
        let may_take_part = || self.wants_full || room.min(left).bulk() > 0;
        (left.delivery <= room.delivery && (LOADING == loading::TOTALS || left.pickup <= room.pickup))
            || (self.wants_parts && may_take_part())
    }

    #[inline(always)]
    fn positions<const TIMING: u8, const LOADING: u8>(&mut self, stretch: Stretch) {
        let legs = self.legs;
        match legs.rows() {
            Some((inbound, outbound)) => {
                self.filter::<TIMING, LOADING>(stretch, |before, after| (inbound[before], outbound[after]))
            }
            None => self.filter::<TIMING, LOADING>(stretch, |before, after| legs.distances(before, after)),
        }
    }

    /// The hot loop. It only filters positions by their detour; the few that pass are priced out of line.
    #[inline(always)]
    fn filter<const TIMING: u8, const LOADING: u8>(
        &mut self,
        stretch: Stretch,
        distances: impl Fn(usize, usize) -> (f64, f64),
    ) {
        let (Stretch { target, route, from, to, base }, problem) = (stretch, self.context.problem);
        // Where service starts on arrival, one more visit can lower the penalties of the others.
        let relief = if TIMING == timing::TIMER && !problem.waits_by_choice {
            route.timing_cost - route.penalties.tails.get(1).map_or(0.0, |tail| tail.base)
        } else {
            0.0
        };
        let (stops, rate, rivals) = (&route.stops[from - 1..=to], route.rate, self.parts.len());
        let mut ceiling = self.limit - base + relief;
        if TIMING == timing::NONE && LOADING == loading::TOTALS {
            // Positions then differ in their detour alone, so the least is found without a branch.
            let (mut least, mut best) = (f64::INFINITY, 0);
            let blinked = if self.random.chance(self.blink * stops.len() as f64) {
                self.random.below(stops.len())
            } else {
                usize::MAX
            };
            for (leg, pair) in stops.windows(2).enumerate() {
                let (inbound, outbound) = distances(pair[0].node, pair[1].node);
                let detour = inbound + outbound - pair[1].leg;
                if leg != blinked {
                    best = std::hint::select_unpredictable(detour < least, leg, best);
                    least = min(detour, least);
                }
            }
            if rate * least < ceiling {
                self.consider::<TIMING, LOADING>(target, route, from + best, base, rivals);
            }
            return;
        }
        // Both times rise along a route, so the legs that suit the window are consecutive.
        let (window, slack) = (&self.node.window, problem.tolerance.strict().slack());
        let (last, done) = (window.last + slack, window.first + self.node.service - slack);
        let is_window_late = TIMING != timing::NONE && stops[1].latest < done;
        let skipped = if is_window_late { stops[1..].partition_point(|stop| stop.latest < done) } else { 0 };
        for (position, pair) in (from + skipped..).zip(stops[skipped..].windows(2)) {
            let (before, after) = (&pair[0], &pair[1]);
            if TIMING != timing::NONE && before.leave > last {
                return;
            }
            let (inbound, outbound) = distances(before.node, after.node);
            if rate * (inbound + outbound - after.leg) < ceiling {
                self.consider::<TIMING, LOADING>(target, route, position, base, rivals);
                ceiling = self.limit - base + relief;
            }
        }
    }
}
