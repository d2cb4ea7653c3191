//! Dropping the labels that others make needless, and keeping the most promising of the rest.

use super::Walk;
use super::label::{Label, State};
use crate::problem::{max, min};

/// What decides the rest of the day. Less of each is better.
type Figures = [f64; 7];

/// A label with the figures of its extremes, and the least of each.
#[derive(Clone, Copy)]
pub struct Rated {
    index: usize,
    breaks: u32,
    ends: [Figures; 2],
    least: Figures,
    promise: f64,
}

impl Walk<'_> {
    /// Makes the `served` labels the present ones, but for those that are dominated or beyond the width.
    pub(super) fn prune(&mut self) {
        let (mut rated, slack) = (std::mem::take(&mut self.work.rated), self.slack / 100.0);
        rated.clear();
        for index in 0..self.work.served.len() {
            let mut label = self.work.served[index];
            let mut ends = [self.figures(&label.ends[0]), self.figures(&label.ends[1])];
            if let Some(best) =
                (0..2).find(|&end| ends[end].iter().zip(&ends[1 - end]).all(|(own, other)| *own <= other + slack))
            {
                (label.ends, ends) = ([label.ends[best]; 2], [ends[best]; 2]);
                self.work.served[index] = label;
            }
            let least = std::array::from_fn(|figure| min(ends[0][figure], ends[1][figure]));
            let promise = min(self.promise(&label, &label.ends[0]), self.promise(&label, &label.ends[1]));
            rated.push(Rated { index, breaks: label.breaks, ends, least, promise });
        }
        rated.sort_unstable_by(|a, b| a.promise.total_cmp(&b.promise).then(a.index.cmp(&b.index)));
        // However dear, the label that is furthest ahead of time may be the only one to keep a later window.
        if rated.len() > self.effort.width {
            let ahead = |own: &Rated| {
                own.least[0] + self.owed(&self.work.served[own.index], &self.work.served[own.index].ends[0])
            };
            let soonest = (0..rated.len()).min_by(|&a, &b| ahead(&rated[a]).total_cmp(&ahead(&rated[b])));
            rated[..=soonest.unwrap_or(0)].rotate_right(1);
        }
        self.work.labels.clear();
        let mut kept = 0;
        for next in 0..rated.len() {
            let own = rated[next];
            let is_ahead =
                |other: &Rated| other.breaks == own.breaks || (other.breaks > own.breaks && !self.effort.is_thorough);
            if !rated[..kept].iter().any(|other| is_ahead(other) && other.covers(&own, slack)) {
                rated[kept] = own;
                kept += 1;
                self.work.labels.push(self.work.served[own.index]);
                if kept == self.effort.width {
                    break;
                }
            }
        }
        self.work.rated = rated;
    }

    #[inline(always)]
    fn figures(&self, state: &State) -> Figures {
        let counted = |limit: f64, figure: f64| if limit.is_finite() { figure } else { 0.0 };
        [
            state.clock,
            -state.departure,
            state.penalties + self.vehicle.driving_cost * state.driving - self.shift.time_cost * state.departure,
            counted(self.rest.after_working, -state.rested_at),
            counted(self.rest.after_driving, state.stint),
            counted(self.vehicle.max_driving, state.driving),
            // A vehicle may not wait before it drives off, so where jams are worth sitting out, sooner is not better.
            if self.avoids_jams { -state.clock } else { 0.0 },
        ]
    }

    /// The cost so far, with the time of the breaks and rests that are owed.
    #[inline(always)]
    fn promise(&self, label: &Label, state: &State) -> f64 {
        let duration = state.clock - state.departure + self.owed(label, state);
        state.penalties + self.vehicle.driving_cost * state.driving + (self.shift.time_cost + 1e-6) * duration
    }

    #[inline(always)]
    fn owed(&self, label: &Label, state: &State) -> f64 {
        let used =
            max(state.stint / self.rest.after_driving, (state.clock - state.rested_at) / self.rest.after_working);
        self.next_break(label).map_or(0.0, |pause| pause.rule.duration) + used * self.rest.duration
    }
}

impl Rated {
    /// Whether each timing of `other` is matched by one of its own. It suffices that both extremes are.
    #[inline(always)]
    fn covers(&self, other: &Self, slack: f64) -> bool {
        self.least.iter().zip(&other.least).all(|(own, other)| *own <= other + slack)
            && other.ends.iter().all(|figures| self.matches(figures, slack))
    }

    fn matches(&self, figures: &Figures, slack: f64) -> bool {
        let (mut from, mut to) = (0.0, 1.0);
        for ((first, second), figure) in self.ends[0].iter().zip(&self.ends[1]).zip(figures) {
            let (first, second) = (first - figure - slack, second - figure - slack);
            match (first > 0.0, second > 0.0) {
                (true, true) => return false,
                (true, false) => from = max(from, first / (first - second)),
                (false, true) => to = min(to, first / (first - second)),
                (false, false) => {}
            }
        }
        from <= to
    }
}
