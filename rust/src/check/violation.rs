//! The rules that a plan can break.

/// A rule that a plan can break. The Python layer has the words for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Rule {
    Repeat,
    Capacity,
    ExtraCapacity,
    NotOnBoard,
    NoRoad,
    Distance,
    Stops,
    Skill,
    NotAllowed,
    Shipment,
    Ride,
    Phase,
    Incompatible,
    SameRoute,
    OutOfOrder,
    PredecessorElsewhere,
    PredecessorUnserved,
    EmptyTrip,
    ReloadDepot,
    Trips,
    EarlyDeparture,
    LateDeparture,
    Release,
    BeforeArrival,
    BeforeWindow,
    AfterWindow,
    Waiting,
    EarlyReload,
    LateReload,
    EarlyBreak,
    LateBreak,
    BreakOnDuty,
    BreakAfterEnd,
    MissedBreak,
    RestOnDuty,
    RestAfterEnd,
    DrivingWithoutRest,
    WorkWithoutRest,
    Driving,
    LateEnd,
    Duration,
    Count,
    TooMuch,
    OddShares,
    TooManyVisits,
    TooSmall,
    DayOff,
    SecondRoute,
    VehicleNumber,
    TotalDuration,
    WrongDay,
    Frequency,
    DaysApart,
    Pattern,
    SameVehicle,
}

/// A broken rule.
#[derive(Clone, Copy, Debug)]
pub struct Violation {
    /// Which rule.
    pub rule: Rule,
    /// The index of the route, if one breaks it.
    pub route: Option<usize>,
    /// The node that it concerns, if one.
    pub node: Option<usize>,
    /// What else it concerns: a measure, skill, break or vehicle type, the node before a leg, another order's node, or 1 for the pickup.
    pub detail: usize,
    /// The day that it concerns, if it is about no route.
    pub day: usize,
    /// What the plan has.
    pub value: f64,
    /// What the rule allows.
    pub limit: f64,
}

impl Violation {
    pub(super) fn new(rule: Rule, node: Option<usize>, value: f64, limit: f64) -> Self {
        Self { rule, route: None, node, detail: 0, day: 0, value, limit }
    }

    pub(super) fn about(self, detail: usize) -> Self {
        Self { detail, ..self }
    }

    pub(super) fn on(self, day: usize) -> Self {
        Self { day, ..self }
    }
}
