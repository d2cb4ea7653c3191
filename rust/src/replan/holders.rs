//! Giving new routes to the vehicles that had most of their customers, wherever that costs nothing.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::problem::{Problem, Route};
use crate::rules::{self, time::Timer};

const ROUNDING: f64 = 1e-9;

/// For each route, the index of the `earlier` one whose vehicle it gets, if any. It takes that vehicle's type.
pub fn assign(problem: &Problem, routes: &mut [Route], earlier: &[Route]) -> Vec<Option<usize>> {
    let mut holders_of = vec![Vec::new(); problem.nodes.len()];
    for (holder, route) in earlier.iter().enumerate() {
        route
            .activities
            .iter()
            .filter(|at| !problem.is_depot(at.node))
            .for_each(|visit| holders_of[visit.node].push(holder));
    }
    let mut overlaps = BTreeMap::new();
    for (index, route) in routes.iter().enumerate() {
        for &holder in route.activities.iter().flat_map(|activity| &holders_of[activity.node]) {
            *overlaps.entry((index, holder)).or_insert(0) += 1;
        }
    }
    let mut overlaps: Vec<_> = overlaps.into_iter().collect();
    overlaps.sort_by_key(|&(_, customers)| Reverse(customers));
    let (mut found, mut is_taken) = (vec![None; routes.len()], vec![false; earlier.len()]);
    for ((index, holder), _) in overlaps {
        if found[index].is_none()
            && !is_taken[holder]
            && retype(problem, routes, index, earlier[holder].vehicle, &found)
        {
            (found[index], is_taken[holder]) = (Some(holder), true);
        }
    }
    found
}

/// Moves a route to another type: onto an idle vehicle, or in exchange for a route that has no holder yet.
fn retype(problem: &Problem, routes: &mut [Route], index: usize, wanted: usize, holders: &[Option<usize>]) -> bool {
    let (present, mut timer) = (routes[index].vehicle, Timer::default());
    if present == wanted || [present, wanted].iter().any(|&kind| problem.vehicles[kind].is_under_way()) {
        return present == wanted;
    }
    let mut rise = |route: &Route, kind: usize| {
        let mut cost = |kind: usize| rules::cost(problem, &problem.vehicles[kind], &route.activities, &mut timer);
        cost(kind).zip(cost(route.vehicle)).map_or(f64::INFINITY, |(new, old)| new - old * (1.0 + ROUNDING))
    };
    let own = rise(&routes[index], wanted);
    let users: Vec<_> = (0..routes.len()).filter(|&other| routes[other].vehicle == wanted).collect();
    if own > 0.0 || users.len() >= problem.vehicles[wanted].count {
        let suits =
            |other: &usize| own.is_finite() && holders[*other].is_none() && own + rise(&routes[*other], present) <= 0.0;
        let Some(partner) = users.into_iter().find(suits) else { return false };
        routes[partner].vehicle = present;
    }
    routes[index].vehicle = wanted;
    true
}
