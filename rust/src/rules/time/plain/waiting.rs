//! Timing when the driver may wait by choice: isotonic regression with convex, piecewise linear costs.
//!
//! Going forward, the least cost of the visits so far, as a function of the latest lag allowed, is
//! a constant plus Σ weight × max(0, time − lag) over a sorted list of hinges.

use super::{Frame, PlainTimer};
use crate::problem::{max, min};

impl PlainTimer {
    pub(super) fn wait_by_choice(&mut self, frame: Frame) {
        let scale = self.total_rate();
        // A trace of time cost makes the shortest of equally cheap timings win.
        let (time_cost, dust) = (self.shift.time_cost + 1e-9 * scale, 1e-13 * scale);
        let hinges = &mut self.hinges;
        hinges.clear();
        hinges.push((frame.latest, time_cost));
        let mut floor = frame.earliest;
        for start in &mut self.starts {
            floor = max(start.first, floor);
            if start.early > 0.0 && start.ready > floor {
                insert(hinges, start.ready, start.early);
            }
            if start.late > 0.0 && start.due < top(hinges) {
                insert(hinges, start.due, start.late);
                flatten(hinges, start.late, dust);
            }
            hinges.iter_mut().rev().take_while(|hinge| hinge.0 > start.last).for_each(|hinge| hinge.0 = start.last);
            start.lag = max(top(hinges), floor);
        }
        flatten(hinges, time_cost, dust);
        let end = max(min(top(hinges), self.shift.end_by - self.busy), floor);
        let mut lag = end;
        for start in self.starts.iter_mut().rev() {
            lag = min(start.lag, lag);
            start.lag = lag;
        }
        self.departure = min(frame.latest, lag);
        if self.tolerance.exceeds(end - self.departure, frame.max_wait) {
            self.limit_waiting(min(frame.latest, end - frame.max_wait), frame.max_wait);
        }
    }

    /// With too much waiting, the best timing is the free one clamped to a band of width `max_wait`.
    /// The cost is convex in where the band begins, which is at most `latest`.
    fn limit_waiting(&mut self, latest: f64, max_wait: f64) {
        let earliest = self.departure;
        let corners = self
            .starts
            .iter()
            .flat_map(|start| [start.lag, start.ready, start.due])
            .flat_map(|time| [time, time - max_wait]);
        self.hinges.clear();
        self.hinges.extend(
            corners.filter(|&time| earliest < time && time < latest).chain([earliest, latest]).map(|time| (time, 0.0)),
        );
        self.hinges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let clamp = |lag: f64, band: f64| min(max(lag, band), band + max_wait);
        let (tie, mut least) = (1e-9 * self.total_rate(), f64::INFINITY);
        for &(band, _) in &self.hinges {
            let cost = self.starts.iter().fold(0.0, |cost, start| cost + start.penalty(clamp(start.lag, band)));
            if cost < least - tie {
                (self.departure, least) = (band, cost);
            } else if cost > least + tie {
                break;
            }
        }
        self.starts.iter_mut().for_each(|start| start.lag = clamp(start.lag, self.departure));
    }
}

fn top(hinges: &[(f64, f64)]) -> f64 {
    hinges.last().map_or(f64::NEG_INFINITY, |hinge| hinge.0)
}

fn insert(hinges: &mut Vec<(f64, f64)>, time: f64, weight: f64) {
    let mut place = hinges.len();
    hinges.push((time, weight));
    while place > 0 && hinges[place - 1].0 > time {
        hinges.swap(place - 1, place);
        place -= 1;
    }
}

/// Adds a rising slope, which cancels that much weight from the latest hinges.
fn flatten(hinges: &mut Vec<(f64, f64)>, mut slope: f64, dust: f64) {
    while let Some(hinge) = hinges.last_mut() {
        if hinge.1 > slope + dust {
            hinge.1 -= slope;
            return;
        }
        slope -= hinge.1;
        hinges.pop();
    }
}
