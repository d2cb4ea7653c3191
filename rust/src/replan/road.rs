//! A vehicle between two stops. It is never anywhere sooner than it could be.

use std::ops::Range;

use super::idle;
use crate::check::price_start;
use crate::problem::{Activity, Paces, Problem, Vehicle, max, min};
use crate::record::{BreakTaken, Leg, Log, Logged, Onward, Stage, cargo_after};
use crate::rules::time::{self, Journey};
use crate::rules::trips;

/// How far a vehicle has come on the leg after the activities that it has begun.
pub struct Road {
    now: f64,
    done: usize,
    /// The part of that leg that is behind it.
    pub driven: Leg,
    /// When it can change course: now, or else once its stop or its break is over.
    pub clear_at: f64,
}

impl Road {
    pub fn at(log: &Log, done: usize, now: f64) -> Self {
        let (leave, leg) = (log.leave_before(done), log.activities.get(done).map_or(log.last_leg, |next| next.leg));
        let on_leg = || log.breaks.iter().filter(|taken| taken.start < now && taken.end > leave);
        let clear_at = on_leg().map(|taken| taken.end).fold(max(now, leave), max);
        let resting: f64 = on_leg().map(|taken| taken.end - taken.start).sum();
        Self { now, done, driven: leg.part(clear_at - leave - resting), clear_at }
    }

    /// Ends the log with `visit`, in place of the activity at `next`. Those before that are passed over.
    pub fn serve_next(&self, problem: &Problem, log: &mut Log, next: usize, visit: Activity) -> Onward {
        let (planned, tolerance) = (log.activities[next].clone(), problem.tolerance.lenient());
        // An arrival that is only expected is no report to keep.
        let report = planned.report.clone().filter(|_| next == self.done && planned.arrival <= self.now);
        let mut logged = Logged { activity: visit, stage: Stage::Next, report, ..planned };
        let vehicle = &problem.vehicles[log.who.vehicle];
        let length =
            self.driven.distance + log.legs().take(next + 1).skip(self.done).map(|(leg, _)| leg.distance).sum::<f64>();
        let stay = time::stay_at(problem, vehicle, log.node_before(self.done, vehicle.start), &visit, length);
        if next > self.done {
            let start_after = |arrival: f64| {
                let window = time::window_at(problem, visit.node, arrival, tolerance);
                // Goods that are collected sooner than planned may ride for too long.
                let keeps_its_start =
                    problem.nodes[visit.node].max_ride.is_finite() && (visit.pickup > 0 || visit.delivery == 0);
                let unhurried = if keeps_its_start { planned.start } else { min(window.ready, planned.start) };
                let wished = if problem.waits_by_choice { unhurried } else { arrival };
                max(max(arrival, window.first), wished)
            };
            (logged.leg, logged.arrival) =
                self.divert(problem, log, next, |arrival| (start_after(arrival), start_after(arrival) + stay));
            logged.start = start_after(logged.arrival);
            price_start(problem, &time::window_at(problem, visit.node, logged.start, tolerance), &mut logged);
        } else {
            log.truncate(self.done, logged.start - tolerance.slack());
        }
        if next > self.done || visit != planned.activity {
            logged.leave = logged.start + stay;
            logged.cargo = cargo_after(problem, log.cargo_before(self.done), visit);
        }
        log.end = logged.leave;
        log.activities.push(logged);
        Onward { place: visit.node, free_at: log.end, ..Onward::default() }
    }

    /// Ends the log where the trip does: at the reload at `next`, or at the route's end. `None` if it cannot go on.
    pub fn end_trip(&self, problem: &Problem, log: &mut Log, next: usize) -> Option<Onward> {
        let vehicle = &problem.vehicles[log.who.vehicle];
        let Some(onward) = self.drive_to_depot(problem, log, next) else {
            return self.stop_in_the_open(problem, vehicle, log);
        };
        let trips = 1 + log.trips_before(log.activities.len());
        let may_reload = vehicle.reload_depots.contains(&onward.place) && trips::may_make(vehicle, trips + 1);
        (may_reload || onward.place != vehicle.end).then_some(onward)
    }

    /// The same for a vehicle that still owes a visit. It keeps its goods and turns back, unless its trip is over by now.
    pub fn turn_back(&self, problem: &Problem, log: &mut Log, next: usize) -> Option<Onward> {
        let vehicle = &problem.vehicles[log.who.vehicle];
        let (depot, arrival) =
            log.activities.get(next).map_or((vehicle.end, log.end), |at| (at.activity.node, at.arrival));
        if !problem.is_depot(depot) || arrival <= self.now {
            return self.end_trip(problem, log, next);
        }
        let place = log.node_before(self.done, vehicle.start);
        if !problem.has_node(place) || !problem.roads(vehicle).is_symmetric() {
            // No way back is known from where it is, but one is from the depot.
            return self.drive_to_depot(problem, log, next).map(|onward| Onward { has_ended_trip: false, ..onward });
        }
        log.truncate(self.done, self.now);
        (log.last_leg, log.end) = (self.driven, self.clear_at);
        Some(Onward { place, free_at: self.clear_at + self.driven.driving, way_back: self.driven, ..Onward::default() })
    }

