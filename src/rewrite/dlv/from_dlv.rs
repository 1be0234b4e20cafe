//! Says what only classic DLV has in the language that clingo and ASP-Core-2 share.

use super::costs::{count_tuples, counts_instances};
use crate::nested::{Formula, NestedHead, NestedProgram, NestedRule, distribute_head, formulas};
use crate::plain::{
    Aggregate, AggregateFunction, BinaryOperator, Bounds, Builtin, ElementParts, FreshVariables,
    Head, Link, Literal, Reach, Relation, Sign, Simple, SimpleKind, Term, Terms, UnaryOperator,
};
use crate::syntax::Dialect;
use crate::text::{Diagnostic, Failure, Span};

/// Afterwards every rule means what it would in clingo.
pub fn spell_out(mut program: NestedProgram) -> Result<NestedProgram, Failure> {
    let max_int = program.max_int.take();
    let converter = |rule: &NestedRule| DlvConverter {
        max_int,
        dialect: rule.dialect,
        fresh: FreshVariables::default(),
    };
    // DLV charges for each copy of a weak constraint, in this file or another.
    let fingerprint = if program.rules().any(counts_instances) {
        program.fingerprint()
    } else {
        String::new()
    };
    let mut cost_count = 0;
    program.rewrite_rules(
        |rule| converter(rule).changes(rule),
        |mut rule, namer| {
            if counts_instances(&rule) {
                cost_count += 1;
                count_tuples(
                    &mut rule,
                    namer.name("cost", &format!("{fingerprint} {cost_count}")),
                );
            }
            converter(&rule).rule(rule)
        },
    )
}

struct DlvConverter {
    max_int: Option<i32>,
    dialect: Dialect,
    fresh: FreshVariables,
}

pub fn is_operation(term: &Term) -> bool {
    matches!(term, Term::Binary(..)) && !term.is_range()
}

fn is_max_int(term: &Term) -> bool {
    matches!(term, Term::MaxInt)
}

impl DlvConverter {
    fn changes(&self, rule: &NestedRule) -> bool {
        if self.dialect == Dialect::Clingo {
            return false;
        }
        let in_head = rule
            .head
            .as_flat()
            .into_iter()
            .flat_map(Head::conditions)
            .flatten();
        let mut simple = in_head.chain(rule.body_literals().flat_map(Literal::simple_literals));
        counts_instances(rule)
            || rule.has_subterm(|term| {
                is_max_int(term) || self.max_int.is_some() && is_operation(term)
            })
            || simple.any(|literal| matches!(literal.kind, SimpleKind::Builtin(..)))
            || rule
                .body_literals()
                .any(|literal| self.as_extreme(literal).is_some())
    }

