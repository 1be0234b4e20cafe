//! Keeps the sums that a rewrite makes up within 32 bits.
//!
//! `T-U > m` is computed without harm on Unix times, where `U+m` or `T+U` may not be. So a new sum is computed only
//! for values that pass a test, and the source rule stays for the others. The test divides before it adds, so it
//! cannot overflow itself.

use super::catalog::HelperRole;
use super::context::{HelperName, RuleContext};
use crate::plain::{Atom, BinaryOperator, Literal, Relation, Simple, Term, Terms, UnaryOperator};
use crate::text::Span;

/// The most that a sum can amount to, whatever the signs of its parts: `Σ factor·|part| + constant`.
#[derive(Default)]
pub struct Magnitude {
    parts: Vec<(i32, Term)>,
    constant: i32,
}

impl Magnitude {
    /// `None` if the numbers in the sum are too large by themselves.
    pub fn of(sum: &Term) -> Option<Magnitude> {
        let mut magnitude = Magnitude::default();
        magnitude.add(1, sum)?;
        Some(magnitude)
    }

    fn add(&mut self, factor: i32, term: &Term) -> Option<()> {
        let times = |number: i32| factor.checked_mul(number.checked_abs()?);
        match (term, term.value()) {
            (_, Some(number)) => self.constant = self.constant.checked_add(times(number)?)?,
            (Term::Binary(BinaryOperator::Add | BinaryOperator::Subtract, sides, _), _) => {
                self.add(factor, &sides[0])?;
                self.add(factor, &sides[1])?;
            }
            (Term::Binary(BinaryOperator::Multiply, sides, _), _) => {
                match (sides[0].value(), sides[1].value()) {
                    (Some(number), _) => self.add(times(number)?, &sides[1])?,
                    (_, Some(number)) => self.add(times(number)?, &sides[0])?,
                    (None, None) => self.parts.push((factor, term.clone())),
                }
            }
            (Term::Unary(UnaryOperator::Minus, operand, _), _) => self.add(factor, operand)?,
            _ => self.parts.push((factor, term.clone())),
        }
        Some(())
    }

    fn sum_of_factors(&self) -> Option<i32> {
        let mut factors = self.parts.iter().map(|(factor, _)| *factor);
        factors.try_fold(0, i32::checked_add)
    }

    /// One comparison for each part. Where none of them holds, the sum fits.
    pub fn tests_of_parts(&self, origin: Span) -> Option<Vec<Simple>> {
        let limit = (i32::MAX - self.constant).checked_div(self.sum_of_factors()?)?;
        let mut tests = Vec::new();
        for (_, part) in &self.parts {
            let quotient = Term::binary(
                BinaryOperator::Divide,
                part.clone(),
                Term::Integer(limit),
                origin,
            );
            tests.push(Simple::comparison(
                quotient,
                Relation::NotEqual,
                Term::Integer(0),
                origin,
            ));
        }
        (limit > 0).then_some(tests)
    }

    /// A comparison that holds only where the sum fits. Like the sum, it is undefined for a symbol.
    pub fn test(&self, origin: Span) -> Option<Simple> {
        let factors = self.sum_of_factors()?;
        let divisor = factors.checked_add(1)?;
        let mut total = None;
        for (factor, part) in &self.parts {
            let apply = |operator, left, right| Term::binary(operator, left, right, origin);
            let quotient = apply(BinaryOperator::Divide, part.clone(), Term::Integer(divisor));
            let mut share = Term::unary(UnaryOperator::Absolute, quotient, origin);
            if *factor != 1 {
                share = apply(BinaryOperator::Multiply, Term::Integer(*factor), share);
            }
            total = Some(match total {
                Some(total) => apply(BinaryOperator::Add, total, share),
                None => share,
            });
        }
        // Each quotient may have been rounded by almost 1.
        let limit = (i32::MAX - self.constant) / divisor - factors;
        (limit > 0).then_some(())?;
        Some(Simple::comparison(
            total?,
            Relation::LessOrEqual,
            Term::Integer(limit),
            origin,
        ))
    }
}

/// An atom for the values that fail a magnitude's `test`, where `binders` hold.
pub fn too_large(test: &Simple, binders: &[Literal], context: &mut RuleContext) -> Atom {
    let arguments = Term::variables(&test.variables());
    let body = [binders, &[test.clone().negate().into()]].concat();
    let rules = |large: &HelperName| vec![large.rule(&arguments[..], &body[..])];
    context
        .define_like(HelperRole::Exception, rules, |_| Vec::new())
        .of(arguments)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::term;

    /// `None` if some step passes 32 bits.
    fn value_at(term: &Term, x: i32, y: i32) -> Option<i32> {
        let exact = match term {
            Term::Variable(variable) => {
                return Some(if variable.written()? == "X" { x } else { y });
            }
            Term::Unary(operator, operand, _) => operator.apply(value_at(operand, x, y)?),
            Term::Binary(operator, sides, _) => {
                operator.apply(value_at(&sides[0], x, y)?, value_at(&sides[1], x, y)?)?
            }
            other => return other.value(),
        };
        exact.try_into().ok()
    }

    #[test]
    fn what_passes_the_test_fits_and_the_test_always_does() {
        let edges = [
            i32::MIN,
            -1_800_000_000,
            -1 << 30,
            -1,
            0,
            7,
            715_827_882,
            1 << 30,
            i32::MAX,
        ];
        for text in ["X+Y", "X-Y", "2*X-3*Y+1000", "0-X-Y", "X+Y+2000000000"] {
            let sum = term(text);
            let test = Magnitude::of(&sum).unwrap().test(Span::default()).unwrap();
            let mut passed = 0;
            for (x, y) in edges.iter().flat_map(|&x| edges.map(|y| (x, y))) {
                let value = |term: &Term| value_at(term, x, y);
                let link = test.links().next().unwrap();
                if value(link.left).unwrap() <= value(link.right).unwrap() {
                    assert!(value(&sum).is_some(), "{text} at {x}, {y}");
                    passed += 1;
                }
            }
            assert!(passed >= 9, "{text}");
        }
    }
}
