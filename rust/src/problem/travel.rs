//! Distances and durations, from matrices or coordinates. A missing road is infinitely long.
//!
//! One extra node, past the last, is at distance zero from all others: open routes end there.

use std::sync::Arc;

use super::{Paces, Traffic, max, shortcuts};

const EARTH_DIAMETER_KM: f64 = 2.0 * 6371.0088;
/// Up to this many nodes, legs from coordinates are tabulated; beyond it, memory stays linear.
const MAX_TABULATED: usize = 1200;

/// How distances are rounded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    /// Not at all.
    None,
    /// To a whole number, halves up.
    Nearest,
    /// Down to one decimal.
    Dimacs,
}

impl Rounding {
    /// Rounds a finite length. A cast stands in for `floor`, a library call on baseline x86-64.
    #[inline]
    fn apply(self, length: f64) -> f64 {
        match self {
            Self::None => length,
            Self::Nearest => (length + 0.5) as i64 as f64,
            Self::Dimacs => (length * 10.0 + 1e-9) as i64 as f64 / 10.0,
        }
    }
}

/// Nodes as points: in the plane, or on the unit sphere.
#[derive(Clone)]
pub struct Geometry {
    points: Vec<[f64; 3]>,
    on_sphere: bool,
    detour: f64,
    rounding: Rounding,
    speed: f64,
}

impl Geometry {
    /// From (x, y), or with `on_sphere` from (latitude, longitude) in degrees.
    pub fn new(places: &[(f64, f64)], on_sphere: bool, detour: f64, rounding: Rounding, speed: f64) -> Self {
        let point = |&(a, b): &(f64, f64)| {
            let (lat, lon) = (a.to_radians(), b.to_radians());
            if on_sphere { [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()] } else { [a, b, 0.0] }
        };
        Self { points: places.iter().map(point).collect(), on_sphere, detour, rounding, speed }
    }

    /// The points; straight lines between them rank pairs as their distances do.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.points
    }

    #[inline]
    fn distance(&self, from: usize, to: usize) -> f64 {
        let (Some(a), Some(b)) = (self.points.get(from), self.points.get(to)) else { return 0.0 };
        let (x, y, z) = (a[0] - b[0], a[1] - b[1], a[2] - b[2]);
        let chord = (x * x + y * y + z * z).sqrt();
        let length = if self.on_sphere { EARTH_DIAMETER_KM * (chord / 2.0).min(1.0).asin() } else { chord };
        self.rounding.apply(length * self.detour)
    }
}

/// A square table and its transpose, which share memory when they are equal.
#[derive(Clone, Default)]
struct Table {
    by_origin: Arc<Vec<f64>>,
    by_target: Arc<Vec<f64>>,
}

impl Table {
    fn new(size: usize, is_symmetric: bool, cell: impl Fn(usize, usize) -> f64) -> Self {
        let by_origin = padded(size, &cell);
        let by_target = if is_symmetric { by_origin.clone() } else { padded(size, |from, to| cell(to, from)) };
        Self { by_origin, by_target }
    }

    fn from_rows(size: usize, cells: &[f64]) -> Self {
        let is_symmetric = (0..size).all(|i| (0..i).all(|j| cells[i * size + j] == cells[j * size + i]));
        Self::new(size, is_symmetric, |from, to| cells[from * size + to])
    }

    fn subset(&self, stride: usize, kept: &[usize]) -> Self {
        if self.by_origin.is_empty() {
            return Self::default();
        }
        let cell = |from: usize, to: usize| if from == to { 0.0 } else { self.by_origin[from * stride + to] };
        Self::new(kept.len(), self.is_symmetric(), |from, to| cell(kept[from], kept[to]))
    }

    fn is_symmetric(&self) -> bool {
        Arc::ptr_eq(&self.by_origin, &self.by_target)
    }
}

/// The cells row by row, with a last row and column of zeros for the end of open routes.
fn padded(size: usize, cell: impl Fn(usize, usize) -> f64) -> Arc<Vec<f64>> {
    let mut table = vec![0.0; (size + 1) * (size + 1)];
    for (from, row) in table.chunks_exact_mut(size + 1).take(size).enumerate() {
        row[..size].iter_mut().enumerate().for_each(|(to, value)| *value = cell(from, to));
    }
    Arc::new(table)
}

/// The legs between all nodes.
#[derive(Clone)]
pub struct Travel {
    stride: usize,
    /// Empty when legs are computed on demand.
    distance: Table,
    /// Empty when durations follow from the speed.
    duration: Table,
    /// Empty unless a matrix of costs stands in for the distances.
    true_distance: Table,
    speed: f64,
    geometry: Option<Geometry>,
    /// How the durations change with the hour.
    pub traffic: Traffic,
}

impl Travel {
    /// Straight lines at a constant speed.
    pub fn from_geometry(geometry: Geometry) -> Self {
        let size = geometry.points.len();
        let distance = if size <= MAX_TABULATED {
            Table::new(size, true, |from, to| geometry.distance(from, to))
        } else {
            Table::default()
        };
        Self {
            stride: size + 1,
            distance,
            duration: Table::default(),
            true_distance: Table::default(),
            speed: geometry.speed,
            geometry: Some(geometry),
            traffic: Traffic::default(),
        }
    }

