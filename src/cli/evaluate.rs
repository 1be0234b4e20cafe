//! `nfn2dlp ground` and `nfn2dlp wfs`.

use super::arguments::{AnalysisFormat, GroundArguments, WfsArguments, WhyArguments};
use super::exit::{Abort, Exit};
use super::session::Session;
use super::why::why;
use crate::api::{Method, Request};

pub fn ground(arguments: &GroundArguments, session: &mut Session) -> Result<Exit, Abort> {
    session.watch(&arguments.time);
    let program = session.read_to_compile(&arguments.input, &arguments.compiling)?;
    let grounder = program.grounder(&arguments.compiling.options())?;
    session.report(grounder.notes());
    let limits = session.limits(&arguments.bounds);
    if arguments.profile {
        let profile = grounder.profile(&limits);
        session.print(&profile.to_string())?;
        session.flush()?;
        return profile
            .error()
            .map_or(Ok(Exit::Done), |error| Err(error.clone().into()));
    }
    grounder
        .ground(&limits)?
        .write(arguments.format, &mut |piece| {
            limits.check_cancellation()?;
            session.print_piece(piece)
        })?;
    Ok(Exit::Done)
}

pub fn wfs(arguments: &WfsArguments, session: &mut Session) -> Result<Exit, Abort> {
    if arguments.why.is_some() {
        let question = WhyArguments {
            files: arguments.input.files.clone(),
            tables: arguments.input.tables.clone(),
            atom: arguments.why.clone(),
            well_founded: true,
            horizon: arguments.input.horizon,
            format: AnalysisFormat::Text,
            constants: arguments.input.constants.clone(),
            bounds: arguments.bounds,
            time: arguments.time,
        };
        return why(&question, session);
    }
    let needs_remainder = arguments.steps.is_some() || arguments.remainder;
    if needs_remainder && !matches!(arguments.method, None | Some(Method::Remainder)) {
        return Err(Abort::usage(
            "`--steps` and `--remainder` belong to `--method remainder`",
        ));
    }
    session.watch(&arguments.time);
    let program = session.read(&arguments.input)?;
    let request = Request {
        method: arguments.method,
        steps: arguments.steps.clone(),
        wants_remainder: arguments.remainder,
        ..Request::default()
    };
    let limits = session.limits(&arguments.bounds);
    let model = program.well_founded_model_by(request, &arguments.rewriting.options(), &limits)?;
    match model.remainder() {
        Some(remainder) => session.print(remainder)?,
        None => {
            session.print("True: ")?;
            session.print_set(model.true_atoms())?;
            session.print("Undefined: ")?;
            session.print_set(model.undefined_atoms())?;
        }
    }
    session.flush()?;
    session.report(model.notes());
    if arguments.stats {
        for (name, value) in model.statistics() {
            session.tell(&format!("{name}: {value}\n"));
        }
    }
    Ok(Exit::Done)
}
