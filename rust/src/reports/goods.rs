//! The real load after each visit. A visit with no report is assumed to move only what it can have moved.

use super::route::{Entry, Rewritten};
use super::{LeftOpen, Overdrawn};
use crate::problem::{Amounts, Load, Problem, max};
use crate::record::{Cargo, Report, cargo_after, fitted};

/// Restates the loads of each trip. Returns the reports that cannot be true.
pub(super) fn settle(route: &mut Rewritten) -> Vec<Overdrawn> {
    let mut overdrawn = Vec::new();
    for trip in 0..route.trips() {
        follow_earlier_visits(route, trip, &mut overdrawn);
        overdrawn.extend(share_out_goods(route, trip));
        restate_loads(route, trip);
    }
    // A receiver that is still to be visited gets no more than its sender gave either.
    for LeftOpen { visit, .. } in &mut route.left_open {
        if let Some(sender) = route.entries.iter().rfind(|entry| entry.stated.receiver == Some(visit.node)) {
            visit.delivery = visit.delivery.min(sender.stated.activity.pickup);
        }
    }
    overdrawn
}

/// A receiver gets what its sender gave, and a second try moves what the first left.
fn follow_earlier_visits(route: &mut Rewritten, trip: usize, overdrawn: &mut Vec<Overdrawn>) {
    let mut index = route.trip(trip).start;
    while index < route.trip(trip).end {
        let (entry, visit) = (&route.entries[index], route.entries[index].stated.activity);
        let first_try = route.entries[route.trip(trip).start..index].iter().rfind(|other| other.node() == visit.node);
        let sender = route.sender_of(index).map(|sender| &route.entries[sender].stated);
        let collected = sender.filter(|sender| sender.report.is_some()).map(|sender| sender.activity.pickup);
        let sender_failed = sender.is_some_and(|sender| sender.is_reported(Report::has_failed));
        if entry.is_reported() {
            let on_board = collected.filter(|&collected| collected < visit.delivery);
            overdrawn.extend(on_board.map(|on_board| Overdrawn { visit, on_board }));
        } else if let Some(first_try) = first_try.map(|first| &first.stated) {
            let Some(report) = first_try.report.as_ref().filter(|report| report.is_retried) else {
                route.remove(index);
                continue;
            };
            let Amounts { delivery, pickup } = report.missing(first_try.activity);
            let activity = &mut route.entries[index].stated.activity;
            (activity.delivery, activity.pickup) = (delivery, pickup);
        } else if sender_failed {
            route.remove(index);
            continue;
        } else if let Some(collected) = collected {
            let ordered = route.problem.nodes.get(visit.node).map_or(visit.delivery, |node| node.delivery);
            route.entries[index].stated.activity.delivery = collected.min(ordered);
        }
        index += 1;
    }
}

/// What a driver hands over beyond the plan comes out of goods that nobody will take, and then out of the last visits'.
fn share_out_goods(route: &mut Rewritten, trip: usize) -> Option<Overdrawn> {
    let has_goods = |&index: &usize| {
        let entry = &route.entries[index];
        route.is_from_depot(index) && (entry.is_loaded || entry.is_reported())
    };
    let (reported, others): (Vec<_>, Vec<_>) =
        route.trip(trip).filter(has_goods).partition(|&index| route.entries[index].is_reported());
    let mut on_board = first_cargo(route, trip).load;
    if reported.is_empty() {
        return None;
    }
    for visit in reported.into_iter().map(|index| route.entries[index].stated.activity) {
        if visit.delivery > on_board {
            return Some(Overdrawn { visit, on_board });
        }
        on_board -= visit.delivery;
    }
    let mut emptied = Vec::new();
    for index in others {
        let visit = &mut route.entries[index].stated.activity;
        let delivery: Load = visit.delivery.min(on_board);
        if delivery < visit.delivery && delivery + visit.pickup == 0 {
            emptied.push(index);
        }
        (visit.delivery, on_board) = (delivery, on_board - delivery);
    }
    emptied.into_iter().rev().for_each(|index| _ = route.remove(index));
    None
}

fn restate_loads(route: &mut Rewritten, trip: usize) {
    let (problem, mut cargo, mut index) = (route.problem, first_cargo(route, trip), route.trip(trip).start);
    while index < route.trip(trip).end {
        if !keeps_what_fits(route, index, &cargo) {
            continue;
        }
        let entry = &mut route.entries[index];
        if entry.is_loaded || entry.is_reported() {
            cargo = cargo_on_leaving(problem, entry, cargo);
            (entry.stated.load, entry.stated.extra_load) = (Some(cargo.load), Some(cargo.extra_load.clone()));
        }
        index += 1;
    }
}

/// Cuts down a pickup that is assumed but has no room beside the `cargo`. False if its visit is then open again.
fn keeps_what_fits(route: &mut Rewritten, index: usize, cargo: &Cargo) -> bool {
    let (entry, receiver) = (&route.entries[index], route.receiver_of(index));
    let visit = entry.stated.activity;
    let is_assumed = entry.has_begun && !entry.is_reported() && route.problem.has_node(visit.node);
    let is_fuller_than_planned = entry.stated.load < Some(cargo.load + visit.pickup - visit.delivery);
    if !is_assumed || !is_fuller_than_planned || receiver.is_some_and(|other| route.entries[other].is_reported()) {
        return true;
    }
    let Some(kept) = fitted(route.problem, route.vehicle, cargo, visit) else {
        route.leave_open(index, false);
        receiver.filter(|&other| other > index).into_iter().for_each(|other| route.leave_open(other - 1, false));
        return false;
    };
    route.entries[index].stated.activity = kept;
    true
}

fn cargo_on_leaving(problem: &Problem, entry: &Entry, mut cargo: Cargo) -> Cargo {
    let visit = entry.stated.activity;
    if problem.has_node(visit.node) {
        cargo = cargo_after(problem, &cargo, visit);
    } else {
        cargo.load += visit.pickup - visit.delivery;
        if !entry.stated.is_reported(Report::has_failed) {
            cargo.extra_load.iter_mut().zip(&entry.planned_extra_change).for_each(|(load, change)| *load += change);
        }
    }
    cargo.extra_load.iter_mut().for_each(|load| *load = max(*load, 0.0));
    cargo
}

/// What the trip left its depot with.
fn first_cargo(route: &Rewritten, trip: usize) -> Cargo {
    let (load, extra_load) = match route.trip(trip).start.checked_sub(1) {
        Some(reload) => (route.entries[reload].stated.load, &route.entries[reload].stated.extra_load),
        None => (route.route.load, &route.route.extra_load),
    };
    Cargo { load: load.unwrap_or_default(), extra_load: extra_load.clone().unwrap_or_default() }
}
