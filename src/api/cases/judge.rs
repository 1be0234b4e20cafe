//! Whether a case meets its expectations. Each of them is one or two questions to a solver.

use std::collections::BTreeSet;

use super::expectation::Expectation;
use super::file::Case;
use crate::api::diagnostic::Diagnostic;
use crate::api::error::Error;
use crate::api::input::Input;
use crate::api::limits::Limits;
use crate::api::program::Program;
use crate::api::source::Source;
use crate::lint::likely_meant;
use crate::rewrite::Options;
use crate::syntax::{self, CostStyle, Head, Predicate};
use crate::text::{self, Sources, Span, abridged, cost_text};

/// It holds where the body of an expectation does.
const HOLDS: &str = "aux_expected_by_a_test";
/// Of an answer set that breaks an expectation.
const MAX_LISTED: usize = 40;

pub struct Answer {
    pub atoms: Vec<String>,
    /// The highest level first.
    pub costs: Vec<i64>,
}

pub trait Backend {
    /// Up to `most` optimal answer sets.
    fn solve(&self, program: Program, most: usize, limits: &Limits) -> Result<Vec<Answer>, Error>;
}

pub struct BuiltIn;

impl Backend for BuiltIn {
    fn solve(&self, program: Program, most: usize, limits: &Limits) -> Result<Vec<Answer>, Error> {
        let mut answers = Vec::new();
        for set in program
            .evaluator(&Options::default())?
            .answer_sets(limits)?
            .take(most)
        {
            let set = set?;
            answers.push(Answer {
                atoms: set.atoms().map(str::to_owned).collect(),
                costs: set.costs().map(|(_, cost)| cost).collect(),
            });
        }
        Ok(answers)
    }
}

/// What is the case instead, and lines that show it.
type Breach = (String, Vec<String>);

struct Trial<'a> {
    case: &'a Case,
    input: Input,
    backend: &'a dyn Backend,
    limits: &'a Limits,
}

impl Case {
    /// An error for each expectation that fails or is faulty. `input` has no files, and finds the included ones.
    pub fn run(&self, input: Input, backend: &dyn Backend, limits: &Limits) -> Vec<Diagnostic> {
        let trial = Trial {
            case: self,
            input: self
                .horizon
                .into_iter()
                .fold(input, Input::with_horizon)
                .with_source(self.source.clone()),
            backend,
            limits,
        };
        let mut errors = Vec::new();
        match trial.run(&mut errors) {
            Err(error) if error.is_cancelled() => {
                let error = text::Diagnostic::limit(format!(
                    "the case `{}` was stopped before it had a result",
                    self.name
                ));
                errors.push(
                    error
                        .at(self.heading)
                        .help("`--time-limit` gives each case more time"),
                );
            }
            Err(error) => {
                return [
                    Diagnostic::all(errors, &self.map),
                    error.diagnostics().to_vec(),
                ]
                .concat();
            }
            Ok(()) => {}
        }
        Diagnostic::all(errors, &self.map)
    }
}

/// `rules` has one to a line.
fn at_last_step(rules: &str) -> String {
    let guarded = rules
        .lines()
        .map(|rule| rule.replacen(":- ", ":- query(aux_step), ", 1));
    format!(
        "#program check(aux_step).\n{}",
        Vec::from_iter(guarded).join("\n")
    )
}

