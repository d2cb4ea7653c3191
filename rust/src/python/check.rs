//! A checked plan as Python takes it: plain tuples, and a column for each field of the activities.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::convert::{self, PyVisit};
use super::problem::CoreProblem;
use crate::check::{Cause, Known, Reason, Timing};
use crate::problem::Load;
use crate::rules::time::Stated;

/// Vehicle type, activities, and the stated departure, starts and breaks.
type PyRoute = (usize, Vec<PyVisit>, Option<f64>, Vec<Option<f64>>, Vec<Option<f64>>);
/// Departure, end, distance, the index and start of each break, and the further loads on each leg.
type PyReport = (f64, f64, f64, Vec<(usize, f64)>, Vec<Vec<f64>>);
/// Rule, route, node, detail, value and limit.
type PyViolation = (String, Option<usize>, Option<usize>, usize, f64, f64);

/// See [`crate::check::Checked`].
#[pyclass(frozen, get_all, module = "sdvrp_rs._core")]
pub struct Checked {
    reports: Vec<PyReport>,
    /// Arrival, start, leave and satisfaction, of the activities of all routes in turn.
    timings: [Vec<f64>; 4],
    loads: Vec<Load>,
    costs: [f64; 8],
    route_costs: Vec<f64>,
    violations: Vec<PyViolation>,
    /// Customer, delivery and pickup left, whether it is skipped, and its index in `reasons`.
    shortfalls: Vec<(usize, Load, Load, bool, Option<usize>)>,
    reasons: Vec<Py<PyTuple>>,
}

/// Prices a plan. Times given as `None`, or not at all, are chosen at least cost.
#[pyfunction]
pub fn check(problem: &Bound<'_, CoreProblem>, routes: Vec<PyRoute>) -> PyResult<Checked> {
    let (py, problem) = (problem.py(), &problem.get().0);
    let route = |(vehicle, activities, departure, starts, breaks): PyRoute| {
        Ok((convert::route(problem, vehicle, &activities)?, Stated { departure, starts, breaks }))
    };
    let routes = routes.into_iter().map(route).collect::<PyResult<Vec<_>>>()?;
    let checked = py.detach(|| crate::check::check(problem, &routes));
    let timings = || checked.reports.iter().flat_map(|report| &report.timings);
    let columns: [fn(&Timing) -> f64; 4] = [|t| t.arrival, |t| t.start, |t| t.leave, |t| t.satisfaction];
    // Thousands may share one reason, which then needs putting into words only once.
    let mut reasons: Vec<&Reason> = Vec::new();
    let shortfalls = checked.shortfalls.iter().map(|shortfall| {
        let index = shortfall.reason.as_ref().map(|reason| {
            reasons.extend((reasons.last() != Some(&reason)).then_some(reason));
            reasons.len() - 1
        });
        (shortfall.customer, shortfall.left.delivery, shortfall.left.pickup, shortfall.is_skipped, index)
    });
    Ok(Checked {
        reports: checked
            .reports
            .iter()
            .map(|r| (r.departure, r.end, r.distance, r.breaks.clone(), r.extra_loads.clone()))
            .collect(),
        timings: columns.map(|column| timings().map(column).collect()),
        loads: timings().map(|timing| timing.load).collect(),
        costs: checked.cost.components(),
        route_costs: checked.reports.iter().map(|report| report.cost).collect(),
        violations: checked
            .violations
            .iter()
            .map(|v| (format!("{:?}", v.rule), v.route, v.node, v.detail, v.value, v.limit))
            .collect(),
        shortfalls: shortfalls.collect(),
        reasons: reasons.iter().map(|reason| to_python(py, reason)).collect::<PyResult<_>>()?,
    })
}

/// The start and end of each activity, and the start of each break.
type PyFollowed = (Vec<(f64, f64)>, Vec<Option<f64>>);

/// See [`crate::check::follow`]. `known` has each activity's start, its end, and whether they are actual.
#[pyfunction]
pub fn follow(
    problem: &Bound<'_, CoreProblem>,
    route: (usize, Vec<PyVisit>, f64),
    known: Vec<(Option<f64>, Option<f64>, bool)>,
    breaks: Vec<Option<f64>>,
    rounding: f64,
) -> PyResult<PyFollowed> {
    let (problem, (vehicle, activities, departure)) = (&problem.get().0, route);
    let known: Vec<_> = known.into_iter().map(|(start, leave, is_actual)| Known { start, leave, is_actual }).collect();
    let route = convert::route(problem, vehicle, &activities)?;
    let followed = crate::check::follow(problem, &route, departure, &known, &breaks, rounding);
    Ok((followed.times, followed.breaks))
}

fn to_python(py: Python<'_>, reason: &Reason) -> PyResult<Py<PyTuple>> {
    let cause = |Cause(name, numbers): &Cause| (*name, numbers.clone());
    let causes: Vec<_> = reason.causes.iter().map(cause).collect();
    let by_type: Vec<_> = reason.by_type.iter().map(|(vehicle, own)| (*vehicle, cause(own))).collect();
    Ok((causes, by_type, reason.about, reason.is_proven).into_pyobject(py)?.unbind())
}
