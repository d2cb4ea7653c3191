//! Moving goods between two visits to one customer, where amounts change fuel or time.

use super::searcher::Searcher;
use crate::problem::Load;

impl Searcher<'_> {
    /// Reshares a split customer on a tour through `seed`; false if there is none.
    pub fn reshare(&mut self, seed: usize) -> bool {
        if self.state.orders[seed].tours.is_empty() {
            return false;
        }
        let (slot, position) = self.random_visit(seed);
        let (before, after) = self.state.tours[slot].calls().split_at(position - 1);
        let orders = &self.state.orders;
        let Some(customer) =
            after.iter().chain(before).map(|stop| stop.node).find(|&node| orders[node].tours.len() > 1)
        else {
            return false;
        };
        let other = self.random.pick(&orders[customer].tours[1..]) as usize;
        let other = if other == slot { orders[customer].tours[0] as usize } else { other };
        let (from, to) = if self.random.chance(0.5) { (slot, other) } else { (other, slot) };
        // Small amounts tune a share; larger ones jump to where a visit empties or a vehicle fills.
        let ordered = &self.context.problem.nodes[customer];
        let units = (ordered.delivery.max(ordered.pickup) / self.context.problem.split_unit + 2) as f64;
        let size = units.powf(self.random.unit()) as Load * self.context.problem.split_unit;
        let wanted = self.random.pick(&[(size, 0), (0, size), (size, size), (size, -size)]);
        let moved = self.pass(customer, from, to, wanted);
        // A second customer on both tours can pass the same amounts back, which leaves the loads as they were.
        let (orders, tour) = (&self.state.orders, &self.state.tours[to]);
        let shared = tour
            .calls()
            .iter()
            .map(|stop| stop.node)
            .find(|&node| node != customer && orders[node].tours.contains(&(from as u32)));
        if let Some(second) = shared.filter(|_| self.random.chance(0.5)) {
            let back = self.pass(second, to, from, moved);
            self.deliver(second, to, from, back);
        }
        self.deliver(customer, from, to, moved);
        true
    }

    /// Takes up to `wanted` off the visit in `from`, or for a negative amount off the one in `to`.
    fn pass(&mut self, customer: usize, from: usize, to: usize, wanted: (Load, Load)) -> (Load, Load) {
        let taken = self.take(customer, from, (wanted.0.max(0), wanted.1.max(0)));
        let returned = self.take(customer, to, (0, (-wanted.1).max(0)));
        (taken.0, taken.1 - returned.1)
    }

    /// Takes up to `wanted` off a visit, or all of it if too little would stay, and returns what it took.
    pub fn take(&mut self, customer: usize, slot: usize, wanted: (Load, Load)) -> (Load, Load) {
        let (problem, state) = (self.context.problem, &mut self.state);
        if wanted == (0, 0) || !state.orders[customer].tours.contains(&(slot as u32)) {
            return (0, 0);
        }
        let position = state.tours[slot].position(customer);
        let visit = state.tours[slot].stops[position].visit();
        let taken = (problem.share(visit.delivery, wanted.0), problem.share(visit.pickup, wanted.1));
        if visit.amount() - taken.0 - taken.1 < problem.nodes[customer].min_split.max(1) {
            state.remove_visit(slot, customer);
            return (visit.delivery, visit.pickup);
        }
        state.top_up(slot, position, (-taken.0, -taken.1));
        taken
    }

    /// Adds what [`Self::pass`] took to the opposite visits, where they have room. The rest is left to recreate.
    fn deliver(&mut self, customer: usize, from: usize, to: usize, moved: (Load, Load)) {
        for (slot, amounts) in [(to, (moved.0, moved.1.max(0))), (from, (0, (-moved.1).max(0)))] {
            let (problem, state) = (self.context.problem, &mut self.state);
            if amounts != (0, 0) && state.orders[customer].tours.contains(&(slot as u32)) {
                let (tour, left) = (&state.tours[slot], state.orders[customer].left);
                let (capacity, position) = (problem.vehicles[tour.vehicle].capacity, tour.position(customer));
                let peaks = tour.peaks(position - 1, position);
                let amounts = (
                    problem.share(left.0, amounts.0.min(capacity - peaks.0)),
                    problem.share(left.1, amounts.1.min(capacity - peaks.1)),
                );
                state.top_up(slot, position, amounts);
            }
        }
    }
}
