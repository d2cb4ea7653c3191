//! Serving the orders at one place in a row, where that costs nothing.

use super::keep_if_better;
use crate::problem::Activity;
use crate::search::context::Context;
use crate::search::params::last_pass::MOST_GATHERED;
use crate::solution::{PricedRoute, Solution};

/// Moves each run of visits at one place to another such run, on its own route or on another.
pub fn gather(solution: &mut Solution, context: &Context) {
    let (travel, mut tries) = (&context.problem.travel, 0);
    let is_same_place = |a: usize, b: usize| travel.leg(a, b).0 == 0.0 && travel.leg(b, a).0 == 0.0;
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for customer in context.problem.customers() {
            let mut tried = Vec::new();
            for other in context.near(customer).take_while(|&other| is_same_place(customer, other)) {
                let run_of = |customer| Run::around(solution, customer, &is_same_place);
                let Some((own, target)) = run_of(customer).zip(run_of(other)) else { continue };
                if own != target && !tried.contains(&target) && tries < MOST_GATHERED {
                    tried.push(target);
                    tries += 1;
                    has_moved |= (target.from..=target.to).any(|position| own.move_to(solution, target.slot, position));
                }
            }
        }
    }
}

/// The visits at `from..to` of a route.
#[derive(Clone, Copy, PartialEq)]
struct Run {
    slot: usize,
    from: usize,
    to: usize,
}

impl Run {
    fn around(solution: &Solution, customer: usize, is_same_place: &impl Fn(usize, usize) -> bool) -> Option<Self> {
        let slot = *solution.coverage(customer).routes.first()? as usize;
        let (route, position) = (solution.route(slot), solution.route(slot).position(customer));
        let is_here = |&position: &usize| {
            let node = route.stops[position].node;
            !solution.problem().is_depot(node) && is_same_place(customer, node)
        };
        let from = (1..position).rev().take_while(is_here).last().unwrap_or(position);
        Some(Self { slot, from, to: (position..=route.len()).take_while(is_here).last().unwrap_or(position) + 1 })
    }

    /// Moves it to before the stop at `position` in `slot`, if that saves a leg and costs nothing.
    fn move_to(self, solution: &mut Solution, slot: usize, position: usize) -> bool {
        let legs = |route: &PricedRoute| route.stops.iter().filter(|stop| stop.leg > 0.0).count();
        let all_legs = |solution: &Solution| legs(solution.route(slot)) + legs(solution.route(self.slot));
        let (before, mut own) = (all_legs(solution), solution.route(self.slot).to_route());
        let moved: Vec<Activity> = own.activities.drain(self.from - 1..self.to - 1).collect();
        let (mut target, mut index) = (solution.route(slot).to_route(), position - 1);
        if slot == self.slot {
            (target, index) = (own, if position > self.from { index - moved.len() } else { index });
        } else {
            solution.assign(self.slot, own.vehicle, &own.activities, 1);
        }
        target.activities.splice(index..index, moved);
        crate::rules::splitting::merge_repeats(solution.problem().depots, &mut target.activities);
        solution.assign(slot, target.vehicle, &target.activities, index + 1);
        solution.withdraw_illegal_parts();
        let saves_a_leg = all_legs(solution) < before;
        keep_if_better(solution, saves_a_leg)
    }
}
