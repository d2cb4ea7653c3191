//! A margin: each visit starts so long before its acceptable window closes, or as it opens if it is shorter than that.
//!
//! It only steers the search and the choice of times, through problems with narrower windows. Validity and cost go by
//! the true ones.

use std::borrow::Cow;
use std::sync::Arc;

use super::{drive, log_of};
use crate::problem::{Days, Problem, Route, Vehicle, Window, max, min};
use crate::record::{Log, Stage, StatedBreak, StatedPlan, StatedRoute};
use crate::rules::time::{self, Timer};

/// In timing a route, a unit of time inside a margin outweighs the largest other rate by this factor.
const TIMING_FACTOR: f64 = 1000.0;

/// A visit that starts inside its margin.
#[derive(Clone, Copy, Debug)]
pub struct Miss {
    /// Whose.
    pub customer: usize,
    /// When.
    pub start: f64,
    /// When its acceptable window closes.
    pub closes: f64,
}

/// The last start in a window that keeps the margin.
fn last_start(window: &Window, margin: f64) -> f64 {
    max(window.first, window.last - margin)
}

/// The visits that are still to come and lack their margin, though they are in time.
pub fn misses(problem: &Problem, logs: &[Log], margin: f64) -> Vec<Miss> {
    let tolerance = problem.tolerance.lenient();
    let open = logs.iter().flat_map(Log::visits).filter(|visit| margin > 0.0 && visit.stage != Stage::Done);
    let known = open.filter(|visit| problem.has_node(visit.activity.node));
    let missed = known.filter_map(|visit| {
        let (customer, start) = (visit.activity.node, visit.start);
        let window = time::window_at(problem, customer, start, tolerance);
        let is_missed = tolerance.exceeds(start, last_start(&window, margin)) && !tolerance.exceeds(start, window.last);
        is_missed.then_some(Miss { customer, start, closes: window.last })
    });
    missed.collect()
}

/// The problem whose windows close a margin sooner, but stay open for each of the `starts` at a customer.
pub fn narrowed(problem: &Problem, margin: f64, starts: impl IntoIterator<Item = (usize, f64)>) -> Problem {
    let (tolerance, mut admitted) = (problem.tolerance, vec![Vec::new(); problem.nodes.len()]);
    for (customer, start) in starts.into_iter().filter(|&(customer, _)| problem.has_node(customer)) {
        admitted[customer].push((time::window_at(problem, customer, start, tolerance.lenient()).first, start));
    }
    with_windows(problem.clone(), |customer, window| {
        let own = admitted[customer].iter().filter(|&&(opens, _)| opens == window.first);
        let last = min(own.map(|&(_, start)| start).fold(last_start(window, margin), max), window.last);
        Window { ready: min(window.ready, last), due: min(window.due, last), last, ..*window }
    })
}

/// The problem in which a start inside the margin costs `rate` for each unit of time.
pub fn priced(problem: &Problem, margin: f64, rate: f64) -> Problem {
    let mut priced = problem.clone();
    priced.nodes[problem.depots..].iter_mut().for_each(|node| node.late += rate);
    with_windows(priced, |_, window| {
        let due = last_start(window, margin);
        Window { ready: min(window.ready, due), due, ..*window }
    })
}

fn with_windows(mut problem: Problem, changed: impl Fn(usize, &Window) -> Window) -> Problem {
    for customer in problem.customers() {
        let node = &mut problem.nodes[customer];
        if !node.has_gaps {
            node.window = changed(customer, &node.window);
            continue;
        }
        // Customers may share their terms, so each gets an entry of its own.
        let mut own = problem.terms[node.terms as usize].clone();
        own.windows.iter_mut().for_each(|window| *window = changed(customer, window));
        (node.window, node.terms) =
            (own.windows[0].up_to(own.windows[own.windows.len() - 1]), problem.terms.len() as u32);
        Arc::make_mut(&mut problem.terms).push(own);
    }
    problem.prepared()
}

/// The starts of the visits that `logs` gives, when they keep as much of the margin as they can.
fn best_starts(problem: &Problem, margin: f64, logs: impl FnOnce(&Problem) -> Vec<Log>) -> Vec<(usize, f64)> {
    let of_vehicles = problem.vehicles.iter().map(Vehicle::highest_time_rate);
    let rates = of_vehicles.chain(problem.nodes.iter().map(|node| node.early + node.late));
    let logs = logs(&priced(problem, margin, TIMING_FACTOR * rates.fold(0.01, max)));
    logs.iter().flat_map(Log::visits).map(|visit| (visit.activity.node, visit.start)).collect()
}

/// The same for routes that state no times.
pub fn starts_on(problem: &Problem, margin: f64, routes: &[Route]) -> Vec<(usize, f64)> {
    let mut timer = Timer::default();
    let in_use = routes.iter().filter(|route| !route.activities.is_empty());
    best_starts(problem, margin, |priced| {
        in_use.map(|route| drive(priced, &StatedRoute::of(priced, route), &mut timer)).collect()
    })
}

/// The problem in which to choose the times of these routes.
pub fn for_timing<'a>(problem: &'a Problem, margin: f64, routes: &[Route]) -> Cow<'a, Problem> {
    if margin == 0.0 {
        return Cow::Borrowed(problem);
    }
    Cow::Owned(narrowed(problem, margin, starts_on(problem, margin, routes)))
}

/// The plan with the times that it leaves out chosen under its margin.
pub fn timed<'a>(problem: &Problem, plan: &'a StatedPlan) -> Cow<'a, StatedPlan> {
    let lacks_times = |route: &StatedRoute| {
        !plan.is_idle(route)
            && (route.departure.is_none() || route.activities.iter().any(|stated| stated.start.is_none()))
    };
    if plan.margin == 0.0 || !plan.routes.iter().any(lacks_times) {
        return Cow::Borrowed(plan);
    }
    let (mut timer, mut plan_with_times) = (Timer::default(), plan.clone());
    let days: Days = plan.routes.iter().filter(|route| lacks_times(route)).map(|route| route.who.day).collect();
    // A window that one day needs open stays narrow on the others.
    for day in days.iter() {
        let is_to_time = |route: &StatedRoute| route.who.day == day && lacks_times(route);
        let starts = best_starts(problem, plan.margin, |priced| {
            let untimed = plan.routes.iter().filter(|route| is_to_time(route));
            untimed.map(|route| log_of(priced, route, plan.now_for(route), &mut timer)).collect()
        });
        let narrowed = narrowed(problem, plan.margin, starts);
        for route in plan_with_times.routes.iter_mut().filter(|route| is_to_time(route)) {
            state_times(route, &log_of(&narrowed, route, plan.now_for(route), &mut timer));
        }
    }
    Cow::Owned(plan_with_times)
}

fn state_times(route: &mut StatedRoute, log: &Log) {
    route.departure = route.departure.or(Some(log.departure));
    for (stated, logged) in route.activities.iter_mut().zip(&log.activities) {
        stated.start = stated.start.or(Some(logged.start));
    }
    for taken in &log.breaks {
        let (index, start) = (Some(taken.index), Some(taken.start));
        if !route.breaks.iter().any(|stated| (stated.index, stated.start) == (index, start)) {
            route.breaks.retain(|stated| stated.index != index || stated.start.is_some());
            route.breaks.push(StatedBreak { index, start, end: None });
        }
    }
}
