//! What ties an order to others, and the groups of customers that follow from it.

use std::collections::{HashMap, HashSet};

use super::{Node, Terms};

/// A set of the kinds of goods that are incompatible with some other, one bit for each.
pub type Kinds = u128;

/// A customer's rules about other orders.
#[derive(Clone, Debug, Default)]
pub struct Relations {
    /// Within a trip, no visit comes after one of a higher phase.
    pub phase: i32,
    /// The kind of its goods, and the kinds that may not share their trip.
    pub kind: Kinds,
    #[allow(missing_docs)]
    pub incompatible_kinds: Kinds,
    /// A number that the customers of one route share.
    pub same_route: Option<usize>,
    /// The number by which others name its order. Unlike a node's, it stays the same in a part of the problem.
    pub order_number: Option<usize>,
    /// The numbers of the orders that come before it. One that the problem does not have binds nobody.
    pub after_orders: Vec<usize>,
    /// In a week that is planned again: those of them that a day has served already, each with that day.
    pub served_predecessors: Vec<(usize, usize)>,
}

/// The customers that `same_route` and `after_orders` link, directly or through others or their shipments.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    /// By node, the index of its group. It is empty if there are no groups.
    indices: Vec<Option<usize>>,
    members: Vec<Vec<usize>>,
    /// By node, those that it comes after, and those that come after it.
    predecessors: Vec<Vec<usize>>,
    successors: Vec<Vec<usize>>,
}

impl Groups {
    pub(super) fn new(nodes: &[Node], terms: &[Terms]) -> Self {
        let relations = |node: usize| &terms[nodes[node].terms as usize].relations;
        if terms.iter().all(|own| own.relations.same_route.is_none() && own.relations.after_orders.is_empty()) {
            return Self::default();
        }
        let (mut by_number, mut first_of_route) = (HashMap::<_, Vec<_>>::new(), HashMap::new());
        for node in 0..nodes.len() {
            if let Some(number) = relations(node).order_number {
                by_number.entry(number).or_default().push(node);
            }
        }
        let no_nodes = vec![Vec::new(); nodes.len()];
        let (mut predecessors, mut successors, mut links) = (no_nodes.clone(), no_nodes.clone(), no_nodes);
        for node in 0..nodes.len() {
            let earlier = relations(node).after_orders.iter().filter_map(|number| by_number.get(number));
            predecessors[node] = earlier.flatten().copied().collect();
            predecessors[node].iter().for_each(|&other| successors[other].push(node));
            let route_mate = relations(node).same_route.map(|name| *first_of_route.entry(name).or_insert(node));
            for other in predecessors[node].iter().copied().chain(route_mate) {
                links[node].push(other);
                links[other].push(node);
            }
        }
        let mut groups = Self { indices: vec![None; nodes.len()], members: Vec::new(), predecessors, successors };
        for node in (0..nodes.len()).filter(|&node| !links[node].is_empty()) {
            if groups.indices[node].is_none() {
                groups.add_group_of(node, nodes, &links);
            }
        }
        groups
    }

    fn add_group_of(&mut self, first: usize, nodes: &[Node], links: &[Vec<usize>]) {
        let (mut members, mut reached) = (Vec::new(), vec![first]);
        while let Some(node) = reached.pop() {
            if self.indices[node].replace(self.members.len()).is_none() {
                members.push(node);
                reached.extend(links[node].iter().copied().chain(nodes[node].shipment.partner()));
            }
        }
        self.members.push(members);
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The index of a node's group, if it is in one.
    #[inline]
    pub fn index_of(&self, node: usize) -> Option<usize> {
        self.indices.get(node).copied().flatten()
    }

    /// The members of a node's group, itself among them. There are none if it is in no group.
    #[inline]
    pub fn members_with(&self, node: usize) -> &[usize] {
        self.index_of(node).map_or(&[], |index| &self.members[index])
    }

    /// The customers that a node comes after.
    #[inline]
    pub fn predecessors(&self, node: usize) -> &[usize] {
        self.predecessors.get(node).map_or(&[], Vec::as_slice)
    }

    /// The customers that come after a node.
    #[inline]
    pub fn successors(&self, node: usize) -> &[usize] {
        self.successors.get(node).map_or(&[], Vec::as_slice)
    }

    /// The customers that come after any of these nodes, directly or through others.
    pub fn all_after(&self, nodes: impl IntoIterator<Item = usize>) -> HashSet<usize> {
        let (mut earlier, mut found) = (Vec::from_iter(nodes), HashSet::new());
        while let Some(node) = earlier.pop() {
            earlier.extend(self.successors(node).iter().filter(|&&later| found.insert(later)));
        }
        found
    }
}
