//! A program that has been read, and what can be made of it.

use std::fmt;
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::error::Error;
use super::evaluator::Evaluator;
use super::grounder::Grounder;
use super::input::Input;
use super::limits::Limits;
use super::read::{ReadInput, read};
use super::solver::Solver;
use super::source_map::SourceMap;
use super::translation::Translation;
use super::well_founded::WellFoundedModel;
use crate::analysis::{Dependencies, Given, check_safety, constant_values, normal_rules};
use crate::ground::{check_coverage, check_coverage_of_steps};
use crate::optimize::Steering;
use crate::rewrite::{Magic, Optimization, Options, Recipient, unroll};
use crate::stable::StopRule;
use crate::stack::{Deep, with_deep_stack};
use crate::syntax::{self, Statement, TermKind};
use crate::text::{self, Failure};
use crate::wfs;
use crate::{evaluate, optimize, plain};

/// A program without syntax errors. Each use consumes it, so clone it for a second one.
///
/// Each [`Source`](crate::Source) has its own dialect, so [`Options::dialect`] plays no part here.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program};
///
/// let program = Program::read("a v b.")?;
/// assert_eq!(program.clone().translate(&Options::default())?.to_text(), "a | b.\n");
/// let evaluator = program.evaluator(&Options::default())?;
/// assert_eq!(evaluator.answer_sets(&Limits::default())?.count(), 2);
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    /// The names of the files that were given, for reports.
    pub(super) name: String,
    pub(super) tree: Deep<syntax::Program>,
    /// An instance that only steers the optimiser.
    sample: Option<Deep<syntax::Program>>,
    pub(super) steering: Steering,
    /// On the parts that a horizon has left out.
    notes: Vec<text::Diagnostic>,
    pub(super) map: Arc<SourceMap>,
}

impl Program {
    /// Reads the files as one program. An error reports all that is wrong in any of them.
    ///
    /// Whether a rule is safe can depend on the use, so an unsafe rule alone is no error yet.
    pub fn read(input: impl Into<Input>) -> Result<Program, Error> {
        Program::read_into(input.into(), SourceMap::default())
    }

    fn read_into(input: Input, map: SourceMap) -> Result<Program, Error> {
        let name = Vec::from_iter(input.sources.iter().map(|source| source.name())).join(" ");
        let horizon = input.horizon;
        with_deep_stack(|| {
            let ReadInput {
                tree,
                mut errors,
                map,
                ..
            } = read(input, map);
            if errors.is_empty() {
                let (tree, notes) =
                    at_horizon(tree, horizon).map_err(|failure| Error::new(failure, &map))?;
                let tree = Deep::new(tree);
                return Ok(Program {
                    notes,
                    name,
                    tree,
                    sample: None,
                    steering: Steering::default(),
                    map,
                });
            }
            // A query that did not parse may have been meant to bind the heads.
            if let Err(unsafe_rules) = check_safety(&tree, Given::by_query(tree.has_query())) {
                errors.extend(unsafe_rules.0);
            }
            errors.sort_by_key(|error| error.span().start());
            Err(Error::new(Failure(errors), &map))
        })
    }

