//! Serving orders that are left out: by an idle vehicle, or by way of a third stop where no direct route works.

use super::keep_if_better;
use crate::control::Control;
use crate::problem::{Activity, Problem, Shipment, Vehicle};
use crate::rules::time::Timer;
use crate::rules::{self, compatibility, load, splitting};
use crate::search::context::Context;
use crate::search::params::last_pass::*;
use crate::search::step::Searcher;
use crate::solution::Solution;

/// Returns whether it has changed the plan.
pub fn serve_left_out(searcher: &mut Searcher, control: &Control) -> bool {
    let (problem, before) = (searcher.context.problem, searcher.solution.score().clone());
    let is_left_out = |&customer: &usize| {
        !searcher.solution.coverage(customer).is_complete()
            && !matches!(problem.nodes[customer].shipment, Shipment::ReceivesFrom(_))
    };
    let mut left_out: Vec<_> = problem.customers().filter(is_left_out).collect();
    left_out.sort_by_key(|&customer| (!problem.nodes[customer].is_required(), -problem.nodes[customer].rank));
    let (mut timer, mut detours) = (Timer::default(), MOST_DETOURS);
    // Whole orders have first claim on the idle vehicles.
    for takes_parts in [false, true] {
        for &customer in left_out.iter().take_while(|_| !control.is_interrupted()) {
            while !searcher.solution.coverage(customer).is_complete()
                && by_an_idle_vehicle(&mut searcher.solution, customer, takes_parts, &mut timer)
            {}
            if !takes_parts && problem.groups.index_of(customer).is_some() {
                with_its_group(searcher, customer, &mut detours);
            }
            if !takes_parts
                && problem.nodes[customer].is_required()
                && searcher.solution.coverage(customer).routes.is_empty()
            {
                by_a_detour(searcher, customer, &mut detours, &mut timer);
            }
        }
    }
    searcher.solution.score().beats(&before)
}

/// The visits that serve an order in full.
fn whole(problem: &Problem, customer: usize) -> Vec<Activity> {
    std::iter::once(customer).chain(problem.nodes[customer].shipment.partner()).map(|end| problem.whole(end)).collect()
}

/// Gives the order a route of its own, on the cheapest idle vehicle that can drive that.
fn by_an_idle_vehicle(solution: &mut Solution, customer: usize, takes_parts: bool, timer: &mut Timer) -> bool {
    let (problem, coverage) = (solution.problem(), solution.coverage(customer));
    let (node, visits, left) = (&problem.nodes[customer], coverage.routes.len(), coverage.left);
    let may_add = visits > 0 && splitting::allows_another_visit(node, visits);
    let mut best: Option<(f64, usize, Vec<Activity>, bool)> = None;
    for vehicle in problem.vehicles.iter().filter(|vehicle| solution.can_open(vehicle.number)) {
        if !compatibility::allows(problem, vehicle, customer)
            || (problem.uses.days && !solution.leeway(customer).admits(vehicle))
        {
            continue;
        }
        // Each comes with whether it takes the place of the visits that there are.
        let mut drafts = vec![(whole(problem, customer), true)];
        if may_add && left.total() >= node.min_split {
            drafts.push((vec![Activity::new(customer, left)], false));
        }
        if let Some(amounts) =
            load::room_when_empty(problem, vehicle, customer).filter(|_| takes_parts && node.accepts_a_part())
        {
            let part = splitting::part(problem, node, visits, left, load::Room { amounts, total: left.total() });
            drafts.extend(part.map(|part| (vec![Activity::new(customer, part)], false)));
        }
        for (draft, replaces) in drafts {
            if let Some((cost, draft)) = as_a_route(problem, vehicle, draft, timer)
                && best.as_ref().is_none_or(|best| cost < best.0)
                && solution.has_hours_for(vehicle, &draft)
            {
                best = Some((cost, vehicle.number, draft, replaces));
            }
        }
    }
    let Some((_, vehicle, draft, replaces)) = best else { return false };
    if replaces {
        solution.withdraw(customer);
    }
    let slot = solution.open(vehicle);
    solution.assign(slot, vehicle, &draft, 1);
    solution.withdraw_illegal_parts();
    keep_if_better(solution, false)
}

/// Moves an order's whole group to an idle vehicle, if that then serves more. Each try counts against the `detours`.
fn with_its_group(searcher: &mut Searcher, customer: usize, detours: &mut usize) {
    let problem = searcher.context.problem;
    let members = problem.groups.members_with(customer);
    let may_serve = |vehicle: &&Vehicle| compatibility::allows(problem, vehicle, customer);
    for vehicle in problem.vehicles.iter().filter(may_serve) {
        let solution = &mut searcher.solution;
        if *detours == 0 || solution.coverage(customer).is_complete() || !solution.can_open(vehicle.number) {
            continue;
        }
        *detours = detours.saturating_sub(DETOUR_WORK);
        for &member in members {
            solution.include(member);
            solution.withdraw(member);
        }

        let slot = solution.open(vehicle.number);
        solution.assign(slot, vehicle.number, &whole(problem, customer), 1);
        searcher.finish_step(None, f64::INFINITY);
        keep_if_better(&mut searcher.solution, false);
    }
}

