//! Lower bounds on window penalties, for the head or the tail of a route.

use crate::problem::{Node, max, min};

/// Hinges kept. Dropping the earlier ones only lowers the bound.
const HINGES: usize = 4;

/// The least penalty of a route's head if it must be done by time t, with waiting allowed:
/// `base` + Σ weight × max(0, time − t). A tail is the same with time running backwards.
#[derive(Clone, Copy, Default)]
pub struct Curve {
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
        self.through([node.first, node.ready, node.due, node.last], node.early, node.late)
    }

    /// Extends a tail back to the start of service at `node`.
    #[inline]
    pub fn serving_backwards(self, node: &Node) -> Self {
        self.through([-node.last, -node.due, -node.ready, -node.first], node.late, node.early)
    }

    #[inline]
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
