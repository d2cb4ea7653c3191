//! The rules of several days in a whole plan: who works when, and each customer's days.

use std::collections::HashSet;

use super::{Rule, Violation, weekly_hours};
use crate::problem::{Days, Problem};
use crate::record::{Identity, Log, Logged, Report};
use crate::rules::days::{self, BadDays};

/// A visit, with the index of its log and the vehicle that makes it.
#[derive(Clone, Copy)]
pub(super) struct Made<'a> {
    pub route: usize,
    pub who: Identity,
    pub visit: &'a Logged,
}

impl Made<'_> {
    /// A visit that failed served nobody.
    pub fn has_served(&self) -> bool {
        !self.visit.is_reported(Report::has_failed)
    }
}

fn by_route(route: usize, broken: Violation) -> Violation {
    Violation { route: Some(route), ..broken }
}

/// The routes whose vehicle has another on their day. This looks at the numbers that are stated.
pub(super) fn second_routes(problem: &Problem, logs: &[Log]) -> Vec<Violation> {
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    for (index, Log { who, .. }) in logs.iter().enumerate().filter(|_| problem.day_count > 0) {
        if let Some(number) = who.vehicle_number.filter(|&number| !seen.insert((who.day, who.vehicle, number))) {
            found.push(by_route(index, Violation::new(Rule::SecondRoute, None, number as f64, 0.0)));
        }
    }
    found
}

/// What the vehicles break by the days on which they work, and by their hours.
pub(super) fn broken_by_vehicles(problem: &Problem, logs: &[Log]) -> Vec<Violation> {
    let mut found = Vec::new();
    for (index, Log { who, .. }) in logs.iter().enumerate().filter(|(_, log)| problem.day_count > 0 && !log.who.is_down)
    {
        let Some(vehicle) = problem.vehicles.get(who.vehicle) else { continue };
        if !vehicle.days.contains(who.day) {
            found.push(by_route(index, Violation::new(Rule::DayOff, None, 0.0, 0.0)));
        }
        if let Some(number) = who.vehicle_number.filter(|&number| number > vehicle.count) {
            found.push(by_route(index, Violation::new(Rule::VehicleNumber, None, number as f64, vehicle.count as f64)));
        }
    }
    for over in weekly_hours::overworked(problem, logs) {
        let last = over.routes.iter().copied().max_by_key(|&index| logs[index].who.day).unwrap_or_default();
        found.push(by_route(last, Violation::new(Rule::TotalDuration, None, over.hours, over.limit)));
    }
    found
}

/// The days on which a customer's `visits` serve it.
pub(super) fn served_days(visits: &[Made]) -> Days {
    visits.iter().filter(|made| made.has_served()).map(|made| made.who.day).collect()
}

/// What a customer's `visits` break, but that they may be on too few days.
/// It need not keep a vehicle that is `down`.
pub(super) fn broken_at(problem: &Problem, customer: usize, visits: &[Made], down: &[Identity]) -> Vec<Violation> {
    let (allowed, calendar) = (problem.nodes[customer].days, problem.calendar_of(customer));
    let broken = |rule, value: usize, limit: usize| Violation::new(rule, Some(customer), value as f64, limit as f64);
    let serving = || visits.iter().filter(|made| made.has_served());
    let on_wrong_days = serving().filter(|made| !allowed.contains(made.who.day));
    let mut found: Vec<_> = on_wrong_days.map(|made| by_route(made.route, broken(Rule::WrongDay, 0, 0))).collect();
    let served = served_days(visits);
    found.extend(days::breach(calendar, served).map(|breach| match breach {
        BadDays::TooMany => broken(Rule::Frequency, served.len(), calendar.frequency),
        BadDays::TooClose(day, next) => broken(Rule::DaysApart, 0, calendar.days_apart).about(next).on(day),
        BadDays::NoPattern => broken(Rule::Pattern, 0, 0).about(served.0 as usize),
    }));
    let mut in_service = serving().filter(|made| !down.iter().any(|who| who.is_same_vehicle(&made.who)));
    if let Some(first) = in_service.next().filter(|_| calendar.same_vehicle)
        && let Some(other) = in_service.find(|made| !made.who.is_same_vehicle(&first.who))
    {
        found.push(by_route(other.route, broken(Rule::SameVehicle, 0, 0).about(first.route)));
    }
    found
}
