//! Text in and text out, for the unit tests of the optimiser.

use super::catalog::Catalog;
use super::context::{Audience, RuleContext};
use super::helpers::Helpers;
use crate::plain::{Names, Rule};
use crate::rewrite::{Optimization, Options, Recipient, Target};
use crate::testing::{lines, rules, source};

pub fn plain_rules(text: &str) -> Vec<Rule> {
    rules(text)
        .into_iter()
        .map(|rule| rule.into_plain().unwrap())
        .collect()
}

pub fn last_rule_in_context(text: &str) -> (Rule, RuleContext) {
    let mut rules = plain_rules(text);
    let mut context = RuleContext::new(
        Catalog::of(&Vec::from_iter(&rules)),
        Names::default(),
        Audience::Clingo,
    );
    let last = rules.pop().unwrap();
    context.turn_to(&last);
    (last, context)
}

pub fn with_helpers(rules: Vec<Rule>, catalog: &Catalog) -> String {
    lines(Helpers::default().completed(&rules, catalog))
}

/// Each proposal for the last rule, after its helpers.
pub fn proposed(
    proposals: fn(&Rule, &mut RuleContext) -> Vec<Vec<Rule>>,
    text: &str,
) -> Vec<String> {
    let (rule, mut context) = last_rule_in_context(text);
    proposals(&rule, &mut context)
        .into_iter()
        .map(|rules| with_helpers(rules, &context.catalog))
        .collect()
}

pub fn as_whole_program(text: &str) -> String {
    let options = Options {
        optimization: Optimization::WholeProgram,
        ..Options::default()
    };
    lines(
        super::compile(
            source(text),
            None,
            &super::Steering::default(),
            Recipient::Solver(Target::Clingo),
            &options,
        )
        .unwrap()
        .rules(),
    )
}
