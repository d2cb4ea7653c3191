//! Which routes are worth a look for a customer.

use super::context::Context;
use super::params::nearby::MAX_TOUCHED;
use crate::solution::{MASK_BITS, Solution, bit};

/// A set of slots that is emptied in constant time.
#[derive(Default)]
pub struct SlotSet {
    stamps: Vec<u64>,
    stamp: u64,
    pub slots: Vec<usize>,
}

impl SlotSet {
    pub fn clear(&mut self) {
        self.stamp += 1;
        self.slots.clear();
    }

    /// Adds a slot; false if it was there already.
    #[inline]
    pub fn insert(&mut self, slot: usize) -> bool {
        if slot >= self.stamps.len() {
            self.stamps.resize(slot + 1, u64::MAX);
        }
        let is_new = std::mem::replace(&mut self.stamps[slot], self.stamp) != self.stamp;
        if is_new {
            self.slots.push(slot);
        }
        is_new
    }

    /// Lists the customer's own routes, those of the step, and those of its nearest `neighbours`, or with `None` all
    /// others. The likeliest come first, so that their insertions prune the rest. Returns how many are its own.
    #[inline]
    pub fn list_routes_near(
        &mut self,
        context: &Context,
        solution: &Solution,
        customer: usize,
        neighbours: Option<usize>,
    ) -> usize {
        let (own, slots) = (solution.coverage(customer), solution.routes().len());
        let touched = solution.journal().slots.iter().rev().take(MAX_TOUCHED);
        let listed = context.neighbours.of(customer);
        let near =
            listed[..neighbours.unwrap_or(0).min(listed.len())].iter().map(|&other| solution.coverage(other as usize));
        self.clear();
        if slots > MASK_BITS {
            let own = own.routes.iter().filter(|&&slot| self.insert(slot as usize)).count();
            touched.for_each(|&slot| _ = self.insert(slot));
            near.flat_map(|order| &order.routes).for_each(|&slot| _ = self.insert(slot as usize));
            (0..neighbours.map_or(slots, |_| 0)).for_each(|slot| _ = self.insert(slot));
            return own;
        }
        let touched = touched.fold(0, |mask, &slot| mask | bit(slot));
        let all = u128::MAX.unbounded_shr((MASK_BITS - slots) as u32);
        let near = if neighbours.is_some() { near.fold(0, |mask, order| mask | order.mask) } else { all };
        self.push_bits(own.mask);
        let own_count = self.slots.len();
        self.push_bits(touched & !own.mask);
        self.push_bits(near & !touched & !own.mask);
        own_count
    }

    #[inline(always)]
    fn push_bits(&mut self, mask: u128) {
        for (offset, mut word) in [(0, mask as u64), (64, (mask >> 64) as u64)] {
            while word != 0 {
                self.slots.push(offset + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}
