//! A vehicle type.

use super::{Load, VehicleState};

/// A driver's break, which starts from `ready` to `due`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Break {
    pub ready: f64,
    pub due: f64,
    pub duration: f64,
}

/// A vehicle type, with its depot's hours folded into its shift.
#[derive(Clone, Debug)]
pub struct Vehicle {
    /// Its index among the problem's types.
    pub number: usize,
    /// The most that it carries.
    pub capacity: Load,
    /// The same in each further measure; infinite in those that it lacks.
    pub extra_capacity: Vec<f64>,
    /// How many there are.
    pub count: usize,
    /// The cost of dispatching one.
    pub fixed_cost: f64,
    /// Cost per unit of distance, fuel aside.
    pub distance_cost: f64,
    /// Fuel cost per unit of distance when empty.
    pub fuel_cost: f64,
    /// Further fuel cost per unit of distance and tick of load.
    pub load_cost: f64,
    /// Cost per unit of route duration.
    pub time_cost: f64,
    /// The node where it starts.
    pub start: usize,
    /// The node where it ends; one past the last node if it does not return.
    pub end: usize,
    /// The earliest departure.
    pub depart_from: f64,
    /// The latest departure.
    pub depart_by: f64,
    /// The latest end.
    pub end_by: f64,
    /// The longest time from departure to end.
    pub max_duration: f64,
    /// The longest distance.
    pub max_distance: f64,
    /// The most visits, over all trips.
    pub max_stops: usize,
    /// The most trips.
    pub max_trips: usize,
    /// How long a reload takes.
    pub reload_time: f64,
    /// Where it may reload.
    pub reload_depots: Vec<usize>,
    /// The skills that it has.
    pub skills: Vec<usize>,
    /// Its breaks, in order.
    pub breaks: Vec<Break>,
    /// The problem's profile that it drives by, in place of the common travel.
    pub profile: Option<usize>,
    /// A factor on its driving times.
    pub pace: f64,
    /// Where it stands, if it is under way. The limits above are then those that it has left.
    pub state: Option<Box<VehicleState>>,
}

impl Vehicle {
    /// Whether it could run out of visits in a problem of so many nodes.
    pub fn limits_visits(&self, nodes: usize) -> bool {
        self.max_stops < nodes.saturating_mul(self.max_trips)
    }

    /// Cost per unit of distance when empty.
    #[inline]
    pub fn empty_rate(&self) -> f64 {
        self.distance_cost + self.fuel_cost
    }

    /// The cost of dispatching it to drive `distance` and do `work`, the sum of load × distance.
    #[inline]
    pub fn driving_cost(&self, distance: f64, work: f64) -> f64 {
        self.fixed_cost + self.empty_rate() * distance + self.load_cost * work
    }
}

/// The fuel, or its cost, for a leg: `empty` per unit of distance, and `per_load` more for each unit carried.
#[inline]
pub fn leg_fuel(empty: f64, per_load: f64, length: f64, load: f64) -> f64 {
    (empty + per_load * load) * length
}
