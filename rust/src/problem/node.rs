//! A customer or depot.

use super::{Amounts, Calendar, Days, Load, Occurrence, Relations, Vehicle};

/// The shortfall of a required customer that gets nothing. See [`Node::shortfall`].
pub const WHOLLY_UNSERVED: i64 = 1 << 40;

/// In a score, a part of an order counts two to this power times less, which is more than there can be customers.
const PART_BITS: u32 = 17;

/// A fuzzy window, with its times in order.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// Where satisfaction begins.
    pub earliest: f64,
    /// The first acceptable start of service.
    pub first: f64,
    /// The start of the preferred window.
    pub ready: f64,
    /// The end of the preferred window.
    pub due: f64,
    /// The last acceptable start of service.
    pub last: f64,
    /// Where satisfaction ends.
    pub latest: f64,
}

impl Window {
    /// A window with no tolerance on either side.
    pub fn hard(ready: f64, due: f64) -> Self {
        Self { earliest: ready, first: ready, ready, due, last: due, latest: due }
    }

    /// The span from this window to a later one.
    pub fn up_to(self, later: Self) -> Self {
        Self { due: later.due, last: later.last, latest: later.latest, ..self }
    }
}

/// A customer's part in a shipment, with the node at its other end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Shipment {
    None,
    SendsTo(usize),
    ReceivesFrom(usize),
}

impl Shipment {
    /// The other end, if there is one.
    #[inline]
    pub fn partner(self) -> Option<usize> {
        match self {
            Self::None => None,
            Self::SendsTo(node) | Self::ReceivesFrom(node) => Some(node),
        }
    }

    /// The same under other node numbers.
    pub fn map(self, renumber: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::None => Self::None,
            Self::SendsTo(node) => Self::SendsTo(renumber(node)),
            Self::ReceivesFrom(node) => Self::ReceivesFrom(renumber(node)),
        }
    }
}

/// Where a customer's goods are, when a day is planned again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goods {
    /// It needs none from a depot, or no vehicle is under way.
    #[default]
    Unbound,
    /// They have yet to be loaded.
    AtDepot,
    /// They are on the vehicle that may serve it.
    OnBoard,
}

/// A customer's order and window. A depot has no order, and its hours as its window.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// Goods to bring.
    pub delivery: Load,
    /// Goods to take away.
    pub pickup: Load,
    /// When service may start. With several windows, the span of them all.
    pub window: Window,
    /// The fixed part of each visit's length. Where vehicle types differ in it, the least.
    pub service: f64,
    /// What a visit takes on top of that, unless the leg to it has no length.
    pub setup: f64,
    /// Cost per unit of time before the preferred window.
    pub early: f64,
    /// Cost per unit of time after it.
    pub late: f64,
    /// The least that each visit moves, if there are several.
    pub min_split: Load,
    /// The most visits allowed.
    pub max_visits: usize,
    /// The cost of leaving the customer out; infinite if it is required. A shipment's sender pays for both ends.
    pub skip_cost: f64,
    /// A trip with this customer leaves its depot no sooner.
    pub release: f64,
    /// The longest that its goods may be on board. A shipment's limit is its sender's.
    pub max_ride: f64,
    /// Its part in a shipment.
    pub shipment: Shipment,
    /// Its entry in the problem's terms.
    pub terms: u32,
    /// Where its goods are.
    pub goods: Goods,
    /// The days on which it may be served.
    pub days: Days,
    /// In an unrolled week, its place among the nodes whose days or vehicles depend on each other.
    pub occurrence: Option<Occurrence>,
    /// In an unrolled week, the only individual that may serve it.
    pub own_vehicle: Option<u32>,
    /// In an unrolled week, whether only its earlier vehicles may serve it.
    pub is_locked: bool,
    /// Whether it gets all of its order or nothing, although it is required.
    pub is_all_or_nothing: bool,
    /// Where not everyone can be served, a higher rank comes first.
    pub rank: i64,
    /// How many ranks are above its own. [`super::Problem::prepared`] derives it.
    pub tier: u32,
    /// A bit for each of the first kinds of vehicle that may not serve it, derived likewise from its terms.
    pub barred: u16,
    /// Whether its terms have several windows, derived likewise.
    pub has_gaps: bool,
}

