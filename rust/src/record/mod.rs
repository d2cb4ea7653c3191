//! Plans as records: what one states, and the log of a vehicle's day with every figure filled in.
//!
//! A record outlives its problem. A node beyond the problem's own is a *former stop*, such as an order that was served
//! and then deleted, and a vehicle type beyond its own is one that has left the fleet.

mod identity;
mod log;
mod past;
mod pickups;
mod report;
mod rides;
mod stated;

pub use identity::{Identity, identify};
pub use log::{BreakTaken, Cargo, Leg, Log, Logged, Rates, Stage};
pub use past::{Onward, Past};
pub use pickups::{cargo_after, fitted, needs_goods};
pub use report::{Outcome, Report};
pub use stated::{StatedActivity, StatedBreak, StatedPlan, StatedRoute, Update, now_on};
