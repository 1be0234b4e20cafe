//! Answering a query by tabling, where the grounding does not end.
//!
//! If a program has an answer set and no instance of the query is undefined, the true instances hold in all of them.

use super::well_founded::{grounds, suits_tabling};
use crate::analysis::{Dependencies, normal_rules};
use crate::nested::NestedRule;
use crate::rewrite::{Recipient, Route};
use crate::store::{Limits, Truth};
use crate::syntax::{Head, Program};
use crate::wfs::{Model, by_tabling};

/// Whether grounding may fail to answer the query, and nothing in the program can remove an answer set.
pub fn may_need_tabling(program: &Program) -> bool {
    if program.query.is_none() || program.first_choice().is_some() || !suits_tabling(program) {
        return false;
    }
    let predicates = program.predicates();
    let has_complements = predicates
        .keys()
        .any(|predicate| predicates.contains_key(&predicate.complement()));
    let has_directives = program
        .rules()
        .any(|rule| !matches!(rule.head, Head::Formula(_)));
    let rules = normal_rules(program, program.rules());
    !has_complements
        && !has_directives
        && !rules.iter().any(NestedRule::is_constraint)
        && Dependencies::of(&rules)
            .inconsistent_nodes(&rules)
            .is_empty()
        && !grounds(program)
}

/// `None` if tabling fails, or leaves an instance undefined.
pub fn decided_by_tabling(program: &Program, limits: &Limits) -> Option<Model> {
    let model = by_tabling(
        &Route::to(Recipient::TopDown)
            .compile(program.clone())
            .ok()?,
        limits,
    )
    .ok()?;
    let is_decided = model.atoms(Truth::Undefined).next().is_none();
    is_decided.then_some(model)
}
