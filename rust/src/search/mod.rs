//! The default engine: ruin and recreate under simulated annealing.
//!
//! From the bottom up:
//! - `tour`, `curve`: one route with its running sums. `state`, `journal`, `snapshot`: a plan that can be edited, undone and saved.
//! - `offers`, `splitting`, `relay`, `recreate`: serving a customer.
//! - `ruin`, `tails`, `fleet`, `reshare`, `trail`: disturbing a plan. `searcher` combines them into a step.
//! - `anneal`, `squeeze`: many steps. `evolve`, `regions`: a whole `budget`, on all threads.

#[macro_use]
mod tune;
mod anneal;
mod budget;
mod context;
mod curve;
mod evolve;
mod fleet;
mod journal;
mod nearby;
mod offers;
mod partition;
mod pool;
mod recreate;
mod regions;
mod relay;
mod reshare;
mod ruin;
mod searcher;
mod snapshot;
mod splitting;
mod squeeze;
mod state;
mod tails;
mod tour;
mod trail;

use anneal::Cooling;
use budget::Budget;
use context::Context;
use searcher::Searcher;

use crate::control::Control;
use crate::problem::Problem;
use crate::route::Route;

/// The best routes found within the limits of `control`, starting from what is valid of `initial`.
pub fn solve(problem: &Problem, initial: &[Route], control: &Control) -> Vec<Route> {
    if problem.customers().is_empty() {
        return Vec::new();
    }
    let context = Context::new(problem);
    let size = context.size() as u64;
    let mut searcher = Searcher::new(&context, control.seed);
    searcher.state.load(initial);
    let mut best = searcher.state.snapshot();
    searcher.complete(control);
    best.keep_better(&searcher.state.snapshot());
    control.record(best.score.cost(), best.unserved);

    // A short descent finds the unit of temperature, and how fast steps are.
    let budget = Budget::new(control, context.size());
    let cold = searcher.typical_leg_cost() * 0.05;
    let descent = Cooling { steps: budget.allow((10 * size).clamp(200, 30_000), 1), from: cold, to: cold };
    best.keep_better(&searcher.anneal(descent, control));
    control.record(best.score.cost(), best.unserved);
    let unit = searcher.typical_leg_cost();
    searcher.tolerate_overloads(unit);
    let (small, typical) = searcher.typical_rises(budget.allow(300, 1), control);
    let (hot, cold) = ((tune!("HQ", 0.2) * typical).clamp(0.7 * unit, 4.0 * unit), (tune!("CQ", 0.07) * small).clamp(0.03 * unit, 0.3 * unit));
    let (hot, cold) = (hot * tune!("HOT", 1.0), cold * tune!("COLD", 1.0));

    if best.unserved > 0 {
        best.keep_better(&searcher.squeeze(&mut (budget.steps_left() / 4), control));
        searcher.state.load(best.in_use());
    }
    let are_vehicles_dear = problem.vehicles.len() == 1 && problem.vehicles[0].fixed_cost > tune!("DEAR", 10.0) * unit;
    if are_vehicles_dear {
        let mut steps = (budget.steps_left() as f64 * tune!("SHRINK", 0.2)) as u64;
        searcher.shrink_fleet(searcher.fewest_tours(), &mut steps, control);
        best.keep_better(&searcher.state.snapshot());
    }

    if budget.steps_left() as f64 > tune!("EVOLVE", 30.0) * (size * size) as f64 {
        evolve::evolve(&mut searcher, hot, cold, are_vehicles_dear, &budget, &mut best);
    } else {
        searcher.anneal_by_regions(hot, cold, &budget, &mut best);
    }
    control.record(best.score.cost(), best.unserved);
    best.in_use().cloned().collect()
}
