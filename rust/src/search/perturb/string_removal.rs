//! The ruin of SISR (Christiaens and Vanden Berghe, 2020): strings of visits, from routes near the seed.

use crate::rules::compatibility;
use crate::search::operator::{Operator, Step};
use crate::search::params::string_removal::*;

#[derive(Default)]
pub struct StringRemoval;

impl Operator for StringRemoval {
    fn apply(&mut self, step: &mut Step) -> bool {
        let (context, size) = (step.context, step.context.settings.step.size(step.solution));
        let by_trips = context.problem.uses.trips && step.random.chance(BY_TRIPS_CHANCE);
        let mean_length = if by_trips { step.solution.mean_trip_length() } else { step.solution.mean_route_length() };
        let longest = mean_length.clamp(LEAST_LONGEST, size.longest);
        let most = if step.random.chance(WIDE_CHANCE) { MOST_STRINGS } else { size.strings };
        // Strings average (1 + longest) / 2 visits, and their number half its bound.
        let strings = 1 + (step.random.unit() * (4.0 * size.mean_removed / (1.0 + longest) - 1.0).min(most)) as usize;
        let is_long = size.long_string_chance > 0.0 && step.random.chance(size.long_string_chance);
        let (longest, mut retried) = (if is_long { step.solution.mean_route_length() } else { longest }, 0);
        let permitted_chance = context.settings.step.permitted_routes_chance;
        let ruins_only_permitted = permitted_chance > 0.0 && step.random.chance(permitted_chance);
        let keeps_to_one_day =
            context.problem.uses.days && (!context.has_choice_of_days || step.random.chance(ONE_DAY_CHANCE));
        let only_days = keeps_to_one_day.then(|| step.solution.days_of(step.seed)).filter(|days| !days.is_empty());
        for customer in std::iter::once(step.seed).chain(context.near(step.seed)) {
            if retried < MAX_RETRIED && context.has_optional && step.solution.coverage(customer).routes.is_empty() {
                step.solution.include(customer);
                retried += 1;
                continue;
            }
            while let Some(position) =
                next_untouched_visit(step, customer, by_trips).filter(|_| step.gaps.len() < strings)
            {
                let is_on_another_day =
                    only_days.is_some_and(|days| !days.meets(step.solution.vehicle_in(position.0).days));
                if is_on_another_day || (ruins_only_permitted && !may_serve_seed(step, position.0)) {
                    break;
                }
                remove_string(step, position, longest, by_trips);
            }
            if step.gaps.len() == strings {
                break;
            }
        }
        if context.can_split && step.random.chance(WITHDRAW_CHANCE) {
            for index in 0..step.solution.journal().coverages.len() {
                let customer = step.solution.journal().coverages[index].0;
                if step.solution.coverage(customer).routes.len() <= MAX_WITHDRAWN {
                    step.solution.withdraw(customer);
                }
            }
        }
        if step.retries {
            step.solution.include(step.seed);
            let absent = step.solution.absent().len();
            let first = step.random.below(absent);
            for index in
                first..first + absent.min(if step.solution.keeps_parts { MAX_RETRIED } else { MAX_RETRIED_WHOLE })
            {
                step.solution.include(step.solution.absent()[index % absent]);
            }
        }
        true
    }
}

fn may_serve_seed(step: &Step, slot: usize) -> bool {
    let problem = step.context.problem;
    compatibility::allows(problem, &problem.vehicles[step.solution.route(slot).vehicle], step.seed)
}

/// The (slot, position) of a visit to `customer` on a route, or `by_trips` on a trip, that has lost no string yet.
#[inline]
fn next_untouched_visit(step: &Step, customer: usize, by_trips: bool) -> Option<(usize, usize)> {
    step.solution.coverage(customer).routes.iter().map(|&slot| slot as usize).find_map(|slot| {
        let route = step.solution.route(slot);
        if !step.solution.journal().has_touched(slot) {
            return Some((slot, route.position(customer)));
        }
        let position = by_trips.then(|| route.position(customer))?;
        let trip = route.trip_after(position);
        let has_gap = step.gaps.iter().any(|gap| gap.0 == slot && (trip.from + 1..=trip.to).contains(&gap.1));
        (!has_gap).then_some((slot, position))
    })
}

/// Removes a run of visits around a position, sometimes sparing a run in its middle.
fn remove_string(step: &mut Step, (slot, position): (usize, usize), longest: f64, by_trips: bool) {
    let (route, random) = (step.solution.route(slot), &mut *step.random);
    let (before, size) = (if by_trips { route.trip_after(position).from } else { 0 }, route.len());
    let (visits, position) =
        (if by_trips { route.trip_after(position).to - 1 } else { size } - before, position - before);
    let length = (1 + (random.unit() * longest.min(visits as f64)) as usize).min(visits);
    let mut spared = 0;
    if 1 < length && length < visits && random.chance(SPARING_CHANCE) {
        spared = 1;
        while length + spared < visits && !random.chance(SPARING_END_CHANCE) {
            spared += 1;
        }
    }
    let span = length + spared;
    let (lowest, highest) = ((position + 1).saturating_sub(span).max(1), position.min(visits + 1 - span));
    let from = before + lowest + random.below(highest - lowest + 1);
    if spared == 0 {
        step.solution.remove(slot, &[(from, from + span)]);
    } else {
        let middle = from + 1 + random.below(length - 1);
        step.solution.remove(slot, &[(middle + spared, from + span), (from, middle)]);
    }
    if by_trips {
        let removed = size - step.solution.route(slot).len();
        let later = step.gaps.iter_mut().filter(|gap| gap.0 == slot && gap.1 > from);
        later.for_each(|gap| gap.1 = gap.1.saturating_sub(removed).max(1));
    }
    step.gaps.push((slot, from));
}
