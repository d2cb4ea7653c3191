//! What a followed route has on board.

use crate::problem::{Problem, Shipment};
use crate::record::{Cargo, Log, Logged, Stage, StatedActivity, StatedRoute};
use crate::rules::load;

/// Fills in the log's cargoes. They follow from the visits, but for a trip that had begun when its plan was made, or
/// that has a former stop or a report: that may hold goods which no visit shows, so its recorded loads count.
pub(super) fn fill_in(problem: &Problem, route: &StatedRoute, planned_at: Option<f64>, log: &mut Log) {
    let (measures, mut begins) = (problem.vehicles[0].extra_capacity.len(), 0);
    while begins <= route.activities.len() {
        let ends = begins + route.activities[begins..].iter().take_while(|stated| !stated.is_reload).count();
        let (reload, trip) =
            (begins.checked_sub(1).map(|index| &route.activities[index]), &route.activities[begins..ends]);
        let had_begun = reload.map_or(route.had_left(planned_at), |reload| reload.stage == Stage::Done);
        let is_reported = route.activities[begins..].iter().any(|stated| stated.report.is_some());
        let is_recorded = had_begun || is_reported || trip.iter().any(|stated| !problem.has_node(stated.activity.node));
        let as_recorded = |derived: Cargo, load: Option<i64>, extra_load: &Option<Vec<f64>>| Cargo {
            load: load.filter(|_| is_recorded).unwrap_or(derived.load),
            extra_load: extra_load.clone().filter(|_| is_recorded).unwrap_or(derived.extra_load),
        };
        let visits = &log.activities[begins..ends];
        let mut cargo = Cargo { load: 0, extra_load: vec![0.0; measures] };
        for (index, visit) in visits.iter().enumerate() {
            if !is_received(problem, visit, &visits[..index]) {
                add(problem, &mut cargo, visit, (1, 0));
            }
        }
        let before_first = |first: &StatedActivity| Some(first.load? + first.activity.delivery - first.activity.pickup);
        let (load, extra_load) = reload.map_or((route.load, &route.extra_load), |at| (at.load, &at.extra_load));
        cargo = as_recorded(cargo, load.or_else(|| before_first(trip.first()?)), extra_load);
        *begins.checked_sub(1).map_or(&mut log.cargo, |index| &mut log.activities[index].cargo) = cargo.clone();
        for (stated, logged) in trip.iter().zip(&mut log.activities[begins..ends]) {
            add(problem, &mut cargo, logged, (-1, 1));
            cargo = as_recorded(cargo, stated.load, &stated.extra_load);
            logged.cargo = cargo.clone();
        }
        begins = ends + 1;
    }
}

/// Whether a visit's delivery comes from a sender, given the `earlier` visits of its trip.
fn is_received(problem: &Problem, visit: &Logged, earlier: &[Logged]) -> bool {
    let node = visit.activity.node;
    problem.nodes.get(node).is_some_and(|node| matches!(node.shipment, Shipment::ReceivesFrom(_)))
        || earlier.iter().any(|sender| sender.receiver == Some(node))
}

/// Adds a visit's delivery and its pickup to a cargo, each with its sign.
fn add(problem: &Problem, cargo: &mut Cargo, visit: &Logged, (of_delivery, of_pickup): (i64, i64)) {
    cargo.load += of_delivery * visit.activity.delivery + of_pickup * visit.activity.pickup;
    if problem.has_node(visit.activity.node) {
        for (measure, load) in cargo.extra_load.iter_mut().enumerate() {
            let (delivery, pickup) = load::moved_in(problem, measure, visit.activity);
            *load += of_delivery as f64 * delivery + of_pickup as f64 * pickup;
        }
    }
}
