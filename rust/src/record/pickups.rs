//! Goods that were not handed over keep their room, so a pickup that was planned to follow their delivery may no longer fit.

use super::Cargo;
use crate::problem::{Activity, Amounts, Problem, Shipment, Vehicle};
use crate::rules::{load, splitting};

/// The visit with as much of its pickup as fits beside the `cargo`. `None` if it is then better not made at all.
pub fn fitted(problem: &Problem, vehicle: &Vehicle, cargo: &Cargo, visit: Activity) -> Option<Activity> {
    let node = &problem.nodes[visit.node];
    let mut room = Some(Amounts::new(0, (vehicle.capacity - cargo.load + visit.delivery).max(0)));
    for (measure, load) in cargo.extra_load.iter().enumerate() {
        let left = load - load::moved_in(problem, measure, visit).0;
        room = room.and_then(|room| load::room_in(problem, vehicle, measure, visit.node, (f64::MIN, left), room));
    }
    let pickup = splitting::Unit::of(problem, node).1.share(visit.pickup, room.map_or(0, |room| room.pickup));
    if room.is_some() && pickup == visit.pickup {
        return Some(visit);
    }
    let is_a_part = node.max_visits > 1 && node.shipment == Shipment::None && pickup >= splitting::least_part(node);
    (needs_goods(problem, visit) || is_a_part).then_some(Activity { pickup, ..visit })
}

/// What is on board after a visit.
pub fn cargo_after(problem: &Problem, cargo: &Cargo, visit: Activity) -> Cargo {
    let after = |(measure, load): (usize, &f64)| {
        let (delivery, pickup) = load::moved_in(problem, measure, visit);
        load + pickup - delivery
    };
    Cargo {
        load: cargo.load + visit.pickup - visit.delivery,
        extra_load: cargo.extra_load.iter().enumerate().map(after).collect(),
    }
}

/// Whether a visit hands anything over, in any measure.
pub fn needs_goods(problem: &Problem, visit: Activity) -> bool {
    let measures = problem.terms_of(visit.node).extra.len();
    visit.delivery > 0 || (0..measures).any(|measure| load::moved_in(problem, measure, visit).0 > 0.0)
}
