//! Seeded random problems that mix every rule.

use std::sync::Arc;

use sdvrp_rs::problem::{
    Break, Calendar, Congestion, Days, ExtraLoad, Geometry, Load, Node, Period, Problem, Relations, RequiredBreak,
    Rest, Rounding, Shipment, Stay, Surcharge, Terms, Thoroughness, Traffic, Travel, Vehicle, VroomRules, Window,
};
use sdvrp_rs::random::Random;
use sdvrp_rs::rules::days;

pub const NEVER: f64 = f64::INFINITY;

/// What a problem may use. Those from `Trips` on are the rules of a working day.
#[derive(Clone, Copy)]
enum Feature {
    Windows,
    Pickups,
    Fuzzy,
    MinSplit,
    Splits,
    MaxVisits,
    Optional,
    Counts,
    FixedCosts,
    Fuel,
    Durations,
    LatestDeparture,
    MaxDistance,
    Matrices,
    Gaps,
    Types,
    Handling,
    SplitUnit,
    Waiting,
    Trips,
    Releases,
    Measures,
    Skills,
    MaxStops,
    OwnTravel,
    SeveralWindows,
    Breaks,
    Shipments,
    Priorities,
    Pieces,
    Setups,
    Overtime,
    Driving,
    Jams,
    Rests,
    StaysByType,
    ServicePay,
    Rides,
    Phases,
    GoodsKinds,
    SameRoutes,
    AfterOrders,
    Preferences,
}
use Feature::*;

/// Draws values, and leaves out whole features so that every specialisation gets its turn.
struct Draw {
    random: Random,
    features: u64,
}

impl Draw {
    fn up_to(&mut self, most: usize) -> f64 {
        self.random.below(most + 1) as f64
    }

    fn uses(&self, feature: Feature) -> bool {
        self.features >> feature as u32 & 1 == 1
    }

    /// A value from `least` to `most` if the problem has the feature and this record uses it, or else `default`.
    fn maybe(&mut self, feature: Feature, least: f64, most: f64, default: f64) -> f64 {
        if self.uses(feature) && self.random.chance(0.7) {
            least + self.up_to((most - least) as usize)
        } else {
            default
        }
    }

    fn window(&mut self, ready: f64, due: f64) -> Window {
        let (first, last) = (ready - self.maybe(Fuzzy, 0.0, 30.0, 0.0), due + self.maybe(Fuzzy, 0.0, 30.0, 0.0));
        Window { earliest: first, first, ready, due, last, latest: last }
    }

    fn depot(&mut self) -> Node {
        let (first, last) = (self.maybe(Windows, 0.0, 60.0, 0.0), self.maybe(Windows, 100.0, 400.0, NEVER));
        Node::depot(first, last)
    }

    fn customer(&mut self) -> Node {
        let ready = self.maybe(Windows, 0.0, 150.0, -NEVER);
        let due = ready.max(20.0) + self.maybe(Windows, 0.0, 90.0, NEVER);
        let (delivery, pickup) = (self.up_to(30) as Load, self.maybe(Pickups, 0.0, 30.0, 0.0) as Load);
        Node {
            delivery,
            pickup,
            window: self.window(ready, due),
            service: self.up_to(5),
            setup: self.maybe(Setups, 0.0, 8.0, 0.0),
            rank: self.maybe(Priorities, 0.0, 3.0, 0.0) as i64,
            early: self.up_to(3),
            late: self.up_to(3),
            min_split: (self.maybe(MinSplit, 0.0, 8.0, 0.0) as Load).min(delivery + pickup),
            max_visits: if self.uses(Splits) && delivery + pickup > 0 {
                self.maybe(MaxVisits, 1.0, 3.0, 1e9) as usize
            } else {
                1
            },
            skip_cost: self.maybe(Optional, 0.0, 150.0, NEVER),
            release: if self.random.chance(0.5) { self.maybe(Releases, 0.0, 80.0, -NEVER) } else { -NEVER },
            max_ride: if self.random.chance(0.6) { self.maybe(Rides, 15.0, 90.0, NEVER) } else { NEVER },
            ..Node::depot(-NEVER, NEVER)
        }
    }

