//! The text that clingo and DLV print.

use super::command::{ExternalSolver, SolverKind};
use super::question::SolverQuestion;
use crate::api::Traits;

/// As much of a failed solver's output as a message shows.
const MAX_UNEXPLAINED_BYTES: usize = 4000;
/// Satisfiable, exhausted, and both. The wrappers of clingo exit with 0, even on an error.
const SUCCESS_CODES: [i32; 4] = [10, 20, 30, 0];

pub enum Line<'a> {
    /// It `is_optimal` if no answer set with a lower cost can follow.
    Atoms {
        atoms: Vec<&'a str>,
        is_optimal: bool,
    },
    /// What a theory solver, such as clingo-dl, assigns in the answer set before it: each is `x=1`.
    Assignment(Vec<&'a str>),
    /// Of the answer set before it.
    Cost(&'a str),
    /// The latest cost is the least.
    Optimum,
    /// A solve call begins.
    Call,
    Other,
}

pub enum SolverEnding {
    Done,
    /// At a limit of the solver's own.
    Stopped,
    Failed,
}

#[derive(Clone, Copy, PartialEq)]
enum SearchResult {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

pub struct OutputReader {
    kind: SolverKind,
    expects_atoms: bool,
    expects_assignment: bool,
    /// The number that clingo gave its latest answer, or 0 if it has had none since it last began to solve.
    answer_number: usize,
    has_begun_solving: bool,
    /// Whether clingo's summary says that there may be further answer sets.
    is_unfinished: bool,
    has_answer: bool,
    is_proved: bool,
    /// A cost has been printed, and nothing has said that it is the least.
    has_open_cost: bool,
    is_interrupted: bool,
    outcome: Option<SearchResult>,
    unexplained: String,
}

impl OutputReader {
    pub fn new(kind: SolverKind) -> Self {
        OutputReader {
            kind,
            expects_atoms: false,
            expects_assignment: false,
            answer_number: 0,
            has_begun_solving: false,
            is_unfinished: false,
            has_answer: false,
            is_proved: false,
            has_open_cost: false,
            is_interrupted: false,
            outcome: None,
            unexplained: String::new(),
        }
    }

    pub fn read<'a>(&mut self, line: &'a str) -> Line<'a> {
        let read = match self.kind {
            SolverKind::Clingo => self.read_clingo(line),
            SolverKind::Dlv => self.read_dlv(line),
            SolverKind::Dlv2 => self.read_dlv2(line),
        };
        self.has_answer |= matches!(read, Line::Atoms { .. });
        if matches!(read, Line::Cost(_)) {
            self.has_open_cost = !self.is_proved;
        } else if matches!(line, "OPTIMUM" | "OPTIMUM FOUND" | "Solving...") {
            self.has_open_cost = false;
        }
        let is_noise = line.is_empty() || line.starts_with("DLV ");
        if matches!(read, Line::Other)
            && !is_noise
            && self.unexplained.len() < MAX_UNEXPLAINED_BYTES
        {
            self.unexplained.extend([line, "\n"]);
        }
        read
    }

    fn read_clingo<'a>(&mut self, line: &'a str) -> Line<'a> {
        if std::mem::take(&mut self.expects_atoms) {
            return Line::Atoms {
                atoms: split_outside(line, b' ', true),
                is_optimal: self.is_proved,
            };
        }
        if std::mem::replace(&mut self.expects_assignment, line == "Assignment:") {
            return Line::Assignment(split_outside(line, b' ', true));
        }
        if let Some(rest) = line.strip_prefix("Answer: ") {
            // Once the optimum is proved, clingo counts from 1 again.
            let digits = rest.split(' ').next().unwrap_or_default();
            let number = digits.parse().unwrap_or(self.answer_number + 1);
            self.is_proved |= self.answer_number > 0 && number == 1;
            self.answer_number = number;
            self.expects_atoms = true;
        }
        if line.starts_with("Models ") {
            self.is_unfinished = line.ends_with('+');
        }
        match line {
            "Solving..." => {
                self.has_begun_solving = true;
                (self.answer_number, self.is_proved) = (0, false);
                return Line::Call;
            }
            "SATISFIABLE" | "OPTIMUM FOUND" => self.outcome = Some(SearchResult::Satisfiable),
            "UNSATISFIABLE" => self.outcome = Some(SearchResult::Unsatisfiable),
            "UNKNOWN" => self.outcome = Some(SearchResult::Unknown),
            _ => {
                self.is_interrupted |=
                    line.starts_with("TIME LIMIT") || line.starts_with("INTERRUPTED")
            }
        }
        line.strip_prefix("Optimization: ")
            .map_or(Line::Other, Line::Cost)
    }

    fn read_dlv<'a>(&mut self, line: &'a str) -> Line<'a> {
        let best = line.strip_prefix("Best model: ");
        match atoms_in_braces(best.unwrap_or(line), false) {
            Some(atoms) => Line::Atoms {
                atoms,
                is_optimal: best.is_some(),
            },
            None => line
                .strip_prefix("Cost ([Weight:Level]): ")
                .map_or(Line::Other, Line::Cost),
        }
    }

    fn read_dlv2<'a>(&mut self, line: &'a str) -> Line<'a> {
        if let Some(atoms) = atoms_in_braces(line, true) {
            return Line::Atoms {
                atoms,
                is_optimal: self.is_proved,
            };
        }
        match line {
            "OPTIMUM" => {
                self.is_proved = true;
                Line::Optimum
            }
            "INCOHERENT" => {
                self.outcome = Some(SearchResult::Unsatisfiable);
                Line::Other
            }
            // Its remarks on bounds start with the same word.
            _ => line
                .strip_prefix("COST ")
                .filter(|cost| cost.contains('@'))
                .map_or(Line::Other, Line::Cost),
        }
    }

    /// `messages` are what the solver wrote to standard error.
    pub fn ending(
        &self,
        code: Option<i32>,
        messages: &str,
        solver: &ExternalSolver,
        question: SolverQuestion,
        traits: Traits,
    ) -> SolverEnding {
        if self.is_interrupted {
            return SolverEnding::Stopped;
        }
        let has_good_code = code.is_some_and(|code| SUCCESS_CODES.contains(&code));
        if !has_good_code || messages.contains("*** ERROR: (") {
            return SolverEnding::Failed;
        }
        if self.has_open_cost && self.kind != SolverKind::Dlv && !solver.lists_any_cost() {
            return SolverEnding::Stopped;
        }
        // DLV is silent without an answer set.
        let is_silent =
            || self.unexplained.is_empty() && !messages.to_lowercase().contains("error");
        match self.kind {
            SolverKind::Clingo => {
                self.clingo_s_ending(solver.may_end_after(self.answer_number, question, traits))
            }
            SolverKind::Dlv if code == Some(0) && (self.has_answer || is_silent()) => {
                SolverEnding::Done
            }
            SolverKind::Dlv2 if self.has_answer || self.outcome.is_some() => SolverEnding::Done,
            SolverKind::Dlv | SolverKind::Dlv2 => SolverEnding::Failed,
        }
    }

    /// It is read from the output, because a wrapper's exit code says nothing.
    fn clingo_s_ending(&self, may_be_unfinished: bool) -> SolverEnding {
        match self.outcome {
            // Of several solve calls, an early one may have had answers.
            Some(SearchResult::Unsatisfiable) => SolverEnding::Done,
            Some(SearchResult::Satisfiable) if !self.has_answer => SolverEnding::Failed,
            Some(SearchResult::Satisfiable) if self.is_unfinished && !may_be_unfinished => {
                SolverEnding::Stopped
            }
            Some(SearchResult::Satisfiable) => SolverEnding::Done,
            Some(SearchResult::Unknown) if self.has_begun_solving => SolverEnding::Stopped,
            Some(SearchResult::Unknown) | None => SolverEnding::Failed,
        }
    }

    /// The lines that were neither answers nor costs.
    pub fn unexplained(&self) -> &str {
        &self.unexplained
    }
}

fn atoms_in_braces(line: &str, has_escapes: bool) -> Option<Vec<&str>> {
    let atoms = line.strip_prefix('{')?.strip_suffix('}')?;
    Some(split_outside(atoms, b',', has_escapes))
}

/// The pieces of `text` between the separators that stand outside strings and brackets.
fn split_outside(text: &str, separator: u8, has_escapes: bool) -> Vec<&str> {
    let mut pieces = Vec::new();
    let (mut start, mut depth) = (0, 0);
    let (mut in_string, mut is_escaped) = (false, false);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'"' if !is_escaped => in_string = !in_string,
            _ if in_string => {}
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            _ if byte == separator && depth == 0 => {
                pieces.push(text[start..offset].trim());
                start = offset + 1;
            }
            _ => {}
        }
        is_escaped = has_escapes && byte == b'\\' && !is_escaped;
    }
    pieces.push(text[start..].trim());
    pieces.retain(|piece| !piece.is_empty());
    pieces
}
