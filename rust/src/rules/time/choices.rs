//! Timing a working day: branch and bound over each visit's window and each break's leg.
//!
//! Once those are chosen, the timing is the problem of `plain`. Until then, a visit has the span of the windows
//! still open to it, and a break is left out. A break on a leg makes the drive longer by its duration, the stop before
//! end by its `due`, and the stop after start once it can be over.

use std::ops::Range;

use super::call::{Call, Shift, Times};
use super::itinerary::{Choice, Itinerary};
use super::memory::Memory;
use super::plain::PlainTimer;
use super::soonest::soonest_end;
use super::{is_a_rest, may_drive_for, may_last, owes};
use crate::problem::{Break, Problem, Surcharge, Vehicle, Window, max, min};
use crate::rules::penalties;

/// What decides between timings.
#[derive(Clone, Copy, Default)]
struct Best {
    cost: f64,
    duration: f64,
    /// How many breaks start between two stops.
    mid_leg: usize,
    departure: f64,
}

/// Times routes with reloads, releases, breaks, several windows, ride limits or overtime.
#[derive(Clone, Default)]
pub(super) struct ChoiceTimer {
    day: Itinerary,
    /// Times the route under the choices so far.
    plain: PlainTimer,
    surcharge: Surcharge,
    /// For each break dealt with, the index of the call that it comes before, if it is taken.
    legs: Vec<Option<usize>>,
    best: Best,
    /// A cost that no timing is known to be below, so that one which reaches it ends the search.
    least_possible: f64,
    /// The best timing's starts and breaks, if it is wanted. Only then are ties looked into.
    kept: Option<Times>,
    pub memory: Memory<Known>,
}

/// What an earlier search of a route's timings found.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    /// No timing costs less.
    bound: f64,
    /// Whether one costs just that.
    is_reached: bool,
}

impl ChoiceTimer {
    /// The least penalties plus pay of a route, if that is below the limit. It is known not to be below the floor.
    pub(super) fn least_cost(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
        Range { start: floor, end: limit }: Range<f64>,
    ) -> Option<f64> {
        let shift = self.day.describe(problem, vehicle, calls);
        self.surcharge = vehicle.surcharge;
        let is_counted = problem.uses.pay || problem.uses.rests;
        let driving = if is_counted { self.day.calls.iter().map(|choice| choice.call.drive).sum() } else { 0.0 };
        if !may_drive_for(vehicle, driving, problem.tolerance) || driving.is_infinite() {
            return None;
        }
        let at_wheel = vehicle.driving_cost * driving;
        let is_free = shift.time_cost == 0.0
            && !problem.uses.penalties
            && !vehicle.surcharge.applies()
            && self.day.rides.is_empty();
        if vehicle.breaks.len() == 1 || (vehicle.breaks.is_empty() && is_free) {
            let calls = self.day.calls.iter().map(|choice| (choice.call, choice.window));
            let end = soonest_end(problem, vehicle, shift, vehicle.breaks.first(), calls)?;
            if is_free && end - shift.depart_from <= shift.max_duration {
                return Some(at_wheel).filter(|&cost| cost < limit);
            }
        }
        if !self.memory.is_on || (vehicle.breaks.is_empty() && !problem.uses.penalties) {
            return self.search(problem, vehicle, shift, driving, floor..limit);
        }
        let key = self.day.key(vehicle, true);
        if let Some(known) = self.memory.get(key).filter(|known| known.is_reached || known.bound >= limit) {
            return Some(known.bound).filter(|&cost| cost < limit);
        }
        let cost = self.search(problem, vehicle, shift, driving, floor..limit);
        self.memory.set(key, Known { bound: cost.unwrap_or(limit), is_reached: cost.is_some() });
        cost
    }

