//! A vehicle's day with every figure, so that it can be priced without the problem that it was planned for.

use std::ops::{Add, Range};

use super::{Identity, Report};
use crate::problem::{Activity, Load, Rest, Surcharge, Tolerance, Vehicle, max, min};
use crate::rules::load;
use crate::rules::time::{Stint, is_a_rest};

/// How far an activity has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    /// It may still change.
    #[default]
    Planned,
    /// The vehicle is on its way there.
    Next,
    /// It has begun.
    Done,
}

/// A drive from one stop to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leg {
    /// Its length.
    pub distance: f64,
    /// Its time at the wheel.
    pub driving: f64,
}

impl Add for Leg {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { distance: self.distance + other.distance, driving: self.driving + other.driving }
    }
}

impl Leg {
    /// From the (distance, duration) of a road. A missing one counts as no way at all; the audit names it.
    pub fn along((distance, driving): (f64, f64)) -> Self {
        if distance.is_finite() { Self { distance, driving } } else { Self::default() }
    }

    /// Its first part, which takes at most so much `driving`.
    pub fn part(self, driving: f64) -> Self {
        let driving = driving.clamp(0.0, self.driving);
        Self { distance: if driving > 0.0 { self.distance * (driving / self.driving) } else { 0.0 }, driving }
    }
}

/// What is on board.
#[derive(Clone, Debug, Default)]
pub struct Cargo {
    /// In the main measure.
    pub load: Load,
    /// In each further one.
    pub extra_load: Vec<f64>,
}

impl Cargo {
    /// In any measure.
    pub fn overloads(&self, vehicle: &Vehicle) -> bool {
        let mut further = self.extra_load.iter().zip(&vehicle.extra_capacity);
        !load::fits(vehicle, self.load) || further.any(|(&amount, &most)| load::is_over_in_measure(amount, most))
    }
}

/// A visit or a reload as it is driven.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Logged {
    pub activity: Activity,
    pub is_reload: bool,
    pub stage: Stage,
    /// Whether its customer must keep this vehicle.
    pub is_locked: bool,
    /// The node that its pickup goes to, if it sends a shipment.
    pub receiver: Option<usize>,
    /// The leg that leads to it.
    pub leg: Leg,
    pub arrival: f64,
    pub start: f64,
    pub leave: f64,
    /// On leaving.
    pub cargo: Cargo,
    /// The penalties that it pays.
    pub early: f64,
    pub late: f64,
    /// What it pays because its customer prefers other vehicles.
    pub unpreferred: f64,
    pub satisfaction: f64,
    pub report: Option<Box<Report>>,
}

impl Logged {
    /// Whether it has a report of which `holds` is true.
    pub fn is_reported(&self, holds: impl Fn(&Report) -> bool) -> bool {
        self.report.as_deref().is_some_and(holds)
    }

    /// Whether it puts a shipment for that node on board.
    pub fn has_collected_for(&self, receiver: usize) -> bool {
        self.receiver == Some(receiver) && !self.is_reported(Report::has_failed)
    }
}

/// A break or a rest that a route takes.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct BreakTaken {
    /// Its index among its vehicle type's breaks, or else [`Self::REST`].
    pub index: usize,
    pub start: f64,
    pub end: f64,
}

impl BreakTaken {
    /// The index of every rest.
    pub const REST: usize = u32::MAX as usize;

    /// A rest at these times.
    pub fn rest(Range { start, end }: Range<f64>) -> Self {
        Self { index: Self::REST, start, end }
    }
}

/// What a vehicle costs. See [`Vehicle`].
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct Rates {
    pub fixed_cost: f64,
    pub distance_cost: f64,
    pub fuel_cost: f64,
    pub load_cost: f64,
    pub time_cost: f64,
    pub driving_cost: f64,
    pub service_cost: f64,
    pub surcharge: Surcharge,
}

impl From<&Vehicle> for Rates {
    fn from(vehicle: &Vehicle) -> Self {
        Self {
            fixed_cost: vehicle.fixed_cost,
            distance_cost: vehicle.distance_cost,
            fuel_cost: vehicle.fuel_cost,
            load_cost: vehicle.load_cost,
            time_cost: vehicle.time_cost,
            driving_cost: vehicle.driving_cost,
            service_cost: vehicle.service_cost,
            surcharge: vehicle.surcharge,
        }
    }
}