    /// The warnings that every user should see, because the answer sets may not be the ones that were meant.
    /// [`check`](crate::check) finds these and many more.
    ///
    /// ```
    /// use nfn2dlp::{Dialect, Program, Source};
    ///
    /// let program = Program::read(Source::new("or.lp", "a, b.", Dialect::Clingo))?;
    /// assert_eq!(program.warnings()[0].code(), "head-comma");
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let warnings =
            with_deep_stack(|| crate::lint::translation_warnings(&self.tree, &self.map.sources));
        Diagnostic::all([warnings, self.notes.clone()].concat(), &self.map)
    }

    /// Whether it has a query, of its own or from [`Input::with_query`].
    ///
    /// ```
    /// assert!(nfn2dlp::Program::read("p(1). p(X)?").unwrap().has_query());
    /// ```
    pub fn has_query(&self) -> bool {
        self.tree.has_query()
    }

    /// Lets facts of a guessed predicate be added to a translation under [`Optimization::Closed`], as `--input` does.
    ///
    /// ```
    /// let program = nfn2dlp::Program::read("{ at(1..3) } = 1.")?;
    /// assert!(program.clone().with_input("at/1").is_ok());
    /// assert!(program.with_input("at/2").is_err());
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    pub fn with_input(mut self, predicate: &str) -> Result<Program, Error> {
        let known = with_deep_stack(|| {
            let rules = normal_rules(&self.tree, self.tree.rules());
            Vec::from_iter(Dependencies::of(&rules).predicates().cloned())
        });
        if let Some(found) = known.iter().find(|own| own.to_string() == predicate) {
            self.steering.inputs.push(found.clone());
            return Ok(self);
        }
        let name = predicate.split('/').next().unwrap_or_default();
        let advice = match known.iter().find(|own| own.name == name) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "write its name and its arity, as in `at/2`".to_owned(),
        };
        let message = format!("no rule has the predicate `{predicate}`; {advice}");
        Err(Error::call("usage", message))
    }

    /// The plain safe program for the solver that `options` name. [`Translation`] has an example.
    pub fn translate(self, options: &Options) -> Result<Translation, Error> {
        let (tree, map) = self.compile(Recipient::Solver(options.target), options)?;
        Ok(Translation::new(tree, options.with_implied(), map))
    }

    /// Rewrites the program for the built-in evaluator, and grounds nothing yet. [`Evaluator`] has examples.
    ///
    /// With `#include <incmode>` it goes through the steps, and its results are those of the last.
    pub fn evaluator(self, options: &Options) -> Result<Evaluator, Error> {
        if self.tree.has_incmode() {
            let rule = with_deep_stack(|| {
                let constants = constant_values(&self.tree);
                StopRule::new(|name| constants.get(name))
            });
            let (tree, map) = self.compile(Recipient::Stepper, options)?;
            return Ok(Evaluator::new(tree, None, map).in_steps(rule));
        }
        let may_table = options.magic == Magic::Auto
            && self.has_query()
            && with_deep_stack(|| evaluate::may_need_tabling(&self.tree));
        let source = may_table.then(|| self.tree.clone());
        let (tree, map) = self.compile(Recipient::Grounder, options)?;
        Ok(Evaluator::new(tree, source, map).dropping_sets(options.break_symmetry))
    }

    /// Grounds the program once, to be solved many times. [`Solver`] has an example.
    ///
    /// Any atom may be assumed later, so none is left out: a query does not narrow the program, and
    /// [`Optimization::WholeProgram`] and [`Optimization::Closed`] count as [`Optimization::Rules`]. No symmetry is broken.
    pub fn ground(self, options: &Options, limits: &Limits) -> Result<Solver, Error> {
        let options = Options {
            magic: Magic::Off,
            break_symmetry: false,
            optimization: match options.optimization {
                Optimization::Off => Optimization::Off,
                Optimization::Rules | Optimization::WholeProgram | Optimization::Closed => {
                    Optimization::Rules
                }
            },
            ..*options
        };
        let (tree, map) = self.compile(Recipient::Grounder, &options)?;
        with_deep_stack(|| Solver::new(&tree, &map, limits))
    }

    /// Rewrites the program to get its ground program or its profile. [`Grounder`] has an example.
    pub fn grounder(self, options: &Options) -> Result<Grounder, Error> {
        let (tree, map) = self.compile(Recipient::GroundSolver, options)?;
        Ok(Grounder::new(tree, map))
    }

    fn compile(
        mut self,
        recipient: Recipient,
        options: &Options,
    ) -> Result<(Deep<plain::Program>, Arc<SourceMap>), Error> {
        let (sample, steering) = (self.sample.take(), self.steering.clone());
        self.run(|tree| {
            match recipient {
                Recipient::Solver(_) => {}
                Recipient::Stepper => check_coverage_of_steps(&tree)?,
                _ => check_coverage(&tree)?,
            }
            optimize::compile(tree, sample.as_deref(), &steering, recipient, options).map(Deep::new)
        })
    }

    /// The well-founded model. A disjunction or a choice in a head is an error. [`WellFoundedModel`] has an example.
    pub fn well_founded_model(
        self,
        options: &Options,
        limits: &Limits,
    ) -> Result<WellFoundedModel, Error> {
        self.well_founded_model_by(wfs::Request::default(), options, limits)
    }

    /// `request` says by which method.
    pub(crate) fn well_founded_model_by(
        self,
        request: wfs::Request,
        options: &Options,
        limits: &Limits,
    ) -> Result<WellFoundedModel, Error> {
        let request = wfs::Request {
            limits: limits.for_core().clone(),
            ..request
        };
        let (model, map) =
            self.run(|tree| evaluate::well_founded_model(tree, options, &request))?;
        Ok(WellFoundedModel::new(model, &map))
    }

    pub(super) fn run<T: Send>(
        self,
        work: impl FnOnce(syntax::Program) -> Result<T, Failure> + Send,
    ) -> Result<(T, Arc<SourceMap>), Error> {
        let Program { tree, map, .. } = self;
        match with_deep_stack(|| work(tree.into_inner())) {
            Ok(result) => Ok((result, map)),
            Err(failure) => Err(Error::new(failure, &map)),
        }
    }
}

