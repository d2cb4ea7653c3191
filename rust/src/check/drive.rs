//! Times what is planned, valid or not, into a log.

use super::audit::audit;
use super::best_times::best_times;
use crate::problem::{Activity, Problem, Shipment, Vehicle, Window, max};
use crate::record::{BreakTaken, Cargo, Leg, Log, Logged, Past, Stage, StatedActivity, StatedBreak, StatedRoute};
use crate::rules::time::{self, Journey, Timer, Times};
use crate::rules::{load, penalties, preferences};

/// The log of a route that has not left. The times that it leaves out are chosen at least cost.
pub fn drive(problem: &Problem, route: &StatedRoute, timer: &mut Timer) -> Log {
    let vehicle = &problem.vehicles[route.who.vehicle];
    let breaks: Vec<_> = (0..vehicle.break_durations().count()).collect();
    let stated = times_of(route.departure, &route.activities, &breaks, &route.breaks);
    let drive = Drive::new(problem, vehicle, &route.activities, breaks, stated, timer);
    punctual(problem, |sooner| Log { who: route.who, ..drive.log(sooner) })
}

/// The log of a day that goes on from its `past` with these activities.
pub fn drive_on(
    problem: &Problem,
    past: &Past,
    activities: &[StatedActivity],
    breaks: &[StatedBreak],
    timer: &mut Timer,
) -> Log {
    let goes_on = !(activities.is_empty() && past.may_stand(problem));
    let Some((onward, vehicle)) = past.onward.as_ref().zip(past.vehicle(problem)).filter(|_| goes_on) else {
        return past.log.clone();
    };
    let open_breaks = vehicle.state.as_ref().map(|state| state.open_breaks.clone()).unwrap_or_default();
    let mut stated = times_of(Some(onward.free_at), activities, &open_breaks, breaks);
    stated.rests.retain(|&start| !problem.tolerance.lenient().exceeds(onward.free_at, start));
    let drive = Drive::new(problem, &vehicle, activities, open_breaks, stated, timer);
    let is_on_its_way = onward.free_at > past.log.leave_before(past.log.activities.len());
    punctual(problem, |sooner| {
        let (mut log, mut rest) = (past.log.clone(), drive.log(sooner));
        let approach = std::mem::replace(&mut log.last_leg, rest.last_leg) + onward.way_back;
        if let Some(first) = rest.activities.first_mut() {
            first.leg = approach + first.leg;
            if is_on_its_way || onward.has_ended_trip {
                first.stage = Stage::Next;
            }
            if onward.has_ended_trip && first.arrival == onward.free_at {
                first.arrival = onward.idle_breaks.iter().map(|taken| taken.end).fold(log.end, max);
            }
        } else {
            log.last_leg = approach + log.last_leg;
        }
        log.activities.append(&mut rest.activities);
        log.breaks.extend(onward.idle_breaks.iter().chain(&rest.breaks));
        Log { end: rest.end, ..log }
    })
}

/// On a clock as large as epoch milliseconds, rounding can carry a chosen time past its limit by more than another
/// program would allow. Then all chosen times move a little sooner.
fn punctual(problem: &Problem, log: impl Fn(f64) -> Log) -> Log {
    let first = log(0.0);
    if !problem.tolerance.is_widened() {
        return first;
    }
    let found = audit(problem, &first, None);
    if !found.is_barely_late || !found.violations.is_empty() {
        return first;
    }
    let sooner = log(problem.tolerance.strict().slack());
    if audit(problem, &sooner, None).violations.is_empty() { sooner } else { first }
}

/// The stated times, with those of the breaks at `indices`.
fn times_of(departure: Option<f64>, activities: &[StatedActivity], indices: &[usize], breaks: &[StatedBreak]) -> Times {
    let start_of = |&index: &usize| breaks.iter().find(|stated| stated.index == Some(index))?.start;
    Times {
        departure,
        starts: activities.iter().map(|stated| stated.start).collect(),
        breaks: indices.iter().map(start_of).collect(),
        rests: breaks
            .iter()
            .filter(|stated| stated.index == Some(BreakTaken::REST))
            .filter_map(|stated| stated.start)
            .collect(),
    }
}

/// What a visit that starts at `start` in `window` pays, and how satisfied its customer is.
pub(crate) fn price_start(problem: &Problem, window: &Window, logged: &mut Logged) {
    (logged.early, logged.late) = penalties::within(&problem.nodes[logged.activity.node], window, logged.start);
    logged.satisfaction = penalties::satisfaction_within(window, logged.start, problem.tolerance.lenient());
}