/// What few customers ask, kept apart so that a node stays small.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// Its windows in order, if it has several.
    pub windows: Vec<Window>,
    /// The skills that a vehicle needs.
    pub skills: Vec<usize>,
    /// For each vehicle type, whether it may call.
    pub allowed_vehicles: Option<Vec<bool>>,
    /// For each vehicle type, whether it calls at no further cost.
    pub preferred_vehicles: Option<Vec<bool>>,
    /// The vehicle types that had it in an earlier plan.
    pub earlier_vehicles: Vec<usize>,
    /// The (delivery, pickup) in each further measure; empty if it has none.
    pub extra: Vec<(ExtraLoad, ExtraLoad)>,
    /// For each vehicle type, the times that replace the node's own; empty if all types take those.
    pub stays: Vec<Stay>,
    /// A number that the nodes at one address share. It is given only where a leg between them may have a length.
    pub address: Option<usize>,
    /// Its rules about other orders.
    pub relations: Relations,
    /// How its days go together.
    pub calendar: Calendar,
}

/// The fixed parts of a visit's length. See [`Node`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Stay {
    pub service: f64,
    pub setup: f64,
}

/// Why a vehicle type may not serve a customer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objection {
    /// It lacks this skill.
    LacksSkill(usize),
    /// The customer lists other types.
    NotAllowed,
}

impl Terms {
    /// The first objection to a vehicle type, if there is any.
    pub fn objection(&self, vehicle: &Vehicle) -> Option<Objection> {
        if self.allowed_vehicles.as_ref().is_some_and(|allowed| !allowed[vehicle.kind]) {
            return Some(Objection::NotAllowed);
        }
        self.skills.iter().find(|skill| !vehicle.skills.contains(skill)).map(|&skill| Objection::LacksSkill(skill))
    }
}

/// What a visit moves in a further measure: in proportion to its share of the main one, or if that is nothing, a flat amount.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct ExtraLoad {
    pub per_tick: f64,
    pub flat: f64,
}

impl ExtraLoad {
    /// For an order of `amount` in this measure, and of `ticks` in the main one.
    pub fn new(amount: f64, ticks: Load) -> Self {
        if ticks > 0 {
            Self { per_tick: amount / ticks as f64, flat: 0.0 }
        } else {
            Self { per_tick: 0.0, flat: amount }
        }
    }

    /// What a share of `ticks` amounts to.
    #[inline]
    pub fn of(self, ticks: Load) -> f64 {
        self.flat + self.per_tick * ticks as f64
    }
}

impl Node {
    /// A depot with these hours.
    pub fn depot(open: f64, close: f64) -> Self {
        Self {
            delivery: 0,
            pickup: 0,
            window: Window { first: open, last: close, ..Window::hard(f64::NEG_INFINITY, f64::INFINITY) },
            service: 0.0,
            setup: 0.0,
            early: 0.0,
            late: 0.0,
            min_split: 0,
            max_visits: 1,
            skip_cost: 0.0,
            release: f64::NEG_INFINITY,
            max_ride: f64::INFINITY,
            shipment: Shipment::None,
            terms: 0,
            goods: Goods::Unbound,
            days: Days::ALL,
            occurrence: None,
            own_vehicle: None,
            is_locked: false,
            is_all_or_nothing: false,
            rank: 0,
            tier: 0,
            barred: 0,
            has_gaps: false,
        }
    }

    /// All that it ordered.
    #[inline(always)]
    pub fn order(&self) -> Amounts {
        Amounts::new(self.delivery, self.pickup)
    }

    /// Whether the customer must be served.
    #[inline]
    pub fn is_required(&self) -> bool {
        self.skip_cost == f64::INFINITY
    }

    /// Whether a plan may give it a part of its order, and leave the rest.
    #[inline]
    pub fn accepts_a_part(&self) -> bool {
        self.is_required() && self.max_visits > 1 && !self.is_all_or_nothing
    }

    /// What leaving it incomplete counts within its rank. Finishing one order outweighs all parts of others.
    #[inline]
    pub fn scored_shortfall(&self, left: Load) -> i64 {
        WHOLLY_UNSERVED - ((WHOLLY_UNSERVED - self.shortfall(left)) >> PART_BITS)
    }

    /// How bad it is to leave this customer incomplete, with `left` not moved. Half is for being
    /// incomplete at all, and half grows with the amount, which leads a search towards finishing it.
    pub fn shortfall(&self, left: Load) -> i64 {
        let ordered = self.order().total();
        if left == ordered {
            return WHOLLY_UNSERVED;
        }
        let half = WHOLLY_UNSERVED / 2;
        half + (i128::from(half) * i128::from(left) / i128::from(ordered)) as i64
    }
}
