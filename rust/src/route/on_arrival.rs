//! Timing when service starts on arrival, so that only the departure is free.

use super::timer::{Frame, Timer};
use crate::problem::{max, min};

impl Timer {
    pub(super) fn serve_on_arrival(&mut self, departure: f64) {
        self.departure = departure;
        self.slots.iter_mut().for_each(|slot| slot.shift = max(slot.floor, departure));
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
        bend(frame.earliest, -self.time_cost);
        bend(self.floor, self.time_cost);
        for slot in &self.slots {
            if slot.floor < slot.ready && slot.early > 0.0 {
                bend(slot.floor, -slot.early);
                bend(slot.ready, slot.early);
            }
            if slot.late > 0.0 {
                bend(max(slot.floor, slot.due), slot.late);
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

    /// The paper's time difference pass method: delays the departure, from one change of a visit's
    /// state to the next, until the route is tight. Keeps the cheapest departure that it passes.
    pub fn tdpm(&mut self) -> Option<f64> {
        let frame = self.frame()?;
        let (mut departure, mut best, mut least) = (frame.earliest, frame.earliest, f64::INFINITY);
        loop {
            let (mut early, mut late, mut cost, mut next) = (0.0, 0.0, 0.0, frame.latest);
            for slot in &self.slots {
                let shift = max(slot.floor, departure);
                if shift < slot.ready {
                    early += slot.early;
                    cost += slot.early * (slot.ready - shift);
                    next = min(slot.ready, next);
                } else if shift >= slot.due {
                    late += slot.late;
                    cost += slot.late * (shift - slot.due);
                } else {
                    next = min(slot.due, next);
                }
            }
            if cost < least {
                (best, least) = (departure, cost);
            }
            if early <= late || next <= departure {
                self.serve_on_arrival(best);
                return Some(least);
            }
            departure = next;
        }
    }
}
