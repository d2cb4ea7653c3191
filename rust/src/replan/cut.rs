//! The earlier plan at `now`: what each vehicle has done, what it has on board, and what is still open.

use super::Loss;
use super::ledger::Ledger;
use super::owed::{Manner, Owed, owed_visits};
use super::present_trip::PresentTrip;
use super::road::Road;
use crate::check::{Cost, follow};
use crate::problem::{Activity, Amounts, Problem, Shipment};
use crate::record::{Identity, Log, Onward, Past, Stage, StatedActivity, StatedPlan, StatedRoute};
use crate::record::{cargo_after, fitted, needs_goods};
use crate::reports::{LeftOpen, Moment, Reported, begun, take_in};
use crate::rules::shipments;

/// An activity of the earlier plan that has not begun.
#[derive(Clone, Copy)]
pub struct Open {
    pub activity: Activity,
    /// Whether it must stay on its vehicle's present trip. It is then off the ledger.
    pub is_on_board: bool,
    /// Whether it stays there only if that breaks no rule.
    pub must_fit: bool,
}

impl Open {
    fn unbound(activity: Activity) -> Self {
        Self { activity, is_on_board: false, must_fit: false }
    }
}

/// A vehicle, by its index among the day's, and a customer that it cannot go back to on its present trip.
pub type GivenUp = (usize, usize);

/// A vehicle of the earlier plan.
pub struct Earlier {
    pub who: Identity,
    /// `None` if it has not left.
    pub past: Option<Past>,
    pub open: Vec<Open>,
}

impl Earlier {
    pub fn on_board(&self) -> impl Iterator<Item = Activity> {
        self.open.iter().filter(|open| open.is_on_board).map(|open| open.activity)
    }
}

/// The day so far.
pub struct Day {
    pub now: Option<f64>,
    pub vehicles: Vec<Earlier>,
    /// The stops of the vehicles that are gone from the fleet, and never left.
    pub orphans: Vec<usize>,
    pub ledger: Ledger,
    /// By node.
    pub is_locked: Vec<bool>,
    /// The vehicles that have just gone down.
    pub losses: Vec<Loss>,
    pub earlier_cost: f64,
    /// Each second try that waits for a later trip: the index of its vehicle, and its customer.
    pub later_tries: Vec<(usize, usize)>,
    /// By node, the visits that the earlier plan has.
    planned_visits: Vec<usize>,
}

impl Day {
    /// Follows a plan whose vehicles all have their numbers.
    pub fn cut(
        problem: &Problem,
        plan: &StatedPlan,
        now: Option<f64>,
        down: &[Identity],
        given_up: &[GivenUp],
    ) -> Self {
        let (until, size) = (now.unwrap_or(f64::NEG_INFINITY), problem.nodes.len());
        let mut day = Self {
            now,
            vehicles: Vec::new(),
            orphans: Vec::new(),
            ledger: Ledger::new(problem),
            is_locked: vec![false; size],
            losses: Vec::new(),
            earlier_cost: 0.0,
            later_tries: Vec::new(),
            planned_visits: vec![0; size],
        };
        let moment = now.map_or(Moment::Unknown, Moment::During);
        let routes: Vec<_> = plan.routes.iter().map(|route| take_in(problem, plan, route, moment)).collect();
        let followed = |(stated, reported): (&StatedRoute, &Reported)| {
            (!stated.is_idle(plan.now)).then(|| follow(problem, &reported.route, plan.now, until))
        };
        let mut logs: Vec<_> = plan.routes.iter().zip(&routes).map(followed).collect();
        for (reported, log) in routes.iter().zip(&mut logs) {
            log.iter_mut().for_each(|log| day.enter(problem, reported, log));
        }
        let is_same = |a: &Identity, b: &Identity| (a.vehicle, a.vehicle_number) == (b.vehicle, b.vehicle_number);
        let was_down = plan.routes.iter().map(|route| route.who).filter(|who| who.is_down);
        let down: Vec<_> = was_down.chain(down.iter().copied()).collect();
        for (Reported { route, left_open, .. }, log) in routes.iter().zip(logs) {
            let is_down = down.iter().any(|who| is_same(who, &route.who));
            let has_left = log.as_ref().is_some_and(|log| log.departure < until || log.settled() > 0);
            let is_gone = !is_in_fleet(problem, &route.who, &down);
            let who = Identity { is_down: is_down || (is_gone && has_left), ..route.who };
            let vehicle = match log {
                Some(log) if has_left && who.is_down => day.stopped(problem, route, left_open, Log { who, ..log }),
                Some(log) if has_left => {
                    let owed = day.owed(problem, &log, left_open, given_up);
                    day.under_way(problem, route, log, plan.now, owed)
                }
                _ => Earlier { who, past: None, open: open_from(problem, route, 0, left_open) },
            };
            if is_gone && !has_left && !is_down {
                day.orphans.extend(vehicle.open.iter().map(|open| open.activity.node));
            } else {
                day.vehicles.push(vehicle);
            }
        }
        for who in down {
            if !day.vehicles.iter().any(|vehicle| is_same(&vehicle.who, &who)) {
                day.vehicles.push(Earlier { who: Identity { is_down: true, ..who }, past: None, open: Vec::new() });
            }
        }
        day
    }

