//! From a key to the number of an item that is stored elsewhere.
//!
//! A large evaluation mostly waits for memory, so both tables touch as little of it as they can.

use rustc_hash::FxHashMap;

use super::prefetch::{PREFETCH_BATCH, Prefetch};
use super::value::Value;

pub const NONE: u32 = u32::MAX;
/// An array may have this many places for each key.
const MAX_PLACES_PER_KEY: usize = 8;

/// Numbers items from 0 as they come, by open addressing. Unlike hashbrown's, its slots can be fetched ahead,
/// and it reads the items in order when it grows.
#[derive(Default)]
pub struct Hashed {
    /// A power of two of them, at most three quarters used. An empty one is 0. In a used one, the bits of
    /// `mask` hold an item's number plus 1, and the other bits are from its hash.
    slots: Vec<u32>,
    mask: u32,
    len: u32,
}

impl Hashed {
    #[inline]
    fn home(&self, hash: u64) -> usize {
        (hash as u32 & self.mask) as usize
    }

    #[inline]
    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !self.mask
    }

    /// The item's number, or else the empty slot for it.
    #[inline]
    fn search(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut place = self.home(hash);
        while let Some(&slot) = self.slots.get(place).filter(|&&slot| slot != 0) {
            if slot & !self.mask == self.tag(hash) && is_it((slot & self.mask) - 1) {
                return Ok((slot & self.mask) - 1);
            }
            place = (place + 1) & self.mask as usize;
        }
        Err(place)
    }

    #[inline]
    pub fn find(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Option<u32> {
        self.search(hash, is_it).ok()
    }

    /// The item's number, which is the next one if it is new. `make_room` comes first.
    #[inline]
    pub fn number(&mut self, hash: u64, is_it: impl Fn(u32) -> bool) -> u32 {
        self.search(hash, is_it).unwrap_or_else(|place| {
            self.len += 1;
            self.slots[place] = self.tag(hash) | self.len;
            self.len - 1
        })
    }

    /// Fetches the slots of these hashes.
    pub fn prefetch(&self, hashes: &[u64]) {
        Prefetch(&self.slots).at(hashes.iter().map(|&hash| self.home(hash)));
    }

    #[inline]
    pub fn make_room(&mut self, additional: usize, hash_of: impl Fn(u32) -> u64) {
        if 4 * (self.len as usize + additional) > 3 * self.slots.len() {
            self.rebuild(additional, hash_of);
        }
    }

    /// It reads the items in order, and frees the old slots first.
    #[cold]
    fn rebuild(&mut self, additional: usize, hash_of: impl Fn(u32) -> u64) {
        let count = std::mem::take(self).len;
        let size = (4 * (count as usize + additional))
            .div_ceil(3)
            .next_power_of_two();
        // Fresh memory that is read before it is written costs two page faults, so it is written at once.
        self.slots.resize(size, 0);
        self.mask = (size - 1) as u32;
        for first in (0..count).step_by(PREFETCH_BATCH) {
            let hashes: Vec<u64> = (first..count).take(PREFETCH_BATCH).map(&hash_of).collect();
            self.prefetch(&hashes);
            for hash in hashes {
                self.number(hash, |_| false);
            }
        }
    }
}

/// A map whose key is one value. Keys that lie close together are positions in an array.
#[derive(Default)]
pub struct ByValue {
    near: [Vec<u32>; Value::KINDS],
    /// Keys that lie too far out. They are looked at again whenever the map has doubled.
    far: FxHashMap<Value, u32>,
    len: usize,
}

impl ByValue {
    /// `NONE` for a key that is missing or far.
    #[inline]
    pub fn get_near(&self, key: Value) -> u32 {
        let (kind, position) = key.kind_and_number();
        self.near[kind as usize]
            .get(position as usize)
            .copied()
            .unwrap_or(NONE)
    }

    #[inline]
    pub fn get(&self, key: Value) -> Option<u32> {
        Some(self.get_near(key))
            .filter(|&number| number != NONE)
            .or_else(|| self.far.get(&key).copied())
    }

    /// Returns the number that the key had, or `NONE`.
    #[inline]
    pub fn replace(&mut self, key: Value, number: u32) -> u32 {
        let before = match self
            .place_near(key)
            .map(|place| std::mem::replace(place, number))
        {
            Some(NONE) if !self.far.is_empty() => self.far.remove(&key).unwrap_or(NONE),
            Some(before) => before,
            None => self.far.insert(key, number).unwrap_or(NONE),
        };
        self.len += usize::from(before == NONE);
        if before == NONE && self.len.is_power_of_two() {
            for (key, number) in std::mem::take(&mut self.far) {
                match self.place_near(key) {
                    Some(place) => *place = number,
                    None => _ = self.far.insert(key, number),
                }
            }
        }
        before
    }

    #[inline]
    fn place_near(&mut self, key: Value) -> Option<&mut u32> {
        let (kind, position) = key.kind_and_number();
        let (near, position) = (&mut self.near[kind as usize], position as usize);
        if (near.len()..MAX_PLACES_PER_KEY * self.len).contains(&position) {
            near.resize(position + 1, NONE);
        }
        near.get_mut(position)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::value::Symbol;

    #[test]
    fn hashed_numbers_items_in_order_even_when_their_hashes_collide() {
        let mut random = fastrand::Rng::with_seed(1);
        let hashes: [fn(u64) -> u64; 3] = [
            |_| u64::MAX,
            |item| item % 7,
            |item| item.wrapping_mul(0x9e37_79b9_7f4a_7c15),
        ];
        for hash in hashes {
            let (mut ours, mut plain) = (Hashed::default(), indexmap::IndexSet::<u64>::new());
            for item in (0..2_000).map(|_| random.u64(..1_000)) {
                let is_it = |number: u32| plain[number as usize] == item;
                assert_eq!(
                    ours.find(hash(item), is_it),
                    plain.get_index_of(&item).map(|number| number as u32)
                );
                ours.make_room(1, |number| hash(plain[number as usize]));
                assert_eq!(
                    ours.number(hash(item), is_it) as usize,
                    plain.insert_full(item).0
                );
            }
        }
    }

    #[test]
    fn by_value_agrees_with_a_hash_map() {
        let mut random = fastrand::Rng::with_seed(1);
        for spread in [10, 1_000, 20_000, 1 << 29] {
            let (mut ours, mut plain) = (ByValue::default(), std::collections::HashMap::new());
            for number in 0..10_000 {
                let key = match random.u8(..3) {
                    0 => Value::of_small(random.i32(-spread..spread)).unwrap(),
                    1 => Value::of_constant(Symbol(random.u32(..spread as u32))),
                    _ => Value::of_node(random.u32(..spread as u32)),
                };
                assert_eq!(ours.get(key), plain.get(&key).copied());
                assert_eq!(
                    ours.replace(key, number),
                    plain.insert(key, number).unwrap_or(NONE)
                );
            }
            assert_eq!(ours.len, plain.len());
            assert!(
                ours.near
                    .iter()
                    .all(|near| near.len() <= MAX_PLACES_PER_KEY * plain.len())
            );
        }
    }
}
