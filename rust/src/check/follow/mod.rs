//! Follows a plan through its day: a delay carries forward, and nothing starts sooner than planned unless the driver is
//! seen to be ahead.
//!
//! In the past, legs and stays take as long as the plan recorded, whatever the problem says today.

mod cargo;
mod legs;

use super::audit::audit;
use super::drive::{drive, entry_for, price_start};
use crate::problem::{Break, Paces, Problem, Vehicle, max, min};
use crate::record::{BreakTaken, Leg, Log, Logged, Stage, StatedActivity, StatedBreak, StatedRoute, Update};
use crate::rules::preferences;
use crate::rules::time::{self, Journey, Timer};
use legs::Legs;

/// The log of a route whose plan was made at `planned_at`, and whose past lasts until `past_until`.
pub fn follow(problem: &Problem, route: &StatedRoute, planned_at: Option<f64>, past_until: f64) -> Log {
    let stand_in;
    let vehicle = match problem.vehicles.get(route.who.vehicle) {
        Some(vehicle) => vehicle,
        None => {
            stand_in = Vehicle { breaks: Vec::new(), rest: None, ..problem.vehicles[0].clone() };
            &stand_in
        }
    };
    let along = |route: &StatedRoute| Follower::new(problem, vehicle, route, past_until).log(planned_at);
    if let Some(timed) = with_best_times(problem, route).filter(|_| !route.had_left(planned_at)) {
        return along(&timed);
    }
    let log = along(route);
    if route.rounding == 0.0 || route.who.vehicle >= problem.vehicles.len() {
        return log;
    }
    // A departure that was rounded up may just miss a window.
    let sooner = along(&StatedRoute { departure: Some(log.departure - 0.999 * route.rounding), ..route.clone() });
    let faults = |log: &Log| audit(problem, log, None).violations.len();
    if faults(&sooner) < faults(&log) { sooner } else { log }
}

/// The route with its best times stated, if it leaves some out or shows them rounded.
fn with_best_times(problem: &Problem, route: &StatedRoute) -> Option<StatedRoute> {
    let is_exact = route.rounding == 0.0;
    let is_timed = route.departure.is_some() && route.activities.iter().all(|stated| stated.start.is_some());
    let is_known = route.activities.iter().all(|stated| problem.has_node(stated.activity.node));
    if (is_exact && is_timed) || !is_known || route.who.vehicle >= problem.vehicles.len() {
        return None;
    }
    let untimed = StatedRoute::of(problem, &route.to_route(problem));
    let best = drive(problem, if is_exact { route } else { &untimed }, &mut Timer::default());
    let agrees =
        |shown: Option<f64>, exact: f64| is_exact || shown.is_none_or(|shown| (shown - exact).abs() <= route.rounding);
    let pairs = || route.activities.iter().zip(&best.activities);
    let departure = if agrees(route.departure, best.departure) { Some(best.departure) } else { return None };
    if !pairs().all(|(stated, logged)| agrees(stated.start, logged.start)) {
        return route.departure.is_none().then(|| StatedRoute { departure, ..route.clone() });
    }
    let timed = |(stated, logged): (&StatedActivity, &Logged)| {
        let later_leave = stated.leave.filter(|&leave| !is_exact && leave > logged.leave + route.rounding);
        let update = stated.update.or(later_leave.map(|leave| Update { leave: Some(leave), ..Update::default() }));
        StatedActivity { arrival: None, start: Some(logged.start), leave: None, update, ..stated.clone() }
    };
    let stated_break =
        |taken: &BreakTaken| StatedBreak { index: Some(taken.index), start: Some(taken.start), end: None };
    Some(StatedRoute {
        departure,
        end: None,
        activities: pairs().map(timed).collect(),
        breaks: best.breaks.iter().map(stated_break).collect(),
        rounding: 0.0,
        ..route.clone()
    })
}

/// A break or a planned rest that is still ahead.
struct Pending {
    index: usize,
    rule: Break,
    planned: Option<f64>,
}

/// A vehicle on its way.
struct Follower<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    route: &'a StatedRoute,
    past_until: f64,
    /// How far off a stated time may be.
    slack: f64,
    pending: Vec<Pending>,
    log: Log,
    /// Whether it left its last stop as planned.
    is_on_time: bool,
    /// Whether it left that stop sooner, and so no longer waits for the planned times.
    is_ahead: bool,
}

