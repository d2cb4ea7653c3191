//! Step 3: insertion decoding, which turns an order of customers into split routes.

use std::hint::select_unpredictable;

use super::Worker;
use super::gaps::Gap;
use super::individual::{IMPROVES, Individual};
use super::path::Path;
use super::splice::Splice;
use crate::problem::Load;
use crate::route::{Visit, haul_cost};

#[derive(Clone, Copy)]
struct Insertion {
    slot: usize,
    position: usize,
    visit: Visit,
    /// The route's cost with the visit, and the rise that this is.
    cost: f64,
    rise: f64,
}

impl Worker<'_> {
    /// Decodes `chromosome` into `individual`. Once `is_cut_short`, the remaining customers are left out.
    pub fn decode(&mut self, chromosome: &[usize], individual: &mut Individual, is_cut_short: impl Fn() -> bool) {
        individual.clear(self.problem, &self.vehicle);
        for &node in chromosome {
            let order = (self.problem.nodes[node].delivery, self.problem.nodes[node].pickup);
            if is_cut_short() {
                individual.leave_out(self.problem, node, order);
            } else {
                self.place(individual, node, order);
            }
        }
        self.place_leftovers(individual);
    }

    /// Tries again to serve those left out: other visits may have made room, or a way to them.
    pub(super) fn place_leftovers(&mut self, individual: &mut Individual) {
        individual.shortfall = 0;
        for _ in 0..individual.leftovers.len() {
            let left = individual.leftovers.remove(0);
            self.place(individual, left.node, (left.delivery, left.pickup));
        }
    }

    fn place(&mut self, individual: &mut Individual, node: usize, mut left: (Load, Load)) {
        while individual.places[node].len() < self.problem.nodes[node].max_visits {
            self.find_gaps(individual, node);
            let whole = self.cheapest_whole(individual, None, Visit { node, delivery: left.0, pickup: left.1 });
            let part = self.cheapest_part(individual, node, left, whole.map_or(f64::INFINITY, |whole| whole.rise));
            let part = part.filter(|part| whole.is_none_or(|whole| self.is_split_cheaper(individual, part, &whole)));
            let Some(chosen) = part.or(whole) else { break };
            self.draft_insertion(&individual.paths[chosen.slot], chosen.position, chosen.visit);
            individual.set_path(self.problem, &self.vehicle, chosen.slot, &self.drafts[0], chosen.cost);
            if part.is_none() {
                return;
            }
            left = (left.0 - chosen.visit.delivery, left.1 - chosen.visit.pickup);
        }
        individual.leave_out(self.problem, node, left);
    }

    fn is_split_cheaper(&mut self, individual: &Individual, part: &Insertion, whole: &Insertion) -> bool {
        let (all, taken) = (whole.visit, part.visit);
        let rest = Visit { node: all.node, delivery: all.delivery - taken.delivery, pickup: all.pickup - taken.pickup };
        individual.places[all.node].len() + 2 <= self.problem.nodes[all.node].max_visits
            && self
                .cheapest_whole(individual, Some(part.slot), rest)
                .is_some_and(|rest| part.rise + rest.rise < whole.rise * IMPROVES)
    }

    fn cheapest_whole(&mut self, individual: &Individual, barred: Option<usize>, visit: Visit) -> Option<Insertion> {
        let amounts = (visit.delivery, visit.pickup);
        let least_rise = |gap: &Gap| {
            select_unpredictable(
                gap.takes(amounts) & (Some(gap.slot) != barred),
                gap.least_rise(amounts),
                f64::INFINITY,
            )
        };
        let (least, first) = self
            .gaps
            .iter()
            .map(least_rise)
            .zip(0..)
            .fold((f64::INFINITY, 0), |least, other| select_unpredictable(other.0 < least.0, other, least));
        // Pricing the most promising gap first gives a limit, just above its cost, that spares pricing most others.
        let (path, mut best) = (&individual.paths[self.gaps.get(first).filter(|_| least < f64::INFINITY)?.slot], None);
        let promising = self.price_insertion(path, first, visit, f64::INFINITY);
        let mut limit =
            promising.map_or(f64::INFINITY, |cost| cost - path.cost + 1e-5 * (individual.cost() + cost) + 1e-9);
        for index in 0..self.gaps.len() {
            let Gap { slot, position, .. } = self.gaps[index];
            let path = &individual.paths[slot];
            let known = || promising.filter(|&cost| cost < (path.cost + limit) * IMPROVES);
            if least_rise(&self.gaps[index]) < limit
                && let Some(cost) =
                    if index == first { known() } else { self.price_insertion(path, index, visit, limit) }
            {
                limit = cost - path.cost;
                best = Some(Insertion { slot, position, visit, cost, rise: limit });
            }
        }
        best
    }

    /// Among gaps that can take only a part, and for less than `limit`, the cheapest per unit taken.
    fn cheapest_part(
        &mut self,
        individual: &Individual,
        node: usize,
        left: (Load, Load),
        limit: f64,
    ) -> Option<Insertion> {
        if !self.settings.split || self.problem.nodes[node].max_visits < 2 {
            return None;
        }
        let (mut best, mut least_rate) = (None, f64::INFINITY);
        for index in 0..self.gaps.len() {
            let gap @ Gap { slot, position, room, total, .. } = self.gaps[index];
            if !gap.takes(left)
                && let Some((delivery, pickup)) =
                    self.problem.part(node, individual.places[node].len(), left, room, total)
            {
                let (path, visit, amount) =
                    (&individual.paths[slot], Visit { node, delivery, pickup }, (delivery + pickup) as f64);
                let limit = limit.min(least_rate * amount);
                if gap.least_rise((delivery, pickup)) < limit
                    && let Some(cost) = self.price_insertion(path, index, visit, limit)
                {
                    least_rate = (cost - path.cost) / amount;
                    best = Some(Insertion { slot, position, visit, cost, rise: cost - path.cost });
                }
            }
        }
        best
    }

    /// The cost of `path` with one more visit, in the gap of that `index`, if it rises by less than `limit`.
    fn price_insertion(&mut self, path: &Path, index: usize, visit: Visit, limit: f64) -> Option<f64> {
        let (gap, ceiling) = (&self.gaps[index], (path.cost + limit) * IMPROVES);
        let (position, least_haul) = (gap.position, gap.least_haul((visit.delivery, visit.pickup)));
        let timed_splice = || Splice::<true>::head(self.problem, path, position).visit(&visit);
        if limit < f64::INFINITY && least_haul + timed_splice().least_penalty(path, position) >= ceiling {
            return None;
        }
        let visits = (0..path.visits.len() + 1).map(|index| {
            let old = path.visits.get(index - usize::from(index > position)).unwrap_or(&visit);
            select_unpredictable(index == position, &visit, old)
        });
        self.timer.load(self.problem, &self.vehicle, visits);
        // The bound on the haul is all but exact, so the haul itself is summed only for a likely winner.
        let penalty = self.timed(ceiling / IMPROVES - least_haul).filter(|penalty| least_haul + penalty < ceiling)?;
        self.draft_insertion(path, position, visit);
        Some(haul_cost(self.problem, &self.vehicle, &self.drafts[0])? + penalty).filter(|&cost| cost < ceiling)
    }

    fn draft_insertion(&mut self, path: &Path, position: usize, visit: Visit) {
        let (draft, (head, tail)) = (&mut self.drafts[0], path.visits.split_at(position));
        draft.clear();
        draft.extend_from_slice(head);
        draft.push(visit);
        draft.extend_from_slice(tail);
    }
}
