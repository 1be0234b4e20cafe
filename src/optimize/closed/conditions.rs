//! Lets a rewrite for rules into the condition of an aggregate's element, through a helper for that condition.
//!
//! ```text
//! :- time(T), #count{ J : at(J,S), S <= T, T < S+3 } > 2.      part(T,J) :- time(T), at(J,S), S <= T, T < S+3.
//!                                                              :- time(T), #count{ J : part(T,J) } > 2.
//! ```
//!
//! The aggregate does not depend on the head. The helper stays only if the rewrite makes something of its rule.

use super::closing::Closing;
use super::draft::Replacement;
use crate::optimize::catalog::HelperRole;
use crate::optimize::groups::binders;
use crate::plain::{Element, Literal, Rule, Speller, Term, Terms, Variable};

pub type RuleRewrite<'a> = &'a dyn Fn(&Rule, &mut Closing) -> Option<Replacement>;

/// Changes the rule, and gives the rules of the helpers.
pub fn rewrite(rule: &mut Rule, rewrite: RuleRewrite, closing: &mut Closing) -> Replacement {
    let mut helpers = Replacement::default();
    for place in 0..rule.body.len() {
        let literal = &rule.body[place];
        if !closing.is_open(literal) || closing.context.is_recursive(literal) {
            continue;
        }
        let rest = [&rule.body[..place], &rule.body[place + 1..]].concat();
        if let Literal::Aggregate(aggregate) = &mut rule.body[place] {
            for element in &mut aggregate.elements {
                if let Some(own) = fold(element, &rest, rewrite, closing) {
                    helpers.extend(own);
                }
            }
        }
    }
    helpers
}

fn fold(
    element: &mut Element,
    rest: &[Literal],
    rewrite: RuleRewrite,
    closing: &mut Closing,
) -> Option<Replacement> {
    element
        .condition
        .iter()
        .any(|literal| literal.is_comparison())
        .then_some(())?;
    let globals = element.globals();
    let arguments = Term::variables(&(&globals | &element.tuple.variables()));
    let mut condition = element.condition.clone();
    condition.each_variable_mut(&mut Variable::make_global);
    let mut parameters = arguments.clone();
    parameters.each_variable_mut(&mut Variable::make_global);
    let mut body = Vec::from_iter(condition.into_iter().map(Literal::from));
    if !globals.is_empty() {
        // The shadow's own variables must not meet the element's.
        let possible = closing.possible(rest, &globals)?;
        let binders = binders(&possible, &globals, &closing.context);
        body.insert(
            0,
            closing
                .fold("key", &Term::variables(&globals), &binders)
                .into(),
        );
    }
    let unnamed = closing
        .context
        .label(HelperRole::Closed("part"), "")
        .rule(&parameters[..], &body[..]);
    let part = closing
        .context
        .label(HelperRole::Closed("part"), &Speller::meaning_of(&unnamed));
    let replacement = rewrite(&part.rule(parameters, body), closing)?;
    element.condition = vec![part.of(arguments).into()];
    closing
        .context
        .catalog
        .make_open(part.predicate(element.condition[0].terms().len()));
    Some(replacement)
}
