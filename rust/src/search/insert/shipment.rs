//! Inserting both ends of a shipment: for each place of the sender, a walk along the trip tries the receiver.
//!
//! The receiver's detours are listed once for a trip, with the least from each position on.
//! That bound spares most walks, so the scan of a trip is close to linear. The idea is that of Pacheco et al.

use super::days::{empty_routes_of, types_worth_opening};
use super::draft::Drafts;
use super::group::Choice;
use super::insertion::{Additions, Target, is_within_hours};
use super::new_trip;
use crate::problem::{Activity, Legs, Node, Problem, max, min};
use crate::random::Random;
use crate::rules::trips::Trip;
use crate::rules::{self, Stop, compatibility, limits, load, replanning, time};
use crate::search::operator::Step;
use crate::solution::{InUse, PricedRoute, Solution, timing};

pub struct PairInsertion {
    pub target: Target,
    pub activities: Additions,
    pub cost: f64,
    /// Whether it has passed only the profiles' tests of ride limits, which let a few through that break one.
    pub is_unproven: bool,
}

/// The sender or the receiver.
#[derive(Clone, Copy)]
struct End<'a> {
    /// With the window that the shipment's ride limit leaves.
    node: Node,
    stay: f64,
    /// For the vehicle of the route in hand.
    legs: Legs<'a>,
}

/// The receiver's detour at one position of a trip, and the least there or later. Infinite where it would be late.
#[derive(Clone, Copy)]
pub struct ReceiverDetour {
    here: f64,
    least_onward: f64,
}

/// The trip in hand, and what a shipment on it costs before any driving.
#[derive(Clone, Copy)]
struct Host<'r> {
    target: Target,
    route: &'r PricedRoute,
    trip: &'r Trip,
    base: f64,
    /// Where service starts on arrival, more visits can lower the penalties of the others by so much.
    relief: f64,
    /// For each end, the first and the last position that the rules between orders leave open.
    open: [(usize, usize); 2],
}

/// How much more distance and time a route drives.
#[derive(Clone, Copy)]
struct Added {
    distance: f64,
    driving: f64,
}

