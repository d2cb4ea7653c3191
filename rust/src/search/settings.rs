//! How the search treats a kind of problem. The kind is looked at here, once, and the rest of the search reads settings.

use super::params::anneal::*;
use super::params::genetic::{BREADTH, BREADTH_FOR_RIDES};
use super::params::insert::{MANY_NEIGHBOURS, MUCH_RESTRICTED, SPLITS, SPLITS_ON_A_DAY, SplitChance};
use super::params::run::*;
use super::params::step::{FLEET_CHANGES, FLEET_CHANGES_ON_A_DAY, FLEET_CHANGES_WITH_TRIPS, FleetChanges};
use super::params::step_size::{self, StepSize};
use super::params::string_removal::PERMITTED_ROUTES_CHANCE;
use crate::problem::{Problem, Shipment};
use crate::solution::{InUse, Solution, loading, timing};

/// The choices that depend on the kind of problem.
#[derive(Clone, Copy)]
pub struct Settings {
    pub step: StepSettings,
    pub heat: HeatSettings,
    pub run: RunSettings,
}

/// What one step does.
#[derive(Clone, Copy)]
pub struct StepSettings {
    size: &'static StepSize,
    /// Takes the place of `size` in a plan whose routes are long.
    size_for_long_routes: Option<&'static StepSize>,
    /// How many neighbours have their routes scanned, where that is not left to the step's size.
    pub neighbours: Option<usize>,
    /// The chance that a ruin passes over the routes that may not serve its first customer.
    pub permitted_routes_chance: f64,
    pub split_chance: SplitChance,
    /// Whether a step that does not look for splits makes one only for an order that fits nowhere whole.
    pub avoids_splits: bool,
    /// What annealing charges for each extra visit to a customer, in temperatures.
    pub split_toll: f64,
    pub fleet_changes: FleetChanges,
    /// Whether a step that has become too expensive may be finished, in case a change of vehicle type repays it.
    pub finishes_for_type_changes: bool,
}

/// The temperatures of annealing, relative to those that trial steps suggest.
#[derive(Clone, Copy)]
pub struct HeatSettings {
    /// A start of so many legs, whatever the trials suggest.
    pub hot_legs: Option<f64>,
    pub hot_factor: f64,
    pub cold_factor: f64,
    /// A further factor on the start for the members of a population.
    pub member_factor: f64,
    /// Whether one long run starts hotter the longer its routes are.
    pub grows_with_routes: bool,
}

/// How a run spends its budget.
#[derive(Clone, Copy)]
pub struct RunSettings {
    /// A factor on the steps of a run that has no limit.
    pub own_steps_factor: u64,
    /// A population needs so many steps for each pair of customers: in general, and where routes are short.
    pub population_steps: u64,
    pub population_steps_on_short_routes: u64,
    /// See [`BREADTH`].
    pub population_breadth: f64,
    /// Whether a population leaves the end of the budget to one annealing run.
    pub anneals_after_population: bool,
    /// See [`TIDYING_FACTOR`].
    pub tidying_factor: f64,
    /// Whether a fleet of several expensive types is minimised first, as a fleet of one such type always is.
    pub minimises_mixed_fleets: bool,
    /// Whether one long run ends by trying to do without some routes.
    pub closes_routes_last: bool,
    /// Whether a minimised fleet is reached a second time, from a cheap plan with one vehicle more.
    pub shrinks_larger_fleet: bool,
    /// Whether annealing also gives whole trips to vehicles anew.
    pub chains_trips: bool,
}

impl Settings {
    pub fn new(in_use: &InUse) -> Self {
        let kind = Kind::of(in_use);
        Self { step: kind.step_settings(), heat: kind.heat_settings(), run: kind.run_settings() }
    }
}

impl StepSettings {
    /// How much a step should change in this plan.
    #[inline]
    pub fn size(&self, solution: &Solution) -> &'static StepSize {
        match self.size_for_long_routes {
            Some(size) if solution.mean_route_length() >= step_size::LONG_ROUTE_VISITS => size,
            _ => self.size,
        }
    }
}

/// The hardest rules that a problem uses.
#[derive(Clone, Copy, PartialEq)]
enum Rules {
    /// One vehicle type, whole deliveries and no times.
    CapacityOnly,
    /// Splits, pickups or several types, but no times.
    Loads,
    HardWindows,
    WindowPenalties,
    /// Any of reloads, releases, further measures, shipments, breaks, several windows, skills, rests and rules
    /// between orders.
    WorkingDay,
}

/// All that the settings depend on.
struct Kind {
    rules: Rules,
    customers: usize,
    can_split: bool,
    has_trips: bool,
    is_mostly_shipments: bool,
    /// Whether most orders are shipments with a ride limit, as in dial-a-ride. Their two ends are close in time.
    is_mostly_rides: bool,
    /// Whether many vehicles may not serve many customers.
    is_much_barred: bool,
    /// Whether some vehicles have left, and so can take only some orders.
    is_under_way: bool,
    /// Whether it is a week in which nodes may go on several days. Most of a node's neighbours are then on another.
    has_choice_of_days: bool,
}

impl Kind {
    fn of(in_use: &InUse) -> Self {
        let (problem, uses) = (in_use.problem, in_use.problem.uses);
        let customers = &problem.nodes[problem.customers()];
        let can_split = problem.can_split();
        let rules = if in_use.loading == loading::TRIPS || uses.timing_choices || uses.restrictions || uses.rests {
            Rules::WorkingDay
        } else if in_use.timing == timing::TIMER {
            Rules::WindowPenalties
        } else if in_use.timing != timing::NONE {
            Rules::HardWindows
        } else if in_use.loading != loading::TOTALS || can_split || problem.kind_count() != 1 {
            Rules::Loads
        } else {
            Rules::CapacityOnly
        };
        let shipment_ends = customers.iter().filter(|customer| customer.shipment != Shipment::None).count();
        let rides = customers
            .iter()
            .filter(|customer| customer.shipment != Shipment::None && customer.max_ride.is_finite())
            .count();
        Self {
            rules,
            customers: customers.len(),
            can_split,
            has_trips: uses.trips,
            is_mostly_shipments: 2 * shipment_ends > customers.len(),
            is_mostly_rides: 4 * rides > customers.len(),
            is_much_barred: is_much_barred(problem),
            is_under_way: uses.states,
            has_choice_of_days: has_choice_of_days(problem),
        }
    }

