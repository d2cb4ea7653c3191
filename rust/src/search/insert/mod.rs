//! Greedy insertion with blinks, the recreate of SISR: serves incomplete customers one by one, splitting where that pays.
//!
//! `strategy` draws how a step goes about it. `scan` filters positions, `delta_cost` and `varying` price those that pass, and
//! `split_choice` picks among whole and parts, with `relay` to make room. `ejection` makes room by moving a visit.
//! `new_trip` and `shipment` insert several activities at once, and price them through `draft`.
//! `group` chooses the routes for a customer that is tied to others, and `days` its days in a week.

mod days;
mod delta_cost;
mod draft;
mod ejection;
mod group;
mod insertion;
mod new_trip;
mod relay;
mod scan;
mod shipment;
mod split_choice;
mod strategy;
mod varying;

pub use split_choice::random_shares;

use super::nearby::SlotSet;
use super::operator::{Operator, Step};
use super::params::insert::*;
use crate::control::Control;
use crate::problem::{Activity, Shipment};
use crate::rules::splitting;
use crate::solution::{Binding, Leeway, Solution};
use draft::Drafts;
use ejection::Ejection;
use group::Choice;
use insertion::{Insertion, Target};
use relay::Relay;
use scan::Scan;
use shipment::ShipmentScan;
use strategy::{Splitting, Strategy};

#[derive(Default)]
pub struct GreedyInsertion {
    /// The customers that the step has yet to serve, each with its sort key, and then with its least cost.
    queue: Vec<(f64, usize)>,
    nearby: SlotSet,
    parts: Vec<Insertion>,
    relay: Relay,
    ejection: Ejection,
    /// Whom the customer in hand has ejected.
    ejected: Option<usize>,
    drafts: Drafts,
    /// In a week, what has been chosen for the nodes of a series that have yet to be served.
    chosen_days: Vec<(usize, Leeway)>,
    /// What the node in hand is to keep to.
    wish: Option<Leeway>,
}

impl Operator for GreedyInsertion {
    /// Serves the step's incomplete customers. With a finite allowance, gives up at the first that does not fit in it.
    /// In fleet minimisation, gives up once those that do not fit outweigh all the absent ones.
    fn apply(&mut self, step: &mut Step) -> bool {
        strategy::fill_queue(step, &mut self.queue);
        if self.queue.is_empty() {
            return true;
        }
        let (strategy, allowance) = (Strategy::draw(step), step.allowance);
        self.chosen_days.clear();
        if step.random.chance(NEW_ROUTE_CHANCE) {
            open_route_for(step, self.queue[0].1);
        }
        // The step gives up sooner if the allowance keeps back what the customers still waiting must cost.
        self.queue.iter_mut().for_each(|(cost, customer)| *cost = least_cost(step, *customer));
        let mut kept_back: f64 = self.queue.iter().map(|&(cost, _)| cost).sum();
        let mut absences_to_gain = absences_to_gain(step, &self.queue);
        let (mut index, mut is_ejected) = (0, false);
        while let Some(&(cost, customer)) = self.queue.get(index) {
            (index, kept_back) = (index + 1, kept_back - cost);
            // One that was ejected ejects no other, so the queue comes to an end.
            let strategy = Strategy { ejects: strategy.ejects && !is_ejected, ..strategy };
            if step.context.problem.uses.days {
                self.wish = Some(self.choose_days(step, customer, strategy, allowance - step.solution.journal().rise));
            }
            let is_served = self.serve(step, customer, strategy, allowance - kept_back);
            is_ejected = self.ejected.is_some();
            if let Some(ejected) = self.ejected.take() {
                self.queue.insert(index, (0.0, ejected));
            }
            if is_served {
                continue;
            }
            if allowance.is_finite() {
                // One that was incomplete before the step may stay so, with whatever fits.
                if !step.solution.journal().was_incomplete(customer) {
                    return false;
                }
                self.serve(step, customer, Strategy { ejects: false, ..strategy }, f64::INFINITY);
            } else if let Some(gain) = &mut absences_to_gain
                && step.context.problem.nodes[customer].is_required()
                && step.solution.coverage(customer).routes.is_empty()
            {
                *gain -= step.absences[customer];
                if *gain < 0.0 {
                    return false;
                }
            }
        }
        if strategy.prize_factor > 1.0 {
            self.queue
                .iter()
                .for_each(|&(_, customer)| withdraw_if_unprofitable(step.solution, customer, step.prize_factor));
        }
        true
    }
}

