//! The record of what each label has decided, from which the best one's times are read back.

use super::label::{Label, State};
use crate::rules::time::Times;

#[derive(Clone, Copy)]
pub enum Event {
    Departure,
    Start,
    /// With its index among the vehicle's.
    Break(usize),
    Rest,
}

#[derive(Clone, Copy)]
struct Decision {
    event: Event,
    /// When it happens in the two extremes of its family, and where those lie in the family of the decision before.
    times: [f64; 2],
    along: [f64; 2],
    before: u32,
}

/// The search needs only the cost, and records nothing.
#[derive(Clone, Default)]
pub struct Decisions {
    pub are_recorded: bool,
    list: Vec<Decision>,
}

impl Decisions {
    pub fn clear(&mut self) {
        self.list.clear();
    }

    /// Notes that an event happens at the label's present time.
    #[inline(always)]
    pub fn note(&mut self, label: &mut Label, event: Event) {
        if self.are_recorded {
            let (times, along) = (label.ends.map(|end| end.clock), label.ends.map(|end| end.along));
            self.list.push(Decision { event, times, along, before: label.decision });
            (label.ends[0].along, label.ends[1].along, label.decision) = (0.0, 1.0, self.list.len() as u32 - 1);
        }
    }

    /// The times of one `state` of a label, for a vehicle with so many `breaks`.
    pub fn times(&self, mut decision: u32, state: &State, breaks: usize) -> Times {
        let (mut times, mut along) = (Times { breaks: vec![None; breaks], ..Times::default() }, state.along);
        while times.departure.is_none() {
            let made = &self.list[decision as usize];
            let at = |[first, second]: [f64; 2]| first + along * (second - first);
            match made.event {
                Event::Departure => times.departure = Some(at(made.times)),
                Event::Start => times.starts.push(Some(at(made.times))),
                Event::Break(index) => times.breaks[index] = Some(at(made.times)),
                Event::Rest => times.rests.push(at(made.times)),
            }
            (decision, along) = (made.before, at(made.along));
        }
        times.starts.reverse();
        times.rests.reverse();
        times
    }
}