impl<'a> Follower<'a> {
    fn new(problem: &'a Problem, vehicle: &'a Vehicle, route: &'a StatedRoute, past_until: f64) -> Self {
        let rates = problem.vehicles.get(route.who.vehicle).map(Into::into).or(route.rates).unwrap_or(vehicle.into());
        let departure = route.departure.unwrap_or(vehicle.depart_from);
        Self {
            problem,
            vehicle,
            route,
            past_until,
            slack: route.rounding + problem.tolerance.lenient().slack(),
            pending: pending_breaks(vehicle, route, past_until),
            log: Log { who: route.who, rates, departure, ..Log::default() },
            is_on_time: route.rounding == 0.0,
            is_ahead: false,
        }
    }

    fn log(mut self, planned_at: Option<f64>) -> Log {
        let (problem, route) = (self.problem, self.route);
        let legs = Legs::new(problem, self.vehicle, route);
        for (index, stated) in route.activities.iter().enumerate() {
            let is_past = stated.stage != Stage::Planned || self.log.leave_before(index) < self.past_until;
            let (leg, paces) = legs.to(index, is_past, &self.log);
            let logged = self.timed(index, Logged { leg, ..entry_for(problem, stated) }, paces, is_past);
            self.log.activities.push(logged);
        }
        let (count, leave) = (route.activities.len(), self.log.leave_before(route.activities.len()));
        let is_past = leave < self.past_until || route.who.is_down;
        let (leg, paces) = legs.to(count, is_past, &self.log);
        let (recorded, mut journey) = (route.end.filter(|_| is_past && self.is_on_time), self.journey(paces, leave));
        if problem.is_depot(self.vehicle.end) || recorded.is_some() {
            self.halt_on(&mut journey, recorded.is_some(), |arrival| {
                (f64::INFINITY, max(arrival, recorded.unwrap_or(arrival)))
            });
        }
        (self.log.last_leg, self.log.end) =
            (Leg { driving: journey.driving, ..leg }, recorded.unwrap_or(journey.arrival));
        self.keep_order();
        cargo::fill_in(problem, route, planned_at, &mut self.log);
        self.log
    }

    /// Times the activity at `index`. With `is_past`, the vehicle has set out for it.
    fn timed(&mut self, index: usize, mut logged: Logged, paces: Paces, is_past: bool) -> Logged {
        let (problem, stated) = (self.problem, &self.route.activities[index]);
        let (node, leave) = (stated.activity.node, self.log.leave_before(index));
        let is_fact =
            self.is_on_time && stated.stage == Stage::Done && stated.update.is_none_or(|news| news.agrees_with(stated));
        let mut update = stated.update.filter(|_| !is_fact).unwrap_or_default();
        let has_begun = stated.stage == Stage::Done || stated.start.is_some_and(|start| start < self.past_until);
        let recorded_stay =
            stated.start.zip(stated.leave).map(|(start, leave)| leave - start).filter(|&stay| stay >= 0.0);
        let from = self.log.node_before(index, self.vehicle.start);
        let usual_stay = problem
            .has_node(node)
            .then(|| time::stay_at(problem, self.vehicle, from, &stated.activity, logged.leg.distance));
        let is_recorded = self.route.rounding == 0.0 && (has_begun || stated.stage == Stage::Next);
        let stay = recorded_stay.filter(|_| is_recorded).or(usual_stay).or(recorded_stay).unwrap_or(0.0);
        let (route, vehicle, slack) = (self.route, self.vehicle, self.slack);
        let came_sooner = update.arrival.zip(stated.arrival).is_some_and(|(came, planned)| came < planned - slack);
        let is_ahead = self.is_ahead || came_sooner;
        let start_after = |arrival: f64, update: Update| match (update, stated.start) {
            (_, Some(start)) if is_fact => start,
            (Update { is_observed: true, start: Some(start), .. }, _) => start,
            (Update { is_observed, start: delayed, leave, .. }, planned) => {
                let arrival = update.arrival.unwrap_or(arrival);
                let free_at = max(arrival, delayed.unwrap_or(arrival));
                let start = match planned {
                    _ if is_ahead => planned_start(
                        problem,
                        vehicle,
                        route,
                        index,
                        free_at,
                        worth_waiting_for(problem, stated, free_at),
                        slack,
                    ),
                    Some(start) if is_recorded && has_begun && free_at <= start + slack => start,
                    _ => planned_start(problem, vehicle, route, index, free_at, planned, slack),
                };
                // A visit that was over sooner was shorter, before it can have begun sooner than the vehicle could come.
                leave.filter(|_| is_observed).map_or(start, |leave| min(start, min(max(leave - stay, arrival), leave)))
            }
        };
        let recorded_arrival = stated.arrival.filter(|_| is_past && self.is_on_time);
        let is_as_planned = self.is_on_time && is_past && stated.start.is_some() && update.start.is_none();
        let mut journey = self.journey(paces, leave);
        let is_seen = update.is_observed || update.arrival.is_some();
        self.halt_on(&mut journey, is_as_planned || is_seen, |arrival| {
            let start = start_after(arrival, update);
            (start, start + stay)
        });
        let arrival = journey.arrival;
        logged.leg.driving = journey.driving;
        let arrival =
            recorded_arrival.map_or(arrival, |recorded| if arrival <= recorded + slack { recorded } else { arrival });
        if let Some(limit) = update.leave_by.filter(|&limit| start_after(arrival, update) + stay > limit + slack) {
            update = Update { leave: update.leave.or(Some(limit)), is_observed: true, ..update };
        }
        logged.start = start_after(arrival, update);
        logged.arrival = min(update.arrival.unwrap_or(arrival), logged.start);
        let is_same =
            |stated: Option<f64>, followed: f64| stated.is_none_or(|stated| (stated - followed).abs() <= slack);
        logged.leave = match update.leave.or(stated.leave.filter(|_| route.rounding > 0.0 && !is_ahead)) {
            Some(leave) if update.is_observed => max(leave, logged.start),
            Some(leave) if leave > logged.start + stay + 2.0 * slack => leave,
            _ => stated
                .leave
                .filter(|_| is_recorded && stated.start == Some(logged.start) && recorded_stay.is_some())
                .unwrap_or(logged.start + stay),
        };
        self.is_on_time =
            route.rounding == 0.0 && is_same(stated.start, logged.start) && is_same(stated.leave, logged.leave);
        if let Some(planned_leave) = stated.leave.or(stated.start.map(|start| start + stay)) {
            self.is_ahead = (is_ahead || update.is_observed) && logged.leave < planned_leave - 2.0 * slack;
        }
        if self.is_ahead {
            // Rests now fall due at other times.
            self.pending.retain(|halt| halt.index != BreakTaken::REST);
        }
        let paid = stated.satisfaction.filter(|_| has_begun && is_same(stated.start, logged.start));
        if problem.has_node(node) && !logged.is_reload && (paid.is_none() || stated.driving.is_none()) {
            price_start(
                problem,
                &time::window_at(problem, node, logged.start, problem.tolerance.lenient()),
                &mut logged,
            );
        } else {
            (logged.early, logged.late) = (stated.early.unwrap_or(0.0), stated.late.unwrap_or(0.0));
            logged.satisfaction = stated.satisfaction.unwrap_or(1.0);
        }
        logged.unpreferred = match stated.unpreferred.filter(|_| has_begun || !problem.has_node(node)) {
            Some(paid) => paid,
            None if problem.has_node(node) && preferences::is_unpreferred(problem, route.who.vehicle, node) => {
                problem.unpreferred_cost
            }
            None => 0.0,
        };
        logged
    }

