//! Python records to Rust structs, and routes both ways.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::hgvnsa::{Departure, Settings};
use crate::problem::{Load, Node, Problem, Rounding, Vehicle};
use crate::route::Visit;

/// A visit as Python holds it: node, delivery, pickup.
pub type PyVisit = (usize, Load, Load);

/// Builds a struct from the attributes of the same names.
macro_rules! from_attributes {
    ($source:expr, $name:ident { $($field:ident),* } $(, $other:ident: $value:expr)*) => {
        $name { $($field: $source.getattr(pyo3::intern!($source.py(), stringify!($field)))?.extract()?,)* $($other: $value,)* }
    };
}

pub fn node(source: &Bound<'_, PyAny>) -> PyResult<Node> {
    Ok(from_attributes!(
        source,
        Node { delivery, pickup, first, ready, due, last, service, early, late, min_split, max_visits, skip_cost }
    ))
}

pub fn vehicle(source: &Bound<'_, PyAny>) -> PyResult<Vehicle> {
    Ok(from_attributes!(source, Vehicle {
        capacity, fixed_cost, distance_cost, fuel_cost, load_cost, time_cost, start, end, depart_from, depart_by, end_by, max_duration, max_distance
    }, count: source.getattr("available")?.extract()?))
}

pub fn settings(source: &Bound<'_, PyAny>) -> PyResult<Settings> {
    let number = |name: &str| source.getattr(name)?.extract::<f64>();
    let departure = match source.getattr("departure")?.extract::<String>()?.as_str() {
        "tdpm" => Departure::Tdpm,
        "exact" => Departure::Exact,
        _ => Departure::Opening,
    };
    Ok(from_attributes!(source, Settings { max_gen, pop_size, w, split, chaotic, adaptive },
        departure: departure,
        epsilon: [number("epsilon1")?, number("epsilon2")?],
        beta: [number("beta1")?, number("beta2")?],
        a: [number("a1")?, number("a2")?],
        alpha: [number("alpha1")?, number("alpha2")?, number("alpha3")?]
    ))
}

pub fn rounding(name: &str) -> Rounding {
    match name {
        "nearest" => Rounding::Nearest,
        "dimacs" => Rounding::Dimacs,
        _ => Rounding::None,
    }
}

pub fn visits(problem: &Problem, source: &[PyVisit]) -> PyResult<Vec<Visit>> {
    source
        .iter()
        .map(|&(node, delivery, pickup)| Ok(Visit { node: customer(problem, node)?, delivery, pickup }))
        .collect()
}

pub fn customer(problem: &Problem, node: usize) -> PyResult<usize> {
    problem
        .customers()
        .contains(&node)
        .then_some(node)
        .ok_or_else(|| PyValueError::new_err(format!("node {node} is not a customer")))
}

pub fn to_python(visits: &[Visit]) -> Vec<PyVisit> {
    visits.iter().map(|visit| (visit.node, visit.delivery, visit.pickup)).collect()
}
