//! Timing a route under traffic or rests, by labels with dominance (after Goel, 2009).
//!
//! A label is a family of timings with one free choice, at first the departure. Driving, waiting and serving cut it
//! into parts on which every figure is linear. Where a new choice arises, such as when to halt, the family goes on with
//! that choice at its extremes, and each of its own extremes founds a family in which the new choice is free.
//!
//! With traffic alone, that is exact. With more rules there can be too many labels, so a walk keeps only so many.
//! A quick one halts only where that is due or uses waiting time, and a thorough one tries all places.

mod decisions;
mod dominance;
mod label;
mod rides;
mod road;
mod stop;

use std::collections::VecDeque;

use super::call::{Call, Shift, Times};
use super::itinerary::{Choice, Itinerary};
use super::memory::Memory;
use crate::problem::{Break, Paces, Problem, Rest, Thoroughness, Vehicle, Window, max, min};
use decisions::{Decisions, Event};
use dominance::Rated;
use label::{Label, State};
use rides::RideSearch;
use stop::Service;

/// The labels that a quick walk keeps at a stop: with traffic alone, and with more rules.
const WIDTH_FOR_TRAFFIC: usize = 200;
const QUICK_WIDTH: usize = 8;
/// A thorough walk keeps this many divided by the route's stops, and no fewer than the second number.
const THOROUGH_LABELS: usize = 800;
const LEAST_THOROUGH_WIDTH: usize = 16;
/// The search walks thoroughly up to so many customers, and a finished plan is timed so up to the second number.
const MOST_SEARCHED_THOROUGHLY: usize = 6;
const MOST_TIMED_THOROUGHLY: usize = 1000;
/// Halts by choice multiply between two prunings. So a thorough walk tries only so many on one leg, and at one stop.
const MOST_HALTS_TRIED: u32 = 1500;
/// The labels that may be made at one stop. Only a wait that needs dozens of rests comes near it.
const MOST_SERVED: usize = 50_000;

#[derive(Clone, Copy)]
struct Effort {
    is_thorough: bool,
    width: usize,
}

/// A break, or a rest whose start is stated.
#[derive(Clone, Copy)]
struct Pause {
    rule: Break,
    event: Event,
    is_stated: bool,
}

/// The best timing of a walk.
#[derive(Clone, Copy)]
struct Best {
    cost: f64,
    state: State,
    decision: u32,
}

impl Best {
    fn duration(&self) -> f64 {
        self.state.clock - self.state.departure
    }

    /// Ties go to the shortest duration, and then to the earliest departure.
    fn beats(&self, other: &Self, slack: f64) -> bool {
        let tie = 1e-9 * (1.0 + other.cost.abs());
        let differences = [
            (self.cost - other.cost, tie),
            (self.duration() - other.duration(), slack),
            (self.state.departure - other.state.departure, slack),
        ];
        differences.into_iter().find(|(difference, tie)| difference.abs() > *tie).is_some_and(|found| found.0 < 0.0)
    }
}

/// The buffers of a walk.
#[derive(Clone, Default)]
struct Buffers {
    pauses: Vec<Pause>,
    /// For each call, the latest start that keeps the later windows even with no halt.
    latest: Vec<f64>,
    /// The times at which driving is cut: the pace changes there, or a halt is worth trying.
    moments: Vec<f64>,
    /// The times at which the present leg gets quicker, if jams are sat out.
    jam_ends: Vec<f64>,
    /// The labels on leaving the last stop, on the leg, at its end, and on leaving the next stop.
    labels: Vec<Label>,
    on_road: VecDeque<Label>,
    arrived: Vec<Label>,
    served: Vec<Label>,
    rated: Vec<Rated>,
    decisions: Decisions,
}

/// Times routes under traffic or rests.
#[derive(Clone, Default)]
pub(super) struct HoursTimer {
    day: Itinerary,
    work: Buffers,
    /// That of the last route priced.
    pub departure: f64,
    /// The cost and the departure of each route, if it can be driven.
    pub memory: Memory<Option<(f64, f64)>>,
}

