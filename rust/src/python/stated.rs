//! A stated plan, from the Python records of the same names.

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;

use super::convert::{from_attributes, list, optional, surcharge};
use crate::problem::{Activity, Amounts, Problem};
use crate::record::{
    Identity, Outcome, Rates, Report, Stage, StatedActivity, StatedBreak, StatedPlan, StatedRoute, Update,
};
use crate::replan::Request;

/// With `is_followed`, any route may have former stops or a vehicle type that is gone. Otherwise only its past may.
pub fn plan(problem: &Problem, source: &Bound<'_, PyAny>, is_followed: bool) -> PyResult<StatedPlan> {
    let plan = from_attributes!(source, StatedPlan { now, today, margin }, routes: list(source, "routes", route)?);
    let measures = problem.vehicles[0].extra_capacity.len();
    for route in &plan.routes {
        let has_left =
            is_followed || route.had_left(plan.now_for(route)) || route.activities.iter().any(|at| at.report.is_some());
        let is_sound = |stated: &StatedActivity| match stated.activity.node {
            node if problem.has_node(node) => stated.is_reload == problem.is_depot(node),
            node => has_left && node > problem.nodes.len(),
        };
        let mut extra_loads =
            route.activities.iter().map(|stated| &stated.extra_load).chain([&route.extra_load]).flatten();
        if !(route.who.vehicle < problem.vehicles.len() || has_left || plan.is_idle(route))
            || route.who.day >= problem.day_count.max(1)
            || !route.activities.iter().all(is_sound)
            || extra_loads.any(|loads| loads.len() != measures)
        {
            return Err(PyValueError::new_err(
                "a route has a vehicle type, a day, a node or a measure that the problem lacks",
            ));
        }
    }
    Ok(plan)
}

pub fn request(source: &Bound<'_, PyAny>) -> PyResult<Request> {
    Ok(from_attributes!(source, Request { now, today, change_cost }, down: list(source, "down", identity)?))
}

fn identity(source: &Bound<'_, PyAny>) -> PyResult<Identity> {
    Ok(from_attributes!(source, Identity { vehicle, vehicle_number, route_number, is_down, day }))
}

fn route(source: &Bound<'_, PyAny>) -> PyResult<StatedRoute> {
    let rates = |rates: &Bound<'_, PyAny>| {
        Ok(from_attributes!(rates, Rates {
                fixed_cost, distance_cost, fuel_cost, load_cost, time_cost, driving_cost, service_cost
            },
            surcharge: surcharge(rates)?
        ))
    };
    Ok(
        from_attributes!(source, StatedRoute { departure, end, distance, driving, load, extra_load, rounding, reports_every_stop, awaits_reports },
            who: identity(&source.getattr("who")?)?,
            rates: optional(source.getattr("rates")?, rates)?,
            activities: list(source, "activities", activity)?,
            breaks: list(source, "breaks", |taken| Ok(from_attributes!(taken, StatedBreak { index, start, end })))?
        ),
    )
}

fn activity(source: &Bound<'_, PyAny>) -> PyResult<StatedActivity> {
    let stage = source.getattr(intern!(source.py(), "stage"))?;
    let update = |update: &Bound<'_, PyAny>| {
        Ok(from_attributes!(update, Update { arrival, start, leave, is_observed }, leave_by: None))
    };
    Ok(from_attributes!(source, StatedActivity {
            is_reload, is_locked, receiver, distance, driving, arrival, start, leave, load, extra_load, early, late,
            unpreferred, satisfaction
        },
        activity: from_attributes!(source, Activity { node, delivery, pickup }),
        stage: match stage.extract::<Option<String>>()?.as_deref() {
            None => Stage::Planned,
            Some("next") => Stage::Next,
            Some(_) => Stage::Done,
        },
        update: optional(source.getattr(intern!(source.py(), "update"))?, update)?,
        report: optional(source.getattr(intern!(source.py(), "report"))?, report)?.map(Box::new)
    ))
}

fn report(source: &Bound<'_, PyAny>) -> PyResult<Report> {
    let (delivery, pickup) = source.getattr("planned")?.extract()?;
    Ok(from_attributes!(source,
        Report { is_retried, is_withdrawn, is_plan_inferred, arrival, start, leave, note, planned_start, planned_leave },
        planned: Amounts::new(delivery, pickup),
        outcome: source.getattr("outcome")?.extract::<Option<String>>()?.map(|outcome| match outcome.as_str() {
            "failed" => Outcome::Failed,
            "partial" => Outcome::Partial,
            _ => Outcome::Done,
        })
    ))
}
