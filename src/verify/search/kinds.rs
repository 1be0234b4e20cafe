//! Guesses which arguments hold the same kind of value, and which values matter to each kind.
//!
//! Two places are of one kind if a rule joins them, compares them or computes one from the other. This only steers the
//! search: a wrong guess can hide a difference, and cannot make one.

use std::mem;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::plain::{
    AggregateFunction, Atom, Atoms, BinaryOperator, Function, Literal, Predicate, Rule, Simple,
    Term, Terms, Variable,
};
use crate::text::Span;

/// A function term with only its tags left, so that `value(at,_)` and `value(size,_)` can hold different kinds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shape(pub Function);

impl Shape {
    pub fn of(function: &Function) -> Shape {
        let mut shape = function.clone();
        for argument in &mut shape.arguments {
            if !matches!(argument, Term::Constant(_)) {
                *argument = Term::Anonymous;
            }
        }
        Shape(shape)
    }

    fn fits(&self, value: &Function) -> bool {
        let mut pairs = self.0.arguments.iter().zip(&value.arguments);
        self.0.functor == value.functor
            && self.0.arguments.len() == value.arguments.len()
            && pairs.all(|(tag, part)| tag.is_anonymous() || tag == part)
    }
}

#[derive(Default)]
pub struct Kind {
    /// The constants and strings, and the numbers, that the programs have there.
    pub symbols: IndexSet<Term>,
    pub numbers: IndexSet<i32>,
    /// The values that the user's instances have there.
    pub seen: IndexSet<Term>,
    /// The function terms that the programs have there, with the kinds of their arguments.
    pub shapes: IndexMap<Shape, Vec<usize>>,
    pub is_computed: bool,
    /// A large value would make the grounding large.
    pub ends_range: bool,
}

#[derive(Default)]
pub struct Kinds {
    /// One that has been merged is empty, and has another as its parent.
    kinds: Vec<Kind>,
    parents: Vec<usize>,
    columns: FxHashMap<Predicate, Vec<usize>>,
    by_statement: FxHashMap<Span, Vec<usize>>,
    variables: FxHashMap<Variable, usize>,
}

impl Kinds {
    /// Values come in the order in which they are added, so the rules that matter most go first.
    pub fn add_rule(&mut self, rule: &Rule) {
        for (atom, _) in rule.atoms() {
            self.add_atom(atom);
        }
        for literal in &rule.body {
            for link in literal
                .simple_literals()
                .into_iter()
                .flat_map(Simple::links)
            {
                self.join_terms([link.left, link.right]);
            }
            if let Literal::Aggregate(aggregate) = literal {
                let is_weighed = aggregate.function != AggregateFunction::Count;
                let weights = aggregate
                    .elements
                    .iter()
                    .filter_map(|it| it.tuple.first())
                    .filter(|_| is_weighed);
                let bounds = aggregate.bounds.iter().map(|bound| &bound.term);
                self.join_numbers(bounds.chain(weights));
            }
        }
        if let Some(cost) = rule.head.as_cost() {
            self.join_numbers([&cost.weight]);
        }
        let own = self.variables.drain().map(|(_, kind)| kind);
        self.by_statement
            .entry(rule.origin)
            .or_default()
            .extend(own);
    }

    pub fn add_atom(&mut self, atom: &Atom) {
        for (column, term) in self.columns_for(atom).into_iter().zip(&atom.arguments) {
            let kind = self.of_term(term);
            self.merge(column, kind);
        }
    }

    /// A fact of the user's instance.
    pub fn add_seen(&mut self, fact: &Atom) {
        for (column, value) in self.columns_for(fact).into_iter().zip(&fact.arguments) {
            self.see(value, column);
        }
    }

    fn see(&mut self, value: &Term, kind: usize) {
        let kind = self.root(kind);
        if let Term::Function(function) = value
            && let Some((_, parts)) = self.kinds[kind]
                .shapes
                .iter()
                .find(|(shape, _)| shape.fits(function))
        {
            for (part, argument) in parts.clone().into_iter().zip(&function.arguments) {
                self.see(argument, part);
            }
        } else {
            self.kinds[kind].seen.insert(value.clone());
        }
    }

    pub fn root(&self, mut kind: usize) -> usize {
        while self.parents[kind] != kind {
            kind = self.parents[kind];
        }
        kind
    }

    pub fn get(&self, kind: usize) -> &Kind {
        &self.kinds[self.root(kind)]
    }

