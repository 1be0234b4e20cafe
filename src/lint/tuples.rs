//! The tuples that aggregates and costs collect, seen alike.

use super::context::Context;
use crate::nested::NestedRule;
use crate::plain::{AggregateFunction, Atom, Counting, Head, Literal, Simple, Term};
use crate::text::{Diagnostic, Span};

/// An element of an aggregate in a body, or a cost.
pub struct Collected<'a> {
    /// The weight comes first. A cost's level comes last.
    pub tuple: Vec<&'a Term>,
    /// The positive atoms that give the tuple its instances.
    pub sources: Vec<&'a Atom>,
    /// `None` for a cost.
    pub function: Option<AggregateFunction>,
    /// Whether no other element stands beside it.
    pub is_alone: bool,
    pub span: Span,
}

impl Collected<'_> {
    /// `None` if the tuples are not added up.
    pub fn weight(&self) -> Option<&Term> {
        let is_sum = matches!(
            self.function,
            None | Some(AggregateFunction::Sum | AggregateFunction::SumPlus)
        );
        self.tuple.first().copied().filter(|_| is_sum)
    }
}

/// What `check` finds in the program's elements. The rules that one statement has become repeat them.
pub fn check_elements(
    context: &Context,
    check: impl Fn(&Collected, &NestedRule) -> Option<Diagnostic>,
) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for rule in context.normal_rules() {
        findings.extend(
            collected(rule)
                .iter()
                .filter_map(|element| check(element, rule)),
        );
    }
    findings.dedup();
    findings
}

fn collected(rule: &NestedRule) -> Vec<Collected<'_>> {
    let mut found = Vec::new();
    if let Some(cost) = rule.head.as_flat().and_then(Head::as_cost)
        && let Counting::Tuples(further) = &cost.counting
    {
        found.push(Collected {
            tuple: [&cost.weight]
                .into_iter()
                .chain(further)
                .chain([&cost.level])
                .collect(),
            sources: rule
                .ungrouped_literals()
                .filter_map(Literal::as_positive_atom)
                .collect(),
            function: None,
            is_alone: true,
            span: rule.origin,
        });
    }
    for literal in rule.body_literals() {
        let Literal::Aggregate(aggregate) = literal else {
            continue;
        };
        found.extend(aggregate.elements.iter().map(|element| {
            Collected {
                tuple: element.tuple.iter().collect(),
                sources: element
                    .condition
                    .iter()
                    .filter_map(Simple::as_positive_atom)
                    .collect(),
                function: Some(aggregate.function),
                is_alone: aggregate.elements.len() == 1,
                span: aggregate.span,
            }
        }));
    }
    found
}
