//! Edits of one document: quick fixes, the translation of a rule, and formatting.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DocumentFormattingParams, Range, TextEdit,
    WorkspaceEdit,
};

use super::documents::{Document, Documents};
use super::findings::{diagnostic, findings};
use super::positions::{self, range_of};
use crate::api::{self, Survey};

pub fn code_actions(documents: &Documents, request: CodeActionParams) -> Option<Vec<CodeAction>> {
    let document = documents.get(&request.text_document.uri)?;
    let is_wanted = |kind: CodeActionKind| {
        let only = request.context.only.as_ref();
        only.is_none_or(|kinds| {
            kinds
                .iter()
                .any(|wanted| kind.as_str().starts_with(wanted.as_str()))
        })
    };
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::QUICKFIX) {
        for finding in findings(document, documents) {
            if finding
                .place()
                .is_some_and(|place| document.holds(place) && meet(range_of(place), request.range))
            {
                actions.extend(quick_fix(&finding, document, documents));
            }
        }
    }
    if is_wanted(CodeActionKind::REFACTOR_REWRITE) {
        actions.extend(translation(document, request.range, documents));
    }
    Some(actions)
}

fn meet(one: Range, other: Range) -> bool {
    one.start <= other.end && other.start <= one.end
}

fn edit_of(document: &Document, edits: Vec<TextEdit>) -> Option<WorkspaceEdit> {
    Some(WorkspaceEdit::new([(document.uri.clone(), edits)].into()))
}

/// The fix that keeps the meaning, or else the spelling that the finding suggests.
fn quick_fix(
    finding: &api::Diagnostic,
    document: &Document,
    documents: &Documents,
) -> Option<CodeAction> {
    let fix = finding.fixes().next();
    let keeps_meaning = fix.is_some();
    let edits = fix
        .map(|fix| fix.edits)
        .or_else(|| finding.suggestion().map(|edit| vec![edit]))?;
    let title = match edits[0].replacement.trim() {
        "" => format!("Remove it ({})", finding.code()),
        replacement => format!("Write `{replacement}` ({})", finding.code()),
    };
    let edits = edits
        .into_iter()
        .map(|edit| TextEdit::new(range_of(edit.place), edit.replacement));
    Some(CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostic(finding, documents)]),
        edit: edit_of(document, edits.collect()),
        is_preferred: Some(keeps_meaning),
        ..CodeAction::default()
    })
}

fn translation(document: &Document, range: Range, documents: &Documents) -> Option<CodeAction> {
    let survey = Survey::of(document.input(&documents.loader()));
    let (place, flat) =
        survey.translation_at(|place| document.holds(place) && meet(range_of(place), range))?;
    Some(CodeAction {
        title: "Replace the nested rule by its translation".to_owned(),
        kind: Some(CodeActionKind::REFACTOR_REWRITE),
        edit: edit_of(document, vec![TextEdit::new(range_of(place), flat)]),
        ..CodeAction::default()
    })
}

/// A text with errors stays as it is, and its findings say why.
pub fn formatting(
    documents: &Documents,
    request: DocumentFormattingParams,
) -> Option<Vec<TextEdit>> {
    let document = documents.get(&request.text_document.uri)?;
    let loader = documents.loader();
    let config = loader
        .configs
        .of(&document.path)
        .ok()
        .filter(|config| !config.excludes(&document.path))?;
    let (source, _) = loader.read(&document.path).ok()?;
    let formatted = api::format_in(&source, config.style).ok()?;
    let edit = (formatted != *document.text)
        .then(|| TextEdit::new(positions::whole(&document.text), formatted));
    Some(Vec::from_iter(edit))
}
