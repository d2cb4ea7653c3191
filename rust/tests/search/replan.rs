//! Random days that are planned again several times, so that the search's assertions also see vehicles under way.

use sdvrp_rs::check::{Checked, check};
use sdvrp_rs::control::Control;
use sdvrp_rs::problem::Problem;
use sdvrp_rs::random::Random;
use sdvrp_rs::record::{Log, StatedPlan, StatedRoute};
use sdvrp_rs::replan::{Request, replan};
use sdvrp_rs::search::{self, Switches};

use crate::generate::{random_day_of_related_orders, random_day_of_trips, random_problem};

/// A plan that states every figure, as its file would.
pub fn stated(checked: &Checked) -> StatedPlan {
    let idle = checked.idle.iter().map(|&who| StatedRoute { who, ..StatedRoute::default() });
    let routes = checked.logs.iter().map(Into::into).chain(idle).collect();
    StatedPlan { routes, now: checked.now, today: checked.today, margin: checked.margin }
}

/// A plan for the problem without every third of its customers, who are new when it is planned again.
fn morning(problem: &Problem, seed: u64) -> Checked {
    let mut first = problem.clone();
    for node in first.nodes[problem.depots..].iter_mut().step_by(3).filter(|node| node.shipment.partner().is_none()) {
        node.skip_cost = 0.0;
    }
    let routes = search::solve(&first, &[], Switches::without(&[]), &Control::new(None, Some(100), seed, 1));
    check(problem, &StatedPlan::of(problem, routes))
}

/// Plans a day again three times, and checks each plan. Returns how often a route under way gained a stop.
fn follow_day(problem: &Problem, seed: u64, steps: u64, threads: usize) -> usize {
    let (mut random, mut extended) = (Random::new(seed), 0);
    let (mut old, mut now) = (morning(problem, seed), 0.0);
    for _ in 0..3 {
        now += 70.0 * random.unit();
        let request = Request { now: Some(now), today: 0, change_cost: (seed % 2) as f64, down: Vec::new() };
        let control = Control::new(None, Some(steps), seed, threads).balancing(seed.is_multiple_of(7).then_some(0.05));
        let control = control.with_margin(if seed.is_multiple_of(5) { 12.0 } else { 0.0 });
        let new = replan(problem, &stated(&old), &request, Switches::without(&[]), &control).checked;
        assert!(new.violations.is_empty(), "seed {seed} at {now}: {:?}", new.violations);
        let rank = |customer: usize| problem.nodes[customer].rank;
        let may_be_short = |customer: usize| {
            old.shortfalls.iter().any(|short| short.customer == customer || rank(short.customer) > rank(customer))
        };
        assert!(new.shortfalls.iter().all(|short| may_be_short(short.customer)), "seed {seed} at {now}");
        let again = check(problem, &stated(&new));
        assert!(again.violations.is_empty(), "seed {seed} at {now}: {:?}", again.violations);
        assert!((again.cost.total() - new.cost.total()).abs() < 1e-5, "seed {seed} at {now}");
        for before in old.logs.iter().filter(|log| log.departure < now) {
            let after = new.logs.iter().find(|log| log.who == before.who).expect("it is under way");
            let past = |log: &Log| {
                let begun = log.activities.iter().filter(|at| at.start < now);
                begun.map(|at| (at.activity, at.start, at.leave, at.cargo.load)).collect::<Vec<_>>()
            };
            assert_eq!(past(before), past(after), "seed {seed} at {now}");
            extended += usize::from(after.activities.len() > before.activities.len());
        }
        old = new;
    }
    extended
}

#[test]
fn a_day_that_goes_as_planned_stays_valid_and_loses_no_order() {
    let mut extended = 0;
    for seed in 3000..3900 {
        let (size, steps, threads) = if seed % 50 == 0 { (300, 4000, 2) } else { (20, 300, 1) };
        extended += follow_day(&random_problem(seed, size, seed % 3 > 0), seed, steps, threads);
    }
    assert!(extended > 50, "only {extended} routes under way gained a stop");
}

#[test]
fn so_does_one_whose_trips_are_chained_anew() {
    let extended: usize = (5000..5080).map(|seed| follow_day(&random_day_of_trips(seed, 30), seed, 1200, 1)).sum();
    assert!(extended > 5, "only {extended} routes under way gained a stop");
}

#[test]
fn so_does_one_with_rules_between_orders() {
    let extended: usize =
        (6000..6400).map(|seed| follow_day(&random_day_of_related_orders(seed, 20), seed, 300, 1)).sum();
    assert!(extended > 10, "only {extended} routes under way gained a stop");
}
