//! What a timer knows about the routes that it has priced. A search comes back to the same ones again and again.

/// The routes that are remembered. More would no longer fit the processor's cache.
const ROUTES: usize = 1 << 14;

/// A table in which a new route takes the place of an old one. It stays empty unless it is turned on.
#[derive(Clone, Default)]
pub(super) struct Memory<T> {
    pub is_on: bool,
    entries: Vec<(u64, T)>,
}

impl<T: Copy + Default> Memory<T> {
    #[inline]
    pub fn get(&self, key: u64) -> Option<T> {
        self.entries.get(key as usize % ROUTES).filter(|entry| entry.0 == key).map(|entry| entry.1)
    }

    #[inline]
    pub fn set(&mut self, key: u64, value: T) {
        if self.is_on {
            self.entries.resize(ROUTES, Default::default());
            self.entries[key as usize % ROUTES] = (key, value);
        }
    }
}
