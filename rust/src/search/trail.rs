//! A whole new tour by a random walk. Insertion adds one customer at a time, so it cannot start a
//! tour that only works with several: a one-way ring, or a stop that is in time only by a detour.

use super::searcher::Searcher;
use super::splitting::random_share;
use crate::problem::{Load, max};
use crate::route::{TOLERANCE, Visit};

impl Searcher<'_> {
    /// Walks from a depot along usable roads until it has passed `goal` and can end.
    pub fn blaze_trail(&mut self, goal: usize) {
        let (context, problem) = (self.context, self.context.problem);
        let number = self.random.below(problem.vehicles.len());
        if !self.state.can_open(number) {
            let (tours, start) = (&self.state.tours, self.random.below(self.state.tours.len()));
            let Some(slot) = (start..tours.len())
                .chain(0..start)
                .find(|&slot| tours[slot].vehicle == number && !tours[slot].is_empty())
            else {
                return;
            };
            self.state.dissolve(slot);
        }
        let vehicle = &problem.vehicles[number];
        let mut trail = std::mem::take(&mut self.drafts[0]);
        trail.clear();
        let (mut here, mut now, mut room) = (vehicle.start, vehicle.depart_from, (vehicle.capacity, vehicle.capacity));
        let mut has_passed = false;
        while !(has_passed
            && now + problem.travel.leg(here, vehicle.end).1 < vehicle.end_by + TOLERANCE
            && self.random.chance(0.6))
        {
            let start_at = |next: usize| max(now + problem.travel.leg(here, next).1, problem.nodes[next].first);
            let is_usable = |&next: &usize| {
                start_at(next) < problem.nodes[next].last + TOLERANCE && trail.iter().all(|visit| visit.node != next)
            };
            let near =
                context.neighbours.of(if trail.is_empty() { goal } else { here }).iter().map(|&other| other as usize);
            let direct = Some(goal).filter(is_usable).filter(|_| self.random.chance(0.6));
            let next = direct.or_else(|| near.chain([goal]).filter(is_usable).take(1 + self.random.below(8)).last());
            let Some(next) = next.or_else(|| problem.customers().take_while(|_| trail.is_empty()).find(is_usable))
            else {
                break;
            };
            let Some(visit) = self.borrow_share(next, room).or_else(|| self.take_over(next, room)) else { break };
            now = start_at(next) + problem.stay(next, visit.amount());
            // Loads on the way are left for the tour to check: the order of visits decides them.
            (here, room) = (next, (room.0 - visit.delivery, room.1 - visit.pickup));
            has_passed |= next == goal;
            trail.push(visit);
        }
        if !trail.is_empty() {
            let slot = self.state.open(number);
            self.state.assign(slot, number, &trail, 1 + self.random.below(trail.len()));
        }
        self.drafts[0] = trail;
    }

    /// Now and then, a share of a visit that stays in its tour: two tours may both need to pass one customer.
    fn borrow_share(&mut self, customer: usize, room: (Load, Load)) -> Option<Visit> {
        let node = &self.context.problem.nodes[customer];
        let is_possible = (1..node.max_visits).contains(&self.state.orders[customer].tours.len());
        (is_possible && self.random.chance(0.5)).then_some(())?;
        let (slot, position) = self.random_visit(customer);
        let visit = self.state.tours[slot].stops[position].visit();
        let wanted = (
            random_share(&mut self.random, visit.delivery).min(room.0),
            random_share(&mut self.random, visit.pickup).min(room.1),
        );
        let (delivery, pickup) = self.take(customer, slot, wanted);
        (delivery + pickup >= node.min_split.max(1)).then_some(Visit { node: customer, delivery, pickup })
    }

    /// Withdraws an order, for a visit with all of it if it fits, and otherwise or now and then with a part.
    fn take_over(&mut self, customer: usize, room: (Load, Load)) -> Option<Visit> {
        let node = &self.context.problem.nodes[customer];
        let all = (node.delivery, node.pickup);
        let whole = (all.0 <= room.0 && all.1 <= room.1).then_some(all);
        let total =
            self.random.pick(&[node.min_split.max(self.context.problem.split_unit), (all.0 + all.1) / 2, Load::MAX]);
        let part = self.context.problem.part(customer, 0, all, room, total);
        let (delivery, pickup) = if self.random.chance(0.3) { part.or(whole) } else { whole.or(part) }?;
        self.state.withdraw(customer);
        Some(Visit { node: customer, delivery, pickup })
    }
}
