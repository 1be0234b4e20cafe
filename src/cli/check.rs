//! `nfn2dlp check`.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::arguments::{CheckArguments, FindingFormat};
use super::diff::diff;
use super::exit::{Abort, Exit};
use super::reports;
use super::save::save;
use super::session::{Session, wants_colour};
use crate::api::{
    self, Diagnostic, Error, ErrorKind, Level, Lint, LintLevels, Neighbours, Severity,
};
use crate::disk::extensions::is_data;
use crate::disk::folders::StepFiles;
use crate::disk::{Configs, Loader, files};

#[derive(Default)]
struct CheckResult {
    findings: Vec<Diagnostic>,
    has_applied_fixes: bool,
}

pub fn check(arguments: &CheckArguments, session: &mut Session) -> Result<Exit, Abort> {
    if let Some(name) = &arguments.explain {
        session.print(&explanation(name.as_deref())?)?;
        return Ok(Exit::Done);
    }
    // A misspelt lint is an error even if there is no file to check.
    with_flags(LintLevels::default(), arguments)?;
    let configs = Configs::new(arguments.config.clone());
    session.loader.configs = configs.clone();
    let (paths, unlisted) = session.programs_in(&arguments.paths, StepFiles::Read)?;
    let mut checked = CheckResult::default();
    for error in unlisted {
        checked.findings.extend_from_slice(error.diagnostics());
    }
    let levels_for = |path: &Path| with_flags(configs.of(path)?.levels.clone(), arguments);
    let has_tables = !arguments.tables.facts.is_empty() || paths.iter().any(|path| is_data(path));
    if has_tables && (arguments.fix || arguments.diff) {
        return Err(Abort::usage(
            "`--fix` and `--diff` take programs alone; leave the tables out",
        ));
    }
    if (arguments.join || has_tables)
        && let Some(first) = paths.first()
    {
        let input = arguments
            .tables
            .added_to(session.loader.input(&paths), &session.loader);
        let findings = api::check(input, &levels_for(first)?);
        checked.findings.extend(findings);
    } else {
        let mut known = paths.clone();
        if !arguments.neighbours.is_empty() {
            let own = FxHashSet::from_iter(paths.iter().map(|path| files::real_path(path)));
            let (nearby, _) = session.programs_in(&arguments.neighbours, StepFiles::Read)?;
            known.extend(
                nearby
                    .into_iter()
                    .filter(|path| !own.contains(&files::real_path(path))),
            );
        }
        let neighbours = neighbours(&known, &session.loader);
        for path in &paths {
            match check_file(path, &levels_for(path)?, &neighbours, arguments, session) {
                Ok(file) => {
                    checked.findings.extend(file.findings);
                    checked.has_applied_fixes |= file.has_applied_fixes;
                }
                Err(Abort::Failed(error)) => {
                    checked.findings.extend_from_slice(error.diagnostics())
                }
                Err(Abort::ClosedPipe) => return Err(Abort::ClosedPipe),
            }
        }
    }
    let exit = exit_of(&checked, arguments);
    let findings = reports::without_repeats(checked.findings);
    print_findings(findings, &paths, arguments, session)?;
    Ok(exit)
}

/// Of one lint, or of all.
fn explanation(name: Option<&str>) -> Result<String, Error> {
    match name {
        Some(name) => Lint::named(name)
            .map(Lint::explanation)
            .map_err(Error::without_place),
        None => Ok(api::lint_reference()),
    }
}

fn with_flags(mut levels: LintLevels, arguments: &CheckArguments) -> Result<LintLevels, Error> {
    for (names, level) in [
        (&arguments.warn, Level::Warn),
        (&arguments.deny, Level::Deny),
        (&arguments.allow, Level::Allow),
    ] {
        for name in names {
            levels.set(name, level)?;
        }
    }
    Ok(levels)
}

/// The files that are checked together. One that cannot be read is reported when its own turn comes.
fn neighbours(paths: &[PathBuf], loader: &Loader) -> Neighbours {
    // A pipe can be read only once.
    let files: Vec<PathBuf> = paths
        .iter()
        .filter(|path| path.is_file())
        .cloned()
        .collect();
    if files.is_empty() || paths.len() == 1 {
        return Neighbours::default();
    }
    let loader = loader.clone();
    Neighbours::read_by(move || {
        let sources = files.iter().filter_map(|path| loader.read(path).ok());
        sources
            .map(|(source, _)| api::neighbour(source).into())
            .collect()
    })
}

fn check_file(
    path: &Path,
    levels: &LintLevels,
    neighbours: &Neighbours,
    arguments: &CheckArguments,
    session: &mut Session,
) -> Result<CheckResult, Abort> {
    let (source, encoding) = session.loader.read(path)?;
    let input = session
        .loader
        .empty_input()
        .with_neighbours(neighbours.clone());
    if !arguments.fix && !arguments.diff {
        return Ok(CheckResult {
            findings: api::check(input.with_source(source), levels),
            has_applied_fixes: false,
        });
    }
    let fixed = api::fix(input.with_source(source.clone()), levels);
    let text = fixed.sources[0].text();
    let is_changed = text != source.text();
    if arguments.diff {
        if is_changed {
            session.print_bytes(&diff(path, source.text(), text, encoding))?;
        }
    } else if files::is_standard_input(path) {
        session.print_bytes(&encoding.encode(text))?;
    } else if is_changed {
        save(path, &encoding.encode(text))?;
    }
    Ok(CheckResult {
        findings: fixed.findings,
        has_applied_fixes: is_changed,
    })
}

fn exit_of(checked: &CheckResult, arguments: &CheckArguments) -> Exit {
    // Unlike in other commands a faulty call comes first, so that CI can tell findings from a check that is incomplete.
    let faults_call = |finding| ErrorKind::of([finding]) == Some(ErrorKind::Call);
    if checked.findings.iter().any(faults_call) {
        return Exit::CallAtFault;
    }
    match ErrorKind::of(&checked.findings) {
        Some(kind) => kind.into(),
        None if arguments.diff && checked.has_applied_fixes => Exit::ProgramAtFault,
        None => Exit::Done,
    }
}

fn print_findings(
    mut findings: Vec<Diagnostic>,
    paths: &[PathBuf],
    arguments: &CheckArguments,
    session: &mut Session,
) -> Result<(), Abort> {
    if arguments.diff {
        findings.retain(|finding| finding.severity() == Severity::Error);
    }
    // Standard output is taken where it holds a diff or the fixed program.
    if arguments.diff || arguments.fix && paths.iter().any(|path| files::is_standard_input(path)) {
        session.report(&findings);
        return Ok(());
    }
    let is_unreadable =
        |finding: &Diagnostic| finding.place().is_none() && finding.code() == files::ERROR_CODE;
    session.report(&Vec::from_iter(
        findings.iter().filter(|it| is_unreadable(it)).cloned(),
    ));
    if !matches!(arguments.format, FindingFormat::Json | FindingFormat::Sarif) {
        findings.retain(|finding| !is_unreadable(finding));
    }
    let colour = wants_colour(&std::io::stdout());
    session.print(&reports::findings(
        &findings,
        paths,
        arguments.format,
        colour,
    ))?;
    session.flush()?;
    if arguments.format == FindingFormat::Human && !findings.is_empty() && !session.is_unread() {
        session.tell(&reports::summary(&findings, paths.len()));
    }
    Ok(())
}
