//! Sets of days, and what a customer asks of the days on which it is served.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// The most days of a horizon: two months, with a bit for each.
pub const MAX_DAYS: usize = 62;

/// A set of days, which are numbered from 0 in the order of the horizon.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Days(pub u64);

impl Days {
    /// No day.
    pub const NONE: Self = Self(0);
    /// Every day, which is what all records of a one-day problem have.
    pub const ALL: Self = Self(u64::MAX);

    /// That day alone.
    #[inline(always)]
    pub fn only(day: usize) -> Self {
        Self(1 << day)
    }

    /// That day and all later ones.
    #[inline(always)]
    pub fn since(day: usize) -> Self {
        Self(u64::MAX.unbounded_shl(day.min(u64::BITS as usize) as u32))
    }

    /// The days before that one.
    #[inline(always)]
    pub fn before(day: usize) -> Self {
        Self::ALL - Self::since(day)
    }

    /// Whether it has that day.
    #[inline(always)]
    pub fn contains(self, day: usize) -> bool {
        self.meets(Self::only(day))
    }

    /// Whether the two share a day.
    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether `other` has all of its days.
    #[inline(always)]
    pub fn is_within(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    /// Whether it has no day.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// How many days it has.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Its earliest day.
    #[inline(always)]
    pub fn first(self) -> Option<usize> {
        (!self.is_empty()).then(|| self.0.trailing_zeros() as usize)
    }

    /// Its latest day.
    #[inline(always)]
    pub fn last(self) -> Option<usize> {
        self.0.checked_ilog2().map(|day| day as usize)
    }

    /// Its days in order.
    #[inline(always)]
    pub fn iter(mut self) -> impl Iterator<Item = usize> + Clone {
        std::iter::from_fn(move || self.first().inspect(|_| self.0 &= self.0 - 1))
    }
}

impl BitAnd for Days {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Days {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Days {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Sub for Days {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl FromIterator<usize> for Days {
    fn from_iter<I: IntoIterator<Item = usize>>(days: I) -> Self {
        days.into_iter().fold(Self::NONE, |set, day| set | Self::only(day))
    }
}

/// How a customer's days go together. Which days it allows at all is in its node.
#[derive(Clone, Debug)]
pub struct Calendar {
    /// On how many different days it gets its whole order.
    pub frequency: usize,
    /// The least difference between two of those.
    pub days_apart: usize,
    /// The sets of days to choose from, each of `frequency` days. If there are none, any set will do.
    pub patterns: Vec<Days>,
    /// Whether all its visits are by one vehicle.
    pub same_vehicle: bool,
    /// Whether the parts of its order may come on different days.
    pub is_split_over_days: bool,
    /// What the search counts for each day that its next visit is put off. It is set for an order that has failed.
    pub delay_cost: f64,
}

impl Default for Calendar {
    fn default() -> Self {
        Self {
            frequency: 1,
            days_apart: 1,
            patterns: Vec::new(),
            same_vehicle: false,
            is_split_over_days: false,
            delay_cost: 0.0,
        }
    }
}
