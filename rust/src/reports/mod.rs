//! What was reported comes before what was planned. docs/reports.md states the rules.
//!
//! Taking reports in rewrites a route as it was really driven, so that `check` can follow it as it follows any other.
//! - `route`: a route while it is rewritten.
//! - `order`: the visits that were passed over or are open again, and the order of the others.
//! - `goods`: what then is on board, and what the visits without a report can have moved.
//! - `so_far`: a plan with reports that is checked, or closed at the end of its day.
//! - `outlook`: when its open stops will be reached.

mod goods;
mod order;
mod outlook;
mod route;
mod so_far;

pub use outlook::outlook;
pub use so_far::{begun, close, done_by, with_reports_taken_in};

use crate::check::follow;
use crate::problem::{Activity, Amounts, Load, Problem};
use crate::record::{Outcome, Report, StatedActivity, StatedPlan, StatedRoute, Update, now_on};
use route::Rewritten;

/// A visit that is taken off its route, and is still to be made.
#[derive(Clone, Copy, Debug)]
pub struct LeftOpen {
    /// As it was planned.
    pub visit: Activity,
    /// How many of the route's trips come before its own.
    pub trip: usize,
    /// Whether its customer must keep this vehicle.
    pub is_locked: bool,
    /// Whether it had no report, though a later visit has.
    pub is_passed_over: bool,
}

/// A report that hands over goods which the vehicle did not have.
#[derive(Clone, Copy, Debug)]
pub struct Overdrawn {
    /// The visit, as it is reported.
    pub visit: Activity,
    /// What it can have delivered at most.
    pub on_board: Load,
}

/// A route with its reports taken in.
#[derive(Default)]
pub struct Reported {
    /// Its amounts, loads and legs are the real ones. Its reported times are updates.
    pub route: StatedRoute,
    /// The visits that are taken off it.
    pub left_open: Vec<LeftOpen>,
    /// A plan with any of these cannot be used.
    pub overdrawn: Vec<Overdrawn>,
    /// The customers that are reported sooner than the vehicle can have come. Those reports stand all the same.
    pub out_of_reach: Vec<usize>,
    /// Whether it is any different from the route that was stated.
    pub has_news: bool,
}

/// When reports are taken in.
#[derive(Clone, Copy)]
pub enum Moment {
    /// At this time, with the day still going on.
    During(f64),
    /// At no known time. Only what is reported has surely happened since the plan was made.
    Unknown,
    /// When the day is over, and so at this time, or after everything.
    Closing(f64),
}

impl Moment {
    /// That for the routes of a `day`, at the time `now` on the day `today`.
    pub fn on(day: usize, now: Option<f64>, today: usize) -> Self {
        match now_on(day, now, today) {
            Some(f64::INFINITY) => Self::Closing(f64::INFINITY),
            Some(now) => Self::During(now),
            None => Self::Unknown,
        }
    }

    fn now(self) -> Option<f64> {
        match self {
            Self::During(now) | Self::Closing(now) => Some(now),
            Self::Unknown => None,
        }
    }
}

/// Takes in the reports on one of a plan's routes.
pub fn take_in(problem: &Problem, plan: &StatedPlan, stated: &StatedRoute, moment: Moment) -> Reported {
    let mut reported = rewritten(problem, plan, stated, moment);
    if let (true, Moment::During(now)) = (stated.awaits_reports, moment) {
        outlook::hold_back(problem, &mut reported.route, plan.now_for(stated), now);
    }
    reported
}

