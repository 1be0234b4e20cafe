//! Which predicates are inputs, and which depend on a guess.

use crate::analysis::dependencies::Dependencies;
use crate::nested::NestedRule;
use crate::plain::{Atom, Atoms, Directive, Head, Literal, Predicate, Rule};

pub struct Predicates {
    pub dependencies: Dependencies,
    /// By the nodes of `dependencies`.
    is_guessed: Vec<bool>,
}

/// A rule, nested or flat.
pub trait AnyRule: Atoms {
    /// Whether its head leaves a choice, or a theory decides its body.
    fn is_guess(&self) -> bool;

    fn flat_head(&self) -> Option<&Head>;

    /// The atom, if it is an `#external`.
    fn external(&self) -> Option<&Atom> {
        match self.flat_head()?.as_directive()? {
            Directive::External { atom, .. } => Some(atom),
            _ => None,
        }
    }
}

fn is_theory_atom(literal: &Literal) -> bool {
    matches!(literal, Literal::Theory(..))
}

impl AnyRule for Rule {
    fn is_guess(&self) -> bool {
        self.head.as_atom().is_none() || self.body.iter().any(is_theory_atom)
    }

    fn flat_head(&self) -> Option<&Head> {
        Some(&self.head)
    }
}

impl AnyRule for NestedRule {
    fn is_guess(&self) -> bool {
        !self.head.is_definite() || self.body_literals().any(is_theory_atom)
    }

    fn flat_head(&self) -> Option<&Head> {
        self.head.as_flat()
    }
}

impl Predicates {
    pub fn of<'a, R: AnyRule + 'a>(rules: impl IntoIterator<Item = &'a R>) -> Predicates {
        let rules = Vec::from_iter(rules);
        let dependencies = Dependencies::of(rules.iter().copied());
        let mut roots = Vec::from_iter(dependencies.unstratified_edges().map(|edge| edge.from));
        for (number, rule) in rules.iter().enumerate() {
            if rule.is_guess() {
                roots.push(dependencies.rule_node(number));
            }
        }
        Predicates {
            is_guessed: dependencies.above(roots),
            dependencies,
        }
    }

    /// No rule derives it.
    pub fn is_input(&self, predicate: &Predicate) -> bool {
        !self.dependencies.is_derived(predicate)
    }

    /// It depends on a guess, or on a cycle through `not` or an aggregate. A grounder settles every other one.
    pub fn is_guessed(&self, predicate: &Predicate) -> bool {
        let node = self.dependencies.node(predicate);
        node.is_some_and(|node| self.is_guessed[node as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines, rules};

    #[test]
    fn a_guess_reaches_all_that_depends_on_it() {
        let text = "{ a } :- in. b :- a. c :- not in. d :- not e. e :- not d. (f, g) :- c. h :- &t{}. #external i.";
        let predicates = Predicates::of(&rules(text));
        let all = || predicates.dependencies.predicates();
        assert_eq!(
            lines(all().filter(|it| predicates.is_guessed(it))),
            "a/0 b/0 d/0 e/0 h/0 i/0"
        );
        assert_eq!(lines(all().filter(|it| predicates.is_input(it))), "in/0");
    }
}
