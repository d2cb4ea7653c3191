//! What a day of given trips costs on a vehicle type: a quick estimate from below, and the exact cost.

use std::collections::HashMap;

use super::span::Span;
use crate::problem::{Activity, Problem, Route, Vehicle, max};
use crate::random::scramble;
use crate::rules::time::{self, Timer};
use crate::rules::{self, groups, trips};
use crate::search::params::chain::FULL_DAY_BONUS;

/// A trip's number in a [`Pricing`].
pub type TripId = u32;

/// A trip as the only one of a vehicle that costs nothing to dispatch, and whose driver takes no break.
#[derive(Clone, Copy)]
struct Alone {
    /// Without the pay for the waiting in its span.
    cost: f64,
    span: Span,
}

/// What a trip must share its day with.
#[derive(Clone, Copy)]
enum Tie {
    Trip(TripId),
    /// The trip that this vehicle has begun.
    Begun(usize),
}

/// What a day may cost.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub least_cost: f64,
    /// What the search takes off for a day that is so full. A vehicle is saved only when its last trip has gone, and this
    /// rewards the moves that lead there.
    pub bonus: f64,
}

/// A fixed set of trips, and the days that have been priced.
pub struct Pricing<'a> {
    problem: &'a Problem,
    trips: Vec<Vec<Activity>>,
    /// For one trip after another, an entry for each type: `None` if that cannot drive it.
    alone: Vec<Option<Alone>>,
    /// By type: the trip that it has begun and what that costs, if it is under way.
    begun: Vec<(Vec<Activity>, f64)>,
    /// For each trip, what a group that it shares ties it to.
    ties: Vec<Vec<Tie>>,
    /// By a hash of the day.
    known: HashMap<u64, Option<f64>>,
    full_day_bonus: f64,
    timer: Timer,
    draft: Vec<Activity>,
    /// Stand-ins for the types, which drive one trip from any depot.
    single_trip_types: Vec<Vehicle>,
}

