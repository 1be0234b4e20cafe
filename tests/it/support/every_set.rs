//! Two ways to list all answer sets of a program in clingo's dialect, at any cost.

use nfn2dlp::{Assumptions, Dialect, Limits, Options, Program, Source};

use super::solver::{AnswerSet, solve};
use super::targets::converted;

pub type Solver = fn(&str) -> Result<Vec<AnswerSet>, String>;

pub fn by_evaluator(text: &str) -> Result<Vec<AnswerSet>, String> {
    let at_any_cost = || {
        let program = Program::read(Source::new("test.lp", text, Dialect::Clingo))?;
        let solver = program.ground(&Options::default(), &Limits::default())?;
        converted(solver.answer_sets_at_any_cost(&Assumptions::new(), &Limits::default())?)
    };
    at_any_cost().map_err(|error| error.to_string())
}

pub fn by_clingo(text: &str) -> Result<Vec<AnswerSet>, String> {
    solve(text, usize::MAX >> 1)
}
