//! Goods on board are delivered even if they are late. This moves each limit that their best order overruns, and no
//! further. The plan is checked against the real limits afterwards, which names each overrun.

use std::sync::Arc;

use crate::problem::{Activity, Problem, Route, Vehicle, max};
use crate::rules::time::rides::{self, Ride};
use crate::rules::time::{self, Journey, Stint};
use crate::rules::{self, limits, load};

/// A unit of time past a hard limit costs so many units of driving, so that the search keeps it short.
const LATE_FACTOR: f64 = 100.0;
/// What a missing road counts as, in choosing an order.
const NO_ROAD: f64 = 1e15;
/// Keeps the choice of an order to a fraction of a second.
const MOST_VISITS_TIMED: usize = 5_000_000;

/// Moves the problem's limits to admit a route.
pub fn allow(problem: &mut Problem, route: &Route) {
    let (vehicle, margin) = (problem.vehicles[route.vehicle].clone(), problem.tolerance.lenient().slack());
    let soonest = Soonest::of(problem, &vehicle, &route.activities);
    let late_rate = LATE_FACTOR * max(vehicle.empty_rate() * problem.roads(&vehicle).speed() + vehicle.time_cost, 0.01);
    for (visit, start) in route.activities.iter().zip(soonest.starts) {
        let node = &mut problem.nodes[visit.node];
        if start > node.window.last {
            (node.window.last, node.late) = (start + margin, max(node.late, late_rate));
            let windows = &mut Arc::make_mut(&mut problem.terms)[node.terms as usize].windows;
            windows.last_mut().into_iter().for_each(|window| window.last = start + margin);
        }
    }
    let mut loosened = Vehicle { end_by: max(vehicle.end_by, soonest.end + margin), ..vehicle.clone() };
    loosened.max_driving = max(vehicle.max_driving, soonest.driving + margin);
    limits::admit(&mut loosened, soonest.distance, route.activities.len());
    for (rule, start) in loosened.breaks.iter_mut().zip(soonest.breaks) {
        rule.due = max(rule.due, start + margin);
    }
    // An overload comes off what the present trip is taken to carry, so that later trips keep the real capacity.
    if let Some(state) = &mut loosened.state {
        state.carried -= overload(problem, &vehicle, &route.activities);
        for (measure, carried) in state.extra_carried.iter_mut().enumerate() {
            *carried -= extra_overload(problem, &vehicle, measure, &route.activities);
        }
    }
    problem.vehicles[route.vehicle] = loosened;
}

/// The same for its ride limits. Waiting may keep those, so they move only if the route is invalid without that.
pub fn allow_rides(problem: &mut Problem, route: &Route) {
    let (vehicle, margin) = (&problem.vehicles[route.vehicle], problem.tolerance.lenient().slack());
    let rides = Soonest::of(problem, vehicle, &route.activities).rides;
    let Some(state) = &mut problem.vehicles[route.vehicle].state else { return };
    for (ride, duration) in rides {
        let longest = max(ride.longest, duration + margin);
        match ride.customer {
            None => state.hand_in_by = Some(state.free_at + longest),
            Some(customer) if ride.from == 0 => state.deliveries_due.insert(0, (customer, state.free_at + longest)),
            Some(customer) => problem.nodes[customer].max_ride = longest,
        }
    }
}

/// Where the pickups on board are late even if their vehicle gets nothing more to do, they are handed in at once.
pub fn allow_late_hand_in(problem: &mut Problem, empty: &Route) {
    let Some(state) = &problem.vehicles[empty.vehicle].state else { return };
    if state.hand_in_by.is_some_and(|due| problem.tolerance.exceeds(state.departure + state.duration_if_idle, due)) {
        allow_rides(problem, empty);
    }
}

/// Moves one visit at a time, for as long as that lessens the overrun.
pub fn reorder(problem: &Problem, route: &mut Route) {
    let (vehicle, visits) = (&problem.vehicles[route.vehicle], &mut route.activities);
    let (mut least, mut work, size) = (overrun(problem, vehicle, visits), 0, visits.len());
    let mut moves = (0..size).flat_map(|from| (0..size).map(move |to| (from, to))).cycle();
    let mut in_vain = 0;
    while let Some((from, to)) =
        moves.next().filter(|_| least > 0.0 && in_vain < size * size && work < MOST_VISITS_TIMED)
    {
        let mut moved = visits.clone();
        let visit = moved.remove(from);
        moved.insert(to, visit);
        (in_vain, work) = (in_vain + 1, work + size);
        let found = overrun(problem, vehicle, &moved);
        if problem.tolerance.exceeds(least, found) {
            (*visits, least, in_vain) = (moved, found, 0);
        }
    }
}

