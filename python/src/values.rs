//! Python values as terms, and back.

use nfn2dlp::Term;
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyFloat, PyFrozenSet, PyInt, PyList, PyMapping, PySet, PyString,
    PyTuple,
};

use crate::reports;

/// It also ends the walk through a list that holds itself.
const MAX_DEPTH: usize = 100;
const ROWS_BETWEEN_SIGNALS: usize = 4096;

/// The classes of `_values.py`.
pub struct Values<'py> {
    string: Bound<'py, PyAny>,
    function: Bound<'py, PyAny>,
}

/// What is wrong with a value.
type Complaint = String;

impl<'py> Values<'py> {
    pub fn new(py: Python<'py>) -> PyResult<Values<'py>> {
        let module = py.import("nfn2dlp._values")?;
        Ok(Values {
            string: module.getattr("String")?,
            function: module.getattr("Function")?,
        })
    }

    /// Each row as a tuple of its arguments.
    pub fn rows(&self, predicate: &str, rows: &Bound<'py, PyAny>) -> PyResult<Vec<Term>> {
        let py = rows.py();
        let refuse = |message: String| reports::with_message(py, "Error", &message);
        // Both would give the names of their columns.
        if rows.cast::<PyMapping>().is_ok() || rows.hasattr("itertuples")? {
            return Err(refuse(format!(
                "the facts of `{predicate}` are no rows; pass a dict's `items()`, or a data frame's `itertuples(index=False)`"
            )));
        }
        let Some(rows) = rows.try_iter().ok().filter(|_| !is_text(rows)) else {
            return Err(refuse(format!(
                "the facts of `{predicate}` are no iterable of rows; for one row, write `[row]`"
            )));
        };
        let (mut terms, mut width) = (Vec::new(), None);
        for (number, row) in (1..).zip(rows) {
            let cells = self.cells(row?)?;
            let expected = *width.get_or_insert(cells.len());
            if cells.len() != expected {
                return Err(refuse(format!(
                    "row {number} of `{predicate}` has {} values, but the first has {expected}",
                    cells.len()
                )));
            }
            let arguments = (1..).zip(&cells).map(|(column, cell)| {
                self.term(cell).map_err(|complaint| {
                    refuse(format!(
                        "row {number} of `{predicate}`, column {column}: {complaint}"
                    ))
                })
            });
            terms.push(Term::tuple(arguments.collect::<PyResult<Vec<_>>>()?));
            if number % ROWS_BETWEEN_SIGNALS == 0 {
                py.check_signals()?;
            }
        }
        Ok(terms)
    }

    /// What has no order of its own, such as a dict, counts as one value, and is refused as that.
    fn cells(&self, row: Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        if let Ok(tuple) = row.cast::<PyTuple>() {
            return Ok(tuple.iter().collect());
        }
        let is_unordered = || {
            row.cast::<PyMapping>().is_ok()
                || row.is_instance_of::<PySet>()
                || row.is_instance_of::<PyFrozenSet>()
        };
        if row.is_instance_of::<PyInt>() || is_text(&row) || is_unordered() || row.len().is_err() {
            return Ok(vec![row]);
        }
        row.try_iter()?.collect()
    }

    pub fn term(&self, value: &Bound<'py, PyAny>) -> Result<Term, Complaint> {
        self.term_at(value, 0)
    }

    fn term_at(&self, value: &Bound<'py, PyAny>, depth: usize) -> Result<Term, Complaint> {
        let shown = || {
            value
                .repr()
                .map_or_else(|_| "this value".to_owned(), |it| format!("`{it}`"))
        };
        if let Ok(text) = value.cast::<PyString>() {
            let text = text
                .to_str()
                .map_err(|_| format!("{} is no valid Unicode", shown()))?;
            if !value.is_exact_instance_of::<PyString>()
                && value.is_instance(&self.string).unwrap_or(false)
            {
                return Ok(Term::string(text));
            }
            return Term::from_cell(text).map_err(|error| {
                let complaint = error.diagnostics()[0].message();
                format!("{complaint}; use a whole number of another unit, or `nfn2dlp.String` for a label")
            });
        }
        if value.is_instance_of::<PyBool>() || value.is_none() {
            return Err(format!(
                "{} is no term; use an integer or a text, or leave the row out",
                shown()
            ));
        }
        if let Ok(number) = value.extract::<i32>() {
            return Ok(number.into());
        }
        if depth == MAX_DEPTH {
            return Err(format!("a value is nested more than {MAX_DEPTH} deep"));
        }
        let parts = |parts: &Bound<'py, PyAny>| -> Result<Vec<Term>, Complaint> {
            let parts = parts.try_iter().map_err(|error| error.to_string())?;
            parts
                .map(|part| self.term_at(&part.map_err(|error| error.to_string())?, depth + 1))
                .collect()
        };
        if value.is_instance_of::<PyTuple>() || value.is_instance_of::<PyList>() {
            Ok(Term::tuple(parts(value)?))
        } else if value.is_instance(&self.function).unwrap_or(false) {
            let field = |name| value.getattr(name).map_err(|error| error.to_string());
            function(&field("name")?.to_string(), parts(&field("arguments")?)?)
        } else if value.is_instance_of::<PyFloat>() {
            Err(format!(
                "{} is a decimal, and terms have none; convert it with `int`, in a smaller unit if need be",
                shown()
            ))
        } else if value.call_method0("__index__").is_ok() {
            Err(format!(
                "{} does not fit in 32 bits; use a larger unit, or `nfn2dlp.String` for a label",
                shown()
            ))
        } else {
            Err(format!(
                "{} is no term; use an integer, a text, a tuple or an `nfn2dlp.Function`",
                shown()
            ))
        }
    }

