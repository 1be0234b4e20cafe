//! A set of rows that only grows, with indexes on any columns.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::lookup::{ByValue, Hashed, NONE};
use super::presence::Presence;
use super::value::Value;

/// The hash table of fewer rows is fast enough without a bitmap.
const MIN_ROWS_FOR_BITMAP: u32 = 1000;
/// A sample has this many times the root of all rows. About eight pairs in it are then the same row twice.
const SAMPLE_FACTOR: u32 = 4;

/// Rows are numbered in the order of insertion, so a range of numbers is "what came since".
pub struct Rows {
    arity: usize,
    len: u32,
    cells: Vec<Value>,
    lookup: Lookup<Hashed>,
    presence: Option<Presence>,
    indexes: Vec<Index>,
    /// By columns: how many rows there were at the latest estimate of `fan_out`, and its result.
    fan_outs: FxHashMap<Vec<usize>, (u32, f64)>,
}

enum Lookup<T> {
    OneColumn(Box<ByValue>),
    Columns(T),
}

impl<T: Default> Lookup<T> {
    fn new(width: usize) -> Self {
        if width == 1 {
            Lookup::OneColumn(Box::default())
        } else {
            Lookup::Columns(T::default())
        }
    }
}

/// Chains the rows that agree on `columns`, newest first. It covers the first `older.len()` rows.
struct Index {
    columns: Vec<usize>,
    newest: Lookup<HashTable<u32>>,
    older: Vec<u32>,
}

#[inline]
fn hash(values: impl Iterator<Item = Value>) -> u64 {
    // Fibonacci hashing. The last step brings the well-mixed high bits down to those that pick the slot.
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    const ROTATION: u32 = 26;
    let mixed = values.fold(0u64, |state, value| {
        (state.rotate_left(ROTATION) ^ u64::from(value.bits())).wrapping_mul(GOLDEN_RATIO)
    });
    mixed ^ mixed >> 32
}

#[inline]
fn row_in(cells: &[Value], arity: usize, row: u32) -> &[Value] {
    &cells[row as usize * arity..][..arity]
}

#[inline]
fn same(left: &[Value], right: &[Value]) -> bool {
    // For rows this short, a loop beats a call of `memcmp`.
    left.iter().zip(right).all(|(left, right)| left == right)
}

impl Rows {
    pub fn new(arity: usize) -> Self {
        Rows {
            arity,
            len: 0,
            cells: Vec::new(),
            lookup: Lookup::new(arity),
            presence: None,
            indexes: Vec::new(),
            fan_outs: FxHashMap::default(),
        }
    }

