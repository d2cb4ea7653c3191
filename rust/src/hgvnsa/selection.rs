//! Step 5: deterministic sampling.

/// The parents of the next generation, as indices: each gets the whole part of its expected
/// copies, and the largest remainders fill the rest.
pub fn sample(fitness: &[f64]) -> Vec<usize> {
    let total = fitness.iter().fold(0.0, |total, value| total + value);
    let expected: Vec<_> = fitness.iter().map(|value| fitness.len() as f64 * value / total).collect();
    let mut parents: Vec<_> =
        (0..fitness.len()).flat_map(|index| std::iter::repeat_n(index, expected[index] as usize)).collect();
    let mut by_remainder: Vec<_> = (0..fitness.len()).collect();
    by_remainder.sort_by(|&a, &b| expected[b].fract().total_cmp(&expected[a].fract()));
    parents.extend(by_remainder);
    parents.truncate(fitness.len());
    parents
}
