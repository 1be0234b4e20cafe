//! An order that only avoids a mirror image says no more than `!=`.
//!
//! ```text
//! :- sits(P,D), sits(Q,D), P < Q.      :- sits(P,D), sits(Q,D), P != Q.
//! ```
//!
//! The tests must form a chain, and swapping two neighbours in it, perhaps with other variables, must give the same rule.
//! A cost may have its tuple rearranged by that: it is then a fixed share of the cost with `!=`.

use crate::optimize::groups::connected;
use crate::plain::{
    BinaryOperator, Counting, Literal, Relation, Rule, Simple, Term, Terms, UnaryOperator, Variable,
};

/// All ways to pair up the other variables are tried.
const MAX_OTHER_VARIABLES: usize = 8;

type Pair = (Variable, Variable);

/// A rule that treats the same objects alike, with its chains of comparisons split. It is only for analysis.
pub fn without_mirror_tests(rule: &Rule, shares_tuples: bool) -> Rule {
    let mut rule = Rule::new(
        rule.head.clone(),
        rule.body.iter().flat_map(single_links).collect(),
        rule.origin,
    );
    let tests = Vec::from_iter(
        rule.body
            .iter()
            .filter(|it| ordered_pair(it).is_some())
            .cloned(),
    );
    for chain in connected(&tests).into_iter().filter(|_| !shares_tuples) {
        let pairs = Vec::from_iter(chain.iter().filter_map(ordered_pair));
        let mut rest = rule.clone();
        rest.body.retain(|literal| !chain.contains(literal));
        if is_one_path(&pairs) && pairs.iter().all(|pair| has_mirror(&rest, pair, &chain)) {
            // Two inequalities are not as symmetric as a chain is, so each pair gets one.
            let members = Term::variables(&chain.variables());
            for (place, one) in members.iter().enumerate() {
                for other in &members[..place] {
                    let test = Simple::comparison(
                        one.clone(),
                        Relation::NotEqual,
                        other.clone(),
                        rule.origin,
                    );
                    rest.body.push(test.into());
                }
            }
            rule = rest;
        }
    }
    rule
}

fn single_links(literal: &Literal) -> Vec<Literal> {
    if literal.links().count() < 2 || !literal.is_single_valued() {
        return vec![literal.clone()];
    }
    literal
        .links()
        .map(|link| link.to_literal(literal.span()).into())
        .collect()
}

/// The smaller variable of `X < Y` or `Y > X`, and the greater.
fn ordered_pair(literal: &Literal) -> Option<Pair> {
    let [link] = Vec::from_iter(literal.links())[..] else {
        return None;
    };
    let link = match link.relation {
        Relation::Less => link,
        Relation::Greater => link.mirrored(),
        _ => return None,
    };
    Some((
        link.left.as_variable()?.clone(),
        link.right.as_variable()?.clone(),
    ))
}

/// The pairs are connected. With `X < Y, X < Z` it would matter whether the least value is the one that occurs twice.
fn is_one_path(pairs: &[Pair]) -> bool {
    let has_start = pairs
        .iter()
        .any(|one| pairs.iter().all(|other| other.1 != one.0));
    let branches = |(place, one): (usize, &Pair)| {
        pairs[..place]
            .iter()
            .any(|other| one.0 == other.0 || one.1 == other.1)
    };
    has_start && !pairs.iter().enumerate().any(branches)
}

fn has_mirror(rule: &Rule, pair: &Pair, chain: &[Literal]) -> bool {
    if let Some(Counting::Tuples(tuple)) = rule.head.as_cost().map(|cost| &cost.counting) {
        let count = chain
            .variables()
            .into_iter()
            .filter(|it| tuple.contains(&it.clone().into()))
            .count();
        if count != 0 && count != chain.variables().len() {
            return false;
        }
    }
    let others = Vec::from_iter(&rule.globals() - &chain.variables());
    others.len() <= MAX_OTHER_VARIABLES && can_pair_up(rule, &mut vec![pair.clone()], &others)
}

fn can_pair_up(rule: &Rule, swaps: &mut Vec<Pair>, undecided: &[Variable]) -> bool {
    let Some((first, rest)) = undecided.split_first() else {
        return is_same_when_swapped(rule, swaps);
    };
    if can_pair_up(rule, swaps, rest) {
        return true;
    }
    (0..rest.len()).any(|place| {
        let mut rest = rest.to_vec();
        swaps.push((first.clone(), rest.remove(place)));
        let is_found = can_pair_up(rule, swaps, &rest);
        swaps.pop();
        is_found
    })
}

fn is_same_when_swapped(rule: &Rule, swaps: &[Pair]) -> bool {
    let mut image = rule.clone();
    image.substitute(|variable| {
        let (one, other) = swaps
            .iter()
            .find(|(one, other)| one == variable || other == variable)?;
        Some(if one == variable { other } else { one }.clone().into())
    });
    let is_in_rule = |literal| rule.body.iter().any(|own| is_same_literal(own, literal));
    has_same_head(rule, &image, &swaps[0]) && image.body.iter().all(is_in_rule)
}

fn has_same_head(rule: &Rule, image: &Rule, pair: &Pair) -> bool {
    let (Some(own), Some(other)) = (rule.head.as_cost(), image.head.as_cost()) else {
        return rule.head == image.head;
    };
    let (Counting::Tuples(tuple), Counting::Tuples(swapped)) = (&own.counting, &other.counting)
    else {
        return false;
    };
    let has_pair = tuple.contains(&pair.0.clone().into());
    is_same_term(&own.weight, &other.weight)
        && own.level == other.level
        && (tuple == swapped || has_pair && swapped.iter().all(|term| tuple.contains(term)))
}

/// Whether they are equal, but for the order of what commutes.
fn is_same_literal(one: &Literal, other: &Literal) -> bool {
    let (&[link], &[other_link]) = (
        &Vec::from_iter(one.links())[..],
        &Vec::from_iter(other.links())[..],
    ) else {
        return one == other;
    };
    [link, link.mirrored()].iter().any(|link| {
        link.relation == other_link.relation
            && is_same_term(link.left, other_link.left)
            && is_same_term(link.right, other_link.right)
    })
}

fn is_same_term(one: &Term, other: &Term) -> bool {
    let are_crossed =
        |a: &[Term; 2], b: &[Term; 2]| is_same_term(&a[0], &b[1]) && is_same_term(&a[1], &b[0]);
    match (one, other) {
        (
            Term::Unary(UnaryOperator::Absolute, a, _),
            Term::Unary(UnaryOperator::Absolute, b, _),
        ) => match (&**a, &**b) {
            (
                Term::Binary(BinaryOperator::Subtract, a, _),
                Term::Binary(BinaryOperator::Subtract, b, _),
            ) if are_crossed(a, b) => true,
            (a, b) => is_same_term(a, b),
        },
        (Term::Binary(operator, a, _), Term::Binary(other_operator, b, _))
            if operator == other_operator =>
        {
            let commutes = matches!(operator, BinaryOperator::Add | BinaryOperator::Multiply);
            is_same_term(&a[0], &b[0]) && is_same_term(&a[1], &b[1])
                || commutes && are_crossed(a, b)
        }
        _ => one == other,
    }
}