    /// `None`, with the log as it was, if no depot lies ahead.
    fn drive_to_depot(&self, problem: &Problem, log: &mut Log, next: usize) -> Option<Onward> {
        let vehicle = &problem.vehicles[log.who.vehicle];
        let next = next + log.activities[next..].iter().take_while(|at| !problem.is_depot(at.activity.node)).count();
        let reload = log.activities.get(next).map(|reload| (reload.activity.node, reload.leg, reload.arrival));
        let (depot, mut leg, mut arrival) = reload.unwrap_or((vehicle.end, log.last_leg, log.end));
        if !problem.is_depot(depot) {
            return None;
        }
        if next > self.done {
            (leg, arrival) = self.divert(problem, log, next, |arrival| (arrival, arrival));
        } else {
            log.truncate(self.done, arrival - problem.tolerance.lenient().slack());
        }
        (log.last_leg, log.end) = (leg, arrival);
        let idle_breaks = idle::halts(problem, vehicle, log, self.now);
        let free_at = idle_breaks.iter().map(|taken| taken.end).fold(max(arrival, self.now), max);
        Some(Onward { place: depot, free_at, has_ended_trip: true, idle_breaks, ..Onward::default() })
    }

    /// A route that does not return ends where it is. It can go on from its last stop, if it knows the way back there.
    fn stop_in_the_open(&self, problem: &Problem, vehicle: &Vehicle, log: &mut Log) -> Option<Onward> {
        let place = log.node_before(self.done, vehicle.start);
        if log.activities.len() > self.done {
            log.truncate(self.done, self.now);
            (log.last_leg, log.end) = (self.driven, self.clear_at);
        }
        let (way_back, idle_breaks) = (log.last_leg, idle::halts(problem, vehicle, log, self.now));
        let clear_at = idle_breaks.iter().map(|taken| taken.end).fold(max(log.end, self.now), max);
        let knows_the_way =
            problem.has_node(place) && (way_back.driving == 0.0 || problem.roads(vehicle).is_symmetric());
        let free_at = clear_at + way_back.driving;
        knows_the_way.then_some(Onward { place, free_at, has_ended_trip: false, way_back, idle_breaks })
    }

    /// Cuts the log off, and returns the leg to the activity at `next`, or to the end, with the arrival there.
    /// The stops that it passes over may be off the map, so it drives by way of them, or turns back if that is sooner.
    fn divert(
        &self,
        problem: &Problem,
        log: &mut Log,
        next: usize,
        times_there: impl Fn(f64) -> (f64, f64),
    ) -> (Leg, f64) {
        let (vehicle, tolerance) = (&problem.vehicles[log.who.vehicle], problem.tolerance.lenient());
        let (roads, here) = (problem.roads(vehicle), log.node_before(self.done, vehicle.start));
        let there = log.activities.get(next).map_or(vehicle.end, |logged| logged.activity.node);
        let mut leg = log.legs().take(next + 1).skip(self.done).fold(Leg::default(), |sum, (leg, _)| sum + leg);
        let mut paces = Paces::steady(leg.driving - self.driven.driving);
        if problem.has_node(here)
            && (roads.is_symmetric() || self.driven.driving == 0.0)
            && roads.distance(here, there).is_finite()
        {
            let direct = Leg::along(roads.leg_at(here, there, self.clear_at + self.driven.driving));
            let back = self.driven + self.driven + direct;
            // In traffic, the stops that it passes over were timed for other hours.
            if back.driving <= leg.driving || (problem.uses.traffic && self.driven.driving == 0.0) {
                leg = back;
                paces = if self.driven.driving == 0.0 {
                    roads.paces(here, there)
                } else {
                    Paces::steady(back.driving - self.driven.driving)
                };
            }
        }
        log.truncate(self.done, self.now);
        let so_far = Log { last_leg: self.driven, ..log.clone() }.last_stint(vehicle, tolerance);
        let mut journey = Journey::new(paces, self.clear_at, tolerance).resting(so_far);
        let is_open = |index: &usize| log.breaks.iter().all(|taken| taken.index != *index);
        let (open, rules): (Vec<_>, Vec<_>) =
            (0..vehicle.breaks.len()).filter(is_open).map(|index| (index, vehicle.breaks[index])).unzip();
        for (index, Range { start, end }) in journey.halt_as_due(&rules, log.departure, times_there) {
            log.breaks.push(BreakTaken { index: index.map_or(BreakTaken::REST, |index| open[index]), start, end });
        }
        (Leg { driving: self.driven.driving + journey.driving, ..leg }, journey.arrival)
    }
}
