//! Taking goods off a visit, for the operators that move shares.

use crate::problem::Amounts;
use crate::rules::splitting;
use crate::solution::Solution;

/// Takes up to `wanted` off the visit at `position`, or all of it if too little would stay. Returns what it took.
pub fn take(solution: &mut Solution, slot: usize, position: usize, wanted: Amounts) -> Amounts {
    if wanted == Amounts::ZERO {
        return wanted;
    }
    let (problem, visit) = (solution.problem(), solution.route(slot).stops[position].activity());
    let taken = splitting::shares(problem, &problem.nodes[visit.node], visit.amounts(), wanted);
    if visit.amount() - taken.total() < splitting::least_part(&problem.nodes[visit.node]) {
        solution.remove(slot, &[(position, position + 1)]);
        return visit.amounts();
    }
    solution.top_up(slot, position, -taken);
    taken
}
