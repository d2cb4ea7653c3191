//! Shortest paths through other stops, by the Floyd–Warshall algorithm.

use super::min;

/// Replaces each leg by the shortest path; among equally short ones, by the quickest.
pub fn shorten(size: usize, distance: &mut [f64], mut duration: Option<&mut [f64]>) {
    let row = |node: usize| node * size..(node + 1) * size;
    for via in 0..size {
        let onward = distance[row(via)].to_vec();
        let onward_time = duration.as_ref().map_or_else(Vec::new, |duration| duration[row(via)].to_vec());
        for from in 0..size {
            let lengths = &mut distance[row(from)];
            let to_via = lengths[via];
            let Some(duration) = duration.as_mut() else {
                lengths.iter_mut().zip(&onward).for_each(|(length, further)| *length = min(to_via + further, *length));
                continue;
            };
            let times = &mut duration[row(from)];
            let time_to_via = times[via];
            for to in 0..size {
                let path = (to_via + onward[to], time_to_via + onward_time[to]);
                if path < (lengths[to], times[to]) {
                    (lengths[to], times[to]) = path;
                }
            }
        }
    }
}
