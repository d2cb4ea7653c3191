//! A first plan for a week in which many customers keep their vehicle.
//!
//! Under that rule, a route can be closed only if its regulars change vehicle on all their days, so annealing keeps the
//! loose fleet that it starts with. This plans the week without the rule first. A visit that strays from the vehicle
//! which makes most of its series then pays a price, which rises until hardly any does.

use std::sync::Arc;

use super::alike::Merged;
use super::anneal::{self, Cooling, Temperatures};
use super::budget::{Budget, Solver};
use super::context::Context;
use super::decompose::{self, Scope};
use super::params::regulars::*;
use super::step::Searcher;
use crate::problem::{Problem, Route, Vehicle};
use crate::random::Random;
use crate::solution::Solution;

/// Whether a problem has such customers.
pub fn applies(context: &Context) -> bool {
    let problem = context.problem;
    problem.week.individual_count() > 1 && series_of_regulars(problem).nth(FEW_REGULARS).is_some()
}

fn series_of_regulars(problem: &Problem) -> impl Iterator<Item = &[usize]> {
    let is_first = |&node: &usize| problem.nodes[node].occurrence.is_some_and(|at| at.position == 0);
    let firsts = problem.customers().filter(is_first).filter(|&node| problem.calendar_of(node).same_vehicle);
    firsts.map(|node| problem.week.series_with(node))
}

/// Spends most of the `budget`, if that is large enough. A short plain run comes first, for whoever stops early.
pub fn plan_to_start_from(context: &Context, budget: &Budget, solve: Solver) -> Vec<Route> {
    let plain_budget = budget.next(PLAIN_SHARE);
    let plain = solve(context, &[], &plain_budget);
    if (plain_budget.steps_done() as f64) < PLAIN_SHARE * LEAST_STEPS_A_NODE * context.size() as f64 {
        return plain;
    }
    let settled = settle(context, &budget.next(SETTLING_SHARE), solve);
    if budget.control.must_stop() {
        return plain;
    }
    let repaired = budget.control.muted(|| solve(context, &settled, &budget.next(REPAIRING_SHARE)));
    let score_of = |routes: &[Route]| {
        let mut solution = Solution::new(context.in_use);
        solution.load(routes);
        solution.score().clone()
    };
    if score_of(&repaired).beats(&score_of(&plain)) { repaired } else { plain }
}

/// Routes in which nearly all regulars keep their vehicle.
fn settle(context: &Context, budget: &Budget, solve: Solver) -> Vec<Route> {
    let mut free = context.problem.clone();
    for terms in Arc::make_mut(&mut free.terms) {
        terms.calendar.same_vehicle = false;
    }
    budget.control.muted(|| {
        let routes = without_the_rule(context, &free, &budget.next(FREE_SHARE), solve);
        let free_context = context.for_variant(&free);
        let mut solution = Solution::new(free_context.in_use);
        solution.load(&routes);
        with_rising_price(context, routes, anneal::typical_leg_cost(&solution), budget)
    })
}

/// Anneals the `routes` in rounds, each of which is cooler than the last and charges more for a stray visit.
fn with_rising_price(context: &Context, mut routes: Vec<Route>, leg_cost: f64, budget: &Budget) -> Vec<Route> {
    let (problem, mut random) = (context.problem, Random::new(budget.control.seed));
    let heat = Temperatures::in_legs(LEGS, leg_cost);
    let [first_price, last_price] = PRICE_LEGS.map(|legs| legs * leg_cost);
    for round in (0..ROUNDS).take_while(|_| budget.steps_left() > 0) {
        let [begun, done] = [round, round + 1].map(|round| round as f64 / ROUNDS as f64);
        exchange_routes(problem, &mut routes, &mut random);
        let price = Temperatures { hot: last_price, cold: first_price }.at(done);
        let priced = Problem { stray_cost: Some(price), ..problem.clone() };
        let context = context.for_variant(&priced);
        let mut searcher = Searcher::new(&context, random.bits());
        searcher.solution.load(&routes);
        let cooling = Temperatures { hot: heat.at(1.0 - begun), cold: heat.at(1.0 - done) };
        let (part, mut best) = (budget.next(1.0 / (ROUNDS - round) as f64), searcher.solution.snapshot());
        decompose::anneal(&mut searcher, cooling, Scope::Everyone, 0.0, &part, &mut best);
        routes = searcher.solution.snapshot().routes().cloned().collect();
    }
    routes
}

/// Vehicles need not be told apart for that, unless their hours are limited.
fn without_the_rule(context: &Context, free: &Problem, budget: &Budget, solve: Solver) -> Vec<Route> {
    let mut anonymous = free.clone();
    for vehicle in anonymous.vehicles.iter_mut().filter(|vehicle| vehicle.max_total_duration.is_infinite()) {
        vehicle.individual = None;
    }
    match Merged::of(&anonymous) {
        Some(merged) => merged.handed_out(solve(&context.for_variant(&merged.problem), &[], budget)),
        None => solve(&context.for_variant(free), &[], budget),
    }
}

/// Lets the vehicles of one type exchange their routes of one day, so that more visits of a series share a vehicle.
fn exchange_routes(problem: &Problem, routes: &mut [Route], random: &mut Random) {
    let mut route_of = vec![None; problem.nodes.len()];
    for (index, route) in routes.iter().enumerate() {
        route.activities.iter().for_each(|at| route_of[at.node] = Some(index));
    }
    // By route, each other route once for every regular that the two share.
    let mut partners = vec![Vec::new(); routes.len()];
    for series in series_of_regulars(problem) {
        let own = || series.iter().filter_map(|&node| route_of[node]);
        for route in own() {
            partners[route].extend(own().filter(|&other| other != route));
        }
    }
    let mut route_by_type = vec![None; problem.vehicles.len()];
    routes.iter().enumerate().for_each(|(index, route)| route_by_type[route.vehicle] = Some(index));
    let [from, to] = EXCHANGE_HEAT;
    let cooling = Cooling { steps: EXCHANGES_A_ROUTE * routes.len() as u64, from, to };
    for step in 0..cooling.steps {
        let index = random.below(routes.len());
        if partners[index].is_empty() {
            continue;
        }
        let (own, wanted) = (
            &problem.vehicles[routes[index].vehicle],
            &problem.vehicles[routes[random.pick(&partners[index])].vehicle],
        );
        let types = wanted.individual.map_or(&[][..], |individual| problem.week.types_of(individual));
        let on_that_day = types.iter().map(|&other| &problem.vehicles[other]).find(|other| other.days == own.days);
        let Some(new) = on_that_day.filter(|new| new.kind == own.kind && own.max_total_duration.is_infinite()) else {
            continue;
        };
        let shared = |route: usize, with: &Vehicle| {
            partners[route]
                .iter()
                .filter(|&&other| problem.vehicles[routes[other].vehicle].individual == with.individual)
                .count() as f64
        };
        let displaced = route_by_type[new.number];
        let loss = shared(index, own) - shared(index, new)
            + displaced.map_or(0.0, |other| shared(other, new) - shared(other, own));
        if loss < anneal::allowance(cooling.at(step), random) {
            routes[index].vehicle = new.number;
            displaced.into_iter().for_each(|other| routes[other].vehicle = own.number);
            route_by_type.swap(own.number, new.number);
        }
    }
}