    /// In DLV the least or greatest of nothing is undefined, where others have `#sup` and `#inf`.
    fn as_extreme<'a>(&self, literal: &'a Literal) -> Option<&'a Aggregate> {
        match literal {
            Literal::Aggregate(aggregate) if self.dialect == Dialect::Dlv => matches!(
                aggregate.function,
                AggregateFunction::Min | AggregateFunction::Max
            )
            .then_some(aggregate),
            _ => None,
        }
    }

    fn max(&self, span: Span) -> Result<Term, Diagnostic> {
        self.max_int.map(Term::Integer).ok_or_else(|| {
            let error = Diagnostic::error("no-maxint", "this needs a largest integer").at(span);
            error.help("add `#maxint = 100.` to the program, or pass `--maxint 100`")
        })
    }

    fn rule(&mut self, mut rule: NestedRule) -> Result<Vec<NestedRule>, Diagnostic> {
        self.fresh = FreshVariables::for_rule(&rule);
        if rule.has_subterm(is_max_int) {
            let max = self.max(rule.origin)?;
            rule.replace_subterms(&mut |term| is_max_int(term).then(|| max.clone()));
        }
        if let NestedHead::Flat(head) = &mut rule.head {
            self.conditions(head.elements_mut())?;
            if matches!(head, Head::Choice(_)) {
                self.bound_elements(head.elements_mut(), rule.origin);
            }
        }
        let rule = rule.map_body(&mut |literal| self.literal(literal))?;
        if self.max_int.is_none() || !rule.head.has_subterm(is_operation) {
            return Ok(vec![rule]);
        }
        // A result out of range drops the clause that holds it, and no other.
        let mut rules = Vec::new();
        for mut head in distribute_head(&rule)? {
            let tests =
                self.within_range(&mut head.outer_terms_mut()[..], Reach::Global, rule.origin);
            let body = [rule.body.clone(), formulas(tests)].concat();
            rules.push(rule.derive(head, body));
        }
        Ok(rules)
    }

    fn conditions(&mut self, elements: Vec<ElementParts>) -> Result<(), Diagnostic> {
        for element in elements {
            for literal in std::mem::take(element.condition) {
                let span = literal.span;
                for part in self.simple(literal, Reach::Local)?.conjuncts() {
                    element
                        .condition
                        .push(part.as_simple().cloned().ok_or_else(|| {
                            let message =
                                "a negated built-in cannot be converted inside an aggregate";
                            Diagnostic::error("cannot-convert", message)
                                .at(span)
                                .help("write it as a comparison")
                        })?);
                }
            }
        }
        Ok(())
    }

    /// A result out of range in a tuple, or in what is chosen, drops that instance of the element.
    fn bound_elements(&mut self, elements: Vec<ElementParts>, span: Span) {
        for mut element in elements {
            let in_tuple = self.within_range(&mut element.tuple[..], Reach::Local, span);
            let in_literal = self.within_range(element.literals, Reach::Local, span);
            element
                .condition
                .extend(in_tuple.into_iter().chain(in_literal));
        }
    }

    fn literal(&mut self, mut literal: Literal) -> Result<Formula, Diagnostic> {
        let span = literal.span();
        self.conditions(literal.elements_mut())?;
        if matches!(literal, Literal::Aggregate(_)) {
            self.bound_elements(literal.elements_mut(), span);
        }
        let tests = match &mut literal {
            Literal::Simple(simple) => return self.simple(simple.clone(), Reach::Global),
            Literal::Aggregate(aggregate) => {
                self.within_range(&mut aggregate.bounds, Reach::Global, span)
            }
            Literal::Conditional(_) | Literal::Theory(..) => Vec::new(),
        };
        let converted = if let Some(extreme) = self.as_extreme(&literal) {
            let positive = Aggregate {
                sign: Sign::Positive,
                ..extreme.clone()
            };
            let is_not_empty = Aggregate {
                function: AggregateFunction::Count,
                bounds: Bounds::only(Relation::Greater, Term::Integer(0)),
                ..positive.clone()
            };
            signed(
                vec![positive.into(), is_not_empty.into()],
                extreme.sign,
                span,
            )
        } else {
            literal.into()
        };
        Ok(Formula::and(
            [vec![converted], formulas(tests)].concat(),
            span,
        ))
    }

    fn simple(&mut self, mut literal: Simple, reach: Reach) -> Result<Formula, Diagnostic> {
        let span = literal.span;
        let tests = match (literal.links().collect::<Vec<_>>().as_slice(), self.max_int) {
            // Testing the variable saves computing the result again.
            (
                &[
                    Link {
                        left: result @ Term::Variable(_),
                        relation: Relation::Equal,
                        right,
                    },
                ],
                Some(max),
            ) if is_operation(right) && right.subterms().is_total() => {
                tests_between(Term::Integer(0), result, Term::Integer(max), span)
            }
            _ => self.within_range(&mut literal, reach, span),
        };
        let converted = match &literal.kind {
            SimpleKind::Builtin(sign, builtin, arguments) if literal.as_list_call().is_none() => {
                let conjuncts = self.builtin(*builtin, arguments, *sign, span)?;
                signed(
                    conjuncts.into_iter().map(Literal::from).collect(),
                    *sign,
                    span,
                )
            }
            _ => Literal::from(literal).into(),
        };
        Ok(Formula::and(
            [vec![converted], formulas(tests)].concat(),
            span,
        ))
    }

    /// The literals that keep the result of each operation in `terms`, at any depth, within `0..#maxint`.
    fn within_range(
        &mut self,
        terms: &mut (impl Terms + ?Sized),
        reach: Reach,
        span: Span,
    ) -> Vec<Simple> {
        let Some(max) = self.max_int else {
            return Vec::new();
        };
        // A test has to see the same value of a range as the term does.
        let mut literals = Vec::new();
        if terms.has_subterm(|term| is_operation(term) && term.has_subterm(Term::is_range)) {
            literals = self.fresh.lift_innermost(terms, Term::is_range, reach);
        }
        let mut tests = Vec::new();
        let mut add_tests = |term: &Term| {
            if is_operation(term) {
                tests.extend(tests_between(
                    Term::Integer(0),
                    term,
                    Term::Integer(max),
                    span,
                ));
            }
        };
        terms.each_subterm(&mut add_tests);
        literals.each_subterm(&mut add_tests);
        literals.extend(tests);
        literals
    }

    /// A conjunction that holds when the built-in does. Without `not` it binds what the built-in binds.
    fn builtin(
        &self,
        builtin: Builtin,
        arguments: &[Term],
        sign: Sign,
        span: Span,
    ) -> Result<Vec<Simple>, Diagnostic> {
        let zero = Term::Integer(0);
        let between = |least, value: &Term, greatest| match sign {
            Sign::Positive => vec![Simple::equality(
                value.clone(),
                Term::range(least, greatest, span),
                span,
            )],
            Sign::Not | Sign::NotNot => tests_between(least, value, greatest, span),
        };
        let apply = |operator, left: &Term, right: &Term| {
            Term::binary(operator, left.clone(), right.clone(), span)
        };
        let result_is = |result: &Term, value| Simple::equality(result.clone(), value, span);
        Ok(match (builtin, arguments) {
            (Builtin::Int, [value]) => between(zero, value, self.max(span)?),
            (Builtin::Int, [least, greatest, value]) => {
                between(least.clone(), value, greatest.clone())
            }
            (Builtin::Succ, [lesser, greater]) | (Builtin::Prec, [greater, lesser]) => {
                let mut literals = match self.max_int {
                    Some(max) => between(zero, lesser, Term::Integer(max - 1)),
                    None => vec![Simple::comparison(
                        zero,
                        Relation::LessOrEqual,
                        lesser.clone(),
                        span,
                    )],
                };
                literals.push(result_is(
                    greater,
                    apply(BinaryOperator::Add, lesser, &Term::Integer(1)),
                ));
                literals
            }
            (Builtin::Mod, [left, right, result]) => vec![result_is(
                result,
                apply(BinaryOperator::Modulo, left, right),
            )],
            (Builtin::AbsDiff, [left, right, result]) => {
                let difference = apply(BinaryOperator::Subtract, left, right);
                vec![result_is(
                    result,
                    Term::unary(UnaryOperator::Absolute, difference, span),
                )]
            }
            (
                Builtin::Int
                | Builtin::Succ
                | Builtin::Prec
                | Builtin::Mod
                | Builtin::AbsDiff
                | Builtin::List(_),
                _,
            ) => {
                let message = format!("`{}` has the wrong number of arguments", builtin.keyword());
                return Err(Diagnostic::error("syntax", message).at(span));
            }
        })
    }
}