impl GreedyInsertion {
    /// Serves every incomplete customer of the plan that it can, farthest first.
    pub fn serve_everyone(&mut self, step: &mut Step, control: &Control) {
        let context = step.context;
        // Timing every position under traffic or rests takes too long. A route sheds what an estimate got wrong.
        if context.problem.uses.hours() && !context.is_tiny {
            self.serve_each(step, true, control);
        }
        self.serve_each(step, false, control);
    }

    fn serve_each(&mut self, step: &mut Step, estimates: bool, control: &Control) {
        let context = step.context;
        let splitting =
            if context.settings.step.avoids_splits { Splitting::AsLastResort } else { Splitting::IfCheaper };
        self.queue.clear();
        self.chosen_days.clear();
        let (nodes, mut noise) = (&context.problem.nodes, 0.0);
        for customer in context.problem.customers().filter(|&customer| !step.solution.coverage(customer).is_complete())
        {
            // The nodes of a series follow each other, and stay together since they share their noise.
            if nodes[customer].occurrence.is_none_or(|at| at.position == 0) {
                noise = FIRST_PLAN_NOISE * step.random.unit();
            }
            self.queue.push((-context.remoteness[customer] * (1.0 + noise), customer));
        }
        let rank = |customer: usize| (!nodes[customer].is_required(), -nodes[customer].rank);
        self.queue.sort_by(|a, b| rank(a.1).cmp(&rank(b.1)).then(a.0.total_cmp(&b.0)));
        if context.problem.uses.groups {
            group::gather(context.problem, &mut self.queue);
        }
        // A shipment is served when either of its ends comes up, and its vehicle must not fill up between its days.
        if context.problem.week.has_series() && context.problem.uses.shipments {
            days::gather(context.problem, &mut self.queue);
        }
        let mut in_vain = 0;
        for index in (0..self.queue.len()).take_while(|_| !control.is_interrupted()) {
            let persists = in_vain <= FIRST_VAIN_SCANS + VAIN_SCANS_A_CUSTOMER * index;
            let strategy = Strategy { splitting, estimates, ..Strategy::plain(persists) };
            if context.problem.uses.days {
                self.wish = Some(self.choose_days(step, self.queue[index].1, strategy, f64::INFINITY));
            }
            if !self.serve(step, self.queue[index].1, strategy, f64::INFINITY) && persists {
                in_vain += step.solution.routes().len();
            }
        }
    }

    /// Serves what is left of one customer; false if some remains.
    fn serve(&mut self, step: &mut Step, customer: usize, mut strategy: Strategy, allowance: f64) -> bool {
        let problem = step.context.problem;
        let (node, shipment) = (&problem.nodes[customer], ends_of_shipment(step, customer));
        let mut prize = shipment.map_or(node.skip_cost, |(sender, _)| problem.nodes[sender].skip_cost);
        // A series has been weighed as a whole, so one of its visits may cost more than its share.
        prize *= problem.week.series_with(step.solution.lead_of(customer)).len().max(1) as f64;
        if problem.uses.groups && prize.is_finite() {
            prize += group::prizes_of_successors(step.solution, customer);
        }
        let allowance = allowance.min(step.solution.journal().rise + prize * strategy.prize_factor * step.prize_factor);
        while !step.solution.coverage(customer).is_complete() {
            let (limit, shed) = (allowance - step.solution.journal().rise, step.solution.journal().shed);
            let mut has_inserted = self.insert_best(step, customer, strategy, limit);
            if !has_inserted && limit == f64::INFINITY && strategy.persists && strategy.neighbours.is_some() {
                has_inserted = self.insert_best(step, customer, Strategy { neighbours: None, ..strategy }, limit);
            }
            if !has_inserted && limit == f64::INFINITY && self.wish.is_some_and(|wish| wish != Leeway::ANY) {
                self.wish = Some(Leeway::ANY);
                continue;
            }
            if !has_inserted && !strategy.has_random_shares {
                let is_needed = (limit == f64::INFINITY && step.solution.keeps_parts)
                    || !step.solution.coverage(customer).routes.is_empty();
                let may_split = strategy.splitting == Splitting::IfNeeded
                    || (strategy.splitting == Splitting::AsLastResort && is_needed);
                if !may_split || node.max_visits == 1 {
                    break;
                }
                strategy.splitting = Splitting::IfCheaper;
            }
            strategy.has_random_shares = false;
            if step.solution.journal().shed > shed {
                break;
            }
        }
        let is_complete = step.solution.coverage(customer).is_complete();
        if !is_complete && !node.is_required() {
            step.solution.withdraw(customer);
        }
        is_complete
    }