    fn pair(&mut self, nodes: &mut [Node], sender: usize) {
        let (amount, skip_cost) = (self.up_to(20) as Load, nodes[sender].skip_cost);
        let whole = |node: Node| Node { delivery: 0, pickup: 0, min_split: 0, max_visits: 1, ..node };
        nodes[sender] = Node { pickup: amount, shipment: Shipment::SendsTo(sender + 1), ..whole(nodes[sender]) };
        let skip_cost = if skip_cost == NEVER { NEVER } else { 0.0 };
        nodes[sender + 1] = Node {
            delivery: amount,
            skip_cost,
            max_ride: NEVER,
            shipment: Shipment::ReceivesFrom(sender),
            ..whole(nodes[sender + 1])
        };
    }

    fn terms(&mut self, node: &mut Node, types: usize) -> Terms {
        let mut terms = Terms::default();
        if self.uses(Skills) && self.random.chance(0.4) {
            terms.skills = vec![self.random.below(2)];
            terms.allowed_vehicles =
                self.random.chance(0.5).then(|| (0..types).map(|_| self.random.chance(0.7)).collect());
        }
        if self.uses(SeveralWindows) && self.random.chance(0.5) {
            terms.windows = (0..2 + self.random.below(2)).map(|index| self.later_window(index)).collect();
            node.window = terms.windows[0].up_to(terms.windows[terms.windows.len() - 1]);
        }
        if self.uses(StaysByType) && self.random.chance(0.6) {
            let mut stay = || Stay { service: node.service + self.up_to(10), setup: self.maybe(Setups, 0.0, 8.0, 0.0) };
            terms.stays = (0..types).map(|_| stay()).collect();
        }
        if self.uses(Preferences) && self.random.chance(0.5) {
            terms.preferred_vehicles = Some((0..types).map(|_| self.random.chance(0.5)).collect());
        }
        if self.uses(Measures) {
            // Both ends of a shipment move the same, and what has no main amount is not split.
            let (is_shipment, has_flat) = (node.shipment != Shipment::None, node.max_visits == 1);
            let mut size = |ticks: Load| {
                if is_shipment {
                    ticks as f64
                } else if ticks > 0 || has_flat {
                    self.up_to(25)
                } else {
                    0.0
                }
            };
            let mut load = |ticks: Load| ExtraLoad::new(size(ticks), ticks);
            terms.extra = (0..2).map(|_| (load(node.delivery), load(node.pickup))).collect();
        }
        terms
    }

    /// For the customer with this `number`, counted from 1.
    fn relations(&mut self, number: usize) -> Relations {
        let mut relations = Relations { order_number: Some(number), ..Relations::default() };
        if self.random.chance(0.5) {
            relations.phase = self.maybe(Phases, -1.0, 1.0, 0.0) as i32;
        }
        if self.uses(GoodsKinds) {
            (relations.kind, relations.incompatible_kinds) =
                self.random.pick(&[(0, 0), (0, 0), (1, 6), (2, 1), (4, 1)]);
        }
        if self.uses(SameRoutes) && self.random.chance(0.35) {
            relations.same_route = Some(number / 10 * 2 + self.random.below(2));
        }
        while self.uses(AfterOrders) && number > 1 && self.random.chance(0.25) {
            relations.after_orders.push(number - 1 - self.random.below((number - 1).min(6)));
        }
        relations
    }

    fn later_window(&mut self, index: usize) -> Window {
        let ready = 100.0 * index as f64 + self.up_to(20);
        let due = ready + self.up_to(19);
        self.window(ready, due)
    }

