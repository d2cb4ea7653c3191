//! A pool of the good routes that annealing has passed through.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::problem::Route;
use crate::random::scramble;
use crate::solution::Solution;

/// Routes that together serve their customers in full: one route, or several linked by split customers.
#[derive(Clone)]
pub struct Column {
    pub routes: Vec<Route>,
    pub customers: Vec<u32>,
    pub cost: f64,
    key: u64,
}

/// The cheapest column seen for each set of customers and vehicle types.
#[derive(Default)]
pub struct Pool {
    pub columns: Vec<Column>,
    index: HashMap<u64, usize>,
    slots: Vec<usize>,
}

impl Pool {
    /// Adds the column around the route in `slot`, unless it has more than `most` routes.
    pub fn collect(&mut self, solution: &Solution, slot: usize, most: usize) {
        let (mut key, mut cost, mut next) = (0u64, 0.0, 0);
        self.slots.clear();
        self.slots.push(slot);
        while let Some(&slot) = self.slots.get(next) {
            let route = solution.route(slot);
            if self.slots.len() > most || route.is_empty() {
                return;
            }
            (key, cost, next) = (key.wrapping_add(scramble(!route.vehicle as u64)), cost + route.cost, next + 1);
            for stop in route.inner().iter().filter(|stop| !solution.problem().is_depot(stop.node)) {
                let order = solution.coverage(stop.node);
                if !order.is_complete() {
                    return;
                }
                if order.routes[0] as usize == slot {
                    key = key.wrapping_add(scramble(stop.node as u64));
                }
                for other in order.routes.iter().map(|&other| other as usize).filter(|&other| other != slot) {
                    if !self.slots.contains(&other) {
                        self.slots.push(other);
                    }
                }
            }
        }
        if self.index.get(&key).is_none_or(|&known| cost < self.columns[known].cost * (1.0 - 1e-12)) {
            let routes: Vec<_> = self.slots.iter().map(|&slot| solution.route(slot).to_route()).collect();
            let nodes = routes.iter().flat_map(|route| &route.activities).map(|activity| activity.node);
            let mut customers: Vec<_> =
                nodes.filter(|&node| !solution.problem().is_depot(node)).map(|node| node as u32).collect();
            customers.sort_unstable();
            customers.dedup();
            self.add(Column { routes, customers, cost, key });
        }
    }

    /// Moves the columns of `other` here.
    pub fn absorb(&mut self, other: &mut Self) {
        other.index.clear();
        other.columns.drain(..).for_each(|column| self.add(column));
    }

    /// Keeps the `count` columns with the least `reduced_cost`.
    pub fn trim(&mut self, count: usize, reduced_cost: impl Fn(&Column) -> f64) {
        let mut ranked: Vec<_> = self.columns.drain(..).map(|column| (reduced_cost(&column), column)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.index.clear();
        ranked.into_iter().take(count).for_each(|(_, column)| self.add(column));
    }

    fn add(&mut self, column: Column) {
        match self.index.entry(column.key) {
            Entry::Occupied(known) if column.cost < self.columns[*known.get()].cost => {
                self.columns[*known.get()] = column
            }
            Entry::Occupied(_) => {}
            Entry::Vacant(place) => {
                place.insert(self.columns.len());
                self.columns.push(column);
            }
        }
    }
}
