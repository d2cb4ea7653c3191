//! A problem in the solver's own units: nodes are indices, loads are integers, defaults are filled in.

mod nearest;
mod node;
mod shortcuts;
mod travel;
mod vehicle;

use std::ops::Range;

pub use nearest::Neighbours;
pub use node::{Node, penalties, satisfaction};
pub use travel::{Geometry, Legs, Rounding, Travel};
pub use vehicle::{Vehicle, leg_fuel};

/// An amount of goods, in ticks: a power of ten small enough to make every amount whole.
pub type Load = i64;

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

/// The shortfall of a required customer that gets nothing. See [`Node::shortfall`].
pub const WHOLLY_UNSERVED: i64 = 1 << 40;

/// Everything that a search needs to know.
#[derive(Clone)]
pub struct Problem {
    /// Depots, then customers.
    pub nodes: Vec<Node>,
    /// How many of the nodes are depots.
    pub depots: usize,
    /// The vehicle types.
    pub vehicles: Vec<Vehicle>,
    /// Distances and durations.
    pub travel: Travel,
    /// The cost of each visit.
    pub visit_cost: f64,
    /// Time to handle one tick of goods.
    pub handling_time: f64,
    /// Shares are multiples of this, but for one odd remainder.
    pub split_unit: Load,
    /// Whether a driver may wait although the window is open.
    pub waits_by_choice: bool,
}

impl Problem {
    /// The nodes that are customers.
    pub fn customers(&self) -> Range<usize> {
        self.depots..self.nodes.len()
    }

    /// How long a visit that moves `amount` lasts.
    #[inline]
    pub fn stay(&self, node: usize, amount: Load) -> f64 {
        self.nodes[node].service + amount as f64 * self.handling_time
    }

    /// The most that can be handled in `time`.
    #[inline]
    pub fn handled_in(&self, time: f64) -> Load {
        if self.handling_time > 0.0 { (time / self.handling_time) as Load } else { Load::MAX }
    }

    /// The largest legal share of `left` within `room`: whole units, with or without the odd remainder.
    #[inline]
    pub fn share(&self, left: Load, room: Load) -> Load {
        let unit = self.split_unit;
        if room >= left || room <= 0 || unit == 1 {
            return room.clamp(0, left);
        }
        let odd = left % unit;
        room / unit * unit + if room % unit >= odd { odd } else { 0 }
    }

    /// The largest legal part of the `left` (delivery, pickup) of a customer with `visits` so far,
    /// given the `room` for each and for their sum. What remains must still make a legal visit.
    pub fn part(
        &self,
        node: usize,
        visits: usize,
        left: (Load, Load),
        room: (Load, Load),
        total: Load,
    ) -> Option<(Load, Load)> {
        let customer = &self.nodes[node];
        let total = total.min(left.0 + left.1 - customer.min_split.max(1));
        let delivery = self.share(left.0, room.0.min(total));
        let pickup = self.share(left.1, room.1.min(total - delivery));
        let is_legal = customer.max_visits > visits.max(1) && delivery + pickup >= customer.min_split.max(1);
        is_legal.then_some((delivery, pickup))
    }

    /// Whether any customer can be served outside its preferred window, at a price.
    pub fn has_soft_windows(&self) -> bool {
        self.nodes.iter().any(|n| (n.first < n.ready && n.early > 0.0) || (n.due < n.last && n.late > 0.0))
    }

    /// A problem with the same depots, and `customers` alone, in that order.
    pub fn subset(&self, customers: &[usize]) -> Self {
        let kept: Vec<_> = (0..self.depots).chain(customers.iter().copied()).collect();
        Self {
            nodes: kept.iter().map(|&node| self.nodes[node]).collect(),
            vehicles: self
                .vehicles
                .iter()
                .map(|vehicle| Vehicle { end: vehicle.end.min(kept.len()), ..*vehicle })
                .collect(),
            travel: self.travel.subset(&kept),
            ..*self
        }
    }
}
