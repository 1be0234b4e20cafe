//! The compiled part of the Python package. It converts values and waits; `nfn2dlp/` gives it its Python face.

mod input;
mod reports;
mod settings;
mod solving;
mod values;
mod waiting;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::input::Input;
    #[pymodule_export]
    use super::solving::{Answer, Search, Solver};
    use super::{reports, settings, waiting};

    #[pyfunction]
    fn format(py: Python, text: String, dialect: &str) -> PyResult<String> {
        let source = nfn2dlp::Source::new("<input>", text, settings::dialect(dialect)?);
        waiting::run(py, None, move |_| nfn2dlp::format(&source))?
            .map_err(|error| reports::error(py, &error))
    }

    #[pyfunction]
    fn run_script(
        py: Python,
        is_nfnsolve: bool,
        interpreter: OsString,
        arguments: Vec<OsString>,
    ) -> u8 {
        py.detach(|| nfn2dlp::cli::run_as_script(is_nfnsolve, interpreter, arguments))
    }
}
