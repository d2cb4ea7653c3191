//! One step of the search: perturb the plan, then serve whoever that left incomplete.

use super::context::Context;
use super::insert::GreedyInsertion;
use super::operator::{Operator, Step};
use super::params::step::*;
use super::perturb::{
    CheapestType, GroupRemoval, RandomWalk, ReloadChange, Reshare, RouteMerge, SeriesRemoval, StringRemoval, TwoOpt,
    TwoOptStar, TwoOptStarAtGap, TypeChange,
};
use crate::control::Control;
use crate::problem::Days;
use crate::random::Random;
use crate::solution::Solution;

/// A plan under search, with one thread's random numbers and operators.
pub struct Searcher<'a> {
    pub context: &'a Context<'a>,
    pub solution: Solution<'a>,
    pub random: Random,
    /// The factor by which steps overrate prizes, and by which annealing weighs them.
    pub prize_factor: f64,
    /// If seeds follow the customers' numbers and are not drawn, how many steps have done so.
    pub sweep: Option<usize>,
    /// See [`Step::absences`].
    pub absences: Vec<f64>,
    /// By how much the estimate of a step is usually off.
    usual_error: f64,
    operators: Operators,
    gaps: Vec<(usize, usize)>,
}

#[derive(Default)]
struct Operators {
    random_walk: RandomWalk,
    two_opt_star: TwoOptStar,
    two_opt: TwoOpt,
    route_merge: RouteMerge,
    reshare: Reshare,
    string_removal: StringRemoval,
    two_opt_star_at_gap: TwoOptStarAtGap,
    reload_change: ReloadChange,
    type_change: TypeChange,
    group_removal: GroupRemoval,
    series_removal: SeriesRemoval,
    insertion: GreedyInsertion,
    cheapest_type: CheapestType,
}

impl<'a> Searcher<'a> {
    pub fn new(context: &'a Context<'a>, seed: u64) -> Self {
        let (solution, random) = (Solution::new(context.in_use), Random::new(seed));
        Self {
            context,
            solution,
            random,
            prize_factor: 1.0,
            sweep: None,
            absences: Vec::new(),
            usual_error: 0.0,
            operators: Operators::default(),
            gaps: Vec::new(),
        }
    }

    /// Serves every incomplete customer that it can, and commits.
    pub fn complete(&mut self, control: &Control) {
        let Self { context, solution, random, operators, gaps, .. } = self;
        let mut step = Step { retries: true, ..Step::plain(context, solution, random, gaps) };
        operators.insertion.serve_everyone(&mut step, control);
        solution.withdraw_illegal_parts();
        solution.commit();
        solution.rescore();
    }

    /// Serves again whoever the open step has left incomplete, after a ruin around `ruined` if that is given.
    /// It splits no order that it need not. Returns false if it gave up, as `step` does.
    pub fn finish_step(&mut self, ruined: Option<usize>, allowance: f64) -> bool {
        let Self { context, solution, random, operators, gaps, .. } = self;
        let seed = ruined.unwrap_or(0);
        let step = &mut Step { seed, allowance, joins: true, ..Step::plain(context, solution, random, gaps) };
        if ruined.is_some() {
            operators.string_removal.apply(step);
        }
        step.solution.withdraw_misplaced();
        let is_finished = operators.insertion.apply(step);
        step.solution.withdraw_illegal_parts();
        is_finished
    }

    /// In a week, serves a customer of the open step on one of these `days`, and then the others as `finish_step` does.
    pub fn serve_on(&mut self, customer: usize, days: Days, allowance: f64) -> bool {
        let Self { context, solution, random, operators, gaps, .. } = self;
        let step = &mut Step { allowance, ..Step::plain(context, solution, random, gaps) };
        operators.insertion.serve_on(step, customer, days) && self.finish_step(None, allowance)
    }

