//! Changing which type of vehicle drives a route, and so also its depots, and in an unrolled week its day.

use crate::problem::{Activity, Days, Vehicle};
use crate::rules::time::Timer;
use crate::rules::{self, Stop, compatibility, load};
use crate::search::operator::{Operator, Step};
use crate::search::params::type_change::{MAX_BARRED, OTHER_DAY_CHANCE, TRADE_CHANCE};
use crate::solution::{PricedRoute, Solution};

/// Gives a ruined route a random type. If none of that type is idle, it trades with a route that has one.
#[derive(Default)]
pub struct TypeChange {
    draft: Vec<Activity>,
}

/// Moves each route of the step to the idle type that drives it cheapest.
#[derive(Default)]
pub struct CheapestType {
    draft: Vec<Activity>,
    timer: Timer,
    /// Types that may be cheaper, each after the least that the route could cost on it.
    candidates: Vec<(f64, usize)>,
}

fn may_change(solution: &Solution, route: &PricedRoute) -> bool {
    !route.is_empty() && !solution.problem().vehicles[route.vehicle].is_under_way()
}

/// Whether a type may make nearly all of a route's visits.
fn suits(solution: &Solution, slot: usize, vehicle: usize) -> bool {
    let problem = solution.problem();
    let mut barred = solution
        .route(slot)
        .inner()
        .iter()
        .filter(|stop| !compatibility::allows(problem, &problem.vehicles[vehicle], stop.node));
    !(problem.uses.restrictions || problem.uses.days) || barred.nth(MAX_BARRED).is_none()
}

fn change_type(solution: &mut Solution, draft: &mut Vec<Activity>, slot: usize, vehicle: usize, weak_spot: usize) {
    draft.clear();
    draft.extend(solution.route(slot).activities());
    solution.assign(slot, vehicle, draft, weak_spot);
}

impl Operator for TypeChange {
    fn apply(&mut self, step: &mut Step) -> bool {
        if step.gaps.is_empty() {
            return false;
        }
        let (slot, gap) = step.random.pick(step.gaps);
        let own_day = step.solution.vehicle_in(slot).days;
        let changes_day = step.context.has_choice_of_days && step.random.chance(OTHER_DAY_CHANCE);
        let days = if changes_day { Days::before(step.context.problem.week.day_count()) } else { own_day };
        let (old, new) = (step.solution.route(slot).vehicle, step.random_type(days));
        if new == old || !may_change(step.solution, step.solution.route(slot)) || !suits(step.solution, slot, new) {
            return false;
        }
        let must_trade = step.solution.idle(new) == 0;
        if must_trade || step.random.chance(TRADE_CHANCE) {
            let all = step.slots_from_random();
            let ruined = step.gaps.iter().map(|gap| gap.0).take(step.random.below(2) * step.gaps.len());
            let is_partner = |route: &PricedRoute| route.vehicle == new && may_change(step.solution, route);
            match ruined
                .chain(all)
                .find(|&other| is_partner(step.solution.route(other)) && suits(step.solution, other, old))
            {
                Some(partner) => {
                    let weak_spot = 1 + step.random.below(step.solution.route(partner).len());
                    change_type(step.solution, &mut self.draft, partner, old, weak_spot);
                }
                None if must_trade => return false,
                None => {}
            }
        }
        change_type(step.solution, &mut self.draft, slot, new, gap);
        true
    }
}

impl Operator for CheapestType {
    fn apply(&mut self, step: &mut Step) -> bool {
        for index in 0..step.solution.journal().slots.len() {
            let slot = step.solution.journal().slots[index];
            if let Some(cheaper) = self.cheaper_type(step.solution, step.solution.route(slot)) {
                change_type(step.solution, &mut self.draft, slot, cheaper, 1);
            }
        }
        true
    }
}

impl CheapestType {
    fn cheaper_type(&mut self, solution: &Solution, route: &PricedRoute) -> Option<usize> {
        if !may_change(solution, route) {
            return None;
        }
        let (problem, first, last) = (solution.problem(), &route.stops[1], &route.stops[route.len()]);
        let inner_distance = route.distance - first.leg - route.stops[route.len() + 1].leg;
        let bulk = route.trips.iter().map(|trip| trip.totals.bulk()).max().unwrap_or(route.totals.bulk());
        let (own, visit_costs) = (&problem.vehicles[route.vehicle], problem.visit_cost * route.visits() as f64);
        let (mut best, mut least) = (None, route.cost * (1.0 - 1e-9));
        let has_stays_by_type = problem.uses.varying_stays
            && route.inner().iter().any(|stop| !problem.terms_of(stop.node).stays.is_empty());
        self.candidates.clear();
        let is_tied = |stop: &Stop| !problem.is_depot(stop.node) && solution.is_tied_to_its_vehicle(stop.node);
        if own.individual.is_some() && route.inner().iter().any(is_tied) {
            return None;
        }
        for vehicle in &problem.vehicles {
            if vehicle.number == route.vehicle
                || vehicle.days != own.days
                || !load::fits(vehicle, bulk)
                || solution.idle(vehicle.number) == 0
            {
                continue;
            }
            let estimate = if drives_alike(own, vehicle) && !has_stays_by_type {
                vehicle.haul_cost(route.distance, route.work) + route.timing_cost + route.hours.error
            } else {
                let roads = problem.roads(vehicle);
                let ends = roads.distance(vehicle.start, first.node) + roads.distance(last.node, vehicle.end);
                vehicle.haul_cost(inner_distance + ends, 0.0)
            };
            self.candidates.extend(Some((estimate + visit_costs, vehicle.number)).filter(|entry| entry.0 < least));
        }
        self.draft.clear();
        self.draft.extend(route.activities().take(if self.candidates.is_empty() { 0 } else { usize::MAX }));
        self.candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(estimate, vehicle) in &self.candidates {
            if estimate >= least {
                break;
            }
            if let Some(cost) =
                rules::cost_below(problem, &problem.vehicles[vehicle], &self.draft, &mut self.timer, least)
                && solution.has_hours_for(&problem.vehicles[vehicle], &self.draft)
            {
                (best, least) = (Some(vehicle), cost * (1.0 - 1e-9));
            }
        }
        best
    }
}

/// Whether a route has the same legs and the same cost of timing on both types.
fn drives_alike(one: &Vehicle, other: &Vehicle) -> bool {
    let way =
        |v: &Vehicle| (v.start, v.end, v.profile, v.pace, v.reload_time, v.time_cost, v.driving_cost, v.surcharge);
    let shift = |v: &Vehicle| (v.depart_from, v.depart_by, v.end_by, v.max_duration, v.max_driving, v.rest);
    way(one) == way(other) && shift(one) == shift(other) && one.breaks == other.breaks
}
