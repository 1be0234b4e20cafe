//! Terms as DLV reads them.

use super::from_dlv::is_operation;
use super::refusals::Version;
use crate::analysis::{Given, is_safe};
use crate::plain::{
    Atom, BinaryOperator, FreshVariables, Literal, Namer, Program, Reach, Relation, Rule, Simple,
    SimpleKind, Site, Term, Terms,
};
use crate::text::{Diagnostic, Failure, Span};

/// Computes what is constant, writes `#true` as `0 = 0`, and lists each ground range in a fact.
pub fn plain_terms(program: Program, version: Version) -> Result<Program, Failure> {
    let applies = |rule: &Rule| {
        let in_head = rule.head.conditions().into_iter().flatten();
        let mut literals = in_head.chain(rule.body.iter().flat_map(Literal::simple_literals));
        !rule.is_total() || literals.any(|literal| matches!(literal.kind, SimpleKind::Boolean(_)))
    };
    let max_int = program.max_int;
    program.rewrite_rules(applies, |mut rule, namer| {
        rule.replace_subterms(&mut |term| value_within(term, max_int).map(Term::Integer));
        if is_plain_fact(&rule, version) {
            return Ok(vec![rule]);
        }
        rule.change_sites(&mut |site, _| {
            if let Site::Literal(literal) = site
                && let SimpleKind::Boolean(holds) = literal.kind
            {
                *literal = Simple::equality(
                    Term::Integer(0),
                    Term::Integer((!holds).into()),
                    literal.span,
                );
            }
            Vec::new()
        });
        Ok(list_ranges(rule, version, namer))
    })
}

/// Whether it is a fact whose ranges DLV takes: each is a whole argument, and for DLV2 has no sign.
fn is_plain_fact(rule: &Rule, version: Version) -> bool {
    let is_plain = |argument: &Term| {
        let has_sign = version == Version::Core2 && negative_ends(argument).is_some();
        !has_sign && !argument.subterms().has_subterm(Term::is_range)
    };
    let fact = rule.head.as_atom().filter(|_| rule.body.is_empty());
    fact.is_some_and(|fact| fact.arguments.iter().all(is_plain))
}

/// The ends of a range over numbers, if one is negative.
fn negative_ends(term: &Term) -> Option<(i32, i32)> {
    let [least, greatest] = term.as_range()?;
    Some((least.value()?, greatest.value()?)).filter(|&(least, greatest)| least.min(greatest) < 0)
}

/// `-2..3` as `(0..5)-2`, since DLV2 reads no sign in a range.
fn without_sign(range: &Term, span: Span) -> Option<Term> {
    let (least, greatest) = negative_ends(range)?;
    let between =
        |least, greatest| Term::range(Term::Integer(least), Term::Integer(greatest), span);
    if greatest < least {
        return Some(between(1, 0));
    }
    let from_zero = between(0, greatest.checked_sub(least)?);
    let shift = Term::Integer(least.checked_neg()?);
    Some(Term::binary(
        BinaryOperator::Subtract,
        from_zero,
        shift,
        span,
    ))
}

/// An operation that leaves `0..#maxint` has no value, so it is left for DLV to drop.
fn value_within(term: &Term, max_int: Option<i32>) -> Option<i32> {
    let value = term.value()?;
    let leaves_range = |inner: &Term| {
        let bounded = inner.value().zip(max_int).filter(|_| is_operation(inner));
        bounded.is_some_and(|(result, max)| !(0..=max).contains(&result))
    };
    (max_int.is_none() || !term.has_subterm(leaves_range)).then_some(value)
}

