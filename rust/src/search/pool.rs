//! A pool of the good routes that annealing has passed through.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::state::State;
use crate::route::Route;

/// Routes that together serve their customers in full: one route, or several linked by split customers.
#[derive(Clone)]
pub struct Bundle {
    pub routes: Vec<Route>,
    pub customers: Vec<u32>,
    pub cost: f64,
    key: u64,
}

/// The cheapest bundle seen for each set of customers and vehicle types.
#[derive(Default)]
pub struct Pool {
    pub bundles: Vec<Bundle>,
    index: HashMap<u64, usize>,
    slots: Vec<usize>,
}

impl Pool {
    /// Adds the bundle around the tour in `slot`, unless it has more than `most` tours.
    pub fn collect(&mut self, state: &State, slot: usize, most: usize) {
        let (mut key, mut cost, mut next) = (0u64, 0.0, 0);
        self.slots.clear();
        self.slots.push(slot);
        while let Some(&slot) = self.slots.get(next) {
            let tour = &state.tours[slot];
            if self.slots.len() > most || tour.is_empty() {
                return;
            }
            (key, cost, next) = (key.wrapping_add(scramble(!tour.vehicle)), cost + tour.cost, next + 1);
            for stop in tour.calls() {
                let order = &state.orders[stop.node];
                if !order.is_complete() {
                    return;
                }
                if order.tours[0] as usize == slot {
                    key = key.wrapping_add(scramble(stop.node));
                }
                for other in order.tours.iter().map(|&other| other as usize).filter(|&other| other != slot) {
                    if !self.slots.contains(&other) {
                        self.slots.push(other);
                    }
                }
            }
        }
        if self.index.get(&key).is_none_or(|&known| cost < self.bundles[known].cost * (1.0 - 1e-12)) {
            let tours = self.slots.iter().map(|&slot| &state.tours[slot]);
            let routes: Vec<_> =
                tours.map(|tour| Route { vehicle: tour.vehicle, visits: tour.visits().collect() }).collect();
            let mut customers: Vec<_> =
                routes.iter().flat_map(|route| &route.visits).map(|visit| visit.node as u32).collect();
            customers.sort_unstable();
            customers.dedup();
            self.add(Bundle { routes, customers, cost, key });
        }
    }

    /// Moves the bundles of `other` here.
    pub fn absorb(&mut self, other: &mut Self) {
        other.index.clear();
        other.bundles.drain(..).for_each(|bundle| self.add(bundle));
    }

    /// Keeps the `count` bundles with the least `demerit`.
    pub fn trim(&mut self, count: usize, demerit: impl Fn(&Bundle) -> f64) {
        let mut ranked: Vec<_> = self.bundles.drain(..).map(|bundle| (demerit(&bundle), bundle)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.index.clear();
        ranked.into_iter().take(count).for_each(|(_, bundle)| self.add(bundle));
    }

    fn add(&mut self, bundle: Bundle) {
        match self.index.entry(bundle.key) {
            Entry::Occupied(known) if bundle.cost < self.bundles[*known.get()].cost => {
                self.bundles[*known.get()] = bundle
            }
            Entry::Occupied(_) => {}
            Entry::Vacant(place) => {
                place.insert(self.bundles.len());
                self.bundles.push(bundle);
            }
        }
    }
}

/// SplitMix64's finaliser: sums of these stand for sets.
fn scramble(value: usize) -> u64 {
    let x = (value as u64).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ (x >> 31)
}
