//! Lower bounds on any way between a depot and each node, for proofs that a customer cannot be served.

use std::collections::HashMap;

use crate::problem::{Problem, Vehicle};
use crate::rules::time;

/// Shortest paths take quadratic time, so beyond this many nodes only the direct legs are looked at.
const MAX_NODES_FOR_DETOURS: usize = 1200;

/// What is least on a way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Measure {
    Distance,
    /// Driving and service, with no waiting.
    Duration,
    /// The time of arrival, after the earliest departure.
    Arrival,
}

/// The depot, the direction, the measure, and all of a vehicle that bears on the way.
type Key = (usize, bool, Measure, Option<usize>, [u64; 2], bool);

/// Finds least ways, and remembers them.
pub(super) struct Reach<'a> {
    problem: &'a Problem,
    known: HashMap<Key, Vec<f64>>,
}

impl<'a> Reach<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, known: HashMap::new() }
    }

    /// Whether its bounds for a vehicle hold for every route, not only for the direct legs.
    pub fn is_sure(&self, vehicle: &Vehicle) -> bool {
        self.problem.roads(vehicle).is_straight() || self.problem.nodes.len() <= MAX_NODES_FOR_DETOURS
    }

    /// The least `measure` from `depot` to `node`, or with `is_inbound` from `node` to it.
    pub fn least(&mut self, vehicle: &Vehicle, depot: usize, is_inbound: bool, measure: Measure, node: usize) -> f64 {
        let problem = self.problem;
        if problem.roads(vehicle).is_straight() || !self.is_sure(vehicle) {
            return origin(vehicle, measure) + leg(problem, vehicle, is_inbound, measure, depot, node);
        }
        let numbers = [vehicle.pace, origin(vehicle, measure)].map(f64::to_bits);
        let key = (depot, is_inbound, measure, vehicle.profile, numbers, vehicle.max_trips > 1);
        self.known.entry(key).or_insert_with(|| by_detours(problem, vehicle, depot, is_inbound, measure))[node]
    }
}

fn origin(vehicle: &Vehicle, measure: Measure) -> f64 {
    if measure == Measure::Arrival { vehicle.depart_from } else { 0.0 }
}

fn leg(problem: &Problem, vehicle: &Vehicle, is_inbound: bool, measure: Measure, near: usize, far: usize) -> f64 {
    let (roads, (from, to)) = (problem.roads(vehicle), if is_inbound { (far, near) } else { (near, far) });
    if measure == Measure::Distance { roads.distance(from, to) } else { roads.paces(from, to).least() }
}

/// Dijkstra's algorithm. A route can pass a customer only by serving it, and a depot only if it may reload.
fn by_detours(problem: &Problem, vehicle: &Vehicle, depot: usize, is_inbound: bool, measure: Measure) -> Vec<f64> {
    let leg = |near, far| leg(problem, vehicle, is_inbound, measure, near, far);
    let mut least: Vec<_> = (0..problem.nodes.len()).map(|node| origin(vehicle, measure) + leg(depot, node)).collect();
    let mut open: Vec<_> = (if vehicle.max_trips > 1 { 0 } else { problem.depots }..problem.nodes.len()).collect();
    while let Some(nearest) = (0..open.len()).min_by(|&a, &b| least[open[a]].total_cmp(&least[open[b]])) {
        let via = open.remove(nearest);
        let (node, reached) = (&problem.nodes[via], least[via]);
        let left = match measure {
            Measure::Distance => Some(reached),
            Measure::Duration => Some(reached + node.service),
            Measure::Arrival => {
                time::start(node, reached, problem.tolerance.lenient()).map(|start| start + node.service)
            }
        };
        if let Some(left) = left {
            open.iter().for_each(|&far| least[far] = least[far].min(left + leg(via, far)));
        }
    }
    least
}
