//! Lower bounds on any way between a depot and each node, for proofs that a customer cannot be served.

use super::report::LENIENCY;
use crate::problem::Problem;

/// What is least on a way.
#[derive(Clone, Copy)]
pub enum Measure {
    /// Its length.
    Distance,
    /// Driving and service, with no waiting.
    Duration,
    /// The time of arrival, after leaving the depot at the given time.
    Arrival(f64),
}

/// The least `measure` from `depot` to each node, or with `inbound` back to it.
///
/// With `by_detours` it runs Dijkstra's algorithm, in quadratic time. A route can pass a customer only by serving it.
pub fn least(problem: &Problem, depot: usize, inbound: bool, measure: Measure, by_detours: bool) -> Vec<f64> {
    let leg = |near, far| {
        let (distance, duration) = if inbound { problem.travel.leg(far, near) } else { problem.travel.leg(near, far) };
        if matches!(measure, Measure::Distance) { distance } else { duration }
    };
    let start = if let Measure::Arrival(departure) = measure { departure } else { 0.0 };
    let mut least: Vec<_> = (0..problem.nodes.len()).map(|node| start + leg(depot, node)).collect();
    let mut open: Vec<_> = if by_detours { problem.customers().collect() } else { Vec::new() };
    while let Some(nearest) = (0..open.len()).min_by(|&a, &b| least[open[a]].total_cmp(&least[open[b]])) {
        let via = open.remove(nearest);
        let (node, reached) = (&problem.nodes[via], least[via]);
        let left = match measure {
            Measure::Distance => reached,
            Measure::Duration => reached + node.service,
            Measure::Arrival(_) if reached > node.last + LENIENCY => continue,
            Measure::Arrival(_) => reached.max(node.first) + node.service,
        };
        open.iter().for_each(|&far| least[far] = least[far].min(left + leg(via, far)));
    }
    least
}
