//! The best starts for steps in a given order: they miss their windows by the least time in all, then make the route as
//! short as they can, and then come as soon as they can.
//!
//! A start is written as a *lag* plus an offset, the driving and the stays before it. Lags never fall from one stop to
//! the next. In a best timing, each stop's lag is zero or puts some step on one of its limits, so dynamic programming
//! over those few lags is exact.
//!
//! A break's offset leaves out the leg that it lies on. So its lag is at least that of the stop before, and at most
//! that of the next stop plus the leg's drive.

use super::steps::{Described, Step, Ticks, lateness, ticks};

/// The hard limits that a step's `service_at`, `service_after` and `service_before` put on its start, in seconds.
#[derive(Clone, Copy, Default)]
#[allow(missing_docs)]
pub struct ForcedStart {
    pub after: Option<f64>,
    pub before: Option<f64>,
}

/// What timings are compared by, in this order. All three add up over the steps.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    missed: Ticks,
    duration: Ticks,
    sum_of_lags: Ticks,
}

impl Score {
    const IMPOSSIBLE: Self = Self { missed: Ticks::MAX, duration: 0, sum_of_lags: 0 };

    fn plus(self, other: Self) -> Self {
        Self {
            missed: self.missed.saturating_add(other.missed),
            duration: self.duration + other.duration,
            sum_of_lags: self.sum_of_lags + other.sum_of_lags,
        }
    }
}

/// A step with its offset and its hard limits.
struct Placed<'a> {
    described: &'a Described,
    offset: Ticks,
    after: Option<Ticks>,
    before: Option<Ticks>,
}

impl Placed<'_> {
    fn score(&self, lag: Ticks) -> Score {
        let start = lag + self.offset;
        if self.after.is_some_and(|after| start < after) || self.before.is_some_and(|before| start > before) {
            return Score::IMPOSSIBLE;
        }
        let duration = match self.described.step {
            Step::Start => -lag,
            Step::End => lag,
            _ => 0,
        };
        Score { missed: lateness(self.described.windows.iter().copied(), start).abs(), duration, sum_of_lags: lag }
    }

    /// The lags of stops that put this step on one of its limits. A break may be at either end of its leg.
    fn limiting_lags(&self) -> impl Iterator<Item = Ticks> {
        let windows = self.described.windows.iter().flat_map(|&(opens, closes)| [opens, closes]);
        let drive = if self.described.is_break() { self.described.leg.drive } else { 0 };
        let lags = windows.chain(self.after).chain(self.before).map(|limit| limit - self.offset);
        lags.flat_map(move |lag| [lag, lag - drive])
    }
}

/// `None` if the forced starts cannot be kept.
pub(super) fn best_starts(steps: &[Described], forced: &[ForcedStart]) -> Option<Vec<Ticks>> {
    let steps = placed(steps, forced);
    let lags = sorted(steps.iter().flat_map(Placed::limiting_lags).filter(|&lag| lag > 0).chain([0]));
    let legs: Vec<_> =
        steps[1..].split_inclusive(|step| !step.described.is_break()).map(|leg| Leg::new(leg, &lags)).collect();

    // By lag, the best score up to the stop in hand; and for each leg, the lag of the stop before that gives it.
    let mut scores: Vec<_> = lags.iter().map(|&lag| steps[0].score(lag)).collect();
    let mut origins: Vec<Vec<u32>> = Vec::new();
    for leg in &legs {
        let least = least_so_far(scores);
        let arrive = |index: usize| {
            let (score, origin) = leg.best_way(&least, index);
            (score.plus(leg.stop.score(lags[index])), origin as u32)
        };
        let own_origins;
        (scores, own_origins) = (0..lags.len()).map(arrive).unzip();
        origins.push(own_origins);
    }

    let (best, mut index) = least_so_far(scores).pop()?;
    if best.missed == Score::IMPOSSIBLE.missed {
        return None;
    }
    let mut chosen = Vec::with_capacity(steps.len());
    for (leg, origins) in legs.iter().zip(&origins).rev() {
        let origin = origins[index] as usize;
        chosen.push(lags[index]);
        chosen.extend(leg.break_lags_backwards(lags[origin], lags[index]));
        index = origin;
    }
    chosen.push(lags[index]);
    Some(chosen.into_iter().rev().zip(&steps).map(|(lag, step)| lag + step.offset).collect())
}

