//! Recreate: serves incomplete customers one by one, greedily, splitting where that pays.

use super::scan::{Offer, Scan, Target};
use super::searcher::Searcher;
use super::splitting::{Splitting, choose, random_share};
use crate::control::Control;
use crate::route::Visit;

const NEW_TOUR_CHANCE: f64 = 0.02;
/// How many of a customer's neighbours have their tours scanned in most steps.
const NEIGHBOURS: usize = 15;
/// With more tours than this, ever fewer steps may scan them all, so that a step's mean time stays bounded.
const MANY_TOURS: usize = 512;
/// The tours that building a plan may scan in vain, at first and for each further customer.
/// Without a bound, a fleet that is much too small would take quadratic time.
const VAIN_SCANS: (usize, usize) = (200_000, 8);

/// The random choices that hold for one whole step.
#[derive(Clone, Copy)]
pub struct Mood {
    splitting: Splitting,
    relays: bool,
    /// Whether pieces are cut at random, not as large as will fit.
    rations: bool,
    blink: f64,
    /// How many of a customer's neighbours have their tours scanned; `None` scans all tours.
    neighbours: Option<usize>,
    /// Whether all tours are scanned for a customer that fits nowhere nearby.
    persists: bool,
    /// A factor on skip costs. Above one, a cluster gets a chance although no single customer pays for the trip.
    eagerness: f64,
}

impl Mood {
    const PLAIN: Self = Self {
        splitting: Splitting::IfCheaper,
        relays: false,
        rations: false,
        blink: 0.0,
        neighbours: Some(64),
        persists: true,
        eagerness: 1.0,
    };
}

