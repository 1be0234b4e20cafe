//! `nfn2dlp FILE…` and `nfn2dlp verify`.

use std::path::{Path, PathBuf};

use super::arguments::{
    CompilingArguments, InputArguments, LimitArguments, SamplingArguments, TranslateArguments,
    VerifyArguments,
};
use super::exit::{Abort, Exit};
use super::save::save;
use super::session::Session;
use crate::api::{Error, Program, Source, Translation};
use crate::disk::files;
use crate::rewrite::{Options, Target};
use crate::syntax::Dialect;
use crate::verify::{Report, SideNames, Trials};

/// What a source is compared with.
enum Counterpart<'a> {
    Translation(&'a Translation, Target),
    File(&'a Path),
}

pub fn translate(arguments: &TranslateArguments, session: &mut Session) -> Result<Exit, Abort> {
    let output = arguments.output.as_deref();
    let output = output.filter(|path| !files::is_standard_input(path));
    if let Some(output) = output {
        refuse_to_replace(output, arguments.input.files.iter().map(PathBuf::as_path))?;
    }
    let program = session.read_to_compile(&arguments.input, &arguments.compiling)?;
    if let Some(output) = output {
        refuse_to_replace(output, program.sources().names().map(Path::new))?;
    }
    let source = arguments.verify.then(|| program.clone());
    let translation = translation_of(program, arguments.to, &arguments.compiling, session)?;
    if let Some(source) = source {
        let counterpart = Counterpart::Translation(&translation, arguments.to);
        let report = compare(
            &source,
            counterpart,
            &arguments.input,
            trials_of(&arguments.sampling, &arguments.compiling),
            &arguments.bounds,
            session,
        )?;
        session.tell(&report.text);
        if !report.agrees {
            return Ok(Exit::ProgramAtFault);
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

pub fn verify(arguments: &VerifyArguments, session: &mut Session) -> Result<Exit, Abort> {
    session.watch(&arguments.time);
    let source = session.read_to_compile(&arguments.input, &arguments.compiling)?;
    let translation;
    let counterpart = match &arguments.against {
        Some(path) => {
            source.check_safety()?;
            Counterpart::File(path)
        }
        None => {
            translation =
                translation_of(source.clone(), arguments.to, &arguments.compiling, session)?;
            Counterpart::Translation(&translation, arguments.to)
        }
    };
    let report = compare(
        &source,
        counterpart,
        &arguments.input,
        trials_of(&arguments.sampling, &arguments.compiling),
        &arguments.bounds,
        session,
    )?;
    session.print(&report.text)?;
    Ok(if report.agrees {
        Exit::Done
    } else {
        Exit::ProgramAtFault
    })
}

fn refuse_to_replace<'a>(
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

fn translation_of(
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

/// The dialect in which its solver would read a translation.
fn dialect_of_translation(source: &Program, target: Target) -> Dialect {
    let has = |dialect| source.tree().dialects.contains(&dialect);
    match target {
        Target::Dlv => Dialect::Dlv,
        Target::Portable if has(Dialect::Dlv) => Dialect::Dlv,
        Target::Portable if has(Dialect::Mixed) && !has(Dialect::Clingo) => Dialect::Mixed,
        Target::Portable if !has(Dialect::Clingo) => Dialect::Nfn,
        Target::Portable | Target::Clingo | Target::Dlv2 => Dialect::Clingo,
    }
}

/// A whole program is compared as it is given, and on what it shows.
fn trials_of(sampling: &SamplingArguments, compiling: &CompilingArguments) -> Trials {
    Trials {
        count: if compiling.whole_program {
            0
        } else {
            sampling.trials
        },
        seed: sampling.seed,
        includes_derived: true,
        compares_hidden: !compiling.whole_program,
    }
}

fn compare(
    source: &Program,
    counterpart: Counterpart,
    input: &InputArguments,
    mut trials: Trials,
    bounds: &LimitArguments,
    session: &mut Session,
) -> Result<Report, Error> {
    trials.includes_derived = matches!(counterpart, Counterpart::Translation(..));
    let (other, other_name, level_raise) = match counterpart {
        Counterpart::Translation(translation, target) => {
            let dialect = dialect_of_translation(source, target);
            let text = Source::new("<translation>", translation.to_text(), dialect);
            (
                text.into(),
                "its translation".to_owned(),
                translation.level_raise(),
            )
        }
        Counterpart::File(path) => {
            let other = session
                .loader
                .for_counterpart(path)?
                .input(&[path.to_owned()]);
            (input.with_constants(other), files::name_of(path), 0)
        }
    };
    let paths = files::or_standard_input(&input.files);
    let source_names: Vec<String> = paths.iter().map(|path| files::name_of(path)).collect();
    let names = SideNames {
        source: &source_names.join(" "),
        other: &other_name,
    };
    let limits = session.limits(bounds);
    source.compare_with(other, |source, other| {
        crate::verify::verify(
            source,
            other,
            level_raise,
            names,
            &trials,
            limits.for_core(),
        )
    })
}
