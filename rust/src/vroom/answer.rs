//! The figures of a route's answer. Its violations are found from those same figures, so they speak of what is sent.

use super::cost::{self, Tariff};
use super::steps::{Described, Step, Ticks, lateness, metres, seconds, visits_among};
use crate::problem::{Load, Problem, Tolerance, Vehicle};
use crate::rules::time::may_drive_for;
use crate::rules::{compatibility, limits, load, shipments};

/// A kind of violation, as VROOM names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Cause {
    LeadTime,
    Delay,
    Load,
    MaxTasks,
    Skills,
    Precedence,
    MissingBreak,
    MaxTravelTime,
    MaxDistance,
}

/// A broken rule.
#[derive(Clone, Copy, Debug)]
pub struct Violation {
    /// Which.
    pub cause: Cause,
    /// The seconds by which a start misses its window.
    pub duration: Option<i64>,
}

/// A step's figures, in whole seconds and metres.
#[allow(missing_docs)]
pub struct AnsweredStep {
    pub step: Step,
    pub arrival: i64,
    pub waiting_time: i64,
    pub setup: i64,
    pub service: i64,
    /// The driving so far.
    pub duration: i64,
    /// The distance so far.
    pub distance: i64,
    /// On leaving, in the main measure and in each further one.
    pub load: Load,
    pub extra_load: Vec<f64>,
    /// Its start in seconds, with the hundredths.
    pub exact_start: f64,
    pub violations: Vec<Violation>,
}

/// A route's steps and cost.
#[allow(missing_docs)]
pub struct AnsweredRoute {
    pub steps: Vec<AnsweredStep>,
    pub cost: i128,
    /// Those that belong to no step.
    pub violations: Vec<Violation>,
}

/// Each step begins at its entry in `starts`, or on arrival if that is later.
pub(super) fn route(
    problem: &Problem,
    vehicle: &Vehicle,
    tariff: &Tariff,
    described: &[Described],
    starts: &[Ticks],
) -> AnsweredRoute {
    let mut steps = timed(described, starts);
    add_loads(problem, vehicle, &mut steps);
    add_violations(problem, vehicle, described, &mut steps);
    let is_taken = |index| described.iter().any(|each| each.step == Step::Break(index));
    let mut violations = Vec::new();
    if !(0..vehicle.required_breaks().len()).all(is_taken) {
        violations.push(Violation { cause: Cause::MissingBreak, duration: None });
    }
    let driving = steps.last().map_or(0, |end| end.duration);
    AnsweredRoute { cost: cost::of_route(vehicle, tariff, described, driving), steps, violations }
}

/// The steps with their times and distances. A vehicle drives on until a break starts, and finishes its leg after it.
fn timed(described: &[Described], starts: &[Ticks]) -> Vec<AnsweredStep> {
    let (mut free_from, mut driven_on_leg) = (starts[0], 0);
    let (mut duration, mut metres_to_last_stop) = (0, 0);
    let answered = |(each, &start): (&Described, &Ticks)| {
        let ahead = each.leg.drive - driven_on_leg;
        let driven = if each.is_break() { (start - free_from).clamp(0, ahead) } else { ahead };
        let arrival = free_from + driven;
        let start = start.max(arrival);
        duration += seconds(arrival) - seconds(free_from);
        free_from = start + each.stay();
        let distance = if each.is_break() {
            driven_on_leg += driven;
            let share = driven_on_leg as f64 / each.leg.drive.max(1) as f64;
            metres_to_last_stop + (share * each.leg.metres as f64).round() as i64
        } else {
            driven_on_leg = 0;
            metres_to_last_stop += each.leg.metres;
            metres_to_last_stop
        };
        AnsweredStep {
            step: each.step,
            arrival: seconds(arrival),
            waiting_time: seconds(start) - seconds(arrival),
            setup: seconds(each.setup),
            service: seconds(each.service),
            duration,
            distance,
            load: 0,
            extra_load: Vec::new(),
            exact_start: start as f64 / crate::rules::time::TICKS_A_SECOND,
            violations: Vec::new(),
        }
    };
    described.iter().zip(starts).map(answered).collect()
}

fn add_loads(problem: &Problem, vehicle: &Vehicle, steps: &mut [AnsweredStep]) {
    let visits = visits_among(problem, steps.iter().map(|answered| &answered.step));
    let mut on_legs = Vec::new();
    load::on_legs(problem, vehicle, &visits, |_, load| on_legs.push((load, Vec::new())));
    for measure in 0..vehicle.extra_capacity.len() {
        load::on_legs_in(problem, vehicle, measure, &visits, |leg, load| on_legs[leg].1.push(load));
    }
    let mut leg = 0;
    for answered in steps {
        leg += usize::from(matches!(answered.step, Step::Visit(_)));
        (answered.load, answered.extra_load) = on_legs[leg].clone();
    }
}

fn add_violations(problem: &Problem, vehicle: &Vehicle, described: &[Described], steps: &mut [AnsweredStep]) {
    let visits = visits_among(problem, described.iter().map(|each| &each.step));
    let unpaired = shipments::unpaired(problem, visits.iter().map(|visit| visit.node));
    let most_metres = metres(limits::max_true_distance(vehicle));
    let mut visits_made = 0;
    for (each, answered) in described.iter().zip(steps) {
        answered.violations.extend(missed_window(each, answered.arrival + answered.waiting_time));
        let mut causes = vec![
            (Cause::Load, is_overloaded(vehicle, answered)),
            (Cause::MaxTravelTime, !may_drive_for(vehicle, answered.duration as f64, problem.tolerance)),
            (Cause::MaxDistance, answered.distance > most_metres),
        ];
        if let Step::Visit(customer) = each.step {
            causes.extend([
                (Cause::Skills, !compatibility::allows(problem, vehicle, customer)),
                (Cause::Precedence, unpaired.contains(&visits_made)),
                (Cause::MaxTasks, !limits::may_make_stops(vehicle, visits_made + 1)),
            ]);
            visits_made += 1;
        }
        let broken = causes.into_iter().filter(|&(_, is_broken)| is_broken);
        answered.violations.extend(broken.map(|(cause, _)| Violation { cause, duration: None }));
    }
}

fn missed_window(step: &Described, start: i64) -> Option<Violation> {
    let windows = step.windows.iter().map(|&(opens, closes)| (seconds(opens), seconds(closes)));
    match lateness(windows, start) {
        0 => None,
        late @ 1.. => Some(Violation { cause: Cause::Delay, duration: Some(late) }),
        early => Some(Violation { cause: Cause::LeadTime, duration: Some(-early) }),
    }
}

fn is_overloaded(vehicle: &Vehicle, step: &AnsweredStep) -> bool {
    let mut further = step.extra_load.iter().zip(&vehicle.extra_capacity);
    !load::fits(vehicle, step.load)
        || further.any(|(&load, &capacity)| Tolerance::for_size(capacity).lenient().exceeds(load, capacity))
}
