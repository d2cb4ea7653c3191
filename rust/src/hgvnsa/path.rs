//! A route with running sums, from which any splice of routes is priced in constant time.

use crate::problem::{Load, Problem, Vehicle, max, min};
use crate::route::Visit;

/// What holds on the leg into visit `k`, or for `k` past the last visit, into the end.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// The nodes at either end of the leg.
    pub from: usize,
    pub to: usize,
    /// Distance driven at either end of the leg.
    pub driven_from: f64,
    pub driven_to: f64,
    /// Sums over the visits before it: deliveries, pickups, and (delivery − pickup) × distance driven.
    pub delivered: Load,
    pub collected: Load,
    pub moment: f64,
    /// The greatest load up to this leg, and from it on.
    pub peak_before: Load,
    pub peak_after: Load,
    /// The earliest start of the leg, and its latest end.
    pub leave: f64,
    pub latest: f64,
}

/// A priced route.
#[derive(Clone, Default)]
pub struct Path {
    pub visits: Vec<Visit>,
    pub cost: f64,
    pub marks: Vec<Mark>,
    /// A bit for each split customer, modulo 128: paths with none in common share no customer.
    pub split_mask: u128,
}

impl Path {
    pub fn copy_from(&mut self, other: &Self) {
        self.visits.clone_from(&other.visits);
        self.marks.clone_from(&other.marks);
        (self.cost, self.split_mask) = (other.cost, other.split_mask);
    }

    pub fn set(&mut self, problem: &Problem, vehicle: &Vehicle, visits: &[Visit], cost: f64) {
        self.visits.clear();
        self.visits.extend_from_slice(visits);
        (self.cost, self.split_mask) = (cost, 0);
        self.marks.clear();
        let total: Load = visits.iter().map(|visit| visit.delivery).sum();
        let mut mark = Mark { from: vehicle.start, leave: vehicle.depart_from, ..Mark::default() };
        for visit in visits.iter().map(Some).chain([None]) {
            mark.to = visit.map_or(vehicle.end, |visit| visit.node);
            let (length, duration) =
                if visits.is_empty() { (0.0, 0.0) } else { problem.travel.leg(mark.from, mark.to) };
            mark.driven_to = mark.driven_from + length;
            mark.peak_after = total - mark.delivered + mark.collected;
            mark.peak_before = mark.peak_before.max(mark.peak_after);
            // Until the backward pass, `latest` holds the leg's duration.
            self.marks.push(Mark { latest: duration, ..mark });
            let Some(visit) = visit else { break };
            let node = &problem.nodes[visit.node];
            self.split_mask |= u128::from(visit.amount() < node.delivery + node.pickup) << (visit.node % 128);
            (mark.from, mark.driven_from) = (mark.to, mark.driven_to);
            mark.delivered += visit.delivery;
            mark.collected += visit.pickup;
            mark.moment += (visit.delivery - visit.pickup) as f64 * mark.driven_to;
            mark.leave = max(mark.leave + duration, node.first) + problem.stay(visit.node, visit.amount());
        }
        let (mut peak, mut latest) = (0, vehicle.end_by);
        for (index, mark) in self.marks.iter_mut().enumerate().rev() {
            if let Some(visit) = visits.get(index) {
                latest = min(latest - problem.stay(visit.node, visit.amount()), problem.nodes[visit.node].last);
            }
            peak = peak.max(mark.peak_after);
            (mark.peak_after, mark.latest, latest) = (peak, latest, latest - mark.latest);
        }
    }
}

/// The haul of a route that is being put together from pieces.
pub struct Splice<'a> {
    problem: &'a Problem,
    here: usize,
    visits: usize,
    driven: f64,
    delivered: Load,
    collected: Load,
    moment: f64,
}

impl<'a> Splice<'a> {
    /// Starts with the first `count` visits of `path`.
    #[inline(always)]
    pub fn head(problem: &'a Problem, path: &Path, count: usize) -> Self {
        let Mark { from, driven_from, delivered, collected, moment, .. } = path.marks[count];
        Self { problem, here: from, visits: count, driven: driven_from, delivered, collected, moment }
    }

    /// Appends one visit.
    #[inline(always)]
    pub fn visit(mut self, visit: &Visit) -> Self {
        self.driven += self.problem.travel.distance(self.here, visit.node);
        self.moment += (visit.delivery - visit.pickup) as f64 * self.driven;
        self.delivered += visit.delivery;
        self.collected += visit.pickup;
        (self.here, self.visits) = (visit.node, self.visits + 1);
        self
    }

    /// Appends visits `from..to` of `path`; backwards only where distances are symmetric.
    #[inline(always)]
    pub fn run(mut self, path: &Path, from: usize, to: usize, backwards: bool) -> Self {
        if from == to {
            return self;
        }
        let (first, last) = (&path.marks[from], &path.marks[to]);
        let (delivered, collected) = (last.delivered - first.delivered, last.collected - first.collected);
        let (net, moment) = ((delivered - collected) as f64, last.moment - first.moment);
        let (entry, exit) = if backwards { (last.from, first.to) } else { (first.to, last.from) };
        let arrival = self.driven + self.problem.travel.distance(self.here, entry);
        self.moment += if backwards {
            net * (arrival + last.driven_from) - moment
        } else {
            moment + net * (arrival - first.driven_to)
        };
        self.driven = arrival + last.driven_from - first.driven_to;
        self.delivered += delivered;
        self.collected += collected;
        (self.here, self.visits) = (exit, self.visits + to - from);
        self
    }

    /// Ends with the visits of `path` from `from` on, and gives a lower bound on the route's cost.
    #[inline(always)]
    pub fn tail(self, vehicle: &Vehicle, path: &Path, from: usize) -> f64 {
        let whole = self.run(path, from, path.visits.len(), false);
        if whole.visits == 0 {
            return 0.0;
        }
        if whole.delivered.max(whole.collected) > vehicle.capacity {
            return f64::INFINITY;
        }
        let distance = whole.driven + whole.problem.travel.distance(whole.here, vehicle.end);
        let work = whole.moment + whole.collected as f64 * distance;
        // The margin covers rounding, so the bound never rejects what the full price would accept.
        (vehicle.driving_cost(distance, work) + whole.problem.visit_cost * whole.visits as f64) * (1.0 - 1e-11)
    }
}
