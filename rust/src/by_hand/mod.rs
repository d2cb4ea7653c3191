//! Plans that a dispatcher changes by hand. Their routes have taken in their reports, so their stages are the real ones.
//!
//! - `objections`: what no change may do, once a vehicle has left.
//! - `places`: the best places for some visits on some routes.

mod objections;
mod places;

pub use objections::{Ground, Objection, goods_on_board, objection_to_edit, objection_to_version};
pub use places::with_best_places;