    fn vehicle(&mut self, depots: usize, nodes: usize) -> Vehicle {
        let breaks = if self.uses(Breaks) { self.random.below(3) } else { 0 };
        Vehicle {
            number: 0,
            kind: 0,
            days: Days::ALL,
            individual: None,
            max_total_duration: NEVER,
            capacity: 20 + self.up_to(60) as Load,
            extra_capacity: (0..2).map(|_| self.maybe(Measures, 20.0, 70.0, NEVER)).collect(),
            count: self.maybe(Counts, 1.0, 9.0, 1e9) as usize,
            fixed_cost: self.maybe(FixedCosts, 0.0, 400.0, 0.0),
            distance_cost: self.up_to(2),
            fuel_cost: 0.5,
            load_cost: self.maybe(Fuel, 0.0, 3.0, 0.0) / 100.0,
            time_cost: self.maybe(Durations, 0.0, 2.0, 0.0),
            driving_cost: self.maybe(Driving, 0.0, 2.0, 0.0),
            service_cost: self.maybe(ServicePay, 0.0, 3.0, 0.0),
            max_driving: self.maybe(Driving, 60.0, 200.0, NEVER),
            surcharge: Surcharge {
                overtime_after: self.maybe(Overtime, 20.0, 120.0, NEVER),
                overtime_cost: self.maybe(Overtime, 0.0, 3.0, 0.0),
                squared: 0.0,
            },
            rest: (self.uses(Rests) && self.random.chance(0.7)).then(|| Rest {
                duration: 5.0 + self.up_to(20),
                after_driving: self.maybe(Rests, 25.0, 70.0, NEVER),
                after_working: self.maybe(Rests, 50.0, 110.0, 90.0),
            }),
            start: self.random.below(depots),
            end: if self.random.chance(0.2) { nodes } else { self.random.below(depots) },
            depart_from: self.up_to(10),
            depart_by: self.maybe(LatestDeparture, 5.0, 60.0, NEVER),
            end_by: self.maybe(Windows, 200.0, 400.0, NEVER),
            max_duration: self.maybe(Durations, 80.0, 200.0, NEVER),
            max_distance: self.maybe(MaxDistance, 70.0, 200.0, NEVER),
            max_stops: self.maybe(MaxStops, 1.0, 8.0, 1e9) as usize,
            max_trips: self.maybe(Trips, 2.0, 4.0, 1.0) as usize,
            reload_time: self.up_to(10),
            reload_depots: (self.random.below(depots)..depots).collect(),
            skills: (0..2).filter(|_| self.random.chance(0.7)).collect(),
            breaks: (0..breaks).map(|index| self.pause(40.0 + 70.0 * index as f64)).collect(),
            profile: (self.uses(OwnTravel) && self.random.chance(0.5)).then_some(0),
            pace: self.maybe(OwnTravel, 1.0, 6.0, 4.0) / 4.0,
            vroom: None,
            state: None,
            thoroughness: Thoroughness::BySize,
        }
    }

    fn pause(&mut self, ready: f64) -> Break {
        Break { ready, due: ready + self.up_to(40), duration: 1.0 + self.up_to(25) }
    }

    fn travel(&mut self, nodes: usize) -> Travel {
        let (mut travel, count) = (self.roads(nodes), self.maybe(Jams, 1.0, 3.0, 0.0) as usize);
        let mut period = |index: usize| {
            let start = 70.0 * index as f64 + self.up_to(30);
            let congestion = match self.uses(Matrices) && self.random.chance(0.5) {
                true => Congestion::Durations(
                    (0..nodes * nodes)
                        .map(|cell| travel.leg(cell / nodes, cell % nodes).1 * (0.6 + 1.5 * self.random.unit()))
                        .collect(),
                ),
                false => Congestion::SpeedFactor(self.random.pick(&[0.4, 0.7, 1.25])),
            };
            Period { start, end: start + 10.0 + self.up_to(30), congestion }
        };
        let periods: Vec<_> = (0..count).map(&mut period).collect();
        travel.traffic = Traffic::new(&periods, nodes);
        travel
    }

    fn roads(&mut self, nodes: usize) -> Travel {
        if self.uses(Matrices) && self.uses(Gaps) {
            let mut matrix =
                || (0..nodes * nodes).map(|_| if self.random.chance(0.05) { NEVER } else { self.up_to(40) }).collect();
            return Travel::from_matrices(matrix(), Some(matrix()), Rounding::None, 1.0, false);
        }
        // Setups matter where stops share a place.
        let grid = if self.uses(Setups) { 10 } else { 1 };
        let mut coordinate = || self.up_to(40 / grid) * grid as f64;
        let places: Vec<_> = (0..nodes).map(|_| (coordinate(), coordinate())).collect();
        Travel::from_geometry(Geometry::new(
            &places,
            false,
            1.0,
            self.random.pick(&[Rounding::None, Rounding::Dimacs]),
            1.0,
        ))
    }
}

