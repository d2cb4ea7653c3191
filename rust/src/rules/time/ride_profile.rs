//! What ride limits leave free along a route under search, so that most insertions are ruled out in constant time.
//!
//! As in the `plain` timer, a stop's *lag* is its start less the driving and service before it, and a limit bounds the
//! rise in the lag between two stops.

use super::Call;
use super::rides::{self, Ride};
use crate::problem::{Problem, Vehicle, max, min};
use crate::rules::{Breach, Stop};

/// One stop's part of the profile.
#[derive(Clone, Copy)]
struct Point {
    /// The driving and service from the departure until the stop is left.
    busy: f64,
    /// The least and the greatest lag that windows and rides allow.
    least_lag: f64,
    greatest_lag: f64,
    /// How much more driving and service the rides over the leg to this stop allow, if nobody waits.
    spare: f64,
}

/// A point for each stop.
#[derive(Default)]
pub struct RideProfile {
    points: Vec<Point>,
    /// Scratch: the rides, each with the waiting that it allows as its limit.
    rides: Vec<Ride>,
}

impl RideProfile {
    /// Like `clone_from`, but it skips what is not in use.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        if !other.points.is_empty() {
            self.points.clone_from(&other.points);
        }
    }

    /// Recomputes it from stops whose times are up to date. It fails with the stops of a ride that no timing keeps
    /// within its limit. With one window a visit and no breaks, the converse holds too.
    pub fn update(&mut self, problem: &Problem, vehicle: &Vehicle, stops: &[Stop]) -> Result<(), Breach> {
        self.follow_windows(vehicle, stops);
        // An empty route drives nowhere, so its leg says nothing about a ride that has begun.
        if stops.len() == 2 {
            return Ok(());
        }
        let (Self { points, rides }, end) = (self, stops.len() - 1);
        rides::list(problem, vehicle.state.as_deref(), stops[1..].iter().map(Call::from), rides);
        // The longest duration is a limit of the same form.
        if vehicle.max_duration.is_finite() {
            rides.push(Ride { from: 0, to: end, longest: vehicle.max_duration, customer: None });
        }
        for ride in rides.iter_mut() {
            let spare = ride.longest - (points[ride.to].busy - stops[ride.to].stay - points[ride.from].busy);
            if problem.tolerance.exceeds(0.0, spare) {
                return Err(Breach { from: ride.from, to: ride.to });
            }
            points[ride.from + 1..=ride.to].iter_mut().for_each(|point| point.spare = min(spare, point.spare));
            ride.longest = max(spare, 0.0);
        }
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for ride in rides.iter().rev() {
                let least = points[ride.to].least_lag - ride.longest;
                if problem.tolerance.exceeds(least, points[ride.from].greatest_lag) {
                    return Err(Breach { from: ride.from, to: ride.to });
                }
                for point in points[ride.from..].iter_mut().take_while(|point| point.least_lag < least) {
                    (point.least_lag, has_moved) = (least, true);
                }
            }
        }
        Ok(())
    }

    fn follow_windows(&mut self, vehicle: &Vehicle, stops: &[Stop]) {
        let mut busy = 0.0;
        self.points.clear();
        self.points.extend(stops.iter().map(|stop| {
            busy += stop.drive + stop.stay;
            Point {
                busy,
                least_lag: stop.leave - busy,
                greatest_lag: stop.latest + stop.stay - busy,
                spare: f64::INFINITY,
            }
        }));
        self.points[0].greatest_lag = min(vehicle.depart_by, self.points[1].greatest_lag);
    }

    /// After an update, narrows the stops' earliest and latest times to what the rides allow. They then hold only for
    /// insertions that make no leg quicker, and that add no reload.
    pub fn narrow(&mut self, stops: &mut [Stop]) {
        if stops.len() == 2 {
            return;
        }
        for ride in &self.rides {
            let greatest = self.points[ride.from].greatest_lag + ride.longest;
            let earlier = self.points[..=ride.to].iter_mut().rev();
            earlier.take_while(|point| point.greatest_lag > greatest).for_each(|point| point.greatest_lag = greatest);
        }
        for (stop, point) in stops.iter_mut().zip(&self.points) {
            stop.leave = max(stop.leave, point.least_lag + point.busy);
            stop.latest = min(stop.latest, point.greatest_lag + point.busy - stop.stay);
        }
    }

    /// How much longer the leg into `position` may become.
    #[inline(always)]
    pub fn spare(&self, position: usize) -> f64 {
        self.points[position].spare
    }

    /// The driving and service from leaving the stop at `from` to leaving that at `to`.
    #[inline(always)]
    pub fn busy_between(&self, from: usize, to: usize) -> f64 {
        self.points[to].busy - self.points[from].busy
    }
}
