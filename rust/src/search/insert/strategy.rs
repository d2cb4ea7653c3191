//! The random choices that hold for one whole step of insertion.

use crate::problem::Node;
use crate::search::operator::Step;
use crate::search::params::insert::*;
use crate::search::params::nearby::LISTED;
use crate::solution::timing;

/// When a step splits an order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Splitting {
    /// Only if it has visits already, or no vehicle takes it whole at any cost.
    AsLastResort,
    /// Also if no vehicle takes it whole for what the step may cost.
    IfNeeded,
    /// Also if some parts together cost less than the whole.
    IfCheaper,
    /// Whenever a part costs less per unit, which fills vehicles and saves whole routes later.
    ByUnitCost,
}

#[derive(Clone, Copy)]
pub struct Strategy {
    pub splitting: Splitting,
    pub relays: bool,
    pub ejects: bool,
    /// Whether a customer's first part is cut at random, not as large as will fit.
    pub has_random_shares: bool,
    /// The chance of overlooking a position.
    pub blink: f64,
    /// How many of a customer's neighbours have their routes scanned; `None` scans all routes.
    pub neighbours: Option<usize>,
    /// Whether all routes are scanned for a customer that fits nowhere nearby.
    pub persists: bool,
    /// A factor on skip costs.
    pub prize_factor: f64,
    /// Under traffic or rests, whether positions are chosen by estimates even where the step times each edit.
    pub estimates: bool,
}

impl Strategy {
    /// With nothing left to chance, for a first plan.
    pub fn plain(persists: bool) -> Self {
        Self {
            splitting: Splitting::IfCheaper,
            relays: false,
            ejects: false,
            has_random_shares: false,
            blink: 0.0,
            neighbours: Some(LISTED),
            persists,
            prize_factor: 1.0,
            estimates: false,
        }
    }

    pub fn draw(step: &mut Step) -> Self {
        let (context, joins, solution, random) = (step.context, step.joins, &*step.solution, &mut *step.random);
        let (slots, mut strategy) = (solution.routes().len(), Self::plain(true));
        strategy.blink = BLINK;
        let (settings, size) = (&context.settings.step, context.settings.step.size(solution));
        let scans_all = slots <= MANY_ROUTES && random.chance(SCAN_ALL_CHANCE);
        strategy.neighbours = (!scans_all).then_some(settings.neighbours.unwrap_or(size.neighbours));
        strategy.persists = slots <= MANY_ROUTES || random.chance(MANY_ROUTES as f64 / slots as f64);
        strategy.ejects = context.can_eject && size.ejection_share > 0.0;
        if joins {
            strategy.splitting = Splitting::AsLastResort;
        } else if context.can_split {
            let extra_visits =
                solution.visit_count().saturating_sub(context.size()) as f64 / solution.route_count().max(1) as f64;
            let SplitChance { least, an_extra_visit } = settings.split_chance;
            let chance = (least + an_extra_visit * extra_visits).min(MOST_SPLIT_CHANCE);
            strategy.splitting = if !random.chance(chance) {
                if settings.avoids_splits || !solution.keeps_parts {
                    Splitting::AsLastResort
                } else {
                    Splitting::IfNeeded
                }
            } else if random.chance(BY_UNIT_COST_CHANCE) {
                Splitting::ByUnitCost
            } else {
                Splitting::IfCheaper
            };
            strategy.relays = context.can_relay && random.chance(RELAY_CHANCE);
            strategy.has_random_shares = !context.can_relay && random.chance(RANDOM_SHARES_CHANCE);
        }
        if context.has_optional && context.switches.inflated_prizes && random.chance(INFLATED_PRIZES_CHANCE) {
            // A heavy tail, since a far cluster may take many prizes to pay for.
            strategy.prize_factor = 1.0 / (1.0 - random.unit());
        }
        strategy
    }
}

/// The ways to sort customers for insertion, as `SORTING_WEIGHTS` lists them.
#[derive(Clone, Copy)]
enum Sorting {
    LargestFirst,
    FarthestFirst,
    NearestFirst,
    Random,
    NarrowestWindowFirst,
    EarliestWindowFirst,
}

/// Lists the step's incomplete customers, sorted in one of those ways.
pub fn fill_queue(step: &mut Step, queue: &mut Vec<(f64, usize)>) {
    use Sorting::*;
    let (context, solution, random) = (step.context, &*step.solution, &mut *step.random);
    let sortings = [LargestFirst, FarthestFirst, NearestFirst, Random, NarrowestWindowFirst, EarliestWindowFirst];
    let (sorting, has_windows) = (sortings[random.weighted(&SORTING_WEIGHTS)], context.in_use.timing != timing::NONE);
    queue.clear();
    for &(customer, _) in
        solution.journal().coverages.iter().filter(|(customer, _)| !solution.coverage(*customer).is_complete())
    {
        let window = &context.problem.nodes[customer].window;
        let key = match sorting {
            // Less than a tick of noise breaks ties.
            LargestFirst => -(solution.coverage(customer).left.total() as f64) - random.unit() / 2.0,
            FarthestFirst => -context.remoteness[customer],
            NearestFirst => context.remoteness[customer],
            NarrowestWindowFirst if has_windows => window.last - window.first,
            EarliestWindowFirst if has_windows => window.first,
            _ => random.unit(),
        };
        queue.push((key, customer));
    }
    queue.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    if !step.absences.is_empty() && random.chance(ABSENT_FIRST_CHANCE) {
        queue.sort_by_key(|&(_, customer)| !solution.journal().was_incomplete(customer));
    }
    if context.problem.uses.shipments {
        drop_later_ends(&context.problem.nodes, queue);
    }
    if (context.has_optional || context.problem.uses.ranks) && random.chance(REQUIRED_FIRST_CHANCE) {
        let nodes = &context.problem.nodes;
        queue.sort_by_key(|&(_, customer)| (!nodes[customer].is_required(), -nodes[customer].rank));
    }
    if context.problem.week.has_series() {
        super::days::gather(context.problem, queue);
    }
    if context.problem.uses.groups {
        super::group::gather(context.problem, queue);
    }
}

/// A shipment is tried once, at the turn of whichever end comes first.
fn drop_later_ends(nodes: &[Node], queue: &mut Vec<(f64, usize)>) {
    let mut index = 0;
    while let Some(&(_, customer)) = queue.get(index) {
        index += 1;
        if let Some(partner) = nodes[customer].shipment.partner()
            && let Some(later) = queue[index..].iter().position(|entry| entry.1 == partner)
        {
            queue.remove(index + later);
        }
    }
}
