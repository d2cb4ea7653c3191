//! What each customer and each vehicle has had on the days that are past.

use std::collections::HashMap;

use crate::problem::{Amounts, Days, Problem};
use crate::record::{Identity, Log, Logged, Report};

/// One customer's visits so far.
#[derive(Clone, Copy, Default)]
pub struct Served {
    /// The days on which it was served, in full or in part.
    pub days: Days,
    /// The days on which a visit moved too little or nothing.
    pub short_days: Days,
    /// What the visits moved, and how many of them did not fail.
    pub moved: Amounts,
    pub visits: usize,
    /// The vehicle of the last of those.
    pub by: Option<Identity>,
}

impl Served {
    /// Adds a visit by `who`.
    pub fn enter(&mut self, who: Identity, visit: &Logged) {
        if visit.is_reported(Report::is_short) {
            self.short_days |= Days::only(who.day);
        }
        if !visit.is_reported(Report::has_failed) {
            self.days |= Days::only(who.day);
            (self.moved, self.visits) = (self.moved + visit.activity.amounts(), self.visits + 1);
            self.by = self.by.filter(|last| last.day > who.day).or(Some(who));
        }
    }

    /// Whether a visit has failed, and none has served it since.
    pub fn is_owed_a_visit(&self) -> bool {
        self.short_days.last() > self.days.last()
    }
}

/// The days that are past.
pub struct History {
    /// By node.
    pub served: Vec<Served>,
    /// By type and number.
    hours: HashMap<(usize, Option<usize>), f64>,
}

impl History {
    pub fn of(whole: &Problem, logs: &[Log]) -> Self {
        let mut history = Self { served: vec![Served::default(); whole.nodes.len()], hours: HashMap::new() };
        for log in logs {
            *history.hours.entry((log.who.vehicle, log.who.vehicle_number)).or_default() += log.end - log.departure;
            for visit in log.visits().filter(|visit| whole.has_node(visit.activity.node)) {
                history.served[visit.activity.node].enter(log.who, visit);
            }
        }
        history
    }

    /// How long a vehicle has worked.
    pub fn hours_of(&self, who: &Identity) -> f64 {
        self.hours.get(&(who.vehicle, who.vehicle_number)).copied().unwrap_or(0.0)
    }

    /// The problem of one day in which an order that is split over days has only what is left of it.
    pub fn one_day(&self, whole: &Problem) -> Problem {
        let mut problem = Problem { day_count: 0, ..whole.clone() };
        for customer in whole.customers().filter(|&customer| whole.calendar_of(customer).is_split_over_days) {
            let (node, served) = (&mut problem.nodes[customer], self.served[customer]);
            Amounts { delivery: node.delivery, pickup: node.pickup } = node.order() - served.moved.min(node.order());
            node.max_visits = node.max_visits.saturating_sub(served.visits).max(1);
        }
        problem
    }
}