    /// The predicate is in a rule that has been added.
    pub fn columns(&self, predicate: &Predicate) -> &[usize] {
        &self.columns[predicate]
    }

    /// Those of its variables.
    pub fn in_statement(&self, statement: Span) -> IndexSet<usize> {
        let own = self.by_statement.get(&statement).into_iter().flatten();
        own.map(|&kind| self.root(kind)).collect()
    }

    fn columns_for(&mut self, atom: &Atom) -> Vec<usize> {
        if !self.columns.contains_key(&atom.predicate()) {
            let columns = atom
                .arguments
                .iter()
                .map(|_| self.fresh(Kind::default()))
                .collect();
            self.columns.insert(atom.predicate(), columns);
        }
        self.columns[&atom.predicate()].clone()
    }

    fn fresh(&mut self, kind: Kind) -> usize {
        self.parents.push(self.kinds.len());
        self.kinds.push(kind);
        self.kinds.len() - 1
    }

    fn join_terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> usize {
        let joint = self.fresh(Kind::default());
        for term in terms {
            let kind = self.of_term(term);
            self.merge(joint, kind);
        }
        self.root(joint)
    }

    fn join_numbers<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> usize {
        let joint = self.join_terms(terms);
        self.kinds[joint].is_computed = true;
        joint
    }

    fn of_term(&mut self, term: &Term) -> usize {
        let mut kind = Kind::default();
        match term {
            _ if term.value().is_some() => kind.numbers.extend(term.value()),
            Term::Variable(variable) if self.variables.contains_key(variable) => {
                return self.variables[variable];
            }
            Term::Variable(variable) => {
                _ = self.variables.insert(variable.clone(), self.kinds.len())
            }
            // No user writes the constants of a translation.
            Term::Constant(name) if name.starts_with("aux_") => {}
            Term::Function(function) => {
                let parts = function
                    .arguments
                    .iter()
                    .map(|part| self.of_term(part))
                    .collect();
                kind.shapes.insert(Shape::of(function), parts);
            }
            _ if term.is_ground()
                && !term.has_subterm(Term::is_many_valued)
                && term.value().is_none() =>
            {
                kind.symbols.insert(term.clone());
            }
            Term::Unary(..) | Term::Binary(..) => {
                let joint = self.join_numbers(term.subterms());
                let is_open_range =
                    matches!(term, Term::Binary(BinaryOperator::Range, ..)) && !term.is_ground();
                self.kinds[joint].ends_range |= is_open_range;
                return joint;
            }
            _ => {}
        }
        self.fresh(kind)
    }

    /// The older one stays, so the paths to it are short and its values come first.
    fn merge(&mut self, one: usize, other: usize) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let [one, other] = [one, other].map(|kind| self.root(kind));
            if one == other {
                continue;
            }
            self.parents[one.max(other)] = one.min(other);
            let gone = mem::take(&mut self.kinds[one.max(other)]);
            let kept = &mut self.kinds[one.min(other)];
            kept.symbols.extend(gone.symbols);
            kept.numbers.extend(gone.numbers);
            kept.seen.extend(gone.seen);
            kept.is_computed |= gone.is_computed;
            kept.ends_range |= gone.ends_range;
            for (shape, parts) in gone.shapes {
                let own = kept.shapes.entry(shape).or_insert_with(|| parts.clone());
                pending.extend(own.iter().copied().zip(parts));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines, rules};

    #[test]
    fn joins_and_comparisons_make_one_kind() {
        let mut kinds = Kinds::default();
        for rule in rules("h(X) :- a(X,N), b(f(Y)), N+1 < Y, Y != 7. :- h(top), c(Z).") {
            kinds.add_rule(&rule.into_plain().unwrap());
        }
        let column = |name: &str, arity, place: usize| {
            kinds.root(
                kinds.columns(&Predicate {
                    name: name.into(),
                    arity,
                    negated: false,
                })[place],
            )
        };
        assert_eq!(lines(&kinds.get(column("a", 2, 0)).symbols), "top");
        assert_eq!(lines(&kinds.get(column("a", 2, 1)).numbers), "1 7");
        assert_eq!(
            kinds.root(kinds.get(column("b", 1, 0)).shapes[0][0]),
            column("a", 2, 1)
        );
        assert!(kinds.get(column("c", 1, 0)).symbols.is_empty());
    }
}
