//! A vehicle that is under way: all that its past means for the rest of its day.

use super::{Break, Kinds, Load, Surcharge, Vehicle, max, min};

/// Where and when a vehicle is free, what it has on board, and what it has used up.
///
/// A rule that counts something over a whole day adds that count here, and takes it off in [`Vehicle::going_on_from`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct VehicleState {
    /// The node at which it is free.
    pub place: usize,
    /// When it is free there.
    pub free_at: f64,
    /// When its day began.
    pub departure: f64,
    /// When its present trip left the depot.
    pub trip_departure: f64,
    /// The depot at which its present trip has ended, if it has. It can then go on only by reloading there.
    pub ended_trip_at: Option<usize>,
    /// What stays on board until the next depot: pickups, and goods that nobody will take.
    pub carried: Load,
    /// The same in each further measure.
    pub extra_carried: Vec<f64>,
    /// Whether it has more on board than it may. It then takes no further order on its present trip.
    pub is_overloaded: bool,
    /// The highest phase among the visits of its present trip, if that has had any.
    pub phase: Option<i32>,
    /// The kinds of goods that this trip has had on board.
    pub goods_kinds: Kinds,
    /// When the pickups on board must be handed in at the latest, if any has a ride limit.
    pub hand_in_by: Option<f64>,
    /// The customers whose deliveries on board have a ride limit, each with its latest start.
    /// The ride of one that is not listed counts from `trip_departure`.
    pub deliveries_due: Vec<(usize, f64)>,
    /// How far it has driven.
    pub distance: f64,
    /// Its time at the wheel so far.
    pub driving: f64,
    /// When its last rest ended, or else its day began.
    pub rested_at: f64,
    /// Its time at the wheel since then.
    pub driving_since_rest: f64,
    /// How long its day lasts if it gets nothing more to do.
    pub duration_if_idle: f64,
    /// The visits that it has made.
    pub visits: usize,
    /// The reloads that it has made.
    pub reloads: usize,
    /// The indices of its type's breaks that it has yet to take, should it work long enough.
    pub open_breaks: Vec<usize>,
}

impl VehicleState {
    /// How long its day has lasted when it is free.
    pub fn worked(&self) -> f64 {
        self.free_at - self.departure
    }
}

impl Vehicle {
    /// One vehicle of this type, with the limits that are left to it in `state`.
    pub fn going_on_from(&self, state: VehicleState) -> Self {
        // A break that can no longer start in time is taken at once.
        let from_now_on = |pause: Break| {
            let ready = max(pause.ready, state.free_at);
            Break { ready, due: max(pause.due, ready), ..pause }
        };
        Self {
            count: 1,
            start: state.place,
            depart_from: state.free_at,
            depart_by: state.free_at,
            end_by: min(self.end_by, state.departure + self.max_duration),
            max_duration: f64::INFINITY,
            max_driving: max(self.max_driving - state.driving, 0.0),
            surcharge: Surcharge { overtime_after: self.surcharge.overtime_after - state.worked(), ..self.surcharge },
            max_distance: max(self.max_distance - state.distance, 0.0),
            max_stops: self.max_stops.saturating_sub(state.visits),
            max_trips: self.max_trips.saturating_sub(state.reloads).max(1),
            breaks: state.open_breaks.iter().map(|&index| from_now_on(self.breaks[index])).collect(),
            state: Some(Box::new(state)),
            ..self.clone()
        }
    }

    /// Whether it has goods on board whose ride must end by some time.
    pub fn has_goods_due(&self) -> bool {
        self.state.as_ref().is_some_and(|state| state.hand_in_by.is_some() || !state.deliveries_due.is_empty())
    }

    /// How long its day has lasted, if it is under way.
    #[inline]
    pub fn worked(&self) -> f64 {
        self.state.as_ref().map_or(0.0, |state| state.worked())
    }

    /// Whether its day has begun. It is then the only one of its type.
    #[inline(always)]
    pub fn is_under_way(&self) -> bool {
        self.state.is_some()
    }
}
