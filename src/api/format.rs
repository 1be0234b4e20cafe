//! The formatter.

use std::sync::Arc;

use super::error::Error;
use super::source::{Content, Source};
use super::source_map::SourceMap;
use crate::stack::with_deep_stack;
use crate::syntax::{self, Style};

/// The text in the default style of `nfn2dlp fmt`, or its syntax errors. Only white space changes, and the text keeps its
/// kind of line end.
///
/// ```
/// use nfn2dlp::{Dialect, Source};
///
/// let source = Source::new("a.lp", "a:-b,not c.", Dialect::Clingo);
/// assert_eq!(nfn2dlp::format(&source).unwrap(), "a :- b, not c.\n");
/// ```
pub fn format(source: &Source) -> Result<String, Error> {
    format_in(source, Style::default())
}

pub(crate) fn format_in(source: &Source, style: Style) -> Result<String, Error> {
    if let Content::Data(_) = source.content {
        return Err(Error::call(
            "usage",
            format!(
                "{} holds data, and only programs are formatted",
                source.name
            ),
        ));
    }
    let mut map = SourceMap::default();
    let file = map
        .add(&source.name, source.text.clone())
        .map_err(Error::without_place)?;
    match with_deep_stack(|| syntax::format(&file, source.dialect, style)) {
        Ok(text) => Ok(map.restore(&file, text)),
        Err(failure) => Err(Error::new(failure, &Arc::new(map))),
    }
}
