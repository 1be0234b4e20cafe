//! A sorted list of atoms in two allocations, however many there are.

use std::cmp::Ordering;
use std::fmt;

use derive_where::derive_where;

use super::term::Term;

#[derive(Clone)]
#[derive_where(PartialEq, Eq, Hash)]
pub struct AtomList {
    text: String,
    /// Where each atom's text ends.
    ends: Vec<usize>,
    #[derive_where(skip)]
    has_raw_strings: bool,
}

/// How much to allocate at once. Answer sets that follow each other are much alike.
#[derive(Clone, Copy, Default)]
pub struct AtomsSize {
    bytes: usize,
    atoms: usize,
}

impl AtomList {
    pub fn new<'a>(
        sorted: impl Iterator<Item = &'a str>,
        has_raw_strings: bool,
        expected: AtomsSize,
    ) -> AtomList {
        let mut text = String::with_capacity(expected.bytes);
        let mut ends = Vec::with_capacity(expected.atoms);
        for atom in sorted {
            text.push_str(atom);
            ends.push(text.len());
        }
        AtomList {
            text,
            ends,
            has_raw_strings,
        }
    }

    pub fn size(&self) -> AtomsSize {
        AtomsSize {
            bytes: self.text.len(),
            atoms: self.ends.len(),
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len()).map(|index| self.get(index))
    }

    /// In clingo's order.
    pub fn terms(&self) -> Vec<Term> {
        let mut terms = Vec::from_iter(
            self.iter()
                .map(|text| Term::of_printed(text, self.has_raw_strings)),
        );
        terms.sort_unstable();
        terms
    }

    pub fn contains(&self, atom: &str) -> bool {
        let (mut low, mut high) = (0, self.ends.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.get(middle).cmp(atom) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return true,
                Ordering::Greater => high = middle,
            }
        }
        false
    }

    fn get(&self, index: usize) -> &str {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.text[start..self.ends[index]]
    }
}

impl fmt::Debug for AtomList {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_contains_just_its_atoms() {
        let all = ["a", "b", "b(1)", "c", "d"];
        for count in 0..=all.len() {
            let atoms = AtomList::new(all[..count].iter().copied(), false, AtomsSize::default());
            let found: Vec<_> = all
                .into_iter()
                .filter(|atom| atoms.contains(atom))
                .collect();
            assert_eq!(found, all[..count]);
            assert!(!atoms.contains("") && !atoms.contains("bb"));
        }
    }
}
