//! The five forms of `check`'s findings.

use std::path::PathBuf;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::arguments::FindingFormat;
use super::sarif::sarif;
use crate::api::{Diagnostic, Place, Severity};

/// `paths` are the files that were checked.
pub fn findings(
    findings: &[Diagnostic],
    paths: &[PathBuf],
    format: FindingFormat,
    colour: bool,
) -> String {
    let each = findings.iter();
    match format {
        FindingFormat::Human => each.map(|finding| finding.render(colour)).collect(),
        FindingFormat::Short => each.map(Diagnostic::render_short).collect(),
        FindingFormat::Github => each.map(github).collect(),
        FindingFormat::Json => format!("{:#}\n", each.map(plain_json).collect::<Value>()),
        FindingFormat::Sarif => format!("{:#}\n", sarif(findings, paths)),
    }
}

/// In the place of a result.
pub fn errors_as_json(errors: &[Diagnostic]) -> String {
    format!(
        "{}\n",
        json!({ "errors": Value::from_iter(errors.iter().map(plain_json)) })
    )
}

pub fn summary(findings: &[Diagnostic], file_count: usize) -> String {
    let count = |severity| {
        let has_it = |finding: &&Diagnostic| finding.severity() == severity;
        findings.iter().filter(has_it).count()
    };
    let has_fix = |finding: &&Diagnostic| finding.fixes().next().is_some();
    let fixable = match findings.iter().filter(has_fix).count() {
        0 => String::new(),
        fixable => format!("; `--fix` settles {fixable}"),
    };
    format!(
        "{} and {} in {}{fixable}.\n",
        counted(count(Severity::Error), "error"),
        counted(count(Severity::Warning), "warning"),
        counted(file_count, "file")
    )
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn github(finding: &Diagnostic) -> String {
    let command = match finding.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    format!(
        "::{command} {}title={}::{}\n",
        finding.place().map(github_place).unwrap_or_default(),
        finding.code(),
        github_escaped(&finding.message_with_help())
    )
}

fn github_place(place: Place) -> String {
    let file = github_escaped(place.file())
        .replace(':', "%3A")
        .replace(',', "%2C");
    let mut text = format!(
        "file={file},line={},endLine={},",
        place.line(),
        place.end_line()
    );
    // GitHub takes columns only within one line.
    if place.line() == place.end_line() {
        text += &format!("col={},endColumn={},", place.column(), place.end_column());
    }
    text
}

fn github_escaped(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn plain_json(finding: &Diagnostic) -> Value {
    let labels: Value = finding
        .labels()
        .map(|label| with_place(json!({ "message": label.message }), label.place))
        .collect();
    let edits = finding.fixes().next().map(|fix| fix.edits);
    let fix: Value = edits
        .unwrap_or_default()
        .into_iter()
        .map(|edit| with_place(json!({ "replacement": edit.replacement }), edit.place))
        .collect();
    let object = json!({
        "code": finding.code(),
        "severity": finding.severity().to_string(),
        "message": finding.message(),
        "help": finding.help().collect::<Value>(),
        "labels": labels,
        "fix": fix,
    });
    match finding.place() {
        Some(place) => with_place(object, place),
        None => object,
    }
}

fn with_place(mut object: Value, place: Place) -> Value {
    object["file"] = place.file().into();
    object["line"] = place.line().into();
    object["column"] = place.column().into();
    object["end_line"] = place.end_line().into();
    object["end_column"] = place.end_column().into();
    object
}

/// A file that others include is reported once, whichever paths led to it.
pub fn without_repeats(findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    let mut distinct = Vec::new();
    for finding in findings {
        let place = finding.place().map(|place| {
            let path = PathBuf::from(place.file());
            (path.canonicalize().unwrap_or(path), place.bytes().start)
        });
        if seen.insert((
            place,
            finding.code().to_owned(),
            finding.message().to_owned(),
        )) {
            distinct.push(finding);
        }
    }
    distinct
}
