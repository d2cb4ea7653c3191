//! The pieces of the paper's method, one call each, for `sdvrp_rs.hgvnsa` and the benchmarks.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use super::convert::{self, PyVisit};
use super::problem::CoreProblem;
use crate::hgvnsa::{self, Individual, Move, Spacetime, Worker};
use crate::problem::Visit;
use crate::rules::penalties;
use crate::rules::time::PlainTimer;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(decode, module)?)?;
    module.add_function(wrap_pyfunction!(tdpm, module)?)?;
    module.add_function(wrap_pyfunction!(spacetime, module)?)?;
    module.add_function(wrap_pyfunction!(apply_move, module)?)?;
    module.add_function(wrap_pyfunction!(try_moves, module)?)?;
    module.add_function(wrap_pyfunction!(schedules, module)?)?;
    module.add_function(wrap_pyfunction!(sample, module)?)?;
    module.add_function(wrap_pyfunction!(satisfaction, module)?)?;
    module.add_function(wrap_pyfunction!(window_penalty, module)?)?;
    module.add_function(wrap_pyfunction!(leg_fuel, module)?)
}

/// Each route's visits and departure, and the fitness.
type Decoded = (Vec<(Vec<PyVisit>, Option<f64>)>, f64);

/// Decodes a chromosome of customer nodes.
#[pyfunction]
fn decode(problem: &CoreProblem, settings: &Bound<'_, PyAny>, chromosome: Vec<usize>) -> PyResult<Decoded> {
    let settings = convert::settings(settings)?;
    let (mut worker, mut individual) = (Worker::new(&problem.0, &settings), Individual::default());
    chromosome.iter().try_for_each(|&node| convert::customer(&problem.0, node).map(drop))?;
    worker.decode(&chromosome, &mut individual, || false);
    Ok((
        individual.routes().map(|visits| (convert::to_python(visits), worker.departure(visits))).collect(),
        individual.fitness(),
    ))
}

/// Tries one move on the first visits of each pair of customers; returns the cost.
#[pyfunction]
fn try_moves(
    problem: &CoreProblem,
    settings: &Bound<'_, PyAny>,
    routes: Vec<Vec<PyVisit>>,
    kind: usize,
    pairs: PyReadonlyArray1<usize>,
) -> PyResult<f64> {
    let settings = convert::settings(settings)?;
    let routes = routes.iter().map(|visits| convert::visits(&problem.0, visits)).collect::<PyResult<Vec<_>>>()?;
    Ok(Worker::new(&problem.0, &settings).try_moves(&routes, Move::ALL[kind], pairs.as_slice()?))
}

/// The departure and penalty that the time difference pass method gives a route.
#[pyfunction]
fn tdpm(problem: &CoreProblem, visits: Vec<PyVisit>) -> PyResult<Option<(f64, f64)>> {
    let mut timer = PlainTimer::default();
    timer.load(&problem.0, &problem.0.vehicles[0], &convert::visits(&problem.0, &visits)?);
    Ok(timer.tdpm(f64::INFINITY).map(|penalty| (timer.departure(), penalty)))
}

/// The spatio-temporal distances between customers, row by row.
#[pyfunction]
fn spacetime<'py>(problem: &CoreProblem, settings: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (py, problem, settings) = (settings.py(), &problem.0, convert::settings(settings)?);
    let spacetime = &Spacetime::new(problem, &settings);
    let row = |from| problem.customers().map(move |to| if from == to { 0.0 } else { spacetime.between(from, to) });
    Ok(PyArray1::from_iter(py, problem.customers().flat_map(row)))
}

/// Applies a move to two (route, position) places.
#[pyfunction]
fn apply_move(
    kind: usize,
    routes: Vec<Vec<PyVisit>>,
    a: (usize, usize),
    b: (usize, usize),
) -> PyResult<Vec<Vec<PyVisit>>> {
    let visit = |&(node, delivery, pickup): &PyVisit| Visit { node, delivery, pickup };
    let mut routes: Vec<Vec<Visit>> = routes.iter().map(|visits| visits.iter().map(visit).collect()).collect();
    if [a, b].iter().any(|&(route, position)| routes.get(route).is_none_or(|visits| position >= visits.len())) {
        return Err(PyIndexError::new_err("no such visit"));
    }
    let b = (b.0, Move::ALL[kind].target(b.1));
    if a.0 == b.0 {
        Move::ALL[kind].within(&mut routes[a.0], a.1, b.1);
    } else {
        let mut drafts = Default::default();
        Move::ALL[kind].between(&routes[a.0], a.1, &routes[b.0], b.1, true, &mut drafts);
        [routes[a.0], routes[b.0]] = drafts;
    }
    Ok(routes.iter().map(|visits| convert::to_python(visits)).collect())
}

/// Si and Sr in a generation.
#[pyfunction]
fn schedules(settings: &Bound<'_, PyAny>, generation: usize, customers: usize) -> PyResult<(usize, usize)> {
    let settings = convert::settings(settings)?;
    Ok((hgvnsa::search_tries(&settings, generation), hgvnsa::search_range(&settings, generation, customers)))
}

/// The parents that deterministic sampling picks.
#[pyfunction]
fn sample(fitness: Vec<f64>) -> Vec<usize> {
    hgvnsa::sample(&fitness)
}

/// The satisfaction with each start, in the fuzzy window (earliest, ready, due, latest).
#[pyfunction]
fn satisfaction<'py>(starts: PyReadonlyArray1<'py, f64>, window: [f64; 4]) -> Bound<'py, PyArray1<f64>> {
    PyArray1::from_iter(starts.py(), starts.as_array().iter().map(|&start| penalties::satisfaction(window, start)))
}

/// The penalty for each start, in the preferred window (ready, due) at the rates (early, late).
#[pyfunction]
fn window_penalty<'py>(
    starts: PyReadonlyArray1<'py, f64>,
    window: (f64, f64),
    rates: (f64, f64),
) -> Bound<'py, PyArray1<f64>> {
    let penalties = |&start: &f64| penalties::at(window, rates, start);
    PyArray1::from_iter(starts.py(), starts.as_array().iter().map(penalties).map(|(early, late)| early + late))
}

/// The fuel that each leg burns, at `empty` per unit of distance and `per_load` more for each unit carried.
#[pyfunction]
fn leg_fuel<'py>(
    lengths: PyReadonlyArray1<'py, f64>,
    loads: PyReadonlyArray1<'py, f64>,
    empty: f64,
    per_load: f64,
) -> Bound<'py, PyArray1<f64>> {
    let (py, lengths, loads) = (lengths.py(), lengths.as_array(), loads.as_array());
    PyArray1::from_iter(
        py,
        lengths.iter().zip(loads).map(|(&length, &load)| crate::problem::leg_fuel(empty, per_load, length, load)),
    )
}
