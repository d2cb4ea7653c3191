//! Load: on every leg, what a vehicle carries is within its capacity in every measure.
//!
//! A trip starts with its deliveries on board. Each visit takes off its delivery and puts on its pickup.

use std::ops::{Add, Sub};

use super::shipments::is_loaded_at_depot;
use super::trips::Trip;
use super::{Breach, Stop};
use crate::problem::{Activity, Amounts, ExtraLoad, Load, Problem, Shipment, Tolerance, Vehicle, max};

/// Whether a vehicle can carry `load`. Ticks are whole, so the main measure needs no tolerance.
#[inline(always)]
pub fn fits(vehicle: &Vehicle, load: Load) -> bool {
    load <= vehicle.capacity
}

/// What a visit at some place can take: of each kind, and for lack of time, in all.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Room {
    pub amounts: Amounts,
    pub total: Load,
}

impl Room {
    /// Whether it can take all of `amounts`.
    #[inline(always)]
    pub fn takes(&self, amounts: Amounts) -> bool {
        (amounts.delivery <= self.amounts.delivery)
            & (amounts.pickup <= self.amounts.pickup)
            & (amounts.total() <= self.total)
    }
}

/// The room for a visit, given the peak loads: a delivery rides on all of the trip's legs before it, a pickup on all after.
#[inline(always)]
pub fn room(capacity: Load, peak_before: Load, peak_after: Load) -> Amounts {
    Amounts::new(capacity - peak_before, capacity - peak_after)
}

/// Calls `on_leg` with the load on each leg: by the index of the activity that it leads to, or one more for the last.
#[inline(always)]
pub fn on_legs<A: Copy + Into<Activity>>(
    problem: &Problem,
    vehicle: &Vehicle,
    activities: &[A],
    on_leg: impl FnMut(usize, Load),
) {
    let carried = vehicle.state.as_ref().map_or(0, |state| state.carried);
    walk(problem, activities, carried, |visit| (visit.delivery, visit.pickup), on_leg);
}

#[inline(always)]
fn walk<A: Copy + Into<Activity>, T: Copy + Default + Add<Output = T> + Sub<Output = T>>(
    problem: &Problem,
    activities: &[A],
    mut carried: T,
    moved: impl Fn(Activity) -> (T, T),
    mut on_leg: impl FnMut(usize, T),
) {
    let mut index = 0;
    while index <= activities.len() {
        let trip =
            activities[index..].iter().map(|&activity| activity.into()).take_while(|next| !problem.is_depot(next.node));
        let loaded = trip.clone().filter(|visit| is_loaded_at_depot(problem, visit.node));
        let mut load = loaded.fold(std::mem::take(&mut carried), |load, visit| load + moved(visit).0);
        for visit in trip {
            on_leg(index, load);
            let (delivery, pickup) = moved(visit);
            (index, load) = (index + 1, load - delivery + pickup);
        }
        on_leg(index, load);
        index += 1;
    }
}

/// A customer's (delivery, pickup) in a further measure.
#[inline]
fn extra(problem: &Problem, customer: usize, measure: usize) -> (ExtraLoad, ExtraLoad) {
    problem.terms_of(customer).extra.get(measure).copied().unwrap_or_default()
}

/// What a visit delivers and picks up in a further measure.
#[inline]
pub fn moved_in(problem: &Problem, measure: usize, visit: Activity) -> (f64, f64) {
    let (delivery, pickup) = extra(problem, visit.node, measure);
    (delivery.of(visit.delivery), pickup.of(visit.pickup))
}

/// The same as [`on_legs`], in a further measure.
pub fn on_legs_in<A: Copy + Into<Activity>>(
    problem: &Problem,
    vehicle: &Vehicle,
    measure: usize,
    activities: &[A],
    on_leg: impl FnMut(usize, f64),
) {
    let carried = vehicle.state.as_ref().map_or(0.0, |state| state.extra_carried[measure]);
    walk(problem, activities, carried, |visit| moved_in(problem, measure, visit), on_leg);
}

/// Whether a check finds a load in a further measure to be over its capacity.
pub fn is_over_in_measure(load: f64, capacity: f64) -> bool {
    Tolerance::for_size(capacity).lenient().exceeds(load, capacity)
}

