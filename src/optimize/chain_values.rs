//! The values that a chain runs through, and the links along them.
//!
//! They are those that the shadows of both sides of the comparison have. Any other value is an exception.

use super::build::{assignment, keyed};
use super::catalog::HelperRole;
use super::context::{HelperName, RuleContext, different};
use super::groups::binders;
use super::shadows::{factors_with, shadow, unfolded};
use super::successors::successors;
use crate::plain::{
    AggregateFunction, Element, FreshVariables, Literal, Reach, Relation, Rule, Simple, Term, Terms,
};

/// The values of a term, wherever `scope` holds.
#[derive(Clone)]
pub struct Side {
    pub term: Term,
    pub scope: Vec<Literal>,
}

/// Some values of a chain: those of `term` wherever the settled `body` holds.
#[derive(Clone)]
pub struct Expected {
    term: Term,
    pub body: Vec<Literal>,
}

impl Side {
    /// `None` if it has no shadow.
    pub fn expected(&self, context: &mut RuleContext) -> Option<Expected> {
        let variables = self.term.variables();
        let mut fresh = FreshVariables::for_rule(&self.scope[..]);
        let binders = binders(
            &unfolded(&self.scope, &mut fresh, context),
            &variables,
            context,
        );
        let body = factors_with(&variables, &shadow(&binders, &mut fresh, context)?);
        let term = self.term.clone();
        variables
            .is_subset(&context.bound_by(&body))
            .then_some(Expected { term, body })
    }

    /// Literals of the scope that list its values.
    pub fn binders(&self, context: &RuleContext) -> Vec<Literal> {
        binders(&self.scope, &self.term.variables(), context)
    }
}

impl Expected {
    fn rule(&self, values: &HelperName) -> Rule {
        values.rule([self.term.clone()], &self.body[..])
    }

    pub fn is_the_same_as(&self, other: &Expected, context: &mut RuleContext) -> bool {
        let values = context.label(HelperRole::Value, "");
        different([self, other].into_iter().map(|own| own.rule(&values))).len() == 1
    }

    /// A helper with the least or the greatest of the values. `None` if no aggregate can list them.
    pub fn extreme(
        &self,
        function: AggregateFunction,
        context: &mut RuleContext,
    ) -> Option<HelperName> {
        let condition: Option<Vec<Simple>> =
            self.body.iter().map(|it| it.as_simple().cloned()).collect();
        let element = Element {
            tuple: vec![self.term.clone()],
            condition: condition?,
        };
        let extreme =
            Term::from(FreshVariables::default().generated(Reach::Global, context.origin));
        let body = [assignment(&extreme, function, vec![element], &[])];
        Some(context.define(HelperRole::Bound, |bound| {
            vec![bound.rule([extreme.clone()], body.clone())]
        }))
    }
}

/// A chain for "`T relation W` for some witness `W`". Wherever `witness` holds, `value` is such a `W` for `keys`.
pub struct Chain<'a> {
    pub witness: &'a Literal,
    pub keys: &'a [Term],
    pub value: &'a Term,
    pub values: &'a HelperName,
    pub relation: Relation,
}

pub fn values(expected: &[Expected], context: &mut RuleContext) -> HelperName {
    context.define(HelperRole::Value, |values| {
        different(expected.iter().map(|own| own.rule(values)))
    })
}

impl Chain<'_> {
    /// The helper `beyond`, with the keys and then `T`. It is exact where `T` and `W` are among the values. Each of the
    /// `further` bodies derives it too, for `here` as `T`.
    pub fn links(
        &self,
        here: &Term,
        further: &[Vec<Literal>],
        context: &mut RuleContext,
    ) -> HelperName {
        let Chain {
            witness,
            keys,
            value,
            values,
            relation,
        } = *self;
        let next = successors(values, 0, &[], context);
        let step = Literal::from(match relation {
            Relation::Less | Relation::LessOrEqual => next.of([here.clone(), value.clone()]),
            _ => next.of([value.clone(), here.clone()]),
        });
        let among_values = |term: &Term| Literal::from(values.of([term.clone()]));
        let rules = |beyond: &HelperName| {
            let start = match relation {
                Relation::Less | Relation::Greater => {
                    beyond.rule(keyed(keys, &[here]), [witness.clone(), step.clone()])
                }
                _ => beyond.rule(
                    keyed(keys, &[value]),
                    [witness.clone(), among_values(value)],
                ),
            };
            let link = beyond.rule(
                keyed(keys, &[here]),
                [beyond.of(keyed(keys, &[value])).into(), step.clone()],
            );
            let further = further
                .iter()
                .map(|body| beyond.rule(keyed(keys, &[here]), &body[..]));
            [start, link].into_iter().chain(further).collect()
        };
        let has_keys = match witness.as_positive_atom() {
            Some(atom) => context.narrowed(atom, &keys.variables()).into(),
            None => witness.clone(),
        };
        let likeness = |beyond: &HelperName| {
            vec![beyond.rule(keyed(keys, &[here]), [has_keys.clone(), among_values(here)])]
        };
        context.define_like(HelperRole::Beyond, rules, likeness)
    }
}
