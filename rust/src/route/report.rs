//! Drives any route, valid or not, and reports its times, costs and broken rules.

use super::{Timer, Visit};
use crate::problem::{Load, Node, Problem, Vehicle, leg_fuel, max};

/// Plans from elsewhere carry rounded times, so a report is more lenient than the search.
pub const LENIENCY: f64 = 1e-6;

/// A rule that a single route can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The load exceeds the capacity.
    Capacity,
    /// A leg has no road.
    NoRoad,
    /// It leaves before its depot opens or its shift starts.
    EarlyDeparture,
    /// It leaves after its latest departure.
    LateDeparture,
    /// Service starts before the vehicle arrives.
    BeforeArrival,
    /// Service starts before the acceptable window.
    BeforeWindow,
    /// Service starts after the acceptable window.
    AfterWindow,
    /// The driver waits by choice where that is forbidden.
    Waiting,
    /// It ends after its depot closes or its shift ends.
    LateEnd,
    /// It lasts too long.
    Duration,
    /// It drives too far.
    Distance,
}

/// A broken rule.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    /// Which rule.
    pub rule: Rule,
    /// At which visit, if at one.
    pub visit: Option<usize>,
    /// What the route has.
    pub value: f64,
    /// What the rule allows.
    pub limit: f64,
}

/// The times that a plan states. Those left out are chosen at least cost.
pub struct Times {
    /// The departure.
    pub departure: Option<f64>,
    /// Each visit's start.
    pub starts: Vec<Option<f64>>,
}

/// A driven route.
#[derive(Debug, Default)]
pub struct Report {
    /// When it leaves.
    pub departure: f64,
    /// When it ends.
    pub end: f64,
    /// How far it drives.
    pub distance: f64,
    /// For each visit: arrival, start, leave and the load on leaving.
    pub stops: Vec<(f64, f64, f64, Load)>,
    /// Fixed, visit, distance, fuel, time, early and late cost.
    pub costs: [f64; 7],
    /// The rules that it breaks.
    pub faults: Vec<Fault>,
}

impl Report {
    fn at_most(&mut self, rule: Rule, visit: Option<usize>, value: f64, limit: f64) {
        if value > limit + LENIENCY {
            self.faults.push(Fault { rule, visit, value, limit });
        }
    }

    fn at_least(&mut self, rule: Rule, visit: Option<usize>, value: f64, limit: f64) {
        if value < limit - LENIENCY {
            self.faults.push(Fault { rule, visit, value, limit });
        }
    }

    /// Drives a leg and returns its duration. A missing road counts as a fault, and as no distance.
    fn drive(&mut self, vehicle: &Vehicle, (length, duration): (f64, f64), load: Load, visit: Option<usize>) -> f64 {
        if length.is_infinite() {
            self.faults.push(Fault { rule: Rule::NoRoad, visit, value: 0.0, limit: 0.0 });
            return 0.0;
        }
        self.distance += length;
        self.costs[3] += leg_fuel(vehicle.fuel_cost, vehicle.load_cost, length, load as f64);
        duration
    }
}

/// Drives a route.
pub fn report(problem: &Problem, vehicle: &Vehicle, visits: &[Visit], mut times: Times) -> Report {
    complete(problem, vehicle, visits, &mut times);
    let departure = times.departure.unwrap_or(vehicle.depart_from);
    let mut report = Report { departure, ..Report::default() };
    report.at_least(Rule::EarlyDeparture, None, departure, vehicle.depart_from);
    report.at_most(Rule::LateDeparture, None, departure, vehicle.depart_by);
    let mut load: Load = visits.iter().map(|visit| visit.delivery).sum();
    let (mut here, mut now, mut peak) = (vehicle.start, departure, (load, None));
    for (index, (visit, start)) in visits.iter().zip(times.starts).enumerate() {
        let (node, at) = (&problem.nodes[visit.node], Some(index));
        let arrival = now + report.drive(vehicle, problem.travel.leg(here, visit.node), load, at);
        let soonest = max(arrival, node.first);
        let start = start.filter(|start| (start - soonest).abs() > 1e-9).unwrap_or(soonest);
        report.at_least(Rule::BeforeArrival, at, start, arrival);
        report.at_least(Rule::BeforeWindow, at, start, node.first);
        report.at_most(Rule::AfterWindow, at, start, node.last);
        if !problem.waits_by_choice {
            report.at_most(Rule::Waiting, at, start, soonest);
        }
        let (early, late) = node.penalties(start);
        report.costs[5] += early;
        report.costs[6] += late;
        (here, now) = (visit.node, start + problem.stay(visit.node, visit.amount()));
        load += visit.pickup - visit.delivery;
        peak = if load > peak.0 { (load, at) } else { peak };
        report.stops.push((arrival, start, now, load));
    }
    report.end = now + report.drive(vehicle, problem.travel.leg(here, vehicle.end), load, None);
    if peak.0 > vehicle.capacity {
        report.faults.push(Fault {
            rule: Rule::Capacity,
            visit: peak.1,
            value: peak.0 as f64,
            limit: vehicle.capacity as f64,
        });
    }
    report.at_most(Rule::LateEnd, None, report.end, vehicle.end_by);
    report.at_most(Rule::Duration, None, report.end - departure, vehicle.max_duration);
    report.at_most(Rule::Distance, None, report.distance, vehicle.max_distance);
    report.costs[0] = vehicle.fixed_cost;
    report.costs[1] = problem.visit_cost * visits.len() as f64;
    report.costs[2] = vehicle.distance_cost * report.distance;
    report.costs[4] = vehicle.time_cost * (report.end - departure);
    report
}

/// Fills in missing times with the best timing around the stated ones. If there is none, it drops
/// the maximum duration, so that the fault reported is the least overrun; failing that, it fills in nothing.
fn complete(problem: &Problem, vehicle: &Vehicle, visits: &[Visit], times: &mut Times) {
    let mut pinned = *vehicle;
    if let Some(departure) = times.departure {
        (pinned.depart_from, pinned.depart_by) = (departure, departure);
    }
    let mut timer = Timer::default();
    for max_duration in [vehicle.max_duration, f64::INFINITY] {
        timer.begin(&Vehicle { max_duration, ..pinned });
        let mut here = vehicle.start;
        for (visit, start) in visits.iter().zip(&times.starts) {
            let node = problem.nodes[visit.node];
            timer.drive(problem.travel.leg(here, visit.node).1);
            timer.serve(
                &start.map_or(node, |start| Node { first: start, last: start, ..node }),
                problem.stay(visit.node, visit.amount()),
            );
            here = visit.node;
        }
        timer.drive(problem.travel.leg(here, vehicle.end).1);
        if timer.best(problem.waits_by_choice).is_some() {
            times.departure.get_or_insert(timer.departure());
            times.starts.iter_mut().zip(timer.starts()).for_each(|(start, best)| *start = start.or(Some(best)));
            return;
        }
    }
}
