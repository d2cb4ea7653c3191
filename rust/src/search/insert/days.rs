//! Choosing days in an unrolled week. A customer that is served once goes to the cheapest place on any of its days.
//! A series is priced on each day, and takes the cheapest pattern (Vidal, Crainic, Gendreau, Lahrichi and Rei, 2012).

use smallvec::{SmallVec, smallvec};

use super::group::Choice;
use super::insertion::{Insertion, Target};
use super::strategy::Strategy;
use super::{GreedyInsertion, ShipmentScan, ends_of_shipment};
use crate::problem::{Days, Problem};
use crate::rules::{compatibility, days};
use crate::search::operator::Step;
use crate::search::params::days::*;
use crate::solution::{Binding, Leeway, PricedRoute, Solution};

/// What a day counts on which a customer has no place as the routes are. A split or an ejection may still make one.
const NO_PLACE: f64 = 1e15;

/// By day.
type Costs = SmallVec<[f64; 8]>;

/// A series' days and its vehicle, and the days on which it strays to another.
struct Chosen {
    cost: f64,
    days: Days,
    individual: Option<u32>,
    strays: Days,
}

impl GreedyInsertion {
    /// Serves a customer on one of these `days`, within the step's allowance. False if it cannot.
    pub fn serve_on(&mut self, step: &mut Step, customer: usize, days: Days) -> bool {
        self.wish = Some(Leeway { days, individual: None });
        self.serve(step, customer, Strategy::plain(false), step.allowance)
    }

    /// The day and the vehicle that a node is to try first. It chooses them for the node's whole series at once.
    pub(super) fn choose_days(&mut self, step: &mut Step, customer: usize, strategy: Strategy, limit: f64) -> Leeway {
        let (problem, customer) = (step.context.problem, step.solution.lead_of(customer));
        let series = problem.week.series_with(customer);
        if !series.is_empty() && self.chosen_days.iter().all(|chosen| chosen.0 != customer) {
            self.choose_for_series(step, series, strategy, limit);
        }
        let index = self.chosen_days.iter().position(|chosen| chosen.0 == customer);
        index.map_or(Leeway::ANY, |index| self.chosen_days.swap_remove(index).1)
    }

    fn choose_for_series(&mut self, step: &mut Step, series: &[usize], strategy: Strategy, limit: f64) {
        let (problem, first) = (step.context.problem, series[0]);
        let (calendar, options) = (problem.calendar_of(first), step.solution.options_of(series));
        let is_open = |&(node, _): &(usize, Days)| step.solution.coverage(node).routes.is_empty();
        let open: SmallVec<[_; 8]> = series.iter().copied().zip(options.iter().copied()).filter(is_open).collect();
        let individual = step.solution.leeway(first).individual;
        let needs_a_vehicle = calendar.same_vehicle && individual.is_none();
        let prize = problem.nodes[first].skip_cost * series.len() as f64 * strategy.prize_factor * step.prize_factor;
        let has_a_choice = open.iter().filter(|own| own.1.len() > 1).count() > 1;
        if !(has_a_choice || needs_a_vehicle || prize.is_finite()) {
            return;
        }
        let day_count = options.last().and_then(|own| own.last()).map_or(0, |last| last + 1);
        let stray_cost = problem.stray_cost.filter(|_| step.solution.may_stray(first));
        let individuals = match step.solution.individuals_of(series) {
            _ if !needs_a_vehicle => smallvec![individual],
            none if none.is_empty() => candidates(step, series, strategy, limit),
            mut own => {
                own.dedup();
                own
            }
        };
        let mut costs_on = |step: &mut Step, individual: Option<u32>, limits: &dyn Fn(usize) -> f64| {
            let (mut costs, mut priced): (Costs, _) = (smallvec![NO_PLACE; day_count], Days::NONE);
            for &(node, own) in &open {
                for day in (own - priced).iter() {
                    let leeway = Leeway { days: Days::only(day), individual };
                    costs[day] = self.price(step, node, leeway, strategy, limits(day)).unwrap_or(NO_PLACE);
                }
                priced |= own;
            }
            costs
        };
        let as_strays: Option<Costs> =
            stray_cost.map(|price| costs_on(step, None, &|_| limit - price).iter().map(|cost| cost + price).collect());
        let (open_days, needed) =
            (open.iter().fold(Days::NONE, |days, own| days | own.1), days_of_successors(step.solution, first));
        let mut best: Option<Chosen> = None;
        for individual in individuals {
            let limit = best.as_ref().map_or(limit, |best| best.cost.min(limit));
            let stray = |day: usize| as_strays.as_ref().map_or(f64::INFINITY, |costs| costs[day]);
            let mut costs = costs_on(step, individual, &|day| limit.min(stray(day)));
            let strays: Days = open_days.iter().filter(|&day| stray(day) < costs[day]).collect();
            for (day, cost) in costs.iter_mut().enumerate() {
                *cost = if open_days.contains(day) { cost.min(stray(day)) } else { 0.0 };
                if (needed & open_days).contains(day) {
                    *cost -= NO_PLACE;
                }
            }
            if let Some((cost, days)) = days::cheapest(calendar, &options, &costs)
                && best.as_ref().is_none_or(|best| cost < best.cost)
            {
                best = Some(Chosen { cost, days, individual, strays });
            }
        }
        let Some(Chosen { cost, days, individual, strays }) = best else { return };
        // A cost that is not known is no reason to leave an optional series out.
        let is_left_out = (prize..NO_PLACE / 2.0).contains(&cost);
        for (&node, day) in series.iter().zip(days.iter()).filter(|own| open.iter().any(|open| open.0 == *own.0)) {
            let leeway = Leeway { days: Days::only(day), individual: individual.filter(|_| !strays.contains(day)) };
            self.chosen_days.push((node, if is_left_out { Leeway::NONE } else { leeway }));
        }
    }

