//! A whole new route by a random walk. Insertion adds one customer at a time, so it cannot start a
//! route that only works with several: a one-way ring, or a stop that is in time only by a detour.

use super::shares::take;
use crate::problem::{Activity, Amounts, Load, Vehicle, max};
use crate::rules::load::{self, Room};
use crate::rules::{splitting, time, trips};
use crate::search::insert::random_shares;
use crate::search::operator::{Operator, Step};
use crate::search::params::random_walk::*;

/// Walks from a depot along usable roads until it has passed the seed and can end.
#[derive(Default)]
pub struct RandomWalk {
    walk: Vec<Activity>,
}

impl Operator for RandomWalk {
    fn apply(&mut self, step: &mut Step) -> bool {
        let problem = step.context.problem;
        let vehicle = &problem.vehicles[step.random_type(problem.nodes[step.seed].days)];
        if !step.solution.can_open(vehicle.number) {
            let mut slots = step.slots_from_random().map(|slot| (slot, step.solution.route(slot)));
            let Some((slot, _)) = slots.find(|(_, route)| route.vehicle == vehicle.number && !route.is_empty()) else {
                return true;
            };
            step.solution.dissolve(slot);
        }
        self.walk(step, vehicle);
        if !self.walk.is_empty() {
            let slot = step.solution.open(vehicle.number);
            step.solution.assign(slot, vehicle.number, &self.walk, 1 + step.random.below(self.walk.len()));
        }
        true
    }
}

impl RandomWalk {
    fn walk(&mut self, step: &mut Step, vehicle: &Vehicle) {
        let (context, problem, goal, walk) = (step.context, step.context.problem, step.seed, &mut self.walk);
        let (roads, tolerance, empty) = (problem.roads(vehicle), problem.tolerance, load::room(vehicle.capacity, 0, 0));
        let (mut here, mut now, mut room) = (vehicle.start, vehicle.depart_from, empty);
        let (mut has_passed, mut trip_begins, mut trips) = (false, 0, 1);
        walk.clear();
        let may_end = |here: usize, now: f64| now + roads.leg(here, vehicle.end).1 < vehicle.end_by + tolerance.slack();
        while !(has_passed && may_end(here, now) && step.random.chance(END_CHANCE)) {
            if walk.len() > trip_begins && trips::may_make(vehicle, trips + 1) && step.random.chance(RELOAD_CHANCE) {
                let depot = step.random.pick(&vehicle.reload_depots);
                walk.push(Activity::reload(depot));
                (now, here, room) = (now + roads.leg(here, depot).1 + vehicle.reload_time, depot, empty);
                (trip_begins, trips) = (walk.len(), trips + 1);
            }
            let start_at = |next: usize| max(now + roads.leg(here, next).1, problem.nodes[next].window.first);
            let is_usable = |&next: &usize| {
                start_at(next) < problem.nodes[next].window.last + tolerance.slack()
                    && problem.nodes[next].days.meets(vehicle.days)
                    && walk.iter().all(|visit| visit.node != next)
            };
            let near = context.near(if problem.is_depot(here) { goal } else { here });
            let direct = Some(goal).filter(is_usable).filter(|_| step.random.chance(STRAIGHT_TO_GOAL_CHANCE));
            let next =
                direct.or_else(|| near.chain([goal]).filter(is_usable).take(1 + step.random.below(NEAREST)).last());
            let Some(next) = next.or_else(|| problem.customers().take_while(|_| walk.is_empty()).find(is_usable))
            else {
                break;
            };
            let Some(amounts) = borrow_share(step, next, room).or_else(|| take_over(step, next, room)) else { break };
            now = start_at(next) + time::stay(problem, next, amounts.total());
            // Loads on the way are left for the route to check: the order of visits decides them.
            (here, room) = (next, room - amounts);
            has_passed |= next == goal;
            walk.push(Activity::new(next, amounts));
        }
    }
}

/// Now and then, a share of a visit that stays in its route: two routes may both need to pass one customer.
fn borrow_share(step: &mut Step, customer: usize, room: Amounts) -> Option<Amounts> {
    let (node, visits) = (&step.context.problem.nodes[customer], step.solution.coverage(customer).routes.len());
    if visits == 0 || !splitting::allows_another_visit(node, visits) || !step.random.chance(BORROW_CHANCE) {
        return None;
    }
    let (slot, position) = step.random_visit(customer);
    let wanted = random_shares(step.random, step.solution.route(slot).stops[position].amounts).min(room);
    Some(take(step.solution, slot, position, wanted)).filter(|taken| taken.total() >= splitting::least_part(node))
}

/// Withdraws an order, for a visit with all of it if it fits, and otherwise or now and then with a part.
fn take_over(step: &mut Step, customer: usize, room: Amounts) -> Option<Amounts> {
    let (problem, node) = (step.context.problem, &step.context.problem.nodes[customer]);
    let whole = Some(node.order()).filter(|&order| Room { amounts: room, total: Load::MAX }.takes(order));
    let total = step.random.pick(&[
        node.min_split.max(splitting::one_unit(problem, node).bulk()),
        node.order().total() / 2,
        Load::MAX,
    ]);
    let part = splitting::part(problem, node, 0, node.order(), Room { amounts: room, total });
    let amounts = if step.random.chance(PART_CHANCE) { part.or(whole) } else { whole.or(part) }?;
    step.solution.withdraw(customer);
    Some(amounts)
}
