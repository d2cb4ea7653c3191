//! Pricing a move: bounds first, then loads and distance, and timing last.

use super::individual::{IMPROVES, Individual, Place};
use super::{Move, Worker};
use crate::problem::Visit;
use crate::rules::haul_cost;

impl Worker<'_> {
    /// Tries one kind of move on the first visits of each two customers in `pairs`, keeping the
    /// improvements, and returns the cost. This is the search's inner loop, laid bare for measuring.
    pub fn try_moves(&mut self, routes: &[Vec<Visit>], change: Move, pairs: &[usize]) -> f64 {
        let mut individual = Individual::default();
        individual.slots.resize_with(routes.len(), Default::default);
        individual.clear(self.problem, &self.vehicle);
        for (slot, visits) in routes.iter().enumerate() {
            self.drafts[0].clone_from(visits);
            self.adopt_drafts(&mut individual, &[slot], f64::INFINITY);
        }
        for pair in pairs.chunks_exact(2).filter(|pair| pair[0] != pair[1]) {
            let first_visit = |node: usize| individual.places.get(node)?.first().copied();
            if let (Some(a), Some(b)) = (first_visit(pair[0]), first_visit(pair[1])) {
                self.try_move(&mut individual, change, a, (b.0, change.target(b.1 as usize) as u32));
            }
        }
        individual.cost()
    }

    /// Applies a move to two (route, position) places if that lowers the cost.
    #[inline(always)]
    pub(super) fn try_move(&mut self, individual: &mut Individual, change: Move, a: Place, b: Place) -> bool {
        let (slots, i, j) = ([a.0 as usize, b.0 as usize], a.1 as usize, b.1 as usize);
        let (first, second) = (&individual.slots[slots[0]], &individual.slots[slots[1]]);
        if slots[0] == slots[1] {
            let ceiling = first.cost * IMPROVES;
            let is_idle = change.is_idle(i, j);
            let has_bound = self.is_symmetric || change != Move::TwoOpt;
            if is_idle
                || (has_bound
                    && (change.bound_within::<false>(self.problem, &self.vehicle, first, i, j) >= ceiling
                        || change.bound_within::<true>(self.problem, &self.vehicle, first, i, j) >= ceiling))
            {
                return false;
            }
            self.drafts[0].clone_from(&first.visits);
            change.within(&mut self.drafts[0], i, j);
            return self.adopt_drafts(individual, &slots[..1], ceiling).is_some();
        }
        let ceiling = (first.cost + second.cost) * IMPROVES;
        let may_share = first.split_mask & second.split_mask != 0;
        if !may_share
            && (!change.may_be_in_time(self.problem, first, i, second, j)
                || change.bound_between::<false>(self.problem, &self.vehicle, first, i, second, j) >= ceiling
                || change.bound_between::<true>(self.problem, &self.vehicle, first, i, second, j) >= ceiling)
        {
            return false;
        }
        change.between(&first.visits, i, &second.visits, j, may_share, &mut self.drafts);
        self.adopt_drafts(individual, &slots, ceiling).is_some()
    }

    /// Puts the drafts in `slots` if together they cost less than `ceiling`. Timing is dear, so it comes last.
    pub(super) fn adopt_drafts(&mut self, individual: &mut Individual, slots: &[usize], ceiling: f64) -> Option<()> {
        let mut costs = [0.0; 2];
        for (cost, draft) in costs.iter_mut().zip(&self.drafts).take(slots.len()) {
            *cost = haul_cost(self.problem, &self.vehicle, draft)?;
        }
        for draft in (0..slots.len()).rev() {
            if costs[0] + costs[1] >= ceiling {
                return None;
            }
            costs[draft] += self.penalty(draft, ceiling / IMPROVES - costs[0] - costs[1])?;
        }
        if costs[0] + costs[1] >= ceiling {
            return None;
        }
        for (draft, &slot) in slots.iter().enumerate() {
            individual.set_route(self.problem, &self.vehicle, slot, &self.drafts[draft], costs[draft]);
        }
        Some(())
    }
}
