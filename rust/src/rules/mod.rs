//! What a route may do, and what it costs. The search, `check` and the reasons all ask here.
//!
//! Each rule has a plain form, which walks a route. Most also keep a *profile*: running sums over a route's stops, from
//! which they answer for an insertion in constant time. Debug builds hold the profiles to the plain forms.

pub mod compatibility;
pub mod days;
pub mod goods_kinds;
pub mod groups;
pub mod limits;
pub mod load;
pub mod penalties;
pub mod phases;
pub mod preferences;
pub mod replanning;
pub mod shipments;
pub mod splitting;
pub mod time;
pub mod trips;
pub mod weekly_hours;

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use crate::problem::{Activity, Amounts, Load, Problem, Vehicle};
use time::Timer;
use trips::Trip;

/// An activity with its leg and times, or the depot at either end of a route.
#[derive(Clone, Copy, Default)]
pub struct Stop {
    /// Where it is.
    pub node: usize,
    /// The distance from the stop before.
    pub leg: f64,
    /// The duration of that leg.
    pub drive: f64,
    /// The earliest time of leaving.
    pub leave: f64,
    /// The latest arrival that keeps every later window.
    pub latest: f64,
    /// How long it lasts.
    pub stay: f64,
    /// What it moves.
    pub amounts: Amounts,
}

impl Stop {
    /// The activity alone.
    #[inline(always)]
    pub fn activity(&self) -> Activity {
        Activity::new(self.node, self.amounts)
    }
}

impl From<Stop> for Activity {
    #[inline(always)]
    fn from(stop: Stop) -> Self {
        stop.activity()
    }
}

/// Where a route breaks a rule: within the stops `from..=to`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Breach {
    pub from: usize,
    pub to: usize,
}

impl Breach {
    /// By the route as a whole.
    pub const ANYWHERE: Self = Self { from: 0, to: usize::MAX };

    /// At one stop.
    pub fn at(position: usize) -> Self {
        Self { from: position, to: position }
    }
}

/// A visit that breaks a rule between orders, by its index among a route's activities.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    #[allow(missing_docs)]
    pub index: usize,
    /// The visit that it conflicts with, unless that lies in the past of a vehicle that is under way.
    pub other: Option<usize>,
}

/// Those of one route, in order.
pub type Conflicts = SmallVec<[Conflict; 2]>;

/// The cost that does not depend on timing, or `None` if the load, a road or the distance forbids the route.
#[inline]
pub fn haul_cost(problem: &Problem, vehicle: &Vehicle, activities: &[Activity]) -> Option<f64> {
    if activities.is_empty() {
        return Some(0.0);
    }
    let (roads, mut here) = (problem.roads(vehicle), vehicle.start);
    let (mut distance, mut work, mut peak, mut visits) = (0.0, 0.0, 0, 0);
    load::on_legs(problem, vehicle, activities, |position, load: Load| {
        let there = activities.get(position).map_or(vehicle.end, |activity| activity.node);
        let length = roads.distance(here, there);
        distance += length;
        work += load as f64 * length;
        visits += usize::from(!problem.is_depot(here));
        (peak, here) = (peak.max(load), there);
    });
    let is_allowed = load::fits(vehicle, peak)
        && limits::may_drive(vehicle, distance)
        && (!problem.uses.measures || load::fits_further_measures(problem, vehicle, activities));
    is_allowed.then(|| vehicle.haul_cost(distance, work) + problem.visit_cost * visits as f64)
}

/// The whole cost of a route under its best timing, or `None` if it breaks a rule.
pub fn cost(problem: &Problem, vehicle: &Vehicle, activities: &[Activity], timer: &mut Timer) -> Option<f64> {
    cost_below(problem, vehicle, activities, timer, f64::INFINITY)
}

/// The same, or `None` if it is not below `limit`.
pub fn cost_below(
    problem: &Problem,
    vehicle: &Vehicle,
    activities: &[Activity],
    timer: &mut Timer,
    limit: f64,
) -> Option<f64> {
    if activities.is_empty() {
        return Some(0.0);
    }
    let nodes = || activities.iter().map(|activity| activity.node);
    let is_well_formed = trips::first_breach(problem, vehicle, nodes()).is_none()
        && (!problem.uses.shipments || shipments::unpaired(problem, nodes()).is_empty())
        && (!(problem.uses.restrictions || problem.uses.days) || is_permitted(problem, vehicle, nodes()).is_ok())
        && (!problem.uses.relations() || conflicts(problem, vehicle, nodes()).is_empty());
    let haul = haul_cost(problem, vehicle, activities)
        .map(|haul| haul + assignment_cost(problem, vehicle, nodes()))
        .map(|haul| haul + time::service_pay(problem, vehicle, time::calls(problem, vehicle, activities)))
        .filter(|&haul| is_well_formed && haul < limit)?;
    let timing = timer.least_cost(problem, vehicle, time::calls(problem, vehicle, activities), limit - haul)?;
    Some(haul + timing).filter(|&cost| cost < limit)
}

/// Whether a vehicle may make these visits, and so many. Positions count from 1, as a route's stops do.
pub fn is_permitted(problem: &Problem, vehicle: &Vehicle, nodes: impl Iterator<Item = usize>) -> Result<(), Breach> {
    let (mut visits, mut is_first_trip) = (0, true);
    for (position, node) in (1..).zip(nodes) {
        if problem.is_depot(node) {
            is_first_trip = false;
        } else if compatibility::allows(problem, vehicle, node)
            && replanning::suits_trip(problem, vehicle, node, is_first_trip)
        {
            visits += 1;
        } else {
            return Err(Breach::at(position));
        }
    }
    if limits::may_make_stops(vehicle, visits) { Ok(()) } else { Err(Breach::ANYWHERE) }
}

/// What visits to these nodes cost because it is this vehicle that makes them.
#[inline]
pub fn assignment_cost(problem: &Problem, vehicle: &Vehicle, nodes: impl Iterator<Item = usize> + Clone) -> f64 {
    replanning::change_cost(problem, vehicle, nodes.clone()) + preferences::cost(problem, vehicle, nodes)
}

/// All that a route's `nodes` break of the rules on phases, on kinds of goods and on the order within a group.
pub fn conflicts(problem: &Problem, vehicle: &Vehicle, nodes: impl Iterator<Item = usize> + Clone) -> Conflicts {
    let mut found = Conflicts::new();
    if problem.uses.phases {
        found.extend(phases::conflicts(problem, vehicle, nodes.clone()));
    }
    if problem.uses.goods_kinds {
        found.extend(goods_kinds::conflicts(problem, vehicle, nodes.clone()));
    }
    if problem.uses.groups {
        found.extend(groups::conflicts(problem, nodes));
    }
    found
}

/// The positions on a valid trip at which a visit to a customer has no such conflict. There may be none.
pub fn positions_without_conflict(
    problem: &Problem,
    vehicle: &Vehicle,
    stops: &[Stop],
    trip: &Trip,
    customer: usize,
) -> RangeInclusive<usize> {
    if !goods_kinds::may_join(problem, vehicle, stops, trip, customer) {
        return trip.from + 1..=trip.from;
    }
    let in_phase = if problem.uses.phases {
        phases::positions(problem, vehicle, stops, trip, customer)
    } else {
        trip.from + 1..=trip.to
    };
    let in_order = groups::positions(problem, stops, customer);
    *in_phase.start().max(in_order.start())..=*in_phase.end().min(in_order.end())
}
