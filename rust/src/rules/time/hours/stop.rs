//! Labels at a stop: waiting, halting, and serving in one of its windows.

use super::decisions::Event;
use super::label::{Label, State};
use super::{MOST_SERVED, Walk};
use crate::problem::{Node, Window, max, min};
use crate::rules::penalties;
use crate::rules::time::is_a_rest;

/// An activity in one of its windows.
pub struct Service<'a> {
    pub node: &'a Node,
    /// Its last start also keeps the later windows.
    pub window: Window,
    pub stay: f64,
}

impl Service<'_> {
    /// The soonest start that pays nothing for being early, if there is one.
    fn unhurried(&self) -> f64 {
        if self.node.early > 0.0 {
            max(min(self.window.ready, self.window.last), self.window.first)
        } else {
            self.window.first
        }
    }
}

impl Walk<'_> {
    /// Serves a label that has arrived, at once and after each halt that is worth trying.
    pub(super) fn serve(&mut self, label: &Label, service: &Service) {
        let Some(label) = label.within(self.slack, |state| state.clock - service.window.last) else { return };
        self.start(&label, service);
        if (self.may_rest || self.next_break(&label).is_some()) && self.work.served.len() < MOST_SERVED {
            self.halt_first(&label, service);
        }
    }

    /// A halt pays where there is time to spare, and is needed where it cannot wait until the service is over.
    fn halt_first(&mut self, label: &Label, service: &Service) {
        let (slack, is_thorough, unhurried) = (self.slack, self.halts_left > 0, service.unhurried());
        let (soonest, latest) =
            (min(label.ends[0].clock, label.ends[1].clock), max(label.ends[0].clock, label.ends[1].clock));
        if let Some(rule) = self.next_break(label).map(|pause| pause.rule)
            && (is_thorough || max(soonest, rule.ready) < unhurried || max(latest, unhurried) + service.stay > rule.due)
        {
            let is_a_rest = self.may_rest && is_a_rest(&self.rest, rule.duration, self.problem.tolerance);
            let wished = if is_a_rest { min(service.window.first - rule.duration, rule.due) } else { rule.ready };
            self.halt_near(label, max(wished, rule.ready), service, Self::after_break);
            if is_thorough {
                self.halt_near(label, rule.due, service, Self::after_break);
            }
        }
        if !self.may_rest {
            return;
        }
        let Self { rest, .. } = *self;
        let overdue = label
            .beyond(slack, |state| max(state.clock, unhurried) + service.stay - state.rested_at - rest.after_working);
        // One that has just rested gains nothing from resting again.
        let has_worked =
            |label: Label, until: f64| label.beyond(slack, |state| max(state.clock, until) - state.rested_at);
        let is_needed = overdue.is_some() && service.stay <= rest.after_working + slack;
        if is_needed || (!label.has_rested_early && (is_thorough || soonest < unhurried)) {
            let after_rest = |walk: &mut Self, label: &Label| walk.after_rest(label, !is_needed);
            let targets = [service.window.first, unhurried, service.window.last];
            for (index, target) in targets.into_iter().enumerate().take(if is_thorough { 3 } else { 2 }) {
                if (index == 0 || (target > targets[index - 1] && target.is_finite() && !label.has_rested_early))
                    && let Some(label) = has_worked(*label, target - rest.duration)
                {
                    let after_rest = |walk: &mut Self, label: &Label| {
                        after_rest(walk, label)
                            .map(|after| Label { has_rested_early: after.has_rested_early || index > 0, ..after })
                    };
                    self.halt_near(&label, target - rest.duration, service, after_rest);
                }
            }
        }
    }

    /// Halts as near to the `wished` time as the arrival and a due rest allow, and then serves.
    fn halt_near(
        &mut self,
        label: &Label,
        wished: f64,
        service: &Service,
        halt: impl Fn(&mut Self, &Label) -> Option<Label>,
    ) {
        let after_working = self.rest.after_working;
        let [early, late] = label.cut(self.slack, |state| state.clock - wished);
        let parts =
            early.map_or([None, None], |early| early.cut(self.slack, |state| wished - state.rested_at - after_working));
        for part in parts.into_iter().chain([late]).flatten() {
            let waited = part.until(|state| max(state.clock, min(wished, state.rested_at + after_working)));
            let rungs = part.rungs_to(&waited).take(if self.halts_left > 0 { 2 } else { 0 });
            for label in [waited].into_iter().chain(rungs) {
                if let Some(after) = halt(self, &label) {
                    self.serve(&after, service);
                }
            }
        }
    }

    /// Starts as soon as it can, and later where waiting may pay.
    #[inline(always)]
    fn start(&mut self, label: &Label, service: &Service) {
        let Service { window, .. } = service;
        let [waiting, on_arrival] = label.cut(0.0, |state| state.clock - window.first);
        let wait_until = if self.avoids_jams {
            max(min(window.last, self.horizon), service.unhurried())
        } else {
            service.unhurried()
        };
        for soonest in [waiting.map(|label| label.until(|_| window.first)), on_arrival].into_iter().flatten() {
            self.start_now(&soonest, service);
            if wait_until > window.first
                && let Some(early) = soonest.beyond(self.slack, |state| wait_until - state.clock)
            {
                let waited = early.until(|_| wait_until);
                early.rungs_to(&waited).chain([waited]).for_each(|label| self.start_now(&label, service));
            }
        }
    }

    #[inline(always)]
    fn start_now(&mut self, label: &Label, service: &Service) {
        let Service { node, window, stay } = service;
        let has_penalties = self.problem.uses.penalties;
        let mut finish = |mut label: Label| {
            self.work.decisions.note(&mut label, Event::Start);
            let served = self.lawful(&label.until(|state| state.clock + stay));
            self.work.served.extend(served);
        };
        if !has_penalties {
            return finish(*label);
        }
        let [early, others] = label.cut(0.0, |state| state.clock - window.ready);
        let [in_time, late] = others.map_or([None, None], |label| label.cut(0.0, |state| state.clock - window.due));
        for part in [early, in_time, late].into_iter().flatten() {
            finish(part.map(|state| {
                let (early, late) = penalties::within(node, window, state.clock);
                State { penalties: state.penalties + early + late, ..*state }
            }));
        }
    }
}
