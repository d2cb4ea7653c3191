//! Which visits are open again, and the order in which the reported ones were made.

use super::Moment;
use super::route::{Entry, Rewritten};
use crate::problem::{Activity, max, min};
use crate::record::{Outcome, Report, Stage, Update};

/// Opens the visits whose reports are withdrawn, and those that the driver has passed over.
pub(super) fn reopen(route: &mut Rewritten, moment: Moment, past_until: f64) {
    let passed_over = passed_over(route, moment.now());
    let is_withdrawn = |entry: &Entry| entry.stated.is_reported(|report| report.is_withdrawn);
    let is_behind = |entry: &Entry| entry.is_reported() || (entry.stated.stage == Stage::Done && !is_withdrawn(entry));
    // From here on the route has not been driven, so a visit can stay in its place.
    let still_ahead = match moment {
        Moment::Closing(_) => route.entries.len(),
        _ if route.route.who.is_down => route.entries.len(),
        _ => route.entries.iter().rposition(is_behind).map_or(0, |last| last + 1),
    };
    let mut leaves: Vec<Option<bool>> = passed_over.iter().map(|&is_passed| is_passed.then_some(true)).collect();
    let mut is_held_up = false;
    for (index, entry) in route.entries.iter_mut().enumerate() {
        let stated = &mut entry.stated;
        if let Some(report) = stated.report.take_if(|report| report.is_withdrawn) {
            stated.activity = Activity::new(stated.activity.node, report.planned);
            if index < still_ahead {
                leaves[index] = Some(false);
                continue;
            }
            (stated.start, stated.leave, stated.satisfaction) = (report.planned_start.or(stated.start), None, None);
            stated.update = Some(Update { start: Some(past_until), ..Update::default() });
            is_held_up = true;
        }
        if is_held_up {
            stated.stage = Stage::Planned;
        }
    }
    for index in 0..leaves.len() {
        // A shipment that was not collected cannot have been delivered.
        if let Some(receiver) = route.receiver_of(index).filter(|&receiver| !route.entries[receiver].is_reported()) {
            leaves[receiver] = leaves[receiver].or(leaves[index].map(|_| false));
        }
    }
    let mut removed = 0;
    for (index, is_passed_over) in leaves.into_iter().enumerate() {
        if let Some(is_passed_over) = is_passed_over {
            route.leave_open(index - removed, is_passed_over);
            removed += 1;
        }
    }
}

/// For each activity, whether it is a visit that the driver has gone past without making it.
///
/// Where only failures or times are reported, the visits before them went as planned, unless their time had not come,
/// or there was none for them. Where stops are ticked off, one with no tick was left out. But a visit that an earlier plan had assumed stays
/// so, unless the ticks had begun before it.
fn passed_over(route: &Rewritten, now: Option<f64>) -> Vec<bool> {
    let entries = &route.entries;
    let is_new = |entry: &Entry| entry.is_reported() && entry.stated.is_reported(Report::is_new);
    let is_tick =
        |entry: &Entry| is_new(entry) && entry.stated.is_reported(|report| report.outcome == Some(Outcome::Done));
    let has_ticks = route.route.reports_every_stop || entries.iter().any(is_tick);
    let last_new = entries.iter().rposition(is_new).unwrap_or(0);
    let is_passed_over = |index: usize| {
        let (entry, trip) = (&entries[index], route.trip_of(index));
        let is_collected = route.receiver_of(index).is_some_and(|receiver| entries[receiver].is_reported());
        if index >= last_new || entry.stated.is_reload || entry.stated.report.is_some() || is_collected {
            return false;
        }
        let is_amid_ticks =
            entries[trip.start..index].iter().any(Entry::is_reported) && entries[index..trip.end].iter().any(is_new);
        let outcomes =
            entries[index..].iter().filter(|later| is_new(later)).filter_map(|later| later.stated.report.as_ref());
        let reported_at =
            outcomes.filter(|report| report.outcome.is_some()).filter_map(|report| time_of(report, now)).next();
        let was_not_yet_due = reported_at.is_some_and(|time| entry.stated.start >= Some(time));
        (has_ticks && (entry.stated.stage != Stage::Done || is_amid_ticks))
            || was_not_yet_due
            || had_no_time_for(route, index)
    };
    (0..entries.len()).map(is_passed_over).collect()
}

/// When the driver was there, at the latest.
fn time_of(report: &Report, now: Option<f64>) -> Option<f64> {
    report.arrival.or(report.start).or(report.leave).or(now)
}

/// The customers with a new outcome whom the vehicle cannot yet have reached, even straight from its start.
pub(super) fn out_of_reach(route: &Rewritten, now: Option<f64>) -> Vec<usize> {
    let (problem, departure) = (route.problem, route.route.departure.unwrap_or_default());
    let is_out_of_reach = |entry: &&Entry| {
        let report = entry.stated.report.as_ref().filter(|report| report.is_new() && report.outcome.is_some());
        let Some(time) = report.and_then(|report| time_of(report, now)) else { return false };
        problem.has_node(entry.node())
            && entry.stated.arrival > Some(time)
            && departure + problem.roads(route.vehicle).paces(route.vehicle.start, entry.node()).least() > time
    };
    route.entries.iter().filter(is_out_of_reach).map(Entry::node).collect()
}

/// Whether the next reported time can be true only if the driver left out the visit at `index`, even had it taken no time.
fn had_no_time_for(route: &Rewritten, index: usize) -> bool {
    let (problem, entries) = (route.problem, &route.entries);
    let times =
        |other: usize| entries[other].stated.report.iter().flat_map(|at| [at.arrival, at.start, at.leave]).flatten();
    let next = (index..route.trip_of(index).end).find_map(|other| Some((other, times(other).next()?)));
    let before = (0..index).rev().find_map(|other| Some((other + 1, times(other).last()?)));
    let (first, left) = before.unwrap_or((0, route.route.departure.unwrap_or_default()));
    let (Some((next, seen)), Some(node)) = (next, problem.nodes.get(entries[index].node())) else { return false };
    // From leaving the stop before `from`. The planned way may be quicker than the direct one.
    let drive = |from: usize, to: usize| {
        let here = from.checked_sub(1).map_or(route.vehicle.start, |before| entries[before].node());
        let planned: f64 = entries[from..=to].iter().filter_map(|entry| entry.stated.driving).sum();
        let is_known = problem.has_node(here) && problem.has_node(entries[to].node());
        if is_known {
            min(problem.roads(route.vehicle).paces(here, entries[to].node()).least(), planned)
        } else {
            planned
        }
    };
    let by_way_of_it = max(left + drive(first, index), node.window.first) + drive(index + 1, next);
    let tolerance = problem.tolerance.lenient();
    entries[next].stated.arrival.is_some_and(|planned| seen < planned)
        && tolerance.exceeds(by_way_of_it, seen)
        && !tolerance.exceeds(left + drive(first, next), seen)
}

/// A driver may take a trip's stops in another order. The visits with reported times exchange their places.
pub(super) fn sort_by_reported_times(route: &mut Rewritten) {
    let time = |entry: &Entry| entry.stated.report.as_ref().and_then(|report| report.leave.or(report.start));
    for trip in 0..route.trips() {
        let places: Vec<_> = route.trip(trip).filter(|&index| time(&route.entries[index]).is_some()).collect();
        for sorted in 1..places.len() {
            for pair in places[..=sorted].windows(2).rev() {
                if time(&route.entries[pair[0]]) > time(&route.entries[pair[1]]) {
                    route.entries.swap(pair[0], pair[1]);
                }
            }
        }
    }
}
