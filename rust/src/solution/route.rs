//! A route with the rules' profiles, which make insertion tests take constant time.

use std::cell::Cell;

use super::estimates::Estimate;
use super::in_use::InUse;
use crate::problem::{Activity, Amounts, Load, Problem, Route, Vehicle};
use crate::rules::Stop;
use crate::rules::load::{self, LoadProfile};
use crate::rules::penalties::PenaltyProfile;
use crate::rules::time::{self, DurationProfile, RideProfile, Timer};
use crate::rules::trips::{self, Trip};

/// A route under search. Lists that the problem does not need stay empty.
#[derive(Default)]
pub struct PricedRoute {
    pub vehicle: usize,
    /// The vehicle's capacity and cost per distance when empty, at hand for the scan.
    pub capacity: Load,
    pub rate: f64,
    /// The start, the activities and the end.
    pub stops: Vec<Stop>,
    pub trips: Vec<Trip>,
    /// What all its visits move.
    pub totals: Amounts,
    pub distance: f64,
    /// The sum of load × distance, where fuel depends on it.
    pub work: f64,
    /// The time at the wheel, where that counts.
    pub driving: f64,
    /// Window penalties and pay. Under traffic or rests, that is an estimate.
    pub timing_cost: f64,
    pub hours: Estimate,
    pub cost: f64,
    /// What the edit under way is known to make it cost, which spares the update its timing.
    pub(super) priced_at: Option<f64>,
    /// Its shortest duration, once weekly hours have asked for it.
    pub(super) shortest: Cell<Option<f64>>,
    pub load: LoadProfile,
    pub duration: DurationProfile,
    pub penalties: PenaltyProfile,
    pub rides: RideProfile,
}

impl PricedRoute {
    pub(super) fn empty(in_use: &InUse, vehicle: &Vehicle) -> Self {
        let mut route = Self::default();
        route.assign(in_use.problem, vehicle, &[]);
        route.update_all(in_use, &mut Timer::default(), false).expect("an empty route breaks no rule");
        route
    }

