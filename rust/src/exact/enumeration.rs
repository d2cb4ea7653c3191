//! Branch and bound over plans that split. Each split costs a visit, so few fit under a good plan's cost.
//!
//! It chooses which customers each route serves whole or in part, then each route's order, and then halves the ranges
//! of the shares. At every stage, the bound is the cost with the most favourable shares still open.

use std::collections::BTreeMap;

use super::shares::{self, OpenRoute, Share};
use super::walk::Walk;
use crate::control::Control;
use crate::problem::{Load, Problem, Route, Visit, min};
use crate::rules::time::PlainTimer;

/// Beyond these, the arc formulation is the better bet.
const MAX_CUSTOMERS: usize = 15;
const MAX_ORDERS: usize = 3_000_000;
/// In groups looked at: some seconds for ten customers.
const MAX_WORK_A_SET_OF_CUSTOMERS: u64 = 8_000_000;
/// Bounding a plan's shares takes about as long as looking at this many groups.
const WORK_OF_A_BOUND: u64 = 600;
const CLOCK_INTERVAL: u64 = 1 << 20;
/// A plan must be this much cheaper to count: well within the one part in a million that "optimal" promises.
const IMPROVES: f64 = 1.0 - 1e-7;

/// The routes of one vehicle type through one set of customers, with the same ones served in part.
struct Group {
    vehicle: usize,
    set: u64,
    parts: u64,
    /// The least cost of any, and each order of the customers with its own, cheapest first.
    least_cost: f64,
    orders: Vec<(f64, Box<[u8]>)>,
}

/// The customers that a choice of groups has served whole, in part, and in at least two parts.
#[derive(Clone, Copy, Default)]
struct Served {
    whole: u64,
    in_part: u64,
    twice: u64,
}

/// The optimum if it costs less than `ceiling`, and otherwise no routes. `None` if that is not proven: the work is too
/// much, `control` stops it, or the problem has optional customers or loads that save fuel.
pub fn enumerate(problem: &Problem, ceiling: f64, control: &Control) -> Option<Vec<Route>> {
    let is_supported = problem.customers().len() <= MAX_CUSTOMERS
        && problem.customers().all(|node| problem.nodes[node].is_required())
        && problem.vehicles.iter().all(|vehicle| vehicle.load_cost >= 0.0);
    if !is_supported {
        return None;
    }
    let groups = list_groups(problem, ceiling, control)?;
    let with = |bit| groups.iter().filter(|group| group.set >> bit & 1 == 1).collect();
    let lists = Lists {
        with_customer: (0..problem.customers().len()).map(with).collect(),
        only_parts: groups.iter().filter(|group| group.set == group.parts).collect(),
        least_cover: least_covers(&groups, problem.customers().len()),
    };
    let (ceiling, timers) = (ceiling * IMPROVES, Default::default());
    let mut search =
        Search { problem, control, lists: &lists, ceiling, best: Vec::new(), chosen: Vec::new(), work: 0, timers };
    search.choose_groups(Served::default(), 0.0)?;
    Some(search.best)
}

/// Cheapest first.
fn list_groups(problem: &Problem, ceiling: f64, control: &Control) -> Option<Vec<Group>> {
    let (mut listed, mut count, mut timers) = (BTreeMap::<_, Vec<_>>::new(), 0, Default::default());
    Walk::new(problem, ceiling, true, control)?.through_routes(&mut |vehicle, visits, prefix, ceiling| {
        let cost = OpenRoute::new(problem, vehicle, visits).least_cost(problem, &mut timers);
        if let Some(cost) = cost.filter(|&cost| cost <= ceiling) {
            let order: Box<[u8]> = visits.iter().map(|visit| (visit.node - problem.depots) as u8).collect();
            listed.entry((vehicle, prefix.set, prefix.parts)).or_default().push((cost, order));
            count += 1;
        }
        count <= MAX_ORDERS
    })?;
    let groups = listed.into_iter().map(|((vehicle, set, parts), mut orders)| {
        orders.sort_by(|a, b| a.0.total_cmp(&b.0));
        Group { vehicle, set, parts, least_cost: orders[0].0, orders }
    });
    let mut groups: Vec<_> = groups.collect();
    groups.sort_by(|a, b| a.least_cost.total_cmp(&b.least_cost));
    Some(groups)
}

/// For each set of customers, the least cost of routes that between them visit it.
fn least_covers(groups: &[Group], customers: usize) -> Vec<f64> {
    let mut least = vec![f64::INFINITY; 1 << customers];
    groups.iter().for_each(|group| least[group.set as usize] = min(least[group.set as usize], group.least_cost));
    for set in (0..least.len()).rev() {
        least[set] = (0..customers).map(|bit| least[set | 1 << bit]).fold(least[set], min);
    }
    least[0] = 0.0;
    for set in 1..least.len() {
        let subsets = std::iter::successors(Some(set), |&subset| (subset > 0).then(|| (subset - 1) & set));
        least[set] = subsets.map(|subset| least[subset] + least[set ^ subset]).fold(least[set], min);
    }
    least
}

struct Lists<'a> {
    with_customer: Vec<Vec<&'a Group>>,
    only_parts: Vec<&'a Group>,
    least_cover: Vec<f64>,
}

struct Search<'a> {
    problem: &'a Problem,
    control: &'a Control,
    lists: &'a Lists<'a>,
    ceiling: f64,
    best: Vec<Route>,
    chosen: Vec<&'a Group>,
    work: u64,
    timers: [PlainTimer; 2],
}

