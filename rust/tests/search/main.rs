//! Seeded random problems through both engines. Debug assertions are on, so every predicted change
//! in cost is compared with the real one, and every committed route with the plain evaluation.

mod generate;
mod replan;
mod trips;
mod week;

use generate::{NEVER, random_day_of_related_orders, random_problem, random_vroom_problem};
use sdvrp_rs::check::{Checked, check};
use sdvrp_rs::control::Control;
use sdvrp_rs::hgvnsa::{self, Departure, Settings};
use sdvrp_rs::problem::{Geometry, Neighbours, Problem, Rounding, Route, Travel, Vehicle};
use sdvrp_rs::random::Random;
use sdvrp_rs::record::StatedPlan;
use sdvrp_rs::rules::{self, time::Timer};
use sdvrp_rs::search::{self, Switches};

/// Checks every rule, and that nobody is left out whom an idle vehicle could serve alone.
fn assert_valid(problem: &Problem, routes: &[Route], seed: u64) -> Checked {
    let checked = check(problem, &StatedPlan::of(problem, routes.to_vec()));
    assert!(checked.violations.is_empty(), "seed {seed}: {:?} in {routes:?}", checked.violations);
    let is_idle =
        |vehicle: &&Vehicle| routes.iter().filter(|route| route.vehicle == vehicle.number).count() < vehicle.count;
    for short in checked.shortfalls.iter().filter(|short| !short.is_skipped) {
        let (node, alone) = (&problem.nodes[short.customer], [problem.whole(short.customer)]);
        assert!(node.is_required(), "seed {seed}: {node:?} is served in part");
        let could_serve = |vehicle: &Vehicle| rules::cost(problem, vehicle, &alone, &mut Timer::default()).is_some();
        let is_neglected = short.left == node.order()
            && problem.groups.index_of(short.customer).is_none()
            && problem.vehicles.iter().filter(is_idle).any(could_serve);
        assert!(!is_neglected, "seed {seed}: {node:?} is left out");
    }
    checked
}

fn sound_search(problem: &Problem, seed: u64, steps: u64, threads: usize) -> Vec<Route> {
    let control = Control::new(None, Some(steps), seed, threads);
    let routes = search::solve(problem, &[], Switches::without(&[]), &control);
    let cost = assert_valid(problem, &routes, seed).cost.total();
    let claimed = control.history().last().expect("a search records its plan").cost;
    // Under traffic or rests, the finished plan is timed more thoroughly than the search can afford.
    let is_right = cost - claimed < 1e-4 && (claimed - cost < 1e-4 || problem.uses.hours());
    assert!(is_right, "seed {seed}: it costs {cost}, not {claimed}");
    routes
}

#[test]
fn small_searches_keep_every_rule_and_know_their_cost() {
    (0..500).for_each(|seed| _ = sound_search(&random_problem(seed, 4 + seed as usize % 25, false), seed, 800, 1));
}

#[test]
fn working_days_do_too() {
    let mut reloads = 0;
    for seed in 2000..2500 {
        let problem = random_problem(seed, 4 + seed as usize % 25, true);
        let routes = sound_search(&problem, seed, 600, 1);
        reloads += routes.iter().flat_map(|route| &route.activities).filter(|at| problem.is_depot(at.node)).count();
    }
    assert!(reloads > 50, "only {reloads} reloads were tested");
}

#[test]
fn days_with_rules_between_orders_do_too() {
    let mut followers = 0;
    for seed in 4000..4400 {
        let problem = random_day_of_related_orders(seed, 4 + seed as usize % 25);
        let routes = sound_search(&problem, seed, 600, 1);
        let visits = routes.iter().flat_map(|route| &route.activities);
        followers += visits.filter(|visit| !problem.groups.predecessors(visit.node).is_empty()).count();
    }
    assert!(followers > 100, "only {followers} visits after others were tested");
}

#[test]
fn problems_under_vrooms_rules_do_too() {
    let mut breaks = 0;
    for seed in 3000..3300 {
        let problem = random_vroom_problem(seed, 4 + seed as usize % 25);
        let routes = sound_search(&problem, seed, 600, 1);
        breaks += routes.iter().map(|route| problem.vehicles[route.vehicle].required_breaks().len()).sum::<usize>();
    }
    assert!(breaks > 300, "only {breaks} breaks were tested");
}

#[test]
fn threaded_searches_do_too() {
    (1000..1024).for_each(|seed| _ = sound_search(&random_problem(seed, 300, seed % 2 == 0), seed, 6000, 2));
}

#[test]
fn the_papers_method_keeps_every_rule() {
    let settings = Settings {
        max_gen: 10,
        pop_size: 6,
        epsilon: [0.5, 0.02],
        beta: [0.15, 0.3],
        w: 4.0,
        a: [0.5, 0.5],
        alpha: [2.5, 0.95, 4.2],
        split: true,
        departure: Departure::Tdpm,
        chaotic: true,
        adaptive: true,
    };
    for seed in 0..150 {
        let mut problem = random_problem(seed, 20, false);
        problem.nodes.iter_mut().for_each(|node| node.skip_cost = NEVER);
        problem.vehicles.truncate(1);
        let best = hgvnsa::solve(&problem, &settings, &Control::new(None, None, seed, 1));
        let routes: Vec<_> = best.routes().map(|visits| Route { vehicle: 0, activities: visits.to_vec() }).collect();
        assert_valid(&problem, &routes, seed);
    }
}

#[test]
fn the_tree_finds_the_same_neighbours_as_comparing_all_pairs() {
    let mut problem = random_problem(1, 5, false);
    let mut random = Random::new(1);
    // A coarse grid gives many ties and duplicates.
    let places: Vec<_> = (0..1500).map(|_| (random.below(30) as f64, random.below(30) as f64)).collect();
    problem.nodes.resize(places.len(), problem.nodes[0]);
    problem.travel = Travel::from_geometry(Geometry::new(&places, false, 1.0, Rounding::None, 1.0));
    let control = Control::new(None, None, 0, 1);
    let (tree, pairs) = (
        Neighbours::new(&problem, 20, &control),
        Neighbours::by(&problem, 20, &control, |a, b| problem.travel.distance(a, b)),
    );
    for customer in problem.customers() {
        let lengths = |lists: &Neighbours| {
            lists
                .of(customer)
                .iter()
                .map(|&other| problem.travel.distance(customer, other as usize))
                .collect::<Vec<_>>()
        };
        assert_eq!(lengths(&tree), lengths(&pairs));
    }
}
