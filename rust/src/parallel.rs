//! Scoped threads. No pool outlives a call, which keeps solving safe after a `fork`.

use std::{panic, thread};

/// Runs `work` on each job, a thread a job, and returns the results in the jobs' order.
pub fn map<J: Send, R: Send>(jobs: impl IntoIterator<Item = J>, work: impl Fn(J) -> R + Sync) -> Vec<R> {
    let mut jobs = jobs.into_iter();
    let Some(own) = jobs.next() else { return Vec::new() };
    thread::scope(|scope| {
        let others: Vec<_> = jobs.map(|job| scope.spawn(|| work(job))).collect();
        let mut results = vec![work(own)];
        results
            .extend(others.into_iter().map(|other| other.join().unwrap_or_else(|cause| panic::resume_unwind(cause))));
        results
    })
}
