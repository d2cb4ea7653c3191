//! Fitting everyone into few tours, by absence counters (Christiaens and Vanden Berghe, 2020):
//! the longer a customer has been left out, the more others may be left out in its place.

use super::searcher::Searcher;
use super::snapshot::Snapshot;
use crate::control::Control;
use crate::problem::{Load, WHOLLY_UNSERVED};

impl Searcher<'_> {
    /// Tries for at most `steps` to serve every required customer, and takes off those it used.
    /// Returns the best plan that it passed.
    pub fn squeeze(&mut self, steps: &mut u64, control: &Control) -> Snapshot {
        let nodes = &self.context.problem.nodes;
        let mut absences = vec![1.0; nodes.len()];
        let mut best = self.state.snapshot();
        let mut done = 0;
        while !self.state.absent.is_empty() && done < *steps && !control.must_stop() {
            // With this many still out, more steps would be wasted.
            if done > *steps / 5 && best.unserved > 2 + nodes.len() / 50 {
                break;
            }
            self.step(f64::INFINITY);
            let mut weight = 0.0;
            for (customer, before) in
                self.state.journal.orders.iter().filter(|(customer, _)| nodes[*customer].is_required())
            {
                for (order, sign) in [(before, -1.0), (&self.state.orders[*customer], 1.0)] {
                    if !order.is_complete() {
                        weight +=
                            sign * absences[*customer] * nodes[*customer].shortfall(order.left.0 + order.left.1) as f64;
                    }
                }
            }
            let change = self.state.change();
            let is_level = weight == 0.0 && change.cost() < 0.0;
            if weight < 0.0 || is_level || change.shortfall < -WHOLLY_UNSERVED / 2 {
                self.state.commit();
                if self.state.score.shortfall < best.score.shortfall {
                    best = self.state.snapshot();
                }
            } else {
                self.state.rollback();
            }
            self.state.absent.iter().take(256).for_each(|&customer| absences[customer] += 1.0);
            done += 1;
            control.count(1);
        }
        *steps -= done;
        best
    }

    /// Removes one tour after another while its customers can be squeezed into the rest, down to `target` tours.
    /// The state is left at the last complete plan.
    pub fn shrink_fleet(&mut self, target: usize, steps: &mut u64, control: &Control) {
        while self.state.in_use > target.max(1) && self.state.absent.is_empty() && *steps > 0 && !control.must_stop() {
            let complete = self.state.snapshot();
            let tours = self.state.tours.iter().enumerate().filter(|(_, tour)| !tour.is_empty());
            let Some((smallest, _)) = tours.min_by_key(|(_, tour)| tour.len() * 4 + self.random.below(8)) else {
                return;
            };
            self.state.dissolve(smallest);
            self.state.tidy();
            self.state.commit();
            self.state.max_tours = self.state.in_use;
            self.squeeze(steps, control);
            self.state.max_tours = usize::MAX;
            if !self.state.absent.is_empty() {
                return self.state.load(complete.in_use());
            }
        }
    }

    /// The fewest tours that the required load needs.
    pub fn fewest_tours(&self) -> usize {
        let required = self.context.problem.nodes.iter().filter(|node| node.is_required());
        let (delivery, pickup): (Load, Load) =
            required.fold((0, 0), |sums, node| (sums.0 + node.delivery, sums.1 + node.pickup));
        (delivery.max(pickup) as u64).div_ceil(self.context.greatest_capacity.max(1) as u64) as usize
    }
}
