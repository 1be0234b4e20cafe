//! The atoms of a view that may be true, sorted by their text.

use indexmap::IndexSet;

use super::database::Database;
use super::view::View;
use crate::store::{GroundProgram, Lit, PREFETCH_BATCH, Prefetch, Truth, Value, Values};
use crate::syntax::Predicate;
use crate::text::Diagnostic;

pub struct Listing {
    text: String,
    /// Where each atom's text ends. It is empty if it would repeat the text before it.
    ends: Vec<usize>,
    atoms: Vec<Lit>,
    /// Its strings are written without escapes.
    pub has_raw_strings: bool,
}

/// The atoms of the view that may be true, each with its arguments and the literal that says whether it is.
pub fn shown_atoms<'a>(
    database: &'a Database,
    view: &'a View,
) -> impl Iterator<Item = (&'a Predicate, &'a [Value], Lit)> + Clone {
    let predicates: IndexSet<&Predicate> = view.predicates().iter().collect();
    let tables = predicates
        .into_iter()
        .filter_map(|predicate| database.tables.get_key_value(predicate));
    let atoms = tables.flat_map(move |(predicate, table)| {
        let atom = move |row| {
            (
                predicate,
                table.rows.row(row),
                database.decided(table.atom(row)),
            )
        };
        (0..table.rows.count()).map(atom)
    });
    atoms.filter(|&(.., atom)| atom != Lit::FALSE)
}

impl Listing {
    pub fn new(database: &Database, view: &View) -> Result<Listing, Diagnostic> {
        Listing::of_atoms(shown_atoms(database, view), view, &database.values)
    }

    /// Each atom comes with its arguments, and with the literal that says whether it holds.
    pub fn of_atoms<'a>(
        atoms: impl Iterator<Item = (&'a Predicate, &'a [Value], Lit)> + Clone,
        view: &View,
        values: &Values,
    ) -> Result<Listing, Diagnostic> {
        values.check_printable(
            atoms
                .clone()
                .map(|(predicate, arguments, _)| (predicate, arguments)),
        )?;
        let mut unsorted = Unsorted::default();
        for (predicate, arguments, atom) in atoms {
            values.meter.limits.cancellation.check()?;
            unsorted.push(atom, |out| view.write(predicate, arguments, values, out));
        }
        Ok(unsorted.sorted(values.raw_strings))
    }

    /// An atom and a shown term may have one text. It gets one atom, or it could hold always though neither does.
    pub fn merge_equal_texts(&mut self, program: &mut GroundProgram) {
        let mut start = 0;
        for group in self.ends.chunk_by(PartialEq::eq) {
            let atoms = &mut self.atoms[start..start + group.len()];
            start += group.len();
            if atoms.len() > 1 && !atoms.contains(&Lit::TRUE) {
                let either = program.new_atom();
                for atom in atoms {
                    program.add([either], [std::mem::replace(atom, either)], false);
                }
            }
        }
    }

    /// The atoms that are not facts.
    pub fn open_atoms(&self) -> Vec<Lit> {
        self.atoms
            .iter()
            .copied()
            .filter(|&atom| atom != Lit::TRUE)
            .collect()
    }

    /// The texts of the atoms that pass `test`, each once.
    pub fn select(&self, test: impl Fn(Lit) -> bool) -> impl Iterator<Item = &str> {
        let mut entries = self.ends.iter().zip(&self.atoms);
        let (mut start, mut unlisted) = (0, None);
        std::iter::from_fn(move || {
            for (&end, &atom) in entries.by_ref() {
                if start < end {
                    unlisted = Some(start..end);
                    start = end;
                }
                if test(atom)
                    && let Some(range) = unlisted.take()
                {
                    return Some(&self.text[range]);
                }
            }
            None
        })
    }

    /// Each text once, with the literal that says whether it is shown. Equal texts have been merged.
    pub fn entries(&self) -> impl Iterator<Item = (&str, Lit)> {
        let (mut start, mut first) = (0, 0);
        self.ends.chunk_by(PartialEq::eq).map(move |group| {
            let atoms = &self.atoms[first..first + group.len()];
            let text = &self.text[start..group[0]];
            (start, first) = (group[0], first + group.len());
            (
                text,
                if atoms.contains(&Lit::TRUE) {
                    Lit::TRUE
                } else {
                    atoms[0]
                },
            )
        })
    }

    pub fn with_truth(&self, wanted: Truth, truth: &[Truth]) -> impl Iterator<Item = &str> {
        self.select(move |atom| atom.truth(truth) == wanted)
    }
}

#[derive(Default)]
struct Unsorted {
    text: String,
    entries: Vec<WrittenAtom>,
}

struct WrittenAtom {
    /// The first bytes, which settle most comparisons.
    prefix: u128,
    start: usize,
    length: u32,
    atom: Lit,
}

impl Unsorted {
    fn push(&mut self, atom: Lit, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        let written = &self.text.as_bytes()[start..];
        let mut prefix = [0; size_of::<u128>()];
        let length = prefix.len().min(written.len());
        prefix[..length].copy_from_slice(&written[..length]);
        self.entries.push(WrittenAtom {
            prefix: u128::from_be_bytes(prefix),
            start,
            length: written.len() as u32,
            atom,
        });
    }

    fn sorted(mut self, has_raw_strings: bool) -> Listing {
        let text_of = |entry: &WrittenAtom| &self.text[entry.start..][..entry.length as usize];
        self.entries.sort_unstable_by(|first, second| {
            first
                .prefix
                .cmp(&second.prefix)
                .then_with(|| text_of(first).cmp(text_of(second)))
        });
        let (mut text, mut ends) = (
            String::with_capacity(self.text.len()),
            Vec::with_capacity(self.entries.len()),
        );
        let mut previous = "";
        for batch in self.entries.chunks(PREFETCH_BATCH) {
            let edges = |entry: &WrittenAtom| [entry.start, entry.start + entry.length as usize];
            Prefetch(self.text.as_bytes()).at(batch.iter().flat_map(edges));
            for own in batch.iter().map(text_of) {
                if own != previous {
                    text.push_str(own);
                    previous = own;
                }
                ends.push(text.len());
            }
        }
        Listing {
            text,
            ends,
            has_raw_strings,
            atoms: self.entries.iter().map(|entry| entry.atom).collect(),
        }
    }
}
