//! Checking a stated plan.

use std::collections::BTreeMap;

use pyo3::prelude::*;

use super::problem::CoreProblem;
use super::stated;
use super::verdict::{self, Dict, dict};

/// See [`crate::check::check`].
#[pyfunction]
pub fn check<'py>(problem: &CoreProblem, plan: &Bound<'py, PyAny>) -> Dict<'py> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, false)?;
    verdict::checked(py, problem, &py.detach(|| crate::check::check(problem, &plan)))
}

/// See [`crate::check::retime`]. It also tells what the delays change.
#[pyfunction]
pub fn retime<'py>(problem: &CoreProblem, plan: &Bound<'py, PyAny>) -> Dict<'py> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, false)?;
    let checked = py.detach(|| crate::check::retime(problem, &plan));
    let changes = crate::replan::changes(problem, &plan, &checked);
    dict!(py, checked: verdict::checked(py, problem, &checked)?, changes: verdict::changes(py, &changes)?)
}

/// See [`crate::check::split_savings`].
#[pyfunction]
pub fn split_savings(problem: &CoreProblem, plan: &Bound<'_, PyAny>) -> PyResult<BTreeMap<usize, f64>> {
    let (py, problem) = (plan.py(), &problem.0);
    let plan = stated::plan(problem, plan, false)?;
    Ok(py.detach(|| crate::check::split_savings(problem, &plan)).into_iter().collect())
}
