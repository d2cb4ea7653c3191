//! The default engine: ruin and recreate under simulated annealing. docs/engine.md tells how it works.
//!
//! From the bottom up, each using only those before it:
//! - `params`, `settings`, `context`, `budget`, `nearby`, `operator`: what all share.
//! - `insert` and `perturb`: the operators. `step` combines them.
//! - `set_partition`, `anneal`, `fleet_min`, `most_prizes`: the pool of routes, and many steps.
//! - `chain`: giving whole trips to vehicles anew. `single_trips`: planning trips before days.
//! - `last_pass`: ties, and orders that an idle vehicle could serve.
//! - `genetic`: a whole budget on a small problem. `decompose`: the same on a large one.
//! - `larger_fleet`: reaching the smallest fleet again, with cheaper routes.
//! - `regulars`: a first plan for a week in which many customers keep their vehicle.
//! - `phases`: the parts of a run. `schedule`: which of them a problem gets.
//! - `alike`: equal vehicle types as one. `margin`: whose windows can be narrowed.
//! - `balance`: even working days, once the cheapest plan is known.

mod alike;
mod anneal;
mod balance;
mod budget;
mod chain;
mod context;
mod decompose;
mod fleet_min;
mod genetic;
mod insert;
mod larger_fleet;
mod last_pass;
mod margin;
mod most_prizes;
mod nearby;
mod operator;
mod params;
mod perturb;
mod phases;
mod regulars;
mod schedule;
mod set_partition;
mod settings;
mod single_trips;
mod step;

pub use balance::{Found, solve_evenly};
pub use budget::within_time_limit;
pub use context::Switches;

use budget::{Budget, Spent};
use context::Context;
use params::balance::CHEAPEST_SHARE;

use params::run::WARM_UP_SHARE;
use phases::{Phase, Run};
use schedule::Stage;
use step::Searcher;

use crate::control::Control;
use crate::problem::{Problem, Route};

/// The cheapest routes found within the limits of `control`, starting from what is valid of `initial`.
pub fn solve(problem: &Problem, initial: &[Route], switches: Switches, control: &Control) -> Vec<Route> {
    solve_until(problem, initial, switches, control, 1.0)
}

/// The routes that such a search would begin with.
pub fn first_routes(problem: &Problem, initial: &[Route], switches: Switches, control: &Control) -> Vec<Route> {
    let context = Context::new(problem, switches, control);
    let mut searcher = Searcher::new(&context, control.seed);
    control.muted(|| phases::first_plan(&mut searcher, initial, control)).routes().cloned().collect()
}

/// As [`solve`], until this `share` of the limits is spent.
fn solve_until(problem: &Problem, initial: &[Route], switches: Switches, control: &Control, share: f64) -> Vec<Route> {
    if problem.customers().is_empty() {
        return Vec::new();
    }
    let context = Context::new(problem, switches, control);
    let share = if control.balance.is_some() { share * CHEAPEST_SHARE } else { share };
    let budget = Budget::new(control, &context).first(share);
    if initial.is_empty() && regulars::applies(&context) {
        let routes = regulars::plan_to_start_from(&context, &budget, run_within_another);
        return run(&context, &routes, &budget.next(1.0), true);
    }
    run(&context, initial, &budget, true)
}

/// A run whose plan is searched further.
fn run_within_another(context: &Context, initial: &[Route], budget: &Budget) -> Vec<Route> {
    run(context, initial, budget, false)
}

/// One whole run, which goes on from what is valid of `initial`.
fn run(context: &Context, initial: &[Route], budget: &Budget, is_final: bool) -> Vec<Route> {
    let (control, mut searcher) = (budget.control, Searcher::new(context, budget.control.seed));
    let first_plan = phases::first_plan(&mut searcher, initial, control);
    let mut whole_budget = budget.measured_from_now();
    let mut run = Run::begin(searcher, first_plan, &whole_budget, run_within_another);

    for stage in [Stage::WarmUp, Stage::Main] {
        let tidying_share = schedule::tidying_share(&run);
        let each_day_share = schedule::each_day_share(&run);
        let share = if stage == Stage::WarmUp { WARM_UP_SHARE } else { (1.0 - tidying_share) * (1.0 - each_day_share) };
        if whole_budget.first(share).steps_left() == 0 {
            continue;
        }
        run.return_to_best();
        for phase in schedule::PREPARATION {
            if schedule::is_needed(phase, &run, stage) {
                let before = Spent::so_far(control);
                run.perform(phase, &whole_budget.first(share));
                whole_budget.disregard(before);
            }
        }
        let budget = whole_budget.first(share);
        for &phase in schedule::improvement(&run, stage, &budget) {
            run.perform(phase, &budget);
        }
        if stage == Stage::Main && tidying_share > 0.0 {
            run.perform(Phase::Tidy, &whole_budget.first(1.0 - each_day_share));
        }
    }
    if schedule::each_day_share(&run) > 0.0 {
        run.perform(Phase::EachDay, &whole_budget);
    }
    run.finish(control, is_final)
}
