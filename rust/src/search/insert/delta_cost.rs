//! How much a position can take, and exactly what that adds to the cost: from the profiles, in constant time.

use super::insertion::{Insertion, Target, is_within_hours};
use super::new_trip;
use super::scan::Scan;
use crate::problem::{Activity, Amounts, Load, Vehicle, min};
use crate::rules::load::{self, Room};
use crate::rules::time::{self, Call, Shortest};
use crate::rules::{limits, splitting};
use crate::solution::{PricedRoute, loading, timing};

/// A position, with what it costs before amounts and timing are known.
pub struct Site<'a> {
    pub route: &'a PricedRoute,
    pub vehicle: &'a Vehicle,
    pub position: usize,
    pub distances: (f64, f64),
    pub detour: f64,
    pub cost: f64,
}

/// What fits at a position.
pub struct Fit {
    pub room: Room,
    pub drives: (f64, f64),
    pub extra_stay: f64,
    pub shortest: Shortest,
}

impl Scan<'_> {
    /// Prices a position, and files the insertion. Parts from index `rivals` on are this trip's.
    #[inline(never)]
    pub fn consider<const TIMING: u8, const LOADING: u8>(
        &mut self,
        target: Target,
        route: &PricedRoute,
        position: usize,
        base: f64,
        rivals: usize,
    ) {
        let (vehicle, after) = (&self.context.problem.vehicles[route.vehicle], &route.stops[position]);
        let distances = self.legs.distances(route.stops[position - 1].node, after.node);
        let detour = distances.0 + distances.1 - after.leg;
        let rate = if LOADING == loading::TOTALS {
            route.rate
        } else {
            route.rate + vehicle.load_cost * route.load.legs[position - 1].0.load as f64
        };
        let site = Site { route, vehicle, position, distances, detour, cost: base + rate * detour };
        if TIMING >= timing::DURATIONS && self.context.has_varying_times {
            return self.consider_varying::<TIMING, LOADING>(target, &site, rivals);
        }
        if let Some(fit) = self.fit::<TIMING, LOADING>(&site) {
            let price =
                |scan: &mut Self, amounts, limit| scan.delta_cost::<TIMING, LOADING>(&site, &fit, amounts, limit);
            self.file(target, position, fit.room, site.cost - route.timing_cost, rivals, price);
        }
    }

    /// Prices the new trips that a route could make for the customer. An empty one has no slot.
    pub fn new_trips(&mut self, slot: Option<usize>, route: &PricedRoute) {
        let (problem, customers, rivals) = (self.context.problem, [self.customer], self.parts.len());
        for place in new_trip::places(problem, route, &customers, self.limit) {
            if place.least_cost < self.limit
                && !self.random.chance(self.blink)
                && let Some(amounts) = load::room_when_empty(problem, &problem.vehicles[route.vehicle], self.customer)
            {
                let price = |scan: &mut Self, amounts, limit| {
                    let additions = place.reload.around(place.position, &[Activity::new(scan.customer, amounts)]);
                    scan.drafts.rise(&scan.context.in_use, route, &additions, limit)
                };
                let room = Room { amounts, total: time::handled_in(problem, place.spare) };
                self.file(
                    Target::new_trip(slot, route, place.reload),
                    place.position,
                    room,
                    place.least_cost,
                    rivals,
                    price,
                );
            }
        }
    }

    /// Keeps a new visit as the best for everything, or as the best part among its `rivals`, if its `price` is low enough.
    #[inline(always)]
    pub fn file(
        &mut self,
        target: Target,
        position: usize,
        room: Room,
        least_cost: f64,
        rivals: usize,
        price: impl FnOnce(&mut Self, Amounts, f64) -> Option<f64>,
    ) {
        let is_whole = self.wants_whole && room.takes(self.left);
        let (amounts, limit) = if is_whole {
            (self.left, self.limit)
        } else if self.wants_parts && least_cost + self.rest_cost < self.limit {
            let room = Room { amounts: room.amounts.min(self.most), ..room };
            let part = splitting::part(self.context.problem, self.node, self.visits, self.left, room);
            let Some(amounts) = part.or(self.wants_full.then_some(Amounts::ZERO)) else { return };
            let limit = self.limit - self.rest_cost;
            match self.parts.get(rivals) {
                Some(rival) if amounts == rival.amounts => (amounts, min(limit, rival.cost)),
                Some(rival) => (amounts, min(limit, rival.unit_cost() * amounts.total() as f64)),
                None => (amounts, limit),
            }
        } else {
            return;
        };
        let Some(cost) = price(self, amounts, limit) else { return };
        let insertion = Insertion { target, position, amounts, cost };
        if !self.has_hours_for(&insertion) {
            return;
        }
        if is_whole {
            (self.whole, self.limit) = (Some(insertion), cost);
        } else {
            self.parts.truncate(rivals);
            self.parts.push(insertion);
        }
    }

    #[inline(always)]
    fn has_hours_for(&self, insertion: &Insertion) -> bool {
        !self.context.problem.uses.weekly_hours
            || is_within_hours(self.solution, insertion.target, &insertion.additions(self.customer))
    }

    /// The room at a position, if a visit there is in time and within the limits.
    #[inline(always)]
    fn fit<const TIMING: u8, const LOADING: u8>(&self, site: &Site) -> Option<Fit> {
        let (problem, &Site { route, vehicle, position, distances, .. }) = (self.context.problem, site);
        let (before, after, tolerance) =
            (&route.stops[position - 1], &route.stops[position], problem.tolerance.strict());
        let (mut total, mut drives, mut shortest) = (Load::MAX, (0.0, 0.0), Shortest::default());
        if TIMING >= timing::WINDOWS {
            drives = self.legs.durations(before.node, after.node, distances);
            let mut starts = time::start_range(self.node, before.leave, drives, after.latest, tolerance)?;
            if LOADING == loading::TRIPS && self.node.release.is_finite() {
                let trip = route.trip_after(position - 1);
                let leave =
                    time::leave_after_release(problem, vehicle, &route.stops, &trip, position - 1, self.node.release)?;
                starts = time::start_range(self.node, leave, drives, after.latest, tolerance)?;
            }
            if TIMING == timing::TIMER {
                starts.0 = time::open_from(problem, self.node, starts.0);
                if tolerance.exceeds(starts.0, starts.1) {
                    return None;
                }
            }
            let mut spare = starts.1 - starts.0;
            if TIMING == timing::TIMER && LOADING == loading::TRIPS && problem.uses.rides {
                spare = min(spare, self.spare_in_rides(site, drives)?);
            }
            if TIMING >= timing::DURATIONS && self.context.in_use.tracks_duration {
                shortest = route.duration.with_visit(position, self.node, drives, starts);
                let driving = route.driving + drives.0 + drives.1 - after.drive;
                if !time::may_last(vehicle, shortest.with(0.0), tolerance)
                    || !time::may_drive_for(vehicle, driving, tolerance)
                {
                    return None;
                }
                spare = min(spare, vehicle.max_duration - shortest.stretched);
            }
            total = time::handled_in(problem, spare + tolerance.slack());
        }
        Some(Fit {
            room: Room { amounts: self.room_for_goods::<LOADING>(site)?, total },
            drives,
            extra_stay: 0.0,
            shortest,
        })
    }

    /// The time for handling goods that the rides over a position leave. `None` if a visit there makes any too long,
    /// even with no waiting.
    #[inline]
    fn spare_in_rides(&self, &Site { route, position, .. }: &Site, drives: (f64, f64)) -> Option<f64> {
        let (node, after, tolerance) = (self.node, &route.stops[position], self.context.problem.tolerance);
        let spare = route.rides.spare(position) - (drives.0 + node.service + drives.1 - after.drive);
        if node.max_ride.is_finite() && !self.context.problem.vehicles[route.vehicle].is_under_way() {
            let trip = route.trip_after(position - 1);
            let to_here = route.rides.busy_between(trip.from, position - 1) + drives.0;
            let from_here =
                drives.1 + route.rides.busy_between(position, trip.to) + after.stay - route.stops[trip.to].stay;
            let (cannot_deliver, cannot_collect) =
                (tolerance.exceeds(to_here, node.max_ride), tolerance.exceeds(from_here, node.max_ride));
            let rules_out_some = (cannot_deliver && self.left.delivery > 0) || (cannot_collect && self.left.pickup > 0);
            // A part may move only one kind.
            let leaves_a_kind =
                (!cannot_deliver && self.left.delivery > 0) || (!cannot_collect && self.left.pickup > 0);
            if rules_out_some && !(self.wants_parts && leaves_a_kind) {
                return None;
            }
        }
        (!tolerance.exceeds(0.0, spare)).then_some(spare)
    }

    /// The room on board at a position, if the vehicle may drive so far.
    #[inline(always)]
    pub fn room_for_goods<const LOADING: u8>(&self, site: &Site) -> Option<Amounts> {
        let (problem, &Site { route, vehicle, position, .. }) = (self.context.problem, site);
        if !limits::may_surely_drive(vehicle, route.distance + site.detour) {
            return None;
        }
        Some(match LOADING {
            loading::TOTALS => load::room(vehicle.capacity, route.totals.delivery, 0),
            loading::LEGS => route.load.room(vehicle.capacity, position - 1, position - 1),
            _ => route.load.room_for(problem, vehicle, self.customer, position - 1, position - 1)?,
        })
    }

    /// The exact cost of a visit with these `amounts`, if it is below `limit`.
    #[inline(always)]
    pub fn delta_cost<const TIMING: u8, const LOADING: u8>(
        &mut self,
        site: &Site,
        fit: &Fit,
        amounts: Amounts,
        limit: f64,
    ) -> Option<f64> {
        let (problem, &Site { route, vehicle, position, distances, .. }) = (self.context.problem, site);
        let mut cost = site.cost;
        if LOADING != loading::TOTALS {
            // A delivery rides from the start of its trip, and a pickup to the end.
            let (begun, ended) =
                if LOADING == loading::TRIPS { trip_distances(route, position) } else { (0.0, route.distance) };
            let driven = route.load.legs[position - 1].1;
            let onward = distances.1 + ended - driven - route.stops[position].leg;
            cost += vehicle.load_cost
                * (amounts.delivery as f64 * (driven - begun + distances.0) + amounts.pickup as f64 * onward);
        }
        let mut timing_cost = 0.0;
        if TIMING >= timing::DURATIONS {
            // The site's cost has the pay for the least service already.
            let handling = amounts.total() as f64 * problem.handling_time;
            cost += vehicle.service_cost * (handling + fit.extra_stay) - route.timing_cost;
            let driving = route.driving + fit.drives.0 + fit.drives.1 - route.stops[position].drive;
            timing_cost = vehicle.pay(fit.shortest.with(handling), driving);
        }
        // The plainest scan has blinked already.
        let may_blink = TIMING != timing::NONE || LOADING != loading::TOTALS;
        if cost + timing_cost >= limit || (may_blink && self.random.chance(self.blink)) {
            return None;
        }
        if TIMING == timing::TIMER {
            let stay = time::stay(problem, self.customer, amounts.total()) + fit.extra_stay;
            let call = Call::new(Activity::new(self.customer, amounts), fit.drives.0, stay);
            timing_cost = self.timing_cost(site, call, fit.drives.1, limit - cost, timing_cost)?;
        }
        Some(cost + timing_cost).filter(|&cost| cost < limit)
    }

    /// The exact timing cost with `call` inserted, unless a bound on its penalties, with the `time_cost`, reaches `limit`.
    fn timing_cost(&mut self, site: &Site, call: Call, onward: f64, limit: f64, time_cost: f64) -> Option<f64> {
        let (stops, position) = (&site.route.stops, site.position);
        let mut bound = 0.0;
        if self.context.problem.uses.penalties {
            let (head, tail) = (&site.route.penalties.heads[position - 1], &site.route.penalties.tails[position]);
            if head.base + tail.base >= limit - time_cost {
                return None;
            }
            let is_exact;
            (bound, is_exact) = head.after(call.drive).serving(self.node).after(call.stay + onward).joined(tail);
            if bound >= limit - time_cost {
                return None;
            }
            if is_exact && self.context.in_use.trusts_curves {
                return Some(bound);
            }
        }
        let changed = [call, Call { drive: onward, ..Call::from(&stops[position]) }];
        let calls = stops[1..position]
            .iter()
            .map(Call::from)
            .chain(changed)
            .chain(stops[position + 1..].iter().map(Call::from));
        let exact =
            self.drafts.timer.least_steady_cost(self.context.problem, site.vehicle, calls, bound + time_cost..limit);
        debug_assert!(
            exact.is_none_or(|exact| bound + time_cost <= exact + 1e-5)
                || self.context.problem.uses.hours()
                || self.context.in_use.narrows_by_rides,
            "the bound {bound} exceeds {exact:?}"
        );
        exact
    }

    /// Prices adding to each of the customer's visits in a route.
    pub fn existing_visits(&mut self, slot: usize, route: &PricedRoute) {
        for position in route.positions(self.customer) {
            let (room, left) = (self.room_to_top_up(route, position), self.left);
            let is_whole = room.takes(left);
            let amounts = if is_whole {
                left
            } else {
                splitting::shares_leaving_a_part(self.context.problem, self.node, left, room)
            };
            if (amounts != Amounts::ZERO || self.wants_full)
                && let Some(cost) = self.top_up_cost(route, position, amounts)
            {
                let insertion = Insertion { target: Target::Visit(slot as u32), position, amounts, cost };
                if !self.has_hours_for(&insertion) {
                    continue;
                }
                if !is_whole {
                    self.parts.push(insertion);
                } else if cost < self.limit {
                    (self.whole, self.limit) = (Some(insertion), cost);
                }
            }
        }
    }

    fn room_to_top_up(&self, route: &PricedRoute, position: usize) -> Room {
        let (problem, in_use) = (self.context.problem, &self.context.in_use);
        let (stop, after) = (&route.stops[position], &route.stops[position + 1]);
        let mut spare =
            if in_use.timing >= timing::WINDOWS { after.latest - after.drive - stop.leave } else { f64::INFINITY };
        if in_use.tracks_duration {
            spare = min(
                spare,
                problem.vehicles[route.vehicle].max_duration - route.duration.stretched_at(&route.stops, position),
            );
        }
        Room {
            amounts: route.room_at(problem, position),
            total: time::handled_in(problem, spare + problem.tolerance.strict().slack()),
        }
    }

    fn top_up_cost(&mut self, route: &PricedRoute, position: usize, amounts: Amounts) -> Option<f64> {
        let (problem, in_use, stops) = (self.context.problem, &self.context.in_use, &route.stops);
        let (vehicle, mut cost) = (&problem.vehicles[route.vehicle], 0.0);
        if in_use.loading != loading::TOTALS {
            let (begun, ended) =
                if in_use.loading == loading::TRIPS { trip_distances(route, position) } else { (0.0, route.distance) };
            let driven = route.load.legs[position].1;
            cost += vehicle.load_cost
                * (amounts.delivery as f64 * (driven - begun) + amounts.pickup as f64 * (ended - driven));
        }
        // A visit that comes to move both kinds has a second ride.
        if in_use.timing >= timing::DURATIONS && (problem.handling_time > 0.0 || self.node.max_ride.is_finite()) {
            let visit = Activity::new(self.customer, stops[position].amounts + amounts);
            let stay = time::stay_at(problem, vehicle, stops[position - 1].node, &visit, stops[position].leg);
            cost += vehicle.service_cost * (stay - stops[position].stay);
            let longer = Call::new(visit, stops[position].drive, stay);
            let calls = stops[1..position]
                .iter()
                .map(Call::from)
                .chain([longer])
                .chain(stops[position + 1..].iter().map(Call::from));
            cost += match self.drafts.is_estimating {
                true => self.drafts.timer.least_steady_cost(problem, vehicle, calls, 0.0..f64::INFINITY)?,
                false => self.drafts.timer.least_cost(problem, vehicle, calls, f64::INFINITY)? - route.hours.error,
            } - route.timing_cost;
        }
        Some(cost)
    }
}

/// How far a route has driven at the start and at the end of the trip that holds the leg into `position`.
#[inline]
fn trip_distances(route: &PricedRoute, position: usize) -> (f64, f64) {
    let trip = route.trip_after(position - 1);
    (route.load.legs[trip.from].1, route.load.legs[trip.to].1)
}
