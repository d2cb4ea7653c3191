//! A route as VROOM's answer states it, in whole seconds and with VROOM's rounding. docs/vroom.md has the meaning.
//!
//! - `steps`: what each step takes, and when it may start.
//! - `plan_mode`: the starts for steps in a given order, where windows may be missed.
//! - `answer`: the figures that follow from the starts, and the rules that those figures break.
//! - `cost`: what the route costs.

mod answer;
mod cost;
mod plan_mode;
mod steps;

pub use answer::{AnsweredRoute, AnsweredStep, Cause, Violation};
pub use cost::Tariff;
pub use plan_mode::ForcedStart;
pub use steps::Step;

use crate::problem::{Problem, Vehicle};
use crate::rules::time::{self, Times};
use steps::{describe, ticks};

/// The answer for a route that serves these `customers` in order.
/// The breaks get their places here. `None` if no timing keeps the windows and the breaks.
pub fn answer(problem: &Problem, vehicle: &Vehicle, tariff: &Tariff, customers: &[usize]) -> Option<AnsweredRoute> {
    let visits: Vec<_> = customers.iter().map(|&customer| problem.whole(customer)).collect();
    let calls: Vec<_> = time::calls(problem, vehicle, &visits).collect();
    let unstated = Times { starts: vec![None; customers.len()], ..Times::default() };
    let timetable = time::timetable(problem, vehicle, &calls, &unstated)?;

    let mut timed = vec![(Step::Start, timetable.departure)];
    let mut breaks = timetable.breaks.iter().enumerate().peekable();
    for index in 0..calls.len() {
        while let Some((number, &(_, start))) = breaks.next_if(|(_, (before, _))| *before == index) {
            timed.push((Step::Break(number), start));
        }
        timed.push(match visits.get(index) {
            Some(visit) => (Step::Visit(visit.node), timetable.starts[index]),
            // A route ends on arrival, so any earlier time will do.
            None => (Step::End, timetable.departure),
        });
    }
    let (steps, starts): (Vec<_>, Vec<_>) = timed.into_iter().map(|(step, start)| (step, ticks(start))).unzip();
    Some(answer::route(problem, vehicle, tariff, &describe(problem, vehicle, &steps), &starts))
}

/// The answer in plan mode, which keeps these steps, from the start to the end, whatever rules they break.
/// `None` if a road is missing, or if the forced starts cannot be kept.
pub fn answer_in_plan_mode(
    problem: &Problem,
    vehicle: &Vehicle,
    tariff: &Tariff,
    steps: &[Step],
    forced: &[ForcedStart],
) -> Option<AnsweredRoute> {
    let visits = steps::visits_among(problem, steps);
    if time::calls(problem, vehicle, &visits).any(|call| call.drive.is_infinite()) {
        return None;
    }
    let steps = describe(problem, vehicle, steps);
    let starts = plan_mode::best_starts(&steps, forced)?;
    Some(answer::route(problem, vehicle, tariff, &steps, &starts))
}
