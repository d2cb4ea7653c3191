//! Seeded random problems through both engines. Debug assertions are on, so every predicted change
//! in cost is compared with the real one, and every committed route with the plain evaluation.

mod generate;

use generate::{NEVER, random_problem};
use sdvrp_rs::check::{Checked, check};
use sdvrp_rs::control::Control;
use sdvrp_rs::hgvnsa::{self, Departure, Settings};
use sdvrp_rs::problem::{Geometry, Goods, Neighbours, Problem, Rounding, Route, Travel, Vehicle};
use sdvrp_rs::random::Random;
use sdvrp_rs::rules::{self, time::Timer};
use sdvrp_rs::search::{self, Switches};

/// Checks every rule, and that nobody is left out whom an idle vehicle could serve alone.
fn assert_valid(problem: &Problem, routes: &[Route], seed: u64) -> Checked {
    let checked = check(problem, &routes.iter().map(|route| (route.clone(), Default::default())).collect::<Vec<_>>());
    assert!(checked.violations.is_empty(), "seed {seed}: {:?} in {routes:?}", checked.violations);
    let is_idle =
        |vehicle: &&Vehicle| routes.iter().filter(|route| route.vehicle == vehicle.number).count() < vehicle.count;
    for short in checked.shortfalls.iter().filter(|short| !short.is_skipped) {
        let (node, alone) = (&problem.nodes[short.customer], [problem.whole(short.customer)]);
        assert!(node.is_required(), "seed {seed}: {node:?} is served in part");
        let could_serve = |vehicle: &Vehicle| rules::cost(problem, vehicle, &alone, &mut Timer::default()).is_some();
        let is_neglected = short.left == node.order() && problem.vehicles.iter().filter(is_idle).any(could_serve);
        assert!(!is_neglected, "seed {seed}: {node:?} is left out");
    }
    checked
}

fn sound_search(problem: &Problem, seed: u64, steps: u64, threads: usize) -> Vec<Route> {
    let control = Control::new(None, Some(steps), seed, threads);
    let routes = search::solve(problem, &[], Switches::without(&[]), &control);
    // Changes steer the search, but are no part of a plan's cost.
    let changes = |route: &Route| {
        let nodes = route.activities.iter().map(|activity| activity.node);
        rules::replanning::change_cost(problem, &problem.vehicles[route.vehicle], nodes)
    };
    let cost: f64 =
        assert_valid(problem, &routes, seed).cost.components().into_iter().chain(routes.iter().map(changes)).sum();
    let claimed = control.history().last().expect("a search records its plan").cost;
    assert!((cost - claimed).abs() < 1e-4, "seed {seed}: it costs {cost}, not {claimed}");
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
fn threaded_searches_do_too() {
    (1000..1024).for_each(|seed| _ = sound_search(&random_problem(seed, 300, seed % 2 == 0), seed, 6000, 2));
}

/// Puts the first half of a route under way, on a vehicle of its own; false if that half is no valid route.
fn lock(problem: &mut Problem, route: &Route) -> bool {
    let locked = route.activities[..route.activities.len().div_ceil(2)].to_vec();
    let visits: Vec<_> = locked.iter().filter(|activity| !problem.is_depot(activity.node)).copied().collect();
    let vehicle = Vehicle { count: 1, locked, ..problem.vehicles[route.vehicle].clone() };
    let is_valid = visits.iter().all(|visit| *visit == problem.whole(visit.node))
        && rules::cost(problem, &vehicle, &vehicle.locked, &mut Timer::default()).is_some();
    if is_valid {
        visits
            .iter()
            .for_each(|visit| (problem.nodes[visit.node].max_visits, problem.nodes[visit.node].skip_cost) = (1, NEVER));
        let lists =
            std::sync::Arc::make_mut(&mut problem.terms).iter_mut().filter_map(|terms| terms.allowed_vehicles.as_mut());
        lists.for_each(|allowed| allowed.push(allowed[route.vehicle]));
        problem.vehicles.push(vehicle);
    }
    is_valid
}

#[test]
fn locked_prefixes_stay_and_their_routes_go_on() {
    let mut extended = 0;
    for seed in 3000..3150 {
        let (size, steps, threads) = if seed % 25 == 0 { (300, 4000, 2) } else { (20, 500, 1) };
        let mut problem = random_problem(seed, size, seed % 2 == 0);
        sound_search(&problem, seed, 50, 1).iter().take(3).for_each(|route| _ = lock(&mut problem, route));
        let mut problem = problem.prepared();
        let is_locked =
            |node| problem.vehicles.iter().flat_map(|vehicle| &vehicle.locked).any(|done| done.node == node);
        let waiting: Vec<_> = problem.customers().step_by(3).filter(|&customer| !is_locked(customer)).collect();
        waiting.into_iter().for_each(|customer| problem.nodes[customer].goods = Goods::AtDepot);
        std::sync::Arc::make_mut(&mut problem.terms).iter_mut().for_each(|terms| terms.earlier_vehicles = vec![0]);
        problem.change_cost = (seed % 3) as f64;
        let problem = problem.prepared();
        let routes = sound_search(&problem, seed, steps, threads);
        for vehicle in problem.vehicles.iter().filter(|vehicle| !vehicle.locked.is_empty()) {
            let route = routes.iter().find(|route| route.vehicle == vehicle.number).expect("it is under way");
            assert!(route.activities.starts_with(&vehicle.locked), "seed {seed}");
            extended += usize::from(route.activities.len() > vehicle.locked.len());
        }
    }
    assert!(extended > 50);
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
