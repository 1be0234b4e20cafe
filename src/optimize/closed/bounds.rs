//! An aggregate whose value is only compared becomes a bound, so that its values need not be listed.
//!
//! ```text
//! :- N = #sum{ W,I : in(I,B,W) }, bin(B,C), N > C.      :- bin(B,C), #sum{ W,I : in(I,B,W) } > C.
//! :- A = #sum{ W,I : l(I,W) }, B = #count{ I : r(I) },  :- #sum{ W,0,I : l(I,W); -2,1,I : r(I) } > 3.
//!    A > 2*B+3.
//! ```
//!
//! The aggregate does not depend on the head. `#min` and `#max` stand alone on their side; sums and counts may be in any
//! linear test. No term moves across the comparison by arithmetic: it becomes an element of the sum. Facts are
//! irregular where the weights of such a sum add up to 32 bits.

use super::cases::linear_cases;
use super::closing::Closing;
use super::draft::{Doubts, Draft, Replacement};
use super::edits::Edit;
use super::ladders::{computes_with, domain};
use super::quantities::{
    Quantity, assignment_count, quantities, variables_of, with_one_variable_each,
};
use super::totals::{Weighted, sum_of};
use super::unfold::unfolded;
use super::weights::{doubts_on_weights, factors_of};
use crate::optimize::build::compare;
use crate::optimize::equations::as_link;
use crate::optimize::linear_form::Summands;
use crate::plain::{
    Aggregate, BinaryOperator, Bound, Bounds, Element, FreshVariables, Link, Literal, Relation,
    Rule, Term, Terms, UnaryOperator,
};

/// With weights up to this, a sum needs more elements to pass 32 bits than a grounding can hold.
const MAX_PLAIN_WEIGHT: u32 = 100;

pub fn rewrite(source: &Rule, closing: &mut Closing) -> Option<Replacement> {
    let (mut rules, mut doubts, mut gains) = (Vec::new(), Doubts::default(), false);
    for case in unfolded(source, &[], closing)? {
        let Some(case) = with_one_variable_each(&case, &mut doubts, closing) else {
            continue;
        };
        (!uncovers_a_product(source, &case)).then_some(())?;
        let all = aggregates_in(&case, closing);
        let in_absolutes = case
            .body
            .iter()
            .filter(|literal| literal.is_comparison() && literal.has_subterm(is_absolute));
        let ordered = &variables_of(&all) & &Vec::from_iter(in_absolutes.cloned()).variables();
        for case in linear_cases(&case, &variables_of(&all), &ordered)? {
            let Bounded {
                rule: bounded,
                sums,
            } = with_bounds(&case, closing);
            for sum in sums {
                let keys = Term::variables(&sum.elements.globals());
                let domain = domain(&keys, &bounded.body, closing)?;
                doubts.extend(doubts_on_weights(&sum, &keys, domain, closing)?);
            }
            let left = assignment_count(&bounded.body, closing);
            // An assignment that came in by unfolding would be listed once more.
            (left <= assignment_count(&source.body, closing)).then_some(())?;
            gains |= left < assignment_count(&case.body, closing);
            rules.push(bounded);
        }
    }
    let draft = Draft::new(
        Edit::new(rules, "bounds an aggregate instead of listing its values"),
        doubts,
    );
    gains.then(|| draft.replacing(source, closing))?
}

/// A helper's test may keep large values from a product of the source. As a bound it no longer would.
fn uncovers_a_product(source: &Rule, unfolded: &Rule) -> bool {
    let is_product = |term: &Term| match term {
        Term::Binary(BinaryOperator::Multiply, sides, _) => {
            sides.iter().all(|side| !side.is_ground())
        }
        Term::Binary(BinaryOperator::Power, ..) => !term.is_ground(),
        _ => false,
    };
    let tests = |rule: &Rule| {
        rule.body
            .iter()
            .filter_map(as_link)
            .filter(|it| !it.relation.is_equality())
            .count()
    };
    source.has_subterm(is_product) && tests(unfolded) > tests(source)
}

fn is_absolute(term: &Term) -> bool {
    matches!(term, Term::Unary(UnaryOperator::Absolute, ..))
}

fn aggregates_in(rule: &Rule, closing: &Closing) -> Vec<Quantity> {
    let mut all = quantities(&rule.body, closing);
    all.retain(|quantity| !quantity.is_guess());
    all
}

struct Bounded {
    rule: Rule,
    /// Those of its aggregates that are made of several parts, and so weigh more than any of the source's.
    sums: Vec<Aggregate>,
}

fn with_bounds(rule: &Rule, closing: &Closing) -> Bounded {
    let mut rule = rule.clone();
    for quantity in aggregates_in(&rule, closing) {
        rule = with_known_value(&rule, &quantity, closing).unwrap_or(rule);
    }
    let mut compared = aggregates_in(&rule, closing);
    compared.retain(|it| {
        it.is_only_compared(&rule.body) && !rule.head.variables().contains(&it.variable)
    });
    // One that a comparison cannot do without stays, and may keep others in turn.
    loop {
        match with_comparisons_as_bounds(&rule, &compared) {
            Ok(bounded) if closing.context.is_safe(&bounded.rule) => return bounded,
            Ok(_) => {
                return Bounded {
                    rule,
                    sums: Vec::new(),
                };
            }
            Err(comparison) => compared.retain(|it| !comparison.variables().contains(&it.variable)),
        }
    }
}

