//! Cutting a plan into regions of whole tours, each a small problem of its own.

use std::collections::HashMap;

use super::context::Context;
use super::searcher::Searcher;
use super::snapshot::Snapshot;
use crate::control::Control;
use crate::problem::Problem;
use crate::route::{Route, Visit};

/// A region's share of the plan.
#[derive(Default)]
pub struct Region {
    pub routes: Vec<Route>,
    /// What incomplete customers have left.
    leftovers: Vec<Visit>,
    /// Idle vehicles that it may use, by type.
    idle: Vec<usize>,
    seed: u64,
}

/// A route, or one incomplete customer: the units that regions are made of.
struct Piece {
    route: Route,
    is_leftover: bool,
    side: f64,
}

impl Searcher<'_> {
    pub fn cut_into(&mut self, count: usize) -> Vec<Region> {
        let (problem, state) = (self.context.problem, &self.state);
        let routes = state.snapshot().routes.into_iter().filter(|route| !route.visits.is_empty());
        let mut pieces: Vec<_> = routes.map(|route| Piece { route, is_leftover: false, side: 0.0 }).collect();
        for node in problem.customers().filter(|&node| !state.orders[node].is_complete()) {
            let (delivery, pickup) = state.orders[node].left;
            pieces.push(Piece {
                route: Route { vehicle: 0, visits: vec![Visit { node, delivery, pickup }] },
                is_leftover: true,
                side: 0.0,
            });
        }
        let mut regions = Vec::new();
        self.halve(pieces, count, &mut regions);
        let (count, turn) = (regions.len(), self.random.below(regions.len()));
        for (index, region) in regions.iter_mut().enumerate() {
            let idle = problem.vehicles.iter().zip(&self.state.used).map(|(vehicle, used)| vehicle.count - used);
            region.idle = idle.map(|idle| idle / count + usize::from((index + turn) % count < idle % count)).collect();
            region.seed = self.random.bits();
        }
        regions
    }

    /// Splits pieces by which of two random customers they are nearer to. That needs no coordinates.
    fn halve(&mut self, mut pieces: Vec<Piece>, count: usize, regions: &mut Vec<Region>) {
        if count == 1 || pieces.len() < 2 {
            let (leftovers, routes): (Vec<_>, Vec<_>) = pieces.into_iter().partition(|piece| piece.is_leftover);
            let leftovers = leftovers.iter().map(|piece| piece.route.visits[0]).collect();
            return regions.push(Region {
                routes: routes.into_iter().map(|piece| piece.route).collect(),
                leftovers,
                ..Region::default()
            });
        }
        let travel = &self.context.problem.travel;
        let [a, b] = [(); 2].map(|()| {
            let piece = self.random.below(pieces.len());
            self.random.pick(&pieces[piece].route.visits).node
        });
        for piece in &mut pieces {
            let leanings = piece
                .route
                .visits
                .iter()
                .map(|visit| travel.closeness(a, visit.node).min(1e30) - travel.closeness(b, visit.node).min(1e30));
            piece.side = leanings.sum::<f64>() / piece.route.visits.len() as f64;
        }
        pieces.sort_by(|a, b| a.side.total_cmp(&b.side));
        let mut wanted =
            (pieces.iter().map(|piece| piece.route.visits.len()).sum::<usize>() * (count / 2) / count) as isize;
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
    pub fn weight(&self) -> usize {
        self.routes.iter().map(|route| route.visits.len()).sum::<usize>() + self.leftovers.len()
    }

    /// The region's routes after `improve` has searched it.
    pub fn improved(
        &self,
        problem: &Problem,
        control: &Control,
        improve: impl FnOnce(&mut Searcher) -> Snapshot,
    ) -> Vec<Route> {
        let (part, customers, local) = self.problem(problem);
        let context = Context::new(&part, control);
        let mut searcher = Searcher::new(&context, self.seed);
        searcher.state.load(&renumbered(self.routes.iter(), |node| local[&node]));
        renumbered(improve(&mut searcher).in_use(), |node| customers[node - problem.depots])
    }

    /// The region as a problem, with its customers and their numbers in it.
    fn problem(&self, whole: &Problem) -> (Problem, Vec<usize>, HashMap<usize, usize>) {
        let visits = || self.routes.iter().flat_map(|route| &route.visits).chain(&self.leftovers);
        let (mut customers, mut local) = (Vec::new(), HashMap::new());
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
    let visits =
        |route: &Route| route.visits.iter().map(|&visit| Visit { node: number(visit.node), ..visit }).collect();
    routes.map(|route| Route { vehicle: route.vehicle, visits: visits(route) }).collect()
}
