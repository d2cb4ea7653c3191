//! A vehicle that has left goes on from where it is, with what it has on board.

use super::cut::{Day, Earlier, Open};
use super::owed::{Manner, Owed};
use super::present_trip::PresentTrip;
use super::road::Road;
use crate::problem::{Activity, Amounts, Load, Problem, Shipment, Vehicle};
use crate::record::{Log, Onward, Past, StatedRoute, fitted, needs_goods};
use crate::rules::{shipments, splitting};

/// The vehicle that comes next among a day's, while its route is parted into its past and the rest.
pub struct UnderWay<'a> {
    problem: &'a Problem,
    day: &'a mut Day,
    route: &'a StatedRoute,
    vehicle: &'a Vehicle,
    log: Log,
    trip: PresentTrip<'a>,
    /// The indices of the route's activities that are still to be dealt with.
    ahead: Vec<usize>,
    owed: Vec<Owed>,
    open: Vec<Open>,
}

impl<'a> UnderWay<'a> {
    pub fn new(
        problem: &'a Problem,
        day: &'a mut Day,
        route: &'a StatedRoute,
        log: Log,
        planned_at: Option<f64>,
        owed: Vec<Owed>,
    ) -> Self {
        let (vehicle, trip) = (&problem.vehicles[log.who.vehicle], PresentTrip::of(problem, route, &log, planned_at));
        let ahead = (log.settled()..route.activities.len()).collect();
        Self { problem, day, route, vehicle, log, trip, ahead, owed, open: Vec::new() }
    }

    pub fn cut(mut self) -> Earlier {
        let onward = self.find_way_on();
        let is_on_its_trip = onward.as_ref().is_some_and(|onward| !onward.has_ended_trip);
        self.open_planned_visits(is_on_its_trip);
        self.open_owed_visits(is_on_its_trip);
        if is_on_its_trip {
            self.open_lost_receivers();
        }
        Earlier { who: self.log.who, past: Some(Past { log: self.log, onward }), open: self.open }
    }

    /// Ends the log where the vehicle can first change course.
    fn find_way_on(&mut self) -> Option<Onward> {
        let (problem, done, now) = (self.problem, self.log.settled(), self.day.now.unwrap_or(f64::NEG_INFINITY));
        let (place, leave) = (self.log.node_before(done, self.vehicle.start), self.log.leave_before(done));
        let (road, cargo) = (Road::at(&self.log, done, now), self.log.cargo_before(done).clone());
        // Those who come after a customer to whom the vehicle has yet to go back.
        let waiting = problem.groups.all_after(self.owed.iter().map(|owed| owed.visit.node));
        let next = (done..self.trip.ends).find(|&index| {
            self.trip.can_make(index, &self.log.activities[..done], &self.day.ledger)
                && !waiting.contains(&self.route.activities[index].activity.node)
                && fitted(problem, self.vehicle, &cargo, self.route.activities[index].activity).is_some()
        });
        // Trying again at once would be of no use. And with too much on board, a vehicle first unloads as planned.
        let moves_on = next.is_some() && (self.is_retried(place) || cargo.overloads(self.vehicle));
        let is_worth_turning = |owed: &Owed| {
            owed.is_of_present_trip
                && (owed.manner != Manner::Afresh || problem.nodes[owed.visit.node].window.last > now)
        };
        if leave >= now && problem.has_node(place) && !moves_on {
            self.log.truncate(done, now);
            Some(Onward { place, free_at: leave, ..Onward::default() })
        } else if let Some(next) = next {
            let bound = self.day.ledger.bind(problem, self.route.activities[next].activity, &mut self.trip.room);
            let visit = fitted(problem, self.vehicle, &cargo, bound).unwrap_or(bound);
            self.day.ledger.give_back(problem, bound, Some(visit));
            self.ahead.retain(|&index| index != next);
            self.owed.retain(|owed| owed.visit.node != visit.node);
            Some(road.serve_next(problem, &mut self.log, next, visit))
        } else if self.owed.iter().any(is_worth_turning) {
            road.turn_back(problem, &mut self.log, self.trip.ends)
        } else {
            road.end_trip(problem, &mut self.log, self.trip.ends)
        }
    }

    fn is_retried(&self, customer: usize) -> bool {
        self.owed.iter().any(|owed| owed.is_retry && owed.visit.node == customer)
    }

