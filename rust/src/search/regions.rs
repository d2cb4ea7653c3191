//! One long annealing run for a large problem. Each round cuts the plan into regions of whole
//! tours and anneals each as a small problem of its own: it fits the cache, and threads share nothing.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::anneal::Cooling;
use super::budget::Budget;
use super::context::Context;
use super::searcher::Searcher;
use super::snapshot::Snapshot;
use super::state::Leeway;
use crate::control::Control;
use crate::parallel;
use crate::problem::Problem;
use crate::route::{Route, Visit};

/// A region's share of the plan.
#[derive(Default)]
struct Region {
    routes: Vec<Route>,
    /// What incomplete customers have left.
    leftovers: Vec<Visit>,
    /// Idle vehicles that it may use, by type.
    idle: Vec<usize>,
    seed: u64,
    leeway: Leeway,
 thrift: (f64, f64),
}

/// A route, or one incomplete customer: the units that regions are made of.
struct Piece {
    route: Route,
    is_leftover: bool,
    side: f64,
}

impl Searcher<'_> {
    /// Cools from `hot` to `cold` over the rest of the budget.
    pub fn anneal_by_regions(&mut self, hot: f64, cold: f64, budget: &Budget, best: &mut Snapshot) {
        let (control, size) = (budget.control, self.context.size());
        let threads = control.threads.min(size / 50).min(self.state.in_use / 3).max(1);
        let count = size.div_ceil(tune!("REGION", 500.0) as usize).next_multiple_of(threads).min(self.state.in_use / 3).max(1);
        let mut temperature = hot;
        while let left @ 1.. = budget.steps_left() {
            let total = left.saturating_add(control.iterations());
            let steps = (total / 60).clamp(30 * size as u64, tune!("ROUND", 200.0) as u64 * size as u64).min(left);
            let next = temperature * (cold / temperature).powf(steps as f64 / left as f64);
            let cooling = Cooling { steps, from: temperature, to: next };
            if count == 1 {
                best.keep_better(&self.anneal(cooling, control));
            } else {
                self.anneal_round(count, threads, cooling, left < 3 * steps, control);
                best.keep_better(&self.state.snapshot());
            }
            control.record(best.score.cost(), best.unserved);
            temperature = next;
        }
    }

    fn anneal_round(&mut self, count: usize, threads: usize, cooling: Cooling, keeps_best: bool, control: &Control) {
        let (problem, regions) = (self.context.problem, self.cut_into(count));
        let visits: usize = regions.iter().map(Region::weight).sum();
        let next = AtomicUsize::new(0);
        let work = |_| {
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).map_while(|index| Some((index, regions.get(index)?)));
            let cooling = |region: &Region| Cooling { steps: (cooling.steps * region.weight() as u64).div_ceil(visits as u64), ..cooling };
            claimed.map(|(index, region)| (index, region.anneal(problem, cooling(region), keeps_best, control))).collect::<Vec<_>>()
        };
        let mut results: Vec<_> = parallel::map(0..threads, work).into_iter().flatten().collect();
        results.sort_by_key(|result| result.0);
        self.state.load(results.iter().flat_map(|result| &result.1));
    }

    fn cut_into(&mut self, count: usize) -> Vec<Region> {
        let (problem, state) = (self.context.problem, &self.state);
        let routes = state.snapshot().routes.into_iter().filter(|route| !route.visits.is_empty());
        let mut pieces: Vec<_> = routes.map(|route| Piece { route, is_leftover: false, side: 0.0 }).collect();
        for node in problem.customers().filter(|&node| !state.orders[node].is_complete()) {
            let (delivery, pickup) = state.orders[node].left;
            pieces.push(Piece { route: Route { vehicle: 0, visits: vec![Visit { node, delivery, pickup }] }, is_leftover: true, side: 0.0 });
        }
        let mut regions = Vec::new();
        self.halve(pieces, count, &mut regions);
        let (count, turn) = (regions.len(), self.random.below(regions.len()));
        for (index, region) in regions.iter_mut().enumerate() {
            let idle = problem.vehicles.iter().zip(&self.state.used).map(|(vehicle, used)| vehicle.count - used);
            region.idle = idle.map(|idle| idle / count + usize::from((index + turn) % count < idle % count)).collect();
            (region.seed, region.leeway) = (self.random.bits(), self.leeway); region.thrift = (self.thrift, self.thrift_ends);
        }
        regions
    }

    /// Splits pieces by which of two random customers they are nearer to. That needs no coordinates.
    fn halve(&mut self, mut pieces: Vec<Piece>, count: usize, regions: &mut Vec<Region>) {
        if count == 1 || pieces.len() < 2 {
            let (leftovers, routes): (Vec<_>, Vec<_>) = pieces.into_iter().partition(|piece| piece.is_leftover);
            let leftovers = leftovers.iter().map(|piece| piece.route.visits[0]).collect();
            return regions.push(Region { routes: routes.into_iter().map(|piece| piece.route).collect(), leftovers, ..Region::default() });
        }
        let travel = &self.context.problem.travel;
        let [a, b] = [(); 2].map(|()| {
            let piece = self.random.below(pieces.len());
            self.random.pick(&pieces[piece].route.visits).node
        });
        for piece in &mut pieces {
            let leanings = piece.route.visits.iter().map(|visit| travel.closeness(a, visit.node).min(1e30) - travel.closeness(b, visit.node).min(1e30));
            piece.side = leanings.sum::<f64>() / piece.route.visits.len() as f64;
        }
        pieces.sort_by(|a, b| a.side.total_cmp(&b.side));
        let mut wanted = (pieces.iter().map(|piece| piece.route.visits.len()).sum::<usize>() * (count / 2) / count) as isize;
        let cut = pieces.iter().take_while(|piece| {
            wanted -= piece.route.visits.len() as isize;
            wanted + piece.route.visits.len() as isize / 2 >= 0
        });
        let cut = cut.count().clamp(1, pieces.len() - 1);
        let rest = pieces.split_off(cut);
        self.halve(pieces, count / 2, regions);
        self.halve(rest, count - count / 2, regions);
    }
}