/// With `is_day`, it may use the rules of a working day too.
pub fn random_problem(seed: u64, most_customers: usize, is_day: bool) -> Problem {
    let mut random = Random::new(seed);
    let features = random_features(&mut random) & if is_day { u64::MAX } else { (1 << Trips as u32) - 1 };
    problem_with(Draw { features, random }, most_customers)
}

/// A working day whose vehicles may reload, cost something to dispatch and do not run out, so that its fleet is a choice.
pub fn random_day_of_trips(seed: u64, most_customers: usize) -> Problem {
    let mut random = Random::new(seed);
    let features = random_features(&mut random) | 1 << Trips as u32 | 1 << FixedCosts as u32;
    problem_with(Draw { features: features & !(1 << Counts as u32), random }, most_customers)
}

/// A working day with most of the rules between orders.
pub fn random_day_of_related_orders(seed: u64, most_customers: usize) -> Problem {
    let mut random = Random::new(seed);
    let features = random_features(&mut random) | (random.bits() | random.bits()) << Rides as u32;
    problem_with(Draw { features, random }, most_customers)
}

/// Such a day spread over several, with each of their rules half of the time.
pub fn random_week(seed: u64, most_customers: usize) -> Problem {
    let mut week = if seed.is_multiple_of(3) {
        random_day_of_related_orders(seed, most_customers)
    } else {
        random_problem(seed, most_customers, seed % 3 == 1)
    };
    let mut random = Random::new(!seed);
    let [has_days, has_regulars, has_days_off, has_hours, splits_days] = [(); 5].map(|()| random.chance(0.5));
    week.day_count = 2 + random.below(5);
    let (day_count, terms) = (week.day_count, Arc::make_mut(&mut week.terms));
    let some_days =
        |random: &mut Random| (Days(random.bits()) | Days::only(random.below(day_count))) & Days::before(day_count);
    for customer in week.depots..week.nodes.len() {
        let (days, calendar) = if let Shipment::ReceivesFrom(sender) = week.nodes[customer].shipment {
            (week.nodes[sender].days, terms[week.nodes[sender].terms as usize].calendar.clone())
        } else {
            let days = if has_days { some_days(&mut random) } else { Days::before(day_count) };
            let wanted = Calendar {
                frequency: 1 + random.below(3),
                days_apart: 1 + random.below(2),
                same_vehicle: has_regulars && random.chance(0.5),
                ..Calendar::default()
            };
            let mut calendar = days::rest_of(&wanted, Days::NONE, days).0;
            for _ in 0..random.below(4).saturating_sub(1) {
                let costs: Vec<_> = (0..day_count).map(|_| random.unit()).collect();
                let free = Calendar { patterns: Vec::new(), ..calendar.clone() };
                calendar
                    .patterns
                    .extend(days::cheapest(&free, &days::options_within(&free, days), &costs).map(|own| own.1));
            }
            calendar.is_split_over_days = splits_days
                && calendar.frequency == 1
                && calendar.patterns.is_empty()
                && week.nodes[customer].max_visits > 1;
            (days, calendar)
        };
        week.nodes[customer].days = days;
        terms[week.nodes[customer].terms as usize].calendar = calendar;
    }
    for vehicle in &mut week.vehicles {
        if has_days_off {
            vehicle.days = some_days(&mut random);
        }
        if has_hours {
            vehicle.max_total_duration = (100 + random.below(500)) as f64;
        }
    }
    week.prepared()
}

/// The rules from `Priorities` on are drawn half as often, since some of them decide how all others are searched.
fn random_features(random: &mut Random) -> u64 {
    random.bits() & (random.bits() | ((1 << Priorities as u32) - 1))
}

