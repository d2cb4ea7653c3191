//! The insertion scan: where a customer can go, with how much, at what price.
//!
//! One generic scan is compiled for each level of timing, with and without cargo, so a problem
//! pays only for the features that it uses.

use super::context::{Context, timing};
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
    /// The most that any one offer may take.
    pub ration: (Load, Load),
    /// The cheapest offer for everything, and the cost that any other offer must beat.
    pub whole: Option<Offer>,
    pub limit: f64,
    /// Each tour's best offer for a part.
    pub parts: &'a mut Vec<Offer>,
}

impl Scan<'_> {
    /// Scans tours that do not visit the customer yet.
    #[inline]
    pub fn tours<'t>(&mut self, tours: impl Iterator<Item = (Target, &'t Tour)>) {
        use timing::{DURATIONS, NONE, PENALTIES, WINDOWS};
        match (self.context.timing, self.context.tracks_cargo) {
            (NONE, false) => self.each::<NONE, false>(tours),
            (NONE, true) => self.each::<NONE, true>(tours),
            (WINDOWS, false) => self.each::<WINDOWS, false>(tours),
            (WINDOWS, true) => self.each::<WINDOWS, true>(tours),
            (DURATIONS, false) => self.each::<DURATIONS, false>(tours),
            (DURATIONS, true) => self.each::<DURATIONS, true>(tours),
            (_, false) => self.each::<PENALTIES, false>(tours),
            (_, true) => self.each::<PENALTIES, true>(tours),
        }
    }

    #[inline(never)]
    fn each<'t, const TIMING: u8, const CARGO: bool>(&mut self, tours: impl Iterator<Item = (Target, &'t Tour)>) {
        for (target, tour) in tours {
            let vehicle = &self.context.problem.vehicles[tour.vehicle];
            let room = (vehicle.capacity - tour.delivered, vehicle.capacity - tour.collected);
            let may_fit = self.left.0 <= room.0 && self.left.1 <= room.1;
            let may_take_part = || self.wants_full || (room.0 > 0 && self.left.0 > 0) || (room.1 > 0 && self.left.1 > 0);
            if may_fit || (self.wants_parts && may_take_part()) {
                self.positions::<TIMING, CARGO>(target, tour, vehicle);
            }
        }
    }

    #[inline(always)]
    fn positions<const TIMING: u8, const CARGO: bool>(&mut self, target: Target, tour: &Tour, vehicle: &Vehicle) {
        let problem = self.context.problem;
        let base = problem.visit_cost + if tour.is_empty() { vehicle.fixed_cost } else { 0.0 };
        // Where service starts on arrival, one more visit can lower the penalties of the others.
        let hope = if TIMING == timing::PENALTIES && !problem.waits_by_choice { tour.timing_cost } else { 0.0 };
        let (rate, legs, last, done) = (vehicle.empty_rate(), self.legs, self.node.last + SLACK, self.node.first + self.node.service - SLACK);
        let mut part: Option<Offer> = None;
        let mut ceiling = self.limit - base + hope;
        for (leg, pair) in tour.stops.windows(2).enumerate() {
            let (before, after) = (&pair[0], &pair[1]);
            if TIMING >= timing::WINDOWS {
                if after.latest < done {
                    continue;
                }
                if before.leave > last {
                    break;
                }
            }
            let distances = legs.distances(before.node, after.node);
            let detour = distances.0 + distances.1 - after.leg;
            let driving = detour * if CARGO { rate + vehicle.load_cost * tour.cargo[leg].load as f64 } else { rate };
            if driving < ceiling {
                let site = Site { target, tour, vehicle, position: leg + 1, distances, detour, cost: base + driving };
                let Some(offer) = self.quote::<TIMING, CARGO>(&site, part.as_ref()) else { continue };
                if offer.amounts == self.left {
                    (self.whole, self.limit) = (Some(offer), offer.cost);
                } else {
                    part = Some(offer);
                    if TIMING != timing::NONE || CARGO {
                        continue;
                    }
                }
                ceiling = offer.cost - base + hope;
            }
        }
        self.parts.extend(part);
    }

    /// The offer at one position, if it beats the limit and, for a part, the tour's `rival` part.
    #[inline(always)]
    fn quote<const TIMING: u8, const CARGO: bool>(&mut self, site: &Site, rival: Option<&Offer>) -> Option<Offer> {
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
            if TIMING >= timing::DURATIONS {
                // With handling time x, the shortest duration is max(shortest.0, shortest.1 + x).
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
        let amounts = self.amounts((vehicle.capacity - peaks.0, vehicle.capacity - peaks.1), total)?;
        let amount = amounts.0 + amounts.1;
        let limit = match rival.filter(|_| amounts != self.left) {
            Some(rival) if amount == rival.amount() => min(self.limit, rival.cost),
            Some(rival) => min(self.limit, rival.unit_cost() * amount as f64),
            None => self.limit,
        };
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
        if cost + timing_cost >= limit || self.random.chance(self.blink) {
            return None;
        }
        if TIMING == timing::PENALTIES {
            let stop = Stop { node: self.customer, drive: durations.0, stay: problem.stay(self.customer, amount), ..Stop::default() };
            timing_cost = self.time(site, stop, durations.1, limit - cost - timing_cost)?;
        }
        cost += timing_cost;
        (cost < limit).then_some(Offer { target: site.target, position, amounts, cost })
    }

    /// What a new visit takes, given the room for each kind and for their sum.
    #[inline(always)]
    fn amounts(&self, room: (Load, Load), total: Load) -> Option<(Load, Load)> {
        let left = self.left;
        if self.wants_whole && left.0 <= room.0 && left.1 <= room.1 && left.0 + left.1 <= total {
            return Some(left);
        }
        if !self.wants_parts {
            return None;
        }
        let room = (room.0.min(self.ration.0), room.1.min(self.ration.1));
        self.context.problem.part(self.customer, self.visits, left, room, total).or(self.wants_full.then_some((0, 0)))
    }

    /// The exact timing cost with `stop` inserted, unless a bound shows its penalties to reach `limit`.
    fn time(&mut self, site: &Site, stop: Stop, onward: f64, limit: f64) -> Option<f64> {
        let (tour, position) = (site.tour, site.position);
        let (head, tail) = (&tour.heads[position - 1], &tour.tails[position]);
        if head.base + tail.base >= limit {
            return None;
        }
        let bound = head.after(stop.drive).serving(self.node).after(stop.stay + onward).joined(tail);
        if bound >= limit {
            return None;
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
        if context.timing >= timing::DURATIONS {
            let (head, tail) = (&tour.spans[position], &tour.spans[position + 1]);
            let rest = after.drive + tail.rest;
            let stretched = max(max(head.busy + rest, stop.leave + rest - head.depart_by), tail.forced_end - (after.latest - after.drive - head.busy));
            spare = min(spare, vehicle.max_duration - stretched);
        }
        let take = |total: Load| {
            let delivery = problem.share(left.0, (vehicle.capacity - peaks.0).min(total));
            (delivery, problem.share(left.1, (vehicle.capacity - peaks.1).min(total - delivery)))
        };
        let total = problem.handled_in(spare + SLACK);
        let amounts = Some(take(total)).filter(|&all| all == left).unwrap_or_else(|| take(total.min(left.0 + left.1 - self.node.min_split)));
        if amounts == (0, 0) && !self.wants_full {
            return;
        }
        let mut cost = 0.0;
        if context.tracks_cargo {
            let driven = tour.cargo[position].driven;
            cost += vehicle.load_cost * (amounts.0 as f64 * driven + amounts.1 as f64 * (tour.distance - driven));
        }
        if context.timing >= timing::DURATIONS && problem.handling_time > 0.0 {
            let longer = [Stop { stay: problem.stay(stop.node, stop.visit().amount() + amounts.0 + amounts.1), ..*stop }];
            let Some(timing_cost) = Tour::time(problem, vehicle, self.timer, [&tour.stops[1..position], &longer, &tour.stops[position + 1..]]) else { return };
            cost += timing_cost - tour.timing_cost;
        }
        let offer = Offer { target: Target::Visit(slot), position, amounts, cost };
        if amounts != left {
            self.parts.push(offer);
        } else if cost < self.limit {
            (self.whole, self.limit) = (Some(offer), cost);
        }
    }
}

/// A position, with what it costs before amounts and timing are known.
struct Site<'a> {
    target: Target,
    tour: &'a Tour,
    vehicle: &'a Vehicle,
    position: usize,
    distances: (f64, f64),
    detour: f64,
    cost: f64,
}