/// `N = #count{ … }` becomes `N <= #count{ … } <= N` if an atom gives `N`. A grounder would still list the values.
fn with_known_value(rule: &Rule, quantity: &Quantity, closing: &Closing) -> Option<Rule> {
    let mut atoms = rule.body.iter().filter_map(Literal::as_positive_atom);
    atoms
        .any(|atom| atom.variables().contains(&quantity.variable))
        .then_some(())?;
    // Arithmetic on it would then meet values that the aggregate never has, and might overflow.
    (!rule
        .terms()
        .into_iter()
        .any(|term| computes_with(term, quantity)))
    .then_some(())?;
    let mut bounded = rule.clone();
    bounded.body[quantity.place] = bounded_by(
        quantity.aggregate()?.clone(),
        Relation::Equal,
        quantity.term(),
    );
    closing.context.is_safe(&bounded).then_some(bounded)
}

fn bounded_by(aggregate: Aggregate, relation: Relation, term: Term) -> Literal {
    let bound = |relation| {
        Some(Bound {
            relation,
            term: term.clone(),
        })
    };
    let bounds = match relation {
        Relation::Equal if !term.is_ground() => Bounds {
            left: bound(Relation::GreaterOrEqual),
            right: bound(Relation::LessOrEqual),
        },
        _ => Bounds::only(relation, term),
    };
    Aggregate {
        bounds,
        ..aggregate
    }
    .into()
}

/// The error is a comparison that is no bound.
fn with_comparisons_as_bounds<'a>(
    rule: &'a Rule,
    compared: &[Quantity],
) -> Result<Bounded, &'a Literal> {
    let (variables, mut fresh) = (variables_of(compared), FreshVariables::for_rule(rule));
    let (mut body, mut sums) = (Vec::new(), Vec::new());
    for literal in &rule.body {
        if literal.variables().is_disjoint(&variables) {
            body.push(literal.clone());
        } else if let Some(link) = as_link(literal) {
            let link = if link.left.variables().is_disjoint(&variables) {
                link.mirrored()
            } else {
                link
            };
            body.extend(as_bound(link, compared, &mut fresh, &mut sums).ok_or(literal)?);
        }
    }
    Ok(Bounded {
        rule: Rule::new(rule.head.clone(), body, rule.origin),
        sums,
    })
}

/// The left side has one of the quantities.
fn as_bound(
    link: Link,
    compared: &[Quantity],
    fresh: &mut FreshVariables,
    sums: &mut Vec<Aggregate>,
) -> Option<Vec<Literal>> {
    let variables = variables_of(compared);
    let quantity_of = |term: &Term| {
        compared
            .iter()
            .find(|it| Some(&it.variable) == term.as_variable())
    };
    let is_free = |term: &Term| term.variables().is_disjoint(&variables);
    if let Some(alone) = quantity_of(link.left).filter(|_| is_free(link.right)) {
        let mut aggregate = alone.aggregate()?.clone();
        aggregate
            .elements
            .iter_mut()
            .for_each(|element| fresh.rename_locals(element));
        return Some(vec![bounded_by(
            aggregate,
            link.relation,
            link.right.clone(),
        )]);
    }
    let (mut sum, mut bound) = if is_free(link.right) {
        (Summands::of(link.left)?, link.right.clone())
    } else {
        (Summands::between(link.left, link.right)?, Term::Integer(0))
    };
    if let Some(folded) = bound
        .value()
        .and_then(|limit| limit.checked_sub(sum.constant))
    {
        (sum.constant, bound) = (0, Term::Integer(folded));
    }
    let (mut parts, mut literals) = (Vec::new(), Vec::new());
    for (factor, part) in &sum.parts {
        let (free, unknown): (Vec<&Term>, Vec<&Term>) =
            factors_of(part).into_iter().partition(|it| is_free(it));
        let total = match unknown[..] {
            [] => None,
            [only] => Some(
                quantity_of(only)
                    .filter(|it| !it.is_extreme())?
                    .aggregate()?,
            ),
            _ => return None,
        };
        // A sum skips a weight that is no number, where the comparison would fail.
        literals.extend(free.iter().map(|term| is_number(term)));
        parts.push(Weighted {
            factor: *factor,
            multipliers: free.into_iter().cloned().collect(),
            total,
        });
    }
    if sum.constant != 0 {
        parts.push(Weighted {
            factor: sum.constant,
            multipliers: Vec::new(),
            total: None,
        });
    }
    let sum = sum_of(&parts, fresh);
    let is_small = |element: &Element| {
        element.tuple[0]
            .value()
            .is_some_and(|weight| weight.unsigned_abs() <= MAX_PLAIN_WEIGHT)
    };
    sums.extend((!sum.elements.iter().all(is_small)).then(|| sum.clone()));
    literals.push(bounded_by(sum, link.relation, bound));
    Some(literals)
}

fn is_number(term: &Term) -> Literal {
    let size = Term::unary(UnaryOperator::Absolute, term.clone(), Default::default());
    compare(&size, Relation::GreaterOrEqual, &Term::Integer(0)).into()
}
