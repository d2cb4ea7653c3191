//! Builds a plan from pooled columns: set partitioning, solved approximately.
//!
//! The linear relaxation is smoothed by entropy, so that a column's weight is
//! exp(−reduced cost / softness), and scaling the weights until each customer's sum to one is
//! coordinate ascent on the duals. Rounding then fixes one heavy column after another.

mod pool;

pub use pool::Pool;

use super::params::set_partition::*;
use crate::control::Control;
use crate::problem::{Problem, Route};
use crate::random::Random;
use pool::Column;

/// What each customer, and each vehicle of a scarce type, is worth in the relaxation.
#[derive(Clone)]
pub struct Duals {
    customers: Vec<f64>,
    vehicles: Vec<f64>,
    /// The softness that rounding works at, and the one that the next refinement starts from.
    softness: f64,
    start: f64,
}

impl Duals {
    /// Every customer at the same `share` of a plan's cost. `cold` and `hot` are the annealing's temperatures.
    pub fn new(problem: &Problem, share: f64, cold: f64, hot: f64) -> Self {
        let (customers, vehicles) = (vec![share; problem.nodes.len()], vec![0.0; problem.vehicles.len()]);
        Self { customers, vehicles, softness: SOFTNESS * cold, start: share.max(hot) }
    }

    pub fn reduced_cost(&self, column: &Column) -> f64 {
        let worth: f64 = column.customers.iter().map(|&customer| self.customers[customer as usize]).sum();
        column.cost - worth + column.routes.iter().map(|route| self.vehicles[route.vehicle]).sum::<f64>()
    }

    /// Improves the duals while the softness falls. Later calls start nearer the end.
    pub fn refine(&mut self, problem: &Problem, pool: &Pool, control: &Control) {
        let mut softness = std::mem::replace(&mut self.start, RESTART * self.softness);
        while softness > self.softness && !control.must_stop() {
            let mut relaxation = Relaxation::new(problem, pool, self.clone(), softness);
            relaxation.balance(SWEEPS);
            *self = relaxation.duals;
            softness *= HARDENING;
        }
    }

    /// Routes that serve no customer twice, and most once: the most promising of several dives.
    /// Each dive keeps some of the best so far, so together they are a small search.
    pub fn round<'p>(
        &self,
        problem: &Problem,
        pool: &'p Pool,
        random: &mut Random,
        control: &Control,
    ) -> Vec<&'p Route> {
        let softness = self.softness;
        let mut root = Relaxation::new(problem, pool, self.clone(), softness);
        root.balance(SWEEPS);
        let (mut best, mut least): (Vec<usize>, _) = (Vec::new(), f64::INFINITY);
        for _ in (0..DIVES).take_while(|_| !control.must_stop()) {
            let mut relaxation = root.clone();
            let share = random.unit();
            let mut taken: Vec<_> = best
                .iter()
                .copied()
                .filter(|&index| random.chance(share * (KEEP_BASE + root.weights[index])))
                .collect();
            relaxation.fix(&taken);
            relaxation.dive(&mut taken, random);
            let columns = || taken.iter().map(|&index| root.columns[index]);
            let required = columns()
                .flat_map(|column| &column.customers)
                .filter(|&&customer| problem.nodes[customer as usize].is_required())
                .count();
            let estimate = columns().map(|column| root.duals.reduced_cost(column)).sum::<f64>()
                - UNCOVERED * softness * required as f64;
            if estimate < least {
                (best, least) = (taken, estimate);
            }
        }
        best.into_iter().flat_map(|index| &root.columns[index].routes).collect()
    }
}

/// The columns whose weights are not negligible, indexed by customer.
#[derive(Clone)]
struct Relaxation<'a, 'p> {
    problem: &'a Problem,
    duals: Duals,
    softness: f64,
    columns: Vec<&'p Column>,
    weights: Vec<f64>,
    by_customer: Vec<Vec<u32>>,
    /// For each type that could run out, a column once for each of its routes of that type.
    by_vehicle: Vec<Vec<u32>>,
    idle: Vec<f64>,
}

