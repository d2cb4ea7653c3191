//! What each split saves, against one visit to that customer with all other stops left as they are.

use std::collections::BTreeMap;

use crate::problem::{Activity, Problem, Route, min};
use crate::record::{StatedPlan, now_on};
use crate::rules::time::Timer;
use crate::rules::{self, trips};

/// Keeps a huge plan's report to a second or so.
const MOST_ACTIVITIES_PRICED: usize = 30_000_000;

/// Each split customer with its saving. The one visit may go on a route that has a share, or on a spare vehicle;
/// if none can take it, the saving is infinite. A new search might find a cheaper way, so each is an upper bound.
/// A customer on a route that is broken, or that has left, has none. In a week, those of its days are added up.
pub fn split_savings(problem: &Problem, plan: &StatedPlan) -> Vec<(usize, f64)> {
    let mut savings = BTreeMap::new();
    for day in 0..problem.day_count.max(1) {
        let routes = plan.routes.iter().filter(|route| route.who.day == day).cloned().collect();
        let of_day = StatedPlan { routes, now: now_on(day, plan.now, plan.today), today: day, ..*plan };
        for (customer, saving) in savings_on_one_day(problem, &of_day) {
            *savings.entry(customer).or_insert(0.0) += saving;
        }
    }
    savings.into_iter().collect()
}

fn savings_on_one_day(problem: &Problem, plan: &StatedPlan) -> Vec<(usize, f64)> {
    let (mut sharers, mut spare) = (vec![Vec::new(); problem.nodes.len()], Vec::new());
    let routes: Vec<_> = plan.routes.iter().map(|route| route.to_route(problem)).collect();
    for (index, route) in routes.iter().enumerate() {
        route.activities.iter().for_each(|activity| sharers[activity.node].push(index));
    }
    for vehicle in problem.vehicles.iter().filter(|vehicle| vehicle.days.contains(plan.today)) {
        let own = plan.routes.iter().filter(|route| route.who.vehicle == vehicle.number);
        if own.filter(|route| route.who.is_down || !route.is_idle(plan.now)).count() < vehicle.count {
            spare.push(vehicle.number);
        }
    }
    let (mut savings, mut work, mut timer) = (Vec::new(), 0, Timer::default());
    for customer in problem.customers() {
        let own = &mut sharers[customer];
        if own.len() > 1
            && !problem.calendar_of(customer).is_split_over_days
            && work < MOST_ACTIVITIES_PRICED
            && own.iter().all(|&index| !plan.routes[index].had_left(plan.now))
        {
            own.dedup();
            let own: Vec<_> = own.iter().map(|&index| &routes[index]).collect();
            work += own.iter().map(|route| route.activities.len().pow(2)).sum::<usize>() + spare.len();
            savings.extend(
                saving(problem, &own, problem.whole(customer), &spare, &mut timer).map(|saving| (customer, saving)),
            );
        }
    }
    savings
}

fn saving(problem: &Problem, routes: &[&Route], whole: Activity, spare: &[usize], timer: &mut Timer) -> Option<f64> {
    let mut cost =
        |vehicle: usize, activities: &[Activity]| rules::cost(problem, &problem.vehicles[vehicle], activities, timer);
    // A customer in a group cannot leave its route alone.
    let spare = if problem.groups.index_of(whole.node).is_some() { &[] } else { spare };
    let mut rise = spare.iter().filter_map(|&vehicle| cost(vehicle, &[whole])).fold(f64::INFINITY, min);
    let mut relief = 0.0;
    for route in routes {
        let (vehicle, mut others) = (&problem.vehicles[route.vehicle], route.activities.clone());
        others.retain(|activity| activity.node != whole.node);
        trips::repair(problem, vehicle, &mut others);
        let without = cost(route.vehicle, &others)?;
        relief += cost(route.vehicle, &route.activities)? - without;
        for position in 0..=others.len() {
            let is_after_a_trip = others.get(position).is_none_or(|next| problem.is_depot(next.node));
            let mut additions = vec![vec![whole]];
            for reload in vehicle.reload_depots.iter().map(|&depot| Activity::reload(depot)) {
                additions.extend((position == 0).then(|| vec![whole, reload]));
                additions.extend(is_after_a_trip.then(|| vec![reload, whole]));
            }
            for added in additions {
                let changed = [&others[..position], &added, &others[position..]].concat();
                rise = cost(route.vehicle, &changed).map_or(rise, |with| min(with - without, rise));
            }
        }
    }
    Some(rise - relief)
}
