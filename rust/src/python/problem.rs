//! The compiled problem, and its legs.

use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::convert::{self, from_attributes};
use crate::problem::{Congestion, Geometry, Period, Problem, Rounding, Traffic, Travel};

/// A problem in the solver's own units.
#[pyclass(frozen, name = "Problem", module = "sdvrp_rs._core")]
pub struct CoreProblem(pub Problem);

type PyLegs<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<f64>>);

#[pymethods]
impl CoreProblem {
    #[new]
    fn new(model: &Bound<'_, PyAny>) -> PyResult<Self> {
        let true_distances: Vec<Option<PyReadonlyArray2<f64>>> = model.getattr("true_distances")?.extract()?;
        let mut profiles = convert::list(model, "profiles", |profile| travel(model, profile))?;
        for (profile, cells) in profiles.iter_mut().zip(&true_distances) {
            if let Some(cells) = cells {
                profile.set_true_distances(&cells.as_array().iter().copied().collect::<Vec<_>>());
            }
        }
        let problem = Problem {
            nodes: convert::list(model, "nodes", convert::node)?,
            terms: Arc::new(convert::list(model, "terms", convert::terms)?),
            vehicles: convert::list(model, "vehicles", convert::vehicle)?,
            travel: travel(model, &model.getattr("travel")?)?,
            profiles,
            depots: model.getattr("depots")?.extract()?,
            visit_cost: model.getattr("visit_cost")?.extract()?,
            unpreferred_cost: model.getattr("unpreferred_cost")?.extract()?,
            change_cost: 0.0,
            handling_time: model.getattr("handling_time")?.extract()?,
            split_unit: model.getattr("split_unit")?.extract()?,
            split_by: model.getattr("split_by")?.extract()?,
            waits_by_choice: model.getattr("waits_by_choice")?.extract()?,
            day_count: model.getattr("day_count")?.extract()?,
            is_unrolled: false,
            uneven_days_cost: 0.0,
            stray_cost: None,
            week: Default::default(),
            tolerance: Default::default(),
            uses: Default::default(),
            groups: Default::default(),
        };
        Ok(Self(problem.prepared()))
    }

    /// The distances and durations from `node` to every node, or with `inbound` from every node to it.
    fn legs<'py>(&self, py: Python<'py>, node: usize, inbound: bool) -> PyLegs<'py> {
        let leg = |other| if inbound { self.0.travel.leg(other, node) } else { self.0.travel.leg(node, other) };
        let (distances, durations) = (0..self.0.nodes.len()).map(leg).unzip();
        (PyArray1::from_vec(py, distances), PyArray1::from_vec(py, durations))
    }
}

fn matrix(source: &Bound<'_, PyAny>, name: &str) -> PyResult<Option<Vec<f64>>> {
    let cells: Option<PyReadonlyArray2<f64>> = source.getattr(name)?.extract()?;
    Ok(cells.map(|cells| cells.as_array().iter().copied().collect()))
}

fn period(source: &Bound<'_, PyAny>) -> PyResult<Period> {
    let congestion = match matrix(source, "duration")? {
        Some(durations) => Congestion::Durations(durations),
        None => Congestion::SpeedFactor(source.getattr("speed_factor")?.extract()?),
    };
    Ok(from_attributes!(source, Period { start, end }, congestion: congestion))
}

fn travel(model: &Bound<'_, PyAny>, source: &Bound<'_, PyAny>) -> PyResult<Travel> {
    let (distance, duration) = (matrix(source, "distance")?, matrix(source, "duration")?);
    let periods = convert::list(source, "traffic", period)?;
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
        let mut travel = match distance {
            Some(distance) => Travel::from_matrices(distance, duration, rounding, speed, shortcuts),
            // Unrounded straight lines are shortest already.
            None if duration.is_none() && (!shortcuts || rounding == Rounding::None) => Travel::from_geometry(geometry),
            None => Travel::from_matrices(Travel::tabulate(&geometry), duration, Rounding::None, speed, shortcuts),
        };
        travel.traffic = Traffic::new(&periods, places.len());
        travel
    }))
}
