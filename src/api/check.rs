//! Errors and lints, and their fixes.

use std::fmt;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::cases::{Case, cases_of, is_test_file};
use super::diagnostic::Diagnostic;
use super::error::Error;
use super::input::Input;
use super::read::{ReadInput, read};
use super::source::{Content, Source};
use super::source_map::SourceMap;
use crate::analysis::{
    Given, check_safety, declaration_errors, is_safe_program, normal_rules_and_errors,
};
use crate::ground::{Database, check_coverage};
use crate::lint::{self, Level, Lint, Neighbour, Neighbours, apply_fixes};
use crate::rewrite::{Options, Recipient, Route, Target};
use crate::stable::ground_and_simplify;
use crate::stack::with_deep_stack;
use crate::store::Limits;
use crate::syntax::{self, TermKind};
use crate::text::{self, Failure};

/// One fix can uncover the next, and fixes that overlap wait for the next round.
const MAX_FIX_ROUNDS: usize = 20;
/// So many are grounded in a few milliseconds.
const MAX_TRIAL_ATOMS: usize = 5_000;

/// How seriously each lint is taken. The default is that of `nfn2dlp check`.
///
/// ```
/// use nfn2dlp::{Level, LintLevels, Severity};
///
/// let mut levels = LintLevels::default();
/// levels.set("odd-cycle", Level::Deny)?;
/// assert_eq!(nfn2dlp::check("a :- not a.", &levels)[0].severity(), Severity::Error);
/// assert!(levels.set("no-such-lint", Level::Allow).is_err());
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct LintLevels(lint::Levels);

impl LintLevels {
    /// `name` is a lint, or `warnings` for all that would warn. A later call wins.
    pub fn set(&mut self, name: &str, level: Level) -> Result<(), Error> {
        self.0.set(name, level).map_err(Error::without_place)
    }
}

impl fmt::Debug for LintLevels {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("LintLevels").finish_non_exhaustive()
    }
}

/// What [`fix`], which has an example, made of an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// The input's own files, in their order, changed or not.
    pub sources: Vec<Source>,
    /// The findings that remain. Their places lie in the new texts.
    pub findings: Vec<Diagnostic>,
}

/// The errors and lint findings of the files, read as one program, in the order of their places. Nothing is grounded.
///
/// In a file named `*.test.*`, each case is a program of its own.
///
/// ```
/// let findings = nfn2dlp::check("p(X) :- not q(X).", &nfn2dlp::LintLevels::default());
/// assert_eq!(findings[0].code(), "unsafe-variable");
/// ```
pub fn check(input: impl Into<Input>, levels: &LintLevels) -> Vec<Diagnostic> {
    let input = input.into();
    let mut findings = Vec::new();
    match cases_in(&input) {
        None => return check_program(input, levels),
        Some(Err(error)) => findings.extend_from_slice(error.diagnostics()),
        Some(Ok(cases)) => {
            for case in cases {
                findings.extend(check_program(
                    Input {
                        sources: vec![case.source],
                        as_neighbour: None,
                        ..input.clone()
                    },
                    levels,
                ));
            }
        }
    }
    // What the cases share is found in each.
    let mut seen = FxHashSet::default();
    findings.retain(|finding| seen.insert(finding.render_short()));
    findings
}

/// Those of an input that is one test file. Each is a program of its own.
fn cases_in(input: &Input) -> Option<Result<Vec<Case>, Error>> {
    let [only] = &input.sources[..] else {
        return None;
    };
    let cases = is_test_file(Path::new(only.name())).then(|| cases_of(only))?;
    Some(cases).filter(|cases| !cases.as_ref().is_ok_and(Vec::is_empty))
}

fn check_program(input: Input, levels: &LintLevels) -> Vec<Diagnostic> {
    with_deep_stack(|| {
        let neighbours = input.neighbours.clone();
        let is_as_written =
            input.constants.is_empty() && input.query.is_none() && input.horizon.is_none();
        let cell = input.as_neighbour.clone().filter(|_| is_as_written);
        let program = read(input, SourceMap::default());
        if let Some(cell) = cell.filter(|_| program.files.len() == 1) {
            cell.get_or_init(|| Some(Neighbour::of(&program.tree).into()));
        }
        Diagnostic::all(findings(&program, levels, &neighbours), &program.map)
    })
}

/// What the file says of its predicates, without its includes, as far as it can be read.
pub(crate) fn neighbour(source: Source) -> Neighbour {
    with_deep_stack(|| Neighbour::of(&read(source.into(), SourceMap::default()).tree))
}

