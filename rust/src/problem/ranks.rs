//! Ranks: no number of orders of a lower rank displaces one of a higher.

use std::collections::BTreeMap;

use super::Node;

/// The bits of an `i128` that are left for weights, beside those of a shortfall and of its sum over all customers.
const WEIGHT_BITS: usize = 68;

/// Gives each rank a weight under which finishing one of its orders outweighs all lower orders together.
/// Dozens of ranks would need more bits than there are. They then share them evenly, which keeps their order.
pub(super) fn weigh(customers: &mut [Node]) {
    let mut counts = BTreeMap::new();
    customers.iter().for_each(|customer| *counts.entry(customer.rank).or_insert(0usize) += 1);
    let mut next = 0;
    let mut exponent = |count: usize| {
        // Finishing an order earns at least half of its weight, hence the factor of two.
        let own = next;
        next += (2 * count + 1).next_power_of_two().ilog2() as usize;
        own
    };
    let exponents: BTreeMap<_, _> = counts.into_iter().map(|(rank, count)| (rank, exponent(count))).collect();
    let highest = exponents.values().copied().max().unwrap_or(0).max(WEIGHT_BITS);
    for customer in customers {
        customer.weight_exponent = (exponents[&customer.rank] * WEIGHT_BITS / highest) as u8;
    }
}
