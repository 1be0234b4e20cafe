//! A bitmap of a dense relation. It fits in the cache where the relation's hash table does not.

use std::ops::Range;

use super::value::Value;

/// A sparser relation gets no bitmap.
const MAX_BITS_PER_ROW: u64 = 64;
const WORD_BITS: usize = u64::BITS as usize;

/// One bit for each row in a box around the rows that it was made from.
pub struct Presence {
    extents: Vec<Range<u64>>,
    words: Vec<u64>,
}

impl Presence {
    /// `cells` holds at least one row.
    pub fn of(cells: &[Value], arity: usize) -> Option<Presence> {
        let extent = |column: usize| {
            let bits = cells[column..]
                .iter()
                .step_by(arity)
                .map(|value| u64::from(value.bits()));
            Some(bits.clone().min()?..bits.max()? + 1)
        };
        let extents: Vec<Range<u64>> = (0..arity).map(extent).collect::<Option<_>>()?;
        let size = extents.iter().try_fold(1u64, |size, extent| {
            size.checked_mul(extent.end - extent.start)
        })?;
        if size > MAX_BITS_PER_ROW * (cells.len() / arity) as u64 {
            return None;
        }
        let words = vec![0; (size as usize).div_ceil(WORD_BITS)];
        let mut presence = Presence { extents, words };
        for row in cells.chunks_exact(arity) {
            presence.add(row);
        }
        Some(presence)
    }

    #[inline]
    fn place(&self, row: &[Value]) -> Option<usize> {
        let place = row
            .iter()
            .zip(&self.extents)
            .try_fold(0, |place, (value, extent)| {
                let bits = u64::from(value.bits());
                extent
                    .contains(&bits)
                    .then(|| place * (extent.end - extent.start) + bits - extent.start)
            });
        place.map(|place| place as usize)
    }

    #[inline]
    pub fn add(&mut self, row: &[Value]) {
        if let Some(place) = self.place(row) {
            self.words[place / WORD_BITS] |= 1 << (place % WORD_BITS);
        }
    }

    /// It is `false` for a row outside the box, even one that was added.
    #[inline]
    pub fn has(&self, row: &[Value]) -> bool {
        self.place(row)
            .is_some_and(|place| self.words[place / WORD_BITS] >> (place % WORD_BITS) & 1 == 1)
    }
}
