//! The timing of a route whose activities have one window each, and whose drives take the same time at any hour.
//!
//! Each start is written as a *lag* plus an offset, the driving and service before it. Lags then
//! never fall along a route: the departure is the first, and waiting is the rise from one to the next.

mod closure;
mod on_arrival;
mod reloading;
mod rides;
mod waiting;

use super::call::{Call, Shift};
use super::stays::stay;
use crate::problem::{Node, Problem, Surcharge, Tolerance, Vehicle, Visit, Window, max, min};
use crate::rules::penalties;
use closure::Closure;
use rides::WaitLimit;

/// An activity's window, less its offset.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub first: f64,
    pub ready: f64,
    pub due: f64,
    pub last: f64,
    pub early: f64,
    pub late: f64,
    pub offset: f64,
    /// The least lag that the windows up to here allow.
    pub floor: f64,
    /// The lag chosen.
    pub lag: f64,
}

impl Start {
    /// The start of an activity at `offset`, after others that allow no lag below `floor`.
    #[inline(always)]
    fn new(node: &Node, window: &Window, offset: f64, floor: f64) -> Self {
        let [first, ready, due, last] = [window.first, window.ready, window.due, window.last].map(|time| time - offset);
        let floor = max(first, floor);
        Self { first, ready, due, last, early: node.early, late: node.late, offset, floor, lag: floor }
    }

    #[inline(always)]
    pub fn penalty(&self, lag: f64) -> f64 {
        let (early, late) = penalties::at((self.ready, self.due), (self.early, self.late), lag);
        early + late
    }
}

/// The departures that keep every rule, and the waiting that the maximum duration allows.
#[derive(Clone, Copy)]
struct Frame {
    pub earliest: f64,
    pub latest: f64,
    pub max_wait: f64,
}

/// Finds departures and starts. It keeps its buffers, so timing a route allocates nothing.
#[derive(Clone, Default)]
pub struct PlainTimer {
    pub(super) starts: Vec<Start>,
    /// The starts that are reloads.
    pub(super) reloads: Vec<usize>,
    /// What ride limits leave for waiting.
    wait_limits: Vec<WaitLimit>,
    /// Scratch for those: the lag of the departure and of each start, and the choice of those that move.
    lags: Vec<f64>,
    closure: Closure,
    /// Scratch: (time, change of slope) pairs.
    hinges: Vec<(f64, f64)>,
    pub(super) departure: f64,
    /// The vehicle's limits, with the latest departure that the windows so far allow.
    pub(super) shift: Shift,
    /// Driving and service so far.
    pub(super) busy: f64,
    pub(super) floor: f64,
    pub(super) tolerance: Tolerance,
    is_late: bool,
}

impl PlainTimer {
    /// The least penalties plus time cost of a route with one trip, one window a visit and no breaks.
    #[inline]
    pub(super) fn least_cost(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
    ) -> Option<f64> {
        self.begin(problem, vehicle.into());
        calls.for_each(|call| {
            self.busy += call.drive;
            if call.node != vehicle.end {
                let node = &problem.nodes[call.node];
                self.serve(node, &node.window, call.stay);
            }
        });
        self.best(problem.waits_by_choice)
    }

    /// Starts a route. Describe it by adding each leg to `busy` and serving each activity, then ask for a timing.
    #[inline]
    pub(super) fn begin(&mut self, problem: &Problem, shift: Shift) {
        self.starts.clear();
        self.reloads.clear();
        self.wait_limits.clear();
        (self.shift, self.tolerance) = (shift, problem.tolerance);
        (self.busy, self.floor, self.is_late) = (0.0, shift.depart_from, false);
    }

    /// Adds an activity that starts in `window` and lasts `stay`.
    #[inline]
    pub(super) fn serve(&mut self, node: &Node, window: &Window, stay: f64) {
        let start = Start::new(node, window, self.busy, self.floor);
        self.is_late |= self.tolerance.exceeds(start.floor, start.last);
        (self.busy, self.floor, self.shift.depart_by) =
            (self.busy + stay, start.floor, min(start.last, self.shift.depart_by));
        self.starts.push(start);
    }

