//! Days: which sets of them a customer accepts, and on which day a vehicle may serve it.
//!
//! A customer's visits take their days in order, so its days are given here as one set of options for each visit.

use smallvec::{SmallVec, smallvec};

use crate::problem::{Calendar, Days, Problem, Vehicle};

/// For each of a customer's visits in order, the days that it may take.
pub type Options = SmallVec<[Days; 8]>;

/// In an unrolled week, whether a type's day and vehicle suit a node, wherever its other visits are.
#[inline]
pub fn admits(problem: &Problem, vehicle: &Vehicle, customer: usize) -> bool {
    let node = &problem.nodes[customer];
    node.days.meets(vehicle.days)
        && (node.own_vehicle.is_none() || node.own_vehicle == vehicle.individual)
        && (!node.is_locked || problem.terms_of(customer).earlier_vehicles.contains(&vehicle.number))
}

/// Keeps only the options that are part of some choice which the calendar accepts. If there is none, all become empty.
#[inline]
pub fn narrow(calendar: &Calendar, options: &mut [Days]) {
    if !calendar.patterns.is_empty() {
        let mut kept: Options = smallvec![Days::NONE; options.len()];
        for pattern in fitting_patterns(calendar, options) {
            kept.iter_mut().zip(pattern.iter()).for_each(|(own, day)| *own |= Days::only(day));
        }
        return options.copy_from_slice(&kept);
    }
    let mut open = Days::ALL;
    for own in options.iter_mut() {
        *own = *own & open;
        open = own.first().map_or(Days::NONE, |day| Days::since(day + calendar.days_apart));
    }
    let mut open = Days::ALL;
    for own in options.iter_mut().rev() {
        *own = *own & open;
        open = own.last().map_or(Days::NONE, |day| Days::before((day + 1).saturating_sub(calendar.days_apart)));
    }
}

/// Those of the `allowed` days that are part of some choice which the calendar accepts.
pub fn usable(calendar: &Calendar, allowed: Days) -> Days {
    options_within(calendar, allowed).into_iter().fold(Days::NONE, |days, own| days | own)
}

/// The options of a customer that has no visit yet.
pub fn options_within(calendar: &Calendar, allowed: Days) -> Options {
    let mut options: Options = smallvec![allowed; calendar.frequency];
    narrow(calendar, &mut options);
    options
}

#[inline]
fn fitting_patterns(calendar: &Calendar, options: &[Days]) -> impl Iterator<Item = Days> {
    let fits = move |pattern: &Days| pattern.iter().zip(options).all(|(day, own)| own.contains(day));
    calendar.patterns.iter().copied().filter(fits)
}

/// The accepted choice with the least sum of `costs`, which are by day, and that sum. Of equals, it is the earliest.
pub fn cheapest(calendar: &Calendar, options: &[Days], costs: &[f64]) -> Option<(f64, Days)> {
    let better = |a: (f64, Days), b: (f64, Days)| if b.0 < a.0 { b } else { a };
    if !calendar.patterns.is_empty() {
        let priced = |pattern: Days| (pattern.iter().map(|day| costs[day]).sum(), pattern);
        return fitting_patterns(calendar, options).map(priced).reduce(better);
    }
    // The best choice for the visits so far, for each day on which the last of them may be.
    let mut choices: SmallVec<[(f64, Days); 8]> = smallvec![(0.0, Days::NONE)];
    for own in options {
        let ending_on = |day: usize| {
            let is_far_enough =
                |choice: &(f64, Days)| choice.1.last().is_none_or(|last| last + calendar.days_apart <= day);
            let (cost, days) = choices.iter().copied().filter(is_far_enough).reduce(better)?;
            Some((cost + costs[day], days | Days::only(day)))
        };
        choices = own.iter().filter_map(ending_on).collect();
    }
    choices.into_iter().reduce(better)
}

