//! Even working days: the least sum of squared durations (Matl, Hartl and Vidal, 2018), at a bounded rise in cost.
//!
//! The search anneals with a price on each route's squared duration, and steers that price so that the true cost stays
//! near its bound. A further vehicle pays only after many steps, so the size of the fleet is chosen apart.
//! In a week, the squares of the days' total hours count too, so that no day gets most of the routes.

use std::collections::BTreeMap;

use super::alike::Merged;
use super::anneal::{self, Cooling, Temperatures};
use super::budget::Budget;
use super::context::{Context, Switches};
use super::most_prizes::prizes_come_first;
use super::params::balance::*;
use super::step::Searcher;
use super::{last_pass, margin};
use crate::check::{Cost, drive};
use crate::control::Control;
use crate::problem::{MAX_DAYS, Problem, Route};
use crate::random::Random;
use crate::record::StatedRoute;
use crate::rules::time::Timer;
use crate::solution::{Score, Snapshot};

/// What a search has found.
pub struct Found {
    /// The plan that was asked for.
    pub routes: Vec<Route>,
    /// The cheapest plan, if that was to be made more even.
    pub cheapest: Option<Vec<Route>>,
}

/// As [`super::solve`], with the `control`'s margin and balance. The latter's share is of the whole day, which has cost `sunk` already.
pub fn solve_evenly(problem: &Problem, initial: &[Route], switches: Switches, control: &Control, sunk: f64) -> Found {
    // The routes of an earlier plan are to stay with their own vehicles.
    if initial.is_empty()
        && let Some(merged) = Merged::of(problem)
    {
        let Found { routes, cheapest } = solve_evenly(&merged.problem, initial, switches, control, sunk);
        return Found { routes: merged.handed_out(routes), cheapest: cheapest.map(|routes| merged.handed_out(routes)) };
    }
    let narrowed = (control.margin > 0.0).then(|| margin::settle(problem, initial, switches, control));
    let (problem, initial) = narrowed.as_ref().map_or((problem, initial), |(problem, routes)| (problem, routes));
    let routes = super::solve(problem, initial, switches, control);
    let Some(share) = control.balance.filter(|_| !routes.is_empty()) else { return Found { routes, cheapest: None } };
    let context = Context::new(problem, switches, control);
    let mut searcher = Searcher::new(&context, control.seed);
    searcher.solution.load(&routes);
    let budget = Budget::new(control, &context);
    let mut search = Evening {
        context: &context,
        temperatures: Temperatures::measure(&mut searcher, &budget),
        budget,
        random: Random::new(control.seed),
        share,
        sunk,
        keeps_prizes: prizes_come_first(problem, searcher.solution.score()),
        known: BTreeMap::new(),
        day_weight: day_weight(problem, &routes),
        cheapest: Plan::default(),
        fairest: Plan::default(),
    };
    search.cheapest = search.priced(searcher.solution.snapshot());
    search.fairest = search.cheapest.clone();
    if search.cheapest.squares > 0.0 {
        search.run(anneal::typical_leg_cost(&searcher.solution));
    }
    control.record(search.fairest.cost, search.fairest.snapshot.unserved);
    Found { routes: search.fairest.routes(), cheapest: Some(search.cheapest.routes()) }
}

/// A plan with its true cost, and the sum of its routes' squared durations.
#[derive(Clone, Default)]
struct Plan {
    snapshot: Snapshot,
    cost: f64,
    squares: f64,
    /// The same less what their vehicles would work anyway, if they are under way.
    added_squares: f64,
}

impl Plan {
    fn routes(&self) -> Vec<Route> {
        self.snapshot.routes().cloned().collect()
    }
}

/// What a run searches under.
#[derive(Clone, Copy)]
struct Terms {
    /// The price of a unit of squared duration.
    weight: f64,
    /// Vehicles cost this much less, and at most so many are used.
    rebate: f64,
    max_routes: usize,
}

struct Evening<'a> {
    context: &'a Context<'a>,
    temperatures: Temperatures,
    budget: Budget<'a>,
    random: Random,
    share: f64,
    sunk: f64,
    /// Whether each skip cost is more than all routes cost. No order is then dropped for the sake of even days.
    keeps_prizes: bool,
    /// The cost and duration of the routes of the last plan.
    known: BTreeMap<Route, (f64, f64)>,
    /// What the square of a day's hours counts, beside that of a route's.
    day_weight: f64,
    cheapest: Plan,
    fairest: Plan,
}

