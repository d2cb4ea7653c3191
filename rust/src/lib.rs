//! The core of `sdvrp_rs`. Each module uses only those listed before it.
//!
//! - [`random`], [`control`], [`parallel`]: random numbers, stopping and progress, threads.
//! - [`problem`]: immutable data, already validated by the Python layer.
//! - [`rules`]: what a route may do and what it costs, one module a rule.
//! - [`record`]: plans as they are stated, and the log of a vehicle's day.
//! - [`check`]: any plan's times, cost and violations, and why a customer goes unserved.
//! - [`reports`]: what drivers report, taken into a plan.
//! - [`by_hand`]: what a dispatcher may change, and the best places for the stops that they move.
//! - [`vroom`]: a route's times, cost and violations as VROOM's answer states them.
//! - `solution`: a plan under search, and the one way to edit it.
//! - [`search`], [`hgvnsa`], [`exact`]: the default engine, the paper's method and enumeration. None knows another.
//! - [`week`]: several days, as a problem for the default engine.
//! - [`replan`]: the rest of a day or a week, as a problem for the default engine.
//! - `python`: the bindings, behind the `python` feature, so `cargo test` needs no interpreter.

pub mod by_hand;
pub mod check;
pub mod control;
pub mod exact;
pub mod hgvnsa;
pub mod parallel;
pub mod problem;
#[cfg(feature = "python")]
mod python;
pub mod random;
pub mod record;
pub mod replan;
pub mod reports;
pub mod rules;
pub mod search;
mod solution;
pub mod vroom;
pub mod week;
