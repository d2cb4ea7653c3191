//! A vehicle's limits on the distance and the stops of its whole route.

use crate::problem::{Tolerance, Vehicle, VroomRules};

/// The slack in comparing a distance with the vehicle's limit.
#[inline(always)]
pub fn distance_tolerance(vehicle: &Vehicle) -> Tolerance {
    Tolerance::for_size(vehicle.max_distance)
}

/// Whether it may drive so far. A missing road is infinitely long.
#[inline(always)]
pub fn may_drive(vehicle: &Vehicle, distance: f64) -> bool {
    distance < vehicle.max_distance
        || (distance.is_finite() && !distance_tolerance(vehicle).exceeds(distance, vehicle.max_distance))
}

/// The same for a distance that is only predicted, and so must have room for rounding.
#[inline(always)]
pub fn may_surely_drive(vehicle: &Vehicle, distance: f64) -> bool {
    distance <= vehicle.max_distance || !distance_tolerance(vehicle).strict().exceeds(distance, vehicle.max_distance)
}

/// The limit on its true distance, whether or not costs stand in for the distances.
pub fn max_true_distance(vehicle: &Vehicle) -> f64 {
    vehicle.vroom.as_ref().map_or(f64::INFINITY, |rules| rules.max_true_distance).min(vehicle.max_distance)
}

/// Whether a vehicle may drive this true distance, where costs stand in for the distances.
#[inline]
pub fn may_truly_drive(rules: &VroomRules, distance: f64) -> bool {
    !Tolerance::for_size(rules.max_true_distance).exceeds(distance, rules.max_true_distance)
}

/// Whether it may make so many visits.
#[inline(always)]
pub fn may_make_stops(vehicle: &Vehicle, visits: usize) -> bool {
    visits <= vehicle.max_stops
}

/// The limit that so many visits pass, if they do.
pub fn passed_stop_limit(vehicle: &Vehicle, visits: usize) -> Option<usize> {
    (!may_make_stops(vehicle, visits)).then_some(vehicle.max_stops)
}

/// Moves the limits as far as it takes to admit a route of this distance and so many visits.
pub fn admit(vehicle: &mut Vehicle, distance: f64, visits: usize) {
    vehicle.max_distance = vehicle.max_distance.max(distance);
    vehicle.max_stops = vehicle.max_stops.max(visits);
}
