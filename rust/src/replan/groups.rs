//! What the past and the goods on board mean for the open orders of a group.

use super::cut::Day;
use crate::problem::Problem;
use crate::record::Report;
use crate::rules::groups::must_share_a_route;

/// The vehicles that a group's visits are tied to for good, each by its index among the day's.
pub struct Ties<'a> {
    problem: &'a Problem,
    /// By node: those that have served it or have its goods on board, and whether any has served it.
    vehicles: Vec<Vec<usize>>,
    is_served: Vec<bool>,
}

impl<'a> Ties<'a> {
    pub fn of(problem: &'a Problem, day: &Day) -> Self {
        let size = problem.nodes.len();
        let mut ties = Self { problem, vehicles: vec![Vec::new(); size], is_served: vec![false; size] };
        for (index, vehicle) in day.vehicles.iter().enumerate() {
            let made = vehicle.past.iter().flat_map(|past| past.log.visits());
            let served = made.filter(|visit| !visit.is_reported(Report::has_failed)).map(|visit| visit.activity.node);
            for node in served.filter(|&node| problem.has_node(node)) {
                ties.vehicles[node].push(index);
                ties.is_served[node] = true;
            }
            vehicle.on_board().for_each(|visit| ties.vehicles[visit.node].push(index));
        }
        ties
    }

    /// Whether a further visit to a customer may be by this `vehicle`. `None` is one that the day has not used.
    pub fn allow(&self, customer: usize, vehicle: Option<usize>, is_open: impl Fn(usize) -> bool) -> bool {
        let groups = &self.problem.groups;
        let is_lost = |&earlier: &usize| self.vehicles[earlier].is_empty() && !is_open(earlier);
        let is_elsewhere = |&other: &usize| {
            self.vehicles[other].iter().any(|&own| Some(own) != vehicle)
                && must_share_a_route(self.problem, customer, other)
        };
        !(groups.predecessors(customer).iter().any(is_lost)
            || groups.successors(customer).iter().any(|&later| self.is_served[later])
            || groups.members_with(customer).iter().any(is_elsewhere))
    }
}
