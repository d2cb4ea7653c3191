//! The choice between serving a customer whole and serving a part of it next.

use super::insertion::{Insertion, Target};
use super::strategy::Splitting;
use crate::problem::{Amounts, Load, Node};
use crate::random::Random;
use crate::search::context::Context;
use crate::search::params::insert::MAX_COMBINED;
use crate::solution::Coverage;

/// The insertion to make now, from the best `whole` one and the `parts`.
pub fn choose(
    context: &Context,
    node: &Node,
    order: &Coverage,
    splitting: Splitting,
    whole: Option<Insertion>,
    parts: &mut Vec<Insertion>,
) -> Option<Insertion> {
    let limit = whole.map_or(f64::INFINITY, |whole| whole.cost);
    parts.retain(|part| part.amounts.total() > 0 && part.cost < limit);
    parts.sort_unstable_by(|a, b| a.unit_cost().total_cmp(&b.unit_cost()));
    let visits_left = node.max_visits - order.routes.len();
    let can_finish = |part: &&Insertion| {
        let later_visits = visits_left.saturating_sub(new_visits(part)) as Load;
        (order.left - part.amounts).bulk() <= context.greatest_capacity.saturating_mul(later_visits)
    };
    let cheapest = parts.iter().find(can_finish).copied();
    if splitting == Splitting::ByUnitCost
        && cheapest.is_some_and(|part| whole.is_none_or(|whole| part.unit_cost() < whole.unit_cost()))
    {
        return cheapest;
    }
    let mut best = Cover { cost: limit, first: None };
    best.search(&parts[..parts.len().min(MAX_COMBINED)], order.left, visits_left, Cover { cost: 0.0, first: None });
    best.first.copied().or(whole).or(cheapest).or_else(|| parts.iter().max_by_key(|part| part.amounts.total()).copied())
}

/// Of each kind: nothing, everything, or anything between.
pub fn random_shares(random: &mut Random, amounts: Amounts) -> Amounts {
    let mut share = |amount: Load| {
        let between = (random.unit() * (amount + 1) as f64) as Load;
        random.pick(&[0, amount, between, between])
    };
    Amounts::new(share(amounts.delivery), share(amounts.pickup))
}

fn new_visits(part: &Insertion) -> usize {
    usize::from(!matches!(part.target, Target::Visit(_)))
}

/// A set of parts, by its cost and its first member.
#[derive(Clone, Copy)]
struct Cover<'a> {
    cost: f64,
    first: Option<&'a Insertion>,
}

impl<'a> Cover<'a> {
    /// Becomes any cheaper set that adds some of `parts` to those `chosen`, and so moves all that is `left`.
    fn search(&mut self, parts: &'a [Insertion], left: Amounts, visits: usize, chosen: Self) {
        for (index, part) in parts.iter().enumerate() {
            let (chosen, left) =
                (Self { cost: chosen.cost + part.cost, first: chosen.first.or(Some(part)) }, left - part.amounts);
            match visits.checked_sub(new_visits(part)).filter(|_| chosen.cost < self.cost) {
                Some(_) if left.bulk() <= 0 => *self = chosen,
                Some(visits) => self.search(&parts[index + 1..], left, visits, chosen),
                None => {}
            }
        }
    }
}
