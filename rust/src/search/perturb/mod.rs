//! The operators that perturb a plan: one a file.

mod group_removal;
mod random_walk;
mod reload_change;
mod reshare;
mod route_merge;
mod series_removal;
mod shares;
mod string_removal;
mod two_opt;
mod two_opt_star;
mod type_change;

pub use group_removal::GroupRemoval;
pub use random_walk::RandomWalk;
pub use reload_change::ReloadChange;
pub use reshare::Reshare;
pub use route_merge::RouteMerge;
pub use series_removal::SeriesRemoval;
pub use string_removal::StringRemoval;
pub use two_opt::TwoOpt;
pub use two_opt_star::{TwoOptStar, TwoOptStarAtGap};
pub use type_change::{CheapestType, TypeChange};
