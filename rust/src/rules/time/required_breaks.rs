//! Timing under VROOM's rules, where a vehicle takes every one of its breaks, in order, and waiting is free.
//!
//! Being somewhere sooner never hurts, so one pass settles a route: it keeps the soonest time at each stop for each
//! number of breaks taken.

use super::call::{Call, Times};
use super::{may_drive_for, open_from, start};
use crate::problem::{Problem, RequiredBreak, Tolerance, Vehicle, VroomRules, max};
use crate::rules::limits;

/// VROOM counts time in hundredths of a second.
pub const TICKS_A_SECOND: f64 = 100.0;

/// A route's times, with a place for each break.
pub struct Timetable {
    /// When it sets out.
    pub departure: f64,
    /// Each visit's start.
    pub starts: Vec<f64>,
    /// For each break, the index of the call that it comes before, and its start.
    pub breaks: Vec<(usize, f64)>,
}

/// Whether the breaks alone, in this order, fit between two times.
pub fn breaks_fit(breaks: &[RequiredBreak], from: f64, by: f64) -> bool {
    let end = breaks
        .iter()
        .try_fold(from, |free_from, rule| Some(rule.first_start(free_from, Tolerance::default())? + rule.duration));
    end.is_some_and(|end| end <= by)
}

/// The timing that VROOM reports: it ends as soon as it can, leaves as late as that allows, and from then on waits only
/// for windows to open. The `stated` times stand. `None` if no timing keeps the windows and the breaks.
pub fn timetable(problem: &Problem, vehicle: &Vehicle, calls: &[Call], stated: &Times) -> Option<Timetable> {
    let as_stated = |(index, rule): (usize, &RequiredBreak)| match stated.breaks.get(index) {
        Some(&Some(start)) => RequiredBreak { duration: rule.duration, windows: vec![(start, start)] },
        _ => rule.clone(),
    };
    let breaks: Vec<_> = vehicle.required_breaks().iter().enumerate().map(as_stated).collect();
    let pass = Pass { problem, vehicle, breaks: &breaks, stated_starts: &stated.starts };
    let departure = stated.departure.or_else(|| pass.latest_departure(calls))?;
    pass.timetable(calls, departure)
}

/// Prices routes under VROOM's rules.
#[derive(Clone, Default)]
pub(super) struct RequiredBreaksTimer {
    /// Scratch: by the number of breaks taken, the soonest time.
    soonest: Vec<f64>,
}

impl RequiredBreaksTimer {
    /// The pay for a route's driving, or `None` if it breaks one of the `rules` or a rule of time.
    #[inline(never)]
    pub(super) fn least_cost(
        &mut self,
        rules: &VroomRules,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
    ) -> Option<f64> {
        let pass = Pass { problem, vehicle, breaks: &rules.breaks, stated_starts: &[] };
        let (mut driving, mut true_distance, mut here) = (0.0, 0.0, vehicle.start);
        let calls = calls.inspect(|call| {
            driving += call.drive;
            if rules.max_true_distance.is_finite() {
                true_distance += problem.roads(vehicle).true_distance(here, call.node);
                here = call.node;
            }
        });
        pass.soonest_end(calls, vehicle.depart_from, &mut self.soonest, |_, _, _| {})?;
        let is_allowed =
            may_drive_for(vehicle, driving, problem.tolerance) && limits::may_truly_drive(rules, true_distance);
        is_allowed.then_some(vehicle.driving_cost * driving)
    }
}

/// A vehicle between two stops.
struct OnLeg {
    /// When its last break on the leg is over, or else the leg begins.
    free_from: f64,
    arrival: f64,
}

impl OnLeg {
    /// Takes a break as soon as it may, and returns its start. The vehicle drives until then.
    fn take(&mut self, rule: &RequiredBreak, tolerance: Tolerance) -> Option<f64> {
        let start = rule.first_start(self.free_from, tolerance)?;
        self.free_from = start + rule.duration;
        self.arrival = max(self.arrival, start) + rule.duration;
        Some(start)
    }
}

/// What a pass along a route must keep to.
struct Pass<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    breaks: &'a [RequiredBreak],
    stated_starts: &'a [Option<f64>],
}

