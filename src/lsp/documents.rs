//! The texts that the editor has open.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use lsp_types::{Location, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::positions::{offset_of, range_of};
use super::surroundings::Surroundings;
use super::uris;
use crate::api::{self, Input, Neighbour, NeighbourCell, Neighbours, Place};
use crate::disk::files::real_path;
use crate::disk::{Language, Loader, extensions};

/// What editors call the language, for a file whose name does not tell.
const OUR_LANGUAGES: [&str; 6] = ["asp", "clingo", "gringo", "dlv", "nfn", "lp"];

#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    /// As the editor names it. A link has its own extension and its own folder.
    pub path: PathBuf,
    pub version: i32,
    pub text: Arc<str>,
    as_neighbour: NeighbourCell,
}

#[derive(Clone)]
pub struct Documents {
    language: Language,
    /// By their real paths.
    open: IndexMap<PathBuf, Document>,
    /// The open texts that are no programs.
    foreign: Vec<Uri>,
    pub surroundings: Surroundings,
    pub shows_markdown: bool,
}

/// A text that is no file gets a path at which there is none.
fn named_path(uri: &Uri) -> PathBuf {
    uris::path_of(uri).unwrap_or_else(|| uri.as_str().replace('/', "%2F").into())
}

impl Document {
    /// Whether the place lies in this document, when that is the first file of the program.
    pub fn holds(&self, place: Place) -> bool {
        Path::new(place.file()) == self.path
    }

    /// The program that starts at this document.
    pub fn input(&self, loader: &Loader) -> Input {
        loader
            .input(std::slice::from_ref(&self.path))
            .sharing_its_reading(self.as_neighbour.clone())
    }

    fn as_neighbour(&self, loader: &Loader) -> Option<Arc<Neighbour>> {
        let read = || Some(api::neighbour(loader.read(&self.path).ok()?.0).into());
        self.as_neighbour.get_or_init(read).clone()
    }
}

impl Documents {
    pub fn new(language: Language) -> Documents {
        Documents {
            language,
            open: IndexMap::new(),
            foreign: Vec::new(),
            surroundings: Surroundings::default(),
            shows_markdown: false,
        }
    }

    /// Returns the document's real path, if it is a program.
    pub fn open(&mut self, item: TextDocumentItem) -> Option<PathBuf> {
        self.foreign.retain(|uri| *uri != item.uri);
        if !self.is_program(&item) {
            self.foreign.push(item.uri);
            return None;
        }
        Some(self.put(item.uri, item.version, &item.text))
    }

    /// An old version from `git:` is none, and neither is a text that only happens to be open.
    fn is_program(&self, item: &TextDocumentItem) -> bool {
        let Some(path) = uris::path_of(&item.uri) else {
            return item.uri.as_str().starts_with("untitled:");
        };
        let is_configured = self
            .loader()
            .configs
            .dialect_of(&path)
            .is_ok_and(|it| it.is_some());
        let has_our_language = OUR_LANGUAGES.contains(&item.language_id.to_lowercase().as_str());
        is_configured
            || extensions::is_program(&path)
            || has_our_language && !extensions::is_other_text(&path)
    }

    fn put(&mut self, uri: Uri, version: i32, text: &str) -> PathBuf {
        // Saving a new file can change its real path.
        self.open.retain(|_, document| document.uri != uri);
        let path = named_path(&uri);
        let real = real_path(&path);
        let document = Document {
            uri,
            path,
            version,
            text: text.into(),
            as_neighbour: Arc::default(),
        };
        self.open.insert(real.clone(), document);
        real
    }

    pub fn change(
        &mut self,
        uri: Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Option<PathBuf> {
        if self.foreign.contains(&uri) {
            return None;
        }
        let mut text = self.get(&uri).map(|document| document.text.to_string());
        for change in changes {
            match (change.range, &mut text) {
                (None, _) => text = Some(change.text),
                (Some(range), Some(text)) => {
                    let start = offset_of(range.start, text);
                    text.replace_range(start..offset_of(range.end, text).max(start), &change.text);
                }
                (Some(_), None) => {}
            }
        }
        Some(self.put(uri, version, &text?))
    }

    pub fn close(&mut self, uri: &Uri) -> PathBuf {
        self.open.retain(|_, document| document.uri != *uri);
        self.foreign.retain(|other| other != uri);
        real_path(&named_path(uri))
    }

    pub fn close_all(&mut self) {
        self.open.clear();
    }

    pub fn get(&self, uri: &Uri) -> Option<&Document> {
        self.all().find(|document| document.uri == *uri)
    }

    pub fn at(&self, real_path: &Path) -> Option<&Document> {
        self.open.get(real_path)
    }

    pub fn all(&self) -> impl Iterator<Item = &Document> {
        self.open.values()
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.open.keys()
    }

    /// It reads the open texts before those on disk, and each configuration anew.
    pub fn loader(&self) -> Loader {
        let texts = self
            .open
            .iter()
            .map(|(path, document)| (path.clone(), Arc::clone(&document.text)));
        Loader {
            unsaved: Arc::new(texts.collect()),
            workspace_folders: self.surroundings.roots().to_vec(),
            ..Loader::new(self.language)
        }
    }

    pub fn neighbours(&self, document: &Document, loader: &Loader) -> Neighbours {
        let (open, surroundings, loader) =
            (self.open.clone(), self.surroundings.clone(), loader.clone());
        let own = real_path(&document.path);
        Neighbours::read_by(move || {
            let mut paths = surroundings.programs_around(&own, &loader);
            if !paths.contains(&own) {
                paths.push(own);
            }
            let read = |path: &PathBuf| match open.get(path) {
                Some(document) => document.as_neighbour(&loader),
                None => surroundings.saved(path, &loader),
            };
            paths.iter().filter_map(read).collect()
        })
    }

    /// `file` is the name that a place has.
    pub fn uri_of(&self, file: &str) -> Uri {
        let real = real_path(Path::new(file));
        self.at(&real)
            .map_or_else(|| uris::uri_of(&real), |document| document.uri.clone())
    }

    pub fn location(&self, place: Place) -> Location {
        Location::new(self.uri_of(place.file()), range_of(place))
    }
}
