//! Where a program defines and reads each of its predicates.

use super::marks::Marks;
use crate::syntax::*;
use crate::text::Span;

/// A predicate with more heads and facts than this counts as able to hold for anything.
const MAX_ARGUMENT_LISTS: usize = 500;

pub type Usages = PredicateMap<Usage>;

#[derive(Default)]
pub struct Usage {
    /// Where it is read, by a body, a query or `#show`.
    pub reads: Vec<Span>,
    /// Where rules derive it.
    pub heads: Vec<Span>,
    pub first_fact: Option<Span>,
    /// `#defined` or `#external` says that it comes from outside.
    pub is_declared: bool,
    /// Of its atoms in rules, if it has several arguments.
    pub marks: Marks,
    /// The arguments of its heads and facts.
    argument_lists: Vec<Vec<Term>>,
}

impl Usage {
    pub fn is_defined(&self) -> bool {
        self.is_declared || self.first_fact.is_some() || !self.heads.is_empty()
    }

    pub fn count(&self) -> usize {
        self.reads.len() + self.heads.len() + usize::from(self.first_fact.is_some())
    }

    pub fn place(&self) -> Span {
        self.first_fact
            .or(self.heads.first().copied())
            .or(self.reads.first().copied())
            .unwrap_or_default()
    }

    /// All argument lists that the predicate can hold for, if this file tells.
    pub fn argument_lists(&self) -> Option<&[Vec<Term>]> {
        (!self.is_declared && (1..=MAX_ARGUMENT_LISTS).contains(&self.argument_lists.len()))
            .then_some(&self.argument_lists)
    }

    fn add_argument_list(&mut self, arguments: &[Term]) {
        if self.argument_lists.len() <= MAX_ARGUMENT_LISTS {
            self.argument_lists.push(arguments.to_vec());
        }
    }
}

pub fn usages_of(program: &Program) -> Usages {
    let mut usages = Usages::default();
    let query = program.query.as_ref().map(Query::as_constraint);
    for rule in program.rules().chain(&query) {
        add_rule(rule, &mut usages);
    }
    for facts in program.facts() {
        facts.each_atom(|atom| {
            let usage = usages.entry(atom.predicate()).or_default();
            usage.first_fact.get_or_insert(atom.span);
            usage.add_argument_list(&atom.arguments);
        });
    }
    for (declaration, span) in program.declarations() {
        match declaration {
            Declaration::Defined(predicate) => {
                usages.entry(predicate.clone()).or_default().is_declared = true
            }
            Declaration::Library(_) => {
                usages.entry(query_predicate()).or_default().is_declared = true
            }
            Declaration::Show(Some(predicate)) | Declaration::Project(predicate) => usages
                .entry(predicate.clone())
                .or_default()
                .reads
                .push(span),
            _ => {}
        }
    }
    usages
}

fn add_rule(rule: &Rule, usages: &mut Usages) {
    let is_fact = rule.is_fact();
    for (atom, role) in rule.atoms() {
        for (predicate, arguments) in atom.predicates().zip(atom.argument_lists()) {
            let usage = usages.entry(predicate).or_default();
            match role {
                Use::Derived if is_fact => {
                    usage.first_fact.get_or_insert(atom.span);
                }
                Use::Derived => usage.heads.push(atom.span),
                _ => usage.reads.push(atom.span),
            }
            if !is_fact && arguments.len() > 1 {
                usage.marks.add(arguments);
            }
            if role == Use::Derived {
                usage.is_declared |= matches!(rule.head, Head::External { .. });
                usage.add_argument_list(arguments);
            }
        }
    }
}
