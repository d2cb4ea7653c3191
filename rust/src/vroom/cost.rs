//! A route's cost in whole units. VROOM rounds it in one of two ways, by whether the problem has any window or break.

use super::steps::{Described, seconds};
use crate::problem::Vehicle;

const SECONDS_AN_HOUR: i64 = 3600;
/// VROOM adds costs up in this many parts of a unit: one for each hundredth of a second of an hour.
const PARTS_A_UNIT: i128 = 360_000;

/// A vehicle's costs as its problem states them.
#[allow(missing_docs)]
pub struct Tariff {
    pub fixed: i64,
    pub per_hour: i64,
    pub per_km: i64,
    pub per_task_hour: i64,
    pub speed_factor: f64,
    /// Whether a matrix prices its legs, in place of `per_hour` and `per_km`.
    pub has_cost_matrix: bool,
    /// Whether driving is priced from the whole seconds that the answer shows, and not from the matrix's.
    pub prices_shown_times: bool,
}

/// Of a route whose answer shows so many seconds of driving.
pub(super) fn of_route(vehicle: &Vehicle, tariff: &Tariff, steps: &[Described], shown_driving: i64) -> i128 {
    let legs = || steps.iter().filter(|step| !step.is_break()).map(|step| step.leg);
    let metres: i128 = legs().map(|leg| i128::from(leg.metres)).sum();
    let distance_cost_in_thousandths = metres * i128::from(tariff.per_km);
    let travel = if tariff.has_cost_matrix {
        legs().map(|leg| i128::from(leg.price)).sum()
    } else if tariff.prices_shown_times {
        let driving_cost = shown_driving as f64 * tariff.per_hour as f64 / SECONDS_AN_HOUR as f64;
        (driving_cost + distance_cost_in_thousandths as f64 / 1000.0 + 0.5) as i128
    } else {
        // This rate is rounded apart from the factor on driving times.
        let parts_a_second = (1.0 / tariff.speed_factor * 100.0 * tariff.per_hour as f64).round() as i128;
        let matrix_seconds: i128 = legs().map(|leg| (leg.drive as f64 / (100.0 * vehicle.pace)).round() as i128).sum();
        (parts_a_second * matrix_seconds + PARTS_A_UNIT / 1000 * distance_cost_in_thousandths) / PARTS_A_UNIT
    };
    // Breaks count as task time too.
    let task_seconds = seconds(steps.iter().map(Described::stay).sum());
    let task_cost = i128::from(task_seconds) * i128::from(tariff.per_task_hour) / i128::from(SECONDS_AN_HOUR);
    i128::from(tariff.fixed) + travel + task_cost
}
