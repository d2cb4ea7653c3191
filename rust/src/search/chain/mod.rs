//! Chaining: giving whole trips to vehicles anew. A vehicle is saved only when all its trips find room in other days,
//! and steps that move customers hardly ever get there.
//!
//! `search` is ruin and recreate on the trips of a `roster`. `pricing` gives it the cost of a day, and rules out most
//! days in constant time for each trip, by joining their `span`s.

mod pricing;
mod roster;
mod search;
mod span;

use super::anneal::{self, Cooling, Temperatures};
use super::params::chain::*;
use super::set_partition::Pool;
use super::step::Searcher;
use crate::control::Control;
use crate::problem::Route;
use crate::solution::Snapshot;
use search::Chaining;

/// As [`anneal::run`]. Where vehicles reload, it also chains the plan's trips anew from time to time.
pub fn anneal(
    searcher: &mut Searcher,
    cooling: Cooling,
    mut pooling: Option<(&mut Pool, f64)>,
    control: &Control,
) -> Snapshot {
    if !searcher.context.settings.run.chains_trips || !searcher.context.switches.chaining {
        return anneal::run(searcher, cooling, pooling, control);
    }
    let interval = (INTERVAL_A_CUSTOMER * searcher.context.size() as u64).max(LEAST_INTERVAL);
    let (mut best, mut done) = (searcher.solution.snapshot(), 0);
    while done < cooling.steps && !control.must_stop() {
        let steps = interval.min(cooling.steps - done);
        let part = Cooling { steps, from: cooling.at(done), to: cooling.at(done + steps) };
        let pooling = pooling.as_mut().map(|(pool, below)| (&mut **pool, *below));
        best.keep_better(&anneal::run(searcher, part, pooling, control));
        chain_again(searcher, steps / STEPS_DIVISOR, control);
        best.keep_better(&searcher.solution.snapshot());
        done += steps;
    }
    best
}

/// Replaces the plan by the best chaining of its trips that so many `steps` find, unless that is worse.
fn chain_again(searcher: &mut Searcher, steps: u64, control: &Control) {
    if steps < LEAST_STEPS || control.must_stop() {
        return;
    }
    let before = searcher.solution.snapshot();
    let routes = chained(searcher, before.routes(), [], steps, control);
    searcher.solution.load(&routes);
    if before.score.beats(searcher.solution.score()) {
        searcher.solution.load(before.routes());
    }
}

/// The trips of valid `days`, and those of `loose` routes that have no vehicle yet, as days.
/// Trips for which no vehicle has room are left out.
pub fn chained<'r>(
    searcher: &mut Searcher,
    days: impl IntoIterator<Item = &'r Route>,
    loose: impl IntoIterator<Item = &'r Route>,
    steps: u64,
    control: &Control,
) -> Vec<Route> {
    let leg_cost = anneal::typical_leg_cost(&searcher.solution);
    let cooling = Temperatures::in_legs(LEGS, leg_cost).over(steps);
    Chaining::new(searcher.context.problem, days, loose).run(cooling, &mut searcher.random, control)
}
