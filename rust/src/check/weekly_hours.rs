//! Each vehicle's hours over all days, and timing its routes so that they keep its limit.

use std::collections::BTreeMap;

use super::drive;
use crate::problem::{Problem, max, min};
use crate::record::{Log, StatedRoute};
use crate::rules::time::{self, Timer};
use crate::rules::weekly_hours::Shortest;

/// A vehicle whose routes last too long together.
pub(super) struct Overworked {
    /// The indices of their logs.
    pub routes: Vec<usize>,
    pub hours: f64,
    pub limit: f64,
}

pub(super) fn overworked(problem: &Problem, logs: &[Log]) -> Vec<Overworked> {
    let mut vehicles = BTreeMap::new();
    for (index, log) in logs.iter().enumerate() {
        let limit = problem.vehicles.get(log.who.vehicle).map_or(f64::INFINITY, |vehicle| vehicle.max_total_duration);
        if let Some(number) = log.who.vehicle_number.filter(|_| limit.is_finite()) {
            let own = vehicles.entry((log.who.vehicle, number)).or_insert(Overworked {
                routes: Vec::new(),
                hours: 0.0,
                limit,
            });
            own.routes.push(index);
            own.hours += log.end - log.departure;
        }
    }
    vehicles.into_values().filter(|own| problem.tolerance.lenient().exceeds(own.hours, own.limit)).collect()
}

/// Where a vehicle works too long, times its `free` routes again with less waiting. Each comes with the index of its
/// log, and gives up its share of the excess.
pub fn shorten(problem: &Problem, logs: &mut [Log], free: &[(usize, &StatedRoute)]) {
    let overworked = overworked(problem, logs);
    if overworked.is_empty() {
        return;
    }
    let (mut shortest, mut limited, mut timer) = (Shortest::new(problem), problem.clone(), Timer::default());
    for Overworked { routes, hours, limit } in overworked {
        let mut spare = Vec::new();
        for &(index, route) in free.iter().filter(|own| routes.contains(&own.0)) {
            let (vehicle, activities) = (&problem.vehicles[route.who.vehicle], route.to_route(problem).activities);
            let least = shortest.duration(vehicle.number, time::calls(problem, vehicle, &activities));
            spare.push((index, route, max(logs[index].end - logs[index].departure - least, 0.0)));
        }
        let share = min((hours - limit) / spare.iter().map(|own| own.2).sum::<f64>(), 1.0);
        for (index, route, spare) in spare.into_iter().filter(|own| own.2 > 0.0) {
            let longest = logs[index].end - logs[index].departure - share * spare;
            limited.vehicles[route.who.vehicle].max_duration = longest;
            let mut timed = drive(&limited, route, &mut timer);
            // Under traffic or rests, the timer can miss a timing that a tight limit leaves.
            if !super::audit::audit(&limited, &timed, None).violations.is_empty() {
                timed = drive(&shortest.problem, route, &mut timer);
            }
            logs[index] = drive(problem, &StatedRoute::from(&timed), &mut timer);
        }
    }
}
