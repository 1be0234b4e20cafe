//! Reads written terms as plain ones. A term with pools has several cases.

use super::constants::{ConstantUse, Constants};
use crate::plain::{
    Atom, BinaryOperator, FreshVariables, Functor, Reach, ScriptCall, Term, Terms, Variable,
};
use crate::syntax::{self, TermKind};
use crate::text::{Diagnostic, Span};

/// How many cases the pools of one literal or element may stand for.
const MAX_POOL_CASES: usize = 1_000_000;

/// What `_` means in a place.
#[derive(Clone, Copy, PartialEq)]
pub enum Blanks {
    /// Matching skips it, unless it stands inside arithmetic.
    Skipped,
    /// It is a variable of its own.
    Named,
}

/// Every variable that it makes is global. `locals::separate` settles that afterwards.
pub struct TermReader<'a> {
    constants: &'a Constants,
    pub fresh: FreshVariables,
}

impl<'a> TermReader<'a> {
    pub fn new(constants: &'a Constants) -> Self {
        TermReader {
            constants,
            fresh: FreshVariables::default(),
        }
    }

    pub fn atoms(&mut self, atom: &syntax::Atom, blanks: Blanks) -> Result<Vec<Atom>, Diagnostic> {
        let with_arguments = |arguments| {
            let mut plain = Atom::new(atom.name.clone(), arguments, atom.span);
            plain.negated = atom.negated;
            plain
        };
        let lists = self.lists(&atom.arguments, blanks, atom.span)?;
        Ok(lists.into_iter().map(with_arguments).collect())
    }

    /// The cases of a list of terms, or of the `a,b; c` in `f(a,b; c)`.
    pub fn lists(
        &mut self,
        terms: &[syntax::Term],
        blanks: Blanks,
        span: Span,
    ) -> Result<Vec<Vec<Term>>, Diagnostic> {
        if let [pool] = terms
            && pool.kind == TermKind::ArgumentPool
        {
            let mut lists = Vec::new();
            for tuple in &pool.arguments {
                lists.extend(self.lists(&tuple.arguments, blanks, span)?);
            }
            return Ok(lists);
        }
        let cases = terms.iter().map(|term| self.cases(term, blanks));
        product(cases.collect::<Result<_, _>>()?, span)
    }

    pub fn cases(&mut self, term: &syntax::Term, blanks: Blanks) -> Result<Vec<Term>, Diagnostic> {
        let span = term.span;
        let only = match &term.kind {
            TermKind::Integer(value) => Term::Integer(*value),
            TermKind::String(content) => Term::String(content.clone()),
            TermKind::Variable(name) => Variable::named(name.clone(), span).into(),
            TermKind::Anonymous if blanks == Blanks::Skipped => Term::Anonymous,
            TermKind::Anonymous => self.fresh.anonymous(Reach::Global, span).into(),
            TermKind::Infimum => Term::Infimum,
            TermKind::Supremum => Term::Supremum,
            TermKind::MaxInt => Term::MaxInt,
            TermKind::Function(name) => {
                let constants = self.constants;
                return self.compounds(term, blanks, |arguments| match name.is_empty() {
                    true => Term::function(Functor::Tuple, arguments, span),
                    false if arguments.is_empty() => constants.term(name),
                    false => Term::function(Functor::Named(name.clone()), arguments, span),
                });
            }
            TermKind::List { has_tail } => {
                return self.compounds(term, blanks, |items| list(items, *has_tail, span));
            }
            TermKind::External(name) => {
                return self.compounds(term, Blanks::Named, |arguments| {
                    let name = name.clone();
                    Term::ScriptCall(Box::new(ScriptCall {
                        name,
                        arguments,
                        span,
                    }))
                });
            }
            TermKind::Unary(operator) => {
                return self.compounds(term, Blanks::Named, |mut operands| {
                    Term::unary(*operator, operands.remove(0), span)
                });
            }
            TermKind::Binary(operator) => {
                let constants = self.constants;
                return self.compounds(term, Blanks::Named, |mut operands| {
                    let (right, left) = (operands.remove(1), operands.remove(0));
                    binary(*operator, left, right, span, constants)
                });
            }
            TermKind::Pool | TermKind::ArgumentPool => {
                let mut cases = Vec::new();
                for alternative in &term.arguments {
                    cases.extend(self.cases(alternative, blanks)?);
                }
                return Ok(cases);
            }
            TermKind::Verbatim(_) => {
                return Err(
                    Diagnostic::error("syntax", "a theory term cannot stand here").at(span),
                );
            }
        };
        Ok(vec![only])
    }

