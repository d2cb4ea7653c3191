//! A vehicle type.

use std::sync::Arc;

use super::{Days, Load, VehicleState, VroomRules, max, min};

/// A driver's break, which starts from `ready` to `due`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Break {
    pub ready: f64,
    pub due: f64,
    pub duration: f64,
}

/// A rest of some `duration` is due after so much time at the wheel, or so much in all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Rest {
    pub duration: f64,
    pub after_driving: f64,
    pub after_working: f64,
}

/// What a long route costs on top of its time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Surcharge {
    /// The duration beyond which overtime is paid.
    pub overtime_after: f64,
    /// Its cost per unit of time.
    pub overtime_cost: f64,
    /// What the search for even days counts per unit of the squared duration. Nobody pays it.
    pub squared: f64,
}

impl Surcharge {
    /// The pay for overtime.
    #[inline(always)]
    pub fn overtime(&self, duration: f64) -> f64 {
        self.overtime_cost * max(duration - self.overtime_after, 0.0)
    }

    /// All of it.
    #[inline(always)]
    pub fn of(&self, duration: f64) -> f64 {
        self.overtime(duration) + self.squared * duration * duration
    }

    /// Whether there is any.
    #[inline(always)]
    pub fn applies(&self) -> bool {
        self.overtime_cost > 0.0 || self.squared > 0.0
    }
}

/// When a route under traffic or rests is timed thoroughly, which takes about a hundred times as long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thoroughness {
    /// Only if the quick timing of a finished route finds none.
    IfNeeded,
    /// In the search of a tiny problem, and in the finished plan of any but a huge one.
    BySize,
    /// However large the problem.
    Always,
}

/// A vehicle type, with its depot's hours folded into its shift.
#[derive(Clone, Debug, PartialEq)]
pub struct Vehicle {
    /// Its index among the problem's types.
    pub number: usize,
    /// Its index in the customers' lists by type. That is its number, but in an unrolled week several types share one.
    pub kind: usize,
    /// The days on which it works.
    pub days: Days,
    /// In an unrolled week, the vehicle that it stands for, if it matters which that is. Its count is then at most 1.
    pub individual: Option<u32>,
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
    /// Cost per unit of time at the wheel.
    pub driving_cost: f64,
    /// Cost per unit of time at visits.
    pub service_cost: f64,
    /// The cost of a long day.
    pub surcharge: Surcharge,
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
    /// The same for one vehicle's routes of all days together.
    pub max_total_duration: f64,
    /// The longest time at the wheel.
    pub max_driving: f64,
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
    /// Set if its routes are timed as VROOM times them.
    pub vroom: Option<Arc<VroomRules>>,
    /// When its driver must rest.
    pub rest: Option<Rest>,
    /// The problem's profile that it drives by, in place of the common travel.
    pub profile: Option<usize>,
    /// A factor on its driving times.
    pub pace: f64,
    /// Where it stands, if it is under way. The limits above are then those that it has left.
    pub state: Option<Box<VehicleState>>,
    /// When its routes get the thorough timing under traffic or rests.
    pub thoroughness: Thoroughness,
}

impl Vehicle {
    /// The day of a type in an unrolled week. In a problem of one day, it is 0.
    #[inline(always)]
    pub fn day(&self) -> usize {
        self.days.0.trailing_zeros() as usize
    }

    /// Whether it could run out of visits in a problem of so many nodes.
    pub fn limits_visits(&self, nodes: usize) -> bool {
        self.max_stops < nodes.saturating_mul(self.max_trips)
    }

    /// The longest that its day can be, by its shift and its limit on duration.
    #[inline]
    pub fn longest_day(&self) -> f64 {
        min(self.max_duration, self.end_by - self.depart_from)
    }

    /// The same type for one trip at any time of its day, without the rules that bear on the day as a whole.
    pub fn for_one_trip(&self) -> Self {
        Self {
            max_trips: 1,
            depart_by: self.end_by,
            breaks: Vec::new(),
            rest: None,
            surcharge: Surcharge::default(),
            state: None,
            thoroughness: Thoroughness::BySize,
            ..self.clone()
        }
    }

    /// Cost per unit of distance when empty.
    #[inline]
    pub fn empty_rate(&self) -> f64 {
        self.distance_cost + self.fuel_cost
    }

    /// The most that a unit of its time can cost: at the wheel, and in overtime.
    pub fn highest_time_rate(&self) -> f64 {
        self.time_cost + self.driving_cost + self.surcharge.overtime_cost
    }

    /// Whether it has breaks or rests to take.
    pub fn has_halts(&self) -> bool {
        !self.breaks.is_empty() || self.rest.is_some()
    }

    /// Whether its time at the wheel is paid for or limited.
    pub fn counts_driving(&self) -> bool {
        self.driving_cost > 0.0 || self.max_driving.is_finite()
    }

    /// The pay for a route of this `duration`, with so much of it at the wheel.
    #[inline(always)]
    pub fn pay(&self, duration: f64, driving: f64) -> f64 {
        let plain = self.time_cost * duration;
        if self.driving_cost > 0.0 || self.surcharge.applies() {
            plain + self.driving_cost * driving + self.surcharge.of(duration)
        } else {
            plain
        }
    }

    /// The cost of dispatching it to drive `distance` and do `work`, the sum of load × distance.
    #[inline]
    pub fn haul_cost(&self, distance: f64, work: f64) -> f64 {
        self.fixed_cost + self.empty_rate() * distance + self.load_cost * work
    }
}

/// The fuel, or its cost, for a leg: `empty` per unit of distance, and `per_load` more for each unit carried.
#[inline]
pub fn leg_fuel(empty: f64, per_load: f64, length: f64, load: f64) -> f64 {
    (empty + per_load * load) * length
}
