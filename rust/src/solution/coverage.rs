//! The index of visits by customer, and the score that follows from it.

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

/// How good a plan is. Shortfall comes first, so no cost can outweigh a required customer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub shortfall: i128,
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
        (self.shortfall, self.excess(other)) < (other.shortfall, limit * Self::ROUNDING * other.routes)
    }

    /// Adds what an order costs by being incomplete, or with a `sign` of −1 takes it off.
    #[inline]
    pub(super) fn charge(&mut self, node: &Node, order: &Coverage, sign: i64) {
        if order.is_complete() {
        } else if node.is_required() {
            self.shortfall += i128::from(sign) * node.weighted_shortfall(order.left.total());
        } else {
            self.skipped += sign as f64 * node.skip_cost;
        }
    }
}
