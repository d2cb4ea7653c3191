//! A problem in the solver's own units: nodes are indices, loads are integers, defaults are filled in.

mod days;
mod nearest;
mod node;
mod ranks;
mod relations;
mod route;
mod shortcuts;
mod state;
mod tolerance;
mod traffic;
mod travel;
mod vehicle;
mod vroom;
mod week;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

pub use days::{Calendar, Days, MAX_DAYS};
pub use nearest::Neighbours;
pub use node::{ExtraLoad, Goods, Node, Objection, Shipment, Stay, Terms, WHOLLY_UNSERVED, Window};
pub use relations::{Groups, Kinds, Relations};
pub use route::{Activity, Amounts, Load, Route, Visit};
pub use state::VehicleState;
pub use tolerance::Tolerance;
pub use traffic::{Congestion, Paces, Period, Traffic};
pub use travel::{Geometry, Legs, Roads, Rounding, Travel};
pub use vehicle::{Break, Rest, Surcharge, Thoroughness, Vehicle, leg_fuel};
pub use vroom::{RequiredBreak, VroomRules};
pub use week::{Occurrence, Week};

/// The greater of two numbers. Unlike `f64::max`, it is a single instruction.
#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The lesser of two numbers, in a single instruction.
#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Everything that a search needs to know. [`Self::prepared`] fills in the last four fields.
#[derive(Clone)]
pub struct Problem {
    /// Depots, then customers.
    pub nodes: Vec<Node>,
    /// How many of the nodes are depots.
    pub depots: usize,
    /// What some nodes ask beyond their order and window. The first entry asks nothing.
    pub terms: Arc<Vec<Terms>>,
    /// The vehicle types.
    pub vehicles: Vec<Vehicle>,
    /// The common distances and durations.
    pub travel: Travel,
    /// Those that replace them for some vehicle types.
    pub profiles: Vec<Travel>,
    /// The cost of each visit.
    pub visit_cost: f64,
    /// The cost of a visit by a type that is not among its customer's preferred vehicles.
    pub unpreferred_cost: f64,
    /// What the search adds for a visit by a vehicle that did not have its customer before.
    pub change_cost: f64,
    /// Time to handle one tick of goods.
    pub handling_time: f64,
    /// Shares are multiples of this, but for one odd remainder.
    pub split_unit: Load,
    /// Or else, the further measure in whose units they are counted, and the size of a unit.
    pub split_by: Option<(usize, f64)>,
    /// Whether a driver may wait although the window is open.
    pub waits_by_choice: bool,
    /// The days of its horizon. It is 0 for a problem of one day, and for an unrolled week.
    pub day_count: usize,
    /// Whether it is an unrolled week. See [`Week`].
    pub is_unrolled: bool,
    /// What the search for even days counts per unit of each day's squared hours. Nobody pays it.
    pub uneven_days_cost: f64,
    /// Set while a search lets a series that is to keep its vehicle stray: the price of each visit by another.
    pub stray_cost: Option<f64>,
    /// The slack in comparing times.
    pub tolerance: Tolerance,
    /// The rules of a working day that it uses.
    pub uses: Features,
    /// The customers that are tied to one another.
    pub groups: Arc<Groups>,
    /// The nodes and types that belong together, if it is unrolled.
    pub week: Arc<Week>,
}

/// The rules that most problems do without, and so must not pay for.
#[derive(Clone, Copy, Default)]
pub struct Features {
    /// Some vehicle may reload.
    pub trips: bool,
    /// Some goods are released late.
    pub releases: bool,
    /// Some vehicle is limited in a further measure.
    pub measures: bool,
    /// Some goods go from one customer to another.
    pub shipments: bool,
    /// Breaks or several windows, so that timing a route takes choices.
    pub timing_choices: bool,
    /// Some start may cost a penalty.
    pub penalties: bool,
    /// Some vehicle may not serve some customer, or only so many, or only at a further cost.
    pub restrictions: bool,
    /// Some vehicle has roads or a speed of its own.
    pub own_travel: bool,
    /// Some vehicle is under way.
    pub states: bool,
    /// Some orders come before others.
    pub ranks: bool,
    /// Some visit's length depends on the stop before or on the vehicle, or is paid for.
    pub varying_stays: bool,
    /// Some vehicle has a surcharge, or its time at the wheel counts.
    pub pay: bool,
    /// Driving times change with the hour.
    pub traffic: bool,
    /// Some driver must rest.
    pub rests: bool,
    /// Some goods may be on board for only so long.
    pub rides: bool,
    /// Some visits come before others on their trip.
    pub phases: bool,
    /// Some goods may not share a trip.
    pub goods_kinds: bool,
    /// Some customers must share a route, or come one after another.
    pub groups: bool,
    /// Its routes lie on several days, as those of an unrolled week do.
    pub days: bool,
    /// Some vehicle of such a week has a limit on its hours.
    pub weekly_hours: bool,
}

