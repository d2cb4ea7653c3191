//! Groups in a whole plan: those that it parts, and the orders that a group keeps from being served.

use std::collections::HashMap;

use super::{Rule, Violation};
use crate::problem::{Amounts, Days, Problem};
use crate::record::{Log, Report};
use crate::rules::{compatibility, goods_kinds, groups};

/// By node, the indices of the logs that serve it, each once. A visit that failed served nobody.
fn routes_by_node(problem: &Problem, logs: &[Log]) -> Vec<Vec<usize>> {
    let mut routes = vec![Vec::new(); problem.nodes.len()];
    for (index, log) in logs.iter().enumerate() {
        for visit in log.visits().filter(|visit| !visit.is_reported(Report::has_failed)) {
            if let Some(own) = routes.get_mut(visit.activity.node).filter(|own| own.last() != Some(&index)) {
                own.push(index);
            }
        }
    }
    routes
}

/// All but the order within a route, which its audit has.
pub(super) fn violations(problem: &Problem, logs: &[Log]) -> Vec<Violation> {
    if !problem.uses.groups {
        return Vec::new();
    }
    let (routes, mut first_visits, mut found) = (routes_by_node(problem, logs), HashMap::new(), Vec::new());
    for customer in problem.customers() {
        for &route in &routes[customer] {
            let day = logs[route].who.day;
            let broken = |rule, other| Violation {
                route: Some(route),
                ..Violation::new(rule, Some(customer), 0.0, 0.0).about(other)
            };
            if let Some(name) = problem.relations_of(customer).same_route {
                let (other, its_route) = *first_visits.entry((name, day)).or_insert((customer, route));
                found.extend((its_route != route).then(|| broken(Rule::SameRoute, other)));
            }
            for &other in problem.groups.predecessors(customer) {
                let mut that_day = routes[other].iter().filter(|&&own| logs[own].who.day == day).peekable();
                if that_day.peek().is_none() {
                    found.push(broken(Rule::PredecessorUnserved, other));
                } else if that_day.any(|&own| own != route) {
                    found.push(broken(Rule::PredecessorElsewhere, other));
                }
            }
        }
    }
    found
}

/// Another order that stands in a customer's way.
pub(super) struct InTheWay {
    /// The name of the cause.
    pub name: &'static str,
    pub other: usize,
    /// Whether no plan can serve the two together.
    pub holds_in_any_plan: bool,
}

/// Finds those in one plan.
pub(super) struct GroupExplainer<'a> {
    problem: &'a Problem,
    logs: &'a [Log],
    /// By node, if there are groups.
    routes: Vec<Vec<usize>>,
}

impl<'a> GroupExplainer<'a> {
    pub fn new(problem: &'a Problem, logs: &'a [Log]) -> Self {
        Self { problem, logs, routes: if problem.uses.groups { routes_by_node(problem, logs) } else { Vec::new() } }
    }

    /// An optional customer that `is_skipped` may just not be worth its cost, so a full route is no reason for it.
    pub fn explain(&self, customer: usize, is_skipped: bool) -> Option<InTheWay> {
        let (problem, predecessors) = (self.problem, self.problem.groups.predecessors(customer));
        let binds = |&other: &usize| {
            other != customer
                && groups::must_share_a_route(problem, customer, other)
                && (predecessors.contains(&other) || self.takes_its_days(other, customer))
        };
        let mut binding = problem.groups.members_with(customer).iter().copied().filter(binds);
        let in_this_plan = |name, other| InTheWay { name, other, holds_in_any_plan: false };
        if let Some((name, other)) = binding.clone().find_map(|other| Some((self.conflict(customer, other)?, other))) {
            return Some(InTheWay { name, other, holds_in_any_plan: true });
        }
        if let Some(&other) = predecessors.iter().find(|&&other| !self.is_served_in_full(other)) {
            return Some(in_this_plan("predecessor unserved", other));
        }
        match binding.clone().find(|&other| self.routes[other].iter().any(|&route| self.logs[route].who.is_down)) {
            Some(other) => Some(in_this_plan("group is down", other)),
            None => binding.next().filter(|_| !is_skipped).map(|other| in_this_plan("no room with group", other)),
        }
    }

    /// Whether a customer is served on every day that `another` allows. Otherwise that one need not share its route.
    fn takes_its_days(&self, customer: usize, another: usize) -> bool {
        let served: Days = self.routes[customer].iter().map(|&route| self.logs[route].who.day).collect();
        (self.problem.nodes[another].days & Days::before(self.problem.day_count.max(1))).is_within(served)
    }

    /// Why no route can have both customers, if none can.
    fn conflict(&self, customer: usize, other: usize) -> Option<&'static str> {
        let (problem, groups) = (self.problem, &self.problem.groups);
        let mut able = problem.vehicles.iter().filter(|vehicle| {
            vehicle.count > 0 && [customer, other].iter().all(|&node| compatibility::allows(problem, vehicle, node))
        });
        let phase = |node: usize| problem.relations_of(node).phase;
        let is_out_of_phase = |earlier: usize, later: usize| {
            groups.predecessors(later).contains(&earlier) && phase(earlier) > phase(later)
        };
        if able.clone().next().is_none() {
            Some("no vehicle for group")
        } else if able.any(|vehicle| vehicle.max_trips > 1) {
            None
        } else if goods_kinds::are_incompatible(problem, customer, other) {
            Some("group incompatible")
        } else {
            (is_out_of_phase(other, customer) || is_out_of_phase(customer, other)).then_some("group out of phase")
        }
    }

    fn is_served_in_full(&self, customer: usize) -> bool {
        let visits = self.routes[customer].iter().flat_map(|&route| self.logs[route].visits());
        let moved: Amounts =
            visits.filter(|visit| visit.activity.node == customer).map(|visit| visit.activity.amounts()).sum();
        let order = self.problem.nodes[customer].order();
        !self.routes[customer].is_empty() && moved.min(order) == order
    }
}
