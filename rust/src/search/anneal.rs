//! Simulated annealing over steps.

use super::budget::Budget;
use super::context::Context;
use super::nearby::SlotSet;
use super::params::anneal::*;
use super::params::set_partition::{MAX_LINKED, NEAR_MISS};
use super::set_partition::Pool;
use super::step::Searcher;
use crate::control::Control;
use crate::random::Random;
use crate::solution::{Score, Snapshot, Solution};

/// A geometric fall in temperature over a number of steps.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub steps: u64,
    pub from: f64,
    pub to: f64,
}

impl Cooling {
    /// The temperature after so many of its steps.
    pub fn at(&self, step: u64) -> f64 {
        self.from * (self.to / self.from).powf(step as f64 / self.steps as f64)
    }
}

/// Metropolis' rule: the rise in cost that one step may make. It is drawn first, so that a step can give up early.
#[inline]
pub fn allowance(temperature: f64, random: &mut Random) -> f64 {
    -temperature * (1.0 - random.unit()).ln()
}

/// The range of temperatures that suits a problem.
#[derive(Clone, Copy)]
pub struct Temperatures {
    pub hot: f64,
    pub cold: f64,
}

impl Temperatures {
    /// From the rises in cost that some trial steps would make, held near the cost of a leg.
    /// So they scale with the data, whatever its units.
    pub fn measure(searcher: &mut Searcher, budget: &Budget) -> Self {
        let mut rises = Vec::new();
        for _ in (0..budget.allow(TRIALS, 1)).take_while(|_| !budget.control.must_stop()) {
            searcher.step(f64::INFINITY);
            let (change, rounding) = (searcher.solution.change(), Score::ROUNDING * searcher.solution.score().routes);
            rises.extend(Some(change.cost()).filter(|&rise| change.shortfall == 0 && rise > rounding));
            searcher.solution.rollback();
            budget.control.count(1);
        }
        rises.sort_by(f64::total_cmp);
        let leg = typical_leg_cost(&searcher.solution);
        let from_percentile = |End { percentile, share, least_legs, most_legs }| {
            (share * rises.get(rises.len() * percentile / 100).unwrap_or(&0.0)).clamp(least_legs * leg, most_legs * leg)
        };
        let settings = &searcher.context.settings.heat;
        Self {
            hot: settings.hot_legs.map_or(settings.hot_factor * from_percentile(HOT), |legs| legs * leg),
            cold: settings.cold_factor * from_percentile(COLD),
        }
    }

    /// A range that is given in typical legs, from hot to cold.
    pub fn in_legs([hot, cold]: [f64; 2], leg_cost: f64) -> Self {
        Self { hot: hot * leg_cost, cold: cold * leg_cost }
    }

    /// One fall through the whole range.
    pub fn over(self, steps: u64) -> Cooling {
        Cooling { steps, from: self.hot, to: self.cold }
    }

    /// The range for the members of a population.
    pub fn for_population(self, context: &Context) -> Self {
        Self { hot: context.settings.heat.member_factor * self.hot, ..self }
    }

    /// The range for one long run from the searcher's plan.
    pub fn for_long_run(self, searcher: &Searcher) -> Self {
        if !searcher.context.settings.heat.grows_with_routes {
            return self;
        }
        let factor = (searcher.solution.mean_route_length() / VISITS_A_HOT_FACTOR).clamp(1.0, MOST_HOT_FACTOR);
        Self { hot: factor * self.hot, cold: factor.cbrt() * self.cold }
    }

    /// The factor by which a long run overrates prizes at this temperature.
    pub fn prize_factor(&self, temperature: f64) -> f64 {
        let heat = (temperature / self.cold).ln() / (self.hot / self.cold).ln();
        let share = if heat > TRUE_PRIZE_HEAT { (heat - TRUE_PRIZE_HEAT) / (1.0 - TRUE_PRIZE_HEAT) } else { 0.0 };
        1.0 + (HOT_PRIZE_FACTOR - 1.0) * share.min(1.0)
    }

    /// The temperature at `heat`: 0 is cold and 1 hot, on a geometric scale.
    pub fn at(&self, heat: f64) -> f64 {
        self.cold * (self.hot / self.cold).powf(heat)
    }
}

/// Anneals the plan, and returns the best one that it passed. The solution is left at the last.
/// With `pooling`, it adds the routes of its steps to that pool once it is colder than that temperature.
pub fn run(
    searcher: &mut Searcher,
    cooling: Cooling,
    mut pooling: Option<(&mut Pool, f64)>,
    control: &Control,
) -> Snapshot {
    let mut best = searcher.solution.snapshot();
    // Only the routes changed since the last best are copied, so no step is linear in the plan.
    let (mut changed, mut done) = (SlotSet::default(), 0);
    while done < cooling.steps && !control.must_stop() {
        let temperature = cooling.at(done);
        let mut pooling = pooling.as_mut().filter(|(_, below)| temperature < *below);
        let split_toll = searcher.context.settings.step.split_toll * temperature;
        let toll = |searcher: &Searcher| {
            if split_toll > 0.0 { split_toll * searcher.solution.added_splits() as f64 } else { 0.0 }
        };
        let batch = BATCH.min(cooling.steps - done);
        for _ in 0..batch {
            let allowance = allowance(temperature, &mut searcher.random);
            let horizon = pooling.as_ref().map_or(allowance, |(_, below)| allowance.max(NEAR_MISS * below));
            let change = searcher.step(horizon).then(|| searcher.solution.change());
            let rise = change.map(|change| {
                (change.shortfall, change.routes + searcher.prize_factor * change.skipped + toll(searcher))
            });
            let is_within = |limit: f64| rise.is_some_and(|rise| rise < (0, limit));
            let solution = &mut searcher.solution;
            if let Some((pool, _)) = &mut pooling
                && solution.journal().rise.abs() > 1e-9 * temperature
                && is_within(horizon)
            {
                solution.journal().slots.iter().for_each(|&slot| pool.collect(solution, slot, MAX_LINKED));
            }
            if !is_within(allowance) {
                solution.rollback();
                continue;
            }
            solution.journal().slots.iter().for_each(|&slot| _ = changed.insert(slot));
            solution.commit();
            if solution.score().beats(&best.score) {
                best.update(solution, changed.slots.iter().copied());
                changed.clear();
            }
        }
        done += batch;
        control.count(batch);
    }
    best
}

/// The cost of a typical leg between customers.
pub fn typical_leg_cost(solution: &Solution) -> f64 {
    let (mut total, mut legs, score) = (0.0, 0, solution.score());
    for route in solution.routes().iter().filter(|route| route.len() > 1) {
        let vehicle = &solution.problem().vehicles[route.vehicle];
        let rate = route.rate + vehicle.load_cost.max(0.0) * route.trip_after(0).totals.delivery as f64 / 2.0;
        total += route.inner()[1..]
            .iter()
            .map(|stop| rate * stop.leg + (vehicle.time_cost + vehicle.driving_cost) * stop.drive)
            .sum::<f64>();
        legs += route.len() - 1;
    }
    let least = LEAST_LEG_SHARE * if score.routes > 0.0 { score.routes } else { score.skipped }
        / solution.visit_count().max(1) as f64;
    // A temperature must be above zero even if everything is free.
    (total / legs.max(1) as f64).max(least).max(1e-100)
}
