//! Bringing a route's profiles and cost up to date after an edit.

use super::in_use::{InUse, loading, timing};
use super::route::PricedRoute;
use crate::problem::{Amounts, Problem, Vehicle, max};
use crate::rules::time::{self, Call, Timer, Windows};
use crate::rules::{self, Breach, limits, load, trips};

impl PricedRoute {
    /// Recomputes everything. See [`super::Solution::estimate`] for `is_estimating`.
    pub(super) fn update_all(&mut self, in_use: &InUse, timer: &mut Timer, is_estimating: bool) -> Result<(), Breach> {
        let problem = in_use.problem;
        (self.distance, self.totals) = self
            .stops
            .iter()
            .fold((0.0, Amounts::ZERO), |(distance, totals), stop| (distance + stop.leg, totals + stop.amounts));
        if self.distance == f64::INFINITY {
            return Err(self.stops.iter().position(|stop| stop.leg.is_infinite()).map_or(Breach::ANYWHERE, Breach::at));
        }
        let (vehicle, nodes) = (&problem.vehicles[self.vehicle], || self.inner().iter().map(|stop| stop.node));
        if problem.uses.restrictions {
            rules::is_permitted(problem, vehicle, nodes())?;
        }
        if problem.uses.relations()
            && let Some(conflict) = rules::conflicts(problem, vehicle, nodes()).first()
        {
            return Err(Breach::at(conflict.index + 1));
        }
        self.update(in_use, timer, is_estimating, 1, self.len())
    }

    /// Recomputes what depends on the stops at `from..=to`, and the cost.
    #[inline]
    pub(super) fn update(
        &mut self,
        in_use: &InUse,
        timer: &mut Timer,
        is_estimating: bool,
        from: usize,
        to: usize,
    ) -> Result<(), Breach> {
        if in_use.loading == loading::TRIPS {
            // A visit's release bears on its whole trip.
            return self.update_with::<true>(in_use, timer, is_estimating, 1, self.len());
        }
        // A setup depends on the stop before.
        let to = if in_use.problem.uses.varying_stays { self.len().min(to + 1) } else { to };
        self.update_with::<false>(in_use, timer, is_estimating, from, to)
    }

    fn update_with<const TRIPS: bool>(
        &mut self,
        in_use: &InUse,
        timer: &mut Timer,
        is_estimating: bool,
        from: usize,
        to: usize,
    ) -> Result<(), Breach> {
        let (problem, vehicle) = (in_use.problem, &in_use.problem.vehicles[self.vehicle]);
        let priced_at = self.priced_at.take();
        self.shortest.set(None);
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
        self.work = work;
        if problem.uses.hours() {
            return self.update_in_hours::<TRIPS>(in_use, timer, is_estimating, from, to);
        }
        let windows = Windows::<TRIPS> { problem, vehicle, trips: &self.trips };
        if TRIPS && in_use.narrows_by_rides {
            self.stops[to + 1].latest = vehicle.end_by;
        }
        if in_use.timing >= timing::WINDOWS {
            time::propagate(windows, &mut self.stops, from, to)?;
        }
        if TRIPS && problem.uses.rides {
            self.rides.update(problem, vehicle, &self.stops)?;
            if in_use.narrows_by_rides {
                self.rides.narrow(&mut self.stops);
            }
        }
        let duration = if in_use.tracks_duration { self.duration.update(windows, &self.stops) } else { 0.0 };
        if problem.uses.penalties {
            self.penalties.update(problem, vehicle, &self.stops, from, to);
        }
        if self.is_empty() {
            (self.timing_cost, self.cost, self.driving) = (0.0, 0.0, 0.0);
            return Ok(());
        }
        if problem.uses.pay {
            self.driving = self.stops.iter().map(|stop| stop.drive).sum();
        }
        if !time::may_last(vehicle, duration, problem.tolerance)
            || !time::may_drive_for(vehicle, self.driving, problem.tolerance)
        {
            return Err(Breach::ANYWHERE);
        }
        let untimed = self.untimed_cost(problem, vehicle);
        self.timing_cost = if in_use.trusts_profiles {
            vehicle.pay(duration, self.driving)
        } else if let Some(cost) = priced_at.filter(|_| !in_use.trusts_curves) {
            max(cost - untimed, 0.0)
        } else {
            let curves = || self.penalties.heads[0].after(self.stops[1].drive).joined(&self.penalties.tails[1]);
            match if problem.uses.penalties { curves() } else { (0.0, false) } {
                (penalties, true) if in_use.trusts_curves => penalties,
                (penalties, _) => {
                    let bounds = penalties + vehicle.pay(duration, self.driving)..f64::INFINITY;
                    let calls = self.stops[1..].iter().map(Call::from);
                    timer.least_cost_within(problem, vehicle, calls, bounds).ok_or(Breach::ANYWHERE)?
                }
            }
        };
        self.cost = untimed + self.timing_cost;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn untimed_cost(&self, problem: &Problem, vehicle: &Vehicle) -> f64 {
        let assignment_cost = rules::assignment_cost(problem, vehicle, self.inner().iter().map(|stop| stop.node));
        let service_pay = time::service_pay(problem, vehicle, self.inner().iter().map(Call::from));
        vehicle.haul_cost(self.distance, self.work)
            + problem.visit_cost * self.visits() as f64
            + assignment_cost
            + service_pay
    }
}
