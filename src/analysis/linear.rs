//! Linear terms: which arithmetic can be undone, and what it adds up to.

use indexmap::IndexMap;

use crate::plain::{BinaryOperator, Term, Terms, UnaryOperator, Variable};
use crate::text::Span;

/// Whether `a operator b = c` gives one operand a single value, once the `other` operand and `c` are known.
///
/// A factor that may be 0 does not. A constant without a value yet is taken to be another number.
pub fn can_undo(operator: BinaryOperator, other: &Term) -> bool {
    let has_one_value = || !other.has_subterm(Term::is_many_valued);
    match operator {
        BinaryOperator::Add | BinaryOperator::Subtract => has_one_value(),
        BinaryOperator::Multiply => {
            other.is_ground() && has_one_value() && other.value() != Some(0)
        }
        _ => false,
    }
}

/// The operand that clingo solves the term for: `X` in `-X`, and `2*X` in `2*X+1`.
pub fn solved_operand(term: &Term) -> Option<&Term> {
    match term {
        Term::Unary(UnaryOperator::Minus, operand, _) => Some(operand),
        Term::Binary(operator, operands, _) => {
            let [left, right] = &**operands;
            let (unknown, other) = if right.is_ground() {
                (left, right)
            } else {
                (right, left)
            };
            (other.is_ground() && can_undo(*operator, other)).then_some(unknown)
        }
        _ => None,
    }
}

/// For `t+3`, `3+t` and `t-3`: the operand `t`, and what is added to it.
pub fn as_offset(term: &Term) -> Option<(&Term, i64)> {
    let Term::Binary(operator, operands, _) = term else {
        return None;
    };
    let [left, right] = &**operands;
    match (operator, right.value()) {
        (BinaryOperator::Add, Some(amount)) => Some((left, amount.into())),
        (BinaryOperator::Subtract, Some(amount)) => Some((left, -i64::from(amount))),
        (BinaryOperator::Add, None) => Some((right, left.value()?.into())),
        _ => None,
    }
}

/// An integer that may depend on constants which the solver's command line can still change.
#[derive(Clone, Debug)]
pub struct Number {
    /// With the values that the constants have now.
    pub value: i64,
    /// How to compute it, if it depends on them.
    formula: Option<Term>,
}

impl From<i64> for Number {
    fn from(value: i64) -> Number {
        Number {
            value,
            formula: None,
        }
    }
}

impl Number {
    pub fn exact(&self) -> Option<i64> {
        self.formula.is_none().then_some(self.value)
    }

    /// `None` if it does not fit a term.
    pub fn to_term(&self) -> Option<Term> {
        let integer = || self.value.try_into().ok().map(Term::Integer);
        self.formula.clone().or_else(integer)
    }

    /// `None` on overflow, here and below.
    pub fn plus(self, other: Number) -> Option<Number> {
        match (self.exact(), other.exact()) {
            (Some(0), _) => Some(other),
            (_, Some(0)) => Some(self),
            (None, Some(amount)) if amount < 0 => {
                let value = self.value.checked_add(amount)?;
                self.combine(
                    BinaryOperator::Subtract,
                    amount.checked_neg()?.into(),
                    value,
                )
            }
            _ => {
                let value = self.value.checked_add(other.value)?;
                self.combine(BinaryOperator::Add, other, value)
            }
        }
    }

    pub fn times(self, other: Number) -> Option<Number> {
        match (self.exact(), other.exact()) {
            (Some(1), _) | (_, Some(0)) => Some(other),
            (_, Some(1)) | (Some(0), _) => Some(self),
            _ => {
                let value = self.value.checked_mul(other.value)?;
                self.combine(BinaryOperator::Multiply, other, value)
            }
        }
    }

    pub fn negated(self) -> Option<Number> {
        self.times((-1).into())
    }

    /// Rounded down. A formula rounds towards 0, so its value may be one higher.
    pub fn divided_by(self, positive: Number) -> Option<Number> {
        if positive.exact() == Some(1) {
            return Some(self);
        }
        let value = self.value.checked_div_euclid(positive.value)?;
        self.combine(BinaryOperator::Divide, positive, value)
    }

    fn combine(self, operator: BinaryOperator, other: Number, value: i64) -> Option<Number> {
        if self.formula.is_none() && other.formula.is_none() {
            return Some(value.into());
        }
        let formula = Term::binary(operator, self.to_term()?, other.to_term()?, Span::default());
        Some(Number {
            value,
            formula: Some(formula),
        })
    }
}

/// `Σ coefficient·variable + constant`
#[derive(Clone, Debug)]
pub struct Linear {
    pub coefficients: IndexMap<Variable, Number>,
    pub constant: Number,
}

impl From<Number> for Linear {
    fn from(constant: Number) -> Linear {
        Linear {
            coefficients: IndexMap::new(),
            constant,
        }
    }
}

impl Linear {
    /// The term as a sum. `estimate` gives the present value of a ground term with constants in it.
    pub fn of(term: &Term, estimate: &dyn Fn(&Term) -> Option<i64>) -> Option<Linear> {
        let of = |operand| Linear::of(operand, estimate);
        match term {
            Term::Variable(variable) => Some(Linear {
                coefficients: [(variable.clone(), 1.into())].into(),
                constant: 0.into(),
            }),
            Term::Unary(UnaryOperator::Minus, operand, _) => of(operand)?.times((-1).into()),
            Term::Binary(BinaryOperator::Add, sides, _) => of(&sides[0])?.plus(of(&sides[1])?),
            Term::Binary(BinaryOperator::Subtract, sides, _) => {
                of(&sides[0])?.minus(of(&sides[1])?)
            }
            Term::Binary(BinaryOperator::Multiply, sides, _) => {
                match [of(&sides[0])?, of(&sides[1])?] {
                    [factor, sum] | [sum, factor] if factor.coefficients.is_empty() => {
                        sum.times(factor.constant)
                    }
                    _ => None,
                }
            }
            _ => {
                let number = match term.value() {
                    Some(value) => i64::from(value).into(),
                    None => Number {
                        value: estimate(term)?,
                        formula: Some(term.clone()),
                    },
                };
                Some(number.into())
            }
        }
    }

