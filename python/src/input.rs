//! The files and facts of a program, and all that can be asked of them.

use std::path::PathBuf;

use nfn2dlp::{Diagnostic, Error, Level, Limits, LintLevels, Program, Source, Verification};
use pyo3::prelude::*;

use crate::settings::{self, Settings};
use crate::solving::Solver;
use crate::values::Values;
use crate::{reports, waiting};

/// `verify` leaves a fifth of a time limit, so that it can still report what it has covered.
const SHARE_OF_SEARCH: f64 = 0.8;

#[pyclass(frozen, module = "nfn2dlp._native")]
pub struct Input(nfn2dlp::Input);

type Objects<'py> = Vec<Bound<'py, PyAny>>;

#[pymethods]
impl Input {
    #[staticmethod]
    fn from_text(name: String, text: String, dialect: &str) -> PyResult<Input> {
        Ok(Input(
            Source::new(name, text, settings::dialect(dialect)?).into(),
        ))
    }

    #[staticmethod]
    fn from_files(
        py: Python,
        paths: Vec<PathBuf>,
        dialect: Option<&str>,
        has_headers: bool,
    ) -> PyResult<Input> {
        let dialect = dialect.map(settings::dialect).transpose()?;
        waiting::run(py, None, move |_| {
            Input(nfn2dlp::cli::input_of_files(&paths, dialect, has_headers))
        })
    }

    fn with_facts(&self, py: Python, predicate: String, rows: &Bound<PyAny>) -> PyResult<Input> {
        let (input, rows) = (self.0.clone(), Values::new(py)?.rows(&predicate, rows)?);
        waiting::run(py, None, move |_| Input(input.with_facts(&predicate, rows)))
    }

    fn with_constant(&self, py: Python, name: &str, value: &Bound<PyAny>) -> PyResult<Input> {
        let refuse = |complaint| {
            reports::with_message(py, "Error", &format!("the constant `{name}`: {complaint}"))
        };
        let term = Values::new(py)?.term(value).map_err(refuse)?;
        Ok(Input(
            self.0.clone().with_constant(format!("{name}={term}")),
        ))
    }

    fn with_horizon(&self, step: u32) -> Input {
        Input(self.0.clone().with_horizon(step))
    }

    fn with_query(&self, query: String) -> Input {
        Input(self.0.clone().with_query(query))
    }

    /// Raises the errors of the text.
    fn read(&self, py: Python) -> PyResult<()> {
        self.with_program(py, None, |_, _| Ok(()))
    }

    fn check<'py>(
        &self,
        py: Python<'py>,
        warn: Vec<String>,
        deny: Vec<String>,
        allow: Vec<String>,
    ) -> PyResult<Objects<'py>> {
        let mut levels = LintLevels::default();
        for (names, level) in [
            (warn, Level::Warn),
            (deny, Level::Deny),
            (allow, Level::Allow),
        ] {
            for name in names {
                levels
                    .set(&name, level)
                    .map_err(|error| reports::error(py, &error))?;
            }
        }
        let input = self.0.clone();
        reports::diagnostics(
            py,
            &waiting::run(py, None, move |_| nfn2dlp::check(input, &levels))?,
        )
    }

    /// With the warnings.
    fn translate<'py>(
        &self,
        py: Python<'py>,
        settings: Settings,
        seconds: Option<f64>,
    ) -> PyResult<(String, Objects<'py>)> {
        let options = settings.options()?;
        let (text, warnings) = self.with_program(py, seconds, move |program, _| {
            let warnings = program.warnings();
            let translation = settings.with_inputs(program)?.translate(&options)?;
            Ok((translation.to_text(), joined(warnings, translation.notes())))
        })?;
        Ok((text, reports::diagnostics(py, &warnings)?))
    }

    /// With the warnings.
    fn ground<'py>(
        &self,
        py: Python<'py>,
        settings: Settings,
        max_atoms: Option<usize>,
        seconds: Option<f64>,
    ) -> PyResult<(Solver, Objects<'py>)> {
        let options = settings.options()?;
        let (warnings, solver) = self.with_program(py, seconds, move |program, limits| {
            let limits = max_atoms
                .into_iter()
                .fold(limits.clone(), Limits::with_max_atoms);
            Ok((program.warnings(), program.ground(&options, &limits)?))
        })?;
        let warnings = reports::diagnostics(py, &joined(warnings, solver.notes()))?;
        Ok((Solver::new(solver), warnings))
    }

    /// The report as text and as JSON.
    fn why(
        &self,
        py: Python,
        atom: Option<String>,
        seconds: Option<f64>,
    ) -> PyResult<(String, String)> {
        self.with_program(py, seconds, |program, limits| {
            let explanation = match atom {
                Some(atom) => program.why_atom(atom, limits)?,
                None => program.why(limits)?,
            };
            Ok((explanation.to_string(), explanation.to_json()))
        })
    }

    /// The report as text and as JSON.
    fn verify(
        &self,
        py: Python,
        other: Option<&Input>,
        instance: Option<&Input>,
        settings: Settings,
        scope: Option<usize>,
        seconds: Option<f64>,
    ) -> PyResult<(String, String)> {
        let (options, other) = (settings.options()?, other.map(|it| it.0.clone()));
        let mut how = scope
            .into_iter()
            .fold(Verification::default(), Verification::with_scope);
        if let Some(instance) = instance {
            how = how.with_instance(instance.0.clone());
        }
        if let Some(seconds) = seconds {
            how = how.with_time(waiting::duration(Some(seconds * SHARE_OF_SEARCH))?);
        }
        if settings.is_closed() {
            how = how.closed();
        }
        self.with_program(py, seconds, move |program, limits| {
            let comparison = match other {
                Some(other) => program.verify_against(other, &how, limits)?,
                None => {
                    let translation = settings.with_inputs(program.clone())?.translate(&options)?;
                    program.verify(&translation, &how, limits)?
                }
            };
            Ok((comparison.to_string(), comparison.to_json()))
        })
    }
}

impl Input {
    fn with_program<T: Send + 'static>(
        &self,
        py: Python,
        seconds: Option<f64>,
        work: impl FnOnce(Program, &Limits) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let input = self.0.clone();
        let result = waiting::run(py, seconds, move |limits| {
            work(Program::read(input)?, limits)
        })?;
        result.map_err(|error| reports::error(py, &error))
    }
}

fn joined(mut warnings: Vec<Diagnostic>, notes: &[Diagnostic]) -> Vec<Diagnostic> {
    warnings.extend_from_slice(notes);
    warnings
}
