//! Quotes: how much a position can take, and at exactly what price, in constant time.

use super::context::timing;
use super::scan::{Offer, SLACK, Scan, Target};
use super::tour::{Stop, Tour};
use crate::problem::{Load, Vehicle, max, min};

impl Scan<'_> {
    /// Quotes a position and files the offer. Parts from index `rivals` on are this tour's.
    #[inline(never)]
    pub fn consider<const TIMING: u8, const CARGO: bool>(
        &mut self,
        target: Target,
        tour: &Tour,
        position: usize,
        base: f64,
        rivals: usize,
    ) {
        let (vehicle, after) = (&self.context.problem.vehicles[tour.vehicle], &tour.stops[position]);
        let distances = self.legs.distances(tour.stops[position - 1].node, after.node);
        let detour = distances.0 + distances.1 - after.leg;
        let rate = if CARGO { tour.rate + vehicle.load_cost * tour.cargo[position - 1].load as f64 } else { tour.rate };
        let site = Site { tour, vehicle, position, distances, detour, cost: base + rate * detour };
        let Some(fit) = self.fit::<TIMING, CARGO>(&site) else { return };
        if self.wants_whole && takes(fit.room, fit.total, self.left) {
            if let Some(cost) = self.quote::<TIMING, CARGO>(&site, &fit, self.left, self.limit) {
                (self.whole, self.limit) = (Some(Offer { target, position, amounts: self.left, cost }), cost);
            }
        } else if self.wants_parts && site.cost + self.rest_cost - tour.timing_cost < self.limit {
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
                let stretched =
                    max(max(offset + rest, start + rest - depart_by), tail.forced_end - (start_by - offset));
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
    fn quote<const TIMING: u8, const CARGO: bool>(
        &mut self,
        site: &Site,
        fit: &Fit,
        amounts: (Load, Load),
        limit: f64,
    ) -> Option<f64> {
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
            let stop = Stop {
                node: self.customer,
                drive: durations.0,
                stay: problem.stay(self.customer, amount),
                ..Stop::default()
            };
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
        let exact = Tour::time(
            self.context.problem,
            site.vehicle,
            self.timer,
            [&tour.stops[1..position], &changed, &tour.stops[position + 1..]],
        );
        debug_assert!(exact.is_none_or(|exact| bound <= exact + 1e-5), "the bound {bound} exceeds {exact:?}");
        exact
    }

    /// Offers to add to the customer's visit in `tour`.
    pub fn existing_visit(&mut self, slot: usize, tour: &Tour) {
        let (context, problem, left) = (self.context, self.context.problem, self.left);
        let (vehicle, position) = (&problem.vehicles[tour.vehicle], tour.position(self.customer));
        let (stop, after) = (&tour.stops[position], &tour.stops[position + 1]);
        let peaks = tour.peaks(position - 1, position);
        let mut spare =
            if context.timing >= timing::WINDOWS { after.latest - after.drive - stop.leave } else { f64::INFINITY };
        if context.tracks_duration {
            let (head, tail) = (&tour.spans[position], &tour.spans[position + 1]);
            let rest = after.drive + tail.rest;
            let stretched = max(
                max(head.busy + rest, stop.leave + rest - head.depart_by),
                tail.forced_end - (after.latest - after.drive - head.busy),
            );
            spare = min(spare, vehicle.max_duration - stretched);
        }
        let (room, total) =
            ((vehicle.capacity - peaks.0, vehicle.capacity - peaks.1), problem.handled_in(spare + SLACK));
        let mut offer = |amounts: (Load, Load)| {
            let mut cost = 0.0;
            if context.tracks_cargo {
                let driven = tour.cargo[position].driven;
                cost += vehicle.load_cost * (amounts.0 as f64 * driven + amounts.1 as f64 * (tour.distance - driven));
            }
            if context.timing >= timing::DURATIONS && problem.handling_time > 0.0 {
                let longer =
                    [Stop { stay: problem.stay(stop.node, stop.visit().amount() + amounts.0 + amounts.1), ..*stop }];
                cost += Tour::time(
                    problem,
                    vehicle,
                    self.timer,
                    [&tour.stops[1..position], &longer, &tour.stops[position + 1..]],
                )? - tour.timing_cost;
            }
            Some(Offer { target: Target::Visit(slot), position, amounts, cost })
        };
        if takes(room, total, left) {
            if let Some(whole) = offer(left).filter(|whole| whole.cost < self.limit) {
                (self.whole, self.limit) = (Some(whole), whole.cost);
            }
            return;
        }
        let total = total.min(left.0 + left.1 - self.node.min_split.max(1));
        let delivery = problem.share(left.0, room.0.min(total));
        let amounts = (delivery, problem.share(left.1, room.1.min(total - delivery)));
        if amounts != (0, 0) || self.wants_full {
            self.parts.extend(offer(amounts));
        }
    }
}

#[inline(always)]
fn takes(room: (Load, Load), total: Load, amounts: (Load, Load)) -> bool {
    amounts.0 <= room.0 && amounts.1 <= room.1 && amounts.0 + amounts.1 <= total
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
