//! Drives any route, valid or not, and reports its times, costs and broken rules.

use std::collections::BTreeMap;

use super::{Cost, Rule, Violation};
use crate::problem::{Activity, Load, Problem, Route, Tolerance, Vehicle, Window, leg_fuel, max};
use crate::rules::compatibility::{self, Objection};
use crate::rules::time::{self, Shift, Stated, Timer};
use crate::rules::trips::{self, BadReload};
use crate::rules::{limits, load, penalties, shipments};

/// An activity as it is driven.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Timing {
    pub arrival: f64,
    pub start: f64,
    pub leave: f64,
    /// The load on leaving.
    pub load: Load,
    pub satisfaction: f64,
}

/// A driven route.
#[derive(Debug, Default)]
pub struct Report {
    /// The route's own cost.
    pub cost: f64,
    /// When it leaves.
    pub departure: f64,
    /// When it ends.
    pub end: f64,
    /// How far it drives.
    pub distance: f64,
    /// One for each activity.
    pub timings: Vec<Timing>,
    /// The index and start of each break that it takes.
    pub breaks: Vec<(usize, f64)>,
    /// For each further measure, the load on each leg.
    pub extra_loads: Vec<Vec<f64>>,
}

/// Drives a route, and adds its cost to `cost`.
pub(super) fn report(
    problem: &Problem,
    route: &Route,
    stated: &Stated,
    timer: &mut Timer,
    cost: &mut Cost,
) -> (Report, Vec<Violation>) {
    let (vehicle, activities) = (&problem.vehicles[route.vehicle], &route.activities[..]);
    let chosen = best_times(problem, vehicle, activities, stated, timer);
    let drive = |sooner: f64| Drive::new(problem, vehicle, *cost).along(activities, stated, &chosen, sooner);
    let mut driven = drive(0.0);
    // On a clock as large as epoch milliseconds, rounding can carry a chosen time past its limit by more than another
    // program would allow. Then all chosen times move a little sooner.
    if driven.is_barely_late && driven.violations.is_empty() {
        driven = Some(drive(problem.tolerance.strict().slack()))
            .filter(|sooner| sooner.violations.is_empty())
            .unwrap_or(driven);
    }
    driven.report.cost =
        driven.cost.components().iter().zip(cost.components()).map(|(after, before)| after - before).sum();
    *cost = driven.cost;
    for measure in 0..vehicle.extra_capacity.len() {
        let mut loads = Vec::new();
        load::on_legs_in(problem, measure, activities, |_, load| loads.push(load));
        driven.report.extra_loads.push(loads);
    }
    let mut violations = untimed_violations(problem, vehicle, activities);
    violations.append(&mut driven.violations);
    (driven.report, violations)
}

/// The best timing around the stated times. If there is none, it drops the maximum duration, and then the breaks,
/// so that the violation reported is the least overrun. Failing that, it chooses nothing.
fn best_times(
    problem: &Problem,
    vehicle: &Vehicle,
    activities: &[Activity],
    stated: &Stated,
    timer: &mut Timer,
) -> Stated {
    let (shift, breaks) = (Shift::from(vehicle), &vehicle.breaks[..]);
    let unlimited = Shift { max_duration: f64::INFINITY, ..shift };
    let attempts = [(shift, breaks), (unlimited, breaks), (shift, &[]), (unlimited, &[])];
    let complete = |(shift, breaks)| {
        timer.complete(problem, vehicle, shift, breaks, time::calls(problem, vehicle, activities), stated)
    };
    attempts.into_iter().find_map(complete).unwrap_or_default()
}

fn untimed_violations(problem: &Problem, vehicle: &Vehicle, activities: &[Activity]) -> Vec<Violation> {
    let (mut found, nodes) = (Vec::new(), || activities.iter().map(|activity| activity.node));
    let at = |rule, node: usize| Violation::new(rule, Some(node), 0.0, 0.0);
    let trips = || activities.split(|activity| problem.is_depot(activity.node));
    for trip in trips() {
        let mut counts = BTreeMap::new();
        trip.iter().for_each(|visit| *counts.entry(visit.node).or_insert(0.0) += 1.0);
        found.extend(
            counts
                .into_iter()
                .filter(|entry| entry.1 > 1.0)
                .map(|(node, value)| Violation { value, ..at(Rule::Repeat, node) }),
        );
    }
    if let Some((index, fault)) = trips::first_breach(problem, vehicle, nodes()) {
        found.push(match fault {
            BadReload::EmptyTrip => at(Rule::EmptyTrip, activities[index].node),
            BadReload::WrongDepot => at(Rule::ReloadDepot, activities[index].node),
            BadReload::TooMany => Violation::new(Rule::Trips, None, trips().count() as f64, vehicle.max_trips as f64),
        });
    }
    found.extend(
        shipments::unpaired(problem, nodes()).into_iter().map(|index| at(Rule::Shipment, activities[index].node)),
    );
    found.extend(trips().flatten().filter_map(|visit| match compatibility::objection(problem, vehicle, visit.node)? {
        Objection::LacksSkill(skill) => Some(at(Rule::Skill, visit.node).about(skill)),
        Objection::NotAllowed => Some(at(Rule::NotAllowed, visit.node)),
    }));
    if let visits = trips().flatten().count()
        && !limits::may_make_stops(vehicle, visits)
    {
        found.push(Violation::new(Rule::Stops, None, visits as f64, vehicle.max_stops as f64));
    }
    let before = |leg: usize| leg.checked_sub(1).map(|index| activities[index].node);
    let mut peak = (0, 0);
    load::on_legs(problem, activities, |leg, load| peak = if load > peak.1 { (leg, load) } else { peak });
    if !load::fits(vehicle, peak.1) {
        found.push(Violation::new(Rule::Capacity, before(peak.0), peak.1 as f64, vehicle.capacity as f64));
    }
    for (measure, leg, load) in load::extra_overloads(problem, vehicle, activities, Tolerance::lenient) {
        found.push(
            Violation::new(Rule::ExtraCapacity, before(leg), load, vehicle.extra_capacity[measure]).about(measure),
        );
    }
    found
}