impl Searcher<'_> {
    /// Serves every incomplete customer that it can, farthest first, and commits.
    pub fn complete(&mut self, control: &Control) {
        let context = self.context;
        self.queue.clear();
        for customer in context.problem.customers().filter(|&customer| !self.state.orders[customer].is_complete()) {
            self.queue.push((-context.remoteness[customer] * (1.0 + 0.3 * self.random.unit()), customer));
        }
        let is_optional = |customer: usize| !context.problem.nodes[customer].is_required();
        self.queue.sort_by(|a, b| is_optional(a.1).cmp(&is_optional(b.1)).then(a.0.total_cmp(&b.0)));
        let mut in_vain = 0;
        for index in (0..self.queue.len()).take_while(|_| !control.is_interrupted()) {
            let persists = in_vain <= VAIN_SCANS.0 + VAIN_SCANS.1 * index;
            if !self.place(self.queue[index].1, Mood { persists, ..Mood::PLAIN }, f64::INFINITY) && persists {
                in_vain += self.state.tours.len();
            }
        }
        self.state.tidy();
        self.state.commit();
        self.state.rescore();
    }

    /// Serves the step's incomplete customers. With a finite `allowance`, gives up at the first that does not fit in it.
    pub fn recreate(&mut self, allowance: f64) -> bool {
        self.fill_queue();
        if self.queue.is_empty() {
            return true;
        }
        let mood = self.draw_mood();
        if self.random.chance(NEW_TOUR_CHANCE) {
            self.open_tour_for(self.queue[0].1);
        }
        for index in 0..self.queue.len() {
            let customer = self.queue[index].1;
            if !self.place(customer, mood, allowance) && allowance.is_finite() {
                // One that was incomplete before the step may stay so, with whatever fits.
                if !self.state.journal.was_incomplete(customer) {
                    return false;
                }
                self.place(customer, mood, f64::INFINITY);
            }
        }
        if mood.eagerness > 1.0 {
            self.drop_unprofitable();
        }
        true
    }

    fn draw_mood(&mut self) -> Mood {
        let (context, random) = (self.context, &mut self.random);
        let mut mood = Mood { blink: if random.chance(0.02) { 0.3 } else { 0.01 }, ..Mood::PLAIN };
        let tours = self.state.tours.len();
        let scans_all = tours <= MANY_TOURS && random.chance(0.02);
        mood.neighbours = (!scans_all).then_some(NEIGHBOURS);
        mood.persists = tours <= MANY_TOURS || random.chance(MANY_TOURS as f64 / tours as f64);
        if context.can_split {
            // Looking for splits is dear, so it is done about as often as the plan has found them useful.
            let extra_visits =
                self.state.visits.saturating_sub(context.size()) as f64 / self.state.in_use.max(1) as f64;
            mood.splitting = if !random.chance((0.1 + 1.5 * extra_visits).min(0.9)) {
                Splitting::IfNeeded
            } else if random.chance(0.15) {
                Splitting::ByUnitCost
            } else {
                Splitting::IfCheaper
            };
            mood.relays = context.can_relay && random.chance(0.6);
            mood.rations = !context.can_relay && random.chance(0.03);
        }
        if context.has_optional && random.chance(0.5) {
            mood.eagerness = 1.0 / (1.0 - random.unit());
        }
        mood
    }

    fn fill_queue(&mut self) {
        let (context, state, rule) = (self.context, &self.state, self.random.below(13));
        let has_windows = context.timing > 0;
        self.queue.clear();
        for &(customer, _) in state.journal.orders.iter().filter(|(customer, _)| !state.orders[*customer].is_complete())
        {
            let (node, left) = (&context.problem.nodes[customer], state.orders[customer].left);
            let key = match rule {
                0..4 => -((left.0 + left.1) as f64) - self.random.unit() / 2.0,
                4..6 => -context.remoteness[customer],
                6 => context.remoteness[customer],
                11 if has_windows => node.last - node.first,
                12 if has_windows => node.first,
                _ => self.random.unit(),
            };
            self.queue.push((key, customer));
        }
        self.queue.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        if context.has_optional && self.random.chance(0.8) {
            self.queue.sort_by_key(|&(_, customer)| !context.problem.nodes[customer].is_required());
        }
    }

    /// Serves what is left of one customer; false if some remains.
    fn place(&mut self, customer: usize, mut mood: Mood, allowance: f64) -> bool {
        let node = &self.context.problem.nodes[customer];
        let allowance = allowance.min(self.state.journal.rise + node.skip_cost * mood.eagerness);
        while !self.state.orders[customer].is_complete() {
            let limit = allowance - self.state.journal.rise;
            let mut offer = self.best_offer(customer, mood, limit);
            if offer.is_none() && limit == f64::INFINITY && mood.persists && mood.neighbours.is_some() {
                offer = self.best_offer(customer, Mood { neighbours: None, ..mood }, limit);
            }
            let shed = self.state.journal.shed;
            match offer {
                Some(offer) => self.accept(customer, offer, mood.relays),
                None if mood.rations => {}
                None if mood.splitting == Splitting::IfNeeded && node.max_visits > 1 => {
                    mood.splitting = Splitting::IfCheaper
                }
                None => break,
            }
            mood.rations = false;
            if self.state.journal.shed > shed {
                break;
            }
        }
        let is_complete = self.state.orders[customer].is_complete();
        if !is_complete && !node.is_required() {
            self.state.withdraw(customer);
        }
        is_complete
    }

    fn best_offer(&mut self, customer: usize, mood: Mood, limit: f64) -> Option<Offer> {
        let (context, node) = (self.context, &self.context.problem.nodes[customer]);
        let visits = self.state.orders[customer].tours.len();
        self.list_tours(customer, mood.neighbours);
        let state = &mut self.state;
        let left = state.orders[customer].left;
        let is_large = left.0.max(left.1) > context.greatest_capacity;
        let wants_parts = node.max_visits > 1 && (mood.splitting != Splitting::IfNeeded || is_large);
        let rations = mood.rations && wants_parts;
        let ration = if rations {
            (random_share(&mut self.random, left.0), random_share(&mut self.random, left.1))
        } else {
            left
        };
        self.parts.clear();
        let mut scan = Scan {
            context,
            timer: &mut self.timer,
            random: &mut self.random,
            customer,
            node,
            legs: context.problem.travel.around(customer),
            left,
            visits,
            blink: mood.blink,
            wants_whole: !rations && (visits == 0 || left.0 + left.1 >= node.min_split),
            wants_parts,
            wants_full: wants_parts && mood.relays && node.min_split == 0,
            rest_cost: if visits == 0 { context.problem.visit_cost } else { 0.0 },
            ration,
            whole: None,
            limit,
            parts: &mut self.parts,
        };
        let (own, others) = self.nearby.slots.split_at(visits);
        own.iter().for_each(|&slot| scan.existing_visit(slot, &state.tours[slot]));
        if visits < node.max_visits {
            scan.tours(state, others);
        }
        let (mut whole, limit, wants_full) = (scan.whole, scan.limit, scan.wants_full);
        if self.parts.is_empty() {
            return whole;
        }
        self.parts.retain(|part| part.cost < limit);
        self.parts.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        if wants_full {
            whole = self.relay.widen(state, customer, &mut self.parts).or(whole);
        }
        choose(context, node, &state.orders[customer], mood.splitting, whole, &mut self.parts)
    }

    fn accept(&mut self, customer: usize, offer: Offer, relays: bool) {
        let state = &mut self.state;
        let (rise, shed) = (state.journal.rise, state.journal.shed);
        let slot = match offer.target {
            Target::Tour(slot) | Target::Visit(slot) => slot,
            Target::New(vehicle) => state.open(vehicle),
        };
        if relays {
            self.relay.make_room(state, customer, slot, offer.amounts.0);
        }
        if offer.target == Target::Visit(slot) {
            state.top_up(slot, offer.position, offer.amounts);
        } else {
            state.insert(
                slot,
                offer.position,
                Visit { node: customer, delivery: offer.amounts.0, pickup: offer.amounts.1 },
            );
        }
        let real = state.journal.rise - rise;
        debug_assert!(
            state.journal.shed == shed && (real - offer.cost).abs() <= 1e-5 + 1e-9 * rise.abs().max(real.abs()),
            "predicted {}, got {real}",
            offer.cost
        );
        self.relay.drop_emptied_visits(state);
    }

    /// Forces a new tour on a random idle vehicle: greed alone never pays the first trip out.
    fn open_tour_for(&mut self, customer: usize) {
        let (state, vehicle) = (&mut self.state, self.random.below(self.context.blanks.len()));
        let (delivery, pickup) = state.orders[customer].left;
        if state.can_open(vehicle) && state.orders[customer].tours.is_empty() {
            let slot = state.open(vehicle);
            state.assign(slot, vehicle, &[Visit { node: customer, delivery, pickup }], 1);
        }
    }

    /// Leaves out again those of the step's optional customers whose detour alone costs more than skipping them.
    fn drop_unprofitable(&mut self) {
        let problem = self.context.problem;
        for &(_, customer) in &self.queue {
            let &[slot] = &self.state.orders[customer].tours[..] else { continue };
            let tour = &self.state.tours[slot as usize];
            let stops = &tour.stops[tour.position(customer) - 1..];
            let detour = stops[1].leg + stops[2].leg - problem.travel.distance(stops[0].node, stops[2].node);
            if problem.visit_cost + problem.vehicles[tour.vehicle].empty_rate() * detour
                > problem.nodes[customer].skip_cost
            {
                self.state.withdraw(customer);
            }
        }
    }
}
