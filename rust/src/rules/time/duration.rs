//! A route's shortest duration, from the duration segments of its heads and tails (Vidal et al., 2013).
//!
//! A route lasts at least its driving and service, and at least from its latest departure to its earliest end.

use super::{Windows, owes};
use crate::problem::{Break, Node, max, min};
use crate::rules::Stop;

/// What the duration depends on, before and after a stop.
#[derive(Clone, Copy, Default)]
struct Segment {
    /// Driving and service up to leaving it.
    busy: f64,
    /// The latest departure that keeps the windows up to it.
    depart_by: f64,
    /// Driving and service from arriving at it.
    rest: f64,
    /// The earliest end that the windows from it on allow.
    forced_end: f64,
}

/// The shortest duration of a changed route, as a function of the time that its new goods take to handle.
#[derive(Clone, Copy, Default)]
pub struct Shortest {
    /// What the windows force, however little is handled.
    forced: f64,
    /// What grows with the handling.
    pub stretched: f64,
}

impl Shortest {
    /// The duration with so much handling time.
    #[inline(always)]
    pub fn with(&self, handling: f64) -> f64 {
        max(self.forced, self.stretched + handling)
    }
}

/// A segment for each stop.
#[derive(Default)]
pub struct DurationProfile {
    segments: Vec<Segment>,
    /// The length of the breaks that the route owes however it is timed.
    breaks: f64,
}

impl DurationProfile {
    /// Like `clone_from`, but it skips what is not in use.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        if !other.segments.is_empty() {
            self.segments.clone_from(&other.segments);
            self.breaks = other.breaks;
        }
    }

    /// Recomputes it from stops whose times are up to date, and returns the shortest duration.
    #[inline]
    pub fn update<const TRIPS: bool>(&mut self, windows: Windows<TRIPS>, stops: &[Stop]) -> f64 {
        let (end, segments) = (stops.len() - 1, &mut self.segments);
        segments.resize(end + 1, Segment::default());
        let (mut busy, mut depart_by) = (0.0, windows.vehicle.depart_by);
        segments[0] = Segment { depart_by, ..Segment::default() };
        for (index, (stop, segment)) in stops[1..end].iter().zip(&mut segments[1..end]).enumerate() {
            depart_by = min(windows.of(index + 1, stop).1 - (busy + stop.drive), depart_by);
            busy += stop.drive + stop.stay;
            (segment.busy, segment.depart_by) = (busy, depart_by);
        }
        let home = &stops[end];
        let (mut rest, mut forced_end) = (home.drive, f64::NEG_INFINITY);
        segments[end] = Segment { forced_end, ..Segment::default() };
        for (index, (stop, segment)) in stops[1..end].iter().zip(&mut segments[1..end]).enumerate().rev() {
            forced_end = max(windows.of(index + 1, stop).0 + (rest + stop.stay), forced_end);
            (segment.rest, segment.forced_end) = (rest + stop.stay, forced_end);
            rest += stop.stay + stop.drive;
        }
        let latest_departure = min(depart_by, windows.vehicle.end_by - rest);
        let is_owed = |pause: &&Break| end > 1 && owes(pause, latest_departure, home.leave, windows.problem.tolerance);
        self.breaks = windows.vehicle.breaks.iter().filter(is_owed).fold(0.0, |sum, pause| sum + pause.duration);
        segments[0].rest = rest;
        max(rest + self.breaks, home.leave - latest_departure)
    }

    /// The route's duration if it never waits, with so much more driving and service.
    #[inline]
    pub fn without_waiting(&self, added: f64) -> f64 {
        self.segments.first().map_or(added, |start| self.with_breaks(start.rest + added))
    }

    /// A detour that is quicker than the direct road may end the route before it owes its breaks.
    #[inline(always)]
    fn with_breaks(&self, busy: f64) -> f64 {
        if busy < self.segments[0].rest { busy } else { busy + self.breaks }
    }

    /// With a new visit at `position`, given its legs and its [`super::start_range`].
    #[inline(always)]
    pub fn with_visit(
        &self,
        position: usize,
        node: &Node,
        drives: (f64, f64),
        (start, start_by): (f64, f64),
    ) -> Shortest {
        let (head, tail) = (&self.segments[position - 1], &self.segments[position]);
        let (offset, rest) = (head.busy + drives.0, node.service + drives.1 + tail.rest);
        let depart_by = min(head.depart_by, node.window.last - offset);
        let stretched =
            max(max(self.with_breaks(offset + rest), start + rest - depart_by), tail.forced_end - (start_by - offset));
        Shortest { forced: tail.forced_end - depart_by, stretched }
    }

    /// What grows with more handling at the stop at `position`.
    pub fn stretched_at(&self, stops: &[Stop], position: usize) -> f64 {
        let (stop, after, head, tail) =
            (&stops[position], &stops[position + 1], &self.segments[position], &self.segments[position + 1]);
        let rest = after.drive + tail.rest;
        max(
            max(head.busy + rest + self.breaks, stop.leave + rest - head.depart_by),
            tail.forced_end - (after.latest - after.drive - head.busy),
        )
    }
}
