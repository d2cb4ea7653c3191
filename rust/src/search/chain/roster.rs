//! Which vehicle drives which trips, with a record that lets a step be undone.

use smallvec::SmallVec;

use super::pricing::TripId;
use crate::problem::Problem;
use crate::rules::time;

pub type Trips = SmallVec<[TripId; 8]>;

/// One vehicle's trips, but for one that it has begun.
#[derive(Clone, Default)]
pub struct Day {
    /// The type; `None` if the day is not in use. A vehicle that is under way has its day even with no further trip.
    pub vehicle: Option<usize>,
    pub trips: Trips,
    pub cost: f64,
    /// What the search takes off the cost because the day is so full.
    pub bonus: f64,
}

impl Day {
    pub fn guided_cost(&self) -> f64 {
        self.cost - self.bonus
    }
}

/// Days, and the trips that are in none.
pub struct Roster {
    /// At least one of them is not in use.
    days: Vec<Day>,
    pub unplaced: Vec<TripId>,
    /// By type.
    idle: Vec<usize>,
    /// What the present step has replaced, in order: days with their indices.
    replaced: Vec<(usize, Day)>,
    unplaced_before: Vec<TripId>,
}

impl Roster {
    pub fn new(problem: &Problem) -> Self {
        let idle = problem.vehicles.iter().map(|kind| if time::can_leave(problem, kind) { kind.count } else { 0 });
        Self {
            days: vec![Day::default()],
            unplaced: Vec::new(),
            idle: idle.collect(),
            replaced: Vec::new(),
            unplaced_before: Vec::new(),
        }
    }

    pub fn days(&self) -> &[Day] {
        &self.days
    }

    pub fn has_idle(&self, vehicle: usize) -> bool {
        self.idle[vehicle] > 0
    }

    /// The index of a day that is not in use.
    pub fn unused(&self) -> usize {
        self.days.iter().position(|day| day.vehicle.is_none()).expect("a roster keeps a spare day")
    }

    /// The indices of the days that the present step has changed, the latest first.
    pub fn changed(&self) -> impl Iterator<Item = usize> {
        self.replaced.iter().rev().map(|entry| entry.0)
    }

    /// Replaces the day at `index`.
    pub fn put(&mut self, index: usize, day: Day) {
        let before = self.exchange(index, day);
        if before.vehicle.is_none() && self.days.iter().all(|day| day.vehicle.is_some()) {
            self.days.push(Day::default());
        }
        self.replaced.push((index, before));
    }

    /// Keeps the present step.
    pub fn commit(&mut self) {
        self.replaced.clear();
        self.unplaced_before.clone_from(&self.unplaced);
    }

    /// Undoes it.
    pub fn rollback(&mut self) {
        while let Some((index, day)) = self.replaced.pop() {
            self.exchange(index, day);
        }
        self.unplaced.clone_from(&self.unplaced_before);
    }

    fn exchange(&mut self, index: usize, day: Day) -> Day {
        if let Some(vehicle) = self.days[index].vehicle {
            self.idle[vehicle] += 1;
        }
        if let Some(vehicle) = day.vehicle {
            self.idle[vehicle] -= 1;
        }
        std::mem::replace(&mut self.days[index], day)
    }
}
