//! `nfn2dlp.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use clap::ValueEnum;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::files::{self, real_path};
use super::style::StyleSettings;
use crate::api::{Dialect, Error, Level, LintLevels, Style, describe_foreign, is_foreign};

const FILE_NAME: &str = "nfn2dlp.toml";

/// The file as it is written.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ConfigFile {
    allow: Vec<String>,
    warn: Vec<String>,
    deny: Vec<String>,
    exclude: Vec<PathBuf>,
    /// The name of a dialect for each pattern.
    dialects: BTreeMap<String, String>,
    fmt: StyleSettings,
}

#[derive(Default)]
pub struct Config {
    pub levels: LintLevels,
    pub style: Style,
    /// Absolute paths of files and folders.
    excluded: Vec<PathBuf>,
    /// The longest pattern comes first.
    dialects: Vec<(Gitignore, Dialect)>,
}

fn fault(path: &Path, reason: impl ToString) -> Error {
    Error::call(
        "config",
        format!("{}: {}", path.display(), reason.to_string().trim_end()),
    )
}

/// The character that `error` comes from, if it is one that a web page or a word processor has put there.
fn pasted_character(text: &str, error: &Error, path: &Path) -> Option<Error> {
    let complaint = error.diagnostics().first()?.message();
    for (line_number, line) in (1..).zip(text.lines()) {
        let mut open_quote = None;
        for (column, character) in (1..).zip(line.chars()) {
            match (character, open_quote) {
                ('#', None) => break,
                ('"' | '\'', None) => open_quote = Some(character),
                _ if Some(character) == open_quote => open_quote = None,
                _ => {}
            }
            // A string may hold any text, so there it counts only as a part of the name that was refused.
            let is_in_refused_name = || {
                let mut names = complaint.split('`').skip(1).step_by(2);
                !character.is_alphabetic() && names.any(|name| name.contains(character))
            };
            if is_foreign(character) && (open_quote.is_none() || is_in_refused_name()) {
                let (description, _) = describe_foreign(character);
                let reason =
                    format!("unexpected {description} at line {line_number}, column {column}");
                return Some(
                    fault(path, reason).with_help("delete it, or type it anew in plain ASCII"),
                );
            }
        }
    }
    None
}

impl Config {
    fn read(path: &Path) -> Result<Config, Error> {
        let (text, _) = files::read(path)?;
        Config::parse(&text, path)
            .map_err(|error| pasted_character(&text, &error, path).unwrap_or(error))
    }

    fn parse(text: &str, path: &Path) -> Result<Config, Error> {
        let in_toml_s_terms =
            |error: toml::de::Error| error.to_string().replace("unknown field", "unknown key");
        let settings: ConfigFile =
            toml::from_str(text).map_err(|error| fault(path, in_toml_s_terms(error)))?;
        let folder = real_path(path.parent().unwrap_or(Path::new("")).join(".").as_path());
        Ok(Config {
            levels: settings.levels(path)?,
            style: settings.fmt.style().map_err(|reason| fault(path, reason))?,
            dialects: settings
                .dialects(&folder)
                .map_err(|reason| fault(path, reason))?,
            excluded: settings
                .exclude
                .iter()
                .map(|excluded| real_path(&folder.join(excluded)))
                .collect(),
        })
    }

    pub fn excludes(&self, path: &Path) -> bool {
        self.excluded
            .iter()
            .any(|excluded| real_path(path).starts_with(excluded))
    }

    fn dialect_of(&self, file: &Path) -> Option<Dialect> {
        // A link goes by its own name.
        let file = real_path(&file.with_file_name(".")).join(file.file_name()?);
        let matches = |pattern: &Gitignore| {
            let inside = file
                .strip_prefix(pattern.path())
                .ok()
                .or(file.file_name().map(Path::new));
            inside.is_some_and(|inside| {
                pattern
                    .matched_path_or_any_parents(inside, false)
                    .is_ignore()
            })
        };
        let (_, dialect) = self.dialects.iter().find(|(pattern, _)| matches(pattern))?;
        Some(*dialect)
    }
}

impl ConfigFile {
    fn levels(&self, path: &Path) -> Result<LintLevels, Error> {
        let mut levels = LintLevels::default();
        for (names, level) in [
            (&self.warn, Level::Warn),
            (&self.deny, Level::Deny),
            (&self.allow, Level::Allow),
        ] {
            for name in names {
                if let Err(error) = levels.set(name, level) {
                    let unknown = &error.diagnostics()[0];
                    return Err(unknown
                        .help()
                        .fold(fault(path, unknown.message()), Error::with_help));
                }
            }
        }
        Ok(levels)
    }

    fn dialects(&self, folder: &Path) -> Result<Vec<(Gitignore, Dialect)>, String> {
        let mut entries: Vec<_> = self.dialects.iter().collect();
        entries.sort_by_key(|(pattern, _)| std::cmp::Reverse(pattern.len()));
        let mut dialects = Vec::new();
        for (pattern, name) in entries {
            let unknown =
                |_| format!("`{name}` is no dialect; there are `nfn`, `dlv` and `clingo`");
            let dialect = Dialect::from_str(name, false).map_err(unknown)?;
            let matcher = GitignoreBuilder::new(folder)
                .add_line(None, pattern)
                .and_then(|builder| builder.build());
            dialects.push((matcher.map_err(|error| error.to_string())?, dialect));
        }
        Ok(dialects)
    }
}

fn names_dialects(line: &str) -> bool {
    line.trim_start_matches(|first: char| !first.is_alphanumeric() && first != '#')
        .starts_with("dialect")
}

/// Finds the configuration of each file: the one that was named, or else the nearest above the file.
#[derive(Clone, Default)]
pub struct Configs {
    named: Option<PathBuf>,
    /// By the path of the configuration. Included files are looked up from another thread.
    known: Arc<Mutex<KnownConfigs>>,
}

type KnownConfigs = FxHashMap<PathBuf, Result<Arc<Config>, Error>>;

impl Configs {
    pub fn new(named: Option<PathBuf>) -> Self {
        Configs {
            named,
            ..Configs::default()
        }
    }

    fn path_for(&self, file: &Path) -> Option<PathBuf> {
        if self.named.is_some() {
            return self.named.clone();
        }
        let file = real_path(file);
        let mut candidates = file
            .ancestors()
            .skip(1)
            .map(|folder| folder.join(FILE_NAME));
        candidates.find(|path| path.is_file())
    }

    pub fn of(&self, file: &Path) -> Result<Arc<Config>, Error> {
        let Some(path) = self.path_for(file) else {
            return Ok(Arc::default());
        };
        let mut known = self.known.lock().expect("nothing panics under the lock");
        known
            .entry(path)
            .or_insert_with_key(|path| Config::read(path).map(Arc::new))
            .clone()
    }

    /// A faulty configuration that says nothing of dialects does not keep a file from being read.
    pub fn dialect_of(&self, file: &Path) -> Result<Option<Dialect>, Error> {
        let mentions_dialects = |path: PathBuf| {
            files::read(&path).is_ok_and(|(text, _)| text.lines().any(names_dialects))
        };
        match self.of(file) {
            _ if files::is_standard_input(file) => Ok(None),
            Ok(config) => Ok(config.dialect_of(file)),
            Err(error) if self.path_for(file).is_some_and(mentions_dialects) => Err(error),
            Err(_) => Ok(None),
        }
    }
}