    /// All distances of a geometry, row by row.
    pub fn tabulate(geometry: &Geometry) -> Vec<f64> {
        let size = geometry.points.len();
        (0..size).flat_map(|from| (0..size).map(move |to| geometry.distance(from, to))).collect()
    }

    /// From row-major matrices, in which NaN or infinity in either one means no road.
    pub fn from_matrices(
        mut distance: Vec<f64>,
        mut duration: Option<Vec<f64>>,
        rounding: Rounding,
        speed: f64,
        shortcuts: bool,
    ) -> Self {
        let size = distance.len().isqrt();
        for (cell, length) in distance.iter_mut().enumerate() {
            let time = duration.as_mut().map(|duration| &mut duration[cell]);
            if cell % (size + 1) == 0 {
                // Some matrices put a large number on the diagonal, but a vehicle that waits at a depot drives nowhere.
                *length = 0.0;
                time.into_iter().for_each(|time| *time = 0.0);
            } else if length.is_finite() && time.as_ref().is_none_or(|time| time.is_finite()) {
                *length = rounding.apply(*length);
            } else {
                *length = f64::INFINITY;
                time.into_iter().for_each(|time| *time = f64::INFINITY);
            }
        }
        match &mut duration {
            Some(duration) if shortcuts => shortcuts::shorten_with_durations(size, &mut distance, duration),
            None if shortcuts => shortcuts::shorten(size, &mut distance),
            _ => {}
        }
        let duration = duration.map_or_else(Table::default, |cells| Table::from_rows(size, &cells));
        Self {
            stride: size + 1,
            distance: Table::from_rows(size, &distance),
            duration,
            true_distance: Table::default(),
            speed,
            geometry: None,
            traffic: Traffic::default(),
        }
    }

    /// Takes a row-major matrix of the true distances, for legs whose costs stand in for those.
    pub fn set_true_distances(&mut self, cells: &[f64]) {
        let size = self.stride - 1;
        let cell = |from: usize, to: usize| if from == to { 0.0 } else { cells[from * size + to] };
        let by_origin = padded(size, cell);
        // Nothing reads them by target.
        self.true_distance = Table { by_origin, by_target: Arc::default() };
    }

    /// The legs among the `kept` nodes alone. A node that is kept twice is no way from itself.
    pub fn subset(&self, kept: &[usize]) -> Self {
        let traffic = self.traffic.subset(kept);
        if let Some(geometry) = &self.geometry {
            let points = kept.iter().map(|&node| geometry.points[node]).collect();
            return Self { traffic, ..Self::from_geometry(Geometry { points, ..*geometry }) };
        }
        let [distance, duration, true_distance] =
            [&self.distance, &self.duration, &self.true_distance].map(|table| table.subset(self.stride, kept));
        Self { stride: kept.len() + 1, distance, duration, true_distance, speed: self.speed, geometry: None, traffic }
    }

    /// The coordinates, if legs are straight lines between them.
    pub fn geometry(&self) -> Option<&Geometry> {
        self.geometry.as_ref()
    }

    /// Whether every leg is as long as its reverse.
    pub fn is_symmetric(&self) -> bool {
        self.geometry.is_some() || self.distance.is_symmetric()
    }

    /// The length of a leg.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        match self.distance.by_origin.get(from * self.stride + to) {
            Some(&length) => length,
            None => self.on_demand(from, to),
        }
    }

    /// Kept out of line, so that the loops over tables stay small.
    #[cold]
    #[inline(never)]
    fn on_demand(&self, from: usize, to: usize) -> f64 {
        self.geometry.as_ref().map_or(f64::INFINITY, |geometry| geometry.distance(from, to))
    }

    /// The (distance, duration) of a leg.
    #[inline]
    pub fn leg(&self, from: usize, to: usize) -> (f64, f64) {
        let length = self.distance(from, to);
        (length, self.duration_in(&self.duration.by_origin, from * self.stride + to, length))
    }

    #[inline]
    fn duration_in(&self, cells: &[f64], cell: usize, length: f64) -> f64 {
        match cells.get(cell) {
            Some(&time) => time,
            None if self.speed == 1.0 => length,
            None => length / self.speed,
        }
    }

    /// The shorter of the two legs between a pair.
    pub fn closeness(&self, a: usize, b: usize) -> f64 {
        max(self.distance(a, b).min(self.distance(b, a)), 0.0)
    }
}

/// Travel at a vehicle type's own pace.
#[derive(Clone, Copy)]
pub struct Roads<'a> {
    pub(super) travel: &'a Travel,
    pub(super) pace: f64,
}