/// All that a route passes its limits by. An overload or a conflict between orders counts for more than any delay.
fn overrun(problem: &Problem, vehicle: &Vehicle, visits: &[Activity]) -> f64 {
    let (soonest, beyond) = (Soonest::of(problem, vehicle, visits), |value: f64, limit: f64| max(value - limit, 0.0));
    let lateness =
        visits.iter().zip(&soonest.starts).map(|(visit, &start)| beyond(start, problem.nodes[visit.node].window.last));
    let conflicts = rules::conflicts(problem, vehicle, visits.iter().map(|visit| visit.node)).len();
    lateness.sum::<f64>()
        + soonest.rides.iter().map(|(ride, duration)| beyond(*duration, ride.longest)).sum::<f64>()
        + NO_ROAD.sqrt() * conflicts as f64
        + beyond(soonest.end, vehicle.end_by)
        + beyond(soonest.driving, vehicle.max_driving)
        + beyond(soonest.distance, vehicle.max_distance)
        + NO_ROAD * soonest.missing_roads
        + NO_ROAD.sqrt() * f64::from(is_overloaded(problem, vehicle, visits))
}

/// In any measure.
pub fn is_overloaded(problem: &Problem, vehicle: &Vehicle, visits: &[Activity]) -> bool {
    overload(problem, vehicle, visits) > 0 || !load::fits_further_measures(problem, vehicle, visits)
}

fn overload(problem: &Problem, vehicle: &Vehicle, visits: &[Activity]) -> i64 {
    let mut excess = 0;
    load::on_legs(problem, vehicle, visits, |_, load| excess = (load - vehicle.capacity).max(excess));
    excess
}

fn extra_overload(problem: &Problem, vehicle: &Vehicle, measure: usize, visits: &[Activity]) -> f64 {
    let mut excess = 0.0;
    load::on_legs_in(problem, vehicle, measure, visits, |_, load| {
        excess = max(load - vehicle.extra_capacity[measure], excess)
    });
    excess
}

/// A trip that is driven as soon as it can be, whatever closes.
#[derive(Default)]
struct Soonest {
    starts: Vec<f64>,
    /// The starts of the vehicle's first breaks.
    breaks: Vec<f64>,
    /// Each limited ride, with how long it lasts.
    rides: Vec<(Ride, f64)>,
    end: f64,
    distance: f64,
    driving: f64,
    missing_roads: f64,
}

impl Soonest {
    fn of(problem: &Problem, vehicle: &Vehicle, visits: &[Activity]) -> Self {
        let (mut soonest, mut here) = (Self { end: vehicle.depart_from, ..Self::default() }, vehicle.start);
        let (roads, tolerance) = (problem.roads(vehicle), problem.tolerance);
        let stint =
            vehicle.state.as_ref().map(|state| Stint { from: state.rested_at, driving: state.driving_since_rest });
        let mut rest = vehicle.rest.zip(stint);
        let mut leaves = Vec::new();
        for call in time::calls(problem, vehicle, visits) {
            leaves.push(soonest.end);
            let from = std::mem::replace(&mut here, call.node);
            match roads.distance(from, call.node) {
                f64::INFINITY => soonest.missing_roads += 1.0,
                length => soonest.distance += length,
            }
            let next = |arrival: f64| match call.node == vehicle.end {
                true => (arrival, arrival),
                false => {
                    let start = max(arrival, time::window_at(problem, call.node, arrival, tolerance).first);
                    (start, start + call.stay)
                }
            };
            let mut journey = Journey::new(roads.paces(from, call.node), soonest.end, tolerance).resting(rest);
            let taken = journey.halt_as_due(&vehicle.breaks[soonest.breaks.len()..], vehicle.depart_from, next);
            soonest.breaks.extend(taken.into_iter().filter_map(|(index, times)| index.map(|_| times.start)));
            let (start, leave) = next(journey.arrival);
            soonest.starts.push(start);
            (soonest.end, soonest.driving, rest) = (leave, soonest.driving + journey.driving, journey.stint());
        }
        let mut limited = Vec::new();
        rides::list(problem, vehicle.state.as_deref(), time::calls(problem, vehicle, visits), &mut limited);
        soonest.rides =
            limited.into_iter().map(|ride| (ride, soonest.starts[ride.to - 1] - leaves[ride.from])).collect();
        soonest
    }
}
