//! The terms of a written rule and of its parts.
//!
//! A term is *global* when it stands outside the elements of aggregates, conditional literals and
//! theory atoms.

use super::builtin::Builtin;
use super::formula::{Element, Formula, Literal, LiteralKind};
use super::rule::{Head, Rule};
use super::term::Term;

impl Literal {
    pub fn global_terms(&self) -> impl Iterator<Item = &Term> {
        let (terms, others): (&[Term], _) = match &self.kind {
            LiteralKind::Atom(atom) => (&atom.arguments, [None, None]),
            LiteralKind::Comparison(terms, _) | LiteralKind::Builtin(_, terms) => {
                (terms, [None, None])
            }
            LiteralKind::Aggregate(aggregate) => (
                &[],
                aggregate
                    .bounds
                    .each_ref()
                    .map(|b| b.as_ref().map(|b| &b.1)),
            ),
            LiteralKind::Theory(atom) => (&[], [Some(&atom.name), atom.guard.as_ref()]),
            LiteralKind::Boolean(_) | LiteralKind::Conditional(_) => (&[], [None, None]),
        };
        terms.iter().chain(others.into_iter().flatten())
    }

    pub fn global_terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let (terms, others): (&mut [Term], _) = match &mut self.kind {
            LiteralKind::Atom(atom) => (&mut atom.arguments, [None, None]),
            LiteralKind::Comparison(terms, _) | LiteralKind::Builtin(_, terms) => {
                (terms, [None, None])
            }
            LiteralKind::Aggregate(aggregate) => (
                &mut [],
                aggregate
                    .bounds
                    .each_mut()
                    .map(|b| b.as_mut().map(|b| &mut b.1)),
            ),
            LiteralKind::Theory(atom) => (&mut [], [Some(&mut atom.name), atom.guard.as_mut()]),
            LiteralKind::Boolean(_) | LiteralKind::Conditional(_) => (&mut [], [None, None]),
        };
        terms.iter_mut().chain(others.into_iter().flatten())
    }

    pub fn elements(&self) -> &[Element] {
        match &self.kind {
            LiteralKind::Conditional(element) => std::slice::from_ref(element),
            LiteralKind::Aggregate(aggregate) => &aggregate.elements,
            LiteralKind::Theory(atom) => &atom.elements,
            _ => &[],
        }
    }

    pub fn elements_mut(&mut self) -> &mut [Element] {
        match &mut self.kind {
            LiteralKind::Conditional(element) => std::slice::from_mut(element),
            LiteralKind::Aggregate(aggregate) => &mut aggregate.elements,
            LiteralKind::Theory(atom) => &mut atom.elements,
            _ => &mut [],
        }
    }

    /// The global terms, then those of the elements.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.global_terms()
            .chain(self.elements().iter().flat_map(Element::all_terms))
    }

    pub fn each_term_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        self.global_terms_mut().for_each(&mut *visit);
        self.elements_mut()
            .iter_mut()
            .flat_map(Element::all_terms_mut)
            .for_each(visit);
    }
}

impl Element {
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.literal.iter().chain(&self.condition)
    }

    pub fn all_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms
            .iter()
            .chain(self.literals().flat_map(Literal::global_terms))
    }

    pub fn all_terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let literals = self.literal.iter_mut().chain(&mut self.condition);
        self.terms
            .iter_mut()
            .chain(literals.flat_map(Literal::global_terms_mut))
    }
}

impl Formula {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.literals().flat_map(Literal::terms)
    }
}

impl Head {
    /// The terms of a directive, with the arguments of its atom.
    pub fn directive_terms(&self) -> Vec<&Term> {
        match self {
            Head::Formula(_) => Vec::new(),
            Head::Cost {
                weight,
                level,
                tuple,
                ..
            } => [weight, level].into_iter().chain(tuple).collect(),
            Head::Show(term) | Head::Edge(term) => vec![term],
            Head::External { atom, value } => atom.arguments.iter().chain(value).collect(),
            Head::Heuristic {
                atom,
                bias,
                priority,
                modifier,
            } => atom
                .arguments
                .iter()
                .chain([bias, modifier])
                .chain(priority)
                .collect(),
            Head::Project(atom) => atom.arguments.iter().collect(),
        }
    }
}

impl Rule {
    /// Visits the terms of `terms`.
    pub fn each_term_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        let directive_terms: Vec<&mut Term> = match &mut self.head {
            Head::Formula(head) => {
                head.each_literal_mut(&mut |literal| literal.each_term_mut(visit));
                Vec::new()
            }
            Head::Cost {
                weight,
                level,
                tuple,
                ..
            } => [weight, level].into_iter().chain(tuple).collect(),
            Head::Show(term) | Head::Edge(term) => vec![term],
            Head::External { atom, value } => atom.arguments.iter_mut().chain(value).collect(),
            Head::Heuristic {
                atom,
                bias,
                priority,
                modifier,
            } => atom
                .arguments
                .iter_mut()
                .chain([bias, modifier])
                .chain(priority)
                .collect(),
            Head::Project(atom) => atom.arguments.iter_mut().collect(),
        };
        directive_terms.into_iter().for_each(&mut *visit);
        for part in &mut self.body {
            part.each_literal_mut(&mut |literal| literal.each_term_mut(visit));
        }
    }

    pub fn global_head_terms(&self) -> impl Iterator<Item = &Term> {
        self.head
            .directive_terms()
            .into_iter()
            .chain(self.head_literals().flat_map(Literal::global_terms))
    }

    pub fn global_terms(&self) -> impl Iterator<Item = &Term> {
        self.global_head_terms()
            .chain(self.body_literals().flat_map(Literal::global_terms))
    }

    pub fn head_terms(&self) -> impl Iterator<Item = &Term> {
        self.head
            .directive_terms()
            .into_iter()
            .chain(self.head_literals().flat_map(Literal::terms))
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.head_terms()
            .chain(self.body_literals().flat_map(Literal::terms))
    }

    pub fn find_term(&self, test: impl Fn(&Term) -> bool) -> Option<&Term> {
        self.terms().find_map(|term| term.find(&test))
    }

    /// The built-ins that it calls, in its elements too.
    pub fn builtins(&self) -> impl Iterator<Item = Builtin> {
        let elements = self.literals().flat_map(Literal::elements);
        let literals = self.literals().chain(elements.flat_map(Element::literals));
        literals.filter_map(|literal| match literal.kind {
            LiteralKind::Builtin(builtin, _) => Some(builtin),
            _ => None,
        })
    }
}
