//! Routes as VROOM's answer states them.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::convert::{self, from_attributes};
use super::problem::CoreProblem;
use super::verdict::{Dict, dict, each};
use crate::problem::{Problem, Vehicle};
use crate::vroom::{self, AnsweredRoute, AnsweredStep, ForcedStart, Step, Tariff, Violation};

type OptionalDict<'py> = PyResult<Option<Bound<'py, PyDict>>>;

/// See [`crate::rules::time::breaks_fit`].
#[pyfunction]
pub fn vroom_breaks_fit(breaks: Vec<Bound<'_, PyAny>>, opens: f64, closes: f64) -> PyResult<bool> {
    let breaks: Vec<_> = breaks.iter().map(convert::required_break).collect::<PyResult<_>>()?;
    Ok(crate::rules::time::breaks_fit(&breaks, opens, closes))
}

/// See [`vroom::answer`].
#[pyfunction]
pub fn vroom_route<'py>(
    problem: &CoreProblem,
    vehicle: usize,
    tariff: &Bound<'py, PyAny>,
    customers: Vec<usize>,
) -> OptionalDict<'py> {
    let (py, problem) = (tariff.py(), &problem.0);
    let (vehicle, tariff) = (vehicle_at(problem, vehicle)?, tariff_of(tariff)?);
    for &node in &customers {
        convert::customer(problem, node)?;
    }
    py.detach(|| vroom::answer(problem, vehicle, &tariff, &customers)).map(|found| route(py, &found)).transpose()
}

/// See [`vroom::answer_in_plan_mode`].
#[pyfunction]
pub fn vroom_route_in_plan_mode<'py>(
    problem: &CoreProblem,
    vehicle: usize,
    tariff: &Bound<'py, PyAny>,
    steps: Vec<Bound<'py, PyAny>>,
) -> OptionalDict<'py> {
    let (py, problem) = (tariff.py(), &problem.0);
    let (vehicle, tariff) = (vehicle_at(problem, vehicle)?, tariff_of(tariff)?);
    let given = steps.iter().map(|step| given_step(problem, vehicle, step));
    let (steps, forced): (Vec<_>, Vec<_>) = given.collect::<PyResult<_>>()?;
    if !matches!(&steps[..], [Step::Start, inner @ .., Step::End] if !inner.contains(&Step::Start) && !inner.contains(&Step::End))
    {
        return Err(PyValueError::new_err("the steps do not run from one start to one end"));
    }
    let found = py.detach(|| vroom::answer_in_plan_mode(problem, vehicle, &tariff, &steps, &forced));
    found.map(|found| route(py, &found)).transpose()
}

fn vehicle_at(problem: &Problem, index: usize) -> PyResult<&Vehicle> {
    problem.vehicles.get(index).ok_or_else(|| PyValueError::new_err(format!("there is no vehicle type {index}")))
}

fn tariff_of(source: &Bound<'_, PyAny>) -> PyResult<Tariff> {
    Ok(from_attributes!(
        source,
        Tariff { fixed, per_hour, per_km, per_task_hour, speed_factor, has_cost_matrix, prices_shown_times }
    ))
}

fn given_step(problem: &Problem, vehicle: &Vehicle, source: &Bound<'_, PyAny>) -> PyResult<(Step, ForcedStart)> {
    let index: usize = source.getattr("number")?.extract()?;
    let step = match source.getattr("kind")?.extract::<String>()?.as_str() {
        "start" => Step::Start,
        "end" => Step::End,
        "visit" => Step::Visit(convert::customer(problem, index)?),
        "break" if index < vehicle.required_breaks().len() => Step::Break(index),
        other => return Err(PyValueError::new_err(format!("there is no {other} {index}"))),
    };
    Ok((step, from_attributes!(source, ForcedStart { after, before })))
}

fn route<'py>(py: Python<'py>, route: &AnsweredRoute) -> Dict<'py> {
    dict!(py; route => [cost],
        steps: each(&route.steps, |answered| step(py, answered))?,
        violations: each(&route.violations, |broken| violation(py, broken))?
    )
}

fn step<'py>(py: Python<'py>, answered: &AnsweredStep) -> Dict<'py> {
    let (kind, number) = match answered.step {
        Step::Start => ("start", 0),
        Step::Visit(node) => ("visit", node),
        Step::Break(index) => ("break", index),
        Step::End => ("end", 0),
    };
    dict!(py; answered => [arrival, waiting_time, setup, service, duration, distance, load, extra_load, exact_start],
        kind: kind,
        number: number,
        violations: each(&answered.violations, |broken| violation(py, broken))?
    )
}

fn violation<'py>(py: Python<'py>, broken: &Violation) -> Dict<'py> {
    dict!(py; broken => [duration], cause: format!("{:?}", broken.cause))
}
