//! One leg as it is driven: the vehicle sets off at once, and halts only for breaks and rests.

use std::ops::Range;

use super::owes;
use crate::problem::{Break, Paces, Rest, Tolerance, max, min};

/// The most rests on one leg. Only a slip of units asks for more, and then for millions.
pub const MOST_RESTS: usize = 200;

/// The work since the departure, or since the end of a rest.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stint {
    /// When it began.
    pub from: f64,
    /// Its time at the wheel.
    pub driving: f64,
}

/// Whether a halt of this `duration` ends a stint.
#[inline]
pub fn is_a_rest(rest: &Rest, duration: f64, tolerance: Tolerance) -> bool {
    !tolerance.exceeds(rest.duration, duration)
}

/// A vehicle on a leg.
#[derive(Clone)]
pub struct Journey<'a> {
    paces: Paces<'a>,
    tolerance: Tolerance,
    /// The share of the leg that is left after the last halt, and the driving that this takes.
    left: f64,
    ahead: f64,
    /// The driver's rule, and the stint up to the end of the last halt.
    rest: Option<(Rest, Stint)>,
    /// When the last halt is over, or else the leg begins.
    pub free_from: f64,
    /// When it is there, with its halts over.
    pub arrival: f64,
    /// The whole leg's time at the wheel.
    pub driving: f64,
}

impl<'a> Journey<'a> {
    /// With no halt yet. A missing road takes no time; an audit names it.
    pub fn new(paces: Paces<'a>, leave: f64, tolerance: Tolerance) -> Self {
        let paces = if paces.drive(leave).is_finite() { paces } else { Paces::steady(0.0) };
        let ahead = paces.drive(leave);
        Self {
            paces,
            tolerance,
            left: 1.0,
            ahead,
            rest: None,
            free_from: leave,
            arrival: leave + ahead,
            driving: ahead,
        }
    }

    /// The same for a driver who must `rest`, and sets off within this stint.
    pub fn resting(self, rest: Option<(Rest, Stint)>) -> Self {
        Self { rest, ..self }
    }

    /// The stint on arrival.
    pub fn stint(&self) -> Option<(Rest, Stint)> {
        self.rest.map(|(rest, stint)| (rest, Stint { driving: stint.driving + self.ahead, ..stint }))
    }

    /// Halts for a `duration`, from `start` or as soon after as it is free.
    pub fn halt(&mut self, start: f64, duration: f64) {
        let start = max(start, self.free_from);
        let driven = min(start - self.free_from, self.ahead);
        self.left = if driven < self.ahead { self.paces.left_at(self.free_from, self.left, start) } else { 0.0 };
        self.free_from = start + duration;
        let ahead = self.paces.drive_rest(self.free_from, self.left);
        // With a steady pace, this keeps the sums free of rounding.
        let slower =
            Some(driven + ahead - self.ahead).filter(|slower| slower.abs() > 1e-11 * self.ahead).unwrap_or(0.0);
        (self.arrival, self.driving) = (max(self.arrival, start) + duration + slower, self.driving + slower);
        self.ahead += slower - driven;
        if let Some((rest, stint)) = &mut self.rest {
            stint.driving += driven;
            if is_a_rest(rest, duration, self.tolerance) {
                *stint = Stint { from: self.free_from, driving: 0.0 };
            }
        }
    }

    /// Takes the rests, and those of the open `breaks`, that cannot wait until after the next stop, on a day that began at
    /// `departure`. Returns their times, each break with its index. See [`Self::rest_as_due`] for `next`.
    pub fn halt_as_due(
        &mut self,
        breaks: &[Break],
        departure: f64,
        next: impl Fn(f64) -> (f64, f64),
    ) -> Vec<(Option<usize>, Range<f64>)> {
        let mut taken = Vec::new();
        for (index, rule) in breaks.iter().enumerate() {
            // A rest may make the break due, so this looks at the leg as it would be with its rests.
            let mut rested = self.clone();
            rested.rest_as_due(None, &next);
            if owes(rule, departure, next(rested.arrival).1, self.tolerance) {
                let start = max(rule.ready, self.free_from);
                taken.extend(
                    self.rest_as_due(Some(start..start + rule.duration), &next).into_iter().map(|times| (None, times)),
                );
                let start = max(rule.ready, self.free_from);
                self.halt(start, rule.duration);
                taken.push((Some(index), start..self.free_from));
            }
        }
        taken.extend(self.rest_as_due(None, &next).into_iter().map(|times| (None, times)));
        taken
    }

    /// Takes the rests that cannot wait until after a `coming` halt, or with none until after the next stop, and
    /// returns their times. `next` gives that stop's start and leave for an arrival.
    pub fn rest_as_due(&mut self, coming: Option<Range<f64>>, next: impl Fn(f64) -> (f64, f64)) -> Vec<Range<f64>> {
        let (mut taken, tolerance) = (Vec::new(), self.tolerance);
        while let Some((rest, stint)) = self.rest.filter(|_| taken.len() < MOST_RESTS) {
            let (next_start, next_leave) = next(self.arrival);
            let (latest_start, busy_until, driven) = match &coming {
                Some(halt) => {
                    let until = if is_a_rest(&rest, halt.end - halt.start, tolerance) { halt.start } else { halt.end };
                    (halt.start, until, min(max(halt.start - self.free_from, 0.0), self.ahead))
                }
                None => (max(self.arrival, next_start - rest.duration), next_leave, self.ahead),
            };
            let mut due = f64::INFINITY;
            if tolerance.exceeds(stint.driving + driven, rest.after_driving) {
                due = self.free_from + (rest.after_driving - stint.driving);
            }
            if tolerance.exceeds(busy_until, stint.from + rest.after_working) {
                due = min(due, min(stint.from + rest.after_working, latest_start));
            }
            // A stop that is longer than any stint is not helped by a second rest.
            let start = max(due, self.free_from);
            if due.is_infinite() || !tolerance.exceeds(start, stint.from) {
                break;
            }
            self.halt(start, rest.duration);
            taken.push(start..self.free_from);
        }
        taken
    }
}
