//! Ruin by string removal (Christiaens and Vanden Berghe, 2020): runs of visits from tours near a seed.

use super::searcher::Searcher;

const LONGEST_STRING: f64 = 10.0;
const MEAN_REMOVED: f64 = 10.0;
/// Short tours would need many strings for that mean. But a step across many full tours seldom succeeds, so few try it.
const USUAL_STRINGS: f64 = 3.0;
const MAX_STRINGS: f64 = 8.0;
const WIDE_CHANCE: f64 = 0.1;
/// The chance that removed customers lose their other visits too.
const WITHDRAW_CHANCE: f64 = 0.2;

/// The most incomplete customers that a step takes on besides those it removed.
const MAX_RETRIED: usize = 12;
/// An order spread over more tours than this is never withdrawn whole.
const MAX_WITHDRAWN: usize = 6;

impl Searcher<'_> {
    /// Removes visits near `seed`. With `retries`, absent customers join the step too.
    pub fn ruin(&mut self, seed: usize, retries: bool) {
        let context = self.context;
        let mean_length = self.state.visits as f64 / self.state.in_use.max(1) as f64;
        let longest = mean_length.clamp(3.0, LONGEST_STRING);
        let most = if self.random.chance(WIDE_CHANCE) { MAX_STRINGS } else { USUAL_STRINGS };
        let strings = 1 + (self.random.unit() * (4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0).min(most)) as usize;
        self.gaps.clear();
        let mut retried = 0;
        for customer in std::iter::once(seed).chain(context.neighbours.of(seed).iter().map(|&other| other as usize)) {
            let order = &self.state.orders[customer];
            if retried < MAX_RETRIED && context.has_optional && order.tours.is_empty() {
                self.state.touch_order(customer);
                retried += 1;
                continue;
            }
            while let Some(&slot) =
                self.state.orders[customer].tours.iter().find(|&&slot| !self.state.journal.has_touched(slot as usize))
                && self.gaps.len() < strings
            {
                self.remove_string(slot as usize, customer, longest);
            }
            if self.gaps.len() == strings {
                break;
            }
        }
        if context.can_split && self.random.chance(WITHDRAW_CHANCE) {
            for index in 0..self.state.journal.orders.len() {
                let customer = self.state.journal.orders[index].0;
                if self.state.orders[customer].tours.len() <= MAX_WITHDRAWN {
                    self.state.withdraw(customer);
                }
            }
        }
        if !retries {
            return;
        }
        self.state.touch_order(seed);
        let absent = self.state.absent.len();
        let first = self.random.below(absent);
        for index in first..first + absent.min(MAX_RETRIED) {
            self.state.touch_order(self.state.absent[index % absent]);
        }
    }

    /// Removes a run of visits around `customer`, sometimes sparing a run in its middle.
    fn remove_string(&mut self, slot: usize, customer: usize, longest: f64) {
        let tour = &self.state.tours[slot];
        let (visits, position) = (tour.len(), tour.position(customer));
        let length = (1 + (self.random.unit() * longest.min(visits as f64)) as usize).min(visits);
        let mut spared = 0;
        if 1 < length && length < visits && self.random.chance(0.5) {
            spared = 1;
            while length + spared < visits && !self.random.chance(0.1) {
                spared += 1;
            }
        }
        let span = length + spared;
        let (lowest, highest) = ((position + 1).saturating_sub(span).max(1), position.min(visits + 1 - span));
        let from = lowest + self.random.below(highest - lowest + 1);
        if spared == 0 {
            self.state.remove(slot, &[(from, from + span)]);
        } else {
            let middle = from + 1 + self.random.below(length - 1);
            self.state.remove(slot, &[(middle + spared, from + span), (from, middle)]);
        }
        self.gaps.push((slot, from));
    }
}
