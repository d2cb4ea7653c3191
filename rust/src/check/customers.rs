//! What a plan's visits add up to for each customer: the rules of splitting and of days, and who is left short.

use smallvec::SmallVec;

use super::days::{self, Made};
use super::reasons::Explainer;
use super::{Checked, Rule, Shortfall, Violation};
use crate::problem::{Amounts, Problem};
use crate::record::Logged;
use crate::rules::splitting::{self, BadSplit};

pub(super) fn check_customers(problem: &Problem, checked: &mut Checked) {
    let mut visits = vec![SmallVec::<[Made; 1]>::new(); problem.nodes.len()];
    for (route, log) in checked.logs.iter().enumerate() {
        for visit in log.visits().filter(|visit| problem.has_node(visit.activity.node)) {
            visits[visit.activity.node].push(Made { route, who: log.who, visit });
        }
    }
    let vehicles = checked.logs.iter().map(|log| log.who).chain(checked.idle.iter().copied());
    let down: Vec<_> = vehicles.filter(|who| who.is_down).collect();
    let mut explainer = Explainer::new(problem, &checked.logs, checked.now, checked.today);
    for customer in problem.customers() {
        let (node, calendar, visits) = (&problem.nodes[customer], problem.calendar_of(customer), &mut visits[customer]);
        if problem.day_count > 0 {
            visits.sort_by_key(|made| made.who.day);
            checked.violations.extend(days::broken_at(problem, customer, visits, &down));
        }
        let (mut left, mut times_served, mut visits_when_short) = (Amounts::ZERO, 0, 0);
        // Each time, it gets its whole order.
        for once in visits.chunk_by(|a, b| a.who.day == b.who.day || calendar.is_split_over_days) {
            let logged: SmallVec<[_; 2]> = once.iter().map(|made| made.visit).collect();
            let broken = broken_splits(problem, customer, &logged);
            checked.violations.extend(broken.into_iter().map(|broken| broken.on(once[0].who.day)));
            let moved: Amounts = logged.iter().map(|visit| visit.activity.amounts()).sum();
            let (missing, is_served) = (node.order() - moved.min(node.order()), once.iter().any(Made::has_served));
            if is_served {
                (left, times_served) = (left + missing, times_served + 1);
            }
            if missing != Amounts::ZERO || !is_served {
                visits_when_short = once.len();
            }
        }
        left += (times_served..calendar.frequency).map(|_| node.order()).sum();
        if left != Amounts::ZERO || times_served < calendar.frequency {
            let is_skipped = visits.is_empty() && !node.is_required();
            let reason = explainer.explain(customer, visits_when_short, days::served_days(visits), is_skipped);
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