/// A vehicle on its way.
struct Drive<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    tolerance: Tolerance,
    here: usize,
    now: f64,
    /// How many of the report's breaks are behind it.
    breaks_taken: usize,
    report: Report,
    cost: Cost,
    violations: Vec<Violation>,
    /// Whether a time passes its limit by less than this problem's tolerance, but more than the usual one.
    is_barely_late: bool,
}

impl<'a> Drive<'a> {
    fn new(problem: &'a Problem, vehicle: &'a Vehicle, cost: Cost) -> Self {
        let (tolerance, report) = (problem.tolerance.lenient(), Report::default());
        Self {
            problem,
            vehicle,
            tolerance,
            here: vehicle.start,
            now: 0.0,
            breaks_taken: 0,
            report,
            cost,
            violations: Vec::new(),
            is_barely_late: false,
        }
    }

    /// Drives at the stated times, or else `sooner` than the chosen ones, or else as soon as it can.
    fn along(mut self, activities: &[Activity], stated: &Stated, chosen: &Stated, sooner: f64) -> Self {
        let (problem, vehicle) = (self.problem, self.vehicle);
        let entry = |times: &[Option<f64>], index: usize| times.get(index).copied().flatten();
        let release_from = |index: usize| {
            let trip = activities[index..].iter().take_while(|activity| !problem.is_depot(activity.node));
            trip.map(|visit| (problem.nodes[visit.node].release, visit.node))
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or((f64::NEG_INFINITY, 0))
        };
        let soonest = max(vehicle.depart_from, release_from(0).0);
        self.now = stated.departure.unwrap_or(chosen.departure.map_or(soonest, |time| max(time - sooner, soonest)));
        self.report.departure = self.now;
        self.at_least(Rule::EarlyDeparture, None, self.now, vehicle.depart_from);
        self.at_most(Rule::LateDeparture, None, self.now, vehicle.depart_by);
        let breaks = (0..vehicle.breaks.len())
            .filter_map(|number| Some((number, entry(&stated.breaks, number).or(entry(&chosen.breaks, number))?)));
        self.report.breaks = breaks.collect();
        self.report.breaks.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut loads = Vec::with_capacity(activities.len() + 1);
        load::on_legs(problem, activities, |_, load| loads.push(load));
        for (index, activity) in activities.iter().enumerate() {
            if problem.is_depot(self.here) {
                let (release, customer) = release_from(index);
                self.at_least(Rule::Release, Some(customer), self.now, release);
            }
            let (given, wished) = (entry(&stated.starts, index), entry(&chosen.starts, index));
            let arrival = self.drive_to(activity.node, loads[index], given.or(wished));
            let (start, satisfaction) = if problem.is_depot(activity.node) {
                let soonest =
                    max(arrival, time::reload_window(problem, vehicle, activity.node, release_from(index + 1).0).first);
                (self.reload(arrival, self.settled(given, wished.map(|time| time - sooner), soonest)), 1.0)
            } else {
                let window =
                    time::window_at(problem, activity.node, given.or(wished).unwrap_or(arrival), self.tolerance);
                self.serve(
                    &window,
                    arrival,
                    self.settled(given, wished.map(|time| time - sooner), max(arrival, window.first)),
                )
            };
            self.now = start + time::stay_at(problem, vehicle, activity);
            self.report.timings.push(Timing { arrival, start, leave: self.now, load: loads[index + 1], satisfaction });
        }
        let until = if problem.is_depot(vehicle.end) { f64::INFINITY } else { f64::NEG_INFINITY };
        self.report.end = self.drive_to(vehicle.end, loads[activities.len()], Some(until));
        self.finish();
        self
    }

