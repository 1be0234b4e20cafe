//! A ground program, its searches and their answers.

use std::sync::{Arc, Mutex, PoisonError};

use nfn2dlp::{AnswerSet, AnswerSets, Assumptions, Cancellation, Limits, Reasoning, Term};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::values::{Values, signed_name};
use crate::{reports, waiting};

#[pyclass(frozen, module = "nfn2dlp._native")]
pub struct Solver(Arc<nfn2dlp::Solver>);

#[pyclass(frozen, module = "nfn2dlp._native")]
pub struct Search {
    sets: Arc<Mutex<AnswerSets>>,
    cancellation: Cancellation,
}

#[pyclass(frozen, module = "nfn2dlp._native")]
pub struct Answer(Atoms);

enum Atoms {
    OfSet(AnswerSet),
    Consequences(nfn2dlp::Consequences),
}

/// Each atom as text or as a `Function`, with its value. `None` leaves it free.
type Assumed<'py> = Vec<(Bound<'py, PyAny>, Option<bool>)>;

impl Solver {
    pub fn new(solver: nfn2dlp::Solver) -> Solver {
        Solver(Arc::new(solver))
    }
}

#[pymethods]
impl Solver {
    fn search(
        &self,
        py: Python,
        assumed: Assumed,
        any_cost: bool,
        seconds: Option<f64>,
    ) -> PyResult<Search> {
        let (solver, assumptions) = (Arc::clone(&self.0), assumptions(py, assumed)?);
        let cancellation = Cancellation::default();
        let limits = Limits::default().with_cancellation(&cancellation);
        let sets = waiting::run_cancelling(py, seconds, &cancellation, move || match any_cost {
            true => solver.answer_sets_at_any_cost(&assumptions, &limits),
            false => solver.answer_sets(&assumptions, &limits),
        })?;
        let sets = sets.map_err(|error| reports::error(py, &error))?;
        Ok(Search {
            sets: Arc::new(Mutex::new(sets)),
            cancellation,
        })
    }

    fn consequences(
        &self,
        py: Python,
        assumed: Assumed,
        is_brave: bool,
        seconds: Option<f64>,
    ) -> PyResult<Option<Answer>> {
        let (solver, assumptions) = (Arc::clone(&self.0), assumptions(py, assumed)?);
        let reasoning = if is_brave {
            Reasoning::Brave
        } else {
            Reasoning::Cautious
        };
        let found = waiting::run(py, seconds, move |limits| {
            solver.consequences(reasoning, &assumptions, limits)
        })?;
        let found = found.map_err(|error| reports::error(py, &error))?;
        Ok(found.map(|it| Answer(Atoms::Consequences(it))))
    }
}

fn assumptions(py: Python, assumed: Assumed) -> PyResult<Assumptions> {
    let (values, mut assumptions) = (Values::new(py)?, Assumptions::new());
    for (atom, holds) in assumed {
        let atom = match atom.extract::<&str>() {
            Ok(text) => text
                .parse::<Term>()
                .map_err(|error| reports::error(py, &error))?,
            Err(_) => values
                .term(&atom)
                .map_err(|complaint| reports::with_message(py, "Error", &complaint))?,
        };
        assumptions = match holds {
            Some(holds) => assumptions.with(atom, holds),
            None => assumptions.with_free(atom),
        };
    }
    Ok(assumptions)
}

#[pymethods]
impl Search {
    /// The next answer set, and whether it is optimal: at the time limit, the best so far is not known to be.
    fn next(&self, py: Python, seconds: Option<f64>) -> PyResult<Option<(Answer, bool)>> {
        let sets = Arc::clone(&self.sets);
        let found = waiting::run_cancelling(py, seconds, &self.cancellation, move || {
            let mut sets = sets.lock().unwrap_or_else(PoisonError::into_inner);
            match sets.next().transpose() {
                Ok(set) => Ok(set.map(|set| (set, true))),
                Err(error) => sets
                    .best_so_far()
                    .map(|best| Some((best.clone(), false)))
                    .ok_or(error),
            }
        })?;
        let found = found.map_err(|error| reports::error(py, &error))?;
        Ok(found.map(|(set, is_optimal)| (Answer(Atoms::OfSet(set)), is_optimal)))
    }
}

#[pymethods]
impl Answer {
    fn atoms(&self) -> Vec<&str> {
        match &self.0 {
            Atoms::OfSet(set) => set.atoms().collect(),
            Atoms::Consequences(atoms) => atoms.atoms().collect(),
        }
    }

    fn costs(&self) -> Vec<i64> {
        match &self.0 {
            Atoms::OfSet(set) => set.costs().map(|(_, cost)| cost).collect(),
            Atoms::Consequences(_) => Vec::new(),
        }
    }

    /// The name, arity and rows of each predicate. A shown term that is no atom is a row without a name.
    fn tables<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, usize, Bound<'py, PyList>)>> {
        let terms = py.detach(|| match &self.0 {
            Atoms::OfSet(set) => set.terms(),
            Atoms::Consequences(atoms) => atoms.terms(),
        });
        let values = Values::new(py)?;
        let is_same_predicate = |a: &Term, b: &Term| {
            (a.name(), a.is_negated(), a.arguments().len())
                == (b.name(), b.is_negated(), b.arguments().len())
        };
        let row = |term: &Term| match term.name() {
            Some(_) => values.arguments(term),
            None => values.arguments(&Term::tuple([term])),
        };
        let mut tables = Vec::new();
        for atoms in terms.chunk_by(is_same_predicate) {
            let rows: Vec<Bound<PyTuple>> = atoms.iter().map(row).collect::<PyResult<_>>()?;
            tables.push((
                signed_name(&atoms[0]),
                rows[0].len(),
                PyList::new(py, rows)?,
            ));
        }
        Ok(tables)
    }
}
