//! From the atoms that a solver prints to those that the user sees.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atom_text::AtomText;
use crate::ground::View;
use crate::plain::{Program, QueryAtom, Speller};
use crate::rewrite::Target;
use crate::syntax::{
    Atom, Dialect, ListNames, Name, Predicate, Printer, Term, TermKind, read_text,
};
use crate::text::Sources;

pub struct Presenter {
    dialect: Dialect,
    raw_strings: bool,
    lists: ListNames,
    /// With its atom as a pattern, in which lists are function terms.
    query: Option<(QueryAtom, Atom)>,
    /// clingo hides generated atoms itself.
    visible: Option<FxHashSet<Predicate>>,
}

impl Presenter {
    pub fn new(program: &Program, target: Target) -> Self {
        let is_dlv = target == Target::Dlv;
        let with_pattern = |query: QueryAtom| {
            let mut pattern = Speller::distinct(&query.atom).atom(&query.atom);
            pattern.arguments = lowered(&pattern.arguments, &program.names.lists());
            (query, pattern)
        };
        Presenter {
            dialect: if is_dlv {
                Dialect::Dlv
            } else {
                Dialect::Clingo
            },
            raw_strings: program.raw_strings,
            lists: program.names.lists(),
            query: program.query.clone().map(with_pattern),
            visible: (target != Target::Clingo)
                .then(|| View::of(program).predicates().iter().cloned().collect()),
        }
    }

    pub fn present(&self, atoms: &[&str]) -> BTreeSet<String> {
        let present = |atom: &&str| match &self.query {
            Some((query, pattern)) => self.instance_of(query, pattern, atom),
            None => self.visible_atom(atom),
        };
        atoms.iter().filter_map(present).collect()
    }

    fn predicate_of(&self, text: &str) -> Predicate {
        AtomText::of(text).predicate(self.dialect != Dialect::Dlv)
    }

    /// The atom with its lists and strings spelt as in the source, unless it is a generated one.
    fn visible_atom(&self, text: &str) -> Option<String> {
        if let Some(visible) = &self.visible
            && !visible.contains(&self.predicate_of(text))
        {
            return None;
        }
        let needs_respelling = text.contains('\\')
            || text.contains(self.lists.nil.as_str())
            || text.contains(self.lists.cons.as_str());
        if needs_respelling && let Some(terms) = self.parse(text) {
            return Some(self.print(&terms[0]));
        }
        Some(text.to_owned())
    }

    /// The instance of the query that the atom stands for, if it matches the pattern.
    fn instance_of(&self, query: &QueryAtom, pattern: &Atom, text: &str) -> Option<String> {
        if self.predicate_of(text) != pattern.predicate() {
            return None;
        }
        let arguments = self.parse(AtomText::of(text).arguments)?;
        if !matches(
            &pattern.arguments,
            &lowered(&arguments, &self.lists),
            &mut FxHashMap::default(),
        ) {
            return None;
        }
        let texts: Vec<String> = arguments.iter().map(|term| self.print(term)).collect();
        if query.is_generated {
            return Some(query.instance(&texts));
        }
        let verbatim = |text: String| Term::leaf(TermKind::Verbatim(text.into()), pattern.span);
        let instance = Atom {
            arguments: texts.into_iter().map(verbatim).collect(),
            ..pattern.clone()
        };
        Some(instance.to_string())
    }

    /// The terms of a comma-separated list.
    fn parse(&self, terms: &str) -> Option<Vec<Term>> {
        let program = read_text(
            "",
            format!(":- p({terms})."),
            self.dialect,
            &mut Sources::default(),
        )
        .ok()?;
        Some(program.rules().next()?.terms().cloned().collect())
    }

    fn print(&self, term: &Term) -> String {
        let mut printer = Printer {
            raw_strings: self.raw_strings,
            ..Printer::default()
        };
        printer.term(&self.lists.raise(term));
        printer.text
    }
}

fn lowered(terms: &[Term], lists: &ListNames) -> Vec<Term> {
    terms.iter().map(|term| lists.lower(term)).collect()
}

/// Whether the printed `values` are an instance of `patterns`, which compute nothing.
fn matches<'a>(
    patterns: &'a [Term],
    values: &'a [Term],
    bound: &mut FxHashMap<&'a Name, &'a Term>,
) -> bool {
    if patterns.len() != values.len() {
        return false;
    }
    for (pattern, value) in patterns.iter().zip(values) {
        let agrees = match pattern.as_variable() {
            Some(name) => *bound.entry(name).or_insert(value) == value,
            None => {
                pattern.kind == value.kind && matches(&pattern.arguments, &value.arguments, bound)
            }
        };
        if !agrees {
            return false;
        }
    }
    true
}
