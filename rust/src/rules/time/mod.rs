//! Time: windows, depot hours, shifts, releases, breaks and the longest duration, and the best timing within them.
//!
//! - `stays`: how long each activity lasts.
//! - `windows`: the earliest and latest times along a route, and the time that an insertion has.
//! - `duration`: the same for a route's shortest duration.
//! - `rides`: how long goods may be on board. `ride_profile` is their `windows`.
//! - `timer`: the best timing. It passes each route, as a list of `call`s, to one of four timers:
//!   - `plain`, for one window a visit and no breaks.
//!   - `choices`, for breaks and several windows. It reads an `itinerary`, and `soonest` often spares its search.
//!   - `hours`, for traffic or rests. `journey` follows one leg under them, and `in_traffic` is their `windows`.
//!   - `required_breaks`, for a problem in VROOM's JSON.
//! - `memory`: the routes that the slower timers have priced.

mod call;
mod choices;
mod duration;
mod hours;
mod in_traffic;
mod itinerary;
mod journey;
mod memory;
mod plain;
mod required_breaks;
mod ride_profile;
pub mod rides;
mod soonest;
mod stays;
mod timer;
mod windows;

pub use call::{Call, Shift, Times};
pub use duration::{DurationProfile, Shortest};
pub use in_traffic::{expect_drives, propagate_in_traffic};
pub use journey::{Journey, MOST_RESTS, Stint, is_a_rest};
pub use plain::PlainTimer;
pub use required_breaks::{TICKS_A_SECOND, Timetable, breaks_fit, timetable};
pub use ride_profile::RideProfile;
pub use stays::{extra_stay, handled_in, service_pay, stay, stay_at, stay_of};
pub use timer::Timer;
pub use windows::{Windows, leave_after_release, open_from, propagate, start_range};

use crate::problem::{Activity, Break, Node, Problem, Tolerance, Vehicle, Window, max};

/// The soonest that service starts after an `arrival`, if that is in time.
#[inline(always)]
pub fn start(node: &Node, arrival: f64, tolerance: Tolerance) -> Option<f64> {
    Some(max(arrival, node.window.first)).filter(|&start| !tolerance.exceeds(start, node.window.last))
}

/// When a reload may start: it lies within the depot's hours, and ends once the next trip's goods are released.
#[inline]
pub fn reload_window(problem: &Problem, vehicle: &Vehicle, depot: usize, release: f64) -> Window {
    let hours = &problem.nodes[depot].window;
    Window::hard(max(hours.first, release - vehicle.reload_time), hours.last - vehicle.reload_time)
}

/// The customer's window that a start belongs to: the first that has not closed.
pub fn window_at(problem: &Problem, customer: usize, start: f64, tolerance: Tolerance) -> Window {
    let windows = &problem.terms_of(customer).windows;
    let open = windows.iter().find(|window| !tolerance.exceeds(start, window.last));
    *open.or(windows.last()).unwrap_or(&problem.nodes[customer].window)
}

/// Whether a vehicle's shift and its depot's hours leave it any departure.
pub fn can_leave(problem: &Problem, vehicle: &Vehicle) -> bool {
    !problem.tolerance.exceeds(vehicle.depart_from, vehicle.depart_by)
}

/// Whether a vehicle's route may last so long.
#[inline(always)]
pub fn may_last(vehicle: &Vehicle, duration: f64, tolerance: Tolerance) -> bool {
    !tolerance.exceeds(duration, vehicle.max_duration)
}

/// Whether its driver may be at the wheel for so long.
#[inline(always)]
pub fn may_drive_for(vehicle: &Vehicle, driving: f64, tolerance: Tolerance) -> bool {
    !tolerance.exceeds(driving, vehicle.max_driving)
}

/// Whether a route that is under way from `departure` to `end` must take a break.
pub fn owes(pause: &Break, departure: f64, end: f64, tolerance: Tolerance) -> bool {
    tolerance.exceeds(pause.ready + pause.duration, departure) && tolerance.exceeds(end, pause.due)
}

/// A route as the timer takes it: a call for each activity, and one for the end.
#[inline]
pub fn calls<'a>(
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    activities: &'a [Activity],
) -> impl Iterator<Item = Call> + 'a {
    let (roads, mut here) = (problem.roads(vehicle), vehicle.start);
    activities.iter().map(Some).chain([None]).map(move |activity| {
        let node = activity.map_or(vehicle.end, |activity| activity.node);
        let from = std::mem::replace(&mut here, node);
        let (length, drive) = roads.leg(from, node);
        let stay = activity.map_or(0.0, |activity| stay_at(problem, vehicle, from, activity, length));
        Call::new(activity.copied().unwrap_or(Activity::reload(node)), drive, stay)
    })
}