/// An activity's entry in a log, before its figures are known.
pub(super) fn entry_for(problem: &Problem, stated: &StatedActivity) -> Logged {
    let receiver = match problem.nodes.get(stated.activity.node).map(|node| node.shipment) {
        Some(Shipment::SendsTo(receiver)) => Some(receiver),
        Some(_) if stated.stage == Stage::Planned => None,
        _ => stated.receiver,
    };
    let &StatedActivity { activity, is_reload, stage, is_locked, .. } = stated;
    let report = stated.report.clone();
    Logged { activity, is_reload, stage, is_locked, receiver, report, satisfaction: 1.0, ..Logged::default() }
}

/// Activities with their stated times, and the best of the others.
struct Drive<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    entries: &'a [StatedActivity],
    activities: Vec<Activity>,
    /// For each of the vehicle's breaks, its index among its type's.
    break_indices: Vec<usize>,
    stated: Times,
    chosen: Times,
}

impl<'a> Drive<'a> {
    /// Where not even [`best_times`] finds a timing, it chooses nothing.
    fn new(
        problem: &'a Problem,
        vehicle: &'a Vehicle,
        entries: &'a [StatedActivity],
        break_indices: Vec<usize>,
        stated: Times,
        timer: &mut Timer,
    ) -> Self {
        let activities: Vec<_> = entries.iter().map(|stated| stated.activity).collect();
        let mut drive = Self { problem, vehicle, entries, activities, break_indices, stated, chosen: Times::default() };
        if problem.uses.hours() && drive.needs_no_further_halt() {
            return drive;
        }
        drive.chosen = best_times(problem, vehicle, &drive.activities, &drive.stated, timer).unwrap_or_default();
        drive.drop_needless_rests();
        drive
    }

    /// Whether all its times are stated, with every break and rest that they call for.
    fn needs_no_further_halt(&self) -> bool {
        self.stated.departure.is_some() && self.stated.starts.iter().all(Option::is_some) && {
            let (log, tolerance) = (self.log(0.0), self.problem.tolerance.lenient());
            let mut breaks = self.vehicle.breaks.iter().zip(&self.stated.breaks);
            self.is_rested(&log)
                && breaks.all(|(rule, start)| start.is_some() || !time::owes(rule, log.departure, log.end, tolerance))
        }
    }

    fn is_rested(&self, log: &Log) -> bool {
        let (Some(rest), tolerance) = (self.vehicle.rest, self.problem.tolerance.lenient()) else { return true };
        let mut stints = log.stints(&rest, tolerance);
        if let Some(state) = &self.vehicle.state {
            stints[0].0.from = max(state.rested_at, log.departure - rest.after_working);
            stints[0].0.driving += state.driving_since_rest.min(rest.after_driving);
        }
        stints.iter().all(|(stint, end)| {
            !tolerance.exceeds(stint.driving, rest.after_driving)
                && !tolerance.exceeds(end - stint.from, rest.after_working)
        })
    }

    /// The timer rests whenever there is time to spare. A driver's sheet should ask only for the rests that are needed.
    fn drop_needless_rests(&mut self) {
        for index in (0..self.chosen.rests.len()).rev() {
            let (before, start) = (self.log(0.0), self.chosen.rests.remove(index));
            let (after, tolerance) = (self.log(0.0), self.problem.tolerance);
            let is_no_worse = !tolerance.exceeds(after.driven().driving, before.driven().driving)
                && (after.end - before.end).abs() <= tolerance.slack();
            if self.stated.rests.contains(&start) || !is_no_worse || !self.is_rested(&after) {
                self.chosen.rests.insert(index, start);
            }
        }
    }

