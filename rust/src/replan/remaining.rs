//! What is left of the day, as a problem of its own.
//!
//! Each vehicle of the earlier plan is a type of its own, which starts from its state if it has left. Each share that
//! is on board is a customer of its own, whom only that vehicle may serve.

use std::collections::HashMap;
use std::sync::Arc;

use super::cut::{Day, Earlier, GivenUp, Open};
use super::groups::Ties;
use super::overruns;
use crate::problem::{
    Activity, Amounts, Goods, Node, Problem, Relations, Route, Shipment, Terms, Thoroughness, Vehicle, leg_fuel, max,
};
use crate::record::{Leg, Past, Stage, needs_goods};
use crate::rules::time::{self, Timer};
use crate::rules::{self, load, splitting, trips};

#[derive(Clone)]
pub struct Remaining {
    pub problem: Problem,
    /// For each of its nodes, the whole problem's.
    pub origins: Vec<usize>,
    /// For each of its vehicle types, the whole problem's.
    pub types: Vec<usize>,
    /// For each of its vehicle types, the index of the day's vehicle that it stands for.
    pub holders: Vec<Option<usize>>,
    /// What is left of the earlier routes.
    pub start: Vec<Route>,
    /// For each vehicle with goods on board, a valid route that delivers just those.
    pub bare_routes: Vec<Route>,
    /// The nodes of the goods on board that are delivered only if that breaks no rule.
    must_fit: Vec<usize>,
    /// The day's vehicles that no valid route can be found for, as where no road leads home. They deliver as planned.
    pub stuck: Vec<usize>,
}

impl Remaining {
    /// Where a vehicle's goods on board leave no room for the pickups that go with them, it changes the `day`.
    /// It fails with the visits that a vehicle cannot go back to. The day is then to be cut again without them.
    pub fn of(whole: &Problem, day: &mut Day, change_cost: f64) -> Result<Self, Vec<GivenUp>> {
        let build = |day: &Day, stuck| {
            let mut remaining = Builder::new(whole, day, stuck).build(change_cost);
            (remaining.make_start_valid(), remaining)
        };
        let (mut troubles, mut remaining) = build(day, Vec::new());
        if !troubles.overloaded.is_empty() {
            troubles.overloaded.iter().for_each(|(index, order)| day.fit_pickups(whole, *index, order));
            (troubles, remaining) = build(day, Vec::new());
        }
        if !troubles.given_up.is_empty() {
            return Err(troubles.given_up);
        }
        if !troubles.stuck.is_empty() {
            (_, remaining) = build(day, troubles.stuck);
        }
        Ok(Self { problem: remaining.problem.prepared(), ..remaining })
    }

    /// An activity in the terms of the whole problem.
    pub fn original(&self, activity: Activity) -> Activity {
        Activity { node: self.origins[activity.node], ..activity }
    }

    /// Goods on board outrank all else, so the search keeps them. This is for a start that it could not take whole.
    pub fn restore_goods_on_board(&self, routes: &mut Vec<Route>) {
        for bare in &self.bare_routes {
            let has_all = |route: &Route| bare.activities.iter().all(|visit| route.activities.contains(visit));
            if !routes.iter().any(|route| route.vehicle == bare.vehicle && has_all(route)) {
                routes.retain(|route| route.vehicle != bare.vehicle);
                routes.push(bare.clone());
            }
        }
    }