    fn journey<'p>(&self, paces: Paces<'p>, leave: f64) -> Journey<'p> {
        let tolerance = self.problem.tolerance.lenient().widened_by(2.0 * self.route.rounding);
        Journey::new(paces, leave, tolerance).resting(self.log.last_stint(self.vehicle, tolerance))
    }

    /// Takes the breaks and rests on a leg. Those are the planned ones and, unless the leg `is_settled`, any that would be
    /// late after the next stop, whose start and leave `next` gives for an arrival.
    fn halt_on(&mut self, journey: &mut Journey, is_settled: bool, next: impl Fn(f64) -> (f64, f64)) {
        let (tolerance, breaks) = (self.problem.tolerance.lenient(), &mut self.log.breaks);
        self.pending.retain(|&Pending { index, rule, planned }| {
            let (next_start, next_leave) = next(journey.arrival);
            // A rest that a new plan has made needless may lie after the route's end.
            let horizon =
                if index == BreakTaken::REST { min(next_start, next_leave + rule.duration) } else { next_start };
            let is_planned = planned.is_some_and(|planned| planned + rule.duration / 2.0 < horizon);
            let is_due = is_planned || (!is_settled && time::owes(&rule, self.log.departure, next_leave, tolerance));
            if is_due {
                // A rounded time must not push back what follows.
                let wished = planned.filter(|_| is_planned).map_or(rule.ready, |planned| planned - self.route.rounding);
                let start_after = |free_from: f64| {
                    let start = max(max(wished, rule.ready), free_from);
                    if start <= wished + tolerance.slack() { wished } else { start }
                };
                if !is_settled {
                    let start = start_after(journey.free_from);
                    breaks.extend(
                        journey
                            .rest_as_due(Some(start..start + rule.duration), &next)
                            .into_iter()
                            .map(BreakTaken::rest),
                    );
                }
                let start = start_after(journey.free_from);
                journey.halt(start, rule.duration);
                breaks.push(BreakTaken { index, start, end: start + rule.duration });
            }
            !is_due
        });
        if !is_settled {
            breaks.extend(journey.rest_as_due(None, &next).into_iter().map(BreakTaken::rest));
        }
    }

    /// A driver who is seen to be ahead of the plan was done with the earlier stops by then.
    fn keep_order(&mut self) {
        let mut limit = f64::INFINITY;
        for logged in self.log.activities.iter_mut().rev() {
            logged.leave = min(logged.leave, limit);
            logged.start = min(logged.start, logged.leave);
            logged.arrival = min(logged.arrival, logged.start);
            limit = logged.arrival + self.slack;
        }
        self.log.departure = min(self.log.departure, limit);
    }
}

