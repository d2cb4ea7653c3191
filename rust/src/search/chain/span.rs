//! The times of a run of activities, in a form that can be joined in constant time (Vidal et al., 2013).

use crate::problem::{Problem, Vehicle, max, min};
use crate::rules::time::{self, Call};

/// A run of activities under their hard windows alone.
#[derive(Clone, Copy)]
pub struct Span {
    /// Its driving and service.
    pub busy: f64,
    pub earliest_end: f64,
    pub latest_start: f64,
}

impl Span {
    /// No activity yet, beginning within these times.
    pub fn between(earliest: f64, latest: f64) -> Self {
        Self { busy: 0.0, earliest_end: earliest, latest_start: latest }
    }

    /// A trip of these `calls` that leaves no sooner than its `release`.
    pub fn of_trip(problem: &Problem, vehicle: &Vehicle, calls: impl Iterator<Item = Call>, release: f64) -> Self {
        let mut span = Self::between(max(release, vehicle.depart_from), f64::INFINITY);
        for call in calls {
            span = span.delayed(call.drive);
            let is_visit = problem.has_node(call.node) && !problem.is_depot(call.node);
            if is_visit {
                let node = &problem.nodes[call.node];
                span.earliest_end = time::open_from(problem, node, max(span.earliest_end, node.window.first));
                span.latest_start = min(span.latest_start, node.window.last - span.busy);
            } else {
                span.latest_start = min(span.latest_start, vehicle.end_by - span.busy);
            }
            span = span.delayed(call.stay);
        }
        span
    }

    /// The same, followed by something that takes `time`.
    #[inline]
    pub fn delayed(self, time: f64) -> Self {
        Self { busy: self.busy + time, earliest_end: self.earliest_end + time, ..self }
    }

    /// The same, followed by `next`. The caller must see that it ends in time for that.
    #[inline]
    pub fn then(self, next: &Self) -> Self {
        Self {
            busy: self.busy + next.busy,
            earliest_end: max(self.earliest_end + next.busy, next.earliest_end),
            latest_start: min(self.latest_start, next.latest_start - self.busy),
        }
    }

    /// The waiting that no choice of start avoids.
    #[inline]
    pub fn waiting(&self) -> f64 {
        max(self.earliest_end - self.latest_start - self.busy, 0.0)
    }
}
