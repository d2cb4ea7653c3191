//! The contract that every operator keeps.

use super::context::Context;
use crate::problem::Days;
use crate::random::Random;
use crate::solution::Solution;

/// A change to the plan. An operator owns its scratch, and edits only through the [`Solution`], which keeps every route
/// valid and can undo the step. So an operator may try what does not fit: the customers shed are inserted again.
pub trait Operator {
    /// Makes its change. False if it does not apply here and has changed nothing, or for insertion, if it gave up.
    fn apply(&mut self, step: &mut Step) -> bool;
}

/// All that the operators of one step share.
pub struct Step<'s, 'a> {
    pub context: &'a Context<'a>,
    pub solution: &'s mut Solution<'a>,
    pub random: &'s mut Random,
    /// The customer that the step is about.
    pub seed: usize,
    /// The rise in cost at which the step is of no more use.
    pub allowance: f64,
    /// Whether absent customers join the step.
    pub retries: bool,
    /// In fleet minimisation, how long each customer has been left out. Otherwise empty.
    pub absences: &'s [f64],
    /// Whether the step is out to undo splits, and so makes none that it can avoid.
    pub joins: bool,
    /// The factor by which the search overrates prizes at present.
    pub prize_factor: f64,
    /// The (slot, position) of each gap that a ruin has made in this step.
    pub gaps: &'s mut Vec<(usize, usize)>,
}

impl<'s, 'a> Step<'s, 'a> {
    /// A step that may cost anything, and has no special aim.
    #[inline(always)]
    pub fn plain(
        context: &'a Context<'a>,
        solution: &'s mut Solution<'a>,
        random: &'s mut Random,
        gaps: &'s mut Vec<(usize, usize)>,
    ) -> Self {
        gaps.clear();
        let (seed, allowance, prize_factor) = (0, f64::INFINITY, 1.0);
        Self {
            context,
            solution,
            random,
            seed,
            allowance,
            retries: false,
            absences: &[],
            joins: false,
            prize_factor,
            gaps,
        }
    }

    /// The (slot, position) of one of a customer's visits. It must have one.
    pub fn random_visit(&mut self, customer: usize) -> (usize, usize) {
        let routes = &self.solution.coverage(customer).routes;
        let index = self.random.below(routes.len());
        let (slot, earlier_trips) =
            (routes[index] as usize, routes[..index].iter().filter(|&&slot| slot == routes[index]).count());
        (
            slot,
            self.solution
                .route(slot)
                .positions(customer)
                .nth(earlier_trips)
                .expect("the index of visits matches the routes"),
        )
    }

    /// A random vehicle type. In an unrolled week, it works on one of these `days` if any does.
    pub fn random_type(&mut self, days: Days) -> usize {
        let problem = self.context.problem;
        if problem.uses.days {
            let day = days.iter().nth(self.random.below(days.len().max(1)));
            if let Some(types @ [_, ..]) = day.map(|day| problem.week.types_on(day)) {
                return self.random.pick(types);
            }
        }
        self.random.below(problem.vehicles.len())
    }

    /// All slots once, from a random one on.
    pub fn slots_from_random(&mut self) -> impl Iterator<Item = usize> + use<> {
        let count = self.solution.routes().len();
        let start = self.random.below(count);
        (start..count).chain(0..start)
    }
}
