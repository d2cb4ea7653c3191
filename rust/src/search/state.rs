//! The plan under search. Edits are made in place; a step ends in a commit or a rollback.
//!
//! After every edit, each tour can be driven: one that cannot sheds visits until it can.

use smallvec::SmallVec;

use super::context::Context;
use super::journal::{Journal, Score};
use super::tour::{Flaw, Stop, Tour};
use crate::problem::Load;
use crate::route::{Timer, Visit};

/// The slots that a mask can tell apart.
pub const MASK_BITS: usize = u128::BITS as usize;

#[inline]
pub fn bit(slot: usize) -> u128 {
    1 << (slot % MASK_BITS)
}

/// How far a customer is served.
#[derive(Clone, Default)]
pub struct Order {
    /// The delivery and pickup that no visit moves yet.
    pub left: (Load, Load),
    /// The tours that visit it.
    pub tours: SmallVec<[u32; 4]>,
    /// The same as bits; exact while there are at most [`MASK_BITS`] slots.
    pub mask: u128,
}

impl Order {
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.left == (0, 0) && !self.tours.is_empty()
    }

    #[inline]
    fn attach(&mut self, slot: usize, delivery: Load, pickup: Load) {
        self.left = (self.left.0 - delivery, self.left.1 - pickup);
        self.tours.push(slot as u32);
        self.mask |= bit(slot);
    }

    #[inline]
    fn detach(&mut self, slot: usize, stop: &Stop) {
        self.left = (self.left.0 + stop.delivery, self.left.1 + stop.pickup);
        let index =
            self.tours.iter().position(|&tour| tour as usize == slot).expect("the index of visits matches the tours");
        self.tours.swap_remove(index);
        self.mask &= !bit(slot);
    }
}

/// Tours, and an index of them by customer.
pub struct State<'a> {
    pub context: &'a Context<'a>,
    /// A tour keeps its slot for life; empty slots are used again.
    pub tours: Vec<Tour>,
    pub orders: Vec<Order>,
    /// Tours in use, by vehicle type and in all.
    pub used: Vec<usize>,
    pub in_use: usize,
    pub visits: usize,
    /// No tour is opened beyond this many.
    pub max_tours: usize,
    /// The score at the last commit.
    pub score: Score,
    /// The required customers that were incomplete at the last commit.
    pub absent: Vec<usize>,
    timer: Timer,
    pub journal: Journal,
}

impl<'a> State<'a> {
    /// A plan with no tours.
    pub fn new(context: &'a Context<'a>) -> Self {
        let problem = context.problem;
        let mut state = Self {
            context,
            tours: Vec::new(),
            orders: problem
                .nodes
                .iter()
                .map(|node| Order { left: (node.delivery, node.pickup), ..Order::default() })
                .collect(),
            used: vec![0; problem.vehicles.len()],
            in_use: 0,
            visits: 0,
            max_tours: usize::MAX,
            score: Score::default(),
            absent: problem.customers().filter(|&customer| problem.nodes[customer].is_required()).collect(),
            timer: Timer::default(),
            journal: Journal::new(problem.nodes.len()),
        };
        state.rescore();
        state
    }

    /// Whether a vehicle of this type is idle.
    #[inline]
    pub fn has_idle(&self, vehicle: usize) -> bool {
        self.used[vehicle] < self.context.problem.vehicles[vehicle].count
    }

    #[inline]
    pub fn can_open(&self, vehicle: usize) -> bool {
        self.in_use < self.max_tours && self.has_idle(vehicle)
    }

    /// An empty tour of the given type. It counts as used once it has a visit.
    pub fn open(&mut self, vehicle: usize) -> usize {
        let slot = self.take_spare_slot();
        self.touch_tour(slot);
        self.tours[slot].copy_from(&self.context.blanks[vehicle]);
        slot
    }

    pub fn insert(&mut self, slot: usize, position: usize, visit: Visit) {
        self.touch_order(visit.node).attach(slot, visit.delivery, visit.pickup);
        self.edit(slot, position, |tour, context, timer| tour.insert(context, timer, position, visit));
    }

    /// Adds to the amounts of a visit; negative amounts take away.
    pub fn top_up(&mut self, slot: usize, position: usize, amounts: (Load, Load)) {
        let order = self.touch_order(self.tours[slot].stops[position].node);
        order.left = (order.left.0 - amounts.0, order.left.1 - amounts.1);
        self.edit(slot, position, |tour, context, timer| tour.top_up(context, timer, position, amounts));
    }

