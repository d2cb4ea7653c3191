//! A route while reports are taken in. It states every figure, and keeps its legs whole as visits move or go.

use std::ops::Range;

use super::LeftOpen;
use crate::problem::{Problem, Shipment, Vehicle};
use crate::record::{Leg, Log, Stage, StatedActivity, StatedRoute};

/// An activity, with what must outlast a change of its place.
pub(super) struct Entry {
    pub stated: StatedActivity,
    /// The node that its leg starts at.
    from: usize,
    /// How the plan has it change each further load. For a former stop, nothing else tells that.
    pub planned_extra_change: Vec<f64>,
    /// False for a row that was moved to this trip after it had left.
    pub is_loaded: bool,
    /// Whether it has begun, by a report or by the clock.
    pub has_begun: bool,
}

impl Entry {
    pub fn node(&self) -> usize {
        self.stated.activity.node
    }

    /// Whether a report says that it has begun.
    pub fn is_reported(&self) -> bool {
        self.stated.is_reported(|report| report.has_begun())
    }
}

pub(super) struct Rewritten<'a> {
    pub problem: &'a Problem,
    pub vehicle: &'a Vehicle,
    /// Its activities are in `entries`.
    pub route: StatedRoute,
    pub entries: Vec<Entry>,
    pub left_open: Vec<LeftOpen>,
    /// The last leg, and the node that it starts at.
    last_leg: (Leg, usize),
}

impl<'a> Rewritten<'a> {
    /// From a route, and the log that it would have without its news.
    pub fn new(problem: &'a Problem, stated: &StatedRoute, planned: &Log, planned_at: Option<f64>) -> Self {
        let vehicle = problem.vehicles.get(stated.who.vehicle).unwrap_or(&problem.vehicles[0]);
        let mut has_trip_begun = stated.had_left(planned_at);
        let mut entries = Vec::new();
        for (index, (own, logged)) in stated.activities.iter().zip(&planned.activities).enumerate() {
            if own.is_reload {
                has_trip_begun = own.stage == Stage::Done;
            }
            let before = &planned.cargo_before(index).extra_load;
            entries.push(Entry {
                stated: StatedActivity {
                    activity: own.activity,
                    update: own.update,
                    report: own.report.clone(),
                    ..logged.into()
                },
                from: planned.node_before(index, vehicle.start),
                planned_extra_change: logged
                    .cargo
                    .extra_load
                    .iter()
                    .zip(before)
                    .map(|(after, before)| after - before)
                    .collect(),
                is_loaded: own.load.is_some() || !has_trip_begun || stated.load.is_none(),
                has_begun: false,
            });
        }
        let route =
            StatedRoute { activities: Vec::new(), reports_every_stop: stated.reports_every_stop, ..planned.into() };
        let last_leg = (planned.last_leg, planned.node_before(entries.len(), vehicle.start));
        Self { problem, vehicle, route, entries, left_open: Vec::new(), last_leg }
    }

    /// How many trips it has.
    pub fn trips(&self) -> usize {
        self.trips_before(self.entries.len()) + 1
    }

    fn trips_before(&self, index: usize) -> usize {
        self.entries[..index].iter().filter(|entry| entry.stated.is_reload).count()
    }

    /// The indices of the visits of the trip that has so many before it.
    pub fn trip(&self, number: usize) -> Range<usize> {
        let reloads = || (0..self.entries.len()).filter(|&index| self.entries[index].stated.is_reload);
        let begins = number.checked_sub(1).and_then(|before| reloads().nth(before)).map_or(0, |reload| reload + 1);
        begins..reloads().nth(number).unwrap_or(self.entries.len())
    }

    /// Those of the trip that the visit at `index` is on.
    pub fn trip_of(&self, index: usize) -> Range<usize> {
        self.trip(self.trips_before(index))
    }

