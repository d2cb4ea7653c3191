//! The steps of a route, with their times in ticks: VROOM's hundredths of a second.

use crate::problem::{Problem, Vehicle, Visit};
use crate::rules::time::{self, TICKS_A_SECOND};

pub type Ticks = i64;

/// The last second that VROOM's JSON can state.
const END_OF_TIME: f64 = u32::MAX as f64;
const METRES_A_KM: f64 = 1000.0;

pub fn ticks(seconds: f64) -> Ticks {
    (seconds.clamp(0.0, END_OF_TIME) * TICKS_A_SECOND).round() as Ticks
}

/// VROOM cuts off the hundredths.
pub fn seconds(ticks: Ticks) -> i64 {
    ticks / TICKS_A_SECOND as i64
}

/// An infinite distance becomes the largest number.
pub fn metres(km: f64) -> i64 {
    (km * METRES_A_KM).round() as i64
}

/// One entry of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The departure.
    Start,
    /// The job or the end of a shipment at this node.
    Visit(usize),
    /// The vehicle's break with this index.
    Break(usize),
    /// The last arrival.
    End,
}

/// The drive from one stop to the next.
#[derive(Clone, Copy, Default)]
pub struct Leg {
    pub drive: Ticks,
    pub metres: i64,
    /// Its entry in a matrix of costs, if the vehicle has one.
    pub price: i64,
}

/// A step with all that bears on its time and cost.
pub struct Described {
    pub step: Step,
    /// The leg that leads to it, or that a break lies on.
    pub leg: Leg,
    pub setup: Ticks,
    pub service: Ticks,
    /// The spans in which it may start.
    pub windows: Vec<(Ticks, Ticks)>,
}

impl Described {
    pub fn is_break(&self) -> bool {
        matches!(self.step, Step::Break(_))
    }

    pub fn stay(&self) -> Ticks {
        self.setup + self.service
    }
}

/// How far a start lies after the nearest of some windows. It is negative before that window, and zero within it.
pub fn lateness(windows: impl Iterator<Item = (i64, i64)>, start: i64) -> i64 {
    windows.map(|(opens, closes)| start - start.clamp(opens, closes)).min_by_key(|off| off.abs()).unwrap_or(0)
}

/// The visits among some steps.
pub fn visits_among<'a>(problem: &Problem, steps: impl IntoIterator<Item = &'a Step>) -> Vec<Visit> {
    let visit = |step: &Step| if let Step::Visit(customer) = *step { Some(problem.whole(customer)) } else { None };
    steps.into_iter().filter_map(visit).collect()
}

/// The `steps` run from the start to the end.
pub fn describe(problem: &Problem, vehicle: &Vehicle, steps: &[Step]) -> Vec<Described> {
    let visits = visits_among(problem, steps);
    let stops: Vec<_> =
        [vehicle.start].into_iter().chain(visits.iter().map(|visit| visit.node)).chain([vehicle.end]).collect();
    let (roads, mut visits_made) = (problem.roads(vehicle), 0);
    let describe_one = |&step: &Step| {
        let (from, to) = (stops[visits_made], stops[visits_made + 1]);
        let (length, drive) = roads.leg(from, to);
        let (setup, service, windows) = match step {
            Step::Start => (0.0, 0.0, vec![(vehicle.depart_from, END_OF_TIME)]),
            Step::End => (0.0, 0.0, vec![(0.0, vehicle.end_by)]),
            Step::Break(index) => {
                let rule = &vehicle.required_breaks()[index];
                (0.0, rule.duration, rule.windows.clone())
            }
            Step::Visit(customer) => {
                visits_made += 1;
                let stay = time::stay_of(problem, vehicle, from, customer, length);
                (stay.setup, stay.service, windows_of(problem, customer))
            }
        };
        let leg =
            Leg { drive: ticks(drive), metres: metres(roads.true_distance(from, to)), price: length.round() as i64 };
        Described {
            step,
            leg: if step == Step::Start { Leg::default() } else { leg },
            setup: ticks(setup),
            service: ticks(service),
            windows: windows.into_iter().map(|(opens, closes)| (ticks(opens), ticks(closes))).collect(),
        }
    };
    steps.iter().map(describe_one).collect()
}

fn windows_of(problem: &Problem, customer: usize) -> Vec<(f64, f64)> {
    let several = &problem.terms_of(customer).windows[..];
    let windows = if several.is_empty() { std::slice::from_ref(&problem.nodes[customer].window) } else { several };
    windows.iter().map(|window| (window.first, window.last)).collect()
}
