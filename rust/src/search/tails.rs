//! Moves that keep long runs of visits intact: exchanging tails, and reversing a run.

use super::context::timing;
use super::searcher::Searcher;
use super::tour::{Stop, Tour};
use crate::problem::Load;
use crate::route::{TOLERANCE, merge_repeats};

/// How many of a customer's neighbours have their tours tried.
const NEIGHBOURS: usize = 30;

/// Two tours, cut before these positions.
#[derive(Clone, Copy)]
struct Exchange {
    slots: [usize; 2],
    cuts: [usize; 2],
    /// Whether head joins head and tail joins tail, one of each driven backwards.
    is_reversed: bool,
}

impl Searcher<'_> {
    /// The best exchange of the tail before or after `seed` with that of a nearby tour.
    pub fn exchange_tails_at(&mut self, seed: usize, allowance: f64) {
        let (slot, position) = self.random_visit(seed);
        let cut = position + self.random.below(2);
        self.list_tours(seed, Some(NEIGHBOURS));
        self.exchange_best_tails(slot, cut, allowance);
    }

    /// The best exchange at one of the ruin's gaps, among the ruined tours, which now have room for it.
    pub fn exchange_tails_at_gap(&mut self) {
        if self.gaps.len() < 2 {
            return;
        }
        let (slot, cut) = self.random.pick(&self.gaps);
        self.nearby.clear();
        self.gaps.iter().for_each(|gap| _ = self.nearby.insert(gap.0));
        if !self.state.tours[slot].is_empty() {
            self.exchange_best_tails(slot, cut.min(self.state.tours[slot].len() + 1), f64::INFINITY);
        }
    }

    /// Compares by distance alone; the exact cost decides later whether the step stays.
    fn exchange_best_tails(&mut self, slot: usize, cut: usize, allowance: f64) {
        let (context, a) = (self.context, &self.state.tours[slot]);
        let (travel, vehicles) = (&context.problem.travel, &context.problem.vehicles);
        let (a_head, a_tail, a_loads) = (&a.stops[cut - 1], &a.stops[cut], loads(&a.stops[..cut]));
        let (mut best, mut least) = (None, allowance / vehicles[a.vehicle].empty_rate().max(f64::MIN_POSITIVE));
        for &other in self.nearby.slots.iter().filter(|&&other| other != slot && !self.state.tours[other].is_empty()) {
            let b = &self.state.tours[other];
            let fits = |tour: &Tour, load: (Load, Load)| load.0.max(load.1) <= tour.capacity;
            let splits_fit = |kept: (Load, Load)| {
                fits(a, kept) && fits(b, (a.delivered + b.delivered - kept.0, a.collected + b.collected - kept.1))
            };
            let mut b_loads = (0, 0);
            for (index, pair) in b.stops.windows(2).enumerate() {
                let (b_head, b_tail) = (&pair[0], &pair[1]);
                b_loads = (b_loads.0 + b_head.delivery, b_loads.1 + b_head.pickup);
                let is_idle =
                    a.vehicle == b.vehicle && ((cut == 1 && index == 0) || (cut > a.len() && index == b.len()));
                let mut consider = |rise: f64, is_reversed: bool| {
                    if rise - a_tail.leg - b_tail.leg < least {
                        least = rise - a_tail.leg - b_tail.leg;
                        best = Some(Exchange { slots: [slot, other], cuts: [cut, index + 1], is_reversed });
                    }
                };
                if !is_idle && splits_fit((a_loads.0 + b.delivered - b_loads.0, a_loads.1 + b.collected - b_loads.1)) {
                    let (first, second) = (travel.leg(a_head.node, b_tail.node), travel.leg(b_head.node, a_tail.node));
                    let is_in_time =
                        |head: &Stop, drive: f64, tail: &Stop| head.leave + drive <= tail.latest + TOLERANCE;
                    if context.timing == timing::NONE
                        || (is_in_time(a_head, first.1, b_tail) && is_in_time(b_head, second.1, a_tail))
                    {
                        consider(first.0 + second.0, false);
                    }
                }
                let is_idle = (cut == 1 && index == b.len()) || (cut > a.len() && index == 0);
                if context.is_reversible && !is_idle && splits_fit((a_loads.0 + b_loads.0, a_loads.1 + b_loads.1)) {
                    consider(
                        travel.distance(a_head.node, b_head.node) + travel.distance(a_tail.node, b_tail.node),
                        true,
                    );
                }
            }
        }
        best.into_iter().for_each(|exchange| self.exchange(exchange));
    }

    fn exchange(&mut self, Exchange { slots, cuts, is_reversed }: Exchange) {
        let [(a_head, a_tail), (b_head, b_tail)] =
            [0, 1].map(|side| self.state.tours[slots[side]].calls().split_at(cuts[side] - 1));
        let [first, second] = &mut self.drafts;
        first.clear();
        second.clear();
        if is_reversed {
            first.extend(a_head.iter().chain(b_head.iter().rev()).map(Stop::visit));
            second.extend(a_tail.iter().rev().chain(b_tail).map(Stop::visit));
        } else {
            first.extend(a_head.iter().chain(b_tail).map(Stop::visit));
            second.extend(b_head.iter().chain(a_tail).map(Stop::visit));
        }
        for side in [0, 1] {
            if self.context.can_split {
                merge_repeats(&mut self.drafts[side]);
            }
            self.state.assign(slots[side], self.state.tours[slots[side]].vehicle, &self.drafts[side], cuts[side]);
        }
    }

    /// Reverses the run from `seed` to a near neighbour on the same tour, or else the whole tour.
    pub fn reverse_from(&mut self, seed: usize) {
        let (slot, position) = self.random_visit(seed);
        let (tour, orders) = (&self.state.tours[slot], &self.state.orders);
        let mates = self
            .context
            .neighbours
            .of(seed)
            .iter()
            .map(|&other| other as usize)
            .filter(|&other| orders[other].tours.contains(&(slot as u32)));
        let mate =
            mates.map(|mate| tour.position(mate)).filter(|mate| mate.abs_diff(position) > 1).nth(self.random.below(3));
        let shift = self.random.below(2);
        let run = mate
            .filter(|_| self.random.chance(0.8))
            .map_or(0..tour.len(), |mate| mate.min(position) - shift..mate.max(position) - shift);
        if run.len() > 3
            && !self.context.is_reversible
            && self.context.timing != timing::NONE
            && self.random.chance(0.8)
        {
            return;
        }
        self.drafts[0].clear();
        self.drafts[0].extend(tour.visits());
        self.drafts[0][run].reverse();
        self.state.assign(slot, tour.vehicle, &self.drafts[0], position);
    }
}

fn loads(stops: &[Stop]) -> (Load, Load) {
    stops.iter().fold((0, 0), |sums, stop| (sums.0 + stop.delivery, sums.1 + stop.pickup))
}
