//! Checking a stated plan.

use std::collections::BTreeMap;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::problem::CoreProblem;
use super::stated;
use super::verdict::{self, Dict, dict, each};
use crate::reports::{self, Moment, with_reports_taken_in};

/// See [`crate::check::check`].
#[pyfunction]
pub fn check<'py>(problem: &CoreProblem, plan: &Bound<'py, PyAny>) -> Dict<'py> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, false)?;
    verdict::checked(py, problem, &py.detach(|| crate::check::check(problem, &with_reports_taken_in(problem, &plan))))
}

/// See [`crate::check::retime`]. It also tells what the delays change.
#[pyfunction]
pub fn retime<'py>(problem: &CoreProblem, plan: &Bound<'py, PyAny>) -> Dict<'py> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, false)?;
    let checked = py.detach(|| crate::check::retime(problem, &with_reports_taken_in(problem, &plan)));
    let changes = crate::replan::changes(problem, &plan, &checked);
    dict!(py, checked: verdict::checked(py, problem, &checked)?, changes: verdict::changes(py, &changes)?)
}

/// See [`reports::close`].
#[pyfunction]
pub fn close_day<'py>(problem: &CoreProblem, plan: &Bound<'py, PyAny>, now: Option<f64>, today: usize) -> Dict<'py> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, true)?;
    verdict::checked(py, problem, &py.detach(|| reports::close(problem, &plan, now, today)))
}

/// See [`reports::outlook`].
#[pyfunction]
pub fn outlook<'py>(problem: &CoreProblem, plan: &Bound<'py, PyAny>, now: Option<f64>) -> Dict<'py> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, true)?;
    verdict::checked(py, problem, &py.detach(|| reports::outlook(problem, &plan, now)))
}

/// For each route, the visits that its reports pass over, and the reports that cannot be true.
#[pyfunction]
pub fn vet_reports<'py>(
    problem: &CoreProblem,
    plan: &Bound<'py, PyAny>,
    now: Option<f64>,
    today: usize,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, true)?;
    each(&plan.routes, |route| {
        let found = reports::take_in(problem, &plan, route, Moment::on(route.who.day, now, today));
        let passed_over = found.left_open.iter().filter(|open| open.is_passed_over).map(|open| open.visit.node);
        dict!(py; found => [out_of_reach],
            passed_over: passed_over.collect::<Vec<_>>(),
            overdrawn: each(&found.overdrawn, |own| dict!(py; own.visit => [node, delivery], on_board: own.on_board))?
        )
    })
}

/// See [`crate::check::split_savings`].
#[pyfunction]
pub fn split_savings(problem: &CoreProblem, plan: &Bound<'_, PyAny>) -> PyResult<BTreeMap<usize, f64>> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, false)?;
    Ok(py.detach(|| crate::check::split_savings(problem, &plan)).into_iter().collect())
}
