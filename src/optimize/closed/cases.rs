//! Splits a rule into cases whose comparisons are linear.
//!
//! `|X| < D` becomes `X < D, 0-X < D`. `|X| > D` becomes one rule with `X > D` and one with `0-X > D`. A side that is no
//! number compares as before, since `|X|` is the greater of the two.

use super::unfold::MAX_CASES;
use crate::optimize::build::{compare, compute};
use crate::optimize::context::with_body;
use crate::optimize::equations::as_link;
use crate::optimize::linear_form::Summands;
use crate::plain::{
    BinaryOperator, Link, Literal, Relation, Rule, Term, Terms, UnaryOperator, VariableSet,
};

/// One of the conjunctions holds.
type Alternatives = Vec<Vec<Literal>>;

/// Takes apart absolute values over the `unknowns`, and `=` and `!=` over the `ordered` ones. `None` with too many cases.
pub fn linear_cases(
    rule: &Rule,
    unknowns: &VariableSet,
    ordered: &VariableSet,
) -> Option<Vec<Rule>> {
    let mut bodies = vec![Vec::new()];
    for literal in &rule.body {
        let split = as_link(literal).and_then(|link| match link.relation {
            Relation::Equal | Relation::NotEqual if literal.variables().is_disjoint(ordered) => {
                None
            }
            _ => alternatives(link, unknowns),
        });
        bodies = both(
            &bodies,
            &split.unwrap_or_else(|| vec![vec![literal.clone()]]),
        )?;
    }
    Some(bodies.iter().map(|body| with_body(rule, &[body])).collect())
}

fn both(first: &Alternatives, second: &Alternatives) -> Option<Alternatives> {
    let mut product = Vec::new();
    for own in first {
        product.extend(second.iter().map(|other| [&own[..], other].concat()));
    }
    (product.len() <= MAX_CASES).then_some(product)
}

fn alternatives(link: Link, unknowns: &VariableSet) -> Option<Alternatives> {
    let with = |relation| alternatives(Link { relation, ..link }, unknowns);
    let slack = match link.relation {
        Relation::Equal => {
            return both(
                &with(Relation::LessOrEqual)?,
                &with(Relation::GreaterOrEqual)?,
            );
        }
        Relation::NotEqual => {
            return Some([with(Relation::Less)?, with(Relation::Greater)?].concat());
        }
        _ => Summands::slack(link)?,
    };
    let comparison = compare(link.left, link.relation, link.right);
    let absolutes = Vec::from_iter(slack.parts.iter().filter_map(|(factor, part)| match part {
        Term::Unary(UnaryOperator::Absolute, inner, _)
            if !inner.variables().is_disjoint(unknowns) =>
        {
            Some((*factor, part, inner))
        }
        _ => None,
    }));
    let Some(&(factor, absolute, inner)) = absolutes.first() else {
        return Some(vec![vec![comparison.into()]]);
    };
    let (mut copies, mut all) = (0, 0);
    comparison.each_subterm(&mut |term| {
        copies += usize::from(term == absolute);
        all += usize::from(matches!(term, Term::Unary(UnaryOperator::Absolute, ..)));
    });
    (copies == 1 && 1 << all.min(8) <= MAX_CASES).then_some(())?;
    let zero = Term::Integer(0);
    // `|X|` has no value for a symbol, and neither has `X-0`.
    let plain = match **inner {
        Term::Binary(..) => Term::clone(inner),
        _ => compute(inner, BinaryOperator::Subtract, &zero),
    };
    let [first, second] = [plain, compute(&zero, BinaryOperator::Subtract, inner)].map(|value| {
        let mut case = comparison.clone();
        case.replace_subterms(&mut |term| (term == absolute).then(|| value.clone()));
        alternatives(case.links().next()?, unknowns)
    });
    if factor > 0 {
        Some([first?, second?].concat())
    } else {
        both(&first?, &second?)
    }
}
