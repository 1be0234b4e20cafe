//! Whether a term is an instance of a query's atom.

use rustc_hash::FxHashMap;

use super::node::{LIST_END, LIST_LINK};
use super::value::Term;
use crate::plain::{self, Functor, UnaryOperator, Variable};

type Matched<'a> = FxHashMap<&'a Variable, Term>;

impl Term {
    /// Whether it is the atom with values for its variables. The atom computes nothing.
    pub(in crate::api) fn is_instance_of(&self, pattern: &plain::Atom) -> bool {
        self.predicate() == Some(pattern.predicate())
            && self.arguments_match(&pattern.arguments, &mut FxHashMap::default())
    }

    fn arguments_match<'a>(&self, patterns: &'a [plain::Term], bound: &mut Matched<'a>) -> bool {
        let mut pairs = self.arguments().zip(patterns);
        self.arguments().len() == patterns.len()
            && pairs.all(|(argument, pattern)| argument.matches(pattern, bound))
    }

    fn matches<'a>(&self, pattern: &'a plain::Term, bound: &mut Matched<'a>) -> bool {
        let (is_negated, unsigned) = match pattern {
            plain::Term::Anonymous => return true,
            plain::Term::Variable(variable) => {
                return bound.entry(variable).or_insert_with(|| self.clone()) == self;
            }
            plain::Term::Unary(UnaryOperator::Minus, operand, _) => (true, &**operand),
            _ => (false, pattern),
        };
        let name = match unsigned {
            plain::Term::Constant(name) => name,
            plain::Term::Function(function) => match &function.functor {
                Functor::Named(name) => name,
                Functor::Tuple => "",
                Functor::Cons => LIST_LINK,
                Functor::Nil => LIST_END,
            },
            plain::Term::String(content) => return self.as_string() == Some(content),
            plain::Term::Infimum => return *self == Term::infimum(),
            plain::Term::Supremum => return *self == Term::supremum(),
            _ => {
                return pattern
                    .value()
                    .is_some_and(|number| self.as_integer() == Some(number));
            }
        };
        self.name() == Some(name)
            && self.is_negated() == is_negated
            && self.arguments_match(unsigned.subterms(), bound)
    }
}
