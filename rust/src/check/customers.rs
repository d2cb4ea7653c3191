//! What a plan's visits add up to for each customer: the rules of splitting, and who is left short.

use smallvec::SmallVec;

use super::reasons::Explainer;
use super::{Checked, Rule, Shortfall, Violation};
use crate::problem::{Amounts, Problem};
use crate::record::{Log, Logged, Report};
use crate::rules::splitting::{self, BadSplit};

pub(super) fn check_customers(problem: &Problem, checked: &mut Checked) {
    let mut visits = vec![SmallVec::<[&Logged; 1]>::new(); problem.nodes.len()];
    let made = checked.logs.iter().flat_map(Log::visits).filter(|visit| problem.has_node(visit.activity.node));
    made.for_each(|visit| visits[visit.activity.node].push(visit));
    let mut explainer = Explainer::new(problem, &checked.logs, checked.now);
    for customer in problem.customers() {
        let (node, visits) = (&problem.nodes[customer], &visits[customer][..]);
        checked.violations.extend(broken_splits(problem, customer, visits));
        let moved: Amounts = visits.iter().map(|visit| visit.activity.amounts()).sum();
        let (left, is_skipped) = (node.order() - moved.min(node.order()), visits.is_empty() && !node.is_required());
        if left != Amounts::ZERO || visits.iter().all(|visit| visit.is_reported(Report::has_failed)) {
            let reason = explainer.explain(customer, visits.len(), is_skipped);
            checked.cost.skipped += if is_skipped { node.skip_cost } else { 0.0 };
            checked.shortfalls.push(Shortfall { customer, left, is_skipped, reason });
        }
    }
}

fn broken_splits(problem: &Problem, customer: usize, visits: &[&Logged]) -> Vec<Violation> {
    let (node, order) = (&problem.nodes[customer], problem.nodes[customer].order());
    // What a driver really moved beyond the order breaks no rule.
    let share = |visit: &&Logged| match &visit.report {
        Some(report) if report.outcome.is_some() => visit.activity.amounts().min(report.planned).min(order),
        _ => visit.activity.amounts(),
    };
    let went_otherwise =
        |visit: &&Logged| visit.is_reported(|report| report.is_short() || report.planned != visit.activity.amounts());
    let shares: SmallVec<[Amounts; 2]> = visits.iter().map(share).collect();
    let mut breaches = splitting::breaches(problem, node, &shares);
    if visits.iter().any(went_otherwise) {
        // Nobody planned such shares, so the rules on their number and size do not apply.
        breaches.retain(|breach| matches!(breach, BadSplit::TooMuch(_)));
    }
    let moved: Amounts = shares.iter().copied().sum();
    let broken = |rule, value: i64, limit: i64| Violation::new(rule, Some(customer), value as f64, limit as f64);
    let violation = |breach| match breach {
        BadSplit::TooMuch(false) => broken(Rule::TooMuch, moved.delivery, order.delivery),
        BadSplit::TooMuch(true) => broken(Rule::TooMuch, moved.pickup, order.pickup).about(1),
        BadSplit::OddShares(is_pickup) => broken(Rule::OddShares, 0, problem.split_unit).about(is_pickup.into()),
        BadSplit::TooManyVisits => broken(Rule::TooManyVisits, visits.len() as i64, node.max_visits as i64),
        BadSplit::TooSmall => {
            broken(Rule::TooSmall, shares.iter().map(|share| share.total()).min().unwrap_or(0), node.min_split)
        }
    };
    breaches.into_iter().map(violation).collect()
}