fn placed<'a>(steps: &'a [Described], forced: &[ForcedStart]) -> Vec<Placed<'a>> {
    let mut busy = 0;
    let place = |(described, forced): (&'a Described, &ForcedStart)| {
        let offset = if described.is_break() { busy } else { busy + described.leg.drive };
        busy = offset + described.stay();
        Placed { described, offset, after: forced.after.map(ticks), before: forced.before.map(ticks) }
    };
    steps.iter().zip(forced).map(place).collect()
}

fn sorted(lags: impl Iterator<Item = Ticks>) -> Vec<Ticks> {
    let mut lags: Vec<_> = lags.collect();
    lags.sort_unstable();
    lags.dedup();
    lags
}

/// For each score, the least up to there, with its index.
fn least_so_far(scores: impl IntoIterator<Item = Score>) -> Vec<(Score, usize)> {
    let mut least = (Score::IMPOSSIBLE, 0);
    let keep = |(index, score)| {
        least = least.min((score, index));
        least
    };
    scores.into_iter().enumerate().map(keep).collect()
}

/// The breaks on one leg, and the stop at its end.
struct Leg<'a> {
    breaks: &'a [Placed<'a>],
    stop: &'a Placed<'a>,
    stop_lags: &'a [Ticks],
    /// The lags that its breaks may have, in order: those of stops, with and without the leg's drive.
    break_lags: Vec<Ticks>,
}

impl<'a> Leg<'a> {
    fn new(steps: &'a [Placed<'a>], stop_lags: &'a [Ticks]) -> Self {
        let (stop, breaks) = steps.split_last().expect("a leg ends at a stop");
        let mut break_lags = Vec::new();
        if !breaks.is_empty() {
            break_lags = sorted(stop_lags.iter().flat_map(|&lag| [lag, lag + stop.described.leg.drive]));
        }
        Self { breaks, stop, stop_lags, break_lags }
    }

    /// The best score on reaching the stop with the lag at `index`, and the index of the lag of the stop before.
    /// `least` is [`least_so_far`] at that earlier stop.
    fn best_way(&self, least: &[(Score, usize)], index: usize) -> (Score, usize) {
        if self.breaks.is_empty() {
            return least[index];
        }
        // For each break, the best way to have taken it at the lag in hand or a smaller one.
        let mut best = vec![(Score::IMPOSSIBLE, 0); self.breaks.len()];
        let mut earlier = 0;
        for &lag in self.break_lags_up_to(self.stop_lags[index]) {
            while earlier < index && self.stop_lags[earlier + 1] <= lag {
                earlier += 1;
            }
            let mut way = least[earlier];
            for (step, best) in self.breaks.iter().zip(&mut best) {
                way = (way.0.plus(step.score(lag)), way.1).min(*best);
                *best = way;
            }
        }
        best[self.breaks.len() - 1]
    }

    fn break_lags_up_to(&self, stop_lag: Ticks) -> &[Ticks] {
        let latest = stop_lag + self.stop.described.leg.drive;
        &self.break_lags[..self.break_lags.partition_point(|&lag| lag <= latest)]
    }

    /// The best lags for its breaks, from the last to the first, between stops with these lags.
    fn break_lags_backwards(&self, lag_before: Ticks, stop_lag: Ticks) -> Vec<Ticks> {
        let lags = self.break_lags_up_to(stop_lag);
        let lags = &lags[lags.partition_point(|&lag| lag < lag_before)..];
        let mut rows: Vec<Vec<(Score, usize)>> = Vec::new();
        for step in self.breaks {
            let so_far = |index: usize| rows.last().map_or(Score::default(), |row| row[index].0);
            let row = least_so_far(lags.iter().enumerate().map(|(index, &lag)| so_far(index).plus(step.score(lag))));
            rows.push(row);
        }
        let mut index = lags.len().saturating_sub(1);
        let step_back = |row: &Vec<(Score, usize)>| {
            index = row[index].1;
            lags[index]
        };
        rows.iter().rev().map(step_back).collect()
    }
}
