//! The visits that a vehicle still owes, though its route no longer has them: those left open, and second tries.

use super::ledger::Ledger;
use crate::problem::{Activity, Problem, Shipment};
use crate::record::{Log, needs_goods};
use crate::reports::LeftOpen;

/// How an owed visit is to be made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// On the present trip, which has its goods, and late if need be.
    OnBoard,
    /// On the present trip if that breaks no rule.
    IfItFits,
    /// As any order that has yet to be loaded or collected.
    Afresh,
}

/// A visit that a vehicle owes.
#[derive(Clone, Copy)]
pub struct Owed {
    pub visit: Activity,
    pub manner: Manner,
    /// Whether it is a second try, which no other vehicle makes.
    pub is_retry: bool,
    /// Whether the trip that the vehicle is on may still make it.
    pub is_of_present_trip: bool,
}

/// What a vehicle owes after the settled part of its log. On this trip, it does not go back to the customers `given_up`.
pub fn owed_visits(
    problem: &Problem,
    log: &Log,
    left_open: &[LeftOpen],
    given_up: &[usize],
    ledger: &Ledger,
) -> Vec<Owed> {
    let done = log.settled();
    let (present_trip, begun) = (log.trips_before(done), &log.activities[..done]);
    let has_goods = |visit: Activity| match problem.nodes[visit.node].shipment {
        Shipment::None => true,
        Shipment::SendsTo(_) => false,
        Shipment::ReceivesFrom(_) => begun[log.trip_begins(done)..].iter().any(|at| at.has_collected_for(visit.node)),
    };
    let owed = |visit: Activity, trip: usize, is_retry: bool| {
        let is_of_present_trip = trip == present_trip && !given_up.contains(&visit.node);
        let manner = if !is_of_present_trip || !has_goods(visit) {
            Manner::Afresh
        } else if is_retry || !needs_goods(problem, visit) {
            Manner::IfItFits
        } else {
            Manner::OnBoard
        };
        Owed { visit, manner, is_retry, is_of_present_trip }
    };
    let mut all: Vec<_> = left_open.iter().map(|open| owed(open.visit, open.trip, false)).collect();
    for (index, logged) in begun.iter().enumerate() {
        let node = logged.activity.node;
        let is_last_try = || begun[index + 1..].iter().all(|later| later.activity.node != node);
        if let Some(report) = logged.report.as_ref().filter(|report| report.is_retried)
            && problem.has_node(node)
            && is_last_try()
        {
            // The first try stands for a second one that is open again.
            all.retain(|other| other.visit.node != node);
            all.push(owed(Activity::new(node, report.missing(logged.activity)), log.trips_before(index), true));
        }
    }
    all.retain(|owed| !ledger.is_cancelled(problem, owed.visit));
    all
}