impl Region {
    fn weight(&self) -> usize {
        self.routes.iter().map(|route| route.visits.len()).sum::<usize>() + self.leftovers.len()
    }

    fn anneal(&self, problem: &Problem, cooling: Cooling, keeps_best: bool, control: &Control) -> Vec<Route> {
        if control.must_stop() {
            return self.routes.clone();
        }
        let (part, customers, local) = self.problem(problem);
        let context = Context::new(&part);
        let mut searcher = Searcher { leeway: self.leeway, thrift: self.thrift.0, thrift_ends: self.thrift.1, ..Searcher::new(&context, self.seed) };
        searcher.state.load(&renumbered(self.routes.iter(), |node| local[&node]));
        let best = searcher.anneal(cooling, control);
        let result = if keeps_best || control.must_stop() { best } else { searcher.state.snapshot() };
        renumbered(result.in_use(), |node| customers[node - problem.depots])
    }

    /// The region as a problem, with its customers and their numbers in it.
    fn problem(&self, whole: &Problem) -> (Problem, Vec<usize>, std::collections::HashMap<usize, usize>) {
        let visits = || self.routes.iter().flat_map(|route| &route.visits).chain(&self.leftovers);
        let (mut customers, mut local) = (Vec::new(), std::collections::HashMap::new());
        for visit in visits() {
            local.entry(visit.node).or_insert_with(|| {
                customers.push(visit.node);
                whole.depots + customers.len() - 1
            });
        }
        let mut part = whole.subset(&customers);
        let (mut shares, driven) = (vec![(0, 0, 0); part.nodes.len()], self.weight() - self.leftovers.len());
        for (index, visit) in visits().enumerate() {
            let share = &mut shares[local[&visit.node]];
            *share = (share.0 + visit.delivery, share.1 + visit.pickup, share.2 + usize::from(index < driven));
        }
        // A customer shared with another region keeps its share here, and adds no visit that a limit might forbid.
        for (node, (delivery, pickup, visits)) in part.nodes.iter_mut().zip(shares).skip(whole.depots) {
            if (delivery, pickup) != (node.delivery, node.pickup) {
                (node.delivery, node.pickup, node.skip_cost) = (delivery, pickup, f64::INFINITY);
                node.max_visits = if node.max_visits < whole.nodes.len() { visits.max(1) } else { node.max_visits };
            }
        }
        part.vehicles.iter_mut().zip(&self.idle).for_each(|(vehicle, &idle)| vehicle.count = idle);
        self.routes.iter().for_each(|route| part.vehicles[route.vehicle].count += 1);
        (part, customers, local)
    }
}

fn renumbered<'r>(routes: impl Iterator<Item = &'r Route>, number: impl Fn(usize) -> usize) -> Vec<Route> {
    let visits = |route: &Route| route.visits.iter().map(|&visit| Visit { node: number(visit.node), ..visit }).collect();
    routes.map(|route| Route { vehicle: route.vehicle, visits: visits(route) }).collect()
}
