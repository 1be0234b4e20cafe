//! `nfn2dlp analyze`.

use super::arguments::{AnalysisFormat, AnalyzeArguments};
use super::exit::{Abort, Exit};
use super::session::Session;

pub fn analyze(arguments: &AnalyzeArguments, session: &mut Session) -> Result<Exit, Abort> {
    let program = session.read(&arguments.input)?;
    let limits = session.limits(&arguments.bounds);
    session.print(&match arguments.format {
        _ if arguments.predicates => program.describe_predicates()?,
        AnalysisFormat::Text => program.analyze(&limits).to_string(),
        AnalysisFormat::Json => program.analyze(&limits).to_json(),
        AnalysisFormat::Dot => program.dependencies_as_dot(),
    })?;
    Ok(Exit::Done)
}
