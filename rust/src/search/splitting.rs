//! The choice between serving a customer whole and serving a part of it next.

use super::context::Context;
use super::scan::{Offer, Target};
use super::state::Order;
use crate::problem::{Load, Node};
use crate::random::Random;

/// How many of the best parts are tried in combination.
const MAX_COMBINED: usize = 7;

/// When a step splits an order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Splitting {
    /// Only if no vehicle takes it whole.
    IfNeeded,
    /// Also if some parts together cost less than the whole.
    IfCheaper,
    /// Whenever a part costs less per unit, which fills vehicles and saves whole routes later.
    ByUnitCost,
}

/// The offer to take now, from the best `whole` one and the `parts`.
pub fn choose(
    context: &Context,
    node: &Node,
    order: &Order,
    splitting: Splitting,
    whole: Option<Offer>,
    parts: &mut Vec<Offer>,
) -> Option<Offer> {
    let limit = whole.map_or(f64::INFINITY, |whole| whole.cost);
    parts.retain(|part| part.amount() > 0 && part.cost < limit);
    parts.sort_unstable_by(|a, b| a.unit_cost().total_cmp(&b.unit_cost()));
    let visits_left = node.max_visits - order.tours.len();
    let can_finish = |part: &&Offer| {
        let rest = (order.left.0 - part.amounts.0).max(order.left.1 - part.amounts.1);
        rest <= context
            .greatest_capacity
            .saturating_mul(visits_left.saturating_sub(new_visits(part)).min(1 << 30) as Load)
    };
    let cheapest = parts.iter().find(can_finish).copied();
    if splitting == Splitting::ByUnitCost
        && cheapest.is_some_and(|part| whole.is_none_or(|whole| part.unit_cost() < whole.unit_cost()))
    {
        return cheapest;
    }
    let (mut least, mut first) = (limit, None);
    cover(&parts[..parts.len().min(MAX_COMBINED)], order.left, visits_left, 0.0, &mut least, None, &mut first);
    first.or(whole).or(cheapest).or_else(|| parts.iter().max_by_key(|part| part.amount()).copied())
}

/// Nothing, everything, or anything between.
pub fn random_share(random: &mut Random, amount: Load) -> Load {
    let between = (random.unit() * (amount + 1) as f64) as Load;
    random.pick(&[0, amount, between, between])
}

fn new_visits(part: &Offer) -> usize {
    usize::from(!matches!(part.target, Target::Visit(_)))
}

/// Looks for parts that together move `left` for less than `least`, and notes the first of the best set.
fn cover(
    parts: &[Offer],
    left: (Load, Load),
    visits: usize,
    cost: f64,
    least: &mut f64,
    head: Option<Offer>,
    first: &mut Option<Offer>,
) {
    for (index, part) in parts.iter().enumerate() {
        let (cost, head) = (cost + part.cost, head.or(Some(*part)));
        let Some(visits) = visits.checked_sub(new_visits(part)).filter(|_| cost < *least) else { continue };
        let left = (left.0 - part.amounts.0, left.1 - part.amounts.1);
        if left.0 <= 0 && left.1 <= 0 {
            (*least, *first) = (cost, head);
        } else {
            cover(&parts[index + 1..], left, visits, cost, least, head, first);
        }
    }
}
