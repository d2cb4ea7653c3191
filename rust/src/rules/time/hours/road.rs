//! Labels on a leg: driving, and halting for a break or a rest.

use super::Walk;
use super::decisions::Event;
use super::label::{Label, State};
use crate::problem::{Paces, max, min};
use crate::rules::time::{MOST_RESTS, is_a_rest};

/// The rests on one leg, beyond which a jam is not sat out.
const MOST_RESTS_IN_A_JAM: u32 = 6;

impl Walk<'_> {
    /// Drives the present labels along a leg, into those that have `arrived` by the `deadline`.
    pub(super) fn drive(&mut self, paces: &Paces, deadline: f64) {
        self.work.arrived.clear();
        self.work.jam_ends.clear();
        self.allow_halts();
        if self.avoids_jams && self.may_rest {
            let eases = |time: &f64| paces.whole_at(time + self.slack) < paces.whole_at(time - self.slack);
            self.work.jam_ends.extend(self.problem.roads(self.vehicle).traffic().changes().filter(eases));
        }
        for index in 0..self.work.labels.len() {
            let label = self.work.labels[index].map(|state| State { left: 1.0, ..*state });
            let label = Label { rests: 0, has_rested_early: false, ..label };
            self.work.on_road.push_back(label);
            self.offer_halts(&label, true);
        }
        // First in, first out, so that timings with few halts are tried before those with many.
        while let Some(label) = self.work.on_road.pop_front() {
            let soonest = min(label.ends[0].clock, label.ends[1].clock);
            let passed = self.work.moments.iter().filter(|&&moment| moment <= soonest + self.slack / 100.0).count();
            let moment = self.work.moments.get(passed).copied().unwrap_or(f64::INFINITY);
            let [before, after] = label.cut(self.slack / 100.0, |state| state.clock - moment);
            match (before, after) {
                (Some(before), _) => {
                    self.drive_until(before, paces.whole_at(soonest + self.slack / 100.0), moment, deadline)
                }
                // Its soonest timing is at that moment but for rounding.
                (None, _) => self.work.on_road.push_back(label.until(|state| state.clock.max(moment))),
            }
            self.work.on_road.extend(after.filter(|_| before.is_some()));
        }
    }

    /// Drives until the arrival, a rest that is due, or the next `moment`. Until then, the leg would take `whole`.
    #[inline(always)]
    fn drive_until(&mut self, label: Label, whole: f64, moment: f64, deadline: f64) {
        let (rest, slack) = (self.rest, self.slack);
        let arrival = |state: &State| state.clock + state.left * whole;
        let by_driving = |state: &State| state.clock + (rest.after_driving - state.stint);
        let by_working = |state: &State| state.rested_at + rest.after_working;
        let mut halted = [None, None];
        let mut free = Some(label);
        if self.may_rest {
            // The limit that comes first, on each of the two parts.
            let parts = match (rest.after_driving.is_finite(), rest.after_working.is_finite()) {
                (true, true) => label.cut(0.0, |state| by_driving(state) - by_working(state)),
                _ => [Some(label), None],
            };
            let limit = |state: &State| min(by_driving(state), by_working(state));
            for (part, halted) in parts.into_iter().zip(&mut halted) {
                *halted = part
                    .and_then(|part| part.beyond(slack, |state| arrival(state) - limit(state)))
                    .and_then(|part| part.within(0.0, |state| limit(state) - moment));
            }
            free = None;
            for part in parts.into_iter().flatten() {
                let arriving = part.within(slack, |state| arrival(state) - limit(state));
                let passing = part.within(slack, |state| moment - limit(state)).filter(|_| moment.is_finite());
                self.drive_freely(arriving, passing, whole, moment, deadline);
            }
            for part in halted.into_iter().flatten() {
                let due = self.advance(&part, whole, |state| limit(state).max(state.clock));
                self.take_rest(&due, false);
                if self
                    .next_break(&due)
                    .is_some_and(|pause| is_a_rest(&rest, pause.rule.duration, self.problem.tolerance))
                {
                    self.take_break(&due);
                }
            }
        }
        self.drive_freely(free, free, whole, moment, deadline);
    }

    /// Of those that need no rest before then, some are `arriving` by the `moment`, and others `passing` it.
    #[inline(always)]
    fn drive_freely(
        &mut self,
        arriving: Option<Label>,
        passing: Option<Label>,
        whole: f64,
        moment: f64,
        deadline: f64,
    ) {
        let (arrival, slack) = (|state: &State| state.clock + state.left * whole, self.slack);
        if let Some(part) = arriving.and_then(|part| part.cut(slack / 100.0, |state| arrival(state) - moment)[0]) {
            let there = self.advance(&part, whole, arrival);
            let there = Label { has_rested_early: false, ..there };
            let deadline = min(deadline, self.break_due(&there));
            self.work.arrived.extend(there.within(slack, |state| state.clock - deadline));
        }
        if let Some(part) = passing.and_then(|part| part.cut(slack / 100.0, |state| arrival(state) - moment)[1])
            && moment <= deadline + slack
        {
            let there = self.advance(&part, whole, |_| moment);
            if moment <= self.break_due(&there) {
                self.work.on_road.push_back(there);
                let is_at_an_end = |rule: crate::problem::Break| moment == rule.ready || moment == rule.due;
                self.offer_halts(&there, self.next_break(&there).is_some_and(|pause| is_at_an_end(pause.rule)));
            }
        }
    }

    /// Drives until some `time`. A thorough walk also halts anywhere on the way there.
    #[inline(always)]
    fn advance(&mut self, label: &Label, whole: f64, time: impl Fn(&State) -> f64) -> Label {
        let there = label.map(|state| {
            let driven = time(state) - state.clock;
            let left = if whole > 0.0 { state.left - driven / whole } else { state.left };
            State { clock: time(state), driving: state.driving + driven, stint: state.stint + driven, left, ..*state }
        });
        if self.halts_left > 0 && self.has_traffic {
            label.rungs_to(&there).for_each(|rung| self.offer_halts(&rung, true));
        }
        there
    }

    /// Halts here by choice: for the next break if it `is_likely` here, and in a thorough walk for anything.
    #[inline(always)]
    fn offer_halts(&mut self, label: &Label, is_likely: bool) {
        if is_likely || self.halts_left > 0 {
            self.take_break(label);
        }
        if self.halts_left > 0 && self.may_rest && !label.has_rested_early {
            self.take_rest(label, true);
        }
    }

    fn take_break(&mut self, label: &Label) {
        let after = self.after_break(label);
        self.go_on(after);
    }

    fn take_rest(&mut self, label: &Label, is_early: bool) {
        let after = self.after_rest(label, is_early);
        self.go_on(after);
    }

    /// Drives on `after` a halt. A vehicle may not simply wait on the road, so it sits out a jam by further rests in a row.
    fn go_on(&mut self, mut after: Option<Label>) {
        while let Some(rested) = after.take() {
            self.work.on_road.push_back(rested);
            let soonest = min(rested.ends[0].clock, rested.ends[1].clock);
            let latest = max(rested.ends[0].clock, rested.ends[1].clock);
            let reach = latest + f64::from(MOST_RESTS_IN_A_JAM.saturating_sub(rested.rests)) * self.rest.duration;
            let ends_in_reach = |&end: &f64| soonest + self.slack < end && end <= reach;
            if self.halts_left > 0 && rested.rests < MOST_RESTS_IN_A_JAM && self.work.jam_ends.iter().any(ends_in_reach)
            {
                after = self.after_rest(&rested, true);
            }
        }
    }

    /// The label after a break that starts now, as far as one may.
    #[inline(always)]
    pub(super) fn after_break(&mut self, label: &Label) -> Option<Label> {
        let pause = *self.next_break(label)?;
        let label = label.within(self.slack, |state| pause.rule.ready - state.clock)?;
        let label = label.within(self.slack, |state| state.clock - pause.rule.due)?;
        self.after_halt(Label { breaks: label.breaks + 1, ..label }, pause.event, pause.rule.duration)
    }

    /// The same for a rest.
    pub(super) fn after_rest(&mut self, label: &Label, is_early: bool) -> Option<Label> {
        let label = Label { rests: label.rests + 1, has_rested_early: label.has_rested_early || is_early, ..*label };
        self.after_halt(
            Some(label).filter(|label| label.rests as usize <= MOST_RESTS)?,
            Event::Rest,
            self.rest.duration,
        )
    }

    fn after_halt(&mut self, label: Label, event: Event, duration: f64) -> Option<Label> {
        let mut label = self.lawful(&label)?;
        self.work.decisions.note(&mut label, event);
        self.halts_left = self.halts_left.saturating_sub(1);
        let mut label = label.until(|state| state.clock + duration);
        if is_a_rest(&self.rest, duration, self.problem.tolerance) {
            label = label.map(|state| State { rested_at: state.clock, stint: 0.0, ..*state });
        }
        self.lawful(&label)
    }
}
