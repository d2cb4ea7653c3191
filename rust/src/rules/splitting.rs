//! Splitting: the shares that an order may be cut into, and the visits that it may have.

use crate::problem::{Activity, Amounts, Load, Node, Problem};

use super::load::Room;

/// The least that a visit moves, if it is one of several.
#[inline(always)]
pub fn least_part(node: &Node) -> Load {
    node.min_split.max(1)
}

/// Whether a customer that has so many `visits` allows one more.
#[inline(always)]
pub fn allows_another_visit(node: &Node, visits: usize) -> bool {
    visits < node.max_visits
}

/// What the shares of a customer's delivery, or of its pickup, are counted in.
#[derive(Clone, Copy)]
pub enum Unit {
    /// So many ticks.
    Ticks(Load),
    /// Pieces such as pallets, each of about so many ticks. Infinite if it has none, and so stays whole.
    Piece(f64),
}

/// A share is whole if it is within so much of a piece of that, since its ticks are rounded.
const PIECE_ROUNDING: f64 = 5e-5;

impl Unit {
    /// Those of a customer's delivery and of its pickup.
    #[inline(always)]
    pub fn of(problem: &Problem, node: &Node) -> (Self, Self) {
        let Some((measure, size)) = problem.split_by else {
            return (Self::Ticks(problem.split_unit), Self::Ticks(problem.split_unit));
        };
        let (delivery, pickup) = problem.terms[node.terms as usize].extra.get(measure).copied().unwrap_or_default();
        (Self::Piece(size / delivery.per_tick), Self::Piece(size / pickup.per_tick))
    }

    /// Its size in an order of `amount`, rounded down.
    pub fn ticks(self, amount: Load) -> Load {
        match self {
            Self::Ticks(unit) => unit,
            Self::Piece(size) => (size as Load).min(amount).max(1),
        }
    }

    /// The largest legal share of `left` within `room`: whole units, with or without the odd remainder.
    #[inline(always)]
    pub fn share(self, left: Load, room: Load) -> Load {
        match self {
            _ if room >= left || room <= 0 => room.min(left).max(0),
            Self::Ticks(1) => room,
            Self::Ticks(unit) => room / unit * unit + if room % unit >= left % unit { left % unit } else { 0 },
            Self::Piece(size) => share_in_pieces(size, left, room),
        }
    }

    fn is_odd(self, share: Load) -> bool {
        match self {
            Self::Ticks(unit) => share % unit != 0,
            Self::Piece(size) if size.is_infinite() => share > 0,
            Self::Piece(size) => (share as f64 / size - (share as f64 / size).round()).abs() > 2.0 * PIECE_ROUNDING,
        }
    }
}

/// The `room` is less than what is `left`.
fn share_in_pieces(size: f64, left: Load, room: Load) -> Load {
    let ticks = |pieces: Load| if pieces > 0 { (pieces as f64 * size + 0.5) as Load } else { 0 };
    let within = |room: Load| ((room as f64 + 0.499) / size) as Load;
    let whole = (left as f64 / size + PIECE_ROUNDING) as Load;
    match left - ticks(whole) {
        // What is only rounding stays with the last piece.
        odd if whole > 0 && odd as f64 <= PIECE_ROUNDING * size => ticks(within(room).min(whole - 1)),
        odd if room >= odd => ticks(within(room)).max(odd + ticks(within(room - odd))),
        _ => 0,
    }
}

/// The largest legal shares of both kinds.
#[inline]
pub fn shares(problem: &Problem, node: &Node, left: Amounts, room: Amounts) -> Amounts {
    let units = Unit::of(problem, node);
    Amounts::new(units.0.share(left.delivery, room.delivery), units.1.share(left.pickup, room.pickup))
}

/// The largest shares within `room` that leave enough for a legal visit.
#[inline(always)]
pub fn shares_leaving_a_part(problem: &Problem, node: &Node, left: Amounts, room: Room) -> Amounts {
    let (total, units) = (room.total.min(left.total() - least_part(node)), Unit::of(problem, node));
    let delivery = units.0.share(left.delivery, room.amounts.delivery.min(total));
    Amounts::new(delivery, units.1.share(left.pickup, room.amounts.pickup.min(total - delivery)))
}

/// One unit of each kind that a customer has ordered.
pub fn one_unit(problem: &Problem, node: &Node) -> Amounts {
    let units = Unit::of(problem, node);
    Amounts::new(units.0.ticks(node.delivery), units.1.ticks(node.pickup))
}

/// The same as a new visit to a customer with `visits` so far, if that is legal.
#[inline(always)]
pub fn part(problem: &Problem, node: &Node, visits: usize, left: Amounts, room: Room) -> Option<Amounts> {
    let amounts = shares_leaving_a_part(problem, node, left, room);
    (allows_another_visit(node, visits.max(1)) && amounts.total() >= least_part(node)).then_some(amounts)
}

/// A way in which a customer's visits break these rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadSplit {
    /// They move more than was ordered: of the pickup, or else of the delivery.
    TooMuch(bool),
    /// More than one share of that kind is not in whole units.
    OddShares(bool),
    /// They are too many.
    TooManyVisits,
    /// One moves too little.
    TooSmall,
}

/// All that is wrong with a customer's `visits`, but that they may move too little in all.
pub fn breaches(problem: &Problem, node: &Node, visits: &[Amounts]) -> Vec<BadSplit> {
    let mut found = Vec::new();
    let units = Unit::of(problem, node);
    for (is_pickup, unit) in [(false, units.0), (true, units.1)] {
        let of = |amounts: &Amounts| if is_pickup { amounts.pickup } else { amounts.delivery };
        if visits.iter().map(of).sum::<Load>() > of(&node.order()) {
            found.push(BadSplit::TooMuch(is_pickup));
        }
        if visits.iter().filter(|amounts| unit.is_odd(of(amounts))).count() > 1 {
            found.push(BadSplit::OddShares(is_pickup));
        }
    }
    if !visits.is_empty() && !allows_another_visit(node, visits.len() - 1) {
        found.push(BadSplit::TooManyVisits);
    }
    if visits.len() > 1 && visits.iter().any(|amounts| amounts.total() < least_part(node)) {
        found.push(BadSplit::TooSmall);
    }
    found
}

/// A trip visits a customer at most once, so this makes two such visits into one, in the earlier place.
/// Nodes below `depots` are reloads.
pub fn merge_repeats(depots: usize, activities: &mut Vec<Activity>) {
    for later in (1..activities.len()).rev() {
        let mut trip = activities[..later].iter().rev().take_while(|earlier| earlier.node >= depots);
        if let Some(back) = trip.position(|earlier| earlier.node == activities[later].node) {
            let repeat = activities.remove(later);
            activities[later - 1 - back].delivery += repeat.delivery;
            activities[later - 1 - back].pickup += repeat.pickup;
        }
    }
}
