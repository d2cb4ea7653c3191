//! The phases of a run, and the state that they pass on. `schedule` says which of them a run goes through.

use super::anneal::{self, Cooling, Temperatures};
use super::budget::{Budget, Quota, Solver};
use super::decompose::{self, Scope};
use super::genetic::Genetic;
use super::params::run::*;
use super::params::single_trips::{DAYS_LEGS, TRIPS_FIRST_SHARE, TRIPS_LEGS};
use super::step::Searcher;
use super::{chain, fleet_min, larger_fleet, last_pass, most_prizes, single_trips};
use crate::control::Control;
use crate::problem::Route;
use crate::rules::load::fewest_vehicles;
use crate::solution::Snapshot;

/// One way to spend a part of the budget.
#[derive(Clone, Copy)]
pub enum Phase {
    /// Fits in the required customers that are left out.
    ServeAll,
    /// Chooses whom to skip, where every prize outweighs the routes.
    ChoosePrizes,
    /// Closes one route after another.
    MinimiseFleet,
    /// The same, for as long as the plan gets cheaper. Fewer vehicles may have to be larger ones.
    ShrinkMixedFleet,
    /// Evolves a population.
    Evolve,
    /// The same, leaving a part of the budget.
    EvolveBriefly,
    /// One annealing run that is never hotter than a leg.
    AnnealMildly,
    /// Plans trips as if each had a vehicle of its own, and chains them into days.
    PlanTrips,
    /// One annealing run that is cool enough to keep the fleet which that has chosen.
    AnnealWithFleet,
    /// Reaches the smallest fleet again, from a cheap plan that has one vehicle more.
    ShrinkLargerFleet,
    /// One long annealing run.
    Anneal,
    /// The same, leaving a part of the budget for closing routes.
    AnnealBeforeClosing,
    /// Tries to do without a route in each of many small regions.
    CloseRoutes,
    /// With too few vehicles, anneals without parts of orders, which take room and time that would finish others.
    ServeWholeOrders,
    /// Then fills the room that is left with parts.
    AddParts,
    /// Makes the deliveries of an incomplete plan cheaper, without changing them.
    Tidy,
    /// Searches each day of a week by itself.
    EachDay,
}

/// A search in progress.
pub struct Run<'a> {
    pub searcher: Searcher<'a>,
    pub best: Snapshot,
    /// Whether vehicles cost so much that the fleet is minimised first.
    pub minimises_fleet: bool,
    /// Whether they cost so much, but not all the same.
    pub shrinks_mixed_fleet: bool,
    leg_cost: f64,
    temperatures: Temperatures,
    genetic: Genetic,
    /// For the runs within this one.
    solve: Solver,
}

impl<'a> Run<'a> {
    /// Goes on from a [`first_plan`] by a short descent, which shows how fast steps are and what size of change is typical.
    pub fn begin(mut searcher: Searcher<'a>, mut best: Snapshot, budget: &Budget, solve: Solver) -> Self {
        let (context, problem, control) = (searcher.context, searcher.context.problem, budget.control);
        let steps = (DESCENT_STEPS_A_CUSTOMER * context.size() as u64).clamp(LEAST_DESCENT_STEPS, MOST_DESCENT_STEPS);
        let cold = anneal::typical_leg_cost(&searcher.solution) * DESCENT_TEMPERATURE;
        let descent = Cooling { steps: budget.allow(steps, 1), from: cold, to: cold };
        best.keep_better(&anneal::run(&mut searcher, descent, None, control));
        best.report(problem, control);

        let leg_cost = anneal::typical_leg_cost(&searcher.solution);
        let temperatures = Temperatures::measure(&mut searcher, budget);
        let is_fleet_expensive = problem.vehicles.iter().all(|kind| kind.fixed_cost > EXPENSIVE_VEHICLE * leg_cost);
        let are_fewer_routes_better = is_fleet_expensive && context.kinds == 1;
        let closes_routes =
            are_fewer_routes_better || (is_fleet_expensive && context.settings.run.minimises_mixed_fleets);
        let cost_the_same = problem.vehicles.windows(2).all(|pair| pair[0].fixed_cost == pair[1].fixed_cost);
        let (minimises_fleet, shrinks_mixed_fleet) = (closes_routes && cost_the_same, closes_routes && !cost_the_same);
        let genetic = Genetic::new(problem, temperatures.for_population(context), are_fewer_routes_better, &best);
        Self { searcher, best, minimises_fleet, shrinks_mixed_fleet, leg_cost, temperatures, genetic, solve }
    }

