//! The indices of an unrolled week: a problem of several days in the form that the search takes.
//!
//! There, a customer has a node for each time that it is served, and those nodes are a *series*. Each vehicle type works
//! on one day. Where it matters which vehicle is which, a type is one *individual* vehicle on one day.

use std::collections::HashMap;

use super::{Node, Vehicle};

/// A node's place in a series. The first of a series has the earliest day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// A number that the nodes of the series share.
    pub series: u32,
    /// How many of them come before it.
    pub position: u8,
}

/// Which nodes and which vehicle types belong together.
#[derive(Clone, Debug, Default)]
pub struct Week {
    /// By node, the index of its series.
    indices: Vec<Option<u32>>,
    series: Vec<Vec<usize>>,
    types_by_day: Vec<Vec<usize>>,
    types_by_individual: Vec<Vec<usize>>,
    /// The types of each kind on each day, which differ only in their individual.
    alike_types: Vec<Vec<usize>>,
}

impl Week {
    pub(super) fn new(nodes: &[Node], vehicles: &[Vehicle]) -> Self {
        let (mut week, mut by_number) = (Self::default(), HashMap::new());
        for (node, own) in nodes.iter().enumerate() {
            let index = own.occurrence.map(|at| *by_number.entry(at.series).or_insert(week.series.len()));
            if let Some(index) = index {
                entry(&mut week.series, index).push(node);
            }
            week.indices.push(index.map(|index| index as u32));
        }
        for members in &mut week.series {
            members.sort_by_key(|&node| nodes[node].occurrence.map(|at| at.position));
        }
        let mut groups = HashMap::new();
        for vehicle in vehicles.iter().filter(|vehicle| vehicle.count > 0) {
            let group = *groups.entry((vehicle.kind, vehicle.day())).or_insert(week.alike_types.len());
            entry(&mut week.alike_types, group).push(vehicle.number);
            entry(&mut week.types_by_day, vehicle.day()).push(vehicle.number);
            if let Some(individual) = vehicle.individual {
                entry(&mut week.types_by_individual, individual as usize).push(vehicle.number);
            }
        }
        week
    }

    /// The nodes of a node's series in order, itself among them. There are none if it is in no series.
    #[inline]
    pub fn series_with(&self, node: usize) -> &[usize] {
        self.indices.get(node).copied().flatten().map_or(&[], |index| &self.series[index as usize])
    }

    /// Whether any node is in a series.
    pub fn has_series(&self) -> bool {
        !self.series.is_empty()
    }

    /// One more than the last day on which a vehicle works.
    pub fn day_count(&self) -> usize {
        self.types_by_day.len()
    }

    /// The vehicle types that work on a day.
    #[inline]
    pub fn types_on(&self, day: usize) -> &[usize] {
        self.types_by_day.get(day).map_or(&[], Vec::as_slice)
    }

    /// Groups of types that are of one kind and work on one day.
    #[inline]
    pub fn alike_types(&self) -> &[Vec<usize>] {
        &self.alike_types
    }

    /// One more than the highest number of an individual.
    #[inline]
    pub fn individual_count(&self) -> u32 {
        self.types_by_individual.len() as u32
    }

    /// The types that stand for one individual, each on its day.
    #[inline]
    pub fn types_of(&self, individual: u32) -> &[usize] {
        self.types_by_individual.get(individual as usize).map_or(&[], Vec::as_slice)
    }
}

/// The list at `index`, which is added if need be.
fn entry(lists: &mut Vec<Vec<usize>>, index: usize) -> &mut Vec<usize> {
    lists.resize(lists.len().max(index + 1), Vec::new());
    &mut lists[index]
}
