//! Projects unused variables away before a join.
//!
//! `:- p(A,X,_), p(B,X,C), A < B.` joins every pair of rows. With `q(A,X) :- p(A,X,_).` it joins far fewer.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::database::internal_predicate;
use crate::plain::{
    Atom, FreshVariables, Literal, Rule, Sign, Simple, SimpleKind, Term, Terms, Variable,
};
use crate::text::Span;

/// Which variables are projected away.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Unused {
    #[default]
    Any,
    /// Only `_`, as in clingo.
    Anonymous,
    /// Any, and a projection keeps the atom's ground terms, so that it reads one step and not all so far.
    AnyInOneStep,
}

/// The rules, and after them those of the projections. Rules share a projection where they can.
pub fn project_unused(mut rules: Vec<Rule>, unused: Unused) -> Vec<Rule> {
    let mut projector = Projector {
        unused,
        ..Projector::default()
    };
    for rule in &mut rules {
        projector.rule(rule);
    }
    rules.extend(projector.projections.into_values());
    rules
}

#[derive(Default)]
struct Projector {
    unused: Unused,
    /// By the atom that they project.
    projections: IndexMap<Atom, Rule, FxBuildHasher>,
    /// Of the current rule's variables.
    occurrences: FxHashMap<Variable, usize>,
    origin: Span,
}

impl Projector {
    fn rule(&mut self, rule: &mut Rule) {
        self.origin = rule.origin;
        self.occurrences.clear();
        rule.each_variable(&mut |variable| {
            *self.occurrences.entry(variable.clone()).or_default() += 1
        });
        let joins = |literal: &&Literal| literal.as_simple().is_none_or(has_many_matches);
        let is_join = rule.body.iter().filter(joins).count() > 1;
        for literal in &mut rule.body {
            match literal {
                Literal::Simple(simple) if is_join => self.literal(simple),
                _ => {
                    for element in literal.elements_mut() {
                        self.condition(element.condition);
                    }
                }
            }
        }
    }

    fn condition(&mut self, condition: &mut [Simple]) {
        if condition
            .iter()
            .filter(|literal| has_many_matches(literal))
            .count()
            > 1
        {
            for literal in condition {
                self.literal(literal);
            }
        }
    }

    fn literal(&mut self, literal: &mut Simple) {
        let SimpleKind::Atom(Sign::Positive, atom) = &mut literal.kind else {
            return;
        };
        if !atom.has_subterm(|term| self.is_unused(term)) {
            return;
        }
        // What is computed stays with the rule, where its variables are needed.
        atom.replace_subterms(&mut |term| match term {
            _ if self.is_unused(term) => Some(Term::Anonymous),
            _ => term.is_computed().then(|| term.clone()),
        });
        let hides_blank = |term: &Term| term.is_computed() && term.has_subterm(Term::is_anonymous);
        if !atom.has_subterm(Term::is_anonymous) || atom.has_subterm(hides_blank) {
            return;
        }
        let stays = |term: &Term| {
            self.unused == Unused::AnyInOneStep && term.is_ground() && term.is_single_valued()
        };
        let (pattern, kept) = FreshVariables::default().project(atom, stays);
        let (variables, arguments): (Vec<Variable>, Vec<Term>) = kept.into_iter().unzip();
        let entry = self.projections.entry(pattern.clone());
        let name = internal_predicate(&pattern.to_string(), arguments.len()).name;
        let head = Atom::new(name.clone(), Term::variables(&variables), atom.span);
        entry.or_insert_with(|| Rule::new(head, vec![pattern.into()], self.origin));
        *atom = Atom::new(name, arguments, atom.span);
    }

    fn is_unused(&self, term: &Term) -> bool {
        term.is_anonymous()
            || term.as_variable().is_some_and(|variable| {
                self.unused != Unused::Anonymous && self.occurrences[variable] == 1
            })
    }
}

fn has_many_matches(literal: &Simple) -> bool {
    literal.has_subterm(Term::is_range)
        || literal
            .as_positive_atom()
            .is_some_and(|atom| !atom.is_ground())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines, rules};

    fn projected(text: &str) -> String {
        let flat = rules(text)
            .into_iter()
            .map(|rule| rule.into_plain().unwrap());
        lines(project_unused(flat.collect(), Unused::Any))
    }

    #[test]
    fn two_atoms_share_a_projection() {
        assert_eq!(
            projected(":- p(A,X,_), p(B,X+1,C), A < B."),
            ":- #p(V1,V2,_)(A,X), #p(V1,V2,_)(B,X+1), A < B. #p(V1,V2,_)(V1,V2) :- p(V1,V2,_)."
        );
    }

    #[test]
    fn nothing_is_projected_without_a_join_or_out_of_arithmetic() {
        for text in ["h(X) :- p(X,_), not q(X).", "h(X) :- p(X,Y+1), q(X)."] {
            assert_eq!(projected(text), text);
        }
    }
}