    /// The number of customers.
    pub fn size(&self) -> u64 {
        self.searcher.context.size() as u64
    }

    /// Whether it is worth keeping some of the budget for closing routes.
    pub fn may_have_a_spare_route(&self) -> bool {
        let context = self.searcher.context;
        context.settings.run.closes_routes_last
            && self.size() <= MAX_FOR_CLOSING_ROUTES
            && self.searcher.solution.route_count() > fewest_vehicles(context.problem) + 1
    }

    /// Whether fleet minimisation may have left routes that [`Phase::ShrinkLargerFleet`] would untangle.
    pub fn may_be_tangled(&self) -> bool {
        let (context, types) = (self.searcher.context, &self.searcher.context.problem.vehicles);
        context.settings.run.shrinks_larger_fleet
            && context.switches.larger_fleet
            && self.minimises_fleet
            && self.size() <= MAX_FOR_CLOSING_ROUTES
            && self.best.unserved == 0
            && matches!(&types[..], [only] if only.count > self.best.routes().count())
    }

    pub fn return_to_best(&mut self) {
        self.searcher.solution.load(self.best.routes());
    }

    /// Spends the phase's part of what is left of the `budget`.
    pub fn perform(&mut self, phase: Phase, budget: &Budget) {
        let (control, temperatures) = (budget.control, self.temperatures);
        match phase {
            Phase::ServeAll => {
                let mut quota = budget.quota(SERVING_ALL_DIVISOR);
                self.best.keep_better(&fleet_min::serve_all(&mut self.searcher, &mut quota, control));
                self.return_to_best();
            }
            Phase::ChoosePrizes => {
                let mut quota = budget.quota(SERVING_ALL_DIVISOR);
                self.best.keep_better(&most_prizes::run(&mut self.searcher, &mut quota, control));
                self.return_to_best();
            }
            Phase::MinimiseFleet => {
                let (problem, mut quota) = (self.searcher.context.problem, budget.quota(CLOSING_DIVISOR));
                // With one type, a vehicle less outweighs all that annealing could gain, so slow steps get their time.
                if self.searcher.context.kinds == 1 {
                    quota = Quota::of(quota.steps);
                }
                let fewest = fewest_vehicles(problem);
                fleet_min::close_routes(&mut self.searcher, fewest, &mut quota, control);
                self.best.keep_better(&self.searcher.solution.snapshot());
            }
            Phase::ShrinkMixedFleet => self.close_while_cheaper(fewest_vehicles(self.searcher.context.problem), budget),
            Phase::Evolve => self.genetic.run(&mut self.searcher, budget, &mut self.best),
            Phase::EvolveBriefly => {
                self.genetic.run(&mut self.searcher, &budget.first(POPULATION_SHARE_FOR_SHIPMENTS), &mut self.best);
                self.return_to_best();
            }
            Phase::AnnealMildly => {
                self.anneal(Temperatures { hot: temperatures.hot.min(self.leg_cost), ..temperatures }, 0.0, budget);
            }
            Phase::PlanTrips => self.plan_trips(budget),
            Phase::AnnealWithFleet => {
                self.anneal(Temperatures::in_legs(DAYS_LEGS, self.leg_cost), 0.0, &budget.measured_anew());
            }
            Phase::ShrinkLargerFleet => {
                let range = temperatures.for_long_run(&self.searcher);
                larger_fleet::run(&mut self.searcher, range, budget, &mut self.best);
                self.return_to_best();
            }
            Phase::Anneal => self.anneal(temperatures.for_long_run(&self.searcher), 0.0, budget),
            Phase::AnnealBeforeClosing => self.anneal(temperatures.for_long_run(&self.searcher), CLOSING_SHARE, budget),
            Phase::CloseRoutes => decompose::close_routes(&mut self.searcher, temperatures, budget, &mut self.best),
            Phase::ServeWholeOrders => {
                self.searcher.solution.keeps_parts = false;
                self.return_to_best();
                self.anneal(temperatures, 0.0, &budget.first(WHOLE_ORDERS_SHARE));
                self.searcher.solution.keeps_parts = true;
            }
            Phase::AddParts => {
                self.return_to_best();
                self.searcher.complete(control);
                self.best.keep_better(&self.searcher.solution.snapshot());
                self.anneal(Temperatures { hot: temperatures.at(PARTS_HEAT), ..temperatures }, 0.0, budget);
            }
            Phase::EachDay => decompose::search_each_day(&mut self.searcher, budget, self.solve, &mut self.best),
            Phase::Tidy => {
                self.return_to_best();
                decompose::anneal(&mut self.searcher, temperatures, Scope::Served, 0.0, budget, &mut self.best);
            }
        }
    }

