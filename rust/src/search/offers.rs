//! The insertion scan: where a customer can go, with how much, at what price.
//!
//! One generic scan is compiled for each level of timing, with and without cargo, so a problem
//! pays only for the features that it uses.

use super::context::{Context, timing};
use super::state::{Leeway, State};
use super::tour::{Stop, Tour};
use crate::problem::{Legs, Load, Node, Vehicle, max, min};
use crate::random::Random;
use crate::route::{TOLERANCE, Timer};

/// The scan is stricter than a tour's own check, so that rounding never undoes an insertion.
const SLACK: f64 = TOLERANCE / 2.0;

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
    pub leeway: Leeway,
    /// The least that overloading the tour at hand will cost.
    pub surcharge: f64,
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
        let sprawl = |visits: usize| state.sprawl_price * (context.sprawl(visits + 1) - context.sprawl(visits)) as f64;
        for &slot in slots {
            let tour = &state.tours[slot];
            let room = (tour.capacity - tour.delivered, tour.capacity - tour.collected);
            let least_overload = if CARGO { (left.0 - room.0).max(left.1 - room.1) } else { left.0 - room.0 };
            let surcharge = self.leeway.price * (least_overload - tour.overload).max(0) as f64;
            let may_fit = least_overload <= self.leeway.load && surcharge < max(self.limit, f64::MIN_POSITIVE);
            let may_take_part = || self.wants_full || (room.0 > 0 && left.0 > 0) || (room.1 > 0 && left.1 > 0);
            if (may_fit || (self.wants_parts && may_take_part())) && !tour.is_empty() {
                self.surcharge = if self.wants_parts { 0.0 } else { surcharge };
                self.positions::<TIMING, CARGO>(Target::Tour(slot), tour, context.problem.visit_cost + sprawl(tour.len()));
            }
        }
        self.surcharge = 0.0;
        for (blank, vehicle) in context.blanks.iter().zip(&context.problem.vehicles) {
            if vehicle.fixed_cost < self.limit && state.can_open(blank.vehicle) {
                self.positions::<TIMING, CARGO>(Target::New(blank.vehicle), blank, context.problem.visit_cost + vehicle.fixed_cost + sprawl(0));
            }
        }
    }

    #[inline(always)]
    fn positions<const TIMING: u8, const CARGO: bool>(&mut self, target: Target, tour: &Tour, base: f64) {
        let legs = self.legs;
        match legs.rows() {
            Some((inbound, outbound)) => self.sift::<TIMING, CARGO>(target, tour, base, |before, after| (inbound[before], outbound[after])),
            None => self.sift::<TIMING, CARGO>(target, tour, base, |before, after| legs.distances(before, after)),
        }
    }

    /// The hot loop. It only sifts positions by their detour; the few that pass are quoted out of line.
    #[inline(always)]
    fn sift<const TIMING: u8, const CARGO: bool>(&mut self, target: Target, tour: &Tour, base: f64, distances: impl Fn(usize, usize) -> (f64, f64)) {
        // Where service starts on arrival, one more visit can lower the penalties of the others.
        let hope = if TIMING == timing::PENALTIES && !self.context.problem.waits_by_choice { tour.timing_cost - tour.tails[1].base } else { 0.0 } - self.surcharge;
        let (rate, last, done) = (tour.rate, self.node.last + SLACK, self.node.first + self.node.service - SLACK);
        let (rivals, mut ceiling) = (self.parts.len(), self.limit - base + hope);
        if TIMING == timing::NONE && !CARGO {
            // Positions then differ in their detour alone, so the least is found without a branch.
            let (mut least, mut best) = (f64::INFINITY, 0);
            let blinked = if self.random.chance(self.blink * tour.stops.len() as f64) { self.random.below(tour.stops.len()) } else { usize::MAX };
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

    /// Quotes a position and files the offer. Parts from index `rivals` on are this tour's.
    #[inline(never)]
    fn consider<const TIMING: u8, const CARGO: bool>(&mut self, target: Target, tour: &Tour, position: usize, base: f64, rivals: usize) {
        let (vehicle, after) = (&self.context.problem.vehicles[tour.vehicle], &tour.stops[position]);
        let distances = self.legs.distances(tour.stops[position - 1].node, after.node);
        let detour = distances.0 + distances.1 - after.leg;
        let rate = if CARGO { tour.rate + vehicle.load_cost * tour.cargo[position - 1].load as f64 } else { tour.rate };
        let site = Site { tour, vehicle, position, distances, detour, cost: base + rate * detour };
        let Some(fit) = self.fit::<TIMING, CARGO>(&site) else { return };
        let overload = (self.left.0 - fit.room.0).max(self.left.1 - fit.room.1).max(0);
        let is_whole_allowed = self.wants_whole && self.left.0 + self.left.1 <= fit.total;
        if is_whole_allowed && overload <= self.leeway.load {
            let surcharge = self.leeway.price * (overload - tour.overload).max(0) as f64;
            if let Some(cost) = self.quote::<TIMING, CARGO>(&site, &fit, self.left, self.limit - surcharge) {
                self.limit = cost + surcharge;
                self.whole = Some(Offer { target, position, amounts: self.left, cost: self.limit });
            }
        }
        if self.wants_parts && site.cost + self.rest_cost - tour.timing_cost < self.limit && !(is_whole_allowed && overload == 0) {
            let room = (fit.room.0.min(self.ration.0), fit.room.1.min(self.ration.1));
            let part = self.context.problem.part(self.customer, self.visits, self.left, room, fit.total);
            let Some(amounts) = part.or(self.wants_full.then_some((0, 0))) else { return };
            let limit = self.limit - self.rest_cost;
            let limit = match self.parts.get(rivals) {
                Some(rival) if amounts == rival.amounts => min(limit, rival.cost),
                Some(rival) => min(limit, rival.unit_cost() * (amounts.0 + amounts.1) as f64),
                None => limit,
            };
            if let Some(cost) = self.quote::<TIMING, CARGO>(&site, &fit, amounts, limit) {
                self.parts.truncate(rivals);
                self.parts.push(Offer { target, position, amounts, cost });
            }
        }
    }

    /// The room at a position, if a visit there is in time and within the limits.
    #[inline(always)]
    fn fit<const TIMING: u8, const CARGO: bool>(&self, site: &Site) -> Option<Fit> {
        let (problem, &Site { tour, vehicle, position, distances, .. }) = (self.context.problem, site);
        let (before, after) = (&tour.stops[position - 1], &tour.stops[position]);
        let (mut spare, mut durations, mut shortest) = (f64::INFINITY, (0.0, 0.0), (0.0, 0.0));
        if TIMING >= timing::WINDOWS {
            durations = self.legs.durations(before.node, after.node, distances);
            let start = max(before.leave + durations.0, self.node.first);
            let start_by = after.latest - durations.1 - self.node.service;
            if start > min(self.node.last, start_by) + SLACK {
                return None;
            }
            spare = start_by - start;
            if TIMING >= timing::DURATIONS && self.context.tracks_duration {
                let (head, tail) = (&tour.spans[position - 1], &tour.spans[position]);
                let (offset, rest) = (head.busy + durations.0, self.node.service + durations.1 + tail.rest);
                let depart_by = min(head.depart_by, self.node.last - offset);
                let stretched = max(max(offset + rest, start + rest - depart_by), tail.forced_end - (start_by - offset));
                shortest = (tail.forced_end - depart_by, stretched);
                if max(shortest.0, shortest.1) > vehicle.max_duration + SLACK {
                    return None;
                }
                spare = min(spare, vehicle.max_duration - stretched);
            }
        }
        if tour.distance + site.detour > vehicle.max_distance + SLACK {
            return None;
        }
        let peaks = if CARGO { tour.peaks(position - 1, position - 1) } else { (tour.delivered, 0) };
        let total = if TIMING >= timing::WINDOWS { problem.handled_in(spare + SLACK) } else { Load::MAX };
        Some(Fit { room: (vehicle.capacity - peaks.0, vehicle.capacity - peaks.1), total, durations, shortest })
    }

    /// The exact cost of a visit with these `amounts`, if it is below `limit`.
    #[inline(always)]
    fn quote<const TIMING: u8, const CARGO: bool>(&mut self, site: &Site, fit: &Fit, amounts: (Load, Load), limit: f64) -> Option<f64> {
        let (problem, &Site { tour, vehicle, position, distances, .. }) = (self.context.problem, site);
        let (&Fit { durations, shortest, .. }, amount, after) = (fit, amounts.0 + amounts.1, &tour.stops[position]);
        let mut cost = site.cost;
        if CARGO {
            let driven = tour.cargo[position - 1].driven;
            let onward = distances.1 + tour.distance - driven - after.leg;
            cost += vehicle.load_cost * (amounts.0 as f64 * (driven + distances.0) + amounts.1 as f64 * onward);
        }
        let mut timing_cost = 0.0;
        if TIMING >= timing::DURATIONS {
            cost -= tour.timing_cost;
            timing_cost = vehicle.time_cost * max(shortest.0, shortest.1 + amount as f64 * problem.handling_time);
        }
        if cost + timing_cost >= limit || ((TIMING != timing::NONE || CARGO) && self.random.chance(self.blink)) {
            return None;
        }
        if TIMING == timing::PENALTIES {
            let stop = Stop { node: self.customer, drive: durations.0, stay: problem.stay(self.customer, amount), ..Stop::default() };
            timing_cost = self.time(site, stop, durations.1, limit - cost - timing_cost)?;
        }
        Some(cost + timing_cost).filter(|&cost| cost < limit)
    }

    /// The exact timing cost with `stop` inserted, unless a bound shows its penalties to reach `limit`.
    fn time(&mut self, site: &Site, stop: Stop, onward: f64, limit: f64) -> Option<f64> {
        let (tour, position) = (site.tour, site.position);
        let (head, tail) = (&tour.heads[position - 1], &tour.tails[position]);
        if head.base + tail.base >= limit {
            return None;
        }
        let (bound, is_exact) = head.after(stop.drive).serving(self.node).after(stop.stay + onward).joined(tail);
        if bound >= limit {
            return None;
        }
        if is_exact && self.context.trusts_curves {
            return Some(bound);
        }
        let changed = [stop, Stop { drive: onward, ..tour.stops[position] }];
        let exact = Tour::time(self.context.problem, site.vehicle, self.timer, [&tour.stops[1..position], &changed, &tour.stops[position + 1..]]);
        debug_assert!(exact.is_none_or(|exact| bound <= exact + 1e-5), "the bound {bound} exceeds {exact:?}");
        exact
    }

    /// Offers to add to the customer's visit in `tour`.
    pub fn existing_visit(&mut self, slot: usize, tour: &Tour) {
        let (context, problem, left) = (self.context, self.context.problem, self.left);
        let (vehicle, position) = (&problem.vehicles[tour.vehicle], tour.position(self.customer));
        let (stop, after) = (&tour.stops[position], &tour.stops[position + 1]);
        let peaks = tour.peaks(position - 1, position);
        let mut spare = if context.timing >= timing::WINDOWS { after.latest - after.drive - stop.leave } else { f64::INFINITY };
        if context.tracks_duration {
            let (head, tail) = (&tour.spans[position], &tour.spans[position + 1]);
            let rest = after.drive + tail.rest;
            let stretched = max(max(head.busy + rest, stop.leave + rest - head.depart_by), tail.forced_end - (after.latest - after.drive - head.busy));
            spare = min(spare, vehicle.max_duration - stretched);
        }
        let (room, total) = ((vehicle.capacity - peaks.0, vehicle.capacity - peaks.1), problem.handled_in(spare + SLACK));
        let overload = (left.0 - room.0).max(left.1 - room.1).max(0);
        let mut offer = |amounts: (Load, Load), surcharge: f64| {
            let mut cost = surcharge;
            if context.tracks_cargo {
                let driven = tour.cargo[position].driven;
                cost += vehicle.load_cost * (amounts.0 as f64 * driven + amounts.1 as f64 * (tour.distance - driven));
            }
            if context.timing >= timing::DURATIONS && problem.handling_time > 0.0 {
                let longer = [Stop { stay: problem.stay(stop.node, stop.visit().amount() + amounts.0 + amounts.1), ..*stop }];
                cost += Tour::time(problem, vehicle, self.timer, [&tour.stops[1..position], &longer, &tour.stops[position + 1..]])? - tour.timing_cost;
            }
            Some(Offer { target: Target::Visit(slot), position, amounts, cost })
        };
        if overload <= self.leeway.load && left.0 + left.1 <= total {
            if let Some(whole) = offer(left, self.leeway.price * (overload - tour.overload).max(0) as f64).filter(|whole| whole.cost < self.limit) {
                (self.whole, self.limit) = (Some(whole), whole.cost);
            }
            if overload == 0 {
                return;
            }
        }
        let total = total.min(left.0 + left.1 - self.node.min_split.max(1));
        let delivery = problem.share(left.0, room.0.min(total));
        let amounts = (delivery, problem.share(left.1, room.1.min(total - delivery)));
        if amounts != (0, 0) || self.wants_full {
            self.parts.extend(offer(amounts, 0.0));
        }
    }
}

/// The room at a position: for a delivery and a pickup, and in time for their sum.
struct Fit {
    room: (Load, Load),
    total: Load,
    durations: (f64, f64),
    /// With handling time x, the route's shortest duration is max(shortest.0, shortest.1 + x).
    shortest: (f64, f64),
}

/// A position, with what it costs before amounts and timing are known.
struct Site<'a> {
    tour: &'a Tour,
    vehicle: &'a Vehicle,
    position: usize,
    distances: (f64, f64),
    detour: f64,
    cost: f64,
}
