//! Reads an input, with the files that it includes, into one tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::input::{Include, Input};
use super::line_ends::LineEnds;
use super::source::{Content, Identity, Source};
use super::source_map::SourceMap;
use crate::syntax::{self, Dialect, Includes, Reader, Table};
use crate::tables::{self, DataFormat};
use crate::text::{self, FileId, SourceFile, Sources};

/// It also bounds how deep includes nest.
const MAX_FILES: usize = 10_000;

/// A program as far as it could be read.
pub struct ReadInput {
    pub tree: syntax::Program,
    pub errors: Vec<text::Diagnostic>,
    pub map: Arc<SourceMap>,
    pub files: FxHashMap<Identity, Arc<SourceFile>>,
}

/// The files join those of `map`. Call this on a deep stack.
pub fn read(mut input: Input, map: SourceMap) -> ReadInput {
    let SourceMap {
        mut sources,
        line_ends,
    } = map;
    let mut reader = Reader::default();
    for error in input.unreadable.drain(..) {
        reader.report(error.into_content());
    }
    let named = std::mem::take(&mut input.sources);
    let mut opener = Opener {
        input: &input,
        line_ends,
        files: FxHashMap::default(),
        dialects: FxHashMap::default(),
        latest_dialect: None,
        unread_data: Vec::new(),
    };
    for source in named {
        let (dialect, holds_values) = (source.dialect, source.content == Content::Values);
        match opener.open_once(source, &mut sources) {
            Ok(Some(file)) => {
                let first = reader.program.statements.len();
                reader.read(&file, dialect, &mut sources, &mut opener);
                if holds_values {
                    note_as_table(&mut reader.program, first);
                }
            }
            Ok(None) => {}
            Err(error) => {
                reader.report(error);
                // Each further file would repeat the error.
                if opener.files.len() >= MAX_FILES {
                    break;
                }
            }
        }
    }
    for (file, format) in &opener.unread_data {
        if let Err(error) = tables::read(file, format, &mut reader.program) {
            reader.report(error);
        }
    }
    for definition in &input.constants {
        reader.read_constant(definition, &mut sources);
    }
    match input.max_int {
        Some(..0) => {
            let error = text::Diagnostic::call("usage", "the largest integer cannot be negative");
            reader.report(error);
        }
        Some(max_int) => reader.program.max_int = Some(max_int),
        None => {}
    }
    if let Some(query) = &input.query {
        reader.read_query("--query", query, &mut sources);
    }
    ReadInput {
        errors: reader.program.errors().cloned().collect(),
        tree: reader.program,
        map: Arc::new(SourceMap {
            sources,
            line_ends: opener.line_ends,
        }),
        files: opener.files,
    }
}

/// The statements from `first` on are the facts of one predicate, which the lints are to check like a table's.
fn note_as_table(program: &mut syntax::Program, first: usize) {
    let found = match program.statements.get(first) {
        Some(syntax::Statement::Facts(facts)) => facts
            .predicates()
            .next()
            .map(|(it, place)| (it.clone(), place)),
        Some(syntax::Statement::Rule(rule)) => rule
            .atoms()
            .first()
            .and_then(|(atom, _)| Some((atom.predicates().next()?, atom.span))),
        _ => None,
    };
    program.tables.extend(found.map(|(predicate, place)| Table {
        contents: vec![syntax::ColumnContent::Anything; predicate.arity],
        predicate,
        place,
        headings: Vec::new(),
    }));
}

/// Opens each file of a program once.
struct Opener<'a> {
    input: &'a Input,
    line_ends: FxHashMap<FileId, LineEnds>,
    files: FxHashMap<Identity, Arc<SourceFile>>,
    /// By the name of the file.
    dialects: FxHashMap<String, Dialect>,
    latest_dialect: Option<Dialect>,
    /// Their facts follow all rules, so that they stand in the part `base`.
    unread_data: Vec<(Arc<SourceFile>, DataFormat)>,
}

impl Opener<'_> {
    /// `None` if the file has been opened before, or holds data.
    fn open_once(
        &mut self,
        source: Source,
        sources: &mut Sources,
    ) -> Result<Option<Arc<SourceFile>>, text::Diagnostic> {
        let (plain, line_ends) = LineEnds::normalize(source.text);
        if let Some(earlier) = self.files.get(&source.identity) {
            // To pass over the second of two files would give the answer sets of another program.
            if matches!(source.identity, Identity::Name(_)) && earlier.text != plain {
                let message = format!("two different files are named {}", source.name);
                return Err(text::Diagnostic::call("usage", message));
            }
            return Ok(None);
        }
        if self.files.len() >= MAX_FILES {
            let message = format!("the program has more files than the limit of {MAX_FILES}");
            return Err(text::Diagnostic::limit(message));
        }
        let file = sources.add(&source.name, plain)?;
        self.line_ends.insert(file.whole().file(), line_ends);
        self.files.insert(source.identity, Arc::clone(&file));
        if let Content::Data(format) = source.content {
            self.unread_data.push((file, format));
            return Ok(None);
        }
        self.dialects.insert(source.name, source.dialect);
        self.latest_dialect = Some(source.dialect);
        Ok(Some(file))
    }
}

impl Includes for Opener<'_> {
    fn open(
        &mut self,
        path: &str,
        from: &str,
        sources: &mut Sources,
    ) -> Result<Option<Arc<SourceFile>>, text::Diagnostic> {
        let Some(find) = &self.input.find_include else {
            let message = format!("cannot include {path} here");
            return Err(text::Diagnostic::call("io", message));
        };
        let include = Include {
            path,
            from,
            dialect: self.dialects[from],
            has_read: &|identity| self.files.contains_key(identity),
        };
        match find(&include) {
            Ok(Some(source)) => self.open_once(source, sources),
            Ok(None) => Ok(None),
            Err(error) => Err(error.into_content()),
        }
    }

    /// The reader asks this of the file that it has just opened.
    fn dialect(&self, _path: &str) -> Option<Dialect> {
        self.latest_dialect
    }
}
