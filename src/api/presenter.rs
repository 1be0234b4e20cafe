//! From the atoms that another solver prints to those that the user sees.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::term::Term;
use crate::ground::View;
use crate::plain::{Predicate, Program, QueryAtom};
use crate::rewrite::Target;
use crate::syntax::ListNames;

pub struct Presenter {
    /// Classic DLV writes strings without escapes.
    reads_raw_strings: bool,
    writes_raw_strings: bool,
    lists: ListNames,
    query: Option<QueryAtom>,
    /// clingo hides generated atoms itself.
    visible: Option<FxHashSet<Predicate>>,
}

impl Presenter {
    pub fn new(program: &Program, target: Target) -> Self {
        Presenter {
            reads_raw_strings: target == Target::Dlv,
            writes_raw_strings: program.raw_strings,
            lists: program.names.lists(),
            query: program.query.clone(),
            visible: (target != Target::Clingo)
                .then(|| View::of(program).predicates().iter().cloned().collect()),
        }
    }

    pub fn present(&self, atoms: &[&str]) -> BTreeSet<String> {
        let present = |atom: &&str| match &self.query {
            Some(query) => self.instance_of(query, atom),
            None => self.visible_atom(atom),
        };
        atoms.iter().filter_map(present).collect()
    }

    /// The atom with its lists and strings spelt as in the source, unless it is a generated one.
    fn visible_atom(&self, text: &str) -> Option<String> {
        let needs_respelling = text.contains('\\')
            || text.contains(self.lists.nil.as_str())
            || text.contains(self.lists.cons.as_str());
        let atom = (needs_respelling || self.visible.is_some()).then(|| self.read(text));
        let Some(atom) = atom.flatten() else {
            return Some(text.to_owned());
        };
        if let Some(visible) = &self.visible
            && !visible.contains(&atom.predicate()?)
        {
            return None;
        }
        Some(if needs_respelling {
            self.write(&atom)
        } else {
            text.to_owned()
        })
    }

    /// The instance of the query that the atom stands for, if there is one.
    fn instance_of(&self, query: &QueryAtom, text: &str) -> Option<String> {
        let atom = self
            .read(text)
            .filter(|atom| atom.is_instance_of(&query.atom))?;
        if !query.is_generated {
            return Some(self.write(&atom));
        }
        let arguments = Vec::from_iter(atom.arguments().map(|argument| self.write(&argument)));
        Some(query.instance(&arguments))
    }

    fn read(&self, text: &str) -> Option<Term> {
        Some(Term::read_printed(text, self.reads_raw_strings)?.with_lists(&self.lists))
    }

    fn write(&self, term: &Term) -> String {
        term.to_text(self.writes_raw_strings)
    }
}
