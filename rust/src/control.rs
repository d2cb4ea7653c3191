//! What a running search shares with its caller: limits going in, progress coming out.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

/// A new best plan, as the convergence history records it.
#[derive(Clone, Copy, Debug)]
pub struct Milestone {
    /// Seconds since the search began.
    pub seconds: f64,
    /// Iterations done by then.
    pub iteration: u64,
    /// The plan's total cost.
    pub cost: f64,
    /// How many required customers it leaves short.
    pub unserved: usize,
}

/// The limits, seed and progress of one search.
pub struct Control {
    /// Iterations allowed, over all threads.
    pub iteration_limit: Option<u64>,
    /// The seed of all randomness.
    pub seed: u64,
    /// Threads to use, at least one.
    pub threads: usize,
    /// The share of the least cost that more even working days may add to it, if those are wanted.
    pub balance: Option<f64>,
    /// How long before its window closes each visit is to start.
    pub margin: f64,
    time_limit: Option<f64>,
    began: Instant,
    interrupted: Arc<AtomicBool>,
    /// Whether plans are passed over, since they are not of the caller's problem.
    is_muted: AtomicBool,
    iterations: AtomicU64,
    history: Mutex<Vec<Milestone>>,
    outline: Mutex<Vec<Vec<usize>>>,
    /// Where the search is of the rest of a day: each of its nodes, as the caller numbers them.
    callers_nodes: OnceLock<Vec<usize>>,
}

impl Control {
    /// Starts the clock.
    pub fn new(time_limit: Option<f64>, iteration_limit: Option<u64>, seed: u64, threads: usize) -> Self {
        Self {
            iteration_limit,
            seed,
            threads: threads.max(1),
            balance: None,
            margin: 0.0,
            time_limit,
            began: Instant::now(),
            interrupted: Arc::default(),
            is_muted: AtomicBool::new(false),
            iterations: AtomicU64::new(0),
            history: Mutex::default(),
            outline: Mutex::default(),
            callers_nodes: OnceLock::new(),
        }
    }

    /// The same with a [`Self::balance`].
    pub fn balancing(self, balance: Option<f64>) -> Self {
        Self { balance, ..self }
    }

    /// The same with a [`Self::margin`].
    pub fn with_margin(self, margin: f64) -> Self {
        Self { margin, ..self }
    }

    /// The seconds that the search may take.
    pub fn time_limit(&self) -> Option<f64> {
        self.time_limit
    }

    /// Seconds since the start.
    pub fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// Asks the search to return its best plan now.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }

    /// Whether [`Self::interrupt`] was called.
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// Whether the search is interrupted or out of time.
    pub fn must_stop(&self) -> bool {
        self.is_interrupted() || self.time_limit().is_some_and(|limit| self.seconds() >= limit)
    }

    /// Counts finished iterations.
    pub fn count(&self, iterations: u64) {
        self.iterations.fetch_add(iterations, Relaxed);
    }

    /// Iterations finished so far.
    pub fn iterations(&self) -> u64 {
        self.iterations.load(Relaxed)
    }

    /// Runs a search of some other problem, whose plans must not be recorded.
    pub fn muted<R>(&self, search: impl FnOnce() -> R) -> R {
        let was_muted = self.is_muted.swap(true, Relaxed);
        let result = search();
        self.is_muted.store(was_muted, Relaxed);
        result
    }

    /// Whether this is within [`Self::muted`].
    pub fn is_muted(&self) -> bool {
        self.is_muted.load(Relaxed)
    }

    /// Adds the best plan to the history, unless it is the last one there.
    pub fn record(&self, cost: f64, unserved: usize) {
        let mut history = self.history();
        if history.last().is_none_or(|last| unserved != last.unserved || (cost - last.cost).abs() > 1e-10 * cost) {
            history.push(Milestone { seconds: self.seconds(), iteration: self.iterations(), cost, unserved });
        }
    }

    /// Keeps the nodes of the best plan's routes, each from its start to its end, for drawing.
    pub fn record_outline(&self, routes: Vec<Vec<usize>>) {
        *self.outline.lock().unwrap_or_else(PoisonError::into_inner) = routes;
    }

    /// Says how the caller numbers the nodes of the problem that is searched.
    pub fn renumber(&self, callers_nodes: Vec<usize>) {
        self.callers_nodes.get_or_init(|| callers_nodes);
    }

    /// What [`Self::record_outline`] was given last.
    pub fn outline(&self) -> Vec<Vec<usize>> {
        let own = |&node: &usize| self.callers_nodes.get().map_or(Some(node), |nodes| nodes.get(node).copied());
        let routes = self.outline.lock().unwrap_or_else(PoisonError::into_inner);
        routes.iter().map(|route| route.iter().filter_map(own).collect()).collect()
    }

    /// The best plans so far, in order.
    pub fn history(&self) -> MutexGuard<'_, Vec<Milestone>> {
        self.history.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
