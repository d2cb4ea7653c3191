//! How much of the search is spent, and how many steps remain.

use super::context::Context;
use super::params::balance::CHEAPEST_SHARE;
use super::params::run::*;
use crate::control::Control;

/// A search's limits, as a share spent.
pub struct Budget<'a> {
    pub control: &'a Control,
    steps: Option<u64>,
    share_of_time: f64,
    /// When the steps began: set-up does not count towards their rate.
    began: f64,
    steps_before: u64,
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
        Self { control, steps, share_of_time: 1.0, began: control.seconds(), steps_before: control.iterations() }
    }

    /// The same budget, but ending once `share` of the whole is spent.
    pub fn first(&self, share: f64) -> Self {
        let steps = self.steps.map(|steps| if share < 1.0 { (steps as f64 * share) as u64 } else { steps });
        Self { steps, share_of_time: self.share_of_time * share, ..*self }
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
        let rate = (done - self.steps_before).max(100) as f64 / (now - self.began).max(1e-4);
        let by_time = limit.map_or(u64::MAX, |limit| (rate * (limit * self.share_of_time - now)).ceil() as u64);
        by_steps.min(by_time)
    }

    /// At most `steps`, within what a step limit leaves, shared among `workers`.
    pub fn allow(&self, steps: u64, workers: usize) -> u64 {
        self.steps
            .map_or(steps, |limit| steps.min(limit.saturating_sub(self.control.iterations()).div_ceil(workers as u64)))
    }
}
