//! What a term is made of.

use smol_str::SmolStr;

use crate::store::TermClass;

/// The names of `[H|T]` and `[]`. No program can have them.
pub const LIST_LINK: &str = "[|]";
pub const LIST_END: &str = "[]";

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    pub symbol: Symbol,
    /// How many nodes the term has that starts here.
    pub size: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    Infimum,
    Integer(i32),
    String(SmolStr),
    /// A constant has no arguments, and a tuple no name.
    Function {
        name: SmolStr,
        is_negated: bool,
        arity: usize,
    },
    Supremum,
}

impl Symbol {
    pub fn arity(&self) -> usize {
        match self {
            Symbol::Function { arity, .. } => *arity,
            _ => 0,
        }
    }

    /// Its place in clingo's order. Arguments count only where this is the same.
    pub fn rank(&self) -> (TermClass, i64, &str) {
        match self {
            Symbol::Infimum => (TermClass::Infimum, 0, ""),
            Symbol::Integer(number) => (TermClass::Integer, (*number).into(), ""),
            Symbol::String(content) => (TermClass::String, 0, content),
            Symbol::Function {
                name,
                is_negated,
                arity,
            } => (
                TermClass::of_function(*is_negated, *arity),
                *arity as i64,
                name,
            ),
            Symbol::Supremum => (TermClass::Supremum, 0, ""),
        }
    }
}
