//! A small population, for budgets that one annealing run would waste. A child takes a cluster of
//! routes from one parent and the rest from another, and is then annealed briefly.

use super::anneal::Cooling;
use super::budget::Budget;
use super::partition::Prices;
use super::pool::Pool;
use super::searcher::Searcher;
use super::snapshot::Snapshot;
use crate::control::Control;
use crate::parallel;
use crate::route::Route;

/// A plan, with its sorted edges for telling plans apart.
struct Member {
    plan: Snapshot,
    edges: Vec<(usize, usize)>,
}

impl Member {
    fn new(plan: Snapshot) -> Self {
        let mut edges = Vec::new();
        for route in plan.in_use() {
            let nodes = || route.visits.iter().map(|visit| visit.node);
            edges.extend([0].into_iter().chain(nodes()).zip(nodes().chain([0])).map(|(a, b)| (a.min(b), a.max(b))));
        }
        edges.sort_unstable();
        Self { plan, edges }
    }

    /// The share of its edges that `other` lacks.
    fn distance(&self, other: &Self) -> f64 {
        self.edges.iter().filter(|edge| other.edges.binary_search(edge).is_err()).count() as f64 / self.edges.len().max(1) as f64
    }
}

/// Evolves plans from `best` for the rest of the budget.
pub fn evolve(lead: &mut Searcher, hot: f64, cold: f64, shrinks_fleet: bool, budget: &Budget, best: &mut Snapshot) {
    let (control, size, total) = (budget.control, lead.context.size() as u64, budget.steps_left());
    let mut searchers: Vec<_> = (0..control.threads).map(|_| Searcher { pools_below: cold * (hot / cold).powf(tune!("POOLT", 0.75)), leeway: lead.leeway, thrift: lead.thrift, thrift_ends: lead.thrift_ends, ..Searcher::new(lead.context, lead.random.bits()) }).collect();
    let per_customer = (total / size) as f64;
    let capacity = ((per_customer.sqrt() * tune!("POP", 0.07)) as usize).clamp(3, 30).next_multiple_of(searchers.len());
    let founding = Cooling { steps: ((total as f64 * tune!("FOUND", 0.25)) as u64 / capacity as u64).clamp(1, 2000 * size), from: hot, to: cold * tune!("FCOLD", 1.0) };
    let raising = Cooling { steps: (founding.steps as f64 * tune!("RAISE", 0.2)) as u64 + 1, from: cold * (hot / cold).powf(tune!("RHOT", 0.6)), to: cold };
    let mut members: Vec<Member> = Vec::new();
    let (problem, mut pool, mut prices) = (lead.context.problem, Pool::default(), None);
    while let left @ 1.. = budget.steps_left() {
        let is_founding = members.len() < capacity;
        let cooling = if is_founding { founding } else { raising };
        let cooling = Cooling { steps: budget.allow(cooling.steps, searchers.len()), ..cooling };
        let partitions = !is_founding && lead.random.chance(tune!("SP", 0.7));
        let softness = cold * tune!("SOFT", 2.5);
        if partitions {
            let share = best.score.routes / size as f64;
            let from = if prices.is_some() { softness * 4.0 } else { share.max(hot) };
            let prices = prices.get_or_insert_with(|| Prices::uniform(problem, share));
            prices.refine(problem, &pool, from, softness);
            if pool.bundles.len() > tune!("POOL", 20000.0) as usize {
                pool.trim(tune!("POOL", 20000.0) as usize * 2 / 3, |bundle| prices.reduced_cost(bundle));
            }
        }
        let children = parallel::map(&mut searchers, |searcher| {
            let child = if is_founding {
                searcher.found(best, members.is_empty(), shrinks_fleet, cooling, control)
            } else if let Some(prices) = prices.as_ref().filter(|_| partitions) {
                let routes = prices.round(problem, &pool, softness, &mut searcher.random);
                let cooling = Cooling { steps: (cooling.steps as f64 * tune!("SPLEN", 0.5)) as u64 + 1, from: cold * (hot / cold).powf(tune!("SPHOT", 0.4)), to: cold };
                searcher.raise(routes, best, shrinks_fleet, cooling, control)
            } else {
                let first = searcher.random.below(members.len());
                let second = (first + 1 + searcher.random.below(members.len() - 1)) % members.len();
                let routes = searcher.cross(&members[first].plan, &members[second].plan);
                searcher.raise(routes, &members[first].plan, shrinks_fleet, cooling, control)
            };
            searcher.state.load(child.in_use());
            (0..searcher.state.tours.len()).for_each(|slot| searcher.pool.collect(&searcher.state, slot, usize::MAX));
            child
        });
        searchers.iter_mut().for_each(|searcher| pool.absorb(&mut searcher.pool));
        if tune!("LOG", 0.0) > 0.0 { eprintln!("{:.2} f{is_founding} p{partitions} {:.1} r{} best {:.1} pool {}", control.seconds(), children[0].score.cost(), children[0].in_use().count(), best.score.cost(), pool.bundles.len()); }
        for child in children {
            best.keep_better(&child);
            members.push(Member::new(child));
            if members.len() > capacity {
                members.remove(least_fit(&members, tune!("DIV", 0.15) * (left as f64 / total as f64)));
            }
        }
        control.record(best.score.cost(), best.unserved);
    }
}