fn rewritten(problem: &Problem, plan: &StatedPlan, stated: &StatedRoute, moment: Moment) -> Reported {
    if !has_news(stated) {
        let route = with_reported_times(stated.clone(), moment);
        return Reported { route, ..Reported::default() };
    }
    let planned_at = plan.now_for(stated);
    let past_until = moment.now().or(planned_at).unwrap_or(f64::NEG_INFINITY);
    let planned = follow(problem, &as_planned(stated), planned_at, past_until);
    let mut rewritten = Rewritten::new(problem, stated, &planned, planned_at);
    let out_of_reach = order::out_of_reach(&rewritten, moment.now());
    order::reopen(&mut rewritten, moment, past_until);
    order::sort_by_reported_times(&mut rewritten);
    rewritten.entries.iter_mut().for_each(|entry| settle_report(&mut entry.stated));
    let timed = with_reported_times(rewritten.stated(), moment);
    let done = begun(&timed, &follow(problem, &timed, planned_at, past_until), Some(past_until));
    rewritten.entries[..done].iter_mut().for_each(|entry| entry.has_begun = true);
    let overdrawn = goods::settle(&mut rewritten);
    let route = with_reported_times(rewritten.stated(), moment);
    Reported { route, left_open: rewritten.left_open, overdrawn, out_of_reach, has_news: true }
}

/// The route with none of its updates, and without the reports that no plan has taken in.
pub fn as_planned(route: &StatedRoute) -> StatedRoute {
    let mut planned = route.clone();
    for stated in &mut planned.activities {
        stated.update = None;
        if let Some(report) = stated.report.as_ref().filter(|report| report.is_new()) {
            stated.activity = Activity::new(stated.activity.node, report.planned);
        }
        // Loads follow from the planned amounts. But a report keeps the recorded ones, which are surer than a guess.
        stated.report.take_if(|report| report.is_new() && !report.is_plan_inferred);
    }
    planned
}

/// Whether a report is new, or no longer agrees with the figures of its visit.
fn has_news(route: &StatedRoute) -> bool {
    let loads_before = std::iter::once(route.load).chain(route.activities.iter().map(|stated| stated.load));
    route.activities.iter().zip(loads_before).any(|(stated, load_before)| {
        let Some(report) = &stated.report else { return false };
        let load = load_before.map(|load| load + stated.activity.pickup - stated.activity.delivery);
        report.is_new()
            || report.is_withdrawn
            || (report.outcome.is_some() && report.outcome != outcome_of(stated.activity, report))
            || (report.has_failed() && stated.activity.amount() > 0)
            || load != stated.load
            || !reported_times(report).agrees_with(stated)
    })
}

/// Makes a visit's amounts and its outcome agree, and notes its planned times.
fn settle_report(stated: &mut StatedActivity) {
    let Some(report) = &mut stated.report else { return };
    if report.is_new() {
        (report.planned_start, report.planned_leave) = (stated.start, stated.leave);
    }
    if report.has_failed() {
        stated.activity = Activity::new(stated.activity.node, Amounts::ZERO);
    }
    report.outcome = outcome_of(stated.activity, report);
    report.is_retried &= report.is_short();
}

/// The amounts decide, unless it is said to have failed. A time of leaving says that it is over.
fn outcome_of(visit: Activity, report: &Report) -> Option<Outcome> {
    let is_short = report.missing(visit) != Amounts::ZERO;
    match report.outcome {
        None if report.leave.is_none() => None,
        Some(Outcome::Failed) => Some(Outcome::Failed),
        _ if is_short && visit.amount() == 0 => Some(Outcome::Failed),
        _ if is_short => Some(Outcome::Partial),
        _ => Some(Outcome::Done),
    }
}

fn reported_times(report: &Report) -> Update {
    let &Report { arrival, start, leave, .. } = report;
    Update { arrival, start, leave, is_observed: start.is_some() || leave.is_some(), leave_by: None }
}

/// A reported time stands in every later plan, whatever becomes known of the stops before it.
fn with_reported_times(mut route: StatedRoute, moment: Moment) -> StatedRoute {
    for stated in &mut route.activities {
        let Some(report) = &stated.report else { continue };
        let times = reported_times(report);
        // Without an observed time, a start or a leave that someone has put off still counts.
        let delay = stated.update.filter(|_| !times.is_observed).unwrap_or(times);
        let leave_by = moment.now().filter(|_| report.outcome.is_some() && report.leave.is_none());
        stated.update = Some(Update { arrival: times.arrival, leave_by, ..delay });
    }
    route
}
