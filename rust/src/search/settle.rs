//! Bringing a tour's running sums and cost up to date after an edit.

use super::context::{Context, timing};
use super::curve::Curve;
use super::tour::{Cargo, Flaw, Span, Stop, Tour};
use crate::problem::{Load, Problem, Vehicle, max, min};
use crate::route::{TOLERANCE, Timer};

impl Tour {
    /// Recomputes every sum and the cost.
    pub fn settle_all(&mut self, context: &Context, timer: &mut Timer) -> Result<(), Flaw> {
        let sums = |(distance, delivered, collected), stop: &Stop| {
            (distance + stop.leg, delivered + stop.delivery, collected + stop.pickup)
        };
        (self.distance, self.delivered, self.collected) = self.stops.iter().fold((0.0, 0, 0), sums);
        if self.distance == f64::INFINITY {
            return Err(self.stops.iter().position(|stop| stop.leg.is_infinite()).map_or(Flaw::Overall, Flaw::At));
        }
        if context.timing == timing::PENALTIES {
            self.heads.resize(self.stops.len(), Curve::default());
            self.tails.resize(self.stops.len(), Curve::default());
        }
        self.settle(context, timer, 1, self.len())
    }

    /// Recomputes what depends on the stops at `from..=to`, and the cost.
    pub(super) fn settle(&mut self, context: &Context, timer: &mut Timer, from: usize, to: usize) -> Result<(), Flaw> {
        let problem = context.problem;
        let vehicle = &problem.vehicles[self.vehicle];
        let (peak, work) = if context.tracks_cargo { self.weigh() } else { (self.delivered, 0.0) };
        if peak > vehicle.capacity || self.distance > vehicle.max_distance + TOLERANCE {
            return Err(Flaw::Overall);
        }
        if context.timing >= timing::WINDOWS {
            self.schedule(problem, from, to)?;
        }
        let duration = if context.tracks_duration { self.measure(problem, vehicle) } else { 0.0 };
        if context.timing == timing::PENALTIES {
            self.bound_penalties(problem, vehicle, from, to);
        }
        if self.is_empty() {
            (self.timing_cost, self.cost) = (0.0, 0.0);
            return Ok(());
        }
        if duration > vehicle.max_duration + TOLERANCE {
            return Err(Flaw::Overall);
        }
        self.timing_cost = if context.timing == timing::PENALTIES {
            match self.heads[0].after(self.stops[1].drive).joined(&self.tails[1]) {
                (penalties, true) if context.trusts_curves => penalties,
                _ => Self::time(problem, vehicle, timer, [&self.stops[1..]]).ok_or(Flaw::Overall)?,
            }
        } else {
            vehicle.time_cost * duration
        };
        self.cost =
            vehicle.driving_cost(self.distance, work) + problem.visit_cost * self.len() as f64 + self.timing_cost;
        Ok(())
    }

    /// The exact timing cost of the stops in `pieces`, which run from the first visit to the end depot.
    #[inline]
    pub fn time<const N: usize>(
        problem: &Problem,
        vehicle: &Vehicle,
        timer: &mut Timer,
        pieces: [&[Stop]; N],
    ) -> Option<f64> {
        timer.begin(vehicle);
        for piece in pieces {
            for stop in piece {
                timer.drive(stop.drive);
                if stop.node != vehicle.end {
                    timer.serve(&problem.nodes[stop.node], stop.stay);
                }
            }
        }
        timer.best(problem.waits_by_choice)
    }

    /// Fills `cargo`; returns the peak load and the sum of load × distance.
    fn weigh(&mut self) -> (Load, f64) {
        let (mut load, mut peak, mut driven, mut work) = (self.delivered, 0, 0.0, 0.0);
        self.cargo.clear();
        self.cargo.extend(self.stops.iter().map(|stop| {
            driven += stop.leg;
            work += load as f64 * stop.leg;
            load += stop.pickup - stop.delivery;
            peak = peak.max(load);
            Cargo { load, peak_before: peak, peak_after: 0, driven }
        }));
        self.cargo.iter_mut().rfold(0, |peak, cargo| {
            cargo.peak_after = cargo.load.max(peak);
            cargo.peak_after
        });
        (peak, work)
    }

    /// Updates `leave` forwards from `from`, and `latest` backwards from `to`.
    fn schedule(&mut self, problem: &Problem, from: usize, to: usize) -> Result<(), Flaw> {
        let end = self.stops.len() - 1;
        let next = &self.stops[to + 1];
        let mut leave_by = next.latest - next.drive;
        for stop in self.stops[1..=to].iter_mut().rev() {
            stop.latest = min(leave_by - stop.stay, problem.nodes[stop.node].last);
            leave_by = stop.latest - stop.drive;
        }
        let mut now = self.stops[from - 1].leave;
        for (position, stop) in (from..).zip(&mut self.stops[from..end]) {
            let node = &problem.nodes[stop.node];
            let start = max(now + stop.drive, node.first);
            if start > node.last + TOLERANCE {
                return Err(Flaw::At(position));
            }
            now = start + stop.stay;
            if position > to && now == stop.leave {
                return Ok(());
            }
            stop.leave = now;
        }
        let home = &mut self.stops[end];
        home.leave = now + home.drive;
        if end > 1 && home.leave > home.latest + TOLERANCE { Err(Flaw::At(end)) } else { Ok(()) }
    }

    /// Fills `spans`; returns the shortest duration.
    fn measure(&mut self, problem: &Problem, vehicle: &Vehicle) -> f64 {
        let end = self.stops.len() - 1;
        self.spans.resize(end + 1, Span::default());
        let (mut busy, mut depart_by) = (0.0, vehicle.depart_by);
        self.spans[0] = Span { depart_by, ..Span::default() };
        for (stop, span) in self.stops[1..end].iter().zip(&mut self.spans[1..end]) {
            depart_by = min(problem.nodes[stop.node].last - (busy + stop.drive), depart_by);
            busy += stop.drive + stop.stay;
            (span.busy, span.depart_by) = (busy, depart_by);
        }
        let home = &self.stops[end];
        let (mut rest, mut forced_end) = (home.drive, f64::NEG_INFINITY);
        self.spans[end] = Span { forced_end, ..Span::default() };
        for (stop, span) in self.stops[1..end].iter().zip(&mut self.spans[1..end]).rev() {
            forced_end = max(problem.nodes[stop.node].first + (rest + stop.stay), forced_end);
            (span.rest, span.forced_end) = (rest + stop.stay, forced_end);
            rest += stop.stay + stop.drive;
        }
        max(rest, home.leave - min(depart_by, vehicle.end_by - rest))
    }

    fn bound_penalties(&mut self, problem: &Problem, vehicle: &Vehicle, from: usize, to: usize) {
        let end = self.stops.len() - 1;
        (self.heads[0], self.tails[end]) = (Curve::starting(vehicle.depart_from), Curve::starting(-vehicle.end_by));
        for position in from..end {
            let stop = &self.stops[position];
            self.heads[position] =
                self.heads[position - 1].after(stop.drive).serving(&problem.nodes[stop.node]).after(stop.stay);
        }
        for position in (1..=to).rev() {
            let (stop, next) = (&self.stops[position], &self.stops[position + 1]);
            self.tails[position] =
                self.tails[position + 1].after(next.drive + stop.stay).serving_backwards(&problem.nodes[stop.node]);
        }
    }
}
