//! The plan under search. Others can only read it, and change it through the edits of `edit`.
//!
//! Edits are made in place, and a step of them ends in a commit or a rollback. After every edit, each route keeps every
//! rule, and the index of visits matches the routes. The rules that span routes hold at each commit.

mod coverage;
mod days;
mod edit;
mod estimates;
mod groups;
mod hours;
mod in_use;
mod journal;
mod route;
mod snapshot;
mod strays;
mod update;

pub use coverage::{ByTier, Change, Coverage, MASK_BITS, Score, bit};
pub use days::Leeway;
pub use groups::Binding;
pub use in_use::{InUse, loading, timing};
pub use route::PricedRoute;
pub use snapshot::Snapshot;

use std::cell::RefCell;

use crate::problem::{Activity, MAX_DAYS, Problem};
use crate::rules;
use crate::rules::time::{self, Timer};
use crate::rules::weekly_hours::Shortest;
use journal::Journal;

/// Routes, and an index of them by customer.
pub struct Solution<'a> {
    in_use: InUse<'a>,
    /// A route keeps its slot for life; empty slots are used again.
    routes: Vec<PricedRoute>,
    /// An empty route of each vehicle type.
    empty_routes: Vec<PricedRoute>,
    coverages: Vec<Coverage>,
    /// The vehicles that can leave and have no route, by type.
    idle: Vec<usize>,
    route_count: usize,
    visit_count: usize,
    trip_count: usize,
    /// No route is opened beyond this many.
    pub max_routes: usize,
    /// Whether an order that cannot be finished may keep what it has.
    pub keeps_parts: bool,
    score: Score,
    absent: Vec<usize>,
    journal: Journal,
    /// Whether edits only estimate what traffic and rests cost, until the step is settled.
    is_estimating: bool,
    timer: Timer,
    draft: Vec<Activity>,
    /// In an unrolled week, the slot of some route of each type.
    slots_by_type: Vec<Option<usize>>,
    /// Set where weekly hours are limited. Scans time routes with it while they only read the plan.
    shortest: Option<Box<RefCell<Shortest>>>,
    /// The hours of each day at the last commit, where uneven days cost something.
    hours_by_day: Vec<f64>,
    /// By the first node of each series, its strays at the last commit, where those have a price.
    strays: Vec<usize>,
}

impl<'a> Solution<'a> {
    /// An empty plan.
    pub fn new(in_use: InUse<'a>) -> Self {
        let problem = in_use.problem;
        let mut solution = Self {
            in_use,
            routes: Vec::new(),
            empty_routes: problem.vehicles.iter().map(|vehicle| PricedRoute::empty(&in_use, vehicle)).collect(),
            coverages: problem
                .nodes
                .iter()
                .map(|node| Coverage { left: node.order(), ..Coverage::default() })
                .collect(),
            idle: problem.vehicles.iter().map(|v| if time::can_leave(problem, v) { v.count } else { 0 }).collect(),
            route_count: 0,
            visit_count: 0,
            trip_count: 0,
            max_routes: usize::MAX,
            keeps_parts: true,
            score: Score::default(),
            absent: problem.customers().filter(|&customer| problem.nodes[customer].is_required()).collect(),
            journal: Journal::new(problem.nodes.len()),
            is_estimating: false,
            timer: Timer::remembering(),
            draft: Vec::new(),
            slots_by_type: vec![None; problem.vehicles.len()],
            strays: vec![0; if problem.stray_cost.is_some() { problem.nodes.len() } else { 0 }],
            shortest: problem.uses.weekly_hours.then(|| Box::new(RefCell::new(Shortest::new(problem)))),
            hours_by_day: vec![0.0; if problem.uneven_days_cost > 0.0 { MAX_DAYS } else { 0 }],
        };
        solution.rescore();
        solution
    }

