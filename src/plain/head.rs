//! What a rule concludes.

use super::aggregate::Choice;
use super::atom::Atom;
use super::literal::{Conditional, TheoryAtom};
use super::term::Term;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// With no atom this is a constraint. Any other literal of the source's head is in the body, negated.
    Disjunction(Vec<Atom>),
    Conditional(Box<ConditionalHead>),
    Choice(Box<Choice>),
    Theory(Box<TheoryAtom>),
    Directive(Box<Directive>),
}

/// A disjunction with conditional literals in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ConditionalHead {
    pub atoms: Vec<Atom>,
    pub conditionals: Vec<Conditional>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Directive {
    Cost(Cost),
    Show(Term),
    External {
        atom: Atom,
        value: Option<Term>,
    },
    Heuristic {
        atom: Atom,
        bias: Term,
        priority: Option<Term>,
        modifier: Term,
    },
    Project(Atom),
    Edge {
        from: Term,
        to: Term,
    },
}

/// A weak constraint, or an element of `#minimize`. `#maximize` is here with its weight negated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cost {
    pub weight: Term,
    pub level: Term,
    pub counting: Counting,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Counting {
    /// `[w@l, terms]`: equal tuples cost once, whichever rules give them.
    Tuples(Vec<Term>),
    /// DLV's `[w:l]`: each ground instance costs.
    Instances,
}

impl From<Atom> for Head {
    fn from(atom: Atom) -> Head {
        Head::Disjunction(vec![atom])
    }
}

impl From<Directive> for Head {
    fn from(directive: Directive) -> Head {
        Head::Directive(Box::new(directive))
    }
}

impl From<Choice> for Head {
    fn from(choice: Choice) -> Head {
        Head::Choice(Box::new(choice))
    }
}

impl Head {
    pub const FALSE: Head = Head::Disjunction(Vec::new());

    pub fn is_false(&self) -> bool {
        matches!(self, Head::Disjunction(atoms) if atoms.is_empty())
    }

    /// The atom of a normal rule.
    pub fn as_atom(&self) -> Option<&Atom> {
        match self {
            Head::Disjunction(atoms) if atoms.len() == 1 => atoms.first(),
            _ => None,
        }
    }

    pub fn is_choice(&self) -> bool {
        matches!(self, Head::Choice(_))
    }

    pub fn as_directive(&self) -> Option<&Directive> {
        match self {
            Head::Directive(directive) => Some(directive),
            _ => None,
        }
    }

    pub fn as_cost(&self) -> Option<&Cost> {
        match self.as_directive()? {
            Directive::Cost(cost) => Some(cost),
            _ => None,
        }
    }

    pub fn as_cost_mut(&mut self) -> Option<&mut Cost> {
        let Head::Directive(directive) = self else {
            return None;
        };
        match &mut **directive {
            Directive::Cost(cost) => Some(cost),
            _ => None,
        }
    }

    /// Whether the grounder alone reads the body, and takes every instance that it cannot rule out.
    pub fn is_decided_by_grounding(&self) -> bool {
        matches!(
            self.as_directive(),
            Some(Directive::External { .. } | Directive::Project(_))
        )
    }
}

impl Counting {
    pub fn tuple_mut(&mut self) -> &mut [Term] {
        match self {
            Counting::Tuples(tuple) => tuple,
            Counting::Instances => &mut [],
        }
    }
}
