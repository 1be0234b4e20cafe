//! Counts, instead of listing the pairs or triples that differ.
//!
//! ```text
//! :- at(R,C), at(S,D), R != S, R+C = S+D.      member(R+C,R) :- at(R,C).
//!                                              key(K) :- member(K,R).
//!                                              :- key(K), #count{ R : member(K,R) } >= 2.
//! ```
//!
//! `copies.rs` has the conditions. The copies must not depend on the head, since DLV takes no recursive aggregate.
//! Where the copies have a short shadow, it makes facts of the keys, and the rule for `key` grounds to nothing.

use super::catalog::HelperRole;
use super::context::{Audience, RuleContext, with_body};
use super::copies::{Copies, Renaming, find_copies, renamed};
use super::equations::as_link;
use super::groups::binders;
use super::linear_form::{LinearForm, is_never_negative};
use super::overflow::{Magnitude, too_large};
use super::separation::{expected_keys, key_atom};
use super::shadows::is_in_shadow;
use crate::plain::{
    Aggregate, AggregateFunction, BinaryOperator, Bounds, Element, FreshVariables, Link, Literal,
    Reach, Relation, Rule, Sign, Simple, SimpleKind, Term, Terms, UnaryOperator,
};

/// What gives their values to the variables that the copies share.
#[derive(Clone, Copy, PartialEq)]
enum GroupBinder {
    RestOfBody,
    Shadow,
    Members,
}

pub fn proposals(rule: &Rule, context: &mut RuleContext) -> Vec<Vec<Rule>> {
    let may_rearrange = context.reader == Audience::Clingo;
    let cases = without_absolute_values(rule)
        .filter(|_| may_rearrange)
        .unwrap_or_else(|| vec![rule.clone()]);
    let found: Vec<Vec<Copies>> = cases
        .iter()
        .map(|case| find_copies(case, may_rearrange))
        .collect();
    let mut proposals = Vec::new();
    for choice in 0..found.iter().map(Vec::len).min().unwrap_or(0) {
        for guard in [
            GroupBinder::RestOfBody,
            GroupBinder::Shadow,
            GroupBinder::Members,
        ] {
            let counted = cases
                .iter()
                .zip(&found)
                .map(|(case, copies)| count(case, &copies[choice], guard, context));
            proposals.extend(
                counted
                    .collect::<Option<Vec<_>>>()
                    .map(|rules| rules.concat()),
            );
        }
    }
    proposals
}

/// `|A| = |B|` has the two cases `A = B` and `A = 0-B`. So has `|A| = B`, where `B` is never negative.
fn without_absolute_values(rule: &Rule) -> Option<Vec<Rule>> {
    let (place, [left, right]) = (0..rule.body.len())
        .find_map(|place| Some((place, of_equal_size(as_link(&rule.body[place])?, rule)?)))?;
    let opposite = Term::binary(
        BinaryOperator::Subtract,
        Term::Integer(0),
        right.clone(),
        rule.origin,
    );
    let case = |right| {
        let mut case = rule.clone();
        case.body[place] = Simple::equality(left.clone(), right, rule.origin).into();
        case
    };
    Some(vec![case(right.clone()), case(opposite)])
}

/// Two numbers that have the same absolute value just where the comparison holds.
fn of_equal_size<'a>(link: Link<'a>, rule: &Rule) -> Option<[&'a Term; 2]> {
    let form =
        LinearForm::between(link.left, link.right).filter(|_| link.relation == Relation::Equal)?;
    let is_size = |side: &Term| is_never_negative(side, rule.body.iter().filter_map(as_link));
    let is_alone = |side: &Term| matches!(side, Term::Unary(UnaryOperator::Absolute, ..));
    let sizes = match form.absolutes[..] {
        [(factor, left), (opposite, right)] if factor != 0 && factor == -opposite => {
            let is_all = form.sum.coefficients.is_empty() && form.sum.as_number() == Some(0);
            is_all.then_some([left, right])?
        }
        [(_, left)] if is_alone(link.left) && is_size(link.right) => [left, link.right],
        [(_, right)] if is_alone(link.right) && is_size(link.left) => [link.left, right],
        _ => return None,
    };
    // Without the bars, a mere variable could be a symbol.
    sizes
        .iter()
        .all(|size| matches!(size, Term::Binary(..)))
        .then_some(sizes)
}