/// The conjunction of `literals` under `sign`.
fn signed(literals: Vec<Literal>, sign: Sign, span: Span) -> Formula {
    let literals = literals.into_iter();
    match sign {
        Sign::Positive => Formula::and(formulas(literals), span),
        Sign::Not => Formula::or(formulas(literals.filter_map(Literal::negate)), span),
        Sign::NotNot => Formula::and(
            formulas(literals.filter_map(|literal| literal.negate()?.negate())),
            span,
        ),
    }
}

fn tests_between(least: Term, value: &Term, greatest: Term, span: Span) -> Vec<Simple> {
    vec![
        Simple::comparison(least, Relation::LessOrEqual, value.clone(), span),
        Simple::comparison(value.clone(), Relation::LessOrEqual, greatest, span),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines, program_in};

    fn spelt_out(text: &str) -> String {
        lines(spell_out(program_in(Dialect::Dlv, text)).unwrap().rules())
    }

    #[test]
    fn arithmetic_stays_within_maxint() {
        assert_eq!(
            spelt_out("#maxint = 9. n(Y) :- Y = X+1. m(X) :- n(X), not #int(X)."),
            "n(Y) :- Y = X+1, 0 <= Y, Y <= 9, X = 0..9. m(X) :- n(X), (0 > X v X > 9)."
        );
    }

    #[test]
    fn an_extreme_needs_an_element_and_each_instance_costs() {
        assert_eq!(
            spelt_out("a :- #min{ X : p(X) } > 0. :~ p(X). [1:2]"),
            "a :- #min{ X : p(X) } > 0, #count{ X : p(X) } > 0. :~ p(X). [1@2,aux_cost,X]"
        );
    }
}
