//! Penalties: what it costs to start outside the preferred window, and how satisfied the customer then is.

use super::Stop;
use crate::problem::{Node, Problem, Tolerance, Vehicle, Window, max, min};

/// The (early, late) penalty for a start, given the preferred window and the two rates.
#[inline(always)]
pub fn at((ready, due): (f64, f64), (early, late): (f64, f64), start: f64) -> (f64, f64) {
    (early * max(ready - start, 0.0), late * max(start - due, 0.0))
}

/// The same for a start in one of a node's windows.
#[inline(always)]
pub fn within(node: &Node, window: &Window, start: f64) -> (f64, f64) {
    at((window.ready, window.due), (node.early, node.late), start)
}

/// The same for a node with one window. With several, this is a lower bound.
#[inline(always)]
pub fn of(node: &Node, start: f64) -> (f64, f64) {
    within(node, &node.window, start)
}

/// The satisfaction with a start, from 0 to 1, given a fuzzy window.
#[inline]
pub fn satisfaction([earliest, ready, due, latest]: [f64; 4], start: f64) -> f64 {
    if start < ready {
        max((start - earliest) / (ready - earliest), 0.0)
    } else if start > due {
        max((latest - start) / (latest - due), 0.0)
    } else {
        1.0
    }
}

/// The same for a start that may be rounded.
pub fn satisfaction_within(window: &Window, start: f64, tolerance: Tolerance) -> f64 {
    let is_preferred = !tolerance.exceeds(window.ready, start) && !tolerance.exceeds(start, window.due);
    if is_preferred { 1.0 } else { satisfaction([window.earliest, window.ready, window.due, window.latest], start) }
}

/// Lower bounds on the penalties of each head of a route, up to leaving a stop, and of each tail, from arriving at it.
/// These are the forward and backward functions of Ibaraki et al. (2005), cut down to a few hinges.
#[derive(Default)]
#[allow(missing_docs)]
pub struct PenaltyProfile {
    pub heads: Vec<Curve>,
    pub tails: Vec<Curve>,
}

impl PenaltyProfile {
    /// Like `clone_from`, but it skips what is not in use.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        if !other.heads.is_empty() {
            self.heads.clone_from(&other.heads);
            self.tails.clone_from(&other.tails);
        }
    }

    /// Follows the removal of the stops at `from..to`. An update must come next.
    #[inline]
    pub fn cut(&mut self, from: usize, to: usize) {
        if to <= self.tails.len() {
            self.tails.drain(from..to);
            self.heads.truncate(self.tails.len());
        }
    }

    /// Recomputes what depends on the stops at `from..=to`. Any stops added since the last update lie there.
    #[inline]
    pub fn update(&mut self, problem: &Problem, vehicle: &Vehicle, stops: &[Stop], from: usize, to: usize) {
        let end = stops.len() - 1;
        // One stop has been added, so the tails after `to` move up.
        if self.heads.len() == end {
            self.heads.insert(from, Curve::default());
            self.tails.insert(from, Curve::default());
        }
        self.heads.resize(end + 1, Curve::default());
        self.tails.resize(end + 1, Curve::default());
        (self.heads[0], self.tails[end]) = (Curve::starting(vehicle.depart_from), Curve::starting(-vehicle.end_by));
        let mut head = self.heads[from - 1];
        for (stop, saved) in stops[from..end].iter().zip(&mut self.heads[from..end]) {
            head = head.after(stop.drive).serving(&problem.nodes[stop.node]).after(stop.stay);
            *saved = head;
        }
        for position in (1..=to).rev() {
            let (stop, next) = (&stops[position], &stops[position + 1]);
            self.tails[position] =
                self.tails[position + 1].after(next.drive + stop.stay).serving_backwards(&problem.nodes[stop.node]);
        }
    }
}

/// Hinges kept. Dropping the earlier ones only lowers the bound.
const HINGES: usize = 4;

/// The least penalty of a route's head if it must be done by time t, with waiting allowed:
/// `base` + Σ weight × max(0, time − t). A tail is the same with time running backwards.
#[derive(Clone, Copy, Default)]
pub struct Curve {
    /// The penalty that no time avoids.
    pub base: f64,
    /// The head cannot be done sooner.
    floor: f64,
    /// The curve is exact from this time on: that of the latest hinge dropped.
    dropped: f64,
    /// (time, weight), latest first; unused ones have no weight.
    hinges: [(f64, f64); HINGES],
}

