//! How much of the search is spent, and how many steps remain.

use std::borrow::Cow;

use super::context::Context;
use super::params::balance::CHEAPEST_SHARE;
use super::params::run::*;
use crate::control::Control;
use crate::problem::{Problem, Route, Thoroughness};

/// Time and steps.
#[derive(Clone, Copy)]
pub struct Spent {
    seconds: f64,
    steps: u64,
}

impl Spent {
    pub fn so_far(control: &Control) -> Self {
        Self { seconds: control.seconds(), steps: control.iterations() }
    }
}

/// Steps for a task whose steps may be far slower than the usual ones, with a time at which it must end even so.
pub struct Quota {
    pub steps: u64,
    until: f64,
}

impl Quota {
    /// With no time of its own.
    pub fn of(steps: u64) -> Self {
        Self { steps, until: f64::INFINITY }
    }

    pub fn is_spent(&self, control: &Control) -> bool {
        self.steps == 0 || control.must_stop() || (self.until.is_finite() && control.seconds() >= self.until)
    }

    /// Counts one step.
    pub fn spend(&mut self, control: &Control) {
        self.steps -= 1;
        control.count(1);
    }
}

/// A search's limits, as a share spent.
pub struct Budget<'a> {
    pub control: &'a Control,
    steps: Option<u64>,
    share_of_time: f64,
    /// Where it begins, if it is a later part of the search's own: in steps, and as a share of the time.
    first_step: u64,
    first_share: f64,
    /// What does not count towards the rate of steps, such as the set-up.
    disregarded: Spent,
    /// Steps a second before that, if any were measured.
    earlier_rate: Option<f64>,
}

impl<'a> Budget<'a> {
    /// With no limit from the user, the steps grow with the number of customers, and slowly with the threads.
    pub fn new(control: &'a Control, context: &Context) -> Self {
        let customers = context.size();
        let polynomial = |coefficients: &[u64]| coefficients.iter().rfold(0, |sum, next| sum * customers as u64 + next);
        let own = polynomial(&OWN_STEPS_QUADRATIC).min(polynomial(&OWN_STEPS_LINEAR)).min(OWN_STEPS_MOST)
            * control.threads.isqrt() as u64
            * context.settings.run.own_steps_factor;
        let own = if control.balance.is_some() { (own as f64 / CHEAPEST_SHARE) as u64 } else { own };
        let steps = control.iteration_limit.or(control.time_limit().is_none().then_some(own));
        Self {
            control,
            steps,
            share_of_time: 1.0,
            first_step: 0,
            first_share: 0.0,
            disregarded: Spent::so_far(control),
            earlier_rate: None,
        }
    }

    /// The same budget, but ending once `share` of the whole is spent.
    pub fn first(&self, share: f64) -> Self {
        let part = |steps: u64| self.first_step + (steps.saturating_sub(self.first_step) as f64 * share) as u64;
        let steps = self.steps.map(|steps| if share < 1.0 { part(steps) } else { steps });
        Self { steps, share_of_time: self.first_share + (self.share_of_time - self.first_share) * share, ..*self }
    }

    /// A budget of its own, which begins now and has this `share` of what is left.
    pub fn next(&self, share: f64) -> Self {
        let spent = self.control.time_limit().map_or(0.0, |limit| self.control.seconds() / limit);
        let (first_step, first_share) = (self.control.iterations(), spent.min(self.share_of_time));
        Self { first_step, first_share, ..self.measured_anew() }.first(share)
    }

    /// The steps that have been made since it began.
    pub fn steps_done(&self) -> u64 {
        self.control.iterations() - self.first_step
    }

    /// The same budget for steps of another speed, which it measures from now on.
    pub fn measured_anew(&self) -> Self {
        Self { disregarded: Spent::so_far(self.control), earlier_rate: Some(self.rate()), ..*self }
    }

    /// The same budget for a run whose set-up is over, and which has made no step yet.
    pub fn measured_from_now(&self) -> Self {
        Self { disregarded: Spent::so_far(self.control), earlier_rate: None, ..*self }
    }

    /// Leaves all that has been done `since` then out of the rate, because its steps were of another speed.
    pub fn disregard(&mut self, since: Spent) {
        let now = Spent::so_far(self.control);
        self.disregarded.seconds += now.seconds - since.seconds;
        self.disregarded.steps += now.steps - since.steps;
    }

    /// One in so many of the steps that are left, and of the time if that alone is limited.
    pub fn quota(&self, divisor: u64) -> Quota {
        let (now, limit) = (self.control.seconds(), self.control.time_limit().filter(|_| self.is_timed()));
        let until = limit.map_or(f64::INFINITY, |limit| now + (limit * self.share_of_time - now) / divisor as f64);
        Quota { steps: self.steps_left() / divisor, until }
    }

    /// Steps a second.
    fn rate(&self) -> f64 {
        let done = self.control.iterations() - self.disregarded.steps;
        match self.earlier_rate {
            Some(rate) if done < 100 => rate,
            _ => done.max(100) as f64 / (self.control.seconds() - self.disregarded.seconds).max(1e-4),
        }
    }

    /// Whether the clock alone ends it, so that no run is repeatable anyway.
    pub fn is_timed(&self) -> bool {
        self.steps.is_none()
    }

    /// The steps that remain, by the limit or by the rate so far.
    pub fn steps_left(&self) -> u64 {
        if self.control.must_stop() {
            return 0;
        }
        let (done, now) = (self.control.iterations(), self.control.seconds());
        let by_steps = self.steps.map_or(u64::MAX, |steps| steps.saturating_sub(done));
        let limit = self.control.time_limit().filter(|limit| self.is_timed() || now > limit * CLOCK_IGNORED_SHARE);
        let by_time = limit.map_or(u64::MAX, |limit| (self.rate() * (limit * self.share_of_time - now)).ceil() as u64);
        by_steps.min(by_time)
    }

    /// At most `steps`, within what a step limit leaves, shared among `workers`.
    pub fn allow(&self, steps: u64, workers: usize) -> u64 {
        self.steps
            .map_or(steps, |limit| steps.min(limit.saturating_sub(self.control.iterations()).div_ceil(workers as u64)))
    }
}

/// The problem as it can be searched and priced within the time limit. Under traffic or rests, timing a large plan
/// thoroughly would take longer than a short search, and saves only about a thousandth of its cost.
pub fn within_time_limit<'p>(problem: &'p Problem, control: &Control) -> Cow<'p, Problem> {
    // Beside a limit on steps, a time limit that is not reached must not change the plan.
    let limit = control.time_limit().filter(|_| control.iteration_limit.is_none());
    let affordable = limit.map_or(f64::INFINITY, |seconds| THOROUGH_CUSTOMERS_A_SECOND * seconds.max(1.0));
    if !problem.uses.hours() || problem.customers().len() as f64 <= affordable {
        return Cow::Borrowed(problem);
    }
    let mut hurried = problem.clone();
    hurried.vehicles.iter_mut().for_each(|vehicle| vehicle.thoroughness = Thoroughness::IfNeeded);
    Cow::Owned(hurried)
}

/// A whole run of the engine on some problem, from some routes and within some budget.
pub type Solver = fn(&Context, &[Route], &Budget) -> Vec<Route>;
