//! Fetches memory into the cache before it is needed.
//!
//! A lookup in a large table waits for memory, and amid other work those waits add up. In a tight loop they
//! overlap. So a batch of lookups is made twice: once for nothing, and once when its results are used.

/// How many lookups are made ahead. What they touch must fit in the cache.
pub const PREFETCH_BATCH: usize = 256;
/// A table with fewer items stays in the cache anyway.
pub const MIN_ITEMS_TO_PREFETCH: usize = 1 << 16;

/// An array that is about to be read at scattered places.
pub struct Prefetch<'a, T>(pub &'a [T]);

impl<T: Copy> Prefetch<'_, T> {
    /// Fetches the items at these places.
    #[inline]
    pub fn at(self, places: impl IntoIterator<Item = usize>) {
        for item in self.items(places) {
            std::hint::black_box(item);
        }
    }

    /// The items at these places, for when they lead to further places.
    ///
    /// The last item stands in for one that is missing, because a branch would end the overlap.
    #[inline]
    pub fn items(self, places: impl IntoIterator<Item = usize>) -> Vec<T> {
        let Some(last) = self.0.len().checked_sub(1) else {
            return Vec::new();
        };
        places
            .into_iter()
            .map(|place| self.0[place.min(last)])
            .collect()
    }
}