impl Curve {
    /// An empty head that is done at `floor` at the soonest.
    pub fn starting(floor: f64) -> Self {
        Self { base: 0.0, floor, dropped: f64::NEG_INFINITY, hinges: [(f64::NEG_INFINITY, 0.0); HINGES] }
    }

    /// The same head, followed by something that takes `time`.
    #[inline]
    pub fn after(mut self, time: f64) -> Self {
        self.floor += time;
        self.dropped += time;
        self.hinges.iter_mut().for_each(|hinge| hinge.0 += time);
        self
    }

    /// Extends a head to the start of service at `node`.
    #[inline]
    pub fn serving(self, node: &Node) -> Self {
        let Window { first, ready, due, last, .. } = node.window;
        self.through([first, ready, due, last], node.early, node.late)
    }

    /// Extends a tail back to the start of service at `node`.
    #[inline]
    pub fn serving_backwards(self, node: &Node) -> Self {
        let Window { first, ready, due, last, .. } = node.window;
        self.through([-last, -due, -ready, -first], node.late, node.early)
    }

    #[inline(always)]
    fn through(mut self, [first, ready, due, last]: [f64; 4], early: f64, late: f64) -> Self {
        self.floor = max(first, self.floor);
        let due = if self.floor > due {
            self.base += late * (self.floor - due);
            self.floor
        } else {
            due
        };
        // Lateness cancels weight from the hinges beyond `due`, which then bend at `due` instead.
        let mut cancelled = 0.0;
        while cancelled < late && self.hinges[0].0 > due {
            let (time, weight) = self.hinges[0];
            let taken = min(weight, late - cancelled);
            self.base += taken * (time - due);
            cancelled += taken;
            if taken < weight {
                self.hinges[0].1 -= taken;
                break;
            }
            self.hinges.copy_within(1.., 0);
            self.hinges[HINGES - 1] = (f64::NEG_INFINITY, 0.0);
        }
        if self.dropped > last || (cancelled < late && self.dropped > due) {
            self.dropped = f64::INFINITY;
        }
        for hinge in self.hinges.iter_mut().take_while(|hinge| hinge.0 > last) {
            self.base += hinge.1 * (hinge.0 - last);
            hinge.0 = last;
        }
        self.add(due, cancelled);
        self.add(ready, early);
        self
    }

    #[inline]
    fn add(&mut self, time: f64, weight: f64) {
        if weight > 0.0 && time > self.floor {
            let mut carried = (time, weight);
            for hinge in &mut self.hinges {
                if carried.0 > hinge.0 {
                    std::mem::swap(hinge, &mut carried);
                }
            }
            self.dropped = max(carried.0, self.dropped);
        }
    }

    /// A bound on the least penalty of this head followed at once by `tail`, and whether it is exact.
    #[inline]
    pub fn joined(&self, tail: &Self) -> (f64, bool) {
        // Each side's floor is a hinge of unlimited weight for the other to push against.
        let hinge = |curve: &Self, index: usize| {
            curve
                .hinges
                .get(index)
                .copied()
                .filter(|hinge| hinge.0 > curve.floor)
                .unwrap_or((curve.floor, f64::INFINITY))
        };
        let (mut cost, mut i, mut j) = (self.base + tail.base, 0, 0);
        let (mut own, mut other) = (hinge(self, 0), hinge(tail, 0));
        loop {
            let (overlap, weight) = (own.0 + other.0, min(own.1, other.1));
            if overlap <= 0.0 || weight == f64::INFINITY {
                let is_whole = self.dropped <= own.0 && tail.dropped <= other.0;
                return (cost, is_whole || max(self.dropped, own.0) + max(tail.dropped, other.0) <= 0.0);
            }
            cost += weight * overlap;
            if own.1 <= other.1 {
                i += 1;
                (own, other.1) = (hinge(self, i), other.1 - weight);
            } else {
                j += 1;
                (own.1, other) = (own.1 - weight, hinge(tail, j));
            }
        }
    }
}
