//! Step 3: insertion decoding, which turns an order of customers into split routes.

use super::Worker;
use super::individual::{IMPROVES, Individual};
use super::path::Path;
use super::splice::Splice;
use crate::problem::{Load, max};
use crate::route::{TOLERANCE, Visit, haul_cost};

/// A place that is in time for a customer, with the room for each kind and the time to handle a total.
#[derive(Clone, Copy)]
pub struct Gap {
    slot: usize,
    position: usize,
    room: (Load, Load),
    total: Load,
    /// Scratch: a bound on the cost of the visit at hand.
    least_rise: f64,
}

impl Gap {
    fn takes(&self, (delivery, pickup): (Load, Load)) -> bool {
        delivery <= self.room.0 && pickup <= self.room.1 && delivery + pickup <= self.total
    }
}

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

    /// The first empty slot, if a vehicle is left for it.
    fn spare_slot(&self, individual: &mut Individual) -> Option<usize> {
        if individual.routes().count() >= self.vehicle.count {
            return None;
        }
        individual.paths.iter().position(|path| path.visits.is_empty()).or_else(|| {
            let mut path = Path::default();
            path.set(self.problem, &self.vehicle, &[], 0.0);
            individual.paths.push(path);
            Some(individual.paths.len() - 1)
        })
    }

    /// Lists the gaps in the paths that lack the customer, and in the spare one.
    fn find_gaps(&mut self, individual: &mut Individual, node: usize) {
        let spare = self.spare_slot(individual);
        let (customer, legs, capacity) =
            (&self.problem.nodes[node], self.problem.travel.around(node), self.vehicle.capacity);
        let mut taken = individual.places[node].iter().map(|place| place.0 as usize).peekable();
        self.gaps.clear();
        for (slot, path) in individual.paths.iter().enumerate() {
            if taken.next_if_eq(&slot).is_some() || (path.visits.is_empty() && Some(slot) != spare) {
                continue;
            }
            let first = path.marks.partition_point(|mark| mark.latest < customer.first - TOLERANCE);
            for (position, mark) in
                (first..).zip(&path.marks[first..]).take_while(|(_, mark)| mark.head.leave <= customer.last + TOLERANCE)
            {
                let (inbound, outbound) = legs.durations(mark.from, mark.to, legs.distances(mark.from, mark.to));
                let start = max(mark.head.leave + inbound, customer.first);
                let time = mark.latest - outbound - customer.service - start + TOLERANCE / 2.0;
                if start <= customer.last + TOLERANCE && time >= 0.0 {
                    let room = (capacity - mark.peak_before, capacity - mark.peak_after);
                    self.gaps.push(Gap { slot, position, room, total: self.problem.handled_in(time), least_rise: 0.0 });
                }
            }
        }
    }

    fn cheapest_whole(&mut self, individual: &Individual, barred: Option<usize>, visit: Visit) -> Option<Insertion> {
        let mut least = (f64::INFINITY, 0);
        for (index, gap) in self.gaps.iter_mut().enumerate() {
            let path = &individual.paths[gap.slot];
            let splice = || Splice::<false>::head(self.problem, path, gap.position).visit(&visit);
            let is_open = gap.takes((visit.delivery, visit.pickup)) && Some(gap.slot) != barred;
            gap.least_rise =
                if is_open { splice().tail(&self.vehicle, path, gap.position) - path.cost } else { f64::INFINITY };
            least = if gap.least_rise < least.0 { (gap.least_rise, index) } else { least };
        }
        // Pricing the most promising gap first gives a limit, just above its cost, that spares pricing most others.
        let Gap { slot, position, .. } = *self.gaps.get(least.1).filter(|_| least.0 < f64::INFINITY)?;
        let (path, mut best) = (&individual.paths[slot], None);
        let promising = self.price_insertion(path, position, visit, f64::INFINITY);
        let mut limit =
            promising.map_or(f64::INFINITY, |cost| cost - path.cost + 1e-5 * (individual.cost() + cost) + 1e-9);
        for index in 0..self.gaps.len() {
            let Gap { slot, position, least_rise, .. } = self.gaps[index];
            let path = &individual.paths[slot];
            let known = || promising.filter(|&cost| cost < (path.cost + limit) * IMPROVES);
            if least_rise < limit
                && let Some(cost) =
                    if index == least.1 { known() } else { self.price_insertion(path, position, visit, limit) }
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
                if let Some(cost) = self.price_insertion(path, position, visit, limit.min(least_rate * amount)) {
                    least_rate = (cost - path.cost) / amount;
                    best = Some(Insertion { slot, position, visit, cost, rise: cost - path.cost });
                }
            }
        }
        best
    }

    /// The cost of `path` with one more visit, if it rises by less than `limit`.
    #[inline(always)]
    fn price_insertion(&mut self, path: &Path, position: usize, visit: Visit, limit: f64) -> Option<f64> {
        let ceiling = (path.cost + limit) * IMPROVES;
        if Splice::<false>::head(self.problem, path, position).visit(&visit).tail(&self.vehicle, path, position)
            >= ceiling
            || Splice::<true>::head(self.problem, path, position).visit(&visit).tail(&self.vehicle, path, position)
                >= ceiling
        {
            return None;
        }
        self.draft_insertion(path, position, visit);
        let haul = haul_cost(self.problem, &self.vehicle, &self.drafts[0]).filter(|&haul| haul < ceiling)?;
        Some(haul + self.penalty(0)?).filter(|&cost| cost < ceiling)
    }

    fn draft_insertion(&mut self, path: &Path, position: usize, visit: Visit) {
        let (draft, (head, tail)) = (&mut self.drafts[0], path.visits.split_at(position));
        draft.clear();
        draft.extend(head.iter().chain([&visit]).chain(tail).copied());
    }
}
