//! Findings in SARIF 2.1.0, with all that GitHub's code scanning requires.

use std::path::{Component, Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use crate::api::{Diagnostic, ErrorKind, Fix, LINTS, Lint, Place};
use crate::disk::files;

/// A finding without a place is shown at the start of the first of `paths`.
pub fn sarif(findings: &[Diagnostic], paths: &[PathBuf]) -> Value {
    let lints = LINTS.iter().map(|lint| lint.name);
    let codes: IndexSet<&str> = lints.chain(findings.iter().map(Diagnostic::code)).collect();
    let first_file = paths
        .first()
        .map_or_else(|| ".".to_owned(), |path| files::name_of(path));
    let is_failure = |finding: &&Diagnostic| {
        ErrorKind::of([*finding]) == Some(ErrorKind::Call) && finding.place().is_none()
    };
    let failures = findings.iter().filter(is_failure);
    let notifications = Vec::from_iter(
        failures.map(|it| json!({ "level": "error", "message": text(&it.message_with_help()) })),
    );
    let results = findings
        .iter()
        .filter(|finding| !is_failure(finding))
        .map(|finding| result(finding, &codes, &first_file));
    let driver = json!({
        "name": "nfn2dlp",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": codes.iter().map(|code| rule(code)).collect::<Value>(),
    });
    let run = json!({
        "tool": { "driver": driver },
        "invocations": [{ "executionSuccessful": notifications.is_empty(), "toolExecutionNotifications": notifications }],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results.collect::<Value>(),
    });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    })
}

fn rule(code: &str) -> Value {
    let (summary, reason, help, configuration) = match Lint::named(code) {
        Ok(lint) => (
            lint.summary,
            lint.reason,
            lint.explanation(),
            json!({ "enabled": lint.is_default, "level": "warning" }),
        ),
        Err(_) => {
            let (summary, reason) = describe_error(code);
            (
                summary,
                reason,
                reason.to_owned(),
                json!({ "level": "error" }),
            )
        }
    };
    json!({
        "id": code,
        "shortDescription": text(summary),
        "fullDescription": text(reason),
        "help": text(&help),
        "defaultConfiguration": configuration,
    })
}

fn describe_error(code: &str) -> (&'static str, &'static str) {
    match code {
        "syntax" => (
            "A syntax error.",
            "The statement is not valid in the file's dialect, which `--from` can name.",
        ),
        "unsafe-variable" => (
            "A variable that nothing gives a value.",
            "A grounder must be able to list each variable's values. Add a positive atom that holds the variable.",
        ),
        files::ERROR_CODE => (
            "A file that cannot be read.",
            "The file is missing, is not text, or may not be read.",
        ),
        "test-failed" => (
            "A case of a test file fails.",
            "The program's answer sets are not what the expectation says.",
        ),
        "test" => (
            "A faulty test file.",
            "A case or an expectation cannot be run as it is written.",
        ),
        "limit" => (
            "A limit was reached.",
            "The program is larger or deeper than can be checked.",
        ),
        _ => (
            "The program cannot be checked.",
            "The finding's message gives the reason.",
        ),
    }
}

/// In a SARIF message, braces mark placeholders.
fn text(words: &str) -> Value {
    json!({ "text": words.replace('{', "{{").replace('}', "}}") })
}

fn result(finding: &Diagnostic, codes: &IndexSet<&str>, first_file: &str) -> Value {
    let location = match finding.place() {
        Some(place) => location(place.file(), region(place)),
        None => location(
            first_file,
            json!({ "startLine": 1, "startColumn": 1, "endLine": 1, "endColumn": 1 }),
        ),
    };
    let mut related = Vec::new();
    for (id, label) in finding.labels().enumerate() {
        let mut location = self::location(label.place.file(), region(label.place));
        location["id"] = id.into();
        location["message"] = text(label.message);
        related.push(location);
    }
    json!({
        "ruleId": finding.code(),
        "ruleIndex": codes.get_index_of(finding.code()),
        "level": finding.severity().to_string(),
        "message": text(&finding.message_with_help()),
        "locations": [location],
        "relatedLocations": related,
        "fixes": finding.fixes().map(|fix| changes(&fix, finding.code())).collect::<Value>(),
    })
}

fn changes(fix: &Fix, code: &str) -> Value {
    let mut by_file: IndexMap<&str, Vec<Value>> = IndexMap::new();
    for edit in &fix.edits {
        by_file.entry(edit.place.file()).or_default().push(json!({
            "deletedRegion": region(edit.place),
            "insertedContent": { "text": edit.replacement },
        }));
    }
    let change = |(file, replacements)| json!({ "artifactLocation": { "uri": uri(file) }, "replacements": replacements });
    json!({
        "description": text(&format!("Settle `{code}`")),
        "artifactChanges": by_file.into_iter().map(change).collect::<Value>(),
    })
}

fn location(file: &str, region: Value) -> Value {
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri(file) }, "region": region } })
}

fn region(place: Place) -> Value {
    json!({
        "startLine": place.line(),
        "startColumn": place.column(),
        "endLine": place.end_line(),
        "endColumn": place.end_column(),
    })
}

fn uri(file: &str) -> String {
    files::uri(&direct_path(Path::new(file)))
}

/// The path without `.` and `..`. If it had `..`, it starts from the working folder where it can.
fn direct_path(path: &Path) -> PathBuf {
    if path.components().any(|part| part == Component::ParentDir)
        && let (Ok(real), Ok(here)) = (path.canonicalize(), Path::new(".").canonicalize())
    {
        return real.strip_prefix(here).unwrap_or(&real).to_owned();
    }
    path.components()
        .filter(|part| *part != Component::CurDir)
        .collect()
}