/// The member to drop: the worse of the closest pair if they are within `spacing`, or else the worst.
fn least_fit(members: &[Member], spacing: f64) -> usize {
    let worse = |a: usize, b: usize| if members[a].plan.score.beats(&members[b].plan.score) { b } else { a };
    let pairs = (0..members.len()).flat_map(|a| (0..a).map(move |b| (members[a].distance(&members[b]), a, b)));
    match pairs.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((distance, a, b)) if distance <= spacing => worse(a, b),
        _ => (0..members.len()).fold(0, worse),
    }
}

impl Searcher<'_> {
    /// A new member: from scratch where that soon serves as many with as few tours as `best`, or else from `best`.
    fn found(&mut self, best: &Snapshot, from_best: bool, shrinks_fleet: bool, cooling: Cooling, control: &Control) -> Snapshot {
        let (tours, mut spare) = (best.in_use().count(), cooling.steps / 2);
        if !from_best {
            self.state.load([]);
            self.complete(control);
            if best.unserved == 0 {
                self.squeeze(&mut spare, control);
            }
            if shrinks_fleet {
                self.shrink_fleet(tours, &mut spare, control);
            }
        }
        if from_best || (best.unserved == 0 && !self.state.absent.is_empty()) || (shrinks_fleet && self.state.in_use > tours && self.random.chance(0.7)) {
            self.state.load(best.in_use());
        }
        self.anneal(Cooling { steps: cooling.steps.div_ceil(2) + spare, ..cooling }, control)
    }

    /// Completes and anneals a child made of `routes`, with no more tours than `host` where that matters.
    fn raise(&mut self, routes: Vec<&Route>, host: &Snapshot, shrinks_fleet: bool, cooling: Cooling, control: &Control) -> Snapshot {
        self.state.load(routes);
        self.state.max_tours = if shrinks_fleet { host.in_use().count().max(self.state.in_use) } else { usize::MAX };
        if tune!("LOG", 0.0) > 0.0 { eprint!("[{:.2} {:.1} absent {}] ", control.seconds(), self.state.score.cost(), self.state.absent.len()); }
        self.complete(control);
        let mut spare = cooling.steps / 2;
        if host.unserved == 0 {
            self.squeeze(&mut spare, control);
        }
        self.state.max_tours = usize::MAX;
        self.anneal(Cooling { steps: cooling.steps.div_ceil(2) + spare, ..cooling }, control)
    }

    /// The donor's routes nearest a random customer, then the host's but for as many that overlap them most.
    fn cross<'p>(&mut self, host: &'p Snapshot, donor: &'p Snapshot) -> Vec<&'p Route> {
        let (problem, centre) = (self.context.problem, self.random_customer());
        let nearness = |route: &Route| route.visits.iter().map(|visit| problem.travel.closeness(centre, visit.node)).sum::<f64>() / route.visits.len() as f64;
        let mut given: Vec<_> = donor.in_use().collect();
        given.sort_by_cached_key(|route| nearness(route).to_bits());
        given.truncate(1 + self.random.below(given.len().div_ceil(2)));
        let mut covered = vec![0.0; problem.nodes.len()];
        for visit in given.iter().flat_map(|route| &route.visits) {
            let node = &problem.nodes[visit.node];
            covered[visit.node] += (visit.amount() + 1) as f64 / (node.delivery + node.pickup + 1) as f64;
        }
        let overlap = |route: &Route| route.visits.iter().map(|visit| covered[visit.node]).sum::<f64>() / route.visits.len() as f64;
        let mut kept: Vec<_> = host.in_use().collect();
        kept.sort_by_cached_key(|route| overlap(route).to_bits());
        kept.truncate(kept.len().saturating_sub(given.len()));
        if self.random.chance(0.5) { [given, kept].concat() } else { [kept, given].concat() }
    }
}
