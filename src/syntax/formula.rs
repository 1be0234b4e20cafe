//! Literals, and the formulas that heads and bodies are made of.

use derive_where::derive_where;

use super::{AggregateFunction, Atom, Builtin, Relation, Term};
use crate::text::Span;

#[derive(Clone, Debug)]
#[derive_where(PartialEq, Eq, Hash)]
pub enum Formula {
    Literal(Literal),
    And(Vec<Formula>, #[derive_where(skip)] Span),
    /// With no alternatives, this is the head of a constraint.
    Or(Vec<Formula>, #[derive_where(skip)] Span),
    /// `not` before a group.
    Not(Box<Formula>, #[derive_where(skip)] Span),
}

#[derive(Clone, Debug)]
#[derive_where(PartialEq, Eq, Hash)]
pub struct Literal {
    pub sign: Sign,
    pub kind: LiteralKind,
    #[derive_where(skip)]
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Positive,
    Not,
    NotNot,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LiteralKind {
    Atom(Atom),
    /// `a < b <= c`: one term more than there are relations.
    Comparison(Vec<Term>, Vec<Relation>),
    Boolean(bool),
    Builtin(Builtin, Vec<Term>),
    /// `literal : condition`
    Conditional(Box<Element>),
    /// In a head, a choice.
    Aggregate(Box<Aggregate>),
    Theory(Box<TheoryAtom>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Aggregate {
    /// `None` for bare braces, which count literals.
    pub function: Option<AggregateFunction>,
    /// The lower and upper bound, each read as `aggregate relation term`.
    pub bounds: [Option<(Relation, Term)>; 2],
    pub elements: Vec<Element>,
}

/// `terms : literal : condition`, of which each construct uses some parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Element {
    pub terms: Vec<Term>,
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TheoryAtom {
    pub name: Term,
    pub elements: Vec<Element>,
    /// The operator and term after the braces.
    pub guard: Option<Term>,
}

impl Formula {
    /// A conjunction, with conjunctions among `parts` spliced in. One part stands for itself.
    pub fn and(parts: Vec<Formula>, span: Span) -> Formula {
        let mut parts: Vec<_> = parts
            .into_iter()
            .flat_map(Formula::into_conjuncts)
            .collect();
        parts.shrink_to_fit();
        <[Formula; 1]>::try_from(parts)
            .map_or_else(|parts| Formula::And(parts, span), |[only]| only)
    }

    /// A disjunction, with disjunctions among `parts` spliced in. One part stands for itself.
    pub fn or(parts: Vec<Formula>, span: Span) -> Formula {
        let mut parts: Vec<_> = parts
            .into_iter()
            .flat_map(Formula::into_alternatives)
            .collect();
        parts.shrink_to_fit();
        <[Formula; 1]>::try_from(parts).map_or_else(|parts| Formula::Or(parts, span), |[only]| only)
    }

    pub fn into_conjuncts(self) -> Vec<Formula> {
        match self {
            Formula::And(parts, _) => parts,
            other => vec![other],
        }
    }

    pub fn into_alternatives(self) -> Vec<Formula> {
        match self {
            Formula::Or(parts, _) => parts,
            other => vec![other],
        }
    }

    pub fn conjuncts(&self) -> &[Formula] {
        match self {
            Formula::And(parts, _) => parts,
            other => std::slice::from_ref(other),
        }
    }

    pub fn alternatives(&self) -> &[Formula] {
        match self {
            Formula::Or(parts, _) => parts,
            other => std::slice::from_ref(other),
        }
    }

    pub fn parts(&self) -> &[Formula] {
        match self {
            Formula::Literal(_) => &[],
            Formula::And(parts, _) | Formula::Or(parts, _) => parts,
            Formula::Not(inner, _) => std::slice::from_ref(inner),
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Formula] {
        match self {
            Formula::Literal(_) => &mut [],
            Formula::And(parts, _) | Formula::Or(parts, _) => parts,
            Formula::Not(inner, _) => std::slice::from_mut(inner),
        }
    }

    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        literals_of(std::slice::from_ref(self))
    }

    pub fn each_literal_mut(&mut self, visit: &mut impl FnMut(&mut Literal)) {
        match self {
            Formula::Literal(literal) => visit(literal),
            _ => self
                .parts_mut()
                .iter_mut()
                .for_each(|part| part.each_literal_mut(visit)),
        }
    }

    pub fn as_literal(&self) -> Option<&Literal> {
        match self {
            Formula::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    pub fn is_literal(&self) -> bool {
        self.as_literal().is_some()
    }

    pub fn as_positive_atom(&self) -> Option<&Atom> {
        self.as_literal()?.as_positive_atom()
    }

    pub fn span(&self) -> Span {
        match self {
            Formula::Literal(literal) => literal.span,
            Formula::And(_, span) | Formula::Or(_, span) | Formula::Not(_, span) => *span,
        }
    }
}

/// The literals of some formulas, at any depth, from left to right.
pub(super) fn literals_of(formulas: &[Formula]) -> impl Iterator<Item = &Literal> {
    let mut current = formulas.iter();
    let mut suspended = Vec::new();
    std::iter::from_fn(move || {
        loop {
            match current.next() {
                Some(Formula::Literal(literal)) => return Some(literal),
                Some(group) => {
                    let rest = std::mem::replace(&mut current, group.parts().iter());
                    if rest.len() > 0 {
                        suspended.push(rest);
                    }
                }
                None => current = suspended.pop()?,
            }
        }
    })
}

impl From<Literal> for Formula {
    fn from(literal: Literal) -> Formula {
        Formula::Literal(literal)
    }
}

impl From<Atom> for Formula {
    fn from(atom: Atom) -> Formula {
        Formula::Literal(atom.into())
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Literal {
        Literal {
            sign: Sign::Positive,
            span: atom.span,
            kind: LiteralKind::Atom(atom),
        }
    }
}

impl Literal {
    pub fn positive(kind: LiteralKind, span: Span) -> Literal {
        Literal {
            sign: Sign::Positive,
            kind,
            span,
        }
    }

    pub fn comparison(left: Term, relation: Relation, right: Term) -> Literal {
        let span = left.span.to(right.span);
        Literal::positive(
            LiteralKind::Comparison(vec![left, right], vec![relation]),
            span,
        )
    }

    pub fn equality(left: Term, right: Term) -> Literal {
        Literal::comparison(left, Relation::Equal, right)
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        match &self.kind {
            LiteralKind::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    pub fn as_positive_atom(&self) -> Option<&Atom> {
        self.as_atom().filter(|_| self.sign == Sign::Positive)
    }

    pub fn is_conditional(&self) -> bool {
        matches!(self.kind, LiteralKind::Conditional(_))
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self.kind, LiteralKind::Comparison(..))
    }

    /// The comparisons that all hold when this literal does, with its sign worked in.
    pub fn links(&self) -> impl Iterator<Item = (&Term, Relation, &Term)> {
        let negated = self.sign == Sign::Not;
        let (terms, relations): (&[Term], &[Relation]) = match &self.kind {
            LiteralKind::Comparison(terms, relations) if !negated || relations.len() == 1 => {
                (terms, relations)
            }
            _ => (&[], &[]),
        };
        let signed = relations.iter().map(move |&relation| {
            if negated {
                relation.opposite()
            } else {
                relation
            }
        });
        terms
            .windows(2)
            .zip(signed)
            .map(|(pair, relation)| (&pair[0], relation, &pair[1]))
    }
}

impl Sign {
    pub fn negated(self) -> Sign {
        if self == Sign::Not {
            Sign::NotNot
        } else {
            Sign::Not
        }
    }
}
