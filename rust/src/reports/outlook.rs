//! How the rest of a day looks from its drivers' reports, where nothing is planned again.

use super::with_reports_taken_in;
use crate::check::{self, Checked, Rule, follow};
use crate::problem::{Problem, max};
use crate::record::{Report, Stage, StatedPlan, StatedRoute, Update};

/// A plan's routes as their drivers will follow them, with the rules that each then breaks. It may be any part of a
/// plan, since nothing is said of the customers that it lacks.
pub fn outlook(problem: &Problem, plan: &StatedPlan, now: Option<f64>) -> Checked {
    let followed = |mut route: StatedRoute| {
        let planned_at = plan.now_for(&route);
        if let Some(now) = now {
            hold_back(problem, &mut route, planned_at, now);
        }
        follow(problem, &route, planned_at, planned_at.unwrap_or(f64::NEG_INFINITY))
    };
    let logs = with_reports_taken_in(problem, plan).routes.into_iter().map(followed).collect();
    let mut checked = Checked { logs, now: plan.now, today: plan.today, ..Checked::default() };
    check::audit_routes(problem, &mut checked);
    // A driver keeps to the times on the sheet, even where the model would start on arrival.
    checked.violations.retain(|violation| violation.rule != Rule::Waiting);
    checked
}

/// A driver who reports every stop, and has not reported one that should be over by `now`, has yet to make it.
pub(super) fn hold_back(problem: &Problem, route: &mut StatedRoute, planned_at: Option<f64>, now: f64) {
    let Some(last) = route.activities.iter().rposition(|at| at.is_reported(Report::has_begun)) else { return };
    let Some(next) = (last + 1..route.activities.len()).find(|&index| !route.activities[index].is_reload) else {
        return;
    };
    if route.who.is_down || follow(problem, route, planned_at, now).activities[next].leave >= now {
        return;
    }
    route.activities[next..].iter_mut().for_each(|at| at.stage = Stage::Planned);
    let delayed = route.activities[next].update.and_then(|update| update.start).unwrap_or(now);
    route.activities[next].update = Some(Update { start: Some(max(delayed, now)), ..Update::default() });
}
