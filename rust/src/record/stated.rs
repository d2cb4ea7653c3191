//! A plan as a file or a program states it. It may leave out any figure.

use std::cmp::Ordering;

use super::{BreakTaken, Identity, Log, Logged, Rates, Report, Stage};
use crate::problem::{Activity, Load, Problem, Route};

/// News of an activity's times since it was planned.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct Update {
    /// It stands in any case, but service still waits for its window.
    pub arrival: Option<f64>,
    pub start: Option<f64>,
    pub leave: Option<f64>,
    /// An observed start and leave stand even where the model says that they cannot be. Others only delay.
    pub is_observed: bool,
    /// A visit that is reported as over, with no time, was over by then.
    pub leave_by: Option<f64>,
}

impl Update {
    /// Whether the activity has these times already.
    pub fn agrees_with(&self, stated: &StatedActivity) -> bool {
        let pairs = [(self.arrival, stated.arrival), (self.start, stated.start), (self.leave, stated.leave)];
        pairs.iter().all(|(news, known)| news.is_none() || news == known)
            && self.leave_by.is_none_or(|limit| stated.leave.is_some_and(|leave| leave <= limit))
    }
}

/// See [`super::Logged`].
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct StatedActivity {
    pub activity: Activity,
    pub is_reload: bool,
    pub stage: Stage,
    pub is_locked: bool,
    pub receiver: Option<usize>,
    pub distance: Option<f64>,
    pub driving: Option<f64>,
    pub arrival: Option<f64>,
    pub start: Option<f64>,
    pub leave: Option<f64>,
    pub load: Option<Load>,
    pub extra_load: Option<Vec<f64>>,
    pub early: Option<f64>,
    pub late: Option<f64>,
    pub unpreferred: Option<f64>,
    pub satisfaction: Option<f64>,
    pub update: Option<Update>,
    pub report: Option<Box<Report>>,
}

impl StatedActivity {
    /// Whether it has a report of which `holds` is true.
    pub fn is_reported(&self, holds: impl Fn(&Report) -> bool) -> bool {
        self.report.as_deref().is_some_and(holds)
    }
}

impl From<&Logged> for StatedActivity {
    fn from(logged: &Logged) -> Self {
        Self {
            activity: logged.activity,
            is_reload: logged.is_reload,
            stage: logged.stage,
            is_locked: logged.is_locked,
            receiver: logged.receiver,
            distance: Some(logged.leg.distance),
            driving: Some(logged.leg.driving),
            arrival: Some(logged.arrival),
            start: Some(logged.start),
            leave: Some(logged.leave),
            load: Some(logged.cargo.load),
            extra_load: Some(logged.cargo.extra_load.clone()),
            early: Some(logged.early),
            late: Some(logged.late),
            unpreferred: Some(logged.unpreferred),
            satisfaction: Some(logged.satisfaction),
            update: None,
            report: logged.report.clone(),
        }
    }
}

/// See [`super::BreakTaken`]. Without an index, it is the vehicle's break that its start is nearest to.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct StatedBreak {
    pub index: Option<usize>,
    pub start: Option<f64>,
    pub end: Option<f64>,
}

/// See [`super::Log`]. With no activities and no departure before the plan's `now`, its vehicle is idle.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct StatedRoute {
    pub who: Identity,
    pub rates: Option<Rates>,
    pub departure: Option<f64>,
    pub end: Option<f64>,
    /// Of the whole route.
    pub distance: Option<f64>,
    pub driving: Option<f64>,
    pub load: Option<Load>,
    pub extra_load: Option<Vec<f64>>,
    pub activities: Vec<StatedActivity>,
    pub breaks: Vec<StatedBreak>,
    /// How far off its times may be, as in a stop list that shows whole minutes.
    pub rounding: f64,
    /// Whether its driver reports each stop, as on the board, and not just what goes wrong.
    pub reports_every_stop: bool,
    /// Whether the stops after its last report stay open when their time has passed, and are not assumed to be done.
    pub awaits_reports: bool,
}

