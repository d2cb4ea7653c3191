//! What is left of a week, as a problem for the search.
//!
//! Today's vehicles and the goods on board come from [`Remaining`], as on one day. Every vehicle is an individual, so
//! that a change of vehicle or of day can be counted. The terms list today's types first, and then the whole problem's.

use std::collections::HashMap;
use std::ops::Range;

use super::history::{History, Served};
use crate::problem::{
    Activity, Amounts, Calendar, Days, Goods, Load, Node, Problem, Route, Shipment, Terms, Vehicle, max,
};
use crate::record::{Identity, Logged, StatedPlan, StatedRoute, needs_goods, now_on};
use crate::replan::cut::Day;
use crate::replan::remaining::{Remaining, rank_of};
use crate::replan::{Request, rest_of_the_day};
use crate::rules::weekly_hours::Shortest;
use crate::rules::{days, splitting, time};
use crate::week::{Builder, Fleet, Unrolled};

/// Where a week stands.
pub struct Outset<'a> {
    pub whole: &'a Problem,
    pub earlier: &'a StatedPlan,
    pub now: Option<f64>,
    pub today: usize,
    pub history: History,
    pub change_cost: f64,
    /// See [`Calendar::delay_cost`].
    pub delay_cost: f64,
}

/// Today as a day of its own.
pub struct Today {
    pub day: Day,
    pub remaining: Remaining,
    /// For each node of the week that today may have, that of the remaining problem.
    pub nodes: HashMap<usize, usize>,
}

impl Outset<'_> {
    /// The rest of the week for this fleet.
    pub fn unroll(&self, fleet: &Fleet) -> (Unrolled, Today) {
        let one_day = self.history.one_day(self.whole);
        let (mut day, remaining) = self.cut_today(&one_day, fleet);
        let later = || self.earlier.routes.iter().filter(|route| route.who.day > self.today);
        for stated in later().flat_map(|route| &route.activities).filter(|stated| stated.is_locked) {
            day.is_locked.get_mut(stated.activity.node).into_iter().for_each(|is_locked| *is_locked = true);
        }
        let mut rest = Rest::new(self, &one_day, &day, &remaining);
        rest.add_vehicles(fleet);
        rest.note_earlier_visits();
        self.whole.customers().for_each(|customer| rest.add_customer(customer));
        let (week, nodes) = rest.finish();
        (week, Today { day, remaining, nodes })
    }

    /// Each vehicle that can work today is a part of it, even if the earlier plan gave it no route.
    fn cut_today(&self, one_day: &Problem, fleet: &Fleet) -> (Day, Remaining) {
        let mut routes: Vec<_> =
            self.earlier.routes.iter().filter(|route| route.who.day == self.today).cloned().collect();
        let working = self.whole.vehicles.iter().flat_map(|vehicle| fleet.working(vehicle, self.today));
        let idle: Vec<_> = working.filter(|who| routes.iter().all(|route| !route.who.is_same_vehicle(who))).collect();
        routes.extend(idle.into_iter().map(|who| StatedRoute { who, ..StatedRoute::default() }));
        let now = now_on(self.today, self.earlier.now, self.earlier.today);
        let plan = StatedPlan { routes, now, today: self.today, ..*self.earlier };
        let down = fleet.down.iter().map(|&who| Identity { day: self.today, route_number: None, ..who }).collect();
        let request = Request { now: self.now, today: self.today, change_cost: self.change_cost, down };
        rest_of_the_day(one_day, &plan, self.now, &request)
    }
}

struct Rest<'a> {
    outset: &'a Outset<'a>,
    /// The whole problem, less the parts of orders that earlier days have moved.
    one_day: &'a Problem,
    day: &'a Day,
    remaining: &'a Remaining,
    builder: Builder<'a>,
    /// By customer: its visits so far, with those that today has begun or has on board.
    served: Vec<Served>,
    /// By customer, its nodes in the remaining problem.
    nodes_today: Vec<Vec<usize>>,
    /// By customer, the week's types that had it in the earlier plan, and the days on which that had it still ahead.
    earlier_types: Vec<Vec<usize>>,
    earlier_days: Vec<Days>,
    /// By customer, what those visits were to move, but for goods on board.
    earlier_amounts: Vec<Amounts>,
    /// By customer, its nodes in the week that a later day may have.
    later_nodes: Vec<Range<usize>>,

    /// For each node of the remaining problem that the week has, its number there.
    renumbered: HashMap<usize, usize>,
    /// The nodes that are ends of today's shipments, each with the other end in the remaining problem.
    partners: Vec<(usize, Shipment)>,
}