/// Whether a route stays within each capacity in a further measure.
pub fn fits_further_measures(problem: &Problem, vehicle: &Vehicle, activities: &[Activity]) -> bool {
    vehicle.extra_capacity.iter().enumerate().filter(|(_, capacity)| capacity.is_finite()).all(
        |(measure, &capacity)| {
            let mut peak = 0.0;
            on_legs_in(problem, vehicle, measure, activities, |_, load| peak = max(load, peak));
            !Tolerance::for_size(capacity).exceeds(peak, capacity)
        },
    )
}

/// Narrows the `room` for a customer to what a further measure allows, given the peak loads in it before and after.
/// `None` if even the least visit does not fit.
#[inline]
pub fn room_in(
    problem: &Problem,
    vehicle: &Vehicle,
    measure: usize,
    customer: usize,
    peaks: (f64, f64),
    room: Amounts,
) -> Option<Amounts> {
    let (capacity, (delivery, pickup)) = (vehicle.extra_capacity[measure], extra(problem, customer, measure));
    let ticks = |load: ExtraLoad, peak: f64| {
        let spare = capacity + Tolerance::for_size(capacity).strict().slack() - peak - load.flat;
        if load.per_tick > 0.0 {
            Some((spare / load.per_tick).max(0.0) as Load)
        } else {
            (load.flat == 0.0 || spare >= 0.0).then_some(Load::MAX)
        }
    };
    Some(room.min(Amounts::new(ticks(delivery, peaks.0)?, ticks(pickup, peaks.1)?)))
}

/// The room for a customer on a trip of its own.
pub fn room_when_empty(problem: &Problem, vehicle: &Vehicle, customer: usize) -> Option<Amounts> {
    let mut measures = 0..vehicle.extra_capacity.len();
    measures.try_fold(room(vehicle.capacity, 0, 0), |room, measure| {
        room_in(problem, vehicle, measure, customer, (0.0, 0.0), room)
    })
}

/// What the vehicles of a type can bring from the depots in a day, or take back there.
pub fn daily_capacity(vehicle: &Vehicle) -> Load {
    vehicle.capacity.saturating_mul(vehicle.max_trips as Load)
}

/// What these customers need brought from the depots, and taken back there.
pub fn through_depots(problem: &Problem, customers: impl Iterator<Item = usize>) -> Amounts {
    customers
        .map(|customer| &problem.nodes[customer])
        .filter(|node| node.shipment == Shipment::None)
        .map(|node| node.order())
        .sum()
}

/// The fewest vehicles that can carry the required orders.
pub fn fewest_vehicles(problem: &Problem) -> usize {
    let required =
        through_depots(problem, problem.customers().filter(|&customer| problem.nodes[customer].is_required()));
    let most = problem.vehicles.iter().filter(|vehicle| vehicle.count > 0).map(daily_capacity).max().unwrap_or(0);
    (required.bulk() as u64).div_ceil(most.max(1) as u64) as usize
}

/// The load on the leg out of a stop, and the greatest on its trip up to that leg and from it on.
#[derive(Clone, Copy, Default)]
#[allow(missing_docs)]
pub struct LegLoad<T> {
    pub load: T,
    pub peak_before: T,
    pub peak_after: T,
}

/// A route's loads. Lists that the problem does not need stay empty.
#[derive(Default)]
pub struct LoadProfile {
    /// For each stop, the main measure on the leg out of it, and the distance driven before that.
    pub legs: Vec<(LegLoad<Load>, f64)>,
    /// For one further measure after another, the load on each leg.
    extra: Vec<LegLoad<f64>>,
}

