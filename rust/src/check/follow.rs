//! Following a plan through its day: nothing starts sooner than planned, and a delay carries forward.

use crate::problem::{Problem, Route, max, min};
use crate::rules::time;

/// What is known of an activity's times.
#[derive(Clone, Copy, Default)]
pub struct Known {
    /// When it was to start, or did.
    pub start: Option<f64>,
    /// When it was to end, or did.
    pub leave: Option<f64>,
    /// Whether these were observed, and so stand even where the model says that they cannot be.
    pub is_actual: bool,
}

/// A route's times.
pub struct Followed {
    /// The start and the end of each activity.
    pub times: Vec<(f64, f64)>,
    /// The start of each break that is taken.
    pub breaks: Vec<Option<f64>>,
}

/// Follows a route from its `departure`. Known times may be off by their `rounding`.
pub fn follow(
    problem: &Problem,
    route: &Route,
    departure: f64,
    known: &[Known],
    planned_breaks: &[Option<f64>],
    rounding: f64,
) -> Followed {
    let (vehicle, tolerance) = (&problem.vehicles[route.vehicle], problem.tolerance.lenient());
    let slack = rounding + tolerance.slack();
    let mut followed = Followed { times: Vec::new(), breaks: vec![None; vehicle.breaks.len()] };
    let mut now = departure;
    for (index, call) in time::calls(problem, vehicle, &route.activities).enumerate() {
        let (known, is_end) = (known.get(index).copied().unwrap_or_default(), index == route.activities.len());
        let start_after = |arrival: f64| {
            if is_end { arrival } else { start(problem, route, index, arrival, known, call.stay, slack) }
        };
        let (mut arrival, mut free_from) = (now + if call.drive.is_finite() { call.drive } else { 0.0 }, now);
        for (number, pause) in vehicle.breaks.iter().enumerate() {
            let (planned, next_start) = (planned_breaks.get(number).copied().flatten(), start_after(arrival));
            let is_due = planned.is_some_and(|planned| planned + pause.duration / 2.0 < next_start || is_end)
                || time::owes(pause, departure, next_start + call.stay, tolerance);
            if followed.breaks[number].is_none() && is_due && (!is_end || problem.is_depot(vehicle.end)) {
                // A rounded time must not push back what follows.
                let planned = planned.map_or(pause.ready, |planned| min(planned, max(arrival, next_start)) - rounding);
                let start = max(max(planned, pause.ready), free_from);
                (followed.breaks[number], free_from) = (Some(start), start + pause.duration);
                arrival = max(arrival, start) + pause.duration;
            }
        }
        if !is_end {
            let start = start_after(arrival);
            let is_longer = |leave: &f64| known.is_actual || *leave > start + call.stay + 2.0 * slack;
            now = known.leave.filter(is_longer).map_or(start + call.stay, |leave| max(leave, start + call.stay));
            followed.times.push((start, now));
        }
    }
    followed
}

fn start(problem: &Problem, route: &Route, index: usize, arrival: f64, known: Known, stay: f64, slack: f64) -> f64 {
    let (vehicle, node) = (&problem.vehicles[route.vehicle], route.activities[index].node);
    let window = if problem.is_depot(node) {
        let trip = route.activities[index + 1..].iter().take_while(|visit| !problem.is_depot(visit.node));
        let release = trip.map(|visit| problem.nodes[visit.node].release).fold(f64::NEG_INFINITY, max);
        time::reload_window(problem, vehicle, node, release)
    } else {
        let wished = max(arrival, known.start.map_or(arrival, |start| start - slack));
        time::window_at(problem, node, wished, problem.tolerance.lenient())
    };
    let soonest = max(arrival, window.first);
    match (known.start, known.leave) {
        (Some(start), _) if known.is_actual => start,
        (None, Some(leave)) if known.is_actual => min(soonest, leave - stay),
        // A wait that is only rounding, or that rounding carries past the window, is none.
        (Some(start), _) if start > soonest + 2.0 * slack && start <= window.last + slack => min(start, window.last),
        (Some(start), _) if start > soonest + 2.0 * slack => start,
        _ => soonest,
    }
}
