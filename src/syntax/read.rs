//! Reads files, and the files they include, into one program.

use std::ops::Range;
use std::sync::Arc;

use super::clingo6::explain_clingo6;
use super::cut::{Cut, Cutter, Segment};
use super::gringo3::explain_gringo3;
use super::limits::MAX_ERRORS;
use super::parse::{Parsed, parse_statement};
use super::{BrokenStatement, Comment, Declaration, Dialect, Facts, Program, Query, Statement};
use crate::text::{Diagnostic, Failure, Fault, Severity, SourceFile, Sources, Span};

/// Finds the files that `#include` names.
pub trait Includes {
    /// Reads `path`, which is relative to the file `from`. `None` if it has been read before.
    fn open(
        &mut self,
        path: &str,
        from: &str,
        sources: &mut Sources,
    ) -> Result<Option<Arc<SourceFile>>, Diagnostic>;

    /// The dialect of an included file, if it is not that of the file that includes it.
    fn dialect(&self, _path: &str) -> Option<Dialect> {
        None
    }
}

/// For text that has no place in a file system.
pub struct NoIncludes;

impl Includes for NoIncludes {
    fn open(
        &mut self,
        path: &str,
        _: &str,
        _: &mut Sources,
    ) -> Result<Option<Arc<SourceFile>>, Diagnostic> {
        Err(Diagnostic::call(
            "io",
            format!("cannot include {path} here"),
        ))
    }
}

/// Collects statements in `program`. One that has an error stays there as a `Statement::Error`.
#[derive(Default)]
pub struct Reader {
    pub program: Program,
    /// Sends facts through the grammar too, to check the scanner against it.
    without_scanner: bool,
    error_count: usize,
}

/// Reads text that has no place in a file system.
pub fn read_text(
    name: &str,
    text: String,
    dialect: Dialect,
    sources: &mut Sources,
) -> Result<Program, Failure> {
    let mut reader = Reader::default();
    reader.read(
        &*sources.add(name, text)?,
        dialect,
        sources,
        &mut NoIncludes,
    );
    reader.finish()
}

impl Reader {
    #[cfg(any(test, fuzzing))]
    pub(super) fn without_scanner() -> Reader {
        Reader {
            without_scanner: true,
            ..Reader::default()
        }
    }

    /// The program, unless a statement is broken.
    pub fn finish(self) -> Result<Program, Failure> {
        Failure::check(self.program.errors().cloned().collect())?;
        Ok(self.program)
    }