/// One shipment's search for its cheapest insertion.
pub struct ShipmentScan<'s, 'a> {
    problem: &'a Problem,
    in_use: &'a InUse<'a>,
    solution: &'s Solution<'a>,
    random: &'s mut Random,
    drafts: &'s mut Drafts,
    ends: [Activity; 2],
    sender: End<'a>,
    receiver: End<'a>,
    blink: f64,
    /// Whether the walk itself covers every rule and cost, so that no draft is needed.
    is_walk_exact: bool,
    /// Whether it covers all but ride limits and the longest duration, and the caller is ready to try what it finds.
    skips_timing: bool,
    /// Whether ride limits rule positions out before they are timed, and the shipment's own limit for that.
    filters_by_rides: bool,
    longest_ride: f64,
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
        let is_walk_exact = timing <= timing::WINDOWS && knows_all_but_time(problem);
        // Under traffic or with setups, the usual times of a leg are no bound on its true ones.
        let filters_by_rides = problem.uses.rides && !step.context.has_varying_times;
        let longest_ride =
            if filters_by_rides { problem.nodes[sender].max_ride + problem.tolerance.slack() } else { f64::INFINITY };
        let ends = [problem.whole(sender), problem.whole(receiver)];
        let end = |visit: Activity| End {
            node: problem.nodes[visit.node],
            stay: time::stay(problem, visit.node, visit.amount()),
            legs: problem.roads(&problem.vehicles[0]).around(visit.node),
        };
        let (mut sender, mut receiver) = (end(ends[0]), end(ends[1]));
        if filters_by_rides {
            let (sent, received, longest) =
                (&mut sender.node.window, &mut receiver.node.window, sender.stay + sender.node.max_ride);
            (sent.first, sent.last) =
                (max(sent.first, received.first - longest), min(sent.last, received.last - sender.stay));
            (received.first, received.last) =
                (max(received.first, sent.first + sender.stay), min(received.last, sent.last + longest));
        }
        Self {
            problem,
            in_use: &step.context.in_use,
            solution: step.solution,
            random: step.random,
            drafts,
            ends,
            sender,
            receiver,
            blink,
            is_walk_exact,
            skips_timing: false,
            filters_by_rides,
            longest_ride,
            limit,
            best: None,
        }
    }

    /// Lets it skip the timing of each position, if that is needed for ride limits alone.
    pub fn skipping_timing(self) -> Self {
        let uses = &self.problem.uses;
        let skips_timing =
            self.filters_by_rides && self.in_use.narrows_by_rides && !uses.pay && knows_all_but_time(self.problem);
        Self { skips_timing, ..self }
    }

    /// Scans the routes in `slots`, then a new route of each idle type.
    pub fn best(mut self, slots: &[usize], choice: &Choice) -> Option<PairInsertion> {
        let (problem, solution, customers) = (self.problem, self.solution, self.ends.map(|end| end.node));
        let is_permitted = |route: &PricedRoute| {
            let vehicle = &problem.vehicles[route.vehicle];
            !problem.uses.restrictions
                || (customers.iter().all(|&end| compatibility::allows(problem, vehicle, end))
                    && limits::may_make_stops(vehicle, route.visits() + 2)
                    && choice.suits(problem, vehicle))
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
        let few_types = types_worth_opening(solution, choice.leeway);
        let idle = || {
            empty_routes_of(solution, few_types.as_deref()).filter(|route| {
                choice.may_open(&problem.vehicles[route.vehicle])
                    && solution.can_open(route.vehicle)
                    && is_permitted(route)
            })
        };
        let under_way =
            idle().filter(|route| problem.vehicles[route.vehicle].is_under_way()).map(|route| (None, route));
        let reloading = routes().take_while(|_| problem.uses.trips).map(|(slot, route)| (Some(slot as usize), route));
        for (slot, route) in reloading.chain(under_way) {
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

    /// The scan is compiled twice, since the tests for ride limits slow down a day that has none.
    fn trip(&mut self, target: Target, route: &PricedRoute, trip: &Trip, fixed_cost: f64) {
        if self.filters_by_rides {
            self.scan_trip::<true>(target, route, trip, fixed_cost);
        } else {
            self.scan_trip::<false>(target, route, trip, fixed_cost);
        }
    }

    #[inline(never)]
    fn scan_trip<const RIDES: bool>(&mut self, target: Target, route: &PricedRoute, trip: &Trip, fixed_cost: f64) {
        let (problem, [sent, received], stops) = (self.problem, self.ends, &route.stops);
        let (vehicle, tolerance) = (&problem.vehicles[route.vehicle], problem.tolerance.strict());
        let suits = |end: &Activity| replanning::suits_trip(problem, vehicle, end.node, trip.from == 0);
        if fixed_cost >= self.limit || (problem.uses.states && !self.ends.iter().all(suits)) {
            return;
        }
        if problem.uses.own_travel {
            self.sender.legs = problem.roads(vehicle).around(sent.node);
            self.receiver.legs = problem.roads(vehicle).around(received.node);
        }
        let relief = if problem.waits_by_choice { 0.0 } else { route.timing_cost };
        let assignment_cost = rules::assignment_cost(problem, vehicle, [sent.node, received.node].into_iter());
        let base = fixed_cost + 2.0 * problem.visit_cost + assignment_cost - relief;
        let open = self.ends.map(|end| match problem.uses.relations() {
            true => rules::positions_without_conflict(problem, vehicle, stops, trip, end.node).into_inner(),
            false => (trip.from + 1, trip.to),
        });
        if open.iter().any(|(first, last)| first > last) {
            return;
        }
        let (host, End { stay, legs, .. }) = (Host { target, route, trip, base, relief, open }, self.sender);
        let (opens, closes) = (self.sender.node.window.first, self.sender.node.window.last);
        let (between, mut is_listed) = (legs.leg_to(received.node), false);
        let too_soon =
            stops[trip.from + 1..=trip.to].partition_point(|stop| tolerance.exceeds(opens + stay, stop.latest));
        let start = trip.from + too_soon;
        for (first, pair) in (start + 1..).zip(stops[start..=trip.to].windows(2)) {
            let (before, after) = (&pair[0], &pair[1]);
            if tolerance.exceeds(before.leave, closes) {
                break;
            }
            let (lengths, onward) = (legs.distances(before.node, after.node), self.receiver.legs.leg_to(after.node));
            let (alone, together) = (lengths.0 + lengths.1 - after.leg, lengths.0 + between.0 + onward.0 - after.leg);
            if base + route.rate * min(alone, together) >= self.limit || !self.has_room(route, first - 1) {
                continue;
            }
            let drives = legs.durations(before.node, after.node, lengths);
            let Some(start) = time::start(&self.sender.node, before.leave + drives.0, tolerance) else {
                continue;
            };
            let leave = start + stay;
            if base + route.rate * together < self.limit && self.is_in_time(leave, (between.1, onward.1), after) {
                let driving = drives.0 + between.1 + onward.1 - after.drive;
                if !RIDES || self.rides_allow(route, first, driving + stay + self.receiver.stay) {
                    self.consider(&host, (first, first), Added { distance: together, driving });
                }
            }
            if first < trip.to
                && !tolerance.exceeds(leave + drives.1, after.latest)
                && (!RIDES || self.rides_allow(route, first, drives.0 + stay + drives.1 - after.drive))
            {
                if !std::mem::replace(&mut is_listed, true) {
                    self.list_receiver_detours(&host, first + 1);
                }
                let added = Added { distance: alone, driving: drives.0 + drives.1 - after.drive };
                self.walk::<RIDES>(&host, first, (leave + drives.1, drives.1), added);
            }
        }
    }

    /// Lists them from the trip's end back to position `from`.
    fn list_receiver_detours(&mut self, &Host { route, trip, .. }: &Host, from: usize) {
        let (End { node, legs, .. }, tolerance) = (self.receiver, self.problem.tolerance.strict());
        let mut least_onward = f64::INFINITY;
        let mut detours = std::mem::take(&mut self.drafts.detours);
        detours.clear();
        detours.extend(route.stops[from - 1..=trip.to].windows(2).rev().map(|pair| {
            let mut here = f64::INFINITY;
            if !tolerance.exceeds(pair[0].leave, node.window.last) {
                let lengths = legs.distances(pair[0].node, pair[1].node);
                if self.is_in_time(pair[0].leave, legs.durations(pair[0].node, pair[1].node, lengths), &pair[1]) {
                    here = lengths.0 + lengths.1 - pair[1].leg;
                }
            }
            least_onward = min(here, least_onward);
            ReceiverDetour { here, least_onward }
        }));
        self.drafts.detours = detours;
    }

    /// Tries the receiver at each later position, with the sender at `first`.
    /// That makes the `arrival` at the next stop, where the shipment has then `ridden` for at least so long.
    #[inline(always)]
    fn walk<const RIDES: bool>(
        &mut self,
        host: &Host,
        first: usize,
        (mut arrival, mut ridden): (f64, f64),
        added: Added,
    ) {
        let (Host { route, trip, .. }, problem) = (*host, self.problem);
        let cost = host.base + route.rate * added.distance;
        // The ride begins at the latest when the sender must be left.
        let arrive_by = min(route.stops[first].latest - ridden, self.sender.node.window.last + self.sender.stay)
            + self.longest_ride;
        for (second, pair) in (first + 1..).zip(route.stops[first..=trip.to].windows(2)) {
            let (before, after, detour) = (&pair[0], &pair[1], self.drafts.detours[trip.to - second]);
            let is_worth_trying = |detour: f64, limit: f64| cost + route.rate * detour < limit;
            ridden += before.stay;
            if !is_worth_trying(detour.least_onward, self.limit)
                || (RIDES && ridden > self.longest_ride)
                || !self.has_room(route, second - 1)
            {
                return;
            }
            let mut leave = max(arrival, problem.nodes[before.node].window.first) + before.stay;
            if RIDES && self.in_use.narrows_by_rides {
                leave = max(leave, before.leave);
                if leave > arrive_by {
                    return;
                }
            }
            if is_worth_trying(detour.here, self.limit) {
                let legs = &self.receiver.legs;
                let drives = legs.durations(before.node, after.node, legs.distances(before.node, after.node));
                let keeps_rides = || {
                    ridden + drives.0 <= self.longest_ride
                        && max(leave + drives.0, self.receiver.node.window.first) <= arrive_by
                        && self.rides_allow(route, second, drives.0 + self.receiver.stay + drives.1 - after.drive)
                };
                if self.is_in_time(leave, drives, after) && (!RIDES || keeps_rides()) {
                    let driving = added.driving + drives.0 + drives.1 - after.drive;
                    self.consider(host, (first, second), Added { distance: added.distance + detour.here, driving });
                }
            }
            (arrival, ridden) = (leave + after.drive, ridden + after.drive);
        }
    }

    /// Whether the rides over the leg into `position` allow it to take so much `longer`.
    #[inline(always)]
    fn rides_allow(&self, route: &PricedRoute, position: usize, longer: f64) -> bool {
        !self.problem.tolerance.exceeds(longer, route.rides.spare(position))
    }

    /// Whether the receiver fits between a stop left at `leave` and the `next`.
    #[inline(always)]
    fn is_in_time(&self, leave: f64, drives: (f64, f64), next: &Stop) -> bool {
        let tolerance = self.problem.tolerance.strict();
        time::start(&self.receiver.node, leave + drives.0, tolerance)
            .is_some_and(|start| !tolerance.exceeds(start + self.receiver.stay + drives.1, next.latest))
    }

    #[inline(always)]
    fn has_room(&self, route: &PricedRoute, leg: usize) -> bool {
        load::fits(&self.problem.vehicles[route.vehicle], route.load.legs[leg].0.load + self.ends[0].pickup)
    }

    /// Prices a pair of positions that are in time and have room.
    #[inline(never)]
    fn consider(&mut self, host: &Host, (first, second): (usize, usize), added: Added) {
        let (route, vehicle) = (host.route, &self.problem.vehicles[host.route.vehicle]);
        let cost = host.base + route.rate * added.distance;
        let least_pay = route.least_rise_in_pay(vehicle, self.sender.stay + self.receiver.stay, added.driving);
        let is_open = |(from, to): (usize, usize), position: usize| (from..=to).contains(&position);
        if is_open(host.open[0], first)
            && is_open(host.open[1], second)
            && cost + max(least_pay + host.relief, 0.0) < self.limit
            && limits::may_surely_drive(vehicle, route.distance + added.distance)
        {
            let additions = Additions::from_slice(&[(first, self.ends[0]), (second, self.ends[1])]);
            let is_cost_known = self.is_walk_exact || (self.skips_timing && vehicle.time_cost == 0.0);
            self.price(host.target, route, additions, (is_cost_known && vehicle.load_cost == 0.0).then_some(cost));
        }
    }

    fn price(&mut self, target: Target, route: &PricedRoute, activities: Additions, known: Option<f64>) {
        if !self.random.chance(self.blink)
            && let Some(cost) = known.or_else(|| self.drafts.rise(self.in_use, route, &activities, self.limit))
            && (!self.problem.uses.weekly_hours || is_within_hours(self.solution, target, &activities))
        {
            let is_unproven = self.skips_timing && known.is_some();
            (self.best, self.limit) = (Some(PairInsertion { target, activities, cost, is_unproven }), cost);
        }
    }
}

/// Whether the walk covers each rule that a problem uses, those of time aside.
fn knows_all_but_time(problem: &Problem) -> bool {
    !problem.uses.measures && !problem.uses.releases && !problem.uses.relations()
}