    /// The same by branch and bound, for the route described, which has so much `driving`.
    fn search(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        shift: Shift,
        driving: f64,
        bounds: Range<f64>,
    ) -> Option<f64> {
        let (at_wheel, limit) = (vehicle.driving_cost * driving, bounds.end);
        self.least_possible = bounds.start - at_wheel;
        self.day.add_breaks(vehicle);
        (self.best, self.kept) = (Best { cost: limit - at_wheel, ..Best::default() }, None);
        self.branch(problem, vehicle, shift);
        let Best { cost, duration, .. } = Some(self.best).filter(|best| best.cost < limit - at_wheel)?;
        if vehicle.rest.is_none() {
            return Some(cost + at_wheel);
        }
        let rested = duration + self.likely_resting(problem, vehicle, duration, driving);
        let cost = cost + vehicle.pay(rested, driving) - vehicle.pay(duration, 0.0);
        (may_last(vehicle, rested, problem.tolerance) && cost < limit).then_some(cost)
    }

    /// A guess at the time that rests add to a route of this `duration`. It takes waiting and long breaks as useful.
    fn likely_resting(&self, problem: &Problem, vehicle: &Vehicle, duration: f64, driving: f64) -> f64 {
        let Some(rest) = vehicle.rest else { return 0.0 };
        let (worked, driven) = vehicle
            .state
            .as_ref()
            .map_or((0.0, 0.0), |state| (state.free_at - state.rested_at, state.driving_since_rest));
        let busy = driving + self.day.calls.iter().map(|choice| choice.call.stay).sum::<f64>();
        let departure = self.best.departure;
        let is_short = |pause: &&Break| {
            owes(pause, departure, departure + duration, problem.tolerance)
                && !is_a_rest(&rest, pause.duration, problem.tolerance)
        };
        let working = busy + vehicle.breaks.iter().filter(is_short).map(|pause| pause.duration).sum::<f64>();
        let stints = max((worked + working) / rest.after_working, (driven + driving) / rest.after_driving);
        max((stints - 1e-9) as u32 as f64 * rest.duration - (duration - working), 0.0)
    }

    /// The best timing around the `stated` times; `None` if there is none.
    pub(super) fn complete(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
        stated: &Times,
    ) -> Option<Times> {
        let shift = self.day.describe_as_stated(problem, vehicle, calls, stated);
        self.surcharge = vehicle.surcharge;
        self.best = Best { cost: f64::INFINITY, ..Best::default() };
        self.least_possible = 0.0;
        self.kept = Some(Times::default());
        self.branch(problem, vehicle, shift);
        self.kept.take().filter(|kept| kept.departure.is_some())
    }

    fn branch(&mut self, problem: &Problem, vehicle: &Vehicle, shift: Shift) {
        let Some(bound) = self.relaxed_cost(problem, shift).filter(|&bound| self.may_gain(bound)) else { return };
        if let Some((index, last_earlier, is_nearer_earlier)) = self.first_outside_its_windows(problem) {
            let choice = self.day.calls[index];
            let halves = [(choice.open.0, last_earlier), (last_earlier + 1, choice.open.1)];
            for open in if is_nearer_earlier { halves } else { [halves[1], halves[0]] } {
                let windows = &problem.terms_of(choice.call.node).windows;
                self.day.calls[index] = Choice { open, window: windows[open.0].up_to(windows[open.1]), ..choice };
                if self.may_gain(bound) {
                    self.branch(problem, vehicle, shift);
                }
            }
            self.day.calls[index] = choice;
        } else if self.day.breaks[self.legs.len()..].iter().any(|(pause, is_stated)| {
            *is_stated
                || owes(pause, self.plain.departure, self.plain.departure + self.plain.duration(), self.plain.tolerance)
        }) {
            self.branch_on_break(problem, vehicle, shift, bound);
        } else {
            // Evenness has no say in the timing, so the bound could count only on the shortest one.
            let cost = bound
                + self.surcharge.squared * (self.plain.duration().powi(2) - self.plain.shortest_duration().powi(2));
            if self.may_gain(cost) {
                self.keep(cost);
            }
        }
    }

