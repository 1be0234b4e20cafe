//! Nested rules.

use std::fmt;

use derive_where::derive_where;

use super::formula::{Formula, formulas, literals_of};
use crate::plain::{
    Atom, Atoms, Block, Head, Literal, Program, Rule, Simple, Speller, Statement, Term, Terms, Use,
};
use crate::syntax::{self, Dialect};
use crate::text::Span;

pub type NestedProgram = Program<NestedRule>;

#[derive(Clone, Debug)]
#[derive_where(PartialEq, Eq, Hash)]
pub struct NestedRule {
    pub head: NestedHead,
    /// A conjunction of literals and disjunctions.
    pub body: Vec<Formula>,
    /// DLV's arithmetic, `#min` and `#max` keep their own meaning until a pass spells it out.
    pub dialect: Dialect,
    /// The source statement that the rule came from.
    #[derive_where(skip)]
    pub origin: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NestedHead {
    Flat(Head),
    /// There is a conjunction in it.
    Grouped(Formula<Atom>),
}

impl<H: Into<Head>> From<H> for NestedHead {
    fn from(head: H) -> NestedHead {
        NestedHead::Flat(head.into())
    }
}

impl From<Formula<Atom>> for NestedHead {
    fn from(head: Formula<Atom>) -> NestedHead {
        if head.alternatives().iter().all(Formula::is_literal) {
            let atoms = head.into_alternatives().into_iter();
            Head::Disjunction(atoms.filter_map(Formula::into_literal).collect()).into()
        } else {
            NestedHead::Grouped(head)
        }
    }
}

impl NestedHead {
    pub fn as_flat(&self) -> Option<&Head> {
        match self {
            NestedHead::Flat(head) => Some(head),
            NestedHead::Grouped(_) => None,
        }
    }

    pub fn as_grouped(&self) -> Option<&Formula<Atom>> {
        match self {
            NestedHead::Flat(_) => None,
            NestedHead::Grouped(head) => Some(head),
        }
    }

    /// The head as a formula, if it is made of atoms alone.
    pub fn to_formula(&self, span: Span) -> Option<Formula<Atom>> {
        match self {
            NestedHead::Flat(Head::Disjunction(atoms)) => {
                let atoms = atoms.iter().cloned().map(Formula::Literal);
                Some(Formula::or(atoms.collect(), span))
            }
            NestedHead::Flat(_) => None,
            NestedHead::Grouped(head) => Some(head.clone()),
        }
    }

    /// As [`Head::derivable`].
    pub fn derivable(&self) -> Vec<(Atom, Vec<Simple>)> {
        match self {
            NestedHead::Flat(head) => head.derivable(),
            NestedHead::Grouped(head) => head
                .literals()
                .map(|atom| (atom.clone(), Vec::new()))
                .collect(),
        }
    }

    /// Whether it makes some atoms true and leaves nothing to choose.
    pub fn is_definite(&self) -> bool {
        match self {
            NestedHead::Flat(head) => head.as_atom().is_some(),
            NestedHead::Grouped(head) => head.conjuncts().iter().all(Formula::is_literal),
        }
    }
}

impl NestedRule {
    /// Another rule that comes from the same source.
    pub fn derive(&self, head: impl Into<NestedHead>, body: Vec<Formula>) -> NestedRule {
        NestedRule {
            head: head.into(),
            body,
            dialect: self.dialect,
            origin: self.origin,
        }
    }

    pub fn with_body(&self, body: Vec<Formula>) -> NestedRule {
        self.derive(self.head.clone(), body)
    }

    pub fn is_constraint(&self) -> bool {
        self.head.as_flat().is_some_and(Head::is_false)
    }

    /// Whether the rule is one ground atom and nothing else.
    pub fn is_fact(&self) -> bool {
        let atom = self.head.as_flat().and_then(Head::as_atom);
        self.body.is_empty() && atom.is_some_and(Terms::is_ground)
    }

    pub fn is_flat(&self) -> bool {
        self.head.as_flat().is_some() && self.body.iter().all(Formula::is_literal)
    }

    /// The body's literals at any depth.
    pub fn body_literals(&self) -> impl Iterator<Item = &Literal> {
        literals_of(&self.body)
    }

    /// The body's literals that stand outside every group.
    pub fn ungrouped_literals(&self) -> impl Iterator<Item = &Literal> {
        self.body.iter().filter_map(Formula::as_literal)
    }

    /// Replaces each literal of the body by the formula that `replace` makes of it.
    pub fn map_body<E>(
        mut self,
        replace: &mut impl FnMut(Literal) -> Result<Formula, E>,
    ) -> Result<NestedRule, E> {
        let body = Formula::And(self.body, self.origin).map_literals(replace)?;
        self.body = body.into_conjuncts();
        Ok(self)
    }

    /// A statement of its own for a generated rule. If it is nested, the output shows it above its flat rules.
    pub fn into_statement(self) -> Statement<NestedRule> {
        let heading = (!self.is_flat()).then(|| self.to_string());
        let (origin, raw_strings) = (self.origin, self.dialect == Dialect::Dlv);
        let mut block = Block::new(vec![self], origin, raw_strings);
        block.heading = heading;
        Statement::Rules(block)
    }

    /// The same rule as a plain one. If it is not flat, it is handed back.
    pub fn into_plain(self) -> Result<Rule, NestedRule> {
        match self.head {
            NestedHead::Flat(head) if self.body.iter().all(Formula::is_literal) => {
                let body = self.body.into_iter().filter_map(Formula::into_literal);
                Ok(Rule::new(head, body.collect(), self.origin))
            }
            head => Err(NestedRule { head, ..self }),
        }
    }
}

impl From<Rule> for NestedRule {
    fn from(rule: Rule) -> NestedRule {
        NestedRule {
            head: rule.head.into(),
            body: formulas(rule.body),
            dialect: Dialect::Clingo,
            origin: rule.origin,
        }
    }
}

impl Terms for NestedHead {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        match self {
            NestedHead::Flat(head) => head.each_term(visit),
            NestedHead::Grouped(head) => head.each_term(visit),
        }
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        match self {
            NestedHead::Flat(head) => head.each_term_mut(visit),
            NestedHead::Grouped(head) => head.each_term_mut(visit),
        }
    }
}

impl Terms for NestedRule {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.head.each_term(visit);
        self.body.each_term(visit);
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.head.each_term_mut(visit);
        self.body.each_term_mut(visit);
    }
}

impl Atoms for NestedRule {
    fn each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom, Use)) {
        match &self.head {
            NestedHead::Flat(head) => head.each_atom(visit),
            NestedHead::Grouped(head) => head.literals().for_each(|atom| visit(atom, Use::Derived)),
        }
        for literal in self.body_literals() {
            literal.each_atom(visit);
        }
    }
}

impl fmt::Display for NestedRule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let speller = Speller::distinct(self);
        let head = match &self.head {
            NestedHead::Flat(head) => speller.head(head),
            NestedHead::Grouped(head) => syntax::Head::Formula(head.to_syntax(&speller)),
        };
        let body = self.body.iter().map(|part| part.to_syntax(&speller));
        let spelt = syntax::Rule {
            head,
            body: body.collect(),
            dialect: self.dialect,
            span: self.origin,
        };
        spelt.fmt(f)
    }
}
