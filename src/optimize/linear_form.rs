//! The one form in which the rewrites look at arithmetic: a sum, and multiples of absolute values.

use super::build::compute;
use crate::analysis::{Linear, Number};
use crate::plain::{
    BinaryOperator, FreshVariables, Link, Reach, Relation, Simple, Term, Terms, UnaryOperator,
    Variable,
};
use crate::text::Span;

/// `sum + Σ factor·|inner|`. Any ground part counts as a number: if it is none, the whole has no value.
pub struct LinearForm<'a> {
    pub sum: Linear,
    pub absolutes: Vec<(i64, &'a Term)>,
}

impl<'a> LinearForm<'a> {
    /// `left - right`. `None` if it is not linear, or a side is a negation, which has a value for a symbol too.
    pub fn between(left: &'a Term, right: &'a Term) -> Option<LinearForm<'a>> {
        let may_be_number = |side: &Term| {
            !matches!(
                side,
                Term::Function(_) | Term::String(_) | Term::Infimum | Term::Supremum
            )
        };
        let is_negation = |side: &Term| matches!(side, Term::Unary(UnaryOperator::Minus, ..));
        if ![left, right]
            .into_iter()
            .all(|side| may_be_number(side) && !is_negation(side))
        {
            return None;
        }
        let mut form = LinearForm {
            sum: Linear::exact(&Term::Integer(0))?,
            absolutes: Vec::new(),
        };
        form.add(1, left)?;
        form.add(-1, right)?;
        Some(form)
    }

    /// For `<`, `<=`, `>` and `>=`: the comparison as one of the first two, and its greater side minus its lesser.
    pub fn of_order(link: Link<'a>) -> Option<(Link<'a>, LinearForm<'a>)> {
        let link = match link.relation {
            Relation::Less | Relation::LessOrEqual => link,
            Relation::Greater | Relation::GreaterOrEqual => link.mirrored(),
            Relation::Equal | Relation::NotEqual => return None,
        };
        Some((link, LinearForm::between(link.right, link.left)?))
    }

    fn add(&mut self, factor: i64, term: &'a Term) -> Option<()> {
        if let Some(sum) = Linear::with_constants(term) {
            self.sum = self.sum.clone().plus(sum.times(factor.into())?)?;
            return Some(());
        }
        let times = |number: &Term| factor.checked_mul(number.value()?.into());
        match term {
            Term::Unary(UnaryOperator::Absolute, inner, _) => self.absolutes.push((factor, inner)),
            Term::Unary(UnaryOperator::Minus, operand, _) => self.add(-factor, operand)?,
            Term::Binary(operator, sides, _) => match (operator, &**sides) {
                (BinaryOperator::Add, [left, right]) => {
                    self.add(factor, left).and(self.add(factor, right))?
                }
                (BinaryOperator::Subtract, [left, right]) => {
                    self.add(factor, left).and(self.add(-factor, right))?
                }
                (BinaryOperator::Multiply, [number, other] | [other, number])
                    if number.is_ground() =>
                {
                    self.add(times(number)?, other)?
                }
                _ => return None,
            },
            _ => return None,
        }
        Some(())
    }

    /// Sums of which it is the greatest, so that it is positive just where one of them is.
    pub fn cases(&self) -> Option<Vec<Linear>> {
        match self.absolutes[..] {
            [] => Some(vec![self.sum.clone()]),
            [(factor @ 1.., inner)] => {
                let inner = Linear::with_constants(inner)?;
                let case = |factor: i64| inner.clone().times(factor.into())?.plus(self.sum.clone());
                Some(vec![case(factor)?, case(-factor)?])
            }
            _ => None,
        }
    }
}

/// `Σ factor·part + constant`, where a part is a variable or any term that is not linear.
#[derive(Clone)]
pub struct Summands {
    pub parts: Vec<(i32, Term)>,
    pub constant: i32,
}

