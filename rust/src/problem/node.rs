//! A customer or depot.

use super::{Load, WHOLLY_UNSERVED, max};

/// A customer's order and fuzzy window. A depot is a node with neither.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// Goods to bring.
    pub delivery: Load,
    /// Goods to take away.
    pub pickup: Load,
    /// The first acceptable start of service.
    pub first: f64,
    /// The start of the preferred window.
    pub ready: f64,
    /// The end of the preferred window.
    pub due: f64,
    /// The last acceptable start of service.
    pub last: f64,
    /// The fixed part of each visit's length.
    pub service: f64,
    /// Cost per unit of time before `ready`.
    pub early: f64,
    /// Cost per unit of time after `due`.
    pub late: f64,
    /// The least that each visit moves, if there are several.
    pub min_split: Load,
    /// The most visits allowed.
    pub max_visits: usize,
    /// The cost of leaving the customer out; infinite if it is required.
    pub skip_cost: f64,
}

impl Node {
    /// Whether the customer must be served.
    #[inline]
    pub fn is_required(&self) -> bool {
        self.skip_cost == f64::INFINITY
    }

    /// The (early, late) penalty for starting service at `start`.
    pub fn penalties(&self, start: f64) -> (f64, f64) {
        penalties((self.ready, self.due), (self.early, self.late), start)
    }

    /// How bad it is to leave this customer incomplete, with `left` not moved. Half is for being
    /// incomplete at all, so a partial plan prefers finishing orders; half grows with the amount.
    pub fn shortfall(&self, left: Load) -> i64 {
        let ordered = self.delivery + self.pickup;
        if left == ordered {
            return WHOLLY_UNSERVED;
        }
        let half = WHOLLY_UNSERVED / 2;
        half + (i128::from(half) * i128::from(left) / i128::from(ordered)) as i64
    }
}

/// The (early, late) penalty for a start, given the preferred window and the two rates.
#[inline]
pub fn penalties((ready, due): (f64, f64), (early, late): (f64, f64), start: f64) -> (f64, f64) {
    (early * max(ready - start, 0.0), late * max(start - due, 0.0))
}

/// The satisfaction with a start, from 0 to 1, given a fuzzy window.
#[inline]
pub fn satisfaction([earliest, ready, due, latest]: [f64; 4], start: f64) -> f64 {
    if start < ready {
        max((start - earliest) / (ready - earliest), 0.0)
    } else if start > due {
        max((latest - start) / (latest - due), 0.0)
    } else {
        1.0
    }
}