impl HoursTimer {
    /// The calls' drives play no part.
    pub(super) fn least_cost(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
    ) -> Option<f64> {
        let shift = self.day.describe(problem, vehicle, calls);
        let key = self.day.key(vehicle, false);
        let found = match self.memory.get(key) {
            Some(found) => found,
            None => {
                self.day.add_breaks(vehicle);
                self.work.decisions.are_recorded = false;
                let is_thorough = problem.customers().len() <= MOST_SEARCHED_THOROUGHLY;
                let best = self.best_walk(problem, vehicle, shift, &[], is_thorough).map(|(best, _)| best);
                best.map(|best| (best.cost + vehicle.surcharge.squared * best.duration().powi(2), best.state.departure))
            }
        };
        self.memory.set(key, found);
        let (cost, departure) = found?;
        self.departure = departure;
        Some(cost)
    }

    /// The best timing around the `stated` times. It takes at least the stated rests.
    pub(super) fn complete(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
        stated: &Times,
    ) -> Option<Times> {
        let shift = self.day.describe_as_stated(problem, vehicle, calls, stated);
        self.work.decisions.are_recorded = true;
        self.best_walk(problem, vehicle, shift, &stated.rests, problem.customers().len() <= MOST_TIMED_THOROUGHLY)?.1
    }

    /// The best of a quick walk and, where that is asked for and can differ, a thorough one.
    fn best_walk(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        shift: Shift,
        rests: &[f64],
        is_thorough: bool,
    ) -> Option<(Best, Option<Times>)> {
        let (calls, work) = (&self.day.calls, &mut self.work);
        work.pauses.clear();
        for (index, &(rule, is_stated)) in self.day.breaks.iter().enumerate() {
            work.pauses.push(Pause { rule, event: Event::Break(index), is_stated });
        }
        for (&start, rest) in rests.iter().zip(vehicle.rest.iter().cycle()) {
            let rule = Break { ready: start, due: start, duration: rest.duration };
            let place = work.pauses.partition_point(|pause| pause.rule.ready <= start);
            work.pauses.insert(place, Pause { rule, event: Event::Rest, is_stated: true });
        }
        let has_choices =
            !work.pauses.is_empty() || vehicle.rest.is_some() || vehicle.counts_driving() || problem.uses.penalties;
        let quick = Effort { is_thorough: false, width: if has_choices { QUICK_WIDTH } else { WIDTH_FOR_TRAFFIC } };
        let thorough = Effort { is_thorough: true, width: (THOROUGH_LABELS / calls.len()).max(LEAST_THOROUGH_WIDTH) };
        let mut found: Option<(Best, Option<Times>)> = None;
        for effort in [quick, thorough] {
            let is_wanted = match vehicle.thoroughness {
                Thoroughness::IfNeeded => is_thorough && found.is_none(),
                Thoroughness::BySize => is_thorough,
                Thoroughness::Always => true,
            };
            if effort.is_thorough && !(is_wanted && has_choices) {
                break;
            }
            let timing = if self.day.rides.is_empty() {
                Walk::new(problem, vehicle, shift, calls, effort, work).run().map(|best| {
                    let times = || work.decisions.times(best.decision, &best.state, self.day.breaks.len());
                    (best, work.decisions.are_recorded.then(times))
                })
            } else {
                RideSearch::new(problem, vehicle, shift, &self.day, effort, work)
                    .run()
                    .map(|(best, times)| (best, Some(times)))
            };
            if let Some((best, _)) = &timing
                && found.as_ref().is_none_or(|found| best.beats(&found.0, problem.tolerance.slack()))
            {
                found = timing;
            }
        }
        found
    }
}

/// One pass along a route.
struct Walk<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    shift: Shift,
    calls: &'a [Choice],
    effort: Effort,
    /// The vehicle's rule, or one that never asks for a rest.
    rest: Rest,
    may_rest: bool,
    has_traffic: bool,
    /// Whether it tries waiting at a stop so as to spend less time at the wheel.
    avoids_jams: bool,
    /// After this time nothing opens or changes, so leaving or starting later gains nothing.
    horizon: f64,
    /// How many more halts by choice it may try on the present leg, or at the present stop.
    halts_left: u32,
    slack: f64,
    work: &'a mut Buffers,
}

