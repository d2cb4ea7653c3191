//! Relays: making room in a full route by passing shares of split customers on to their other routes.
//!
//! For fixed routes, amounts are a flow problem, and a relay is an augmenting path in it. So the
//! search can think in visits alone, and finds the amounts that make them work.

use super::insertion::{Insertion, Target};
use crate::problem::{Amounts, Load};
use crate::rules::load;
use crate::rules::splitting::Unit;
use crate::search::nearby::SlotSet;
use crate::search::params::insert::{MAX_HANDOVERS, MAX_RELAYED};
use crate::solution::Solution;

#[derive(Clone, Copy)]
struct Transfer {
    customer: usize,
    from: usize,
    to: usize,
    amount: Load,
}

/// Buffers for finding and making relays.
#[derive(Default)]
pub struct Relay {
    seen: SlotSet,
    /// In an order that never overloads a route.
    transfers: Vec<Transfer>,
}

impl Relay {
    /// Raises the amounts of the cheapest `parts` to what relays allow. Stops at the first that then takes everything.
    pub fn widen(&mut self, solution: &Solution, customer: usize, parts: &mut Vec<Insertion>) -> Option<Insertion> {
        let left = solution.coverage(customer).left.delivery;
        parts.truncate(MAX_RELAYED);
        for part in parts {
            let (Target::Route(slot) | Target::Visit(slot)) = part.target else { continue };
            part.amounts.delivery = Unit::Ticks(solution.problem().split_unit)
                .share(left, self.plan(solution, customer, slot as usize, left));
            if part.amounts.delivery == left {
                return Some(*part);
            }
        }
        None
    }

    /// Frees `amount` in a route, as [`Self::widen`] promised.
    pub fn make_room(&mut self, solution: &mut Solution, customer: usize, slot: usize, amount: Load) {
        self.plan(solution, customer, slot, amount);
        for &Transfer { customer, from, to, amount } in &self.transfers {
            solution.top_up(from, solution.route(from).position(customer), Amounts::new(-amount, 0));
            solution.top_up(to, solution.route(to).position(customer), Amounts::new(amount, 0));
        }
    }

    /// Removes the visits that the last relay left with nothing to move.
    pub fn drop_emptied_visits(&mut self, solution: &mut Solution) {
        for Transfer { customer, from, .. } in self.transfers.drain(..) {
            let route = &solution.route(from);
            if route.inner().iter().any(|stop| stop.node == customer && stop.amounts.delivery == 0) {
                solution.remove_visit(from, customer);
            }
        }
    }

    fn plan(&mut self, solution: &Solution, customer: usize, slot: usize, wanted: Load) -> Load {
        self.seen.clear();
        self.seen.insert(slot);
        self.transfers.clear();
        self.reach(solution, customer, slot, wanted, MAX_HANDOVERS)
    }

    /// The room, up to `wanted`, that can be made in a route without moving shares of `spared`.
    fn reach(&mut self, solution: &Solution, spared: usize, slot: usize, wanted: Load, depth: usize) -> Load {
        let (problem, route) = (solution.problem(), &solution.route(slot));
        let (unit, mut room) = (problem.split_unit, load::room(route.capacity, route.totals.delivery, 0).delivery);
        let in_units = |amount: Load| if unit == 1 { amount } else { amount / unit * unit };
        if room >= wanted || depth == 0 {
            return room.min(wanted);
        }
        for stop in route.inner() {
            let (customer, routes) = (stop.node, &solution.coverage(stop.node).routes[..]);
            if routes.len() < 2 || customer == spared {
                continue;
            }
            let mut movable = in_units(stop.amounts.delivery - problem.nodes[customer].min_split);
            for to in routes.iter().map(|&other| other as usize) {
                if movable > 0 && self.seen.insert(to) {
                    let amount = in_units(self.reach(
                        solution,
                        spared,
                        to,
                        movable.min(in_units(wanted - room + unit - 1)),
                        depth - 1,
                    ));
                    self.transfers.extend((amount > 0).then_some(Transfer { customer, from: slot, to, amount }));
                    (movable, room) = (movable - amount, room + amount);
                    if room >= wanted {
                        return wanted;
                    }
                }
            }
        }
        room
    }
}
