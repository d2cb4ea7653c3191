//! HG-VNSA, the paper's hybrid of a genetic algorithm and variable neighbourhood search.
//!
//! `sdvrp_rs.reference` mirrors it operation for operation, so that a seed gives one plan in both.
//! The bounds here only skip work whose outcome is already certain.

mod decode;
mod evolve;
mod fleet;
mod gaps;
mod individual;
mod moves;
mod population;
mod pricing;
mod route;
mod selection;
mod settings;
mod shake;
mod spacetime;
mod splice;
mod vns;

pub use evolve::solve;
pub use individual::Individual;
pub use moves::Move;
pub use selection::sample;
pub use settings::{Departure, Settings, search_range, search_tries};
pub use spacetime::Spacetime;

use crate::problem::{Problem, Vehicle, Visit};
use crate::rules::time::PlainTimer;

/// One thread's buffers, with the problem and settings that they serve.
pub struct Worker<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    vehicle: Vehicle,
    timer: PlainTimer,
    drafts: [Vec<Visit>; 2],
    /// The customers that a shake has taken out.
    displaced: Vec<usize>,
    untried: vns::Untried,
    gaps: Vec<gaps::Gap>,
    is_symmetric: bool,
}

impl<'a> Worker<'a> {
    /// A worker for a problem with a single vehicle type.
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        let mut vehicle = problem.vehicles[0].clone();
        if settings.departure == Departure::Opening {
            vehicle.depart_by = vehicle.depart_from;
        }
        let is_symmetric = problem.travel.is_symmetric();
        Self {
            problem,
            settings,
            vehicle,
            timer: PlainTimer::default(),
            drafts: Default::default(),
            displaced: Vec::new(),
            untried: vns::Untried::default(),
            gaps: Vec::new(),
            is_symmetric,
        }
    }

    /// The window penalty of a draft. See [`Self::timed`].
    fn penalty(&mut self, draft: usize, limit: f64) -> Option<f64> {
        if self.drafts[draft].is_empty() {
            return Some(0.0);
        }
        self.timer.load(self.problem, &self.vehicle, &self.drafts[draft]);
        self.timed(limit)
    }

    /// The window penalty of the route in the timer, under the chosen way of setting departures.
    /// If it exceeds `limit`, the result is only some number that does too.
    fn timed(&mut self, limit: f64) -> Option<f64> {
        if self.settings.departure == Departure::Exact || self.problem.waits_by_choice {
            self.timer.best(self.problem.waits_by_choice)
        } else {
            self.timer.tdpm(limit)
        }
    }

    /// The departure that the method gives a route; `None` where the best timing is as good, and so preferred.
    pub fn departure(&mut self, visits: &[Visit]) -> Option<f64> {
        self.drafts[0] = visits.to_vec();
        let penalty = self.penalty(0, f64::INFINITY)?;
        let departure = self.timer.departure();
        let is_best = penalty <= self.timer.best(self.problem.waits_by_choice)? + 1e-9;
        (!is_best || self.settings.departure == Departure::Opening).then_some(departure)
    }
}
