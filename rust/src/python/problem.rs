//! The compiled problem, and questions about its legs and routes.

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::convert::{self, PyVisit};
use crate::problem::{Geometry, Load, Problem, Rounding, Travel};
use crate::route::{self, Measure, Times};

/// A problem in the solver's own units.
#[pyclass(frozen, name = "Problem", module = "sdvrp_rs._core")]
pub struct CoreProblem(pub Problem);

/// Departure, end, distance, stops, costs and faults. See [`route::Report`].
type PyReport = (f64, f64, f64, Vec<(f64, f64, f64, Load)>, [f64; 7], Vec<(String, Option<usize>, f64, f64)>);
type PyLegs<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<f64>>);

#[pymethods]
impl CoreProblem {
    #[new]
    fn new(model: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(Problem {
            nodes: model.getattr("nodes")?.try_iter()?.map(|node| convert::node(&node?)).collect::<PyResult<_>>()?,
            vehicles: model
                .getattr("vehicles")?
                .try_iter()?
                .map(|vehicle| convert::vehicle(&vehicle?))
                .collect::<PyResult<_>>()?,
            travel: travel(model)?,
            depots: model.getattr("depots")?.extract()?,
            visit_cost: model.getattr("visit_cost")?.extract()?,
            handling_time: model.getattr("handling_time")?.extract()?,
            split_unit: model.getattr("split_unit")?.extract()?,
            waits_by_choice: model.getattr("waits_by_choice")?.extract()?,
        }))
    }

    /// Drives a route; times given as `None` are chosen at least cost.
    fn report(
        &self,
        vehicle: usize,
        visits: Vec<PyVisit>,
        departure: Option<f64>,
        starts: Vec<Option<f64>>,
    ) -> PyResult<PyReport> {
        let report = route::report(
            &self.0,
            &self.0.vehicles[vehicle],
            &convert::visits(&self.0, &visits)?,
            Times { departure, starts },
        );
        let faults = report
            .faults
            .iter()
            .map(|fault| (format!("{:?}", fault.rule), fault.visit, fault.value, fault.limit))
            .collect();
        Ok((report.departure, report.end, report.distance, report.stops, report.costs, faults))
    }

    /// The distances and durations from `node` to every node, or with `inbound` from every node to it.
    fn legs<'py>(&self, py: Python<'py>, node: usize, inbound: bool) -> PyLegs<'py> {
        let leg = |other| if inbound { self.0.travel.leg(other, node) } else { self.0.travel.leg(node, other) };
        let (distances, durations) = (0..self.0.nodes.len()).map(leg).unzip();
        (PyArray1::from_vec(py, distances), PyArray1::from_vec(py, durations))
    }

    /// The least distance, or with `is_timed` duration, from `depot` to each node, or with `inbound` back to it.
    fn least(&self, depot: usize, inbound: bool, is_timed: bool, by_detours: bool) -> Vec<f64> {
        route::least(&self.0, depot, inbound, if is_timed { Measure::Duration } else { Measure::Distance }, by_detours)
    }

    /// The earliest arrival at each node, after leaving `depot` at `departure`.
    fn arrivals(&self, depot: usize, departure: f64, by_detours: bool) -> Vec<f64> {
        route::least(&self.0, depot, false, Measure::Arrival(departure), by_detours)
    }
}

fn travel(model: &Bound<'_, PyAny>) -> PyResult<Travel> {
    let source = model.getattr("travel")?;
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
