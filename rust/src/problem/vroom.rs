//! What a problem in VROOM's JSON asks of a vehicle, beyond the rules of our own model.

use super::{Tolerance, Vehicle, max};

/// A break that a vehicle takes whenever it is used, even if it must leave sooner or end later for it.
#[derive(Clone, Debug, PartialEq)]
pub struct RequiredBreak {
    /// How long it lasts.
    pub duration: f64,
    /// The spans in which it may start, in order.
    pub windows: Vec<(f64, f64)>,
}

impl RequiredBreak {
    /// Its soonest start from `time` on.
    #[inline]
    pub fn first_start(&self, time: f64, tolerance: Tolerance) -> Option<f64> {
        let open = self.windows.iter().find(|&&(_, closes)| !tolerance.exceeds(time, closes));
        open.map(|&(opens, _)| max(time, opens))
    }
}

/// A vehicle with these rules has no cost or limit that depends on its timing, makes one trip, and is not under way.
/// Its customers' windows are hard.
#[derive(Clone, Debug, PartialEq)]
pub struct VroomRules {
    /// In the order in which they are taken. They stand in place of the vehicle's own breaks.
    pub breaks: Vec<RequiredBreak>,
    /// Where a matrix of costs stands in for its distances, the limit on the true ones.
    pub max_true_distance: f64,
}

impl VroomRules {
    /// Whether only the timer can tell if a route keeps them.
    pub fn need_the_timer(&self) -> bool {
        !self.breaks.is_empty() || self.max_true_distance.is_finite()
    }
}

impl Vehicle {
    /// Its breaks under VROOM's rules.
    pub fn required_breaks(&self) -> &[RequiredBreak] {
        self.vroom.as_ref().map_or(&[], |rules| &rules.breaks)
    }

    /// How long each of its breaks lasts, under whichever rules it has.
    pub fn break_durations(&self) -> impl Iterator<Item = f64> {
        let required = self.required_breaks().iter().map(|rule| rule.duration);
        self.breaks.iter().map(|rule| rule.duration).chain(required)
    }
}