    /// An activity of the new plan, with its customer's lock.
    pub fn stated(&self, problem: &Problem, activity: Activity) -> StatedActivity {
        let (is_reload, is_locked) = (problem.is_depot(activity.node), self.is_locked[activity.node]);
        StatedActivity { activity, is_reload, is_locked, ..StatedActivity::default() }
    }

    /// Cuts down the pickups that go with the goods on board of the vehicle at `index`, until all fit as planned.
    pub fn fit_pickups(&mut self, problem: &Problem, index: usize) {
        let Earlier { who, past: Some(past), open } = &mut self.vehicles[index] else { return };
        let mut cargo = past.log.cargo_before(past.log.activities.len()).clone();
        for open in open.iter_mut().filter(|open| open.is_on_board) {
            let kept = fitted(problem, &problem.vehicles[who.vehicle], &cargo, open.activity);
            self.ledger.give_back(problem, open.activity, kept);
            *open = Open { activity: kept.unwrap_or(open.activity), is_on_board: kept.is_some(), ..*open };
            cargo = kept.map(|kept| cargo_after(problem, &cargo, kept)).unwrap_or(cargo);
        }
    }

    /// Marks what a route has begun, and takes that off the ledger.
    fn enter(&mut self, problem: &Problem, reported: &Reported, log: &mut Log) {
        let done = begun(&reported.route, log, self.now);
        reported.left_open.iter().for_each(|open| self.is_locked[open.visit.node] |= open.is_locked);
        for (index, logged) in log.activities.iter_mut().enumerate() {
            logged.stage = if index < done { Stage::Done } else { Stage::Planned };
            let node = logged.activity.node;
            if problem.customers().contains(&node) {
                self.planned_visits[node] += 1;
                self.is_locked[node] |= logged.is_locked && index >= done;
                if index < done {
                    self.ledger.enter_begun(logged);
                }
            }
        }
        self.earlier_cost += Cost::of(problem, log).total();
    }

    /// A vehicle that is down stops where it is.
    fn stopped(&mut self, problem: &Problem, route: &StatedRoute, left_open: &[LeftOpen], mut log: Log) -> Earlier {
        let (done, now) = (log.settled(), self.now.unwrap_or(f64::NEG_INFINITY));
        let open = open_from(problem, route, done, left_open);
        if !route.who.is_down && (done < log.activities.len() || log.end > now) {
            let road = Road::at(&log, done, now);
            log.truncate(done, now);
            (log.last_leg, log.end) = (road.driven, road.clear_at);
            let is_stranded = |node| log.visits().any(|visit| visit.has_collected_for(node));
            let stops = open
                .iter()
                .map(|open| open.activity.node)
                .filter(|&node| !problem.is_depot(node) && !is_stranded(node));
            self.losses.push(Loss { who: log.who, open_stops: stops.count() });
        }
        Earlier { who: log.who, past: Some(Past { log, onward: None }), open }
    }

