//! The record of a step, which lets it be undone at the price of what it touched.

use smallvec::SmallVec;

use super::coverage::Coverage;
use super::route::PricedRoute;

/// What the current step has touched, as it was before.
pub struct Journal {
    /// The slots touched; `copies` has their former routes at the same indices.
    pub slots: Vec<usize>,
    pub(super) copies: Vec<PricedRoute>,
    pub coverages: Vec<(usize, Coverage)>,
    /// The rise in route costs so far.
    pub rise: f64,
    /// How many visits routes have shed to stay valid, ever.
    pub shed: u64,
    slot_stamps: Vec<u64>,
    coverage_stamps: Vec<u64>,
    stamp: u64,
    /// Empty slots. The last `spares_taken` are in use by this step.
    spares: Vec<usize>,
    spares_taken: usize,
}

impl Journal {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            slots: Vec::new(),
            copies: Vec::new(),
            coverages: Vec::new(),
            rise: 0.0,
            shed: 0,
            slot_stamps: Vec::new(),
            coverage_stamps: vec![0; nodes],
            stamp: 1,
            spares: Vec::new(),
            spares_taken: 0,
        }
    }

    #[inline]
    pub fn has_touched(&self, slot: usize) -> bool {
        self.slot_stamps[slot] == self.stamp
    }

    /// Whether a customer of this step was incomplete before it.
    pub fn was_incomplete(&self, customer: usize) -> bool {
        self.coverages.iter().any(|(touched, before)| *touched == customer && !before.is_complete())
    }

    #[inline]
    pub(super) fn save_route(&mut self, slot: usize, route: &PricedRoute) {
        if !self.has_touched(slot) {
            self.slot_stamps[slot] = self.stamp;
            if self.copies.len() == self.slots.len() {
                self.copies.push(PricedRoute::default());
            }
            self.copies[self.slots.len()].copy_from(route);
            self.slots.push(slot);
        }
    }

    #[inline(always)]
    pub(super) fn save_coverage(&mut self, customer: usize, order: &Coverage) {
        if self.coverage_stamps[customer] != self.stamp {
            self.coverage_stamps[customer] = self.stamp;
            // Copying a slice of unknown length is a library call, and most orders have one visit.
            let routes = match order.routes[..] {
                [only] => SmallVec::from_buf_and_len([only; 4], 1),
                _ => SmallVec::from_slice(&order.routes),
            };
            self.coverages.push((customer, Coverage { routes, ..*order }));
        }
    }

    /// An empty slot: one past the last, if none is spare.
    pub(super) fn take_spare(&mut self) -> usize {
        if self.spares_taken == self.spares.len() {
            self.spares.insert(0, self.slot_stamps.len());
            self.slot_stamps.push(0);
        }
        self.spares_taken += 1;
        self.spares[self.spares.len() - self.spares_taken]
    }

    /// Ends a step that is kept.
    pub(super) fn keep(&mut self, routes: &[PricedRoute]) {
        self.spares.truncate(self.spares.len() - self.spares_taken);
        self.spares.extend(self.slots.iter().filter(|&&slot| routes[slot].is_empty()));
        self.close();
    }

    pub(super) fn close(&mut self) {
        self.slots.clear();
        self.coverages.clear();
        (self.rise, self.spares_taken, self.stamp) = (0.0, 0, self.stamp + 1);
    }
}
