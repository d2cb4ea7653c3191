//! Simulated annealing over steps.

use super::nearby::SlotSet;
use super::searcher::Searcher;
use super::snapshot::Snapshot;
use super::state::Leeway;
use crate::control::Control;
use crate::problem::Load;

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
        self.state.leeway = self.leeway;
        // An overloaded plan gets some further steps, at a soaring price, to become a real one again.
        let most = cooling.steps + cooling.steps / 4;
        while done < if self.state.overload > 0 { most } else { cooling.steps } && !control.must_stop() {
            let temperature = cooling.from * (cooling.to / cooling.from).powf(done as f64 / cooling.steps as f64);
            self.state.sprawl_price = self.thrift * (temperature - self.thrift_ends).max(0.0);
            let batch = BATCH.min(most - done);
            for _ in 0..batch {
                let allowance = -temperature * (1.0 - self.random.unit()).ln();
                let pools = temperature < self.pools_below;
                let horizon = if pools { allowance.max(tune!("REJ", 2.0) * self.pools_below) } else { allowance };
                let change = self.step(horizon).then(|| self.state.change());
                let is_within = |limit: f64| change.is_some_and(|change| (change.shortfall, change.cost() + self.state.surcharge()) < (0, limit));
                if pools && self.state.journal.rise.abs() > 1e-9 * temperature && is_within(horizon) {
                    self.state.journal.slots.iter().for_each(|&slot| self.pool.collect(&self.state, slot, tune!("BUNDLE", 5.0) as usize));
                }
                if !is_within(allowance) {
                    self.state.rollback();
                    continue;
                }
                self.state.journal.slots.iter().for_each(|&slot| _ = changed.insert(slot));
                self.state.commit();
                if self.state.overload == 0 && self.state.score.beats(&best.score) {
                    best.update(&self.state, changed.slots.iter().copied());
                    changed.clear();
                }
            }
            let pace = tune!("PACE", 10.0) / self.context.size() as f64;
            let share = if done < cooling.steps { tune!("VALID", 0.5) } else { 10.0 };
            let price = self.state.leeway.price * if self.state.overload > 0 { 1.0 + pace * share } else { 1.0 - (pace * (1.0 - share)).clamp(0.0, 0.1) };
            self.state.leeway.price = price.clamp(self.leeway.price * 1e-3, self.leeway.price * 1e3);
            done += batch;
            control.count(batch);
        }
        (self.state.leeway, self.state.sprawl_price) = (Leeway::default(), 0.0);
        if self.state.overload > 0 {
            self.state.load(best.in_use());
        }
        best
    }

    /// The tenth and fiftieth percentile of the rises in cost that some trial steps would make.
    pub fn typical_rises(&mut self, trials: u64, control: &Control) -> (f64, f64) {
        let mut rises = Vec::new();
        for _ in (0..trials).take_while(|_| !control.must_stop()) {
            self.step(f64::INFINITY);
            let change = self.state.change();
            rises.extend(Some(change.cost()).filter(|&rise| change.shortfall == 0 && rise > 1e-10 * self.state.score.routes));
            self.state.rollback();
            control.count(1);
        }
        rises.sort_by(f64::total_cmp);
        let percentile = |percent: usize| rises.get(rises.len() * percent / 100).copied().unwrap_or(0.0);
        (percentile(10), percentile(50))
    }

    /// Lets annealing overload tours by about one order, at first for the `unit` of temperature.
    pub fn tolerate_overloads(&mut self, unit: f64) {
        let orders = &self.context.problem.nodes[self.context.problem.customers()];
        let mean = orders.iter().map(|order| order.delivery.max(order.pickup).min(self.context.greatest_capacity) as f64).sum::<f64>() / orders.len() as f64;
        let visits = self.state.tours.iter().map(|tour| tour.len()).sum::<usize>() / self.state.in_use.max(1);
        (self.thrift, self.thrift_ends) = (tune!("THRIFT", 0.0) / self.context.sprawl(visits.max(1)) as f64, tune!("TEND", 0.1) * unit);
        let load = (mean * tune!("LEEWAY", 0.0)).ceil();
        self.leeway = Leeway { load: load as Load, price: tune!("PRICE", 10.0) * unit / mean.max(1.0) };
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
