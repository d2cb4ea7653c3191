//! The earlier plan at `now`: what each vehicle has done, what it has on board, and what is still open.

use super::Loss;
use super::ledger::Ledger;
use super::pickups::{cargo_after, fitted};
use super::present_trip::{PresentTrip, needs_goods};
use super::road::Road;
use crate::check::{Cost, follow};
use crate::problem::{Activity, Problem, Shipment};
use crate::record::{Identity, Log, Logged, Onward, Past, Stage, StatedActivity, StatedPlan, StatedRoute};

/// An activity of the earlier plan that has not begun.
#[derive(Clone, Copy)]
pub struct Open {
    pub activity: Activity,
    /// Whether it must stay on its vehicle's present trip. It is then off the ledger.
    pub is_on_board: bool,
}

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
    /// By node, the visits that the earlier plan has.
    planned_visits: Vec<usize>,
}

impl Day {
    /// Follows a plan whose vehicles all have their numbers.
    pub fn cut(problem: &Problem, plan: &StatedPlan, now: Option<f64>, down: &[Identity]) -> Self {
        let (until, size) = (now.unwrap_or(f64::NEG_INFINITY), problem.nodes.len());
        let mut day = Self {
            now,
            vehicles: Vec::new(),
            orphans: Vec::new(),
            ledger: Ledger::new(problem),
            is_locked: vec![false; size],
            losses: Vec::new(),
            earlier_cost: 0.0,
            planned_visits: vec![0; size],
        };
        let followed =
            |route: &StatedRoute| (!route.is_idle(plan.now)).then(|| follow(problem, route, plan.now, until));
        let mut logs: Vec<_> = plan.routes.iter().map(followed).collect();
        for (route, log) in plan.routes.iter().zip(&mut logs) {
            log.iter_mut().for_each(|log| day.enter(problem, route, log));
        }
        let is_same = |a: &Identity, b: &Identity| (a.vehicle, a.vehicle_number) == (b.vehicle, b.vehicle_number);
        let was_down = plan.routes.iter().map(|route| route.who).filter(|who| who.is_down);
        let down: Vec<_> = was_down.chain(down.iter().copied()).collect();
        for (route, log) in plan.routes.iter().zip(logs) {
            let is_down = down.iter().any(|who| is_same(who, &route.who));
            let has_left = log.as_ref().is_some_and(|log| log.departure < until || log.settled() > 0);
            let is_gone = !is_in_fleet(problem, &route.who, &down);
            let who = Identity { is_down: is_down || (is_gone && has_left), ..route.who };
            let vehicle = match log {
                Some(log) if has_left && who.is_down => day.stopped(problem, route, Log { who, ..log }),
                Some(log) if has_left => day.under_way(problem, route, log, plan.now),
                _ => Earlier { who, past: None, open: open_from(problem, route, 0) },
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
            *open = Open { activity: kept.unwrap_or(open.activity), is_on_board: kept.is_some() };
            cargo = kept.map(|kept| cargo_after(problem, &cargo, kept)).unwrap_or(cargo);
        }
    }

    /// Marks what a route has begun, and takes that off the ledger.
    fn enter(&mut self, problem: &Problem, route: &StatedRoute, log: &mut Log) {
        let until = self.now.unwrap_or(f64::NEG_INFINITY);
        let has_begun = |(stated, logged): (&StatedActivity, &Logged)| {
            let is_observed = self.now.is_some() && stated.update.is_some_and(|update| update.is_observed);
            is_observed
                || route.who.is_down
                || logged.start < until
                || (stated.stage == Stage::Done && logged.start <= until)
        };
        let done = route.activities.iter().zip(&log.activities).rposition(has_begun).map_or(0, |last| last + 1);
        for (index, logged) in log.activities.iter_mut().enumerate() {
            logged.stage = if index < done { Stage::Done } else { Stage::Planned };
            let node = logged.activity.node;
            if problem.customers().contains(&node) {
                self.planned_visits[node] += 1;
                self.is_locked[node] |= logged.is_locked && index >= done;
                if index < done {
                    self.ledger.enter(logged.activity);
                }
            }
        }
        self.earlier_cost += Cost::of(problem, log).total();
    }

    /// A vehicle that is down stops where it is.
    fn stopped(&mut self, problem: &Problem, route: &StatedRoute, mut log: Log) -> Earlier {
        let (done, now) = (log.settled(), self.now.unwrap_or(f64::NEG_INFINITY));
        let open = open_from(problem, route, done);
        if !route.who.is_down && (done < log.activities.len() || log.end > now) {
            let road = Road::at(&log, done, now);
            log.truncate(done, now);
            (log.last_leg, log.end) = (road.driven, road.clear_at);
            let is_stranded = |node| log.visits().any(|visit| visit.receiver == Some(node));
            let stops = open
                .iter()
                .map(|open| open.activity.node)
                .filter(|&node| !problem.is_depot(node) && !is_stranded(node));
            self.losses.push(Loss { who: log.who, open_stops: stops.count() });
        }
        Earlier { who: log.who, past: Some(Past { log, onward: None }), open }
    }

    /// A vehicle that has left goes on from where it is, with what it has on board.
    fn under_way(&mut self, problem: &Problem, route: &StatedRoute, mut log: Log, planned_at: Option<f64>) -> Earlier {
        let (done, now) = (log.settled(), self.now.unwrap_or(f64::NEG_INFINITY));
        let mut trip = PresentTrip::of(problem, route, &log, planned_at);
        let (place, leave) = (log.node_before(done, problem.vehicles[log.who.vehicle].start), log.leave_before(done));
        let (road, mut ahead): (_, Vec<_>) = (Road::at(&log, done, now), (done..route.activities.len()).collect());
        let (vehicle, cargo) = (&problem.vehicles[log.who.vehicle], log.cargo_before(done).clone());
        let can_be_next = |&index: &usize| {
            trip.can_make(index, &log.activities[..done], &self.ledger)
                && fitted(problem, vehicle, &cargo, route.activities[index].activity).is_some()
        };
        let onward = if leave >= now && problem.has_node(place) {
            log.truncate(done, now);
            Some(Onward { place, free_at: leave, ..Onward::default() })
        } else if let Some(next) = (done..trip.ends).find(can_be_next) {
            ahead.remove(next - done);
            let bound = self.ledger.bind(problem, route.activities[next].activity, &mut trip.room);
            let visit = fitted(problem, vehicle, &cargo, bound).unwrap_or(bound);
            self.ledger.give_back(problem, bound, Some(visit));
            Some(road.serve_next(problem, &mut log, next, visit))
        } else {
            road.end_trip(problem, &mut log, trip.ends)
        };
        let goes_on = onward.as_ref().is_some_and(|onward| !onward.has_ended_trip);
        let mut open = Vec::new();
        for index in ahead.into_iter().filter(|&index| problem.has_node(route.activities[index].activity.node)) {
            let activity = route.activities[index].activity;
            // A share of a split order stays too, since the one remainder in the ledger could not stand for it.
            let is_on_board = goes_on
                && index < trip.ends
                && trip.can_make(index, &log.activities, &self.ledger)
                && (needs_goods(problem, activity) || self.planned_visits[activity.node] > 1);
            let activity = if is_on_board { self.ledger.bind(problem, activity, &mut trip.room) } else { activity };
            open.push(Open { activity, is_on_board });
        }
        // A shipment that is on board goes to its receiver, even if the plan has lost that stop.
        for sender in log.activities[trip.begins..].iter().filter(|_| goes_on) {
            if let Some(Shipment::SendsTo(receiver)) = problem.nodes.get(sender.activity.node).map(|node| node.shipment)
                && self.ledger.visits[receiver] == 0
            {
                let position = open.iter().take_while(|open| !problem.is_depot(open.activity.node)).count();
                let activity = self.ledger.bind(problem, problem.whole(receiver), &mut trip.room);
                open.insert(position, Open { activity, is_on_board: true });
            }
        }
        Earlier { who: log.who, past: Some(Past { log, onward }), open }
    }
}

/// Whether the fleet still has a vehicle. Where a type's count has fallen, the highest numbers are gone.
fn is_in_fleet(problem: &Problem, who: &Identity, down: &[Identity]) -> bool {
    let lower = down.iter().filter(|other| other.vehicle == who.vehicle && other.vehicle_number < who.vehicle_number);
    problem
        .vehicles
        .get(who.vehicle)
        .is_some_and(|kind| kind.count > 0 && who.vehicle_number <= Some(kind.count + lower.count()))
}

/// A route's activities from `first` on, with none bound to it.
fn open_from(problem: &Problem, route: &StatedRoute, first: usize) -> Vec<Open> {
    let activities = route.activities[first..].iter().map(|stated| stated.activity);
    activities.filter(|at| problem.has_node(at.node)).map(|activity| Open { activity, is_on_board: false }).collect()
}
