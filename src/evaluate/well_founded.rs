//! Picks the method for the well-founded model of a source, and runs it.

use crate::analysis::{is_safe_program, may_ground_endlessly};
use crate::ground::check_coverage;
use crate::plain::{self, NameSet};
use crate::rewrite::{self, Magic, Options, Recipient, Route};
use crate::syntax::{Head, Program, Rule, Sign};
use crate::text::{Diagnostic, Failure};
use crate::wfs::{Method, Model, Request, StepStrategy, by_grounding, by_tabling};

pub fn check_normal(program: &Program) -> Result<(), Diagnostic> {
    let Some(span) = program.first_choice() else {
        return Ok(());
    };
    let message = "the well-founded model needs rules without a disjunction or choice in the head";
    let help = "for what holds in some or all answer sets, use `nfnsolve --brave` or `--cautious`";
    Err(Diagnostic::error("not-normal", message).at(span).help(help))
}

pub fn well_founded_model(
    program: Program,
    options: &Options,
    request: &Request,
) -> Result<Model, Failure> {
    check_coverage(&program)?;
    check_normal(&program)?;
    let method = request
        .method
        .unwrap_or_else(|| default_method(&program, request));
    if method == Method::Slg {
        return by_tabling(
            &Route::to(Recipient::TopDown).compile(program)?,
            &request.limits,
        );
    }
    let route = Route {
        strategy: options.strategy,
        ..Route::to(Recipient::Grounder)
    };
    let program = route.compile(program)?;
    well_founded_model_of_plain(program, method, options.magic, request)
}

/// By a method that grounds. The remainder narrows the program to its query first.
pub fn well_founded_model_of_plain(
    mut program: plain::Program,
    method: Method,
    magic: Magic,
    request: &Request,
) -> Result<Model, Failure> {
    let wants_magic = method == Method::Remainder
        && magic != Magic::Off
        && request.steps.as_ref().is_none_or(StepStrategy::uses_magic);
    let (mut magic_names, mut notes) = (NameSet::default(), Vec::new());
    if let Some(query) = program.query.as_ref().filter(|_| wants_magic) {
        match rewrite::well_founded_magic(&program, query) {
            Ok(rewritten) => (program, magic_names) = rewritten,
            Err(reasons) => notes = reasons.0,
        }
    }
    let mut model = by_grounding(&program, &magic_names, method, request)?;
    model.notes.splice(..0, notes);
    Ok(model)
}

/// Grounding is quicker, so tabling is for the queries that it cannot answer.
fn default_method(program: &Program, request: &Request) -> Method {
    let needs_remainder = request.steps.is_some() || request.wants_remainder;
    if program.query.is_some() && !needs_remainder && suits_tabling(program) && !grounds(program) {
        Method::Slg
    } else {
        Method::Remainder
    }
}

pub(super) fn suits_tabling(program: &Program) -> bool {
    let mut literals = program.rules().flat_map(Rule::literals);
    let is_directive = |rule: &Rule| matches!(rule.head, Head::External { .. } | Head::Edge(_));
    literals.all(|literal| literal.elements().is_empty() && literal.sign != Sign::NotNot)
        && !program.rules().any(is_directive)
}

pub(super) fn grounds(program: &Program) -> bool {
    is_safe_program(program) && !may_ground_endlessly(program)
}
