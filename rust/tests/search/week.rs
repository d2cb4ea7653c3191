//! Random weeks, from nothing and planned again.

use sdvrp_rs::check::{Checked, check};
use sdvrp_rs::control::Control;
use sdvrp_rs::problem::Problem;

use sdvrp_rs::replan::{Request, replan};
use sdvrp_rs::search::Switches;
use sdvrp_rs::week;

use crate::generate::random_week;
use crate::replan::stated;

fn sound_search(problem: &Problem, seed: u64, steps: u64, threads: usize) -> Checked {
    let control = Control::new(None, Some(steps), seed, threads);
    let checked = check(problem, &week::solve(problem, Switches::without(&[]), &control).0);
    assert!(checked.violations.is_empty(), "seed {seed}: {:?}", checked.violations);
    for short in checked.shortfalls.iter().filter(|short| !short.is_skipped) {
        assert!(problem.nodes[short.customer].is_required(), "seed {seed}: {} is served in part", short.customer);
    }
    let (cost, claimed) = (checked.cost.total(), control.history().last().expect("a search records its plan").cost);
    // Giving up waiting for the sake of weekly hours costs more, and thorough timing under traffic or rests less.
    let has_hours = problem.vehicles.iter().any(|vehicle| vehicle.max_total_duration.is_finite());
    assert!(cost - claimed < 1e-4 || has_hours, "seed {seed}: it costs {cost}, not {claimed}");
    assert!(claimed - cost < 1e-4 || problem.uses.hours(), "seed {seed}: it costs {cost}, not {claimed}");
    checked
}

#[test]
fn weeks_keep_every_rule_and_know_their_cost() {
    (0..400).for_each(|seed| _ = sound_search(&random_week(seed, 4 + seed as usize % 16), seed, 500, 1));
}

#[test]
fn their_regions_do_too() {
    (1000..1016).for_each(|seed| _ = sound_search(&random_week(seed, 150), seed, 5000, 2));
}

#[test]
fn planning_a_week_again_twice_breaks_no_rule_and_loses_no_order() {
    for seed in 2000..2200 {
        let problem = random_week(seed, 4 + seed as usize % 16);
        let mut plan = sound_search(&problem, seed, 300, 1);
        for (today, now) in [(0, 40.0 + (seed % 60) as f64), (1 + seed as usize % (problem.day_count - 1), 70.0)] {
            let earlier = stated(&plan);
            let request = Request { now: Some(now), today, change_cost: (seed % 2) as f64, down: Vec::new() };
            let control = Control::new(None, Some(200), seed, 1);
            let later = replan(&problem, &earlier, &request, Switches::without(&[]), &control).checked;
            assert!(later.violations.is_empty(), "seed {seed}: {:?}", later.violations);
            let unserved = |plan: &Checked| plan.shortfalls.iter().filter(|short| !short.is_skipped).count();
            assert!(problem.uses.ranks || unserved(&later) <= unserved(&plan), "seed {seed}: an order is lost");
            plan = later;
        }
    }
}