    /// The term's arguments. It does not recurse, since a list may be a very deep term.
    pub fn arguments(&self, term: &Term) -> PyResult<Bound<'py, PyTuple>> {
        let py = self.string.py();
        let mut open = Vec::new();
        let (mut current, mut pending, mut done) = (
            term.clone(),
            Vec::from_iter(term.arguments()).into_iter(),
            Vec::new(),
        );
        loop {
            match pending.next() {
                Some(part) if part.arguments().len() == 0 => {
                    done.push(self.value(&part, PyTuple::empty(py))?)
                }
                Some(part) => {
                    open.push((current, pending, done));
                    (pending, done) = (Vec::from_iter(part.arguments()).into_iter(), Vec::new());
                    current = part;
                }
                None => {
                    let arguments = PyTuple::new(py, done)?;
                    let Some(outer) = open.pop() else {
                        return Ok(arguments);
                    };
                    let value = self.value(&current, arguments)?;
                    (current, pending, done) = outer;
                    done.push(value);
                }
            }
        }
    }

    fn value(&self, term: &Term, arguments: Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
        let py = arguments.py();
        if let Some(number) = term.as_integer() {
            return Ok(PyInt::new(py, number).into_any());
        }
        if let Some(content) = term.as_string() {
            return self.string.call1((content,));
        }
        match term.name() {
            Some("") if !term.is_negated() => Ok(arguments.into_any()),
            Some(name) if arguments.is_empty() && !term.is_negated() && name != "[]" => {
                Ok(PyString::new(py, name).into_any())
            }
            Some(_) => self.function.call1((signed_name(term), arguments)),
            None => self.function.call1((term.to_string(), arguments)),
        }
    }
}

pub fn signed_name(term: &Term) -> String {
    [
        if term.is_negated() { "-" } else { "" },
        term.name().unwrap_or_default(),
    ]
    .concat()
}

fn function(name: &str, arguments: Vec<Term>) -> Result<Term, Complaint> {
    let term = match (name, &arguments[..]) {
        ("#inf" | "#sup" | "[]", []) => name.parse(),
        ("[|]", [head, tail]) => format!("[{head}|{tail}]").parse(),
        _ => Term::function(name, arguments),
    };
    term.map_err(|error| error.diagnostics()[0].message().to_owned())
}

fn is_text(value: &Bound<PyAny>) -> bool {
    value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyBytes>()
        || value.is_instance_of::<PyByteArray>()
}
