//! Which tours are worth a look for a customer.

use super::searcher::Searcher;
use super::state::{MASK_BITS, bit};

/// The most tours of the current step that are listed. Only building a first plan touches more.
const MAX_TOUCHED: usize = 32;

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
}

impl Searcher<'_> {
    /// Lists in `nearby` the customer's own tours, those of the step, and those of its nearest `neighbours`,
    /// or with `None` all others. The likeliest come first, so that their offers prune the rest.
    #[inline]
    pub fn list_tours(&mut self, customer: usize, neighbours: Option<usize>) {
        let (state, nearby) = (&self.state, &mut self.nearby);
        let (own, touched) = (&state.orders[customer], state.journal.slots.iter().rev().take(MAX_TOUCHED));
        let near = self
            .context
            .neighbours
            .of(customer)
            .iter()
            .take(neighbours.unwrap_or(0))
            .map(|&other| &state.orders[other as usize]);
        nearby.clear();
        if state.tours.len() > MASK_BITS {
            own.tours.iter().for_each(|&slot| _ = nearby.insert(slot as usize));
            touched.for_each(|&slot| _ = nearby.insert(slot));
            near.flat_map(|order| &order.tours).for_each(|&slot| _ = nearby.insert(slot as usize));
            (0..neighbours.map_or(state.tours.len(), |_| 0)).for_each(|slot| _ = nearby.insert(slot));
            return;
        }
        let touched = touched.fold(0, |mask, &slot| mask | bit(slot));
        let all = u128::MAX.unbounded_shr((MASK_BITS - state.tours.len()) as u32);
        let near = if neighbours.is_some() { near.fold(0, |mask, order| mask | order.mask) } else { all };
        for mask in [own.mask, touched & !own.mask, near & !touched & !own.mask] {
            for (offset, mut word) in [(0, mask as u64), (64, (mask >> 64) as u64)] {
                while word != 0 {
                    nearby.slots.push(offset + word.trailing_zeros() as usize);
                    word &= word - 1;
                }
            }
        }
    }
}
