//! The default engine: ruin and recreate under simulated annealing. docs/engine.md tells how it works.
//!
//! From the bottom up, each using only those before it:
//! - `params`, `context`, `budget`, `nearby`, `operator`: what all share.
//! - `insert` and `perturb`: the operators. `step` combines them.
//! - `set_partition`, `anneal`, `fleet_min`, `most_prizes`: the pool of routes, and many steps.
//! - `last_pass`: ties, and orders that an idle vehicle could serve.
//! - `genetic`: a whole budget on a small problem. `decompose`: the same on a large one.
//! - `margin`: whose windows can be narrowed. `balance`: even working days, once the cheapest plan is known.

mod anneal;
mod balance;
mod budget;
mod context;
mod decompose;
mod fleet_min;
mod genetic;
mod insert;
mod last_pass;
mod margin;
mod most_prizes;
mod nearby;
mod operator;
mod params;
mod perturb;
mod set_partition;
mod step;

pub use balance::{Found, solve_evenly};
pub use context::Switches;

use anneal::{Cooling, Temperatures};
use budget::Budget;
use context::Context;
use decompose::Scope;
use genetic::Genetic;
use params::balance::CHEAPEST_SHARE;
use params::run;
use step::Searcher;

use crate::control::Control;
use crate::problem::{Problem, Route};
use crate::rules::load::fewest_vehicles;
use crate::solution::Snapshot;

/// The cheapest routes found within the limits of `control`, starting from what is valid of `initial`.
pub fn solve(problem: &Problem, initial: &[Route], switches: Switches, control: &Control) -> Vec<Route> {
    solve_until(problem, initial, switches, control, 1.0)
}

/// The same, until this `share` of the limits is spent.
fn solve_until(problem: &Problem, initial: &[Route], switches: Switches, control: &Control, share: f64) -> Vec<Route> {
    if problem.customers().is_empty() {
        return Vec::new();
    }
    let context = Context::new(problem, switches, control);
    let (size, mut searcher) = (context.size() as u64, Searcher::new(&context, control.seed));
    let mut best = first_plan(&mut searcher, initial, control);

    // A short descent shows how fast steps are, and what size of change is typical.
    let whole_budget =
        Budget::new(control, &context).first(if control.balance.is_some() { share * CHEAPEST_SHARE } else { share });
    let steps = (run::DESCENT_STEPS_A_CUSTOMER * size).clamp(run::LEAST_DESCENT_STEPS, run::MOST_DESCENT_STEPS);
    let cold = anneal::typical_leg_cost(&searcher.solution) * run::DESCENT_TEMPERATURE;
    let descent = Cooling { steps: whole_budget.allow(steps, 1), from: cold, to: cold };
    best.keep_better(&anneal::run(&mut searcher, descent, None, control));
    best.report(problem, control);
    let leg_cost = anneal::typical_leg_cost(&searcher.solution);
    let temperatures = Temperatures::measure(&mut searcher, &whole_budget);

    let all_are_dear = problem.vehicles.iter().all(|vehicle| vehicle.fixed_cost > run::DEAR_VEHICLE * leg_cost);
    let are_vehicles_dear = problem.vehicles.len() == 1 && all_are_dear;
    let closes_routes_first = are_vehicles_dear || (context.is_day && all_are_dear);
    let may_close_routes = size <= run::MAX_FOR_CLOSING_ROUTES;
    let mut genetic = Genetic::new(problem, temperatures.for_population(&context), are_vehicles_dear, &best);

    // A long run is hot for most of its time, so a warm-up first gives a good plan to whoever stops early.
    for is_warm_up in [true, false] {
        let tidying = if context.is_day { 0.0 } else { run::TIDYING_FACTOR } * best.unserved as f64 / size as f64;
        let spared =
            if best.unserved > 0 { tidying.clamp(run::LEAST_TIDYING_SHARE, run::MOST_TIDYING_SHARE) } else { 0.0 };
        let budget = whole_budget.first(if is_warm_up { run::WARM_UP_SHARE } else { 1.0 - spared });
        if budget.steps_left() == 0 {
            continue;
        }
        searcher.solution.load(best.routes());
        if best.unserved > 0 {
            best.keep_better(&fleet_min::serve_all(
                &mut searcher,
                &mut (budget.steps_left() / run::SERVING_ALL_DIVISOR),
                control,
            ));
            searcher.solution.load(best.routes());
        }
        if most_prizes::applies(&searcher.solution) {
            best.keep_better(&most_prizes::run(
                &mut searcher,
                &mut (budget.steps_left() / run::SERVING_ALL_DIVISOR),
                control,
            ));
            searcher.solution.load(best.routes());
        }
        if closes_routes_first && may_close_routes {
            let mut steps = budget.steps_left() / run::CLOSING_DIVISOR;
            fleet_min::close_routes(&mut searcher, fewest_vehicles(problem), &mut steps, control);
            best.keep_better(&searcher.solution.snapshot());
        }
        if suits_population(&searcher, &budget, &best) {
            if context.is_mostly_shipments {
                genetic.run(&mut searcher, &budget.first(run::POPULATION_SHARE_FOR_SHIPMENTS), &mut best);
                searcher.solution.load(best.routes());
                let widened = temperatures.for_long_run(&context, &searcher.solution);
                decompose::anneal(&mut searcher, widened, Scope::Everyone, 0.0, &budget, &mut best);
            } else {
                genetic.run(&mut searcher, &budget, &mut best);
            }
        } else if best.unserved > run::FEW_UNSERVED && context.can_split {
            finish_most_orders(&mut searcher, temperatures, &budget, &mut best);
        } else if is_warm_up {
            let mild = Temperatures { hot: temperatures.hot.min(leg_cost), ..temperatures };
            decompose::anneal(&mut searcher, mild, Scope::Everyone, 0.0, &budget, &mut best);
        } else {
            let has_slack = may_close_routes
                && (!context.is_day || context.is_mostly_shipments)
                && searcher.solution.route_count() > fewest_vehicles(problem) + 1;
            let widened = temperatures.for_long_run(&context, &searcher.solution);
            decompose::anneal(
                &mut searcher,
                widened,
                Scope::Everyone,
                if has_slack { run::CLOSING_SHARE } else { 0.0 },
                &budget,
                &mut best,
            );
            decompose::close_routes(&mut searcher, temperatures, &budget, &mut best);
        }
        if spared > 0.0 && !is_warm_up {
            searcher.solution.load(best.routes());
            decompose::anneal(&mut searcher, temperatures, Scope::Served, 0.0, &whole_budget, &mut best);
        }
    }
    searcher.solution.load(best.routes());
    last_pass::run(&mut searcher, control);
    let last = searcher.solution.snapshot();
    let best = if best.score.beats(&last.score) { best } else { last };
    best.report(problem, control);
    best.routes().cloned().collect()
}

