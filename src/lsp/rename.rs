//! Renames a predicate, or says why that would change the program.

use lsp_types::{Range, RenameParams, TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit};

use super::documents::Documents;
use super::index::{IndexEntry, PredicateIndex};
use super::positions::range_of;
use crate::api::{Predicate, Survey};

pub fn prepare(documents: &Documents, request: TextDocumentPositionParams) -> Option<Range> {
    let index = PredicateIndex::around(&request.text_document.uri, documents)?;
    Some(range_of(index.at(request.position)?.place))
}

pub fn rename(documents: &Documents, request: RenameParams) -> Result<WorkspaceEdit, String> {
    let (cursor, name) = (request.text_document_position, request.new_name);
    let index = PredicateIndex::around(&cursor.text_document.uri, documents)
        .ok_or("the document is not open")?;
    let old = &index
        .at(cursor.position)
        .ok_or("there is no predicate here")?
        .mention
        .predicate;
    // `p` and `-p` exclude each other, so they keep one name.
    let is_called = |entry: &IndexEntry, name: &str| {
        entry.mention.predicate.name == name && entry.mention.predicate.arity == old.arity
    };
    if !Survey::is_predicate_name(&name) {
        return Err(format!("`{name}` is no name for a predicate"));
    }
    if name != old.name && index.entries().any(|entry| is_called(&entry, &name)) {
        return Err(format!(
            "there is already a predicate `{name}/{}`",
            old.arity
        ));
    }
    check_all_is_known(&index, old)?;
    let mut changes: Vec<(Uri, Vec<TextEdit>)> = Vec::new();
    for entry in index.entries().filter(|entry| is_called(entry, &old.name)) {
        let edit = TextEdit::new(range_of(entry.place), name.clone());
        match changes.iter_mut().find(|(uri, _)| uri == entry.uri) {
            Some((_, edits)) => edits.push(edit),
            None => changes.push((entry.uri.clone(), vec![edit])),
        }
    }
    // The elements of one `#minimize`, and the cases of a pool, can share a mention.
    for (_, edits) in &mut changes {
        edits.sort_by_key(|edit| edit.range.start);
        edits.dedup();
    }
    Ok(WorkspaceEdit::new(changes.into_iter().collect()))
}

/// Fails if some occurrence of the name cannot be told apart, or cannot be changed alone.
fn check_all_is_known(index: &PredicateIndex, old: &Predicate) -> Result<(), String> {
    for survey in index.surveys() {
        survey.check_renamable(old)?;
    }
    let namesakes: Vec<IndexEntry> = index
        .entries()
        .filter(|entry| entry.mention.predicate.name == old.name)
        .collect();
    for pair in namesakes.windows(2) {
        let arities = [
            pair[0].mention.predicate.arity,
            pair[1].mention.predicate.arity,
        ];
        let is_one_atom =
            pair[0].uri == pair[1].uri && pair[0].mention.name == pair[1].mention.name;
        if is_one_atom && arities[0] != arities[1] && arities.contains(&old.arity) {
            return Err(format!(
                "split the pool at {} first: it holds two predicates",
                pair[0].place
            ));
        }
    }
    Ok(())
}
