//! Follows the sorted values in a chain, instead of comparing all pairs of them.
//!
//! ```text
//! :- needs(J,K), at(J,T), at(K,U), T < U.      beyond(K,T) :- at(K,U), next(T,U).
//!                                              beyond(K,T) :- beyond(K,U), next(T,U).
//!                                              :- needs(J,K), at(J,T), beyond(K,T).
//! ```
//!
//! One side of the comparison must have variables that the head and the other side do not need. `next` runs through
//! the foreseen values of both sides. Any other value is a stray, and is compared pair by pair. All of it is
//! positive, so it is right under recursion, as long as the foreseen values do not depend on the head.

use indexmap::IndexSet;

use super::catalog::Role;
use super::context::{Context, Label, Reader, with_body};
use super::differences::Difference;
use super::domains::domain;
use super::equations::as_link;
use super::groups::Separation;
use crate::analysis::Scopes;
use crate::nested::formulas;
use crate::plain::{
    Aggregate, AggregateFunction, Atom, BinaryOperator, Bounds, Element, FreshVariables, Link,
    Literal, Reach, Relation, Rule, Sign, Simple, Term, Terms, Variable,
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
    let keys = Term::variables(&separation.interface(&needed));
    let mut fresh = FreshVariables::for_rule(rule);
    let witnesses = match (&separation.inside[..], link.right) {
        ([only], Term::Variable(_)) => Witnesses {
            literal: only.clone(),
            keys,
            value: link.right.clone(),
        },
        (inside, value) => {
            let part = context.define(Role::Part, |part| {
                vec![part.rule(with(&keys, value), inside)]
            });
            Witnesses::of(&part, keys, &mut fresh, rule)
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

/// The values that a chain starts from: wherever `literal` holds, `value` is one for `keys`.
pub struct Witnesses {
    pub literal: Literal,
    pub keys: Vec<Term>,
    pub value: Term,
}

impl Witnesses {
    /// The helper has the keys as its arguments, and then the value.
    pub fn of(
        helper: &Label,
        keys: Vec<Term>,
        fresh: &mut FreshVariables,
        rule: &Rule,
    ) -> Witnesses {
        let value = Term::from(fresh.generated(Reach::Global, rule.origin));
        Witnesses {
            literal: helper.of(with(&keys, &value)).into(),
            keys,
            value,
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
        } = self;
        let origin = context.origin;
        let value = foreseen_values(
            [(witness, std::slice::from_ref(literal)), (term, scope)],
            context,
        )?;
        let next = successors(&value, context);
        let binders = Scopes::of(&formulas(scope.to_vec())).binding_literals(&term.variables());
        let stray = strays(
            [(witness, vec![literal.clone()]), (term, binders)],
            &value,
            context,
        );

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

/// Each side is a term with the literals that bind it.
fn foreseen_values(sides: [(&Term, &[Literal]); 2], context: &mut Context) -> Option<Label> {
    let mut cases = Vec::new();
    for (term, scope) in sides {
        for case in domain(std::slice::from_ref(term), scope, context)? {
            if !cases.contains(&case) {
                cases.push(case);
            }
        }
    }
    Some(context.define(Role::Value, |value| {
        cases
            .iter()
            .map(|case| value.rule(&case.terms[..], &case.body[..]))
            .collect()
    }))
}

fn strays(sides: [(&Term, Vec<Literal>); 2], value: &Label, context: &mut Context) -> Label {
    let rules = |stray: &Label| {
        let mut rules = Vec::new();
        for (term, binders) in &sides {
            let unforeseen = Simple::from(value.of([(*term).clone()])).negate().into();
            rules.push(stray.rule([(*term).clone()], [&binders[..], &[unforeseen]].concat()));
        }
        rules.dedup();
        rules
    };
    context.define_like(Role::Stray, rules, |_| Vec::new())
}

/// By the number of lesser values. To look for the least greater one takes clingo far longer.
fn successors(value: &Label, context: &mut Context) -> Label {
    let origin = context.origin;
    let mut fresh = FreshVariables::default();
    let [low, high, number, lesser] = [Reach::Global, Reach::Global, Reach::Global, Reach::Local]
        .map(|reach| Term::from(fresh.generated(reach, origin)));
    let count = Literal::from(Aggregate {
        sign: Sign::Positive,
        function: AggregateFunction::Count,
        bounds: Bounds::only(Relation::Equal, number.clone()),
        elements: vec![Element {
            tuple: vec![lesser.clone()],
            condition: vec![
                value.of([lesser.clone()]).into(),
                Simple::comparison(lesser, Relation::Less, low.clone(), origin),
            ],
        }],
        span: origin,
    });
    let ranked = [low.clone(), number.clone()];
    let rank = context.define(Role::Rank, |rank| {
        vec![rank.rule(
            ranked.clone(),
            [value.of([low.clone()]).into(), count.clone()],
        )]
    });
    let following = Term::binary(BinaryOperator::Add, number, Term::Integer(1), origin);
    let body = [
        rank.of(ranked).into(),
        rank.of([high.clone(), following]).into(),
    ];
    context.define(Role::Next, |next| {
        vec![next.rule([low.clone(), high.clone()], body.clone())]
    })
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