impl Summands {
    /// `None` if a number gets too large.
    pub fn of(term: &Term) -> Option<Summands> {
        let is_part = |term: &Term| match term {
            Term::Variable(_)
            | Term::Unary(UnaryOperator::Minus, ..)
            | Term::Binary(BinaryOperator::Add | BinaryOperator::Subtract, ..) => false,
            Term::Binary(BinaryOperator::Multiply, sides, _) => {
                sides.iter().all(|side| side.value().is_none())
            }
            _ => term.value().is_none(),
        };
        let mut lifted = term.clone();
        let equations = FreshVariables::for_rule(term).lift(&mut lifted, is_part, Reach::Global);
        let linear = Linear::exact(&lifted)?;
        let small = |number: &Number| {
            i32::try_from(number.exact()?)
                .ok()
                .filter(|&it| it != i32::MIN)
        };
        let mut parts = Vec::new();
        for (variable, factor) in &linear.coefficients {
            let variable = Term::from(variable.clone());
            let lifted = equations
                .iter()
                .flat_map(Simple::links)
                .find(|link| *link.left == variable);
            parts.push((
                small(factor)?,
                lifted.map_or(variable.clone(), |link| link.right.clone()),
            ));
        }
        Some(Summands {
            parts,
            constant: small(&linear.constant)?,
        })
    }

    pub fn between(left: &Term, right: &Term) -> Option<Summands> {
        Summands::of(&compute(left, BinaryOperator::Subtract, right))
    }

    /// For `<`, `<=`, `>` and `>=`: what is 0 or more just where the comparison holds of numbers.
    pub fn slack(link: Link) -> Option<Summands> {
        match link.relation {
            Relation::Less => Summands::between(link.right, link.left)?.plus(-1),
            Relation::LessOrEqual => Summands::between(link.right, link.left),
            Relation::Greater | Relation::GreaterOrEqual => Summands::slack(link.mirrored()),
            Relation::Equal | Relation::NotEqual => None,
        }
    }

    pub fn plus(mut self, amount: i32) -> Option<Summands> {
        self.constant = self
            .constant
            .checked_add(amount)
            .filter(|&it| it != i32::MIN)?;
        Some(self)
    }

    pub fn negated(mut self) -> Summands {
        self.parts
            .iter_mut()
            .for_each(|(factor, _)| *factor = -*factor);
        self.constant = -self.constant;
        self
    }

    /// Takes the variable out, and gives its factor. `None` if it stands inside a part.
    pub fn take(&mut self, variable: &Variable) -> Option<i32> {
        let place = self
            .parts
            .iter()
            .position(|(_, part)| part.as_variable() == Some(variable));
        let factor = place.map_or(0, |place| self.parts.remove(place).0);
        let is_inside = self
            .parts
            .iter()
            .any(|(_, part)| part.variables().contains(variable));
        (!is_inside).then_some(factor)
    }

    pub fn to_term(&self) -> Option<Term> {
        let mut fresh = FreshVariables::default();
        let mut linear = Linear::from(Number::from(i64::from(self.constant)));
        for (factor, _) in &self.parts {
            let stand_in = fresh.generated(Reach::Global, Span::default());
            linear
                .coefficients
                .insert(stand_in, i64::from(*factor).into());
        }
        let mut term = linear.to_term()?;
        term.substitute(|stand_in| {
            Some(
                self.parts[linear.coefficients.get_index_of(stand_in)?]
                    .1
                    .clone(),
            )
        });
        Some(term)
    }
}

/// Whether one of the comparisons says that the arithmetic term is 0 or more.
pub fn is_never_negative<'a>(term: &'a Term, links: impl Iterator<Item = Link<'a>>) -> bool {
    let Some(own) = Linear::exact(term).filter(|_| matches!(term, Term::Binary(..))) else {
        return false;
    };
    links.filter_map(LinearForm::of_order).any(|(link, gap)| {
        let least_gap = i64::from(link.relation == Relation::Less);
        let excess = own.clone().minus(gap.sum).and_then(|rest| rest.as_number());
        gap.absolutes.is_empty() && excess.is_some_and(|excess| least_gap + excess >= 0)
    })
}
