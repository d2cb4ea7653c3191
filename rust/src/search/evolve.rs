//! A small population, for budgets that one annealing run would waste.
//!
//! A child is assembled from the pool of routes by set partitioning, or takes a cluster of routes
//! from one parent and the rest from another. Then it is completed and annealed briefly.

use super::anneal::{Climate, Cooling};
use super::budget::Budget;
use super::partition::Prices;
use super::pool::Pool;
use super::population::{Population, cross};
use super::searcher::Searcher;
use super::snapshot::Snapshot;
use crate::control::Control;
use crate::parallel;
use crate::problem::Problem;
use crate::route::Route;

/// Members for each root of the steps a customer, and the share of the budget that founds them.
const BREADTH: f64 = 0.12;
const FOUNDING_SHARE: f64 = 0.25;
const PARTITION_CHANCE: f64 = 0.6;
const MAX_POOLED: usize = 20_000;
/// Founders need no more steps a customer than this, however large the budget.
const MAX_FOUNDING_STEPS: u64 = 2000;
/// The least share of edges in which members differ. It falls to zero with the budget.
const SPACING: f64 = 0.15;

/// What all children of one run have in common.
struct Nursery<'a> {
    climate: Climate,
    /// Whether a plan with more tours is almost surely worse.
    are_vehicles_dear: bool,
    control: &'a Control,
}

/// What one population leaves to the next: its routes, and their prices.
pub struct Evolution {
    climate: Climate,
    are_vehicles_dear: bool,
    pool: Pool,
    prices: Prices,
}

impl Evolution {
    pub fn new(problem: &Problem, climate: Climate, are_vehicles_dear: bool, first: &Snapshot) -> Self {
        let prices = Prices::new(problem, first.score.routes / problem.customers().len() as f64, climate);
        Self { climate, are_vehicles_dear, pool: Pool::default(), prices }
    }

    /// Evolves a new population from `best`, for the rest of the budget.
    pub fn run(&mut self, lead: &mut Searcher, budget: &Budget, best: &mut Snapshot) {
        let Self { climate, are_vehicles_dear, ref mut pool, ref mut prices } = *self;
        let (context, control, total) = (lead.context, budget.control, budget.steps_left());
        let (problem, size) = (context.problem, context.size() as u64);
        let capacity =
            ((((total / size) as f64).sqrt() * BREADTH) as usize).clamp(3, 30).next_multiple_of(control.threads);
        let steps = ((total as f64 * FOUNDING_SHARE) as u64 / capacity as u64).clamp(1, MAX_FOUNDING_STEPS * size);
        let nursery = Nursery { climate, are_vehicles_dear, control };
        let searcher =
            |_| Searcher { pools_below: climate.between(0.75), ..Searcher::new(context, lead.random.bits()) };
        let mut searchers: Vec<_> = (0..control.threads).map(searcher).collect();
        let mut population = Population::default();
        while let left @ 1.. = budget.steps_left() {
            let is_founding = population.len() < capacity;
            let partitions = !is_founding && lead.random.chance(PARTITION_CHANCE);
            if partitions {
                prices.refine(problem, pool, control);
                if pool.bundles.len() > MAX_POOLED {
                    pool.trim(MAX_POOLED * 2 / 3, |bundle| prices.reduced_cost(bundle));
                }
            }
            let allowed = budget.allow(steps, searchers.len());
            let children = parallel::map(&mut searchers, |searcher| {
                let child = if is_founding {
                    nursery.found(searcher, best, population.len() == 0, allowed)
                } else if partitions {
                    let routes = prices.round(problem, pool, &mut searcher.random, control);
                    nursery.raise(searcher, routes, best, allowed.min(steps / 7 + 1), 0.3)
                } else {
                    let (host, donor) = population.parents(&mut searcher.random);
                    let routes = cross(problem, host, donor, &mut searcher.random);
                    nursery.raise(searcher, routes, host, allowed.min(steps / 5 + 1), 0.6)
                };
                searcher.state.load(child.in_use());
                (0..searcher.state.tours.len())
                    .for_each(|slot| searcher.pool.collect(&searcher.state, slot, usize::MAX));
                child
            });
            searchers.iter_mut().for_each(|searcher| pool.absorb(&mut searcher.pool));
            for child in children {
                best.keep_better(&child);
                population.admit(child, capacity, SPACING * left as f64 / total as f64);
            }
            control.record(best.score.cost(), best.unserved);
        }
    }
}

impl Nursery<'_> {
    /// A new member: from scratch where that soon serves as many with as few tours as `best`, or else from `best`.
    fn found(&self, searcher: &mut Searcher, best: &Snapshot, from_best: bool, steps: u64) -> Snapshot {
        let (tours, mut spare) = (best.in_use().count(), steps / 2);
        if !from_best
            && searcher.context.can_relay
            && searcher.random.chance(0.5)
            && let Some(founder) = self.found_in_fewest_tours(searcher, steps)
        {
            return founder;
        }
        if !from_best {
            searcher.state.load([]);
            searcher.complete(self.control);
            if best.unserved == 0 {
                searcher.squeeze(&mut spare, self.control);
            }
            if self.are_vehicles_dear {
                searcher.shrink_fleet(tours, &mut spare, self.control);
            }
        }
        let has_more_tours = self.are_vehicles_dear && searcher.state.in_use > tours;
        if from_best
            || (best.unserved == 0 && !searcher.state.absent.is_empty())
            || (has_more_tours && searcher.random.chance(0.7))
        {
            searcher.state.load(best.in_use());
        }
        self.anneal(searcher, steps.div_ceil(2) + spare, 1.0)
    }

    /// Splitting can often fill every vehicle, which annealing seldom finds by itself. `None` if it cannot.
    fn found_in_fewest_tours(&self, searcher: &mut Searcher, steps: u64) -> Option<Snapshot> {
        searcher.state.load([]);
        searcher.state.max_tours = searcher.fewest_tours().max(1);
        searcher.complete(self.control);
        let founder = searcher.state.absent.is_empty().then(|| self.anneal(searcher, steps, 1.0));
        searcher.state.max_tours = usize::MAX;
        founder
    }

    /// Completes a child made of `routes`, with no more tours than `host` where that matters,
    /// and anneals it from somewhat above `warmth`, which is 0 for cold and 1 for hot.
    fn raise(
        &self,
        searcher: &mut Searcher,
        routes: Vec<&Route>,
        host: &Snapshot,
        steps: u64,
        warmth: f64,
    ) -> Snapshot {
        searcher.state.load(routes);
        if self.are_vehicles_dear {
            searcher.state.max_tours = host.in_use().count().max(searcher.state.in_use);
        }
        searcher.complete(self.control);
        let mut spare = steps / 2;
        if host.unserved == 0 {
            searcher.squeeze(&mut spare, self.control);
        }
        searcher.state.max_tours = usize::MAX;
        let warmth = warmth + 0.45 * searcher.random.unit();
        self.anneal(searcher, steps.div_ceil(2) + spare, warmth)
    }

    fn anneal(&self, searcher: &mut Searcher, steps: u64, warmth: f64) -> Snapshot {
        searcher.anneal(Cooling { steps, from: self.climate.between(warmth), to: self.climate.cold }, self.control)
    }
}
