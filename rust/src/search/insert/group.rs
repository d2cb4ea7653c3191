//! Inserting the customers of a group, which go one after another into the route that the first of them takes.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::strategy::Strategy;
use crate::problem::{Problem, Vehicle};
use crate::rules::compatibility;
use crate::search::operator::Step;
use crate::search::params::groups::*;
use crate::solution::{Binding, Leeway, Solution};

/// The routes that a scan is to try.
pub struct Choice {
    /// Whether it tries the nearby routes, or else at most the one in this slot.
    pub nearby: bool,
    pub only: Option<usize>,
    pub new_route: bool,
    /// In an unrolled week, the days and the vehicle that those routes may have.
    pub leeway: Leeway,
    /// Those whom the vehicle must be able to serve as well.
    pub companions: SmallVec<[usize; 4]>,
}

impl Choice {
    pub fn any_route() -> Self {
        Self { only: None, nearby: true, new_route: true, leeway: Leeway::ANY, companions: SmallVec::new() }
    }

    /// Whether it tries a new route of this type.
    #[inline(always)]
    pub fn may_open(&self, vehicle: &Vehicle) -> bool {
        self.new_route && self.leeway.admits(vehicle)
    }

    /// Whether a vehicle may serve all the companions.
    #[inline]
    pub fn suits(&self, problem: &Problem, vehicle: &Vehicle) -> bool {
        // A companion on another day binds nobody.
        self.companions.iter().all(|&companion| {
            !problem.nodes[companion].days.meets(vehicle.days) || compatibility::allows(problem, vehicle, companion)
        })
    }

    fn route(slot: usize) -> Self {
        Self { only: Some(slot), nearby: false, new_route: false, ..Self::any_route() }
    }
}

/// The choices for a customer in a group, to be tried in turn until one has a place for it.
pub fn choices(step: &mut Step, customer: usize, strategy: Strategy) -> SmallVec<[Choice; 2]> {
    let (context, solution) = (step.context, &*step.solution);
    // In a week, the binding differs from day to day, and is applied when the routes are listed.
    match if context.problem.uses.days { Binding::AnyRoute } else { solution.binding(customer, 0) } {
        Binding::NoRoute => return SmallVec::new(),
        Binding::Route(slot) => return SmallVec::from_iter([Choice::route(slot)]),
        Binding::AnyRoute => {}
    }
    let is_random = strategy.blink > 0.0;
    if is_random && step.random.chance(APART_CHANCE) {
        return SmallVec::from_iter([Choice::any_route()]);
    }
    let members = context.problem.groups.members_with(customer);
    let route_of = |other: usize| solution.coverage(other).routes.first().map(|&slot| slot as usize);
    let mut first = match members.iter().find_map(|&member| route_of(member)) {
        Some(slot) => Choice::route(slot),
        None if is_random && step.random.chance(RANDOM_ROUTE_CHANCE) => {
            // A neighbour that has no route stands for a new one.
            let neighbour = context.near(step.random.pick(members)).nth(step.random.below(2 * members.len() + 8));
            neighbour.and_then(route_of).map_or(Choice { nearby: false, ..Choice::any_route() }, Choice::route)
        }
        None => Choice::any_route(),
    };
    first.companions.extend(members.iter().copied().filter(|&member| route_of(member).is_none()));
    SmallVec::from_iter([first, Choice::any_route()])
}

/// Moves the customers of each group up to the first of them in a `queue`, and otherwise keeps its order.
pub fn gather(problem: &Problem, queue: &mut [(f64, usize)]) {
    gather_by(queue, |customer| problem.groups.index_of(customer));
}

/// The same for any way to tell a customer's group.
pub fn gather_by(queue: &mut [(f64, usize)], group_of: impl Fn(usize) -> Option<usize>) {
    let group_of = |entry: &(f64, usize)| group_of(entry.1);
    if queue.len() > SHORT_QUEUE {
        let (mut firsts, mut places) = (HashMap::new(), Vec::with_capacity(queue.len()));
        for (index, entry) in queue.iter().enumerate() {
            places.push((group_of(entry).map_or(index, |group| *firsts.entry(group).or_insert(index)), *entry));
        }
        places.sort_by_key(|own| own.0);
        queue.iter_mut().zip(places).for_each(|(entry, own)| *entry = own.1);
        return;
    }
    for index in 0..queue.len() {
        if let Some(group) = group_of(&queue[index])
            && let Some(ahead) = queue[index + 1..].iter().position(|entry| group_of(entry) == Some(group))
        {
            queue[index + 1..=index + 1 + ahead].rotate_right(1);
        }
    }
}

/// The skip costs of those who have a visit, and would lose it if this customer were left out.
pub fn prizes_of_successors(solution: &Solution, customer: usize) -> f64 {
    let problem = solution.problem();
    let ends = |node: usize| std::iter::once(node).chain(problem.nodes[node].shipment.partner());
    let (mut reached, mut next) = (SmallVec::<[usize; 8]>::from_iter(ends(customer)), 0);
    let own = reached.len();
    while let Some(&earlier) = reached.get(next) {
        for later in problem.groups.successors(earlier).iter().flat_map(|&later| ends(later)) {
            if !reached.contains(&later) {
                reached.push(later);
            }
        }
        next += 1;
    }
    let served = reached[own..].iter().filter(|&&later| !solution.coverage(later).routes.is_empty());
    served.map(|&later| problem.nodes[later].skip_cost).sum()
}
