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
    /// (time, weight), latest first; unused ones have no weight.
    hinges: [(f64, f64); HINGES],
}

impl Curve {
    /// An empty head that is done at `floor` at the soonest.
    pub fn starting(floor: f64) -> Self {
        Self { base: 0.0, floor, hinges: [(f64::NEG_INFINITY, 0.0); HINGES] }
    }

    /// The same head, followed by something that takes `time`.
    #[inline]
    pub fn after(mut self, time: f64) -> Self {
        self.floor += time;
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
        }
    }

    /// The least penalty of this head followed at once by `tail`.
    #[inline]
    pub fn joined(mut self, tail: &Self) -> f64 {
        let (mut tail, mut cost, mut i, mut j) = (*tail, self.base + tail.base, 0, 0);
        // Each side's floor is a hinge of unlimited weight for the other to push against.
        loop {
            let own = self.hinges.get(i).copied().filter(|hinge| hinge.0 > self.floor).unwrap_or((self.floor, f64::INFINITY));
            let other = tail.hinges.get(j).copied().filter(|hinge| hinge.0 > tail.floor).unwrap_or((tail.floor, f64::INFINITY));
            let (overlap, weight) = (own.0 + other.0, min(own.1, other.1));
            if overlap <= 0.0 || weight == f64::INFINITY {
                return cost;
            }
            cost += weight * overlap;
            if own.1 <= other.1 {
                i += 1;
                tail.hinges.get_mut(j).into_iter().filter(|_| other.1.is_finite()).for_each(|hinge| hinge.1 -= weight);
            } else {
                j += 1;
                self.hinges.get_mut(i).into_iter().filter(|_| own.1.is_finite()).for_each(|hinge| hinge.1 -= weight);
            }
        }
    }
}