/// Whether a population would make more of the budget than one annealing run.
fn suits_population(searcher: &Searcher, budget: &Budget, best: &Snapshot) -> bool {
    let (context, size) = (searcher.context, searcher.context.size() as u64);
    let factor = if context.is_mostly_shipments {
        let has_short_routes = searcher.solution.mean_route_length() <= run::SHORT_SHIPMENT_ROUTE;
        if has_short_routes { run::POPULATION_STEPS_FACTOR } else { run::POPULATION_STEPS_FACTOR_FOR_SHIPMENTS }
    } else if context.is_day {
        run::POPULATION_STEPS_FACTOR_ON_A_DAY
    } else if context.is_capacity_only {
        run::POPULATION_STEPS_FACTOR_FOR_CAPACITY
    } else {
        run::POPULATION_STEPS_FACTOR
    };
    size <= run::MAX_FOR_POPULATION
        && best.unserved <= run::MAX_UNSERVED_FOR_POPULATION
        && budget.steps_left() > factor * size * size
}

/// With too few vehicles, parts of orders take room and time that would finish others. So they come in only at the end.
fn finish_most_orders(searcher: &mut Searcher, temperatures: Temperatures, budget: &Budget, best: &mut Snapshot) {
    searcher.solution.keeps_parts = false;
    searcher.solution.load(best.routes());
    decompose::anneal(searcher, temperatures, Scope::Everyone, 0.0, &budget.first(run::WHOLE_ORDERS_SHARE), best);
    searcher.solution.keeps_parts = true;
    searcher.solution.load(best.routes());
    searcher.complete(budget.control);
    best.keep_better(&searcher.solution.snapshot());
    let cool = Temperatures { hot: temperatures.at(run::PARTS_HEAT), ..temperatures };
    decompose::anneal(searcher, cool, Scope::Everyone, 0.0, budget, best);
}

fn first_plan(searcher: &mut Searcher, initial: &[Route], control: &Control) -> Snapshot {
    searcher.solution.load(initial);
    let mut best = searcher.solution.snapshot();
    searcher.complete(control);
    last_pass::serve_left_out(searcher, control);
    best.keep_better(&searcher.solution.snapshot());
    best.report(searcher.solution.problem(), control);
    best
}
