//! Which rules a problem uses, and so which profiles its routes keep. The insertion scan is compiled for each level.

use crate::problem::Problem;

/// A problem of up to so many customers is expected to be solved exactly.
const MOST_TINY: usize = 12;

/// How much of the time rule is needed. Each level includes those before it.
pub mod timing {
    pub const NONE: u8 = 0;
    pub const WINDOWS: u8 = 1;
    pub const DURATIONS: u8 = 2;
    /// Penalties, breaks, rests, rides or several windows: the profiles give bounds, and the timer the cost.
    pub const TIMER: u8 = 3;
}

/// How much of the load rule is needed.
pub mod loading {
    /// Deliveries alone: their sum is the peak.
    pub const TOTALS: u8 = 0;
    /// Pickups, or fuel that depends on the load: each leg matters.
    pub const LEGS: u8 = 1;
    /// Reloads, releases, further measures, shipments, rules between orders or vehicles under way: each trip matters.
    pub const TRIPS: u8 = 2;
}

#[derive(Clone, Copy)]
pub struct InUse<'a> {
    pub problem: &'a Problem,
    /// A level from [`timing`].
    pub timing: u8,
    /// A level from [`loading`].
    pub loading: u8,
    /// Whether time costs something, or durations are limited.
    pub tracks_duration: bool,
    /// Whether a penalty curve that has lost no hinge gives the whole timing cost.
    pub trusts_curves: bool,
    /// Whether a route's profiles tell that it can be timed, and at what cost, without the timer.
    pub trusts_profiles: bool,
    /// Whether the stops' earliest and latest times also follow from ride limits. A new trip would undo that, and so
    /// would a detour that is quicker than the direct road, which a tiny problem cannot afford to overlook.
    pub narrows_by_rides: bool,
}

impl<'a> InUse<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (customers, vehicles, uses) = (&problem.nodes[problem.customers()], &problem.vehicles, problem.uses);
        let is_related = uses.rides || uses.relations();
        let loading = if uses.trips || uses.releases || uses.measures || uses.shipments || uses.states || is_related {
            loading::TRIPS
        } else if customers.iter().any(|c| c.pickup > 0) || vehicles.iter().any(|v| v.load_cost != 0.0) {
            loading::LEGS
        } else {
            loading::TOTALS
        };
        let tracks_duration = vehicles.iter().any(|v| v.time_cost > 0.0 || v.max_duration.is_finite()) || uses.pay;
        let has_deadlines =
            customers.iter().any(|c| c.window.last.is_finite()) || vehicles.iter().any(|v| v.end_by.is_finite());
        let trusts_profiles = !(uses.penalties || uses.timing_choices || uses.rests);
        let timing = if !trusts_profiles || uses.rides {
            timing::TIMER
        } else if tracks_duration || uses.varying_stays || uses.traffic {
            timing::DURATIONS
        } else if has_deadlines || loading == loading::TRIPS {
            timing::WINDOWS
        } else {
            timing::NONE
        };
        let trusts_curves = problem.waits_by_choice
            && !(tracks_duration || uses.trips || uses.releases || uses.timing_choices || uses.rides || uses.hours());
        let has_no_shortcuts = customers.len() > MOST_TINY || vehicles.iter().all(|v| problem.roads(v).is_straight());
        let narrows_by_rides = uses.rides && trusts_profiles && !uses.trips && has_no_shortcuts;
        Self { problem, timing, loading, tracks_duration, trusts_curves, trusts_profiles, narrows_by_rides }
    }
}
