//! A problem of several days in the form that the search takes. See [`crate::problem::Week`].

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::Fleet;
use crate::problem::{Activity, Days, Goods, Node, Occurrence, Problem, Route, Shipment, Terms, Vehicle, min};
use crate::record::{Identity, StatedRoute};
use crate::rules::days;

/// A week for the search, and what its nodes and types stand for.
pub struct Unrolled {
    /// What is searched.
    pub problem: Problem,
    /// For each of its nodes, the whole problem's.
    pub origins: Vec<usize>,
    /// For each of its types, the vehicle and the day.
    pub drivers: Vec<Identity>,
    /// The routes that the search starts from.
    pub start: Vec<Route>,
}

impl Unrolled {
    /// Its routes as those of the whole problem, day by day.
    pub fn stated(&self, whole: &Problem, routes: Vec<Route>) -> Vec<StatedRoute> {
        let original = |route: Route| {
            let who = self.drivers[route.vehicle];
            let activities =
                route.activities.iter().map(|&at| Activity { node: self.origins[at.node], ..at }).collect();
            (who, Route { vehicle: who.vehicle, activities })
        };
        let mut routes: Vec<_> = routes.into_iter().map(original).collect();
        let key = |who: &Identity| (who.day, who.vehicle, who.vehicle_number);
        routes.sort_unstable_by(|a, b| (key(&a.0), &a.1).cmp(&(key(&b.0), &b.1)));
        routes.iter().map(|(who, route)| StatedRoute { who: *who, ..StatedRoute::of(whole, route) }).collect()
    }
}

/// Collects the vehicles of a week, and then its orders.
pub struct Builder<'a> {
    whole: &'a Problem,
    depots: usize,
    nodes: Vec<Node>,
    origins: Vec<usize>,
    /// The entries that its nodes refer to.
    pub terms: Vec<Terms>,
    /// Its types so far.
    pub vehicles: Vec<Vehicle>,
    /// For each of those, the vehicle and the day.
    pub drivers: Vec<Identity>,
    /// By type and number.
    individuals: HashMap<(usize, usize), u32>,
    /// For each customer that has been added as an order, its nodes.
    orders: HashMap<usize, Range<usize>>,
}

impl<'a> Builder<'a> {
    /// With the depots of the whole problem.
    pub fn new(whole: &'a Problem) -> Self {
        Self::with_depots(whole, &whole.nodes[..whole.depots], &Vec::from_iter(0..whole.depots))
    }

    /// With these `depots`, which lie at those `origins` of the whole problem.
    pub fn with_depots(whole: &'a Problem, depots: &[Node], origins: &[usize]) -> Self {
        Self {
            whole,
            depots: depots.len(),
            nodes: depots.to_vec(),
            origins: origins.to_vec(),
            terms: whole.terms.to_vec(),
            vehicles: Vec::new(),
            drivers: Vec::new(),
            individuals: HashMap::new(),
            orders: HashMap::new(),
        }
    }

    /// Adds the vehicles that work on a day. The terms list the whole problem's types from `first_kind` on.
    pub fn add_fleet(&mut self, fleet: &Fleet, day: usize, first_kind: usize) {
        for vehicle in &self.whole.vehicles {
            for who in fleet.working(vehicle, day) {
                let end = if self.whole.is_depot(vehicle.end) { vehicle.end } else { usize::MAX };
                self.add_vehicle(who, Vehicle { kind: first_kind + vehicle.number, end, ..vehicle.clone() });
            }
        }
    }

    /// Adds one type for the vehicle and the day of `who`.
    pub fn add_vehicle(&mut self, who: Identity, vehicle: Vehicle) {
        let next = self.individuals.len() as u32;
        let individual =
            who.vehicle_number.map(|number| *self.individuals.entry((who.vehicle, number)).or_insert(next));
        let count = if individual.is_some() { 1 } else { vehicle.count };
        self.vehicles.push(Vehicle { days: Days::only(who.day), individual, count, ..vehicle });
        self.drivers.push(who);
    }

