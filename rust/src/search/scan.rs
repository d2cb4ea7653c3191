//! The insertion scan: where a customer can go, with how much, at what price.
//!
//! One generic scan is compiled for each level of timing, with and without cargo, so a problem
//! pays only for the features that it uses.

use super::context::{Context, timing};
use super::state::State;
use super::tour::Tour;
use crate::problem::{Legs, Load, Node, min};
use crate::random::Random;
use crate::route::{TOLERANCE, Timer};

/// The scan is stricter than a tour's own check, so that rounding never undoes an insertion.
pub const SLACK: f64 = TOLERANCE / 2.0;

/// Where an offer puts its visit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// A new visit, in the tour in this slot.
    Tour(usize),
    /// The customer's existing visit in this slot.
    Visit(usize),
    /// A new tour of this vehicle type.
    New(usize),
}

/// A way to serve all or part of what a customer has left.
#[derive(Clone, Copy)]
pub struct Offer {
    pub target: Target,
    pub position: usize,
    pub amounts: (Load, Load),
    pub cost: f64,
}

impl Offer {
    pub fn amount(&self) -> Load {
        self.amounts.0 + self.amounts.1
    }

    pub fn unit_cost(&self) -> f64 {
        self.cost / self.amount() as f64
    }
}

/// One customer's search for offers.
pub struct Scan<'a> {
    pub context: &'a Context<'a>,
    pub timer: &'a mut Timer,
    pub random: &'a mut Random,
    pub customer: usize,
    pub node: &'a Node,
    pub legs: Legs<'a>,
    pub left: (Load, Load),
    pub visits: usize,
    /// The chance of overlooking a position, which varies the result.
    pub blink: f64,
    /// Whether a new visit may take all that is left, or a part of it.
    pub wants_whole: bool,
    pub wants_parts: bool,
    /// Whether full tours make offers too, in case a relay can make room.
    pub wants_full: bool,
    /// What a part must leave of the limit, for the visit that takes the rest.
    pub rest_cost: f64,
    /// The most that any one offer may take.
    pub ration: (Load, Load),
    /// The cheapest offer for everything, and the cost that any other offer must beat.
    pub whole: Option<Offer>,
    pub limit: f64,
    /// Each tour's best offer for a part.
    pub parts: &'a mut Vec<Offer>,
}

impl Scan<'_> {
    /// Scans the tours in `slots`, none of which visits the customer yet, then a new tour of each idle type.
    #[inline]
    pub fn tours(&mut self, state: &State, slots: &[usize]) {
        use timing::{DURATIONS, NONE, PENALTIES, WINDOWS};
        match (self.context.timing, self.context.tracks_cargo) {
            (NONE, false) => self.each::<NONE, false>(state, slots),
            (NONE, true) => self.each::<NONE, true>(state, slots),
            (WINDOWS, false) => self.each::<WINDOWS, false>(state, slots),
            (WINDOWS, true) => self.each::<WINDOWS, true>(state, slots),
            (DURATIONS, false) => self.each::<DURATIONS, false>(state, slots),
            (DURATIONS, true) => self.each::<DURATIONS, true>(state, slots),
            (_, false) => self.each::<PENALTIES, false>(state, slots),
            (_, true) => self.each::<PENALTIES, true>(state, slots),
        }
    }

    #[inline(never)]
    fn each<const TIMING: u8, const CARGO: bool>(&mut self, state: &State, slots: &[usize]) {
        let (context, left) = (self.context, self.left);
        for &slot in slots {
            let tour = &state.tours[slot];
            let room = (tour.capacity - tour.delivered, tour.capacity - tour.collected);
            let may_fit = left.0 <= room.0 && (!CARGO || left.1 <= room.1);
            let may_take_part = || self.wants_full || (room.0 > 0 && left.0 > 0) || (room.1 > 0 && left.1 > 0);
            if (may_fit || (self.wants_parts && may_take_part())) && !tour.is_empty() {
                self.positions::<TIMING, CARGO>(Target::Tour(slot), tour, context.problem.visit_cost);
            }
        }
        for (blank, vehicle) in context.blanks.iter().zip(&context.problem.vehicles) {
            if vehicle.fixed_cost < self.limit && state.can_open(blank.vehicle) {
                self.positions::<TIMING, CARGO>(
                    Target::New(blank.vehicle),
                    blank,
                    context.problem.visit_cost + vehicle.fixed_cost,
                );
            }
        }
    }

    #[inline(always)]
    fn positions<const TIMING: u8, const CARGO: bool>(&mut self, target: Target, tour: &Tour, base: f64) {
        let legs = self.legs;
        match legs.rows() {
            Some((inbound, outbound)) => {
                self.sift::<TIMING, CARGO>(target, tour, base, |before, after| (inbound[before], outbound[after]))
            }
            None => self.sift::<TIMING, CARGO>(target, tour, base, |before, after| legs.distances(before, after)),
        }
    }

    /// The hot loop. It only sifts positions by their detour; the few that pass are quoted out of line.
    #[inline(always)]
    fn sift<const TIMING: u8, const CARGO: bool>(
        &mut self,
        target: Target,
        tour: &Tour,
        base: f64,
        distances: impl Fn(usize, usize) -> (f64, f64),
    ) {
        // Where service starts on arrival, one more visit can lower the penalties of the others.
        let hope = if TIMING == timing::PENALTIES && !self.context.problem.waits_by_choice {
            tour.timing_cost - tour.tails[1].base
        } else {
            0.0
        };
        let (rate, last, done) = (tour.rate, self.node.last + SLACK, self.node.first + self.node.service - SLACK);
        let (rivals, mut ceiling) = (self.parts.len(), self.limit - base + hope);
        if TIMING == timing::NONE && !CARGO {
            // Positions then differ in their detour alone, so the least is found without a branch.
            let (mut least, mut best) = (f64::INFINITY, 0);
            let blinked = if self.random.chance(self.blink * tour.stops.len() as f64) {
                self.random.below(tour.stops.len())
            } else {
                usize::MAX
            };
            for (leg, pair) in tour.stops.windows(2).enumerate() {
                let (inbound, outbound) = distances(pair[0].node, pair[1].node);
                let detour = inbound + outbound - pair[1].leg;
                if leg != blinked {
                    best = std::hint::select_unpredictable(detour < least, leg, best);
                    least = min(detour, least);
                }
            }
            if rate * least < ceiling {
                self.consider::<TIMING, CARGO>(target, tour, best + 1, base, rivals);
            }
            return;
        }
        // Both times rise along a tour, so the legs that suit the window are consecutive.
        let is_window_late = TIMING != timing::NONE && tour.stops[1].latest < done;
        let first = if is_window_late { tour.stops[1..].partition_point(|stop| stop.latest < done) } else { 0 };
        for (position, pair) in (first + 1..).zip(tour.stops[first..].windows(2)) {
            let (before, after) = (&pair[0], &pair[1]);
            if TIMING != timing::NONE && before.leave > last {
                return;
            }
            let (inbound, outbound) = distances(before.node, after.node);
            if rate * (inbound + outbound - after.leg) < ceiling {
                self.consider::<TIMING, CARGO>(target, tour, position, base, rivals);
                ceiling = self.limit - base + hope;
            }
        }
    }
}
