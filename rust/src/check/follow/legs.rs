//! The legs of a followed route: as recorded, or by the roads, or where a stop is lost, as its times suggest.

use crate::problem::{Paces, Problem, Vehicle, max, min};
use crate::record::{Leg, Log, Stage, StatedActivity, StatedRoute};

pub(super) struct Legs<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    route: &'a StatedRoute,
}

impl<'a> Legs<'a> {
    pub fn new(problem: &'a Problem, vehicle: &'a Vehicle, route: &'a StatedRoute) -> Self {
        Self { problem, vehicle, route }
    }

    /// The leg to the activity at `index`, or to the end. The `log` holds those before it.
    /// It comes with its paces, which vary with the hour only if it is driven by today's roads.
    pub fn to(&self, index: usize, is_past: bool, log: &Log) -> (Leg, Paces<'a>) {
        let (roads, here) = (self.problem.roads(self.vehicle), log.node_before(index, self.vehicle.start));
        let there = self.route.activities.get(index).map_or(self.vehicle.end, |stated| stated.activity.node);
        let is_open_end = there == self.problem.nodes.len();
        let road = match (self.problem.has_node(here), self.problem.has_node(there)) {
            _ if is_open_end => Some(Leg::default()),
            (true, true) => Some(Leg::along(roads.leg_at(here, there, log.leave_before(index)))),
            _ => None,
        };
        let leg = match (self.recorded(index), road, self.time_allowed(index)) {
            (Some(recorded), road, _) if is_past || road.is_none() || !self.problem.has_node(here) => recorded,
            (_, Some(road), Some(time)) if is_past && self.route.rounding == 0.0 && self.route.driving.is_none() => {
                Leg { driving: min(road.driving, time), ..road }
            }
            (_, Some(road), _) if !is_open_end => return (road, roads.paces(here, there)),
            (_, Some(road), _) => road,
            (_, None, Some(driving)) => Leg { distance: driving * self.usual_speed(), driving },
            (_, None, None) => self.by_way_of_last_known(index, there, log),
        };
        (leg, Paces::steady(leg.driving))
    }

    /// A leg as the plan records it, unless its times show that it joined other stops before an edit.
    fn recorded(&self, index: usize) -> Option<Leg> {
        let (route, tolerance) = (self.route, self.problem.tolerance.lenient());
        let own = |stated: &StatedActivity| Some(Leg { distance: stated.distance?, driving: stated.driving? });
        let before = index.checked_sub(1).map(|before| &route.activities[before]);
        let (leg, arrival, is_settled) = match route.activities.get(index) {
            Some(stated) => (own(stated)?, stated.arrival, stated.stage != Stage::Planned),
            None => {
                let others =
                    route.activities.iter().try_fold(Leg::default(), |sum, stated| Some(sum + own(stated)?))?;
                let rest = |total: f64, part: f64| if total - part > 1e-9 * total { total - part } else { 0.0 };
                let leg = Leg {
                    distance: rest(route.distance?, others.distance),
                    driving: rest(route.driving?, others.driving),
                };
                (leg, route.end, before.is_none_or(|before| before.stage != Stage::Planned))
            }
        };
        let (leave, arrival) = (before.map_or(route.departure, |before| before.leave), arrival?);
        let fits = |leave: f64| {
            let has_break = route
                .breaks
                .iter()
                .any(|taken| taken.start.is_some_and(|start| !tolerance.exceeds(leave, start) && start < arrival));
            !tolerance.exceeds(leave + leg.driving, arrival)
                && (has_break || !tolerance.exceeds(arrival, leave + leg.driving))
        };
        (is_settled || leave.is_some_and(fits)).then_some(leg)
    }

    /// The time that the plan leaves for a leg, breaks aside. Plans of earlier releases record no legs.
    fn time_allowed(&self, index: usize) -> Option<f64> {
        let route = self.route;
        let from = match index.checked_sub(1).map(|before| &route.activities[before]) {
            Some(before) => before.leave.or(before.start.filter(|_| !self.problem.has_node(before.activity.node)))?,
            None => route.departure?,
        };
        let until = route.activities.get(index).map_or(route.end, |stated| stated.arrival.or(stated.start))?;
        let resting = route.breaks.iter().filter_map(|taken| {
            let start = taken.start.filter(|start| (from - route.rounding..until).contains(start))?;
            taken.end.map(|end| end - start).or_else(|| Some(self.vehicle.breaks.get(taken.index?)?.duration))
        });
        (until >= from).then(|| max(until - from - resting.sum::<f64>(), 0.0))
    }

    /// Distance per unit of driving time, on the legs out of the vehicle's depot.
    fn usual_speed(&self) -> f64 {
        let roads = self.problem.roads(self.vehicle);
        let legs = (0..self.problem.nodes.len()).map(|node| Leg::along(roads.leg(self.vehicle.start, node)));
        let all = legs.fold(Leg::default(), |sum, leg| sum + leg);
        if all.driving > 0.0 { all.distance / all.driving } else { roads.speed() }
    }

    /// A way that is surely long enough: back to the last stop whose place is known, and on from there.
    fn by_way_of_last_known(&self, index: usize, there: usize, log: &Log) -> Leg {
        if !self.problem.has_node(there) {
            return Leg::default();
        }
        let lost = log.activities.iter().rev().take_while(|logged| !self.problem.has_node(logged.activity.node));
        let known = log.node_before(index - lost.clone().count(), self.vehicle.start);
        lost.fold(Leg::along(self.problem.roads(self.vehicle).leg(known, there)), |sum, logged| sum + logged.leg)
    }
}