fn count(
    rule: &Rule,
    copies: &Copies,
    guard: GroupBinder,
    context: &mut RuleContext,
) -> Option<Vec<Rule>> {
    let mut copy = literals_of_any_copy(copies, context)?;
    let mut rules = rules_for_exceptions(rule, copies, &copy, context)?;
    for key in &copies.rearranged {
        let fits = Magnitude::of(key)?.test(rule.origin)?;
        rules.extend(rules_for_large_values(rule, copies, &fits, context));
        copy.push(fits.into());
    }
    let mut fresh = FreshVariables::for_rule(rule);
    let group = Group::new(copies, copy, &mut fresh, context);
    let mut body = group.binder(guard, &copies.rest, context)?;
    body.extend(copies.rest.clone());
    body.push(at_least_as_many(copies, &group.members, &mut fresh, rule));
    rules.insert(0, with_body(rule, &[&body]));
    Some(rules)
}

/// `None` if one of them cannot stand in an aggregate.
fn literals_of_any_copy(copies: &Copies, context: &RuleContext) -> Option<Vec<Literal>> {
    let mut literals = Vec::new();
    for literal in copies.literals.iter().flatten() {
        let is_broken_chain = matches!(literal.as_simple()?.kind, SimpleKind::BrokenChain(_));
        if context.is_recursive(literal) || is_broken_chain {
            return None;
        }
        if !literals.contains(literal) {
            literals.push(literal.clone());
        }
    }
    Some(literals)
}

/// What the copies agree in, and so what is counted together.
struct Group {
    /// The variables that they share, and a new one for each key.
    variables: Vec<Term>,
    /// What one copy makes of those.
    values: Vec<Term>,
    copy: Vec<Literal>,
    /// They hold for each member of the group.
    members: Vec<Literal>,
}

impl Group {
    fn new(
        copies: &Copies,
        copy: Vec<Literal>,
        fresh: &mut FreshVariables,
        context: &mut RuleContext,
    ) -> Group {
        let mut shared = context.bound_by(&copy);
        shared.retain(|variable| !copies.is_own(variable));
        let mut variables = Term::variables(&shared);
        let values = [&variables[..], &copies.keys].concat();
        for _ in &copies.keys {
            variables.push(fresh.generated(Reach::Global, context.origin).into());
        }
        let mut members = copy.clone();
        if !copies.keys.is_empty() {
            let with_counted = |group: &[Term]| [group, &copies.counted_tuple()].concat();
            let member = context.define(HelperRole::Member, |member| {
                vec![member.rule(with_counted(&values), &copy[..])]
            });
            members = vec![member.of(with_counted(&variables)).into()];
        }
        Group {
            variables,
            values,
            copy,
            members,
        }
    }

    /// What the rest of the body needs beside it to run through the groups. `None` if this guard cannot do that.
    fn binder(
        &self,
        guard: GroupBinder,
        rest: &[Literal],
        context: &mut RuleContext,
    ) -> Option<Vec<Literal>> {
        let expected = match guard {
            GroupBinder::RestOfBody => {
                return self
                    .variables
                    .variables()
                    .is_subset(&context.bound_by(rest))
                    .then(Vec::new);
            }
            GroupBinder::Shadow => Some(expected_keys(&self.values, &self.copy, context)?),
            GroupBinder::Members => None,
        };
        let unbound = &self.copy.globals() - &context.bound_by(&self.copy);
        let mut members = self.members.clone();
        members.retain(|literal| literal.globals().is_disjoint(&unbound));
        Some(vec![key_atom(&self.variables, &members, expected, context)])
    }
}

fn at_least_as_many(
    copies: &Copies,
    condition: &[Literal],
    fresh: &mut FreshVariables,
    rule: &Rule,
) -> Literal {
    let locals: Renaming = copies.renamings[0]
        .keys()
        .map(|own| (own.clone(), fresh.copy_of(own, Reach::Local)))
        .collect();
    let element = Element {
        tuple: copies.counted_tuple(),
        condition: condition
            .iter()
            .filter_map(Literal::as_simple)
            .cloned()
            .collect(),
    };
    Literal::from(Aggregate {
        sign: Sign::Positive,
        function: AggregateFunction::Count,
        bounds: Bounds::only(
            Relation::GreaterOrEqual,
            Term::Integer(copies.renamings.len() as i32),
        ),
        elements: vec![renamed(&element, &locals)],
        span: rule.origin,
    })
}

/// The source rule, for the instances in which the key of some copy is too large to be computed.
fn rules_for_large_values(
    rule: &Rule,
    copies: &Copies,
    fits: &Simple,
    context: &mut RuleContext,
) -> Vec<Rule> {
    let mut rules = Vec::new();
    for (own, renaming) in copies.literals.iter().zip(&copies.renamings) {
        let large = too_large(fits, &binders(own, &fits.variables(), context), context);
        rules.push(with_body(
            rule,
            &[&[renamed(&large, renaming).into()], &rule.body],
        ));
    }
    rules
}