    /// Records an error that belongs to no statement, such as a file that cannot be opened.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.push_broken(diagnostic, Span::default(), false);
    }

    pub fn read(
        &mut self,
        file: &SourceFile,
        dialect: Dialect,
        sources: &mut Sources,
        includes: &mut dyn Includes,
    ) {
        self.program.dialects.push(dialect);
        self.program.reserve_names(&file.text);
        let mut cutter = Cutter::new(file, dialect);
        let mut facts = Facts::default();
        while cutter.skip_blanks() {
            let start = cutter.position;
            if !self.without_scanner
                && let Some(end) = facts.scan(file, start)
            {
                cutter.position = end;
                continue;
            }
            self.flush(&mut facts);
            let outcome = cutter
                .next_segment()
                .and_then(|segment| self.add_segment(segment, file, dialect, sources, includes));
            if let Err(diagnostic) = outcome {
                let span = file.span(start..cutter.position);
                self.push_broken(diagnostic, span, file.slice(span).ends_with('?'));
            }
            if self.error_count >= MAX_ERRORS {
                let message = format!("stopped reading {} after {MAX_ERRORS} errors", file.name);
                let rest = file.span(cutter.position..file.text.len());
                return self.push_broken(Diagnostic::error("syntax", message), rest, false);
            }
        }
        self.flush(&mut facts);
        self.program.return_to_base();
    }

    /// Reads a query that is given apart from the program. It replaces the program's own.
    /// It is in the first file's dialect, and `flag` names it in diagnostics.
    pub fn read_query(&mut self, flag: &str, text: &str, sources: &mut Sources) {
        let dialect = self.program.dialects.first().copied().unwrap_or_default();
        let text = format!("{}?", text.trim().trim_end_matches(['?', '.']));
        let mut reader = Reader::default();
        let mut span = Span::default();
        match sources.add(flag, text) {
            Ok(file) => {
                span = file.whole();
                reader.read(&file, dialect, sources, &mut NoIncludes);
            }
            Err(error) => reader.report(error),
        }
        let is_one_query = reader.program.query.is_some() && reader.program.statements.is_empty();
        if reader.error_count == 0 && !is_one_query {
            reader.report(Diagnostic::error(
                "syntax",
                "a query is an atom or a conjunction of literals",
            ));
        }
        for mut error in reader.program.errors().cloned() {
            error.severity = Severity::Error(Fault::Call);
            self.push_broken(error, span, true);
        }
        self.program.query = reader.program.query;
        self.program.reserved.extend(reader.program.reserved);
    }

    /// Reads `name=term`, which overrides the program's `#const` as clingo's `-c` does.
    pub fn read_constant(&mut self, definition: &str, sources: &mut Sources) {
        let outcome = read_text(
            "--const",
            format!("#const {definition}. [override]"),
            Dialect::Nfn,
            sources,
        );
        let malformed = || {
            Diagnostic::call(
                "usage",
                format!("`{definition}` does not define a constant"),
            )
            .help("write `-c NAME=TERM`, such as `-c n=8`; the term has no variable, pool or range")
        };
        let Ok(mut read) = outcome else {
            return self.report(malformed());
        };
        let [
            Statement::Declaration(
                Declaration::Const {
                    name,
                    mode: Some(_),
                    ..
                },
                span,
            ),
        ] = &read.statements[..]
        else {
            return self.report(malformed());
        };
        let overrides_it = |declaration: &Declaration| matches!(declaration, Declaration::Const { name: own, mode: Some(mode), .. } if own == name && mode == "override");
        let earlier = self
            .program
            .declarations()
            .find(|(declaration, _)| overrides_it(declaration));
        if let Some((definition, first)) = earlier {
            // A translation carries the value that it was made with.
            if read.declarations().any(|(own, _)| own == definition) {
                return;
            }
            let error = Diagnostic::call(
                "constant",
                format!("the constant `{name}` is overridden twice"),
            );
            return self.report(error.at(*span).label(first, "the first definition"));
        }
        self.program.reserved.extend(read.reserved);
        self.program.statements.append(&mut read.statements);
    }

    fn push(&mut self, statement: Statement) {
        self.program.statements.push(statement);
    }

    fn push_broken(&mut self, diagnostic: Diagnostic, span: Span, is_query: bool) {
        self.error_count += 1;
        self.push(Statement::Error(BrokenStatement {
            diagnostic,
            is_query,
            span,
        }));
    }

    fn flush(&mut self, facts: &mut Facts) {
        if !facts.is_empty() {
            self.push(Statement::Facts(std::mem::take(facts)));
        }
    }

    fn push_comment(&mut self, file: &SourceFile, range: Range<usize>, dialect: Dialect) {
        self.push(Statement::Comment(Comment {
            text: file.text[range.clone()].trim_end().to_owned(),
            dialect,
            span: file.span(range),
        }));
    }

    fn add_segment(
        &mut self,
        segment: Segment,
        file: &SourceFile,
        dialect: Dialect,
        sources: &mut Sources,
        includes: &mut dyn Includes,
    ) -> Result<(), Diagnostic> {
        match segment {
            Segment::Comment(range) => self.push_comment(file, range, dialect),
            Segment::Script(range) => {
                let script = Declaration::Script(file.text[range.clone()].to_owned());
                self.push(Statement::Declaration(script, file.span(range)));
            }
            Segment::Statement(cut) => {
                self.add_statement(&cut, file, dialect, sources, includes)?
            }
        }
        Ok(())
    }

    fn add_statement(
        &mut self,
        cut: &Cut,
        file: &SourceFile,
        dialect: Dialect,
        sources: &mut Sources,
        includes: &mut dyn Includes,
    ) -> Result<(), Diagnostic> {
        for range in &cut.comments {
            self.push_comment(file, range.clone(), dialect);
        }
        let span = file.span(cut.range.clone());
        let parsed = parse_statement(file, cut, dialect, &mut self.program.remarks);
        let explain = |error| {
            let statement = file.slice(span);
            explain_clingo6(explain_gringo3(error, statement), statement)
        };
        match parsed.map_err(explain)? {
            Parsed::Rules(rules) => {
                let rules = rules.into_iter().map(Statement::Rule);
                self.program.statements.extend(rules);
            }
            Parsed::Declaration(Declaration::Include(path)) => {
                let opened = includes.open(&path, &file.name, sources);
                if let Some(included) = opened.map_err(|error| error.at(span))? {
                    let dialect = includes.dialect(&path).unwrap_or(dialect);
                    self.read(&included, dialect, sources, includes);
                }
            }
            Parsed::Declaration(declaration) => {
                self.push(Statement::Declaration(declaration, span))
            }
            Parsed::Query(body) => self.set_query(Query {
                body,
                dialect,
                span,
            })?,
            Parsed::MaxInt(value) => self.set_max_int(value, span)?,
        }
        Ok(())
    }

    fn set_query(&mut self, query: Query) -> Result<(), Diagnostic> {
        if let Some(first) = &self.program.query {
            let error =
                Diagnostic::error("syntax", "a program has at most one query").at(query.span);
            return Err(error
                .label(first.span, "the first query")
                .help("join them with `,`, or use `--query`"));
        }
        self.program.query = Some(query);
        Ok(())
    }

    fn set_max_int(&mut self, value: i32, span: Span) -> Result<(), Diagnostic> {
        match self.program.max_int.replace(value) {
            Some(first) if first != value => {
                Err(Diagnostic::error("syntax", format!("`#maxint` is already {first}")).at(span))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> (Program, Sources) {
        let mut sources = Sources::default();
        let file = sources.add("input", text.to_owned()).unwrap();
        let mut reader = Reader::default();
        reader.read(&file, Dialect::Nfn, &mut sources, &mut NoIncludes);
        (reader.program, sources)
    }

    #[test]
    fn a_broken_statement_keeps_its_place() {
        let (program, sources) = read("a :- b.\nc :- , d.\ne :- f.");
        let [
            Statement::Rule(_),
            Statement::Error(broken),
            Statement::Rule(_),
        ] = &program.statements[..]
        else {
            panic!("{:?}", program.statements)
        };
        assert_eq!(sources.slice(broken.span), "c :- , d.");
        assert_eq!(sources.slice(broken.diagnostic.span()), ",");
        assert!(!program.has_query());
    }

    #[test]
    fn a_broken_query_is_still_a_query() {
        let (program, _) = read("p(X). p(1,+)?");
        assert!(program.query.is_none() && program.has_query());
    }

    #[test]
    fn an_include_that_fails_is_a_broken_statement() {
        let (program, sources) = read("a. #include \"b.lp\". c.");
        let broken = program.broken_statements();
        let texts: Vec<_> = broken.map(|broken| sources.slice(broken.span)).collect();
        assert_eq!(texts, ["#include \"b.lp\"."]);
    }
}
