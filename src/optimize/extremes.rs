//! `#max` and `#min` along a chain, instead of one aggregate for each value.
//!
//! ```text
//! h(M) :- M = #max{ T : at(J,T) }.      part(T) :- at(J,T).
//!                                       h(M) :- part(M), not beyond(M).
//!                                       h(M) :- M = #inf, not part(_).
//! ```
//!
//! The aggregate has one bound, with a variable, and does not depend on the head. A bound such as `> X` asks the
//! chain directly. It is read under `not`, so it must be exact for exceptions too, which are compared pair by pair.

use super::build::keyed;
use super::catalog::HelperRole;
use super::chain_values::{Chain, Expected, Side, values};
use super::context::{Audience, HelperName, RuleContext, different, with_body};
use super::helpers::negated;
use super::separation::Separation;
use crate::plain::{
    Aggregate, AggregateFunction, Atom, Bound, FreshVariables, Literal, Reach, Relation, Rule,
    Sign, Simple, Term, Terms, Variable,
};

pub fn proposals(rule: &Rule, context: &mut RuleContext) -> Vec<Vec<Rule>> {
    let mut proposals = Vec::new();
    for (place, literal) in rule.body.iter().enumerate() {
        if let Literal::Aggregate(aggregate) = literal
            && aggregate.sign == Sign::Positive
            && context.reader == Audience::Clingo
            && !context.is_recursive(literal)
        {
            let others = [&rule.body[..place], &rule.body[place + 1..]].concat();
            proposals.extend(along_chain(rule, aggregate, &others, context));
        }
    }
    proposals
}

fn along_chain(
    rule: &Rule,
    aggregate: &Aggregate,
    others: &[Literal],
    context: &mut RuleContext,
) -> Option<Vec<Rule>> {
    // Below, all is said as for `#max`.
    let (of_nothing, oriented): (Term, fn(Relation) -> Relation) = match aggregate.function {
        AggregateFunction::Max => (Term::Infimum, |relation| relation),
        AggregateFunction::Min => (Term::Supremum, Relation::mirrored),
        _ => return None,
    };
    let [Bound { relation, term }] = Vec::from_iter(aggregate.bounds.iter())[..] else {
        return None;
    };
    if term.is_ground() || !term.is_single_valued() {
        return None;
    }
    let mut fresh = FreshVariables::for_rule(rule);
    let (part, sources) = weights(aggregate, others, context)?;
    let keys = Term::variables(&aggregate.elements.globals());
    let value = Term::from(fresh.generated(Reach::Global, rule.origin));
    let witnesses = Witnesses {
        literal: part.of(keyed(&keys, &[&value])).into(),
        keys: keys.clone(),
        value,
        sources,
        here: fresh.generated(Reach::Global, rule.origin).into(),
    };
    let mut beyond = |term: &Term, relation, scope: &[Literal]| {
        let asked = Side {
            term: term.clone(),
            scope: scope.to_vec(),
        };
        witnesses
            .beyond(asked, oriented(relation), context)
            .map(Simple::from)
    };
    let compare = |left: &Term, relation| {
        Literal::from(Simple::comparison(
            left.clone(),
            oriented(relation),
            term.clone(),
            rule.origin,
        ))
    };
    let bodies: Vec<Vec<Literal>> = match oriented(*relation) {
        Relation::Equal => {
            let (found, value) = (&witnesses.literal, &witnesses.value);
            let none_above = beyond(value, Relation::Less, std::slice::from_ref(found))?.negate();
            let none = Simple::from(part.of([keys, vec![Term::Anonymous]].concat())).negate();
            vec![
                vec![
                    found.clone(),
                    none_above.into(),
                    compare(value, Relation::Equal),
                ],
                vec![compare(&of_nothing, Relation::Equal), none.into()],
            ]
        }
        Relation::Greater => vec![vec![beyond(term, Relation::Less, others)?.into()]],
        Relation::GreaterOrEqual => vec![
            vec![beyond(term, Relation::LessOrEqual, others)?.into()],
            vec![compare(&of_nothing, Relation::Equal)],
        ],
        Relation::LessOrEqual => vec![vec![beyond(term, Relation::Less, others)?.negate().into()]],
        Relation::Less => vec![vec![
            beyond(term, Relation::LessOrEqual, others)?.negate().into(),
            compare(&of_nothing, Relation::Less),
        ]],
        Relation::NotEqual => return None,
    };
    Some(
        bodies
            .iter()
            .map(|body| with_body(rule, &[others, body]))
            .collect(),
    )
}

