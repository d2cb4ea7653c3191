//! A checked plan as Python takes it: dicts, with a column for each field where there may be very many records.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::check::{Cause, Checked, Cost, Reason, Shortfall, Violation, margin};
use crate::problem::Problem;
use crate::record::{Identity, Log, Logged, Outcome, Report, Stage};
use crate::replan::Changes;

pub type Dict<'py> = PyResult<Bound<'py, PyDict>>;

/// A dict of some fields of a struct, under their own names, and of further entries.
macro_rules! dict {
    ($py:expr $(; $source:expr => [$($field:ident),*])? $(, $key:ident: $value:expr)*) => {{
        let dict = pyo3::types::PyDict::new($py);
        $($(dict.set_item(pyo3::intern!($py, stringify!($field)), &$source.$field)?;)*)?
        $(dict.set_item(pyo3::intern!($py, stringify!($key)), $value)?;)*
        PyResult::Ok(dict)
    }};
}

pub(super) use dict;

pub fn each<'py, T>(
    records: impl IntoIterator<Item = T>,
    convert: impl FnMut(T) -> Dict<'py>,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    records.into_iter().map(convert).collect()
}

fn column<T, V>(records: &[T], of: impl Fn(&T) -> V) -> Vec<V> {
    records.iter().map(of).collect()
}

pub fn checked<'py>(py: Python<'py>, problem: &Problem, checked: &Checked) -> Dict<'py> {
    let (cost, violation) = (
        checked.cost,
        |broken: &Violation| dict!(py; broken => [route, node, detail, day, value, limit], rule: format!("{:?}", broken.rule)),
    );
    let misses = margin::misses(problem, &checked.logs, checked.margin);
    dict!(py; checked => [now, today, margin],
        margin_misses: each(&misses, |miss| dict!(py; miss => [customer, start, closes]))?,
        routes: each(&checked.logs, |log| route(py, problem, log))?,
        activities: activities(py, &checked.logs.iter().flat_map(|log| &log.activities).collect::<Vec<_>>())?,
        idle: each(&checked.idle, |who| identity(py, who))?,
        cost: dict!(py; cost => [fixed, visit, distance, fuel, time, driving, overtime, early, late, skipped, unpreferred])?,
        violations: each(&checked.violations, violation)?,
        shortfalls: shortfalls(py, &checked.shortfalls)?
    )
}

pub fn changes<'py>(py: Python<'py>, changes: &Changes) -> Dict<'py> {
    dict!(py; changes => [earlier_cost],
        earlier_visits: each(&changes.earlier_visits, |(node, who)| dict!(py, node: node, who: identity(py, who)?))?,
        off_window: each(&changes.off_window, |side| dict!(py; side => [customer, is_late, start, limit]))?,
        losses: each(&changes.losses, |loss| dict!(py; loss => [open_stops], who: identity(py, &loss.who)?))?
    )
}

fn identity<'py>(py: Python<'py>, who: &Identity) -> Dict<'py> {
    dict!(py; who => [vehicle, vehicle_number, route_number, is_down, day])
}

fn route<'py>(py: Python<'py>, problem: &Problem, log: &Log) -> Dict<'py> {
    let (driven, rates) = (log.driven(), log.rates);
    dict!(py; log => [departure, end],
        who: identity(py, &log.who)?,
        rates: dict!(py; rates => [fixed_cost, distance_cost, fuel_cost, load_cost, time_cost, driving_cost, service_cost],
            overtime_after: Some(rates.surcharge.overtime_after).filter(|time| time.is_finite()),
            overtime_cost: rates.surcharge.overtime_cost
        )?,
        distance: driven.distance,
        driving: driven.driving,
        load: log.cargo.load,
        extra_load: &log.cargo.extra_load,
        size: log.activities.len(),
        breaks: each(&log.breaks, |taken| dict!(py; taken => [index, start, end]))?,
        cost: Cost::of(problem, log).total()
    )
}

/// Those of all routes in turn.
fn activities<'py>(py: Python<'py>, all: &[&Logged]) -> Dict<'py> {
    let stage = |stage| match stage {
        Stage::Planned => None,
        Stage::Next => Some("next"),
        Stage::Done => Some("done"),
    };
    let reported = all.iter().enumerate().filter_map(|(index, at)| Some((index, at.report.as_deref()?)));
    let measures = 0..all.first().map_or(0, |first| first.cargo.extra_load.len());
    dict!(py,
        node: column(all, |at| at.activity.node),
        delivery: column(all, |at| at.activity.delivery),
        pickup: column(all, |at| at.activity.pickup),
        is_reload: column(all, |at| at.is_reload),
        stage: column(all, |at| stage(at.stage)),
        is_locked: column(all, |at| at.is_locked),
        receiver: column(all, |at| at.receiver),
        distance: column(all, |at| at.leg.distance),
        driving: column(all, |at| at.leg.driving),
        arrival: column(all, |at| at.arrival),
        start: column(all, |at| at.start),
        leave: column(all, |at| at.leave),
        load: column(all, |at| at.cargo.load),
        extra_loads: measures.map(|measure| column(all, |at| at.cargo.extra_load[measure])).collect::<Vec<_>>(),
        early: column(all, |at| at.early),
        late: column(all, |at| at.late),
        unpreferred: column(all, |at| at.unpreferred),
        satisfaction: column(all, |at| at.satisfaction),
        reports: each(reported, |(index, own)| report(py, index, own))?
    )
}

/// That of the activity at `index`.
fn report<'py>(py: Python<'py>, index: usize, report: &Report) -> Dict<'py> {
    dict!(py; report => [is_retried, arrival, start, leave, note, planned_start, planned_leave],
        index: index,
        planned: (report.planned.delivery, report.planned.pickup),
        outcome: report.outcome.map(|outcome| match outcome {
            Outcome::Done => "done",
            Outcome::Partial => "partial",
            Outcome::Failed => "failed",
        })
    )
}

fn shortfalls<'py>(py: Python<'py>, all: &[Shortfall]) -> Dict<'py> {
    // Thousands may share one reason, which then needs putting into words only once.
    let mut reasons: Vec<&Reason> = Vec::new();
    let mut index_of = |reason| {
        reasons.extend((reasons.last() != Some(&reason)).then_some(reason));
        reasons.len() - 1
    };
    let indices: Vec<_> = all.iter().map(|short| short.reason.as_ref().map(&mut index_of)).collect();
    let cause = |Cause(name, numbers): &Cause, vehicle: Option<usize>| dict!(py, name: name, numbers: numbers, vehicle: vehicle);
    let reason = |reason: &Reason| {
        dict!(py; reason => [about, is_proven],
            causes: each(&reason.causes, |own| cause(own, None))?,
            by_type: each(&reason.by_type, |(vehicle, own)| cause(own, Some(*vehicle)))?
        )
    };
    dict!(py,
        customer: column(all, |short| short.customer),
        delivery: column(all, |short| short.left.delivery),
        pickup: column(all, |short| short.left.pickup),
        is_skipped: column(all, |short| short.is_skipped),
        reason: indices,
        reasons: each(reasons, reason)?
    )
}
