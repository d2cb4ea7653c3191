//! Ride limits under traffic or rests. Labels know only windows, so this looks for windows that keep each limit.
//!
//! A ride keeps its limit if it begins no sooner than some time, and ends within the limit of that time. Where a walk's
//! best timing has a ride that is too long, a dive tries the times that leave one of its two ends as it is. A thorough
//! search also halves the times at which the ride may begin, which on a small route comes close to the best timing.

use super::{Best, Buffers, Effort, Walk};
use crate::problem::{Problem, Vehicle, max, min};
use crate::rules::time::call::{Shift, Times};
use crate::rules::time::itinerary::{Choice, Itinerary};
use crate::rules::time::open_from;
use crate::rules::time::rides::Ride;

/// The walks of one dive: so many, and so many more for each ride.
const DIVE_WALKS: usize = 8;
const DIVE_WALKS_A_RIDE: usize = 2;
/// The walks for halving are this many divided by the square of the route's stops, since each takes longer on more.
/// A search times thousands of routes, and so gets fewer than a finished plan.
const HALVING_WALKS: usize = 16_000;
const HALVING_WALKS_IN_A_SEARCH: usize = 600;

/// A ride that lies in a jam moves by only its excess in each round of narrowing, so the rounds are bounded.
const MOST_NARROWINGS: usize = 40;

/// The first and the last start of a stop. At the ends of a route, those are its departure and its end.
#[derive(Clone, Copy)]
struct Bounds {
    first: f64,
    last: f64,
}

/// A walk's best timing within some bounds for each stop, and the ride in it that most exceeds its limit.
struct Relaxed {
    bounds: Vec<Bounds>,
    cost: f64,
    ride: Ride,
    begins: f64,
    excess: f64,
}

pub(super) struct RideSearch<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    shift: Shift,
    day: &'a Itinerary,
    effort: Effort,
    work: &'a mut Buffers,
    /// The route's calls, within the bounds of the present walk.
    calls: Vec<Choice>,
    /// Their limits count from start to start.
    rides: Vec<Ride>,
    walks: usize,
    best: Option<(Best, Times)>,
}

impl<'a> RideSearch<'a> {
    pub fn new(
        problem: &'a Problem,
        vehicle: &'a Vehicle,
        shift: Shift,
        day: &'a Itinerary,
        effort: Effort,
        work: &'a mut Buffers,
    ) -> Self {
        let rides =
            day.rides.iter().map(|ride| Ride { longest: ride.longest + day.stay_at(ride.from), ..*ride }).collect();

        Self { problem, vehicle, shift, day, effort, work, calls: day.calls.clone(), rides, walks: 0, best: None }
    }

    /// The best timing that it finds.
    pub fn run(mut self) -> Option<(Best, Times)> {
        // Rides are measured by their times, which a search otherwise does not record.
        let is_finished_plan = std::mem::replace(&mut self.work.decisions.are_recorded, true);
        let halving_walks = if is_finished_plan { HALVING_WALKS } else { HALVING_WALKS_IN_A_SEARCH };
        self.search(if self.effort.is_thorough { halving_walks / self.calls.len().pow(2) } else { 0 });
        self.work.decisions.are_recorded = is_finished_plan;
        self.best
    }

    /// One dive, and then halving until it has made so many walks.
    fn search(&mut self, most_walks: usize) {
        if self.day.rides.iter().any(|ride| self.problem.tolerance.exceeds(self.least_duration(ride), ride.longest)) {
            return;
        }
        let windows = self.calls.iter().map(|choice| Bounds { first: choice.window.first, last: choice.window.last });
        let mut bounds: Vec<_> =
            [Bounds { first: self.shift.depart_from, last: self.shift.depart_by }].into_iter().chain(windows).collect();
        bounds[self.calls.len()].last = self.shift.end_by;
        let mut open = Vec::from_iter(self.walk(bounds));

        while let Some(cheapest) = (0..open.len()).min_by(|&a, &b| open[a].cost.total_cmp(&open[b].cost)) {
            let relaxed = open.remove(cheapest);
            // Halving makes up for the moves that a dive would go on to try.
            let dive_walks = if self.walks > 1 { 0 } else { DIVE_WALKS } + DIVE_WALKS_A_RIDE * self.rides.len();
            self.dive(&relaxed, 1.0, self.walks + dive_walks);
            if self.best.is_none() {
                self.begin_soonest(relaxed.bounds.clone());
            }
            if self.walks >= most_walks || !self.may_gain(relaxed.cost) {
                break;
            }
            let (middle, from) = (relaxed.begins + relaxed.excess / 2.0, relaxed.ride.from);
            let (mut sooner, mut later) = (relaxed.bounds.clone(), relaxed.bounds);
            (sooner[from].last, later[from].first) = (min(middle, sooner[from].last), max(middle, later[from].first));
            open.extend([sooner, later].into_iter().filter_map(|bounds| self.walk(bounds)));
        }
    }

    /// How long a ride takes at the least, at whatever hour.
    fn least_duration(&self, ride: &Ride) -> f64 {
        let (calls, roads) = (&self.day.calls, self.problem.roads(self.vehicle));

        let driving = (ride.from..ride.to)
            .map(|position| roads.paces(self.node_at(position), self.node_at(position + 1)).least());
        driving.sum::<f64>() + calls[ride.from..ride.to - 1].iter().map(|choice| choice.call.stay).sum::<f64>()
    }

