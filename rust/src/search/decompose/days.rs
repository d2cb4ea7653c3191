//! Searching each day of an unrolled week by itself, with every visit's day and regular vehicle held as they are.
//! A day is a far smaller problem, and so gets methods that the whole week cannot afford, such as a population.

use std::sync::Arc;

use super::region::{self, Region};
use crate::problem::Route;
use crate::search::budget::{Budget, Solver};
use crate::search::context::Context;
use crate::search::step::Searcher;
use crate::solution::Snapshot;

/// Gives each day of the `best` plan its share of the budget.
pub fn search_each_day(whole: &mut Searcher, budget: &Budget, solve: Solver, best: &mut Snapshot) {
    whole.solution.load(best.routes());
    let (context, control) = (whole.context, budget.control);
    let mut days = region::cut_by_day(&whole.solution, &mut whole.random);
    let mut weight: usize = days.iter().map(Region::weight).sum();
    for index in 0..days.len() {
        let own = days[index].weight();
        if own == 0 || budget.steps_left() == 0 {
            continue;
        }
        let part = budget.next(own as f64 / weight as f64);
        weight -= own;
        days[index].routes = control.muted(|| solved(&days[index], context, &part, solve));
        whole.solution.load(days.iter().flat_map(|day| &day.routes));
        best.keep_better(&whole.solution.snapshot());
        best.report(context.problem, control);
    }
}

/// A day's routes after a whole run on that day, which has only its own vehicle types.
fn solved(day: &Region, whole: &Context, budget: &Budget, solve: Solver) -> Vec<Route> {
    let (mut part, nodes, local) = day.problem(whole.problem);
    part.vehicles.retain(|vehicle| vehicle.count > 0);
    let types: Vec<_> = part.vehicles.iter().map(|vehicle| vehicle.number).collect();
    if types.is_empty() {
        return Vec::new();
    }
    let type_of = |number: &usize| types.binary_search(number).ok();
    if part.change_cost > 0.0 {
        // A customer that another day had pays for the change here, whichever vehicle serves it.
        for terms in Arc::make_mut(&mut part.terms) {
            terms.earlier_vehicles.iter_mut().for_each(|number| *number = type_of(number).unwrap_or(usize::MAX));
        }
    }
    let part = part.prepared();

    let start = region::renumbered(day.routes.iter(), |node| local[&node]).into_iter();
    let start: Vec<_> = start.filter_map(|route| Some(Route { vehicle: type_of(&route.vehicle)?, ..route })).collect();
    let found = solve(&Context::new(&part, whole.switches, budget.control), &start, budget);
    let found = region::renumbered(found.iter(), |node| nodes[node]).into_iter();
    found.map(|route| Route { vehicle: types[route.vehicle], ..route }).collect()
}
