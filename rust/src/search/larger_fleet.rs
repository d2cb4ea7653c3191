//! Reaching a small fleet a second time, from a cheap plan that has one vehicle more.
//!
//! `fleet_min` takes any detour that fits one more customer in. Where its fleet has little slack, annealing cannot undo
//! the tangle that this leaves. Here an absent customer has a price instead, which grows slowly while it waits.

use super::anneal::{self, Temperatures};
use super::budget::{Budget, Quota};
use super::decompose::{self, Scope};
use super::fleet_min;
use super::params::larger_fleet::*;
use super::step::Searcher;
use crate::control::Control;
use crate::problem::{Vehicle, WHOLLY_UNSERVED};
use crate::solution::Snapshot;

/// Looks for a cheaper plan with as many routes as `best`, which must be complete. The fleet must have one type,
/// and a vehicle to spare.
pub fn run(searcher: &mut Searcher, whole_range: Temperatures, budget: &Budget, best: &mut Snapshot) {
    let (control, fleet) = (budget.control, best.routes().count());
    let range = Temperatures { hot: whole_range.at(HEATS[0]), cold: whole_range.at(HEATS[1]) };
    let start = with_spare_vehicle(searcher, range, &budget.first(SPARE_VEHICLE_SHARE), best);
    let budget = budget.first(TRIES_SHARE).measured_anew();
    while budget.steps_left() > 0 {
        searcher.solution.load(start.routes());
        if searcher.solution.route_count() <= fleet || eliminate_route(searcher, &mut budget.quota(1), control) {
            let steps = budget.allow(SETTLING_STEPS_A_CUSTOMER * searcher.context.size() as u64, 1);
            best.keep_better(&anneal::run(searcher, range.over(steps), None, control));
        }
        searcher.solution.max_routes = usize::MAX;
    }
}

/// The `plan` after annealing in which vehicles are free to dispatch, and there is one more of them.
fn with_spare_vehicle(searcher: &mut Searcher, range: Temperatures, budget: &Budget, plan: &Snapshot) -> Snapshot {
    let whole = searcher.context.problem;
    let count = plan.routes().count() + 1;
    let problem = whole.with_vehicles(vec![Vehicle { fixed_cost: 0.0, count, ..whole.vehicles[0].clone() }]);
    let context = searcher.context.for_variant(&problem);
    let mut relaxed = Searcher::new(&context, searcher.random.bits());
    relaxed.solution.load(plan.routes());
    let mut best = relaxed.solution.snapshot();
    let budget = budget.measured_anew();
    budget.control.muted(|| decompose::anneal(&mut relaxed, range, Scope::Everyone, 0.0, &budget, &mut best));
    best
}

/// Does without one route, by annealing on the cost plus the prices of absent customers.
/// False if someone is still left out when the `quota` is spent.
fn eliminate_route(searcher: &mut Searcher, quota: &mut Quota, control: &Control) -> bool {
    let first_price = ABSENCE_LEGS * anneal::typical_leg_cost(&searcher.solution);
    fleet_min::dissolve_short_route(searcher);
    searcher.complete(control);
    searcher.absences.resize(searcher.context.problem.nodes.len(), 1.0);
    while !searcher.solution.absent().is_empty() && !quota.is_spent(control) {
        // At this temperature, a step can now and then afford to leave one more customer out.
        let allowance = anneal::allowance(first_price, &mut searcher.random);
        let retries = searcher.random.chance(RETRY_CHANCE);
        let is_finished = searcher.step(if retries { f64::INFINITY } else { allowance });
        let Searcher { solution, absences, .. } = searcher;
        let prices = first_price * fleet_min::weighted_change(solution, absences) / WHOLLY_UNSERVED as f64;
        if is_finished && solution.change().cost() + prices < allowance {
            solution.commit();
        } else {
            solution.rollback();
        }
        fleet_min::count_absences(searcher, ABSENCE_GROWTH);
        quota.spend(control);
    }
    searcher.absences.clear();
    searcher.solution.absent().is_empty()
}
