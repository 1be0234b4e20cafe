//! Errors and diagnostics, as the classes of `_reports.py`.

use nfn2dlp::{Diagnostic, Error};
use pyo3::prelude::*;

pub fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("nfn2dlp._reports")?.getattr(name)
}

pub fn diagnostics<'py>(py: Python<'py>, all: &[Diagnostic]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let class = class(py, "Diagnostic")?;
    let convert = |diagnostic: &Diagnostic| {
        let place = diagnostic.place();
        class.call1((
            diagnostic.code(),
            diagnostic.severity().to_string(),
            diagnostic.message(),
            place.as_ref().map(|it| it.file()),
            place.as_ref().map(|it| it.line()),
            place.as_ref().map(|it| it.column()),
            Vec::from_iter(diagnostic.help()),
            diagnostic.to_string(),
        ))
    };
    all.iter().map(convert).collect()
}

pub fn error(py: Python, error: &Error) -> PyErr {
    if error.is_cancelled() {
        return time_limit_error(py);
    }
    let made =
        || class(py, "Error")?.call1((error.to_string(), diagnostics(py, error.diagnostics())?));
    made().map_or_else(|failure| failure, PyErr::from_value)
}

pub fn time_limit_error(py: Python) -> PyErr {
    with_message(py, "TimeLimitError", "the time limit was reached")
}

pub fn internal_error(py: Python) -> PyErr {
    with_message(
        py,
        "Error",
        "internal error: this is a fault of nfn2dlp, and standard error has the details",
    )
}

pub fn with_message(py: Python, name: &str, message: &str) -> PyErr {
    let made = class(py, name).and_then(|class| class.call1((message,)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