    /// Makes each route with goods on board valid, by shedding its other visits or else by allowing overruns.
    fn make_start_valid(&mut self) -> Troubles {
        let (problem, mut troubles, mut timer) = (&mut self.problem, Troubles::default(), Timer::default());
        let mut is_valid = |problem: &Problem, route: &Route| {
            rules::cost(problem, &problem.vehicles[route.vehicle], &route.activities, &mut timer).is_some()
        };
        for route in &mut self.start {
            let extra_visits: Vec<_> = route.activities.extract_if(.., |at| self.must_fit.contains(&at.node)).collect();
            // The quick timing can miss what it found from the morning's start, and promised orders must not go for that.
            if problem.uses.hours() && !is_valid(problem, route) {
                let usual = std::mem::replace(&mut problem.vehicles[route.vehicle].thoroughness, Thoroughness::Always);
                if !is_valid(problem, route) {
                    problem.vehicles[route.vehicle].thoroughness = usual;
                }
            }
            let mut bare = with_goods_on_board_alone(problem, route);
            if bare.activities.is_empty() && (route.activities.is_empty() || !is_valid(problem, route)) {
                overruns::allow_late_hand_in(problem, &bare);
            }
            if bare.activities.is_empty() && extra_visits.is_empty() {
                continue;
            }
            while route.activities.len() > bare.activities.len() && !is_valid(problem, route) {
                let last = route.activities.iter().rposition(|at| !is_on_board(problem, at));
                last.into_iter().for_each(|position| _ = route.activities.remove(position));
            }
            if !is_valid(problem, route) {
                let holder = self.holders[route.vehicle];
                let is_overloaded =
                    |visits: &[Activity]| overruns::is_overloaded(problem, &problem.vehicles[route.vehicle], visits);
                let planned = bare.activities.clone();
                overruns::reorder(problem, &mut bare);
                // A missing road can force an order that overloads, though the planned one did not.
                let mut orders = [&planned, &bare.activities].into_iter();
                if let Some((holder, order)) = holder.zip(orders.find(|order| is_overloaded(order)))
                    && !is_valid(problem, &bare)
                {
                    troubles.overloaded.push((holder, order.iter().map(|visit| self.origins[visit.node]).collect()));
                }
                overruns::allow(problem, &bare);
                if !is_valid(problem, &bare) {
                    overruns::allow_rides(problem, &bare);
                }
                route.clone_from(&bare);
                troubles.stuck.extend(holder.filter(|_| !is_valid(problem, route)));
            }
            for visit in extra_visits {
                if insert_into_first_trip(problem, route, visit) {
                    bare = with_goods_on_board_alone(problem, route);
                } else {
                    troubles
                        .given_up
                        .extend(self.holders[route.vehicle].map(|holder| (holder, self.origins[visit.node])));
                }
            }
            if is_valid(problem, &bare) {
                self.bare_routes.push(bare);
            }
        }
        troubles
    }
}

fn is_on_board(problem: &Problem, visit: &Activity) -> bool {
    problem.nodes[visit.node].goods == Goods::OnBoard
}

fn with_goods_on_board_alone(problem: &Problem, route: &Route) -> Route {
    let activities = route.activities.iter().copied().filter(|visit| is_on_board(problem, visit)).collect();
    Route { vehicle: route.vehicle, activities }
}

/// Puts a visit where it costs least. False if it is valid nowhere.
fn insert_into_first_trip(problem: &Problem, route: &mut Route, visit: Activity) -> bool {
    let (vehicle, mut timer) = (&problem.vehicles[route.vehicle], Timer::default());
    let visits = route.activities.iter().take_while(|at| !problem.is_depot(at.node)).count();
    let priced = |position: usize| {
        let activities = [&route.activities[..position], &[visit], &route.activities[position..]].concat();
        Some((rules::cost(problem, vehicle, &activities, &mut timer)?, activities))
    };
    let best = (0..=visits).filter_map(priced).min_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, activities)| route.activities = activities).is_some()
}

/// By their indices, the day's vehicles whose goods on board have no valid route.
#[derive(Default)]
struct Troubles {
    /// Those with too much on board at some point, each with the order of customers in which it is so.
    overloaded: Vec<(usize, Vec<usize>)>,
    /// Those for which even overruns do not help.
    stuck: Vec<usize>,
    /// Those that cannot go back to a customer.
    given_up: Vec<GivenUp>,
}

struct Builder<'a> {
    whole: &'a Problem,
    day: &'a Day,
    stuck: Vec<usize>,
    nodes: Vec<Node>,
    origins: Vec<usize>,
    terms: Vec<Terms>,
    vehicles: Vec<Vehicle>,
    types: Vec<usize>,
    holders: Vec<Option<usize>>,
}

impl<'a> Builder<'a> {
    /// Begins with the depots, and with the vehicles that the earlier plan does not know.
    fn new(whole: &'a Problem, day: &'a Day, stuck: Vec<usize>) -> Self {
        let spare = |kind: &Vehicle| {
            let known = day.vehicles.iter().map(|vehicle| vehicle.who).filter(|who| who.vehicle == kind.number);
            let taken = known.filter(|who| !who.is_down || who.vehicle_number <= Some(kind.count)).count();
            not_yet_left(kind, kind.count.saturating_sub(taken), day.now)
        };
        Self {
            whole,
            day,
            stuck,
            nodes: whole.nodes[..whole.depots].to_vec(),
            origins: (0..whole.depots).collect(),
            // The depots keep their entries.
            terms: whole.terms.to_vec(),
            vehicles: whole.vehicles.iter().map(spare).collect(),
            types: (0..whole.vehicles.len()).collect(),
            holders: vec![None; whole.vehicles.len()],
        }
    }

