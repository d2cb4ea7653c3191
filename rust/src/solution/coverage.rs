//! The index of visits by customer, and the score that follows from it.

use std::ops::AddAssign;

use smallvec::SmallVec;

use crate::problem::{Amounts, Node};

/// The slots that a mask can tell apart.
pub const MASK_BITS: usize = u128::BITS as usize;

#[inline]
pub fn bit(slot: usize) -> u128 {
    1 << (slot % MASK_BITS)
}

/// How far a customer is served.
#[derive(Clone, Default)]
pub struct Coverage {
    /// What no visit moves yet.
    pub left: Amounts,
    /// The slot of each visit's route. One that calls on several trips is listed as often.
    pub routes: SmallVec<[u32; 4]>,
    /// The same as bits; exact while there are at most [`MASK_BITS`] slots.
    pub mask: u128,
}

impl Coverage {
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.left == Amounts::ZERO && !self.routes.is_empty()
    }

    /// The shortfall and the skip cost that its order counts for in a score.
    #[inline]
    pub(super) fn charges(&self, node: &Node) -> (i64, f64) {
        match self.is_complete() {
            true => (0, 0.0),
            false if node.is_required() => (node.scored_shortfall(self.left.total()), 0.0),
            false => (0, node.skip_cost),
        }
    }

    #[inline]
    pub fn is_on(&self, slot: usize) -> bool {
        self.routes.contains(&(slot as u32))
    }

    #[inline]
    pub(super) fn attach(&mut self, slot: usize, amounts: Amounts) {
        self.left += -amounts;
        self.routes.push(slot as u32);
        self.mask |= bit(slot);
    }

    #[inline]
    pub(super) fn detach(&mut self, slot: usize, amounts: Amounts) {
        self.left += amounts;
        if self.routes.len() == 1 {
            self.routes.pop();
            self.mask = 0;
            return;
        }
        let index = self.routes.iter().position(|&route| route as usize == slot);
        self.routes.swap_remove(index.expect("the index of visits matches the routes"));
        if !self.is_on(slot) {
            self.mask &= !bit(slot);
        }
    }
}

/// How a step changes the score.
#[derive(Clone, Copy, Default)]
pub struct Change {
    /// In the highest rank where it changes.
    pub shortfall: i64,
    pub routes: f64,
    pub skipped: f64,
}

impl Change {
    pub fn cost(&self) -> f64 {
        self.routes + self.skipped
    }
}

/// Sums by tier, of which only the first that is not zero counts.
#[derive(Default)]
pub struct ByTier<T>(SmallVec<[(u32, T); 4]>);

impl<T: Copy + Default + PartialEq + AddAssign> ByTier<T> {
    #[inline]
    pub fn add(&mut self, tier: u32, amount: T) {
        match self.0.iter_mut().find(|entry| entry.0 == tier) {
            Some(entry) => entry.1 += amount,
            None => self.0.push((tier, amount)),
        }
    }

    #[inline]
    pub fn leading(&self) -> T {
        let changed = self.0.iter().filter(|entry| entry.1 != T::default());
        changed.min_by_key(|entry| entry.0).map_or(T::default(), |entry| entry.1)
    }
}

/// How good a plan is. Shortfall comes first, so no cost can outweigh a required customer.
#[derive(Clone, Debug, Default)]
pub struct Score {
    /// By tier.
    pub shortfall: SmallVec<[i64; 2]>,
    pub routes: f64,
    /// Kept apart from `routes`, whose small changes a huge skip cost would swallow.
    pub skipped: f64,
    /// Of equally cheap plans, the one with fewer visits is better.
    pub visits: usize,
}

impl Score {
    /// A change smaller than this share of the cost is rounding.
    pub const ROUNDING: f64 = 1e-10;

    pub fn cost(&self) -> f64 {
        self.routes + self.skipped
    }

    /// How much more this costs than `other`.
    pub fn excess(&self, other: &Self) -> f64 {
        (self.routes - other.routes) + (self.skipped - other.skipped)
    }

    /// Whether this is better by more than rounding, or as cheap with fewer visits.
    pub fn beats(&self, other: &Self) -> bool {
        // Ties are narrower than gains, so that the two cannot take turns for ever.
        let limit = if self.visits < other.visits && self.skipped == other.skipped { 0.01 } else { -1.0 };
        (&self.shortfall, self.excess(other)) < (&other.shortfall, limit * Self::ROUNDING * other.routes.abs())
    }
}
