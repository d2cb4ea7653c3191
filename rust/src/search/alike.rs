//! Searching vehicle types that differ in nothing as one type. A fleet sheet with a row for each driver has many such,
//! and the search would otherwise price every new route and every change of type for each of them.

use std::sync::Arc;

use crate::problem::{Problem, Route, Terms, Vehicle};

/// A problem with its alike types merged.
pub struct Merged {
    pub problem: Problem,
    /// For each of its types, the original ones with their counts.
    members: Vec<Vec<(usize, usize)>>,
}

impl Merged {
    /// `None` if no two types are alike.
    pub fn of(whole: &Problem) -> Option<Self> {
        let mut members: Vec<Vec<(usize, usize)>> = Vec::new();
        for vehicle in &whole.vehicles {
            let member = (vehicle.number, vehicle.count);
            match members.iter_mut().find(|group| are_alike(whole, &whole.vehicles[group[0].0], vehicle)) {
                Some(group) => group.push(member),
                None => members.push(vec![member]),
            }
        }
        if members.len() == whole.vehicles.len() {
            return None;
        }
        let merged_type = |group: &Vec<(usize, usize)>| Vehicle {
            count: group.iter().fold(0, |count, member| member.1.saturating_add(count)),
            ..whole.vehicles[group[0].0].clone()
        };
        let firsts: Vec<_> = members.iter().map(|group| group[0].0).collect();
        // The types of an unrolled week keep their kinds, by which the terms know them.
        let terms = match whole.is_unrolled {
            true => whole.terms.clone(),
            false => Arc::new(whole.terms.iter().map(|terms| for_types(terms, &firsts)).collect()),
        };
        let problem = Problem { vehicles: members.iter().map(merged_type).collect(), terms, ..whole.clone() };
        Some(Self { problem: problem.prepared(), members })
    }

    /// Gives the routes to the original types, to those that are listed first as long as they last.
    pub fn handed_out(&self, mut routes: Vec<Route>) -> Vec<Route> {
        let mut idle = self.members.clone();
        for route in &mut routes {
            let member = idle[route.vehicle].iter_mut().find(|member| member.1 > 0);
            let (vehicle, count) = member.expect("a plan uses no more vehicles than there are");
            *count -= 1;
            route.vehicle = *vehicle;
        }
        routes
    }
}

fn are_alike(problem: &Problem, one: &Vehicle, other: &Vehicle) -> bool {
    let treats_alike = |terms: &Terms| {
        let is_allowed = |vehicle: &Vehicle| terms.allowed_vehicles.as_ref().map(|allowed| allowed[vehicle.kind]);
        let is_preferred =
            |vehicle: &Vehicle| terms.preferred_vehicles.as_ref().map(|preferred| preferred[vehicle.kind]);
        let had_it = |vehicle: &Vehicle| terms.earlier_vehicles.contains(&vehicle.number);
        is_allowed(one) == is_allowed(other)
            && is_preferred(one) == is_preferred(other)
            && had_it(one) == had_it(other)
            && terms.stays.get(one.kind) == terms.stays.get(other.kind)
    };
    // The first test only spares most of the copies.
    (one.capacity, one.start, one.fixed_cost, one.days, one.individual)
        == (other.capacity, other.start, other.fixed_cost, other.days, other.individual)
        && !one.is_under_way()
        && *one == Vehicle { number: one.number, kind: one.kind, count: one.count, ..other.clone() }
        && problem.terms.iter().all(treats_alike)
}

/// The terms for a fleet of only the `kept` types, numbered in that order.
fn for_types(terms: &Terms, kept: &[usize]) -> Terms {
    let of_kept = |flags: &Vec<bool>| kept.iter().map(|&old| flags[old]).collect();
    Terms {
        allowed_vehicles: terms.allowed_vehicles.as_ref().map(of_kept),
        preferred_vehicles: terms.preferred_vehicles.as_ref().map(of_kept),
        earlier_vehicles: (0..kept.len()).filter(|&new| terms.earlier_vehicles.contains(&kept[new])).collect(),
        stays: kept.iter().filter_map(|&old| terms.stays.get(old).copied()).collect(),
        ..terms.clone()
    }
}
