//! Puts visits where they break the fewest rules, and then cost the least. The other stops keep their order.

use super::objections::{Ground, change_of_goods, settled};
use crate::check::{self, Cost, Rule};
use crate::problem::{Activity, Problem, Shipment};
use crate::record::{StatedActivity, StatedPlan, StatedRoute};
use crate::rules::time::Timer;
use crate::rules::trips;

/// How bad a route is, or how much worse it gets. The fields count in this order.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Badness {
    broken_rules: i64,
    /// In whole units of time, so that rounding does not decide.
    lateness: i64,
    cost: f64,
}

impl Badness {
    fn above(self, other: Self) -> Self {
        Self {
            broken_rules: self.broken_rules - other.broken_rules,
            lateness: self.lateness - other.lateness,
            cost: self.cost - other.cost,
        }
    }
}

/// The `routes`, with each of the `visits` added to one of them. `before` has the same vehicles as they were before the
/// edit took any visit off, which tells what they have on board.
pub fn with_best_places(
    problem: &Problem,
    before: &StatedPlan,
    mut routes: Vec<StatedRoute>,
    visits: &[StatedActivity],
) -> Vec<StatedRoute> {
    let mut timer = Timer::default();
    for visit in in_order_of_placing(problem, visits) {
        let mut best: Option<((bool, Badness), usize, StatedRoute)> = None;
        for (index, (route, old)) in routes.iter().zip(&before.routes).enumerate() {
            let present = badness(problem, before, route, &mut timer);
            for activities in ways_to_add(problem, route, visit) {
                let lacks_goods = lacks_goods(problem, before, old, &activities, visit);
                let changed = StatedRoute { activities, ..route.clone() };
                let rank = (lacks_goods, badness(problem, before, &changed, &mut timer).above(present));
                if best.as_ref().is_none_or(|(least, ..)| rank < *least) {
                    best = Some((rank, index, changed));
                }
            }
        }
        if let Some((_, index, changed)) = best {
            routes[index] = changed;
        }
    }
    routes
}

/// The most urgent first, but each shipment's receiver after all senders.
fn in_order_of_placing<'a>(problem: &Problem, visits: &'a [StatedActivity]) -> Vec<&'a StatedActivity> {
    let key = |visit: &StatedActivity| {
        let node = &problem.nodes[visit.activity.node];
        (matches!(node.shipment, Shipment::ReceivesFrom(_)), node.window.last)
    };
    let mut ordered: Vec<_> = visits.iter().collect();
    ordered.sort_by(|one, other| key(one).0.cmp(&key(other).0).then(key(one).1.total_cmp(&key(other).1)));
    ordered
}

/// Whether the visit would be on another trip than its goods. Visits that are still to be placed do not count.
fn lacks_goods(
    problem: &Problem,
    before: &StatedPlan,
    old: &StatedRoute,
    activities: &[StatedActivity],
    visit: &StatedActivity,
) -> bool {
    let concerns =
        |at: &&StatedActivity| at.is_reload || at.report.is_some() || at.activity.node == visit.activity.node;
    let own = |all: &[StatedActivity]| -> Vec<_> {
        let (past, open) = all.split_at(settled(all));
        past.iter().chain(open.iter().filter(concerns)).cloned().collect()
    };
    let old = StatedRoute { activities: own(&old.activities), ..old.clone() };
    matches!(change_of_goods(problem, before, &old, &own(activities)), Some((Ground::OnBoard | Ground::NotLoaded, _)))
}

/// At each open place, joined to a visit to the same customer, or on a trip of its own.
fn ways_to_add(problem: &Problem, route: &StatedRoute, visit: &StatedActivity) -> Vec<Vec<StatedActivity>> {
    let (activities, vehicle) = (&route.activities, &problem.vehicles[route.who.vehicle]);
    let inserted =
        |place: usize, added: &[StatedActivity]| [&activities[..place], added, &activities[place..]].concat();
    let trips = activities.iter().filter(|at| at.is_reload).count() + 1;
    let has_another_trip = !activities.is_empty() && trips::may_make(vehicle, trips + 1);
    let mut ways = Vec::new();
    for place in settled(activities)..=activities.len() {
        ways.push(inserted(place, std::slice::from_ref(visit)));
        let next = activities.get(place);
        if let Some(same) = next.filter(|next| next.activity.node == visit.activity.node) {
            let mut joined = activities.clone();
            joined[place].activity =
                Activity::new(same.activity.node, same.activity.amounts() + visit.activity.amounts());
            ways.push(joined);
        }
        for &depot in vehicle.reload_depots.iter().filter(|_| has_another_trip) {
            let reload =
                StatedActivity { activity: Activity::reload(depot), is_reload: true, ..StatedActivity::default() };
            if place == 0 {
                ways.push(inserted(place, &[visit.clone(), reload]));
            } else if next.is_none_or(|next| next.is_reload) {
                ways.push(inserted(place, &[reload, visit.clone()]));
            }
        }
    }
    ways
}

fn badness(problem: &Problem, plan: &StatedPlan, route: &StatedRoute, timer: &mut Timer) -> Badness {
    if plan.is_idle(route) {
        return Badness::default();
    }
    let now = plan.now_for(route);
    let log = check::log_of(problem, route, now, timer);
    let broken = check::broken_by_route(problem, &log, now);
    let late = broken.iter().filter(|violation| matches!(violation.rule, Rule::AfterWindow | Rule::LateEnd));
    Badness {
        broken_rules: broken.len() as i64,
        lateness: late.map(|violation| violation.value - violation.limit).sum::<f64>() as i64,
        cost: Cost::of(problem, &log).total(),
    }
}
