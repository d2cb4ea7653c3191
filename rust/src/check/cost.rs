//! What a plan costs.

use std::ops::AddAssign;

use crate::problem::{Problem, leg_fuel};
use crate::record::{Cargo, Leg, Log};

/// A cost by component.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct Cost {
    pub fixed: f64,
    pub visit: f64,
    pub distance: f64,
    pub fuel: f64,
    pub time: f64,
    pub driving: f64,
    pub overtime: f64,
    pub early: f64,
    pub late: f64,
    pub skipped: f64,
    pub unpreferred: f64,
}

impl Cost {
    /// That of one vehicle's day.
    pub fn of(problem: &Problem, log: &Log) -> Self {
        let rates = log.rates;
        let fuel =
            |(leg, cargo): (Leg, &Cargo)| leg_fuel(rates.fuel_cost, rates.load_cost, leg.distance, cargo.load as f64);
        let at_visits: f64 = log.visits().map(|visit| visit.leave - visit.start).sum();
        Self {
            fixed: rates.fixed_cost,
            visit: problem.visit_cost * log.visits().count() as f64 + rates.service_cost * at_visits,
            distance: rates.distance_cost * log.driven().distance,
            fuel: log.legs().map(fuel).sum(),
            time: rates.time_cost * (log.end - log.departure),
            driving: rates.driving_cost * log.driven().driving,
            overtime: rates.surcharge.overtime(log.end - log.departure),
            early: log.visits().map(|visit| visit.early).sum(),
            late: log.visits().map(|visit| visit.late).sum(),
            skipped: 0.0,
            unpreferred: log.visits().map(|visit| visit.unpreferred).sum(),
        }
    }

    /// The sum of the components.
    pub fn total(&self) -> f64 {
        self.fixed
            + self.visit
            + self.distance
            + self.fuel
            + self.time
            + self.driving
            + self.overtime
            + self.early
            + self.late
            + self.skipped
            + self.unpreferred
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.fixed += other.fixed;
        self.visit += other.visit;
        self.distance += other.distance;
        self.fuel += other.fuel;
        self.time += other.time;
        self.driving += other.driving;
        self.overtime += other.overtime;
        self.early += other.early;
        self.late += other.late;
        self.skipped += other.skipped;
        self.unpreferred += other.unpreferred;
    }
}
