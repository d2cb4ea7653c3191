//! The soonest end of a working day, in one pass. That tells whether any timing keeps its windows and its break, and
//! most routes that a search tries need no more: either they cannot be driven, or their timing costs nothing.

use super::call::{Call, Shift};
use super::open_from;
use crate::problem::{Break, Problem, Vehicle, Window, max, min};

/// `calls` come with their windows, and the last is the route's end. The longest duration plays no part.
#[inline]
pub(super) fn soonest_end(
    problem: &Problem,
    vehicle: &Vehicle,
    shift: Shift,
    rule: Option<&Break>,
    calls: impl ExactSizeIterator<Item = (Call, Window)>,
) -> Option<f64> {
    let in_time = |time: f64, limit: f64| if problem.tolerance.exceeds(time, limit) { f64::INFINITY } else { time };
    let Break { ready, due, duration } =
        *rule.unwrap_or(&Break { ready: f64::INFINITY, due: f64::INFINITY, duration: 0.0 });
    // The soonest times of leaving the last stop, with the break still ahead and with it behind.
    let mut ahead = in_time(shift.depart_from, shift.depart_by);
    let mut behind = in_time(max(shift.depart_from, ready + duration), shift.depart_by);
    let last = calls.len() - 1;
    for (index, (call, window)) in calls.enumerate() {
        // A route that does not return is over when it leaves its last customer.
        let may_break = (index < last || problem.is_depot(vehicle.end)) && !problem.tolerance.exceeds(ahead, due);
        ahead += call.drive;
        behind = min(behind + call.drive, if may_break { max(ahead, ready) + duration } else { f64::INFINITY });
        if index < last {
            let node = &problem.nodes[call.node];
            let leave =
                |arrival| in_time(open_from(problem, node, max(arrival, window.first)), window.last) + call.stay;
            (ahead, behind) = (leave(ahead), leave(behind));
        }
    }
    Some(in_time(min(in_time(ahead, due), behind), shift.end_by)).filter(|end| end.is_finite())
}