/// The vehicle's breaks and the planned rests in order, each with its planned start. One that has begun lasts as long as the plan recorded.
fn pending_breaks(vehicle: &Vehicle, route: &StatedRoute, past_until: f64) -> Vec<Pending> {
    let mut pending: Vec<_> =
        vehicle.breaks.iter().enumerate().map(|(index, &rule)| Pending { index, rule, planned: None }).collect();
    let (rests, breaks): (Vec<&StatedBreak>, Vec<_>) =
        route.breaks.iter().partition(|stated| stated.index == Some(BreakTaken::REST));
    for (position, stated) in breaks.into_iter().enumerate() {
        let Some(start) = stated.start else { continue };
        let offset = |index: &usize| max(vehicle.breaks[*index].ready - start, start - vehicle.breaks[*index].due);
        let nearest = || (0..vehicle.breaks.len()).min_by(|a, b| offset(a).total_cmp(&offset(b)));
        let index = stated.index.or_else(nearest).unwrap_or(position);
        let usual = vehicle.breaks.get(index).copied();
        let duration = stated.end.map(|end| max(end - start, 0.0)).or(usual.map(|rule| rule.duration)).unwrap_or(0.0);
        let as_taken = (start < past_until).then_some(Break { ready: start, due: start, duration });
        let rule = if route.rounding == 0.0 { as_taken.or(usual) } else { usual.or(as_taken) };
        pending.retain(|other| other.index != index);
        pending.extend(rule.map(|rule| Pending { index, rule, planned: Some(start) }));
    }
    pending.sort_by_key(|pending| pending.index);
    for (start, end) in rests.into_iter().filter_map(|stated| Some((stated.start?, stated.end))) {
        let recorded = end.filter(|_| start < past_until).map(|end| max(end - start, 0.0));
        let usual = vehicle.rest.map(|rest| rest.duration);
        if let Some(duration) = if route.rounding == 0.0 { recorded.or(usual) } else { usual.or(recorded) } {
            let rule = Break { ready: start - route.rounding, due: f64::INFINITY, duration };
            let place = pending.iter().take_while(|other| other.planned.unwrap_or(other.rule.due) <= start).count();
            pending.insert(place, Pending { index: BreakTaken::REST, rule, planned: Some(start) });
        }
    }
    pending
}

/// What a driver who is ahead still waits for: the preferred window, if the plan did.
fn worth_waiting_for(problem: &Problem, stated: &StatedActivity, arrival: f64) -> Option<f64> {
    let node = stated.activity.node;
    let may_wait = problem.waits_by_choice && !stated.is_reload && problem.has_node(node);
    let planned = stated.start.filter(|_| may_wait)?;
    Some(min(planned, time::window_at(problem, node, arrival, problem.tolerance.lenient()).ready))
}

/// The start of the activity at `index` after an `arrival`: as `planned`, or else as soon as it can.
fn planned_start(
    problem: &Problem,
    vehicle: &Vehicle,
    route: &StatedRoute,
    index: usize,
    arrival: f64,
    planned: Option<f64>,
    slack: f64,
) -> f64 {
    let StatedActivity { activity, is_reload, .. } = route.activities[index];
    if !problem.has_node(activity.node) {
        return max(arrival, planned.unwrap_or(arrival));
    }
    let window = if is_reload {
        let trip = route.activities[index + 1..].iter().take_while(|visit| !visit.is_reload);
        let releases = trip.filter_map(|visit| Some(problem.nodes.get(visit.activity.node)?.release));
        time::reload_window(problem, vehicle, activity.node, releases.fold(f64::NEG_INFINITY, max))
    } else {
        let wished = max(arrival, planned.map_or(arrival, |start| start - slack));
        time::window_at(problem, activity.node, wished, problem.tolerance.lenient())
    };
    let soonest = max(arrival, window.first);
    // A wait that is only rounding, or that rounding carries past the window, is none.
    match planned.filter(|&start| start > soonest + 2.0 * slack) {
        Some(start) if start <= window.last + slack => min(start, window.last),
        other => other.unwrap_or(soonest),
    }
}
