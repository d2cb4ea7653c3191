//! Routes whose shares are known only within ranges: a bound on their cost, and how ranges narrow.

use crate::problem::{Amounts, Load, Problem, Route, Visit};
use crate::rules::time::PlainTimer;
use crate::rules::{haul_cost, splitting};

/// A route with the least that each visit may move, and the same with the most.
#[derive(Clone)]
pub struct OpenRoute {
    pub least: Route,
    pub most: Vec<Visit>,
}

/// One share's range: the route, the position, and whether it is of the pickup.
pub type Share = (usize, usize, bool);

fn amount(visit: &mut Visit, is_pickup: bool) -> &mut Load {
    if is_pickup { &mut visit.pickup } else { &mut visit.delivery }
}

impl OpenRoute {
    /// Each visit may move anything from its own amounts up to the whole order.
    pub fn new(problem: &Problem, vehicle: usize, visits: &[Visit]) -> Self {
        Self {
            least: Route { vehicle, activities: visits.to_vec() },
            most: visits.iter().map(|visit| problem.whole(visit.node)).collect(),
        }
    }

    /// No choice of shares costs less; `None` if none keeps the rules. More load must not lower the cost.
    pub fn least_cost(&self, problem: &Problem, [quick, slow]: &mut [PlainTimer; 2]) -> Option<f64> {
        let vehicle = &problem.vehicles[self.least.vehicle];
        let haul = haul_cost(problem, vehicle, &self.least.activities)?;
        quick.load(problem, vehicle, &self.least.activities);
        if problem.waits_by_choice || self.least.activities == self.most {
            return Some(haul + quick.best(problem.waits_by_choice)?);
        }
        slow.load(problem, vehicle, &self.most);
        Some(haul + quick.least_up_to(slow)?)
    }
}

/// The least and the most of a share.
pub fn range(routes: &mut [OpenRoute], (route, position, is_pickup): Share) -> (&mut Load, &mut Load) {
    let OpenRoute { least, most } = &mut routes[route];
    (amount(&mut least.activities[position], is_pickup), amount(&mut most[position], is_pickup))
}

/// Narrows the `shares` of an amount to legal ones that can add up to `total`. `None` if there are none.
pub fn narrow(problem: &Problem, routes: &mut [OpenRoute], shares: &[Share], total: Load) -> Option<()> {
    let (mut all_least, mut all_most) = (0, 0);
    for &share in shares {
        let (least, most) = range(routes, share);
        (all_least, all_most) = (all_least + *least, all_most + *most);
    }
    if !(all_least..=all_most).contains(&total) {
        return None;
    }
    for &share in shares {
        let (least, most) = range(routes, share);
        let (at_least, at_most) = (total - (all_most - *most), total - (all_least - *least));
        // What a legal share leaves is a legal share too.
        *least = total - splitting::Unit::Ticks(problem.split_unit).share(total, total - at_least.max(*least));
        *most = splitting::Unit::Ticks(problem.split_unit).share(total, at_most.min(*most));
        if least > most {
            return None;
        }
    }
    Some(())
}

/// Whether the visits to each customer add up to its order, and each is a legal share of it.
pub fn are_legal(problem: &Problem, routes: &[OpenRoute]) -> bool {
    problem.customers().all(|node| {
        let visits = routes.iter().flat_map(|route| &route.most).filter(|visit| visit.node == node);
        let (order, visits) = (&problem.nodes[node], visits.map(Visit::amounts).collect::<Vec<_>>());
        visits.iter().copied().sum::<Amounts>() == order.order()
            && splitting::breaches(problem, order, &visits).is_empty()
    })
}