impl Features {
    /// Traffic or rests, which only the timer of `rules::time::hours` can follow.
    #[inline(always)]
    pub fn hours(&self) -> bool {
        self.traffic | self.rests
    }

    /// Phases, kinds of goods or groups: the rules on which visits go together, and in which order.
    #[inline(always)]
    pub fn relations(&self) -> bool {
        self.phases | self.goods_kinds | self.groups
    }
}

impl Problem {
    /// Derives what follows from the data.
    pub fn prepared(mut self) -> Self {
        for (number, vehicle) in self.vehicles.iter_mut().enumerate() {
            vehicle.number = number;
            if !self.is_unrolled {
                vehicle.kind = number;
            }
        }
        self.index_week();
        let ranks = ranks::number(&mut self.nodes[self.depots..]);
        self.groups = Arc::new(Groups::new(&self.nodes, &self.terms));
        let any_vehicle = |has: &dyn Fn(&Vehicle) -> bool| self.vehicles.iter().any(has);
        self.uses = Features {
            trips: any_vehicle(&|vehicle| vehicle.max_trips > 1),
            releases: self.nodes.iter().any(|node| node.release.is_finite()),
            measures: any_vehicle(&|vehicle| vehicle.extra_capacity.iter().any(|capacity| capacity.is_finite())),
            shipments: self.nodes.iter().any(|node| node.shipment != Shipment::None),
            timing_choices: any_vehicle(&|vehicle| !vehicle.breaks.is_empty())
                || any_vehicle(&|vehicle| vehicle.vroom.as_ref().is_some_and(|rules| rules.need_the_timer()))
                || self.terms.iter().any(|terms| !terms.windows.is_empty()),
            penalties: self.nodes.iter().any(|node| {
                let is_soft =
                    |w: &Window| (w.first < w.ready && node.early > 0.0) || (w.due < w.last && node.late > 0.0);
                is_soft(&node.window) || self.terms[node.terms as usize].windows.iter().any(is_soft)
            }),
            restrictions: any_vehicle(&|vehicle| vehicle.limits_visits(self.nodes.len()) || vehicle.is_under_way())
                || self.change_cost > 0.0
                || (self.unpreferred_cost > 0.0 && self.terms.iter().any(|terms| terms.preferred_vehicles.is_some()))
                || self.terms.iter().any(|terms| !terms.skills.is_empty() || terms.allowed_vehicles.is_some()),
            own_travel: any_vehicle(&|vehicle| vehicle.profile.is_some() || vehicle.pace != 1.0),
            states: any_vehicle(&Vehicle::is_under_way),
            ranks: ranks > 1,
            varying_stays: self.nodes.iter().any(|node| node.setup > 0.0)
                || self.terms.iter().any(|terms| !terms.stays.is_empty())
                || any_vehicle(&|vehicle| vehicle.service_cost > 0.0),
            pay: any_vehicle(&|vehicle| vehicle.counts_driving() || vehicle.surcharge.applies()),
            traffic: any_vehicle(&|vehicle| !self.roads(vehicle).traffic().is_empty()),
            rests: any_vehicle(&|vehicle| vehicle.rest.is_some()),
            rides: self.nodes.iter().any(|node| node.max_ride.is_finite()) || any_vehicle(&Vehicle::has_goods_due),
            phases: self.terms.iter().any(|terms| terms.relations.phase != 0),
            goods_kinds: self.terms.iter().any(|terms| terms.relations.incompatible_kinds != 0),
            groups: !self.groups.is_empty(),
            days: self.is_unrolled && !self.is_like_one_day(),
            weekly_hours: self.is_unrolled && any_vehicle(&|vehicle| vehicle.max_total_duration.is_finite()),
        };
        let first_kinds: Vec<_> = (0..u16::BITS as usize)
            .filter_map(|kind| self.vehicles.iter().find(|vehicle| vehicle.kind == kind))
            .collect();
        for node in &mut self.nodes {
            let terms = &self.terms[node.terms as usize];
            let barred = first_kinds.iter().filter(|vehicle| terms.objection(vehicle).is_some());
            (node.barred, node.has_gaps) = (barred.map(|vehicle| 1 << vehicle.kind).sum(), !terms.windows.is_empty());
        }
        self.tolerance = Tolerance::for_size(self.clock_size());
        self
    }

