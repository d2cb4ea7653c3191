//! One long annealing run for a large problem. Each round cuts the plan into regions of whole
//! tours and anneals each as a small problem of its own: it fits the cache, and threads share nothing.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::anneal::{Climate, Cooling};
use super::budget::Budget;
use super::region::Region;
use super::searcher::Searcher;
use super::snapshot::Snapshot;
use crate::parallel;

/// The most customers in a region.
const REGION_SIZE: usize = 500;
/// The steps that a thread with nothing left to claim adds to its last region, between two looks at the others.
const OVERTIME: u64 = 128;

/// One cut of the plan into regions, and the search of each.
#[derive(Clone, Copy)]
struct Round {
    regions: usize,
    threads: usize,
    steps: u64,
    last_temperature: f64,
    /// Whether each region ends with the best plan that it passed, not its last.
    keeps_best: bool,
}

impl Searcher<'_> {
    /// Cools from `hot` to `cold` until only the share `spared` of the budget is left, or sooner if the plan has frozen.
    pub fn anneal_by_regions(
        &mut self,
        Climate { hot, cold }: Climate,
        spared: f64,
        budget: &Budget,
        best: &mut Snapshot,
    ) {
        let (control, size) = (budget.control, self.context.size());
        let threads = control.threads.min(size / 50).min(self.state.in_use / 3).max(1);
        let count = size.div_ceil(REGION_SIZE).next_multiple_of(threads).min(self.state.in_use / 3).max(1);
        let (mut temperature, mut improved_at) = (hot, 0);
        loop {
            let total = budget.steps_left().saturating_add(control.iterations());
            let left @ 1.. = budget.steps_left().saturating_sub((spared * total as f64) as u64) else { return };
            let steps = (total / 60).clamp(30 * size as u64, 200 * size as u64).min(left);
            let cooled_by = |steps: u64| temperature * (cold / temperature).powf(steps.min(left) as f64 / left as f64);
            let (next, began) = (cooled_by(steps), control.iterations());
            let (cooling, before) = (Cooling { steps, from: temperature, to: next }, best.score);
            if count == 1 {
                best.keep_better(&self.anneal(cooling, control));
            } else {
                let round =
                    Round { regions: count, threads, steps, last_temperature: next, keeps_best: left < 3 * steps };
                self.improve_regions(round, budget, |searcher, steps| {
                    searcher.anneal(Cooling { steps, ..cooling }, control)
                });
                best.keep_better(&self.state.snapshot());
            }
            control.record(best.score.cost(), best.unserved);
            // Overtime spends the budget too. Were it not counted, the run would stay hot too long and end in a quench.
            temperature = cooled_by(control.iterations() - began);
            if best.score.excess(&before) < -1e-4 * before.routes || temperature * temperature > hot * cold {
                improved_at = control.iterations();
            } else if spared > 0.0
                && control.iterations() - improved_at > total / 6
                && self.state.score.excess(&best.score) < 1e-3 * before.routes
            {
                return;
            }
        }
    }

    /// Tries for the rest of the budget to do with one tour less in each of many small regions.
    /// Annealing seldom finds that by itself: closing a tour pays only at the last of many steps.
    pub fn close_tours_by_regions(&mut self, Climate { hot, cold }: Climate, budget: &Budget, best: &mut Snapshot) {
        if budget.steps_left() == 0 {
            return;
        }
        let (control, size) = (budget.control, self.context.size());
        self.state.load(best.in_use());
        while let left @ 1.. = budget.steps_left() {
            // A region must hold enough slack for a whole tour, so it is cut smaller only to give each thread one.
            let count = (size / 200).clamp(1, (self.state.in_use / 8).max(1)).max(control.threads);
            let steps = left.min(150 * size as u64);
            let round =
                Round { regions: count, threads: control.threads, steps, last_temperature: cold, keeps_best: true };
            self.improve_regions(round, budget, |searcher, steps| {
                let (mut best, tours, mut spare) = (searcher.state.snapshot(), searcher.state.in_use, steps / 3);
                searcher.shrink_fleet(searcher.fewest_tours().max(tours.saturating_sub(1)), &mut spare, control);
                // Where no tour closes, the steps go to a gentle reheat.
                let has_closed = searcher.state.in_use < tours;
                searcher.state.max_tours = if has_closed { searcher.state.in_use } else { usize::MAX };
                let cooling = if has_closed {
                    Cooling { steps: steps - steps / 3 + spare, from: hot, to: cold }
                } else {
                    Cooling { steps: spare + 1, from: 2.0 * cold, to: cold }
                };
                best.keep_better(&searcher.anneal(cooling, control));
                best
            });
            best.keep_better(&self.state.snapshot());
            control.record(best.score.cost(), best.unserved);
        }
    }

    /// Cuts the plan into regions, and lets `improve` search each with its share of the steps and return its best.
    fn improve_regions(
        &mut self,
        round: Round,
        budget: &Budget,
        improve: impl Fn(&mut Searcher, u64) -> Snapshot + Sync,
    ) {
        let (problem, control, regions) = (self.context.problem, budget.control, self.cut_into(round.regions));
        let visits: usize = regions.iter().map(Region::weight).sum();
        let (next, finished) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let would_wait = || next.load(Relaxed) >= regions.len() && finished.load(Relaxed) < regions.len();
        let overtime = Cooling { steps: OVERTIME, from: round.last_temperature, to: round.last_temperature };
        let search = |region: &Region, searcher: &mut Searcher| {
            let mut best = improve(searcher, (round.steps * region.weight() as u64).div_ceil(visits as u64));
            finished.fetch_add(1, Relaxed);
            // Steps differ in speed from region to region. Only a repeatable run must let the quicker threads idle.
            while budget.is_timed() && would_wait() && !control.must_stop() {
                best.keep_better(&searcher.anneal(overtime, control));
            }
            if round.keeps_best || control.must_stop() { best } else { searcher.state.snapshot() }
        };
        let work = |_| {
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
                .map_while(|index| Some((index, regions.get(index)?)));
            let result = |region: &Region| {
                if control.must_stop() {
                    region.routes.clone()
                } else {
                    region.improved(problem, control, |searcher| search(region, searcher))
                }
            };
            claimed.map(|(index, region)| (index, result(region))).collect::<Vec<_>>()
        };
        let mut results: Vec<_> = parallel::map(0..round.threads, work).into_iter().flatten().collect();
        results.sort_by_key(|result| result.0);
        self.state.load(results.iter().flat_map(|result| &result.1));
    }
}
