//! Stops an evaluation that would never end.

use std::sync::Arc;
use std::time::Duration;

use super::cancellation::{Cancellation, Cancelled};
use super::profile::CostTable;
use super::value::Value;
use crate::text::{Diagnostic, Span};

/// Memory, in four-byte cells, and search steps are held to this many for each allowed atom.
const CELLS_PER_ATOM: usize = 12;
const STEPS_PER_ATOM: usize = 8;
/// A small limit on atoms should not cut other work short.
const MIN_ALLOWANCE: usize = 1 << 22;
const MIN_ALLOWANCE_PER_ATOM: usize = 256;
const STEPS_BETWEEN_CHECKS: usize = 1 << 14;

#[derive(Clone)]
pub struct Limits {
    pub max_atoms: usize,
    pub max_depth: usize,
    /// The cells and the steps that are allowed, however few atoms are.
    min_allowance: usize,
    /// Whether steps count even where the evaluation is known to end.
    bounds_all_steps: bool,
    pub profile: Option<CostTable>,
    pub progress: Option<ProgressListener>,
    pub cancellation: Cancellation,
}

type ProgressListener = Arc<dyn Fn(Progress) + Send + Sync>;

/// What an evaluation tells from time to time.
#[derive(Clone, Copy)]
pub enum Progress<'a> {
    Grounding {
        atoms: usize,
    },
    Searching {
        conflicts: u64,
    },
    /// An answer set costs less than those before it. The highest level comes first.
    Improved {
        costs: &'a [i64],
    },
    /// Under incmode, the search of a step has ended.
    Stepped(StepResult),
}

#[derive(Clone, Copy)]
pub struct StepResult {
    pub step: i32,
    pub has_answer_set: bool,
    /// Whether this step or an earlier one has an answer set.
    pub has_had_one: bool,
}

impl StepResult {
    /// What a search that ends without a result has found out.
    pub fn words(self) -> String {
        match (self.has_had_one, self.has_answer_set) {
            (false, _) => format!("there is no answer set up to step {}", self.step),
            (true, false) => format!("step {} has no answer set", self.step),
            (true, true) => format!("step {} has an answer set", self.step),
        }
    }
}

impl Limits {
    /// For a part of an evaluation that does not report its progress.
    pub fn until(cancellation: &Cancellation) -> Limits {
        Limits {
            max_atoms: usize::MAX,
            max_depth: usize::MAX,
            cancellation: cancellation.clone(),
            ..Limits::default()
        }
    }

    /// For a try that is to be given up quickly.
    pub fn cut_down_to(&self, max_atoms: usize) -> Limits {
        Limits {
            max_atoms: self.max_atoms.min(max_atoms),
            min_allowance: self
                .min_allowance
                .min(max_atoms.saturating_mul(MIN_ALLOWANCE_PER_ATOM)),
            ..self.clone()
        }
    }

    /// Like `cut_down_to`, and a long join is given up too.
    pub fn for_trial(&self, max_atoms: usize) -> Limits {
        Limits {
            bounds_all_steps: true,
            ..self.cut_down_to(max_atoms)
        }
    }

    /// Runs `work` under these limits, and cancels it after `time`.
    pub fn within<T>(&self, time: Duration, work: impl FnOnce(&Limits) -> T) -> T {
        self.cancellation.within(time, |cancellation| {
            work(&Limits {
                cancellation: cancellation.clone(),
                ..self.clone()
            })
        })
    }

    pub fn report(&self, progress: Progress) {
        if let Some(report) = &self.progress {
            report(progress);
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            max_atoms: 25_000_000,
            max_depth: 25_000,
            min_allowance: MIN_ALLOWANCE,
            bounds_all_steps: false,
            profile: None,
            progress: None,
            cancellation: Cancellation::default(),
        }
    }
}

/// Why a computation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Arithmetic such as `1/0`. It only drops the instance.
    Undefined,
    Overflow,
    Atoms,
    Depth,
    /// There is no number left for another term.
    TermCount,
    Memory,
    Steps,
    /// A step has a rule for an atom of an earlier step.
    Redefinition,
    Cancelled,
}

impl From<Cancelled> for Stop {
    fn from(_: Cancelled) -> Stop {
        Stop::Cancelled
    }
}

impl Stop {
    pub const OVERFLOW: &str = "integer overflow: a result lies outside -2147483648..2147483647";