    fn step_settings(&self) -> StepSettings {
        let is_working_day = self.rules == Rules::WorkingDay;
        let may_have_long_routes =
            self.rules == Rules::HardWindows && self.customers >= step_size::LONG_ROUTE_CUSTOMERS;
        let needs_many_routes =
            self.is_much_barred || self.is_under_way || self.is_mostly_shipments || self.has_choice_of_days;
        StepSettings {
            size: match self.rules {
                _ if self.is_mostly_rides => &step_size::FOR_RIDES,
                Rules::WorkingDay if !self.is_mostly_shipments => &step_size::FOR_A_DAY,
                Rules::WindowPenalties => &step_size::SMALL,
                _ => &step_size::USUAL,
            },
            size_for_long_routes: may_have_long_routes.then_some(&step_size::FOR_LONG_ROUTES),
            neighbours: needs_many_routes.then_some(MANY_NEIGHBOURS),
            permitted_routes_chance: if self.is_much_barred { PERMITTED_ROUTES_CHANCE } else { 0.0 },
            split_chance: if is_working_day { SPLITS_ON_A_DAY } else { SPLITS },
            avoids_splits: is_working_day,
            split_toll: if is_working_day && self.can_split { SPLIT_TOLL } else { 0.0 },
            fleet_changes: match self.rules {
                _ if self.has_trips => FLEET_CHANGES_WITH_TRIPS,
                Rules::WorkingDay => FLEET_CHANGES_ON_A_DAY,
                _ => FLEET_CHANGES,
            },
            // A working day's steps are slow, and giving up early is worth more than the types that it overlooks.
            finishes_for_type_changes: !is_working_day,
        }
    }

    fn heat_settings(&self) -> HeatSettings {
        let as_measured = HeatSettings {
            hot_legs: None,
            hot_factor: 1.0,
            cold_factor: 1.0,
            member_factor: 1.0,
            grows_with_routes: false,
        };
        if self.is_mostly_rides {
            HeatSettings { hot_legs: Some(HOT_LEGS_FOR_RIDES), cold_factor: COLD_FACTOR_FOR_RIDES, ..as_measured }
        } else if self.is_mostly_shipments {
            HeatSettings {
                hot_legs: Some(HOT_LEGS_FOR_SHIPMENTS),
                cold_factor: COLD_FACTOR_FOR_SHIPMENTS,
                grows_with_routes: true,
                ..as_measured
            }
        } else if self.rules == Rules::WorkingDay {
            HeatSettings { member_factor: HOT_FACTOR_FOR_MEMBERS_ON_A_DAY, ..as_measured }
        } else {
            HeatSettings {
                hot_factor: if self.rules == Rules::WindowPenalties { HOT_FACTOR_WITH_PENALTIES } else { 1.0 },
                cold_factor: if self.can_split { COLD_FACTOR_WITH_SPLITS } else { 1.0 },
                grows_with_routes: self.rules == Rules::HardWindows,
                ..as_measured
            }
        }
    }

    fn run_settings(&self) -> RunSettings {
        let is_working_day = self.rules == Rules::WorkingDay;
        let population_steps = match self.rules {
            _ if self.is_mostly_rides => POPULATION_STEPS_FACTOR,
            _ if self.is_mostly_shipments => POPULATION_STEPS_FACTOR_FOR_SHIPMENTS,
            _ if self.has_trips => POPULATION_STEPS_FACTOR_WITH_TRIPS,
            Rules::CapacityOnly => POPULATION_STEPS_FACTOR_FOR_CAPACITY,
            _ => POPULATION_STEPS_FACTOR,
        };
        RunSettings {
            own_steps_factor: if self.rules == Rules::WindowPenalties { OWN_STEPS_FACTOR_WITH_PENALTIES } else { 1 },
            population_steps,
            population_steps_on_short_routes: if self.is_mostly_shipments {
                POPULATION_STEPS_FACTOR
            } else {
                population_steps
            },
            population_breadth: if self.is_mostly_rides { BREADTH_FOR_RIDES } else { BREADTH },
            anneals_after_population: self.is_mostly_shipments && !self.is_mostly_rides,
            tidying_factor: if is_working_day { 0.0 } else { TIDYING_FACTOR },
            minimises_mixed_fleets: is_working_day,
            shrinks_larger_fleet: self.is_mostly_shipments,
            chains_trips: self.has_trips,
            closes_routes_last: !is_working_day || self.is_mostly_shipments,
        }
    }
}

/// Whether many of the pairs of a customer and a vehicle type are ruled out.
fn is_much_barred(problem: &Problem) -> bool {
    let customers = &problem.nodes[problem.customers()];
    let barred: usize = customers.iter().map(|customer| customer.barred.count_ones() as usize).sum();
    let pairs = customers.len() * problem.kind_count().min(u16::BITS as usize);
    barred as f64 > MUCH_RESTRICTED * pairs as f64
}

/// Whether it is an unrolled week in which some node may go on several days.
pub fn has_choice_of_days(problem: &Problem) -> bool {
    problem.uses.days && problem.nodes[problem.customers()].iter().any(|customer| customer.days.len() > 1)
}
