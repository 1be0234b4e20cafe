//! The literals of a body.

use derive_where::derive_where;

use super::aggregate::Aggregate;
use super::atom::Atom;
use super::simple::{Link, Simple};
use super::term::Term;
use super::variable::Variable;
use crate::syntax::{Name, Relation, Sign};
use crate::text::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Simple(Simple),
    Aggregate(Box<Aggregate>),
    Conditional(Box<Conditional>),
    Theory(Sign, Box<TheoryAtom>),
}

/// `conclusion : condition`
#[derive(Clone, Debug)]
#[derive_where(PartialEq, Eq, Hash)]
pub struct Conditional {
    /// The cases of one written literal. In a body one of them must hold, and in a head all do.
    pub conclusions: Vec<Simple>,
    pub condition: Vec<Simple>,
    #[derive_where(skip)]
    pub span: Span,
}

#[derive(Clone, Debug)]
#[derive_where(PartialEq, Eq, Hash)]
pub struct TheoryAtom {
    pub name: Term,
    pub elements: Vec<TheoryElement>,
    /// The operator and term after the braces.
    pub guard: Option<TheoryTerm>,
    #[derive_where(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TheoryElement {
    pub tuple: Vec<TheoryTerm>,
    pub condition: Vec<Simple>,
}

/// Text in the user's own grammar, of which only the variables are understood.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TheoryTerm {
    /// Each variable, after the text before it.
    pub pieces: Vec<(Name, Term)>,
    pub rest: Name,
}

impl From<Simple> for Literal {
    fn from(simple: Simple) -> Literal {
        Literal::Simple(simple)
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Literal {
        Literal::Simple(atom.into())
    }
}

impl From<Aggregate> for Literal {
    fn from(aggregate: Aggregate) -> Literal {
        Literal::Aggregate(Box::new(aggregate))
    }
}

impl From<Conditional> for Literal {
    fn from(conditional: Conditional) -> Literal {
        Literal::Conditional(Box::new(conditional))
    }
}

impl Literal {
    pub fn span(&self) -> Span {
        match self {
            Literal::Simple(simple) => simple.span,
            Literal::Aggregate(aggregate) => aggregate.span,
            Literal::Conditional(conditional) => conditional.span,
            Literal::Theory(_, atom) => atom.span,
        }
    }

    /// How many `not` stand before it.
    pub fn sign(&self) -> Sign {
        match self {
            Literal::Simple(simple) => simple.sign(),
            Literal::Aggregate(aggregate) => aggregate.sign,
            Literal::Conditional(_) => Sign::Positive,
            Literal::Theory(sign, _) => *sign,
        }
    }

    /// `not self`. A conditional literal has no negation.
    pub fn negate(self) -> Option<Literal> {
        match self {
            Literal::Simple(simple) => Some(simple.negate().into()),
            Literal::Aggregate(mut aggregate) => {
                aggregate.sign = aggregate.sign.negated();
                Some(Literal::Aggregate(aggregate))
            }
            Literal::Conditional(_) => None,
            Literal::Theory(sign, atom) => Some(Literal::Theory(sign.negated(), atom)),
        }
    }

    pub fn as_simple(&self) -> Option<&Simple> {
        match self {
            Literal::Simple(simple) => Some(simple),
            _ => None,
        }
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        self.as_simple()?.as_atom()
    }

    pub fn as_positive_atom(&self) -> Option<&Atom> {
        self.as_simple()?.as_positive_atom()
    }

    /// The two sides of `N = #sum{ … }`, with any function.
    pub fn as_assignment(&self) -> Option<(&Variable, &Aggregate)> {
        let Literal::Aggregate(aggregate) = self else {
            return None;
        };
        let [bound] = Vec::from_iter(aggregate.bounds.iter())[..] else {
            return None;
        };
        let is_equation = aggregate.sign == Sign::Positive && bound.relation == Relation::Equal;
        Some((bound.term.as_variable().filter(|_| is_equation)?, aggregate))
    }

    pub fn is_comparison(&self) -> bool {
        self.as_simple().is_some_and(Simple::is_comparison)
    }

    /// The comparisons that all hold when this literal does.
    pub fn links(&self) -> impl Iterator<Item = Link<'_>> {
        self.as_simple().into_iter().flat_map(Simple::links)
    }
}
