//! Shortest paths through other stops.

use super::min;

/// Replaces each leg by the shortest path, by the Floyd–Warshall algorithm.
pub fn shorten(size: usize, distance: &mut [f64]) {
    for via in 0..size {
        let onward = distance[via * size..][..size].to_vec();
        for lengths in distance.chunks_exact_mut(size) {
            let to_via = lengths[via];
            lengths.iter_mut().zip(&onward).for_each(|(length, further)| *length = min(to_via + further, *length));
        }
    }
}

/// The same with durations: among equally short paths, the quickest.
///
/// Whether two paths tie can depend on the order of a floating-point sum. Dijkstra's algorithm
/// sums legs in driving order, as anyone who checks a plan would.
pub fn shorten_with_durations(size: usize, distance: &mut [f64], duration: &mut [f64]) {
    let roads: Vec<(f64, f64)> = distance.iter().copied().zip(duration.iter().copied()).collect();
    for origin in 0..size {
        let mut open: Vec<_> = roads[origin * size..][..size].iter().copied().zip(0..).collect();
        let mut nearest = (0..size).fold(0, |least, index| if open[index] < open[least] { index } else { least });
        while !open.is_empty() {
            let ((length, time), via) = open.swap_remove(nearest);
            (distance[origin * size + via], duration[origin * size + via]) = (length, time);
            let mut least = (f64::INFINITY, f64::INFINITY);
            nearest = 0;
            for (index, (path, target)) in open.iter_mut().enumerate() {
                let road = roads[via * size + *target];
                let onward = (length + road.0, time + road.1);
                *path = if onward < *path { onward } else { *path };
                (least, nearest) = if *path < least { (*path, index) } else { (least, nearest) };
            }
        }
    }
}
