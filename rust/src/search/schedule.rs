//! Which phases a run goes through.

use super::budget::Budget;
use super::most_prizes;
use super::params::run::*;
use super::phases::{Phase, Run};
use crate::problem::{Days, Vehicle};

/// A run goes through its phases twice. The main stage is hot for most of its time, so a short warm-up first gives a
/// good plan to whoever stops early.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    WarmUp,
    Main,
}

/// The phases that settle who is served, and by how many vehicles. Each is skipped unless it [`is_needed`].
pub const PREPARATION: [Phase; 4] =
    [Phase::ServeAll, Phase::ChoosePrizes, Phase::MinimiseFleet, Phase::ShrinkMixedFleet];

/// Whether a phase of the preparation has anything to do for the run's present plan.
pub fn is_needed(phase: Phase, run: &Run, stage: Stage) -> bool {
    match phase {
        Phase::ServeAll => run.best.unserved > 0,
        Phase::ChoosePrizes => most_prizes::applies(&run.searcher.solution),
        _ if run.size() > MAX_FOR_CLOSING_ROUTES => false,
        // Before the warm-up, any plan would beat the first one.
        Phase::ShrinkMixedFleet => run.shrinks_mixed_fleet && stage == Stage::Main,
        _ => run.minimises_fleet,
    }
}

/// The phases that spend the rest of a stage's budget on making the plan cheaper.
pub fn improvement(run: &Run, stage: Stage, budget: &Budget) -> &'static [Phase] {
    let context = run.searcher.context;
    if suits_population(run, budget) {
        if context.settings.run.anneals_after_population {
            &[Phase::EvolveBriefly, Phase::Anneal]
        } else {
            &[Phase::Evolve]
        }
    } else if stage == Stage::Main && run.may_be_tangled() {
        &[Phase::ShrinkLargerFleet, Phase::AnnealBeforeClosing, Phase::CloseRoutes]
    } else if run.best.unserved > FEW_UNSERVED && context.can_split {
        &[Phase::ServeWholeOrders, Phase::AddParts]
    } else if stage == Stage::WarmUp {
        &[Phase::AnnealMildly]
    } else if run.may_plan_trips() {
        &[Phase::PlanTrips, Phase::AnnealWithFleet]
    } else if run.may_have_a_spare_route() {
        &[Phase::AnnealBeforeClosing, Phase::CloseRoutes]
    } else {
        &[Phase::Anneal, Phase::CloseRoutes]
    }
}

/// The share of the whole budget that is kept for [`Phase::Tidy`]: none, if everyone is served.
pub fn tidying_share(run: &Run) -> f64 {
    if run.best.unserved == 0 {
        return 0.0;
    }
    let share = run.searcher.context.settings.run.tidying_factor * run.best.unserved as f64 / run.size() as f64;
    share.clamp(LEAST_TIDYING_SHARE, MOST_TIDYING_SHARE)
}

/// The share of the whole budget that is kept for [`Phase::EachDay`]. It is all of it where the days are independent.
pub fn each_day_share(run: &Run) -> f64 {
    let (context, problem) = (run.searcher.context, run.searcher.context.problem);
    let days: Days = problem.vehicles.iter().filter(|vehicle| vehicle.count > 0).map(Vehicle::day).collect();
    if days.len() < 2 {
        0.0
    } else if context.has_choice_of_days || problem.week.has_series() || problem.uses.weekly_hours {
        EACH_DAY_SHARE
    } else {
        1.0
    }
}

/// Whether a population would make more of the budget than one annealing run.
fn suits_population(run: &Run, budget: &Budget) -> bool {
    let (settings, size) = (&run.searcher.context.settings.run, run.size());
    let has_short_routes = run.searcher.solution.mean_route_length() <= SHORT_SHIPMENT_ROUTE;
    let steps = if has_short_routes { settings.population_steps_on_short_routes } else { settings.population_steps };
    size <= MAX_FOR_POPULATION
        && run.best.unserved <= MAX_UNSERVED_FOR_POPULATION
        && budget.steps_left() > steps * size * size
}
