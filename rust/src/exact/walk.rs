//! A walk through all routes that a plan under a cost ceiling may hold.

use crate::control::Control;
use crate::problem::{Load, Problem, Vehicle, Visit, max, min};
use crate::rules::{limits, load, penalties, time};

/// Beyond this, the arc formulation is the better bet.
const MAX_PREFIXES: u64 = 120_000_000;
const CLOCK_INTERVAL: u64 = 4096;

/// The start of a route. Its faults are those of every route that starts so.
#[derive(Clone, Copy, Default)]
pub struct Prefix {
    /// A bit for each customer visited, and for each that gets only a part. Such a visit is listed as moving nothing.
    pub set: u64,
    pub parts: u64,
    leave: f64,
    distance: f64,
    peak: Load,
    collected: Load,
    lateness: f64,
    /// The least cost of the visits that the plan still owes.
    owed: f64,
}

/// Takes a vehicle type, a route, its summary and the most that it may cost. False ends the walk.
pub type OnRoute<'a> = dyn FnMut(usize, &[Visit], &Prefix, f64) -> bool + 'a;

pub struct Walk<'a> {
    problem: &'a Problem,
    ceiling: f64,
    with_parts: bool,
    control: &'a Control,
    prefixes: u64,
    visits: Vec<Visit>,
    /// For each customer, the least that a visit adds to a plan, or leaving it out.
    least_visit: Vec<f64>,
    least_fixed: f64,
}

/// The least cost of a unit of distance, whatever the load.
fn least_rate(vehicle: &Vehicle) -> f64 {
    vehicle.empty_rate() + vehicle.load_cost.min(0.0) * vehicle.capacity as f64
}

impl<'a> Walk<'a> {
    /// `None` if the customers are too many for a bit each.
    pub fn new(problem: &'a Problem, ceiling: f64, with_parts: bool, control: &'a Control) -> Option<Self> {
        if problem.customers().len() > 64 {
            return None;
        }
        let least = |of: fn(&Vehicle) -> f64| problem.vehicles.iter().map(of).fold(f64::INFINITY, min);
        let least_visit = problem.customers().map(|node| {
            let others = (0..problem.nodes.len()).filter(|&other| other != node);
            let way_in = others.map(|other| problem.travel.distance(other, node)).fold(f64::INFINITY, min);
            let driving = if way_in.is_finite() { least(least_rate) * way_in } else { 0.0 };
            min(problem.visit_cost + driving, problem.nodes[node].skip_cost)
        });
        Some(Self {
            problem,
            ceiling: ceiling * (1.0 + 1e-9) + 1e-9,
            with_parts,
            control,
            prefixes: 0,
            visits: Vec::new(),
            least_visit: least_visit.collect(),
            least_fixed: least(|vehicle| vehicle.fixed_cost),
        })
    }

    /// Reports each route. `None` if there are too many, or it was stopped.
    pub fn through_routes(&mut self, on_route: &mut OnRoute) -> Option<()> {
        let (problem, owed) = (self.problem, self.least_visit.iter().sum());
        let mut types = problem.vehicles.iter().enumerate().filter(|(_, vehicle)| vehicle.count > 0);
        types.try_for_each(|(kind, vehicle)| {
            self.extend(kind, Prefix { leave: vehicle.depart_from, owed, ..Prefix::default() }, on_route)
        })
    }

    fn extend(&mut self, kind: usize, prefix: Prefix, on_route: &mut OnRoute) -> Option<()> {
        for (bit, node) in self.problem.customers().enumerate().filter(|(bit, _)| prefix.set >> bit & 1 == 0) {
            let (order, whole) = (&self.problem.nodes[node], self.problem.whole(node));
            self.append(kind, prefix, bit, whole, false, on_route)?;
            if self.with_parts && order.max_visits > 1 {
                self.append(kind, prefix, bit, Visit { node, ..Visit::default() }, true, on_route)?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn append(
        &mut self,
        kind: usize,
        prefix: Prefix,
        bit: usize,
        visit: Visit,
        is_part: bool,
        on_route: &mut OnRoute,
    ) -> Option<()> {
        let (problem, vehicle, order) = (self.problem, &self.problem.vehicles[kind], &self.problem.nodes[visit.node]);
        let here = self.visits.last().map_or(vehicle.start, |visit| visit.node);
        let (length, duration) = problem.travel.leg(here, visit.node);
        let (start, collected) = (max(prefix.leave + duration, order.window.first), prefix.collected + visit.pickup);
        // A part leaves a visit owed, by another vehicle.
        let another_vehicle = if prefix.parts == 0 { self.least_fixed } else { 0.0 };
        let next = Prefix {
            set: prefix.set | 1 << bit,
            parts: prefix.parts | u64::from(is_part) << bit,
            leave: start + time::stay(problem, visit.node, visit.amount()),
            distance: prefix.distance + length,
            peak: (prefix.peak + visit.delivery).max(collected),
            collected,
            lateness: prefix.lateness + penalties::of(order, start).1,
            owed: prefix.owed + if is_part { another_vehicle } else { -self.least_visit[bit] },
        };
        let visit_costs = problem.visit_cost * (self.visits.len() + 1) as f64;
        let least_cost = vehicle.fixed_cost + least_rate(vehicle) * next.distance + visit_costs + next.lateness;
        let is_possible = load::fits(vehicle, next.peak)
            && limits::may_drive(vehicle, next.distance)
            && !problem.tolerance.exceeds(start, order.window.last)
            && !problem.tolerance.exceeds(next.leave, vehicle.end_by)
            && least_cost + next.owed <= self.ceiling;
        if is_possible {
            self.prefixes += 1;
            let must_stop = || self.prefixes > MAX_PREFIXES || self.control.must_stop();
            if self.prefixes.is_multiple_of(CLOCK_INTERVAL) && must_stop() {
                return None;
            }
            self.visits.push(visit);
            if !on_route(kind, &self.visits, &next, self.ceiling - next.owed) {
                return None;
            }
            self.extend(kind, next, on_route)?;
            self.visits.pop();
        }
        Some(())
    }
}