impl<'a> Rest<'a> {
    fn new(outset: &'a Outset, one_day: &'a Problem, day: &'a Day, remaining: &'a Remaining) -> Self {
        let (whole, depots, size) = (outset.whole, remaining.problem.depots, outset.whole.nodes.len());
        let mut served = outset.history.served.clone();
        for vehicle in &day.vehicles {
            let begun = vehicle.past.iter().flat_map(|past| past.log.visits());
            for visit in begun.filter(|visit| whole.has_node(visit.activity.node)) {
                served[visit.activity.node].enter(vehicle.who, visit);
            }
            for activity in vehicle.on_board() {
                served[activity.node].enter(vehicle.who, &Logged { activity, ..Default::default() });
            }
        }
        let mut nodes_today = vec![Vec::new(); size];
        remaining.problem.customers().for_each(|node| nodes_today[remaining.origins[node]].push(node));
        Self {
            outset,
            one_day,
            day,
            remaining,
            builder: Builder::with_depots(whole, &remaining.problem.nodes[..depots], &remaining.origins[..depots]),
            served,
            nodes_today,
            earlier_types: vec![Vec::new(); size],
            earlier_days: vec![Days::NONE; size],
            earlier_amounts: vec![Amounts::ZERO; size],
            later_nodes: vec![0..0; size],

            renumbered: (0..depots).map(|depot| (depot, depot)).collect(),
            partners: Vec::new(),
        }
    }

    fn add_vehicles(&mut self, fleet: &Fleet) {
        let (Outset { whole, today, history, .. }, remaining) = (self.outset, self.remaining);
        let key = |who: &Identity| (who.vehicle, who.vehicle_number);
        // The hours of those whose day is over.
        let mut ended = HashMap::new();
        for (index, earlier) in self.day.vehicles.iter().enumerate() {
            match remaining.holders.iter().position(|&holder| holder == Some(index)) {
                Some(kind) => {
                    let vehicle = &remaining.problem.vehicles[kind];
                    if vehicle.is_under_way() || vehicle.days.contains(*today) {
                        self.builder.add_vehicle(earlier.who, vehicle.clone());
                    }
                }
                None => ended
                    .extend(earlier.past.as_ref().map(|past| (key(&earlier.who), past.log.end - past.log.departure))),
            }
        }
        (today + 1..whole.day_count).for_each(|day| self.builder.add_fleet(fleet, day, remaining.types.len()));
        let needed = self.hours_for_goods_on_board();
        for (vehicle, who) in self.builder.vehicles.iter_mut().zip(&self.builder.drivers) {
            let left = vehicle.max_total_duration - history.hours_of(who) - ended.get(&key(who)).unwrap_or(&0.0);
            vehicle.max_total_duration = max(left, needed.get(&key(who)).copied().unwrap_or(0.0));
        }
    }

    /// By type and number, how long the day of a vehicle with limited hours must last. It delivers those goods even if
    /// a delay has used up its hours, and a check then says so.
    fn hours_for_goods_on_board(&self) -> HashMap<(usize, Option<usize>), f64> {
        let (Remaining { problem, bare_routes, holders, .. }, mut shortest, mut needed) =
            (self.remaining, None, HashMap::new());
        for route in bare_routes.iter().filter(|route| problem.vehicles[route.vehicle].max_total_duration.is_finite()) {
            let calls = time::calls(problem, &problem.vehicles[route.vehicle], &route.activities);
            let hours = shortest.get_or_insert_with(|| Shortest::new(problem)).duration(route.vehicle, calls);
            let who = holders[route.vehicle].map(|index| self.day.vehicles[index].who).filter(|_| hours.is_finite());
            needed.extend(who.map(|who| ((who.vehicle, who.vehicle_number), hours)));
        }
        needed
    }

