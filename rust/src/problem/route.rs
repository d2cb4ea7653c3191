//! Routes at rest, and what they are made of.

use std::ops::{Add, AddAssign, Neg, Sub};

/// An amount of goods, in ticks: a power of ten small enough to make every amount whole.
pub type Load = i64;

/// Goods to take off a vehicle, and goods to put on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Amounts {
    pub delivery: Load,
    pub pickup: Load,
}

impl Amounts {
    /// Nothing of either kind.
    pub const ZERO: Self = Self::new(0, 0);

    /// A delivery and a pickup.
    #[inline(always)]
    pub const fn new(delivery: Load, pickup: Load) -> Self {
        Self { delivery, pickup }
    }

    /// All that is handled.
    #[inline(always)]
    pub fn total(self) -> Load {
        self.delivery + self.pickup
    }

    /// The greater kind: what a vehicle must have room for.
    #[inline(always)]
    pub fn bulk(self) -> Load {
        self.delivery.max(self.pickup)
    }

    /// The lesser of each kind.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self::new(self.delivery.min(other.delivery), self.pickup.min(other.pickup))
    }
}

impl Add for Amounts {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.delivery + other.delivery, self.pickup + other.pickup)
    }
}

impl AddAssign for Amounts {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Amounts {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.delivery, -self.pickup)
    }
}

impl Sub for Amounts {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl std::iter::Sum for Amounts {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, Add::add)
    }
}

/// A visit to a customer, or at a depot a reload, which moves no amounts of its own.
/// Breaks are no activities: they may interrupt a drive, so a route's timing places them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Activity {
    /// Where it is.
    pub node: usize,
    /// Goods taken off.
    pub delivery: Load,
    /// Goods put on.
    pub pickup: Load,
}

/// An activity that is known to be at a customer.
pub type Visit = Activity;

impl Activity {
    /// A visit that moves `amounts`.
    #[inline(always)]
    pub fn new(node: usize, Amounts { delivery, pickup }: Amounts) -> Self {
        Self { node, delivery, pickup }
    }

    /// A reload at a depot.
    pub fn reload(depot: usize) -> Self {
        Self::new(depot, Amounts::ZERO)
    }

    /// What it moves.
    #[inline(always)]
    pub fn amounts(&self) -> Amounts {
        Amounts::new(self.delivery, self.pickup)
    }

    /// All that it moves, of both kinds.
    #[inline(always)]
    pub fn amount(&self) -> Load {
        self.delivery + self.pickup
    }
}

/// One vehicle's day: trips of visits, with a reload between each two.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Route {
    /// The vehicle type.
    pub vehicle: usize,
    /// What it does, in order.
    pub activities: Vec<Activity>,
}
