//! The findings of `check`, as the protocol's diagnostics.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::{Message, Notification};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString,
    PublishDiagnosticsParams, Uri,
};
use rustc_hash::FxHashMap;

use super::documents::{Document, Documents};
use super::positions::range_of;
use crate::api::{self, Severity};

/// An editor shows no more than so many in a useful way.
const MAX_FINDINGS: usize = 1000;

pub fn findings(document: &Document, documents: &Documents) -> Vec<api::Diagnostic> {
    let loader = documents.loader();
    match loader.configs.of(&document.path) {
        Err(error) => error.diagnostics().to_vec(),
        Ok(config) if config.excludes(&document.path) => Vec::new(),
        Ok(config) => {
            let input = document
                .input(&loader)
                .with_neighbours(documents.neighbours(document, &loader));
            let mut findings = api::check(input, &config.levels);
            findings.truncate(MAX_FINDINGS);
            findings
        }
    }
}

pub fn diagnostic(finding: &api::Diagnostic, documents: &Documents) -> Diagnostic {
    let related = finding.labels().map(|label| DiagnosticRelatedInformation {
        location: documents.location(label.place),
        message: label.message.to_owned(),
    });
    Diagnostic {
        range: finding.place().map(range_of).unwrap_or_default(),
        severity: Some(match finding.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(finding.code().to_owned())),
        source: Some("nfn2dlp".to_owned()),
        message: finding.message_with_help(),
        related_information: Some(related.collect()),
        ..Diagnostic::default()
    }
}

/// Remembers for which files each document's check has sent findings, so that they can be taken back.
#[derive(Default)]
pub struct Publisher {
    sent: FxHashMap<PathBuf, Vec<Uri>>,
}

impl Publisher {
    /// An included file has the findings of its own check if it is open, and else those of this one.
    pub fn check(&mut self, path: &Path, documents: &Documents) -> Vec<Message> {
        let Some(document) = documents.at(path) else {
            return Vec::new();
        };
        let mut by_file =
            BTreeMap::from([(document.uri.to_string(), (document.uri.clone(), Vec::new()))]);
        for finding in findings(document, documents) {
            let uri = finding
                .place()
                .map_or(document.uri.clone(), |place| documents.uri_of(place.file()));
            if uri == document.uri || documents.get(&uri).is_none() {
                let (_, list) = by_file.entry(uri.to_string()).or_insert((uri, Vec::new()));
                list.push(diagnostic(&finding, documents));
            }
        }
        let files: Vec<Uri> = by_file.values().map(|(uri, _)| uri.clone()).collect();
        let before = self
            .sent
            .insert(path.to_owned(), files.clone())
            .unwrap_or_default();
        let settled = before
            .into_iter()
            .filter(|uri| !files.contains(uri) && documents.get(uri).is_none());
        let mut messages: Vec<Message> = settled
            .map(|uri| published(uri, Vec::new(), None))
            .collect();
        for (uri, diagnostics) in by_file.into_values() {
            let version = (uri == document.uri).then_some(document.version);
            messages.push(published(uri, diagnostics, version));
        }
        messages
    }

    pub fn withdraw(&mut self, path: &Path) -> Vec<Message> {
        let files = self.sent.remove(path).unwrap_or_default();
        files
            .into_iter()
            .map(|uri| published(uri, Vec::new(), None))
            .collect()
    }
}

fn published(uri: Uri, diagnostics: Vec<Diagnostic>, version: Option<i32>) -> Message {
    let parameters = PublishDiagnosticsParams {
        uri,
        diagnostics,
        version,
    };
    Notification::new("textDocument/publishDiagnostics".into(), parameters).into()
}
