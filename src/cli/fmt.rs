//! `nfn2dlp fmt`.

use std::path::Path;

use super::arguments::FmtArguments;
use super::diff::diff;
use super::exit::{Abort, Exit};
use super::save::save;
use super::session::Session;
use crate::api::{self, Error};
use crate::disk::folders::StepFiles;
use crate::disk::{Configs, files};

pub fn fmt(arguments: &FmtArguments, session: &mut Session) -> Result<Exit, Abort> {
    session.loader.configs = Configs::new(arguments.config.clone());
    let (paths, mut errors) = session.programs_in(&arguments.paths, StepFiles::PassedOver)?;
    let mut was_unformatted = false;
    for path in paths {
        match format_file(&path, arguments, session) {
            Ok(differs) => was_unformatted |= differs,
            Err(Abort::Failed(error)) => errors.push(error),
            Err(Abort::ClosedPipe) => return Err(Abort::ClosedPipe),
        }
    }
    session.flush()?;
    match Error::join(errors) {
        Some(error) => Err(error.into()),
        None if was_unformatted && (arguments.check || arguments.diff) => Ok(Exit::ProgramAtFault),
        None => Ok(Exit::Done),
    }
}

/// Says whether the file was not yet formatted.
fn format_file(
    path: &Path,
    arguments: &FmtArguments,
    session: &mut Session,
) -> Result<bool, Abort> {
    let (source, encoding) = session.loader.read(path)?;
    let formatted = api::format_in(&source, session.loader.configs.of(path)?.style)?;
    let differs = formatted != source.text();
    let changes_files = !arguments.check && !arguments.diff;
    if changes_files && files::is_standard_input(path) {
        session.print_bytes(&encoding.encode(&formatted))?;
    } else if !differs {
        return Ok(false);
    } else if changes_files {
        save(path, &encoding.encode(&formatted))?;
    } else if arguments.diff {
        session.print_bytes(&diff(path, source.text(), &formatted, encoding))?;
    } else {
        session.print(&format!("{} is not formatted\n", source.name()))?;
    }
    Ok(differs)
}
