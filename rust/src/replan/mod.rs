//! Planning again. docs/planning-again.md states the rules.
//!
//! - `cut`, with `road`, `present_trip`, `pickups` and `ledger`: each route is parted into its past and the rest.
//! - `remaining`, with `overruns`: what is open becomes a problem whose vehicles go on from their states.
//! - `holders`: the search's routes go to the vehicles that had their customers.
//! - `changes`: how the new plan differs.

mod changes;
mod cut;
mod holders;
mod ledger;
mod overruns;
mod pickups;
mod present_trip;
mod remaining;
mod road;

pub use changes::{Changes, Loss, OffWindow, changes};

use crate::check::{self, Checked};
use crate::control::Control;
use crate::problem::{Problem, Route};
use crate::record::{Identity, Log, StatedActivity, StatedBreak, StatedPlan, StatedRoute, identify};
use crate::rules::time::Timer;
use crate::search::{self, Switches};
use cut::Day;
use remaining::Remaining;

/// With no change cost, a move costs this share of the earlier plan: enough to settle ties, and nothing else.
const TIE: f64 = 1e-8;

/// What has changed beside the problem.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The time of day. By default, that of the earlier plan.
    pub now: Option<f64>,
    /// What the search counts for giving a customer to another vehicle.
    pub change_cost: f64,
    /// The vehicles that are down from now on.
    pub down: Vec<Identity>,
}

/// The best plan found that goes on from an `earlier` one, and how it differs.
pub fn replan(
    problem: &Problem,
    earlier: &StatedPlan,
    request: &Request,
    switches: Switches,
    control: &Control,
) -> (Checked, Changes) {
    let (earlier, now) = (&identified(earlier), request.now.or(earlier.now));
    let has_locks = earlier.routes.iter().flat_map(|route| &route.activities).any(|stated| stated.is_locked);
    let (mut logs, idle, losses) = if now.is_none() && request.change_cost == 0.0 && !has_locks {
        let (logs, idle) = freely(problem, earlier, switches, control);
        (logs, idle, Vec::new())
    } else {
        let mut day = Day::cut(problem, earlier, now, &request.down);
        let (logs, idle) = around_the_past(problem, &mut day, request.change_cost, switches, control);
        (logs, idle, day.losses)
    };
    let (mut in_use, mut idle): (Vec<_>, _) = (logs.iter().map(|log| log.who).collect(), idle);
    identify(&mut in_use, &mut idle);
    logs.iter_mut().zip(in_use).for_each(|(log, who)| log.who = who);
    logs.sort_by_key(|log| log.who.route_number);
    let checked = check::verdict(problem, logs, idle, now);
    let changes = Changes { losses, ..changes(problem, earlier, &checked) };
    (checked, changes)
}

/// The plan with the numbers that a check would give its vehicles.
fn identified(plan: &StatedPlan) -> StatedPlan {
    let (idle, mut routes): (Vec<_>, Vec<_>) = plan.routes.iter().cloned().partition(|route| route.is_idle(plan.now));
    let mut idle: Vec<_> = idle.iter().map(|route| route.who).filter(|who| who.vehicle_number.is_some()).collect();
    let mut in_use: Vec<_> = routes.iter().map(|route| route.who).collect();
    identify(&mut in_use, &mut idle);
    routes.iter_mut().zip(in_use).for_each(|(route, who)| route.who = who);
    routes.extend(idle.into_iter().map(|who| StatedRoute { who, ..StatedRoute::default() }));
    StatedPlan { routes, now: plan.now }
}

/// The earlier plan is only a start, so its vehicles need no types of their own. Returns the routes and who is idle.
fn freely(problem: &Problem, earlier: &StatedPlan, switches: Switches, control: &Control) -> (Vec<Log>, Vec<Identity>) {
    let in_fleet = |route: Route| Route {
        vehicle: if route.vehicle < problem.vehicles.len() { route.vehicle } else { 0 },
        ..route
    };
    let start: Vec<_> = earlier.routes.iter().map(|route| in_fleet(route.to_route(problem))).collect();
    let mut routes = search::solve(problem, &start, switches, control);
    routes.sort_unstable();
    let exists =
        |who: &Identity| problem.vehicles.get(who.vehicle).is_some_and(|kind| who.vehicle_number <= Some(kind.count));
    let kept = earlier.routes.iter().zip(start).filter(|(route, _)| exists(&route.who));
    let (known, held): (Vec<_>, Vec<_>) = kept.map(|(route, held)| (route.who, held)).unzip();
    let (holders, mut timer) = (holders::assign(problem, &mut routes, &held), Timer::default());
    let logs = routes.iter().zip(holders).map(|(route, holder)| {
        let who = holder.map_or(Identity::of_type(route.vehicle), |holder| known[holder]);
        check::drive(problem, &StatedRoute { who, ..StatedRoute::of(problem, route) }, &mut timer)
    });
    (logs.collect(), known)
}

/// Searches what is left of the day, and joins each vehicle's part to its past. Returns the routes and who is idle.
fn around_the_past(
    problem: &Problem,
    day: &mut Day,
    change_cost: f64,
    switches: Switches,
    control: &Control,
) -> (Vec<Log>, Vec<Identity>) {
    let change_cost = if change_cost > 0.0 { change_cost } else { TIE * day.earlier_cost };
    let remaining = Remaining::of(problem, day, change_cost);
    let mut routes = search::solve(&remaining.problem, &remaining.start, switches, control);
    remaining.restore_goods_on_board(&mut routes);
    routes.sort_unstable();
    holders::assign(&remaining.problem, &mut routes, &remaining.start);
    let (mut timer, mut logs) = (Timer::default(), Vec::new());
    let mut rests: Vec<Option<StatedRoute>> = vec![None; day.vehicles.len()];
    for route in &routes {
        let stated = timed(problem, day, &remaining, route, &mut timer);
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

/// A route of the remaining problem in the terms of the whole one, with the times that are best in the former.
fn timed(problem: &Problem, day: &Day, remaining: &Remaining, route: &Route, timer: &mut Timer) -> StatedRoute {
    let log = check::drive(&remaining.problem, &StatedRoute::of(&remaining.problem, route), timer);
    let state = remaining.problem.vehicles[route.vehicle].state.as_ref();
    let activities = log.activities.iter().map(|logged| StatedActivity {
        start: Some(logged.start),
        ..day.stated(problem, remaining.original(logged.activity))
    });
    let breaks = log.breaks.iter().map(|taken| StatedBreak {
        index: Some(state.map_or(taken.index, |state| state.open_breaks[taken.index])),
        start: Some(taken.start),
        end: None,
    });
    StatedRoute {
        who: Identity::of_type(remaining.types[route.vehicle]),
        departure: Some(log.departure),
        activities: activities.collect(),
        breaks: breaks.collect(),
        ..StatedRoute::default()
    }
}
