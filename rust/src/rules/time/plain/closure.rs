//! The lightest set of items in a row, where choosing some requires choosing others.
//!
//! That is a minimum cut (Picard, 1976). Each negative weight is sent along requirements to cancel positive ones, and the
//! set is whatever the weight that is left over can still reach.

/// Choosing the item `from` requires the item `to`.
#[derive(Clone, Copy)]
struct Requirement {
    from: usize,
    to: usize,
    /// The weight that has been sent along it.
    sent: f64,
}

#[derive(Clone, Copy, Default)]
struct Item {
    /// What is not yet cancelled.
    weight: f64,
    /// The indices of its requirement of the next item, and of that of the item before.
    to_next: Option<usize>,
    from_previous: Option<usize>,
    is_reached: bool,
    /// The index of the requirement by which it was reached.
    reached_by: Option<usize>,
}

/// Keeps its buffers from one problem to the next.
#[derive(Clone, Default)]
pub(super) struct Closure {
    items: Vec<Item>,
    /// Those between neighbours come first.
    requirements: Vec<Requirement>,
    between_neighbours: usize,
    reached: Vec<usize>,
}

impl Closure {
    pub fn clear(&mut self) {
        self.items.clear();
        self.requirements.clear();
        self.between_neighbours = 0;
    }

    /// Adds the next item of the row. All come before any further requirement.
    pub fn add_item(&mut self, weight: f64, requires_next: bool) {
        let (index, from_previous) = (self.items.len(), self.items.last().and_then(|item| item.to_next));
        let to_next = requires_next.then_some(self.requirements.len());
        self.items.push(Item { weight, to_next, from_previous, ..Item::default() });
        if requires_next {
            self.require(index, index + 1);
            self.between_neighbours += 1;
        }
    }

    pub fn require(&mut self, from: usize, to: usize) {
        self.requirements.push(Requirement { from, to, sent: 0.0 });
    }

    /// Chooses the smallest of the lightest sets, which is empty if none weighs less than nothing.
    /// A weight within `dust` of zero counts as zero.
    pub fn choose_lightest(&mut self, dust: f64) {
        while let Some(target) = self.reach_a_positive_weight(dust) {
            self.send_to(target);
        }
    }

    pub fn is_chosen(&self, index: usize) -> bool {
        self.items[index].is_reached
    }

    /// Searches breadth first from all negative weights. What was sent along a requirement can be sent back.
    fn reach_a_positive_weight(&mut self, dust: f64) -> Option<usize> {
        self.reached.clear();
        for (index, item) in self.items.iter_mut().enumerate() {
            (item.is_reached, item.reached_by) = (item.weight < -dust, None);
            self.reached.extend(item.is_reached.then_some(index));
        }
        let mut next = 0;
        while let Some(&here) = self.reached.get(next) {
            let Item { weight, to_next, from_previous, .. } = self.items[here];
            if weight > dust {
                return Some(here);
            }
            for index in
                to_next.into_iter().chain(from_previous).chain(self.between_neighbours..self.requirements.len())
            {
                let there = match self.requirements[index] {
                    Requirement { from, to, .. } if from == here => to,
                    Requirement { from, to, sent } if to == here && sent > dust => from,
                    _ => continue,
                };
                if !self.items[there].is_reached {
                    (self.items[there].is_reached, self.items[there].reached_by) = (true, Some(index));
                    self.reached.push(there);
                }
            }
            next += 1;
        }
        None
    }

    /// Sends as much as the way to `target` takes.
    fn send_to(&mut self, target: usize) {
        let (mut amount, mut here) = (self.items[target].weight, target);
        while let Some(Requirement { from, to, sent }) =
            self.items[here].reached_by.map(|index| self.requirements[index])
        {
            (amount, here) = if to == here { (amount, from) } else { (amount.min(sent), to) };
        }
        amount = amount.min(-self.items[here].weight);
        self.items[here].weight += amount;
        self.items[target].weight -= amount;
        here = target;
        while let Some(index) = self.items[here].reached_by {
            let Requirement { from, to, sent } = self.requirements[index];
            (self.requirements[index].sent, here) =
                if to == here { (sent + amount, from) } else { (sent - amount, to) };
        }
    }
}
