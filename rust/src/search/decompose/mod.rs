//! One long annealing run for a large problem. Each round cuts the plan into regions of whole
//! routes and anneals each as a small problem of its own: it fits the cache, and threads share nothing.

mod days;
mod region;
mod week;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::anneal::{self, Cooling, Temperatures};
use super::budget::{Budget, Quota};
use super::params::decompose::*;
use super::step::Searcher;
use super::{chain, fleet_min};
use crate::parallel;
use crate::rules::load::fewest_vehicles;
use crate::solution::Snapshot;
pub use days::search_each_day;
use region::Region;
pub use region::Scope;

/// One cut of the plan into regions, and the search of each.
#[derive(Clone, Copy)]
struct Round {
    scope: Scope,
    regions: usize,
    threads: usize,
    steps: u64,
    last_temperature: f64,
    /// Whether each region ends with the best plan that it passed, not its last.
    keeps_best: bool,
}

/// Cools from `hot` to `cold` until only the share `spared` of the budget is left, or sooner if the plan has frozen.
pub fn anneal(
    searcher: &mut Searcher,
    temperatures @ Temperatures { hot, cold }: Temperatures,
    scope: Scope,
    spared: f64,
    budget: &Budget,
    best: &mut Snapshot,
) {
    let (control, size, most_regions) =
        (budget.control, searcher.context.size(), searcher.solution.route_count() / LEAST_ROUTES);
    let threads = control.threads.min(size / LEAST_CUSTOMERS).min(most_regions).max(1);
    let for_cache = size
        .div_ceil(USUAL_REGION_SIZE)
        .min(searcher.solution.route_count() / REGION_ROUTES)
        .max(size.div_ceil(LARGEST_REGION_SIZE));
    let regions = for_cache.next_multiple_of(threads).min(most_regions).max(1);
    let (mut temperature, mut improved_at) = (hot, 0);
    while scope == Scope::Everyone || searcher.solution.route_count() > 0 {
        let total = budget.steps_left().saturating_add(budget.steps_done());
        let left @ 1.. = budget.steps_left().saturating_sub((spared * total as f64) as u64) else { return };
        let steps = (total / ROUNDS).clamp(LEAST_ROUND_STEPS * size as u64, MOST_ROUND_STEPS * size as u64).min(left);
        let cooled_by = |steps: u64| temperature * (cold / temperature).powf(steps.min(left) as f64 / left as f64);
        let (next, began) = (cooled_by(steps), control.iterations());
        let (cooling, before) = (Cooling { steps, from: temperature, to: next }, best.score.clone());
        let prize_factor = if searcher.context.switches.inflated_prizes && scope == Scope::Everyone {
            temperatures.prize_factor(next)
        } else {
            1.0
        };
        let keeps_parts = searcher.solution.keeps_parts;
        let cool = |searcher: &mut Searcher, steps| {
            (searcher.prize_factor, searcher.solution.keeps_parts) = (prize_factor, keeps_parts);
            let best = chain::anneal(searcher, Cooling { steps, ..cooling }, None, control);
            searcher.prize_factor = 1.0;
            best
        };
        if scope == Scope::Everyone && regions == 1 && !(LEAST_RENUMBERED..=LARGEST_REGION_SIZE).contains(&size) {
            best.keep_better(&cool(searcher, steps));
        } else {
            let round = Round {
                scope,
                regions,
                threads,
                steps,
                last_temperature: next,
                keeps_best: left < LAST_ROUNDS * steps,
            };
            round.run(searcher, budget, cool);
            best.keep_better(&searcher.solution.snapshot());
        }
        best.report(searcher.solution.problem(), control);
        // Overtime spends the budget too. Were it not counted, the run would stay hot too long and end in a quench.
        temperature = cooled_by(control.iterations() - began);
        let is_in_hot_half = temperature * temperature > hot * cold;
        if best.score.excess(&before) < -FROZEN_GAIN * before.routes || is_in_hot_half {
            improved_at = control.iterations();
        } else if spared > 0.0
            && control.iterations() - improved_at > total / FROZEN_DIVISOR
            && searcher.solution.score().excess(&best.score) < FROZEN_SPREAD * before.routes
        {
            return;
        }
    }
}

