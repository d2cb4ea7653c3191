//! Several days, searched together by the default engine.
//!
//! - `fleet`: which vehicles must be told apart, and how many of them the search gets.
//! - `unroll`: the problem with a node for each time that a customer is served, and a vehicle type for each day.

mod fleet;
mod unroll;

pub use fleet::{Fleet, with_enough_vehicles};
pub use unroll::{Builder, Unrolled};

use crate::control::Control;
use crate::problem::{Problem, Route};
use crate::record::{StatedPlan, StatedRoute};
use crate::search::{self, Found, Switches};

/// The plan that the `control` asks for, and the cheapest one if that was to be made more even. They state no times.
pub fn solve(whole: &Problem, switches: Switches, control: &Control) -> (StatedPlan, Option<StatedPlan>) {
    let (week, ()) = with_enough_vehicles(whole, Fleet::of(whole), switches, control, |fleet| {
        let mut builder = Builder::new(whole);
        (0..whole.day_count).for_each(|day| builder.add_fleet(fleet, day, 0));
        for customer in whole.customers() {
            builder.add_order(customer, whole.nodes[customer]);
        }
        (builder.finish(0.0), ())
    });
    control.renumber(week.origins.clone());
    let Found { routes, cheapest } = search::solve_evenly(&week.problem, &[], switches, control, 0.0);
    let as_plan = |routes: Vec<Route>| {
        let mut routes: Vec<StatedRoute> = week.stated(whole, routes);
        fleet::number_from_one(&mut routes);
        StatedPlan { routes, margin: control.margin, ..StatedPlan::default() }
    };
    (as_plan(routes), cheapest.map(as_plan))
}