    /// The week's type for the vehicle and the day of `who`.
    fn type_of(&self, who: &Identity) -> Option<usize> {
        self.builder.drivers.iter().position(|own| own.day == who.day && own.is_same_vehicle(who))
    }

    fn note_earlier_visits(&mut self) {
        let Outset { whole, earlier, today, .. } = *self.outset;
        let later = earlier.routes.iter().filter(|route| route.who.day > today);
        let mut ahead: Vec<_> = later.map(|route| (route.who, route.to_route(whole).activities)).collect();
        ahead.extend(self.day.vehicles.iter().map(|own| {
            (own.who, own.open.iter().filter(|open| !open.is_on_board).map(|open| open.activity).collect())
        }));
        for (who, activities) in ahead {
            let vehicle = self.type_of(&who);
            for activity in activities {
                self.earlier_types[activity.node].extend(vehicle);
                self.earlier_days[activity.node] |= Days::only(who.day);
                self.earlier_amounts[activity.node] += activity.amounts();
            }
        }
        self.day.orphans.iter().for_each(|&node| self.earlier_days[node] |= Days::only(today));
    }

    fn add_customer(&mut self, customer: usize) {
        let (whole, today) = (self.outset.whole, self.outset.today);
        let lead = match whole.nodes[customer].shipment {
            Shipment::ReceivesFrom(sender) => sender,
            _ => customer,
        };
        let is_whole = |&node: &usize| self.remaining.problem.nodes[node].order() == self.one_day.nodes[lead].order();
        let has_begun = self.served[lead].days.contains(today) || !self.nodes_today[lead].iter().all(is_whole);
        if whole.calendar_of(customer).is_split_over_days {
            return self.add_rest_of_one_order(customer);
        }
        if has_begun {
            for node in self.nodes_today[customer].clone() {
                self.add_for_today(customer, node, Days::only(today));
            }
        }
        let is_open_today = !has_begun && !self.nodes_today[lead].is_empty();
        let served = self.served[lead].days | if has_begun { Days::only(today) } else { Days::NONE };
        let open = self.open_days(customer, today + usize::from(!is_open_today));
        let (mut calendar, open) = days::rest_of(whole.calendar_of(customer), served, open);
        let days = self.as_locked(lead, &calendar, open);
        // An optional customer is served on all its days or on none.
        if served.is_empty()
            && !whole.nodes[lead].is_required()
            && calendar.frequency < whole.calendar_of(lead).frequency
        {
            calendar.frequency = 0;
        }
        if self.served[lead].is_owed_a_visit() && !has_begun {
            calendar.delay_cost = self.outset.delay_cost;
        }
        let of_today = self.nodes_today[customer].first().copied().filter(|_| is_open_today);
        self.add_order(customer, Node { days, ..whole.nodes[customer] }, calendar, of_today);
    }

    /// For an order that is split over days: its goods on board, its open rest, and what today has failed to move.
    fn add_rest_of_one_order(&mut self, customer: usize) {
        let (whole, today, served) = (self.outset.whole, self.outset.today, self.served[customer]);
        let (node, later) = (whole.nodes[customer], self.open_days(customer, today + 1));
        let mut left = node.order() - served.moved.min(node.order());
        let mut visits = served.visits;
        for of_today in self.nodes_today[customer].clone() {
            let own = self.remaining.problem.nodes[of_today];
            if own.goods == Goods::OnBoard {
                self.add_for_today(customer, of_today, Days::only(today));
            } else if own.order() != Amounts::ZERO && splitting::allows_another_visit(&node, visits) {
                let added = self.add_for_today(customer, of_today, self.open_days(customer, today));
                self.later_nodes[customer] = added..added + 1;
                (left, visits) = (left - own.order().min(left), visits + 1);
            }
        }
        if left != Amounts::ZERO && splitting::allows_another_visit(&node, visits) && !later.is_empty() {
            let Amounts { delivery, pickup } = left;
            let calendar = Calendar { delay_cost: self.outset.delay_cost, ..whole.calendar_of(customer).clone() };
            let planned = self.later_nodes[customer].clone();
            let missing = Node { delivery, pickup, max_visits: node.max_visits - visits, days: later, ..node };
            self.add_order(customer, missing, calendar, None);
            if !planned.is_empty() {
                self.later_nodes[customer] = planned;
            }
        }
    }

