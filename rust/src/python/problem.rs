//! The compiled problem, and its legs.

use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::convert;
use crate::problem::{Geometry, Problem, Rounding, Travel};
use crate::rules::{self, time::Timer};

/// A problem in the solver's own units.
#[pyclass(frozen, name = "Problem", module = "sdvrp_rs._core")]
pub struct CoreProblem(pub Problem);

type PyLegs<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<f64>>);

#[pymethods]
impl CoreProblem {
    #[new]
    fn new(model: &Bound<'_, PyAny>) -> PyResult<Self> {
        let problem = Problem {
            nodes: convert::list(model, "nodes", convert::node)?,
            terms: Arc::new(convert::list(model, "terms", convert::terms)?),
            vehicles: convert::list(model, "vehicles", convert::vehicle)?,
            travel: travel(model, &model.getattr("travel")?)?,
            profiles: convert::list(model, "profiles", |profile| travel(model, profile))?,
            depots: model.getattr("depots")?.extract()?,
            visit_cost: model.getattr("visit_cost")?.extract()?,
            change_cost: model.getattr("change_cost")?.extract()?,
            handling_time: model.getattr("handling_time")?.extract()?,
            split_unit: model.getattr("split_unit")?.extract()?,
            waits_by_choice: model.getattr("waits_by_choice")?.extract()?,
            tolerance: Default::default(),
            uses: Default::default(),
        };
        Ok(Self(problem.prepared()))
    }

    /// A route's cost as the search counts it, or `None` if it breaks a rule.
    fn route_cost(&self, vehicle: usize, calls: Vec<convert::PyVisit>) -> PyResult<Option<f64>> {
        let route = convert::route(&self.0, vehicle, &calls)?;
        Ok(rules::cost(&self.0, &self.0.vehicles[vehicle], &route.activities, &mut Timer::default()))
    }

    /// How far a vehicle drives from its start through `nodes`.
    fn distance_along(&self, vehicle: usize, nodes: Vec<usize>) -> PyResult<f64> {
        let calls: Vec<_> = nodes.iter().map(|&node| (node, 0, 0)).collect();
        let vehicle = &self.0.vehicles[convert::route(&self.0, vehicle, &calls)?.vehicle];
        let origins = std::iter::once(&vehicle.start).chain(&nodes);
        Ok(origins.zip(&nodes).map(|(&from, &to)| self.0.roads(vehicle).distance(from, to)).sum())
    }

    /// The distances and durations from `node` to every node, or with `inbound` from every node to it.
    fn legs<'py>(&self, py: Python<'py>, node: usize, inbound: bool) -> PyLegs<'py> {
        let leg = |other| if inbound { self.0.travel.leg(other, node) } else { self.0.travel.leg(node, other) };
        let (distances, durations) = (0..self.0.nodes.len()).map(leg).unzip();
        (PyArray1::from_vec(py, distances), PyArray1::from_vec(py, durations))
    }
}

fn travel(model: &Bound<'_, PyAny>, source: &Bound<'_, PyAny>) -> PyResult<Travel> {
    let matrix = |name: &str| -> PyResult<Option<Vec<f64>>> {
        let cells: Option<PyReadonlyArray2<f64>> = source.getattr(name)?.extract()?;
        Ok(cells.map(|cells| cells.as_array().iter().copied().collect()))
    };
    let (distance, duration) = (matrix("distance")?, matrix("duration")?);
    let rounding = convert::rounding(&source.getattr("rounding")?.extract::<String>()?);
    let (speed, detour, shortcuts) = (
        source.getattr("speed")?.extract()?,
        source.getattr("detour")?.extract()?,
        source.getattr("shortcuts")?.extract()?,
    );
    let places: Vec<(f64, f64)> = model.getattr("places")?.extract()?;
    let on_sphere = model.getattr("on_sphere")?.extract()?;
    Ok(model.py().detach(|| {
        let geometry = Geometry::new(&places, on_sphere, detour, rounding, speed);
        match distance {
            Some(distance) => Travel::from_matrices(distance, duration, rounding, speed, shortcuts),
            // Unrounded straight lines are shortest already.
            None if duration.is_none() && (!shortcuts || rounding == Rounding::None) => Travel::from_geometry(geometry),
            None => Travel::from_matrices(Travel::tabulate(&geometry), duration, Rounding::None, speed, shortcuts),
        }
    }))
}
