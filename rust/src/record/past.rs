//! The part of a vehicle's day that can no longer change, and the state that it leaves the vehicle in.

use super::{BreakTaken, Leg, Log};
use crate::problem::{Problem, Shipment, Vehicle, VehicleState};
use crate::rules::time;

/// Where and when a vehicle can go on.
#[derive(Clone, Debug, Default)]
pub struct Onward {
    /// The node.
    pub place: usize,
    /// The time.
    pub free_at: f64,
    /// Whether it has come to a depot, and so goes on only by reloading there.
    pub has_ended_trip: bool,
    /// The way back to `place` from where its log ends, if it does go on.
    pub way_back: Leg,
    /// The breaks and rests that its idle time counts as, if it does go on.
    pub idle_breaks: Vec<BreakTaken>,
}

/// A day so far.
#[derive(Clone, Debug)]
pub struct Past {
    /// Its last leg and its end are those that bring the vehicle to where it can go on.
    pub log: Log,
    /// `None` if its day is over.
    pub onward: Option<Onward>,
}

impl Past {
    /// The vehicle as it can go on, with all that is on board counted as staying there.
    pub fn vehicle(&self, problem: &Problem) -> Option<Vehicle> {
        let (log, onward) = (&self.log, self.onward.as_ref()?);
        let (vehicle, count) = (&problem.vehicles[log.who.vehicle], log.activities.len());
        let (cargo, visits) = (log.cargo_before(count), log.visits().count());
        let is_open = |index: &usize| {
            time::owes(&vehicle.breaks[*index], log.departure, f64::INFINITY, problem.tolerance)
                && log.breaks.iter().chain(&onward.idle_breaks).all(|taken| taken.index != *index)
        };
        let rested = Log { breaks: [&log.breaks[..], &onward.idle_breaks].concat(), ..log.clone() };
        let stint = rested.last_stint(vehicle, problem.tolerance.lenient()).map(|(_, stint)| stint).unwrap_or_default();
        let home = || Leg::along(problem.roads(vehicle).leg_at(onward.place, vehicle.end, onward.free_at)).driving;
        let of_trip = log.activities[log.trip_begins(count)..].iter().map(|logged| logged.activity.node);
        let relations = of_trip.filter(|&node| problem.has_node(node)).map(|node| problem.relations_of(node));
        let (hand_in_by, deliveries_due) = self.goods_due(problem);
        Some(vehicle.going_on_from(VehicleState {
            phase: relations.clone().map(|own| own.phase).max(),
            goods_kinds: relations.fold(0, |kinds, own| kinds | own.kind),
            hand_in_by,
            deliveries_due,
            place: onward.place,
            free_at: onward.free_at,
            departure: log.departure,
            trip_departure: log.leave_before(log.trip_begins(count)),
            ended_trip_at: onward.has_ended_trip.then_some(onward.place),
            carried: cargo.load,
            is_overloaded: cargo.overloads(vehicle),
            extra_carried: cargo.extra_load.clone(),
            distance: log.driven().distance + onward.way_back.distance,
            driving: log.driven().driving + onward.way_back.driving,
            rested_at: stint.from,
            driving_since_rest: stint.driving + onward.way_back.driving,
            duration_if_idle: if self.may_stand(problem) { log.end } else { onward.free_at + home() } - log.departure,
            visits,
            reloads: count - visits,
            open_breaks: (0..vehicle.breaks.len()).filter(is_open).collect(),
        }))
    }

    /// When the rides of the goods on board must end: those of all pickups, and that of each shipment by its receiver.
    fn goods_due(&self, problem: &Problem) -> (Option<f64>, Vec<(usize, f64)>) {
        let (log, mut pickups, mut shipments) = (&self.log, Vec::new(), Vec::new());
        for ride in log.rides(problem).into_iter().filter(|ride| ride.to > log.activities.len()) {
            let due = log.leave_before(ride.from) + ride.longest;
            match ride.customer.map(|customer| problem.nodes[customer].shipment) {
                Some(Shipment::SendsTo(receiver)) => shipments.push((receiver, due)),
                _ => pickups.push(due),
            }
        }
        (pickups.into_iter().reduce(f64::min), shipments)
    }

    /// Whether the log is the whole day, should the vehicle get nothing more to do.
    pub fn may_stand(&self, problem: &Problem) -> bool {
        self.onward.as_ref().is_none_or(|onward| {
            let end = problem.vehicles[self.log.who.vehicle].end;
            onward.place == end || !problem.is_depot(end)
        })
    }
}