impl<'a> Roads<'a> {
    /// The length of a leg.
    #[inline(always)]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.travel.distance(from, to)
    }

    /// The (distance, duration) of a leg.
    #[inline(always)]
    pub fn leg(&self, from: usize, to: usize) -> (f64, f64) {
        let (length, duration) = self.travel.leg(from, to);
        (length, self.pace * duration)
    }

    /// The length of a leg, even where costs stand in for the distances.
    #[inline]
    pub fn true_distance(&self, from: usize, to: usize) -> f64 {
        let own = self.travel.true_distance.by_origin.get(from * self.travel.stride + to);
        own.copied().unwrap_or_else(|| self.distance(from, to))
    }

    /// Its periods of traffic.
    #[inline(always)]
    pub fn traffic(&self) -> &'a Traffic {
        &self.travel.traffic
    }

    /// How a leg is driven at each time of day.
    #[inline(always)]
    pub fn paces(&self, from: usize, to: usize) -> Paces<'a> {
        self.travel.traffic.on(from, to, self.leg(from, to).1, self.pace)
    }

    /// The (distance, duration) of a leg that begins at `time`.
    #[inline(always)]
    pub fn leg_at(&self, from: usize, to: usize, time: f64) -> (f64, f64) {
        (self.distance(from, to), self.paces(from, to).drive(time))
    }

    /// Whether every leg is as long as its reverse.
    pub fn is_symmetric(&self) -> bool {
        self.travel.is_symmetric()
    }

    /// Distance per unit of time, where durations follow from distances.
    pub fn speed(&self) -> f64 {
        self.travel.speed / self.pace
    }

    /// Whether its legs are given one by one, and do not follow from places.
    pub fn has_matrices(&self) -> bool {
        self.travel.geometry.is_none() || self.traffic().has_matrices()
    }

    /// Whether no way through other stops is shorter or quicker than a leg.
    pub fn is_straight(&self) -> bool {
        !self.has_matrices()
            && self.travel.geometry.as_ref().is_some_and(|geometry| geometry.rounding == Rounding::None)
    }

    /// All legs into and out of `node`, each kind contiguous in memory.
    #[inline]
    pub fn around(&self, node: usize) -> Legs<'a> {
        let Self { travel, pace } = *self;
        let row = node * travel.stride..(node + 1) * travel.stride;
        let of = |cells: &'a [f64]| cells.get(row.clone()).unwrap_or_default();
        let (inbound, outbound) = (of(&travel.distance.by_target), of(&travel.distance.by_origin));
        let (inbound_time, outbound_time) = (of(&travel.duration.by_target), of(&travel.duration.by_origin));
        Legs { travel, pace, node, inbound, outbound, inbound_time, outbound_time }
    }
}

/// The legs into and out of one node.
#[derive(Clone, Copy)]
pub struct Legs<'a> {
    travel: &'a Travel,
    pace: f64,
    node: usize,
    inbound: &'a [f64],
    outbound: &'a [f64],
    inbound_time: &'a [f64],
    outbound_time: &'a [f64],
}

impl<'a> Legs<'a> {
    /// The distances into the node and out of it, by the other node, if they are tabulated.
    #[inline(always)]
    pub fn rows(&self) -> Option<(&'a [f64], &'a [f64])> {
        (!self.inbound.is_empty()).then_some((self.inbound, self.outbound))
    }

    /// A quick form of [`Self::durations`] for a sieve: right but for rounding, or zero where nothing is tabulated.
    #[inline(always)]
    pub fn least_durations(&self) -> impl Fn(usize, usize) -> (f64, f64) + use<'a> {
        let (inbound, outbound, pace) = if self.inbound_time.is_empty() {
            (self.inbound, self.outbound, (1.0 - 1e-12) * self.pace / self.travel.speed)
        } else {
            (self.inbound_time, self.outbound_time, self.pace)
        };
        move |before, after| (pace * inbound.get(before).unwrap_or(&0.0), pace * outbound.get(after).unwrap_or(&0.0))
    }

    /// The (distance, duration) from the node to another.
    #[inline(always)]
    pub fn leg_to(&self, after: usize) -> (f64, f64) {
        let length = self.outbound.get(after).copied().unwrap_or_else(|| self.travel.on_demand(self.node, after));
        (length, self.pace * self.travel.duration_in(self.outbound_time, after, length))
    }

    /// The same from another to the node.
    #[inline(always)]
    pub fn leg_from(&self, before: usize) -> (f64, f64) {
        let length = self.inbound.get(before).copied().unwrap_or_else(|| self.travel.on_demand(before, self.node));
        (length, self.pace * self.travel.duration_in(self.inbound_time, before, length))
    }

    /// The distances from `before` to the node, and from the node to `after`.
    #[inline(always)]
    pub fn distances(&self, before: usize, after: usize) -> (f64, f64) {
        match (self.inbound.get(before), self.outbound.get(after)) {
            (Some(&inbound), Some(&outbound)) => (inbound, outbound),
            _ => (self.travel.on_demand(before, self.node), self.travel.on_demand(self.node, after)),
        }
    }

    /// The durations of those two legs, given their `distances`.
    #[inline(always)]
    pub fn durations(&self, before: usize, after: usize, distances: (f64, f64)) -> (f64, f64) {
        let travel = self.travel;
        (
            self.pace * travel.duration_in(self.inbound_time, before, distances.0),
            self.pace * travel.duration_in(self.outbound_time, after, distances.1),
        )
    }
}
