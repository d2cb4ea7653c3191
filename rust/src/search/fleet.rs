//! Moves that change which type of vehicle drives a tour, and so also its depots.

use super::searcher::Searcher;
use crate::route;

impl Searcher<'_> {
    /// Gives a ruined tour a random type. If none of that type is idle, it trades with a tour that has one.
    pub fn retype(&mut self) {
        if self.gaps.is_empty() {
            return;
        }
        let (slot, gap) = self.random.pick(&self.gaps);
        let (old, new) = (self.state.tours[slot].vehicle, self.random.below(self.state.used.len()));
        if new == old || self.state.tours[slot].is_empty() {
            return;
        }
        let is_forced = !self.state.has_idle(new);
        if is_forced || self.random.chance(0.3) {
            let (tours, start) = (&self.state.tours, self.random.below(self.state.tours.len()));
            let ruined = self.gaps.iter().map(|gap| gap.0).take(self.random.below(2) * self.gaps.len());
            let partner = ruined
                .chain(start..tours.len())
                .chain(0..start)
                .find(|&other| tours[other].vehicle == new && !tours[other].is_empty());
            match partner {
                Some(partner) => {
                    let weak_spot = 1 + self.random.below(tours[partner].len());
                    self.change_type(partner, old, weak_spot);
                }
                None if is_forced => return,
                None => {}
            }
        }
        self.change_type(slot, new, gap);
    }

    /// Moves each tour of the step to the idle type that drives it cheapest.
    pub fn choose_cheapest_types(&mut self) {
        let problem = self.context.problem;
        for index in 0..self.state.journal.slots.len() {
            let slot = self.state.journal.slots[index];
            let tour = &self.state.tours[slot];
            let (Some(first), Some(last)) = (tour.calls().first(), tour.calls().last()) else { continue };
            let inner = tour.distance - first.leg - tour.stops[tour.len() + 1].leg;
            let (first, last, load) = (first.node, last.node, tour.delivered.max(tour.collected));
            let (current, mut best, mut least) = (tour.vehicle, tour.vehicle, tour.cost * (1.0 - 1e-9));
            let visit_costs = problem.visit_cost * tour.len() as f64;
            self.drafts[0].clear();
            for (number, vehicle) in problem.vehicles.iter().enumerate() {
                if number == current || vehicle.capacity < load || !self.state.has_idle(number) {
                    continue;
                }
                let distance =
                    problem.travel.distance(vehicle.start, first) + inner + problem.travel.distance(last, vehicle.end);
                if vehicle.driving_cost(distance, 0.0) + visit_costs < least {
                    if self.drafts[0].is_empty() {
                        self.drafts[0].extend(self.state.tours[slot].visits());
                    }
                    if let Some(cost) =
                        route::cost(problem, vehicle, &self.drafts[0], &mut self.timer).filter(|&cost| cost < least)
                    {
                        (best, least) = (number, cost);
                    }
                }
            }
            if best != current {
                self.change_type(slot, best, 1);
            }
        }
    }

    fn change_type(&mut self, slot: usize, vehicle: usize, weak_spot: usize) {
        self.drafts[0].clear();
        self.drafts[0].extend(self.state.tours[slot].visits());
        self.state.assign(slot, vehicle, &self.drafts[0], weak_spot);
    }
}
