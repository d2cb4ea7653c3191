//! Step 3: insertion decoding, which turns an order of customers into split routes.

use crate::problem::Visit;
use crate::rules::{haul_cost, splitting};
use std::hint::select_unpredictable;

use super::Worker;
use super::gaps::Gap;
use super::individual::{IMPROVES, Individual};
use super::route::PricedRoute;
use super::splice::Splice;

#[derive(Clone, Copy)]
struct Insertion {
    slot: usize,
    position: usize,
    visit: Visit,
    /// The route's cost with the visit, and the rise that this is.
    cost: f64,
    rise: f64,
}

/// When decoding splits a customer that a vehicle could take whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Splitting {
    /// Where the parts together cost less.
    WhereCheaper,
    /// Also to fill a vehicle before the next sets out: the room that this frees there is worth its share of that trip.
    ToFill,
    /// Not at all.
    WhereNeeded,
}

impl Splitting {
    pub const ALL: [Self; 3] = [Self::WhereCheaper, Self::ToFill, Self::WhereNeeded];
}

impl Worker<'_> {
    /// Decodes `chromosome` under each way of splitting, and keeps the best in `individual`.
    /// Once `is_cut_short`, the remaining customers are left out.
    pub fn decode(&mut self, chromosome: &[usize], individual: &mut Individual, is_cut_short: impl Fn() -> bool) {
        let may_split = self.settings.split && self.problem.nodes.iter().any(|node| node.max_visits > 1);
        let mut other = Individual::default();
        for splitting in Splitting::ALL.into_iter().take(if may_split { usize::MAX } else { 1 }) {
            other.clear(self.problem, &self.vehicle);
            for &node in chromosome {
                if is_cut_short() {
                    other.leave_out(self.problem, self.problem.whole(node));
                } else {
                    self.place(&mut other, self.problem.whole(node), splitting);
                }
            }
            // Other visits may have made room for those left out, or a way to them.
            other.shortfall = 0;
            for left in std::mem::take(&mut other.leftovers) {
                self.place(&mut other, left, splitting);
            }
            if !individual.is_decoded() || other.beats(individual) {
                std::mem::swap(individual, &mut other);
            }
        }
    }

    /// Inserts what is `left` of an order, in one visit or several. What finds no room is left out.
    pub(super) fn place(&mut self, individual: &mut Individual, mut left: Visit, splitting: Splitting) {
        while individual.places[left.node].len() < self.problem.nodes[left.node].max_visits {
            self.find_gaps(individual, left.node);
            let chosen = match self.cheapest_whole(individual, left) {
                Some(whole) => self.first_of_cheaper_parts(individual, &whole, splitting).unwrap_or(whole),
                None => match self.cheapest_part(individual, left, f64::INFINITY) {
                    Some(part) => part,
                    None => break,
                },
            };
            self.draft_insertion(&individual.slots[chosen.slot], chosen.position, chosen.visit);
            individual.set_route(self.problem, &self.vehicle, chosen.slot, &self.drafts[0], chosen.cost);
            if chosen.visit == left {
                return;
            }
            left = less(left, chosen.visit);
        }
        individual.leave_out(self.problem, left);
    }

    /// Fills one vehicle after another, and carries the remainder on, for as long as that may beat `whole`.
    fn first_of_cheaper_parts(
        &mut self,
        individual: &Individual,
        whole: &Insertion,
        splitting: Splitting,
    ) -> Option<Insertion> {
        if splitting == Splitting::WhereNeeded {
            return None;
        }
        let (node, size) = (whole.visit.node, |visit: Visit| visit.amounts().bulk());
        let (mut first, mut left, mut budget) = (None, whole.visit, whole.rise * IMPROVES);
        for _ in individual.places[node].len() + 1..self.problem.nodes[node].max_visits {
            let part = self.cheapest_part(individual, left, budget)?;
            (first, left, budget) = (first.or(Some(part)), less(left, part.visit), budget - part.rise);
            self.gaps.retain(|gap| gap.slot != part.slot);
            let Some(rest) = self.cheapest_whole(individual, left) else { continue };
            let sets_out = splitting == Splitting::ToFill && individual.slots[rest.slot].visits.is_empty();
            let freed = if sets_out { size(whole.visit) - size(left) } else { 0 };
            if rest.rise * (1.0 - freed as f64 / self.vehicle.capacity as f64) < budget {
                return first;
            }
        }
        None
    }

    fn cheapest_whole(&mut self, individual: &Individual, visit: Visit) -> Option<Insertion> {
        let amounts = visit.amounts();
        let least_rise =
            |gap: &Gap| select_unpredictable(gap.room.takes(amounts), gap.least_rise(amounts), f64::INFINITY);
        let (least, first) = self
            .gaps
            .iter()
            .map(least_rise)
            .zip(0..)
            .fold((f64::INFINITY, 0), |least, other| select_unpredictable(other.0 < least.0, other, least));
        // Pricing the most promising gap first gives a limit, just above its cost, that spares pricing most others.
        let (route, mut best) = (&individual.slots[self.gaps.get(first).filter(|_| least < f64::INFINITY)?.slot], None);
        let promising = self.price_insertion(route, first, visit, f64::INFINITY);
        let mut limit =
            promising.map_or(f64::INFINITY, |cost| cost - route.cost + 1e-5 * (individual.cost() + cost) + 1e-9);
        for index in 0..self.gaps.len() {
            let Gap { slot, position, .. } = self.gaps[index];
            let route = &individual.slots[slot];
            let known = || promising.filter(|&cost| cost < (route.cost + limit) * IMPROVES);
            if least_rise(&self.gaps[index]) < limit
                && let Some(cost) =
                    if index == first { known() } else { self.price_insertion(route, index, visit, limit) }
            {
                limit = cost - route.cost;
                best = Some(Insertion { slot, position, visit, cost, rise: limit });
            }
        }
        best
    }

    /// Among gaps that can take only a part, and for less than `limit`, the cheapest per unit taken.
    fn cheapest_part(&mut self, individual: &Individual, order: Visit, limit: f64) -> Option<Insertion> {
        let (node, left) = (order.node, order.amounts());
        if !self.settings.split || self.problem.nodes[node].max_visits < 2 {
            return None;
        }
        let (mut best, mut least_rate) = (None, f64::INFINITY);
        for index in 0..self.gaps.len() {
            let gap @ Gap { slot, position, room, .. } = self.gaps[index];
            if !gap.room.takes(left)
                && let Some(amounts) =
                    splitting::part(self.problem, &self.problem.nodes[node], individual.places[node].len(), left, room)
            {
                let (route, visit, amount) =
                    (&individual.slots[slot], Visit::new(node, amounts), amounts.total() as f64);
                let limit = limit.min(least_rate * amount);
                if gap.least_rise(amounts) < limit
                    && let Some(cost) = self.price_insertion(route, index, visit, limit)
                {
                    least_rate = (cost - route.cost) / amount;
                    best = Some(Insertion { slot, position, visit, cost, rise: cost - route.cost });
                }
            }
        }
        best
    }

    /// The cost of `route` with one more visit, in the gap of that `index`, if it rises by less than `limit`.
    fn price_insertion(&mut self, route: &PricedRoute, index: usize, visit: Visit, limit: f64) -> Option<f64> {
        let (gap, ceiling) = (&self.gaps[index], (route.cost + limit) * IMPROVES);
        let (position, least_haul) = (gap.position, gap.least_haul(visit.amounts()));
        let timed_splice = || Splice::<true>::head(self.problem, route, position).visit(&visit);
        if limit < f64::INFINITY && least_haul + timed_splice().least_penalty(route, position) >= ceiling {
            return None;
        }
        let visits = (0..route.visits.len() + 1).map(|index| {
            let old = route.visits.get(index - usize::from(index > position)).unwrap_or(&visit);
            select_unpredictable(index == position, &visit, old)
        });
        self.timer.load(self.problem, &self.vehicle, visits);
        // The bound on the haul is all but exact, so the haul itself is summed only for a likely winner.
        let penalty = self.timed(ceiling / IMPROVES - least_haul).filter(|penalty| least_haul + penalty < ceiling)?;
        self.draft_insertion(route, position, visit);
        Some(haul_cost(self.problem, &self.vehicle, &self.drafts[0])? + penalty).filter(|&cost| cost < ceiling)
    }

    fn draft_insertion(&mut self, route: &PricedRoute, position: usize, visit: Visit) {
        let (draft, (head, tail)) = (&mut self.drafts[0], route.visits.split_at(position));
        draft.clear();
        draft.extend_from_slice(head);
        draft.push(visit);
        draft.extend_from_slice(tail);
    }
}

/// What is left of `order` after `part`.
fn less(order: Visit, part: Visit) -> Visit {
    Visit::new(order.node, order.amounts() - part.amounts())
}
