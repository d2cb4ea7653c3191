//! Cutting a plan into regions of whole routes, each a small problem of its own.

use std::collections::HashMap;

use super::week::{self, Limits};
use crate::control::Control;
use crate::problem::{Activity, Amounts, Days, Problem, Route, Shipment, Vehicle};
use crate::random::Random;
use crate::search::context::Context;
use crate::search::step::Searcher;
use crate::solution::{Snapshot, Solution};

/// What the regions hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Everyone,
    /// Only the goods that the plan moves already.
    Served,
}

/// A region's share of the plan.
#[derive(Default)]
pub struct Region {
    pub routes: Vec<Route>,
    /// What incomplete customers have left.
    leftovers: Vec<Activity>,
    /// Idle vehicles that it may use, by type.
    idle: Vec<usize>,
    seed: u64,
    pub(super) limits: Limits,
}

/// A route, or with no vehicle an incomplete customer or shipment: the units that regions are made of.
struct Piece {
    vehicle: Option<usize>,
    activities: Vec<Activity>,
    side: f64,
}

fn pieces_of(solution: &Solution, scope: Scope) -> Vec<Piece> {
    let problem = solution.problem();
    let routes = solution.routes().iter().filter(|route| !route.is_empty());
    let mut pieces: Vec<_> = routes
        .map(|route| Piece { vehicle: Some(route.vehicle), activities: route.activities().collect(), side: 0.0 })
        .collect();
    for customer in
        problem.customers().filter(|&customer| scope == Scope::Everyone && !solution.coverage(customer).is_complete())
    {
        let left = Activity::new(customer, solution.coverage(customer).left);
        let activities = match problem.nodes[customer].shipment {
            Shipment::None => vec![left],
            Shipment::SendsTo(receiver) => vec![left, problem.whole(receiver)],
            Shipment::ReceivesFrom(_) => continue,
        };
        pieces.push(Piece { vehicle: None, activities, side: 0.0 });
    }
    pieces
}

/// Cuts an unrolled week into a region for each day. What is left out goes to one of the days that are open to it.
pub fn cut_by_day(solution: &Solution, random: &mut Random) -> Vec<Region> {
    let problem = solution.problem();
    let mut regions: Vec<_> = (0..problem.week.day_count()).map(|_| Region::default()).collect();
    for piece in pieces_of(solution, Scope::Everyone) {
        let days = match piece.vehicle {
            Some(vehicle) => problem.vehicles[vehicle].days,
            None => solution.leeway(piece.activities[0].node).days & Days::before(regions.len()),
        };
        if let Some(day) = days.iter().nth(random.below(days.len().max(1))) {
            regions[day].add(piece);
        }
    }
    for (day, region) in regions.iter_mut().enumerate() {
        let idle = |vehicle: &Vehicle| if vehicle.day() == day { solution.idle(vehicle.number) } else { 0 };
        region.idle = problem.vehicles.iter().map(idle).collect();
    }
    week::set_limits(solution, &mut regions);
    regions
}

/// Cuts the plan into at most `count` regions.
pub fn cut(solution: &Solution, scope: Scope, count: usize, random: &mut Random) -> Vec<Region> {
    let (problem, mut regions) = (solution.problem(), Vec::new());
    bisect(problem, pieces_of(solution, scope), count, random, &mut regions);
    if problem.uses.groups {
        gather_groups(problem, &mut regions);
    }
    let (count, turn) = (regions.len(), random.below(regions.len()));
    for (index, region) in regions.iter_mut().enumerate() {
        // Individuals are single vehicles, which would all go to one region if each took the same turn.
        let share = |vehicle: &Vehicle| {
            let (idle, turn) = (solution.idle(vehicle.number), turn + vehicle.individual.unwrap_or(0) as usize);
            idle / count + usize::from((index + turn) % count < idle % count)
        };
        region.idle = problem.vehicles.iter().map(share).collect();
        region.seed = random.bits();
    }
    if problem.uses.days {
        week::set_limits(solution, &mut regions);
    }
    regions
}

/// Moves what a group has left to the region of its routes. If those are in several, it waits for another round.
fn gather_groups(problem: &Problem, regions: &mut [Region]) {
    let (group_of, mut homes) = (|activity: &Activity| problem.groups.index_of(activity.node), HashMap::new());
    for (index, region) in regions.iter().enumerate() {
        for group in region.routes.iter().flat_map(|route| &route.activities).filter_map(group_of) {
            let home = homes.entry(group).or_insert(Some(index));
            *home = home.filter(|&home| home == index);
        }
    }
    for index in 0..regions.len() {
        for left in std::mem::take(&mut regions[index].leftovers) {
            if let Some(home) = group_of(&left).map_or(Some(index), |group| *homes.entry(group).or_insert(Some(index)))
            {
                regions[home].leftovers.push(left);
            }
        }
    }
}