/// The weights of an aggregate: wherever `literal` holds, `value` is one for `keys`.
struct Witnesses {
    literal: Literal,
    keys: Vec<Term>,
    value: Term,
    /// Where the weights come from, in the rule's own literals.
    sources: Vec<Side>,
    /// A further variable.
    here: Term,
}

impl Witnesses {
    /// An atom for "the asked term `relation` some weight". It is exact wherever the term's scope holds.
    fn beyond(&self, asked: Side, relation: Relation, context: &mut RuleContext) -> Option<Atom> {
        let Witnesses {
            literal,
            keys,
            value,
            sources,
            here,
        } = self;
        let own = Side {
            term: value.clone(),
            scope: vec![literal.clone()],
        };
        let other = Some(&asked).filter(|asked| asked.term != *value);
        let expected: Option<Vec<Expected>> = sources
            .iter()
            .chain(other)
            .map(|side| side.expected(context))
            .collect();
        let values = values(&expected?, context);
        let exception = exceptions([&own].into_iter().chain(other), &values, context);

        let has = |label: &HelperName, term: &Term| Literal::from(label.of([term.clone()]));
        let compared = Literal::from(Simple::comparison(
            here.clone(),
            relation,
            value.clone(),
            context.origin,
        ));
        let pair_by_pair = [
            vec![
                has(&exception, value),
                literal.clone(),
                has(&values, here),
                compared.clone(),
            ],
            vec![has(&exception, here), literal.clone(), compared],
        ];
        let chain = Chain {
            witness: literal,
            keys,
            value,
            values: &values,
            relation,
        };
        Some(
            chain
                .links(here, &pair_by_pair, context)
                .of(keyed(keys, &[&asked.term])),
        )
    }
}

fn exceptions<'a>(
    sides: impl Iterator<Item = &'a Side>,
    values: &HelperName,
    context: &mut RuleContext,
) -> HelperName {
    let mut cases = Vec::new();
    for side in sides {
        let mut body = side.binders(context);
        body.push(negated(values.of([side.term.clone()])));
        cases.push((&side.term, body));
    }
    let rules = |exception: &HelperName| {
        different(
            cases
                .iter()
                .map(|(term, body)| exception.rule([(*term).clone()], &body[..])),
        )
    };
    context.define_like(HelperRole::Exception, rules, |_| Vec::new())
}

/// A helper that lists the weights, after the aggregate's global variables.
fn weights(
    aggregate: &Aggregate,
    others: &[Literal],
    context: &mut RuleContext,
) -> Option<(HelperName, Vec<Side>)> {
    let keys = aggregate.elements.globals();
    let mut cases = Vec::new();
    for element in &aggregate.elements {
        let mut element = element.clone();
        element.each_variable_mut(&mut Variable::make_global);
        let (weight, _) = element
            .tuple
            .split_first()
            .filter(|(_, further)| further.is_total())?;
        let inside = element
            .condition
            .iter()
            .cloned()
            .map(Literal::from)
            .collect();
        let mut separation = Separation {
            inside,
            outside: others.to_vec(),
        };
        separation.bind(&keys, context)?;
        cases.push(Side {
            term: weight.clone(),
            scope: separation.inside,
        });
    }
    cases.first()?;
    let part = context.define(HelperRole::Part, |part| {
        let rule = |Side { term, scope }: &Side| {
            part.rule(
                [Term::variables(&keys), vec![term.clone()]].concat(),
                &scope[..],
            )
        };
        cases.iter().map(rule).collect()
    });
    Some((part, cases))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::testing::proposed;

    #[test]
    fn the_extreme_of_nothing_keeps_its_rule() {
        let found = proposed(
            proposals,
            "{ at(T) : time(T) }. h(M) :- M = #min{ T : at(T) }.",
        );
        assert!(
            found[0].ends_with("h(M) :- #sup = M, not aux_part(_)."),
            "{found:?}"
        );
    }
}
