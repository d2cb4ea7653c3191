//! What the engine works out once about a problem: which operators apply, and who is near whom.

use super::params::nearby::LISTED;
use super::params::step::MOST_WITHOUT_ESTIMATES;
use super::settings::{Settings, has_choice_of_days};
use crate::control::Control;
use crate::problem::{Load, Neighbours, Node, Problem, Shipment};
use crate::solution::{InUse, loading, timing};

/// The parts of the search that tests and benchmarks can switch off, to show what each is worth.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Switches {
    pub string_removal: bool,
    pub two_opt_star: bool,
    pub ejection: bool,
    pub type_change: bool,
    pub inflated_prizes: bool,
    pub chaining: bool,
    pub single_trips: bool,
    pub larger_fleet: bool,
}

impl Switches {
    /// All on but those with these names.
    pub fn without(names: &[String]) -> Self {
        let on = |name: &str| names.iter().all(|off| off != name);
        Self {
            string_removal: on("string_removal"),
            two_opt_star: on("two_opt_star"),
            ejection: on("ejection"),
            type_change: on("type_change"),
            inflated_prizes: on("inflated_prizes"),
            chaining: on("chaining"),
            single_trips: on("single_trips"),
            larger_fleet: on("larger_fleet"),
        }
    }
}

/// A problem, prepared for searching.
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub in_use: InUse<'a>,
    pub switches: Switches,
    pub settings: Settings,
    pub neighbours: Neighbours,
    pub can_split: bool,
    /// Whether shares can move between routes without changing any cost or time.
    pub can_relay: bool,
    /// Whether distances and fixed driving times, by which ejections are chosen, say enough about the cost.
    pub can_eject: bool,
    pub has_optional: bool,
    /// How many of the user's vehicle types it has.
    pub kinds: usize,
    /// Whether it is an unrolled week in which some node may go on several days.
    pub has_choice_of_days: bool,
    /// Whether it has varying stays, traffic or rests.
    pub has_varying_times: bool,
    /// Whether it is so small that steps can do without estimates.
    pub is_tiny: bool,
    /// Whether the scan must look at each route's vehicle before its positions.
    pub vehicles_differ: bool,
    /// Whether part of a route can be driven backwards for the same distance, with no window in the way.
    pub is_reversible: bool,
    pub greatest_capacity: Load,
    /// For each node, the distance to the nearest depot in use.
    pub remoteness: Vec<f64>,
    /// For each node, the least that fuel costs for a tick of its goods; zero if they may not be going to a depot.
    pub least_haul_costs: Vec<f64>,
}

impl<'a> Context<'a> {
    pub fn new(problem: &'a Problem, switches: Switches, control: &Control) -> Self {
        Self::with_neighbours(problem, switches, Neighbours::new(problem, LISTED, control))
    }

    /// For a problem with the same customers, but other vehicles.
    pub fn for_variant<'v>(&self, variant: &'v Problem) -> Context<'v> {
        Context::with_neighbours(variant, self.switches, self.neighbours.clone())
    }

    fn with_neighbours(problem: &'a Problem, switches: Switches, neighbours: Neighbours) -> Self {
        let (customers, vehicles, in_use) =
            (&problem.nodes[problem.customers()], &problem.vehicles, InUse::new(problem));
        let can_split = problem.can_split();
        let mut homes: Vec<_> = vehicles.iter().map(|vehicle| vehicle.start).collect();
        homes.sort_unstable();
        homes.dedup();
        let remoteness = |node| homes.iter().map(|&home| problem.travel.closeness(home, node)).fold(f64::MAX, f64::min);
        let is_handling_free = problem.handling_time == 0.0 || in_use.timing == timing::NONE;
        let load_cost =
            vehicles.iter().map(|v| if v.end == v.start { v.load_cost.max(0.0) } else { 0.0 }).fold(f64::MAX, f64::min);
        // The cap keeps a missing road from giving no number at all.
        let haul_cost = |(node, order): (usize, &Node)| match order.shipment {
            Shipment::None => load_cost * remoteness(node).min(1e30),
            _ => 0.0,
        };
        Self {
            least_haul_costs: problem.nodes.iter().enumerate().map(haul_cost).collect(),
            problem,
            in_use,
            switches,
            neighbours,
            can_split,
            can_relay: can_split && in_use.loading == loading::TOTALS && is_handling_free && problem.split_by.is_none(),
            can_eject: switches.ejection && !problem.uses.hours() && vehicles.iter().all(|v| v.empty_rate() > 0.0),
            has_optional: customers.iter().any(|c| !c.is_required()),
            settings: Settings::new(&in_use),
            kinds: problem.kind_count(),
            has_choice_of_days: has_choice_of_days(problem),
            has_varying_times: problem.uses.varying_stays || problem.uses.hours(),
            is_tiny: customers.len() <= MOST_WITHOUT_ESTIMATES,
            vehicles_differ: problem.uses.restrictions
                || problem.uses.own_travel
                || vehicles.iter().any(|v| v.service_cost > 0.0),
            is_reversible: problem.travel.is_symmetric()
                && !problem.uses.shipments
                && !problem.uses.phases
                && customers.iter().all(|c| c.window.first <= 0.0 || c.window.last.is_infinite()),
            greatest_capacity: vehicles.iter().filter(|v| v.count > 0).map(|v| v.capacity).max().unwrap_or(0),
            remoteness: (0..problem.nodes.len()).map(remoteness).collect(),
        }
    }

    /// The number of customers.
    pub fn size(&self) -> usize {
        self.problem.customers().len()
    }

    /// A customer's neighbours, nearest first.
    #[inline]
    pub fn near(&self, customer: usize) -> impl Iterator<Item = usize> {
        self.neighbours.of(customer).iter().map(|&other| other as usize)
    }
}