    /// The start to use. One that is the `soonest` but for rounding becomes exactly that.
    fn settled(&self, given: Option<f64>, wished: Option<f64>, soonest: f64) -> f64 {
        let rounding = self.problem.tolerance;
        match given {
            Some(start) if (start - soonest).abs() > rounding.slack() / 100.0 => start,
            Some(_) => soonest,
            None => wished.filter(|&start| rounding.strict().exceeds(start, soonest)).unwrap_or(soonest),
        }
    }

    /// Drives a leg, with the breaks that start before the next activity does, and returns the arrival.
    /// A missing road counts as a violation, and as no distance.
    fn drive_to(&mut self, there: usize, load: Load, next_start: Option<f64>) -> f64 {
        let (vehicle, here) = (self.vehicle, std::mem::replace(&mut self.here, there));
        let (mut length, mut duration) = self.problem.roads(vehicle).leg(here, there);
        if length.is_infinite() {
            self.violations.push(Violation::new(Rule::NoRoad, Some(there), 0.0, 0.0).about(here));
            (length, duration) = (0.0, 0.0);
        }
        self.report.distance += length;
        self.cost.fuel += leg_fuel(vehicle.fuel_cost, vehicle.load_cost, length, load as f64);
        let mut arrival = self.now + duration;
        while let Some(&(number, start)) = self.report.breaks.get(self.breaks_taken)
            && self.tolerance.exceeds(next_start.unwrap_or(arrival), start)
        {
            if self.tolerance.exceeds(self.now, start) {
                self.violations.push(Violation::new(Rule::BreakOnDuty, None, start, self.now).about(number));
            }
            arrival = max(arrival, start) + vehicle.breaks[number].duration;
            self.breaks_taken += 1;
        }
        arrival
    }

    fn reload(&mut self, arrival: f64, start: f64) -> f64 {
        let (depot, hours) = (Some(self.here), &self.problem.nodes[self.here].window);
        self.at_least(Rule::BeforeArrival, depot, start, arrival);
        self.at_least(Rule::EarlyReload, depot, start, hours.first);
        self.at_most(Rule::LateReload, depot, start + self.vehicle.reload_time, hours.last);
        start
    }

    /// Returns the start and the satisfaction.
    fn serve(&mut self, window: &Window, arrival: f64, start: f64) -> (f64, f64) {
        let customer = Some(self.here);
        self.at_least(Rule::BeforeArrival, customer, start, arrival);
        self.at_least(Rule::BeforeWindow, customer, start, window.first);
        self.at_most(Rule::AfterWindow, customer, start, window.last);
        if !self.problem.waits_by_choice {
            self.at_most(Rule::Waiting, customer, start, max(arrival, window.first));
        }
        let (early, late) = penalties::within(&self.problem.nodes[self.here], window, start);
        self.cost.early += early;
        self.cost.late += late;
        self.cost.visit += self.problem.visit_cost;
        (start, penalties::satisfaction_within(window, start, self.tolerance))
    }

    fn finish(&mut self) {
        let (vehicle, &Report { departure, end, distance, .. }) = (self.vehicle, &self.report);
        for (number, pause) in vehicle.breaks.iter().enumerate() {
            let taken = self.report.breaks.iter().position(|taken| taken.0 == number);
            let broken = match taken.map(|index| (index, self.report.breaks[index].1)) {
                Some((index, start)) if index >= self.breaks_taken => Some((Rule::BreakAfterEnd, start, end)),
                Some((_, start)) if self.tolerance.exceeds(pause.ready, start) => {
                    Some((Rule::EarlyBreak, start, pause.ready))
                }
                Some((_, start)) if self.tolerance.exceeds(start, pause.due) => {
                    Some((Rule::LateBreak, start, pause.due))
                }
                None if time::owes(pause, departure, end, self.tolerance) => {
                    Some((Rule::MissedBreak, pause.ready, pause.due))
                }
                _ => None,
            };
            self.violations
                .extend(broken.map(|(rule, value, limit)| Violation::new(rule, None, value, limit).about(number)));
        }
        self.at_most(Rule::LateEnd, None, end, vehicle.end_by);
        self.at_most(Rule::Duration, None, end - departure, vehicle.max_duration);
        if limits::distance_tolerance(vehicle).lenient().exceeds(distance, vehicle.max_distance) {
            self.violations.push(Violation::new(Rule::Distance, None, distance, vehicle.max_distance));
        }
        self.cost.fixed += vehicle.fixed_cost;
        self.cost.distance += vehicle.distance_cost * distance;
        self.cost.time += vehicle.time_cost * (end - departure);
    }

    fn at_most(&mut self, rule: Rule, node: Option<usize>, value: f64, limit: f64) {
        self.is_barely_late |= Tolerance::default().lenient().exceeds(value, limit);
        if self.tolerance.exceeds(value, limit) {
            self.violations.push(Violation::new(rule, node, value, limit));
        }
    }

    fn at_least(&mut self, rule: Rule, node: Option<usize>, value: f64, limit: f64) {
        if self.tolerance.exceeds(limit, value) {
            self.violations.push(Violation::new(rule, node, value, limit));
        }
    }
}
