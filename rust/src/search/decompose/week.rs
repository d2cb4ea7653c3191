//! What a region of an unrolled week must keep to, so that it still fits the routes of the other regions.

use std::collections::HashMap;

use super::region::Region;
use crate::problem::Problem;
use crate::solution::{Leeway, Solution};

/// A region's limits.
#[derive(Default)]
pub struct Limits {
    /// For the nodes that have a part of their order or of their series in another region.
    shared: HashMap<usize, Leeway>,
    /// By individual, its share of its weekly hours.
    hours: HashMap<u32, f64>,
}

/// Sets the limits of each of the `regions` that a plan has been cut into.
pub fn set_limits(solution: &Solution, regions: &mut [Region]) {
    let problem = solution.problem();
    // By node: its region, unless it has several.
    let mut homes = HashMap::new();
    for (index, region) in regions.iter().enumerate() {
        for activity in region.activities() {
            let home = homes.entry(activity.node).or_insert(Some(index));
            *home = home.filter(|&home| home == index);
        }
    }
    for (index, region) in regions.iter_mut().enumerate() {
        let nodes = region.activities().map(|activity| activity.node).filter(|&node| !problem.is_depot(node));
        let is_shared = |&node: &usize| {
            let series = problem.week.series_with(solution.lead_of(node));
            series.iter().chain([&node]).any(|other| homes.get(other) != Some(&Some(index)))
        };
        region.limits.shared = nodes.filter(is_shared).map(|node| (node, leeway_of(solution, node))).collect();
    }
    for individual in 0..problem.week.individual_count() {
        share_hours(solution, individual, regions);
    }
}

/// A region cannot price the strays of a series that it shares, so those visits keep their vehicles.
fn leeway_of(solution: &Solution, node: usize) -> Leeway {
    let slot = solution.coverage(node).routes.first().filter(|_| solution.may_stray(node));
    let individual = slot.and_then(|&slot| solution.vehicle_in(slot as usize).individual);
    solution.leeway(node).and(Leeway { individual, ..Leeway::ANY })
}

/// Each region keeps the hours that it has, and the spare ones are shared out by the individual's days.
fn share_hours(solution: &Solution, individual: u32, regions: &mut [Region]) {
    let (problem, types) = (solution.problem(), solution.problem().week.types_of(individual));
    let Some(limit) =
        types.first().map(|&first| problem.vehicles[first].max_total_duration).filter(|own| own.is_finite())
    else {
        return;
    };
    let spare = limit - types.iter().map(|&vehicle| solution.hours_of(vehicle)).sum::<f64>();
    for &vehicle in types {
        if let Some(region) = regions.iter_mut().find(|region| region.has_type(vehicle)) {
            *region.limits.hours.entry(individual).or_default() +=
                solution.hours_of(vehicle) + spare.max(0.0) / types.len() as f64;
        }
    }
}

impl Limits {
    /// Puts them into the region's problem, whose nodes are these `nodes` of the whole one.
    pub fn apply(&self, part: &mut Problem, nodes: &[usize]) {
        for (node, origin) in part.nodes.iter_mut().zip(nodes) {
            if let Some(leeway) = self.shared.get(origin) {
                (node.days, node.own_vehicle, node.occurrence) = (leeway.days, leeway.individual, None);
                node.skip_cost = f64::INFINITY;
            }
        }
        for vehicle in &mut part.vehicles {
            if let Some(&hours) = vehicle.individual.and_then(|individual| self.hours.get(&individual)) {
                vehicle.max_total_duration = hours;
            }
        }
        part.index_week();
    }
}
