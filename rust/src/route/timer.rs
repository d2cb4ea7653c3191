//! The timing problem of one route.
//!
//! Each start is written as a *shift* plus an offset, the driving and service before it. Shifts then
//! never fall along a route: the departure is the first, and waiting is the rise from one to the next.

use super::{TOLERANCE, Visit};
use crate::problem::{Node, Problem, Vehicle, max, min};

/// A visit's window, less its offset.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub first: f64,
    pub ready: f64,
    pub due: f64,
    pub last: f64,
    pub early: f64,
    pub late: f64,
    pub offset: f64,
    /// The least shift that the windows up to here allow.
    pub floor: f64,
    /// The shift chosen.
    pub shift: f64,
}

impl Slot {
    /// The slot of a visit at `offset`, after visits that allow no shift below `floor`.
    #[inline(always)]
    fn new(node: &Node, offset: f64, floor: f64) -> Self {
        let [first, ready, due, last] = [node.first, node.ready, node.due, node.last].map(|time| time - offset);
        let floor = max(first, floor);
        Self { first, ready, due, last, early: node.early, late: node.late, offset, floor, shift: floor }
    }

    #[inline]
    pub fn penalty(&self, shift: f64) -> f64 {
        self.early * max(self.ready - shift, 0.0) + self.late * max(shift - self.due, 0.0)
    }
}

/// The departures that keep every rule, and the waiting that the maximum duration allows.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub earliest: f64,
    pub latest: f64,
    pub max_wait: f64,
}

/// Finds departures and starts. It keeps its buffers, so timing a route allocates nothing.
#[derive(Clone, Default)]
pub struct Timer {
    pub(super) slots: Vec<Slot>,
    /// Scratch: (time, change of slope) pairs.
    pub(super) hinges: Vec<(f64, f64)>,
    pub(super) departure: f64,
    pub(super) time_cost: f64,
    pub(super) end_by: f64,
    /// Driving and service so far.
    pub(super) busy: f64,
    pub(super) floor: f64,
    depart_from: f64,
    depart_by: f64,
    max_duration: f64,
    is_late: bool,
}

impl Timer {
    /// Starts a route. Describe it with [`Self::drive`] and [`Self::serve`], then ask for a timing.
    #[inline]
    pub fn begin(&mut self, vehicle: &Vehicle) {
        self.slots.clear();
        (self.depart_from, self.depart_by, self.end_by) = (vehicle.depart_from, vehicle.depart_by, vehicle.end_by);
        (self.time_cost, self.max_duration) = (vehicle.time_cost, vehicle.max_duration);
        (self.busy, self.floor, self.is_late) = (0.0, vehicle.depart_from, false);
    }

    /// Adds a leg.
    #[inline]
    pub fn drive(&mut self, duration: f64) {
        self.busy += duration;
    }

    /// Adds a visit that lasts `stay`.
    #[inline]
    pub fn serve(&mut self, node: &Node, stay: f64) {
        let slot = Slot::new(node, self.busy, self.floor);
        self.is_late |= slot.floor > slot.last + TOLERANCE;
        (self.busy, self.floor, self.depart_by) = (self.busy + stay, slot.floor, min(slot.last, self.depart_by));
        self.slots.push(slot);
    }

    /// Describes a whole route. This is [`Self::serve`] for each visit, with the sums kept in registers.
    #[inline]
    pub fn load<'v>(&mut self, problem: &Problem, vehicle: &Vehicle, visits: impl IntoIterator<Item = &'v Visit>) {
        self.begin(vehicle);
        let (mut here, mut busy, mut floor, mut depart_by, mut is_late) =
            (vehicle.start, 0.0, self.floor, self.depart_by, false);
        self.slots.extend(visits.into_iter().map(|visit| {
            let slot = Slot::new(&problem.nodes[visit.node], busy + problem.travel.leg(here, visit.node).1, floor);
            (here, busy) = (visit.node, slot.offset + problem.stay(visit.node, visit.amount()));
            (floor, depart_by) = (slot.floor, min(slot.last, depart_by));
            is_late |= slot.floor > slot.last + TOLERANCE;
            slot
        }));
        (self.busy, self.floor, self.depart_by, self.is_late) = (busy, floor, depart_by, is_late);
        self.drive(problem.travel.leg(here, vehicle.end).1);
    }

    /// The least window penalty plus time cost, or `None` if no timing keeps the rules.
    /// Ties go to the shortest duration, then the earliest departure.
    pub fn best(&mut self, waits_by_choice: bool) -> Option<f64> {
        let frame = self.frame()?;
        if waits_by_choice {
            self.wait_by_choice(frame);
        } else {
            let departure = self.best_departure(frame);
            self.serve_on_arrival(departure);
        }
        Some(self.price())
    }

    /// The departure of the last timing found.
    pub fn departure(&self) -> f64 {
        self.departure
    }

    /// The starts of service of the last timing found.
    pub fn starts(&self) -> impl Iterator<Item = f64> {
        self.slots.iter().map(|slot| slot.shift + slot.offset)
    }

    pub(super) fn frame(&self) -> Option<Frame> {
        let (last_shift, max_wait) = (self.end_by - self.busy, self.max_duration - self.busy);
        if self.is_late || !self.busy.is_finite() || self.floor > last_shift + TOLERANCE || max_wait < -TOLERANCE {
            return None;
        }
        let max_wait = max(max_wait, 0.0);
        let (earliest, latest) = (max(self.floor - max_wait, self.depart_from), min(self.depart_by, last_shift));
        (earliest <= latest + TOLERANCE).then_some(Frame { earliest, latest: max(latest, earliest), max_wait })
    }

    pub(super) fn price(&self) -> f64 {
        let waiting = self.slots.last().map_or(0.0, |slot| slot.shift - self.departure);
        self.slots.iter().fold(self.time_cost * (self.busy + waiting), |cost, slot| cost + slot.penalty(slot.shift))
    }

    /// The sum of all rates: the scale on which two slopes or costs count as equal.
    pub(super) fn total_rate(&self) -> f64 {
        let total = self.slots.iter().fold(self.time_cost, |total, slot| total + (slot.early + slot.late));
        if total > 0.0 { total } else { 1.0 }
    }
}