    /// Makes the best insertion for a customer that costs less than `limit`, or else room for one; false if it cannot.
    #[inline]
    fn insert_best(&mut self, step: &mut Step, customer: usize, strategy: Strategy, limit: f64) -> bool {
        let mut leeway = self.wish.map_or(Leeway::ANY, |wish| wish.and(step.solution.leeway(customer)));
        if leeway.days.is_empty() {
            return false;
        }
        if step.context.problem.groups.index_of(customer).is_none() {
            return self.insert_among(step, customer, &mut Choice { leeway, ..Choice::any_route() }, strategy, limit);
        }
        if step.context.problem.uses.days {
            for end in std::iter::once(customer).chain(step.context.problem.nodes[customer].shipment.partner()) {
                leeway.days = leeway.days & step.solution.days_after_predecessors(end, true);
            }
        }
        let choices = group::choices(step, customer, strategy);
        choices
            .into_iter()
            .any(|choice| self.insert_among(step, customer, &mut Choice { leeway, ..choice }, strategy, limit))
    }

    /// Lists the routes of a `choice` as the nearby ones, and returns how many of them visit the customer already.
    #[inline]
    fn list_routes(&mut self, step: &Step, customer: usize, choice: &mut Choice, strategy: Strategy) -> usize {
        let own = if choice.nearby {
            self.nearby.list_routes_near(step.context, step.solution, customer, strategy.neighbours)
        } else {
            self.nearby.clear();
            self.nearby.slots.extend(choice.only);
            usize::from(choice.only.is_some_and(|slot| step.solution.coverage(customer).is_on(slot)))
        };
        if step.context.problem.uses.days {
            self.keep_routes_in_leeway(step.solution, customer, choice, own)
        } else {
            own
        }
    }

    /// The same within a `choice` of routes.
    fn insert_among(
        &mut self,
        step: &mut Step,
        customer: usize,
        choice: &mut Choice,
        strategy: Strategy,
        limit: f64,
    ) -> bool {
        self.drafts.is_estimating = strategy.estimates || step.solution.is_estimating();
        let own = self.list_routes(step, customer, choice, strategy);
        let (rise, shed) = (step.solution.journal().rise, step.solution.journal().shed);
        let predicted = match ends_of_shipment(step, customer) {
            Some(ends) => self.insert_shipment(step, ends, choice, strategy.blink, limit),
            None => {
                let best = self.best_insertion(step, customer, choice, own, strategy, limit);
                if strategy.ejects && self.ejected.is_none() && self.eject_for(step, customer, strategy, best, limit) {
                    return true;
                }
                best.map(|best| {
                    self.make(step.solution, customer, best, strategy.relays);
                    best.cost
                })
            }
        };
        let (journal, Some(predicted)) = (step.solution.journal(), predicted) else { return false };
        let real = journal.rise - rise;
        debug_assert!(
            self.drafts.is_estimating
                || (journal.shed == shed && (real - predicted).abs() <= 1e-5 + 1e-9 * rise.abs().max(real.abs())),
            "predicted {predicted}, got {real}"
        );
        self.relay.drop_emptied_visits(step.solution);
        true
    }

