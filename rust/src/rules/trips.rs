//! Trips: a vehicle makes so many, none empty, and reloads between them at its own depots.

use super::Stop;
use super::shipments::change_on_board;
use crate::problem::{Activity, Amounts, Problem, Vehicle, max};

/// A run of visits between two depot stops.
#[derive(Clone, Copy, Default)]
pub struct Trip {
    /// The position of the stop where it begins.
    pub from: usize,
    /// The position of the stop where it ends.
    pub to: usize,
    /// What it brings from the depot and takes back there. Shipments do not count.
    pub totals: Amounts,
    /// When the last of its goods is released.
    pub release: f64,
}

/// Lists the trips of a route.
pub fn list(problem: &Problem, stops: &[Stop], trips: &mut Vec<Trip>) {
    let begun_at = |from| Trip { from, release: f64::NEG_INFINITY, ..Trip::default() };
    let mut trip = begun_at(0);
    trips.clear();
    for (position, stop) in stops.iter().enumerate().skip(1) {
        if position + 1 == stops.len() || problem.is_depot(stop.node) {
            trips.push(Trip { to: position, ..std::mem::replace(&mut trip, begun_at(position)) });
        } else {
            trip.release = max(trip.release, problem.nodes[stop.node].release);
            if change_on_board(problem, stop.node) == 0 {
                trip.totals += stop.amounts;
            }
        }
    }
}

/// The visits of each trip of a route. Only a vehicle that is under way can have none on its first.
pub fn of_route<'r>(problem: &Problem, activities: &'r [Activity]) -> impl Iterator<Item = &'r [Activity]> + use<'r> {
    let depots = problem.depots;
    activities.split(move |activity| activity.node < depots)
}

/// Adds a trip of these `visits` to a route, after a reload at the depot with the least detour if it needs one.
pub fn append(problem: &Problem, vehicle: &Vehicle, route: &mut Vec<Activity>, visits: impl Iterator<Item = Activity>) {
    let mut visits = visits.peekable();
    if let Some(first) = visits.peek().filter(|_| !route.is_empty() || vehicle.is_under_way()) {
        let (roads, before) = (problem.roads(vehicle), route.last().map_or(vehicle.start, |last| last.node));
        let way = |&depot: &usize| roads.distance(before, depot) + roads.distance(depot, first.node);
        let depot = reload_depots(vehicle, route.len()).iter().copied().min_by(|a, b| way(a).total_cmp(&way(b)));
        route.extend(depot.map(Activity::reload));
    }
    route.extend(visits);
}

/// The trip that holds the leg out of the stop at `position`.
#[inline]
pub fn after(trips: &[Trip], position: usize) -> &Trip {
    trips.iter().rfind(|trip| trip.from <= position).expect("the first trip begins at the start")
}

/// Whether a vehicle may make so many trips.
#[inline(always)]
pub fn may_make(vehicle: &Vehicle, trips: usize) -> bool {
    trips <= vehicle.max_trips
}

/// The depots at which a vehicle may reload, as the activity at `index` of its route.
#[inline]
fn reload_depots(vehicle: &Vehicle, index: usize) -> &[usize] {
    match vehicle.state.as_ref().and_then(|state| state.ended_trip_at.as_ref()) {
        Some(depot) if index == 0 => std::slice::from_ref(depot),
        _ => &vehicle.reload_depots,
    }
}

/// What is wrong with a reload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadReload {
    /// The trip before it or after it is empty.
    EmptyTrip,
    /// The vehicle may not reload at this depot.
    WrongDepot,
    /// It begins a trip too many.
    TooMany,
}

/// The first bad reload, with its index among a route's `nodes`.
#[inline]
pub fn first_breach(
    problem: &Problem,
    vehicle: &Vehicle,
    nodes: impl Iterator<Item = usize>,
) -> Option<(usize, BadReload)> {
    let (mut trips, mut trip_begins, mut count) = (1, 0, 0);
    for (index, node) in nodes.enumerate() {
        count = index + 1;
        if problem.is_depot(node) {
            trips += 1;
            // A vehicle that is under way has the visits of its first trip behind it.
            if index == trip_begins && !(index == 0 && vehicle.is_under_way()) {
                return Some((index, BadReload::EmptyTrip));
            } else if !may_make(vehicle, trips) {
                return Some((index, BadReload::TooMany));
            } else if !reload_depots(vehicle, index).contains(&node) {
                return Some((index, BadReload::WrongDepot));
            }
            trip_begins = count;
        }
    }
    (count > 0 && trip_begins == count).then(|| (count - 1, BadReload::EmptyTrip))
}

/// Drops the reloads that the vehicle cannot make, or moves them to its own nearest depot.
pub fn repair(problem: &Problem, vehicle: &Vehicle, activities: &mut Vec<Activity>) {
    while let Some((index, fault)) = first_breach(problem, vehicle, activities.iter().map(|activity| activity.node)) {
        let way_to = |depot: usize| problem.travel.closeness(activities[index].node, depot);
        match reload_depots(vehicle, index).iter().copied().min_by(|&a, &b| way_to(a).total_cmp(&way_to(b))) {
            Some(depot) if fault == BadReload::WrongDepot => activities[index].node = depot,
            _ => _ = activities.remove(index),
        }
    }
}