    /// The days from `first` on that a customer allows.
    fn open_days(&self, customer: usize, first: usize) -> Days {
        let whole = self.outset.whole;
        whole.nodes[customer].days & Days::since(first) & Days::before(whole.day_count)
    }

    /// A locked customer keeps its days, if those are still enough.
    fn as_locked(&self, customer: usize, calendar: &Calendar, open: Days) -> Days {
        let kept = open & self.earlier_days[customer];
        if self.is_locked(customer) && !days::usable(calendar, kept).is_empty() { kept } else { open }
    }

    fn is_locked(&self, customer: usize) -> bool {
        let mut ends = std::iter::once(customer).chain(self.outset.whole.nodes[customer].shipment.partner());
        ends.any(|end| self.day.is_locked[end] && !self.earlier_types[end].is_empty())
    }

    /// Adds a node of the remaining problem as it is there, and returns its number in the week.
    fn add_for_today(&mut self, customer: usize, of_today: usize, days: Days) -> usize {
        let own = self.remaining.problem.nodes[of_today];
        let mut calendar =
            Calendar { frequency: 1, patterns: Vec::new(), ..self.outset.whole.calendar_of(customer).clone() };
        if self.served[customer].is_owed_a_visit() {
            calendar.delay_cost = self.outset.delay_cost;
        }
        let terms = self.add_terms(customer, calendar, Some(of_today));
        let mut node = Node { days, terms, ..own };
        if own.goods != Goods::OnBoard {
            node = self.as_promised(customer, Node { rank: self.outset.whole.nodes[customer].rank, ..node });
        }
        let added = self.builder.add_node(customer, node);
        self.partners.extend(own.shipment.partner().map(|_| (added, own.shipment)));
        self.renumbered.insert(of_today, added);
        added
    }

    /// Adds the further times that a customer is served. The first may be today, where it has a node `of_today`.
    fn add_order(&mut self, customer: usize, node: Node, calendar: Calendar, of_today: Option<usize>) {
        let whole = self.outset.whole;
        let is_at_depot = needs_goods(whole, Activity::new(customer, node.order())) && node.shipment == Shipment::None;
        let goods = if is_at_depot { Goods::AtDepot } else { Goods::Unbound };
        let node = Node { goods, terms: self.add_terms(customer, calendar, of_today), ..node };
        let added = self.builder.add_order(customer, self.as_promised(customer, node));
        self.renumbered.extend(of_today.filter(|_| !added.is_empty()).map(|own| (own, added.start)));
        self.later_nodes[customer] = added;
    }

    /// The node with what the earlier plan has promised it: to be served, and by which vehicle.
    fn as_promised(&self, customer: usize, node: Node) -> Node {
        let whole = self.outset.whole;
        let ends = || std::iter::once(customer).chain(whole.nodes[customer].shipment.partner());
        let had_a_visit = |end: usize| !(self.served[end].days | self.served[end].short_days).is_empty();
        let was_planned = ends().any(|end| had_a_visit(end) || !self.earlier_days[end].is_empty());
        let is_promised = self.is_locked(customer) || (self.outset.now.is_some() && was_planned);
        let regular = ends().find_map(|end| self.served[end].by).filter(|_| whole.calendar_of(customer).same_vehicle);
        let is_down =
            |who: &Identity| self.day.vehicles.iter().any(|own| own.who.is_down && own.who.is_same_vehicle(who));
        Node {
            skip_cost: if is_promised { f64::INFINITY } else { node.skip_cost },
            is_all_or_nothing: !whole.nodes[customer].is_required() && self.served[customer].days.is_empty(),
            rank: rank_of(&node, is_promised, ends().all(|end| self.was_planned_in_full(end))),
            // One that works on none of the days that are left can serve it no more.
            own_vehicle: regular
                .filter(|who| !is_down(who))
                .map(|who| self.builder.individual(&who).unwrap_or(u32::MAX)),
            is_locked: self.is_locked(customer) && !self.earlier_types[customer].is_empty(),
            ..node
        }
    }

    fn was_planned_in_full(&self, customer: usize) -> bool {
        let (whole, served) = (self.outset.whole, self.served[customer]);
        let frequency = whole.calendar_of(customer).frequency;
        (served.days | self.earlier_days[customer]).len() >= frequency
            && (served.moved + self.earlier_amounts[customer]).total()
                >= whole.nodes[customer].order().total() * frequency as Load
    }

