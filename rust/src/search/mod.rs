//! The default engine: ruin and recreate under simulated annealing. docs/engine.md tells how it works.
//!
//! From the bottom up:
//! - `tour`, `settle`, `curve`: one route with its running sums.
//! - `state`, `journal`, `snapshot`: a plan that can be edited, undone and saved.
//! - `nearby`, `scan`, `quote`, `splitting`, `relay`, `recreate`: serving a customer.
//! - `ruin`, `tails`, `fleet`, `reshare`, `trail`: disturbing a plan. `searcher` combines them into a step.
//! - `anneal`, `squeeze`: many steps.
//! - `evolve`, with `population`, `pool` and `partition`: a whole `budget` on a small problem.
//! - `regions`, with `region`: a whole budget on a large one.

mod anneal;
mod budget;
mod context;
mod curve;
mod evolve;
mod fleet;
mod journal;
mod nearby;
mod partition;
mod pool;
mod population;
mod quote;
mod recreate;
mod region;
mod regions;
mod relay;
mod reshare;
mod ruin;
mod scan;
mod searcher;
mod settle;
mod snapshot;
mod splitting;
mod squeeze;
mod state;
mod tails;
mod tour;
mod trail;

use anneal::{Climate, Cooling};
use budget::Budget;
use context::Context;
use evolve::Evolution;
use searcher::Searcher;

use crate::control::Control;
use crate::problem::Problem;
use crate::route::Route;

/// Above this many customers, one long annealing run beats a population.
const MAX_EVOLVED: u64 = 450;
/// Above this many, the budget is too thin to spend any on closing tours.
const MAX_FOR_CLOSING_TOURS: u64 = 2000;
const REHEARSAL_SHARE: f64 = 0.08;
/// Chains of split customers pool poorly, so their population needs a little longer.
const RELAYED_REHEARSAL_SHARE: f64 = 0.1;
/// A vehicle is dear if it costs more than this many typical legs.
const DEAR: f64 = 10.0;

/// The best routes found within the limits of `control`, starting from what is valid of `initial`.
pub fn solve(problem: &Problem, initial: &[Route], control: &Control) -> Vec<Route> {
    if problem.customers().is_empty() {
        return Vec::new();
    }
    let context = Context::new(problem, control);
    let size = context.size() as u64;
    let mut searcher = Searcher::new(&context, control.seed);
    searcher.state.load(initial);
    let mut best = searcher.state.snapshot();
    searcher.complete(control);
    best.keep_better(&searcher.state.snapshot());
    control.record(best.score.cost(), best.unserved);

    // A short descent shows how fast steps are, and what size of change is typical.
    let budget = Budget::new(control, context.size());
    let cold = searcher.typical_leg_cost() * 0.05;
    let descent = Cooling { steps: budget.allow((10 * size).clamp(200, 30_000), 1), from: cold, to: cold };
    best.keep_better(&searcher.anneal(descent, control));
    control.record(best.score.cost(), best.unserved);
    let (leg_cost, climate) = (searcher.typical_leg_cost(), searcher.measure_climate(budget.allow(300, 1), control));

    let are_vehicles_dear = problem.vehicles.len() == 1 && problem.vehicles[0].fixed_cost > DEAR * leg_cost;
    let mut evolution = Evolution::new(problem, climate, are_vehicles_dear, &best);

    // A long run is hot for most of its time, so a rehearsal first gives a good plan to whoever stops early.
    let share = if context.can_relay { RELAYED_REHEARSAL_SHARE } else { REHEARSAL_SHARE };
    for (budget, is_rehearsal) in [(budget.first(share), true), (budget, false)] {
        if budget.steps_left() == 0 {
            continue;
        }
        searcher.state.load(best.in_use());
        if best.unserved > 0 {
            best.keep_better(&searcher.squeeze(&mut (budget.steps_left() / 4), control));
            searcher.state.load(best.in_use());
        }
        if are_vehicles_dear && size <= MAX_FOR_CLOSING_TOURS {
            searcher.shrink_fleet(searcher.fewest_tours(), &mut (budget.steps_left() / 5), control);
            best.keep_better(&searcher.state.snapshot());
        }
        if size <= MAX_EVOLVED && budget.steps_left() > 3 * size * size {
            evolution.run(&mut searcher, &budget, &mut best);
        } else if is_rehearsal {
            searcher.anneal_by_regions(Climate { hot: climate.hot.min(leg_cost), ..climate }, 0.0, &budget, &mut best);
        } else {
            let may_close_tours = size <= MAX_FOR_CLOSING_TOURS && searcher.state.in_use > searcher.fewest_tours() + 1;
            searcher.anneal_by_regions(climate, if may_close_tours { 0.08 } else { 0.0 }, &budget, &mut best);
            searcher.close_tours_by_regions(climate, &budget, &mut best);
        }
    }
    control.record(best.score.cost(), best.unserved);
    best.in_use().cloned().collect()
}
