//! Builds a plan from pooled bundles: set partitioning, solved approximately.
//!
//! The linear relaxation is smoothed by entropy, so that a bundle's weight is
//! exp(−reduced cost / softness), and scaling the weights until each customer's sum to one is
//! coordinate ascent on the prices. Rounding then fixes one heavy bundle after another.

use super::anneal::Climate;
use super::pool::{Bundle, Pool};
use crate::control::Control;
use crate::problem::Problem;
use crate::random::Random;
use crate::route::Route;

/// A weight of exp(−this) counts as zero.
const NEGLIGIBLE: f64 = 14.0;

/// Passes over the customers at each softness, and after each bundle that a dive takes.
const SWEEPS: usize = 8;
const DIVE_SWEEPS: usize = 4;
const DIVES: usize = 8;

/// What each customer, and each vehicle of a scarce type, is worth in the relaxation.
#[derive(Clone)]
pub struct Prices {
    customers: Vec<f64>,
    vehicles: Vec<f64>,
    /// The softness that rounding works at, and the one that the next refinement starts from.
    softness: f64,
    start: f64,
}

impl Prices {
    /// Every customer at the same `share` of a plan's cost.
    pub fn new(problem: &Problem, share: f64, climate: Climate) -> Self {
        let (customers, vehicles) = (vec![share; problem.nodes.len()], vec![0.0; problem.vehicles.len()]);
        Self { customers, vehicles, softness: 2.5 * climate.cold, start: share.max(climate.hot) }
    }

    pub fn reduced_cost(&self, bundle: &Bundle) -> f64 {
        let worth: f64 = bundle.customers.iter().map(|&customer| self.customers[customer as usize]).sum();
        bundle.cost - worth + bundle.routes.iter().map(|route| self.vehicles[route.vehicle]).sum::<f64>()
    }

    /// Improves the prices while the softness falls. Later calls start nearer the end.
    pub fn refine(&mut self, problem: &Problem, pool: &Pool, control: &Control) {
        let mut softness = std::mem::replace(&mut self.start, 4.0 * self.softness);
        while softness > self.softness && !control.must_stop() {
            let mut relaxation = Relaxation::new(problem, pool, self.clone(), softness);
            relaxation.balance(SWEEPS);
            *self = relaxation.prices;
            softness *= 0.7;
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
            let mut taken: Vec<_> =
                best.iter().copied().filter(|&column| random.chance(share * (0.5 + root.weights[column]))).collect();
            relaxation.fix(&taken);
            relaxation.dive(&mut taken, random);
            let bundles = || taken.iter().map(|&column| root.bundles[column]);
            // Leaving a customer to insertion costs more than its price.
            let required = bundles()
                .flat_map(|bundle| &bundle.customers)
                .filter(|&&customer| problem.nodes[customer as usize].is_required())
                .count();
            let demerit = bundles().map(|bundle| root.prices.reduced_cost(bundle)).sum::<f64>()
                - 10.0 * softness * required as f64;
            if demerit < least {
                (best, least) = (taken, demerit);
            }
        }
        best.into_iter().flat_map(|column| &root.bundles[column].routes).collect()
    }
}

/// The bundles whose weights are not negligible, indexed by customer.
#[derive(Clone)]
struct Relaxation<'a, 'p> {
    problem: &'a Problem,
    prices: Prices,
    softness: f64,
    bundles: Vec<&'p Bundle>,
    weights: Vec<f64>,
    by_customer: Vec<Vec<u32>>,
    /// For each type that could run out, a bundle once for each of its routes of that type.
    by_vehicle: Vec<Vec<u32>>,
    idle: Vec<f64>,
}

