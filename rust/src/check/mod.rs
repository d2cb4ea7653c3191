//! Prices any plan, valid or not: its times, its cost, the rules that it breaks, and whom it leaves short and why.

mod follow;
mod reach;
mod reasons;
mod route;

use crate::problem::{Amounts, Problem, Route};
use crate::rules::splitting::{self, BadSplit};
use crate::rules::time::{Stated, Timer};
pub use follow::{Followed, Known, follow};
pub use reasons::{Cause, Reason};
pub use route::{Report, Timing};

/// A rule that a plan can break. The Python layer has the words for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Rule {
    Repeat,
    Capacity,
    ExtraCapacity,
    NoRoad,
    Distance,
    Stops,
    Skill,
    NotAllowed,
    Shipment,
    EmptyTrip,
    ReloadDepot,
    Trips,
    EarlyDeparture,
    LateDeparture,
    Release,
    BeforeArrival,
    BeforeWindow,
    AfterWindow,
    Waiting,
    EarlyReload,
    LateReload,
    EarlyBreak,
    LateBreak,
    BreakOnDuty,
    BreakAfterEnd,
    MissedBreak,
    LateEnd,
    Duration,
    Count,
    TooMuch,
    OddShares,
    TooManyVisits,
    TooSmall,
}

/// A broken rule.
#[derive(Clone, Copy, Debug)]
pub struct Violation {
    /// Which rule.
    pub rule: Rule,
    /// The index of the route, if one breaks it.
    pub route: Option<usize>,
    /// The node that it concerns, if one.
    pub node: Option<usize>,
    /// What else it concerns: a measure, skill, break or vehicle type, the node before a leg, or 1 for the pickup.
    pub detail: usize,
    /// What the plan has.
    pub value: f64,
    /// What the rule allows.
    pub limit: f64,
}

impl Violation {
    fn new(rule: Rule, node: Option<usize>, value: f64, limit: f64) -> Self {
        Self { rule, route: None, node, detail: 0, value, limit }
    }

    fn about(self, detail: usize) -> Self {
        Self { detail, ..self }
    }
}

/// A customer that is not served in full.
pub struct Shortfall {
    /// Which.
    pub customer: usize,
    /// What it has left.
    pub left: Amounts,
    /// Whether it is optional and left out altogether, which breaks no rule.
    pub is_skipped: bool,
    /// What excludes it, if anything provably or probably does.
    pub reason: Option<Reason>,
}

/// A plan's cost by component.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct Cost {
    pub fixed: f64,
    pub visit: f64,
    pub distance: f64,
    pub fuel: f64,
    pub time: f64,
    pub early: f64,
    pub late: f64,
    pub skipped: f64,
}

impl Cost {
    /// The components, in the order of the fields.
    pub fn components(&self) -> [f64; 8] {
        [self.fixed, self.visit, self.distance, self.fuel, self.time, self.early, self.late, self.skipped]
    }
}

/// A priced plan.
#[derive(Default)]
pub struct Checked {
    /// One for each route that is not empty.
    pub reports: Vec<Report>,
    /// Its cost.
    pub cost: Cost,
    /// The rules that it breaks, but for leaving required customers short.
    pub violations: Vec<Violation>,
    /// The customers that it leaves short or skips.
    pub shortfalls: Vec<Shortfall>,
}

/// Prices a plan: its routes, each with the times that it states.
pub fn check(problem: &Problem, routes: &[(Route, Stated)]) -> Checked {
    let (mut checked, mut timer, mut used) = (Checked::default(), Timer::default(), vec![0; problem.vehicles.len()]);
    for (index, (route, stated)) in routes.iter().enumerate().filter(|(_, (route, _))| !route.activities.is_empty()) {
        let (report, violations) = route::report(problem, route, stated, &mut timer, &mut checked.cost);
        checked.reports.push(report);
        checked
            .violations
            .extend(violations.into_iter().map(|violation| Violation { route: Some(index), ..violation }));
        used[route.vehicle] += 1;
    }
    for (vehicle, used) in problem.vehicles.iter().zip(used).filter(|(vehicle, used)| *used > vehicle.count) {
        checked
            .violations
            .push(Violation::new(Rule::Count, None, used as f64, vehicle.count as f64).about(vehicle.number));
    }
    check_customers(problem, routes, &mut checked);
    checked
}

fn check_customers(problem: &Problem, routes: &[(Route, Stated)], checked: &mut Checked) {
    let mut visits = vec![smallvec::SmallVec::<[Amounts; 1]>::new(); problem.nodes.len()];
    routes.iter().flat_map(|(route, _)| &route.activities).for_each(|visit| visits[visit.node].push(visit.amounts()));
    let mut explainer = reasons::Explainer::new(problem);
    for customer in problem.customers() {
        let (node, visits) = (&problem.nodes[customer], &visits[customer][..]);
        let (moved, order) = (visits.iter().copied().sum::<Amounts>(), node.order());
        checked.violations.extend(splitting::breaches(problem, node, visits).into_iter().map(|breach| {
            let broken =
                |rule, value: i64, limit: i64| Violation::new(rule, Some(customer), value as f64, limit as f64);
            match breach {
                BadSplit::TooMuch(false) => broken(Rule::TooMuch, moved.delivery, order.delivery),
                BadSplit::TooMuch(true) => broken(Rule::TooMuch, moved.pickup, order.pickup).about(1),
                BadSplit::OddShares(is_pickup) => {
                    broken(Rule::OddShares, 0, problem.split_unit).about(is_pickup.into())
                }
                BadSplit::TooManyVisits => broken(Rule::TooManyVisits, visits.len() as i64, node.max_visits as i64),
                BadSplit::TooSmall => {
                    broken(Rule::TooSmall, visits.iter().map(|visit| visit.total()).min().unwrap_or(0), node.min_split)
                }
            }
        }));
        let (left, is_skipped) = (order - moved.min(order), visits.is_empty() && !node.is_required());
        if visits.is_empty() || left != Amounts::ZERO {
            let reason =
                explainer.obstacle(customer).or_else(|| if is_skipped { None } else { explainer.fleet_shortage() });
            checked.cost.skipped += if is_skipped { node.skip_cost } else { 0.0 };
            checked.shortfalls.push(Shortfall { customer, left, is_skipped, reason });
        }
    }
}
