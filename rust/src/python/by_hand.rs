//! Plans that are changed by hand.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::problem::CoreProblem;
use super::stated;
use crate::by_hand;
use crate::problem::{Activity, Amounts, Load};
use crate::record::StatedActivity;

type Visit = (usize, Load, Load);

/// The ground of the first objection, with its route and its node. See [`by_hand::objection_to_edit`].
#[pyfunction]
pub fn objection(
    problem: &CoreProblem,
    before: &Bound<'_, PyAny>,
    after: &Bound<'_, PyAny>,
    is_edit: bool,
) -> PyResult<Option<(String, usize, usize)>> {
    let problem = &problem.0;
    let (before, after) = (stated::plan(problem, before, true)?, stated::plan(problem, after, true)?);
    let judge = if is_edit { by_hand::objection_to_edit } else { by_hand::objection_to_version };
    Ok(judge(problem, &before, &after.routes).map(|found| (format!("{:?}", found.ground), found.route, found.node)))
}

/// For each route. See [`by_hand::goods_on_board`].
#[pyfunction]
pub fn goods_on_board(problem: &CoreProblem, plan: &Bound<'_, PyAny>) -> PyResult<Vec<Vec<usize>>> {
    let plan = stated::plan(&problem.0, plan, true)?;
    Ok(plan.routes.iter().map(|route| by_hand::goods_on_board(&problem.0, &plan, route)).collect())
}

/// The activities of each route of `after`. See [`by_hand::with_best_places`].
#[pyfunction]
pub fn best_places(
    problem: &CoreProblem,
    before: &Bound<'_, PyAny>,
    after: &Bound<'_, PyAny>,
    visits: Vec<Visit>,
) -> PyResult<Vec<Vec<Visit>>> {
    let (py, problem) = (before.py(), &problem.0);
    let (before, after) = (stated::plan(problem, before, true)?, stated::plan(problem, after, false)?);
    let is_in_fleet = after.routes.iter().all(|route| route.who.vehicle < problem.vehicles.len());
    if !is_in_fleet || visits.iter().any(|visit| !problem.customers().contains(&visit.0)) {
        return Err(PyValueError::new_err("a visit has a customer, or a route a vehicle type, that the problem lacks"));
    }
    let stated = |&(node, delivery, pickup): &Visit| StatedActivity {
        activity: Activity::new(node, Amounts::new(delivery, pickup)),
        ..StatedActivity::default()
    };
    let visits: Vec<_> = visits.iter().map(stated).collect();
    let routes = py.detach(|| by_hand::with_best_places(problem, &before, after.routes, &visits));
    let plain = |at: &StatedActivity| (at.activity.node, at.activity.delivery, at.activity.pickup);
    Ok(routes.iter().map(|route| route.activities.iter().map(plain).collect()).collect())
}
