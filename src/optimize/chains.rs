//! Follows the sorted values in a chain, instead of comparing all pairs of them.
//!
//! ```text
//! :- needs(J,K), at(J,T), at(K,U), T < U.      beyond(K,T) :- at(K,U), next(T,U).
//!                                              beyond(K,T) :- beyond(K,U), next(T,U).
//!                                              :- needs(J,K), at(J,T), beyond(K,T).
//! ```
//!
//! One side of the comparison must have variables that the head and the other side do not need. `next` runs through the
//! values that the shadows of both sides have. Any other value is a stray, and is compared pair by pair. All of it is
//! positive, so it is right under recursion, as long as the shadows do not depend on the head.

use indexmap::IndexSet;

use super::catalog::Role;
use super::context::{Context, Label, Reader, different, with_body};
use super::differences::Difference;
use super::equations::as_link;
use super::groups::{Separation, binders};
use super::helpers::negated;
use super::shadows::{factors_with, shadow, unfolded};
use super::successors::successors;
use crate::plain::{
    Atom, FreshVariables, Link, Literal, Reach, Relation, Rule, Simple, Term, Terms, Variable,
};

/// How many variables of one comparison are each tried on a side of their own.
const MAX_ISOLATED: usize = 4;

pub fn proposals(rule: &Rule, context: &mut Context) -> Vec<Vec<Rule>> {
    let mut proposals = Vec::new();
    for (place, literal) in rule.body.iter().enumerate() {
        if let Some(link) = as_link(literal).filter(|link| link.relation != Relation::Equal)
            && context.reader != Reader::ClassicDlv
        {
            let others = [&rule.body[..place], &rule.body[place + 1..]].concat();
            proposals.extend(
                [link, link.mirrored()]
                    .into_iter()
                    .filter_map(|link| along_chain(rule, &others, link, context)),
            );
            if let Some(difference) = Difference::of(link)
                && context.reader == Reader::Clingo
            {
                for variable in difference.variables().take(MAX_ISOLATED) {
                    proposals.extend(with_isolated(variable, &difference, rule, &others, context));
                }
            }
        }
    }
    proposals
}

/// Everything in the difference but this variable goes into the chain.
fn with_isolated(
    variable: &Variable,
    difference: &Difference,
    rule: &Rule,
    others: &[Literal],
    context: &mut Context,
) -> Option<Vec<Rule>> {
    let (mut rules, mut for_large_values) = (Vec::new(), IndexSet::new());
    for case in difference.isolating(variable, rule)? {
        let tested = [others, &case.conditions()].concat();
        let link = case.comparison.links().next()?;
        rules.extend(along_chain(rule, &tested, link, context)?);
        for_large_values.insert(case.rule_for_large_values(rule, others, context));
    }
    rules.extend(for_large_values);
    rules.extend(difference.rule_for_symbols(rule, others, context));
    Some(rules)
}

/// The right side of `link` goes into the chain. `others` is the rest of the body.
fn along_chain(
    rule: &Rule,
    others: &[Literal],
    link: Link,
    context: &mut Context,
) -> Option<Vec<Rule>> {
    let needed = &rule.head.globals() | &link.left.variables();
    let own = &link.right.variables() - &needed;
    if own.is_empty() || link.left.is_ground() {
        return None;
    }
    let separation = Separation::new(others, &own, &link.right.variables(), context)?;
    // Otherwise the rule would run through the chain to find the value that it asks about.
    if !link
        .left
        .variables()
        .is_subset(&context.bound_by(&separation.outside))
        && link.left.is_computed()
    {
        return None;
    }
    let keys = Term::variables(&separation.interface(&needed));
    let mut fresh = FreshVariables::for_rule(rule);
    let sources = vec![Side {
        term: link.right.clone(),
        scope: separation.inside.clone(),
    }];
    let witnesses = match (&separation.inside[..], link.right) {
        ([only], Term::Variable(_)) => Witnesses {
            literal: only.clone(),
            keys,
            value: link.right.clone(),
            sources,
        },
        (inside, value) => {
            let part = context.define(Role::Part, |part| {
                vec![part.rule(with(&keys, value), inside)]
            });
            Witnesses::of(&part, keys, sources, &mut fresh, rule)
        }
    };
    let relations = match link.relation {
        Relation::NotEqual => vec![Relation::Less, Relation::Greater],
        other => vec![other],
    };
    let rewritten = |relation| {
        let beyond = witnesses.beyond(link.left, relation, others, &mut fresh, context)?;
        Some(with_body(rule, &[&separation.outside, &[beyond.into()]]))
    };
    relations.into_iter().map(rewritten).collect()
}

fn with(keys: &[Term], value: &Term) -> Vec<Term> {
    [keys, std::slice::from_ref(value)].concat()
}

/// The values of a term, wherever `scope` holds.
#[derive(Clone)]
pub struct Side {
    pub term: Term,
    pub scope: Vec<Literal>,
}

/// The values that a chain starts from: wherever `literal` holds, `value` is one for `keys`.
pub struct Witnesses {
    pub literal: Literal,
    pub keys: Vec<Term>,
    pub value: Term,
    /// Where the values come from, in the rule's own literals.
    sources: Vec<Side>,
}

