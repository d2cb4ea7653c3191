//! A way to serve all or part of what a customer has left.

use smallvec::SmallVec;

use crate::problem::{Activity, Amounts, Vehicle};
use crate::rules::weekly_hours;
use crate::solution::{PricedRoute, Solution};

/// Activities to add to a route, each before the stop that is now at its position.
pub type Additions = SmallVec<[(usize, Activity); 3]>;

/// The reload that comes with a new trip: before its visits, or after them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reload {
    pub depot: u32,
    pub is_first: bool,
}

impl Reload {
    /// The whole trip, as additions at one position.
    pub fn around(self, position: usize, visits: &[Activity]) -> Additions {
        let mut additions: Additions = visits.iter().map(|&visit| (position, visit)).collect();
        additions
            .insert(if self.is_first { 0 } else { visits.len() }, (position, Activity::reload(self.depot as usize)));
        additions
    }
}

/// Where an insertion puts its visit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// A new visit, on a trip of the route in this slot.
    Route(u32),
    /// The customer's existing visit in this slot.
    Visit(u32),
    /// A new trip of the route in this slot.
    NewTrip(u32, Reload),
    /// A new route of this vehicle type.
    NewRoute(u32),
    /// The same for a vehicle that is under way, and reloads first.
    NewRouteAfter(u32, Reload),
}

impl Target {
    /// A new trip of the route in `slot`, or with `None` of the empty `route`.
    pub fn new_trip(slot: Option<usize>, route: &PricedRoute, reload: Reload) -> Self {
        slot.map_or(Self::NewRouteAfter(route.vehicle as u32, reload), |slot| Self::NewTrip(slot as u32, reload))
    }

    /// The type of its route.
    pub fn vehicle<'a>(self, solution: &Solution<'a>) -> &'a Vehicle {
        match self {
            Self::Route(slot) | Self::Visit(slot) | Self::NewTrip(slot, _) => solution.vehicle_in(slot as usize),
            Self::NewRoute(vehicle) | Self::NewRouteAfter(vehicle, _) => &solution.problem().vehicles[vehicle as usize],
        }
    }

    /// The slot to edit. A new route is opened.
    pub fn slot(self, solution: &mut Solution) -> usize {
        match self {
            Self::Route(slot) | Self::Visit(slot) | Self::NewTrip(slot, _) => slot as usize,
            Self::NewRoute(vehicle) | Self::NewRouteAfter(vehicle, _) => solution.open(vehicle as usize),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Insertion {
    pub target: Target,
    pub position: usize,
    pub amounts: Amounts,
    /// The rise in the plan's cost.
    pub cost: f64,
}

impl Insertion {
    /// What it adds to its route, for this customer.
    pub fn additions(&self, customer: usize) -> Additions {
        let visit = Activity::new(customer, self.amounts);
        match self.target {
            Target::NewTrip(_, reload) | Target::NewRouteAfter(_, reload) => reload.around(self.position, &[visit]),
            _ => Additions::from_slice(&[(self.position, visit)]),
        }
    }

    pub fn unit_cost(&self) -> f64 {
        self.cost / self.amounts.total() as f64
    }
}

/// Whether the vehicle of a `target` has the weekly hours for these `additions`. At a visit, they add to its amounts.
#[inline(never)]
pub fn is_within_hours(solution: &Solution, target: Target, additions: &[(usize, Activity)]) -> bool {
    let vehicle = target.vehicle(solution);
    if weekly_hours::always_fits(vehicle, solution.hours_left(vehicle)) {
        return true;
    }
    let mut activities: SmallVec<[Activity; 32]> = match target {
        Target::Route(slot) | Target::Visit(slot) | Target::NewTrip(slot, _) => {
            solution.route(slot as usize).activities().collect()
        }
        Target::NewRoute(_) | Target::NewRouteAfter(..) => SmallVec::new(),
    };
    for &(position, added) in additions.iter().rev() {
        if let Target::Visit(_) = target {
            activities[position - 1] = Activity::new(added.node, activities[position - 1].amounts() + added.amounts());
        } else {
            activities.insert(position - 1, added);
        }
    }
    solution.has_hours_for(vehicle, &activities)
}
