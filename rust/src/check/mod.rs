//! Prices any plan, valid or not: its times, its cost, the rules that it breaks, and whom it leaves short and why.
//!
//! Each route first becomes a log: `drive` times what is planned, and `follow` reads what has happened.
//! `audit` and `cost` then need only the log.

mod audit;
mod best_times;
mod cost;
mod customers;
mod drive;
mod follow;
mod groups;
pub mod margin;
mod reach;
mod reasons;
mod savings;
mod violation;

pub use cost::Cost;
pub(crate) use drive::price_start;
pub use drive::{drive, drive_on};
pub use follow::follow;
pub use reasons::{Cause, Reason};
pub use savings::split_savings;
pub use violation::{Rule, Violation};

use crate::problem::{Amounts, Problem};
use crate::record::{Identity, Log, Onward, Past, StatedPlan, StatedRoute, identify};
use crate::rules::time::Timer;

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

/// A priced plan.
#[derive(Default)]
pub struct Checked {
    /// One for each vehicle in use.
    pub logs: Vec<Log>,
    /// The vehicles that an earlier plan used or that are down, and that have no route.
    pub idle: Vec<Identity>,
    /// The time before which all is past.
    pub now: Option<f64>,
    /// The margin that it was planned with.
    pub margin: f64,
    /// Its cost.
    pub cost: Cost,
    /// The rules that it breaks, but for leaving required customers short.
    pub violations: Vec<Violation>,
    /// The customers that it leaves short or skips.
    pub shortfalls: Vec<Shortfall>,
}

/// Prices a plan. Its past stands as it is recorded. Other times that it leaves out are chosen at least cost.
pub fn check(problem: &Problem, plan: &StatedPlan) -> Checked {
    let (plan, mut timer) = (margin::timed(problem, plan), Timer::default());
    verdict_on(problem, &plan, |route| log_of(problem, route, plan.now, &mut timer))
}

fn log_of(problem: &Problem, route: &StatedRoute, now: Option<f64>, timer: &mut Timer) -> Log {
    if route.had_left(now) {
        return resumed(problem, route, now, timer);
    }
    let log = drive(problem, route, timer);
    match now.filter(|&now| route.departure.is_none() && log.departure < now) {
        // A vehicle that has not left by now cannot have left sooner.
        Some(now) => drive(problem, &StatedRoute { departure: Some(now), ..route.clone() }, timer),
        None => log,
    }
}

/// Prices a plan as its drivers would follow it: nothing starts sooner than planned, and delays accumulate.
pub fn retime(problem: &Problem, plan: &StatedPlan) -> Checked {
    let past_until = plan.now.unwrap_or(f64::NEG_INFINITY);
    let mut checked = verdict_on(problem, plan, |route| follow(problem, route, plan.now, past_until));
    // A driver keeps to the times on the sheet, even where the model would start on arrival.
    checked.violations.retain(|violation| violation.rule != Rule::Waiting);
    checked
}

fn verdict_on(problem: &Problem, plan: &StatedPlan, log: impl FnMut(&StatedRoute) -> Log) -> Checked {
    let (idle, in_use): (Vec<_>, Vec<_>) = plan.routes.iter().partition(|route| route.is_idle(plan.now));
    let idle = idle.iter().map(|route| route.who).filter(|who| who.vehicle_number.is_some()).collect();
    Checked { margin: plan.margin, ..verdict(problem, in_use.into_iter().map(log).collect(), idle, plan.now) }
}

/// The log of a route that has left: its past, and the rest driven on from there.
fn resumed(problem: &Problem, route: &StatedRoute, now: Option<f64>, timer: &mut Timer) -> Log {
    let past_until = now.unwrap_or(f64::NEG_INFINITY);
    let mut log = follow(problem, route, now, past_until);
    let Some(vehicle) = problem.vehicles.get(route.who.vehicle).filter(|_| !route.who.is_down) else { return log };
    let settled = log.settled();
    let (place, leave) = (log.node_before(settled, vehicle.start), log.leave_before(settled));
    if !problem.has_node(place) || (settled == log.activities.len() && leave < past_until) {
        return log;
    }
    log.truncate(settled, leave.max(past_until) - problem.tolerance.slack());
    let free_at = log.breaks.iter().map(|taken| taken.end).fold(leave.max(past_until), f64::max);
    let past = Past { log, onward: Some(Onward { place, free_at, ..Onward::default() }) };
    drive_on(problem, &past, &route.activities[settled..], &route.breaks, timer)
}

/// Prices the days of the vehicles in use.
pub fn verdict(problem: &Problem, mut logs: Vec<Log>, mut idle: Vec<Identity>, now: Option<f64>) -> Checked {
    let mut in_use: Vec<_> = logs.iter().map(|log| log.who).collect();
    identify(&mut in_use, &mut idle);
    logs.iter_mut().zip(in_use).for_each(|(log, who)| log.who = who);
    let (mut checked, mut used) = (Checked { idle, now, ..Checked::default() }, vec![0; problem.vehicles.len()]);
    for (index, log) in logs.iter().enumerate() {
        checked.cost += Cost::of(problem, log);
        // A vehicle that is down keeps only what it did, which no rule can undo.
        if let Some(used) = used.get_mut(log.who.vehicle).filter(|_| !log.who.is_down) {
            *used += 1;
            let broken = audit::audit(problem, log, now).violations;
            checked.violations.extend(broken.into_iter().map(|broken| Violation { route: Some(index), ..broken }));
        }
    }
    for (vehicle, used) in problem.vehicles.iter().zip(used).filter(|(vehicle, used)| *used > vehicle.count) {
        checked
            .violations
            .push(Violation::new(Rule::Count, None, used as f64, vehicle.count as f64).about(vehicle.number));
    }
    checked.violations.extend(groups::violations(problem, &logs));
    checked.logs = logs;
    customers::check_customers(problem, &mut checked);
    checked
}
