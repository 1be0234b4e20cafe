//! Cuts a test file into its cases.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::expectation::{Expectation, is_keyword};
use crate::api::error::Error;
use crate::api::read::read;
use crate::api::source::Source;
use crate::api::source_map::SourceMap;
use crate::stack::with_deep_stack;
use crate::syntax::{Declaration, Statement, outside_strings};
use crate::text::{Diagnostic, Failure, SourceFile, Span};

pub struct Case {
    pub name: String,
    /// The file with the other cases blanked out, so that all places stay as they are.
    pub source: Source,
    pub(super) heading: Span,
    pub(super) horizon: Option<u32>,
    pub(super) expectations: Vec<(Expectation, Span)>,
    /// The whole file.
    pub(super) map: Arc<SourceMap>,
}

enum Marker<'a> {
    Test(&'a str),
    Expect(&'a str),
    Horizon(u32),
    /// It looks like one of those.
    Misspelt(&'static str),
    /// It starts with the word "test", which is a slip only between two expectations.
    Prose,
}

pub fn is_test_file(path: &Path) -> bool {
    path.file_name().is_some_and(|name| {
        name.to_string_lossy()
            .to_ascii_lowercase()
            .contains(".test.")
    })
}

/// An error names every marker that is wrong. The rules are not looked at.
pub fn cases_of(source: &Source) -> Result<Vec<Case>, Error> {
    with_deep_stack(|| {
        let whole = read(source.clone().into(), SourceMap::default());
        let Some(file) = whole.files.get(&source.identity) else {
            return Err(Error::new(Failure(whole.errors), &whole.map));
        };
        let (mut cases, mut errors) = (Vec::<Case>::new(), Vec::new());
        let (mut doubtful, mut shared_horizon) = (None, None);
        for statement in &whole.tree.statements {
            let Statement::Comment(comment) = statement else {
                continue;
            };
            let mut refuse =
                |message: &str, place| errors.push(Diagnostic::error("test", message).at(place));
            match (marker(&comment.text), cases.last_mut()) {
                (None, _) => {}
                (Some(Marker::Prose), Some(case)) if !case.expectations.is_empty() => {
                    doubtful = Some(comment.span)
                }
                (Some(Marker::Prose), _) => {}
                (Some(Marker::Horizon(step)), Some(case)) => case.horizon = Some(step),
                (Some(Marker::Horizon(step)), None) => shared_horizon = Some(step),
                (Some(Marker::Misspelt(meant)), _) => refuse(&does_nothing(meant), comment.span),
                (Some(Marker::Test("")), _) => refuse("a case needs a name", comment.span),
                (Some(Marker::Test(_)), _)
                    if whole
                        .tree
                        .rules()
                        .any(|rule| rule.span.range().contains(&comment.span.range().start)) =>
                {
                    refuse("a case cannot start inside a rule", comment.span)
                }
                (Some(Marker::Test(name)), _) => {
                    doubtful = None;
                    cases.push(Case {
                        name: name.to_owned(),
                        source: source.clone(),
                        heading: comment.span,
                        horizon: shared_horizon,
                        expectations: Vec::new(),
                        map: Arc::clone(&whole.map),
                    })
                }
                (Some(Marker::Expect(_)), None) => {
                    refuse("an expectation must follow a `% test: NAME`", comment.span)
                }
                (Some(Marker::Expect(text)), Some(case)) => {
                    if let Some(heading) = doubtful.take() {
                        refuse(&does_nothing("test"), heading);
                    }
                    match Expectation::parse(text) {
                        Ok(expectation) => case.expectations.push((expectation, comment.span)),
                        Err(message) => refuse(&message, comment.span),
                    }
                }
            }
        }
        if errors.is_empty() {
            errors.extend(
                cases
                    .iter()
                    .filter(|case| case.expectations.is_empty())
                    .map(expects_nothing),
            );
        }
        Failure::check(errors).map_err(|failure| Error::new(failure, &whole.map))?;
        let has_parts = whole
            .tree
            .declarations()
            .any(|(it, _)| matches!(it, Declaration::Part(..)));
        set_apart(&mut cases, file, has_parts);
        Ok(cases)
    })
}

fn does_nothing(meant: &str) -> String {
    format!("this comment does nothing; did you mean `% {meant}: …`?")
}

fn expects_nothing(case: &Case) -> Diagnostic {
    let error = Diagnostic::error("test", format!("the case `{}` expects nothing", case.name));
    error
        .at(case.heading)
        .help("add a line such as `% expect: satisfiable`")
}

fn marker(comment: &str) -> Option<Marker<'_>> {
    let text = comment
        .strip_prefix('%')
        .filter(|text| !text.starts_with('*'))?
        .trim_start_matches(['%', '!'])
        .trim();
    let (word, rest) = text.split_at(
        text.find(|letter: char| !letter.is_alphabetic())
            .unwrap_or(text.len()),
    );
    let after_colon = rest.trim_start().strip_prefix(':').map(str::trim);
    let starts_with_keyword = after_colon
        .unwrap_or(rest)
        .split_whitespace()
        .next()
        .is_some_and(is_keyword);
    let is_number = rest
        .trim_start_matches([' ', ':', '='])
        .parse::<u32>()
        .is_ok();
    let lower = word.to_lowercase();
    let slips = |meant| strsim::damerau_levenshtein(&lower, meant);
    match (word, after_colon) {
        ("test", Some(name)) => Some(Marker::Test(name)),
        ("expect", Some(expectation)) => Some(Marker::Expect(without_remark(expectation))),
        // With anything but a number it is prose, such as the meaning of a constant.
        ("horizon", Some(step)) => without_remark(step).parse().ok().map(Marker::Horizon),
        _ if slips("horizon") <= 1 && is_number => Some(Marker::Misspelt("horizon")),
        (_, Some(_)) if slips("expect") <= 1 => Some(Marker::Misspelt("expect")),
        _ if slips("expect") <= 2 && starts_with_keyword => Some(Marker::Misspelt("expect")),
        // `% text:` and `% best:` are ordinary words.
        (_, Some(_))
            if ["test", "tests", "tset", "tets", "tst", "tes", "testt"].contains(&&*lower) =>
        {
            Some(Marker::Misspelt("test"))
        }
        _ if lower == "test" => Some(Marker::Prose),
        _ => None,
    }
}

/// A further `%` starts a comment in the comment.
fn without_remark(text: &str) -> &str {
    let remark = outside_strings(text).into_iter().find(|&(_, it)| it == '%');
    remark.map_or(text, |(start, _)| text[..start].trim_end())
}

/// Each case starts in the part `base`, which is opened on the line of its heading.
fn set_apart(cases: &mut [Case], file: &SourceFile, has_parts: bool) {
    let mut starts = Vec::from_iter(cases.iter().map(|case| case.heading.range().start));
    starts.push(file.text.len());
    let blank = |range: Range<usize>| {
        String::from_iter(
            file.text[range]
                .chars()
                .map(|letter| if letter == '\n' { letter } else { ' ' }),
        )
    };
    for (case, ends) in cases.iter_mut().zip(starts.windows(2)) {
        case.source.text = [
            &file.text[..starts[0]],
            &blank(starts[0]..ends[0]),
            if has_parts { "#program base." } else { "" },
            &file.text[ends[0]..ends[1]],
        ]
        .concat();
    }
}