    pub fn count(&self) -> u32 {
        self.len
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[Value] {
        row_in(&self.cells, self.arity, row)
    }

    #[inline]
    pub fn find(&self, values: &[Value]) -> Option<u32> {
        match &self.lookup {
            Lookup::OneColumn(rows) => rows.get(values[0]),
            Lookup::Columns(rows) => rows.find(hash(values.iter().copied()), |row| {
                same(self.row(row), values)
            }),
        }
    }

    /// Fetches where `find` will look for the rows in `cells`, and returns the numbers that it comes across.
    pub fn prefetch(&self, cells: &[Value]) -> Vec<u32> {
        match &self.lookup {
            Lookup::OneColumn(rows) => cells.iter().map(|&value| rows.get_near(value)).collect(),
            Lookup::Columns(rows) => {
                rows.prefetch(
                    &cells
                        .chunks(self.arity.max(1))
                        .map(|row| hash(row.iter().copied()))
                        .collect::<Vec<_>>(),
                );
                Vec::new()
            }
        }
    }

    /// A quick test that may miss a row that is there.
    #[inline]
    pub fn is_in_bitmap(&self, values: &[Value]) -> bool {
        self.presence
            .as_ref()
            .is_some_and(|presence| presence.has(values))
    }

    /// The row's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, values: &[Value]) -> (u32, bool) {
        self.reserve(1);
        let row = match &mut self.lookup {
            Lookup::OneColumn(rows) => rows.get(values[0]).unwrap_or_else(|| {
                rows.replace(values[0], self.len);
                self.len
            }),
            Lookup::Columns(rows) => rows.number(hash(values.iter().copied()), |row| {
                same(row_in(&self.cells, self.arity, row), values)
            }),
        };
        let is_new = row == self.len;
        if is_new {
            self.cells.extend_from_slice(values);
            if let Some(presence) = &mut self.presence {
                presence.add(values);
            }
            self.len += 1;
            if self.len.is_power_of_two() && self.len >= MIN_ROWS_FOR_BITMAP && self.arity > 1 {
                self.presence = Presence::of(&self.cells, self.arity);
            }
        }
        (row, is_new)
    }

    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        if let Lookup::Columns(rows) = &mut self.lookup {
            rows.make_room(additional, |row| {
                hash(row_in(&self.cells, self.arity, row).iter().copied())
            });
        }
    }

    /// The number of the index on these columns.
    pub fn index(&mut self, columns: &[usize]) -> usize {
        self.indexes
            .iter()
            .position(|index| index.columns == columns)
            .unwrap_or_else(|| {
                self.indexes.push(Index {
                    columns: columns.to_vec(),
                    newest: Lookup::new(columns.len()),
                    older: Vec::new(),
                });
                self.indexes.len() - 1
            })
    }

    /// All rows with `key` in these columns, newest first.
    pub fn matching(&mut self, columns: &[usize], key: &[Value]) -> Vec<u32> {
        if columns.len() == self.arity {
            return self.find(key).into_iter().collect();
        }
        self.matching_since(0, columns, key)
    }

    /// Like `matching`, among the rows from `first` on.
    pub fn matching_since(&mut self, first: u32, columns: &[usize], key: &[Value]) -> Vec<u32> {
        if columns.is_empty() {
            return (first..self.len).rev().collect();
        }
        let index = self.index(columns);
        let newest = self.newest(index, key, self.len);
        let rows = std::iter::successors(newest, |&row| self.older(index, row));
        rows.take_while(|&row| row >= first).collect()
    }

    /// About how many rows agree with a typical row in these columns. There is at least one row.
    pub fn fan_out(&mut self, columns: &[usize]) -> f64 {
        if let Some(&(count, estimate)) = self.fan_outs.get(columns)
            && self.len / 2 < count
        {
            return estimate;
        }
        let size = SAMPLE_FACTOR * self.len.isqrt();
        let mut random = fastrand::Rng::with_seed(0);
        let mut drawn: FxHashMap<u64, u32> = FxHashMap::default();
        let mut agreeing_pairs = 0.0;
        for _ in 0..size {
            let row = self.row(random.u32(..self.len));
            let key = hash(columns.iter().map(|&column| row[column]));
            let earlier = drawn.entry(key).or_default();
            agreeing_pairs += f64::from(*earlier);
            *earlier += 1;
        }
        let pairs = f64::from(size) * f64::from(size - 1) / 2.0;
        let estimate = (f64::from(self.len) * agreeing_pairs / pairs).max(1.0);
        self.fan_outs.insert(columns.to_vec(), (self.len, estimate));
        estimate
    }

    /// The newest row with `key` in the index's columns. It is right for the rows before `end`.
    #[inline]
    pub fn newest(&mut self, index: usize, key: &[Value], end: u32) -> Option<u32> {
        if (self.indexes[index].older.len() as u32) < end {
            self.catch_up(index, end);
        }
        let Index {
            columns, newest, ..
        } = &self.indexes[index];
        let has_key = |&row: &u32| {
            columns
                .iter()
                .zip(key)
                .all(|(&column, value)| self.row(row)[column] == *value)
        };
        match newest {
            Lookup::OneColumn(rows) => rows.get(key[0]),
            Lookup::Columns(rows) => rows.find(hash(key.iter().copied()), has_key).copied(),
        }
    }

    /// The row before `row` with the same key.
    #[inline]
    pub fn older(&self, index: usize, row: u32) -> Option<u32> {
        Some(self.indexes[index].older[row as usize]).filter(|&older| older != NONE)
    }

    fn catch_up(&mut self, index: usize, end: u32) {
        let Index {
            columns,
            newest,
            older,
        } = &mut self.indexes[index];
        let (cells, arity) = (&self.cells, self.arity);
        let key = |row: u32| {
            columns
                .iter()
                .map(move |&column| row_in(cells, arity, row)[column])
        };
        for row in older.len() as u32..end {
            older.push(match newest {
                Lookup::OneColumn(rows) => rows.replace(row_in(cells, arity, row)[columns[0]], row),
                Lookup::Columns(rows) => {
                    let entry = rows.entry(
                        hash(key(row)),
                        |&other| key(other).eq(key(row)),
                        |&other| hash(key(other)),
                    );
                    std::mem::replace(entry.or_insert(NONE).into_mut(), row)
                }
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_finds_rows_that_came_before_and_after_it() {
        let row = |numbers: [i32; 3]| numbers.map(|number| Value::of_small(number).unwrap());
        let mut rows = Rows::new(3);
        assert_eq!(rows.insert(&row([1, 2, 3])), (0, true));
        assert_eq!(rows.insert(&row([1, 5, 3])), (1, true));
        assert_eq!(rows.insert(&row([1, 2, 3])), (0, false));
        let key = row([1, 2, 3]);
        assert_eq!(rows.matching(&[0], &key[..1]), [1, 0]);
        assert_eq!(rows.matching(&[0, 1], &key[..2]), [0]);
        rows.insert(&row([1, 2, 4]));
        assert_eq!(rows.matching(&[0], &key[..1]), [2, 1, 0]);
        assert_eq!(rows.matching(&[0, 1], &key[..2]), [2, 0]);
    }
}
