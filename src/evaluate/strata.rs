//! The kinds of stratification that depend on the ground program: local, left-to-right dynamic
//! (section 2 of Sagonas, Swift and Warren) and dynamic.

use super::well_founded::well_founded_model;
use crate::analysis::{Dependencies, Verdict, may_ground_endlessly, normal_rules};
use crate::ground::check_coverage;
use crate::rewrite::{Options, Recipient, Route, Strategy};
use crate::store::{Limits, Truth};
use crate::syntax::{Head, Program, Rule, Statement};
use crate::text::{Diagnostic, Failure};
use crate::wfs::{AtomGraph, Method, Request, left_to_right};

pub struct Strata {
    pub local: Verdict,
    pub left_to_right: Verdict,
    pub dynamic: Verdict,
}

impl Strata {
    fn all(verdict: Verdict) -> Strata {
        Strata {
            local: verdict.clone(),
            left_to_right: verdict.clone(),
            dynamic: verdict,
        }
    }
}

/// It grounds the program only if the predicates do not settle the matter.
pub fn strata(program: Program, limits: &Limits) -> Strata {
    let rules = normal_rules(&program, program.rules());
    if program.first_choice().is_none() && Dependencies::of(&rules).negative_cycle().is_none() {
        return Strata::all(Verdict::Yes);
    }
    if may_ground_endlessly(&program) {
        return Strata::all(Verdict::Unknown("the grounding may not end".to_owned()));
    }
    let program = deriving_part(program);
    let graph = match atom_graph(&program, limits) {
        Ok(graph) => graph,
        Err(failure) => return Strata::all(unknown(failure)),
    };
    let dynamic = dynamic(&program, limits).unwrap_or_else(unknown);
    Strata {
        local: graph.negative_cycle().map_or(Verdict::Yes, Verdict::No),
        left_to_right: match dynamic {
            Verdict::Yes => Route::to(Recipient::TopDown)
                .compile(program)
                .and_then(|flat| left_to_right(&flat, &graph, limits))
                .unwrap_or_else(unknown),
            Verdict::No(_) | Verdict::Unknown(_) => dynamic.clone(),
        },
        dynamic,
    }
}

fn unknown(failure: Failure) -> Verdict {
    let first = failure.0.into_iter().next();
    Verdict::Unknown(first.map(|error| error.message).unwrap_or_default())
}

/// The program without its query, constraints, costs and `#show`.
fn deriving_part(mut program: Program) -> Program {
    program.query = None;
    program.remove_shows();
    program.statements.retain(|statement| match statement {
        Statement::Rule(rule) => !rule.is_constraint() && !matches!(rule.head, Head::Cost { .. }),
        _ => true,
    });
    program
}

fn atom_graph(program: &Program, limits: &Limits) -> Result<AtomGraph, Failure> {
    check_coverage(program)?;
    let is_beyond = |rule: &&Rule| {
        matches!(rule.head, Head::External { .. } | Head::Edge(_))
            || rule.head_literals().any(|literal| literal.is_conditional())
    };
    if let Some(rule) = program.rules().find(is_beyond) {
        let message = "it is not defined for `#external`, `#edge` or a condition in a head";
        return Err(Diagnostic::note("directive", message).at(rule.span).into());
    }
    let route = Route {
        strategy: Strategy::Distribute,
        ..Route::to(Recipient::Grounder)
    };
    let flat = route.compile(program.clone())?;
    Ok(AtomGraph::of(&flat, limits)?)
}

fn dynamic(program: &Program, limits: &Limits) -> Result<Verdict, Failure> {
    if program.first_choice().is_some() {
        return Ok(Verdict::Unknown(
            "it is defined for normal programs only".to_owned(),
        ));
    }
    let request = Request {
        method: Some(Method::Remainder),
        limits: limits.clone(),
        ..Request::default()
    };
    let model = well_founded_model(program.clone(), &Options::default(), &request)?;
    Ok(match model.atoms(Truth::Undefined).next() {
        Some(atom) => Verdict::No(format!("{atom} is undefined in the well-founded model")),
        None => Verdict::Yes,
    })
}
