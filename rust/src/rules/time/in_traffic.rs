//! The earliest and latest times along a route in traffic, and the driving times that it can expect.

use super::windows::{Windows, open_by, open_from};
use crate::problem::{max, min};
use crate::rules::{Breach, Stop};

/// As [`super::propagate`]. The times are exact, since leaving later never means arriving sooner.
pub fn propagate_in_traffic<const TRIPS: bool>(
    windows: Windows<TRIPS>,
    stops: &mut [Stop],
    from: usize,
    to: usize,
) -> Result<(), Breach> {
    let (problem, roads, end) = (windows.problem, windows.problem.roads(windows.vehicle), stops.len() - 1);
    if end == 1 {
        return Ok(());
    }
    windows.set_out(stops)?;
    for position in from..=end {
        let (before, stop) = (&stops[position - 1], &stops[position]);
        let arrival = before.leave + roads.paces(before.node, stop.node).drive(before.leave);
        let (start, last) = match position == end {
            true => (arrival, stop.latest),
            false => {
                let (first, last) = windows.of(position, stop);
                (open_from(problem, &problem.nodes[stop.node], max(arrival, first)), last)
            }
        };
        if problem.tolerance.exceeds(start, last) {
            return Err(Breach::at(position));
        } else if position > to && start + stop.stay == stop.leave {
            break;
        }
        stops[position].leave = start + stop.stay;
    }
    for position in (1..=to).rev() {
        let (stop, after) = (&stops[position], &stops[position + 1]);
        let leave_by = roads.paces(stop.node, after.node).leave_by(after.latest);
        let latest =
            open_by(problem, &problem.nodes[stop.node], min(leave_by - stop.stay, windows.of(position, stop).1));
        if position < from && latest == stop.latest {
            break;
        }
        stops[position].latest = latest;
    }
    Ok(())
}

/// Sets each drive to what it takes on a day that begins as near to `departure` as makes sense, and lists in `leaves`
/// when each stop is then left. The rules for steady driving times make of those an estimate of the route's cost.
pub fn expect_drives<const TRIPS: bool>(
    windows: Windows<TRIPS>,
    stops: &mut [Stop],
    departure: f64,
    leaves: &mut Vec<f64>,
) {
    let (roads, end) = (windows.problem.roads(windows.vehicle), stops.len() - 1);
    leaves.clear();
    if end == 1 {
        return leaves.push(stops[0].leave);
    }
    let first_leg = roads.paces(stops[0].node, stops[1].node);
    let wished = max(departure, first_leg.leave_by(stops[1].leave - stops[1].stay));
    let mut now = max(min(wished, min(first_leg.leave_by(stops[1].latest), windows.vehicle.depart_by)), stops[0].leave);
    for position in 1..=end {
        leaves.push(now);
        let drive = roads.paces(stops[position - 1].node, stops[position].node).drive(now);
        let stop = &mut stops[position];
        (stop.drive, now) = (drive, max(now + drive + stop.stay, stop.leave));
    }
}
