//! A program for another solver.

use std::fmt;
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::source_map::SourceMap;
use crate::emit::{emit, emit_pieces};
use crate::plain;
use crate::rewrite::Options;
use crate::stack::{Deep, with_deep_stack};

/// A plain safe program with the answer sets of its source.
///
/// ```
/// use nfn2dlp::{Options, Program, Target};
///
/// let mut options = Options::default();
/// options.target = Target::Dlv;
/// let translation = Program::read("a | b.")?.translate(&options)?;
/// assert_eq!(translation.to_text(), "a v b.\n");
/// assert!(translation.notes().is_empty());
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
pub struct Translation {
    pub(super) tree: Deep<plain::Program>,
    pub(super) options: Options,
    pub(super) map: Arc<SourceMap>,
    notes: Vec<Diagnostic>,
}

/// A query, as an answer to it names it.
pub(crate) struct PrintedQuery {
    pub text: String,
    pub is_ground: bool,
}

impl Translation {
    pub(super) fn new(
        tree: Deep<plain::Program>,
        options: Options,
        map: Arc<SourceMap>,
    ) -> Translation {
        Translation {
            notes: Diagnostic::all(tree.notes.clone(), &map),
            tree,
            options,
            map,
        }
    }

    /// Prints the program.
    pub fn to_text(&self) -> String {
        with_deep_stack(|| emit(&self.tree, self.options.target))
    }

    /// What the user should know about the translation, such as why a query did not narrow it.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    pub(crate) fn query(&self) -> Option<PrintedQuery> {
        PrintedQuery::of(&self.tree)
    }

    /// Hands `sink` the text a piece at a time. Call this on a deep stack.
    pub(crate) fn write<E>(&self, sink: &mut dyn FnMut(&str) -> Result<(), E>) -> Result<(), E> {
        emit_pieces(&self.tree, self.options.target, &mut |piece, _| sink(piece))
    }
}

impl PrintedQuery {
    pub(super) fn of(program: &plain::Program) -> Option<PrintedQuery> {
        let query = program.query.as_ref()?;
        Some(with_deep_stack(|| PrintedQuery {
            text: query.written.to_string(),
            is_ground: query.is_ground(),
        }))
    }
}

impl fmt::Debug for Translation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Translation")
            .field("target", &self.options.target)
            .field("notes", &self.notes)
            .finish_non_exhaustive()
    }
}
