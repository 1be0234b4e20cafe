//! The programs on disk around a document, which `check` on its folder would see.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use crate::api::{self, Neighbour};
use crate::disk::{Loader, files, folders};

#[derive(Clone, Default)]
pub struct Surroundings {
    roots: Vec<PathBuf>,
    known: Arc<Mutex<ReadFiles>>,
}

/// Walking and reading are too slow for each keystroke.
#[derive(Default)]
struct ReadFiles {
    listings: FxHashMap<PathBuf, Vec<PathBuf>>,
    files: FxHashMap<PathBuf, (SystemTime, Arc<Neighbour>)>,
}

impl Surroundings {
    pub fn set_roots(&mut self, roots: &[PathBuf]) {
        self.roots = roots.iter().map(|root| files::real_path(root)).collect();
    }

    pub fn roots(&self) -> &[PathBuf] {
        &self.roots
    }

    /// Files may have come or gone.
    pub fn refresh(&self) {
        self.known().listings.clear();
    }

    /// The programs of the workspace folder that holds the document, or else those beside it, each with its real path.
    pub fn programs_around(&self, document: &Path, loader: &Loader) -> Vec<PathBuf> {
        let root = self.roots.iter().find(|root| document.starts_with(root));
        let (folder, depth) = match root {
            Some(root) => (root.as_path(), None),
            None => (document.parent().unwrap_or(document), Some(1)),
        };
        let list = || {
            let programs = folders::programs_near(folder, depth, &loader.configs);
            programs.iter().map(|path| files::real_path(path)).collect()
        };
        self.known()
            .listings
            .entry(folder.to_owned())
            .or_insert_with(list)
            .clone()
    }

    pub fn saved(&self, path: &Path, loader: &Loader) -> Option<Arc<Neighbour>> {
        let modified = path.metadata().and_then(|file| file.modified()).ok()?;
        let mut known = self.known();
        if known
            .files
            .get(path)
            .is_none_or(|(time, _)| *time != modified)
        {
            let neighbour = api::neighbour(loader.read(path).ok()?.0);
            known
                .files
                .insert(path.to_owned(), (modified, neighbour.into()));
        }
        Some(Arc::clone(&known.files[path].1))
    }

    fn known(&self) -> std::sync::MutexGuard<'_, ReadFiles> {
        self.known
            .lock()
            .unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}
