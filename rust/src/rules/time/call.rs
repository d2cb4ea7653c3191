//! What every timer takes and gives.

use crate::problem::{Activity, Vehicle};
use crate::rules::Stop;

/// A drive to a node, and the stay there. The last call of a route is its end.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Call {
    pub node: usize,
    pub drive: f64,
    pub stay: f64,
    /// Whether it takes goods off and puts goods on, in the main measure. Ride limits depend on that.
    pub has_delivery: bool,
    pub has_pickup: bool,
    /// Whether its ride limit is set aside. A check does that to time a route that cannot keep it.
    pub waives_ride: bool,
}

impl Call {
    /// For an activity.
    #[inline(always)]
    pub fn new(Activity { node, delivery, pickup }: Activity, drive: f64, stay: f64) -> Self {
        Self { node, drive, stay, has_delivery: delivery > 0, has_pickup: pickup > 0, waives_ride: false }
    }
}

impl From<&Stop> for Call {
    #[inline(always)]
    fn from(stop: &Stop) -> Self {
        Self::new(stop.activity(), stop.drive, stop.stay)
    }
}

/// When a vehicle may be under way, and what that costs. See [`Vehicle`].
#[derive(Clone, Copy, Default)]
#[allow(missing_docs)]
pub struct Shift {
    pub depart_from: f64,
    pub depart_by: f64,
    pub end_by: f64,
    pub max_duration: f64,
    pub time_cost: f64,
}

impl From<&Vehicle> for Shift {
    #[inline(always)]
    fn from(&Vehicle { depart_from, depart_by, end_by, max_duration, time_cost, .. }: &Vehicle) -> Self {
        Self { depart_from, depart_by, end_by, max_duration, time_cost }
    }
}

/// A route's times. Where a plan states them, those that it leaves out are chosen at least cost.
#[derive(Clone, Default)]
pub struct Times {
    /// The departure.
    pub departure: Option<f64>,
    /// Each activity's start.
    pub starts: Vec<Option<f64>>,
    /// The start of each of the vehicle's breaks.
    pub breaks: Vec<Option<f64>>,
    /// The start of each rest.
    pub rests: Vec<f64>,
}
