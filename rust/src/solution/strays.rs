//! Where a series that is to keep its vehicle may stray at a price: counting the visits by other vehicles.

use smallvec::SmallVec;

use super::Solution;

impl Solution<'_> {
    /// Whether a node's series may stray.
    #[inline]
    pub fn may_stray(&self, node: usize) -> bool {
        let problem = self.problem();
        problem.stray_cost.is_some()
            && problem.nodes[node].occurrence.is_some()
            && problem.calendar_of(node).same_vehicle
    }

    /// The individual of each visit of a series.
    pub fn individuals_of(&self, series: &[usize]) -> SmallVec<[Option<u32>; 8]> {
        let slots = series.iter().flat_map(|&node| &self.coverages[node].routes);
        slots.map(|&slot| self.vehicle_in(slot as usize).individual).collect()
    }

    /// The visits of a series that are not by the individual which makes most of them.
    fn strays_of(&self, series: &[usize]) -> usize {
        let all = self.individuals_of(series);
        all.len() - all.iter().map(|own| all.iter().filter(|other| own == *other).count()).max().unwrap_or(0)
    }

    /// For each series that the step has touched, its first node and its strays.
    fn touched_series(&self) -> SmallVec<[(usize, usize); 16]> {
        let week = &self.problem().week;
        let nodes = self.journal.coverages.iter().map(|own| own.0).filter(|&node| self.may_stray(node));
        let mut firsts: SmallVec<[usize; 32]> = nodes.map(|node| week.series_with(node)[0]).collect();
        firsts.sort_unstable();
        firsts.dedup();
        firsts.iter().map(|&first| (first, self.strays_of(week.series_with(first)))).collect()
    }

    /// What the step has added to the cost of strays.
    #[inline]
    pub fn rise_for_strays(&self) -> f64 {
        if self.problem().stray_cost.is_some() { self.rise_for(&self.touched_series()) } else { 0.0 }
    }

    fn rise_for(&self, touched: &[(usize, usize)]) -> f64 {
        let added: f64 = touched.iter().map(|&(first, now)| now as f64 - self.strays[first] as f64).sum();
        self.problem().stray_cost.unwrap_or(0.0) * added
    }

    /// Keeps the step's counts.
    pub(super) fn commit_strays(&mut self) {
        let touched = self.touched_series();
        self.score.routes += self.rise_for(&touched);
        for (first, now) in touched {
            self.strays[first] = now;
        }
    }
}
