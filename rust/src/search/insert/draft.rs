//! Pricing an insertion by the plain form of the rules, where the profiles cannot.

use super::shipment::ReceiverDetour;
use crate::problem::Activity;
use crate::rules;
use crate::rules::time::Timer;
use crate::solution::{InUse, PricedRoute};

/// Buffers for that, and for the scans.
pub struct Drafts {
    activities: Vec<Activity>,
    pub timer: Timer,
    pub detours: Vec<ReceiverDetour>,
    /// Whether the step in hand works with estimates, and a route to make them on.
    pub is_estimating: bool,
    estimated: PricedRoute,
}

impl Default for Drafts {
    fn default() -> Self {
        let (timer, estimated) = (Timer::remembering(), PricedRoute::default());
        Self { activities: Vec::new(), timer, detours: Vec::new(), is_estimating: false, estimated }
    }
}

impl Drafts {
    /// The rise in a route's cost with some `additions`, if they keep every rule and it is below `limit`.
    pub fn rise(
        &mut self,
        in_use: &InUse,
        route: &PricedRoute,
        additions: &[(usize, Activity)],
        limit: f64,
    ) -> Option<f64> {
        if self.is_estimating {
            let cost = self.estimated.estimate_with(in_use, &mut self.timer, route, additions)?;
            return Some(cost - route.cost).filter(|&rise| rise < limit);
        }
        let problem = in_use.problem;
        self.activities.clear();
        self.activities.extend(route.activities());
        additions.iter().rev().for_each(|&(position, activity)| self.activities.insert(position - 1, activity));
        let cost = rules::cost_below(
            problem,
            &problem.vehicles[route.vehicle],
            &self.activities,
            &mut self.timer,
            route.cost + limit,
        )?;
        Some(cost - route.cost).filter(|&rise| rise < limit)
    }
}
