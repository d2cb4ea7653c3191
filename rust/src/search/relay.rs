//! Relays: making room in a full tour by passing shares of split customers on to their other tours.
//!
//! For fixed routes, amounts are a flow problem, and a relay is an augmenting path in it. So the
//! search can think in visits alone, and finds the amounts that make them work.

use super::nearby::SlotSet;
use super::scan::{Offer, Target};
use super::state::State;
use crate::problem::Load;

/// How many of the cheapest positions are tried with relays.
const MAX_WIDENED: usize = 3;
const MAX_HANDOVERS: usize = 6;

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
    /// In an order that never overloads a tour.
    transfers: Vec<Transfer>,
}

impl Relay {
    /// Raises the amounts of the cheapest `parts` to what relays allow. Stops at the first that then takes everything.
    pub fn widen(&mut self, state: &State, customer: usize, parts: &mut Vec<Offer>) -> Option<Offer> {
        let left = state.orders[customer].left.0;
        parts.truncate(MAX_WIDENED);
        for part in parts {
            let (Target::Tour(slot) | Target::Visit(slot)) = part.target else { continue };
            part.amounts.0 = state.context.problem.share(left, self.plan(state, customer, slot, left));
            if part.amounts.0 == left {
                return Some(*part);
            }
        }
        None
    }

    /// Frees `amount` in a tour, as [`Self::widen`] promised.
    pub fn make_room(&mut self, state: &mut State, customer: usize, slot: usize, amount: Load) {
        self.plan(state, customer, slot, amount);
        for &Transfer { customer, from, to, amount } in &self.transfers {
            state.top_up(from, state.tours[from].position(customer), (-amount, 0));
            state.top_up(to, state.tours[to].position(customer), (amount, 0));
        }
    }

    /// Removes the visits that the last relay left with nothing to move.
    pub fn drop_emptied_visits(&mut self, state: &mut State) {
        for Transfer { customer, from, .. } in self.transfers.drain(..) {
            let tour = &state.tours[from];
            if tour.calls().iter().any(|stop| stop.node == customer && stop.delivery == 0) {
                state.remove_visit(from, customer);
            }
        }
    }

    fn plan(&mut self, state: &State, customer: usize, slot: usize, wanted: Load) -> Load {
        self.seen.clear();
        self.seen.insert(slot);
        self.transfers.clear();
        self.reach(state, customer, slot, wanted, MAX_HANDOVERS)
    }

    /// The room, up to `wanted`, that can be made in a tour without moving shares of `spared`.
    fn reach(&mut self, state: &State, spared: usize, slot: usize, wanted: Load, depth: usize) -> Load {
        let (problem, tour) = (state.context.problem, &state.tours[slot]);
        let (unit, mut room) = (problem.split_unit, problem.vehicles[tour.vehicle].capacity - tour.delivered);
        let in_units = |amount: Load| if unit == 1 { amount } else { amount / unit * unit };
        if room >= wanted || depth == 0 {
            return room.min(wanted);
        }
        for stop in tour.calls() {
            let (customer, tours) = (stop.node, &state.orders[stop.node].tours);
            if tours.len() < 2 || customer == spared {
                continue;
            }
            let mut movable = in_units(stop.delivery - problem.nodes[customer].min_split);
            for to in tours.iter().map(|&other| other as usize) {
                if movable > 0 && self.seen.insert(to) {
                    let amount = in_units(self.reach(
                        state,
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
