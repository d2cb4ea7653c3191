//! Driving times that change with the hour. A vehicle changes pace in mid-leg (Ichoua, Gendreau and Potvin, 2003),
//! so leaving later never means arriving sooner.

use std::sync::Arc;

use super::min;

/// How long legs take in a period.
pub enum Congestion {
    /// At so many times the usual speed.
    SpeedFactor(f64),
    /// As in this row-major matrix.
    Durations(Vec<f64>),
}

/// A part of the day with its own driving times.
#[allow(missing_docs)]
pub struct Period {
    pub start: f64,
    pub end: f64,
    pub congestion: Congestion,
}

/// A period, or the time between two. It begins where the one before ends.
#[derive(Clone, Copy)]
struct Span {
    end: f64,
    /// A factor on the usual durations, unless it has a `column` of the table.
    slowness: f64,
    column: usize,
}

/// All periods of one kind of travel.
#[derive(Clone, Default)]
pub struct Traffic {
    /// They cover all time. Empty if there is no traffic.
    spans: Vec<Span>,
    columns: usize,
    stride: usize,
    /// For each pair of nodes, its duration in each period that has a matrix, so that a leg is one read from memory.
    table: Arc<Vec<f64>>,
}

impl Traffic {
    /// From periods that are in order and do not overlap, among so many `nodes`.
    pub fn new(periods: &[Period], nodes: usize) -> Self {
        let usual = |end| Span { end, slowness: 1.0, column: usize::MAX };
        let (mut spans, mut matrices) = (Vec::<Span>::new(), Vec::new());
        for Period { start, end, congestion } in periods {
            if spans.last().is_none_or(|last| last.end < *start) {
                spans.push(usual(*start));
            }
            spans.push(match congestion {
                Congestion::SpeedFactor(factor) => Span { slowness: 1.0 / factor, ..usual(*end) },
                Congestion::Durations(matrix) => {
                    matrices.push(matrix);
                    Span { column: matrices.len() - 1, ..usual(*end) }
                }
            });
        }
        spans.extend((!periods.is_empty()).then(|| usual(f64::INFINITY)));
        Self { spans, columns: matrices.len(), ..Self::default() }
            .tabulated(nodes, |from, to, column| if from == to { 0.0 } else { matrices[column][from * nodes + to] })
    }

    /// The same among the `kept` nodes alone.
    pub(super) fn subset(&self, kept: &[usize]) -> Self {
        self.clone().tabulated(kept.len(), |from, to, column| self.row(kept[from], kept[to])[column])
    }

    /// With a last row and column of zeros, for the end of open routes.
    fn tabulated(self, nodes: usize, cell: impl Fn(usize, usize, usize) -> f64) -> Self {
        let (stride, columns) = (nodes + 1, self.columns);
        let mut table = vec![0.0; stride * stride * columns];
        for from in (0..nodes).filter(|_| columns > 0) {
            for (to, row) in table[from * stride * columns..].chunks_exact_mut(columns).take(nodes).enumerate() {
                row.iter_mut().enumerate().for_each(|(column, value)| *value = cell(from, to, column));
            }
        }
        Self { stride, table: Arc::new(table), ..self }
    }

    #[inline(always)]
    fn row(&self, from: usize, to: usize) -> &[f64] {
        &self.table[(from * self.stride + to) * self.columns..][..self.columns]
    }

    /// Whether driving times are the same all day.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Whether some period has a matrix.
    pub fn has_matrices(&self) -> bool {
        self.columns > 0
    }

    /// The times at which the pace changes, in order.
    pub fn changes(&self) -> impl Iterator<Item = f64> {
        self.spans.iter().map(|span| span.end).filter(|end| end.is_finite())
    }

    /// A leg whose `usual` duration is at the vehicle's `pace` already.
    #[inline(always)]
    pub(super) fn on(&self, from: usize, to: usize, usual: f64, pace: f64) -> Paces<'_> {
        let spans = if usual.is_finite() { &self.spans[..] } else { &[] };
        Paces { spans, row: self.row(from, to), usual, pace }
    }
}

/// How one leg is driven at each time of day.
#[derive(Clone, Copy)]
pub struct Paces<'a> {
    spans: &'a [Span],
    row: &'a [f64],
    usual: f64,
    pace: f64,
}

impl Paces<'_> {
    /// A leg that takes as long at any time.
    pub fn steady(duration: f64) -> Self {
        Self { spans: &[], row: &[], usual: duration, pace: 1.0 }
    }

    #[inline(always)]
    fn whole_in(&self, span: &Span) -> f64 {
        self.row.get(span.column).map_or(self.usual * span.slowness, |duration| self.pace * duration)
    }

    /// The spans from the one that holds `time` on.
    #[inline(always)]
    fn spans_from(&self, time: f64) -> &[Span] {
        &self.spans[self.spans.iter().filter(|span| span.end <= time).count()..]
    }

    /// How long the whole leg would take at the pace of `time`.
    #[inline(always)]
    pub fn whole_at(&self, time: f64) -> f64 {
        self.spans_from(time).first().map_or(self.usual, |span| self.whole_in(span))
    }

    /// The same at its quickest.
    pub fn least(&self) -> f64 {
        self.spans.iter().map(|span| self.whole_in(span)).fold(self.usual, min)
    }

    /// How long the whole leg takes after leaving at `time`.
    #[inline(always)]
    pub fn drive(&self, time: f64) -> f64 {
        self.drive_rest(time, 1.0)
    }

    /// The same for the share of it that is `left`.
    #[inline(always)]
    pub fn drive_rest(&self, time: f64, mut left: f64) -> f64 {
        let mut now = time;
        for span in self.spans_from(time) {
            let whole = self.whole_in(span);
            if now + left * whole <= span.end {
                return (now - time) + left * whole;
            }
            (now, left) = (span.end, left - (span.end - now) / whole);
        }
        left * self.usual
    }

    /// The share that is still `left` after driving from `time` to `until`.
    pub fn left_at(&self, mut time: f64, mut left: f64, until: f64) -> f64 {
        while time < until && left > 0.0 {
            let change = self.spans_from(time).first().map_or(until, |span| min(span.end, until));
            (time, left) = (change, left - (change - time) / self.whole_at(time));
        }
        left.max(0.0)
    }

    /// The latest time of leaving that arrives by `deadline`.
    #[inline(always)]
    pub fn leave_by(&self, deadline: f64) -> f64 {
        if self.spans.is_empty() || deadline.is_infinite() {
            return if self.usual.is_finite() { deadline - self.usual } else { f64::NEG_INFINITY };
        }
        let (mut index, mut now, mut left) =
            (self.spans.iter().filter(|span| span.end < deadline).count(), deadline, 1.0);
        loop {
            let whole = self.whole_in(&self.spans[index]);
            if index == 0 || now - left * whole >= self.spans[index - 1].end {
                return now - left * whole;
            }
            index -= 1;
            (now, left) = (self.spans[index].end, left - (now - self.spans[index].end) / whole);
        }
    }
}
