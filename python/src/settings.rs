//! The words of Python's arguments as the library's options.

use nfn2dlp::{Dialect, Error, Magic, Optimization, Options, Program, Strategy, Target};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The fields of `Settings` in `_program.py`.
#[derive(FromPyObject)]
pub struct Settings {
    to: String,
    strategy: String,
    magic: String,
    optimize: bool,
    closed: bool,
    whole_program: bool,
    break_symmetry: bool,
    inputs: Vec<String>,
}

fn one_of<T: Copy>(argument: &str, word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| *name == word);
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|(name, _)| *name)).join(", ");
        PyValueError::new_err(format!("{argument} is one of {names}, not {word:?}"))
    })
}

pub fn dialect(word: &str) -> PyResult<Dialect> {
    one_of(
        "dialect",
        word,
        &[
            ("nfn", Dialect::Nfn),
            ("clingo", Dialect::Clingo),
            ("dlv", Dialect::Dlv),
        ],
    )
}

impl Settings {
    pub fn options(&self) -> PyResult<Options> {
        let targets = [
            ("portable", Target::Portable),
            ("clingo", Target::Clingo),
            ("dlv", Target::Dlv),
            ("dlv2", Target::Dlv2),
        ];
        let strategies = [
            ("auto", Strategy::Auto),
            ("rewrite", Strategy::Rewrite),
            ("distribute", Strategy::Distribute),
            ("labels", Strategy::Labels),
        ];
        let magics = [
            ("auto", Magic::Auto),
            ("fr", Magic::Fr),
            ("adorned", Magic::Adorned),
            ("off", Magic::Off),
        ];
        let mut options = Options::default();
        options.target = one_of("to", &self.to, &targets)?;
        options.strategy = one_of("strategy", &self.strategy, &strategies)?;
        options.magic = one_of("magic", &self.magic, &magics)?;
        options.break_symmetry = self.break_symmetry;
        options.optimization = if self.whole_program {
            Optimization::WholeProgram
        } else if self.closed {
            Optimization::Closed
        } else if self.optimize {
            Optimization::Rules
        } else {
            Optimization::Off
        };
        Ok(options)
    }

    pub fn with_inputs(&self, program: Program) -> Result<Program, Error> {
        self.inputs
            .iter()
            .try_fold(program, |program, input| program.with_input(input))
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }
}
