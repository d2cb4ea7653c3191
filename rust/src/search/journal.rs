//! Scores, and the record of a step that lets it be undone at the price of what it touched.

use smallvec::SmallVec;

use super::state::{Order, State};
use super::tour::Tour;
use crate::problem::Node;
use crate::route;

/// How good a plan is. Shortfall comes first, so no cost can outweigh a required customer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub shortfall: i64,
    pub routes: f64,
    /// Kept apart from `routes`, whose small changes a huge skip cost would swallow.
    pub skipped: f64,
}

impl Score {
    pub fn cost(&self) -> f64 {
        self.routes + self.skipped
    }

    /// How much more this costs than `other`.
    pub fn excess(&self, other: &Self) -> f64 {
        (self.routes - other.routes) + (self.skipped - other.skipped)
    }

    /// Whether this is better by more than rounding.
    pub fn beats(&self, other: &Self) -> bool {
        (self.shortfall, self.excess(other)) < (other.shortfall, -1e-10 * other.routes)
    }

    #[inline]
    fn charge(&mut self, node: &Node, order: &Order, sign: i64) {
        if order.is_complete() {
        } else if node.is_required() {
            self.shortfall += sign * node.shortfall(order.left.0 + order.left.1);
        } else {
            self.skipped += sign as f64 * node.skip_cost;
        }
    }
}

/// What the current step has touched, as it was before.
pub struct Journal {
    /// The slots touched; `copies` has their former tours at the same indices.
    pub slots: Vec<usize>,
    copies: Vec<Tour>,
    pub orders: Vec<(usize, Order)>,
    /// The rise in route costs so far.
    pub rise: f64,
    /// How many visits tours have shed, ever.
    pub shed: u64,
    slot_stamps: Vec<u64>,
    order_stamps: Vec<u64>,
    stamp: u64,
    /// Empty slots. The last `spares_taken` are in use by this step.
    spares: Vec<usize>,
    spares_taken: usize,
}

impl Journal {
    pub fn new(nodes: usize) -> Self {
        Self {
            slots: Vec::new(),
            copies: Vec::new(),
            orders: Vec::new(),
            rise: 0.0,
            shed: 0,
            slot_stamps: Vec::new(),
            order_stamps: vec![0; nodes],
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
        self.orders.iter().any(|(touched, before)| *touched == customer && !before.is_complete())
    }

    fn close(&mut self) {
        self.slots.clear();
        self.orders.clear();
        (self.rise, self.spares_taken, self.stamp) = (0.0, 0, self.stamp + 1);
    }
}

impl State<'_> {
    #[inline]
    pub(super) fn touch_tour(&mut self, slot: usize) {
        let journal = &mut self.journal;
        if !journal.has_touched(slot) {
            journal.slot_stamps[slot] = journal.stamp;
            if journal.copies.len() == journal.slots.len() {
                journal.copies.push(Tour::default());
            }
            journal.copies[journal.slots.len()].copy_from(&self.tours[slot]);
            journal.slots.push(slot);
        }
    }

    /// Makes a customer part of the step: if it is incomplete, the step will try to serve it.
    #[inline]
    pub fn touch_order(&mut self, customer: usize) -> &mut Order {
        let (journal, order) = (&mut self.journal, &mut self.orders[customer]);
        if journal.order_stamps[customer] != journal.stamp {
            journal.order_stamps[customer] = journal.stamp;
            journal.orders.push((customer, Order { tours: SmallVec::from_slice(&order.tours), ..*order }));
        }
        order
    }

    pub(super) fn take_spare_slot(&mut self) -> usize {
        let journal = &mut self.journal;
        if journal.spares_taken == journal.spares.len() {
            journal.spares.insert(0, self.tours.len());
            journal.slot_stamps.push(0);
            self.tours.push(Tour::blank(self.context, 0));
        }
        journal.spares_taken += 1;
        journal.spares[journal.spares.len() - journal.spares_taken]
    }

    /// The change in score that the step has made so far.
    pub fn change(&self) -> Score {
        let mut change = Score { routes: self.journal.rise, ..Score::default() };
        for (customer, before) in &self.journal.orders {
            let (node, now) = (&self.context.problem.nodes[*customer], &self.orders[*customer]);
            if now.left != before.left || now.is_complete() != before.is_complete() {
                change.charge(node, before, -1);
                change.charge(node, now, 1);
            }
        }
        change
    }

    /// Keeps the step.
    pub fn commit(&mut self) {
        let change = self.change();
        self.score.shortfall += change.shortfall;
        self.score.routes += change.routes;
        self.score.skipped += change.skipped;
        let (journal, orders, nodes) = (&mut self.journal, &self.orders, &self.context.problem.nodes);
        if !self.absent.is_empty() || change.shortfall > 0 {
            self.absent.retain(|&customer| !orders[customer].is_complete());
            let dropped = journal
                .orders
                .iter()
                .filter(|(c, before)| before.is_complete() && !orders[*c].is_complete() && nodes[*c].is_required());
            self.absent.extend(dropped.map(|(customer, _)| customer));
        }
        journal.spares.truncate(journal.spares.len() - journal.spares_taken);
        journal.spares.extend(journal.slots.iter().filter(|&&slot| self.tours[slot].is_empty()));
        debug_assert!(self.journal.slots.iter().all(|&slot| self.is_priced_right(slot)));
        self.journal.close();
    }

    /// Undoes the step.
    pub fn rollback(&mut self) {
        for index in 0..self.journal.slots.len() {
            let slot = self.journal.slots[index];
            self.count(slot, -1);
            std::mem::swap(&mut self.tours[slot], &mut self.journal.copies[index]);
            self.count(slot, 1);
        }
        self.journal.orders.drain(..).for_each(|(customer, before)| self.orders[customer] = before);
        self.journal.close();
    }

    /// Sums the score afresh, which clears rounding drift.
    pub fn rescore(&mut self) {
        let problem = self.context.problem;
        self.score = Score { routes: self.tours.iter().fold(0.0, |total, tour| total + tour.cost), ..Score::default() };
        problem.customers().for_each(|customer| self.score.charge(&problem.nodes[customer], &self.orders[customer], 1));
    }

    /// Whether the tour's running sums agree with the plain evaluation of its route.
    fn is_priced_right(&self, slot: usize) -> bool {
        let (tour, problem) = (&self.tours[slot], self.context.problem);
        let visits: Vec<_> = tour.visits().collect();
        let cost = route::cost(problem, &problem.vehicles[tour.vehicle], &visits, &mut route::Timer::default());
        cost.is_some_and(|cost| (cost - tour.cost).abs() <= 1e-5 + 1e-9 * cost)
    }
}