    /// The term as a sum, if all its constants are integers.
    pub fn exact(term: &Term) -> Option<Linear> {
        Linear::of(term, &|_| None)
    }

    /// `left - right`, if both are exact. `-X` has a value for a symbol too, so it is no such sum.
    pub fn between(left: &Term, right: &Term) -> Option<Linear> {
        let is_unary = |term: &Term| matches!(term, Term::Unary(..));
        if left.has_subterm(is_unary) || right.has_subterm(is_unary) {
            return None;
        }
        Linear::exact(left)?.minus(Linear::exact(right)?)
    }

    /// The term as a sum in which any ground part counts as a number. If one is none, the term has no value.
    pub fn with_constants(term: &Term) -> Option<Linear> {
        Linear::of(term, &|inner| inner.is_ground().then_some(1))
    }

    /// What is added comes before what is subtracted. `None` unless the coefficients are integers.
    pub fn to_term(&self) -> Option<Term> {
        let combine = |operator, left, right| Term::binary(operator, left, right, Span::default());
        let mut parts = Vec::new();
        for (variable, coefficient) in &self.coefficients {
            let factor = i32::try_from(coefficient.exact()?).ok()?;
            let multiple = match factor.checked_abs()? {
                1 => variable.clone().into(),
                size => combine(
                    BinaryOperator::Multiply,
                    Term::Integer(size),
                    variable.clone().into(),
                ),
            };
            parts.push((factor < 0, multiple));
        }
        match self.constant.exact() {
            Some(0) => {}
            Some(..0) => parts.push((true, self.constant.clone().negated()?.to_term()?)),
            _ => parts.push((false, self.constant.to_term()?)),
        }
        parts.sort_by_key(|&(is_subtracted, _)| is_subtracted);
        let mut sum = None;
        for (is_subtracted, part) in parts {
            sum = Some(match (sum, is_subtracted) {
                (None, false) => part,
                (Some(sum), false) => combine(BinaryOperator::Add, sum, part),
                (sum, true) => combine(
                    BinaryOperator::Subtract,
                    sum.unwrap_or(Term::Integer(0)),
                    part,
                ),
            });
        }
        Some(sum.unwrap_or(Term::Integer(0)))
    }

    /// Where the sum is 0: a multiple of the variable, and what that equals.
    pub fn solved_for(&self, variable: &Variable) -> Option<(Term, Term)> {
        let mut rest = self.clone();
        let coefficient = rest
            .coefficients
            .shift_remove(variable)?
            .exact()
            .filter(|&value| value != 0)?;
        let multiple = Linear {
            coefficients: [(variable.clone(), coefficient.checked_abs()?.into())].into(),
            constant: 0.into(),
        };
        Some((
            multiple.to_term()?,
            rest.times((-coefficient.signum()).into())?.to_term()?,
        ))
    }

    pub fn plus(mut self, other: Linear) -> Option<Linear> {
        for (variable, coefficient) in other.coefficients {
            let own = self.coefficients.entry(variable).or_insert(0.into());
            *own = own.clone().plus(coefficient)?;
        }
        self.constant = self.constant.plus(other.constant)?;
        Some(self)
    }

    pub fn minus(self, other: Linear) -> Option<Linear> {
        self.plus(other.times((-1).into())?)
    }

    /// Its value, if its variables cancel out and no constant can change it.
    pub fn as_number(&self) -> Option<i64> {
        let mut coefficients = self.coefficients.values();
        self.constant
            .exact()
            .filter(|_| coefficients.all(|number| number.exact() == Some(0)))
    }

    pub fn times(mut self, factor: Number) -> Option<Linear> {
        for coefficient in self.coefficients.values_mut() {
            *coefficient = coefficient.clone().times(factor.clone())?;
        }
        self.constant = self.constant.times(factor)?;
        Some(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::term;

    fn sum(text: &str) -> Option<String> {
        let linear = Linear::of(&term(text), &|found| found.is_ground().then_some(5))?;
        let show = |number: &Number| number.to_term().unwrap().to_string();
        let parts = linear.coefficients.iter();
        let parts = parts.map(|(variable, number)| {
            format!("{} {}, ", show(number), variable.written().unwrap())
        });
        Some(parts.collect::<String>() + &show(&linear.constant))
    }

    #[test]
    fn sums_are_collected() {
        assert_eq!(sum("2*(X+1)-Y+X").unwrap(), "3 X, -1 Y, 2");
        assert_eq!(sum("X*n+n-1").unwrap(), "n X, n-1");
        assert_eq!(sum("X*Y"), None);
        assert_eq!(sum("X/2"), None);
    }

    #[test]
    fn only_what_has_one_solution_is_solved() {
        let solved = |text| solved_operand(&term(text)).map(Term::to_string);
        assert_eq!(solved("3-2*X").unwrap(), "2*X");
        assert_eq!(solved("X*n").unwrap(), "X");
        for text in ["X*0", "X*(1-1)", "X+Y", "X+X", "X+(1..2)", "X/1", "~X"] {
            assert_eq!(solved(text), None, "{text}");
        }
    }
}
