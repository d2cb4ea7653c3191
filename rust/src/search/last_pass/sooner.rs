//! In an unrolled week: serving orders on earlier days, where that costs nothing.

use super::{keep_if_better, tie};
use crate::control::Control;
use crate::problem::Days;
use crate::search::params::last_pass::{MOST_BROUGHT_FORWARD, MOST_OVERRUN};
use crate::search::step::Searcher;
use crate::solution::Solution;

/// Tries whole days, whole routes and single customers, until none of them can move.
pub fn bring_forward(searcher: &mut Searcher, control: &Control) {
    let (problem, mut tries) = (searcher.context.problem, MOST_BROUGHT_FORWARD);
    let [share, seconds] = MOST_OVERRUN;
    let deadline = control.time_limit().map_or(f64::INFINITY, |limit| limit * (1.0 + share) + seconds);
    let mut may_try = || {
        tries = tries.saturating_sub(1);
        tries > 0 && !control.is_interrupted() && control.seconds() < deadline
    };
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        let solution = &mut searcher.solution;
        for later in 1..problem.week.day_count() {
            for earlier in 0..later {
                let (forward, back) = (slots_on(solution, later), slots_on(solution, earlier));
                has_moved |= exchange(solution, (&forward, earlier), (&back, later), &mut may_try);
                for slot in slots_on(solution, later) {
                    let others = slots_on(solution, earlier);
                    let mut partners = std::iter::once(&[][..]).chain(others.chunks(1));
                    has_moved |=
                        partners.any(|back| exchange(solution, (&[slot], earlier), (back, later), &mut may_try));
                }
            }
        }
        for customer in problem.customers() {
            let (days, series) = (searcher.solution.days_of(customer), problem.week.series_with(customer));
            let earlier = problem.nodes[customer].days & Days::before(days.last().unwrap_or(0));
            if earlier.is_empty() || !may_try() {
                continue;
            }
            let limit = tie(&searcher.solution);
            series.iter().chain([&customer]).for_each(|&node| searcher.solution.withdraw(node));
            if searcher.serve_on(customer, earlier, limit) {
                has_moved |= keep_if_sooner(&mut searcher.solution);
            } else {
                searcher.solution.rollback();
            }
        }
    }
}

fn slots_on(solution: &Solution, day: usize) -> Vec<usize> {
    let is_on_day = |&slot: &usize| !solution.route(slot).is_empty() && solution.vehicle_in(slot).day() == day;
    (0..solution.routes().len()).filter(is_on_day).collect()
}

/// Moves some routes `forward` to an earlier day, and others from there `back` to theirs, if that serves more visits
/// sooner. Each is a list of slots with its new day.
fn exchange(
    solution: &mut Solution,
    forward: (&[usize], usize),
    back: (&[usize], usize),
    may_try: &mut impl FnMut() -> bool,
) -> bool {
    let problem = solution.problem();
    let visits = |slots: &[usize]| slots.iter().map(|&slot| solution.route(slot).visits()).sum::<usize>();
    let allows = |(slots, day): (&[usize], usize)| {
        let mut stops = slots.iter().flat_map(|&slot| solution.route(slot).inner());
        stops.all(|stop| problem.nodes[stop.node].days.contains(day))
    };
    if visits(forward.0) <= visits(back.0) || !allows(forward) || !allows(back) || !may_try() {
        return false;
    }
    let mut moves = Vec::new();
    for (slots, day) in [forward, back] {
        for &slot in slots {
            moves.push((slot, solution.route(slot).to_route(), day));
            solution.dissolve(slot);
        }
    }
    for (slot, route, day) in moves {
        let own = &problem.vehicles[route.vehicle];
        let idle = problem.week.types_on(day).iter().map(|&other| &problem.vehicles[other]);
        let idle = idle.filter(|other| solution.idle(other.number) > 0 && !other.is_under_way());
        if let Some(other) = idle.min_by_key(|other| (other.kind != own.kind, other.individual != own.individual)) {
            solution.assign(slot, other.number, &route.activities, 1);
        }
    }
    solution.withdraw_illegal_parts();
    keep_if_sooner(solution)
}

/// Fewer visits come before earlier days.
fn keep_if_sooner(solution: &mut Solution) -> bool {
    let wins_a_tie = (solution.added_splits(), solution.added_days()) < (0, 0);
    keep_if_better(solution, wins_a_tie)
}