    /// Describes a route of the paper's model: one trip, one window a visit and no breaks. The sums stay in registers.
    #[inline]
    pub fn load<'v>(&mut self, problem: &Problem, vehicle: &Vehicle, visits: impl IntoIterator<Item = &'v Visit>) {
        self.begin(problem, vehicle.into());
        let (roads, tolerance) = (problem.roads(vehicle), problem.tolerance);
        let (mut here, mut busy, mut floor, mut depart_by, mut is_late) =
            (vehicle.start, 0.0, self.floor, vehicle.depart_by, false);
        self.starts.extend(visits.into_iter().map(|visit| {
            let node = &problem.nodes[visit.node];
            let start = Start::new(node, &node.window, busy + roads.leg(here, visit.node).1, floor);
            (here, busy) = (visit.node, start.offset + stay(problem, visit.node, visit.amount()));
            (floor, depart_by) = (start.floor, min(start.last, depart_by));
            is_late |= tolerance.exceeds(start.floor, start.last);
            start
        }));
        (self.busy, self.floor, self.shift.depart_by, self.is_late) =
            (busy + roads.leg(here, vehicle.end).1, floor, depart_by, is_late);
    }

    /// The least penalties plus time cost of the route described, or `None` if no timing keeps the rules.
    /// Ties go to the shortest duration, then the earliest departure.
    pub fn best(&mut self, waits_by_choice: bool) -> Option<f64> {
        let frame = self.frame()?;
        if !self.wait_limits.is_empty() {
            self.keep_rides(frame)?;
        } else if waits_by_choice {
            self.wait_by_choice(frame);
        } else if !self.reloads.is_empty()
            && self.starts.iter().any(|start| start.early > 0.0 && start.floor < start.ready)
        {
            self.wait_at_reloads(frame);
        } else {
            let departure = self.best_departure(frame);
            self.serve_on_arrival(departure);
        }
        Some(self.price())
    }

    /// The departure of the last timing found.
    pub fn departure(&self) -> f64 {
        self.departure
    }

    /// The starts of the activities in the last timing found.
    pub fn start_times(&self) -> impl Iterator<Item = f64> {
        self.starts.iter().map(|start| start.lag + start.offset)
    }

    fn frame(&self) -> Option<Frame> {
        let (Shift { depart_from, depart_by, end_by, max_duration, .. }, tolerance) = (self.shift, self.tolerance);
        let (last_lag, max_wait) = (end_by - self.busy, max_duration - self.busy);
        if self.is_late
            || !self.busy.is_finite()
            || tolerance.exceeds(self.floor, last_lag)
            || tolerance.exceeds(-max_wait, 0.0)
        {
            return None;
        }
        let max_wait = max(max_wait, 0.0);
        let (earliest, latest) = (max(self.floor - max_wait, depart_from), min(depart_by, last_lag));
        (!tolerance.exceeds(earliest, latest)).then_some(Frame { earliest, latest: max(latest, earliest), max_wait })
    }

    /// From the departure to the end, in the last timing found.
    pub(super) fn duration(&self) -> f64 {
        self.busy + self.starts.last().map_or(0.0, |start| start.lag - self.departure)
    }

    /// As [`Self::best`] when waiting by choice, with the pay for overtime. The cost is convex in the duration, so the
    /// best one is that of the plain rate, that of the higher rate, or else just the one at which overtime begins.
    pub(super) fn best_with_overtime(&mut self, surcharge: &Surcharge) -> Option<f64> {
        let (plain, shift) = (self.best(true)?, self.shift);
        if surcharge.overtime(self.duration()) == 0.0 || self.duration() <= self.shortest_duration() {
            return Some(plain + surcharge.overtime(self.duration()));
        }
        self.shift.time_cost += surcharge.overtime_cost;
        self.best(true)?;
        if self.duration() < surcharge.overtime_after {
            self.shift = Shift { max_duration: min(surcharge.overtime_after, shift.max_duration), ..shift };
            self.best(true)?;
        }
        self.shift = shift;
        Some(self.price() + surcharge.overtime(self.duration()))
    }

    /// Of the route described, whatever it costs.
    pub(super) fn shortest_duration(&self) -> f64 {
        self.busy + max(self.floor - min(self.shift.depart_by, self.shift.end_by - self.busy), 0.0)
    }

    fn price(&self) -> f64 {
        self.starts.iter().fold(self.shift.time_cost * self.duration(), |cost, start| cost + start.penalty(start.lag))
    }

    /// The sum of all rates: the scale on which two slopes or costs count as equal.
    fn total_rate(&self) -> f64 {
        let total = self.starts.iter().fold(self.shift.time_cost, |total, start| total + (start.early + start.late));
        if total > 0.0 { total } else { 1.0 }
    }
}
