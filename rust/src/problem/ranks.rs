//! Ranks: no number of orders of a lower rank displaces one of a higher.

use super::Node;

/// Numbers the ranks that there are from 0, highest first, and returns how many those are.
pub(super) fn number(customers: &mut [Node]) -> usize {
    let mut ranks: Vec<_> = customers.iter().map(|customer| customer.rank).collect();
    ranks.sort_unstable();
    ranks.dedup();
    for customer in customers {
        customer.tier = (ranks.len() - ranks.partition_point(|&rank| rank <= customer.rank)) as u32;
    }
    ranks.len()
}
