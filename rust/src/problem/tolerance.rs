//! The one tolerance: sums of tenths are not exact in floating point, and large numbers are less exact still.

use super::max;

/// The slack for numbers of ordinary size.
const LEAST: f64 = 1e-7;
/// What the roundings along a route can add up to, as a share of its times.
const SHARE: f64 = 16.0 * f64::EPSILON;

/// How far a number may pass its limit, and still count as within it.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance(f64);

impl Default for Tolerance {
    fn default() -> Self {
        Self(LEAST)
    }
}

impl Tolerance {
    /// For numbers up to about `size`.
    #[inline(always)]
    pub fn for_size(size: f64) -> Self {
        Self(max(SHARE * size, LEAST))
    }

    /// Whether `value` is past `limit`.
    #[inline(always)]
    pub fn exceeds(self, value: f64, limit: f64) -> bool {
        value > limit + self.0
    }

    /// Whether numbers are so large that it is more than the usual one.
    pub fn is_widened(self) -> bool {
        self.0 > LEAST
    }

    /// The slack itself.
    #[inline(always)]
    pub fn slack(self) -> f64 {
        self.0
    }

    /// For times that may be off by so much more.
    pub fn widened_by(self, rounding: f64) -> Self {
        Self(self.0 + rounding)
    }

    /// For a promise that a change will fit, so that rounding never undoes it.
    #[inline(always)]
    pub fn strict(self) -> Self {
        Self(self.0 / 2.0)
    }

    /// For plans from elsewhere, whose times are rounded, and for proofs that no plan exists.
    #[inline(always)]
    pub fn lenient(self) -> Self {
        Self(10.0 * self.0)
    }
}
