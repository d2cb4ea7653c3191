//! The places where a route can take a new trip: before or after any that it has.

use smallvec::SmallVec;

use super::insertion::Reload;
use crate::problem::{Problem, max, min};
use crate::rules::{time, trips};
use crate::solution::PricedRoute;

/// A place that may suit a new trip.
pub struct Place {
    pub position: usize,
    pub reload: Reload,
    /// A bound on the rise in cost.
    pub least_cost: f64,
    /// The time left for handling goods.
    pub spare: f64,
}

/// The places that are in time for a trip to `customers`, handling aside, and may cost less than `limit`.
#[inline]
pub fn places(problem: &Problem, route: &PricedRoute, customers: &[usize], limit: f64) -> SmallVec<[Place; 4]> {
    let (vehicle, mut places) = (&problem.vehicles[route.vehicle], SmallVec::new());
    if trips::may_make(vehicle, route.trips.len() + 1) {
        // With one depot to reload at, before a trip is the same as after the one before.
        let before = route.trips.iter().take(if vehicle.reload_depots.len() > 1 { usize::MAX } else { 1 });
        // Nothing comes before a trip that has begun.
        let before = before.skip(usize::from(vehicle.is_under_way()));
        let ends = before.map(|trip| (trip.from + 1, false)).chain(route.trips.iter().map(|trip| (trip.to, true)));
        for (position, is_first) in ends {
            for &depot in &vehicle.reload_depots {
                let reload = Reload { depot: depot as u32, is_first };
                places.extend(place(problem, route, customers, position, reload, limit));
            }
        }
    }
    places
}

#[inline]
fn place(
    problem: &Problem,
    route: &PricedRoute,
    customers: &[usize],
    position: usize,
    reload: Reload,
    limit: f64,
) -> Option<Place> {
    let (vehicle, before, after) =
        (&problem.vehicles[route.vehicle], &route.stops[position - 1], &route.stops[position]);
    let (roads, tolerance, depot) = (problem.roads(vehicle), problem.tolerance.strict(), reload.depot as usize);
    let (first, last) = (customers[0], customers[customers.len() - 1]);
    let (from, to) = if reload.is_first { (depot, after.node) } else { (before.node, depot) };
    let to_or_from_depot = if reload.is_first { roads.leg(before.node, depot) } else { roads.leg(depot, after.node) };
    let legs =
        [roads.leg(from, first), if first == last { (0.0, 0.0) } else { roads.leg(first, last) }, roads.leg(last, to)];
    let distance = to_or_from_depot.0 + legs[0].0 + legs[1].0 + legs[2].0 - after.leg;
    // Where service starts on arrival, a reload can lower the penalties of the visits after it.
    let relief = if problem.waits_by_choice { 0.0 } else { route.timing_cost };
    let fixed_cost = if route.is_empty() { vehicle.fixed_cost } else { 0.0 };
    let haul = fixed_cost + route.rate * distance + problem.visit_cost * customers.len() as f64;
    if haul - relief >= limit {
        return None;
    }

    let service: f64 = customers.iter().map(|&customer| problem.nodes[customer].service).sum();
    let driving = to_or_from_depot.1 + legs[0].1 + legs[1].1 + legs[2].1 - after.drive;
    let duration = route.duration.without_waiting(driving + service + vehicle.reload_time);
    let least_cost = haul + max(route.least_rise_in_pay(vehicle, service + vehicle.reload_time, driving), -relief);
    let hours = &problem.nodes[depot].window;
    // Where the new trip comes first, the old one's goods no longer hold up the stop before it.
    let mut now = match position {
        _ if reload.is_first => max(before.leave + to_or_from_depot.1, hours.first) + vehicle.reload_time,
        1 => vehicle.depart_from,
        _ => route.stops[position - 2].leave + before.drive + before.stay,
    };
    now = customers.iter().map(|&customer| problem.nodes[customer].release).fold(now, max);
    for (&customer, leg) in customers.iter().zip(legs) {
        now = time::start(&problem.nodes[customer], now + leg.1, tolerance)? + problem.nodes[customer].service;
    }
    let end_by = if reload.is_first {
        after.latest
    } else {
        min(after.latest - to_or_from_depot.1, hours.last) - vehicle.reload_time
    };
    let spare = min(end_by - (now + legs[2].1), vehicle.max_duration - duration) + tolerance.slack();
    (spare >= 0.0 && least_cost < limit).then_some(Place { position, reload, least_cost, spare })
}