    /// Makes the best insertion of both ends that costs less than `limit`, and returns its cost.
    fn insert_shipment(
        &mut self,
        step: &mut Step,
        ends: (usize, usize),
        choice: &Choice,
        blink: f64,
        limit: f64,
    ) -> Option<f64> {
        let scan = ShipmentScan::new(step, &mut self.drafts, ends, blink, limit);
        let mut best = scan.skipping_timing().best(&self.nearby.slots, choice)?;
        if best.is_unproven {
            let slot = best.target.slot(step.solution);
            if step.solution.try_insert_pair(slot, &best.activities) {
                return Some(best.cost);
            }
            best = ShipmentScan::new(step, &mut self.drafts, ends, blink, limit).best(&self.nearby.slots, choice)?;
        }
        let slot = best.target.slot(step.solution);
        step.solution.expect_rise(slot, best.cost);
        step.solution.insert_all(slot, &best.activities);
        Some(best.cost)
    }

    /// Ejects a visit, if a required customer's `best` insertion is expensive or lacking and that promises a clearly cheaper one.
    #[inline]
    fn eject_for(
        &mut self,
        step: &mut Step,
        customer: usize,
        strategy: Strategy,
        best: Option<Insertion>,
        limit: f64,
    ) -> bool {
        let limit = match best {
            None => limit,
            Some(best) if best.cost > EXPENSIVE_SHARE * limit => {
                step.context.settings.step.size(step.solution).ejection_share * best.cost
            }
            _ => return false,
        };
        // Where relays apply, they pass parts on more cheaply.
        let splits = strategy.splitting >= Splitting::IfCheaper && !step.context.can_relay;
        if step.context.problem.nodes[customer].is_required()
            && let Some((slot, position)) = self.ejection.choose(step, customer, &self.nearby.slots, splits, limit)
        {
            self.ejected = Some(step.solution.route(slot).stops[position].node);
            step.solution.remove(slot, &[(position, position + 1)]);
        }
        self.ejected.is_some()
    }

    /// The first `own` of the nearby routes visit the customer already.
    fn best_insertion(
        &mut self,
        step: &mut Step,
        customer: usize,
        choice: &Choice,
        own: usize,
        strategy: Strategy,
        limit: f64,
    ) -> Option<Insertion> {
        let (context, solution, node) = (step.context, &*step.solution, &step.context.problem.nodes[customer]);
        let (visits, left) = (solution.coverage(customer).routes.len(), solution.coverage(customer).left);
        let wants_parts = node.max_visits > 1
            && (strategy.splitting > Splitting::IfNeeded || left.bulk() > context.greatest_capacity);
        let is_random = strategy.has_random_shares && wants_parts;
        let most = if is_random { random_shares(step.random, left) } else { left };
        self.parts.clear();
        let mut scan = Scan {
            context,
            solution,
            drafts: &mut self.drafts,
            random: step.random,
            customer,
            node,
            choice,
            legs: context.problem.roads(&context.problem.vehicles[0]).around(customer),
            visit_cost: context.problem.visit_cost,
            left,
            visits,
            blink: strategy.blink,
            wants_whole: !is_random && (visits == 0 || left.total() >= node.min_split),
            wants_parts,
            wants_full: wants_parts && strategy.relays && node.min_split == 0,
            rest_cost: if visits == 0 { context.problem.visit_cost } else { 0.0 },
            most,
            whole: None,
            limit,
            parts: &mut self.parts,
        };
        self.nearby.slots[..own].iter().for_each(|&slot| scan.existing_visits(slot, solution.route(slot)));
        if splitting::allows_another_visit(node, visits) {
            // A route may call again on another trip.
            scan.routes(&self.nearby.slots[if context.problem.uses.trips { 0 } else { own }..]);
        }
        let (mut whole, limit, wants_full) = (scan.whole, scan.limit, scan.wants_full);
        if self.parts.is_empty() {
            return whole;
        }
        self.parts.retain(|part| part.cost < limit);
        if context.problem.uses.days && visits == 0 && !context.problem.calendar_of(customer).is_split_over_days {
            days::keep_parts_of_one_day(solution, &mut self.parts, left.total());
        }
        self.parts.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        if wants_full {
            whole = self.relay.widen(solution, customer, &mut self.parts).or(whole);
        }
        split_choice::choose(context, node, solution.coverage(customer), strategy.splitting, whole, &mut self.parts)
    }

