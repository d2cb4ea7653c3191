//! Ruin and recreate on whole trips, under annealing.

use smallvec::SmallVec;

use super::pricing::{Estimate, Pricing, TripId};
use super::roster::{Day, Roster, Trips};
use crate::control::Control;
use crate::problem::{Problem, Route};
use crate::random::Random;
use crate::search::anneal::{Cooling, allowance};
use crate::search::params::anneal::BATCH;
use crate::search::params::chain::*;

/// A place for a trip: at `position` in the day at `index`, which then has this type.
struct Candidate {
    index: usize,
    position: usize,
    vehicle: usize,
    estimate: Estimate,
    least_rise: f64,
}

/// How good a roster is. Less is better, and the visits of its unplaced trips come first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rating {
    missing_visits: usize,
    cost: f64,
}

/// The search for a roster.
pub struct Chaining<'a> {
    problem: &'a Problem,
    pricing: Pricing<'a>,
    roster: Roster,
    /// The trips that the present step has yet to place.
    loose: Vec<TripId>,
    candidates: Vec<Candidate>,
}

impl<'a> Chaining<'a> {
    /// Starts from valid `days`, and from the trips of `loose` routes, which have no vehicle yet.
    pub fn new<'r>(
        problem: &'a Problem,
        days: impl IntoIterator<Item = &'r Route>,
        loose: impl IntoIterator<Item = &'r Route>,
    ) -> Self {
        let (pricing, roster) = (Pricing::new(problem), Roster::new(problem));
        let mut chaining = Self { problem, pricing, roster, loose: Vec::new(), candidates: Vec::new() };
        for route in days {
            chaining.add_day(route);
        }
        for vehicle in problem.vehicles.iter().filter(|vehicle| vehicle.is_under_way()) {
            if chaining.roster.has_idle(vehicle.number) {
                chaining.add_day(&Route { vehicle: vehicle.number, activities: Vec::new() });
            }
        }
        for route in loose {
            chaining.loose.extend(chaining.pricing.add_trips_of(route));
        }
        chaining
    }

    fn add_day(&mut self, route: &Route) {
        let trips = Trips::from_vec(self.pricing.add_trips_of(route));
        // A day is joined with the least detours to reload, and may then be late.
        let day = self.priced(route.vehicle, trips.clone()).or_else(|| {
            self.loose.extend(trips);
            self.priced(route.vehicle, Trips::new())
        });
        if let Some(day) = day {
            self.roster.put(self.roster.unused(), day);
        }
    }

    /// The best routes found. They lack the trips for which no vehicle had room.
    pub fn run(mut self, cooling: Cooling, random: &mut Random, control: &Control) -> Vec<Route> {
        self.loose.retain(|&trip| self.pricing.least_cost(trip).is_finite());
        self.sort_costliest_last();
        while let Some(trip) = self.loose.pop() {
            self.place(trip, random);
        }
        self.roster.commit();
        let (mut best, mut best_rating) = (self.roster.days().to_vec(), self.rating(|day| day.cost));
        let mut present = self.rating(Day::guided_cost);
        for step in (0..cooling.steps).take_while(|step| !step.is_multiple_of(BATCH) || !control.must_stop()) {
            if !self.step(random) {
                self.roster.rollback();
                continue;
            }
            let (rating, guided) = (self.rating(|day| day.cost), self.rating(Day::guided_cost));
            if rating < best_rating {
                (best, best_rating) = (self.roster.days().to_vec(), rating);
            }
            if guided < (Rating { cost: present.cost + allowance(cooling.at(step), random), ..present }) {
                self.roster.commit();
                present = guided;
            } else {
                self.roster.rollback();
            }
        }
        let routes = best.iter().filter_map(|day| Some(self.pricing.route(day.vehicle?, &day.trips)));
        routes.filter(|route| !route.activities.is_empty()).collect()
    }

    /// Takes trips out of a few days, and places them again, with one that had no place. False if it gave up.
    fn step(&mut self, random: &mut Random) -> bool {
        self.loose.clear();
        for count in 0..2 + random.below(MOST_RUINED_DAYS - 1) {
            let Some(mut index) = self.random_day(random) else { break };
            // The emptier days are those that could be saved.
            if count == 0
                && let Some(other) = self.random_day(random)
            {
                let days = self.roster.days();
                index = if days[other].bonus < days[index].bonus { other } else { index };
            }
            if !self.ruin(index, random) {
                return false;
            }
        }
        let was_complete = self.roster.unplaced.is_empty();
        if !was_complete {
            let index = random.below(self.roster.unplaced.len());
            self.loose.push(self.roster.unplaced.swap_remove(index));
        }
        random.shuffle(&mut self.loose);
        if random.chance(0.5) {
            self.sort_costliest_last();
        }
        while let Some(trip) = self.loose.pop() {
            if !self.place(trip, random) && was_complete {
                return false;
            }
        }
        true
    }

    /// The index of a day that has a trip.
    fn random_day(&self, random: &mut Random) -> Option<usize> {
        let days = self.roster.days();
        from_random(days.len(), random).find(|&index| !days[index].trips.is_empty())
    }

    /// Makes one of a day's trips loose, or a run of them. False if the rest of the day cannot be driven.
    fn ruin(&mut self, index: usize, random: &mut Random) -> bool {
        let Day { vehicle, mut trips, .. } = self.roster.days()[index].clone();
        let length = if random.chance(0.5) { 1 } else { 1 + random.below(trips.len()) };
        let from = random.below(trips.len() + 1 - length);
        self.loose.extend(trips.drain(from..from + length));
        let Some(day) = vehicle.and_then(|vehicle| self.on_cheapest_type(vehicle, trips)) else { return false };
        self.roster.put(index, day);
        true
    }

    fn sort_costliest_last(&mut self) {
        self.loose.sort_by(|&a, &b| self.pricing.least_cost(a).total_cmp(&self.pricing.least_cost(b)));
    }

    /// Puts a trip where it adds least. If it fits nowhere it stays unplaced, and the result is false.
    fn place(&mut self, trip: TripId, random: &mut Random) -> bool {
        self.list_candidates(trip, random);
        let (mut best, mut least) = (None, f64::INFINITY);
        while let Some(Candidate { index, position, vehicle, estimate, least_rise }) = self.take_candidate(least) {
            let mut trips = self.roster.days()[index].trips.clone();
            trips.insert(position, trip);
            let Some(cost) = self.pricing.cost(vehicle, &trips) else { continue };
            let rise = least_rise + cost - estimate.least_cost;
            if rise < least {
                least = rise;
                best = Some((index, Day { vehicle: Some(vehicle), trips, cost, bonus: estimate.bonus }));
            }
        }
        let Some((index, day)) = best else {
            self.roster.unplaced.push(trip);
            return false;
        };
        self.roster.put(index, day);
        true
    }

    /// The most promising candidate that is left, if it may add less than `limit`.
    fn take_candidate(&mut self, limit: f64) -> Option<Candidate> {
        self.candidates.retain(|candidate| candidate.least_rise < limit);
        let rises = self.candidates.iter().map(|candidate| candidate.least_rise);
        let (index, _) = rises.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(self.candidates.swap_remove(index))
    }

    /// A day keeps its type if that can drive the trip. Otherwise it may take an idle one, as a new day does.
    fn list_candidates(&mut self, trip: TripId, random: &mut Random) {
        let Self { problem, pricing, roster, candidates, .. } = self;
        let days = roster.days();
        candidates.clear();
        let mut list = |index: usize, vehicle: usize| {
            if !pricing.has_time_for(vehicle, &days[index].trips, trip) {
                return;
            }
            let mut trips = days[index].trips.clone();
            trips.push(trip);
            for position in (0..trips.len()).rev() {
                if let Some(estimate) = pricing.estimate(vehicle, &trips) {
                    let least_rise = estimate.least_cost - estimate.bonus - days[index].guided_cost();
                    candidates.push(Candidate { index, position, vehicle, estimate, least_rise });
                }
                trips.swap(position, position.saturating_sub(1));
            }
        };
        let idle_types: SmallVec<[usize; 8]> = (0..problem.vehicles.len())
            .filter(|&kind| roster.has_idle(kind) && pricing.can_drive(kind, trip))
            .collect();
        let changed = roster.changed().take(if days.len() > MOST_SCANNED_DAYS { 2 * MOST_RUINED_DAYS } else { 0 });
        for index in from_random(days.len(), random).take(MOST_SCANNED_DAYS).chain(changed) {
            match days[index].vehicle {
                Some(own) if pricing.can_drive(own, trip) => list(index, own),
                Some(own) if !problem.vehicles[own].is_under_way() => {
                    idle_types.iter().for_each(|&kind| list(index, kind))
                }
                _ => {}
            }
        }
        let unused = roster.unused();
        idle_types.iter().for_each(|&kind| list(unused, kind));
    }

    /// The day on its present type or on an idle one, whichever is cheapest.
    fn on_cheapest_type(&mut self, present: usize, trips: Trips) -> Option<Day> {
        let mut best = self.priced(present, trips.clone());
        if trips.is_empty() || self.problem.vehicles[present].is_under_way() {
            return best;
        }
        for other in (0..self.problem.vehicles.len()).filter(|&other| other != present) {
            let least = best.as_ref().map_or(f64::INFINITY, |day| day.cost);
            if self.roster.has_idle(other)
                && self.pricing.estimate(other, &trips).is_some_and(|estimate| estimate.least_cost < least)
            {
                best = self.priced(other, trips.clone()).filter(|day| day.cost < least).or(best);
            }
        }
        best
    }

    /// `None` if the type cannot drive these trips.
    fn priced(&mut self, vehicle: usize, trips: Trips) -> Option<Day> {
        if trips.is_empty() && !self.problem.vehicles[vehicle].is_under_way() {
            return Some(Day::default());
        }
        let cost = self.pricing.cost(vehicle, &trips)?;
        let bonus = self.pricing.estimate(vehicle, &trips).map_or(0.0, |estimate| estimate.bonus);
        Some(Day { vehicle: Some(vehicle), trips, cost, bonus })
    }

    fn rating(&self, cost: impl Fn(&Day) -> f64) -> Rating {
        Rating {
            missing_visits: self.roster.unplaced.iter().map(|&trip| self.pricing.visits(trip)).sum(),
            cost: self.roster.days().iter().map(cost).sum(),
        }
    }
}

/// All indices below `count` once, from a random one on.
fn from_random(count: usize, random: &mut Random) -> impl Iterator<Item = usize> + use<> {
    let first = random.below(count);
    (first..count).chain(0..first)
}
