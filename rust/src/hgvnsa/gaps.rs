//! The places where a customer can be inserted in time, each with a bound on what a visit there costs.

use super::Worker;
use super::individual::Individual;
use super::route::{Mark, PricedRoute, margin, with_margin};
use crate::problem::{Amounts, Legs, max, min};
use crate::rules::load::{self, Room};
use crate::rules::time;

/// A place that is in time for a customer, with the room for each kind and the time to handle a total.
#[derive(Clone, Copy)]
pub struct Gap {
    pub slot: usize,
    pub position: usize,
    pub room: Room,
    /// The route's cost, penalties aside, with an empty visit here; and what each tick delivered or collected adds.
    haul: f64,
    rates: (f64, f64),
    /// The penalties that no visit here can lessen, less the route's present cost.
    rest: f64,
}

impl Gap {
    /// The route's cost with the visit, penalties aside. It is short of the truth only by rounding.
    #[inline(always)]
    pub fn least_haul(&self, Amounts { delivery, pickup }: Amounts) -> f64 {
        (self.haul + self.rates.0 * delivery as f64 + self.rates.1 * pickup as f64) * (1.0 - 1e-11)
    }

    /// A lower bound on the rise in the route's cost.
    #[inline(always)]
    pub fn least_rise(&self, amounts: Amounts) -> f64 {
        self.least_haul(amounts) + self.rest
    }
}

impl Worker<'_> {
    /// Lists the gaps in the slots that lack the customer, and in the spare one.
    pub(super) fn find_gaps(&mut self, individual: &mut Individual, node: usize) {
        let spare = self.spare_slot(individual);
        let (customer, legs) = (&self.problem.nodes[node], self.problem.roads(&self.vehicle).around(node));
        let least_durations = legs.least_durations();
        let may_be_in_time = |mark: &Mark| {
            let (inbound, outbound) = least_durations(mark.from, mark.to);
            max(mark.head.leave + inbound, customer.window.first)
                <= min(mark.latest - outbound - customer.service, customer.window.last) + margin(self.problem)
        };
        let mut taken = individual.places[node].iter().map(|place| place.0 as usize).peekable();
        self.gaps.clear();
        for (slot, route) in individual.slots.iter().enumerate() {
            if taken.next_if_eq(&slot).is_some() || (route.visits.is_empty() && Some(slot) != spare) {
                continue;
            }
            // Which legs are in time is too irregular to branch on, so they are gathered as bits first.
            for (chunk, marks) in route.marks.chunks(64).enumerate() {
                let mut likely = marks.iter().rev().fold(0, |bits, mark| 2 * bits + u64::from(may_be_in_time(mark)));
                while likely != 0 {
                    self.add_gap(node, &legs, slot, route, 64 * chunk + likely.trailing_zeros() as usize);
                    likely &= likely - 1;
                }
            }
        }
    }

    #[inline(always)]
    fn add_gap(&mut self, node: usize, legs: &Legs, slot: usize, route: &PricedRoute, position: usize) {
        let (problem, vehicle, mark) = (self.problem, &self.vehicle, &route.marks[position]);
        let (customer, lengths) = (&problem.nodes[node], legs.distances(mark.from, mark.to));
        let (inbound, outbound) = legs.durations(mark.from, mark.to, lengths);
        let start = max(mark.head.leave + inbound, customer.window.first);
        let spare = mark.latest - outbound - customer.service - start + problem.tolerance.strict().slack();
        if problem.tolerance.exceeds(start, customer.window.last) || spare.is_nan() || spare < 0.0 {
            return;
        }
        let end = &route.marks[route.visits.len()];
        let (before, after) = (mark.driven_from + lengths.0, lengths.1 + (end.driven_to - mark.driven_to));
        let (distance, detour) = (before + after, before + after - end.driven_to);
        let net_after = (end.delivered - mark.delivered) - (end.collected - mark.collected);
        let work = end.moment + net_after as f64 * detour + end.collected as f64 * distance;
        self.gaps.push(Gap {
            slot,
            position,
            room: Room {
                amounts: load::room(vehicle.capacity, mark.peak_before, mark.peak_after),
                total: time::handled_in(problem, spare),
            },
            haul: vehicle.haul_cost(distance, work) + problem.visit_cost * route.marks.len() as f64,
            rates: (vehicle.load_cost * before, vehicle.load_cost * after),
            rest: with_margin(mark.head.penalty + mark.early_after) - route.cost,
        });
    }

    /// The first empty slot, if a vehicle is left for it.
    fn spare_slot(&self, individual: &mut Individual) -> Option<usize> {
        if individual.slots.len() >= individual.vehicles && individual.routes().count() >= individual.vehicles {
            return None;
        }
        individual.slots.iter().position(|route| route.visits.is_empty()).or_else(|| {
            let mut route = PricedRoute::default();
            route.set(self.problem, &self.vehicle, &[], 0.0);
            individual.slots.push(route);
            Some(individual.slots.len() - 1)
        })
    }
}
