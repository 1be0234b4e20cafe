//! Files on disk as the library's input.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use rustc_hash::{FxHashMap, FxHashSet};

use super::config::Configs;
use super::{extensions, files};
use crate::api::{DataFormat, Dialect, Encoding, Error, Identity, Include, Input, Source};

/// What the command line says of the language of all files.
#[derive(Clone, Copy)]
pub struct Language {
    pub from: Option<Dialect>,
    pub max_int: Option<i32>,
    pub has_headers: bool,
}

/// Reads each file in its dialect.
#[derive(Clone)]
pub struct Loader {
    pub language: Language,
    pub configs: Configs,
    /// The texts that an editor holds, by their real paths. They go before what is on disk.
    pub unsaved: Arc<FxHashMap<PathBuf, Arc<str>>>,
    /// An editor's. For the files in one, it stands for the working folder.
    pub workspace_folders: Vec<PathBuf>,
}

impl Loader {
    pub fn new(language: Language) -> Loader {
        Loader {
            language,
            configs: Configs::default(),
            unsaved: Arc::default(),
            workspace_folders: Vec::new(),
        }
    }

    /// The files as one program. Each is read once, however it is named.
    pub fn input(&self, paths: &[PathBuf]) -> Input {
        let mut input = self.empty_input();
        let mut seen = FxHashSet::default();
        for path in files::or_standard_input(paths) {
            if seen.insert(identity(&path)) {
                input = match self.read(&path) {
                    Ok((source, _)) => input.with_source(source),
                    Err(error) => input.with_unreadable_file(error),
                };
            }
        }
        input
    }

    /// Adds the rows of a table or of a JSON list as facts of the predicate.
    pub fn with_rows(&self, input: Input, predicate: &str, path: &Path) -> Input {
        match self.text_of(path) {
            Ok((text, _)) => input.with_source(self.data(path, predicate, text)),
            Err(error) => input.with_unreadable_file(error),
        }
    }

    fn data(&self, path: &Path, predicate: &str, text: String) -> Source {
        let identity = Identity::Rows(files::real_path(path), predicate.to_owned());
        let predicate = predicate.to_owned();
        let format = if extensions::is_json(path) {
            DataFormat::Json { predicate }
        } else {
            DataFormat::Table {
                predicate,
                has_header: self.language.has_headers,
            }
        };
        Source::data(files::name_of(path), text, format).with_identity(identity)
    }

    fn text_of(&self, path: &Path) -> Result<(String, Encoding), Error> {
        match self.unsaved_text(path) {
            Some(text) => Ok((text.to_owned(), Encoding::UTF_8)),
            None if extensions::is_workbook(path) => {
                Err(files::io_error("read", path, "it is a workbook")
                    .with_help("save each of its sheets as CSV"))
            }
            None => files::read(path),
        }
    }

    /// An input that has no files yet, and finds included ones on disk.
    pub fn empty_input(&self) -> Input {
        let loader = self.clone();
        let input = Input::new().with_unread_includes(move |include| loader.included(include));
        match self.language.max_int {
            Some(max_int) => input.with_max_int(max_int),
            None => input,
        }
    }

    /// A file that the command line names, and how it was saved.
    pub fn read(&self, path: &Path) -> Result<(Source, Encoding), Error> {
        self.read_within(path, None)
    }

    /// The loader for a file that is compared with the source. `--from` speaks of the source, so its name goes first.
    pub fn for_counterpart(&self, path: &Path) -> Result<Loader, Error> {
        let mut loader = self.clone();
        if self.language.from.is_some() || extensions::is_program(path) {
            let by_name = extensions::dialect_of(path, self.language.from);
            loader.language.from = Some(self.configs.dialect_of(path)?.unwrap_or(by_name));
        }
        Ok(loader)
    }

    fn read_within(
        &self,
        path: &Path,
        around: Option<Dialect>,
    ) -> Result<(Source, Encoding), Error> {
        let (text, encoding) = self.text_of(path)?;
        if extensions::is_data(path) {
            return Ok((
                self.data(path, &extensions::predicate_of(path), text),
                encoding,
            ));
        }
        let named = match self.language.from {
            Some(dialect) => Some(dialect),
            None => self.configs.dialect_of(path)?,
        };
        let dialect = named.unwrap_or_else(|| extensions::dialect_of(path, around));
        let source = Source::new(files::name_of(path), text, dialect);
        Ok((source.with_identity(identity(path)), encoding))
    }

    fn unsaved_text(&self, path: &Path) -> Option<&str> {
        if self.unsaved.is_empty() {
            return None;
        }
        self.unsaved
            .get(&files::real_path(path))
            .map(|text| &**text)
    }

    fn included(&self, include: &Include) -> Result<Option<Source>, Error> {
        let holds_it = |folder: &&PathBuf| {
            files::real_path(Path::new(include.including_file())).starts_with(folder)
        };
        let working_folder = self
            .workspace_folders
            .iter()
            .filter(holds_it)
            .max()
            .map_or(Path::new(""), PathBuf::as_path);
        let Some(path) = places_of(include, working_folder)
            .into_iter()
            .find(|path| path.exists() && !path.is_dir() || self.unsaved_text(path).is_some())
        else {
            // Reading words the error.
            let help = "an include is looked for beside its file, in the working folder and in `CLINGOPATH`";
            return files::read(&beside(include))
                .map(|_| None)
                .map_err(|error| error.with_help(help));
        };
        if include.has_read(&identity(&path)) {
            return Ok(None);
        }
        let (source, _) = self.read_within(&path, Some(include.dialect()))?;
        Ok(Some(source))
    }
}

/// Where an included file is looked for, in order.
fn places_of(include: &Include, working_folder: &Path) -> Vec<PathBuf> {
    let here = within(working_folder, include);
    let mut places = if include.dialect() == Dialect::Clingo {
        vec![here, beside(include)]
    } else {
        vec![beside(include), here]
    };
    if let Some(folders) = env::var_os("CLINGOPATH") {
        places.extend(env::split_paths(&folders).map(|folder| within(&folder, include)));
    }
    places
}

fn beside(include: &Include) -> PathBuf {
    let folder = Path::new(include.including_file()).parent();
    within(folder.unwrap_or(Path::new("")), include)
}

fn within(folder: &Path, include: &Include) -> PathBuf {
    let path: PathBuf = folder.join(include.path()).components().collect();
    if files::is_standard_input(&path) {
        Path::new(".").join(path)
    } else {
        path
    }
}

fn identity(path: &Path) -> Identity {
    match fs::canonicalize(path) {
        Ok(canonical) if !files::is_standard_input(path) => Identity::Path(canonical),
        _ => Identity::Path(path.to_owned()),
    }
}
