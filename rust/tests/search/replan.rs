//! Random days that are planned again several times, so that the search's assertions also see vehicles under way.

use sdvrp_rs::check::{Checked, check};
use sdvrp_rs::control::Control;
use sdvrp_rs::problem::Problem;
use sdvrp_rs::random::Random;
use sdvrp_rs::record::{Log, Logged, StatedActivity, StatedBreak, StatedPlan, StatedRoute};
use sdvrp_rs::replan::{Request, replan};
use sdvrp_rs::search::{self, Switches};

use crate::generate::random_problem;

/// A plan that states every figure, as its file would.
fn stated(checked: &Checked) -> StatedPlan {
    let activity = |at: &Logged| StatedActivity {
        activity: at.activity,
        is_reload: at.is_reload,
        stage: at.stage,
        is_locked: at.is_locked,
        receiver: at.receiver,
        distance: Some(at.leg.distance),
        driving: Some(at.leg.driving),
        arrival: Some(at.arrival),
        start: Some(at.start),
        leave: Some(at.leave),
        load: Some(at.cargo.load),
        extra_load: Some(at.cargo.extra_load.clone()),
        early: Some(at.early),
        late: Some(at.late),
        satisfaction: Some(at.satisfaction),
        update: None,
    };
    let route = |log: &Log| StatedRoute {
        who: log.who,
        rates: Some(log.rates),
        departure: Some(log.departure),
        end: Some(log.end),
        distance: Some(log.driven().distance),
        driving: Some(log.driven().driving),
        load: Some(log.cargo.load),
        extra_load: Some(log.cargo.extra_load.clone()),
        activities: log.activities.iter().map(activity).collect(),
        breaks: log
            .breaks
            .iter()
            .map(|at| StatedBreak { index: Some(at.index), start: Some(at.start), end: Some(at.end) })
            .collect(),
        rounding: 0.0,
    };
    let idle = checked.idle.iter().map(|&who| StatedRoute { who, ..StatedRoute::default() });
    StatedPlan { routes: checked.logs.iter().map(route).chain(idle).collect(), now: checked.now }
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

#[test]
fn a_day_that_goes_as_planned_stays_valid_and_loses_no_order() {
    let mut extended = 0;
    for seed in 3000..3900 {
        let (size, steps, threads) = if seed % 50 == 0 { (300, 4000, 2) } else { (20, 300, 1) };
        let (problem, mut random) = (random_problem(seed, size, seed % 3 > 0), Random::new(seed));
        let (mut old, mut now) = (morning(&problem, seed), 0.0);
        for _ in 0..3 {
            now += 70.0 * random.unit();
            let request = Request { now: Some(now), change_cost: (seed % 2) as f64, down: Vec::new() };
            let control = Control::new(None, Some(steps), seed, threads).balancing((seed % 7 == 0).then_some(0.05));
            let new = replan(&problem, &stated(&old), &request, Switches::without(&[]), &control).checked;
            assert!(new.violations.is_empty(), "seed {seed} at {now}: {:?}", new.violations);
            let rank = |customer: usize| problem.nodes[customer].rank;
            let may_be_short = |customer: usize| {
                old.shortfalls.iter().any(|short| short.customer == customer || rank(short.customer) > rank(customer))
            };
            assert!(new.shortfalls.iter().all(|short| may_be_short(short.customer)), "seed {seed} at {now}");
            let again = check(&problem, &stated(&new));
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
    }
    assert!(extended > 50, "only {extended} routes under way gained a stop");
}
