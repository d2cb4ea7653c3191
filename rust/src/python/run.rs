//! Running a search without the GIL, while the calling thread watches for Ctrl-C and reports progress.

use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use super::convert::{self, from_attributes};
use super::problem::CoreProblem;
use super::stated;
use super::verdict::{self, Dict, dict};
use crate::check::{Checked, check};
use crate::control::{Control, Milestone};
use crate::exact::{self, Listed};
use crate::hgvnsa::Worker;
use crate::problem::{Problem, Route};
use crate::record::{StatedPlan, StatedRoute};
use crate::replan::{Changes, Replanned};
use crate::search::{Found, Switches, within_time_limit};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(25);
const PROGRESS_INTERVAL: f64 = 0.1;

/// See [`Control`].
struct Limits {
    seconds: Option<f64>,
    iterations: Option<u64>,
    seed: u64,
    threads: usize,
    balance: Option<f64>,
    margin: f64,
}

impl Limits {
    fn of(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(from_attributes!(source, Limits { seconds, iterations, seed, threads, balance, margin }))
    }

    fn of_time(seconds: Option<f64>) -> Self {
        Self { seconds, iterations: None, seed: 0, threads: 1, balance: None, margin: 0.0 }
    }
}

/// What a search found, how it went, and the exception that cut it short.
struct Outcome<R> {
    found: R,
    history: Vec<Milestone>,
    iterations: u64,
    error: Option<Py<PyBaseException>>,
}

/// A plan, how it differs from an earlier one, and the cheapest plan if it is a more even one.
#[derive(Default)]
struct Answer {
    checked: Checked,
    changes: Option<Changes>,
    cheapest: Option<Checked>,
}

impl Outcome<Answer> {
    fn into_dict<'py>(self, py: Python<'py>, problem: &Problem) -> Dict<'py> {
        let Self { found: Answer { checked, changes, cheapest }, history, iterations, error } = self;
        let history = history.iter().map(|best| dict!(py; best => [seconds, iteration, cost, unserved]));
        dict!(py,
            checked: verdict::checked(py, problem, &checked)?,
            changes: changes.map(|changes| verdict::changes(py, &changes)).transpose()?,
            cheapest: cheapest.map(|cheapest| {
                let durations: Vec<_> = cheapest.logs.iter().map(|log| log.end - log.departure).collect();
                dict!(py, cost: cheapest.cost.total(), durations: durations)
            }).transpose()?,
            history: history.collect::<PyResult<Vec<_>>>()?,
            iterations: iterations,
            error: error
        )
    }
}

/// The cores that the process may use, within its affinity and its container's quota.
#[pyfunction]
pub fn usable_cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Runs the default engine, `without` the parts of those names.
#[pyfunction]
#[pyo3(signature = (problem, limits, on_progress, without = Vec::new()))]
pub fn search<'py>(
    problem: &CoreProblem,
    limits: &Bound<'py, PyAny>,
    on_progress: Option<&Bound<'_, PyAny>>,
    without: Vec<String>,
) -> Dict<'py> {
    let (py, problem, switches) = (limits.py(), &problem.0, Switches::without(&without));
    let outcome = supervise(py, Limits::of(limits)?, on_progress, |control| {
        let problem = &*within_time_limit(problem, control);
        if problem.day_count > 0 {
            let (plan, cheapest) = crate::week::solve(problem, switches, control);
            return Answer {
                checked: check(problem, &plan),
                changes: None,
                cheapest: cheapest.map(|plan| check(problem, &plan)),
            };
        }
        let Found { routes, cheapest } = crate::search::solve_evenly(problem, &[], switches, control, 0.0);
        Answer {
            checked: priced(problem, routes, control.margin),
            changes: None,
            cheapest: cheapest.map(|routes| priced(problem, routes, control.margin)),
        }
    });
    outcome.into_dict(py, problem)
}

/// See [`crate::replan::replan`].
#[pyfunction]
pub fn replan<'py>(
    problem: &CoreProblem,
    limits: &Bound<'py, PyAny>,
    on_progress: Option<&Bound<'_, PyAny>>,
    earlier: &Bound<'_, PyAny>,
    request: &Bound<'_, PyAny>,
) -> Dict<'py> {
    let (py, problem) = (limits.py(), &problem.0);
    let (earlier, request) = (stated::plan(problem, earlier, true)?, stated::request(request)?);
    let outcome = supervise(py, Limits::of(limits)?, on_progress, |control| {
        let problem = &*within_time_limit(problem, control);
        let Replanned { checked, changes, cheapest } =
            crate::replan::replan(problem, &earlier, &request, Switches::without(&[]), control);
        Answer { checked, changes: Some(changes), cheapest }
    });
    outcome.into_dict(py, problem)
}

