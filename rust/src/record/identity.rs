//! Which vehicle drives a route, and the number that people know the route by.

use std::collections::{HashMap, HashSet};

/// A vehicle, as it is known from plan to plan. Numbers count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    /// Its type.
    pub vehicle: usize,
    /// Which vehicle of that type it is.
    pub vehicle_number: Option<usize>,
    /// The number of its route on sheets and reports.
    pub route_number: Option<usize>,
    /// Whether it is out of service.
    pub is_down: bool,
    /// The day of its route, where there are several.
    pub day: usize,
}

impl Identity {
    /// Any vehicle of a type.
    pub fn of_type(vehicle: usize) -> Self {
        Self { vehicle, ..Self::default() }
    }

    /// Whether the two are one vehicle, on whatever days.
    pub fn is_same_vehicle(&self, other: &Self) -> bool {
        (self.vehicle, self.vehicle_number) == (other.vehicle, other.vehicle_number)
    }
}

/// Fills in the numbers of the vehicles `in_use`. Each keeps those that it states, unless an earlier one has them, and
/// the others take the lowest that are free on their day. One that was `idle` leaves that list, and gets its route's number back.
pub fn identify(in_use: &mut [Identity], idle: &mut Vec<Identity>) {
    let key = |who: &Identity| (who.day, who.vehicle, who.vehicle_number.unwrap_or(0));
    let mut taken: HashSet<_> = idle.iter().filter(|who| who.is_down).map(key).collect();
    for who in in_use.iter_mut() {
        who.vehicle_number = who.vehicle_number.filter(|&number| taken.insert((who.day, who.vehicle, number)));
    }
    let mut lowest = HashMap::new();
    for who in in_use.iter_mut().filter(|who| who.vehicle_number.is_none()) {
        let number = lowest.entry((who.day, who.vehicle)).or_insert(0);
        *number = (*number + 1..).find(|&number| !taken.contains(&(who.day, who.vehicle, number))).unwrap_or_default();
        who.vehicle_number = Some(*number);
    }
    let earlier: HashMap<_, _> = idle.iter().map(|who| (key(who), who.route_number)).collect();
    let busy: HashSet<_> = in_use.iter().map(key).collect();
    idle.retain(|who| !busy.contains(&key(who)));
    let mut taken = HashSet::new();
    for who in in_use.iter_mut().chain(idle.iter_mut()) {
        let stated = who.route_number.or_else(|| *earlier.get(&key(who))?);
        who.route_number = stated.filter(|&number| taken.insert(number));
    }
    let mut free = (1..).filter(|number| !taken.contains(number));
    in_use.iter_mut().chain(idle).for_each(|who| who.route_number = who.route_number.or_else(|| free.next()));
}