    /// Tries the next break off duty, and on each leg where it may fit.
    fn branch_on_break(&mut self, problem: &Problem, vehicle: &Vehicle, shift: Shift, bound: f64) {
        let (pause, is_stated) = self.day.breaks[self.legs.len()];
        let (over, tolerance, end) = (pause.ready + pause.duration, self.plain.tolerance, self.plain.starts.len());
        // A route that does not return is over when it leaves its last customer.
        let last_leg = if problem.is_depot(vehicle.end) { end } else { end - 1 };
        let leave = |leg: usize, lag: f64| self.plain.starts[leg].offset + lag + self.day.calls[leg].call.stay;
        let last_leg = (0..last_leg)
            .take_while(|&leg| !tolerance.exceeds(leave(leg, self.plain.starts[leg].floor), pause.due))
            .count();
        let mut latest = shift.end_by - self.plain.busy;
        let too_soon = self.plain.starts.iter().rposition(|start| {
            latest = min(start.last, latest);
            tolerance.exceeds(over, latest + start.offset)
        });
        let first_leg = too_soon.map_or(0, |leg| leg + 1);
        // The leg that the break falls on in the present timing is the likeliest, and its result may settle the matter.
        let likeliest = (0..last_leg).take_while(|&leg| leave(leg, self.plain.starts[leg].lag) <= pause.ready).count();
        let bound_if_taken = max(bound, vehicle.pay(self.plain.busy + pause.duration, 0.0));
        let (may_end_by_due, may_leave_after) = (
            !tolerance.exceeds(self.plain.floor + self.plain.busy, pause.due),
            !tolerance.exceeds(over, self.plain.shift.depart_by),
        );
        self.legs.push(None);
        let ending_by_due = Some(Shift { end_by: min(shift.end_by, pause.due), ..shift }).filter(|_| may_end_by_due);
        let leaving_after =
            Some(Shift { depart_from: max(shift.depart_from, over), ..shift }).filter(|_| may_leave_after);
        for off_duty in ending_by_due.into_iter().chain(leaving_after).filter(|_| !is_stated) {
            if self.may_gain(bound) {
                self.branch(problem, vehicle, off_duty);
            }
        }
        self.legs.pop();
        for leg in (likeliest.max(first_leg)..=last_leg).chain((first_leg..likeliest).rev()) {
            if self.may_gain(bound_if_taken) {
                self.take_break(problem, vehicle, shift, pause, leg);
            }
        }
    }

    fn take_break(&mut self, problem: &Problem, vehicle: &Vehicle, mut shift: Shift, pause: Break, leg: usize) {
        let calls = &mut self.day.calls;
        let saved = (calls[leg.saturating_sub(1)], calls[leg]);
        match leg.checked_sub(1).map(|before| &mut calls[before]) {
            Some(before) => before.start_by = min(before.start_by, pause.due - before.call.stay),
            None => shift.depart_by = min(shift.depart_by, pause.due),
        }
        calls[leg].call.drive += pause.duration;
        calls[leg].start_from = max(calls[leg].start_from, pause.ready + pause.duration);
        self.legs.push(Some(leg));
        self.branch(problem, vehicle, shift);
        self.legs.pop();
        (self.day.calls[leg.saturating_sub(1)], self.day.calls[leg]) = saved;
    }

    /// The best timing under the choices so far.
    fn relaxed_cost(&mut self, problem: &Problem, shift: Shift) -> Option<f64> {
        self.plain.begin(problem, shift);
        let end = self.day.calls.len() - 1;
        for index in 0..end {
            let Choice { call, window, start_from, start_by, .. } = self.day.calls[index];
            self.plain.busy += call.drive;
            self.plain.reloads.extend(problem.is_depot(call.node).then_some(index));
            let window = Window { first: max(window.first, start_from), last: min(window.last, start_by), ..window };
            self.plain.serve(&problem.nodes[call.node], &window, call.stay);
        }
        self.plain.busy += self.day.calls[end].call.drive;
        for ride in &self.day.rides {
            self.plain.limit_ride(ride, self.day.stay_at(ride.from));
        }
        if !self.surcharge.applies() {
            return self.plain.best(problem.waits_by_choice);
        }
        let surcharge = self.surcharge;
        let cost =
            if problem.waits_by_choice { self.plain.best_with_overtime(&surcharge) } else { self.plain.best(false) }?;
        Some(cost + surcharge.squared * self.plain.shortest_duration().powi(2))
    }