impl<'a> Search<'a> {
    /// Counts work; `None` once the search must give up.
    fn spend(&mut self, work: u64) -> Option<()> {
        let is_due = (self.work + work) / CLOCK_INTERVAL > self.work / CLOCK_INTERVAL;
        self.work += work;
        let most = MAX_WORK_A_SET_OF_CUSTOMERS << self.problem.customers().len();
        if is_due && (self.work >= most || self.control.must_stop()) { None } else { Some(()) }
    }

    fn owed(&self, served: Served) -> usize {
        (self.lists.least_cover.len() - 1) & !(served.whole | served.twice) as usize
    }

    /// Adds a route for the first customer that is owed a visit. With none owed, a route may still take further parts.
    fn choose_groups(&mut self, served: Served, cost: f64) -> Option<()> {
        let (lists, owed) = (self.lists, self.owed(served));
        if owed == 0 {
            self.choose_orders(&mut Vec::new(), cost)?;
        }
        let groups = if owed == 0 { &lists.only_parts } else { &lists.with_customer[owed.trailing_zeros() as usize] };
        let affordable = groups.partition_point(|group| cost + group.least_cost < self.ceiling);
        self.spend(affordable as u64 + 1)?;
        for &group in &groups[..affordable] {
            let whole = group.set & !group.parts;
            if group.set & served.whole != 0 || whole & served.in_part != 0 {
                continue;
            }
            let twice = served.twice | (served.in_part & group.parts);
            let next = Served { whole: served.whole | whole, in_part: served.in_part | group.parts, twice };
            if cost + group.least_cost + lists.least_cover[self.owed(next)] < self.ceiling && self.has_room_for(group) {
                self.chosen.push(group);
                self.choose_groups(next, cost + group.least_cost)?;
                self.chosen.pop();
            }
        }
        Some(())
    }

    /// Whether a vehicle is left for the group, and its customers allow another visit.
    fn has_room_for(&self, group: &Group) -> bool {
        let used = self.chosen.iter().filter(|other| other.vehicle == group.vehicle).count();
        used < self.problem.vehicles[group.vehicle].count
            && self.problem.customers().enumerate().filter(|(bit, _)| group.parts >> bit & 1 == 1).all(|(bit, node)| {
                let (order, visits) =
                    (&self.problem.nodes[node], self.chosen.iter().filter(|other| other.set >> bit & 1 == 1).count());
                visits < order.max_visits && (visits as Load) < order.delivery + order.pickup
            })
    }

    /// Gives each chosen group an order. `cost` counts the cheapest order for those that have none yet.
    fn choose_orders(&mut self, routes: &mut Vec<OpenRoute>, cost: f64) -> Option<()> {
        let problem = self.problem;
        let Some(&group) = self.chosen.get(routes.len()) else {
            let amounts = split_amounts(problem, routes);
            return self.choose_shares(routes.clone(), &amounts);
        };
        for (least_cost, order) in &group.orders {
            let cost = cost + (least_cost - group.least_cost);
            if cost >= self.ceiling {
                break;
            }
            let visits = order.iter().map(|&bit| {
                let node = problem.depots + usize::from(bit);
                if group.parts >> bit & 1 == 1 { Visit { node, ..Visit::default() } } else { problem.whole(node) }
            });
            routes.push(OpenRoute::new(problem, group.vehicle, &visits.collect::<Vec<_>>()));
            self.choose_orders(routes, cost)?;
            routes.pop();
        }
        Some(())
    }

    /// Halves the widest range until the bound rules the routes out, or all shares are settled.
    fn choose_shares(&mut self, mut routes: Vec<OpenRoute>, amounts: &[(Load, Vec<Share>)]) -> Option<()> {
        self.spend(WORK_OF_A_BOUND)?;
        let problem = self.problem;
        let cost = amounts
            .iter()
            .try_for_each(|(total, shares)| shares::narrow(problem, &mut routes, shares, *total))
            .and_then(|()| routes.iter().map(|route| route.least_cost(problem, &mut self.timers)).sum::<Option<f64>>());
        let Some(cost) = cost.filter(|&cost| cost < self.ceiling) else { return Some(()) };
        let widths = amounts.iter().flat_map(|(_, shares)| shares).map(|&share| {
            let (least, most) = shares::range(&mut routes, share);
            (*most - *least, *least, share)
        });
        if let Some((width, least, share)) = widths.max().filter(|widest| widest.0 > 0) {
            let mut upper = routes.clone();
            *shares::range(&mut routes, share).1 = least + width / 2;
            *shares::range(&mut upper, share).0 = least + width / 2 + 1;
            self.choose_shares(routes, amounts)?;
            self.choose_shares(upper, amounts)?;
        } else if shares::are_legal(problem, &routes) {
            (self.ceiling, self.best) = (cost * IMPROVES, routes.into_iter().map(|route| route.least).collect());
        }
        Some(())
    }
}

/// The delivery and the pickup of each split customer, with the shares that must add up to it.
fn split_amounts(problem: &Problem, routes: &[OpenRoute]) -> Vec<(Load, Vec<Share>)> {
    let mut amounts = Vec::new();
    for node in problem.customers() {
        let order = &problem.nodes[node];
        for (total, is_pickup) in [(order.delivery, false), (order.pickup, true)] {
            let share = |(index, route): (usize, &OpenRoute)| {
                Some((index, route.most.iter().position(|visit| visit.node == node)?, is_pickup))
            };
            amounts.push((total, routes.iter().enumerate().filter_map(share).collect::<Vec<_>>()));
        }
    }
    amounts.retain(|(_, shares)| shares.len() > 1);
    amounts
}