    /// Makes a step and leaves it open. Returns false if it gave up because the cost would rise by more than `allowance`.
    pub fn step(&mut self, allowance: f64) -> bool {
        let Self { context, solution, random, prize_factor, sweep, absences, usual_error, operators, gaps } = self;
        let retry_chance = if solution.keeps_parts { RETRY_CHANCE } else { RETRY_CHANCE_FOR_WHOLE_ORDERS };
        // A caller that counts absences chooses the retries itself.
        let retries = !solution.absent().is_empty()
            && (allowance == f64::INFINITY || (absences.is_empty() && random.chance(retry_chance)));
        let seed = if retries && random.chance(ABSENT_SEED_CHANCE) {
            random.pick(solution.absent())
        } else if let Some(steps) = sweep {
            *steps += 1;
            context.problem.depots + *steps / SWEEP_STEPS % context.size()
        } else {
            context.problem.depots + random.below(context.size())
        };
        let is_estimated = context.problem.uses.hours()
            && !(context.is_tiny || retries || allowance.is_infinite() || random.chance(TIMED_CHANCE));
        let allowance = if is_estimated { allowance + *usual_error } else { allowance };
        if is_estimated {
            solution.estimate();
        }
        let is_mixed = context.kinds > 1 && context.switches.type_change;
        let plain = Step::plain(context, solution, random, gaps);
        let step = &mut Step { seed, allowance, retries, absences, prize_factor: *prize_factor, ..plain };
        operators.perturb(step, is_mixed);
        step.allowance -= step.solution.rise_for_strays();
        // Later insertions only add cost, unless a smaller vehicle or a prize can win some back.
        let type_chance = FEW_TYPES / context.kinds as f64;
        let may_be_repaid = is_mixed && context.settings.step.finishes_for_type_changes;
        if retries || (may_be_repaid && step.random.chance(type_chance)) || context.has_optional {
            step.allowance = f64::INFINITY;
        }
        if !operators.insertion.apply(step) {
            return false;
        }
        step.solution.withdraw_illegal_parts();
        if is_estimated {
            let change = step.solution.change();
            if (change.shortfall, change.routes + *prize_factor * change.skipped) > (0, allowance)
                || !step.solution.settle()
            {
                return false;
            }
            let error = (step.solution.journal().rise - change.routes).abs();
            *usual_error = error + ERROR_MEMORY * (*usual_error - error);
        }
        if is_mixed {
            operators.cheapest_type.apply(step);
        }
        true
    }
}

impl Operators {
    fn perturb(&mut self, step: &mut Step, is_mixed: bool) {
        let (context, is_served) = (step.context, step.solution.coverage(step.seed).is_complete());
        let (switches, size, has_trips) =
            (context.switches, context.settings.step.size(step.solution), context.problem.uses.trips);
        let FleetChanges { type_change_chance, route_merge_chance } = context.settings.step.fleet_changes;
        let merges = is_mixed && route_merge_chance > 0.0;
        let walk_chance =
            (WALKS_A_SWEEP / context.size() as f64).max(if is_served { 0.0 } else { WALK_TO_ABSENT_CHANCE });
        let is_done = draw(&mut self.random_walk, step, true, walk_chance)
            || draw(&mut self.two_opt_star, step, is_served && switches.two_opt_star, size.two_opt_star_chance)
            || draw(&mut self.two_opt, step, is_served, TWO_OPT_CHANCE)
            || draw(&mut self.route_merge, step, is_served && merges, route_merge_chance)
            || draw(&mut self.reshare, step, context.can_split && !context.can_relay, RESHARE_CHANCE);
        if !is_done && switches.string_removal {
            self.string_removal.apply(step);
            draw(&mut self.two_opt_star_at_gap, step, switches.two_opt_star, size.two_opt_star_at_gap_chance);
            draw(&mut self.reload_change, step, has_trips, RELOAD_CHANGE_CHANCE);
            draw(&mut self.type_change, step, is_mixed || context.problem.uses.days, type_change_chance);
        }
        step.solution.withdraw_misplaced();
        if context.problem.uses.groups {
            self.group_removal.apply(step);
        }
        if context.problem.week.has_series() {
            self.series_removal.apply(step);
        }
    }
}

/// Applies an operator with some chance, where it suits the problem.
#[inline(always)]
fn draw(operator: &mut impl Operator, step: &mut Step, suits: bool, chance: f64) -> bool {
    suits && step.random.chance(chance) && operator.apply(step)
}