    fn build(mut self, change_cost: f64) -> Remaining {
        let (whole, day) = (self.whole, self.day);
        day.vehicles.iter().enumerate().for_each(|(index, vehicle)| self.add_vehicle(index, vehicle));
        let depots = self.nodes.len();
        let node_of = self.add_open_orders();
        let (mut start, mut must_fit) = (Vec::new(), Vec::new());
        for kind in whole.vehicles.len()..self.vehicles.len() {
            let open = self.holders[kind].into_iter().flat_map(|index| &day.vehicles[index].open);
            let activities = open.filter_map(|open| match open.activity {
                _ if open.is_on_board => {
                    must_fit.extend(open.must_fit.then_some(self.nodes.len()));
                    Some(self.add_goods_on_board(open, kind))
                }
                reload if whole.is_depot(reload.node) => Some(reload),
                visit => {
                    let (node, order) = (*node_of.get(&visit.node)?, day.ledger.left[visit.node]);
                    Some(Activity::new(
                        node,
                        if self.nodes[node].max_visits == 1 { order } else { visit.amounts().min(order) },
                    ))
                }
            });
            let route = Route { vehicle: kind, activities: activities.collect() };
            self.renumber_deliveries_due(&route);
            start.push(route);
        }
        let open_end = self.nodes.len();
        self.vehicles
            .iter_mut()
            .filter(|vehicle| !whole.is_depot(vehicle.end))
            .for_each(|vehicle| vehicle.end = open_end);
        let problem = Problem {
            nodes: self.nodes,
            depots,
            terms: Arc::new(self.terms),
            vehicles: self.vehicles,
            travel: whole.travel.subset(&self.origins),
            profiles: whole.profiles.iter().map(|profile| profile.subset(&self.origins)).collect(),
            change_cost,
            groups: Arc::default(),
            week: Arc::default(),
            ..*whole
        };
        let problem = problem.prepared();
        start
            .iter_mut()
            .for_each(|route| trips::repair(&problem, &problem.vehicles[route.vehicle], &mut route.activities));
        let Self { origins, types, holders, stuck, .. } = self;
        Remaining { problem, origins, types, holders, start, bare_routes: Vec::new(), must_fit, stuck }
    }

    /// A vehicle's state names the receivers of its shipments by their nodes in the whole problem.
    fn renumber_deliveries_due(&mut self, route: &Route) {
        let Some(state) = &mut self.vehicles[route.vehicle].state else { return };
        let due_at = |node: usize| state.deliveries_due.iter().find(|entry| entry.0 == self.origins[node]);
        let on_board =
            route.activities.iter().map(|visit| visit.node).filter(|&node| self.nodes[node].goods == Goods::OnBoard);
        state.deliveries_due = on_board.filter_map(|node| Some((node, due_at(node)?.1))).collect();
    }

    fn add_vehicle(&mut self, index: usize, earlier: &Earlier) {
        let vehicle = match &earlier.past {
            _ if earlier.who.is_down || self.stuck.contains(&index) => None,
            None => Some(not_yet_left(&self.whole.vehicles[earlier.who.vehicle], 1, self.day.now)),
            Some(past) => self.under_way(earlier, past),
        };
        if let Some(vehicle) = vehicle {
            self.vehicles.push(vehicle);
            self.types.push(earlier.who.vehicle);
            self.holders.push(Some(index));
        }
    }

