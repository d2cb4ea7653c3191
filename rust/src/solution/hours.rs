//! In an unrolled week: each vehicle's hours against its limit, and each day's hours where the days are to be even.

use smallvec::SmallVec;

use super::{PricedRoute, Solution};
use crate::problem::{Activity, Goods, Vehicle};
use crate::rules::time::{self, Call};
use crate::rules::weekly_hours;

impl Solution<'_> {
    /// How long a type's route may last, given its individual's routes on other days.
    pub fn hours_left(&self, vehicle: &Vehicle) -> f64 {
        let Some(individual) = vehicle.individual.filter(|_| vehicle.max_total_duration.is_finite()) else {
            return f64::INFINITY;
        };
        let others = self.problem().week.types_of(individual).iter().filter(|&&other| other != vehicle.number);
        vehicle.max_total_duration - others.map(|&other| self.hours_of(other)).sum::<f64>()
    }

    /// The shortest duration of an individual's route, given its type for that day.
    pub fn hours_of(&self, vehicle: usize) -> f64 {
        let Some(route) = self.slot_of(vehicle).map(|slot| &self.routes[slot]) else {
            return weekly_hours::duration_without_a_route(&self.problem().vehicles[vehicle]);
        };
        let hours = route.shortest.get();
        let hours = hours.unwrap_or_else(|| self.shortest(vehicle, route.stops[1..].iter().map(Call::from)));
        route.shortest.set(Some(hours));
        hours
    }

    /// Whether a type's individual has the hours for a route of these activities.
    pub fn has_hours_for(&self, vehicle: &Vehicle, activities: &[Activity]) -> bool {
        let (problem, left) = (self.problem(), self.hours_left(vehicle));
        weekly_hours::always_fits(vehicle, left)
            || !problem
                .tolerance
                .strict()
                .exceeds(self.shortest(vehicle.number, time::calls(problem, vehicle, activities)), left)
    }

    fn shortest(&self, vehicle: usize, calls: impl Iterator<Item = Call>) -> f64 {
        self.shortest.as_ref().map_or(0.0, |shortest| shortest.borrow_mut().duration(vehicle, calls))
    }

    /// Where an edit has given a vehicle too many hours, the routes of the step lose their last visits.
    pub(super) fn shed_excess_hours(&mut self) {
        for index in (0..self.journal.slots.len()).rev() {
            let slot = self.journal.slots[index];
            while let Some(position) = self.visit_beyond_hours(slot) {
                self.remove(slot, &[(position, position + 1)]);
            }
        }
    }

    /// The position of a route's last visit, if its vehicle has too many hours. Goods on board go last of all.
    fn visit_beyond_hours(&self, slot: usize) -> Option<usize> {
        let (problem, route, vehicle) = (self.problem(), &self.routes[slot], self.vehicle_in(slot));
        if route.is_empty() {
            return None;
        }
        let left = self.hours_left(vehicle);
        if weekly_hours::always_fits(vehicle, left) || !problem.tolerance.exceeds(self.hours_of(vehicle.number), left) {
            return None;
        }
        let visits = (1..=route.len()).filter(|&position| !problem.is_depot(route.stops[position].node));
        visits.max_by_key(|&position| problem.nodes[route.stops[position].node].goods != Goods::OnBoard)
    }

    /// What the step has added to the cost of uneven days.
    pub(super) fn rise_for_uneven_days(&self) -> f64 {
        let rise = |&(day, added): &(usize, f64)| added * (2.0 * self.hours_by_day[day] + added);
        self.problem().uneven_days_cost * self.added_hours().iter().map(rise).sum::<f64>()
    }

    /// For each day that the step has touched, by how much its hours have grown.
    pub(super) fn added_hours(&self) -> SmallVec<[(usize, f64); 8]> {
        let mut added = SmallVec::<[(usize, f64); 8]>::new();
        for (&slot, before) in self.journal.slots.iter().zip(&self.journal.copies) {
            for (route, sign) in [(&self.routes[slot], 1.0), (before, -1.0)] {
                let day = self.problem().vehicles[route.vehicle].day();
                match added.iter_mut().find(|entry| entry.0 == day) {
                    Some(entry) => entry.1 += sign * busy_hours(route),
                    None => added.push((day, sign * busy_hours(route))),
                }
            }
        }
        added
    }

    /// Sums each day's hours afresh, and returns their cost.
    pub(super) fn price_uneven_days(&mut self) -> f64 {
        let problem = self.problem();
        self.hours_by_day.fill(0.0);
        for vehicle in &problem.vehicles {
            self.hours_by_day[vehicle.day()] += vehicle.worked();
        }
        for route in &self.routes {
            self.hours_by_day[problem.vehicles[route.vehicle].day()] += busy_hours(route);
        }
        problem.uneven_days_cost * self.hours_by_day.iter().map(|hours| hours * hours).sum::<f64>()
    }
}

/// Waiting is left out, so that a route's profile gives it at once.
fn busy_hours(route: &PricedRoute) -> f64 {
    if route.is_empty() { 0.0 } else { route.duration.without_waiting(0.0) }
}
