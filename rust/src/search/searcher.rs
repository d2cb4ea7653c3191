//! One step of the search: disturb the plan, then serve whoever that left incomplete.

use super::context::Context;
use super::nearby::SlotSet;
use super::pool::Pool;
use super::relay::Relay;
use super::scan::Offer;
use super::state::State;
use crate::random::Random;
use crate::route::{Timer, Visit};

/// How often a step makes each disturbance in place of a ruin, or on top of one.
const TAILS_CHANCE: f64 = 0.2;
const REVERSAL_CHANCE: f64 = 0.01;
const RESHARE_CHANCE: f64 = 0.1;
const TAILS_AT_GAP_CHANCE: f64 = 0.25;
const RETYPE_CHANCE: f64 = 0.2;
const RETRY_CHANCE: f64 = 0.1;

/// A plan under search, with one thread's random numbers and buffers.
pub struct Searcher<'a> {
    pub context: &'a Context<'a>,
    pub state: State<'a>,
    pub random: Random,
    /// The customers that the step has yet to serve, with their sort keys.
    pub queue: Vec<(f64, usize)>,
    pub nearby: SlotSet,
    pub parts: Vec<Offer>,
    pub relay: Relay,
    /// Annealing adds its tours to the pool below this temperature.
    pub pools_below: f64,
    pub pool: Pool,
    pub timer: Timer,
    /// The (slot, position) of each gap that the step's ruin made.
    pub gaps: Vec<(usize, usize)>,
    pub drafts: [Vec<Visit>; 2],
}

impl<'a> Searcher<'a> {
    pub fn new(context: &'a Context<'a>, seed: u64) -> Self {
        Self {
            context,
            state: State::new(context),
            random: Random::new(seed),
            queue: Vec::new(),
            nearby: SlotSet::default(),
            parts: Vec::new(),
            relay: Relay::default(),
            pools_below: 0.0,
            pool: Pool::default(),
            timer: Timer::default(),
            gaps: Vec::new(),
            drafts: Default::default(),
        }
    }

    /// Makes a step and leaves it open. Returns false if it gave up because the cost would rise by more than `allowance`.
    pub fn step(&mut self, allowance: f64) -> bool {
        let context = self.context;
        // Someone who can never be served must not slow down every step, so annealing retries only now and then.
        let retries = !self.state.absent.is_empty() && (allowance == f64::INFINITY || self.random.chance(RETRY_CHANCE));
        let is_mixed = context.problem.vehicles.len() > 1;
        let seed = if retries && self.random.chance(0.5) {
            self.random.pick(&self.state.absent)
        } else {
            self.random_customer()
        };
        let is_served = self.state.orders[seed].is_complete();
        if self.random.chance((0.3 / context.size() as f64).max(if is_served { 0.0 } else { 0.03 })) {
            self.blaze_trail(seed);
        } else if is_served && self.random.chance(TAILS_CHANCE) {
            self.exchange_tails_at(seed, allowance);
        } else if is_served && self.random.chance(REVERSAL_CHANCE) {
            self.reverse_from(seed);
        } else if !(context.can_split && !context.can_relay && self.random.chance(RESHARE_CHANCE) && self.reshare(seed))
        {
            self.ruin(seed, retries);
            if self.random.chance(TAILS_AT_GAP_CHANCE) {
                self.exchange_tails_at_gap();
            }
            if is_mixed && self.random.chance(RETYPE_CHANCE) {
                self.retype();
            }
        }
        // Later insertions only add cost, unless a smaller vehicle or a prize can win some back.
        let can_give_up = !retries && !is_mixed && !context.has_optional;
        if !self.recreate(if can_give_up { allowance } else { f64::INFINITY }) {
            return false;
        }
        self.state.tidy();
        if is_mixed {
            self.choose_cheapest_types();
        }
        true
    }

    pub fn random_customer(&mut self) -> usize {
        self.context.problem.depots + self.random.below(self.context.size())
    }

    /// The (slot, position) of one of a customer's visits. It must have one.
    pub fn random_visit(&mut self, customer: usize) -> (usize, usize) {
        let slot = self.random.pick(&self.state.orders[customer].tours) as usize;
        (slot, self.state.tours[slot].position(customer))
    }
}
