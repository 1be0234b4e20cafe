//! `nfn2dlp why`.

mod dot;
mod json;
mod outline;
mod text;

use super::arguments::{AnalysisFormat, WhyArguments};
use super::exit::{Abort, Exit};
use super::session::{Session, wants_colour};
use crate::api::{Input, Program};
use crate::explain::{Explanation, Question, explain};

pub fn why(arguments: &WhyArguments, session: &mut Session) -> Result<Exit, Abort> {
    session.watch(&arguments.time);
    let mut input = arguments
        .constants
        .iter()
        .fold(session.loader.input(&arguments.files), Input::with_constant);
    if let Some(atom) = &arguments.atom {
        input = input.with_query_named("--atom", atom.clone());
    }
    let program = Program::read(input)?;
    session.report(&program.warnings());
    let limits = session.limits(&arguments.bounds);
    let question = match program
        .tree()
        .query
        .as_ref()
        .filter(|_| arguments.atom.is_some())
    {
        None => Question::AnyAnswerSet,
        Some(atom) if arguments.well_founded => Question::InWellFoundedModel(atom),
        Some(atom) => Question::InAnswerSets(atom),
    };
    let explanation = program.inspect(|tree| explain(tree, question, limits.for_core()))?;
    let page = outline::Page {
        explanation: &explanation,
        atom: arguments.atom.as_deref().unwrap_or_default().trim(),
        is_well_founded: arguments.well_founded,
        sources: program.sources(),
    };
    session.print(&match arguments.format {
        AnalysisFormat::Text => text::text(&page, wants_colour(&std::io::stdout())),
        AnalysisFormat::Json => format!("{:#}\n", json::json(&page)),
        AnalysisFormat::Dot => dot::dot(&page),
    })?;
    session.flush()?;
    let has_core = matches!(
        explanation,
        Explanation::NoAnswerSet { .. } | Explanation::Forbidden(_)
    );
    match session.stop.reason().filter(|_| has_core) {
        Some(reason) => {
            session.tell(&reason.message());
            Ok(Exit::NoVerdict)
        }
        None => Ok(Exit::Done),
    }
}
