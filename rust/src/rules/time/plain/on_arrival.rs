//! Timing when service starts on arrival, so that only the departure is free.

use wide::{CmpLt, f64x2};

use super::{Frame, PlainTimer};
use crate::problem::{max, min};

impl PlainTimer {
    pub(super) fn serve_on_arrival(&mut self, departure: f64) {
        self.departure = departure;
        self.starts.iter_mut().for_each(|start| start.lag = max(start.floor, departure));
    }

    /// The cost is piecewise linear in the departure but not convex, so every corner is tried.
    pub(super) fn best_departure(&mut self, frame: Frame) -> f64 {
        let tie = 1e-9 * self.total_rate();
        let mut slope = 0.0;
        self.hinges.clear();
        let mut bend = |time: f64, change: f64| {
            if time <= frame.earliest {
                slope += change;
            } else if time < frame.latest {
                self.hinges.push((time, change));
            }
        };
        // A later departure shortens the route until no waiting is left.
        bend(frame.earliest, -self.shift.time_cost);
        bend(self.floor, self.shift.time_cost);
        for start in &self.starts {
            if start.floor < start.ready && start.early > 0.0 {
                bend(start.floor, -start.early);
                bend(start.ready, start.early);
            }
            if start.late > 0.0 {
                bend(max(start.floor, start.due), start.late);
            }
        }
        self.hinges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        if frame.latest.is_finite() {
            self.hinges.push((frame.latest, 0.0));
        }
        let (mut now, mut cost, mut best, mut least) = (frame.earliest, 0.0, frame.earliest, 0.0);
        for &(time, change) in &self.hinges {
            cost += slope * (time - now);
            if cost < least - tie || (cost <= least + tie && time <= self.floor) {
                (best, least) = (time, min(cost, least));
            }
            (now, slope) = (time, slope + change);
        }
        best
    }

    /// A lower bound on penalties and time cost, if each visit lasts anything from its time here to its time in `slow`.
    /// Visits are late no less than here, and early no less than there.
    pub fn least_up_to(&self, slow: &Self) -> Option<f64> {
        let (frame, pairs) = (self.frame()?, self.starts.iter().zip(&slow.starts));
        let penalty = |departure: f64| {
            pairs.clone().fold(0.0, |total, (quick, slow)| {
                let early = slow.early * max(slow.ready - max(slow.floor, departure), 0.0);
                total + early + quick.late * max(max(quick.floor, departure) - quick.due, 0.0)
            })
        };
        let corners = pairs.clone().flat_map(|(quick, slow)| [slow.ready, max(quick.floor, quick.due)]);
        let departures =
            corners.map(|corner| corner.clamp(frame.earliest, frame.latest)).filter(|time| time.is_finite());
        Some(departures.map(penalty).fold(penalty(frame.earliest), min) + self.shift.time_cost * self.busy)
    }

    /// The paper's time difference pass method: delays the departure, from one change of a visit's
    /// state to the next, until the route is tight. Keeps the cheapest departure that it passes,
    /// and returns its penalty. It may give up once that is sure to exceed `limit`.
    pub fn tdpm(&mut self, limit: f64) -> Option<f64> {
        let frame = self.frame()?;
        let (mut departure, mut least) = (frame.earliest, f64::INFINITY);
        loop {
            // The two lanes are for being early and late. Masks replace branches that would seldom be predicted.
            let (mut rates, mut costs, mut cost) = (f64x2::ZERO, f64x2::ZERO, 0.0);
            let (mut next, latest) = (f64x2::splat(frame.latest), f64x2::splat(frame.latest));
            for start in &self.starts {
                let (lag, window) = (f64x2::splat(max(start.floor, departure)), f64x2::new([start.ready, start.due]));
                let is_before = lag.cmp_lt(window);
                let applies = is_before ^ f64x2::new([0.0, f64::from_bits(u64::MAX)]);
                let rate = f64x2::new([start.early, start.late]) & applies;
                let penalty = rate * ((window - lag).abs() & applies);
                (rates, costs, cost) = (rates + rate, costs + penalty, cost + penalty.reduce_add());
                next = next.fast_min(is_before.blend(window, latest));
            }
            if cost < least {
                (self.departure, least) = (departure, cost);
            }
            let ([early, late], next) = (rates.to_array(), min(next.to_array()[0], next.to_array()[1]));
            // Leaving later never lessens the cost of being late.
            if early <= late || next <= departure || costs.to_array()[1] > limit {
                return Some(least);
            }
            departure = next;
        }
    }
}