impl LoadProfile {
    /// Like `clone_from`, but it skips what is not in use.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        if !other.legs.is_empty() {
            self.legs.clone_from(&other.legs);
            self.extra.clone_from(&other.extra);
        }
    }

    /// Updates it for a single trip that starts with `loaded`, in the main measure alone. Returns the sum of load × distance.
    #[inline]
    pub fn update(&mut self, vehicle: &Vehicle, stops: &[Stop], loaded: Load) -> Result<f64, Breach> {
        let (mut load, mut peak, mut driven, mut work) = (loaded, 0, 0.0, 0.0);
        self.legs.clear();
        self.legs.extend(stops.iter().map(|stop| {
            driven += stop.leg;
            work += load as f64 * stop.leg;
            load += stop.amounts.pickup - stop.amounts.delivery;
            peak = peak.max(load);
            (LegLoad { load, peak_before: peak, peak_after: 0 }, driven)
        }));
        self.legs.iter_mut().rfold(0, |peak, (leg, _)| {
            leg.peak_after = leg.load.max(peak);
            leg.peak_after
        });
        if fits(vehicle, peak) { Ok(work) } else { Err(Breach::ANYWHERE) }
    }

    /// The same for any trips, measures and shipments.
    pub fn update_trips(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        stops: &[Stop],
        trips: &[Trip],
    ) -> Result<f64, Breach> {
        let (activities, mut driven, mut work) = (&stops[1..stops.len() - 1], 0.0, 0.0);
        self.legs.clear();
        on_legs(problem, vehicle, activities, |leg, load| {
            self.legs.push((LegLoad { load, ..LegLoad::default() }, driven));
            driven += stops[leg + 1].leg;
            work += load as f64 * stops[leg + 1].leg;
        });
        self.legs.push((LegLoad::default(), driven));
        let overloaded = |trip: &Trip| Err(Breach { from: trip.from + 1, to: trip.to - 1 });
        for trip in trips {
            if !fits(vehicle, find_peaks(&mut self.legs[trip.from..trip.to], |leg| &mut leg.0, Load::max)) {
                return overloaded(trip);
            }
        }
        self.extra.clear();
        for (measure, &capacity) in vehicle.extra_capacity.iter().enumerate().filter(|_| problem.uses.measures) {
            let first = self.extra.len();
            on_legs_in(problem, vehicle, measure, activities, |_, load| {
                self.extra.push(LegLoad { load, ..LegLoad::default() })
            });
            for trip in trips {
                let peak = find_peaks(&mut self.extra[first + trip.from..first + trip.to], |leg| leg, max);
                if Tolerance::for_size(capacity).exceeds(peak, capacity) {
                    return overloaded(trip);
                }
            }
        }
        Ok(work)
    }

    /// The room in the main measure, for a delivery that rides up to leg `until` and a pickup that rides from leg `since`.
    #[inline(always)]
    pub fn room(&self, capacity: Load, until: usize, since: usize) -> Amounts {
        room(capacity, self.legs[until].0.peak_before, self.legs[since].0.peak_after)
    }

    /// Whether a visit's delivery fits on one leg, in each further measure.
    #[inline(always)]
    pub fn may_load(&self, problem: &Problem, vehicle: &Vehicle, leg: usize, visit: Activity) -> bool {
        self.has_room_for(vehicle, leg, |measure| moved_in(problem, measure, visit).0)
    }

    /// The same if the visit takes the place of another on that trip.
    #[inline]
    pub fn may_exchange(
        &self,
        problem: &Problem,
        vehicle: &Vehicle,
        leg: usize,
        visit: Activity,
        other: Activity,
    ) -> bool {
        let delivered = |measure: usize, visit: Activity| moved_in(problem, measure, visit).0;
        self.has_room_for(vehicle, leg, |measure| delivered(measure, visit) - delivered(measure, other))
    }

    #[inline(always)]
    fn has_room_for(&self, vehicle: &Vehicle, leg: usize, added_in: impl Fn(usize) -> f64) -> bool {
        self.extra.is_empty()
            || vehicle.extra_capacity.iter().enumerate().all(|(measure, &capacity)| {
                let load = self.extra[measure * (self.legs.len() - 1) + leg].load + added_in(measure);
                !Tolerance::for_size(capacity).exceeds(load, capacity)
            })
    }

    /// The room in every measure, for one customer. `None` if even the least visit does not fit.
    #[inline]
    pub fn room_for(
        &self,
        problem: &Problem,
        vehicle: &Vehicle,
        customer: usize,
        until: usize,
        since: usize,
    ) -> Option<Amounts> {
        let mut room = self.room(vehicle.capacity, until, since);
        if !self.extra.is_empty() {
            for (measure, legs) in self.extra.chunks_exact(self.legs.len() - 1).enumerate() {
                room = room_in(
                    problem,
                    vehicle,
                    measure,
                    customer,
                    (legs[until].peak_before, legs[since].peak_after),
                    room,
                )?;
            }
        }
        Some(room)
    }
}

/// Fills in the peaks of one trip's legs, and returns the greatest.
#[inline]
fn find_peaks<L, T: Copy + Default>(
    legs: &mut [L],
    of: impl Fn(&mut L) -> &mut LegLoad<T>,
    greater: impl Fn(T, T) -> T,
) -> T {
    legs.iter_mut().map(&of).fold(T::default(), |peak, leg| {
        leg.peak_before = greater(leg.load, peak);
        leg.peak_before
    });
    legs.iter_mut().map(&of).rfold(T::default(), |peak, leg| {
        leg.peak_after = greater(leg.load, peak);
        leg.peak_after
    })
}
