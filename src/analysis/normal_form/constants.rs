//! The constants that `#const` defines.

use rustc_hash::FxHashMap;

use crate::plain::{Name, NameSet, Term, Terms};

/// What becomes of a constant with a definition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ConstantUse {
    /// Its value takes its place. Any other constant is a symbol.
    Replace,
    /// It stays, because clingo's command line or another file may still give it, or any other, a value.
    Keep,
}

/// What a constant without a definition is taken for.
#[derive(Clone, Copy, PartialEq)]
pub enum Undefined {
    Symbol,
    /// The solver's command line or another file may make it one.
    MayBeNumber,
}

/// What a constant without a value counts as, where only a number makes sense.
const SOME_NUMBER: i32 = 1;

pub struct Constants {
    pub values: FxHashMap<Name, Term>,
    pub usage: ConstantUse,
    /// Those of the parts. They get their values later, whatever the `usage`.
    pub parameters: NameSet,
}

impl Constants {
    /// The term that stands for the constant.
    pub fn term(&self, name: &Name) -> Term {
        match (self.usage, self.values.get(name)) {
            (ConstantUse::Replace, Some(value)) => value.clone(),
            _ => Term::Constant(name.clone()),
        }
    }

    /// The value of a term under the present definitions, if it needs no others.
    pub fn present_value(&self, term: &Term) -> Option<i32> {
        self.with_values(term, None).own_value()
    }

    /// A likely value for a ground term that constants can make a number, or whose value depends on the solver.
    pub fn estimate(&self, term: &Term, undefined: Undefined) -> Option<i64> {
        let is_parameter =
            |inner: &Term| matches!(inner, Term::Constant(name) if self.parameters.contains(name));
        if self.usage == ConstantUse::Replace && !term.has_subterm(is_parameter)
            || !term.is_ground()
        {
            return None;
        }
        if !term.has_subterm(|inner| matches!(inner, Term::Constant(_))) {
            return term.own_value().map(i64::from);
        }
        let filled = self.with_values(
            term,
            (undefined == Undefined::MayBeNumber).then_some(SOME_NUMBER),
        );
        let is_numeric = |inner: &Term| inner.is_arithmetic() || matches!(inner, Term::Integer(_));
        let may_be_number = !filled.has_subterm(|inner| !is_numeric(inner));
        may_be_number.then(|| filled.own_value().unwrap_or(SOME_NUMBER).into())
    }

    fn with_values(&self, term: &Term, unknown: Option<i32>) -> Term {
        let mut filled = term.clone();
        filled.replace_subterms(&mut |inner| match inner {
            Term::Constant(name) => self.values.get(name).cloned(),
            _ => None,
        });
        filled.replace_subterms(&mut |inner| match inner {
            Term::Constant(_) => unknown.map(Term::Integer),
            _ => None,
        });
        filled
    }
}