    /// What the vehicle that comes next among the day's owes.
    fn owed(&self, problem: &Problem, log: &Log, left_open: &[LeftOpen], given_up: &[GivenUp]) -> Vec<Owed> {
        let mut owed = owed_visits(problem, log, log.settled(), left_open, &self.ledger);
        for owed in owed.iter_mut().filter(|owed| given_up.contains(&(self.vehicles.len(), owed.visit.node))) {
            (owed.manner, owed.is_of_present_trip) = (Manner::Afresh, false);
        }
        owed
    }

    /// A vehicle that has left goes on from where it is, with what it has on board.
    fn under_way(
        &mut self,
        problem: &Problem,
        route: &StatedRoute,
        mut log: Log,
        planned_at: Option<f64>,
        mut owed: Vec<Owed>,
    ) -> Earlier {
        let (done, now) = (log.settled(), self.now.unwrap_or(f64::NEG_INFINITY));
        let mut trip = PresentTrip::of(problem, route, &log, planned_at);
        let (place, leave) = (log.node_before(done, problem.vehicles[log.who.vehicle].start), log.leave_before(done));
        let (road, mut ahead): (_, Vec<_>) = (Road::at(&log, done, now), (done..route.activities.len()).collect());
        let (vehicle, cargo) = (&problem.vehicles[log.who.vehicle], log.cargo_before(done).clone());
        let is_retry = |index: usize| {
            owed.iter().any(|owed| owed.is_retry && owed.visit.node == route.activities[index].activity.node)
        };
        let can_be_next = |&index: &usize| {
            trip.can_make(index, &log.activities[..done], &self.ledger)
                && fitted(problem, vehicle, &cargo, route.activities[index].activity).is_some()
        };
        let next = (done..trip.ends).find(can_be_next);
        // Trying again at once would be of no use, so the driver first goes on to the next stop.
        let moves_on = next.is_some() && owed.iter().any(|owed| owed.is_retry && owed.visit.node == place);
        // A second try that the plan already has is weighed again, unless the driver is heading there.
        ahead.retain(|&index| !is_retry(index) || index >= trip.ends || Some(index) == next);
        let is_worth_turning = |owed: &Owed| {
            owed.is_of_present_trip
                && (owed.manner != Manner::Afresh || problem.nodes[owed.visit.node].window.last > now)
        };
        // With too much on board, it unloads as planned before anything else is considered.
        let moves_on = moves_on || (next.is_some() && cargo.overloads(vehicle));
        let onward = if leave >= now && problem.has_node(place) && !moves_on {
            log.truncate(done, now);
            ahead.retain(|&index| !is_retry(index) || index >= trip.ends);
            Some(Onward { place, free_at: leave, ..Onward::default() })
        } else if let Some(next) = next {
            ahead.retain(|&index| index != next);
            let bound = self.ledger.bind(problem, route.activities[next].activity, &mut trip.room);
            let visit = fitted(problem, vehicle, &cargo, bound).unwrap_or(bound);
            self.ledger.give_back(problem, bound, Some(visit));
            owed.retain(|owed| owed.visit.node != visit.node);
            Some(road.serve_next(problem, &mut log, next, visit))
        } else if owed.iter().any(is_worth_turning) {
            road.turn_back(problem, &mut log, trip.ends)
        } else {
            road.end_trip(problem, &mut log, trip.ends)
        };
        let goes_on = onward.as_ref().is_some_and(|onward| !onward.has_ended_trip);
        let (is_overloaded, mut open) = (log.cargo_before(log.activities.len()).overloads(vehicle), Vec::new());
        for index in ahead.into_iter().filter(|&index| problem.has_node(route.activities[index].activity.node)) {
            let activity = route.activities[index].activity;
            // A share of a split order stays too, since the one remainder in the ledger could not stand for it.
            let is_on_board = goes_on
                && index < trip.ends
                && trip.can_make(index, &log.activities, &self.ledger)
                && (needs_goods(problem, activity)
                    || self.planned_visits[activity.node] > 1
                    || (is_overloaded && problem.nodes[activity.node].shipment == Shipment::None));
            let activity = if is_on_board { self.ledger.bind(problem, activity, &mut trip.room) } else { activity };
            open.push(Open { activity, is_on_board, must_fit: false });
        }
        if !goes_on {
            owed.iter_mut().for_each(|owed| owed.manner = Manner::Afresh);
        }
        self.add_owed(problem, &log, &owed, &mut open);
        // A shipment that is on board goes to its receiver, even if the plan has lost that stop.
        for sender in log.activities[trip.begins..].iter().filter(|_| goes_on) {
            if let Some(Shipment::SendsTo(receiver)) = problem.nodes.get(sender.activity.node).map(|node| node.shipment)
                && sender.has_collected_for(receiver)
                && self.ledger.visits[receiver] == 0
                && log.visits().all(|visit| visit.activity.node != receiver)
            {
                let collected = Activity::new(receiver, Amounts::new(sender.activity.pickup, 0));
                let activity = self.ledger.bind(problem, collected, &mut trip.room);
                open.insert(end_of_present_trip(problem, &open), Open { activity, is_on_board: true, must_fit: false });
            }
        }
        Earlier { who: log.who, past: Some(Past { log, onward }), open }
    }

