//! `nfn2dlp tune`: races ways to write and to solve an encoding, and writes the fastest.

mod plot;
mod race;
mod runner;
mod standings;
mod table;

use std::path::Path;

use super::arguments::TuneArguments;
use super::exit::{Abort, Exit};
use super::save::save;
use super::session::Session;
use super::stop::StopReason;
use super::translate::refuse_to_replace;
use crate::api::{Input, Program};
use crate::disk::files;
use race::Race;
use runner::{Instance, Runner};
use standings::Candidate;

pub fn tune(arguments: &TuneArguments, session: &mut Session) -> Result<Exit, Abort> {
    let output = arguments
        .output
        .as_deref()
        .filter(|path| !files::is_standard_input(path));
    for path in output.into_iter().chain(arguments.plot.as_deref()) {
        refuse_to_replace(
            path,
            arguments
                .input
                .files
                .iter()
                .chain(&arguments.on)
                .map(AsRef::as_ref),
        )?;
    }
    session.stop.start(None);
    let (program, instances) = read(arguments, session)?;
    if let Some(output) = output {
        refuse_to_replace(output, program.file_names().map(Path::new))?;
    }
    let sample = (!arguments.promise.whole_program).then(|| instances[0].facts.clone());
    let rewritings = program.rewritings(
        arguments.promise.optimization(),
        arguments.promise.break_symmetry,
        sample,
    )?;
    session.report(&rewritings[1.min(rewritings.len() - 1)].notes);
    session.stop.leave_ending_to_command();

    let runner = Runner {
        clingo: arguments.clingo.as_deref(),
        limits: arguments.bounds.limits(),
        stop: session.stop.clone(),
    };
    let mut race = Race::new(&rewritings, &instances, runner, arguments.time_limit);
    race.run(arguments.seeds, &mut |line| session.tell(line))?;
    let standings = race.standings;
    let winner = standings.winner(instances.len());
    let text = with_heading(&standings.candidates[winner], output, arguments);
    let table = table::table(&standings, winner);
    match output {
        Some(path) => {
            save(path, text.as_bytes())?;
            session.print(&table)?;
        }
        None => {
            session.tell(&table);
            session.print(&text)?;
        }
    }
    if let Some(path) = &arguments.plot {
        save(path, plot::svg(&standings, &instances).as_bytes())?;
    }
    if session.stop.reason().is_some() {
        session.tell(&StopReason::Interrupt.message());
        return Ok(Exit::NoVerdict);
    }
    if !standings.has_any_result() {
        session.tell("No candidate found anything in time, so the source stays. Give a longer `--time-limit`, or a smaller instance.\n");
        return Ok(Exit::NoVerdict);
    }
    Ok(Exit::Done)
}

/// There is at least one instance. That of a whole program is a part of it.
fn read(
    arguments: &TuneArguments,
    session: &mut Session,
) -> Result<(Program, Vec<Instance>), Abort> {
    let mut input = arguments.input.clone();
    let mut instances = Vec::new();
    for path in arguments.on.chunks(1) {
        let facts = if arguments.promise.whole_program {
            Input::new()
        } else {
            session.loader.input(path)
        };
        instances.push(Instance {
            name: path[0].display().to_string(),
            facts,
        });
    }
    if arguments.promise.whole_program {
        if instances.len() > 1 {
            return Err(Abort::usage(
                "a whole program holds its instance, so `--on` takes just one; `--closed` suits several",
            ));
        }
        if input.files.is_empty() {
            input.files.push("-".into());
        }
        input.files.extend(arguments.on.iter().cloned());
    }
    let program = arguments.promise.with_inputs(session.read(&input)?)?;
    if program.has_query() {
        return Err(Abort::usage(
            "`tune` times the search for an answer set, and takes no query",
        ));
    }
    Ok((program, instances))
}

fn with_heading(winner: &Candidate, output: Option<&Path>, arguments: &TuneArguments) -> String {
    let file = output.map_or("FILE".into(), Path::to_string_lossy);
    let file = shlex::try_quote(&file)
        .unwrap_or_default()
        .replace(['\n', '\r'], " ");
    let solver = if arguments.clingo.is_some() {
        "clingo"
    } else {
        "nfnsolve --from clingo -n 1"
    };
    let instance = if arguments.promise.whole_program {
        ""
    } else {
        "INSTANCE"
    };
    let words = [solver, &winner.options(), &file, instance];
    let command = Vec::from_iter(words.into_iter().filter(|word| !word.is_empty())).join(" ");
    format!(
        "% Tuned: {}. Run it as: {command}\n{}",
        winner.rewriting.name, winner.rewriting.text
    )
}