/// Splits pieces by which of two random stops they are nearer to. That needs no coordinates.
fn bisect(problem: &Problem, mut pieces: Vec<Piece>, count: usize, random: &mut Random, regions: &mut Vec<Region>) {
    if count == 1 || pieces.len() < 2 {
        let mut region = Region::default();
        pieces.into_iter().for_each(|piece| region.add(piece));
        return regions.push(region);
    }
    let [a, b] = [(); 2].map(|()| {
        let piece = random.below(pieces.len());
        random.pick(&pieces[piece].activities).node
    });
    // The cap keeps two missing roads from giving no number at all.
    let way = |from: usize, to: usize| problem.travel.closeness(from, to).min(1e30);
    for piece in &mut pieces {
        piece.side = piece.activities.iter().map(|stop| way(a, stop.node) - way(b, stop.node)).sum::<f64>()
            / piece.activities.len() as f64;
    }
    pieces.sort_by(|a, b| a.side.total_cmp(&b.side));
    let mut wanted = (pieces.iter().map(|piece| piece.activities.len()).sum::<usize>() * (count / 2) / count) as isize;
    let cut = pieces.iter().take_while(|piece| {
        wanted -= piece.activities.len() as isize;
        wanted + piece.activities.len() as isize / 2 >= 0
    });
    let rest = pieces.split_off(cut.count().clamp(1, pieces.len() - 1));
    bisect(problem, pieces, count / 2, random, regions);
    bisect(problem, rest, count - count / 2, random, regions);
}

impl Region {
    fn add(&mut self, Piece { vehicle, activities, .. }: Piece) {
        match vehicle {
            Some(vehicle) => self.routes.push(Route { vehicle, activities }),
            None => self.leftovers.extend(activities),
        }
    }

    /// Those of its routes, and its leftovers.
    pub(super) fn activities(&self) -> impl Iterator<Item = &Activity> {
        self.routes.iter().flat_map(|route| &route.activities).chain(&self.leftovers)
    }

    /// Whether it may use a vehicle of this type.
    pub(super) fn has_type(&self, vehicle: usize) -> bool {
        self.idle[vehicle] > 0 || self.routes.iter().any(|route| route.vehicle == vehicle)
    }

    pub fn weight(&self) -> usize {
        self.routes.iter().map(|route| route.activities.len()).sum::<usize>() + self.leftovers.len()
    }

    /// The region's routes after `improve` has searched it.
    pub fn improved(
        &self,
        whole: &Context,
        control: &Control,
        improve: impl FnOnce(&mut Searcher) -> Snapshot,
    ) -> Vec<Route> {
        let (part, nodes, local) = self.problem(whole.problem);
        let context = Context::new(&part, whole.switches, control);
        let mut searcher = Searcher::new(&context, self.seed);
        // Its customers are numbered along their routes, so one step leaves in the cache what the next needs.
        searcher.sweep = Some(searcher.random.bits() as u32 as usize);
        searcher.solution.load(&renumbered(self.routes.iter(), |node| local[&node]));
        renumbered(improve(&mut searcher).routes(), |node| nodes[node])
    }

    /// The region as a problem, with its nodes and their numbers in it.
    pub(super) fn problem(&self, whole: &Problem) -> (Problem, Vec<usize>, HashMap<usize, usize>) {
        let (mut nodes, mut local) = (Vec::new(), HashMap::new());
        for node in (0..whole.depots).chain(self.activities().map(|activity| activity.node)) {
            local.entry(node).or_insert_with(|| {
                nodes.push(node);
                nodes.len() - 1
            });
        }
        let mut part = whole.subset(&nodes[whole.depots..]);
        let (mut shares, driven) = (vec![(Amounts::ZERO, 0); nodes.len()], self.weight() - self.leftovers.len());
        for (index, activity) in self.activities().enumerate() {
            let share = &mut shares[local[&activity.node]];
            *share = (share.0 + activity.amounts(), share.1 + usize::from(index < driven));
        }
        // A customer shared with another region keeps its share here, and adds no visit that a limit might forbid.
        for (node, (amounts, visits)) in part.nodes.iter_mut().zip(shares).skip(whole.depots) {
            if amounts != node.order() {
                (node.delivery, node.pickup, node.skip_cost) = (amounts.delivery, amounts.pickup, f64::INFINITY);
                node.max_visits = if node.max_visits < whole.nodes.len() { visits.max(1) } else { node.max_visits };
            }
        }
        part.vehicles.iter_mut().zip(&self.idle).for_each(|(vehicle, &idle)| vehicle.count = idle);
        self.routes.iter().for_each(|route| part.vehicles[route.vehicle].count += 1);
        if whole.uses.days {
            self.limits.apply(&mut part, &nodes);
        }
        (part, nodes, local)
    }
}

pub(super) fn renumbered<'r>(routes: impl Iterator<Item = &'r Route>, number: impl Fn(usize) -> usize) -> Vec<Route> {
    let activities =
        |route: &Route| route.activities.iter().map(|&stop| Activity { node: number(stop.node), ..stop }).collect();
    routes.map(|route| Route { vehicle: route.vehicle, activities: activities(route) }).collect()
}
