//! Timing under ride limits, each of which bounds the waiting between two activities.
//!
//! Such limits on differences have a least solution, which tells whether any timing keeps them. With no penalties, the
//! best timing then leaves as late as it can without ending later (Cordeau and Laporte, 2003). With penalties, the cost
//! is L-natural convex, so from the least solution it is enough to delay, again and again, the set of activities that
//! lowers the cost most steeply (Kolmogorov and Shioura, 2009).

use super::{Frame, PlainTimer};
use crate::problem::{max, min};
use crate::rules::time::rides::Ride;

/// The lag at `to` is at most so much above the lag at `from`. Index 0 is the departure.
#[derive(Clone, Copy)]
pub(super) struct WaitLimit {
    from: usize,
    to: usize,
    most: f64,
}

impl PlainTimer {
    /// Adds a ride to a route that is otherwise described. The activity that it begins at lasts `stay`.
    #[inline]
    pub(in crate::rules::time) fn limit_ride(&mut self, ride: &Ride, stay: f64) {
        let left_at = ride.from.checked_sub(1).map_or(0.0, |index| self.starts[index].offset + stay);
        let spare = ride.longest - (self.starts.get(ride.to - 1).map_or(self.busy, |start| start.offset) - left_at);
        self.is_late |= self.tolerance.exceeds(0.0, spare);
        // Nobody waits on the last leg, so the route's end has the lag of its last activity.
        self.wait_limits.push(WaitLimit { from: ride.from, to: ride.to.min(self.starts.len()), most: max(spare, 0.0) });
    }

    /// Chooses the best timing that keeps the ride limits, if there is any.
    pub(super) fn keep_rides(&mut self, frame: Frame) -> Option<()> {
        let has_penalties = self.starts.iter().any(|start| {
            (start.early > 0.0 && start.floor < start.ready) || (start.late > 0.0 && start.due < start.last)
        });
        if has_penalties {
            self.wait_by_choice(frame);
            let lag = |index: usize| index.checked_sub(1).map_or(self.departure, |index| self.starts[index].lag);
            if self.wait_limits.iter().all(|limit| lag(limit.to) - lag(limit.from) <= limit.most) {
                return Some(());
            }
        }
        self.lags.clear();
        self.lags.push(frame.earliest);
        self.lags.extend(self.starts.iter().map(|start| max(start.floor, frame.earliest)));
        self.delay_as_rides_require();
        // The frame has seen to the longest duration at the soonest end, and no delay so far has changed that end.
        if (0..self.lags.len()).any(|index| self.tolerance.exceeds(self.lags[index], self.last_lag(index, frame))) {
            return None;
        }
        if has_penalties {
            self.delay_while_cheaper(frame);
        } else {
            self.leave_as_late_as_useful(frame);
        }
        self.departure = self.lags[0];
        self.starts.iter_mut().zip(&self.lags[1..]).for_each(|(start, &lag)| start.lag = lag);
        Some(())
    }

    /// The greatest lag that the window at `index` allows, or the shift.
    #[inline(always)]
    fn last_lag(&self, index: usize, frame: Frame) -> f64 {
        index.checked_sub(1).map_or(frame.latest, |index| min(self.starts[index].last, self.shift.end_by - self.busy))
    }

    /// Raises the lags, which never fall along the route, by the least that keeps each limit.
    fn delay_as_rides_require(&mut self) {
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for limit in self.wait_limits.iter().rev() {
                let least = self.lags[limit.to] - limit.most;
                for lag in self.lags[limit.from..limit.to].iter_mut().take_while(|lag| **lag < least) {
                    (*lag, has_moved) = (least, true);
                }
            }
        }
    }

    /// Delays the departure for as long as that shortens the route.
    fn leave_as_late_as_useful(&mut self, frame: Frame) {
        let end = self.lags[self.lags.len() - 1];
        // Raising every lag to one least value only lessens the waiting between them, so it keeps each limit.
        let departure = min(frame.latest, end);
        self.lags.iter_mut().take_while(|lag| **lag < departure).for_each(|lag| *lag = departure);
    }

    /// Delays one set of activities after another, each as far as the cost keeps falling at the same rate.
    fn delay_while_cheaper(&mut self, frame: Frame) {
        let (scale, last) = (self.total_rate(), self.starts.len());
        // As in `wait_by_choice`, a trace of time cost makes the shortest of equally cheap timings win.
        let (time_cost, dust, touching) =
            (self.shift.time_cost + 1e-9 * scale, 1e-13 * scale, self.tolerance.slack() / 8.0);
        self.wait_limits.push(WaitLimit { from: 0, to: last, most: frame.max_wait });
        loop {
            self.closure.clear();
            for index in 0..=last {
                let (slope, room) = self.slope_and_room(index, frame, touching);
                let of_duration = time_cost * (f64::from(index == last) - f64::from(index == 0));
                let pushes_next = index < last && self.lags[index + 1] - self.lags[index] <= touching;
                self.closure.add_item(if room > touching { slope + of_duration } else { f64::INFINITY }, pushes_next);
            }
            let spare = |limit: &WaitLimit| limit.most - (self.lags[limit.to] - self.lags[limit.from]);
            for limit in self.wait_limits.iter().filter(|limit| spare(limit) <= touching) {
                self.closure.require(limit.to, limit.from);
            }
            self.closure.choose_lightest(dust);
            let moves = |index: usize| self.closure.is_chosen(index);
            let mut delay = f64::INFINITY;
            for index in (0..=last).filter(|&index| moves(index)) {
                delay = min(delay, self.slope_and_room(index, frame, touching).1);
                if index < last && !moves(index + 1) {
                    delay = min(delay, self.lags[index + 1] - self.lags[index]);
                }
            }
            let stretched = self.wait_limits.iter().filter(|limit| moves(limit.to) && !moves(limit.from));
            delay = stretched.map(spare).fold(delay, min);
            if delay.is_infinite() {
                break;
            }
            (0..=last).filter(|&index| moves(index)).for_each(|index| self.lags[index] += delay);
        }
        self.wait_limits.pop();
    }

    /// The rate at which the penalty at `index` rises with a delay, and the longest delay for which that holds.
    fn slope_and_room(&self, index: usize, frame: Frame, touching: f64) -> (f64, f64) {
        let lag = self.lags[index];
        let (slope, until) = match index.checked_sub(1).map(|index| &self.starts[index]) {
            Some(start) if start.ready - lag > touching => (-start.early, start.ready),
            Some(start) if start.due - lag > touching => (0.0, start.due),
            Some(start) => (start.late, f64::INFINITY),
            None => (0.0, f64::INFINITY),
        };
        (slope, min(until, self.last_lag(index, frame)) - lag)
    }
}
