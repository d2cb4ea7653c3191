//! What a driver or a dispatcher has said of a visit. A visit without a report is only assumed to go as planned.

use crate::problem::{Activity, Amounts};

/// How a visit ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It moved at least what was planned.
    Done,
    /// It moved something, but less.
    Partial,
    /// It moved nothing.
    Failed,
}

/// The visit's own amounts and times are the real ones. This keeps what was said, and what had been planned.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// `None` if it is only known that the vehicle has arrived, or has begun.
    pub outcome: Option<Outcome>,
    /// Whether the vehicle is to come back for what is missing.
    pub is_retried: bool,
    /// Whether it is taken back, so that the visit is open again.
    pub is_withdrawn: bool,
    /// When the vehicle came, if that was said.
    pub arrival: Option<f64>,
    /// When service began, likewise.
    pub start: Option<f64>,
    /// When it ended, likewise.
    pub leave: Option<f64>,
    /// The driver's own words.
    pub note: Option<String>,
    /// What the visit was to move.
    pub planned: Amounts,
    /// Whether that is only worked out, since the real amounts were typed over it.
    pub is_plan_inferred: bool,
    /// When it was to start. `None` until a plan has taken the report in.
    pub planned_start: Option<f64>,
    /// When it was to end, likewise.
    pub planned_leave: Option<f64>,
}

impl Report {
    /// Whether no plan has taken it in yet.
    pub fn is_new(&self) -> bool {
        self.planned_start.is_none()
    }

    /// Whether it says that the visit has begun.
    pub fn has_begun(&self) -> bool {
        !self.is_withdrawn && (self.outcome.is_some() || self.start.is_some() || self.leave.is_some())
    }

    /// Whether the visit moved less than was planned.
    pub fn is_short(&self) -> bool {
        matches!(self.outcome, Some(Outcome::Partial | Outcome::Failed))
    }

    /// Whether nothing moved.
    pub fn has_failed(&self) -> bool {
        self.outcome == Some(Outcome::Failed)
    }

    /// What the `visit` left undone.
    pub fn missing(&self, visit: Activity) -> Amounts {
        self.planned - visit.amounts().min(self.planned)
    }
}
