//! The earlier plan at `now`: what each vehicle has done, what it has on board, and what is still open.

use super::Loss;
use super::ledger::Ledger;
use super::owed::owed_visits;
use super::road::Road;
use super::under_way::UnderWay;
use crate::check::{Cost, follow};
use crate::problem::{Activity, Problem};
use crate::record::{Identity, Log, Past, Report, StatedActivity, StatedPlan, StatedRoute};
use crate::record::{cargo_after, fitted};
use crate::reports::{LeftOpen, Moment, Reported, begun, take_in};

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
    pub fn unbound(activity: Activity) -> Self {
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
    pub planned_visits: Vec<usize>,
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
        let begun_visits = || logs.iter().flatten().flat_map(|log| &log.activities[..log.settled()]);
        for failed in begun_visits().filter(|visit| problem.uses.groups && visit.is_reported(Report::has_failed)) {
            let node = failed.activity.node;
            let is_made_good =
                begun_visits().any(|visit| visit.activity.node == node && !visit.is_reported(Report::has_failed));
            let is_tried_again =
                failed.is_reported(|report| report.is_retried) && given_up.iter().all(|own| own.1 != node);
            if !is_made_good && !is_tried_again {
                day.ledger.call_off_successors(problem, node);
            }
        }

        let was_down = plan.routes.iter().map(|route| route.who).filter(|who| who.is_down);
        let down: Vec<_> = was_down.chain(down.iter().copied()).collect();
        for (Reported { route, left_open, .. }, log) in routes.iter().zip(logs) {
            let is_down = down.iter().any(|who| who.is_same_vehicle(&route.who));
            let has_left = log.as_ref().is_some_and(|log| log.departure < until || log.settled() > 0);
            let is_gone = !is_in_fleet(problem, &route.who, &down);
            let who = Identity { is_down: is_down || (is_gone && has_left), ..route.who };
            let vehicle = match log {
                Some(log) if has_left && who.is_down => day.stopped(problem, route, left_open, Log { who, ..log }),
                Some(log) if has_left => {
                    let own = given_up.iter().filter(|&&(vehicle, _)| vehicle == day.vehicles.len());
                    let given_up: Vec<_> = own.map(|&(_, customer)| customer).collect();
                    let owed = owed_visits(problem, &log, left_open, &given_up, &day.ledger);
                    UnderWay::new(problem, &mut day, route, log, plan.now, owed).cut()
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
            if !day.vehicles.iter().any(|vehicle| who.is_same_vehicle(&vehicle.who)) {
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

    /// Cuts down the pickups that go with the goods on board of the vehicle at `index`, until all fit in this `order`.
    pub fn fit_pickups(&mut self, problem: &Problem, index: usize, order: &[usize]) {
        let Earlier { who, past: Some(past), open } = &mut self.vehicles[index] else { return };
        let mut cargo = past.log.cargo_before(past.log.activities.len()).clone();
        let mut on_board: Vec<_> = open.iter_mut().filter(|open| open.is_on_board).collect();
        on_board.sort_by_key(|open| order.iter().position(|&node| node == open.activity.node).unwrap_or(usize::MAX));
        for open in on_board {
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
        log.mark_done(done);
        for (index, logged) in log.activities.iter().enumerate() {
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
