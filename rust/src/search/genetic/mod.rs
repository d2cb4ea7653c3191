//! A small population, for budgets that one annealing run would waste.
//!
//! A child is assembled from the pool of routes by set partitioning, or comes from two parents by SREX.
//! Then it is educated: completed, and annealed briefly.

mod population;
mod srex;

use super::anneal::{self, Cooling, Temperatures};
use super::budget::{Budget, Quota};
use super::params::genetic::*;
use super::params::set_partition::{KEPT_COLUMNS, MOST_COLUMNS, POOLING_HEAT};
use super::params::single_trips::{MEMBER_CHANCE, MEMBER_HEAT, TRIPS_FIRST_SHARE, TRIPS_LEGS};
use super::set_partition::{Duals, Pool};
use super::step::Searcher;
use super::{chain, fleet_min, single_trips};
use crate::control::Control;
use crate::parallel;
use crate::problem::{Problem, Route};
use crate::rules::load::fewest_vehicles;
use crate::solution::Snapshot;
use population::Population;

/// What one population leaves to the next: its routes, and their duals.
pub struct Genetic {
    temperatures: Temperatures,
    are_fewer_routes_better: bool,
    pool: Pool,
    duals: Duals,
}

/// One thread's means of making members.
struct Breeder<'a> {
    searcher: Searcher<'a>,
    pool: Pool,
    temperatures: Temperatures,
    /// Whether a plan with more routes is almost surely worse.
    are_fewer_routes_better: bool,
    control: &'a Control,
}

impl Genetic {
    pub fn new(problem: &Problem, temperatures: Temperatures, are_fewer_routes_better: bool, first: &Snapshot) -> Self {
        let share = first.score.routes / problem.customers().len() as f64;
        let duals = Duals::new(problem, share, temperatures.cold, temperatures.hot);
        Self { temperatures, are_fewer_routes_better, pool: Pool::default(), duals }
    }

    /// Evolves a new population from `best`, for the rest of the budget.
    pub fn run(&mut self, lead: &mut Searcher, budget: &Budget, best: &mut Snapshot) {
        let Self { temperatures, are_fewer_routes_better, ref mut pool, ref mut duals } = *self;
        let (context, control, total) = (lead.context, budget.control, budget.steps_left());
        let (problem, size) = (context.problem, context.size() as u64);
        let capacity = ((((total / size) as f64).sqrt() * context.settings.run.population_breadth) as usize)
            .clamp(LEAST_MEMBERS, MOST_MEMBERS)
            .next_multiple_of(control.threads);
        let steps = ((total as f64 * INITIAL_SHARE) as u64 / capacity as u64).clamp(1, MAX_INITIAL_STEPS * size);
        let breeder = |_| Breeder {
            searcher: Searcher::new(context, lead.random.bits()),
            pool: Pool::default(),
            temperatures,
            are_fewer_routes_better,
            control,
        };
        let (mut breeders, mut population) =
            ((0..control.threads).map(breeder).collect::<Vec<_>>(), Population::default());
        while let left @ 1.. = budget.steps_left() {
            let is_initialising = population.len() < capacity;
            let partitions = !is_initialising && lead.random.chance(PARTITION_CHANCE);
            if partitions {
                duals.refine(problem, pool, control);
                if pool.columns.len() > MOST_COLUMNS {
                    pool.trim(KEPT_COLUMNS, |column| duals.reduced_cost(column));
                }
            }
            let allowed = budget.allow(steps, breeders.len());
            let effort = |Education { divisor, heat }| (allowed.min(steps / divisor + 1), heat);
            let children = parallel::map(&mut breeders, |breeder| {
                let child = if is_initialising {
                    breeder.initialise(best, population.len() == 0, allowed)
                } else if partitions {
                    let routes = duals.round(problem, pool, &mut breeder.searcher.random, control);
                    breeder.educate(routes, best, effort(AFTER_PARTITION))
                } else {
                    let (host, donor) = population.parents(&mut breeder.searcher.random);
                    let routes = srex::cross(problem, host, donor, &mut breeder.searcher.random);
                    breeder.educate(routes, host, effort(AFTER_CROSSOVER))
                };
                let solution = &mut breeder.searcher.solution;
                solution.load(child.routes());
                (0..solution.routes().len()).for_each(|slot| breeder.pool.collect(solution, slot, usize::MAX));
                child
            });
            breeders.iter_mut().for_each(|breeder| pool.absorb(&mut breeder.pool));
            for child in children {
                best.keep_better(&child);
                population.admit(child, capacity, SPACING * left as f64 / total as f64);
            }
            best.report(problem, control);
        }
    }
}

