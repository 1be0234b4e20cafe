//! The one form in which the rewrites look at arithmetic: a sum, and multiples of absolute values.

use crate::analysis::Linear;
use crate::plain::{BinaryOperator, Link, Relation, Term, Terms, UnaryOperator};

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