/// Tries for the rest of the budget to do with one route less in each of many small regions.
/// Annealing seldom finds that by itself: closing a route pays only at the last of many steps.
pub fn close_routes(
    searcher: &mut Searcher,
    Temperatures { hot, cold }: Temperatures,
    budget: &Budget,
    best: &mut Snapshot,
) {
    if budget.steps_left() == 0 {
        return;
    }
    let (control, size) = (budget.control, searcher.context.size());
    searcher.solution.load(best.routes());
    while let left @ 1.. = budget.steps_left() {
        // Regions are cut smaller than suits closing only to give each thread one.
        let most_regions = (searcher.solution.route_count() / CLOSING_ROUTES).max(1);
        let regions = (size / CLOSING_CUSTOMERS).clamp(1, most_regions).max(control.threads);
        let steps = left.min(CLOSING_STEPS * size as u64);
        let round = Round {
            scope: Scope::Everyone,
            regions,
            threads: control.threads,
            steps,
            last_temperature: cold,
            keeps_best: true,
        };
        round.run(searcher, budget, |searcher, steps| {
            let (mut best, routes, mut spare) = (
                searcher.solution.snapshot(),
                searcher.solution.route_count(),
                Quota::of(steps / CLOSING_ATTEMPT_DIVISOR),
            );
            let target = fewest_vehicles(searcher.context.problem).max(routes.saturating_sub(1));
            fleet_min::close_routes(searcher, target, &mut spare, control);
            let cooling = if searcher.solution.route_count() < routes {
                searcher.solution.max_routes = searcher.solution.route_count();
                Cooling { steps: steps - steps / CLOSING_ATTEMPT_DIVISOR + spare.steps, from: hot, to: cold }
            } else {
                Cooling { steps: spare.steps + 1, from: REHEAT * cold, to: cold }
            };
            best.keep_better(&anneal::run(searcher, cooling, None, control));
            best
        });
        best.keep_better(&searcher.solution.snapshot());
        best.report(searcher.solution.problem(), control);
    }
}

impl Round {
    /// Cuts the plan into regions, and lets `improve` search each with its share of the steps and return its best.
    fn run(self, whole: &mut Searcher, budget: &Budget, improve: impl Fn(&mut Searcher, u64) -> Snapshot + Sync) {
        let (context, control, regions) =
            (whole.context, budget.control, region::cut(&whole.solution, self.scope, self.regions, &mut whole.random));
        let weight: usize = regions.iter().map(Region::weight).sum();
        let (next, finished) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let would_wait = || next.load(Relaxed) >= regions.len() && finished.load(Relaxed) < regions.len();
        let overtime = Cooling { steps: OVERTIME, from: self.last_temperature, to: self.last_temperature };
        let search = |region: &Region, searcher: &mut Searcher| {
            let mut best = improve(searcher, (self.steps * region.weight() as u64).div_ceil(weight as u64));
            finished.fetch_add(1, Relaxed);
            // Steps differ in speed from region to region. Only a repeatable run must let the quicker threads idle.
            while budget.is_timed() && would_wait() && !control.must_stop() {
                best.keep_better(&anneal::run(searcher, overtime, None, control));
            }
            if self.keeps_best || control.must_stop() { best } else { searcher.solution.snapshot() }
        };
        let result = |region: &Region| {
            if control.must_stop() {
                region.routes.clone()
            } else {
                region.improved(context, control, |searcher| search(region, searcher))
            }
        };
        let work = |_| {
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
                .map_while(|index| Some((index, regions.get(index)?)));
            claimed.map(|(index, region)| (index, result(region))).collect::<Vec<_>>()
        };
        let mut results: Vec<_> = parallel::map(0..self.threads, work).into_iter().flatten().collect();
        results.sort_by_key(|result| result.0);
        whole.solution.load(results.iter().flat_map(|result| &result.1));
    }
}