    /// Builds one term from each case of the arguments.
    fn compounds(
        &mut self,
        term: &syntax::Term,
        blanks: Blanks,
        build: impl FnMut(Vec<Term>) -> Term,
    ) -> Result<Vec<Term>, Diagnostic> {
        let lists = self.lists(&term.arguments, blanks, term.span)?;
        Ok(lists.into_iter().map(build).collect())
    }
}

fn list(mut items: Vec<Term>, has_tail: bool, span: Span) -> Term {
    let tail = items.pop_if(|_| has_tail);
    Term::list(items, tail, span)
}

/// Where `n` stays in the rule but is 0 for now, `X*n` must not bind `X`. `X*n/1` does not, and is as much for any `n`.
///
/// A ground product with a factor of 0 gets the same form, by which [`is_zero_product`] knows it.
fn binary(
    operator: BinaryOperator,
    left: Term,
    right: Term,
    span: Span,
    constants: &Constants,
) -> Term {
    let is_ground = || left.is_ground() && right.is_ground();
    let is_zero_for_now = |factor: &Term| {
        factor.is_ground()
            && constants.present_value(factor) == Some(0)
            && (factor.value().is_none() || is_ground())
    };
    let hides_zero = operator == BinaryOperator::Multiply
        && constants.usage == ConstantUse::Keep
        && (is_zero_for_now(&right) || is_zero_for_now(&left));
    let term = Term::binary(operator, left, right, span);
    if hides_zero {
        Term::binary(BinaryOperator::Divide, term, Term::Integer(1), span)
    } else if constants.usage == ConstantUse::Replace && is_disputed(&term) {
        // No clingo will read it, so its value is ours.
        term.own_value().map_or(term, Term::Integer)
    } else {
        term
    }
}

/// Whether its own operator gives a result that depends on the version of clingo.
fn is_disputed(term: &Term) -> bool {
    use BinaryOperator::{Divide, Modulo, Power};
    matches!(term, Term::Binary(Divide | Modulo | Power, ..))
        && term.value().is_none()
        && term.own_value().is_some()
}

/// Whether it is a ground product with a factor that is 0 for now, as `2*n` may be.
///
/// clingo 5 does not compute such a product until it grounds. So it solves no term around it for a variable.
pub fn is_zero_product(term: &Term) -> bool {
    let Term::Binary(BinaryOperator::Divide, operands, _) = term else {
        return false;
    };
    matches!(&**operands, [product @ Term::Binary(BinaryOperator::Multiply, ..), Term::Integer(1)] if product.is_ground())
}

/// Every way to pick one item from each list.
pub fn product<T: Clone>(lists: Vec<Vec<T>>, span: Span) -> Result<Vec<Vec<T>>, Diagnostic> {
    let count = lists.iter().map(Vec::len).fold(1, usize::saturating_mul);
    if count > MAX_POOL_CASES {
        let message = format!("these pools stand for more than {MAX_POOL_CASES} alternatives");
        return Err(Diagnostic::limit(message).at(span));
    }
    let mut picks = vec![Vec::with_capacity(lists.len())];
    for mut list in lists {
        if let ([pick], 1) = (&mut picks[..], list.len()) {
            pick.append(&mut list);
            continue;
        }
        let mut extended = Vec::with_capacity(picks.len() * list.len());
        for pick in &picks {
            extended.extend(
                list.iter()
                    .map(|item| [&pick[..], std::slice::from_ref(item)].concat()),
            );
        }
        picks = extended;
    }
    Ok(picks)
}
