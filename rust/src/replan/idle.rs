//! What a driver's idle time counts as, between the end of a log and now.

use crate::problem::{Problem, Rest, Vehicle, max, min};
use crate::record::{BreakTaken, Log};
use crate::rules::time::{self, MOST_RESTS, is_a_rest};

/// The breaks and rests that fit into that time, or that could start no later, in order.
pub fn halts(problem: &Problem, vehicle: &Vehicle, log: &Log, now: f64) -> Vec<BreakTaken> {
    let tolerance = problem.tolerance.lenient();
    let rest = log.last_stint(vehicle, tolerance).map(|(rest, stint)| (rest, stint.from));
    let mut idle = Idle { halts: Vec::new(), free_from: log.end, rest };
    // Away from a depot, the way on follows the last stop in the log. A rest there must come before any of its driving.
    if !problem.is_depot(vehicle.end) && rest.is_some_and(|(rest, _)| log.end + rest.duration <= now) {
        let is_clear = |due: f64| rest.is_some_and(|(rest, _)| due >= log.end + rest.duration || due < log.end);
        if vehicle.breaks.iter().all(|rule| is_clear(rule.due)) {
            idle.rest_at(log.end);
        }
    }
    for (index, rule) in vehicle.breaks.iter().enumerate() {
        let start = max(rule.ready, idle.free_from);
        let is_open = log.breaks.iter().all(|taken| taken.index != index)
            && time::owes(rule, log.departure, f64::INFINITY, problem.tolerance);
        if is_open && start < now && (start + rule.duration <= now || rule.due < now) {
            let is_long = rest.is_some_and(|(rest, _)| is_a_rest(&rest, rule.duration, tolerance));
            idle.rest_to_last_until(start, if is_long { start } else { start + rule.duration });
            let start = max(start, idle.free_from);
            idle.free_from = start + rule.duration;
            idle.halts.push(BreakTaken { index, start, end: idle.free_from });
            idle.rest.iter_mut().filter(|_| is_long).for_each(|(_, rested_at)| *rested_at = idle.free_from);
        }
    }
    if let Some((rest, _)) = rest {
        let last_start = now - rest.duration;
        idle.rest_to_last_until(last_start, last_start);
        if idle.free_from <= last_start {
            idle.rest_at(last_start);
        }
        idle.rest_to_last_until(now, now);
    }
    idle.halts
}

struct Idle {
    halts: Vec<BreakTaken>,
    free_from: f64,
    /// The driver's rule, and when the last rest ended.
    rest: Option<(Rest, f64)>,
}

impl Idle {
    fn rest_at(&mut self, start: f64) {
        if let Some((rest, rested_at)) = &mut self.rest {
            (self.free_from, *rested_at) = (start + rest.duration, start + rest.duration);
            self.halts.push(BreakTaken::rest(start..self.free_from));
        }
    }

    /// Rests so that none is overdue at `until`. Each is over by `busy_from` if it can be.
    fn rest_to_last_until(&mut self, busy_from: f64, until: f64) {
        while let Some((rest, rested_at)) = self.rest
            && rested_at + rest.after_working < until
            && rested_at < busy_from
            && self.halts.len() < MOST_RESTS
        {
            self.rest_at(max(min(rested_at + rest.after_working, busy_from - rest.duration), self.free_from));
        }
    }
}
