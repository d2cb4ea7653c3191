//! What is done stays done, and goods stay on the trip that has loaded them. A change may break any other rule.

use std::collections::BTreeMap;

use crate::problem::{Load, Problem};
use crate::record::{Report, Stage, StatedActivity, StatedPlan, StatedRoute};
use crate::rules::shipments;

/// Why a change cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// It moves or alters a visit that was reported.
    Reported,
    /// It alters what is taken as done, or the stop that the vehicle is driving to, or puts something before those.
    Past,
    /// It gives work to a vehicle that is out of service.
    Down,
    /// It takes goods off the trip that has them on board.
    OnBoard,
    /// It has a trip deliver goods that it left without.
    NotLoaded,
}

/// A change that cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objection {
    /// Why not.
    pub ground: Ground,
    /// The index of the route, among those before the change.
    pub route: usize,
    /// The stop that it is about.
    pub node: usize,
}

/// By customer.
type Goods = BTreeMap<usize, Load>;

/// The first objection to an edit that turns some routes into those `after`.
pub fn objection_to_edit(problem: &Problem, before: &StatedPlan, after: &[StatedRoute]) -> Option<Objection> {
    before.routes.iter().enumerate().find_map(|(route, old)| {
        let new = activities_of_the_same_vehicle(old, after);
        let (ground, node) = change_of_past(old, new).or_else(|| change_of_goods(problem, before, old, new))?;
        Some(Objection { ground, route, node })
    })
}

/// The first objection to going over to another version of a plan, which may have other orders and other assumptions.
/// Only reports count, and only goods that would pass from one vehicle to another.
pub fn objection_to_version(problem: &Problem, before: &StatedPlan, after: &[StatedRoute]) -> Option<Objection> {
    before.routes.iter().enumerate().find_map(|(route, old)| {
        let is_its_own = |other: &StatedRoute| is_same_route(old, other);
        if old.who.is_down || after.iter().any(|new| is_its_own(new) && new.who.is_down) {
            return None;
        }
        let of_others = |routes: &[StatedRoute], node: usize| -> Load {
            let visits = routes.iter().filter(|other| !is_its_own(other)).flat_map(|other| &other.activities);
            visits.filter(|visit| visit.activity.node == node).map(planned_delivery).sum()
        };
        let of_reported_trip = |activities: &[StatedActivity]| {
            let last = activities.iter().rposition(|visit| visit.is_reported(Report::has_begun))?;
            Some(goods_of_trip(problem, activities, last + 1))
        };
        let had = of_reported_trip(&old.activities)?;
        let has = of_reported_trip(activities_of_the_same_vehicle(old, after))?;
        let has_changed_vehicle =
            |&(_, node): &(Ground, usize)| of_others(&before.routes, node) != of_others(after, node);
        let (ground, node) = differences(&had, &has).find(has_changed_vehicle)?;
        Some(Objection { ground, route, node })
    })
}

/// The customers whose goods one of a plan's routes has loaded for its present trip.
pub fn goods_on_board(problem: &Problem, plan: &StatedPlan, route: &StatedRoute) -> Vec<usize> {
    if !is_under_way(plan, route) {
        return Vec::new();
    }
    goods_of_trip(problem, &route.activities, done(&route.activities)).into_keys().collect()
}

fn is_same_route(one: &StatedRoute, other: &StatedRoute) -> bool {
    one.who.is_same_vehicle(&other.who) && one.who.day == other.who.day
}

fn activities_of_the_same_vehicle<'a>(route: &StatedRoute, others: &'a [StatedRoute]) -> &'a [StatedActivity] {
    others.iter().find(|other| is_same_route(route, other)).map_or(&[], |other| &other.activities)
}

fn is_under_way(plan: &StatedPlan, route: &StatedRoute) -> bool {
    route.had_left(plan.now_for(route)) && !route.who.is_down
}

/// How many activities can no longer change.
pub(super) fn settled(activities: &[StatedActivity]) -> usize {
    activities.iter().rposition(|at| at.stage != Stage::Planned).map_or(0, |last| last + 1)
}

/// How many have begun. A reload that the vehicle is only driving to has loaded nothing yet.
fn done(activities: &[StatedActivity]) -> usize {
    activities.iter().rposition(|at| at.stage == Stage::Done).map_or(0, |last| last + 1)
}

fn change_of_past(old: &StatedRoute, new: &[StatedActivity]) -> Option<(Ground, usize)> {
    let past = &old.activities[..settled(&old.activities)];
    let is_same =
        |one: &StatedActivity, other: &StatedActivity| one.activity == other.activity && one.stage == other.stage;
    for (index, at) in past.iter().enumerate() {
        if !new.get(index).is_some_and(|other| is_same(at, other)) {
            let is_gone = !new.iter().any(|other| is_same(at, other));
            let ground = if is_gone && at.is_reported(Report::has_begun) { Ground::Reported } else { Ground::Past };
            return Some((ground, at.activity.node));
        }
    }
    new.get(past.len()).filter(|_| old.who.is_down).map(|added| (Ground::Down, added.activity.node))
}

pub(super) fn change_of_goods(
    problem: &Problem,
    plan: &StatedPlan,
    old: &StatedRoute,
    new: &[StatedActivity],
) -> Option<(Ground, usize)> {
    if !is_under_way(plan, old) {
        return None;
    }
    let begun = done(&old.activities);
    let (had, has) = (goods_of_trip(problem, &old.activities, begun), goods_of_trip(problem, new, begun));
    differences(&had, &has).next()
}

fn differences<'a>(had: &'a Goods, has: &'a Goods) -> impl Iterator<Item = (Ground, usize)> + 'a {
    let beyond = |more: &'a Goods, less: &'a Goods, ground: Ground| {
        let exceeding = more.iter().filter(|&(node, amount)| less.get(node).is_none_or(|other| other < amount));
        exceeding.map(move |(&node, _)| (ground, node))
    };
    beyond(had, has, Ground::OnBoard).chain(beyond(has, had, Ground::NotLoaded))
}

/// What the trip that a vehicle is on after so many activities has loaded: at its depot, or at a shipment's sender.
fn goods_of_trip(problem: &Problem, activities: &[StatedActivity], begun: usize) -> Goods {
    let begun = begun.min(activities.len());
    let first = activities[..begun].iter().rposition(|at| at.is_reload).map_or(0, |reload| reload + 1);
    let mut goods = Goods::new();
    for visit in activities[first..].iter().take_while(|at| !at.is_reload) {
        let node = visit.activity.node;
        if !problem.has_node(node) || planned_delivery(visit) == 0 {
            continue;
        }
        let is_collected = activities[first..begun].iter().any(|sender| sender.receiver == Some(node));
        if is_collected || shipments::is_loaded_at_depot(problem, node) {
            // A second try has the goods of the first.
            let amount = goods.entry(node).or_default();
            *amount = planned_delivery(visit).max(*amount);
        }
    }
    goods
}

fn planned_delivery(visit: &StatedActivity) -> Load {
    visit.report.as_ref().map_or(visit.activity.delivery, |report| report.planned.delivery)
}
