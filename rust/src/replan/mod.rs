//! Planning again. docs/planning-again.md states the rules.
//!
//! - `cut`, with `ledger`: each route is parted into its past and the rest.
//! - `under_way`, with `road`, `idle`, `present_trip` and `owed`: the same for a vehicle that has left.
//! - `remaining`, with `groups` and `overruns`: what is open becomes a problem whose vehicles go on from their states.
//! - `holders`: the search's routes go to the vehicles that had their customers.
//! - `changes`: how the new plan differs.
//! - `week`: the same for several days, of which one is under way.

mod changes;
mod cut;
mod groups;
mod holders;
mod idle;
mod ledger;
mod overruns;
mod owed;
mod present_trip;
mod remaining;
mod road;
mod under_way;
mod week;

pub use changes::{Changes, Loss, OffWindow, changes};

use crate::check::{self, Checked, Cost, margin};
use crate::control::Control;
use crate::problem::{Problem, Route};
use crate::record::{BreakTaken, Identity, Log, StatedActivity, StatedBreak, StatedPlan, StatedRoute, identify};
use crate::rules::time::Timer;
use crate::search::{self, Found, Switches};
use cut::Day;
use remaining::Remaining;

/// With no change cost, a move costs this share of the earlier plan: enough to settle ties, and nothing else.
const TIE: f64 = 1e-8;

/// What has changed beside the problem.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The time of day. By default, that of the earlier plan.
    pub now: Option<f64>,
    /// The day of that time, where there are several.
    pub today: usize,
    /// What the search counts for giving a customer to another vehicle.
    pub change_cost: f64,
    /// The vehicles that are down from now on.
    pub down: Vec<Identity>,
}

/// A plan that goes on from an earlier one.
pub struct Replanned {
    /// The best that was found.
    pub checked: Checked,
    /// How it differs from the earlier one.
    pub changes: Changes,
    /// The cheapest, if that was to be made more even.
    pub cheapest: Option<Checked>,
}

/// Searches on from an `earlier` plan.
pub fn replan(
    problem: &Problem,
    earlier: &StatedPlan,
    request: &Request,
    switches: Switches,
    control: &Control,
) -> Replanned {
    if problem.day_count > 0 {
        return week::replan(problem, earlier, request, switches, control);
    }
    let (earlier, now) = (&identified(earlier), request.now.or(earlier.now));
    let has_locks = earlier.routes.iter().flat_map(|route| &route.activities).any(|stated| stated.is_locked);
    let verdict = |(mut logs, mut idle): (Vec<Log>, Vec<Identity>)| {
        let mut in_use: Vec<_> = logs.iter().map(|log| log.who).collect();
        identify(&mut in_use, &mut idle);
        logs.iter_mut().zip(in_use).for_each(|(log, who)| log.who = who);
        logs.sort_by_key(|log| log.who.route_number);
        Checked { margin: control.margin, ..check::verdict(problem, logs, idle, now, 0) }
    };
    let (checked, cheapest, losses) = if now.is_none() && request.change_cost == 0.0 && !has_locks {
        let start = as_a_start(problem, earlier);
        let Found { routes, cheapest } = search::solve_evenly(problem, &start, switches, control, 0.0);
        let finish = |routes| verdict(handed_out(problem, earlier, &start, routes, control.margin));
        (finish(routes), cheapest.map(finish), Vec::new())
    } else {
        let (day, remaining) = rest_of_the_day(problem, earlier, now, request);
        control.renumber(remaining.origins.clone());
        let sunk = if control.balance.is_some() { cost_if_idle(problem, &day) } else { 0.0 };
        let Found { routes, cheapest } =
            search::solve_evenly(&remaining.problem, &remaining.start, switches, control, sunk);
        let finish = |routes| verdict(joined_to_the_past(problem, &day, &remaining, routes, control.margin, true));
        (finish(routes), cheapest.map(finish), day.losses)
    };
    Replanned { changes: Changes { losses, ..changes(problem, earlier, &checked) }, checked, cheapest }
}

/// The day so far, and what is left of it. Each round gives up the visits that a vehicle cannot go back to.
fn rest_of_the_day(problem: &Problem, earlier: &StatedPlan, now: Option<f64>, request: &Request) -> (Day, Remaining) {
    let mut given_up = Vec::new();
    loop {
        let mut day = Day::cut(problem, earlier, now, &request.down, &given_up);
        let change_cost = if request.change_cost > 0.0 { request.change_cost } else { TIE * day.earlier_cost };
        match Remaining::of(problem, &mut day, change_cost) {
            Ok(remaining) => return (day, remaining),
            Err(more) => given_up.extend(more),
        }
    }
}

/// What the day costs if no vehicle gets anything more to do.
fn cost_if_idle(problem: &Problem, day: &Day) -> f64 {
    let pasts = day.vehicles.iter().filter_map(|vehicle| vehicle.past.as_ref());
    pasts.map(|past| Cost::of(problem, &check::drive_on(problem, past, &[], &[], &mut Timer::default())).total()).sum()
}

