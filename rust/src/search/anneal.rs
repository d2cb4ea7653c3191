//! Simulated annealing over steps.

use super::nearby::SlotSet;
use super::searcher::Searcher;
use super::snapshot::Snapshot;
use crate::control::Control;

/// Steps between two looks at the clock.
const BATCH: u64 = 32;

/// The most tours, linked by split customers, that are pooled as one.
const MAX_BUNDLED: usize = 5;

/// A geometric fall in temperature over a number of steps.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub steps: u64,
    pub from: f64,
    pub to: f64,
}

/// The range of temperatures that suits a problem.
#[derive(Clone, Copy)]
pub struct Climate {
    pub hot: f64,
    pub cold: f64,
}

impl Climate {
    /// The temperature at `warmth`: 0 is cold and 1 hot, on a geometric scale.
    pub fn between(&self, warmth: f64) -> f64 {
        self.cold * (self.hot / self.cold).powf(warmth)
    }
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
                // Steps that just miss are finished too, because their tours may serve the pool.
                let pools = temperature < self.pools_below;
                let horizon = if pools { allowance.max(2.0 * self.pools_below) } else { allowance };
                let change = self.step(horizon).then(|| self.state.change());
                let is_within =
                    |limit: f64| change.is_some_and(|change| (change.shortfall, change.cost()) < (0, limit));
                if pools && self.state.journal.rise.abs() > 1e-9 * temperature && is_within(horizon) {
                    self.state.journal.slots.iter().for_each(|&slot| self.pool.collect(&self.state, slot, MAX_BUNDLED));
                }
                if !is_within(allowance) {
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

    /// Temperatures from the rises in cost that some trial steps would make, held near the cost of a leg.
    /// So they scale with the data, whatever its units.
    pub fn measure_climate(&mut self, trials: u64, control: &Control) -> Climate {
        let mut rises = Vec::new();
        for _ in (0..trials).take_while(|_| !control.must_stop()) {
            self.step(f64::INFINITY);
            let change = self.state.change();
            rises.extend(
                Some(change.cost()).filter(|&rise| change.shortfall == 0 && rise > 1e-10 * self.state.score.routes),
            );
            self.state.rollback();
            control.count(1);
        }
        rises.sort_by(f64::total_cmp);
        let percentile = |percent: usize| rises.get(rises.len() * percent / 100).copied().unwrap_or(0.0);
        let leg = self.typical_leg_cost();
        // Shares give a plan many close variants, which only a colder end tells apart.
        let chill = if self.context.can_split { 0.5 } else { 1.0 };
        Climate {
            hot: (0.2 * percentile(50)).clamp(0.7 * leg, 4.0 * leg),
            cold: chill * (0.07 * percentile(10)).clamp(0.03 * leg, 0.3 * leg),
        }
    }

    /// The cost of a typical leg between customers.
    pub fn typical_leg_cost(&self) -> f64 {
        let (problem, state) = (self.context.problem, &self.state);
        let (mut total, mut legs) = (0.0, 0);
        for tour in state.tours.iter().filter(|tour| tour.len() > 1) {
            let vehicle = &problem.vehicles[tour.vehicle];
            let rate = vehicle.empty_rate() + vehicle.load_cost.max(0.0) * tour.delivered as f64 / 2.0;
            let driving: f64 =
                tour.calls()[1..].iter().map(|stop| rate * stop.leg + vehicle.time_cost * stop.drive).sum();
            total += driving;
            legs += tour.len() - 1;
        }
        let visits = state.visits.max(1) as f64;
        // The floor serves plans whose cost is mostly not driving.
        let floor = 0.02 * if state.score.routes > 0.0 { state.score.routes } else { state.score.skipped } / visits;
        (total / legs.max(1) as f64).max(floor).max(1e-100)
    }
}
