//! `nfn2dlp FILE…`

use std::path::{Path, PathBuf};

use super::arguments::{CompilingArguments, TranslateArguments};
use super::exit::{Abort, Exit};
use super::save::save;
use super::session::Session;
use crate::api::{Error, Options, Program, Target, Translation, Verdict};
use crate::disk::files;

pub fn translate(arguments: &TranslateArguments, session: &mut Session) -> Result<Exit, Abort> {
    let output = arguments.output.as_deref();
    let output = output.filter(|path| !files::is_standard_input(path));
    if let Some(output) = output {
        refuse_to_replace(output, arguments.input.files.iter().map(PathBuf::as_path))?;
    }
    let program = session.read_to_compile(&arguments.input, &arguments.compiling)?;
    if let Some(output) = output {
        refuse_to_replace(output, program.file_names().map(Path::new))?;
    }
    let source = arguments.verify.then(|| program.clone());
    let translation = translation_of(program, arguments.to, &arguments.compiling, session)?;
    if let Some(source) = source {
        let limits = session.limits(&arguments.bounds);
        let comparison =
            source.verify(&translation, &arguments.sampling.verification(), &limits)?;
        session.tell(&comparison.to_string());
        if comparison.verdict() != Verdict::Same {
            return Ok(comparison.verdict().into());
        }
    }
    match output {
        Some(path) if path != Path::new("/dev/stdout") => {
            save(path, translation.to_text().as_bytes())?
        }
        _ => translation.write(&mut |piece| session.print_piece(piece))?,
    }
    // Freeing a large tree node by node takes longer than printing it, and the process is about to end.
    std::mem::forget(translation);
    Ok(Exit::Done)
}

pub fn refuse_to_replace<'a>(
    output: &Path,
    mut inputs: impl Iterator<Item = &'a Path>,
) -> Result<(), Abort> {
    if output.is_file() && inputs.any(|input| files::is_same(input, output)) {
        return Err(Abort::usage(
            "the output would replace one of the input files",
        ));
    }
    Ok(())
}

pub fn translation_of(
    program: Program,
    target: Target,
    compiling: &CompilingArguments,
    session: &mut Session,
) -> Result<Translation, Error> {
    let translation = program.translate(&Options {
        target,
        ..compiling.options()
    })?;
    session.report(translation.notes());
    Ok(translation)
}