    /// The index of the visit that sends the goods for the one at `index`.
    pub fn sender_of(&self, index: usize) -> Option<usize> {
        let node = self.entries[index].node();
        self.trip_of(index).rfind(|&other| self.entries[other].stated.receiver == Some(node))
    }

    /// The index of the visit that gets the goods of the one at `index`.
    pub fn receiver_of(&self, index: usize) -> Option<usize> {
        let receiver = self.entries[index].stated.receiver?;
        self.trip_of(index).find(|&other| self.entries[other].node() == receiver)
    }

    /// Whether the delivery of the visit at `index` was loaded at a depot.
    pub fn is_from_depot(&self, index: usize) -> bool {
        let node = self.problem.nodes.get(self.entries[index].node());
        self.sender_of(index).is_none() && !node.is_some_and(|node| matches!(node.shipment, Shipment::ReceivesFrom(_)))
    }

    /// Takes a visit off the route. Its goods stay on board.
    pub fn remove(&mut self, index: usize) -> StatedActivity {
        let gone = self.entries.remove(index).stated;
        // Where a place is no longer known, the way by this stop is the only one that is.
        let way_there = leg_of(&gone);
        match self.entries.get_mut(index) {
            Some(next) => {
                let leg = way_there + leg_of(&next.stated);
                state_leg(&mut next.stated, leg);
            }
            None => self.last_leg.0 = way_there + self.last_leg.0,
        }
        gone
    }

    /// The same for a visit that is still to be made.
    pub fn leave_open(&mut self, index: usize, is_passed_over: bool) {
        let trip = self.trips_before(index);
        let StatedActivity { activity: visit, is_locked, .. } = self.remove(index);
        if self.problem.has_node(visit.node) {
            self.left_open.push(LeftOpen { visit, trip, is_locked, is_passed_over });
        }
    }

    /// The route, in which each stop that now follows another has the leg from that one.
    pub fn stated(&self) -> StatedRoute {
        let &Self { problem, vehicle, last_leg: (mut last_leg, last_from), .. } = self;
        let mut route = self.route.clone();
        let by_road = |from: usize, to: usize, leave: f64| {
            let is_known = problem.has_node(from) && (problem.has_node(to) || to == vehicle.end);
            is_known.then(|| Leg::along(problem.roads(vehicle).leg_at(from, to, leave)))
        };
        let (mut here, mut leave, mut driven) = (vehicle.start, route.departure.unwrap_or_default(), Leg::default());
        for &Entry { ref stated, from, is_loaded, .. } in &self.entries {
            let mut stated = stated.clone();
            if from != here {
                let leg = by_road(here, stated.activity.node, leave).unwrap_or(leg_of(&stated));
                state_leg(&mut stated, leg);
                stated.arrival = Some(leave + leg.driving);
            }
            if !is_loaded && stated.report.is_none() {
                (stated.load, stated.extra_load) = (None, None);
            }
            (here, driven) = (stated.activity.node, driven + leg_of(&stated));
            leave = stated.leave.or(stated.start).unwrap_or(leave);
            route.activities.push(stated);
        }
        if last_from != here && !route.who.is_down {
            last_leg = by_road(here, vehicle.end, leave).unwrap_or(last_leg);
            let halts = route.breaks.iter().filter_map(|halt| halt.start.zip(halt.end));
            let with_halt = |arrival: f64, (start, end): (f64, f64)| {
                if (leave..arrival).contains(&start) { arrival + (end - start) } else { arrival }
            };
            route.end = Some(halts.fold(leave + last_leg.driving, with_halt));
        }
        (route.distance, route.driving) = (Some((driven + last_leg).distance), Some((driven + last_leg).driving));
        route
    }
}

fn leg_of(stated: &StatedActivity) -> Leg {
    Leg { distance: stated.distance.unwrap_or_default(), driving: stated.driving.unwrap_or_default() }
}

fn state_leg(stated: &mut StatedActivity, leg: Leg) {
    (stated.distance, stated.driving) = (Some(leg.distance), Some(leg.driving));
}
