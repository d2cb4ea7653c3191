//! Random numbers. The generator is NumPy's PCG64, so the Python reference draws the same stream.

use rand_core::RngCore;
use rand_pcg::Pcg64;

/// A seeded stream of random numbers.
#[derive(Clone)]
pub struct Random(Pcg64);

impl Random {
    /// The stream for `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::new(u128::from(seed), 0))
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// An index in `0..bound`, for a bound below 2^32.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        (((self.bits() >> 32) * bound as u64) >> 32) as usize
    }

    /// A number in `[0, 1)`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    /// True with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// One of `items`, which must not be empty.
    #[inline]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// An index, with a chance in proportion to its weight.
    #[inline]
    pub fn weighted(&mut self, weights: &[usize]) -> usize {
        let (drawn, mut sum) = (self.below(weights.iter().sum()), 0);
        let sums = weights.iter().map(|weight| {
            sum += weight;
            sum
        });
        sums.filter(|&sum| sum <= drawn).count()
    }

    /// Puts `items` in random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// SplitMix64's finaliser, for hashing: sums of these stand for sets.
#[inline]
pub fn scramble(value: u64) -> u64 {
    let x = value.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ (x >> 31)
}
