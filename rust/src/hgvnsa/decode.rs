//! Step 3: insertion decoding, which turns an order of customers into split routes.

use super::Worker;
use super::individual::{IMPROVES, Individual};
use super::path::{Mark, Path, Splice};
use crate::problem::{Load, max};
use crate::route::{TOLERANCE, Visit, haul_cost};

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
            let spare = self.spare_slot(individual);
            let whole = self.cheapest_whole(individual, spare, None, Visit { node, delivery: left.0, pickup: left.1 });
            let part =
                self.cheapest_part(individual, spare, node, left, whole.map_or(f64::INFINITY, |whole| whole.rise));
            let part =
                part.filter(|part| whole.is_none_or(|whole| self.is_split_cheaper(individual, spare, part, &whole)));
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

    fn is_split_cheaper(
        &mut self,
        individual: &Individual,
        spare: Option<usize>,
        part: &Insertion,
        whole: &Insertion,
    ) -> bool {
        let (all, taken) = (whole.visit, part.visit);
        let rest = Visit { node: all.node, delivery: all.delivery - taken.delivery, pickup: all.pickup - taken.pickup };
        individual.places[all.node].len() + 2 <= self.problem.nodes[all.node].max_visits
            && self
                .cheapest_whole(individual, spare, Some(part.slot), rest)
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

    /// The room on a leg for a delivery, for a pickup, and in time for both together.
    #[inline]
    fn room(&self, mark: &Mark, node: usize) -> Option<((Load, Load), Load)> {
        let (travel, customer) = (&self.problem.travel, &self.problem.nodes[node]);
        let start = max(mark.leave + travel.leg(mark.from, node).1, customer.first);
        let spare = mark.latest - travel.leg(node, mark.to).1 - customer.service - start + TOLERANCE / 2.0;
        let room = (self.vehicle.capacity - mark.peak_before, self.vehicle.capacity - mark.peak_after);
        (start <= customer.last + TOLERANCE && spare >= 0.0).then(|| (room, self.problem.handled_in(spare)))
    }

    fn cheapest_whole(
        &mut self,
        individual: &Individual,
        spare: Option<usize>,
        barred: Option<usize>,
        visit: Visit,
    ) -> Option<Insertion> {
        let (mut best, mut limit) = (None, f64::INFINITY);
        for (slot, path) in open_paths(individual, spare, visit.node).filter(|&(slot, _)| Some(slot) != barred) {
            for (position, mark) in path.marks.iter().enumerate() {
                let fits = |(room, total): ((Load, Load), Load)| {
                    visit.delivery <= room.0 && visit.pickup <= room.1 && visit.amount() <= total
                };
                if self.room(mark, visit.node).is_some_and(fits)
                    && let Some(cost) = self.price_insertion(path, position, visit, limit)
                {
                    limit = cost - path.cost;
                    best = Some(Insertion { slot, position, visit, cost, rise: limit });
                }
            }
        }
        best
    }

    /// Among places that can take only a part, and for less than `limit`, the cheapest per unit taken.
    fn cheapest_part(
        &mut self,
        individual: &Individual,
        spare: Option<usize>,
        node: usize,
        left: (Load, Load),
        limit: f64,
    ) -> Option<Insertion> {
        if !self.settings.split || self.problem.nodes[node].max_visits < 2 {
            return None;
        }
        let (mut best, mut least_rate) = (None, f64::INFINITY);
        for (slot, path) in open_paths(individual, spare, node) {
            for (position, mark) in path.marks.iter().enumerate() {
                let Some((room, total)) = self.room(mark, node) else { continue };
                if left.0 <= room.0 && left.1 <= room.1 && left.0 + left.1 <= total {
                    continue;
                }
                let Some((delivery, pickup)) =
                    self.problem.part(node, individual.places[node].len(), left, room, total)
                else {
                    continue;
                };
                let (visit, amount) = (Visit { node, delivery, pickup }, (delivery + pickup) as f64);
                if let Some(cost) = self.price_insertion(path, position, visit, limit.min(least_rate * amount)) {
                    least_rate = (cost - path.cost) / amount;
                    best = Some(Insertion { slot, position, visit, cost, rise: cost - path.cost });
                }
            }
        }
        best
    }

    /// The cost of `path` with one more visit, if it rises by less than `limit`.
    #[inline]
    fn price_insertion(&mut self, path: &Path, position: usize, visit: Visit, limit: f64) -> Option<f64> {
        let ceiling = (path.cost + limit) * IMPROVES;
        if Splice::head(self.problem, path, position).visit(&visit).tail(&self.vehicle, path, position) >= ceiling {
            return None;
        }
        self.draft_insertion(path, position, visit);
        let haul = haul_cost(self.problem, &self.vehicle, &self.drafts[0]).filter(|&haul| haul < ceiling)?;
        Some(haul + self.penalty(0)?).filter(|&cost| cost < ceiling)
    }

    fn draft_insertion(&mut self, path: &Path, position: usize, visit: Visit) {
        self.drafts[0].clone_from(&path.visits);
        self.drafts[0].insert(position, visit);
    }
}

/// The paths that may take a visit to `node`: those in use that lack one, and the spare.
fn open_paths(individual: &Individual, spare: Option<usize>, node: usize) -> impl Iterator<Item = (usize, &Path)> {
    let is_taken =
        move |slot: usize| individual.places[node].binary_search_by_key(&slot, |place| place.0 as usize).is_ok();
    individual
        .paths
        .iter()
        .enumerate()
        .filter(move |&(slot, path)| (!path.visits.is_empty() || Some(slot) == spare) && !is_taken(slot))
}
