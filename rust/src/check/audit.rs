//! The rules that one vehicle's day breaks.

use std::collections::BTreeMap;

use super::{Rule, Violation};
use crate::problem::{Problem, Tolerance, Vehicle, VroomRules, max};
use crate::record::{BreakTaken, Log, Logged, Report, Stage};
use crate::rules::compatibility::{self, Objection};
use crate::rules::trips::{self, BadReload};
use crate::rules::{goods_kinds, groups, limits, load, phases, shipments, time};

/// What an audit has found.
pub(super) struct Audit<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    log: &'a Log,
    tolerance: Tolerance,
    past_until: f64,
    pub violations: Vec<Violation>,
    /// Whether a time passes its limit by less than this problem's tolerance, but more than the usual one.
    pub is_barely_late: bool,
}

/// Audits a log whose vehicle type the problem has.
pub(super) fn audit<'a>(problem: &'a Problem, log: &'a Log, now: Option<f64>) -> Audit<'a> {
    let mut audit = Audit {
        problem,
        vehicle: &problem.vehicles[log.who.vehicle],
        log,
        tolerance: problem.tolerance.lenient(),
        past_until: now.unwrap_or(f64::NEG_INFINITY),
        violations: Vec::new(),
        is_barely_late: false,
    };
    audit.trips();
    audit.visits();
    audit.relations();
    audit.loads();
    audit.times();
    audit
}

fn at(rule: Rule, node: usize) -> Violation {
    Violation::new(rule, Some(node), 0.0, 0.0)
}