    /// The vehicle from its state, with a depot of its own to start at.
    fn under_way(&mut self, earlier: &Earlier, past: &Past) -> Option<Vehicle> {
        let (whole, mut vehicle) = (self.whole, past.vehicle(self.whole)?);
        let state = vehicle.state.as_mut()?;
        let (place, on_board, worked, duration_if_idle) =
            (state.place, state.carried, state.worked(), state.duration_if_idle);
        for visit in earlier.on_board() {
            state.carried = (state.carried - visit.delivery).max(0);
            for (measure, carried) in state.extra_carried.iter_mut().enumerate() {
                *carried = max(*carried - load::moved_in(whole, measure, visit).0, 0.0);
            }
        }
        // What was recorded may exceed today's capacity. The check names that, and the search must not add to it.
        state.carried = state.carried.min(vehicle.capacity);
        state.extra_carried.iter_mut().zip(&vehicle.extra_capacity).for_each(|(load, &most)| *load = load.min(most));
        // The search counts an empty route as free. So a route's fixed cost is what going on adds to going home.
        let (way_home, way_back) =
            (whole.roads(&vehicle).leg_at(place, vehicle.end, vehicle.depart_from), past.onward.as_ref()?.way_back);
        let cost_of = |leg: Leg| {
            leg_fuel(vehicle.empty_rate(), vehicle.load_cost, leg.distance, on_board as f64)
                + vehicle.driving_cost * leg.driving
        };
        let pay = vehicle.time_cost * worked - whole.vehicles[earlier.who.vehicle].pay(duration_if_idle, 0.0);
        let fixed_cost = pay + if past.may_stand(whole) { cost_of(way_back) } else { -cost_of(Leg::along(way_home)) };
        // One that cannot go straight home must go on by way of its stops, whatever that costs.
        let must_go_on = !past.may_stand(whole)
            && Timer::default().least_cost(whole, &vehicle, time::calls(whole, &vehicle, &[]), f64::INFINITY).is_none();
        let fixed_cost = if must_go_on { fixed_cost - self.day.earlier_cost } else { fixed_cost };
        self.nodes.push(Node::depot(f64::NEG_INFINITY, f64::INFINITY));
        self.origins.push(place);
        Some(Vehicle { start: self.nodes.len() - 1, fixed_cost, ..vehicle })
    }

    /// Adds what is left of each order. Returns their nodes, by those of the whole problem.
    fn add_open_orders(&mut self) -> HashMap<usize, usize> {
        let (whole, day, ledger) = (self.whole, self.day, &self.day.ledger);
        let mut had_it = vec![Vec::new(); whole.nodes.len()];
        for (kind, index) in self.holders.iter().enumerate().filter_map(|(kind, index)| Some((kind, (*index)?))) {
            let Earlier { past, open, .. } = &day.vehicles[index];
            let next = past.iter().flat_map(|past| &past.log.activities).filter(|at| at.stage == Stage::Next);
            let ahead = next.map(|at| at.activity).chain(open.iter().map(|open| open.activity));
            ahead.for_each(|activity| had_it[activity.node].push(kind));
            day.later_tries.iter().filter(|own| own.0 == index).for_each(|&(_, customer)| had_it[customer].push(kind));
        }
        let mut unplanned = ledger.left.clone();
        for open in day.vehicles.iter().flat_map(|vehicle| &vehicle.open).filter(|open| !open.is_on_board) {
            let left = &mut unplanned[open.activity.node];
            *left = *left - open.activity.amounts().min(*left);
        }
        day.orphans.iter().for_each(|&node| unplanned[node] = Amounts::ZERO);
        let mut was_planned: Vec<_> = ledger.visits.iter().map(|&visits| visits > 0).collect();
        let planned = day.vehicles.iter().flat_map(|vehicle| &vehicle.open).map(|open| open.activity.node);
        let retried = || day.later_tries.iter().map(|&(_, customer)| customer);
        planned.chain(day.orphans.iter().copied()).chain(retried()).for_each(|node| was_planned[node] = true);
        let is_open = |customer: usize| {
            let (node, visits) = (&whole.nodes[customer], ledger.visits[customer]);
            let has_a_part = splitting::allows_another_visit(node, visits)
                && ledger.left[customer].total() >= splitting::least_part(node);
            (visits == 0 || has_a_part) && node.shipment.partner().is_none_or(|partner| ledger.visits[partner] == 0)
        };
        let open: Vec<_> = whole.customers().filter(|&customer| is_open(customer)).collect();
        let node_of: HashMap<_, _> = open.iter().copied().zip(self.nodes.len()..).collect();
        let ties = Ties::of(whole, day);
        for customer in open {
            let (node, left, visits) = (whole.nodes[customer], ledger.left[customer], ledger.visits[customer]);
            // The goods for a second try are on the vehicle that made the first.
            let is_locked =
                (day.is_locked[customer] && !had_it[customer].is_empty()) || retried().any(|own| own == customer);
            let ends = || std::iter::once(customer).chain(node.shipment.partner());
            let is_promised = ends().any(|end| day.is_locked[end] || (day.now.is_some() && was_planned[end]));
            let own = whole.terms_of(customer);
            let may_serve = |kind: usize| {
                own.allowed_vehicles.as_ref().is_none_or(|allowed| allowed[self.types[kind]])
                    && (!is_locked || had_it[customer].contains(&kind))
                    && ties.allow(customer, self.holders[kind], is_open)
            };
            let is_restricted =
                is_locked || own.allowed_vehicles.is_some() || whole.groups.index_of(customer).is_some();
            let allowed_vehicles = is_restricted.then(|| (0..self.types.len()).map(may_serve).collect());
            let terms =
                Terms { allowed_vehicles, earlier_vehicles: had_it[customer].clone(), ..self.terms_of(customer) };
            // A trip visits a customer only once, so what a visit has left waits for a trip that has not begun.
            let is_at_depot =
                visits > 0 || (needs_goods(whole, Activity::new(customer, left)) && node.shipment == Shipment::None);
            let node = Node {
                max_visits: node.max_visits - visits,
                shipment: node.shipment.map(|end| node_of[&end]),
                goods: if is_at_depot { Goods::AtDepot } else { Goods::Unbound },
                skip_cost: if is_promised { f64::INFINITY } else { node.skip_cost },
                is_all_or_nothing: !node.is_required() && visits == 0,
                rank: rank_of(&node, is_promised, unplanned[customer] == Amounts::ZERO),
                ..node
            };
            self.add_customer(customer, left, node, terms);
        }
        node_of
    }

