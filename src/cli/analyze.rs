//! `nfn2dlp analyze`.

use serde_json::json;

use super::arguments::{AnalysisFormat, AnalyzeArguments};
use super::exit::{Abort, Exit};
use super::session::Session;
use crate::analysis::{Dependencies, Verdict, normal_rules, static_classes};
use crate::api;
use crate::evaluate::strata;
use crate::syntax::{Program, Use};

pub fn analyze(arguments: &AnalyzeArguments, session: &mut Session) -> Result<Exit, Abort> {
    let program = session.read(&arguments.input)?;
    let limits = session.limits(&arguments.bounds);
    let text = match arguments.format {
        AnalysisFormat::Text => as_text(&classes(program, &limits)),
        AnalysisFormat::Json => as_json(&classes(program, &limits)),
        AnalysisFormat::Dot => dot(program.tree()),
    };
    session.print(&text)?;
    Ok(Exit::Done)
}

fn classes(program: api::Program, limits: &api::Limits) -> Vec<(&'static str, Verdict)> {
    let mut classes = static_classes(program.tree(), program.sources());
    let strata = strata(program.into_tree(), limits.for_core());
    classes.extend([
        ("locally stratified", strata.local),
        ("left-to-right dynamically stratified", strata.left_to_right),
        ("dynamically stratified", strata.dynamic),
    ]);
    classes
}

fn word_and_reason(verdict: &Verdict) -> (&str, Option<&str>) {
    match verdict {
        Verdict::Yes => ("yes", None),
        Verdict::No(reason) => ("no", Some(reason)),
        Verdict::Unknown(reason) => ("unknown", Some(reason)),
    }
}

fn as_text(classes: &[(&str, Verdict)]) -> String {
    let line = |(class, verdict): &(&str, Verdict)| match word_and_reason(verdict) {
        (word, Some(reason)) => format!("{class}: {word} ({reason})\n"),
        (word, None) => format!("{class}: {word}\n"),
    };
    classes.iter().map(line).collect()
}

fn as_json(classes: &[(&str, Verdict)]) -> String {
    let mut object = json!({});
    for (class, verdict) in classes {
        let (word, reason) = word_and_reason(verdict);
        object[class.replace(' ', "-")] = json!({ "verdict": word, "reason": reason });
    }
    format!("{object:#}\n")
}

/// A string of the dot language.
pub fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('\n', "\\n")
    )
}

/// An arrow leads from a predicate to one that it depends on.
fn dot(program: &Program) -> String {
    let dependencies = Dependencies::of(&normal_rules(program, program.rules()));
    let quoted = |predicate: &crate::syntax::Predicate| quoted(&predicate.to_string());
    let names: Vec<String> = dependencies.predicates().map(quoted).collect();
    let mut text = "digraph dependencies {\n".to_owned();
    for predicate in program.predicates().keys() {
        text += &format!("  {};\n", quoted(predicate));
    }
    let arcs = dependencies.arcs().map(|(from, to, role)| {
        let style = match role {
            Use::Negative => " [style=dashed, label=\"not\"]",
            Use::DoublyNegative => " [style=dashed, label=\"not not\"]",
            Use::Aggregated => " [style=dotted]",
            Use::Positive | Use::Derived => "",
        };
        (from as usize, to as usize, style)
    });
    for (from, to, style) in arcs.collect::<indexmap::IndexSet<_>>() {
        text += &format!("  {} -> {}{style};\n", names[from], names[to]);
    }
    text + "}\n"
}
