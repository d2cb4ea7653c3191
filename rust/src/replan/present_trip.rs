//! The trip that a vehicle is on, and which of its visits it has the goods for.

use super::ledger::Ledger;
use crate::problem::{Load, Problem, Shipment};
use crate::record::{Log, Logged, Stage, StatedRoute, needs_goods};

pub struct PresentTrip<'a> {
    problem: &'a Problem,
    route: &'a StatedRoute,
    /// Its visits are the route's activities from `begins` to before `ends`.
    pub begins: usize,
    pub ends: usize,
    /// What it can still take on, however it goes on.
    pub room: Load,
    /// The nodes whose goods it collects from a sender.
    receivers: Vec<usize>,
    /// Whether it had begun when the earlier plan was made.
    had_begun: bool,
}

impl<'a> PresentTrip<'a> {
    pub fn of(problem: &'a Problem, route: &'a StatedRoute, log: &Log, planned_at: Option<f64>) -> Self {
        let (done, capacity) = (log.settled(), problem.vehicles[log.who.vehicle].capacity);
        let begins = log.trip_begins(done);
        let ends = done + log.activities[done..].iter().take_while(|logged| !logged.is_reload).count();
        let peak = log.activities[done..ends].iter().map(|logged| logged.cargo.load).max().unwrap_or(0);
        let reload = begins.checked_sub(1).map(|index| &route.activities[index]);
        Self {
            problem,
            route,
            begins,
            ends,
            room: (capacity - peak).max(0),
            receivers: log.activities[begins..ends].iter().filter_map(|logged| logged.receiver).collect(),
            had_begun: reload.map_or(route.had_left(planned_at), |reload| reload.stage == Stage::Done),
        }
    }

    /// Whether the visit at `index` is still wanted, and has its goods on board after the `settled` activities.
    pub fn can_make(&self, index: usize, settled: &[Logged], ledger: &Ledger) -> bool {
        let (problem, stated) = (self.problem, &self.route.activities[index]);
        let node = stated.activity.node;
        if ledger.is_cancelled(problem, stated.activity) {
            false
        } else if self.receivers.contains(&node) || matches!(problem.nodes[node].shipment, Shipment::ReceivesFrom(_)) {
            settled[self.begins..].iter().any(|sender| sender.has_collected_for(node))
        } else {
            // A row that was moved here after the trip began has no recorded load.
            !needs_goods(problem, stated.activity) || !self.had_begun || stated.load.is_some()
        }
    }
}
