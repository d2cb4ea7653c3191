//! Timing when service starts on arrival, but a reload may start later by choice. Each trip then has a lag of its own.
//!
//! The cost is piecewise linear in those lags, which must not fall. So in some best timing each lies at a corner of
//! one trip's cost, and a dynamic program over all the corners finds it.

use super::{Frame, PlainTimer};
use crate::problem::{max, min};

impl PlainTimer {
    pub(super) fn wait_at_reloads(&mut self, frame: Frame) {
        let last_lag = self.shift.end_by - self.busy;
        let bends = self.starts.iter().flat_map(|start| [start.ready, max(start.floor, start.due), start.last]);
        let bends = bends.chain([frame.earliest, frame.latest, self.floor, last_lag]);
        let corners = sorted(bends.filter(|corner| corner.is_finite() && *corner >= frame.earliest));
        let departures = corners.partition_point(|&corner| corner <= frame.latest);
        let (_, mut lags) = self.best_lags(&corners, departures);
        if self.tolerance.exceeds(max(lags[lags.len() - 1], self.floor) - lags[0], frame.max_wait) {
            // The limit on waiting ties the last trip to the first, so each departure is tried in turn.
            let departures = corners.iter().flat_map(|&corner| [corner, corner - frame.max_wait]);
            let mut least = f64::INFINITY;
            for departure in sorted(departures.filter(|time| (frame.earliest..=frame.latest).contains(time))) {
                let band = departure..=departure + frame.max_wait;
                let inside = corners.iter().copied().filter(|corner| band.contains(corner));
                let (cost, found) = self.best_lags(&sorted(inside.chain([*band.start(), *band.end()])), 1);
                if cost < least - self.tie() {
                    (least, lags) = (cost, found);
                }
            }
        }
        self.departure = lags[0];
        for (index, start) in self.starts.iter_mut().enumerate() {
            start.lag = max(start.floor, lags[self.reloads.partition_point(|&reload| reload <= index)]);
        }
    }

    fn tie(&self) -> f64 {
        1e-11 * self.total_rate()
    }

    /// The least cost, and each trip's lag, among the `corners`. The first trip has only the first `departures` of them.
    fn best_lags(&self, corners: &[f64], departures: usize) -> (f64, Vec<f64>) {
        // A trace of time cost makes the shortest of equally cheap timings win.
        let (time_cost, trips) = (self.shift.time_cost + 1e-9 * self.total_rate(), self.reloads.len() + 1);
        // For each trip and corner: the least cost so far with that lag or an earlier one, and which that is.
        let mut table: Vec<(f64, usize)> = Vec::with_capacity(trips * corners.len());
        for trip in 0..trips {
            let from = if trip == 0 { 0 } else { self.reloads[trip - 1] };
            let starts = &self.starts[from..self.reloads.get(trip).copied().unwrap_or(self.starts.len())];
            let latest =
                self.starts[from..].iter().fold(self.shift.end_by - self.busy, |latest, start| min(start.last, latest));
            let mut best = (f64::INFINITY, 0);
            for (index, &lag) in corners.iter().enumerate() {
                if index == 0 || (lag <= latest && (trip > 0 || index < departures)) {
                    let before = if trip == 0 {
                        -time_cost * (lag - corners[0])
                    } else {
                        table[(trip - 1) * corners.len() + index].0
                    };
                    let after = if trip + 1 == trips { time_cost * (max(lag, self.floor) - corners[0]) } else { 0.0 };
                    let cost =
                        starts.iter().fold(before + after, |cost, start| cost + start.penalty(max(start.floor, lag)));
                    if cost < best.0 - self.tie() {
                        best = (cost, index);
                    }
                }
                table.push(best);
            }
        }
        let (mut lags, mut index) = (vec![0.0; trips], corners.len() - 1);
        for trip in (0..trips).rev() {
            index = table[trip * corners.len() + index].1;
            lags[trip] = corners[index];
        }
        (table[table.len() - 1].0, lags)
    }
}

fn sorted(times: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut times: Vec<_> = times.collect();
    times.sort_unstable_by(f64::total_cmp);
    times.dedup();
    times
}
