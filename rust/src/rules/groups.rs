//! Groups: customers that share one route, and those that come after others on it.
//!
//! A route alone shows only the order of its visits. Whether a group is on one route, and whether each predecessor is
//! served, is a matter of the whole plan: see `solution/groups.rs` for the search and `check/groups.rs` for a check.

use std::ops::RangeInclusive;

use super::{Conflict, Conflicts, Stop};
use crate::problem::Problem;

/// Whether two customers have the same name under `same_route`.
pub fn have_same_route(problem: &Problem, one: usize, other: usize) -> bool {
    let name = problem.relations_of(one).same_route;
    name.is_some() && name == problem.relations_of(other).same_route
}

/// Whether all visits to two customers must be on one route, if both have any. They may be the same customer.
pub fn must_share_a_route(problem: &Problem, one: usize, other: usize) -> bool {
    let (earlier, later) = (problem.groups.predecessors(one), problem.groups.successors(one));
    have_same_route(problem, one, other)
        || earlier.contains(&other)
        || later.contains(&other)
        || (one == other && !earlier.is_empty())
}

/// The visits among a route's `nodes` that come before a visit to one of their predecessors.
pub fn conflicts(problem: &Problem, nodes: impl Iterator<Item = usize> + Clone) -> Conflicts {
    let mut found = Conflicts::new();
    for (index, node) in nodes.clone().enumerate() {
        let predecessors = problem.groups.predecessors(node);
        if !predecessors.is_empty()
            && let Some(ahead) = nodes.clone().skip(index).position(|other| predecessors.contains(&other))
        {
            found.push(Conflict { index, other: Some(index + ahead) });
        }
    }
    found
}

/// The positions on a route at which a visit to a customer comes after its predecessors and before its successors.
pub fn positions(problem: &Problem, stops: &[Stop], customer: usize) -> RangeInclusive<usize> {
    let (earlier, later) = (problem.groups.predecessors(customer), problem.groups.successors(customer));
    if earlier.is_empty() && later.is_empty() {
        return 1..=stops.len() - 1;
    }
    let last_earlier = stops.iter().rposition(|stop| earlier.contains(&stop.node));
    let first_later = stops.iter().position(|stop| later.contains(&stop.node));
    last_earlier.unwrap_or(0) + 1..=first_later.unwrap_or(stops.len() - 1)
}