    /// Adds a share that only the vehicle type `kind` may deliver, on its present trip. Returns the visit to it.
    fn add_goods_on_board(&mut self, &Open { activity: visit, must_fit, .. }: &Open, kind: usize) -> Activity {
        let allowed_vehicles = Some((0..self.types.len()).map(|other| other == kind).collect());
        let mut terms = Terms { skills: Vec::new(), allowed_vehicles, ..self.terms_of(visit.node) };
        if let Some(state) = self.vehicles[kind].state.as_mut().filter(|_| !must_fit) {
            // It is delivered whatever has come before it on the trip, and whatever else is on board.
            let own = terms.relations;
            state.goods_kinds |= own.kind;
            let phase = own.phase.max(state.phase.unwrap_or(own.phase));
            terms.relations = Relations { phase, kind: 0, incompatible_kinds: 0, ..own };
        }
        let node = Node {
            min_split: 0,
            max_visits: 1,
            skip_cost: f64::INFINITY,
            release: f64::NEG_INFINITY,
            shipment: Shipment::None,
            goods: Goods::OnBoard,
            rank: i64::MAX,
            ..self.whole.nodes[visit.node]
        };
        self.add_customer(visit.node, visit.amounts(), node, terms);
        Activity::new(self.nodes.len() - 1, visit.amounts())
    }

    /// A customer's terms, with its stays and preferences listed by the vehicle types of the remaining problem.
    fn terms_of(&self, customer: usize) -> Terms {
        let own = self.whole.terms_of(customer);
        let stays = self.types.iter().filter_map(|&kind| own.stays.get(kind).copied()).collect();
        let by_types = |preferred: &Vec<bool>| self.types.iter().map(|&kind| preferred[kind]).collect();
        Terms { stays, preferred_vehicles: own.preferred_vehicles.as_ref().map(by_types), ..own.clone() }
    }

    fn add_customer(&mut self, origin: usize, Amounts { delivery, pickup }: Amounts, node: Node, terms: Terms) {
        self.nodes.push(Node { delivery, pickup, terms: self.terms.len() as u32, ..node });
        self.origins.push(origin);
        self.terms.push(terms);
    }
}

/// So many vehicles of a type, none of which leaves before `now`.
fn not_yet_left(kind: &Vehicle, count: usize, now: Option<f64>) -> Vehicle {
    Vehicle { count, depart_from: max(kind.depart_from, now.unwrap_or(f64::NEG_INFINITY)), ..kind.clone() }
}

/// Within its priority, an order that was promised in full comes before one that was to get a part, and that before a new one.
pub fn rank_of(node: &Node, is_promised: bool, is_in_full: bool) -> i64 {
    3 * node.rank + i64::from(is_promised) * (1 + i64::from(is_in_full))
}
