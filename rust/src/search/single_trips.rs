//! Planning trips before days. Each trip gets a vehicle of its own, and pays for the share of a day that it takes.
//!
//! With true costs, a search keeps the fleet that it has early on: another vehicle costs far more than any step can
//! save, and one more trip for a vehicle in use costs nothing. Here cost changes smoothly, so each trip finds its best type.

use super::chain;
use super::params::single_trips::*;
use super::step::Searcher;
use crate::control::Control;
use crate::problem::{Problem, Route, Vehicle, max};
use crate::rules::trips;
use crate::solution::Snapshot;

/// Whether a plan could have another fleet of vehicles that reload, and those cost more than `leg_cost` to dispatch.
pub fn applies(searcher: &Searcher, leg_cost: f64) -> bool {
    let solution = &searcher.solution;
    let is_a_choice =
        |kind: &Vehicle| is_shared_out(kind) && kind.fixed_cost > leg_cost && solution.idle(kind.number) > 0;
    searcher.context.switches.single_trips
        && solution.absent().is_empty()
        && solution.problem().week.individual_count() == 0
        && solution.problem().vehicles.iter().any(is_a_choice)
}

/// The problem in which the vehicles that have not left make one trip each.
fn problem(whole: &Problem) -> Problem {
    let for_trips = |vehicle: &Vehicle| if is_shared_out(vehicle) { by_the_trip(vehicle) } else { vehicle.clone() };
    whole.with_vehicles(whole.vehicles.iter().map(for_trips).collect())
}

/// Lets `improve` search the plan's trips, chains its best ones into days, and serves what it can of the rest.
pub fn plan(searcher: &mut Searcher, control: &Control, improve: impl FnOnce(Searcher) -> Snapshot) {
    let whole = searcher.context.problem;
    let problem = problem(whole);
    let context = searcher.context.for_variant(&problem);
    let mut of_trips = Searcher::new(&context, searcher.random.bits());
    of_trips.solution.load(&cut_into_trips(whole, &searcher.solution.snapshot()));
    of_trips.complete(control);

    let found = improve(of_trips);
    let (loose, days): (Vec<_>, Vec<_>) =
        found.routes().partition(|route| is_shared_out(&whole.vehicles[route.vehicle]));
    let steps = CHAINING_STEPS_A_TRIP * loose.len() as u64;
    let routes = chain::chained(searcher, days, loose, steps, control);
    searcher.solution.load(&routes);
    searcher.complete(control);
}

/// Whether the type's days are cut into trips.
fn is_shared_out(vehicle: &Vehicle) -> bool {
    vehicle.max_trips > 1 && !vehicle.is_under_way()
}

fn cut_into_trips(whole: &Problem, plan: &Snapshot) -> Vec<Route> {
    let mut routes = Vec::new();
    for day in plan.routes() {
        if is_shared_out(&whole.vehicles[day.vehicle]) {
            let trips = trips::of_route(whole, &day.activities);
            routes.extend(trips.map(|visits| Route { vehicle: day.vehicle, activities: visits.to_vec() }));
        } else {
            routes.push(day.clone());
        }
    }
    routes
}

/// A day's fixed cost and paid breaks are shared out, partly by the trip and partly by time.
fn by_the_trip(vehicle: &Vehicle) -> Vehicle {
    let breaks: f64 = vehicle.breaks.iter().map(|pause| pause.duration).sum();
    // Each trip pays for a reload, although a day has one fewer.
    let overhead = max(vehicle.fixed_cost + vehicle.time_cost * (breaks - vehicle.reload_time), 0.0);
    let usable_time = USABLE_SHARE * (vehicle.longest_day() - breaks) + vehicle.reload_time;
    let by_trips = if usable_time.is_finite() && usable_time > 0.0 { TRIP_SHARE } else { 1.0 };
    let time_cost = vehicle.time_cost + if by_trips < 1.0 { (1.0 - by_trips) * overhead / usable_time } else { 0.0 };
    Vehicle {
        count: vehicle.count.saturating_mul(vehicle.max_trips),
        fixed_cost: by_trips * overhead / vehicle.max_trips as f64 + time_cost * vehicle.reload_time,
        time_cost,
        max_duration: max(vehicle.max_duration - breaks, 0.0),
        ..vehicle.for_one_trip()
    }
}