    /// Drives at the stated times, or else `sooner` than the chosen ones, or else as soon as it can.
    fn log(&self, sooner: f64) -> Log {
        let Self { problem, vehicle, stated, chosen, .. } = self;
        let entry = |times: &[Option<f64>], index: usize| times.get(index).copied().flatten();
        let soonest = max(vehicle.depart_from, self.release_from(0));
        let departure =
            stated.departure.unwrap_or(chosen.departure.map_or(soonest, |time| max(time - sooner, soonest)));
        let mut breaks = Vec::new();
        // One of VROOM's breaks may take no time, and then has no place in a log.
        for (position, duration) in vehicle.break_durations().enumerate().filter(|&(_, duration)| duration > 0.0) {
            if let Some(start) = entry(&stated.breaks, position).or(entry(&chosen.breaks, position)) {
                breaks.push(BreakTaken { index: self.break_indices[position], start, end: start + duration });
            }
        }
        let rests = if chosen.rests.is_empty() { &stated.rests } else { &chosen.rests };
        let rests = rests.iter().zip(vehicle.rest.iter().cycle());
        breaks.extend(rests.map(|(&start, rest)| BreakTaken::rest(start..start + rest.duration)));
        breaks.sort_by(|a, b| a.start.total_cmp(&b.start));
        let (mut cargoes, mut ahead) = (self.cargoes().into_iter(), &breaks[..]);
        let (cargo, mut activities) = (cargoes.next().unwrap_or_default(), Vec::with_capacity(self.entries.len()));
        let (mut here, mut clock) = (vehicle.start, departure);
        for (index, (stated_activity, cargo)) in self.entries.iter().zip(cargoes).enumerate() {
            let mut logged = Logged { cargo, ..entry_for(problem, stated_activity) };
            let (node, given, wished) =
                (logged.activity.node, entry(&stated.starts, index), entry(&chosen.starts, index));
            (logged.leg, logged.arrival) = self.leg(here, node, clock, given.or(wished), &mut ahead);
            let from = std::mem::replace(&mut here, node);
            let window = if logged.is_reload {
                time::reload_window(problem, vehicle, node, self.release_from(index + 1))
            } else {
                time::window_at(problem, node, given.or(wished).unwrap_or(logged.arrival), problem.tolerance.lenient())
            };
            logged.start = self.settled(given, wished.map(|time| time - sooner), max(logged.arrival, window.first));
            if !logged.is_reload {
                price_start(problem, &window, &mut logged);
                logged.unpreferred = preferences::cost(problem, vehicle, [node].into_iter());
            }
            clock = logged.start + time::stay_at(problem, vehicle, from, &logged.activity, logged.leg.distance);
            activities.push(Logged { leave: clock, ..logged });
        }
        let until = if problem.is_depot(vehicle.end) { f64::INFINITY } else { f64::NEG_INFINITY };
        let (last_leg, end) = self.leg(here, vehicle.end, clock, Some(until), &mut ahead);
        if vehicle.vroom.is_some() {
            // Its breaks may come after the last stop of an open route, where a log ends.
            breaks.truncate(breaks.len() - ahead.len());
        }
        Log { rates: (*vehicle).into(), departure, cargo, activities, breaks, last_leg, end, ..Log::default() }
    }

    /// When the goods of the trip that begins at `index` are released.
    fn release_from(&self, index: usize) -> f64 {
        let trip = self.activities[index..].iter().take_while(|activity| !self.problem.is_depot(activity.node));
        trip.map(|visit| self.problem.nodes[visit.node].release).fold(f64::NEG_INFINITY, max)
    }

    /// What is on board on each leg. A trip that has begun goes on with what it has.
    fn cargoes(&self) -> Vec<Cargo> {
        let Self { problem, vehicle, activities, .. } = self;
        let mut cargoes = Vec::with_capacity(activities.len() + 1);
        load::on_legs(problem, vehicle, activities, |_, load| cargoes.push(Cargo { load, extra_load: Vec::new() }));
        for measure in 0..vehicle.extra_capacity.len() {
            load::on_legs_in(problem, vehicle, measure, activities, |leg, load| cargoes[leg].extra_load.push(load));
        }
        if let Some(state) = &vehicle.state {
            let (first, visits) = (cargoes[0].clone(), self.entries.iter().take_while(|at| !at.is_reload).count());
            for cargo in &mut cargoes[..=visits] {
                cargo.load += state.carried - first.load;
                for (measure, load) in cargo.extra_load.iter_mut().enumerate() {
                    *load += state.extra_carried[measure] - first.extra_load[measure];
                }
            }
        }
        cargoes
    }

    /// A leg and the arrival, with those of the halts `ahead` that start before the next activity does.
    fn leg(
        &self,
        from: usize,
        to: usize,
        leave: f64,
        next_start: Option<f64>,
        ahead: &mut &[BreakTaken],
    ) -> (Leg, f64) {
        let (roads, tolerance) = (self.problem.roads(self.vehicle), self.problem.tolerance.lenient());
        let mut journey = Journey::new(roads.paces(from, to), leave, tolerance);
        while let [taken, later @ ..] = *ahead
            && tolerance.exceeds(next_start.unwrap_or(journey.arrival), taken.start)
        {
            journey.halt(taken.start, taken.end - taken.start);
            *ahead = later;
        }
        (Leg::along((roads.distance(from, to), journey.driving)), journey.arrival)
    }

    /// The start to use. One that is the `soonest` but for rounding becomes exactly that.
    fn settled(&self, given: Option<f64>, wished: Option<f64>, soonest: f64) -> f64 {
        let rounding = self.problem.tolerance;
        match given {
            Some(start) if (start - soonest).abs() > rounding.slack() / 100.0 => start,
            Some(_) => soonest,
            None => wished.filter(|&start| rounding.strict().exceeds(start, soonest)).unwrap_or(soonest),
        }
    }
}