impl From<&Log> for StatedRoute {
    /// With every figure, as its plan's file would state it.
    fn from(log: &Log) -> Self {
        let halt = |taken: &BreakTaken| StatedBreak {
            index: Some(taken.index),
            start: Some(taken.start),
            end: Some(taken.end),
        };
        Self {
            who: log.who,
            rates: Some(log.rates),
            departure: Some(log.departure),
            end: Some(log.end),
            distance: Some(log.driven().distance),
            driving: Some(log.driven().driving),
            load: Some(log.cargo.load),
            extra_load: Some(log.cargo.extra_load.clone()),
            activities: log.activities.iter().map(Into::into).collect(),
            breaks: log.breaks.iter().map(halt).collect(),
            rounding: 0.0,
            reports_every_stop: false,
            awaits_reports: false,
        }
    }
}

/// A plan's routes and idle vehicles.
#[derive(Clone, Debug, Default)]
pub struct StatedPlan {
    /// In the plan's order.
    pub routes: Vec<StatedRoute>,
    /// The time at which it was planned again. What lies before that is its past.
    pub now: Option<f64>,
    /// The day of that time, where there are several.
    pub today: usize,
    /// How long before its window closes each visit is to start, where the plan leaves its time out.
    pub margin: f64,
}

impl StatedRoute {
    /// A route with no times.
    pub fn of(problem: &Problem, route: &Route) -> Self {
        let stated = |&activity: &Activity| StatedActivity {
            activity,
            is_reload: problem.is_depot(activity.node),
            ..StatedActivity::default()
        };
        let activities = route.activities.iter().map(stated).collect();
        Self { who: Identity::of_type(route.vehicle), activities, ..Self::default() }
    }

    /// Its type and activities alone, without former stops.
    pub fn to_route(&self, problem: &Problem) -> Route {
        let activities = self.activities.iter().map(|stated| stated.activity);
        Route { vehicle: self.who.vehicle, activities: activities.filter(|at| problem.has_node(at.node)).collect() }
    }

    /// Whether it had left when its plan was made, at `now`.
    pub fn had_left(&self, now: Option<f64>) -> bool {
        self.activities.iter().any(|stated| stated.stage != Stage::Planned)
            || self.departure.zip(now).is_some_and(|(departure, now)| departure < now)
    }

    /// Whether it states none of its times.
    pub fn is_untimed(&self) -> bool {
        self.departure.is_none() && self.activities.iter().all(|stated| stated.start.is_none())
    }

    /// Whether it stands for a vehicle that has no route.
    pub fn is_idle(&self, now: Option<f64>) -> bool {
        self.activities.is_empty() && !self.had_left(now)
    }
}

/// The time `now` on the day `today`, as it is for the routes of a `day`: an earlier one is over, and a later one has
/// not begun.
pub fn now_on(day: usize, now: Option<f64>, today: usize) -> Option<f64> {
    match day.cmp(&today) {
        Ordering::Less => now.and(Some(f64::INFINITY)),
        Ordering::Equal => now,
        Ordering::Greater => None,
    }
}

impl StatedPlan {
    /// Its time as it is for one of its routes. See [`now_on`].
    pub fn now_for(&self, route: &StatedRoute) -> Option<f64> {
        now_on(route.who.day, self.now, self.today)
    }

    /// Whether one of its routes stands for a vehicle that has none.
    pub fn is_idle(&self, route: &StatedRoute) -> bool {
        route.is_idle(self.now_for(route))
    }

    /// Routes with no times, in an order that does not depend on an engine's own.
    pub fn of(problem: &Problem, mut routes: Vec<Route>) -> Self {
        routes.sort_unstable();
        Self { routes: routes.iter().map(|route| StatedRoute::of(problem, route)).collect(), ..Self::default() }
    }
}
