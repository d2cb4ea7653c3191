//! A working day's route as its timers see it: each call with its windows, and the breaks.

use super::call::{Call, Shift, Times};
use super::reload_window;
use super::rides::{self, Ride};
use crate::problem::{Break, Problem, Vehicle, Window, max};

/// A call, with what has been chosen for it.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub call: Call,
    /// The span of the windows still open to it, and their first and last index.
    pub window: Window,
    pub open: (usize, usize),
    /// What breaks or ride limits add to that.
    pub start_from: f64,
    pub start_by: f64,
}

#[derive(Clone, Default)]
pub(super) struct Itinerary {
    /// One for each activity, and one for the end.
    pub calls: Vec<Choice>,
    /// The breaks, and whether each is stated and so must be taken.
    pub breaks: Vec<(Break, bool)>,
    pub rides: Vec<Ride>,
}

impl Itinerary {
    /// How long the stop at a ride's `position` lasts. Position 0 is the departure, which takes no time.
    #[inline]
    pub fn stay_at(&self, position: usize) -> f64 {
        position.checked_sub(1).map_or(0.0, |index| self.calls[index].call.stay)
    }

    /// Takes in a route, with nothing chosen and no breaks. Returns the shift, less the wait for the first trip's goods.
    pub fn describe(&mut self, problem: &Problem, vehicle: &Vehicle, calls: impl Iterator<Item = Call>) -> Shift {
        let (window, open) = (Window::hard(f64::NEG_INFINITY, f64::INFINITY), (0, 0));
        self.calls.clear();
        self.breaks.clear();
        self.calls.extend(calls.map(|call| Choice {
            call,
            window,
            open,
            start_from: window.first,
            start_by: window.last,
        }));
        self.rides.clear();
        if problem.uses.rides {
            rides::list(
                problem,
                vehicle.state.as_deref(),
                self.calls.iter().map(|choice| choice.call),
                &mut self.rides,
            );
        }
        let mut release = f64::NEG_INFINITY;
        for choice in self.calls.iter_mut().rev().skip(1) {
            let node = choice.call.node;
            if problem.is_depot(node) {
                choice.window =
                    reload_window(problem, vehicle, node, std::mem::replace(&mut release, f64::NEG_INFINITY));
            } else {
                choice.window = problem.nodes[node].window;
                choice.open.1 = problem.terms_of(node).windows.len().saturating_sub(1);
                release = max(release, problem.nodes[node].release);
            }
        }
        Shift { depart_from: max(vehicle.depart_from, release), ..vehicle.into() }
    }

    /// A hash of the route. Under traffic, its drives are only estimates, so a timer may leave them out.
    #[inline]
    pub fn key(&self, vehicle: &Vehicle, with_drives: bool) -> u64 {
        let mix = |hash: u64, word: u64| {
            let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
            product as u64 ^ (product >> 64) as u64
        };
        self.calls.iter().fold(mix(1, vehicle.number as u64 + 2), |hash, &Choice { call, .. }| {
            let drive = if with_drives { call.drive.to_bits() } else { 0 };
            let what = (call.node as u64) << 2 | u64::from(call.has_delivery) << 1 | u64::from(call.has_pickup);
            mix(hash, mix(mix(what, call.stay.to_bits() | 1 << 63), drive))
        })
    }

    /// Adds the vehicle's breaks, none of them stated.
    pub fn add_breaks(&mut self, vehicle: &Vehicle) {
        self.breaks.extend(vehicle.breaks.iter().map(|&pause| (pause, false)));
    }

    /// Takes in a route with its breaks. Each `stated` time becomes the only one allowed, even if it breaks a rule.
    pub fn describe_as_stated(
        &mut self,
        problem: &Problem,
        vehicle: &Vehicle,
        calls: impl Iterator<Item = Call>,
        stated: &Times,
    ) -> Shift {
        let mut shift = self.describe(problem, vehicle, calls);
        if let Some(departure) = stated.departure {
            (shift.depart_from, shift.depart_by) = (departure, departure);
        }
        for (choice, start) in self.calls.iter_mut().zip(&stated.starts) {
            if let &Some(start) = start {
                (choice.window, choice.open) = (Window::hard(start, start), (0, 0));
            }
        }
        for (number, &pause) in vehicle.breaks.iter().enumerate() {
            self.breaks.push(match stated.breaks.get(number) {
                Some(&Some(start)) => (Break { ready: start, due: start, ..pause }, true),
                _ => (pause, false),
            });
        }
        shift
    }
}
