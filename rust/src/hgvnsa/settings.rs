//! The method's parameters, and its two adaptive schedules.

/// How departures are chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Departure {
    /// By the time difference pass method, where service starts on arrival.
    Tdpm,
    /// Exactly.
    Exact,
    /// Not at all: every route leaves when the depot opens.
    Opening,
}

/// The parameters, under the paper's names. `sdvrp_rs.HGVNSA` documents and validates them.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct Settings {
    pub max_gen: usize,
    pub pop_size: usize,
    pub epsilon: [f64; 2],
    pub beta: [f64; 2],
    pub w: f64,
    pub a: [f64; 2],
    pub alpha: [f64; 3],
    pub split: bool,
    pub departure: Departure,
    pub chaotic: bool,
    pub adaptive: bool,
}

/// Si: the tries for each neighbourhood in a generation.
pub fn search_tries(settings: &Settings, generation: usize) -> usize {
    schedule(settings, settings.epsilon, settings.max_gen, generation)
}

/// Sr: how many of a customer's nearest others a move may pair it with.
pub fn search_range(settings: &Settings, generation: usize, customers: usize) -> usize {
    schedule(settings, settings.beta, customers, generation)
}

fn schedule(settings: &Settings, [base, growth]: [f64; 2], size: usize, generation: usize) -> usize {
    // 0.07 × 100 is a hair above 7 in floating point, and must not round up to 8.
    const HAIR: f64 = 1e-9;
    // A fixed schedule stays at the mean of the square root, so both spend the same effort.
    let progress = if settings.adaptive { (generation as f64 / settings.max_gen as f64).sqrt() } else { 2.0 / 3.0 };
    let size = size as f64;
    ((base * size + (growth * size * progress + HAIR).floor() - HAIR).ceil() as usize).max(1)
}