/// `p(1..3)` becomes `p(V), l(V)`, with the fact `l(1..3)`.
fn list_ranges(mut rule: Rule, version: Version, namer: &mut Namer) -> Vec<Rule> {
    namer.seed(&rule.to_string());
    let origin = rule.origin;
    let mut fresh = FreshVariables::for_rule(&rule);
    let mut rules = Vec::new();
    rule.change_sites(&mut |mut site, reach| {
        if version == Version::Core2 {
            site.replace_subterms(&mut |term| without_sign(term, origin));
        }
        let equations = fresh.lift(&mut site, |term| term.is_range() && term.is_ground(), reach);
        let mut lookups = Vec::new();
        for link in equations.iter().flat_map(Simple::links) {
            let name = namer.name("range", &link.right.to_string());
            let [lookup, fact] = [link.left, link.right]
                .map(|term| namer.atom(name.clone(), vec![term.clone()], origin));
            rules.push(Rule::new(fact, Vec::new(), origin));
            lookups.push(lookup.into());
        }
        lookups
    });
    rules.push(rule);
    rules
}

/// In ASP-Core-2 an aggregate's tuple holds only constants and variables.
pub fn basic_tuples(program: Program) -> Result<Program, Failure> {
    let is_compound = |term: &Term| matches!(term, Term::Function(_)) || term.is_computed();
    let applies = |rule: &Rule| {
        rule.body
            .iter()
            .any(|literal| matches!(literal, Literal::Aggregate(_)))
    };
    program.rewrite_rules(applies, |mut rule, _| {
        let mut fresh = FreshVariables::for_rule(&rule);
        for mut element in rule.body.iter_mut().flat_map(Literal::elements_mut) {
            let equations = fresh.lift(&mut element.tuple[..], is_compound, Reach::Local);
            element.condition.extend(equations);
        }
        Ok(vec![rule])
    })
}

/// DLV 2.1.1 crashes on an aggregate's element that holds only a built-in, so each element gets a positive atom.
pub fn atoms_in_elements(program: Program) -> Result<Program, Failure> {
    let lacks_atom = |condition: &[Simple]| {
        condition
            .iter()
            .all(|literal| literal.as_positive_atom().is_none())
    };
    let applies = |rule: &Rule| {
        rule.body
            .iter()
            .flat_map(Literal::conditions)
            .any(lacks_atom)
    };
    program.rewrite_rules(applies, |mut rule, namer| {
        let origin = rule.origin;
        let always = Atom::new(namer.shared("aux_true"), [], origin);
        for element in rule.body.iter_mut().flat_map(Literal::elements_mut) {
            if lacks_atom(element.condition) {
                element.condition.push(always.clone().into());
            }
        }
        Ok(vec![Rule::new(always, Vec::new(), origin), rule])
    })
}

/// Classic DLV computes only in equations of the form `Z = X+Y`.
pub fn single_operations(program: Program) -> Result<Program, Failure> {
    program.rewrite_rules(
        |rule| rule.has_subterm(Term::is_arithmetic),
        |mut rule, _| {
            let mut fresh = FreshVariables::for_rule(&rule);
            rule.change_sites(&mut |mut site, reach| match &site {
                Site::Literal(literal) if is_single_operation(literal) => Vec::new(),
                _ => fresh.lift_innermost(&mut site, Term::is_arithmetic, reach),
            });
            if !is_safe(&rule.clone().into(), Given::Nothing) {
                let message =
                    "classic DLV cannot express arithmetic that has to be solved for a variable";
                return Err(Diagnostic::error("cannot-convert", message).at(rule.origin));
            }
            Ok(vec![rule])
        },
    )
}

fn is_single_operation(literal: &Simple) -> bool {
    let is_leaf = |term: &Term| term.subterms().is_empty();
    literal.links().any(|link| {
        link.relation == Relation::Equal
            && is_leaf(link.left)
            && link.right.is_arithmetic()
            && link.right.subterms().iter().all(is_leaf)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::after;

    #[test]
    fn ranges_outside_facts_are_listed() {
        assert_eq!(
            after(
                |program| plain_terms(program, Version::Core2),
                "p(1..2+1). q(1..3) :- #true."
            ),
            "p(1..3). aux_range(1..3). q(V1) :- 0 = 0, aux_range(V1)."
        );
    }

    #[test]
    fn each_operation_gets_an_equation() {
        assert_eq!(
            after(single_operations, "p(2*X+1) :- q(X), Y = X+1."),
            "p(V2) :- q(X), Y = X+1, V1 = 2*X, V2 = V1+1."
        );
    }
}