    /// Mends one ride after another, until `last_walk`. Where neither end of a ride can stay, as in a jam, it moves the
    /// whole ride by `stride` times its excess, and twice as far the next time.
    fn dive(&mut self, relaxed: &Relaxed, stride: f64, last_walk: usize) {
        let &Relaxed { ride: Ride { from, to, longest, .. }, begins, excess, .. } = relaxed;
        let (latest, any_time) = (relaxed.bounds[from].last, f64::INFINITY);
        let beginning_at = |time: f64| (time, time + longest);
        let mends = [beginning_at(min(begins + excess, latest)), beginning_at(begins)];
        let moves =
            [(min(begins + stride * excess, latest), any_time), (-any_time, begins + longest - stride * excess)];
        for (index, (begins_from, ends_by)) in mends.into_iter().chain(moves).enumerate() {
            let is_a_move = index >= mends.len();
            if self.walks >= last_walk || !self.may_gain(relaxed.cost) || (is_a_move && self.best.is_some()) {
                return;
            }
            let mut bounds = relaxed.bounds.clone();
            (bounds[from].first, bounds[to].last) =
                (max(bounds[from].first, begins_from), min(bounds[to].last, ends_by));
            if let Some(next) = self.walk(bounds) {
                self.dive(&next, if is_a_move { 2.0 * stride } else { stride }, last_walk);
            }
        }
    }

    fn may_gain(&self, cost: f64) -> bool {
        self.best.as_ref().is_none_or(|(best, _)| cost < best.cost - 1e-9 * (1.0 + best.cost.abs()))
    }

    /// Narrows the bounds to what driving and the rides imply, halts aside. `None` if they leave no timing.
    fn narrow(&self, bounds: &mut [Bounds]) -> Option<()> {
        let (problem, roads) = (self.problem, self.problem.roads(self.vehicle));
        let leg_from = |position: usize| roads.paces(self.node_at(position), self.node_at(position + 1));
        for _ in 0..MOST_NARROWINGS {
            for position in 1..bounds.len() {
                let leave = bounds[position - 1].first + self.day.stay_at(position - 1);
                let start = max(leave + leg_from(position - 1).drive(leave), bounds[position].first);
                let node = problem.nodes.get(self.node_at(position));
                bounds[position].first = node.map_or(start, |node| open_from(problem, node, start));
            }
            for position in (0..bounds.len() - 1).rev() {
                let leave_by = leg_from(position).leave_by(bounds[position + 1].last);
                bounds[position].last = min(bounds[position].last, leave_by - self.day.stay_at(position));
            }
            if bounds.iter().any(|own| problem.tolerance.exceeds(own.first, own.last)) {
                return None;
            }
            let mut moved: f64 = 0.0;
            for &Ride { from, to, longest, .. } in &self.rides {
                let (first, last) = (bounds[to].first - longest, bounds[from].last + longest);
                if first > bounds[from].first {
                    (moved, bounds[from].first) = (moved + first - bounds[from].first, first);
                }
                if last < bounds[to].last {
                    (moved, bounds[to].last) = (moved + bounds[to].last - last, last);
                }
            }
            if moved <= problem.tolerance.slack() / 100.0 {
                break;
            }
        }
        Some(())
    }

    fn node_at(&self, position: usize) -> usize {
        position.checked_sub(1).map_or(self.vehicle.start, |index| self.day.calls[index].call.node)
    }

    /// Lets each ride begin as soon as it can. Without breaks and rests, that keeps the limits if any timing does.
    fn begin_soonest(&mut self, mut bounds: Vec<Bounds>) {
        for &Ride { from, to, longest, .. } in &self.rides {
            bounds[to].last = min(bounds[to].last, bounds[from].first + longest);
        }
        self.walk(bounds);
    }

    /// Walks within these bounds. It keeps a timing that breaks no limit, and returns one that does.
    fn walk(&mut self, mut bounds: Vec<Bounds>) -> Option<Relaxed> {
        let (tolerance, end) = (self.problem.tolerance, self.calls.len());
        self.walks += 1;
        self.narrow(&mut bounds)?;
        for (choice, own) in self.calls.iter_mut().zip(&bounds[1..]) {
            (choice.start_from, choice.start_by) = (own.first, own.last);
        }
        let shift =
            Shift { depart_from: bounds[0].first, depart_by: bounds[0].last, end_by: bounds[end].last, ..self.shift };
        let best = Walk::new(self.problem, self.vehicle, shift, &self.calls, self.effort, self.work).run()?;
        let times = self.work.decisions.times(best.decision, &best.state, self.day.breaks.len());
        let starts: Vec<_> = times
            .departure
            .into_iter()
            .chain(times.starts.iter().flatten().copied())
            .chain([best.state.clock])
            .collect();
        let duration = |ride: &Ride| starts[ride.to] - starts[ride.from];
        // A label may pass a bound by the tolerance, at either end.
        let is_too_long =
            |ride: &&Ride| tolerance.widened_by(2.0 * tolerance.slack()).exceeds(duration(ride), ride.longest);
        let excess = |ride: &Ride| duration(ride) - ride.longest;
        if let Some(&ride) = self.rides.iter().filter(is_too_long).max_by(|a, b| excess(a).total_cmp(&excess(b))) {
            let (begins, excess) = (starts[ride.from], excess(&ride));
            return Some(Relaxed { bounds, cost: best.cost, ride, begins, excess });
        }
        if self.best.as_ref().is_none_or(|(known, _)| best.beats(known, tolerance.slack())) {
            self.best = Some((best, times));
        }
        None
    }
}