    /// Like `clone_from`, but it keeps every buffer.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        if !other.trips.is_empty() {
            self.trips.clone_from(&other.trips);
        }
        self.hours.copy_from(&other.hours);
        self.driving = other.driving;
        self.shortest.set(other.shortest.get());
        self.load.copy_from(&other.load);
        self.duration.copy_from(&other.duration);
        self.penalties.copy_from(&other.penalties);
        self.rides.copy_from(&other.rides);
        (self.vehicle, self.capacity, self.rate) = (other.vehicle, other.capacity, other.rate);
        (self.totals, self.distance, self.work, self.timing_cost, self.cost) =
            (other.totals, other.distance, other.work, other.timing_cost, other.cost);
    }

    /// The number of activities. They are at positions `1..=len`.
    #[inline]
    pub fn len(&self) -> usize {
        self.stops.len() - 2
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stops.len() <= 2
    }

    /// How many of the activities are visits.
    #[inline]
    pub fn visits(&self) -> usize {
        self.len() - self.trips.len().saturating_sub(1)
    }

    /// The stops between its start and its end.
    #[inline]
    pub fn inner(&self) -> &[Stop] {
        &self.stops[1..self.stops.len() - 1]
    }

    pub fn activities(&self) -> impl DoubleEndedIterator<Item = Activity> + ExactSizeIterator {
        self.inner().iter().map(Stop::activity)
    }

    pub fn to_route(&self) -> Route {
        Route { vehicle: self.vehicle, activities: self.activities().collect() }
    }

    /// The position of the first visit to `customer`, which must be in the route.
    #[inline]
    pub fn position(&self, customer: usize) -> usize {
        self.stops.iter().position(|stop| stop.node == customer).expect("the index of visits matches the routes")
    }

    /// The positions of all its visits: at most one a trip.
    #[inline]
    pub fn positions(&self, customer: usize) -> impl Iterator<Item = usize> {
        let all = self.stops.iter().enumerate().filter(move |(_, stop)| stop.node == customer);
        all.map(|(position, _)| position).take(self.trips.len().max(1))
    }

    /// The trip that holds the leg out of the stop at `position`, whether or not the problem has trips.
    #[inline]
    pub fn trip_after(&self, position: usize) -> Trip {
        if self.trips.is_empty() {
            return Trip { from: 0, to: self.len() + 1, totals: self.totals, release: f64::NEG_INFINITY };
        }
        *trips::after(&self.trips, position)
    }

    /// Its trips, whether or not the problem has any.
    #[inline]
    pub fn each_trip(&self) -> impl Iterator<Item = Trip> {
        (0..self.trips.len().max(1)).map(|index| self.trips.get(index).copied().unwrap_or_else(|| self.trip_after(0)))
    }

    /// The least that its pay can rise by, with so much more service and driving.
    #[inline]
    pub fn least_rise_in_pay(&self, vehicle: &Vehicle, service: f64, driving: f64) -> f64 {
        vehicle.pay(self.duration.without_waiting(service + driving), self.driving + driving) - self.timing_cost
    }

    /// The room to add to the visit at `position`.
    pub fn room_at(&self, problem: &Problem, position: usize) -> Amounts {
        if self.load.legs.is_empty() {
            return load::room(self.capacity, self.totals.delivery, 0);
        }
        let (vehicle, customer) = (&problem.vehicles[self.vehicle], self.stops[position].node);
        self.load.room_for(problem, vehicle, customer, position - 1, position).unwrap_or_default()
    }

    /// Replaces everything. An update must follow, as after each of the edits below.
    pub(super) fn assign(&mut self, problem: &Problem, vehicle: &Vehicle, activities: &[Activity]) {
        (self.vehicle, self.capacity, self.rate) = (vehicle.number, vehicle.capacity, vehicle.empty_rate());
        self.stops.clear();
        self.stops.push(Stop { node: vehicle.start, leave: vehicle.depart_from, ..Stop::default() });
        self.stops.extend(activities.iter().map(|activity| stop(problem, vehicle, activity)));
        self.stops.push(Stop { node: vehicle.end, latest: vehicle.end_by, ..Stop::default() });
        (1..self.stops.len()).for_each(|position| self.link(problem, vehicle, position));
    }

    /// Takes out the activities at `from..to`.
    pub(super) fn cut(&mut self, problem: &Problem, from: usize, to: usize) {
        self.distance -= self.stops[to].leg;
        for stop in self.stops.drain(from..to) {
            self.distance -= stop.leg;
            self.totals += -stop.amounts;
        }
        self.penalties.cut(from, to);
        self.link(problem, &problem.vehicles[self.vehicle], from);
        self.distance += self.stops[from].leg;
    }

    /// Adds an activity, so that it is at `position`.
    #[inline]
    pub(super) fn insert(&mut self, problem: &Problem, position: usize, activity: Activity) {
        let (vehicle, before) = (&problem.vehicles[self.vehicle], self.stops[position - 1].node);
        let (roads, after) = (problem.roads(vehicle), &mut self.stops[position]);
        let ((leg, drive), replaced) = (roads.leg(before, activity.node), after.leg);
        (after.leg, after.drive) = roads.leg(activity.node, after.node);
        self.distance += leg + after.leg - replaced;
        self.stops.insert(position, Stop { leg, drive, ..stop(problem, vehicle, &activity) });
        self.totals += activity.amounts();
        self.add_setup(problem, position);
        self.add_setup(problem, position + 1);
    }

    /// Adds to the amounts of the visit at `position`.
    #[inline]
    pub(super) fn top_up(&mut self, problem: &Problem, position: usize, amounts: Amounts) {
        self.stops[position].amounts += amounts;
        self.update_stay(problem, position);
        self.totals += amounts;
    }

    /// Looks up the leg into `position`. An empty route drives nowhere.
    #[inline(always)]
    fn link(&mut self, problem: &Problem, vehicle: &Vehicle, position: usize) {
        let (from, to) = (self.stops[position - 1].node, self.stops[position].node);
        let leg = if self.is_empty() { (0.0, 0.0) } else { problem.roads(vehicle).leg(from, to) };
        (self.stops[position].leg, self.stops[position].drive) = leg;
        self.add_setup(problem, position);
    }

    /// Makes the stay at `position` suit the leg into it.
    #[inline(always)]
    fn add_setup(&mut self, problem: &Problem, position: usize) {
        if problem.uses.varying_stays && position <= self.len() {
            self.update_stay(problem, position);
        }
    }

    #[inline(always)]
    fn update_stay(&mut self, problem: &Problem, position: usize) {
        let (from, stop) = (self.stops[position - 1].node, &mut self.stops[position]);
        stop.stay = time::stay_at(problem, &problem.vehicles[self.vehicle], from, &stop.activity(), stop.leg);
    }
}

#[inline]
fn stop(problem: &Problem, vehicle: &Vehicle, activity: &Activity) -> Stop {
    Stop {
        node: activity.node,
        amounts: activity.amounts(),
        stay: time::stay_at(problem, vehicle, activity.node, activity, 0.0),
        ..Stop::default()
    }
}
