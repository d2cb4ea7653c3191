//! Prices any plan, valid or not: its times, its cost, the rules that it breaks, and whom it leaves short and why.
//!
//! Each route first becomes a log: `drive` times what is planned, and `follow` reads what has happened.
//! `audit` and `cost` then need only the log.

mod audit;
mod best_times;
mod cost;
mod customers;
mod days;
mod drive;
mod follow;
mod groups;
pub mod margin;
mod reach;
mod reasons;
mod savings;
mod violation;
pub mod weekly_hours;

pub use cost::Cost;
pub(crate) use drive::price_start;
pub use drive::{drive, drive_on};
pub use follow::follow;
pub use reasons::{Cause, Reason};
pub use savings::split_savings;
pub use violation::{Rule, Violation};

use std::collections::BTreeMap;

use crate::problem::{Amounts, Problem};
use crate::record::{Identity, Log, Onward, Past, StatedPlan, StatedRoute, identify, now_on};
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
    /// The day of that time, where there are several.
    pub today: usize,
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
    verdict_on(problem, plan, with_logs_of(problem, plan, Vec::new()))
}

/// The `settled` logs, and after them one for each route that a plan has in use.
pub fn with_logs_of(problem: &Problem, plan: &StatedPlan, settled: Vec<Log>) -> Vec<Log> {
    let (timed, mut timer, first, mut logs) = (margin::timed(problem, plan), Timer::default(), settled.len(), settled);
    let in_use = timed.routes.iter().filter(|route| !plan.is_idle(route));
    logs.extend(in_use.map(|route| log_of(problem, route, plan.now_for(route), &mut timer)));
    let is_free = |route: &&StatedRoute| route.is_untimed() && plan.now_for(route).is_none();
    let in_use = plan.routes.iter().filter(|route| !plan.is_idle(route));
    let free: Vec<_> = (first..).zip(in_use).filter(|(_, route)| is_free(route)).collect();
    weekly_hours::shorten(problem, &mut logs, &free);
    logs
}

/// The log of a route whose plan was made at `now`.
pub fn log_of(problem: &Problem, route: &StatedRoute, now: Option<f64>, timer: &mut Timer) -> Log {
    if now == Some(f64::INFINITY) {
        let mut log = follow(problem, route, now, f64::INFINITY);
        log.mark_done(log.activities.len());
        return log;
    }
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
    let followed =
        |route| follow(problem, route, plan.now_for(route), plan.now_for(route).unwrap_or(f64::NEG_INFINITY));
    let logs = plan.routes.iter().filter(|route| !plan.is_idle(route)).map(followed).collect();
    let mut checked = verdict_on(problem, plan, logs);
    // A driver keeps to the times on the sheet, even where the model would start on arrival.
    checked.violations.retain(|violation| violation.rule != Rule::Waiting);
    checked
}

fn verdict_on(problem: &Problem, plan: &StatedPlan, logs: Vec<Log>) -> Checked {
    let idle = plan
        .routes
        .iter()
        .filter(|route| plan.is_idle(route))
        .map(|route| route.who)
        .filter(|who| who.vehicle_number.is_some())
        .collect();
    Checked { margin: plan.margin, ..verdict(problem, logs, idle, plan.now, plan.today) }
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
pub fn verdict(
    problem: &Problem,
    mut logs: Vec<Log>,
    mut idle: Vec<Identity>,
    now: Option<f64>,
    today: usize,
) -> Checked {
    let second_routes = days::second_routes(problem, &logs);
    let mut in_use: Vec<_> = logs.iter().map(|log| log.who).collect();
    identify(&mut in_use, &mut idle);
    logs.iter_mut().zip(in_use).for_each(|(log, who)| log.who = who);
    let mut checked = Checked { logs, idle, now, today, violations: second_routes, ..Checked::default() };
    audit_routes(problem, &mut checked);
    // By day and type.
    let mut used = BTreeMap::new();
    for log in checked.logs.iter().filter(|log| is_in_service(problem, log)) {
        *used.entry((log.who.day, log.who.vehicle)).or_insert(0) += 1;
    }
    for ((day, vehicle), used) in
        used.into_iter().filter(|&((_, vehicle), used)| used > problem.vehicles[vehicle].count)
    {
        let count = problem.vehicles[vehicle].count;
        checked.violations.push(Violation::new(Rule::Count, None, used as f64, count as f64).about(vehicle).on(day));
    }
    checked.violations.extend(groups::violations(problem, &checked.logs));
    checked.violations.extend(days::broken_by_vehicles(problem, &checked.logs));
    customers::check_customers(problem, &mut checked);
    checked
}

/// Adds what each log costs, and the rules that it breaks by itself.
pub fn audit_routes(problem: &Problem, checked: &mut Checked) {
    for (index, log) in checked.logs.iter().enumerate() {
        checked.cost += Cost::of(problem, log);
        let broken = broken_by_route(problem, log, now_on(log.who.day, checked.now, checked.today));
        checked.violations.extend(broken.into_iter().map(|broken| Violation { route: Some(index), ..broken }));
    }
}

/// The rules that one log breaks. A vehicle that is down keeps only what it did, which no rule can undo.
pub fn broken_by_route(problem: &Problem, log: &Log, now: Option<f64>) -> Vec<Violation> {
    if is_in_service(problem, log) { audit::audit(problem, log, now).violations } else { Vec::new() }
}

fn is_in_service(problem: &Problem, log: &Log) -> bool {
    log.who.vehicle < problem.vehicles.len() && !log.who.is_down
}
