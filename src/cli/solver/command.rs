//! The command lines of clingo and DLV.

use std::path::Path;

use super::question::SolverQuestion;
use crate::api::{Error, Reasoning, Target, Traits};

/// The solvers read their count of answer sets as a 32-bit integer. A larger one is kept here, by ending the solver.
const MAX_COUNT: usize = i32::MAX as usize - 1;

#[derive(Clone, Copy, PartialEq)]
pub enum SolverKind {
    Clingo,
    Dlv,
    Dlv2,
}

impl SolverKind {
    pub fn target(self) -> Target {
        match self {
            SolverKind::Clingo => Target::Clingo,
            SolverKind::Dlv => Target::Dlv,
            SolverKind::Dlv2 => Target::Dlv2,
        }
    }
}

pub struct ExternalSolver<'a> {
    pub kind: SolverKind,
    pub(super) path: &'a Path,
    /// The user's.
    options: Vec<String>,
}

impl<'a> ExternalSolver<'a> {
    pub fn new(kind: SolverKind, path: &'a Path, options: &str) -> Result<Self, Error> {
        let flag = if kind == SolverKind::Clingo {
            "--clingo-options"
        } else {
            "--dlvoptions"
        };
        let unclosed = || Error::call("usage", format!("a quote in `{flag}` is never closed"));
        let options = shlex::split(options).ok_or_else(unclosed)?;
        Ok(ExternalSolver {
            kind,
            path,
            options,
        })
    }

    /// The value of one of clingo's options, in any of its spellings. It is empty if none follows.
    ///
    /// It is in lower case, since clingo ignores the case of values.
    fn value_of(&self, long: &str, short: Option<char>) -> Option<String> {
        for (index, word) in self.options.iter().enumerate() {
            let attached = match (word.strip_prefix("--"), word.strip_prefix('-'), short) {
                (Some(option), ..) => {
                    let (name, value) = option.split_once('=').unwrap_or((option, ""));
                    // clingo takes any start of a name that is not ambiguous.
                    (name.len() > 1 && long.starts_with(name)).then_some(value)
                }
                (None, Some(option), Some(short)) => option.strip_prefix(short),
                _ => None,
            };
            let value = match attached {
                Some("") => self.options.get(index + 1).map_or("", String::as_str),
                Some(value) => value,
                None => continue,
            };
            return Some(value.to_ascii_lowercase());
        }
        None
    }

    /// The number of answer sets that the user's options ask clingo for, where 0 is all.
    ///
    /// A bare number is that too, unless it is the value of the option before it.
    fn own_count(&self) -> Option<usize> {
        let bare_count = |index: usize| {
            let before = index
                .checked_sub(1)
                .map(|before| self.options[before].as_str());
            let is_value = before.is_some_and(|option| {
                option.starts_with('-')
                    && !option.contains('=')
                    && !option.ends_with(|last: char| last.is_ascii_digit())
            });
            self.options[index].parse().ok().filter(|_| !is_value)
        };
        match self.value_of("models", Some('n')) {
            // -1 stands for clingo's default.
            Some(count) => Some(count.parse().unwrap_or(1)),
            None => (0..self.options.len()).find_map(bare_count),
        }
    }

    /// Whether the user has asked for the answer sets that are not optimal too.
    pub(super) fn lists_any_cost(&self) -> bool {
        self.has_opt_mode("enum") || self.has_opt_mode("ignore")
    }

    fn finds_one_optimum(&self) -> bool {
        self.has_opt_mode("opt")
    }

    /// Bounds may follow the mode.
    fn has_opt_mode(&self, mode: &str) -> bool {
        let value = self.value_of("opt-mode", None).unwrap_or_default();
        self.kind == SolverKind::Clingo && value.split(',').next() == Some(mode)
    }

    pub fn may_add_files(&self) -> bool {
        self.options.iter().any(|word| Path::new(word).exists())
    }

    pub(super) fn may_add_costs(&self) -> bool {
        self.kind == SolverKind::Clingo && self.may_add_files()
    }

    /// Whether clingo was meant to leave its search unfinished after `found` answer sets.
    pub(super) fn may_end_after(
        &self,
        found: usize,
        question: SolverQuestion,
        traits: Traits,
    ) -> bool {
        let wanted = match question {
            SolverQuestion::AnswerSets { most } => self.own_count().or(most),
            SolverQuestion::Consequences(_) => None,
        };
        let has_enough = wanted.is_some_and(|wanted| (1..=found).contains(&wanted));
        // A script may end a search as it sees fit.
        has_enough || traits.is_multi_shot && self.value_of("solve-limit", None).is_none()
    }

