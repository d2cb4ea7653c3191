//! The edits. Each leaves its route valid: one that cannot be driven sheds visits until it can.

use super::coverage::Coverage;
use super::{PricedRoute, Solution, loading};
use crate::problem::{Activity, Amounts};
use crate::rules::{Breach, Stop, shipments, splitting, trips};

impl Solution<'_> {
    /// An empty route of the given type. It counts as used once it has a visit.
    pub fn open(&mut self, vehicle: usize) -> usize {
        let slot = self.journal.take_spare();
        if slot == self.routes.len() {
            self.routes.push(PricedRoute::default());
            self.routes[slot].copy_from(&self.empty_routes[vehicle]);
        }
        self.journal.save_route(slot, &self.routes[slot]);
        self.routes[slot].copy_from(&self.empty_routes[vehicle]);
        slot
    }

    /// Makes a customer part of the step: if it is incomplete, the step will try to serve it.
    #[inline]
    pub fn include(&mut self, customer: usize) {
        self.journal.save_coverage(customer, &self.coverages[customer]);
    }

    /// Adds a visit that its vehicle is permitted to make, so that it is at `position`.
    pub fn insert(&mut self, slot: usize, position: usize, visit: Activity) {
        self.attach(slot, &visit);
        self.edit(slot, position, |solution| {
            let route = &mut solution.routes[slot];
            route.insert(solution.in_use.problem, position, visit);
            route.update(&solution.in_use, &mut solution.timer, solution.is_estimating, position, position)
        });
    }

    /// Adds several activities, each before the stop that is now at its position. The positions must not fall.
    pub fn insert_all(&mut self, slot: usize, insertions: &[(usize, Activity)]) {
        insertions.iter().for_each(|(_, activity)| self.attach(slot, activity));
        self.edit(slot, insertions[0].0, |solution| {
            for &(position, activity) in insertions.iter().rev() {
                solution.routes[slot].insert(solution.in_use.problem, position, activity);
            }
            solution.refresh(slot)
        });
    }

    /// The same for the two ends of a shipment, which may break a ride limit. It then changes nothing, and is false.
    pub fn try_insert_pair(&mut self, slot: usize, ends: &[(usize, Activity)]) -> bool {
        let (problem, mut fits) = (self.problem(), false);
        self.edit(slot, ends[0].0, |solution| {
            let Self { routes, in_use, timer, .. } = solution;
            ends.iter().rev().for_each(|&(position, end)| routes[slot].insert(problem, position, end));
            fits = routes[slot].update_all(in_use, timer, false).is_ok();
            if fits {
                return Ok(());
            }
            ends.iter().for_each(|&(position, _)| routes[slot].cut(problem, position, position + 1));
            routes[slot].update_all(in_use, timer, false)
        });
        ends.iter().filter(|_| fits).for_each(|(_, end)| self.attach(slot, end));
        fits
    }

    /// Says that the next edit, which is valid and is of this route, raises its cost by exactly so much.
    /// Debug builds find that out again, so that they can hold the prediction to it.
    #[inline]
    pub fn expect_rise(&mut self, slot: usize, rise: f64) {
        if !cfg!(debug_assertions) && self.in_use.loading == loading::TRIPS && !self.problem().uses.hours() {
            self.routes[slot].priced_at = Some(self.routes[slot].cost + rise);
        }
    }

    /// Adds to the amounts of a visit; negative amounts take away.
    pub fn top_up(&mut self, slot: usize, position: usize, amounts: Amounts) {
        self.coverage_to_edit(self.routes[slot].stops[position].node).left += -amounts;
        self.edit(slot, position, |solution| {
            let route = &mut solution.routes[slot];
            route.top_up(solution.in_use.problem, position, amounts);
            route.update(&solution.in_use, &mut solution.timer, solution.is_estimating, position, position)
        });
    }

    /// Removes the visits in each `from..to`, and with a shipment's end the other too.
    /// A reload goes only once a trip is empty. The ranges must be given from last to first.
    pub fn remove(&mut self, slot: usize, ranges: &[(usize, usize)]) {
        let problem = self.problem();
        self.edit(slot, ranges[0].0, |solution| {
            let (kept_after, distance) =
                (solution.routes[slot].len() + 1 - ranges[0].1, solution.routes[slot].distance);
            for &(from, to) in ranges.iter().filter(|(from, to)| from < to) {
                if !problem.uses.trips {
                    solution.cut(slot, from, to);
                    continue;
                }
                for position in (from..to).rev() {
                    if !problem.is_depot(solution.routes[slot].stops[position].node) {
                        solution.cut(slot, position, position + 1);
                    }
                }
            }
            // What is left of a far greater distance would be mostly rounding, so that is summed afresh.
            let route = &mut solution.routes[slot];
            if solution.in_use.loading == loading::TRIPS || !(distance / 4.0..f64::INFINITY).contains(&route.distance) {
                return solution.refresh(slot);
            }
            route.update(
                &solution.in_use,
                &mut solution.timer,
                solution.is_estimating,
                ranges[ranges.len() - 1].0,
                route.len() - kept_after,
            )
        });
    }

    /// Removes a route's first visit to a customer.
    pub fn remove_visit(&mut self, slot: usize, customer: usize) {
        let position = self.routes[slot].position(customer);
        self.remove(slot, &[(position, position + 1)]);
    }

    /// Removes every visit to a customer.
    pub fn withdraw(&mut self, customer: usize) {
        while let Some(&slot) = self.coverages[customer].routes.last() {
            self.remove_visit(slot as usize, customer);
        }
    }

    /// Removes all of a route.
    pub fn dissolve(&mut self, slot: usize) {
        self.remove(slot, &[(1, self.routes[slot].len() + 1)]);
    }

    /// Gives a route a new type and new activities. If they do not fit, those at `weak_spot` go first.
    pub fn assign(&mut self, slot: usize, vehicle: usize, activities: &[Activity], weak_spot: usize) {
        let problem = self.problem();
        let vehicle = &problem.vehicles[vehicle];
        let mut draft = std::mem::take(&mut self.draft);
        let activities = if problem.uses.trips {
            draft.clear();
            draft.extend_from_slice(activities);
            trips::repair(problem, vehicle, &mut draft);
            splitting::merge_repeats(problem.depots, &mut draft);
            &draft
        } else {
            activities
        };
        self.detach(slot, 1, self.routes[slot].len() + 1);
        activities.iter().for_each(|activity| self.attach(slot, activity));
        self.edit(slot, weak_spot, |solution| {
            solution.routes[slot].assign(problem, vehicle, activities);
            solution.refresh(slot)
        });
        self.draft = draft;
    }

    /// Withdraws what an edit of whole routes has put where the rules that span routes do not allow it.
    #[inline]
    pub fn withdraw_misplaced(&mut self) {
        if self.problem().uses.days {
            self.withdraw_from_wrong_days();
        }
        self.withdraw_parted_groups();
        if self.problem().uses.weekly_hours {
            self.shed_excess_hours();
        }
    }

    /// Withdraws customers that are part-served but may not be: optional ones, and those that cannot be split.
    /// So it does with those who are misplaced, or lack a predecessor or the rest of an optional series.
    pub fn withdraw_illegal_parts(&mut self) {
        self.withdraw_misplaced();
        // A withdrawal can make a route longer, where travel breaks the triangle inequality.
        while self.withdraw_incomplete() && self.problem().uses.weekly_hours {
            self.shed_excess_hours();
        }
    }

    /// Returns whether it has withdrawn anyone.
    fn withdraw_incomplete(&mut self) -> bool {
        let visits = self.visit_count;
        let mut index = 0;
        while let Some(&(customer, _)) = self.journal.coverages.get(index) {
            let (order, node) = (&self.coverages[customer], &self.problem().nodes[customer]);
            index += 1;
            if order.left != Amounts::ZERO && !order.routes.is_empty() && !(self.keeps_parts && node.accepts_a_part()) {
                self.withdraw(customer);
                // The withdrawal may have shed visits to customers already passed.
                index = 0;
            } else if self.problem().uses.groups
                && let Some(later) = self.served_without_predecessor(customer)
            {
                self.withdraw(later);
                index = 0;
            } else if self.problem().uses.days
                && let Some(other) = self.served_without_its_series(customer)
            {
                self.withdraw(other);
                index = 0;
            }
        }
        self.visit_count < visits
    }

    #[inline]
    fn coverage_to_edit(&mut self, customer: usize) -> &mut Coverage {
        self.include(customer);
        &mut self.coverages[customer]
    }

    #[inline]
    fn attach(&mut self, slot: usize, activity: &Activity) {
        if !self.problem().is_depot(activity.node) {
            self.coverage_to_edit(activity.node).attach(slot, activity.amounts());
        }
    }

    #[inline]
    fn detach(&mut self, slot: usize, from: usize, to: usize) {
        for position in from..to {
            let activity = self.routes[slot].stops[position].activity();
            if !self.problem().is_depot(activity.node) {
                self.coverage_to_edit(activity.node).detach(slot, activity.amounts());
            }
        }
    }

    #[inline]
    fn cut(&mut self, slot: usize, from: usize, to: usize) {
        self.detach(slot, from, to);
        self.routes[slot].cut(self.in_use.problem, from, to);
    }

    #[inline]
    fn edit(&mut self, slot: usize, weak_spot: usize, change: impl FnOnce(&mut Self) -> Result<(), Breach>) {
        self.journal.save_route(slot, &self.routes[slot]);
        self.count(slot, -1);
        self.journal.rise -= self.routes[slot].cost;
        if let Err(breach) = change(self) {
            self.repair(slot, weak_spot, breach);
        }
        self.journal.rise += self.routes[slot].cost;
        self.count(slot, 1);
    }

    /// Drops what an edit has left without a purpose, and updates the whole route.
    #[inline]
    fn refresh(&mut self, slot: usize) -> Result<(), Breach> {
        let problem = self.problem();
        let nodes = |stop: &Stop| stop.node;
        if problem.uses.shipments {
            for index in shipments::unpaired(problem, self.routes[slot].inner().iter().map(nodes)).into_iter().rev() {
                self.cut(slot, index + 1, index + 2);
            }
        }
        let vehicle = &problem.vehicles[self.routes[slot].vehicle];
        while problem.uses.trips
            && let Some((index, _)) = trips::first_breach(problem, vehicle, self.routes[slot].inner().iter().map(nodes))
        {
            self.cut(slot, index + 1, index + 2);
        }
        self.routes[slot].update_all(&self.in_use, &mut self.timer, self.is_estimating)
    }

    /// Sheds visits. Even a removal can call for it, where travel breaks the triangle inequality.
    #[cold]
    fn repair(&mut self, slot: usize, weak_spot: usize, breach: Breach) {
        let mut outcome = Err(breach);
        self.routes[slot].priced_at = None;
        while let Err(Breach { from, to }) = outcome {
            let route = &self.routes[slot];
            let mut position = weak_spot.clamp(from, to).clamp(1, route.len());
            if self.problem().is_depot(route.stops[position].node) {
                position = if position > 1 { position - 1 } else { position + 1 };
            }
            self.cut(slot, position, position + 1);
            outcome = self.refresh(slot);
            self.journal.shed += 1;
        }
    }
}
