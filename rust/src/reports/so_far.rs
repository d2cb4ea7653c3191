//! What a plan has done so far, where nothing is planned again.

use super::{LeftOpen, Moment, Reported, take_in};
use crate::check::{Checked, follow, verdict};
use crate::problem::Problem;
use crate::record::{Log, Logged, Report, Stage, StatedActivity, StatedPlan, StatedRoute, now_on};

/// How many of a followed route's activities have begun by `now`: as reported, or else as the clock has it.
pub fn begun(route: &StatedRoute, log: &Log, now: Option<f64>) -> usize {
    let until = now.unwrap_or(f64::NEG_INFINITY);
    let has_begun = |(stated, logged): (&StatedActivity, &Logged)| {
        let is_observed = stated.is_reported(Report::has_begun) || stated.update.is_some_and(|news| news.is_observed);
        (is_observed && now.is_some())
            || route.who.is_down
            || logged.start < until
            || (stated.stage == Stage::Done && logged.start <= until)
    };
    route.activities.iter().zip(&log.activities).rposition(has_begun).map_or(0, |last| last + 1)
}

/// The plan to check in place of one with new reports. What is left open comes last on its trip, if that is not over.
pub fn with_reports_taken_in(problem: &Problem, plan: &StatedPlan) -> StatedPlan {
    let taken_in = |stated: &StatedRoute| {
        let now = plan.now_for(stated);
        let Reported { mut route, left_open, has_news, .. } = take_in(problem, plan, stated, Moment::Unknown);
        if !has_news {
            return route;
        }
        if now == Some(f64::INFINITY) {
            return StatedRoute::from(&done_by(problem, plan, stated, f64::INFINITY));
        }
        let is_behind = |at: &StatedActivity| at.stage == Stage::Done || at.is_reported(Report::has_begun);
        let done = route.activities.iter().rposition(is_behind).map_or(0, |last| last + 1);
        append_to_present_trip(&mut route, done, &left_open);
        let mut log = follow(problem, &route, now, now.unwrap_or(f64::NEG_INFINITY));
        log.mark_done(done);
        StatedRoute::from(&log)
    };
    StatedPlan { routes: plan.routes.iter().map(taken_in).collect(), ..*plan }
}

fn append_to_present_trip(route: &mut StatedRoute, done: usize, left_open: &[LeftOpen]) {
    let trip = route.activities[..done].iter().filter(|stated| stated.is_reload).count();
    let ends = done + route.activities[done..].iter().take_while(|stated| !stated.is_reload).count();
    // Where a first try is withdrawn, its second one stands for it.
    let has_a_visit = |node: usize| route.activities[done..ends].iter().any(|stated| stated.activity.node == node);
    let own = left_open.iter().filter(|open| open.trip == trip && !route.who.is_down && !has_a_visit(open.visit.node));
    let visits: Vec<_> = own
        .map(|open| StatedActivity { activity: open.visit, is_locked: open.is_locked, ..StatedActivity::default() })
        .collect();
    route.activities.splice(ends..ends, visits);
}

/// The plan as it has been by `now` on the day `today`, or else to its end. What has not been done by then is its
/// shortfall. It has a log for each route of the plan, even one that has not left.
pub fn close(problem: &Problem, plan: &StatedPlan, now: Option<f64>, today: usize) -> Checked {
    let until = |route: &StatedRoute| match now {
        Some(_) => now_on(route.who.day, now, today).unwrap_or(f64::NEG_INFINITY),
        None => f64::INFINITY,
    };
    let in_use = plan.routes.iter().filter(|route| !plan.is_idle(route));
    let logs = in_use.map(|route| done_by(problem, plan, route, until(route))).collect();
    verdict(problem, logs, Vec::new(), now, today)
}

/// What one of a plan's routes has done by some time.
pub fn done_by(problem: &Problem, plan: &StatedPlan, stated: &StatedRoute, until: f64) -> Log {
    let route = take_in(problem, plan, stated, Moment::Closing(until)).route;
    let mut log = follow(problem, &route, plan.now_for(stated), until);
    let done = begun(&route, &log, Some(until));
    if done < log.activities.len() {
        log.truncate(done, log.leave_before(done));
    }
    log.mark_done(done);
    log
}