impl Pass<'_> {
    /// The soonest end with all breaks taken. `soonest` is scratch. `note` is told of each better way to arrive at a
    /// call: by its index, the breaks taken before its leg, and those taken on arrival.
    #[inline]
    fn soonest_end(
        &self,
        calls: impl Iterator<Item = Call>,
        departure: f64,
        soonest: &mut Vec<f64>,
        mut note: impl FnMut(usize, usize, usize),
    ) -> Option<f64> {
        let tolerance = self.problem.tolerance;
        soonest.clear();
        soonest.resize(self.breaks.len() + 1, f64::INFINITY);
        soonest[0] = departure;
        for (index, call) in calls.enumerate() {
            // Downwards, so that each entry is read before it is overwritten, and a tie takes its breaks sooner.
            for before in (0..soonest.len()).rev() {
                let mut leg = OnLeg { free_from: soonest[before], arrival: soonest[before] + call.drive };
                soonest[before] = leg.arrival;
                for (after, rule) in (before + 1..).zip(&self.breaks[before..]) {
                    if leg.take(rule, tolerance).is_none() {
                        break;
                    }
                    if tolerance.exceeds(soonest[after], leg.arrival) {
                        soonest[after] = leg.arrival;
                        note(index, before, after);
                    }
                }
            }
            if call.node != self.vehicle.end {
                for time in soonest.iter_mut() {
                    *time = self.start_of(index, call.node, *time).map_or(f64::INFINITY, |start| start + call.stay);
                }
                if soonest.iter().all(|time| time.is_infinite()) {
                    return None;
                }
            }
        }
        Some(soonest[self.breaks.len()]).filter(|&end| end.is_finite() && !tolerance.exceeds(end, self.vehicle.end_by))
    }

    /// The soonest start of the visit at `index` after an `arrival`, if it is in time.
    #[inline]
    fn start_of(&self, index: usize, customer: usize, arrival: f64) -> Option<f64> {
        let (problem, node) = (self.problem, &self.problem.nodes[customer]);
        match self.stated_starts.get(index) {
            Some(&Some(stated)) => (!problem.tolerance.lenient().exceeds(arrival, stated)).then_some(stated),
            _ => start(node, arrival, problem.tolerance).map(|start| open_from(problem, node, start)),
        }
    }

    /// The last departure that still gives the soonest end. Leaving later never ends sooner, so it bisects.
    fn latest_departure(&self, calls: &[Call]) -> Option<f64> {
        let mut scratch = Vec::new();
        let departure = |ticks: i64| self.vehicle.depart_from + ticks as f64 / TICKS_A_SECOND;
        let mut end_after =
            |ticks| self.soonest_end(calls.iter().copied(), departure(ticks), &mut scratch, |_, _, _| {});
        let soonest = end_after(0)?;
        let (mut in_time, mut too_late) = (0, ((soonest - departure(0)) * TICKS_A_SECOND) as i64 + 2);
        while too_late - in_time > 1 {
            let middle = (in_time + too_late) / 2;
            if end_after(middle).is_some_and(|end| !self.problem.tolerance.exceeds(end, soonest)) {
                in_time = middle;
            } else {
                too_late = middle;
            }
        }
        Some(departure(in_time))
    }

    fn timetable(&self, calls: &[Call], departure: f64) -> Option<Timetable> {
        let mut breaks_before: Vec<Vec<usize>> = vec![(0..=self.breaks.len()).collect(); calls.len()];
        let note = |index: usize, before, after: usize| breaks_before[index][after] = before;
        self.soonest_end(calls.iter().copied(), departure, &mut Vec::new(), note)?;
        let mut taken = vec![self.breaks.len(); calls.len() + 1];
        for index in (0..calls.len()).rev() {
            taken[index] = breaks_before[index][taken[index + 1]];
        }
        let (mut timetable, mut leave) = (Timetable { departure, starts: Vec::new(), breaks: Vec::new() }, departure);
        for (index, call) in calls.iter().enumerate() {
            let mut leg = OnLeg { free_from: leave, arrival: leave + call.drive };
            for rule in &self.breaks[taken[index]..taken[index + 1]] {
                timetable.breaks.push((index, leg.take(rule, self.problem.tolerance)?));
            }
            if call.node != self.vehicle.end {
                let start = self.start_of(index, call.node, leg.arrival)?;
                timetable.starts.push(start);
                leave = start + call.stay;
            }
        }
        Some(timetable)
    }
}

/// As [`super::Timer::complete`]. In our own model a break may lie before the departure, so a stated one may come after some.
pub(super) fn complete(problem: &Problem, vehicle: &Vehicle, calls: &[Call], stated: &Times) -> Option<Times> {
    let found = timetable(problem, vehicle, calls, stated)
        .or_else(|| timetable(problem, vehicle, calls, &Times { departure: None, ..stated.clone() }))?;
    let departure = stated.departure.unwrap_or(found.departure);
    let on_route = |&(_, start): &(usize, f64)| (!problem.tolerance.exceeds(departure, start)).then_some(start);
    Some(Times {
        departure: Some(departure),
        starts: found.starts.into_iter().map(Some).collect(),
        breaks: found.breaks.iter().map(on_route).collect(),
        rests: Vec::new(),
    })
}
