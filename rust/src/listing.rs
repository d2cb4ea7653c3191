//! Lists every route that serves its customers whole, for the exact solver's set partitioning.

use std::collections::HashMap;

use crate::control::Control;
use crate::problem::{Load, Problem, Vehicle, max};
use crate::route::{TOLERANCE, Timer, Visit, haul_cost};

/// Beyond these, the arc formulation is the better bet.
const MAX_PREFIXES: u64 = 120_000_000;
const MAX_ROUTES: usize = 60_000;

/// A vehicle type, a cost, and the customers in order.
pub type Listed = (usize, f64, Vec<usize>);

/// For each type and set of customers, the cheapest route, if it costs at most `ceiling`.
/// `None` if there are too many, or `control` stops it.
pub fn list_routes(problem: &Problem, ceiling: f64, control: &Control) -> Option<Vec<Listed>> {
    (problem.customers().len() <= 64).then_some(())?;
    let (mut listed, mut prefixes) = (Vec::new(), 0);
    for (kind, vehicle) in problem.vehicles.iter().enumerate().filter(|(_, vehicle)| vehicle.count > 0) {
        let ceiling = ceiling * (1.0 + 1e-9) + 1e-9;
        let mut walk = Walk {
            problem,
            vehicle,
            ceiling,
            control,
            prefixes,
            visits: Vec::new(),
            best: HashMap::new(),
            timer: Timer::default(),
        };
        walk.extend(Prefix { set: 0, leave: vehicle.depart_from, distance: 0.0, peak: 0, collected: 0 })?;
        prefixes = walk.prefixes;
        listed.extend(walk.best.into_values().map(|(cost, nodes)| (kind, cost, nodes)));
    }
    listed.sort_by(|a, b| (a.0, &a.2).cmp(&(b.0, &b.2)));
    (listed.len() <= MAX_ROUTES).then_some(listed)
}

/// The start of a route. Its faults are those of every route that starts so.
#[derive(Clone, Copy)]
struct Prefix {
    set: u64,
    leave: f64,
    distance: f64,
    peak: Load,
    collected: Load,
}

struct Walk<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    ceiling: f64,
    control: &'a Control,
    prefixes: u64,
    visits: Vec<Visit>,
    best: HashMap<u64, (f64, Vec<usize>)>,
    timer: Timer,
}

impl Walk<'_> {
    fn extend(&mut self, prefix: Prefix) -> Option<()> {
        let (problem, vehicle) = (self.problem, self.vehicle);
        let here = self.visits.last().map_or(vehicle.start, |visit| visit.node);
        let least_rate = vehicle.empty_rate() + vehicle.load_cost.min(0.0) * vehicle.capacity as f64;
        for (bit, node) in problem.customers().enumerate().filter(|(bit, _)| prefix.set >> bit & 1 == 0) {
            let (order, (length, duration)) = (&problem.nodes[node], problem.travel.leg(here, node));
            let (start, collected) = (max(prefix.leave + duration, order.first), prefix.collected + order.pickup);
            let next = Prefix {
                set: prefix.set | 1 << bit,
                leave: start + problem.stay(node, order.delivery + order.pickup),
                distance: prefix.distance + length,
                peak: (prefix.peak + order.delivery).max(collected),
                collected,
            };
            let is_possible = length.is_finite()
                && next.peak <= vehicle.capacity
                && start <= order.last + TOLERANCE
                && next.leave <= vehicle.end_by + TOLERANCE
                && next.distance <= vehicle.max_distance + TOLERANCE
                && vehicle.fixed_cost + least_rate * next.distance <= self.ceiling;
            if is_possible {
                self.prefixes += 1;
                let is_over = self.prefixes > MAX_PREFIXES || self.best.len() > MAX_ROUTES;
                (!self.prefixes.is_multiple_of(4096) || !(is_over || self.control.must_stop())).then_some(())?;
                self.visits.push(Visit { node, delivery: order.delivery, pickup: order.pickup });
                self.close(next.set);
                self.extend(next)?;
                self.visits.pop();
            }
        }
        Some(())
    }

    /// Ends the route here, and keeps it if it is the cheapest for its set.
    fn close(&mut self, set: u64) -> Option<()> {
        let least = self.best.get(&set).map_or(self.ceiling, |best| best.0);
        let haul = haul_cost(self.problem, self.vehicle, &self.visits).filter(|&haul| haul < least)?;
        self.timer.load(self.problem, self.vehicle, &self.visits);
        let cost = Some(haul + self.timer.best(self.problem.waits_by_choice)?).filter(|&cost| cost < least)?;
        self.best.insert(set, (cost, self.visits.iter().map(|visit| visit.node).collect()));
        Some(())
    }
}