    fn plan_trips(&mut self, budget: &Budget) {
        let range = Temperatures::in_legs(TRIPS_LEGS, self.leg_cost);
        let part = budget.first(TRIPS_FIRST_SHARE).measured_anew();
        single_trips::plan(&mut self.searcher, budget.control, |mut of_trips| {
            let mut best = of_trips.solution.snapshot();
            budget.control.muted(|| decompose::anneal(&mut of_trips, range, Scope::Everyone, 0.0, &part, &mut best));
            best
        });
        let mut quota = budget.quota(SERVING_ALL_DIVISOR);
        self.best.keep_better(&fleet_min::serve_all(&mut self.searcher, &mut quota, budget.control));
        // A trip pays only its share of a vehicle, so a few trips may each have called out one that the others cannot fill.
        let (fleet, is_fleet_expensive) =
            (self.best.routes().count(), self.minimises_fleet || self.shrinks_mixed_fleet);
        if is_fleet_expensive {
            self.close_while_cheaper(fleet, budget);
        }
        let solution = &self.searcher.solution;
        let has_spare_vehicles = solution.route_count() > fleet && self.best.score.beats(solution.score());
        if !solution.absent().is_empty() || (is_fleet_expensive && has_spare_vehicles) {
            self.return_to_best();
        }
    }

    /// Closes routes down to `target`. One that leaves a dearer plan must make up for that in a brief annealing run.
    fn close_while_cheaper(&mut self, target: usize, budget: &Budget) {
        let (control, mut quota) = (budget.control, budget.quota(CLOSING_DIVISOR));
        while self.searcher.solution.route_count() > target && !quota.is_spent(control) {
            let (before, routes) = (self.searcher.solution.snapshot(), self.searcher.solution.route_count());
            fleet_min::close_routes(&mut self.searcher, routes - 1, &mut quota, control);
            let mut after = self.searcher.solution.snapshot();
            if after.routes().count() == routes {
                return;
            }
            if !after.score.beats(&before.score) {
                let steps = budget.allow(TRIAL_STEPS_A_CUSTOMER * self.size(), 1);
                let cooling = Temperatures::in_legs(DAYS_LEGS, self.leg_cost).over(steps);
                after = chain::anneal(&mut self.searcher, cooling, None, control);
                quota.steps = quota.steps.saturating_sub(steps);
            }
            if !after.score.beats(&before.score) {
                return self.searcher.solution.load(before.routes());
            }
            self.searcher.solution.load(after.routes());
            self.best.keep_better(&after);
        }
    }

    /// Whether [`Phase::PlanTrips`] could lead to another fleet.
    pub fn may_plan_trips(&self) -> bool {
        single_trips::applies(&self.searcher, self.leg_cost)
    }

    /// Anneals until only the share `spared` of the budget is left.
    fn anneal(&mut self, temperatures: Temperatures, spared: f64, budget: &Budget) {
        decompose::anneal(&mut self.searcher, temperatures, Scope::Everyone, spared, budget, &mut self.best);
    }

    /// The best plan, after the last pass.
    pub fn finish(mut self, control: &Control, is_final: bool) -> Vec<Route> {
        self.return_to_best();
        last_pass::run(&mut self.searcher, control, is_final);
        let last = self.searcher.solution.snapshot();
        let best = if self.best.score.beats(&last.score) { self.best } else { last };
        best.report(self.searcher.context.problem, control);
        best.routes().cloned().collect()
    }
}

/// Completes what is valid of `initial`, and returns the better of the two.
pub fn first_plan(searcher: &mut Searcher, initial: &[Route], control: &Control) -> Snapshot {
    searcher.solution.load(initial);
    let mut best = searcher.solution.snapshot();
    searcher.complete(control);
    last_pass::serve_left_out(searcher, control);
    best.keep_better(&searcher.solution.snapshot());
    best.report(searcher.solution.problem(), control);
    best
}
