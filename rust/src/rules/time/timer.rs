//! Hands each route to the timer that knows its rules.

use std::ops::Range;

use super::call::{Call, Times};
use super::choices::ChoiceTimer;
use super::hours::HoursTimer;
use super::plain::PlainTimer;
use super::required_breaks::{self, RequiredBreaksTimer};
use crate::problem::{Problem, Vehicle};

/// Finds the best timing of any route. It keeps its buffers, so pricing a route allocates nothing.
#[derive(Clone, Default)]
pub struct Timer {
    plain: PlainTimer,
    choices: ChoiceTimer,
    hours: HoursTimer,
    required_breaks: RequiredBreaksTimer,
}

impl Timer {
    /// A timer that remembers the routes that are slow to time, and so must serve one problem only.
    pub fn remembering() -> Self {
        let mut timer = Self::default();
        timer.hours.memory.is_on = true;
        timer.choices.memory.is_on = true;
        timer
    }

    /// The least penalties plus pay of a route, or `None` if no timing keeps the rules.
    /// It may also give `None` for a cost of `limit` or more.
    #[inline]
    pub fn least_cost(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
        limit: f64,
    ) -> Option<f64> {
        self.least_cost_within(problem, vehicle, calls, 0.0..limit)
    }

    /// The same, given also a lower bound on the cost.
    #[inline]
    pub fn least_cost_within(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
        bounds: Range<f64>,
    ) -> Option<f64> {
        if problem.uses.hours() {
            return self.hours.least_cost(problem, vehicle, calls).filter(|&cost| cost < bounds.end);
        }
        self.least_steady_cost(problem, vehicle, calls, bounds)
    }

    /// The same if each drive takes as long as its call says, at any hour. Under traffic or rests, that is an estimate.
    #[inline]
    pub fn least_steady_cost(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
        bounds: Range<f64>,
    ) -> Option<f64> {
        let uses = &problem.uses;
        if !(uses.trips || uses.releases || uses.timing_choices || uses.pay || uses.rests || uses.rides) {
            return self.plain.least_cost(problem, vehicle, calls);
        }
        match &vehicle.vroom {
            Some(rules) => {
                self.required_breaks.least_cost(rules, problem, vehicle, calls).filter(|&cost| cost < bounds.end)
            }
            None => self.choices.least_cost(problem, vehicle, calls, bounds),
        }
    }

    /// The best departure of the last route that was priced under traffic or rests.
    pub fn departure_in_hours(&self) -> f64 {
        self.hours.departure
    }

    /// The best timing around the `stated` times; `None` if there is none.
    /// A stated time stands even where it breaks a rule.
    pub fn complete(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
        stated: &Times,
    ) -> Option<Times> {
        if vehicle.vroom.is_some() {
            required_breaks::complete(problem, vehicle, &calls.collect::<Vec<_>>(), stated)
        } else if problem.uses.hours() {
            self.hours.complete(problem, vehicle, calls, stated)
        } else {
            self.choices.complete(problem, vehicle, calls, stated)
        }
    }
}