    /// With these, the solver reads the program from its standard input.
    pub(super) fn arguments(
        &self,
        question: SolverQuestion,
        traits: Traits,
    ) -> Result<Vec<String>, Error> {
        let most = match question {
            // Here the count would end the search before the optimum.
            SolverQuestion::AnswerSets { .. } if traits.has_costs && self.finds_one_optimum() => {
                None
            }
            SolverQuestion::AnswerSets { most } => most.filter(|&most| most <= MAX_COUNT),
            SolverQuestion::Consequences(_) => None,
        };
        let mut arguments = Vec::new();
        match self.kind {
            SolverKind::Clingo => {
                self.check_clingo_options(question)?;
                arguments = self.for_clingo(question, most, traits);
            }
            SolverKind::Dlv => {
                arguments.push("-silent".to_owned());
                if let Some(most) = most {
                    arguments.push(format!("-n={most}"));
                }
                if traits.is_finite {
                    arguments.push("-nofinitecheck".to_owned());
                }
            }
            SolverKind::Dlv2 => {
                arguments.extend(["--stdin", "--silent"].map(str::to_owned));
                arguments.push(format!("-n{}", most.unwrap_or(0)));
            }
        }
        arguments.extend_from_slice(&self.options);
        if self.kind == SolverKind::Dlv {
            arguments.push("--".to_owned());
        }
        Ok(arguments)
    }

    /// clingo refuses an option that is given twice, so the user's replace these.
    fn for_clingo(
        &self,
        question: SolverQuestion,
        most: Option<usize>,
        traits: Traits,
    ) -> Vec<String> {
        let mut arguments = Vec::new();
        if self.own_count().is_none() {
            arguments.push(format!("--models={}", most.unwrap_or(0)));
        }
        // clingo 5 and 6 share only the short name of this option.
        arguments.push("-Wno-atom-undefined".to_owned());
        if traits.has_costs && self.value_of("opt-mode", None).is_none() {
            arguments.push("--opt-mode=optN".to_owned());
        }
        // With its equivalence preprocessing, clingo 5.8.2 finds unsupported atoms in some such programs.
        if traits.mixes_guesses && self.value_of("eq", None).is_none() {
            arguments.push("--eq=0".to_owned());
        }
        match question {
            SolverQuestion::AnswerSets { .. } => {}
            SolverQuestion::Consequences(Reasoning::Brave) => {
                arguments.push("--enum-mode=brave".to_owned())
            }
            SolverQuestion::Consequences(Reasoning::Cautious) => {
                arguments.push("--enum-mode=cautious".to_owned())
            }
        }
        if matches!(question, SolverQuestion::Consequences(_)) {
            // The last answer, and every cost.
            arguments.push("--quiet=1,0".to_owned());
        }
        // Once the options name a file, clingo reads standard input only if that is named too.
        if !self.options.is_empty() {
            arguments.push("-".to_owned());
        }
        arguments
    }

    /// Refuses the options under which clingo's output would be misread.
    fn check_clingo_options(&self, question: SolverQuestion) -> Result<(), Error> {
        let refuse = |option: &str, reason: &str| {
            Err(Error::call(
                "usage",
                format!("`{option}` cannot stand in `--clingo-options`: {reason}"),
            ))
        };
        let formats = [
            ("outf", None),
            ("verbose", Some('V')),
            ("quiet", Some('q')),
            ("out-atomf", None),
            ("out-ifs", None),
            ("mode", None),
            ("text", None),
            ("output", Some('o')),
        ];
        for (long, short) in formats {
            if self.value_of(long, short).is_some() {
                return refuse(&format!("--{long}"), "it changes what clingo prints");
            }
        }
        let asks_consequences = matches!(question, SolverQuestion::Consequences(_));
        let mode = self.value_of("enum-mode", Some('e'));
        if mode.is_some_and(|mode| {
            asks_consequences || matches!(&*mode, "brave" | "cautious" | "query")
        }) {
            return refuse("--enum-mode", "use `--brave` or `--cautious` of nfnsolve");
        }
        let misses_optima = self.finds_one_optimum();
        if asks_consequences && (misses_optima || self.own_count().is_some()) {
            return refuse(
                if misses_optima {
                    "--opt-mode=opt"
                } else {
                    "--models"
                },
                "consequences range over all answer sets",
            );
        }
        Ok(())
    }
}
