//! How a plan differs from the one that it went on from.

use std::collections::HashSet;

use crate::check::{Checked, Cost, follow};
use crate::problem::Problem;
use crate::record::{Identity, Log, StatedPlan};
use crate::reports::as_planned;
use crate::rules::time;

/// A vehicle that went down on its route.
#[derive(Clone, Copy, Debug)]
pub struct Loss {
    /// Which.
    pub who: Identity,
    /// How many of its stops are planned again.
    pub open_stops: usize,
}

/// A visit that starts outside its preferred window, on a side on which its customer had none before.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct OffWindow {
    pub customer: usize,
    pub is_late: bool,
    pub start: f64,
    /// That end of the window.
    pub limit: f64,
}

/// What a dispatcher is told of a new plan.
#[derive(Default)]
pub struct Changes {
    /// What the earlier plan would have cost, had it been driven as planned.
    pub earlier_cost: f64,
    /// Each visit of the earlier plan: its node, and its vehicle.
    pub earlier_visits: Vec<(usize, Identity)>,
    /// By customer.
    pub off_window: Vec<OffWindow>,
    /// In the earlier plan's order.
    pub losses: Vec<Loss>,
}

/// Compares a plan with an `earlier` one.
pub fn changes(problem: &Problem, earlier: &StatedPlan, later: &Checked) -> Changes {
    let (mut changes, mut known) = (Changes::default(), HashSet::new());
    let mut is_visited = vec![false; problem.nodes.len()];
    for route in super::identified(earlier).routes.iter().filter(|route| !earlier.is_idle(route)).map(as_planned) {
        let log = follow(problem, &route, earlier.now_for(&route), f64::INFINITY);
        changes.earlier_cost += Cost::of(problem, &log).total();
        for (stated, logged) in route.activities.iter().zip(&log.activities).filter(|(stated, _)| !stated.is_reload) {
            let node = stated.activity.node;
            changes.earlier_visits.push((node, route.who));
            is_visited.get_mut(node).into_iter().for_each(|is_visited| *is_visited = true);
            let side = off_window(problem, node, stated.start.unwrap_or(logged.start), route.rounding);
            known.extend(side.map(|side| (node, side.is_late)));
        }
    }
    let skipped =
        problem.customers().filter(|&customer| !is_visited[customer] && !problem.nodes[customer].is_required());
    changes.earlier_cost += skipped.map(|customer| problem.nodes[customer].skip_cost).sum::<f64>();
    let sides = later
        .logs
        .iter()
        .flat_map(Log::visits)
        .filter_map(|visit| off_window(problem, visit.activity.node, visit.start, 0.0));
    changes.off_window = sides.filter(|side| known.insert((side.customer, side.is_late))).collect();
    changes.off_window.sort_by_key(|side| side.customer);
    changes
}

fn off_window(problem: &Problem, customer: usize, start: f64, rounding: f64) -> Option<OffWindow> {
    let tolerance = problem.tolerance.lenient();
    let window = problem.has_node(customer).then(|| time::window_at(problem, customer, start - rounding, tolerance))?;
    let is_late = tolerance.exceeds(start - rounding, window.due);
    let limit = if is_late { window.due } else { window.ready };
    (is_late || tolerance.exceeds(window.ready, start + rounding)).then_some(OffWindow {
        customer,
        is_late,
        start,
        limit,
    })
}
