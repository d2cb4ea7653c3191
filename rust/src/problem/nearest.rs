//! Nearest neighbours: by a k-d tree for coordinates, so that nothing is quadratic.

use super::{Days, Problem};
use crate::control::Control;

const LEAF_SIZE: usize = 16;
/// Two nodes that share no day are never on one route, so they count as this much further apart.
const APART: f64 = 1e100;

/// For each customer, the nearest other customers, nearest first.
#[derive(Clone)]
pub struct Neighbours {
    width: usize,
    depots: usize,
    lists: Vec<u32>,
}

impl Neighbours {
    /// Lists at most `most` neighbours a customer. Once `control` is interrupted, any others will do.
    pub fn new(problem: &Problem, most: usize, control: &Control) -> Self {
        let days: Vec<_> = problem.nodes.iter().map(|node| node.days).collect();
        let Some(geometry) = problem.travel.geometry() else {
            return Self::by(problem, most, control, |a, b| problem.travel.closeness(a, b) + apart(days[a], days[b]));
        };
        let tree = Tree::new(geometry.points(), &days, problem.customers().collect());
        Self::collect(problem, most, control, |customer, width, found| {
            let mut radius = f64::INFINITY;
            tree.search(0..tree.order.len(), customer, width, &mut radius, found);
        })
    }

    /// The same under any measure, by comparing all pairs.
    pub fn by(problem: &Problem, most: usize, control: &Control, measure: impl Fn(usize, usize) -> f64) -> Self {
        Self::collect(problem, most, control, |customer, _, found| {
            found.extend(
                problem
                    .customers()
                    .filter(|&other| other != customer)
                    .map(|other| key(measure(customer, other), other)),
            );
        })
    }

    fn collect(
        problem: &Problem,
        most: usize,
        control: &Control,
        mut find: impl FnMut(usize, usize, &mut Vec<Key>),
    ) -> Self {
        let width = most.min(problem.customers().len().saturating_sub(1));
        let (mut lists, mut found) = (Vec::with_capacity(width * problem.customers().len()), Vec::new());
        for customer in problem.customers().filter(|_| width > 0) {
            if control.is_interrupted() {
                lists.extend(
                    problem.customers().filter(|&other| other != customer).take(width).map(|other| other as u32),
                );
                continue;
            }
            found.clear();
            find(customer, width, &mut found);
            keep_nearest(&mut found, width);
            found.sort_unstable();
            lists.extend(found.iter().map(|&key| key as u32));
        }
        Self { width, depots: problem.depots, lists }
    }

    /// The neighbours of a customer.
    #[inline]
    pub fn of(&self, customer: usize) -> &[u32] {
        &self.lists[(customer - self.depots) * self.width..][..self.width]
    }
}

/// A node that has no day at all is near the others, or else the search for its neighbours would pass them all.
#[inline(always)]
fn apart(own: Days, other: Days) -> f64 {
    if own.meets(other) || own.is_empty() { 0.0 } else { APART }
}

/// A distance in the high bits and a node in the low: non-negative floats sort as their bits do.
type Key = u128;

fn key(distance: f64, node: usize) -> Key {
    Key::from(distance.to_bits()) << 64 | node as Key
}

/// Keeps the `width` nearest, and returns the distance of the farthest of them.
fn keep_nearest(found: &mut Vec<Key>, width: usize) -> f64 {
    let farthest = *found.select_nth_unstable(width - 1).1;
    found.truncate(width);
    f64::from_bits((farthest >> 64) as u64)
}

/// An implicit tree: each range of `order` is halved at its middle, by the plane in `cuts` there.
struct Tree<'a> {
    points: &'a [[f64; 3]],
    days: &'a [Days],
    order: Vec<usize>,
    cuts: Vec<(usize, f64)>,
}

impl<'a> Tree<'a> {
    fn new(points: &'a [[f64; 3]], days: &'a [Days], order: Vec<usize>) -> Self {
        let mut tree = Self { points, days, cuts: vec![(0, 0.0); order.len()], order };
        tree.halve(0, tree.order.len());
        tree
    }

    fn halve(&mut self, from: usize, to: usize) {
        if to - from <= LEAF_SIZE {
            return;
        }
        let (points, nodes, middle) = (self.points, &mut self.order[from..to], from.midpoint(to));
        let spread = [0, 1, 2].map(|axis| {
            let values = nodes.iter().map(|&node| points[node][axis]);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        });
        let axis = (0..3).max_by(|&a, &b| spread[a].total_cmp(&spread[b])).unwrap_or(0);
        nodes.select_nth_unstable_by(middle - from, |&a, &b| {
            points[a][axis].total_cmp(&points[b][axis]).then(a.cmp(&b))
        });
        self.cuts[middle] = (axis, points[self.order[middle]][axis]);
        self.halve(from, middle);
        self.halve(middle, to);
    }

    /// Gathers the candidates in `range` that lie within `radius` (squared), and shrinks it.
    fn search(
        &self,
        range: std::ops::Range<usize>,
        centre: usize,
        width: usize,
        radius: &mut f64,
        found: &mut Vec<Key>,
    ) {
        let point = self.points[centre];
        if range.len() <= LEAF_SIZE {
            for &node in &self.order[range] {
                let squared = (0..3).map(|axis| (self.points[node][axis] - point[axis]).powi(2)).sum::<f64>()
                    + apart(self.days[centre], self.days[node]);
                if squared < *radius && node != centre {
                    found.push(key(squared, node));
                }
            }
            if found.len() >= 2 * width {
                *radius = keep_nearest(found, width);
            }
            return;
        }
        let middle = range.start.midpoint(range.end);
        let (axis, plane) = self.cuts[middle];
        let (below, above) = (range.start..middle, middle..range.end);
        let gap = point[axis] - plane;
        let (near, far) =
            if gap < 0.0 || (gap == 0.0 && centre < self.order[middle]) { (below, above) } else { (above, below) };
        self.search(near, centre, width, radius, found);
        if gap * gap < *radius {
            self.search(far, centre, width, radius, found);
        }
    }
}
