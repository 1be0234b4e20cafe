//! What the operators compute, as clingo defines them.

use super::{BinaryOperator, Term, TermKind, UnaryOperator};

impl UnaryOperator {
    /// The exact result, which may not fit 32 bits.
    pub fn apply(self, operand: i32) -> i64 {
        let operand = i64::from(operand);
        match self {
            Self::Minus => -operand,
            Self::Complement => !operand,
            Self::Absolute => operand.abs(),
        }
    }
}

impl BinaryOperator {
    /// The result, which may not fit 32 bits. `None` where it is undefined or, for a range, not one number.
    pub fn apply(self, left: i32, right: i32) -> Option<i64> {
        let (left, right) = (i64::from(left), i64::from(right));
        match self {
            Self::Range => None,
            Self::Xor => Some(left ^ right),
            Self::Or => Some(left | right),
            Self::And => Some(left & right),
            Self::Add => Some(left + right),
            Self::Subtract => Some(left - right),
            Self::Multiply => Some(left * right),
            Self::Divide => left.checked_div(right),
            Self::Modulo => left.checked_rem(right),
            Self::Power => match u32::try_from(right) {
                Ok(exponent) => Some(left.saturating_pow(exponent)),
                Err(_) => (left != 0).then_some(0),
            },
        }
    }

    /// Like `apply`, but `None` where clingo 6 differs: it rounds a quotient down, and has no negative exponents.
    pub fn apply_if_undisputed(self, left: i32, right: i32) -> Option<i64> {
        let is_disputed = match self {
            Self::Divide | Self::Modulo => {
                (left < 0) != (right < 0) && Self::Modulo.apply(left, right) != Some(0)
            }
            Self::Power => right < 0,
            _ => false,
        };
        self.apply(left, right).filter(|_| !is_disputed)
    }
}

impl Term {
    /// The value of arithmetic over integer literals, if it has one that fits.
    pub fn value(&self) -> Option<i32> {
        let exact = match (&self.kind, &self.arguments[..]) {
            (TermKind::Integer(value), _) => return Some(*value),
            (TermKind::Unary(operator), [operand]) => operator.apply(operand.value()?),
            (TermKind::Binary(operator), [left, right]) => {
                operator.apply(left.value()?, right.value()?)?
            }
            _ => return None,
        };
        exact.try_into().ok()
    }
}
