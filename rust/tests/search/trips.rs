//! Days of several trips, with enough steps for the phases that plan trips, chain them and change the fleet.

use sdvrp_rs::problem::{Problem, Route};

use crate::generate::random_day_of_trips;
use crate::sound_search;

fn reloads(problem: &Problem, routes: &[Route]) -> usize {
    routes.iter().flat_map(|route| &route.activities).filter(|at| problem.is_depot(at.node)).count()
}

/// Checks the search of each seed's day, and returns how many reloads their plans have.
fn search_days(seeds: std::ops::Range<u64>, most_customers: usize, steps: u64, threads: usize) -> usize {
    let search = |seed| {
        let problem = random_day_of_trips(seed, most_customers);
        reloads(&problem, &sound_search(&problem, seed, steps, threads))
    };
    seeds.map(search).sum()
}

#[test]
fn one_annealing_run_keeps_every_rule() {
    let reloads = search_days(4000..4100, 60, 3000, 1);
    assert!(reloads > 100, "only {reloads} reloads were tested");
}

#[test]
fn a_population_does_too() {
    let reloads = search_days(4100..4160, 16, 6000, 1);
    assert!(reloads > 20, "only {reloads} reloads were tested");
}

#[test]
fn regions_on_two_threads_do_too() {
    let reloads = search_days(4200..4220, 300, 10_000, 2);
    assert!(reloads > 50, "only {reloads} reloads were tested");
}

#[test]
fn the_same_seed_gives_the_same_plan() {
    for (seed, most_customers, threads) in [(4300, 15, 1), (4301, 15, 2), (4302, 150, 1), (4303, 200, 2)] {
        let problem = random_day_of_trips(seed, most_customers);
        let search = || sound_search(&problem, seed, 6000, threads);
        assert_eq!(search(), search(), "seed {seed}");
    }
}
