//! Bringing a route's profiles and cost up to date after an edit.

use super::in_use::{InUse, loading, timing};
use super::route::PricedRoute;
use crate::problem::{Amounts, max};
use crate::rules::time::{self, Call, Timer, Windows};
use crate::rules::{self, Breach, limits, load, replanning, trips};

impl PricedRoute {
    /// Recomputes everything.
    pub(super) fn update_all(&mut self, in_use: &InUse, timer: &mut Timer) -> Result<(), Breach> {
        let problem = in_use.problem;
        (self.distance, self.totals) = self
            .stops
            .iter()
            .fold((0.0, Amounts::ZERO), |(distance, totals), stop| (distance + stop.leg, totals + stop.amounts));
        if self.distance == f64::INFINITY {
            return Err(self.stops.iter().position(|stop| stop.leg.is_infinite()).map_or(Breach::ANYWHERE, Breach::at));
        }
        if problem.uses.restrictions {
            rules::is_permitted(problem, &problem.vehicles[self.vehicle], self.inner().iter().map(|stop| stop.node))?;
        }
        self.update(in_use, timer, 1, self.len())
    }

    /// Recomputes what depends on the stops at `from..=to`, and the cost.
    #[inline]
    pub(super) fn update(&mut self, in_use: &InUse, timer: &mut Timer, from: usize, to: usize) -> Result<(), Breach> {
        if in_use.loading == loading::TRIPS {
            // A visit's release bears on its whole trip.
            self.update_with::<true>(in_use, timer, 1, self.len())
        } else {
            self.update_with::<false>(in_use, timer, from, to)
        }
    }

    fn update_with<const TRIPS: bool>(
        &mut self,
        in_use: &InUse,
        timer: &mut Timer,
        from: usize,
        to: usize,
    ) -> Result<(), Breach> {
        let (problem, vehicle) = (in_use.problem, &in_use.problem.vehicles[self.vehicle]);
        let priced_at = self.priced_at.take();
        let work = if TRIPS {
            trips::list(problem, &self.stops, &mut self.trips);
            self.load.update_trips(problem, vehicle, &self.stops, &self.trips)?
        } else if in_use.loading == loading::LEGS {
            self.load.update(vehicle, &self.stops, self.totals.delivery)?
        } else if load::fits(vehicle, self.totals.delivery) {
            0.0
        } else {
            return Err(Breach::ANYWHERE);
        };
        if !limits::may_drive(vehicle, self.distance) {
            return Err(Breach::ANYWHERE);
        }
        let windows = Windows::<TRIPS> { problem, vehicle, trips: &self.trips };
        if in_use.timing >= timing::WINDOWS {
            time::propagate(windows, &mut self.stops, from, to)?;
        }
        let duration = if in_use.tracks_duration { self.duration.update(windows, &self.stops) } else { 0.0 };
        if problem.uses.penalties {
            self.penalties.update(problem, vehicle, &self.stops, from, to);
        }
        if self.is_empty() {
            (self.timing_cost, self.cost) = (0.0, 0.0);
            return Ok(());
        }
        if !time::may_last(vehicle, duration, problem.tolerance) {
            return Err(Breach::ANYWHERE);
        }
        self.work = work;
        let untimed = vehicle.driving_cost(self.distance, work) + problem.visit_cost * self.visits() as f64;
        let change_cost = replanning::change_cost(problem, vehicle, self.inner().iter().map(|stop| stop.node));
        self.timing_cost = if in_use.timing < timing::TIMER {
            vehicle.time_cost * duration
        } else if let Some(cost) = priced_at.filter(|_| !in_use.trusts_curves) {
            max(cost - untimed - change_cost, 0.0)
        } else {
            let curves = || self.penalties.heads[0].after(self.stops[1].drive).joined(&self.penalties.tails[1]);
            match if problem.uses.penalties { curves() } else { (0.0, false) } {
                (penalties, true) if in_use.trusts_curves => penalties,
                (penalties, _) => {
                    let bounds = penalties + vehicle.time_cost * duration..f64::INFINITY;
                    let calls = self.stops[1..].iter().map(Call::from);
                    timer.least_cost_within(problem, vehicle, calls, bounds).ok_or(Breach::ANYWHERE)?
                }
            }
        };
        self.cost = untimed + self.timing_cost + change_cost;
        Ok(())
    }
}
