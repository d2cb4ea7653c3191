//! Routes under traffic or rests. Timing those is slow, so most steps work with estimates, and only a step that looks
//! good enough to keep is timed in full.
//!
//! An estimate takes each leg to last as long as it would on the route's expected day, and prices the route by the rules
//! for steady driving times. Its error when the route was last timed is added.

use super::in_use::{InUse, timing};
use super::{PricedRoute, Solution};
use crate::problem::Activity;
use crate::rules::Breach;
use crate::rules::time::{self, Call, Timer, Windows};

/// What a route keeps for its estimates.
#[derive(Default)]
pub struct Estimate {
    /// The true cost less the estimate, and the departure, when it was last timed.
    pub error: f64,
    departure: Option<f64>,
    /// Whether it has changed since.
    is_stale: bool,
    /// In traffic, when each stop is expected to be left.
    pub leaves: Vec<f64>,
}

impl Estimate {
    /// Like `clone_from`, but it skips what is not in use.
    #[inline]
    pub(super) fn copy_from(&mut self, other: &Self) {
        (self.error, self.departure, self.is_stale) = (other.error, other.departure, other.is_stale);
        if !other.leaves.is_empty() {
            self.leaves.clone_from(&other.leaves);
        }
    }
}

impl PricedRoute {
    /// The part of an update that concerns time.
    #[inline(never)]
    pub(super) fn update_in_hours<const TRIPS: bool>(
        &mut self,
        in_use: &InUse,
        timer: &mut Timer,
        is_estimating: bool,
        from: usize,
        to: usize,
    ) -> Result<(), Breach> {
        let (problem, vehicle) = (in_use.problem, &in_use.problem.vehicles[self.vehicle]);
        let (windows, is_empty) = (Windows::<TRIPS> { problem, vehicle, trips: &self.trips }, self.is_empty());
        time::propagate_in_traffic(windows, &mut self.stops, from, to)?;
        let mut true_cost = None;
        if !is_estimating && !is_empty {
            let calls = self.stops[1..].iter().map(Call::from);
            true_cost = Some(timer.least_cost(problem, vehicle, calls, f64::INFINITY).ok_or(Breach::ANYWHERE)?);
            self.hours.departure = Some(timer.departure_in_hours());
        }
        let departure = self.hours.departure.unwrap_or(f64::NEG_INFINITY);
        time::expect_drives(windows, &mut self.stops, departure, &mut self.hours.leaves);
        let duration = if in_use.tracks_duration { self.duration.update(windows, &self.stops) } else { 0.0 };
        if problem.uses.penalties {
            self.penalties.update(problem, vehicle, &self.stops, 1, self.len());
        }
        self.driving = if problem.uses.pay { self.stops.iter().map(|stop| stop.drive).sum() } else { 0.0 };
        self.hours.is_stale = is_estimating && !is_empty;
        if is_empty {
            (self.timing_cost, self.cost, self.hours.error, self.hours.departure) = (0.0, 0.0, 0.0, None);
            return Ok(());
        }
        self.timing_cost = vehicle.pay(duration, self.driving);
        if in_use.timing == timing::TIMER {
            let calls = self.stops[1..].iter().map(Call::from);
            let steady = timer.least_steady_cost(problem, vehicle, calls, self.timing_cost..f64::INFINITY);
            self.timing_cost = steady.unwrap_or(self.timing_cost);
        }
        self.hours.error = true_cost.map_or(self.hours.error, |cost| cost - self.timing_cost);
        self.cost = self.untimed_cost(problem, vehicle) + self.timing_cost + self.hours.error;
        Ok(())
    }

    /// Becomes a copy of `route` with some `additions`, as `Solution::insert_all` takes them, and estimates its cost.
    pub fn estimate_with(
        &mut self,
        in_use: &InUse,
        timer: &mut Timer,
        route: &Self,
        additions: &[(usize, Activity)],
    ) -> Option<f64> {
        self.copy_from(route);
        additions.iter().rev().for_each(|&(position, activity)| self.insert(in_use.problem, position, activity));
        self.update_all(in_use, timer, true).ok().map(|()| self.cost)
    }
}

impl Solution<'_> {
    /// Until the step is settled or undone, edits only estimate costs, and may leave routes that cannot be timed.
    pub fn estimate(&mut self) {
        self.is_estimating = true;
    }

    #[inline(always)]
    pub fn is_estimating(&self) -> bool {
        self.is_estimating
    }

    /// Times the routes that the step has changed. If that fails for one, the step must be undone.
    pub fn settle(&mut self) -> bool {
        self.is_estimating = false;
        for &slot in &self.journal.slots {
            let route = &mut self.routes[slot];
            if route.hours.is_stale {
                let estimate = route.cost;
                if route.update(&self.in_use, &mut self.timer, false, route.len() + 1, 0).is_err() {
                    return false;
                }
                self.journal.rise += route.cost - estimate;
            }
        }
        true
    }
}
