//! Planning a week again. Earlier days are the past, today is cut as one day is, and later days are open.
//!
//! - `history`: what each customer and each vehicle has had so far.
//! - `rest`: what is left of today and the later days, as one unrolled week.

mod history;
mod rest;

use super::{Changes, Replanned, Request, TIE, changes, cost_if_idle, identified, joined_to_the_past};
use crate::check::{self, Checked, Cost, follow};
use crate::control::Control;
use crate::problem::{Activity, Problem, Route, max, min};
use crate::record::{Identity, Log, StatedActivity, StatedPlan, StatedRoute, identify};
use crate::reports::{as_planned, done_by};
use crate::rules::time;
use crate::rules::weekly_hours::Shortest;
use crate::search::{self, Found, Switches};
use crate::week::{Fleet, Unrolled, with_enough_vehicles};
use history::History;
use rest::{Outset, Today};

/// An order that has failed waits a further day only if that saves more than so many routes cost.
const ROUTES_A_DELAY: f64 = 10.0;

/// As [`super::replan`].
pub fn replan(
    whole: &Problem,
    earlier: &StatedPlan,
    request: &Request,
    switches: Switches,
    control: &Control,
) -> Replanned {
    let earlier = &identified(earlier);
    let (now, today) = if request.now.is_some() { (request.now, request.today) } else { (earlier.now, earlier.today) };
    let in_use = || earlier.routes.iter().filter(|route| !earlier.is_idle(route));
    let past_routes = in_use().filter(|route| route.who.day < today);
    let past: Vec<_> = past_routes.map(|route| done_by(whole, earlier, route, f64::INFINITY)).collect();
    let cost_of =
        |route| Cost::of(whole, &follow(whole, &as_planned(route), earlier.now_for(route), f64::INFINITY)).total();
    let earlier_cost = max(in_use().map(cost_of).sum(), 1.0);
    let known = earlier.routes.iter().map(|route| route.who);
    let down = request.down.iter().map(|&who| Identity { is_down: true, ..who });
    let fleet = Fleet::of_individuals(whole, &known.chain(down).collect::<Vec<_>>());
    let outset = Outset {
        whole,
        earlier,
        now,
        today,
        history: History::of(whole, &past),
        change_cost: if request.change_cost > 0.0 { request.change_cost } else { TIE * earlier_cost },
        delay_cost: ROUTES_A_DELAY * earlier_cost / in_use().count().max(1) as f64 + 2.0 * request.change_cost,
    };
    let (week, of_today) = with_enough_vehicles(whole, fleet, switches, control, |fleet| outset.unroll(fleet));
    control.renumber(week.origins.clone());
    let sunk = past.iter().map(|log| Cost::of(whole, log).total()).sum::<f64>() + cost_if_idle(whole, &of_today.day);
    let Found { routes, cheapest } = search::solve_evenly(&week.problem, &week.start, switches, control, sunk);
    let finish = |routes| joined(&outset, &week, &of_today, past.clone(), routes, control.margin);
    let (checked, cheapest) = (finish(routes), cheapest.map(finish));
    Replanned {
        changes: Changes { losses: of_today.day.losses, ..changes(whole, earlier, &checked) },
        checked,
        cheapest,
    }
}

/// The whole week: the `logs` of its earlier days, and the search's `routes` for the rest.
fn joined(
    outset: &Outset,
    week: &Unrolled,
    of_today: &Today,
    mut logs: Vec<Log>,
    routes: Vec<Route>,
    margin: f64,
) -> Checked {
    let &Outset { whole, earlier, now, today, .. } = outset;
    let mut remaining = of_today.remaining.clone();
    keep_hours_for_later_days(week, &routes, today, &mut remaining.problem);
    let (todays, later): (Vec<_>, Vec<_>) =
        routes.into_iter().partition(|route| week.drivers[route.vehicle].day == today);
    let of_the_day = |route: Route| Route {
        vehicle: week.problem.vehicles[route.vehicle].kind,
        activities: route.activities.iter().map(|&at| Activity { node: of_today.nodes[&at.node], ..at }).collect(),
    };
    let (todays, mut idle) = joined_to_the_past(
        whole,
        &of_today.day,
        &remaining,
        todays.into_iter().map(of_the_day).collect(),
        margin,
        false,
    );
    logs.extend(todays);
    idle.retain(|who| who.is_down || who.route_number.is_some());
    idle.extend(
        earlier.routes.iter().map(|route| Identity { is_down: false, ..route.who }).filter(|who| who.day > today),
    );

    let mut later: Vec<StatedRoute> = week.stated(whole, later);
    for StatedActivity { activity, is_locked, .. } in later.iter_mut().flat_map(|route| &mut route.activities) {
        *is_locked = of_today.day.is_locked[activity.node];
    }
    let mut logs = check::with_logs_of(whole, &StatedPlan { routes: later, now, today, margin }, logs);
    let mut in_use: Vec<_> = logs.iter().map(|log| log.who).collect();
    identify(&mut in_use, &mut idle);
    logs.iter_mut().zip(in_use).for_each(|(log, who)| log.who = who);
    logs.sort_by_key(|log| (log.who.day, log.who.route_number));
    Checked { margin, ..check::verdict(whole, logs, idle, now, today) }
}

/// Today's routes are timed first. This keeps each from waiting so long that its vehicle's later ones no longer fit.
fn keep_hours_for_later_days(week: &Unrolled, routes: &[Route], today: usize, of_today: &mut Problem) {
    if !week.problem.uses.weekly_hours {
        return;
    }
    let (problem, mut shortest) = (&week.problem, Shortest::new(&week.problem));
    let mut hours = vec![0.0; problem.week.individual_count() as usize];
    let mut todays = Vec::new();
    for route in routes {
        let vehicle = &problem.vehicles[route.vehicle];
        let Some(individual) = vehicle.individual.filter(|_| vehicle.max_total_duration.is_finite()) else { continue };
        let least = shortest.duration(route.vehicle, time::calls(problem, vehicle, &route.activities));
        hours[individual as usize] += least;
        todays.extend((vehicle.day() == today).then_some((vehicle, individual, least)));
    }
    for (vehicle, individual, least) in todays {
        let longest = least + max(vehicle.max_total_duration - hours[individual as usize], 0.0);
        let own = &mut of_today.vehicles[vehicle.kind];
        if own.is_under_way() {
            own.end_by = min(own.end_by, own.depart_from + longest - own.worked());
        } else {
            own.max_duration = min(own.max_duration, longest);
        }
    }
}