impl<'a, 'p> Relaxation<'a, 'p> {
    fn new(problem: &'a Problem, pool: &'p Pool, duals: Duals, softness: f64) -> Self {
        let (mut columns, mut weights) = (Vec::new(), Vec::new());
        let (mut by_customer, mut by_vehicle) =
            (vec![Vec::new(); problem.nodes.len()], vec![Vec::new(); problem.vehicles.len()]);
        let exponents: Vec<_> = pool.columns.iter().map(|column| duals.reduced_cost(column) / softness).collect();
        // Every customer keeps its best columns, however far off its dual still is.
        let mut least = vec![f64::INFINITY; problem.nodes.len()];
        for (column, &exponent) in pool.columns.iter().zip(&exponents) {
            column
                .customers
                .iter()
                .for_each(|&customer| least[customer as usize] = least[customer as usize].min(exponent));
        }
        for (column, exponent) in pool.columns.iter().zip(exponents) {
            if column.customers.iter().any(|&customer| exponent < least[customer as usize].max(0.0) + NEGLIGIBLE) {
                let index = columns.len() as u32;
                column.customers.iter().for_each(|&customer| by_customer[customer as usize].push(index));
                let scarce =
                    column.routes.iter().filter(|route| problem.vehicles[route.vehicle].count < problem.nodes.len());
                scarce.for_each(|route| by_vehicle[route.vehicle].push(index));
                columns.push(column);
                weights.push((-exponent.clamp(-100.0, 100.0)).exp());
            }
        }
        let idle = problem.vehicles.iter().map(|vehicle| vehicle.count as f64).collect();
        Self { problem, duals, softness, columns, weights, by_customer, by_vehicle, idle }
    }

    fn balance(&mut self, sweeps: usize) {
        let softness = self.softness;
        // Scales some weights towards a sum, but moves their dual by no more than `most`.
        // The clamps only keep the numbers within floating point.
        let scale = |weights: &mut [f64], indices: &[u32], target: f64, most: f64| {
            let sum: f64 = indices.iter().map(|&index| weights[index as usize]).sum();
            let step = (target.max(1e-9) / sum.max(1e-300)).ln().clamp(-30.0, 30.0).min(most / softness);
            let factor = step.exp();
            indices
                .iter()
                .for_each(|&index| weights[index as usize] = (weights[index as usize] * factor).clamp(1e-60, 1e60));
            softness * step
        };
        for _ in 0..sweeps {
            for (customer, indices) in self.by_customer.iter().enumerate().filter(|(_, indices)| !indices.is_empty()) {
                let dual = &mut self.duals.customers[customer];
                *dual += scale(&mut self.weights, indices, 1.0, self.problem.nodes[customer].skip_cost - *dual);
            }
            for (vehicle, indices) in self.by_vehicle.iter().enumerate().filter(|(_, indices)| !indices.is_empty()) {
                let dual = &mut self.duals.vehicles[vehicle];
                *dual -= scale(&mut self.weights, indices, self.idle[vehicle], *dual);
            }
        }
    }

    /// Takes heavy columns, with some noise, until none is left.
    fn dive(&mut self, taken: &mut Vec<usize>, random: &mut Random) {
        loop {
            self.balance(DIVE_SWEEPS);
            let noisy = self.weights.iter().map(|&weight| {
                if weight > LEAST_NOISY_WEIGHT { weight * (1.0 + DIVE_NOISE * random.unit()) } else { weight }
            });
            let Some((heaviest, _)) =
                noisy.enumerate().filter(|entry| entry.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
            else {
                return;
            };
            taken.push(heaviest);
            self.fix(&[heaviest]);
        }
    }

    /// Takes columns, and drops all that share a customer with them.
    fn fix(&mut self, indices: &[usize]) {
        for column in indices.iter().map(|&index| self.columns[index]) {
            column.routes.iter().for_each(|route| self.idle[route.vehicle] -= 1.0);
            for &customer in &column.customers {
                self.by_customer[customer as usize].iter().for_each(|&rival| self.weights[rival as usize] = 0.0);
            }
        }
        for indices in self.by_customer.iter_mut().chain(&mut self.by_vehicle) {
            indices.retain(|&index| self.weights[index as usize] > 0.0);
        }
    }
}
