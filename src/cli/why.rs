//! `nfn2dlp why`.

use super::arguments::{AnalysisFormat, InputArguments, WhyArguments};
use super::exit::{Abort, Exit};
use super::session::{Session, wants_colour};
use crate::api::Finding;

pub fn why(arguments: &WhyArguments, session: &mut Session) -> Result<Exit, Abort> {
    session.watch(&arguments.time);
    let program = session.read(&InputArguments {
        files: arguments.files.clone(),
        tables: arguments.tables.clone(),
        query: None,
        horizon: arguments.horizon,
        constants: arguments.constants.clone(),
    })?;
    let limits = session.limits(&arguments.bounds);
    let explanation = match &arguments.atom {
        None => program.why(&limits),
        Some(atom) if arguments.well_founded => program.why_well_founded(atom, &limits),
        Some(atom) => program.why_atom(atom, &limits),
    }?;
    session.print(&match arguments.format {
        AnalysisFormat::Text => explanation.render(wants_colour(&std::io::stdout())),
        AnalysisFormat::Json => explanation.to_json(),
        AnalysisFormat::Dot => explanation.to_dot(),
    })?;
    session.flush()?;
    let has_core = matches!(
        explanation.finding(),
        Finding::NoAnswerSet | Finding::Forbidden
    );
    match session.stop.reason().filter(|_| has_core) {
        Some(reason) => {
            session.tell(&reason.message());
            Ok(Exit::NoVerdict)
        }
        None => Ok(Exit::Done),
    }
}
