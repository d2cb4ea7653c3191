//! What is left of each order, once the visits that can no longer change are taken off.

use crate::problem::{Activity, Amounts, Load, Problem, Shipment};
use crate::record::Logged;
use crate::rules::splitting;

/// By node.
pub struct Ledger {
    pub left: Vec<Amounts>,
    /// The visits that are taken off.
    pub visits: Vec<usize>,
    /// Whether a visit that it comes after has failed, and is not made good on the present trip.
    lacks_predecessor: Vec<bool>,
}

impl Ledger {
    pub fn new(problem: &Problem) -> Self {
        Self {
            left: problem.nodes.iter().map(|node| node.order()).collect(),
            visits: vec![0; problem.nodes.len()],
            lacks_predecessor: vec![false; problem.nodes.len()],
        }
    }

    /// Takes off a visit as it is.
    pub fn enter(&mut self, visit: Activity) {
        if let Some(left) = self.left.get_mut(visit.node) {
            *left = *left - visit.amounts().min(*left);
            self.visits[visit.node] += 1;
        }
    }

    /// Takes off a visit that has begun. What it left undone is given up, unless it is to be tried again.
    pub fn enter_begun(&mut self, logged: &Logged) {
        let (visit, report) = (logged.activity, logged.report.as_deref());
        match report.filter(|report| report.is_short()) {
            None => self.enter(visit),
            Some(report) if report.is_retried => {
                self.enter(visit);
                self.visits[visit.node] -= 1;
            }
            Some(report) => self.enter(Activity::new(visit.node, visit.amounts() + report.missing(visit))),
        }
    }

    /// Calls off the planned visits to those who come after a customer whose visit has failed.
    pub fn call_off_successors(&mut self, problem: &Problem, customer: usize) {
        for later in problem.groups.all_after([customer]) {
            self.lacks_predecessor[later] = true;
        }
    }

    /// Puts back what a `bound` visit no longer moves, or the whole visit if nothing of it is `kept`.
    pub fn give_back(&mut self, problem: &Problem, bound: Activity, kept: Option<Activity>) {
        let node = &problem.nodes[bound.node];
        self.left[bound.node] += bound.amounts() - kept.map_or(Amounts::ZERO, |kept| kept.amounts());
        match kept {
            None => self.visits[bound.node] -= 1,
            // So small a visit is allowed only as the customer's only one.
            Some(kept) if kept != bound && kept.amount() < splitting::least_part(node) => {
                self.visits[bound.node] = node.max_visits
            }
            Some(_) => {}
        }
    }

    /// Whether a planned visit has lost its purpose: its order is gone, has nothing left for it, or is called off.
    pub fn is_cancelled(&self, problem: &Problem, visit: Activity) -> bool {
        problem.nodes.get(visit.node).is_none_or(|node| {
            let is_call = node.order() == Amounts::ZERO;
            self.lacks_predecessor[visit.node]
                || !splitting::allows_another_visit(node, self.visits[visit.node])
                || (!is_call && visit.amounts().min(self.left[visit.node]) == Amounts::ZERO)
        })
    }

    /// Takes off a planned visit, cut down to what its order has left. If the order allows no further visit, this one
    /// also takes a pickup that has grown, out of the `room` that its trip has.
    pub fn bind(&mut self, problem: &Problem, visit: Activity, room: &mut Load) -> Activity {
        let (node, left) = (&problem.nodes[visit.node], self.left[visit.node]);
        let mut amounts = visit.amounts().min(left);
        let is_last = !splitting::allows_another_visit(node, self.visits[visit.node] + 1);
        let is_plain = node.shipment == Shipment::None && problem.terms_of(visit.node).extra.is_empty();
        if is_last && is_plain && left.pickup - amounts.pickup <= *room {
            *room -= left.pickup - amounts.pickup;
            amounts.pickup = left.pickup;
        }
        self.enter(Activity::new(visit.node, amounts));
        Activity::new(visit.node, amounts)
    }
}