impl<'a, 'p> Relaxation<'a, 'p> {
    fn new(problem: &'a Problem, pool: &'p Pool, prices: Prices, softness: f64) -> Self {
        let (mut bundles, mut weights) = (Vec::new(), Vec::new());
        let (mut by_customer, mut by_vehicle) =
            (vec![Vec::new(); problem.nodes.len()], vec![Vec::new(); problem.vehicles.len()]);
        let exponents: Vec<_> = pool.bundles.iter().map(|bundle| prices.reduced_cost(bundle) / softness).collect();
        // Every customer keeps its best bundles, however far off its price still is.
        let mut least = vec![f64::INFINITY; problem.nodes.len()];
        for (bundle, &exponent) in pool.bundles.iter().zip(&exponents) {
            bundle
                .customers
                .iter()
                .for_each(|&customer| least[customer as usize] = least[customer as usize].min(exponent));
        }
        for (bundle, exponent) in pool.bundles.iter().zip(exponents) {
            if bundle.customers.iter().any(|&customer| exponent < least[customer as usize].max(0.0) + NEGLIGIBLE) {
                let column = bundles.len() as u32;
                bundle.customers.iter().for_each(|&customer| by_customer[customer as usize].push(column));
                let scarce =
                    bundle.routes.iter().filter(|route| problem.vehicles[route.vehicle].count < problem.nodes.len());
                scarce.for_each(|route| by_vehicle[route.vehicle].push(column));
                bundles.push(bundle);
                weights.push((-exponent.clamp(-100.0, 100.0)).exp());
            }
        }
        let idle = problem.vehicles.iter().map(|vehicle| vehicle.count as f64).collect();
        Self { problem, prices, softness, bundles, weights, by_customer, by_vehicle, idle }
    }

    fn balance(&mut self, sweeps: usize) {
        let softness = self.softness;
        // Scales some weights towards a sum, but moves their price by no more than `most`.
        let scale = |weights: &mut [f64], columns: &[u32], target: f64, most: f64| {
            let sum: f64 = columns.iter().map(|&column| weights[column as usize]).sum();
            let step = (target.max(1e-9) / sum.max(1e-300)).ln().clamp(-30.0, 30.0).min(most / softness);
            let factor = step.exp();
            columns
                .iter()
                .for_each(|&column| weights[column as usize] = (weights[column as usize] * factor).clamp(1e-60, 1e60));
            softness * step
        };
        for _ in 0..sweeps {
            for (customer, columns) in self.by_customer.iter().enumerate().filter(|(_, columns)| !columns.is_empty()) {
                let price = &mut self.prices.customers[customer];
                *price += scale(&mut self.weights, columns, 1.0, self.problem.nodes[customer].skip_cost - *price);
            }
            for (vehicle, columns) in self.by_vehicle.iter().enumerate().filter(|(_, columns)| !columns.is_empty()) {
                let price = &mut self.prices.vehicles[vehicle];
                *price -= scale(&mut self.weights, columns, self.idle[vehicle], *price);
            }
        }
    }

    /// Takes heavy bundles, with some noise, until none is left.
    fn dive(&mut self, taken: &mut Vec<usize>, random: &mut Random) {
        loop {
            self.balance(DIVE_SWEEPS);
            let noisy = self
                .weights
                .iter()
                .map(|&weight| if weight > 0.02 { weight * (1.0 + 0.5 * random.unit()) } else { weight });
            let Some((heaviest, _)) =
                noisy.enumerate().filter(|entry| entry.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
            else {
                return;
            };
            taken.push(heaviest);
            self.fix(&[heaviest]);
        }
    }

    /// Takes bundles, and drops all that share a customer with them.
    fn fix(&mut self, columns: &[usize]) {
        for bundle in columns.iter().map(|&column| self.bundles[column]) {
            bundle.routes.iter().for_each(|route| self.idle[route.vehicle] -= 1.0);
            for &customer in &bundle.customers {
                self.by_customer[customer as usize].iter().for_each(|&rival| self.weights[rival as usize] = 0.0);
            }
        }
        for columns in self.by_customer.iter_mut().chain(&mut self.by_vehicle) {
            columns.retain(|&column| self.weights[column as usize] > 0.0);
        }
    }
}
