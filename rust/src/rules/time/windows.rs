//! The earliest and latest times along a route (Savelsbergh, 1992), which tell in constant time whether a visit fits.
//! With several windows or breaks they are only bounds, and the timer has the last word.

use super::reload_window;
use crate::problem::{Node, Problem, Tolerance, Vehicle, max, min};
use crate::rules::trips::{self, Trip};
use crate::rules::{Breach, Stop};

/// Where the stops of one route get their windows. Only with `TRIPS` can they be reloads, or wait for a release.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Windows<'a, const TRIPS: bool> {
    pub problem: &'a Problem,
    pub vehicle: &'a Vehicle,
    pub trips: &'a [Trip],
}

impl<const TRIPS: bool> Windows<'_, TRIPS> {
    /// The first and the last start of an activity.
    #[inline(always)]
    pub fn of(&self, position: usize, stop: &Stop) -> (f64, f64) {
        if TRIPS && self.problem.is_depot(stop.node) {
            let window =
                reload_window(self.problem, self.vehicle, stop.node, trips::after(self.trips, position).release);
            return (window.first, window.last);
        }
        let window = &self.problem.nodes[stop.node].window;
        (window.first, window.last)
    }

    /// Makes the soonest departure wait for the first trip's goods.
    #[inline(always)]
    pub(super) fn set_out(&self, stops: &mut [Stop]) -> Result<(), Breach> {
        if TRIPS {
            stops[0].leave = max(self.vehicle.depart_from, self.trips[0].release);
            if stops.len() > 2 && self.problem.tolerance.exceeds(stops[0].leave, self.vehicle.depart_by) {
                return Err(Breach { from: 1, to: self.trips[0].to - 1 });
            }
        }
        Ok(())
    }
}

/// The first start from `time` on that is not between two of a node's windows.
#[inline(always)]
pub fn open_from(problem: &Problem, node: &Node, time: f64) -> f64 {
    if !node.has_gaps {
        return time;
    }
    let mut windows = problem.terms[node.terms as usize].windows.iter();
    windows.find(|window| !problem.tolerance.exceeds(time, window.last)).map_or(time, |window| max(time, window.first))
}

/// The last such start up to `time`.
#[inline(always)]
pub(super) fn open_by(problem: &Problem, node: &Node, time: f64) -> f64 {
    if !node.has_gaps {
        return time;
    }
    let mut windows = problem.terms[node.terms as usize].windows.iter();
    windows.rfind(|window| !problem.tolerance.exceeds(window.first, time)).map_or(time, |window| min(time, window.last))
}

/// Updates `leave` forwards from `from`, and `latest` backwards from `to`, each as far as it changes.
#[inline]
pub fn propagate<const TRIPS: bool>(
    windows: Windows<TRIPS>,
    stops: &mut [Stop],
    from: usize,
    to: usize,
) -> Result<(), Breach> {
    let (end, tolerance) = (stops.len() - 1, windows.problem.tolerance);
    windows.set_out(stops)?;
    let next = &stops[to + 1];
    let mut leave_by = next.latest - next.drive;
    for (index, stop) in stops[1..to + 1].iter_mut().enumerate().rev() {
        let latest = min(leave_by - stop.stay, windows.of(index + 1, stop).1);
        let latest = if TRIPS { open_by(windows.problem, &windows.problem.nodes[stop.node], latest) } else { latest };
        if index + 1 < from && latest == stop.latest {
            break;
        }
        (stop.latest, leave_by) = (latest, latest - stop.drive);
    }
    let mut now = stops[from - 1].leave;
    for (position, stop) in (from..).zip(&mut stops[from..end]) {
        let (first, last) = windows.of(position, stop);
        let start = max(now + stop.drive, first);
        let start = if TRIPS { open_from(windows.problem, &windows.problem.nodes[stop.node], start) } else { start };
        if tolerance.exceeds(start, last) {
            return Err(Breach::at(position));
        }
        now = start + stop.stay;
        if position > to && now == stop.leave {
            return Ok(());
        }
        stop.leave = now;
    }
    let home = &mut stops[end];
    home.leave = now + home.drive;
    if end > 1 && tolerance.exceeds(home.leave, home.latest) { Err(Breach::at(end)) } else { Ok(()) }
}

/// The soonest start of a visit between a stop left at `leave` and one to be reached by `latest`, and the latest start
/// if it handles nothing. `None` if it does not fit. `drives` are the legs to it and from it.
#[inline(always)]
pub fn start_range(
    node: &Node,
    leave: f64,
    drives: (f64, f64),
    latest: f64,
    tolerance: Tolerance,
) -> Option<(f64, f64)> {
    let (start, start_by) = (max(leave + drives.0, node.window.first), latest - drives.1 - node.service);
    (!tolerance.exceeds(start, min(node.window.last, start_by))).then_some((start, start_by))
}

/// When the stop at `position` is left at the soonest, if its trip must also wait for `release`.
/// `None` if the trip cannot wait so long.
#[inline]
pub fn leave_after_release(
    problem: &Problem,
    vehicle: &Vehicle,
    stops: &[Stop],
    trip: &Trip,
    position: usize,
    release: f64,
) -> Option<f64> {
    let (depot, tolerance) = (&stops[trip.from], problem.tolerance.strict());
    if release <= depot.leave {
        return Some(stops[position].leave);
    }
    let leave_by = if trip.from == 0 { vehicle.depart_by } else { problem.nodes[depot.node].window.last };
    if tolerance.exceeds(release, leave_by) {
        return None;
    }
    stops[trip.from + 1..=position].iter().try_fold(release, |leave, stop| {
        Some(super::start(&problem.nodes[stop.node], leave + stop.drive, tolerance)? + stop.stay)
    })
}
