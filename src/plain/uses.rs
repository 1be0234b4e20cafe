//! The atoms of a rule, and how it uses each.

use super::atom::Atom;
use super::head::{Directive, Head};
use super::literal::Literal;
use super::rule::Rule;
use super::simple::{Simple, SimpleKind};
use crate::syntax::{Sign, Use};

/// A rule, or a part of one, that holds atoms.
pub trait Atoms {
    fn each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom, Use));

    fn atoms(&self) -> Vec<(&Atom, Use)> {
        let mut atoms = Vec::new();
        self.each_atom(&mut |atom, role| atoms.push((atom, role)));
        atoms
    }

    /// The atoms that it can make true.
    fn derived_atoms(&self) -> Vec<&Atom> {
        let atoms = self.atoms().into_iter();
        let derived = atoms.filter(|&(_, role)| role == Use::Derived);
        derived.map(|(atom, _)| atom).collect()
    }

    /// All the others.
    fn read_atoms(&self) -> Vec<&Atom> {
        let read = self
            .atoms()
            .into_iter()
            .filter(|&(_, role)| role != Use::Derived);
        read.map(|(atom, _)| atom).collect()
    }
}

impl Simple {
    /// `positive` is the use of an atom without `not` in this place.
    fn visit_atom<'a>(&'a self, positive: Use, visit: &mut dyn FnMut(&'a Atom, Use)) {
        if let SimpleKind::Atom(sign, atom) = &self.kind {
            let role = match sign {
                Sign::Positive => positive,
                Sign::Not => Use::Negative,
                Sign::NotNot => Use::DoublyNegative,
            };
            visit(atom, role);
        }
    }
}

fn visit_aggregated<'a>(literals: &'a [Simple], visit: &mut dyn FnMut(&'a Atom, Use)) {
    for atom in literals.iter().filter_map(Simple::as_atom) {
        visit(atom, Use::Aggregated);
    }
}

impl Atoms for Literal {
    fn each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom, Use)) {
        match self {
            Literal::Simple(simple) => simple.visit_atom(Use::Positive, visit),
            Literal::Conditional(conditional) => visit_aggregated(&conditional.conclusions, visit),
            Literal::Aggregate(_) | Literal::Theory(..) => {}
        }
        for condition in self.conditions() {
            visit_aggregated(condition, visit);
        }
    }
}

impl Atoms for Head {
    fn each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom, Use)) {
        match self {
            Head::Disjunction(atoms) => atoms.iter().for_each(|atom| visit(atom, Use::Derived)),
            Head::Conditional(head) => {
                head.atoms.iter().for_each(|atom| visit(atom, Use::Derived));
                for literal in head.conditionals.iter().flat_map(|part| &part.conclusions) {
                    literal.visit_atom(Use::Derived, visit);
                }
            }
            Head::Choice(choice) => {
                for element in &choice.elements {
                    element.literal.visit_atom(Use::Derived, visit);
                }
            }
            Head::Theory(_) => {}
            Head::Directive(directive) => match &**directive {
                Directive::External { atom, .. } => visit(atom, Use::Derived),
                Directive::Heuristic { atom, .. } | Directive::Project(atom) => {
                    visit(atom, Use::Positive)
                }
                Directive::Cost(_) | Directive::Show(_) | Directive::Edge { .. } => {}
            },
        }
        for condition in self.conditions() {
            visit_aggregated(condition, visit);
        }
    }
}

impl Rule {
    /// Visits the atoms of `each_atom`, but for those of directives.
    pub fn each_atom_mut(&mut self, visit: &mut dyn FnMut(&mut Atom)) {
        match &mut self.head {
            Head::Disjunction(atoms) => atoms.iter_mut().for_each(&mut *visit),
            Head::Conditional(head) => head.atoms.iter_mut().for_each(&mut *visit),
            Head::Choice(_) | Head::Theory(_) | Head::Directive(_) => {}
        }
        let mut literals: Vec<&mut Simple> = Vec::new();
        let mut elements = self.head.elements_mut();
        for literal in &mut self.body {
            match literal {
                Literal::Simple(simple) => literals.push(simple),
                _ => elements.extend(literal.elements_mut()),
            }
        }
        for element in elements {
            literals.extend(element.literals.iter_mut().chain(element.condition));
        }
        for literal in literals {
            if let SimpleKind::Atom(_, atom) = &mut literal.kind {
                visit(atom);
            }
        }
    }
}

impl Atoms for Rule {
    fn each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom, Use)) {
        self.head.each_atom(visit);
        for literal in &self.body {
            literal.each_atom(visit);
        }
    }
}