/// A copy may lack an atom of the domain that another has, as in `n(R), at(R,C), at(S,C), R < S`. The count asks for
/// it in every copy. The source rule stays for the instances in which it fails, which only added facts bring about.
fn rules_for_exceptions(
    rule: &Rule,
    copies: &Copies,
    all: &[Literal],
    context: &mut RuleContext,
) -> Option<Vec<Rule>> {
    let (common, uneven): (Vec<Literal>, Vec<Literal>) = all
        .iter()
        .cloned()
        .partition(|literal| copies.literals.iter().all(|own| own.contains(literal)));
    let mut rules = Vec::new();
    for literal in uneven {
        let variables = literal.globals();
        if !is_expected(&literal, &common, context) {
            return None;
        }
        let atoms = common
            .iter()
            .filter_map(Literal::as_positive_atom)
            .map(|atom| context.narrowed(atom, &variables));
        let mut body: Vec<Literal> = atoms
            .filter(|atom| !atom.variables().is_empty())
            .map(Literal::from)
            .collect();
        FreshVariables::for_rule(rule).name_anonymous(&mut body[..], Reach::Global, rule.origin);
        body.extend(literal.clone().negate());
        let arguments = Term::variables(&variables);
        let exception = context.define_like(
            HelperRole::Exception,
            |exception| vec![exception.rule(&arguments[..], &body[..])],
            |_| Vec::new(),
        );
        for (own, renaming) in copies.literals.iter().zip(&copies.renamings) {
            if !own.contains(&literal) {
                rules.push(with_body(
                    rule,
                    &[
                        &[renamed(&exception.of(&arguments[..]), renaming).into()],
                        &rule.body,
                    ],
                ));
            }
        }
    }
    Some(rules)
}

/// Whether it is an atom that only added facts can make fail where `scope` holds.
fn is_expected(literal: &Literal, scope: &[Literal], context: &RuleContext) -> bool {
    literal.as_positive_atom().is_some_and(Terms::is_total)
        && literal.is_single_valued()
        && context.is_settled(literal)
        && is_in_shadow(literal, scope, context)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::testing::proposed;

    const GUESS: &str = "{ at(R,C) : n(R), n(C) }. ";

    #[test]
    fn a_rearranged_equation_gives_a_key() {
        let rule = ":- at(R,C), at(S,D), R < S, R-S = D-C.";
        let found = proposed(proposals, &format!("{GUESS}{rule}"))
            .pop()
            .unwrap();
        for part in [
            "aux_member(R+C,R) :- at(R,C), |R/3|+|C/3| <= 715827880.",
            ":- aux_key(V1), #count{ R : aux_member(V1,R) } >= 2.",
            "aux_exception(R,C) :- at(R,C), |R/3|+|C/3| > 715827880.",
            ":- aux_exception(S,D), at(R,C), at(S,D), R < S, R-S = D-C.",
        ] {
            assert!(found.contains(part), "{found}");
        }
    }

    #[test]
    fn a_diagonal_is_found_however_it_is_spelt() {
        let is_found = |tests: &str| {
            !proposed(
                proposals,
                &format!("{GUESS}:- at(R,C), at(S,D), R != S, {tests}."),
            )
            .is_empty()
        };
        for tests in [
            "|R-S| = |C-D|",
            "|R-S|-|C-D| = 0",
            "2*|S-R| = |D-C|*2",
            "|R-S|+1 = 1+|C-D|",
        ] {
            assert!(is_found(tests), "{tests}");
        }
        for tests in [
            "|R-S| = |C-D|+1",
            "|R-S| = 2*|C-D|",
            "|R-S|+|C-D| = 0",
            "|C-D| = S-R",
        ] {
            assert!(!is_found(tests), "{tests}");
        }
    }

    #[test]
    fn near_misses_are_left_alone() {
        for text in [
            "h(R) :- at(R,C), at(S,C), R != S.",
            ":- at(R,C), at(S,C), R <= S.",
            ":- at(R,C), at(S,C), R < S, odd(S).",
            ":- at(R,C), at(S,C), at(T,C), R != S, S != T.",
            ":- at(R,C), at(S,C), at(T,C), R < S, S < T, T < R.",
            ":- at(R,C), at(S,D), R < S, R+C = S+D+1.",
            ":- at(R,C), at(S,D), R < S, C != D.",
            "at(C,C) :- at(R,C), at(S,C), R != S.",
        ] {
            assert_eq!(
                proposed(proposals, &format!("{GUESS}{text}")),
                [""; 0],
                "{text}"
            );
        }
    }
}
