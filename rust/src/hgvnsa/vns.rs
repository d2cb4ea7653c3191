//! Variable neighbourhood search: how a parent becomes its offspring.

use super::individual::{IMPROVES, Individual};
use super::{Move, Worker};
use crate::control::Control;
use crate::problem::Neighbours;
use crate::random::Random;
use crate::route::{Visit, haul_cost};

/// Tries between two looks at the clock.
const CLOCK_INTERVAL: usize = 1024;

impl Worker<'_> {
    /// Gives each neighbourhood `tries` random pairs, and returns to the first after any improvement.
    pub(super) fn improve(
        &mut self,
        individual: &mut Individual,
        neighbours: &Neighbours,
        tries: usize,
        range: usize,
        random: &mut Random,
        control: &Control,
    ) {
        let customers = self.problem.customers();
        if customers.len() < 2 || control.must_stop() {
            return;
        }
        if individual.is_stalled {
            self.shake(individual, random, control);
        }
        individual.is_stalled = true;
        let (mut neighbourhood, mut tried) = (0, 0);
        while let Some(&change) = Move::ALL.get(neighbourhood) {
            let mut has_improved = false;
            for _ in 0..tries {
                // One draw gives both customers, and which visit of each.
                let bits = random.bits() as usize;
                let i = customers.start + (((bits >> 40) * customers.len()) >> 24);
                let near = neighbours.of(i);
                let j = near[((bits >> 16 & 0xFF_FFFF) * range.min(near.len())) >> 24] as usize;
                let (of_i, of_j) = (&individual.places[i], &individual.places[j]);
                if let (Some(&a), Some(&b)) =
                    (of_i.get(((bits >> 8 & 0xFF) * of_i.len()) >> 8), of_j.get(((bits & 0xFF) * of_j.len()) >> 8))
                {
                    has_improved |= self.try_move(individual, change, a, b);
                }
                tried += 1;
                if tried % CLOCK_INTERVAL == 0 && control.must_stop() {
                    return;
                }
            }
            individual.is_stalled &= !has_improved;
            neighbourhood = if has_improved { 0 } else { neighbourhood + 1 };
        }
        self.place_leftovers(individual);
    }

    /// Tries one kind of move on the first visits of each two customers in `pairs`, keeping the
    /// improvements, and returns the cost. This is the search's inner loop, laid bare for measuring.
    pub fn try_moves(&mut self, routes: &[Vec<Visit>], change: Move, pairs: &[usize]) -> f64 {
        let mut individual = Individual::default();
        individual.paths.resize_with(routes.len(), Default::default);
        individual.clear(self.problem, &self.vehicle);
        for (slot, visits) in routes.iter().enumerate() {
            self.drafts[0].clone_from(visits);
            self.adopt_drafts(&mut individual, &[slot], f64::INFINITY);
        }
        for pair in pairs.chunks_exact(2).filter(|pair| pair[0] != pair[1]) {
            let first_visit = |node: usize| individual.places.get(node)?.first().copied();
            if let (Some(a), Some(b)) = (first_visit(pair[0]), first_visit(pair[1])) {
                self.try_move(&mut individual, change, a, b);
            }
        }
        individual.cost()
    }

    /// Reads the routes back as a chromosome, moves one random customer, and decodes it afresh.
    fn shake(&mut self, individual: &mut Individual, random: &mut Random, control: &Control) {
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        order.extend(
            individual.leftovers.iter().map(|left| left.node).filter(|&node| individual.places[node].is_empty()),
        );
        for (slot, path) in individual.paths.iter().enumerate() {
            order.extend(
                path.visits
                    .iter()
                    .map(|visit| visit.node)
                    .filter(|&node| individual.places[node][0].0 as usize == slot),
            );
        }
        let moved = order.remove(random.below(order.len()));
        order.insert(random.below(order.len() + 1), moved);
        self.decode(&order, individual, || control.is_interrupted());
        self.order = order;
    }

    /// Applies a move to two (path, position) places if that lowers the cost.
    #[inline(always)]
    fn try_move(&mut self, individual: &mut Individual, change: Move, a: (u32, u32), b: (u32, u32)) -> bool {
        let (slots, i, j) = ([a.0 as usize, b.0 as usize], a.1 as usize, b.1 as usize);
        let (first, second) = (&individual.paths[slots[0]], &individual.paths[slots[1]]);
        if slots[0] == slots[1] {
            let ceiling = first.cost * IMPROVES;
            let is_idle = (change == Move::Relocate && i == j + 1) || (change == Move::TwoOpt && i.abs_diff(j) == 1);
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
    fn adopt_drafts(&mut self, individual: &mut Individual, slots: &[usize], ceiling: f64) -> Option<()> {
        let mut costs = [0.0; 2];
        for (cost, draft) in costs.iter_mut().zip(&self.drafts).take(slots.len()) {
            *cost = haul_cost(self.problem, &self.vehicle, draft)?;
        }
        for draft in (0..slots.len()).rev() {
            (costs[0] + costs[1] < ceiling).then_some(())?;
            costs[draft] += self.penalty(draft, ceiling / IMPROVES - costs[0] - costs[1])?;
        }
        (costs[0] + costs[1] < ceiling).then_some(())?;
        for (draft, &slot) in slots.iter().enumerate() {
            individual.set_path(self.problem, &self.vehicle, slot, &self.drafts[draft], costs[draft]);
        }
        Some(())
    }
}
