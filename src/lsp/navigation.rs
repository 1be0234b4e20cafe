//! Questions about predicates: definition, references, hover, completion and the outline.

use indexmap::IndexMap;
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemLabelDetails, DocumentSymbolParams, Hover,
    HoverContents, Location, MarkupContent, MarkupKind, ReferenceParams, SymbolKind,
    TextDocumentPositionParams,
};
use serde_json::{Value, json};

use super::documents::Documents;
use super::index::{IndexEntry, PredicateIndex};
use super::positions::range_of;
use crate::api::{Landmark, Predicate, Role, Span};

/// A hover quotes so many statements, each up to so many characters.
const MAX_QUOTED: usize = 5;
const MAX_QUOTED_LENGTH: usize = 500;

fn of_predicate<'i>(
    index: &'i PredicateIndex,
    predicate: &'i Predicate,
) -> impl Iterator<Item = IndexEntry<'i>> {
    index
        .entries()
        .filter(move |entry| entry.mention.predicate == *predicate)
}

/// Its heads and `#defined` lines, and the first of its facts in each file.
fn definitions<'i>(index: &'i PredicateIndex, predicate: &'i Predicate) -> Vec<IndexEntry<'i>> {
    let mut files_with_facts = Vec::new();
    let mut found = Vec::new();
    for entry in of_predicate(index, predicate) {
        match entry.mention.role {
            Role::Read => continue,
            Role::Fact if files_with_facts.contains(&entry.uri) => continue,
            Role::Fact => files_with_facts.push(entry.uri),
            Role::Head | Role::Declared => {}
        }
        found.push(entry);
    }
    found
}

pub fn definition(
    documents: &Documents,
    request: TextDocumentPositionParams,
) -> Option<Vec<Location>> {
    let index = PredicateIndex::around(&request.text_document.uri, documents)?;
    let predicate = &index.at(request.position)?.mention.predicate;
    Some(
        definitions(&index, predicate)
            .iter()
            .map(IndexEntry::location)
            .collect(),
    )
}

pub fn references(documents: &Documents, request: ReferenceParams) -> Option<Vec<Location>> {
    let cursor = request.text_document_position;
    let index = PredicateIndex::around(&cursor.text_document.uri, documents)?;
    let predicate = &index.at(cursor.position)?.mention.predicate;
    let is_wanted = |entry: &IndexEntry| {
        request.context.include_declaration || entry.mention.role == Role::Read
    };
    let mut locations: Vec<Location> = of_predicate(&index, predicate)
        .filter(is_wanted)
        .map(|entry| entry.location())
        .collect();
    locations.dedup();
    Some(locations)
}

pub fn hover(documents: &Documents, request: TextDocumentPositionParams) -> Option<Hover> {
    let index = PredicateIndex::around(&request.text_document.uri, documents)?;
    let under_cursor = index.at(request.position)?;
    let predicate = &under_cursor.mention.predicate;
    let count = |role| {
        of_predicate(&index, predicate)
            .filter(|entry| entry.mention.role == role)
            .count()
    };
    let (facts, heads, reads) = (count(Role::Fact), count(Role::Head), count(Role::Read));
    let (kind, tick, opening, closing) = if documents.shows_markdown {
        (MarkupKind::Markdown, "`", "```prolog\n", "\n```")
    } else {
        (MarkupKind::PlainText, "", "", "")
    };
    let mut value =
        format!("{tick}{predicate}{tick} — facts: {facts}, heads: {heads}, uses: {reads}\n");
    let mut quoted: Vec<String> = definitions(&index, predicate).iter().map(quote).collect();
    quoted.dedup();
    quoted.truncate(MAX_QUOTED);
    value += &match quoted.is_empty() {
        true => "\nNo open or included file defines it.".to_owned(),
        false => format!("\n{opening}{}{closing}", quoted.join("\n")),
    };
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(range_of(under_cursor.place)),
    })
}

fn quote(entry: &IndexEntry) -> String {
    crate::api::shortened(
        entry.survey.text(entry.mention.statement),
        MAX_QUOTED_LENGTH,
    )
}

/// All predicates but the word being typed. The client narrows them down.
pub fn completion(
    documents: &Documents,
    request: TextDocumentPositionParams,
) -> Option<Vec<CompletionItem>> {
    let index = PredicateIndex::around(&request.text_document.uri, documents)?;
    let typed = index.at(request.position).map(|entry| entry.mention);
    let mut items = IndexMap::new();
    for entry in index
        .entries()
        .filter(|entry| typed.is_none_or(|typed| !std::ptr::eq(typed, entry.mention)))
    {
        let predicate = &entry.mention.predicate;
        items
            .entry((&predicate.name, predicate.arity))
            .or_insert_with(|| CompletionItem {
                label: predicate.name.to_string(),
                label_details: Some(CompletionItemLabelDetails {
                    detail: Some(format!("/{}", predicate.arity)),
                    description: None,
                }),
                detail: Some(predicate.to_string()),
                kind: Some(CompletionItemKind::FUNCTION),
                ..CompletionItem::default()
            });
    }
    Some(items.into_values().collect())
}

/// The document's constants and parts, and each predicate at its first definition there.
pub fn outline(documents: &Documents, request: DocumentSymbolParams) -> Option<Vec<Value>> {
    let document = documents.get(&request.text_document.uri)?;
    let index = PredicateIndex::of(document, [], documents);
    let survey = index.surveys().next()?;
    let mut symbols: IndexMap<String, (SymbolKind, Span, Span)> = IndexMap::new();
    for IndexEntry { mention, uri, .. } in index.entries() {
        if mention.role != Role::Read && *uri == document.uri {
            let symbol = (SymbolKind::FUNCTION, mention.statement, mention.name);
            symbols
                .entry(mention.predicate.to_string())
                .or_insert(symbol);
        }
    }
    for (landmark, span) in survey.landmarks() {
        let (name, kind) = match landmark {
            Landmark::Constant(name) => (name.to_owned(), SymbolKind::CONSTANT),
            Landmark::Part(name) => (format!("#program {name}"), SymbolKind::MODULE),
        };
        if survey
            .place(span)
            .is_some_and(|place| document.holds(place))
        {
            symbols.entry(name).or_insert((kind, span, span));
        }
    }
    symbols.sort_by_cached_key(|_, &(_, _, name)| name);
    let range = |span| survey.place(span).map(range_of);
    let symbol = |(name, (kind, whole, own))| json!({ "name": name, "kind": kind, "range": range(whole), "selectionRange": range(own) });
    Some(symbols.into_iter().map(symbol).collect())
}