    #[inline(always)]
    pub fn problem(&self) -> &'a Problem {
        self.in_use.problem
    }

    /// All slots, empty ones too.
    #[inline(always)]
    pub fn routes(&self) -> &[PricedRoute] {
        &self.routes
    }

    #[inline(always)]
    pub fn route(&self, slot: usize) -> &PricedRoute {
        &self.routes[slot]
    }

    #[inline(always)]
    pub fn empty_routes(&self) -> &[PricedRoute] {
        &self.empty_routes
    }

    #[inline(always)]
    pub fn coverage(&self, customer: usize) -> &Coverage {
        &self.coverages[customer]
    }

    #[inline(always)]
    pub fn journal(&self) -> &Journal {
        &self.journal
    }

    /// The routes that are not empty.
    #[inline(always)]
    pub fn route_count(&self) -> usize {
        self.route_count
    }

    #[inline(always)]
    pub fn visit_count(&self) -> usize {
        self.visit_count
    }

    /// The visits that a route has, in the mean.
    pub fn mean_route_length(&self) -> f64 {
        self.visit_count() as f64 / self.route_count().max(1) as f64
    }

    /// The visits that a trip has, in the mean, in a problem with trips.
    pub fn mean_trip_length(&self) -> f64 {
        self.visit_count() as f64 / self.trip_count.max(1) as f64
    }

    /// The score at the last commit.
    #[inline(always)]
    pub fn score(&self) -> &Score {
        &self.score
    }

    /// The required customers that were incomplete at the last commit.
    #[inline(always)]
    pub fn absent(&self) -> &[usize] {
        &self.absent
    }

    /// How many vehicles of a type could still be given a route.
    #[inline(always)]
    pub fn idle(&self, vehicle: usize) -> usize {
        self.idle[vehicle]
    }

    #[inline]
    pub fn can_open(&self, vehicle: usize) -> bool {
        self.route_count < self.max_routes && self.idle[vehicle] > 0
    }

    /// The change in score that the step has made so far.
    pub fn change(&self) -> Change {
        let (mut shortfalls, mut skipped) = (ByTier::default(), 0.0);
        for (tier, shortfall, skip_cost) in changes(self.problem(), &self.journal, &self.coverages) {
            shortfalls.add(tier, shortfall);
            skipped += skip_cost;
        }
        let uneven = if self.hours_by_day.is_empty() { 0.0 } else { self.rise_for_uneven_days() };
        Change { shortfall: shortfalls.leading(), routes: self.journal.rise + uneven + self.rise_for_strays(), skipped }
    }

    /// How many more visits the step has made so far to customers that have one anyway.
    pub fn added_splits(&self) -> isize {
        let visits = |coverage: &Coverage| coverage.routes.len().max(1) as isize;
        self.journal
            .coverages
            .iter()
            .map(|(customer, before)| visits(&self.coverages[*customer]) - visits(before))
            .sum()
    }

    /// Keeps the step.
    pub fn commit(&mut self) {
        let (mut has_fallen_short, mut skipped) = (false, 0.0);
        for (tier, shortfall, skip_cost) in changes(self.in_use.problem, &self.journal, &self.coverages) {
            self.score.shortfall[tier as usize] += shortfall;
            (has_fallen_short, skipped) = (has_fallen_short || shortfall > 0, skipped + skip_cost);
        }
        self.score.routes += self.journal.rise;
        if !self.hours_by_day.is_empty() {
            self.score.routes += self.rise_for_uneven_days();
            self.added_hours().into_iter().for_each(|(day, added)| self.hours_by_day[day] += added);
        }
        if !self.strays.is_empty() {
            self.commit_strays();
        }
        self.score.skipped += skipped;
        self.score.visits = self.visit_count;
        let (coverages, nodes) = (&self.coverages, &self.in_use.problem.nodes);
        if !self.absent.is_empty() || has_fallen_short {
            self.absent.retain(|&customer| !coverages[customer].is_complete());
            let was_dropped = |(c, before): &&(usize, Coverage)| {
                before.is_complete() && !coverages[*c].is_complete() && nodes[*c].is_required()
            };
            self.absent.extend(self.journal.coverages.iter().filter(was_dropped).map(|(customer, _)| customer));
        }
        debug_assert!(self.journal.slots.iter().all(|&slot| self.is_priced_right(slot)));
        self.journal.keep(&self.routes);
    }

    /// Undoes the step.
    pub fn rollback(&mut self) {
        self.is_estimating = false;
        for index in 0..self.journal.slots.len() {
            let slot = self.journal.slots[index];
            self.count(slot, -1);
            std::mem::swap(&mut self.routes[slot], &mut self.journal.copies[index]);
            self.count(slot, 1);
        }
        self.journal.coverages.drain(..).for_each(|(customer, before)| self.coverages[customer] = before);
        self.journal.close();
    }

    /// Sums the score afresh, which clears rounding drift.
    pub fn rescore(&mut self) {
        let problem = self.problem();
        self.score =
            Score { routes: self.routes.iter().fold(0.0, |total, route| total + route.cost), ..Score::default() };
        if !self.hours_by_day.is_empty() {
            self.score.routes += self.price_uneven_days();
        }
        self.score.routes += problem.stray_cost.unwrap_or(0.0) * self.strays.iter().sum::<usize>() as f64;
        self.score.visits = self.visit_count;
        let nodes = &problem.nodes[problem.customers()];
        self.score.shortfall.resize(nodes.iter().map(|node| node.tier as usize + 1).max().unwrap_or(1), 0);
        for (node, coverage) in nodes.iter().zip(&self.coverages[problem.depots..]) {
            let (shortfall, skip_cost) = coverage.charges(node);
            self.score.shortfall[node.tier as usize] += shortfall;
            self.score.skipped += skip_cost;
        }
    }

    /// Adds a route to the counts, or with a `sign` of −1 takes it off. Within a step, `idle` may wrap below zero.
    #[inline]
    fn count(&mut self, slot: usize, sign: isize) {
        let route = &self.routes[slot];
        if !route.is_empty() {
            self.idle[route.vehicle] = self.idle[route.vehicle].wrapping_add_signed(-sign);
            self.route_count = self.route_count.wrapping_add_signed(sign);
            self.visit_count = self.visit_count.wrapping_add_signed(sign * route.visits() as isize);
            self.trip_count = self.trip_count.wrapping_add_signed(sign * route.trips.len() as isize);
            if self.in_use.problem.uses.days {
                self.count_by_type(slot, sign);
            }
        }
    }

    /// Whether a route's profiles agree with the plain form of the rules.
    fn is_priced_right(&self, slot: usize) -> bool {
        let (route, problem) = (&self.routes[slot], self.problem());
        let cost =
            rules::cost(problem, &problem.vehicles[route.vehicle], &route.to_route().activities, &mut Timer::default());
        cost.is_some_and(|cost| (cost - route.cost).abs() <= 1e-5 + 1e-9 * cost.abs())
    }
}

/// For each order that the step has changed: its tier, and the rise in its shortfall and in its skip cost.
#[inline]
fn changes(problem: &Problem, journal: &Journal, coverages: &[Coverage]) -> impl Iterator<Item = (u32, i64, f64)> {
    journal.coverages.iter().filter_map(|(customer, before)| {
        let (node, now) = (&problem.nodes[*customer], &coverages[*customer]);
        (now.left != before.left || now.is_complete() != before.is_complete()).then(|| {
            let (old, new) = (before.charges(node), now.charges(node));
            (node.tier, new.0 - old.0, new.1 - old.1)
        })
    })
}
