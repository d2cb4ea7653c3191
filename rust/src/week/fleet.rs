//! Which vehicles the search must tell apart. Each of those takes a type of its own on each day, so a fleet that is
//! large or has no limit gets only as many as it may need.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::Unrolled;
use crate::control::Control;
use crate::problem::{Problem, Vehicle};
use crate::record::{Identity, StatedRoute};
use crate::rules::compatibility;
use crate::search::{self, Switches};

/// A type with up to so many vehicles has them all in the search.
const SMALL_COUNT: usize = 32;
/// A larger one starts with so many. That grows until a first plan leaves a quarter of them idle.
const FIRST_COUNT: usize = 8;
/// It grows by at most this factor at a time, in case orders are left out for some other reason.
const MOST_GROWTH: usize = 64;

/// The vehicles of a week.
#[derive(Clone)]
pub struct Fleet {
    /// By type, the highest number of its individuals. `None` if its vehicles need not be told apart.
    pub sizes: Vec<Option<usize>>,
    /// Those that cannot be used.
    pub down: Vec<Identity>,
}

impl Fleet {
    /// It has individuals where hours are limited, or a customer may ask for the same vehicle.
    pub fn of(whole: &Problem) -> Self {
        let regulars: Vec<_> = whole.customers().filter(|&customer| whole.calendar_of(customer).same_vehicle).collect();
        let size = |vehicle: &Vehicle| {
            let has_regulars = regulars.iter().any(|&customer| compatibility::allows(whole, vehicle, customer));
            (has_regulars || vehicle.max_total_duration.is_finite()).then(|| first_size(vehicle))
        };
        Self { sizes: whole.vehicles.iter().map(size).collect(), down: Vec::new() }
    }

    /// One in which all are individuals, the `known` ones among them.
    pub fn of_individuals(whole: &Problem, known: &[Identity]) -> Self {
        let size = |vehicle: &Vehicle| {
            let numbers = known.iter().filter(|who| who.vehicle == vehicle.number).filter_map(|who| who.vehicle_number);
            let spare = numbers.max().map_or(0, |highest| highest + FIRST_COUNT);
            Some(spare.max(first_size(vehicle)).min(vehicle.count))
        };
        let down = known.iter().copied().filter(|who| who.is_down).collect();
        Self { sizes: whole.vehicles.iter().map(size).collect(), down }
    }

    /// The vehicles of a type that can work on a day. One with no number stands for all.
    pub fn working(&self, vehicle: &Vehicle, day: usize) -> Vec<Identity> {
        let any = Identity { day, ..Identity::of_type(vehicle.number) };
        let mut all = match self.sizes[vehicle.number] {
            Some(size) => (1..=size).map(|number| Identity { vehicle_number: Some(number), ..any }).collect(),
            None => vec![any],
        };
        all.retain(|who| vehicle.days.contains(day) && !self.down.iter().any(|down| down.is_same_vehicle(who)));
        all
    }

    /// Gives it more individuals of the types that have more, unless it has enough for a plan that uses so many,
    /// and serves this share of the nodes with them.
    fn grow(&mut self, whole: &Problem, used: usize, served_share: f64) -> bool {
        let mut has_grown = false;
        for (size, vehicle) in self.sizes.iter_mut().zip(&whole.vehicles) {
            if let Some(size) = size.as_mut().filter(|size| **size < vehicle.count && 4 * used > 3 * **size) {
                let needed = ((used as f64 / served_share) as usize).clamp(2 * *size, MOST_GROWTH * *size);
                (*size, has_grown) = (vehicle.count.min(needed), true);
            }
        }
        has_grown
    }
}

fn first_size(vehicle: &Vehicle) -> usize {
    if vehicle.count <= SMALL_COUNT { vehicle.count } else { FIRST_COUNT }
}

/// What `unroll` makes of a fleet that has grown until it is large enough.
pub fn with_enough_vehicles<T>(
    whole: &Problem,
    mut fleet: Fleet,
    switches: Switches,
    control: &Control,
    unroll: impl Fn(&Fleet) -> (Unrolled, T),
) -> (Unrolled, T) {
    loop {
        let (week, more) = unroll(&fleet);
        let is_cut = |vehicle: &Vehicle| fleet.sizes[vehicle.number].is_some_and(|size| size < vehicle.count);
        if !whole.vehicles.iter().any(is_cut) || control.is_interrupted() {
            return (week, more);
        }
        let routes = search::first_routes(&week.problem, &week.start, switches, control);
        let used: HashSet<_> =
            routes.iter().filter_map(|route| week.problem.vehicles[route.vehicle].individual).collect();
        let visits: usize = routes.iter().map(|route| route.activities.len()).sum();
        if !fleet.grow(whole, used.len(), visits as f64 / week.problem.customers().len() as f64) {
            return (week, more);
        }
    }
}

/// Closes the gaps in the numbers of each type's vehicles.
pub fn number_from_one(routes: &mut [StatedRoute]) {
    let mut used = HashMap::<_, BTreeSet<_>>::new();
    for route in routes.iter() {
        used.entry(route.who.vehicle).or_default().extend(route.who.vehicle_number);
    }
    for StatedRoute { who, .. } in routes {
        who.vehicle_number = who.vehicle_number.map(|number| used[&who.vehicle].range(..=number).count());
    }
}