/// The plan with the numbers that a check would give its vehicles.
fn identified(plan: &StatedPlan) -> StatedPlan {
    let (idle, mut routes): (Vec<_>, Vec<_>) = plan.routes.iter().cloned().partition(|route| plan.is_idle(route));
    let mut idle: Vec<_> = idle.iter().map(|route| route.who).filter(|who| who.vehicle_number.is_some()).collect();
    let mut in_use: Vec<_> = routes.iter().map(|route| route.who).collect();
    identify(&mut in_use, &mut idle);
    routes.iter_mut().zip(in_use).for_each(|(route, who)| route.who = who);
    routes.extend(idle.into_iter().map(|who| StatedRoute { who, ..StatedRoute::default() }));
    StatedPlan { routes, ..*plan }
}

/// Where the earlier plan is only a start, its vehicles need no types of their own.
fn as_a_start(problem: &Problem, earlier: &StatedPlan) -> Vec<Route> {
    let in_fleet = |route: Route| Route {
        vehicle: if route.vehicle < problem.vehicles.len() { route.vehicle } else { 0 },
        ..route
    };
    earlier.routes.iter().map(|route| in_fleet(route.to_route(problem))).collect()
}

/// Gives the `routes` that came of such a `start` to its vehicles. Returns their logs, and who is idle.
fn handed_out(
    problem: &Problem,
    earlier: &StatedPlan,
    start: &[Route],
    mut routes: Vec<Route>,
    margin: f64,
) -> (Vec<Log>, Vec<Identity>) {
    routes.sort_unstable();
    let narrowed = margin::for_timing(problem, margin, &routes);
    let exists =
        |who: &Identity| problem.vehicles.get(who.vehicle).is_some_and(|kind| who.vehicle_number <= Some(kind.count));
    let kept = earlier.routes.iter().zip(start).filter(|(route, _)| exists(&route.who));
    let (known, held): (Vec<_>, Vec<_>) = kept.map(|(route, held)| (route.who, held.clone())).unzip();
    let (holders, mut timer) = (holders::assign(&narrowed, &mut routes, &held), Timer::default());
    let logs = routes.iter().zip(holders).map(|(route, holder)| {
        let who = holder.map_or(Identity::of_type(route.vehicle), |holder| known[holder]);
        let log = check::drive(&narrowed, &StatedRoute { who, ..StatedRoute::of(problem, route) }, &mut timer);
        if margin == 0.0 { log } else { check::drive(problem, &(&log).into(), &mut timer) }
    });
    (logs.collect(), known)
}

/// Joins each vehicle's part of the `routes` for the rest of the day to its past. Returns the logs, and who is idle.
/// Vehicles `may_exchange` their routes for that, unless other days depend on who drives which.
fn joined_to_the_past(
    problem: &Problem,
    day: &Day,
    remaining: &Remaining,
    mut routes: Vec<Route>,
    margin: f64,
    may_exchange: bool,
) -> (Vec<Log>, Vec<Identity>) {
    remaining.restore_goods_on_board(&mut routes);
    routes.sort_unstable();
    let narrowed = margin::for_timing(&remaining.problem, margin, &routes);
    if may_exchange {
        holders::assign(&narrowed, &mut routes, &remaining.start);
    }
    let (mut timer, mut logs) = (Timer::default(), Vec::new());
    let mut rests: Vec<Option<StatedRoute>> = vec![None; day.vehicles.len()];
    for route in &routes {
        let best = check::drive(&narrowed, &StatedRoute::of(&narrowed, route), &mut timer);
        let stated = in_whole_terms(problem, day, remaining, &best);
        match remaining.holders[route.vehicle] {
            Some(holder) => rests[holder] = Some(stated),
            None => logs.push(check::drive(problem, &stated, &mut timer)),
        }
    }
    for (index, (vehicle, rest)) in day.vehicles.iter().zip(rests).enumerate() {
        match (&vehicle.past, rest) {
            (Some(past), Some(rest)) => {
                logs.push(check::drive_on(problem, past, &rest.activities, &rest.breaks, &mut timer))
            }
            (Some(past), None) => {
                let on_board = vehicle.on_board().filter(|_| remaining.stuck.contains(&index));
                let activities: Vec<_> = on_board.map(|visit| day.stated(problem, visit)).collect();
                logs.push(check::drive_on(problem, past, &activities, &[], &mut timer));
            }
            (None, Some(rest)) => {
                logs.push(check::drive(problem, &StatedRoute { who: vehicle.who, ..rest }, &mut timer))
            }
            (None, None) => {}
        }
    }
    (logs, day.vehicles.iter().filter(|vehicle| vehicle.past.is_none()).map(|vehicle| vehicle.who).collect())
}

/// A log of the remaining problem as a route of the whole one, with its times stated.
fn in_whole_terms(problem: &Problem, day: &Day, remaining: &Remaining, log: &Log) -> StatedRoute {
    let state = remaining.problem.vehicles[log.who.vehicle].state.as_ref();
    let activities = log.activities.iter().map(|logged| StatedActivity {
        start: Some(logged.start),
        ..day.stated(problem, remaining.original(logged.activity))
    });
    let breaks = log.breaks.iter().map(|taken| StatedBreak {
        index: Some(
            state
                .filter(|_| taken.index != BreakTaken::REST)
                .map_or(taken.index, |state| state.open_breaks[taken.index]),
        ),
        start: Some(taken.start),
        end: None,
    });
    StatedRoute {
        who: Identity::of_type(remaining.types[log.who.vehicle]),
        departure: Some(log.departure),
        activities: activities.collect(),
        breaks: breaks.collect(),
        ..StatedRoute::default()
    }
}
