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

use super::catalog::Role;
use super::context::{Context, Label, Reader, with_body};
use super::copies::{Copies, Renaming, find_copies, renamed};
use super::equations::as_link;
use super::groups::binders;
use super::overflow::{Magnitude, too_large};
use super::shadows::{factors_with, is_in_shadow, short_shadow_of};
use crate::plain::{
    Aggregate, AggregateFunction, BinaryOperator, Bounds, Element, FreshVariables, Link, Literal,
    Reach, Relation, Rule, Sign, Simple, SimpleKind, Term, Terms, UnaryOperator,
};

/// What gives their values to the variables that the copies share.
#[derive(Clone, Copy, PartialEq)]
enum Guard {
    RestOfBody,
    Shadow,
    Members,
}

pub fn proposals(rule: &Rule, context: &mut Context) -> Vec<Vec<Rule>> {
    let may_rearrange = context.reader == Reader::Clingo;
    let cases = without_absolute_values(rule)
        .filter(|_| may_rearrange)
        .unwrap_or_else(|| vec![rule.clone()]);
    let found: Vec<Vec<Copies>> = cases
        .iter()
        .map(|case| find_copies(case, may_rearrange))
        .collect();
    let mut proposals = Vec::new();
    for choice in 0..found.iter().map(Vec::len).min().unwrap_or(0) {
        for guard in [Guard::RestOfBody, Guard::Shadow, Guard::Members] {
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

/// `|A-B| = |C-D|` has the two cases `A-B = C-D` and `A-B = 0-(C-D)`. So has `|A-B| = C-D` beside `D < C`.
fn without_absolute_values(rule: &Rule) -> Option<Vec<Rule>> {
    let links: Vec<Option<Link>> = rule.body.iter().map(as_link).collect();
    let both_ways = |link: &Link<'_>| {
        [
            (link.left.clone(), link.relation, link.right.clone()),
            (
                link.right.clone(),
                link.relation.mirrored(),
                link.left.clone(),
            ),
        ]
    };
    let magnitude = |term: &Term| match term {
        Term::Unary(UnaryOperator::Absolute, inner, _) if matches!(**inner, Term::Binary(..)) => {
            Some((**inner).clone())
        }
        Term::Binary(BinaryOperator::Subtract, sides, _) => {
            let is_positive = (sides[0].clone(), Relation::Greater, sides[1].clone());
            links
                .iter()
                .flatten()
                .flat_map(both_ways)
                .any(|link| link == is_positive)
                .then(|| term.clone())
        }
        _ => None,
    };
    let (place, left, right) = links.iter().enumerate().find_map(|(place, link)| {
        let link = link.filter(|link| link.relation == Relation::Equal)?;
        [link.left, link.right]
            .iter()
            .find(|side| matches!(side, Term::Unary(..)))?;
        Some((place, magnitude(link.left)?, magnitude(link.right)?))
    })?;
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
    Some(vec![case(right), case(opposite)])
}

fn count(rule: &Rule, copies: &Copies, guard: Guard, context: &mut Context) -> Option<Vec<Rule>> {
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
    let mut rules = rules_for_strays(rule, copies, &literals, context)?;
    for key in &copies.rearranged {
        let fits = Magnitude::of(key)?.test(rule.origin)?;
        rules.extend(rules_for_large_values(rule, copies, &fits, context));
        literals.push(fits.into());
    }
    let mut fresh = FreshVariables::for_rule(rule);
    let bound = context.bound_by(&literals);
    let mut shared = bound.clone();
    shared.retain(|variable| !copies.is_own(variable));
    let key_variables: Vec<Term> = copies
        .keys
        .iter()
        .map(|_| fresh.generated(Reach::Global, rule.origin).into())
        .collect();
    let group = [Term::variables(&shared), key_variables].concat();
    let group_values = [Term::variables(&shared), copies.keys.clone()].concat();
    let mut condition = literals.clone();
    if !copies.keys.is_empty() {
        let member = context.define(Role::Member, |member| {
            vec![member.rule(
                [group_values.clone(), copies.counted_tuple()].concat(),
                &literals[..],
            )]
        });
        condition = vec![
            member
                .of([group.clone(), copies.counted_tuple()].concat())
                .into(),
        ];
    }
    let mut body = copies.rest.clone();
    if guard == Guard::RestOfBody {
        group
            .variables()
            .is_subset(&context.bound_by(&body))
            .then_some(())?;
    } else {
        let foreseen = match guard {
            Guard::Shadow => Some(foreseen_keys(&group_values, &literals, context)?),
            _ => None,
        };
        let unbound = &literals.globals() - &bound;
        let members: Vec<Literal> = condition
            .iter()
            .filter(|literal| literal.globals().is_disjoint(&unbound))
            .cloned()
            .collect();
        body.insert(0, key_atom(&group, &members, foreseen, context));
    }
    body.push(at_least_as_many(copies, &condition, &mut fresh, rule));
    rules.insert(0, with_body(rule, &[&body]));
    Some(rules)
}

/// The keys, and settled literals that give them their values.
fn foreseen_keys<'a>(
    keys: &'a [Term],
    copy: &[Literal],
    context: &Context,
) -> Option<(&'a [Term], Vec<Literal>)> {
    let body = factors_with(&keys.variables(), &short_shadow_of(copy, context)?);
    keys.variables()
        .is_subset(&context.bound_by(&body))
        .then_some((keys, body))
}

fn key_atom(
    group: &[Term],
    members: &[Literal],
    foreseen: Option<(&[Term], Vec<Literal>)>,
    context: &mut Context,
) -> Literal {
    let rules = |key: &Label| {
        let ahead = foreseen
            .iter()
            .map(|(keys, body)| key.rule(*keys, &body[..]));
        Vec::from_iter(ahead.chain([key.rule(group, members)]))
    };
    let key = context.define_like(Role::Key, rules, |key| rules(key)[..1].to_vec());
    key.of(group).into()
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
    context: &mut Context,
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
fn rules_for_strays(
    rule: &Rule,
    copies: &Copies,
    all: &[Literal],
    context: &mut Context,
) -> Option<Vec<Rule>> {
    let (common, uneven): (Vec<Literal>, Vec<Literal>) = all
        .iter()
        .cloned()
        .partition(|literal| copies.literals.iter().all(|own| own.contains(literal)));
    let mut rules = Vec::new();
    for literal in uneven {
        let variables = literal.globals();
        if !is_foreseen(&literal, &common, context) {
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
        let stray = context.define_like(
            Role::Stray,
            |stray| vec![stray.rule(&arguments[..], &body[..])],
            |_| Vec::new(),
        );
        for (own, renaming) in copies.literals.iter().zip(&copies.renamings) {
            if !own.contains(&literal) {
                rules.push(with_body(
                    rule,
                    &[
                        &[renamed(&stray.of(&arguments[..]), renaming).into()],
                        &rule.body,
                    ],
                ));
            }
        }
    }
    Some(rules)
}

/// Whether it is an atom that only added facts can make fail where `scope` holds.
fn is_foreseen(literal: &Literal, scope: &[Literal], context: &Context) -> bool {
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
            "aux_stray(R,C) :- at(R,C), |R/3|+|C/3| > 715827880.",
            ":- aux_stray(S,D), at(R,C), at(S,D), R < S, R-S = D-C.",
        ] {
            assert!(found.contains(part), "{found}");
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