    fn open_planned_visits(&mut self, is_on_its_trip: bool) {
        let problem = self.problem;
        let is_overloaded = self.log.cargo_before(self.log.activities.len()).overloads(self.vehicle);
        for index in std::mem::take(&mut self.ahead) {
            let (mut activity, is_of_trip) = (self.route.activities[index].activity, index < self.trip.ends);
            // A second try that the plan already has is weighed again, with the visits that are owed.
            if !problem.has_node(activity.node) || (is_of_trip && self.is_retried(activity.node)) {
                continue;
            }
            // A share of a split order stays too, since the one remainder in the ledger could not stand for it.
            // So does any pickup of an overloaded vehicle, which could take none on again.
            let must_stay = needs_goods(problem, activity)
                || self.day.planned_visits[activity.node] > 1
                || self.leaves_a_delivery(activity)
                || (is_overloaded && problem.nodes[activity.node].shipment == Shipment::None);
            let is_on_board = is_on_its_trip
                && is_of_trip
                && must_stay
                && self.trip.can_make(index, &self.log.activities, &self.day.ledger);
            if is_on_board {
                activity = self.day.ledger.bind(problem, activity, &mut self.trip.room);
            }
            self.open.push(Open { activity, is_on_board, must_fit: false });
        }
    }

    /// Whether a visit is a legal part of an order whose delivery, which it does not bring, is still to be loaded.
    fn leaves_a_delivery(&self, visit: Activity) -> bool {
        let (node, ledger) = (&self.problem.nodes[visit.node], &self.day.ledger);
        let (left, least) = (ledger.left[visit.node], splitting::least_part(node));
        splitting::allows_another_visit(node, ledger.visits[visit.node] + 1)
            && left.delivery >= least
            && visit.pickup.min(left.pickup) >= least
    }

    fn open_owed_visits(&mut self, is_on_its_trip: bool) {
        for Owed { visit, manner, is_retry, .. } in std::mem::take(&mut self.owed) {
            let has_goods = self.loaded_at_depot(visit) <= self.spare_goods();
            let is_wanted = !self.day.ledger.is_cancelled(self.problem, visit);
            if is_on_its_trip && manner != Manner::Afresh && has_goods && is_wanted {
                let activity = self.day.ledger.bind(self.problem, visit, &mut 0);
                self.add_to_present_trip(Open { activity, is_on_board: true, must_fit: manner == Manner::IfItFits });
            } else if is_retry {
                self.day.later_tries.push((self.day.vehicles.len(), visit.node));
            } else {
                self.open.push(Open::unbound(visit));
            }
        }
    }

    /// What the trip was loaded with, and no visit has taken or is to take. A driver may have handed some to others.
    fn spare_goods(&self) -> Load {
        let made = self.log.activities[self.trip.begins..].iter().map(|logged| logged.activity);
        let bound = self.open.iter().filter(|open| open.is_on_board).map(|open| open.activity);
        let taken: Load = made.chain(bound).map(|visit| self.loaded_at_depot(visit)).sum();
        (self.log.cargo_before(self.trip.begins).load - taken).max(0)
    }

    /// Nothing for a former stop, which may have been a shipment's receiver.
    fn loaded_at_depot(&self, visit: Activity) -> Load {
        let is_from_depot =
            self.problem.has_node(visit.node) && shipments::is_loaded_at_depot(self.problem, visit.node);
        if is_from_depot { visit.delivery } else { 0 }
    }

    /// A shipment that is on board goes to its receiver, even if the plan has lost that stop.
    fn open_lost_receivers(&mut self) {
        for index in self.trip.begins..self.log.activities.len() {
            let sender = &self.log.activities[index];
            let shipment = self.problem.nodes.get(sender.activity.node).map(|node| node.shipment);
            if let Some(Shipment::SendsTo(receiver)) = shipment
                && sender.has_collected_for(receiver)
                && self.day.ledger.visits[receiver] == 0
                && self.log.visits().all(|visit| visit.activity.node != receiver)
            {
                let collected = Activity::new(receiver, Amounts::new(sender.activity.pickup, 0));
                let activity = self.day.ledger.bind(self.problem, collected, &mut self.trip.room);
                self.add_to_present_trip(Open { activity, is_on_board: true, must_fit: false });
            }
        }
    }

    fn add_to_present_trip(&mut self, visit: Open) {
        let end = self.open.iter().take_while(|open| !self.problem.is_depot(open.activity.node)).count();
        self.open.insert(end, visit);
    }
}