impl Breeder<'_> {
    /// A first member: from scratch where that soon serves as many with as few routes as `best`, or else from `best`.
    fn initialise(&mut self, best: &Snapshot, from_best: bool, steps: u64) -> Snapshot {
        let (routes, mut spare) = (best.routes().count(), Quota::of(steps / 2));
        if !from_best
            && self.searcher.context.can_relay
            && self.searcher.random.chance(FEWEST_ROUTES_CHANCE)
            && let Some(member) = self.initialise_in_fewest_routes(steps)
        {
            return member;
        }
        let searcher = &mut self.searcher;
        if !from_best {
            searcher.solution.load([]);
            searcher.complete(self.control);
            if best.unserved == 0 {
                fleet_min::serve_all(searcher, &mut spare, self.control);
            }
            if self.are_fewer_routes_better {
                fleet_min::close_routes(searcher, routes, &mut spare, self.control);
            }
        }
        let has_more_routes = self.are_fewer_routes_better && searcher.solution.route_count() > routes;
        let serves_fewer = best.unserved == 0 && !searcher.solution.absent().is_empty();
        if from_best || serves_fewer || (has_more_routes && searcher.random.chance(REPLACE_CHANCE)) {
            searcher.solution.load(best.routes());
        }
        let (steps, leg_cost) = (steps.div_ceil(2) + spare.steps, anneal::typical_leg_cost(&searcher.solution));
        if !(single_trips::applies(searcher, leg_cost) && searcher.random.chance(MEMBER_CHANCE)) {
            return self.anneal(steps, 1.0);
        }
        let cooling = Temperatures::in_legs(TRIPS_LEGS, leg_cost).over((TRIPS_FIRST_SHARE * steps as f64) as u64);
        single_trips::plan(searcher, self.control, |mut of_trips| {
            anneal::run(&mut of_trips, cooling, None, self.control)
        });
        self.anneal(steps - cooling.steps, MEMBER_HEAT)
    }

    /// Splitting can often fill every vehicle. `None` if it cannot.
    fn initialise_in_fewest_routes(&mut self, steps: u64) -> Option<Snapshot> {
        self.searcher.solution.load([]);
        self.searcher.solution.max_routes = fewest_vehicles(self.searcher.context.problem).max(1);
        self.searcher.complete(self.control);
        let member = self.searcher.solution.absent().is_empty().then(|| self.anneal(steps, 1.0));
        self.searcher.solution.max_routes = usize::MAX;
        member
    }

    /// Completes a child made of `routes`, with no more routes than `host` where that matters,
    /// and anneals it for some steps from somewhat above a heat.
    fn educate(&mut self, routes: Vec<&Route>, host: &Snapshot, (steps, heat): (u64, f64)) -> Snapshot {
        let (searcher, mut spare) = (&mut self.searcher, Quota::of(steps / 2));
        searcher.solution.load(routes);
        if self.are_fewer_routes_better {
            searcher.solution.max_routes = host.routes().count().max(searcher.solution.route_count());
        }
        searcher.complete(self.control);
        if host.unserved == 0 {
            fleet_min::serve_all(searcher, &mut spare, self.control);
        }
        searcher.solution.max_routes = usize::MAX;
        let heat = heat + HEAT_SPREAD * searcher.random.unit();
        self.anneal(steps.div_ceil(2) + spare.steps, heat)
    }

    fn anneal(&mut self, steps: u64, heat: f64) -> Snapshot {
        let cooling = Cooling { steps, from: self.temperatures.at(heat), to: self.temperatures.cold };
        chain::anneal(
            &mut self.searcher,
            cooling,
            Some((&mut self.pool, self.temperatures.at(POOLING_HEAT))),
            self.control,
        )
    }
}