/// Applies the fixes of [`check`]'s findings, and of those that they uncover. A file that is only included stays as
/// it is, and so do a test file and a program with an error other than a denied lint.
///
/// ```
/// let fixed = nfn2dlp::fix("a :- b.\na :- b.\n", &nfn2dlp::LintLevels::default());
/// assert_eq!(fixed.sources[0].text(), "a :- b.\n");
/// assert!(fixed.findings.is_empty());
/// ```
pub fn fix(input: impl Into<Input>, levels: &LintLevels) -> Fixed {
    let mut input = input.into();
    if cases_in(&input).is_some() {
        // What one case can do without, another may need.
        return Fixed {
            sources: input.sources.clone(),
            findings: check(input, levels),
        };
    }
    with_deep_stack(|| {
        let mut rounds = 0;
        loop {
            let program = read(input.clone(), SourceMap::default());
            let findings = findings(&program, levels, &input.neighbours);
            let are_all_lints = findings.iter().all(|found| Lint::named(found.code).is_ok());
            let may_fix = are_all_lints && rounds < MAX_FIX_ROUNDS;
            let fixed = match may_fix {
                true => with_fixes(&input.sources, &program, &findings),
                false => None,
            };
            let Some(fixed) = fixed else {
                return Fixed {
                    sources: input.sources,
                    findings: Diagnostic::all(findings, &program.map),
                };
            };
            input = input.with_changed_sources(fixed);
            rounds += 1;
        }
    })
}

/// The sources after one round of fixes. `None` if no fix lies in them.
fn with_fixes(
    sources: &[Source],
    program: &ReadInput,
    findings: &[text::Diagnostic],
) -> Option<Vec<Source>> {
    let mut sources = sources.to_vec();
    let mut is_changed = false;
    for source in sources
        .iter_mut()
        .filter(|source| !matches!(source.content, Content::Data(_)))
    {
        let file = &program.files[&source.identity];
        if let Some(text) = apply_fixes(file, findings) {
            source.text = program.map.restore(file, text);
            is_changed = true;
        }
    }
    is_changed.then_some(sources)
}

fn findings(
    program: &ReadInput,
    levels: &LintLevels,
    neighbours: &Neighbours,
) -> Vec<text::Diagnostic> {
    let (tree, sources) = (&program.tree, &program.map.sources);
    let (normal, unsafe_rules) = normal_rules_and_errors(tree, tree.rules());
    let mut findings = lint::lint(
        tree,
        sources,
        normal,
        errors(program, unsafe_rules),
        &levels.0,
        neighbours.clone(),
    );
    let is_suspicion = |finding: &text::Diagnostic| finding.code == lint::ENDLESS_GROUNDING.name;
    if findings.iter().any(is_suspicion)
        && let Some(ground) = grounded_at_once(tree)
    {
        let has_atoms = |atom: &syntax::Atom| {
            ground
                .atoms_of(&atom.predicate())
                .is_ok_and(|it| !it.is_empty())
        };
        let has_its_facts = |rule: &syntax::Rule| {
            rule.plain_body()
                .filter_map(syntax::Literal::as_positive_atom)
                .all(has_atoms)
        };
        findings.retain(|it| {
            !is_suspicion(it)
                || !tree
                    .rules()
                    .any(|rule| rule.span.contains(it.span()) && has_its_facts(rule))
        });
    }
    findings
}

/// A grounding that ends refutes the guess that it never does.
fn grounded_at_once(tree: &syntax::Program) -> Option<Database> {
    check_coverage(tree).ok()?;
    let whole = syntax::Program {
        query: None,
        ..tree.clone()
    };
    let program = Route::to(Recipient::Grounder).compile(whole).ok()?;
    let limits = Limits::default().for_trial(MAX_TRIAL_ATOMS);
    Some(ground_and_simplify(&program, &limits).ok()?.0)
}

/// What a solver would reject before it grounds.
fn errors(program: &ReadInput, unsafe_rules: Vec<text::Diagnostic>) -> Vec<text::Diagnostic> {
    let mut errors = program.errors.clone();
    errors.extend(declaration_errors(&program.tree));
    if !program.tree.has_query() {
        errors.extend(unsafe_rules);
    } else if let Err(failure) = safety_under_query(program) {
        errors.extend(failure.0);
    }
    // Whether DLV's built-ins have a meaning shows when they are spelt out.
    if errors.is_empty()
        && program.tree.rules().any(has_builtin)
        && let Err(failure) = Route::to(Recipient::Definition).normal_form(program.tree.clone())
    {
        errors = failure.0;
    }
    errors
}

fn has_builtin(rule: &syntax::Rule) -> bool {
    rule.builtins().next().is_some()
        || rule
            .find_term(|term| term.kind == TermKind::MaxInt)
            .is_some()
}

fn safety_under_query(program: &ReadInput) -> Result<(), Failure> {
    // Whether a query binds a head's variables shows only once magic sets have run.
    if program.errors.is_empty() && !is_safe_program(&program.tree) {
        let route = Route::to(Recipient::Solver(Target::Portable)).with(&Options::default());
        route.compile(program.tree.clone()).map(drop)
    } else {
        check_safety(&program.tree, Given::HeadAtoms)
    }
}