    fn make(&mut self, solution: &mut Solution, customer: usize, insertion: Insertion, relays: bool) {
        let (slot, visit) = (insertion.target.slot(solution), Activity::new(customer, insertion.amounts));
        if relays {
            self.relay.make_room(solution, customer, slot, visit.delivery);
        }
        solution.expect_rise(slot, insertion.cost);
        match insertion.target {
            Target::Visit(_) => solution.top_up(slot, insertion.position, insertion.amounts),
            Target::Route(_) | Target::NewRoute(_) => solution.insert(slot, insertion.position, visit),
            Target::NewTrip(_, reload) | Target::NewRouteAfter(_, reload) => {
                solution.insert_all(slot, &reload.around(insertion.position, &[visit]))
            }
        }
    }
}

/// What serving the rest of an order costs even with no detour: a visit, and the fuel to carry it straight there.
#[inline]
fn least_cost(step: &Step, customer: usize) -> f64 {
    let (context, order) = (step.context, step.solution.coverage(customer));
    let haul = context.least_haul_costs[customer] * order.left.total() as f64;
    if order.routes.is_empty() { haul + context.problem.visit_cost } else { haul }
}

/// In fleet minimisation, the absences of all the absent customers in the `queue`. Ranks cannot be weighed in one sum.
fn absences_to_gain(step: &Step, queue: &[(f64, usize)]) -> Option<f64> {
    let absent = queue.iter().filter(|entry| step.solution.journal().was_incomplete(entry.1));
    let applies = !step.absences.is_empty() && !step.context.problem.uses.ranks;
    applies.then(|| absent.map(|entry| step.absences[entry.1]).sum())
}

/// The sender and the receiver, if the customer is either.
#[inline]
fn ends_of_shipment(step: &Step, customer: usize) -> Option<(usize, usize)> {
    match step.context.problem.nodes[customer].shipment {
        Shipment::None => None,
        Shipment::SendsTo(receiver) => Some((customer, receiver)),
        Shipment::ReceivesFrom(sender) => Some((sender, customer)),
    }
}

/// Forces a new route on a random idle vehicle.
fn open_route_for(step: &mut Step, customer: usize) {
    let (problem, vehicle) = (step.context.problem, step.random_type(step.context.problem.nodes[customer].days));
    let is_free = step.solution.coverage(customer).routes.is_empty()
        && step.solution.binding(customer, problem.vehicles[vehicle].day()) == Binding::AnyRoute
        && (!problem.uses.days || step.solution.leeway(customer).admits(&problem.vehicles[vehicle]));
    if step.solution.can_open(vehicle) && is_free {
        let slot = step.solution.open(vehicle);
        match ends_of_shipment(step, customer) {
            Some(ends) => step.solution.assign(slot, vehicle, &[problem.whole(ends.0), problem.whole(ends.1)], 1),
            None => step.solution.assign(slot, vehicle, &[problem.whole(customer)], 1),
        }
    }
}

/// Leaves an optional customer out again if its detour alone costs more than `factor` times its prize.
fn withdraw_if_unprofitable(solution: &mut Solution, customer: usize, factor: f64) {
    let (problem, node) = (solution.problem(), &solution.problem().nodes[customer]);
    if let (&[slot], Shipment::None) = (&solution.coverage(customer).routes[..], node.shipment) {
        let route = solution.route(slot as usize);
        let (stops, roads) =
            (&route.stops[route.position(customer) - 1..], problem.roads(&problem.vehicles[route.vehicle]));
        let detour = stops[1].leg + stops[2].leg - roads.distance(stops[0].node, stops[2].node);
        if problem.visit_cost + route.rate * detour > factor * node.skip_cost
            && problem.groups.successors(customer).is_empty()
            && node.occurrence.is_none()
        {
            solution.withdraw(customer);
        }
    }
}