    fn may_gain(&self, bound: f64) -> bool {
        let bound = max(bound, self.least_possible);
        let tie = 1e-9 * (1.0 + bound);
        bound < self.best.cost + if self.kept.is_some() { tie } else { -tie }
    }

    /// A visit that starts between its windows, or pays more in its own than their span shows: its index,
    /// the last window before the cut that excludes this start, and whether the start is nearer to that side.
    fn first_outside_its_windows(&self, problem: &Problem) -> Option<(usize, usize, bool)> {
        let choices = self.day.calls.iter().zip(self.plain.start_times()).enumerate();
        choices.filter(|(_, (choice, _))| choice.open.0 < choice.open.1).find_map(|(index, (choice, start))| {
            let (node, windows) = (&problem.nodes[choice.call.node], &problem.terms_of(choice.call.node).windows);
            let earlier = (choice.open.0..choice.open.1).rfind(|&earlier| windows[earlier].due < start)?;
            let (before, after) = (&windows[earlier], &windows[earlier + 1]);
            let is_free = |window: &Window| {
                let exceeds = |a, b| self.plain.tolerance.exceeds(a, b);
                let (is_early, is_late) = (exceeds(window.ready, start), exceeds(start, window.due));
                let (early, late) = penalties::within(node, window, start);
                !(exceeds(window.first, start)
                    || exceeds(start, window.last)
                    || (is_early && early > 0.0)
                    || (is_late && late > 0.0))
            };
            (start < after.ready && !is_free(before) && !is_free(after)).then_some((
                index,
                earlier,
                start - before.due < after.ready - start,
            ))
        })
    }

    /// Takes the present timing if it is the best so far. Of equally cheap ones, that is the shortest, then the one with
    /// the fewest breaks in mid-leg, then the one that leaves first.
    fn keep(&mut self, cost: f64) {
        let (best, tolerance) = (self.best, self.plain.tolerance);
        let mut found = Best { cost, duration: self.plain.duration(), mid_leg: 0, departure: self.plain.departure };
        if self.kept.is_some() {
            let starts: Vec<_> = self.plain.start_times().collect();
            let breaks = self.break_starts(&starts, &mut found.mid_leg);
            let is_sooner = found.mid_leg == best.mid_leg && tolerance.exceeds(best.departure, found.departure);
            let is_as_short = !tolerance.exceeds(found.duration, best.duration);
            let wins_a_tie = tolerance.exceeds(best.duration, found.duration)
                || (is_as_short && (found.mid_leg < best.mid_leg || is_sooner));
            if cost >= best.cost - 1e-9 * (1.0 + cost) && !wins_a_tie {
                return;
            }
            let starts = starts.into_iter().map(Some).collect();
            self.kept = Some(Times { departure: Some(self.plain.departure), starts, breaks, rests: Vec::new() });
        }
        self.best = found;
    }

    /// When each break starts: on leaving a stop or on coming to the next, or else, counted in `mid_leg`, when it may.
    fn break_starts(&self, starts: &[f64], mid_leg: &mut usize) -> Vec<Option<f64>> {
        let (Itinerary { calls, breaks, .. }, legs, tolerance) = (&self.day, &self.legs, self.plain.tolerance);
        let mut free_from = f64::NEG_INFINITY;
        let start_of = |(&leg, (rule, _)): (&Option<usize>, &(Break, bool))| {
            let leave =
                leg?.checked_sub(1).map_or(self.plain.departure, |before| starts[before] + calls[before].call.stay);
            let mut start = max(max(leave, free_from), rule.ready);
            let arrival = leave + calls[leg?].call.drive - rule.duration;
            let is_alone = legs.iter().filter(|&&other| other == leg).count() == 1;
            if tolerance.exceeds(start, leave) && tolerance.exceeds(arrival, start) {
                // A driver who is back at the depot for good takes no break there.
                if is_alone && arrival <= rule.due && leg? < starts.len() {
                    start = arrival;
                } else {
                    *mid_leg += 1;
                }
            }
            free_from = start + rule.duration;
            Some(start)
        };
        legs.iter().zip(breaks).map(start_of).collect()
    }
}