impl Witnesses {
    /// The helper has the keys as its arguments, and then the value.
    pub fn of(
        helper: &Label,
        keys: Vec<Term>,
        sources: Vec<Side>,
        fresh: &mut FreshVariables,
        rule: &Rule,
    ) -> Witnesses {
        let value = Term::from(fresh.generated(Reach::Global, rule.origin));
        Witnesses {
            literal: helper.of(with(&keys, &value)).into(),
            keys,
            value,
            sources,
        }
    }

    /// An atom for "`term relation W` for some witness `W`". It is exact wherever `scope`, which binds the term, holds.
    pub fn beyond(
        &self,
        term: &Term,
        relation: Relation,
        scope: &[Literal],
        fresh: &mut FreshVariables,
        context: &mut Context,
    ) -> Option<Atom> {
        let Witnesses {
            literal,
            keys,
            value: witness,
            sources,
        } = self;
        let origin = context.origin;
        let own = Side {
            term: witness.clone(),
            scope: vec![literal.clone()],
        };
        let asked = (term != witness).then(|| Side {
            term: term.clone(),
            scope: scope.to_vec(),
        });
        let value = values(sources.iter().chain(&asked), context)?;
        let next = successors(&value, context);
        let stray = strays([&own].into_iter().chain(&asked), &value, context);

        let here = Term::from(fresh.generated(Reach::Global, origin));
        let unary = |label: &Label, term: &Term| Literal::from(label.of([term.clone()]));
        let compared = Literal::from(Simple::comparison(
            here.clone(),
            relation,
            witness.clone(),
            origin,
        ));
        let step = Literal::from(match relation {
            Relation::Less | Relation::LessOrEqual => next.of([here.clone(), witness.clone()]),
            _ => next.of([witness.clone(), here.clone()]),
        });
        let rules = |beyond: &Label| {
            let start = match relation {
                Relation::Less | Relation::Greater => {
                    beyond.rule(with(keys, &here), [literal.clone(), step.clone()])
                }
                _ => beyond.rule(with(keys, witness), [literal.clone()]),
            };
            vec![
                start,
                beyond.rule(
                    with(keys, &here),
                    [beyond.of(with(keys, witness)).into(), step.clone()],
                ),
                beyond.rule(
                    with(keys, &here),
                    [
                        unary(&stray, witness),
                        literal.clone(),
                        unary(&value, &here),
                        compared.clone(),
                    ],
                ),
                beyond.rule(
                    with(keys, &here),
                    [unary(&stray, &here), literal.clone(), compared.clone()],
                ),
            ]
        };
        let likeness = |beyond: &Label| {
            vec![beyond.rule(with(keys, &here), [literal.clone(), unary(&value, &here)])]
        };
        Some(
            context
                .define_like(Role::Beyond, rules, likeness)
                .of(with(keys, term)),
        )
    }
}

/// A helper with the values that the sides can take. `None` if a side has no shadow.
fn values<'a>(sides: impl Iterator<Item = &'a Side>, context: &mut Context) -> Option<Label> {
    let mut cases = Vec::new();
    for Side { term, scope } in sides {
        let variables = term.variables();
        let mut fresh = FreshVariables::for_rule(&scope[..]);
        let binders = binders(&unfolded(scope, &mut fresh, context), &variables, context);
        let body = factors_with(&variables, &shadow(&binders, &mut fresh, context)?);
        variables
            .is_subset(&context.bound_by(&body))
            .then_some(())?;
        cases.push((term, body));
    }
    Some(context.define(Role::Value, |value| {
        different(
            cases
                .iter()
                .map(|(term, body)| value.rule([(*term).clone()], &body[..])),
        )
    }))
}

fn strays<'a>(
    sides: impl Iterator<Item = &'a Side>,
    value: &Label,
    context: &mut Context,
) -> Label {
    let mut cases = Vec::new();
    for Side { term, scope } in sides {
        let mut body = binders(scope, &term.variables(), context);
        body.push(negated(value.of([term.clone()])));
        cases.push((term, body));
    }
    let rules = |stray: &Label| {
        different(
            cases
                .iter()
                .map(|(term, body)| stray.rule([(*term).clone()], &body[..])),
        )
    };
    context.define_like(Role::Stray, rules, |_| Vec::new())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::testing::proposed;

    #[test]
    fn a_value_that_the_head_needs_stays_out_of_the_chain() {
        let guess = "{ at(J,T) : time(T) } :- job(J). ";
        let found = proposed(
            proposals,
            &format!("{guess}h(J,K,T) :- at(J,T), at(K,U), T < U."),
        );
        assert!(
            found.len() == 1 && found[0].ends_with("h(J,K,T) :- at(J,T), aux_beyond(K,T)."),
            "{found:?}"
        );
        assert!(
            proposed(
                proposals,
                &format!("{guess}h(T,U) :- at(J,T), at(K,U), T < U.")
            )
            .is_empty()
        );
    }
}