    /// Removes the visits in each `from..to`. The ranges must be given from last to first.
    pub fn remove(&mut self, slot: usize, ranges: &[(usize, usize)]) {
        ranges.iter().for_each(|&(from, to)| self.detach(slot, from, to));
        self.edit(slot, ranges[0].0, |tour, context, timer| {
            ranges.iter().filter(|(from, to)| from < to).for_each(|&(from, to)| tour.cut(context.problem, from, to));
            tour.settle_all(context, timer)
        });
    }

    pub fn remove_visit(&mut self, slot: usize, customer: usize) {
        let position = self.tours[slot].position(customer);
        self.remove(slot, &[(position, position + 1)]);
    }

    /// Removes every visit to a customer.
    pub fn withdraw(&mut self, customer: usize) {
        while let Some(&slot) = self.orders[customer].tours.last() {
            self.remove_visit(slot as usize, customer);
        }
    }

    pub fn dissolve(&mut self, slot: usize) {
        self.remove(slot, &[(1, self.tours[slot].len() + 1)]);
    }

    /// Gives a tour a new type and new visits. If they do not fit, those at `weak_spot` go first.
    pub fn assign(&mut self, slot: usize, vehicle: usize, visits: &[Visit], weak_spot: usize) {
        self.detach(slot, 1, self.tours[slot].len() + 1);
        visits.iter().for_each(|visit| self.touch_order(visit.node).attach(slot, visit.delivery, visit.pickup));
        self.edit(slot, weak_spot, |tour, context, timer| {
            tour.assign(context.problem, vehicle, visits);
            tour.settle_all(context, timer)
        });
    }

    #[inline]
    fn detach(&mut self, slot: usize, from: usize, to: usize) {
        for position in from..to {
            let stop = self.tours[slot].stops[position];
            self.touch_order(stop.node).detach(slot, &stop);
        }
    }

    #[inline]
    fn edit(
        &mut self,
        slot: usize,
        weak_spot: usize,
        change: impl FnOnce(&mut Tour, &Context, &mut Timer) -> Result<(), Flaw>,
    ) {
        self.touch_tour(slot);
        self.count(slot, -1);
        self.journal.rise -= self.tours[slot].cost;
        if let Err(flaw) = change(&mut self.tours[slot], self.context, &mut self.timer) {
            self.mend(slot, weak_spot, flaw);
        }
        self.journal.rise += self.tours[slot].cost;
        self.count(slot, 1);
    }

    /// Sheds visits. Even a removal can call for it, where travel breaks the triangle inequality.
    #[cold]
    fn mend(&mut self, slot: usize, weak_spot: usize, flaw: Flaw) {
        let mut outcome = Err(flaw);
        while let Err(flaw) = outcome {
            let position =
                if let Flaw::At(position) = flaw { position } else { weak_spot }.clamp(1, self.tours[slot].len());
            self.detach(slot, position, position + 1);
            self.tours[slot].cut(self.context.problem, position, position + 1);
            outcome = self.tours[slot].settle_all(self.context, &mut self.timer);
            self.journal.shed += 1;
        }
    }

    #[inline]
    pub(super) fn count(&mut self, slot: usize, change: isize) {
        let tour = &self.tours[slot];
        if !tour.is_empty() {
            self.used[tour.vehicle] = self.used[tour.vehicle].wrapping_add_signed(change);
            self.in_use = self.in_use.wrapping_add_signed(change);
            self.visits = self.visits.wrapping_add_signed(change * tour.len() as isize);
        }
    }

    /// Withdraws customers that are part-served but may not be: optional ones, and those that cannot be split.
    pub fn tidy(&mut self) {
        let mut index = 0;
        while let Some(&(customer, _)) = self.journal.orders.get(index) {
            let (order, node) = (&self.orders[customer], &self.context.problem.nodes[customer]);
            index += 1;
            if order.left != (0, 0) && !order.tours.is_empty() && (!node.is_required() || node.max_visits == 1) {
                self.withdraw(customer);
                // The withdrawal may have shed visits to customers already passed.
                index = 0;
            }
        }
    }
}