/// One vehicle's day, or the first part of it.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Log {
    pub who: Identity,
    pub rates: Rates,
    pub departure: f64,
    /// What it leaves with.
    pub cargo: Cargo,
    pub activities: Vec<Logged>,
    /// In order of time.
    pub breaks: Vec<BreakTaken>,
    /// The leg after its last activity.
    pub last_leg: Leg,
    pub end: f64,
}

impl Log {
    /// Each leg, with what is on board on it.
    pub fn legs(&self) -> impl Iterator<Item = (Leg, &Cargo)> {
        let legs = self.activities.iter().map(|logged| logged.leg).chain([self.last_leg]);
        legs.zip(std::iter::once(&self.cargo).chain(self.activities.iter().map(|logged| &logged.cargo)))
    }

    /// All its legs together.
    pub fn driven(&self) -> Leg {
        self.legs().fold(Leg::default(), |driven, (leg, _)| driven + leg)
    }

    /// Each stint between its rests, with the time at which it ends. The last one ends with the log.
    pub fn stints(&self, rest: &Rest, tolerance: Tolerance) -> Vec<(Stint, f64)> {
        let (mut stints, mut stint) = (Vec::new(), Stint { from: self.departure, driving: 0.0 });
        let mut halts = self.breaks.iter().peekable();
        for (index, (leg, _)) in self.legs().enumerate() {
            let (mut clock, mut ahead) = (self.leave_before(index), leg.driving);
            let next_start = self.activities.get(index).map_or(f64::INFINITY, |next| next.start);
            while let Some(halt) = halts.next_if(|halt| tolerance.exceeds(next_start, halt.start)) {
                let driven = min(max(halt.start - clock, 0.0), ahead);
                (clock, ahead, stint.driving) = (max(halt.end, clock), ahead - driven, stint.driving + driven);
                if is_a_rest(rest, halt.end - halt.start, tolerance) {
                    stints.push((std::mem::replace(&mut stint, Stint { from: halt.end, driving: 0.0 }), halt.start));
                }
            }
            stint.driving += ahead;
        }
        stints.push((stint, self.end));
        stints
    }

    /// A vehicle's rule for rests, if it has one, with the stint that the log ends in.
    pub fn last_stint(&self, vehicle: &Vehicle, tolerance: Tolerance) -> Option<(Rest, Stint)> {
        Some((vehicle.rest?, self.stints(&vehicle.rest?, tolerance).pop()?.0))
    }

    /// The activities that are not reloads.
    pub fn visits(&self) -> impl Iterator<Item = &Logged> {
        self.activities.iter().filter(|logged| !logged.is_reload)
    }

    /// What is on board on the leg that leads to the activity at `index`.
    pub fn cargo_before(&self, index: usize) -> &Cargo {
        index.checked_sub(1).map_or(&self.cargo, |before| &self.activities[before].cargo)
    }

    /// When that leg begins.
    pub fn leave_before(&self, index: usize) -> f64 {
        index.checked_sub(1).map_or(self.departure, |before| self.activities[before].leave)
    }

    /// Where it begins, for a vehicle that starts at `origin`.
    pub fn node_before(&self, index: usize, origin: usize) -> usize {
        index.checked_sub(1).map_or(origin, |before| self.activities[before].activity.node)
    }

    /// How many of its activities can no longer change.
    pub fn settled(&self) -> usize {
        self.activities.iter().rposition(|logged| logged.stage != Stage::Planned).map_or(0, |last| last + 1)
    }

    /// Marks the first `count` activities as done, and the others as planned.
    pub fn mark_done(&mut self, count: usize) {
        for (index, logged) in self.activities.iter_mut().enumerate() {
            logged.stage = if index < count { Stage::Done } else { Stage::Planned };
        }
    }

    /// How many trips lie wholly before the leg to the activity at `index`.
    pub fn trips_before(&self, index: usize) -> usize {
        self.activities[..index].iter().filter(|logged| logged.is_reload).count()
    }

    /// The index of the first visit of the trip that holds the leg to the activity at `index`.
    pub fn trip_begins(&self, index: usize) -> usize {
        self.activities[..index].iter().rposition(|logged| logged.is_reload).map_or(0, |reload| reload + 1)
    }

    /// Cuts it off on leaving its first `count` activities, with the breaks that start `before` some time.
    pub fn truncate(&mut self, count: usize, before: f64) {
        (self.end, self.last_leg) = (self.leave_before(count), Leg::default());
        self.activities.truncate(count);
        self.breaks.retain(|taken| taken.start < before);
    }
}