    /// Adds the visits that a vehicle owes to those that it has `open`.
    fn add_owed(&mut self, problem: &Problem, log: &Log, owed: &[Owed], open: &mut Vec<Open>) {
        let (count, is_from_depot) =
            (log.activities.len(), |visit: &Activity| shipments::is_loaded_at_depot(problem, visit.node));
        let begins = log.trip_begins(count);
        let made = log.activities[begins..].iter().map(|logged| logged.activity).filter(|at| problem.has_node(at.node));
        let bound = open.iter().filter(|open| open.is_on_board).map(|open| open.activity);
        // A driver may have handed some of their goods to others.
        let mut spare =
            log.cargo_before(begins).load - made.chain(bound).filter(is_from_depot).map(|at| at.delivery).sum::<i64>();
        for &Owed { mut visit, manner, is_retry, .. } in owed {
            let has_goods = !is_from_depot(&visit) || visit.delivery <= spare;
            if manner != Manner::Afresh && has_goods && !self.ledger.is_cancelled(problem, visit) {
                visit = self.ledger.bind(problem, visit, &mut 0);
                spare -= if is_from_depot(&visit) { visit.delivery } else { 0 };
                let on_board = Open { activity: visit, is_on_board: true, must_fit: manner == Manner::IfItFits };
                open.insert(end_of_present_trip(problem, open), on_board);
            } else if is_retry {
                self.later_tries.push((self.vehicles.len(), visit.node));
            } else {
                open.push(Open::unbound(visit));
            }
        }
    }
}

fn end_of_present_trip(problem: &Problem, open: &[Open]) -> usize {
    open.iter().take_while(|open| !problem.is_depot(open.activity.node)).count()
}

/// Whether the fleet still has a vehicle. Where a type's count has fallen, the highest numbers are gone.
fn is_in_fleet(problem: &Problem, who: &Identity, down: &[Identity]) -> bool {
    let lower = down.iter().filter(|other| other.vehicle == who.vehicle && other.vehicle_number < who.vehicle_number);
    problem
        .vehicles
        .get(who.vehicle)
        .is_some_and(|kind| kind.count > 0 && who.vehicle_number <= Some(kind.count + lower.count()))
}

/// A route's activities from `first` on, and those that were taken off it, with none bound to it.
fn open_from(problem: &Problem, route: &StatedRoute, first: usize, left_open: &[LeftOpen]) -> Vec<Open> {
    let ahead = route.activities[first..].iter().map(|stated| stated.activity);
    let all = ahead.chain(left_open.iter().map(|open| open.visit));
    all.filter(|at| problem.has_node(at.node)).map(Open::unbound).collect()
}