/// A valid route with these visits, and its cost. A vehicle that is under way may have to reload first.
fn as_a_route(
    problem: &Problem,
    vehicle: &Vehicle,
    visits: Vec<Activity>,
    timer: &mut Timer,
) -> Option<(f64, Vec<Activity>)> {
    if let Some(cost) = rules::cost(problem, vehicle, &visits, timer) {
        return Some((cost, visits));
    }
    vehicle.reload_depots.iter().filter(|_| vehicle.is_under_way()).find_map(|&depot| {
        let draft = [&[Activity::reload(depot)], &visits[..]].concat();
        Some((rules::cost(problem, vehicle, &draft, timer)?, draft))
    })
}

/// Tries other orders' stops in a route that does not work without. That route takes an idle vehicle, or else one whose
/// orders can go elsewhere. Each try counts against the `detours` that are left.
fn by_a_detour(searcher: &mut Searcher, customer: usize, detours: &mut usize, timer: &mut Timer) {
    let (context, problem) = (searcher.context, searcher.context.problem);
    let own = whole(problem, customer);
    // A detour only helps where some leg is missing, or is slower than a way round.
    let may_help = |vehicle: &&Vehicle| {
        vehicle.count > 0 && problem.roads(vehicle).has_matrices() && compatibility::allows(problem, vehicle, customer)
    };
    for vehicle in problem.vehicles.iter().filter(may_help) {
        if *detours == 0 || rules::cost(problem, vehicle, &own, timer).is_some() {
            continue;
        }
        let mut drafts = Vec::new();
        for other in third_stops(context, customer) {
            drafts.extend((0..=own.len()).map(|at| [&own[..at], &[problem.whole(other)], &own[at..]].concat()));
        }
        bridge_missing_roads(context, vehicle, &mut own.clone(), MOST_THIRD_STOPS, &mut drafts);
        for draft in drafts {
            let Some(left) = detours.checked_sub(1) else { return };
            *detours = left;
            if rules::cost(problem, vehicle, &draft, timer).is_none() {
                continue;
            }
            let solution = &mut searcher.solution;
            draft.iter().filter(|visit| !own.contains(visit)).for_each(|visit| solution.withdraw(visit.node));
            if !solution.can_open(vehicle.number) {
                let routes = solution.routes().iter().enumerate();
                let own_type = routes.filter(|(_, route)| route.vehicle == vehicle.number && !route.is_empty());
                own_type
                    .min_by_key(|(_, route)| route.len())
                    .map(|(slot, _)| slot)
                    .into_iter()
                    .for_each(|slot| solution.dissolve(slot));
            }
            if solution.can_open(vehicle.number) {
                let slot = solution.open(vehicle.number);
                solution.assign(slot, vehicle.number, &draft, 1);
            }
            searcher.finish_step(None, f64::INFINITY);
            if keep_if_better(&mut searcher.solution, false) && searcher.solution.coverage(customer).is_complete() {
                return;
            }
            *detours = detours.saturating_sub(DETOUR_WORK);
        }
    }
}

fn third_stops<'c>(context: &'c Context, customer: usize) -> impl Iterator<Item = usize> + 'c {
    context.near(customer).filter(|&other| context.problem.nodes[other].shipment == Shipment::None)
}

/// Adds to `found` the ways to give every leg of `draft` a road, with at most so many further `stops`.
fn bridge_missing_roads(
    context: &Context,
    vehicle: &Vehicle,
    draft: &mut Vec<Activity>,
    stops: usize,
    found: &mut Vec<Vec<Activity>>,
) {
    let problem = context.problem;
    let has_road = |from: usize, to: usize| problem.roads(vehicle).leg(from, to).0.is_finite();
    let end = Some(vehicle.end).filter(|&end| problem.is_depot(end));
    let path: Vec<_> = std::iter::once(vehicle.start).chain(draft.iter().map(|visit| visit.node)).chain(end).collect();
    let Some(gap) = path.windows(2).position(|leg| !has_road(leg[0], leg[1])) else {
        return found.push(draft.clone());
    };
    let is_a_way = |&other: &usize| stops > 0 && has_road(path[gap], other) && !path.contains(&other);
    for other in third_stops(context, path[gap.max(1)]).filter(is_a_way).take(WAYS_A_GAP) {
        draft.insert(gap, problem.whole(other));
        bridge_missing_roads(context, vehicle, draft, stops - 1, found);
        draft.remove(gap);
    }
}