impl<'a> Walk<'a> {
    fn new(
        problem: &'a Problem,
        vehicle: &'a Vehicle,
        shift: Shift,
        calls: &'a [Choice],
        effort: Effort,
        work: &'a mut Buffers,
    ) -> Self {
        let never = Rest { duration: 0.0, after_driving: f64::INFINITY, after_working: f64::INFINITY };
        let (rest, traffic) = (vehicle.rest.unwrap_or(never), problem.roads(vehicle).traffic());
        work.moments.clear();
        work.moments.extend(traffic.changes());
        for Pause { rule, .. } in &work.pauses {
            work.moments.extend([rule.ready, rule.due]);
        }
        if effort.is_thorough {
            // A halt may also end just where one of those is.
            let count = work.moments.len();
            for duration in
                work.pauses.iter().map(|pause| pause.rule.duration).chain(vehicle.rest.map(|rest| rest.duration))
            {
                (0..count).for_each(|index| work.moments.push(work.moments[index] - duration));
            }
        }
        work.moments.sort_unstable_by(f64::total_cmp);
        work.moments.dedup();
        let last_window = |choice: &Choice| match choice.open.1 {
            0 => choice.window,
            last => problem.terms_of(choice.call.node).windows[last],
        };
        let opening =
            |choice: &Choice| max(max(last_window(choice).ready, last_window(choice).first), choice.start_from);
        let openings = calls.iter().map(opening);
        let breaks = work.pauses.iter().map(|pause| pause.rule.ready + pause.rule.duration);
        let is_limited = vehicle.max_driving.is_finite() || rest.after_driving.is_finite();
        Self {
            problem,
            vehicle,
            shift,
            calls,
            effort,
            rest,
            may_rest: vehicle.rest.is_some(),
            has_traffic: !traffic.is_empty(),
            avoids_jams: !traffic.is_empty() && effort.is_thorough && (vehicle.driving_cost > 0.0 || is_limited),
            horizon: openings.chain(breaks).chain(traffic.changes()).fold(shift.depart_from, max),
            halts_left: 0,
            slack: problem.tolerance.slack(),
            work,
        }
    }

    fn run(mut self) -> Option<Best> {
        let (problem, calls, roads) = (self.problem, self.calls, self.problem.roads(self.vehicle));
        let origin = self.vehicle.start;
        let from = |index: usize| index.checked_sub(1).map_or(origin, |before| calls[before].call.node);
        let leg = |index: usize| {
            // Only a check times a missing road, and lets it take no time.
            let (from, call) = (from(index), calls[index].call);
            let is_missing = call.drive == 0.0 && roads.distance(from, call.node).is_infinite();
            if is_missing { Paces::steady(0.0) } else { roads.paces(from, call.node) }
        };
        self.work.latest.clear();
        self.work.latest.resize(calls.len(), self.shift.end_by);
        for index in (0..calls.len() - 1).rev() {
            let leave_by = leg(index + 1).leave_by(self.work.latest[index + 1]);
            self.work.latest[index] =
                min(leave_by - calls[index].call.stay, min(calls[index].window.last, calls[index].start_by));
        }
        self.depart(leg(0).leave_by(self.work.latest[0]));
        for (index, &Choice { call, window, open, start_from, .. }) in calls[..calls.len() - 1].iter().enumerate() {
            let latest = self.work.latest[index];
            self.drive(&leg(index), latest);
            self.work.served.clear();
            self.allow_halts();
            let windows =
                if open.1 > 0 { &problem.terms_of(call.node).windows[..] } else { std::slice::from_ref(&window) };
            for window in windows {
                let window = Window { first: max(window.first, start_from), last: min(window.last, latest), ..*window };
                if problem.tolerance.exceeds(window.first, window.last) {
                    continue;
                }
                let service = Service { node: &problem.nodes[call.node], window, stay: call.stay };
                for arrived in 0..self.work.arrived.len() {
                    self.serve(&{ self.work.arrived[arrived] }, &service);
                }
            }
            self.prune();
            self.work.labels.first()?;
        }
        // A route that does not return is over when it leaves its last customer.
        if problem.is_depot(self.vehicle.end) {
            self.drive(&leg(calls.len() - 1), self.shift.end_by);
            std::mem::swap(&mut self.work.labels, &mut self.work.arrived);
        }
        self.best()
    }

