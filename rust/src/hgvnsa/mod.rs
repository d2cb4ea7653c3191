//! HG-VNSA, the paper's hybrid of a genetic algorithm and variable neighbourhood search.
//!
//! `sdvrp_rs.reference` mirrors it operation for operation, so that a seed gives one plan in both.
//! The bounds here only skip work whose outcome is already certain.

mod decode;
mod gaps;
mod individual;
mod moves;
mod path;
mod population;
mod selection;
mod settings;
mod spacetime;
mod splice;
mod vns;

pub use individual::Individual;
pub use moves::Move;
pub use selection::sample;
pub use settings::{Departure, Settings, search_range, search_tries};
pub use spacetime::Spacetime;

use crate::control::Control;
use crate::parallel;
use crate::problem::{Neighbours, Problem, Vehicle};
use crate::random::Random;
use crate::route::{Timer, Visit};

/// One thread's buffers, with the problem and settings that they serve.
pub struct Worker<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    vehicle: Vehicle,
    timer: Timer,
    drafts: [Vec<Visit>; 2],
    order: Vec<usize>,
    gaps: Vec<gaps::Gap>,
    is_symmetric: bool,
}

impl<'a> Worker<'a> {
    /// A worker for a problem with a single vehicle type.
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        let mut vehicle = problem.vehicles[0];
        if settings.departure == Departure::Opening {
            vehicle.depart_by = vehicle.depart_from;
        }
        let is_symmetric = problem.travel.is_symmetric();
        Self {
            problem,
            settings,
            vehicle,
            timer: Timer::default(),
            drafts: Default::default(),
            order: Vec::new(),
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

/// Runs the method for `max_gen` generations, or until `control` stops it.
pub fn solve(problem: &Problem, settings: &Settings, control: &Control) -> Individual {
    let customers = problem.customers().len();
    let spacetime = Spacetime::new(problem, settings);
    let widest = search_range(settings, settings.max_gen, customers);
    let neighbours = Neighbours::by(problem, widest, control, |from, to| spacetime.between(from, to));
    let mut random = Random::new(control.seed);
    let mut workers: Vec<_> = (0..control.threads).map(|_| Worker::new(problem, settings)).collect();
    let mut population = vec![Individual::default(); settings.pop_size];
    let chromosomes = population::first(problem, settings, &spacetime, &mut random);
    // However short the time, the first chromosome is decoded, so that there is a plan.
    for_each(&mut workers, &mut population, |worker, index, individual| {
        if index == 0 || !control.must_stop() {
            worker.decode(&chromosomes[index], individual, || control.is_interrupted());
        }
    });
    population.retain(Individual::is_decoded);
    let mut best = population[fittest(&population)].clone();
    control.record(best.cost(), best.unserved());
    let mut offspring = population.clone();
    let generations = control.iteration_limit.map_or(settings.max_gen, |limit| settings.max_gen.min(limit as usize));
    for generation in (1..=generations).take_while(|_| customers > 0 && !control.must_stop()) {
        let fitness: Vec<_> = population.iter().map(Individual::fitness).collect();
        let parents = sample(&fitness);
        let seeds: Vec<_> = parents.iter().map(|_| random.bits()).collect();
        let (tries, range) = (search_tries(settings, generation), search_range(settings, generation, customers));
        inherit(&mut population, &parents, &mut offspring);
        for_each(&mut workers, &mut offspring, |worker, index, child| {
            worker.improve(child, &neighbours, tries, range, &mut Random::new(seeds[index]), control);
        });
        std::mem::swap(&mut population, &mut offspring);
        let leader = fittest(&population);
        if population[leader].beats(&best) {
            best.copy_from(&population[leader]);
        } else {
            let weakest = (0..population.len())
                .fold(0, |worst, i| if population[worst].beats(&population[i]) { i } else { worst });
            population[weakest].copy_from(&best);
        }
        control.count(1);
        control.record(best.cost(), best.unserved());
    }
    best
}

/// Makes each child a copy of its parent. A parent's last child, most often its only one, takes its buffers over.
fn inherit(population: &mut [Individual], parents: &[usize], offspring: &mut [Individual]) {
    let mut last_child = vec![0; population.len()];
    parents.iter().enumerate().for_each(|(child, &parent)| last_child[parent] = child);
    for (index, (child, &parent)) in offspring.iter_mut().zip(parents).enumerate() {
        if index == last_child[parent] {
            std::mem::swap(child, &mut population[parent]);
        } else {
            child.copy_from(&population[parent]);
        }
    }
}

fn fittest(population: &[Individual]) -> usize {
    (0..population.len()).fold(0, |best, index| if population[index].beats(&population[best]) { index } else { best })
}

fn for_each(
    workers: &mut [Worker],
    population: &mut [Individual],
    work: impl Fn(&mut Worker, usize, &mut Individual) + Sync,
) {
    let share = population.len().div_ceil(workers.len());
    parallel::map(
        workers.iter_mut().zip(population.chunks_mut(share)).enumerate(),
        |(chunk, (worker, individuals))| {
            individuals
                .iter_mut()
                .enumerate()
                .for_each(|(index, individual)| work(worker, chunk * share + index, individual));
        },
    );
}