impl Audit<'_> {
    fn is_known(&self, logged: &Logged) -> bool {
        self.problem.has_node(logged.activity.node)
    }

    fn trips(&mut self) {
        let (problem, vehicle, log) = (self.problem, self.vehicle, self.log);
        let trips = || log.activities.split(|logged| logged.is_reload);
        for trip in trips() {
            let mut counts = BTreeMap::new();
            for visit in trip.iter().filter(|visit| self.is_known(visit) && !visit.is_reported(Report::is_short)) {
                *counts.entry(visit.activity.node).or_insert(0.0) += 1.0;
            }
            let repeats = counts.into_iter().filter(|entry| entry.1 > 1.0);
            self.violations.extend(repeats.map(|(node, value)| Violation { value, ..at(Rule::Repeat, node) }));
        }
        // Cancellations can empty a trip that has begun, so only the count of trips looks at the past.
        let planned = &log.activities[log.settled()..];
        let is_under_way = log.departure < self.past_until || log.settled() > 0;
        let nodes = || planned.iter().map(|logged| logged.activity.node);
        let begun_trip = is_under_way.then_some(problem.nodes.len());
        let breach = trips::first_breach(problem, vehicle, begun_trip.into_iter().chain(nodes()));
        let node_at = |index: usize| planned[index - usize::from(is_under_way)].activity.node;
        self.violations.extend(match breach {
            Some((index, BadReload::EmptyTrip)) => Some(at(Rule::EmptyTrip, node_at(index))),
            Some((index, BadReload::WrongDepot)) => Some(at(Rule::ReloadDepot, node_at(index))),
            _ => (!trips::may_make(vehicle, trips().count()))
                .then(|| Violation::new(Rule::Trips, None, trips().count() as f64, vehicle.max_trips as f64)),
        });
    }

    fn visits(&mut self) {
        let (problem, vehicle, log) = (self.problem, self.vehicle, self.log);
        let known: Vec<_> =
            log.activities.iter().filter(|logged| self.is_known(logged)).map(|logged| logged.activity.node).collect();
        // A shipment that has gone wrong at either end is unserved, which is no fault of the plan.
        let short: Vec<_> =
            log.visits().filter(|visit| visit.is_reported(Report::is_short)).map(|visit| visit.activity.node).collect();
        let has_gone_wrong = |node: usize| {
            short.contains(&node) || problem.nodes[node].shipment.partner().is_some_and(|end| short.contains(&end))
        };
        let unpaired = shipments::unpaired(problem, known.iter().copied()).into_iter().map(|index| known[index]);
        self.violations.extend(unpaired.filter(|&node| !has_gone_wrong(node)).map(|node| at(Rule::Shipment, node)));
        let customers = known.iter().copied().filter(|&node| !problem.is_depot(node));
        self.violations.extend(customers.filter_map(|node| match compatibility::objection(problem, vehicle, node)? {
            Objection::LacksSkill(skill) => Some(at(Rule::Skill, node).about(skill)),
            Objection::NotAllowed => Some(at(Rule::NotAllowed, node)),
        }));
        let visits = log.visits().count();
        if let Some(limit) = limits::passed_stop_limit(vehicle, visits) {
            self.violations.push(Violation::new(Rule::Stops, None, visits as f64, limit as f64));
        }
    }

    fn relations(&mut self) {
        let (problem, vehicle) = (self.problem, self.vehicle);
        if !problem.uses.relations() {
            return;
        }
        // Any depot will do for a reload, whose own may be gone from the problem.
        let known = self.log.activities.iter().filter(|logged| logged.is_reload || self.is_known(logged));
        let nodes: Vec<_> = known.map(|logged| if logged.is_reload { 0 } else { logged.activity.node }).collect();
        let found = [
            (Rule::Phase, phases::conflicts(problem, vehicle, nodes.iter().copied())),
            (Rule::Incompatible, goods_kinds::conflicts(problem, vehicle, nodes.iter().copied())),
            (Rule::OutOfOrder, groups::conflicts(problem, nodes.iter().copied())),
        ];
        for (rule, conflicts) in found {
            for conflict in conflicts {
                self.violations
                    .push(at(rule, nodes[conflict.index]).about(nodes[conflict.other.unwrap_or(conflict.index)]));
            }
        }
    }

    fn loads(&mut self) {
        let (vehicle, log) = (self.vehicle, self.log);
        let before = |leg: usize| leg.checked_sub(1).map(|index| log.activities[index].activity.node);
        let legs = || log.legs().map(|(_, cargo)| cargo).enumerate();
        let (leg, peak) =
            legs().fold((0, 0), |peak, (leg, cargo)| if cargo.load > peak.1 { (leg, cargo.load) } else { peak });
        if !load::fits(vehicle, peak) {
            self.violations.push(Violation::new(Rule::Capacity, before(leg), peak as f64, vehicle.capacity as f64));
        }
        for (measure, &capacity) in vehicle.extra_capacity.iter().enumerate() {
            let loads = legs().map(|(leg, cargo)| (leg, cargo.extra_load[measure]));
            let (leg, peak) = loads.fold((0, 0.0), |peak, load| if load.1 > peak.1 { load } else { peak });
            if load::is_over_in_measure(peak, capacity) {
                self.violations.push(Violation::new(Rule::ExtraCapacity, before(leg), peak, capacity).about(measure));
            }
        }
        // A trip that has begun can hand over only what it has.
        let mut on_board = log.cargo_before(log.settled()).load;
        for visit in log.activities[log.settled()..].iter().take_while(|logged| !logged.is_reload) {
            let node = visit.activity.node;
            if self.is_known(visit) && shipments::is_loaded_at_depot(self.problem, node) {
                on_board -= visit.activity.delivery;
                if on_board < 0 && visit.activity.delivery > 0 {
                    self.violations.push(at(Rule::NotOnBoard, node));
                }
            }
        }
    }

    fn times(&mut self) {
        let (problem, vehicle, log) = (self.problem, self.vehicle, self.log);
        self.at_least(Rule::EarlyDeparture, None, log.departure, vehicle.depart_from);
        self.at_most(Rule::LateDeparture, None, log.departure, vehicle.depart_by);
        let mut breaks_taken = 0;
        for (index, logged) in log.activities.iter().enumerate() {
            if index == 0 || log.activities[index - 1].is_reload {
                self.release(index);
            }
            self.leg(index, logged.activity.node, logged.start, &mut breaks_taken);
            // A failed visit served nobody, and its window may since have been moved for another try.
            if self.is_known(logged) && !logged.is_reported(Report::has_failed) {
                self.activity(logged);
            }
        }
        let until = if problem.is_depot(vehicle.end) { f64::INFINITY } else { log.end };
        self.leg(log.activities.len(), vehicle.end, until, &mut breaks_taken);
        self.breaks(breaks_taken);
        if let Some(rules) = &vehicle.vroom {
            self.required_breaks(rules);
            self.true_distance(rules);
        }
        self.rests(breaks_taken);
        for ride in log.rides(problem) {
            self.at_most(Rule::Ride, ride.customer, log.duration_of(&ride), ride.longest);
        }
        self.at_most(Rule::Driving, None, log.driven().driving, vehicle.max_driving);
        self.at_most(Rule::LateEnd, None, log.end, vehicle.end_by);
        self.at_most(Rule::Duration, None, log.end - log.departure, vehicle.max_duration);
        let distance = log.driven().distance;
        if limits::distance_tolerance(vehicle).lenient().exceeds(distance, vehicle.max_distance) {
            self.violations.push(Violation::new(Rule::Distance, None, distance, vehicle.max_distance));
        }
    }

    /// Of the trip whose first visit is at `index`.
    fn release(&mut self, index: usize) {
        let trip = self.log.activities[index..].iter().take_while(|logged| !logged.is_reload);
        let nodes = trip.filter(|visit| self.is_known(visit)).map(|visit| visit.activity.node);
        let releases = nodes.map(|node| (self.problem.nodes[node].release, node));
        if let Some((release, customer)) = releases.max_by(|a, b| a.0.total_cmp(&b.0)) {
            self.at_least(Rule::Release, Some(customer), self.log.leave_before(index), release);
        }
    }

    /// The leg to the activity at `index`, with the breaks that start before `next_start`.
    fn leg(&mut self, index: usize, there: usize, next_start: f64, breaks_taken: &mut usize) {
        let (problem, log) = (self.problem, self.log);
        let (here, leave) = (log.node_before(index, self.vehicle.start), log.leave_before(index));
        let is_planned =
            log.activities.get(index).is_none_or(|logged| logged.stage == Stage::Planned) && leave >= self.past_until;
        if is_planned
            && problem.has_node(here)
            && problem.has_node(there)
            && problem.roads(self.vehicle).distance(here, there).is_infinite()
        {
            self.violations.push(at(Rule::NoRoad, there).about(here));
        }
        while let Some(taken) = log.breaks.get(*breaks_taken)
            && self.tolerance.exceeds(next_start, taken.start)
        {
            let free_from = log.breaks[..*breaks_taken].last().map_or(leave, |before| max(before.end, leave));
            if self.tolerance.exceeds(free_from, taken.start) {
                let rule = if taken.index == BreakTaken::REST { Rule::RestOnDuty } else { Rule::BreakOnDuty };
                self.violations.push(Violation::new(rule, None, taken.start, free_from).about(taken.index));
            }
            *breaks_taken += 1;
        }
    }

    fn activity(&mut self, &Logged { activity, is_reload, stage, arrival, start, leave, .. }: &Logged) {
        let (problem, node) = (self.problem, Some(activity.node));
        self.at_least(Rule::BeforeArrival, node, start, arrival);
        if is_reload {
            let hours = &problem.nodes[activity.node].window;
            self.at_least(Rule::EarlyReload, node, start, hours.first);
            self.at_most(Rule::LateReload, node, leave, hours.last);
            return;
        }
        let window = time::window_at(problem, activity.node, start, self.tolerance);
        self.at_least(Rule::BeforeWindow, node, start, window.first);
        self.at_most(Rule::AfterWindow, node, start, window.last);
        if !problem.waits_by_choice && stage == Stage::Planned {
            self.at_most(Rule::Waiting, node, start, max(arrival, window.first));
        }
    }

    /// The first `on_route` of the log's breaks start before it ends.
    fn breaks(&mut self, on_route: usize) {
        let log = self.log;
        for (index, rule) in self.vehicle.breaks.iter().enumerate() {
            let taken = log.breaks.iter().position(|taken| taken.index == index);
            let broken = match taken.map(|position| (position, log.breaks[position].start)) {
                Some((position, start)) if position >= on_route => Some((Rule::BreakAfterEnd, start, log.end)),
                Some((_, start)) if self.tolerance.exceeds(rule.ready, start) => {
                    Some((Rule::EarlyBreak, start, rule.ready))
                }
                Some((_, start)) if self.tolerance.exceeds(start, rule.due) => Some((Rule::LateBreak, start, rule.due)),
                None if time::owes(rule, log.departure, log.end, self.tolerance) => {
                    Some((Rule::MissedBreak, rule.ready, rule.due))
                }
                _ => None,
            };
            self.violations
                .extend(broken.map(|(rule, value, limit)| Violation::new(rule, None, value, limit).about(index)));
        }
    }

    /// A log may leave out breaks that have room before it, after it or in no time.
    fn required_breaks(&mut self, rules: &VroomRules) {
        let (problem, vehicle, log) = (self.problem, self.vehicle, self.log);
        let start_of = |index: usize| log.breaks.iter().find(|taken| taken.index == index).map(|taken| taken.start);
        let stated = time::Times {
            starts: log.activities.iter().map(|logged| Some(logged.start)).collect(),
            breaks: (0..rules.breaks.len()).map(start_of).collect(),
            ..time::Times::default()
        };
        let visits: Vec<_> = log.activities.iter().map(|logged| logged.activity).collect();
        let has_room_for_all = || {
            let calls: Vec<_> = time::calls(problem, vehicle, &visits).collect();
            time::timetable(problem, vehicle, &calls, &stated).is_some()
        };
        let lacks_room = stated.breaks.contains(&None) && !has_room_for_all();
        for (index, (rule, &start)) in rules.breaks.iter().zip(&stated.breaks).enumerate() {
            let (opens, closes) = (rule.windows[0].0, rule.windows[rule.windows.len() - 1].1);
            let broken = match start.map(|start| (start, rule.first_start(start, self.tolerance))) {
                None if lacks_room => (Rule::MissedBreak, opens, closes),
                Some((start, None)) => (Rule::LateBreak, start, closes),
                Some((start, Some(first))) if self.tolerance.exceeds(first, start) => (Rule::EarlyBreak, start, first),
                _ => continue,
            };
            self.violations.push(Violation::new(broken.0, None, broken.1, broken.2).about(index));
        }
    }

    fn true_distance(&mut self, rules: &VroomRules) {
        let (vehicle, log) = (self.vehicle, self.log);
        let stops = log.activities.iter().map(|logged| logged.activity.node).chain([vehicle.end]);
        let leg =
            |(index, stop)| self.problem.roads(vehicle).true_distance(log.node_before(index, vehicle.start), stop);
        let distance = stops.enumerate().map(leg).sum();
        if !limits::may_truly_drive(rules, distance) {
            self.violations.push(Violation::new(Rule::Distance, None, distance, rules.max_true_distance));
        }
    }

    fn rests(&mut self, on_route: usize) {
        let (log, Some(rest)) = (self.log, self.vehicle.rest) else { return };
        for taken in log.breaks[on_route..].iter().filter(|taken| taken.index == BreakTaken::REST) {
            self.violations.push(Violation::new(Rule::RestAfterEnd, None, taken.start, log.end));
        }
        for (stint, end) in log.stints(&rest, self.tolerance) {
            self.at_most(Rule::DrivingWithoutRest, None, stint.driving, rest.after_driving);
            self.at_most(Rule::WorkWithoutRest, None, end - stint.from, rest.after_working);
        }
    }

    fn at_most(&mut self, rule: Rule, node: Option<usize>, value: f64, limit: f64) {
        self.is_barely_late |= Tolerance::default().lenient().exceeds(value, limit);
        if self.tolerance.exceeds(value, limit) {
            self.violations.push(Violation::new(rule, node, value, limit));
        }
    }

    fn at_least(&mut self, rule: Rule, node: Option<usize>, value: f64, limit: f64) {
        if self.tolerance.exceeds(limit, value) {
            self.violations.push(Violation::new(rule, node, value, limit));
        }
    }
}