    /// What serving a node within some `leeway` would cost, if that is less than `limit`. A part stands for the whole.
    fn price(
        &mut self,
        step: &mut Step,
        customer: usize,
        leeway: Leeway,
        strategy: Strategy,
        limit: f64,
    ) -> Option<f64> {
        let mut choice = Choice::any_route();
        choice.leeway = leeway;
        choice.leeway.days = leeway.days & step.solution.days_after_predecessors(customer, true);
        self.drafts.is_estimating = strategy.estimates || step.solution.is_estimating();
        let own = self.list_routes(step, customer, &mut choice, strategy);
        if let Some(ends) = ends_of_shipment(step, customer) {
            let scan = ShipmentScan::new(step, &mut self.drafts, ends, strategy.blink, limit);
            return scan.skipping_timing().best(&self.nearby.slots, &choice).map(|best| best.cost);
        }
        let strategy = Strategy { relays: false, has_random_shares: false, ..strategy };
        let best = self.best_insertion(step, customer, &choice, own, strategy, limit)?;
        let left = step.solution.coverage(customer).left;
        Some(if best.amounts == left { best.cost } else { best.unit_cost() * left.total() as f64 })
    }

    /// Narrows the nearby routes, the first `own` of which visit the customer, to those that the `choice` and its group
    /// allow. It leaves in the choice the days on which a new route may be opened, and returns how many are its own.
    pub(super) fn keep_routes_in_leeway(
        &mut self,
        solution: &Solution,
        customer: usize,
        choice: &mut Choice,
        own: usize,
    ) -> usize {
        let (problem, leeway, slots) = (solution.problem(), choice.leeway, &mut self.nearby.slots);
        let mut add = |slot: usize| {
            if choice.nearby && !slots.contains(&slot) {
                slots.push(slot);
            }
        };
        if let Some(individual) = leeway.individual {
            problem
                .week
                .types_of(individual)
                .iter()
                .filter_map(|&vehicle| solution.slot_of(vehicle))
                .for_each(&mut add);
        }
        let mut bound = SmallVec::<[usize; 8]>::new();
        if problem.groups.index_of(customer).is_some() {
            for day in leeway.days.iter() {
                let binding = solution.binding(customer, day);
                if binding != Binding::AnyRoute {
                    choice.leeway.days = choice.leeway.days - Days::only(day);
                }
                if let Binding::Route(slot) = binding {
                    add(slot);
                    bound.push(slot);
                }
            }
        }
        let is_kept = |slot: &usize| {
            let vehicle = solution.vehicle_in(*slot);
            choice.leeway.admits(vehicle) || (bound.contains(slot) && leeway.admits(vehicle))
        };
        let own = slots[..own].iter().filter(|slot| is_kept(slot)).count();
        slots.retain(is_kept);
        own
    }
}

