//! The ranges that clingo infers from comparisons: `1 < X < 4` makes `X` safe, as if it said `X = 2..3`.

use std::convert::Infallible;

use super::constants::{Constants, Undefined};
use super::intervals::Intervals;
use crate::analysis::binding::Matching;
use crate::analysis::linear::{Linear, Number};
use crate::analysis::scopes::Scopes;
use crate::nested::{Formula, NestedHead, NestedRule, formulas};
use crate::plain::{
    ElementParts, FreshVariables, Head, Link, Literal, Reach, Relation, Simple, Term, Terms,
    Variable, VariableSet,
};
use crate::text::Span;

/// What an inference may assume of the constants that the solver's command line can still change.
#[derive(Clone, Copy)]
pub struct Trust {
    pub undefined: Undefined,
    /// That a factor keeps its present sign. This is harmless where the solver gets the rule as it was written.
    pub signs: bool,
}

/// Adds a range for each variable that only comparisons restrict.
pub fn add_inferred_ranges(rule: &mut NestedRule, constants: &Constants, trust: Trust) {
    let mut inference = Inference {
        trusts_signs: trust.signs,
        estimate: &|term| constants.estimate(term, trust.undefined),
        fresh: FreshVariables::for_rule(rule),
        span: rule.origin,
    };
    let mut given = Knowledge::default();
    if let Some(atom) = rule.head.as_flat().and_then(Head::as_atom) {
        inference.lift_ranges(&mut atom.clone(), &mut given.inequalities);
    }
    let known = inference.conjunction(&mut rule.body, &given);
    if let NestedHead::Flat(head) = &mut rule.head {
        inference.elements(head.elements_mut(), &known);
    }
}

/// Takes out each inferred range over a constant that the rule can do without.
///
/// `a < X < z` holds for `X = m` if the constants are symbols after all, and `X = a+1..z-1` would lose that.
pub fn drop_needless_ranges(
    mut rule: NestedRule,
    is_safe: impl Fn(&NestedRule) -> bool,
) -> NestedRule {
    let origin = rule.origin;
    let is_doubtful = |literal: &Literal| {
        literal.is_comparison()
            && is_inferred(Some(literal.span()), origin)
            && literal.has_subterm(|term| matches!(term, Term::Constant(_)))
    };
    let count = rule
        .body_literals()
        .filter(|literal| is_doubtful(literal))
        .count();
    for dropped in (1..=count).rev() {
        let mut seen = 0;
        let Ok(without) = rule.clone().map_body(&mut |literal| {
            seen += usize::from(is_doubtful(&literal));
            let is_dropped = seen == dropped && is_doubtful(&literal);
            Ok::<_, Infallible>(if is_dropped {
                Formula::And(Vec::new(), origin)
            } else {
                literal.into()
            })
        });
        if is_safe(&without) {
            rule = without;
        }
    }
    rule
}

/// Whether some variable is bound only because the comparisons around it cannot hold.
///
/// clingo excuses fewer such variables, so the rule must not reach it as it was written.
pub fn rests_on_contradiction(rule: &NestedRule) -> bool {
    rule.has_subterm(|term| {
        is_inferred(term.span(), rule.origin) && *term == empty_range(rule.origin)
    })
}

/// Whether the rule is safe only by what comparisons imply.
pub fn has_inferred_range(rule: &NestedRule) -> bool {
    rule.has_subterm(|term| term.is_range() && is_inferred(term.span(), rule.origin))
}

/// What is inferred has no text of its own, and gets the place of the whole statement. No written part has that.
fn is_inferred(place: Option<Span>, statement: Span) -> bool {
    place == Some(statement)
}

fn empty_range(span: Span) -> Term {
    Term::range(Term::Integer(1), Term::Integer(0), span)
}

/// What holds in a scope.
#[derive(Clone, Default)]
struct Knowledge {
    /// Each sum is at least 0.
    inequalities: Vec<Linear>,
    bound: VariableSet,
}

/// A likely value for a ground term, if it can be a number.
type Estimate<'a> = &'a dyn Fn(&Term) -> Option<i64>;

struct Inference<'a> {
    estimate: Estimate<'a>,
    trusts_signs: bool,
    fresh: FreshVariables,
    span: Span,
}

