//! `nfn2dlp verify`.

use std::path::PathBuf;

use super::arguments::{VerdictFormat, VerifyArguments};
use super::exit::{Abort, Exit};
use super::session::Session;
use super::stop::NothingFound;
use super::translate::translation_of;
use crate::api::{Comparison, Error, ErrorKind, Input, Verification};

/// The search leaves a fifth of a time limit, so that it can still report what it has covered.
const RESERVE_OF_TIME_LIMIT: u32 = 5;
const STOPPED_AS_JSON: &str = "{\"verdict\": \"unknown\", \"facts\": []}\n";

pub fn verify(arguments: &VerifyArguments, session: &mut Session) -> Result<Exit, Abort> {
    let is_json = arguments.format == VerdictFormat::Json;
    if is_json {
        session.stop.set_nothing_found(NothingFound {
            result: STOPPED_AS_JSON,
            ..NothingFound::default()
        });
    }
    session.watch(&arguments.time);
    let comparison = match compare(arguments, session) {
        Err(error) if is_json && error.kind() == ErrorKind::NoVerdict && !error.is_cancelled() => {
            session.print(STOPPED_AS_JSON)?;
            session.flush()?;
            Err(error)
        }
        compared => compared,
    }?;
    session.print(&if is_json {
        comparison.to_json()
    } else {
        comparison.to_string()
    })?;
    Ok(comparison.verdict().into())
}

fn compare(arguments: &VerifyArguments, session: &mut Session) -> Result<Comparison, Error> {
    let source = session.read_to_compile(&arguments.input, &arguments.compiling)?;
    let (how, limits) = (
        verification(arguments, session)?,
        session.limits(&arguments.bounds),
    );
    match &arguments.against {
        Some(path) => source.verify_against(
            arguments.input.with_horizon(beside_source(
                std::slice::from_ref(path),
                arguments,
                session,
            )?),
            &how,
            &limits,
        ),
        None => {
            let translation =
                translation_of(source.clone(), arguments.to, &arguments.compiling, session)?;
            source.verify(&translation, &how, &limits)
        }
    }
}

/// There is at least one path.
fn beside_source(
    paths: &[PathBuf],
    arguments: &VerifyArguments,
    session: &Session,
) -> Result<Input, Error> {
    let input = session.loader.for_counterpart(&paths[0])?.input(paths);
    Ok(arguments.input.with_constants(input))
}

fn verification(arguments: &VerifyArguments, session: &Session) -> Result<Verification, Error> {
    let mut how = arguments.sampling.verification();
    if arguments.compiling.promise.closed {
        how = how.closed();
    }
    if arguments.compiling.promise.whole_program {
        how = how.whole();
    }
    if let Some(objects) = arguments.scope {
        how = how.with_scope(objects.into());
    }
    if let Some(limit) = arguments.time.time_limit {
        how = how.with_time(limit - limit / RESERVE_OF_TIME_LIMIT);
    }
    for path in arguments.instance.chunks(1) {
        how = how.with_instance(beside_source(path, arguments, session)?);
    }
    if !arguments.assume.is_empty() {
        how = how.with_assumption(beside_source(&arguments.assume, arguments, session)?);
    }
    Ok(how)
}
