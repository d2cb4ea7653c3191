//! A route with the running sums that make insertion tests take constant time.

use super::context::{Context, timing};
use super::curve::Curve;
use crate::problem::{Load, Problem, Vehicle};
use crate::route::{Timer, Visit};

/// A visit, or a depot at either end.
#[derive(Clone, Copy, Default)]
pub struct Stop {
    pub node: usize,
    /// The distance and duration from the stop before.
    pub leg: f64,
    pub drive: f64,
    /// The earliest time of leaving.
    pub leave: f64,
    /// The latest arrival that keeps every later window.
    pub latest: f64,
    pub stay: f64,
    pub delivery: Load,
    pub pickup: Load,
}

impl Stop {
    pub fn visit(&self) -> Visit {
        Visit { node: self.node, delivery: self.delivery, pickup: self.pickup }
    }
}

/// Loads on the leg out of a stop.
#[derive(Clone, Copy, Default)]
pub struct Cargo {
    pub load: Load,
    /// The greatest load up to this leg, and from it on.
    pub peak_before: Load,
    pub peak_after: Load,
    /// The distance driven before it.
    pub driven: f64,
}

/// What the route's duration depends on, before and after a stop.
#[derive(Clone, Copy, Default)]
pub struct Span {
    /// Driving and service up to leaving it.
    pub busy: f64,
    /// The latest departure that keeps the windows up to it.
    pub depart_by: f64,
    /// Driving and service from arriving at it.
    pub rest: f64,
    /// The earliest end that the windows from it on allow.
    pub forced_end: f64,
}

/// A route under search. Lists that the problem does not need stay empty.
#[derive(Default)]
pub struct Tour {
    pub vehicle: usize,
    /// The vehicle's capacity and cost per distance when empty, at hand for the scan.
    pub capacity: Load,
    pub rate: f64,
    pub stops: Vec<Stop>,
    pub delivered: Load,
    pub collected: Load,
    pub distance: f64,
    /// Window penalties and time cost.
    pub timing_cost: f64,
    pub cost: f64,
    pub cargo: Vec<Cargo>,
    pub spans: Vec<Span>,
    /// Penalty bounds for the head up to leaving each stop, and for the tail from arriving at it.
    pub heads: Vec<Curve>,
    pub tails: Vec<Curve>,
}

/// Why a tour cannot be driven: too late at a stop, or over a limit as a whole.
#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    At(usize),
    Overall,
}

impl Tour {
    pub fn blank(context: &Context, vehicle: usize) -> Self {
        let mut tour = Self::default();
        tour.assign(context.problem, vehicle, &[]);
        tour.settle_all(context, &mut Timer::default()).expect("an empty tour breaks no rule");
        tour
    }

    /// Like `clone_from`, but it keeps every buffer.
    pub fn copy_from(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        if !other.cargo.is_empty() {
            self.cargo.clone_from(&other.cargo);
        }
        if !other.spans.is_empty() {
            self.spans.clone_from(&other.spans);
        }
        if !other.heads.is_empty() {
            self.heads.clone_from(&other.heads);
            self.tails.clone_from(&other.tails);
        }
        (self.vehicle, self.delivered, self.collected) = (other.vehicle, other.delivered, other.collected);
        (self.capacity, self.rate) = (other.capacity, other.rate);
        (self.distance, self.timing_cost, self.cost) = (other.distance, other.timing_cost, other.cost);
    }

    /// The number of visits. They are at positions `1..=len`.
    #[inline]
    pub fn len(&self) -> usize {
        self.stops.len() - 2
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stops.len() <= 2
    }

    #[inline]
    pub fn calls(&self) -> &[Stop] {
        &self.stops[1..self.stops.len() - 1]
    }

    pub fn visits(&self) -> impl DoubleEndedIterator<Item = Visit> + ExactSizeIterator {
        self.calls().iter().map(Stop::visit)
    }

    /// The position of the visit to `node`, which must be in the tour.
    #[inline]
    pub fn position(&self, node: usize) -> usize {
        self.stops.iter().position(|stop| stop.node == node).expect("the index of visits matches the tours")
    }

    /// The greatest load up to the leg out of stop `until`, and from the leg out of stop `since` on.
    #[inline]
    pub fn peaks(&self, until: usize, since: usize) -> (Load, Load) {
        self.cargo.get(until).map_or((self.delivered, 0), |cargo| (cargo.peak_before, self.cargo[since].peak_after))
    }

    /// Replaces everything. [`Self::settle_all`] must follow.
    pub fn assign(&mut self, problem: &Problem, vehicle: usize, visits: &[Visit]) {
        let Vehicle { start, end, depart_from, end_by, capacity, .. } = problem.vehicles[vehicle];
        (self.vehicle, self.capacity, self.rate) = (vehicle, capacity, problem.vehicles[vehicle].empty_rate());
        self.stops.clear();
        self.stops.push(Stop { node: start, leave: depart_from, ..Stop::default() });
        self.stops.extend(visits.iter().map(|&visit| Self::stop(problem, visit)));
        self.stops.push(Stop { node: end, latest: end_by, ..Stop::default() });
        (1..self.stops.len()).for_each(|position| self.link(problem, position));
    }

    #[inline]
    fn stop(problem: &Problem, Visit { node, delivery, pickup }: Visit) -> Stop {
        Stop { node, delivery, pickup, stay: problem.stay(node, delivery + pickup), ..Stop::default() }
    }

    /// Looks up the leg into `position`. An empty tour drives nowhere.
    #[inline]
    fn link(&mut self, problem: &Problem, position: usize) {
        let leg = if self.is_empty() {
            (0.0, 0.0)
        } else {
            problem.travel.leg(self.stops[position - 1].node, self.stops[position].node)
        };
        (self.stops[position].leg, self.stops[position].drive) = leg;
    }

    /// Takes out the visits at `from..to`. [`Self::settle_all`] must follow.
    pub fn cut(&mut self, problem: &Problem, from: usize, to: usize) {
        self.stops.drain(from..to);
        self.link(problem, from);
    }

    /// Adds a visit, so that it is at `position`.
    pub fn insert(&mut self, context: &Context, timer: &mut Timer, position: usize, visit: Visit) -> Result<(), Flaw> {
        let replaced = self.stops[position].leg;
        self.stops.insert(position, Self::stop(context.problem, visit));
        self.link(context.problem, position);
        self.link(context.problem, position + 1);
        self.distance += self.stops[position].leg + self.stops[position + 1].leg - replaced;
        self.delivered += visit.delivery;
        self.collected += visit.pickup;
        if context.timing == timing::PENALTIES {
            self.heads.insert(position, Curve::default());
            self.tails.insert(position, Curve::default());
        }
        self.settle(context, timer, position, position)
    }

    /// Changes the amounts of the visit at `position`.
    pub fn top_up(
        &mut self,
        context: &Context,
        timer: &mut Timer,
        position: usize,
        (delivery, pickup): (Load, Load),
    ) -> Result<(), Flaw> {
        let stop = &mut self.stops[position];
        stop.delivery += delivery;
        stop.pickup += pickup;
        stop.stay = context.problem.stay(stop.node, stop.delivery + stop.pickup);
        self.delivered += delivery;
        self.collected += pickup;
        self.settle(context, timer, position, position)
    }
}