impl Evening<'_> {
    fn bound(&self) -> f64 {
        self.cheapest.cost + (self.share + Score::ROUNDING) * self.whole_cost()
    }

    /// What the share is taken of. Skip costs that only rank the orders, as VROOM's do, are no money to spend.
    fn whole_cost(&self) -> f64 {
        let ranking = if self.keeps_prizes { self.cheapest.snapshot.score.skipped } else { 0.0 };
        self.cheapest.cost - ranking + self.sunk
    }

    fn first_weight(&self) -> f64 {
        // Where nothing costs anything, any weight will do.
        let price = self.share.max(LEAST_PRICE) * self.whole_cost().max(self.temperatures.hot);
        price / (HOPED_GAIN * self.cheapest.squares)
    }

    fn run(&mut self, leg_cost: f64) {
        let spare = self.context.problem.vehicles.iter().filter(|vehicle| vehicle.count > 0 && !vehicle.is_under_way());
        let rebate = spare.map(|vehicle| vehicle.fixed_cost).fold(f64::INFINITY, f64::min);
        let mut terms = Terms { weight: self.first_weight(), rebate: 0.0, max_routes: usize::MAX };
        if rebate.is_finite() && rebate > leg_cost {
            terms = self.choose_fleet(Terms { rebate, ..terms });
        }
        let steps = (self.budget.steps_left() as f64 * (1.0 - POLISHING_SHARE)) as u64;
        terms = self.anneal(terms, 1.0, steps, POLISHING_SHARE);
        terms = self.anneal(terms, 0.0, self.budget.steps_left(), 0.0);
        self.search(terms, self.fairest.routes(), |searcher, control| {
            last_pass::run(searcher, control, true);
            searcher.solution.snapshot()
        });
    }

    /// Bisects between the cheapest plan's fleet and the largest that the bound could pay for.
    fn choose_fleet(&mut self, terms: Terms) -> Terms {
        let routes = |plan: &Plan| plan.snapshot.routes().count();
        let fleet = self.context.problem.vehicles.iter().fold(0, |count: usize, kind| count.saturating_add(kind.count));
        let affordable = ((self.bound() - self.cheapest.cost) / terms.rebate) as usize;
        let (mut fewest, mut chosen) = (routes(&self.cheapest), terms);
        let mut most = fewest.saturating_add(affordable + 1).min(fleet).min(fewest + self.context.size());
        for _ in 0..MOST_FLEETS {
            if most <= fewest {
                break;
            }
            let max_routes = (fewest + most).div_ceil(2);
            let steps = (self.budget.steps_left() as f64 * FLEET_SHARE) as u64;
            let steered = self.anneal(Terms { max_routes, ..terms }, 1.0, steps, 1.0 - FLEET_SHARE);
            if routes(&self.fairest) == max_routes {
                (fewest, chosen) = (max_routes, steered);
            } else {
                most = max_routes - 1;
            }
        }
        Terms { max_routes: fewest.max(routes(&self.fairest)), ..chosen }
    }

    /// Cools from the fairest plan and this `heat` for about so many `steps`, until the share `spared` of those that are
    /// left now remains. A run that starts cold goes back to the fairest plan whenever it has become too dear.
    fn anneal(&mut self, mut terms: Terms, heat: f64, steps: u64, spared: f64) -> Terms {
        let control = self.budget.control;
        let (mut routes, began, first_weight) = (self.fairest.routes(), control.iterations(), self.first_weight());
        let round = (steps / ROUNDS).max(LEAST_ROUND_STEPS * self.context.size() as u64);
        loop {
            let (done, left) = (control.iterations() - began, self.budget.steps_left());
            let own = ((done + left) as f64 * (1.0 - spared)) as u64;
            let steps @ 1.. = own.saturating_sub(done).min(round) else { return terms };
            let heat_at = |done: u64| heat * (1.0 - done as f64 / own as f64);
            let (from, to) = (self.temperatures.at(heat_at(done)), self.temperatures.at(heat_at(done + steps)));
            let (plan, last) = self.search(terms, routes, |searcher, control| {
                anneal::run(searcher, Cooling { steps, from, to }, None, control)
            });
            let is_too_dear = plan.cost > self.bound();
            routes = if heat == 0.0 && is_too_dear { self.fairest.routes() } else { last };
            if heat_at(done) < STEERING_HEAT {
                let weight = terms.weight * if is_too_dear { 1.0 / STEERING } else { STEERING };
                terms.weight = weight.clamp(first_weight / WEIGHT_RANGE, first_weight * WEIGHT_RANGE);
            }
        }
    }

    /// Lets `improve` search from some routes, and keeps its plan if that is a best one. Also returns its last routes.
    fn search(
        &mut self,
        terms: Terms,
        routes: Vec<Route>,
        improve: impl FnOnce(&mut Searcher, &Control) -> Snapshot,
    ) -> (Plan, Vec<Route>) {
        let problem = under(self.context.problem, terms, self.day_weight);
        let context = self.context.for_variant(&problem);
        let mut searcher = Searcher::new(&context, self.random.bits());
        searcher.solution.load(&routes);
        searcher.solution.max_routes = terms.max_routes;
        let plan = self.priced(improve(&mut searcher, self.budget.control));
        let service = plan.snapshot.score.shortfall.cmp(&self.cheapest.snapshot.score.shortfall);
        if service.is_lt() || (service.is_eq() && plan.cost < self.cheapest.cost) {
            self.cheapest = plan.clone();
            if service.is_lt() || self.fairest.cost > self.bound() {
                self.fairest = plan.clone();
            }
        }
        let is_as_even = plan.added_squares <= self.fairest.added_squares + Score::ROUNDING * self.fairest.squares;
        let is_fairer = plan.added_squares < self.fairest.added_squares - Score::ROUNDING * self.fairest.squares;
        let skips_more = plan.snapshot.score.skipped > self.cheapest.snapshot.score.skipped * (1.0 + Score::ROUNDING);
        let is_allowed = service.is_le() && plan.cost <= self.bound() && !(self.keeps_prizes && skips_more);
        if is_allowed && (is_fairer || (is_as_even && plan.cost <= self.fairest.cost)) {
            self.fairest = plan.clone();
        }
        (plan, searcher.solution.snapshot().routes().cloned().collect())
    }

    /// As a check would price it.
    fn priced(&mut self, snapshot: Snapshot) -> Plan {
        let (problem, known, mut timer) = (self.context.problem, std::mem::take(&mut self.known), Timer::default());
        let mut plan = Plan { cost: snapshot.score.skipped, ..Plan::default() };
        let mut hours_by_day = [0.0; MAX_DAYS];
        for route in snapshot.routes() {
            let (cost, duration) = known.get(route).copied().unwrap_or_else(|| {
                let log = drive(problem, &StatedRoute::of(problem, route), &mut timer);
                (Cost::of(problem, &log).total(), log.end - log.departure)
            });
            self.known.insert(route.clone(), (cost, duration));
            let state = problem.vehicles[route.vehicle].state.as_ref();
            let (worked, if_idle) = state.map_or((0.0, 0.0), |state| (state.worked(), state.duration_if_idle));
            plan.cost += cost;
            plan.squares += (worked + duration).powi(2);
            plan.added_squares += (worked + duration).powi(2) - if_idle.powi(2);
            hours_by_day[problem.vehicles[route.vehicle].day()] += worked + duration;
        }
        let of_days = self.day_weight * hours_by_day.iter().map(|hours| hours * hours).sum::<f64>();
        (plan.squares, plan.added_squares) = (plan.squares + of_days, plan.added_squares + of_days);
        Plan { snapshot, ..plan }
    }
}

/// It makes the days of a week count as much as its `routes` do. It is zero for one day.
fn day_weight(problem: &Problem, routes: &[Route]) -> f64 {
    if problem.uses.days { (problem.week.day_count() as f64 / routes.len() as f64).min(1.0) } else { 0.0 }
}

/// The problem with the costs of some `terms`. For a vehicle that is under way, the square is that of its whole day.
fn under(problem: &Problem, Terms { weight, rebate, .. }: Terms, day_weight: f64) -> Problem {
    let mut problem = Problem { uneven_days_cost: weight * day_weight, ..problem.clone() };
    for vehicle in &mut problem.vehicles {
        vehicle.surcharge.squared = weight;
        match &vehicle.state {
            Some(state) => {
                vehicle.time_cost += 2.0 * weight * state.worked();
                vehicle.fixed_cost += weight * (state.worked().powi(2) - state.duration_if_idle.powi(2));
            }
            None => vehicle.fixed_cost -= rebate,
        }
    }
    problem.prepared()
}
