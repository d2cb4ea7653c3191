//! Moving goods between two visits to one customer, where amounts change fuel or time.

use super::shares::take;
use crate::problem::{Amounts, Load};
use crate::rules::splitting;
use crate::search::operator::{Operator, Step};
use crate::search::params::reshare::PASS_BACK_CHANCE;
use crate::solution::Solution;

/// Reshares a split customer on a route through the seed.
#[derive(Default)]
pub struct Reshare;

/// A route's first visit to a customer, or its last: they differ if it calls on several trips.
#[derive(Clone, Copy)]
struct Side {
    slot: usize,
    is_last: bool,
}

impl Side {
    /// Edits move visits, so each looks its visit up afresh.
    fn position(self, solution: &Solution, customer: usize) -> Option<usize> {
        let mut positions = solution.route(self.slot).positions(customer);
        if self.is_last { positions.last() } else { positions.next() }
    }

    fn take(self, solution: &mut Solution, customer: usize, wanted: Amounts) -> Amounts {
        self.position(solution, customer).map_or(Amounts::ZERO, |position| take(solution, self.slot, position, wanted))
    }

    /// Adds up to `amounts`, as far as there is room. The rest is left to insertion.
    fn give(self, solution: &mut Solution, customer: usize, amounts: Amounts) {
        if let Some(position) = self.position(solution, customer).filter(|_| amounts != Amounts::ZERO) {
            let (problem, left) = (solution.problem(), solution.coverage(customer).left);
            let room = solution.route(self.slot).room_at(problem, position);
            let amounts = splitting::shares(problem, &problem.nodes[customer], left, amounts.min(room));
            solution.top_up(self.slot, position, amounts);
        }
    }
}

impl Operator for Reshare {
    fn apply(&mut self, step: &mut Step) -> bool {
        if step.solution.coverage(step.seed).routes.is_empty() {
            return false;
        }
        let (slot, position) = step.random_visit(step.seed);
        let (problem, solution, random) = (step.context.problem, &mut *step.solution, &mut *step.random);
        let (before, after) = solution.route(slot).inner().split_at(position - 1);
        let mut customers = after.iter().chain(before).map(|stop| stop.node);
        let Some(customer) = customers.find(|&node| solution.coverage(node).routes.len() > 1) else { return false };
        let routes = &solution.coverage(customer).routes;
        let other =
            Some(random.pick(&routes[1..]) as usize).filter(|&other| other != slot).unwrap_or(routes[0] as usize);
        let sides = (Side { slot, is_last: false }, Side { slot: other, is_last: other == slot });
        let (from, to) = if random.chance(0.5) { sides } else { (sides.1, sides.0) };
        // Sizes are uniform on a log scale: small ones tune a share, and large ones empty a visit or fill a vehicle.
        let unit =
            splitting::one_unit(problem, &problem.nodes[customer]).bulk() + Load::from(problem.split_by.is_some());
        let units = (problem.nodes[customer].order().bulk() / unit + 2) as f64;
        let size = units.powf(random.unit()) as Load * unit;
        let (delivery, pickup) = random.pick(&[(size, 0), (0, size), (size, size), (size, -size)]);
        let moved = take_off(solution, customer, from, to, Amounts::new(delivery, pickup));
        // A second customer on both routes can pass the same amounts back, which leaves the loads as they were.
        let mut others = solution.route(to.slot).inner().iter().map(|stop| stop.node).filter(|&node| node != customer);
        let shared =
            others.find(|&node| solution.coverage(node).routes.len() > 1 && solution.coverage(node).is_on(from.slot));
        if let Some(second) = shared.filter(|_| random.chance(PASS_BACK_CHANCE)) {
            let back = take_off(solution, second, to, from, moved);
            put_on(solution, second, to, from, back);
        }
        put_on(solution, customer, from, to, moved);
        true
    }
}

/// The amounts that go forwards, and the pickup that, being negative, goes back.
fn directions(amounts: Amounts) -> (Amounts, Amounts) {
    (Amounts::new(amounts.delivery, amounts.pickup.max(0)), Amounts::new(0, (-amounts.pickup).max(0)))
}

/// Takes up to `wanted` off the visits that are to give it, and returns what it took.
fn take_off(solution: &mut Solution, customer: usize, from: Side, to: Side, wanted: Amounts) -> Amounts {
    let (forwards, back) = directions(wanted);
    from.take(solution, customer, forwards) - Amounts::new(0, to.take(solution, customer, back).pickup)
}

/// Adds what [`take_off`] took to the opposite visits.
fn put_on(solution: &mut Solution, customer: usize, from: Side, to: Side, moved: Amounts) {
    let (forwards, back) = directions(moved);
    to.give(solution, customer, forwards);
    from.give(solution, customer, back);
}
