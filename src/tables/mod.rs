//! Tables and JSON files as facts. A cell is one value, and is never read as rules.

mod cell;
mod columns;
mod csv;
#[cfg(feature = "json")]
mod json;
mod records;
mod rows;
mod separator;
mod summaries;

pub use cell::{Cell, protected};

use crate::syntax::Program;
use crate::text::{Diagnostic, SourceFile};

/// How a file holds facts.
#[derive(Clone, Debug, PartialEq)]
pub enum DataFormat {
    Table {
        predicate: String,
        has_header: bool,
    },
    /// An object with the rows of each predicate, or else the rows of this one.
    #[cfg(feature = "json")]
    Json {
        predicate: String,
    },
}

/// Adds the file's facts to the program.
pub fn read(
    file: &SourceFile,
    format: &DataFormat,
    program: &mut Program,
) -> Result<(), Diagnostic> {
    match format {
        DataFormat::Table {
            predicate,
            has_header,
        } => csv::read(file, predicate, *has_header, program),
        #[cfg(feature = "json")]
        DataFormat::Json { predicate } => json::read(file, predicate, program),
    }
}
