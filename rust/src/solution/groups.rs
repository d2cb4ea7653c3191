//! Keeping each group on one route, and each customer from being served without its predecessors.

use super::Solution;
use crate::problem::Goods;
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
    /// That of a customer, and of the other end of its shipment.
    pub fn binding(&self, customer: usize) -> Binding {
        let problem = self.problem();
        let ends = || std::iter::once(customer).chain(problem.nodes[customer].shipment.partner());
        let mut binding = Binding::AnyRoute;
        for &other in problem.groups.members_with(customer) {
            for slot in self.coverages[other].routes.iter().map(|&slot| slot as usize) {
                if binding != Binding::Route(slot) && ends().any(|end| groups::must_share_a_route(problem, end, other))
                {
                    binding = if binding == Binding::AnyRoute { Binding::Route(slot) } else { Binding::NoRoute };
                }
            }
        }
        binding
    }

    /// Where an edit has parted a group, the first of its customers in the step keeps its route, and the others lose theirs.
    pub fn withdraw_parted_groups(&mut self) {
        let mut index = 0;
        while let Some(&(customer, _)) = self.journal.coverages.get(index).filter(|_| self.problem().uses.groups) {
            index += 1;
            while let Some((slot, parted)) = self.visit_parted_from(customer) {
                self.remove_visit(slot, parted);
            }
        }
    }

    /// The (slot, customer) of a visit that must go, because a customer is not on one route with its group.
    fn visit_parted_from(&self, customer: usize) -> Option<(usize, usize)> {
        let (problem, slots_of) =
            (self.problem(), |node: usize| self.coverages[node].routes.iter().map(|&slot| slot as usize));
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
            groups.predecessors(later).iter().any(|&earlier| !self.coverages[earlier].is_complete())
                && !self.coverages[later].routes.is_empty()
                && self.may_be_withdrawn(later)
        })
    }

    /// Goods on board are delivered whatever becomes of their group. A check then names the rule that this breaks.
    fn may_be_withdrawn(&self, customer: usize) -> bool {
        self.problem().nodes[customer].goods != Goods::OnBoard
    }
}