    /// Whether all its types work on one day, which every node allows, and none is an individual.
    fn is_like_one_day(&self) -> bool {
        let day = self.vehicles[0].days;
        self.vehicles.iter().all(|vehicle| vehicle.days == day && vehicle.individual.is_none())
            && self
                .nodes
                .iter()
                .all(|node| node.days.meets(day) && node.occurrence.is_none() && node.own_vehicle.is_none())
    }

    /// Brings [`Self::week`] up to date with the nodes and the vehicles.
    pub fn index_week(&mut self) {
        if self.is_unrolled {
            self.week = Arc::new(Week::new(&self.nodes, &self.vehicles));
        }
    }

    /// How many kinds of vehicle it has. But in an unrolled week, each type is one.
    pub fn kind_count(&self) -> usize {
        self.vehicles.iter().map(|vehicle| vehicle.kind).collect::<HashSet<_>>().len()
    }

    /// The same problem with other vehicle types, which have the same numbers in its terms.
    pub fn with_vehicles(&self, vehicles: Vec<Vehicle>) -> Self {
        Self { vehicles, ..self.clone() }.prepared()
    }

    /// About the largest time that a route can reach. A deadline that is far off, and stands for none, does not count.
    fn clock_size(&self) -> f64 {
        let finite = |time: f64| if time.is_finite() { time.abs() } else { 0.0 };
        let openings = self.nodes.iter().flat_map(|node| [node.window.ready, node.release]);
        let breaks = self.vehicles.iter().flat_map(Vehicle::required_breaks).map(|rule| rule.windows[0].0);
        let opening = openings
            .chain(breaks)
            .chain(self.vehicles.iter().map(|vehicle| vehicle.depart_from))
            .map(finite)
            .fold(0.0, max);
        let call = |node: usize| finite(self.travel.leg(0, node).1) + self.nodes[node].service;
        opening + self.customers().map(call).fold(0.0, max)
    }

    /// The nodes that are customers.
    pub fn customers(&self) -> Range<usize> {
        self.depots..self.nodes.len()
    }

    /// Whether some order may take several visits.
    pub fn can_split(&self) -> bool {
        self.nodes[self.customers()].iter().any(|customer| customer.max_visits > 1)
    }

    /// Whether an activity at this node is a reload, not a visit.
    #[inline(always)]
    pub fn is_depot(&self, node: usize) -> bool {
        node < self.depots
    }

    /// Whether a node is one of its own. A plan gives higher numbers to the stops that the problem has lost.
    #[inline]
    pub fn has_node(&self, node: usize) -> bool {
        node < self.nodes.len()
    }

    /// What a node asks beyond its order and window.
    #[inline]
    pub fn terms_of(&self, node: usize) -> &Terms {
        &self.terms[self.nodes[node].terms as usize]
    }

    /// A node's rules about other orders.
    #[inline]
    pub fn relations_of(&self, node: usize) -> &Relations {
        &self.terms_of(node).relations
    }

    /// How a node's days go together.
    #[inline]
    pub fn calendar_of(&self, node: usize) -> &Calendar {
        &self.terms_of(node).calendar
    }

    /// The legs as a vehicle type drives them.
    #[inline(always)]
    pub fn roads(&self, vehicle: &Vehicle) -> Roads<'_> {
        Roads { travel: vehicle.profile.map_or(&self.travel, |profile| &self.profiles[profile]), pace: vehicle.pace }
    }

    /// The visit that moves a customer's whole order.
    #[inline]
    pub fn whole(&self, customer: usize) -> Visit {
        Visit::new(customer, self.nodes[customer].order())
    }

    /// A problem with the same depots, and `customers` alone, in that order. They must hold both ends of a shipment
    /// or neither. In an unrolled week, [`Self::index_week`] must follow.
    pub fn subset(&self, customers: &[usize]) -> Self {
        let kept: Vec<_> = (0..self.depots).chain(customers.iter().copied()).collect();
        let renumbered: HashMap<_, _> = kept.iter().copied().zip(0..).collect();
        let node =
            |&old: &usize| Node { shipment: self.nodes[old].shipment.map(|end| renumbered[&end]), ..self.nodes[old] };
        let vehicle = |old: &Vehicle| Vehicle { end: old.end.min(kept.len()), ..old.clone() };
        let nodes: Vec<_> = kept.iter().map(node).collect();
        Self {
            groups: Arc::new(Groups::new(&nodes, &self.terms)),
            nodes,
            week: Arc::default(),
            terms: self.terms.clone(),
            vehicles: self.vehicles.iter().map(vehicle).collect(),
            travel: self.travel.subset(&kept),
            profiles: self.profiles.iter().map(|profile| profile.subset(&kept)).collect(),
            ..*self
        }
    }
}