    fn allow_halts(&mut self) {
        self.halts_left = if self.effort.is_thorough { MOST_HALTS_TRIED } else { 0 };
    }

    /// The first labels: one for each number of breaks that a late departure does not owe.
    fn depart(&mut self, leave_by: f64) {
        let Self { shift, rest, slack, .. } = *self;
        self.work.labels.clear();
        self.work.decisions.clear();
        let latest = min(shift.depart_by, leave_by);
        if shift.depart_from > latest + slack {
            return;
        }
        let state = |time: f64| {
            // A driver who is overdue already rests at once.
            let (rested_at, stint) = self.vehicle.state.as_ref().map_or((time, 0.0), |state| {
                (max(state.rested_at, time - rest.after_working), min(state.driving_since_rest, rest.after_driving))
            });
            State { clock: time, departure: time, rested_at, stint, ..State::default() }
        };
        let ends = [shift.depart_from, max(min(latest, self.horizon), shift.depart_from)].map(state);
        let mut next = Some(Label { ends, ..Label::default() });
        while let Some(label) = next {
            if let Some(mut label) = self.lawful(&label) {
                self.work.decisions.note(&mut label, Event::Departure);
                self.work.labels.push(label);
            }
            let optional = self.next_break(&label).filter(|pause| !pause.is_stated);
            let off_duty = optional
                .and_then(|Pause { rule, .. }| label.within(slack, |state| rule.ready + rule.duration - state.clock));
            next = off_duty.map(|label| Label { breaks: label.breaks + 1, ..label });
        }
    }

    #[inline(always)]
    fn next_break(&self, label: &Label) -> Option<&Pause> {
        self.work.pauses.get(label.breaks as usize)
    }

    #[inline(always)]
    fn break_due(&self, label: &Label) -> f64 {
        self.next_break(label).map_or(f64::INFINITY, |pause| pause.rule.due)
    }

    /// The timings that are late for no break or rest, and within the day's limits so far.
    #[inline(always)]
    fn lawful(&self, label: &Label) -> Option<Label> {
        let (slack, due) = (self.slack, min(self.break_due(label), self.shift.end_by));
        let label = label.within(slack, |state| state.clock - due)?;
        let label = label.within(slack, |state| state.clock - state.rested_at - self.rest.after_working)?;
        let label = label.within(slack, |state| state.clock - state.departure - self.shift.max_duration)?;
        label.within(slack, |state| state.driving - self.vehicle.max_driving)
    }

    /// The cost is linear on a label, but for a bend where overtime begins.
    fn best(&self) -> Option<Best> {
        let (vehicle, mut best) = (self.vehicle, None::<Best>);
        let has_all = |label: &&Label| !self.work.pauses[label.breaks as usize..].iter().any(|pause| pause.is_stated);
        for label in self.work.labels.iter().filter(has_all).filter_map(|label| self.lawful(label)) {
            let parts = label.cut(0.0, |state| state.clock - state.departure - vehicle.surcharge.overtime_after);
            for state in parts.into_iter().flatten().flat_map(|part| part.ends) {
                let duration = state.clock - state.departure;
                let pay = vehicle.time_cost * duration
                    + vehicle.surcharge.overtime(duration)
                    + vehicle.driving_cost * state.driving;
                let found = Best { cost: state.penalties + pay, state, decision: label.decision };
                if best.is_none_or(|best| found.beats(&best, self.slack)) {
                    best = Some(found);
                }
            }
        }
        best
    }
}
