//! Spells a rule so that the rewrites find their patterns: without chains of comparisons, and without variables that
//! only give a term a name.

use crate::analysis::{Given, is_safe};
use crate::plain::{Link, Literal, Relation, Rule, Terms};

/// Substituting larger terms into each other could double the rule again and again.
const MAX_SUBSTITUTED_SYMBOLS: usize = 30;

/// The literal as one comparison, each of whose sides has at most one value.
pub fn as_link(literal: &Literal) -> Option<Link<'_>> {
    let mut links = literal.links();
    let only = links.next().filter(|_| links.next().is_none());
    only.filter(|_| literal.is_single_valued())
}

pub fn plainly_spelt(source: &Rule) -> Rule {
    spelt(source, false)
}

/// The same, and the head of a normal rule or a cost takes terms in the place of its variables too.
pub fn with_terms_in_head(source: &Rule) -> Rule {
    spelt(
        source,
        source.head.as_atom().is_some() || source.head.as_cost().is_some(),
    )
}

fn spelt(source: &Rule, may_change_head: bool) -> Rule {
    let mut body = Vec::new();
    for literal in &source.body {
        if literal.links().count() > 1 && literal.is_single_valued() {
            body.extend(
                literal
                    .links()
                    .map(|link| Literal::from(link.to_literal(literal.span()))),
            );
        } else if !body.contains(literal) {
            body.push(literal.clone());
        }
    }
    let mut rule = Rule::new(source.head.clone(), body, source.origin);
    while let Some(shorter) =
        (0..rule.body.len()).find_map(|place| without_equation(&rule, place, may_change_head))
    {
        rule = shorter;
    }
    rule
}

/// `X = Y` goes, and so does `X = t` if only comparisons use `X`: like the equation, they fail where `t` is undefined.
fn without_equation(rule: &Rule, place: usize, may_change_head: bool) -> Option<Rule> {
    let equation = as_link(&rule.body[place]).filter(|link| link.relation == Relation::Equal)?;
    [equation, equation.mirrored()]
        .into_iter()
        .find_map(|Link { left, right, .. }| {
            let variable = left
                .as_variable()
                .filter(|&variable| !right.variables().contains(variable))?;
            let mut shorter = rule.clone();
            shorter.body.remove(place);
            let users: Vec<&Literal> = shorter
                .body
                .iter()
                .filter(|literal| literal.globals().contains(variable))
                .collect();
            let mut symbols = 0;
            right.each_subterm(&mut |_| symbols += 1);
            let only_names_a_term = (!users.is_empty() || rule.head.globals().contains(variable))
                && users.iter().all(|literal| as_link(literal).is_some())
                && (may_change_head || !rule.head.globals().contains(variable))
                && symbols <= MAX_SUBSTITUTED_SYMBOLS;
            if !only_names_a_term && right.as_variable().is_none() {
                return None;
            }
            shorter.substitute(|found| (found == variable).then(|| right.clone()));
            is_safe(&shorter.clone().into(), Given::Nothing).then_some(shorter)
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::testing::plain_rules;

    #[test]
    fn an_equation_stays_where_it_is_a_test() {
        let spelt = |text| plainly_spelt(&plain_rules(text)[0]).to_string();
        assert_eq!(
            spelt(":- p(X), q(Y), X = Y, D = X+1, D < 3."),
            ":- p(Y), q(Y), Y+1 < 3."
        );
        for text in ["ok :- s(X), X = 2*Y.", "ok(X) :- d(X), Y = X+1."] {
            assert_eq!(spelt(text), text);
        }
    }
}