impl Inference<'_> {
    fn conjunction(&mut self, parts: &mut Vec<Formula>, outer: &Knowledge) -> Knowledge {
        let known = self.add_ranges(parts, outer);
        // What only this conjunction's own disjunctions bind, they cannot rely on.
        let literals = parts.iter().filter(|part| part.is_literal());
        let around = Knowledge {
            bound: Scopes::new(literals, Matching::Solving, &outer.bound).bound(),
            inequalities: known.inequalities.clone(),
        };
        for part in parts {
            match part {
                Formula::Literal(literal) => self.elements(literal.elements_mut(), &known),
                Formula::And(groups, span) | Formula::Or(groups, span) => {
                    for alternative in groups {
                        let mut inner = alternative.conjuncts().to_vec();
                        let span = if alternative.is_literal() {
                            alternative.span()
                        } else {
                            *span
                        };
                        self.conjunction(&mut inner, &around);
                        if inner != alternative.conjuncts() {
                            *alternative = Formula::and(inner, span);
                        }
                    }
                }
            }
        }
        known
    }

    fn elements(&mut self, elements: Vec<ElementParts>, outer: &Knowledge) {
        for element in elements {
            let mut around = outer.clone();
            around.bound.extend(element.globals());
            let mut parts = formulas(element.condition.clone());
            self.add_ranges(&mut parts, &around);
            let added = parts[element.condition.len()..]
                .iter()
                .filter_map(Formula::as_simple);
            let own = element.variables();
            let added: Vec<Simple> = added
                .filter(|range| range.variables().is_subset(&own))
                .cloned()
                .collect();
            element.condition.extend(added);
        }
    }

    /// Adds the ranges that the conjunction's own comparisons and those around it give.
    fn add_ranges(&mut self, parts: &mut Vec<Formula>, outer: &Knowledge) -> Knowledge {
        let mut inequalities = outer.inequalities.clone();
        let mut compared = VariableSet::default();
        let mut numeric = VariableSet::default();
        for literal in parts.iter().filter_map(Formula::as_literal) {
            match literal {
                Literal::Simple(simple) => {
                    self.add_inequalities(simple, &mut inequalities);
                    compared.extend(simple.variables());
                    if simple.is_comparison() {
                        numeric.extend(simple.variables());
                    }
                    numeric.extend(operands(simple));
                }
                Literal::Aggregate(aggregate) => {
                    self.lift_ranges(&mut aggregate.bounds.clone(), &mut inequalities);
                    compared.extend(aggregate.bounds.variables());
                    numeric.extend(operands(&aggregate.bounds));
                }
                Literal::Conditional(_) | Literal::Theory(..) => {}
            }
        }
        let bound_by =
            |parts: &[Formula]| Scopes::new(parts, Matching::Solving, &outer.bound).bound();
        let mut bound = bound_by(parts);
        if inequalities.len() > outer.inequalities.len() {
            let mut ranges = match Intervals::of(&inequalities) {
                Some(intervals) => intervals.ranges(self.span),
                // Where the inequalities cannot be met, any range will do for what is computed with or compared.
                None => {
                    numeric.extend(
                        inequalities
                            .iter()
                            .flat_map(|sum| sum.coefficients.keys().cloned()),
                    );
                    numeric
                        .into_iter()
                        .map(|variable| (variable, empty_range(self.span)))
                        .collect()
                }
            };
            let is_stand_in =
                |variable: &Variable| variable.written().is_none() && !compared.contains(variable);
            ranges.retain(|(variable, _)| !is_stand_in(variable));
            for batch in in_order_of_trust(ranges) {
                for (variable, range) in batch {
                    if !bound.contains(&variable) {
                        parts.push(Simple::equality(variable.into(), range, self.span).into());
                    }
                }
                bound = bound_by(parts);
            }
        }
        Knowledge {
            inequalities,
            bound,
        }
    }

    /// Replaces each range by a variable that lies between its ends.
    fn lift_ranges(&mut self, terms: &mut impl Terms, inequalities: &mut Vec<Linear>) {
        let equations = self
            .fresh
            .lift_innermost(terms, Term::is_range, Reach::Global);
        for link in equations.iter().flat_map(Simple::links) {
            if let Some([least, greatest]) = link.right.as_range() {
                inequalities.extend(self.difference(link.left, least, 0));
                inequalities.extend(self.difference(greatest, link.left, 0));
            }
        }
    }

    fn add_inequalities(&mut self, literal: &Simple, inequalities: &mut Vec<Linear>) {
        let mut literal = literal.clone();
        self.lift_ranges(&mut literal, inequalities);
        let mut at_most = |lesser: &Term, greater: &Term, gap: i64| {
            inequalities.extend(self.difference(greater, lesser, gap));
        };
        for Link {
            left,
            relation,
            right,
        } in literal.links()
        {
            match relation {
                Relation::Less => at_most(left, right, 1),
                Relation::LessOrEqual => at_most(left, right, 0),
                Relation::Greater => at_most(right, left, 1),
                Relation::GreaterOrEqual => at_most(right, left, 0),
                Relation::Equal => {
                    at_most(left, right, 0);
                    at_most(right, left, 0);
                }
                Relation::NotEqual => {}
            }
        }
    }
}

/// The variables that stand inside arithmetic or a range.
fn operands(terms: &impl Terms) -> VariableSet {
    let mut operands = VariableSet::default();
    terms.each_subterm(&mut |term| {
        if term.is_computed() {
            operands.extend(term.variables());
        }
    });
    operands
}

/// The ranges over numbers, and then each of the others. One over a constant is empty if that is no number after all.
fn in_order_of_trust(ranges: Vec<(Variable, Term)>) -> Vec<Vec<(Variable, Term)>> {
    let is_exact = |range: &Term| range.subterms().iter().all(|end| end.value().is_some());
    let (exact, symbolic): (Vec<_>, Vec<_>) =
        ranges.into_iter().partition(|(_, range)| is_exact(range));
    [exact]
        .into_iter()
        .chain(symbolic.into_iter().map(|range| vec![range]))
        .collect()
}

impl Inference<'_> {
    /// `greater - lesser - gap`, if that is linear and the sign of each coefficient is known.
    fn difference(&self, greater: &Term, lesser: &Term, gap: i64) -> Option<Linear> {
        let linear = |term| Linear::of(term, &self.estimate);
        let mut sum = linear(greater)?
            .minus(linear(lesser)?)?
            .minus(Number::from(gap).into())?;
        sum.coefficients
            .retain(|_, coefficient| coefficient.exact() != Some(0));
        let has_sign =
            |factor: &Number| factor.value != 0 && (self.trusts_signs || factor.exact().is_some());
        sum.coefficients.values().all(has_sign).then_some(sum)
    }
}