/// The types on which to try a new route, where there are too many individuals to try them all. Of those that are alike,
/// the first that is idle keeps the fleet small, and the last is likely to have the most hours left.
#[inline]
pub fn types_worth_opening(solution: &Solution, leeway: Leeway) -> Option<SmallVec<[usize; 8]>> {
    let problem = solution.problem();
    if let Some(individual) = leeway.individual {
        return Some(problem.week.types_of(individual).into());
    }
    // In planning again, each vehicle has its own state and its own customers.
    if problem.week.individual_count() <= MOST_INDIVIDUALS || problem.uses.states || problem.change_cost > 0.0 {
        return None;
    }
    let groups = problem.week.alike_types().iter().filter(|types| leeway.admits(&problem.vehicles[types[0]]));
    let ends = groups.flat_map(|types| {
        let mut idle = types.iter().copied().filter(|&vehicle| solution.idle(vehicle) > 0);
        [idle.next(), idle.next_back()]
    });
    Some(ends.flatten().collect())
}

/// Those of some `types`, or else of all.
#[inline]
pub fn empty_routes_of<'s>(solution: &'s Solution, types: Option<&[usize]>) -> impl Iterator<Item = &'s PricedRoute> {
    let all = solution.empty_routes();
    (0..types.map_or(all.len(), <[_]>::len)).map(move |index| &all[types.map_or(index, |types| types[index])])
}

/// The individuals that might take a whole series: those of its nearest neighbours, and one that has time for it.
/// Where it must be served at any cost, a small fleet is tried in full.
fn candidates(step: &mut Step, series: &[usize], strategy: Strategy, limit: f64) -> SmallVec<[Option<u32>; 8]> {
    let (context, problem, solution) = (step.context, step.context.problem, &*step.solution);
    let count = problem.week.individual_count();
    if count <= FEW_INDIVIDUALS || (limit == f64::INFINITY && strategy.persists && count <= MOST_INDIVIDUALS) {
        return (0..count).map(Some).collect();
    }
    let may_serve =
        |vehicle: usize| series.iter().any(|&node| compatibility::allows(problem, &problem.vehicles[vehicle], node));
    let mut found = SmallVec::<[Option<u32>; 8]>::new();
    let neighbours = context.near(step.random.pick(series)).flat_map(|other| &solution.coverage(other).routes);
    let touched = solution.journal().slots.iter().copied().take(TOUCHED_INDIVIDUALS);
    for vehicle in touched.chain(neighbours.map(|&slot| slot as usize)).map(|slot| solution.vehicle_in(slot)) {
        if found.len() < NEAR_INDIVIDUALS && !found.contains(&vehicle.individual) && may_serve(vehicle.number) {
            found.push(vehicle.individual);
        }
    }
    let idle_days = |individual: u32| {
        let types = problem.week.types_of(individual).iter();
        types.filter(|&&vehicle| solution.can_open(vehicle) && may_serve(vehicle)).count()
    };
    let start = step.random.below(count as usize) as u32;
    found.extend((start..count).chain(0..start).find(|&individual| idle_days(individual) >= series.len()).map(Some));
    found
}

/// The days on which a customer must be served, since one that comes after it has a visit then.
fn days_of_successors(solution: &Solution, customer: usize) -> Days {
    let problem = solution.problem();
    let ends = std::iter::once(customer).chain(problem.nodes[customer].shipment.partner());
    ends.flat_map(|end| problem.groups.successors(end)).fold(Days::NONE, |days, &later| days | solution.days_of(later))
}

/// Keeps the `parts` of one day, for an order whose parts must share theirs: the day of the cheapest part among those
/// that have room for all that is `left`, or else the day with the most room.
pub fn keep_parts_of_one_day(solution: &Solution, parts: &mut Vec<Insertion>, left: i64) {
    let day_of = |part: &Insertion| part.target.vehicle(solution).day();
    let room_of = |part: &Insertion| match part.target {
        Target::NewRoute(vehicle) => {
            let trips = solution.idle(vehicle as usize) as f64 * part.target.vehicle(solution).max_trips as f64;
            part.amounts.total() as f64 * trips
        }
        _ => part.amounts.total() as f64,
    };
    let rank = |part: &Insertion| {
        let room: f64 = parts.iter().filter(|other| day_of(other) == day_of(part)).map(room_of).sum();
        (-room.min(left as f64), part.unit_cost())
    };
    let ranked = parts.iter().map(|part| (rank(part), day_of(part)));
    if let Some((_, day)) = ranked.reduce(|best, other| if other.0 < best.0 { other } else { best }) {
        parts.retain(|part| day_of(part) == day);
    }
}

/// Moves the nodes of each series up to the first of them in a `queue`, and otherwise keeps its order.
pub fn gather(problem: &Problem, queue: &mut [(f64, usize)]) {
    super::group::gather_by(queue, |node| {
        let end = problem.nodes[node].shipment.partner().filter(|_| problem.nodes[node].occurrence.is_none());
        problem.nodes[end.unwrap_or(node)].occurrence.map(|at| at.series as usize)
    });
}
