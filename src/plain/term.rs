//! Terms.

use derive_where::derive_where;

use super::variable::Variable;
use crate::syntax::{BinaryOperator, Name, UnaryOperator};
use crate::text::Span;

#[derive(Clone, Debug)]
#[derive_where(PartialEq, Eq, Hash)]
pub enum Term {
    Integer(i32),
    /// The content, without quotes or escapes.
    String(Name),
    Constant(Name),
    Infimum,
    Supremum,
    /// DLV's `#maxint`.
    MaxInt,
    Variable(Variable),
    /// A part of a pattern that matching skips.
    Anonymous,
    Function(Box<Function>),
    Unary(UnaryOperator, Box<Term>, #[derive_where(skip)] Span),
    Binary(BinaryOperator, Box<[Term; 2]>, #[derive_where(skip)] Span),
    ScriptCall(Box<ScriptCall>),
}

/// A value that matching can take apart again.
#[derive(Clone, Debug)]
#[derive_where(PartialEq, Eq, Hash)]
pub struct Function {
    pub functor: Functor,
    pub arguments: Vec<Term>,
    #[derive_where(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Functor {
    Named(Name),
    Tuple,
    /// `[H|T]`
    Cons,
    /// `[]`
    Nil,
}

/// `@f(…)`, which may have any number of values.
#[derive(Clone, Debug)]
#[derive_where(PartialEq, Eq, Hash)]
pub struct ScriptCall {
    pub name: Name,
    pub arguments: Vec<Term>,
    #[derive_where(skip)]
    pub span: Span,
}

impl From<Variable> for Term {
    fn from(variable: Variable) -> Term {
        Term::Variable(variable)
    }
}

impl Term {
    pub fn function(functor: Functor, arguments: Vec<Term>, span: Span) -> Term {
        match functor {
            Functor::Named(name) if arguments.is_empty() => Term::Constant(name),
            _ => Term::Function(Box::new(Function {
                functor,
                arguments,
                span,
            })),
        }
    }

    /// `[a,b]`, or with a tail `[a,b|T]`.
    pub fn list(items: Vec<Term>, tail: Option<Term>, span: Span) -> Term {
        let mut list = tail.unwrap_or_else(|| Term::function(Functor::Nil, Vec::new(), span));
        for item in items.into_iter().rev() {
            list = Term::function(Functor::Cons, vec![item, list], span);
        }
        list
    }

    pub fn unary(operator: UnaryOperator, operand: Term, span: Span) -> Term {
        match (operator, operand) {
            (UnaryOperator::Minus, Term::Integer(value)) if value >= 0 => Term::Integer(-value),
            (_, operand) => Term::Unary(operator, Box::new(operand), span),
        }
    }

    pub fn binary(operator: BinaryOperator, left: Term, right: Term, span: Span) -> Term {
        Term::Binary(operator, Box::new([left, right]), span)
    }

    pub fn range(least: Term, greatest: Term, span: Span) -> Term {
        Term::binary(BinaryOperator::Range, least, greatest, span)
    }

    pub fn variables<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> Vec<Term> {
        variables.into_iter().cloned().map(Term::from).collect()
    }

    /// A constant of any kind has no place of its own.
    pub fn span(&self) -> Option<Span> {
        match self {
            Term::Variable(variable) => Some(variable.span),
            Term::Function(function) => Some(function.span),
            Term::ScriptCall(call) => Some(call.span),
            Term::Unary(.., span) | Term::Binary(.., span) => Some(*span),
            Term::Integer(_)
            | Term::String(_)
            | Term::Constant(_)
            | Term::Infimum
            | Term::Supremum
            | Term::MaxInt
            | Term::Anonymous => None,
        }
    }

    pub fn subterms(&self) -> &[Term] {
        match self {
            Term::Function(function) => &function.arguments,
            Term::ScriptCall(call) => &call.arguments,
            Term::Unary(_, operand, _) => std::slice::from_ref(operand),
            Term::Binary(_, operands, _) => &operands[..],
            Term::Integer(_)
            | Term::String(_)
            | Term::Constant(_)
            | Term::Infimum
            | Term::Supremum
            | Term::MaxInt
            | Term::Variable(_)
            | Term::Anonymous => &[],
        }
    }

    pub fn subterms_mut(&mut self) -> &mut [Term] {
        match self {
            Term::Function(function) => &mut function.arguments,
            Term::ScriptCall(call) => &mut call.arguments,
            Term::Unary(_, operand, _) => std::slice::from_mut(operand),
            Term::Binary(_, operands, _) => &mut operands[..],
            Term::Integer(_)
            | Term::String(_)
            | Term::Constant(_)
            | Term::Infimum
            | Term::Supremum
            | Term::MaxInt
            | Term::Variable(_)
            | Term::Anonymous => &mut [],
        }
    }

    pub fn as_variable(&self) -> Option<&Variable> {
        match self {
            Term::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The two ends of `L..U`.
    pub fn as_range(&self) -> Option<&[Term; 2]> {
        match self {
            Term::Binary(BinaryOperator::Range, ends, _) => Some(ends),
            _ => None,
        }
    }

    pub fn is_range(&self) -> bool {
        self.as_range().is_some()
    }

    pub fn is_anonymous(&self) -> bool {
        matches!(self, Term::Anonymous)
    }

    /// Whether the term itself is a variable or `_`.
    pub fn is_unknown(&self) -> bool {
        matches!(self, Term::Variable(_) | Term::Anonymous)
    }

    /// Whether the outermost symbol computes one number.
    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Term::Unary(..) | Term::Binary(..)) && !self.is_range()
    }

    /// Whether the outermost symbol can yield several values.
    pub fn is_many_valued(&self) -> bool {
        self.is_range() || matches!(self, Term::ScriptCall(_))
    }

    /// Whether the outermost symbol has to be evaluated: it may yield no value, or many.
    pub fn is_computed(&self) -> bool {
        self.is_arithmetic() || self.is_many_valued()
    }

    /// The value of arithmetic over integers, if it has one that fits and that is the same in clingo 5 and 6.
    pub fn value(&self) -> Option<i32> {
        self.value_by(BinaryOperator::apply_if_undisputed)
    }

    /// Like `value`, but `-7/4` has one too: that of clingo 5, and of the built-in evaluator.
    pub fn own_value(&self) -> Option<i32> {
        self.value_by(BinaryOperator::apply)
    }

    fn value_by(&self, apply: fn(BinaryOperator, i32, i32) -> Option<i64>) -> Option<i32> {
        let exact = match self {
            Term::Integer(value) => return Some(*value),
            Term::Unary(operator, operand, _) => operator.apply(operand.value_by(apply)?),
            Term::Binary(operator, operands, _) => {
                // Chains lean left, so the right operand is the quicker one to rule out.
                let right = operands[1].value_by(apply)?;
                apply(*operator, operands[0].value_by(apply)?, right)?
            }
            _ => return None,
        };
        exact.try_into().ok()
    }
}