    /// `None` for an undefined result.
    pub fn unless_undefined<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
        match result {
            Err(Stop::Undefined) => Ok(None),
            other => other.map(Some),
        }
    }

    pub fn at(self, rule: Span, limits: &Limits) -> Diagnostic {
        let Limits {
            max_atoms,
            max_depth,
            ..
        } = limits;
        let (message, flag) = match self {
            Stop::Undefined | Stop::Overflow => {
                let error = Diagnostic::limit(Stop::OVERFLOW);
                return error.label(rule, "in this rule");
            }
            Stop::Cancelled => return Cancelled.into(),
            Stop::Redefinition => {
                return Diagnostic::error("redefinition", "this rule derives an atom that an earlier step has defined")
                    .at(rule)
                    .help("each atom gets all its rules in one step, so give it the step as an argument, as in `at(X,t)`");
            }
            Stop::TermCount => {
                return Diagnostic::limit(format!(
                    "the evaluation passed the limit of {} terms",
                    Value::MAX_NODES
                ))
                .label(rule, "this rule kept growing");
            }
            Stop::Depth => (
                format!("a term got deeper than the limit of {max_depth}"),
                "--max-depth",
            ),
            Stop::Atoms => (
                format!("the evaluation passed the limit of {max_atoms} atoms"),
                "--max-atoms",
            ),
            Stop::Memory => (
                format!("the evaluation outgrew the memory for the limit of {max_atoms} atoms"),
                "--max-atoms",
            ),
            Stop::Steps => (
                format!("the evaluation used up the steps for the limit of {max_atoms} atoms"),
                "--max-atoms",
            ),
        };
        Diagnostic::limit(message)
            .label(rule, "this rule kept growing")
            .help(format!("bound it, or raise `{flag}`"))
    }
}

/// What an evaluation has used so far.
pub struct Meter {
    pub limits: Limits,
    /// Steps count only while the evaluation is not known to end.
    pub may_not_end: bool,
    atoms: usize,
    cells: usize,
    steps: usize,
    until_check: usize,
    /// All steps up to the latest check, whether they count or not.
    work: usize,
}

impl Meter {
    pub fn new(limits: &Limits) -> Self {
        Meter {
            limits: limits.clone(),
            may_not_end: false,
            atoms: 0,
            cells: 0,
            steps: 0,
            until_check: STEPS_BETWEEN_CHECKS,
            work: 0,
        }
    }

    fn allowance(&self, per_atom: usize) -> usize {
        self.limits
            .max_atoms
            .saturating_mul(per_atom)
            .max(self.limits.min_allowance)
    }

    /// The least limit on atoms that allows for what has been used.
    pub fn effort(&self) -> usize {
        self.atoms
            .max(self.cells / CELLS_PER_ATOM)
            .max(self.steps / STEPS_PER_ATOM)
    }

    #[inline]
    pub fn add_atom(&mut self, cells: usize) -> Result<(), Stop> {
        self.atoms += 1;
        if self.atoms > self.limits.max_atoms {
            Err(Stop::Atoms)
        } else {
            self.add_cells(cells)
        }
    }

    #[inline]
    pub fn add_cells(&mut self, cells: usize) -> Result<(), Stop> {
        self.cells += cells;
        self.check_room(0)
    }

    /// Whether there is room for this many cells that will be freed again.
    #[inline]
    pub fn check_room(&self, cells: usize) -> Result<(), Stop> {
        self.limits.cancellation.check()?;
        if self.cells + cells > self.allowance(CELLS_PER_ATOM) {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn step(&mut self, steps: usize) -> Result<(), Stop> {
        if self.until_check > steps {
            self.until_check -= steps;
            return Ok(());
        }
        self.work = self.work() + steps;
        self.until_check = STEPS_BETWEEN_CHECKS;
        self.limits
            .report(Progress::Grounding { atoms: self.atoms });
        self.count_steps(if self.may_not_end || self.limits.bounds_all_steps {
            STEPS_BETWEEN_CHECKS.max(steps)
        } else {
            0
        })
    }

    /// Steps that no input bounds, such as those through a range, always count.
    pub fn unbounded_steps(&mut self, steps: usize) -> Result<(), Stop> {
        self.work += steps;
        self.count_steps(steps)
    }

    /// All steps so far.
    pub fn work(&self) -> usize {
        self.work + STEPS_BETWEEN_CHECKS - self.until_check
    }

    fn count_steps(&mut self, steps: usize) -> Result<(), Stop> {
        self.limits.cancellation.check()?;
        self.steps += steps;
        if self.steps > self.allowance(STEPS_PER_ATOM) {
            Err(Stop::Steps)
        } else {
            Ok(())
        }
    }
}