    /// Adds a customer's terms, and returns their entry. Today's types are as its node `of_today` has them.
    fn add_terms(&mut self, customer: usize, calendar: Calendar, of_today: Option<usize>) -> u32 {
        let (whole, types) = (self.outset.whole, &self.remaining.types);
        let own = whole.terms_of(customer);
        let todays = of_today.map_or(own, |node| self.remaining.problem.terms_of(node));
        let kinds = || types.iter().copied().chain(0..whole.vehicles.len());
        let allowed_today = of_today.and(todays.allowed_vehicles.as_ref());
        let is_allowed = |(index, kind): (usize, usize)| match allowed_today.and_then(|allowed| allowed.get(index)) {
            Some(&is_allowed) => is_allowed,
            None => own.allowed_vehicles.as_ref().is_none_or(|allowed| allowed[kind]),
        };
        let is_restricted = own.allowed_vehicles.is_some() || allowed_today.is_some();
        let mut terms = Terms {
            allowed_vehicles: is_restricted.then(|| kinds().enumerate().map(is_allowed).collect()),
            preferred_vehicles: own
                .preferred_vehicles
                .as_ref()
                .map(|by_type| kinds().map(|kind| by_type[kind]).collect()),
            stays: kinds().filter_map(|kind| own.stays.get(kind).copied()).collect(),
            earlier_vehicles: self.earlier_types[customer].clone(),
            calendar,
            ..todays.clone()
        };
        let today = self.outset.today;
        let begun =
            whole.groups.predecessors(customer).iter().filter(|&&other| self.served[other].days.contains(today));
        terms.relations.served_predecessors =
            begun.filter_map(|&other| Some((whole.relations_of(other).order_number?, today))).collect();
        self.builder.terms.push(terms);
        self.builder.terms.len() as u32 - 1
    }

    /// The week, and for its nodes those of the remaining problem.
    fn finish(mut self) -> (Unrolled, HashMap<usize, usize>) {
        for &(node, shipment) in &self.partners {
            self.builder.link(node, shipment.map(|end| self.renumbered[&end]));
        }
        for Vehicle { state, .. } in &mut self.builder.vehicles {
            for (node, _) in state.iter_mut().flat_map(|state| &mut state.deliveries_due) {
                *node = self.renumbered[node];
            }
        }
        let start = self.start();
        let week = self.builder.finish(self.outset.change_cost);
        (Unrolled { start, ..week }, self.renumbered.into_iter().map(|(own, in_week)| (in_week, own)).collect())
    }

    /// What is left of the earlier routes.
    fn start(&self) -> Vec<Route> {
        let Outset { whole, earlier, today, .. } = *self.outset;
        let mut routes = Vec::new();
        for route in &self.remaining.start {
            let vehicle = self.builder.vehicles.iter().position(|own| own.kind == route.vehicle);
            let activities = route
                .activities
                .iter()
                .filter_map(|&at| Some(Activity { node: *self.renumbered.get(&at.node)?, ..at }));
            routes.extend(vehicle.map(|vehicle| Route { vehicle, activities: activities.collect() }));
        }
        for route in earlier.routes.iter().filter(|route| route.who.day > today) {
            let in_week = |at: Activity| Some(Activity { node: self.node_on(at.node, route.who.day)?, ..at });
            let activities = route.to_route(whole).activities.into_iter().filter_map(in_week).collect();
            routes.extend(self.type_of(&route.who).map(|vehicle| Route { vehicle, activities }));
        }
        routes
    }

    /// The week's node for a stop that the earlier plan had on a later day. They are matched from the last on, since
    /// a visit that has failed adds one at the front.
    fn node_on(&self, origin: usize, day: usize) -> Option<usize> {
        let whole = self.outset.whole;
        if whole.is_depot(origin) {
            return Some(origin);
        }
        let later_days = if whole.calendar_of(origin).is_split_over_days {
            0
        } else {
            (self.earlier_days[origin] & Days::since(day + 1)).len()
        };
        self.later_nodes[origin].clone().nth_back(later_days)
    }
}
