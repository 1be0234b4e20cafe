//! The predicates of all open documents and of what they include. It is made for one request.

use std::path::{Path, PathBuf};

use lsp_types::{Location, Position, Uri};
use rustc_hash::FxHashMap;

use super::documents::{Document, Documents};
use super::positions::{offset_of, range_of};
use crate::api::{Mention, Place, Survey};
use crate::disk::files::real_path;

pub struct PredicateIndex<'d> {
    document: &'d Document,
    /// The document's own program comes first.
    programs: Vec<IndexedProgram>,
}

struct IndexedProgram {
    survey: Survey,
    mentions: Vec<Mention>,
    /// By their names, the files that no earlier program has.
    own_files: FxHashMap<String, Uri>,
}

/// A mention with the means to show it.
#[derive(Clone, Copy)]
pub struct IndexEntry<'i> {
    pub mention: &'i Mention,
    pub survey: &'i Survey,
    pub place: Place<'i>,
    pub uri: &'i Uri,
}

impl IndexEntry<'_> {
    pub fn location(&self) -> Location {
        Location::new(self.uri.clone(), range_of(self.place))
    }
}

impl<'d> PredicateIndex<'d> {
    pub fn around(uri: &Uri, documents: &'d Documents) -> Option<PredicateIndex<'d>> {
        let document = documents.get(uri)?;
        let others = documents.all().filter(|other| other.uri != *uri);
        Some(PredicateIndex::of(document, others, documents))
    }

    pub fn of(
        document: &'d Document,
        others: impl IntoIterator<Item = &'d Document>,
        documents: &Documents,
    ) -> PredicateIndex<'d> {
        let loader = documents.loader();
        let mut seen: Vec<PathBuf> = Vec::new();
        let mut programs = Vec::new();
        for start in std::iter::once(document).chain(others) {
            let survey = Survey::of(start.input(&loader));
            let mut own_files = FxHashMap::default();
            for name in survey.file_names() {
                let path = real_path(Path::new(name));
                if !seen.contains(&path) {
                    seen.push(path);
                    own_files.insert(name.to_owned(), documents.uri_of(name));
                }
            }
            programs.push(IndexedProgram {
                mentions: survey.mentions(),
                survey,
                own_files,
            });
        }
        PredicateIndex { document, programs }
    }

    pub fn surveys(&self) -> impl Iterator<Item = &Survey> {
        self.programs.iter().map(|program| &program.survey)
    }

    /// Each mention once, though several programs include its file.
    pub fn entries(&self) -> impl Iterator<Item = IndexEntry<'_>> {
        self.programs.iter().flat_map(
            |IndexedProgram {
                 survey,
                 mentions,
                 own_files,
             }| {
                mentions.iter().filter_map(move |mention| {
                    let place = survey.place(mention.name)?;
                    Some(IndexEntry {
                        mention,
                        survey,
                        place,
                        uri: own_files.get(place.file())?,
                    })
                })
            },
        )
    }

    /// The name that the cursor stands in or touches.
    pub fn at(&self, position: Position) -> Option<IndexEntry<'_>> {
        let offset = offset_of(position, &self.document.text);
        self.entries().find(|entry| {
            let bytes = entry.place.bytes();
            (bytes.start..=bytes.end).contains(&offset) && *entry.uri == self.document.uri
        })
    }
}
