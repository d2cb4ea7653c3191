//! A population of plans that stay apart, and crossover between two of them.

use super::snapshot::Snapshot;
use crate::problem::Problem;
use crate::random::Random;
use crate::route::Route;

struct Member {
    plan: Snapshot,
    /// Sorted, and without direction.
    edges: Vec<(usize, usize)>,
    /// The share of its edges that each earlier member lacks.
    distances: Vec<f64>,
}

/// Plans, in the order that they came.
#[derive(Default)]
pub struct Population(Vec<Member>);

impl Population {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Two different members. There must be two.
    pub fn parents(&self, random: &mut Random) -> (&Snapshot, &Snapshot) {
        let first = random.below(self.len());
        (&self.0[first].plan, &self.0[(first + 1 + random.below(self.len() - 1)) % self.len()].plan)
    }

    /// Adds a plan. Beyond `capacity`, the worse of the closest pair goes if they are within `spacing`, or else the worst.
    pub fn admit(&mut self, plan: Snapshot, capacity: usize, spacing: f64) {
        let mut edges = Vec::new();
        for route in plan.in_use() {
            let nodes = || route.visits.iter().map(|visit| visit.node);
            edges.extend([0].into_iter().chain(nodes()).zip(nodes().chain([0])).map(|(a, b)| (a.min(b), a.max(b))));
        }
        edges.sort_unstable();
        let distance = |other: &Member| {
            edges.iter().filter(|edge| other.edges.binary_search(edge).is_err()).count() as f64
                / edges.len().max(1) as f64
        };
        let (distances, members) = (self.0.iter().map(distance).collect(), &mut self.0);
        members.push(Member { plan, edges, distances });
        if members.len() <= capacity {
            return;
        }
        let worse = |a: usize, b: usize| if members[a].plan.score.beats(&members[b].plan.score) { b } else { a };
        let pairs = members
            .iter()
            .enumerate()
            .flat_map(|(a, member)| member.distances.iter().enumerate().map(move |(b, &distance)| (distance, a, b)));
        let dropped = match pairs.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, a, b)) if distance <= spacing => worse(b, a),
            _ => (0..members.len()).fold(0, worse),
        };
        members.remove(dropped);
        members[dropped..].iter_mut().for_each(|member| _ = member.distances.remove(dropped));
    }
}

/// The donor's routes nearest a random customer, and the host's but for as many that overlap them most.
pub fn cross<'p>(problem: &Problem, host: &'p Snapshot, donor: &'p Snapshot, random: &mut Random) -> Vec<&'p Route> {
    let centre = problem.depots + random.below(problem.customers().len());
    // Means of non-negative numbers sort as their bits do.
    let mean = |route: &Route, of: &dyn Fn(usize) -> f64| {
        (route.visits.iter().map(|visit| of(visit.node)).sum::<f64>() / route.visits.len() as f64).to_bits()
    };
    let mut given: Vec<_> = donor.in_use().collect();
    given.sort_by_cached_key(|route| mean(route, &|node| problem.travel.closeness(centre, node)));
    given.truncate(1 + random.below(given.len().div_ceil(2)));
    let mut covered = vec![0.0; problem.nodes.len()];
    for visit in given.iter().flat_map(|route| &route.visits) {
        let node = &problem.nodes[visit.node];
        covered[visit.node] += (visit.amount() + 1) as f64 / (node.delivery + node.pickup + 1) as f64;
    }
    let mut kept: Vec<_> = host.in_use().collect();
    kept.sort_by_cached_key(|route| mean(route, &|node| covered[node]));
    kept.truncate(kept.len().saturating_sub(given.len()));
    if random.chance(0.5) { [given, kept].concat() } else { [kept, given].concat() }
}