/// A way in which the days of a customer's visits break its calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadDays {
    /// They are more than its frequency.
    TooMany,
    /// These two are too close.
    TooClose(usize, usize),
    /// No pattern has them all.
    NoPattern,
}

/// What is wrong with serving a customer on these days, but that they may be too few.
pub fn breach(calendar: &Calendar, served: Days) -> Option<BadDays> {
    if calendar.is_split_over_days {
        return None;
    }
    if served.len() > calendar.frequency {
        return Some(BadDays::TooMany);
    }
    if let Some((day, next)) = served.iter().zip(served.iter().skip(1)).find(|(a, b)| b - a < calendar.days_apart) {
        return Some(BadDays::TooClose(day, next));
    }
    let has_a_pattern = calendar.patterns.iter().any(|&pattern| served.is_within(pattern));
    (!calendar.patterns.is_empty() && !has_a_pattern).then_some(BadDays::NoPattern)
}

/// The calendar for as many further visits as can follow those on the days `served`, and the days that are left of
/// those that are `open`.
pub fn rest_of(calendar: &Calendar, served: Days, open: Days) -> (Calendar, Days) {
    let open = open & served.last().map_or(Days::ALL, |last| Days::since(last + calendar.days_apart));
    let owed = calendar.frequency.saturating_sub(served.len());
    if calendar.patterns.is_empty() {
        let next = |&day: &usize| (open & Days::since(day + calendar.days_apart)).first();
        let frequency = std::iter::successors(open.first(), next).take(owed).count();
        return (Calendar { frequency, ..calendar.clone() }, open);
    }
    // A past that fits no pattern, since those have been changed, goes on by the nearest.
    let rank = |pattern: Days| ((pattern & served).len(), (pattern & open).len().min(owed));
    let best = calendar.patterns.iter().map(|&pattern| rank(pattern)).max().unwrap_or_default();
    let rest = |&pattern: &Days| (pattern & open).iter().take(owed).collect();
    let patterns = calendar.patterns.iter().filter(|&&pattern| rank(pattern) == best).map(rest).collect();
    (Calendar { frequency: best.1, patterns, ..calendar.clone() }, open)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn days(list: &[usize]) -> Days {
        list.iter().copied().collect()
    }

    fn twice(days_apart: usize, patterns: &[&[usize]]) -> Calendar {
        let patterns = patterns.iter().map(|pattern| days(pattern)).collect();
        Calendar { frequency: 2, days_apart, patterns, ..Calendar::default() }
    }

    #[test]
    fn a_gap_narrows_the_options_from_both_sides() {
        let mut options = [Days::before(5); 2];
        narrow(&twice(3, &[]), &mut options);
        assert_eq!(options, [days(&[0, 1]), days(&[3, 4])]);
    }

    #[test]
    fn one_day_of_a_pattern_settles_the_other() {
        let mut options = [days(&[1]), Days::before(5)];
        narrow(&twice(1, &[&[0, 3], &[1, 4]]), &mut options);
        assert_eq!(options, [days(&[1]), days(&[4])]);
    }

    #[test]
    fn the_cheapest_days_keep_their_gap() {
        let chosen = cheapest(&twice(2, &[]), &[Days::before(4); 2], &[5.0, 1.0, 2.0, 4.0]);
        assert_eq!(chosen, Some((5.0, days(&[1, 3]))));
    }

    #[test]
    fn a_missed_day_leads_to_the_pattern_that_is_still_whole() {
        let (rest, _) = rest_of(&twice(1, &[&[0, 3], &[1, 4]]), Days::NONE, Days::since(1));
        assert_eq!(rest.patterns, [days(&[1, 4])]);
    }

    #[test]
    fn a_gap_can_leave_no_day_for_a_further_visit() {
        let (rest, _) = rest_of(&twice(3, &[]), days(&[2]), days(&[3, 4]));
        assert_eq!(rest.frequency, 0);
    }
}
