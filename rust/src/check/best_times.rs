//! The times of a route that may be invalid: it gives up as little as it can, so that a check names the real fault.

use std::sync::Arc;

use crate::problem::{Activity, Problem, Vehicle, Window, max};
use crate::rules::time::{self, Call, Timer, Times};

/// A unit of time past a window outweighs all of a route's other rates by this factor.
const LATE_FACTOR: f64 = 1000.0;

/// The best timing around the `stated` times. If there is none, it drops ride limits, then those on duration and driving,
/// and then breaks and rests. A route that is late even so keeps its breaks and rests, and is as little late as they allow.
pub(super) fn best_times(
    problem: &Problem,
    vehicle: &Vehicle,
    activities: &[Activity],
    stated: &Times,
    timer: &mut Timer,
) -> Option<Times> {
    let mut attempt = Attempt { activities, stated, timer };
    if let Some(times) = attempt.timed(problem, vehicle) {
        return Some(times);
    }
    let end_by = if vehicle.is_under_way() { f64::INFINITY } else { vehicle.end_by };
    let unlimited = Vehicle { max_duration: f64::INFINITY, max_driving: f64::INFINITY, end_by, ..vehicle.clone() };
    let on_time = attempt
        .timed(problem, &unlimited)
        .or_else(|| attempt.with_fewer_breaks(problem, vehicle))
        .or_else(|| attempt.with_fewer_halts(problem, &unlimited));
    if on_time.is_some() || !vehicle.has_halts() {
        return on_time;
    }
    let lenient = admitting_lateness(problem, vehicle, activities);
    let unending = Vehicle { end_by: f64::INFINITY, depart_by: f64::INFINITY, ..unlimited.clone() };
    attempt
        .timed(&lenient, vehicle)
        .or_else(|| attempt.timed(&lenient, &unlimited))
        .or_else(|| attempt.timed(&lenient, &Vehicle { depart_by: vehicle.depart_by, ..unending.clone() }))
        .or_else(|| attempt.timed(&lenient, &unending))
        .or_else(|| attempt.with_fewer_halts(&lenient, &unending))
}

/// A missing road takes no time, as in a log. The audit names it.
fn calls<'a>(
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    activities: &'a [Activity],
) -> impl Iterator<Item = Call> + 'a {
    let has_halts = vehicle.has_halts();
    let drivable =
        move |call: Call| if has_halts && call.drive.is_infinite() { Call { drive: 0.0, ..call } } else { call };
    time::calls(problem, vehicle, activities).map(drivable)
}

struct Attempt<'a> {
    activities: &'a [Activity],
    stated: &'a Times,
    timer: &'a mut Timer,
}

impl Attempt<'_> {
    fn timed(&mut self, problem: &Problem, vehicle: &Vehicle) -> Option<Times> {
        let stated = self.stated;
        self.timed_around(problem, vehicle, stated)
    }

    /// Keeps each ride limit that can be kept together with those before it.
    fn timed_around(&mut self, problem: &Problem, vehicle: &Vehicle, stated: &Times) -> Option<Times> {
        let mut calls: Vec<_> = calls(problem, vehicle, self.activities).collect();
        let mut complete = |calls: &[Call]| self.timer.complete(problem, vehicle, calls.iter().copied(), stated);
        let with_all = complete(&calls);
        if with_all.is_some() || !problem.uses.rides {
            return with_all;
        }
        calls.iter_mut().for_each(|call| call.waives_ride = true);
        let mut times = complete(&calls)?;
        for index in 0..calls.len() {
            let has_limit = problem.nodes.get(calls[index].node).is_some_and(|node| node.max_ride.is_finite());
            if has_limit || vehicle.has_goods_due() {
                calls[index].waives_ride = false;
                match complete(&calls) {
                    Some(found) => times = found,
                    None => calls[index].waives_ride = true,
                }
            }
        }
        Some(times)
    }

    /// Without one of the vehicle's breaks, or else without any.
    fn with_fewer_breaks(&mut self, problem: &Problem, vehicle: &Vehicle) -> Option<Times> {
        for dropped in (0..vehicle.breaks.len()).filter(|_| vehicle.breaks.len() > 1) {
            let (mut fewer, mut stated) = (vehicle.clone(), self.stated.clone());
            fewer.breaks.remove(dropped);
            if stated.breaks.remove(dropped).is_some() {
                continue;
            }
            if let Some(mut times) = self.timed_around(problem, &fewer, &stated) {
                times.breaks.resize(fewer.breaks.len(), None);
                times.breaks.insert(dropped, None);
                return Some(times);
            }
        }
        self.timed(problem, &Vehicle { breaks: Vec::new(), vroom: None, ..vehicle.clone() })
    }

    /// With fewer breaks, or without rests, or both.
    fn with_fewer_halts(&mut self, problem: &Problem, vehicle: &Vehicle) -> Option<Times> {
        let unrested = Vehicle { rest: None, ..vehicle.clone() };
        self.with_fewer_breaks(problem, vehicle)
            .or_else(|| self.timed(problem, &unrested))
            .or_else(|| self.with_fewer_breaks(problem, &unrested))
    }
}

/// The problem with the windows of these activities open for as long as the route could need, at a high price.
fn admitting_lateness(problem: &Problem, vehicle: &Vehicle, activities: &[Activity]) -> Problem {
    let nodes = || activities.iter().map(|activity| &problem.nodes[activity.node]);
    let rates = vehicle.highest_time_rate() + nodes().map(|node| node.early + node.late).sum::<f64>();
    let late_rate = LATE_FACTOR * max(rates, 0.01);
    let horizon = horizon(problem, vehicle, activities);
    let extend = |window: &mut Window| {
        window.last = max(window.last, horizon);
        window.latest = max(window.latest, horizon);
    };
    let mut lenient = problem.clone();
    for activity in activities {
        let node = &mut lenient.nodes[activity.node];
        extend(&mut node.window);
        node.late = late_rate;
        if node.has_gaps {
            let windows = &mut Arc::make_mut(&mut lenient.terms)[node.terms as usize].windows;
            windows.last_mut().into_iter().for_each(extend);
        }
    }
    lenient.uses.penalties = true;
    lenient
}

/// A time by which the route is surely over, however it waits, rests and is held up.
fn horizon(problem: &Problem, vehicle: &Vehicle, activities: &[Activity]) -> f64 {
    let calls: Vec<Call> = calls(problem, vehicle, activities).collect();
    let openings = activities.iter().flat_map(|activity| {
        let (node, windows) = (&problem.nodes[activity.node], &problem.terms_of(activity.node).windows);
        [windows.last().unwrap_or(&node.window).first, node.release]
    });
    let break_ends = vehicle.breaks.iter().map(|rule| rule.due + rule.duration);
    let busy: f64 = calls.iter().map(|call| call.drive + call.stay).sum();
    let resting = vehicle.rest.map_or(0.0, |rest| rest.duration * calls.len() as f64);
    openings.chain(break_ends).fold(vehicle.depart_from, max) + LATE_FACTOR * (busy + resting)
}