    /// The individual that a vehicle is, if it has been added for any day.
    pub fn individual(&self, who: &Identity) -> Option<u32> {
        self.individuals.get(&(who.vehicle, who.vehicle_number?)).copied()
    }

    /// Adds a node as it is, and returns its number.
    pub fn add_node(&mut self, origin: usize, node: Node) -> usize {
        self.nodes.push(node);
        self.origins.push(origin);
        self.nodes.len() - 1
    }

    /// Gives such a node its part in a shipment.
    pub fn link(&mut self, node: usize, shipment: Shipment) {
        self.nodes[node].shipment = shipment;
    }

    /// Adds a node for each time that a customer is served, and returns them. The other end of its shipment must be
    /// added likewise.
    pub fn add_order(&mut self, customer: usize, node: Node) -> Range<usize> {
        let calendar = &self.terms[node.terms as usize].calendar;
        let options = days::options_within(calendar, node.days & Days::before(self.whole.day_count));
        let are_independent = options.iter().all(|own| own.len() == 1)
            && !calendar.same_vehicle
            && calendar.delay_cost == 0.0
            && node.is_required()
            && !node.is_all_or_nothing;
        let is_series = options.len() > 1 && !are_independent && !matches!(node.shipment, Shipment::ReceivesFrom(_));
        let (first, skip_cost) = (self.nodes.len(), node.skip_cost / options.len() as f64);
        for (position, days) in (0..).zip(options) {
            let occurrence = is_series.then_some(Occurrence { series: first as u32, position });
            self.add_node(customer, Node { days, occurrence, skip_cost, ..node });
        }
        self.orders.insert(customer, first..self.nodes.len());
        first..self.nodes.len()
    }

    /// A node may only have the days on which each order that it comes after can be served, or has been.
    fn keep_to_days_of_predecessors(&mut self) {
        let relations = |node: &Node| &self.terms[node.terms as usize].relations;
        let mut days_by_order = HashMap::<usize, Days>::new();
        for node in &self.nodes {
            if let Some(number) = relations(node).order_number {
                *days_by_order.entry(number).or_default() |= node.days;
            }
        }
        for node in self.nodes.iter_mut().filter(|node| node.goods != Goods::OnBoard) {
            for number in &relations(node).after_orders {
                let past: Days = relations(node)
                    .served_predecessors
                    .iter()
                    .filter(|own| own.0 == *number)
                    .map(|own| own.1)
                    .collect();
                node.days = node.days & (past | days_by_order.get(number).copied().unwrap_or_default());
            }
        }
    }

    /// The week, with no routes to start from.
    pub fn finish(mut self, change_cost: f64) -> Unrolled {
        let (whole, open_end) = (self.whole, self.nodes.len());
        for own in self.orders.values() {
            for (position, node) in self.nodes[own.clone()].iter_mut().enumerate() {
                node.shipment = node.shipment.map(|end| self.orders[&end].start + position);
            }
        }
        self.keep_to_days_of_predecessors();
        // The search needs a type to look at, even in a week in which nobody works.
        if self.vehicles.is_empty() {
            self.add_vehicle(Identity::default(), Vehicle { count: 0, end: 0, ..whole.vehicles[0].clone() });
        }
        for vehicle in &mut self.vehicles {
            vehicle.end = if vehicle.end < self.depots { vehicle.end } else { open_end };
            if !vehicle.is_under_way() {
                vehicle.max_duration = min(vehicle.max_duration, vehicle.max_total_duration);
            }
        }
        let problem = Problem {
            nodes: self.nodes,
            depots: self.depots,
            terms: Arc::new(self.terms),
            vehicles: self.vehicles,
            travel: whole.travel.subset(&self.origins),
            profiles: whole.profiles.iter().map(|profile| profile.subset(&self.origins)).collect(),
            change_cost,
            day_count: 0,
            is_unrolled: true,
            groups: Arc::default(),
            week: Arc::default(),
            ..*whole
        };
        Unrolled { problem: problem.prepared(), origins: self.origins, drivers: self.drivers, start: Vec::new() }
    }
}