impl Program {
    /// Those that it includes too.
    pub(crate) fn file_names(&self) -> impl Iterator<Item = &str> {
        self.map.sources.names()
    }

    /// Reads an instance that steers the optimiser, and is no part of the program.
    pub(crate) fn tuned_for(self, sample: Input) -> Result<Program, Error> {
        let sample = self.read_beside(sample)?;
        sample.check_safety()?;
        Ok(Program {
            sample: Some(sample.tree),
            map: sample.map,
            ..self
        })
    }

    /// It will be solved as it is, and only what it shows will be seen.
    pub(crate) fn complete(mut self) -> Program {
        self.steering.has_every_file = true;
        self
    }

    pub(super) fn without_query(self) -> Program {
        let mut tree = self.tree.into_inner();
        with_deep_stack(|| tree.query = None);
        Program {
            tree: Deep::new(tree),
            ..self
        }
    }

    /// Another program, whose errors may point into this one too.
    pub(super) fn read_beside(&self, input: Input) -> Result<Program, Error> {
        Program::read_into(input, SourceMap::clone(&self.map))
    }

    /// Fails on a rule that is unsafe even if the query binds its head.
    pub(super) fn check_safety(&self) -> Result<(), Error> {
        with_deep_stack(|| check_safety(&self.tree, Given::by_query(self.has_query())))
            .map_err(|failure| Error::new(failure, &self.map))
    }

    /// The program of just the facts that this one states.
    pub(crate) fn stated_facts(&self) -> Program {
        let is_call = |term: &syntax::Term| matches!(term.kind, TermKind::External(_));
        let facts = self.tree.cut_down_to(|statement| match statement {
            Statement::Rule(rule) => rule.is_fact() && rule.find_term(is_call).is_none(),
            other => matches!(other, Statement::Facts(_)),
        });
        Program {
            name: self.name.clone(),
            tree: Deep::new(facts),
            notes: Vec::new(),
            sample: None,
            steering: Steering::default(),
            map: Arc::clone(&self.map),
        }
    }
}

fn at_horizon(
    tree: syntax::Program,
    horizon: Option<u32>,
) -> Result<(syntax::Program, Vec<text::Diagnostic>), Failure> {
    match horizon.map(i32::try_from) {
        None => Ok((tree, Vec::new())),
        Some(Ok(horizon)) => unroll(tree, horizon),
        Some(Err(_)) => Err(text::Diagnostic::call("usage", "the horizon passes 32 bits").into()),
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}