impl<'a> Pricing<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let for_one_trip = |vehicle: &Vehicle| Vehicle { fixed_cost: 0.0, ..vehicle.for_one_trip() };
        let fixed_costs = problem.vehicles.iter().filter(|kind| !kind.is_under_way()).map(|kind| kind.fixed_cost);
        Self {
            problem,
            trips: Vec::new(),
            alone: Vec::new(),
            begun: problem.vehicles.iter().map(|vehicle| (Vec::new(), vehicle.fixed_cost)).collect(),
            ties: Vec::new(),
            known: HashMap::new(),
            full_day_bonus: FULL_DAY_BONUS * fixed_costs.reduce(f64::min).unwrap_or(0.0),
            timer: Timer::default(),
            draft: Vec::new(),
            single_trip_types: problem.vehicles.iter().map(for_one_trip).collect(),
        }
    }

    /// Takes in the trips of a route that may move, and returns their numbers.
    pub fn add_trips_of(&mut self, route: &Route) -> Vec<TripId> {
        let (problem, vehicle) = (self.problem, &self.problem.vehicles[route.vehicle]);
        let mut trips = trips::of_route(problem, &route.activities);
        if vehicle.is_under_way() {
            let begun = trips.next().unwrap_or_default();
            if !begun.is_empty() {
                let cost = rules::cost(problem, vehicle, begun, &mut self.timer).unwrap_or(vehicle.fixed_cost);
                self.begun[route.vehicle] = (begun.to_vec(), cost);
            }
        }
        let added: Vec<_> = trips.map(|visits| self.add_trip(visits, vehicle)).collect();
        for &trip in &added {
            let is_tied_to = |visits: &[Activity]| share_a_group(problem, &self.trips[trip as usize], visits);
            let others = added.iter().filter(|&&other| other != trip && is_tied_to(&self.trips[other as usize]));
            let begun = is_tied_to(&self.begun[route.vehicle].0).then_some(Tie::Begun(route.vehicle));
            self.ties.push(others.map(|&other| Tie::Trip(other)).chain(begun).collect());
        }
        added
    }

    /// In a week, it stays on the day of its `own` vehicle, and with that vehicle if a customer asks for one.
    fn add_trip(&mut self, visits: &[Activity], own: &Vehicle) -> TripId {
        let is_tied = visits.iter().any(|visit| self.problem.calendar_of(visit.node).same_vehicle);
        for vehicle in &self.problem.vehicles {
            let may_take_it = !self.problem.uses.days
                || (vehicle.days == own.days && (!is_tied || vehicle.individual == own.individual));
            let alone = if may_take_it { self.price_alone(vehicle, visits) } else { None };
            self.alone.push(alone);
        }
        self.trips.push(visits.to_vec());
        self.trips.len() as TripId - 1
    }

    /// From the nearest depot where the vehicle could begin it, to the nearest where it could end it.
    fn price_alone(&mut self, vehicle: &Vehicle, visits: &[Activity]) -> Option<Alone> {
        let (problem, roads) = (self.problem, self.problem.roads(vehicle));
        let (first, last) = (visits[0].node, visits[visits.len() - 1].node);
        let depots = || vehicle.reload_depots.iter().copied().filter(|_| vehicle.max_trips > 1);
        let origins = depots().chain((!vehicle.is_under_way()).then_some(vehicle.start));
        let single = &mut self.single_trip_types[vehicle.number];
        single.start = least_by(origins, |origin| roads.distance(origin, first))?;
        single.end = least_by(depots().chain([vehicle.end]), |end| roads.distance(last, end))?;
        let cost = rules::cost(problem, single, visits, &mut self.timer)?;
        let release = visits.iter().map(|visit| problem.nodes[visit.node].release).fold(f64::NEG_INFINITY, max);
        let span = Span::of_trip(problem, single, time::calls(problem, single, visits), release);
        Some(Alone { cost: cost - vehicle.time_cost * span.waiting(), span })
    }

    #[inline]
    fn alone(&self, trip: TripId, vehicle: usize) -> Option<&Alone> {
        self.alone[trip as usize * self.problem.vehicles.len() + vehicle].as_ref()
    }

    pub fn visits(&self, trip: TripId) -> usize {
        self.trips[trip as usize].len()
    }

    #[inline]
    pub fn can_drive(&self, vehicle: usize, trip: TripId) -> bool {
        self.alone(trip, vehicle).is_some()
    }

    /// A quick test of whether a type could add a trip to a day, in any order.
    #[inline]
    pub fn has_time_for(&self, vehicle: usize, day: &[TripId], trip: TripId) -> bool {
        let kind = &self.problem.vehicles[vehicle];
        let busy =
            || day.iter().chain([&trip]).map(|&trip| Some(self.alone(trip, vehicle)?.span.busy)).sum::<Option<f64>>();
        let reloading = day.len() as f64 * kind.reload_time;
        trips::may_make(kind, day.len() + 1)
            && busy().is_some_and(|busy| !self.problem.tolerance.exceeds(busy + reloading, kind.longest_day()))
    }

    /// The least that a trip costs on any type, before that is dispatched.
    pub fn least_cost(&self, trip: TripId) -> f64 {
        let costs = (0..self.problem.vehicles.len()).filter_map(|vehicle| self.alone(trip, vehicle));
        costs.map(|alone| alone.cost).fold(f64::INFINITY, f64::min)
    }

    /// `None` if the type surely cannot drive these trips in this order.
    #[inline]
    pub fn estimate(&self, vehicle: usize, day: &[TripId]) -> Option<Estimate> {
        let (vehicle, tolerance) = (&self.problem.vehicles[vehicle], self.problem.tolerance);
        let trip_count = day.len() + usize::from(vehicle.is_under_way());
        if !trips::may_make(vehicle, trip_count) {
            return None;
        }
        let mut span = Span::between(vehicle.depart_from, vehicle.depart_by);
        let mut cost = self.begun[vehicle.number].1;
        for (index, &trip) in day.iter().enumerate() {
            let alone = self.alone(trip, vehicle.number)?;
            if index > 0 || vehicle.is_under_way() {
                span = span.delayed(vehicle.reload_time);
                cost += vehicle.time_cost * vehicle.reload_time;
            }
            if tolerance.exceeds(span.earliest_end, alone.span.latest_start) {
                return None;
            }
            span = span.then(&alone.span);
            cost += alone.cost;
        }
        let owed =
            vehicle.breaks.iter().filter(|pause| time::owes(pause, span.latest_start, span.earliest_end, tolerance));
        let off_work = max(span.waiting(), owed.map(|pause| pause.duration).sum());
        if !time::may_last(vehicle, span.busy + off_work, tolerance) {
            return None;
        }
        // The trip that a vehicle has begun may take up that time.
        if !vehicle.is_under_way() {
            cost += vehicle.time_cost * off_work + vehicle.surcharge.of(span.busy + off_work);
        }
        let by_trips = trip_count as f64 / vehicle.max_trips as f64;
        let by_time = span.busy / max(vehicle.longest_day(), f64::MIN_POSITIVE);
        let fullness = (by_trips * by_trips + by_time * by_time) / 2.0;
        Some(Estimate { least_cost: cost, bonus: self.full_day_bonus * fullness })
    }

    /// The exact cost of the day, or `None` if it breaks a rule.
    pub fn cost(&mut self, vehicle: usize, day: &[TripId]) -> Option<f64> {
        let is_kept = |tie: &Tie| match *tie {
            Tie::Trip(other) => day.contains(&other),
            Tie::Begun(own) => own == vehicle,
        };
        if !day.iter().flat_map(|&trip| &self.ties[trip as usize]).all(is_kept) {
            return None;
        }
        let vehicle = &self.problem.vehicles[vehicle];
        let key = day.iter().fold(scramble(vehicle.number as u64), |key, &trip| scramble(key ^ u64::from(trip)));
        if let Some(&cost) = self.known.get(&key) {
            return cost;
        }
        self.join(vehicle, day);
        let cost = rules::cost(self.problem, vehicle, &self.draft, &mut self.timer);
        self.known.insert(key, cost);
        cost
    }

    pub fn route(&mut self, vehicle: usize, day: &[TripId]) -> Route {
        self.join(&self.problem.vehicles[vehicle], day);
        Route { vehicle, activities: self.draft.clone() }
    }

    fn join(&mut self, vehicle: &Vehicle, day: &[TripId]) {
        self.draft.clone_from(&self.begun[vehicle.number].0);
        for &trip in day {
            trips::append(self.problem, vehicle, &mut self.draft, self.trips[trip as usize].iter().copied());
        }
    }
}

fn least_by(nodes: impl Iterator<Item = usize>, measure: impl Fn(usize) -> f64) -> Option<usize> {
    nodes.min_by(|&a, &b| measure(a).total_cmp(&measure(b)))
}

fn share_a_group(problem: &Problem, one: &[Activity], other: &[Activity]) -> bool {
    let is_tied = |visit: &Activity| other.iter().any(|own| groups::must_share_a_route(problem, visit.node, own.node));
    problem.uses.groups && one.iter().any(is_tied)
}