impl Trial<'_> {
    fn run(&self, errors: &mut Vec<text::Diagnostic>) -> Result<(), Error> {
        let program = self.program_with("")?;
        program.check_safety()?;
        for (expectation, place) in &self.case.expectations {
            errors.extend(
                expectation
                    .body()
                    .and_then(|body| self.check_body(body, *place, &program).err()),
            );
        }
        if !errors.is_empty() {
            return Ok(());
        }
        let first = self.backend.solve(program, 1, self.limits)?.pop();
        for (expectation, place) in &self.case.expectations {
            let breach = match &first {
                Some(first) => self.breach(expectation, first)?,
                None if matches!(
                    expectation,
                    Expectation::Unsatisfiable | Expectation::Models(0)
                ) =>
                {
                    None
                }
                // One explanation will do.
                None if !errors.is_empty() => {
                    Some(("there is no answer set".to_owned(), Vec::new()))
                }
                None => Some(("there is no answer set".to_owned(), self.why(None)?)),
            };
            if let Some((instead, evidence)) = breach {
                let error = text::Diagnostic::error(
                    "test-failed",
                    format!("the case `{}` fails: {instead}", self.case.name),
                );
                errors.push(
                    evidence
                        .into_iter()
                        .fold(error.at(*place), text::Diagnostic::help),
                );
            }
        }
        Ok(())
    }

    /// A query would narrow the program, so it is dropped.
    fn program_with(&self, rules: &str) -> Result<Program, Error> {
        // At a horizon, an expectation is about the last step, and sees all before.
        let rules = match self.input.horizon {
            Some(_) if !rules.is_empty() => at_last_step(rules),
            _ => rules.to_owned(),
        };
        let more = Source::new("<expectation>", rules, self.case.source.dialect);
        let input = self.input.clone().with_source(more);
        let mut program = Program::read(input.clone())?;
        let levels = free_costs(&program.tree);
        if !levels.is_empty() {
            program = Program::read(input.with_source(Source::new(
                "<levels>",
                levels,
                self.case.source.dialect,
            )))?;
        }
        Ok(program.without_query())
    }

    /// A body must be safe, and may name only predicates that the program has.
    fn check_body(
        &self,
        body: &str,
        place: Span,
        program: &Program,
    ) -> Result<(), text::Diagnostic> {
        let refuse = |message: String| text::Diagnostic::error("test", message).at(place);
        if program.tree.has_incmode() {
            let error = refuse(
                "an expectation with a body cannot speak of a program with steps".to_owned(),
            );
            return Err(error.help("a line such as `% horizon: 5` takes the program at that step"));
        }
        let in_expectation = |failure: text::Failure| {
            refuse(format!("in this expectation: {}", failure.0[0].message))
        };
        let mut tree = syntax::read_text(
            "",
            format!(":- {body}."),
            self.case.source.dialect,
            &mut Sources::default(),
        )
        .map_err(in_expectation)?;
        tree.statements
            .retain(|statement| !matches!(statement, syntax::Statement::Comment(_)));
        let [syntax::Statement::Rule(rule)] = &tree.statements[..] else {
            return Err(refuse(
                "an expectation takes the body of one rule".to_owned(),
            ));
        };
        let known = program.tree.predicates();
        let mut named = rule
            .atoms()
            .into_iter()
            .flat_map(|(atom, _)| atom.predicates());
        if let Some(unknown) = named.find(|predicate| !known.contains_key(predicate)) {
            let error = refuse(format!("the program has no predicate `{unknown}`"));
            let meant: Option<&Predicate> = likely_meant(&unknown, known.keys());
            return Err(meant.into_iter().fold(error, |error, meant| {
                error.help(format!("did you mean `{meant}`?"))
            }));
        }
        let with_constants = self
            .program_with(&format!(":- {body}."))
            .and_then(|program| program.check_safety());
        with_constants.map_err(|error| {
            refuse(format!(
                "in this expectation: {}",
                error.diagnostics()[0].message()
            ))
        })
    }

    /// `first` is an optimal answer set.
    fn breach(&self, expectation: &Expectation, first: &Answer) -> Result<Option<Breach>, Error> {
        let shown = |instead: &str, answer: &Answer| (instead.to_owned(), vec![describe(answer)]);
        let with = |body| format!("{HOLDS} :- {body}.\n:- not {HOLDS}.");
        Ok(match expectation {
            Expectation::Satisfiable => None,
            Expectation::Unsatisfiable => Some(shown("there is an answer set", first)),
            Expectation::Models(count) => {
                let found = self.backend.solve(
                    self.program_with("")?,
                    count.saturating_add(1),
                    self.limits,
                )?;
                let instead = match found.len() {
                    1 => "there is 1 answer set".to_owned(),
                    more if more > *count => format!("there are at least {more} answer sets"),
                    fewer => format!("there are {fewer} answer sets"),
                };
                (found.len() != *count).then(|| {
                    (
                        instead,
                        found.iter().rev().take(3).rev().map(describe).collect(),
                    )
                })
            }
            Expectation::Cost(costs) => {
                let instead = match first.costs.is_empty() {
                    true => "nothing has a cost".to_owned(),
                    false => format!("the least cost is {}", cost_text(&first.costs)),
                };
                (!is_cost(costs, &first.costs)).then(|| shown(&instead, first))
            }
            Expectation::Always(body) => {
                let other = self.optimal_with(&format!(":- {body}."), first)?;
                other.map(|answer| shown("this does not always hold", &answer))
            }
            Expectation::Never(body) => self
                .optimal_with(&with(body), first)?
                .map(|answer| shown("this can hold", &answer)),
            Expectation::Sometimes(body) => match self.optimal_with(&with(body), first)? {
                Some(_) => None,
                None => Some(("this never holds".to_owned(), self.why(Some(body))?)),
            },
        })
    }

    /// An answer set that meets the constraint and costs no more than `best`.
    fn optimal_with(&self, constraint: &str, best: &Answer) -> Result<Option<Answer>, Error> {
        let mut found = self
            .backend
            .solve(self.program_with(constraint)?, 1, self.limits)?;
        Ok(found.pop().filter(|answer| answer.costs == best.costs))
    }

    /// Nothing where `why` has no answer, as for a body that is more than one ground atom.
    fn why(&self, atom: Option<&str>) -> Result<Vec<String>, Error> {
        let program = self.program_with("")?;
        let explanation = match atom {
            Some(atom) => program.why_atom(atom, self.limits),
            None => program.why(self.limits),
        };
        Ok(explanation
            .iter()
            .map(|it| it.to_string().trim_end().to_owned())
            .collect())
    }
}

/// A cost of nothing for each level. Solvers differ in which levels they drop when no instance of one is left.
fn free_costs(program: &syntax::Program) -> String {
    let mut levels = BTreeSet::new();
    for rule in program.rules() {
        if let Head::Cost { level, style, .. } = &rule.head
            && level.is_ground()
            && *style != CostStyle::Instances
        {
            levels.insert(format!(":~ 0 = 0. [0@{level}]\n"));
        }
    }
    String::from_iter(levels)
}

/// A level that costs nothing may be left out, and with no level at all everything costs nothing.
fn is_cost(expected: &[i64], paid: &[i64]) -> bool {
    match (expected, paid) {
        (_, []) => expected.iter().all(|&cost| cost == 0),
        ([first, later @ ..], [own, rest @ ..]) if first == own => {
            rest.len() >= later.len() && is_cost(later, rest)
        }
        (_, [own, rest @ ..]) => {
            *own == 0 && rest.len() >= expected.len() && is_cost(expected, rest)
        }
    }
}

fn describe(answer: &Answer) -> String {
    let atoms = Vec::from_iter(answer.atoms.iter().filter(|atom| *atom != HOLDS).cloned());
    format!("see {{{}}}", abridged(atoms, MAX_LISTED))
}
