//! Recognises what only clingo 6 reads in a statement that could not be read.

use super::characters::words;
use super::gringo3::bare;
use crate::text::Diagnostic;

/// Adds help to a syntax error in `statement`, if that has a construct of clingo 6.
pub fn explain_clingo6(error: Diagnostic, statement: &str) -> Diagnostic {
    match construct(statement) {
        Some((name, advice)) if error.code == "syntax" => error.help(format!(
            "clingo 6 has {name}, which nfn2dlp does not read; {advice}"
        )),
        _ => error,
    }
}

/// Its name, and what to do without it.
fn construct(statement: &str) -> Option<(&'static str, &'static str)> {
    let code = bare(statement);
    let is_grouped_number =
        |word: &str| word.starts_with(|first: char| first.is_ascii_digit()) && word.contains('\'');
    // Every other piece between quotes is code.
    let pieces: Vec<&str> = statement.split('"').collect();
    let mut before_strings = pieces[..pieces.len() - 1].iter().step_by(2);
    if code.starts_with("#parts") {
        Some(("`#parts`", "choose the parts in a script"))
    } else if before_strings.any(|code| code.ends_with('f') && words(code).last() == Some("f")) {
        Some((
            "f-strings",
            "use a function term, or build the string in a script",
        ))
    } else if words(&code).any(is_grouped_number) {
        Some(("`'` between digits", "leave it out"))
    } else {
        None
    }
}
