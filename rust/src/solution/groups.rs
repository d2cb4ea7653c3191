//! Keeping each group on one route, and each customer from being served without its predecessors.
//! In an unrolled week, these rules hold within each day.

use super::Solution;
use crate::problem::{Days, Goods};
use crate::rules::groups;

/// Where a customer's group lets its next visit go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    AnyRoute,
    /// The route in this slot.
    Route(usize),
    /// Those with whom it must share a route are on several.
    NoRoute,
}

impl Solution<'_> {
    /// That of a customer, and of the other end of its shipment, on a day.
    pub fn binding(&self, customer: usize, day: usize) -> Binding {
        let problem = self.problem();
        let ends = || std::iter::once(customer).chain(problem.nodes[customer].shipment.partner());
        let mut binding = Binding::AnyRoute;
        for &other in problem.groups.members_with(customer) {
            for slot in self.slots_on(other, day) {
                if binding != Binding::Route(slot) && ends().any(|end| groups::must_share_a_route(problem, end, other))
                {
                    binding = if binding == Binding::AnyRoute { Binding::Route(slot) } else { Binding::NoRoute };
                }
            }
        }
        binding
    }

    /// The slots of a node's visits on a day.
    #[inline]
    fn slots_on(&self, node: usize, day: usize) -> impl Iterator<Item = usize> {
        let slots = self.coverages[node].routes.iter().map(|&slot| slot as usize);
        slots.filter(move |&slot| !self.problem().uses.days || self.vehicle_in(slot).day() == day)
    }

    /// Where an edit has parted a group, the first of its customers in the step keeps its route, and the others lose theirs.
    pub(super) fn withdraw_parted_groups(&mut self) {
        let mut index = 0;
        while let Some(&(customer, _)) = self.journal.coverages.get(index).filter(|_| self.problem().uses.groups) {
            index += 1;
            for day in self.days_of(customer).iter() {
                while let Some((slot, parted)) = self.visit_parted_from(customer, day) {
                    self.remove_visit(slot, parted);
                }
            }
        }
    }

    /// The (slot, customer) of a visit that must go, because a customer is not on one route with its group.
    fn visit_parted_from(&self, customer: usize, day: usize) -> Option<(usize, usize)> {
        let (problem, slots_of) = (self.problem(), |node: usize| self.slots_on(node, day));
        let kept = slots_of(customer).next()?;
        problem.groups.members_with(customer).iter().find_map(|&other| {
            let away = |node: usize| slots_of(node).find(|&slot| slot != kept).map(|slot| (slot, node));
            let visits = match away(other) {
                Some(visit) => [Some(visit), Some((kept, customer))],
                None => [slots_of(other).next().and(away(customer)), None],
            };
            let may_go = visits.into_iter().flatten().find(|visit| self.may_be_withdrawn(visit.1));
            may_go.filter(|_| groups::must_share_a_route(problem, customer, other))
        })
    }

    /// The customer itself or one of its successors, if that has a visit although a predecessor is not served in full.
    pub(super) fn served_without_predecessor(&self, customer: usize) -> Option<usize> {
        let groups = &self.problem().groups;
        std::iter::once(&customer).chain(groups.successors(customer)).copied().find(|&later| {
            !self.coverages[later].routes.is_empty()
                && !self.days_of(later).is_within(self.days_after_predecessors(later, false))
                && self.may_be_withdrawn(later)
        })
    }

    /// The days on which all of a customer's predecessors are served in full.
    /// With `is_hopeful`, a predecessor that is incomplete counts for every day that it allows.
    pub fn days_after_predecessors(&self, customer: usize, is_hopeful: bool) -> Days {
        let (problem, predecessors) = (self.problem(), self.problem().groups.predecessors(customer));
        let days_served = |earlier: usize| match self.coverages[earlier].is_complete() {
            true => self.days_of(earlier),
            false if is_hopeful => problem.nodes[earlier].days,
            false => Days::NONE,
        };
        let number_of = |node: usize| problem.relations_of(node).order_number;
        // In a week, any one of the nodes of an order will do.
        let days_of_order = |earlier: usize| {
            if !problem.uses.days {
                return days_served(earlier);
            }
            let past = problem
                .relations_of(customer)
                .served_predecessors
                .iter()
                .filter(|own| Some(own.0) == number_of(earlier));
            let nodes = predecessors.iter().filter(|&&other| number_of(other) == number_of(earlier));
            nodes.fold(past.map(|own| own.1).collect(), |days, &other| days | days_served(other))
        };
        predecessors.iter().fold(Days::ALL, |days, &earlier| days & days_of_order(earlier))
    }

    /// Goods on board are delivered whatever becomes of their group. A check then names the rule that this breaks.
    fn may_be_withdrawn(&self, customer: usize) -> bool {
        self.problem().nodes[customer].goods != Goods::OnBoard
    }
}
