//! In an unrolled week: keeping each customer on days that go together, and with its one vehicle if it asks for that.

use super::{PricedRoute, Solution};
use crate::problem::{Days, Shipment, Vehicle};
use crate::rules::days::{self, Options};

/// The days and the vehicle that a visit may have.
#[derive(Clone, Copy, PartialEq)]
pub struct Leeway {
    pub days: Days,
    /// With `None`, any vehicle.
    pub individual: Option<u32>,
}

impl Leeway {
    pub const ANY: Self = Self { days: Days::ALL, individual: None };
    pub const NONE: Self = Self { days: Days::NONE, individual: None };

    #[inline(always)]
    pub fn admits(self, vehicle: &Vehicle) -> bool {
        self.days.meets(vehicle.days) && (self.individual.is_none() || self.individual == vehicle.individual)
    }

    /// What both allow.
    #[inline]
    pub fn and(self, other: Self) -> Self {
        match (self.individual, other.individual) {
            (Some(own), Some(theirs)) if own != theirs => Self::NONE,
            (own, theirs) => Self { days: self.days & other.days, individual: own.or(theirs) },
        }
    }
}

impl<'a> Solution<'a> {
    /// The type of the route in a slot.
    #[inline(always)]
    pub fn vehicle_in(&self, slot: usize) -> &'a Vehicle {
        &self.problem().vehicles[self.routes[slot].vehicle]
    }

    /// The slot of an individual's route, given its type for that day.
    #[inline]
    pub fn slot_of(&self, vehicle: usize) -> Option<usize> {
        self.slots_by_type[vehicle]
    }

    /// The days of a customer's visits.
    #[inline]
    pub fn days_of(&self, customer: usize) -> Days {
        self.coverages[customer].routes.iter().map(|&slot| self.vehicle_in(slot as usize).day()).collect()
    }

    /// The end of a shipment that holds its place in a series, or else the customer itself.
    #[inline]
    pub fn lead_of(&self, customer: usize) -> usize {
        match self.problem().nodes[customer].shipment {
            Shipment::ReceivesFrom(sender) => sender,
            _ => customer,
        }
    }

    /// The days that are open to each node of a series, given the visits that the series has.
    #[inline]
    pub fn options_of(&self, series: &[usize]) -> Options {
        let problem = self.problem();
        let own = |&node: &usize| match self.coverages[node].routes.first() {
            Some(&slot) => self.vehicle_in(slot as usize).days,
            None => problem.nodes[node].days,
        };
        let mut options: Options = series.iter().map(own).collect();
        days::narrow(problem.calendar_of(series[0]), &mut options);
        options
    }

    /// Where a customer's next visit may be, given the visits that it and its series have.
    #[inline]
    pub fn leeway(&self, customer: usize) -> Leeway {
        let (problem, customer) = (self.problem(), self.lead_of(customer));
        let (node, series) = (&problem.nodes[customer], problem.week.series_with(customer));
        let (calendar, visits) = (problem.calendar_of(customer), &self.coverages[customer].routes);
        let mut leeway = Leeway { days: node.days, individual: node.own_vehicle };
        if let Some(at) = node.occurrence {
            leeway.days = leeway.days & self.options_of(series)[at.position as usize];
        }
        if let Some(&slot) = visits.first().filter(|_| !calendar.is_split_over_days) {
            leeway.days = leeway.days & self.vehicle_in(slot as usize).days;
        }
        if calendar.same_vehicle && !self.may_stray(customer) {
            for &slot in series.iter().flat_map(|&other| &self.coverages[other].routes).chain(visits) {
                leeway = leeway.and(Leeway { individual: self.vehicle_in(slot as usize).individual, ..Leeway::ANY });
            }
        }
        leeway
    }

    /// A quick guess at the same for a visit that is taken off its route: one of a series keeps its day.
    #[inline]
    pub fn leeway_if_moved(&self, customer: usize) -> Leeway {
        let (node, visits) = (&self.problem().nodes[customer], &self.coverages[customer].routes);
        let vehicle = self.vehicle_in(visits[0] as usize);
        Leeway {
            days: if node.occurrence.is_some() || visits.len() > 1 { vehicle.days } else { node.days },
            individual: vehicle.individual.filter(|_| self.is_tied_to_its_vehicle(customer)),
        }
    }

    /// Whether a node cannot go to another vehicle of its day unless other visits go with it.
    #[inline]
    pub fn is_tied_to_its_vehicle(&self, node: usize) -> bool {
        let problem = self.problem();
        problem.nodes[node].own_vehicle.is_some()
            || (problem.calendar_of(node).same_vehicle
                && (self.coverages[node].routes.len() > 1 || problem.nodes[node].occurrence.is_some()))
    }

    /// Where an edit has taken a visit to a day or a vehicle that does not suit, its customer loses its visits.
    pub(super) fn withdraw_from_wrong_days(&mut self) {
        // From the last on, so that the routes which were loaded first have the first claim.
        for index in (0..self.journal.coverages.len()).rev() {
            let customer = self.journal.coverages[index].0;
            if self.coverages[customer].routes.is_empty() {
                continue;
            }
            let leeway = self.leeway(customer);
            if !self.coverages[customer].routes.iter().all(|&slot| leeway.admits(self.vehicle_in(slot as usize))) {
                self.withdraw(customer);
            }
        }
    }

    /// A node of a customer's series that has a visit, although the series is optional and is not served in full.
    pub(super) fn served_without_its_series(&self, customer: usize) -> Option<usize> {
        let (node, series) = (&self.problem().nodes[customer], self.problem().week.series_with(customer));
        let is_all_or_nothing = !node.is_required() || node.is_all_or_nothing;
        if !is_all_or_nothing || series.iter().all(|&other| self.coverages[other].is_complete()) {
            return None;
        }
        series.iter().copied().find(|&other| !self.coverages[other].routes.is_empty())
    }

    /// By how many days the step has put its visits off, in all.
    pub fn added_days(&self) -> isize {
        let days = |route: &PricedRoute| (route.visits() * self.problem().vehicles[route.vehicle].day()) as isize;
        let pairs = self.journal.slots.iter().zip(&self.journal.copies);
        pairs.map(|(&slot, before)| days(&self.routes[slot]) - days(before)).sum()
    }

    /// Keeps [`Self::slot_of`] up to date as a route is counted, or with a `sign` of −1 taken off.
    pub(super) fn count_by_type(&mut self, slot: usize, sign: isize) {
        let own = &mut self.slots_by_type[self.routes[slot].vehicle];
        *own = if sign > 0 { Some(slot) } else { own.filter(|&known| known != slot) };
    }
}