fn problem_with(mut draw: Draw, most_customers: usize) -> Problem {
    let (depots, types) = (1 + draw.random.below(2), draw.maybe(Types, 2.0, 3.0, 1.0) as usize);
    let size = depots + 1 + draw.random.below(most_customers);
    let mut nodes: Vec<_> = (0..size).map(|node| if node < depots { draw.depot() } else { draw.customer() }).collect();
    for sender in (depots..size - 1).step_by(3) {
        if draw.uses(Shipments) && draw.random.chance(0.6) {
            draw.pair(&mut nodes, sender);
        }
    }
    let mut terms = vec![Terms::default()];
    for node in &mut nodes[depots..] {
        node.terms = terms.len() as u32;
        terms.push(Terms { relations: draw.relations(terms.len()), ..draw.terms(node, types) });
    }
    let mut problem = Problem {
        change_cost: 0.0,
        unpreferred_cost: draw.maybe(Preferences, 1.0, 40.0, 0.0),
        groups: Default::default(),
        week: Default::default(),
        day_count: 0,
        is_unrolled: false,
        uneven_days_cost: 0.0,
        stray_cost: None,
        nodes,
        depots,
        terms: Arc::new(terms),
        vehicles: (0..types).map(|_| draw.vehicle(depots, size)).collect(),
        travel: draw.travel(size),
        profiles: if draw.uses(OwnTravel) { vec![draw.travel(size)] } else { Vec::new() },
        visit_cost: draw.up_to(5),
        handling_time: draw.maybe(Handling, 0.0, 2.0, 0.0) / 4.0,
        split_unit: draw.maybe(SplitUnit, 1.0, 4.0, 1.0) as Load,
        split_by: (draw.uses(Pieces) && draw.uses(Measures)).then_some((0, 2.0)),
        waits_by_choice: [
            Waiting,
            Breaks,
            SeveralWindows,
            Setups,
            Overtime,
            Driving,
            Jams,
            Rests,
            StaysByType,
            ServicePay,
            Rides,
        ]
        .into_iter()
        .any(|feature| draw.uses(feature)),
        tolerance: Default::default(),
        uses: Default::default(),
    };
    if problem.split_by.is_some() {
        refine(&mut problem);
    }
    problem.prepared()
}

/// A problem as VROOM's JSON gives them: optional whole orders, hard windows, free waiting and required breaks.
pub fn random_vroom_problem(seed: u64, most_customers: usize) -> Problem {
    let allowed = [
        Windows,
        Pickups,
        Optional,
        Counts,
        FixedCosts,
        Matrices,
        Gaps,
        Types,
        Measures,
        Skills,
        MaxStops,
        OwnTravel,
        SeveralWindows,
        Shipments,
        Setups,
        Driving,
        StaysByType,
        ServicePay,
    ];
    let mut random = Random::new(seed);
    let features = allowed.into_iter().filter(|_| random.chance(0.6)).map(|feature| 1 << feature as u32).sum();
    let mut problem = problem_with(Draw { random, features }, most_customers);
    let (mut random, size) = (Random::new(!seed), problem.nodes.len());
    let true_distances: Vec<_> = (0..size * size).map(|_| random.below(40) as f64).collect();
    problem.travel.set_true_distances(&true_distances);
    for vehicle in &mut problem.vehicles {
        let breaks = (0..random.below(4)).map(|index| {
            let (opens, width) = ((30 * index + random.below(40)) as f64, random.below(50) as f64);
            let windows = [(opens, opens + width), (opens + 90.0, opens + 120.0)][..1 + random.below(2)].to_vec();
            RequiredBreak { duration: random.below(15) as f64, windows }
        });
        let breaks = breaks.collect();
        let max_true_distance = if random.chance(0.3) { 100.0 } else { NEVER };
        vehicle.vroom = Some(Arc::new(VroomRules { breaks, max_true_distance }));
    }
    if random.chance(0.3) {
        Arc::make_mut(&mut problem.terms)[1..].iter_mut().for_each(|terms| terms.address = Some(random.below(3)));
    }
    Problem { waits_by_choice: true, ..problem }.prepared()
}

/// Shares in pieces need ticks so fine that their rounding does not matter.
fn refine(problem: &mut Problem) {
    const SCALE: Load = 1_000_000_000;
    for node in &mut problem.nodes {
        (node.delivery, node.pickup, node.min_split) =
            (SCALE * node.delivery, SCALE * node.pickup, SCALE * node.min_split);
    }
    for (delivery, pickup) in Arc::make_mut(&mut problem.terms).iter_mut().flat_map(|terms| &mut terms.extra) {
        (delivery.per_tick, pickup.per_tick) = (delivery.per_tick / SCALE as f64, pickup.per_tick / SCALE as f64);
    }
    for vehicle in &mut problem.vehicles {
        (vehicle.capacity, vehicle.load_cost) = (SCALE * vehicle.capacity, vehicle.load_cost / SCALE as f64);
    }
    problem.handling_time /= SCALE as f64;
}
