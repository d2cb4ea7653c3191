//! Simulated annealing over steps.

use super::nearby::SlotSet;
use super::searcher::Searcher;
use super::snapshot::Snapshot;
use crate::control::Control;

/// Steps between two looks at the clock.
pub const BATCH: u64 = 32;

/// A geometric fall in temperature over a number of steps.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub steps: u64,
    pub from: f64,
    pub to: f64,
}

impl Searcher<'_> {
    /// Anneals the plan, and returns the best one that it passed. The state is left at the last.
    pub fn anneal(&mut self, cooling: Cooling, control: &Control) -> Snapshot {
        let mut best = self.state.snapshot();
        // Only the tours changed since the last best are copied, so no step is linear in the plan.
        let mut changed = SlotSet::default();
        let mut done = 0;
        while done < cooling.steps && !control.must_stop() {
            let temperature = cooling.from * (cooling.to / cooling.from).powf(done as f64 / cooling.steps as f64);
            let batch = BATCH.min(cooling.steps - done);
            for _ in 0..batch {
                let allowance = -temperature * (1.0 - self.random.unit()).ln();
                let is_accepted = self.step(allowance) && {
                    let change = self.state.change();
                    (change.shortfall, change.cost()) < (0, allowance)
                };
                if !is_accepted {
                    self.state.rollback();
                    continue;
                }
                self.state.journal.slots.iter().for_each(|&slot| _ = changed.insert(slot));
                self.state.commit();
                if self.state.score.beats(&best.score) {
                    best.update(&self.state, changed.slots.iter().copied());
                    changed.clear();
                }
            }
            done += batch;
            control.count(batch);
        }
        best
    }

    /// The cost of a typical leg between customers: the unit of temperature, whatever the units of the data.
    pub fn typical_leg_cost(&self) -> f64 {
        let (problem, state) = (self.context.problem, &self.state);
        let (mut total, mut legs) = (0.0, 0);
        for tour in state.tours.iter().filter(|tour| tour.len() > 1) {
            let vehicle = &problem.vehicles[tour.vehicle];
            let rate = vehicle.empty_rate() + vehicle.load_cost.max(0.0) * tour.delivered as f64 / 2.0;
            let driving: f64 = tour.calls()[1..].iter().map(|stop| rate * stop.leg + vehicle.time_cost * stop.drive).sum();
            total += driving;
            legs += tour.len() - 1;
        }
        let visits = state.tours.iter().map(|tour| tour.len()).sum::<usize>().max(1) as f64;
        // The floor serves plans whose cost is mostly not driving.
        let floor = 0.02 * if state.score.routes > 0.0 { state.score.routes } else { state.score.skipped } / visits;
        (total / legs.max(1) as f64).max(floor).max(f64::MIN_POSITIVE)
    }
}