/// Runs the paper's method.
#[pyfunction]
pub fn hgvnsa<'py>(
    problem: &CoreProblem,
    limits: &Bound<'py, PyAny>,
    on_progress: Option<&Bound<'_, PyAny>>,
    settings: &Bound<'_, PyAny>,
) -> Dict<'py> {
    let (py, problem, settings) = (limits.py(), &problem.0, convert::settings(settings)?);
    let outcome = supervise(py, Limits::of(limits)?, on_progress, |control| {
        let (best, mut worker) = (crate::hgvnsa::solve(problem, &settings, control), Worker::new(problem, &settings));
        let mut routes: Vec<_> =
            best.routes().map(|visits| Route { vehicle: 0, activities: visits.to_vec() }).collect();
        routes.sort_unstable();
        let timed = |route: &Route| StatedRoute {
            departure: worker.departure(&route.activities),
            ..StatedRoute::of(problem, route)
        };
        let checked =
            check(problem, &StatedPlan { routes: routes.iter().map(timed).collect(), ..StatedPlan::default() });
        Answer { checked, ..Answer::default() }
    });
    outcome.into_dict(py, problem)
}

/// Lists all routes of a small problem; `None` if there are too many.
#[pyfunction]
pub fn list_routes(
    problem: &Bound<'_, CoreProblem>,
    ceiling: f64,
    seconds: Option<f64>,
) -> (Option<Vec<Listed>>, Option<Py<PyBaseException>>) {
    let (py, problem) = (problem.py(), &problem.get().0);
    let outcome =
        supervise(py, Limits::of_time(seconds), None, |control| exact::list_routes(problem, ceiling, control));
    (outcome.found, outcome.error)
}

/// Enumerates the plans of a small problem that splits. See [`exact::enumerate`].
#[pyfunction]
pub fn enumerate_plans<'py>(problem: &Bound<'py, CoreProblem>, ceiling: f64, seconds: Option<f64>) -> Dict<'py> {
    let (py, problem) = (problem.py(), &problem.get().0);
    let Outcome { found, error, .. } =
        supervise(py, Limits::of_time(seconds), None, |control| exact::enumerate(problem, ceiling, control));
    let is_settled = found.is_some();
    let cheaper = found
        .filter(|routes| !routes.is_empty())
        .map(|routes| verdict::checked(py, problem, &priced(problem, routes, 0.0)));
    dict!(py, is_settled: is_settled, cheaper: cheaper.transpose()?, error: error)
}

fn priced(problem: &Problem, routes: Vec<Route>, margin: f64) -> Checked {
    check(problem, &StatedPlan { margin, ..StatedPlan::of(problem, routes) })
}

fn supervise<R: Send>(
    py: Python<'_>,
    limits: Limits,
    on_progress: Option<&Bound<'_, PyAny>>,
    solve: impl FnOnce(&Control) -> R + Send,
) -> Outcome<R> {
    let control = &Control::new(limits.seconds, limits.iterations, limits.seed, limits.threads)
        .balancing(limits.balance)
        .with_margin(limits.margin);
    let (running, finished) = mpsc::channel::<()>();
    let finished = Mutex::new(finished);
    let is_running = || {
        finished.lock().is_ok_and(|finished| finished.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout))
    };
    let (mut error, mut reported) = (None, f64::NEG_INFINITY);
    let found = thread::scope(|scope| {
        let worker = scope.spawn(move || {
            let _dropped_when_done = running;
            solve(control)
        });
        while py.detach(is_running) {
            if error.is_none() {
                error = py.check_signals().and_then(|()| report(control, on_progress, &mut reported)).err();
                error.iter().for_each(|_| control.interrupt());
            }
        }
        worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    });
    let history = control.history().clone();
    Outcome { found, history, iterations: control.iterations(), error: error.map(|error: PyErr| error.into_value(py)) }
}

fn report(control: &Control, on_progress: Option<&Bound<'_, PyAny>>, reported: &mut f64) -> PyResult<()> {
    let (now, best) = (control.seconds(), control.history().last().copied());
    if let (Some(callback), Some(Milestone { cost, unserved, .. })) = (on_progress, best)
        && now >= *reported + PROGRESS_INTERVAL
    {
        *reported = now;
        callback.call1((now, control.iterations(), cost, unserved, control.outline()))?;
    }
    Ok(())
}
